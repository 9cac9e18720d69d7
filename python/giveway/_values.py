"""Python's values, as a scenario file and `--set` write them."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._errors import InputError


def _plain(value: Any, key: str) -> Any:
    """The value in JSON's types. A key whose value is None is left out."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        inner = {str(name): it for name, it in value.items() if it is not None}
        return {name: _plain(it, f"{key}.{name}".lstrip(".")) for name, it in inner.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, str | int) or (isinstance(value, float) and abs(value) < float("inf")):
        return value
    if isinstance(value, list | tuple | range):
        return [_plain(it, f"{key}.{place}") for place, it in enumerate(value)]
    raise InputError(f"{key}: expected a finite number, a text, a list or a dict, found {value!r}")


def _with_whole_paths(value: Any, key: str = "") -> Any:
    """The key of each file that a scenario names ends in `file`."""
    if isinstance(value, dict):
        return {name: it if name == "names" else _with_whole_paths(it, name) for name, it in value.items()}
    if isinstance(value, list):
        return [_with_whole_paths(it) for it in value]
    return str(Path(value).absolute()) if isinstance(value, str) and key.endswith("file") else value


def document(scenario: Mapping[str, Any]) -> str:
    """A dict as a scenario file that can be saved anywhere. Its paths count from the working folder."""
    return _native.toml_document(json.dumps(_with_whole_paths(_plain(scenario, ""))))


def typed(key: str, value: Any) -> str:
    """A value as it is typed after `--set KEY=`. None removes the key."""
    return "none" if value is None else _native.toml_value(json.dumps(_plain(value, key)))


def overrides(keys: Mapping[str, Any] | None) -> list[str]:
    return [f"{key}={typed(key, value)}" for key, value in _items(keys, "set", '{"fleet.count": 20}')]


def axes(keys: Mapping[str, Iterable[Any] | str] | None, argument: str) -> list[str]:
    """Each key with its values, as `--vary` reads them. A text is taken as it is typed there, such as `10..50:10`."""
    texts = []
    for key, values in _items(keys, argument, '{"fleet.count": [4, 8]}'):
        if not isinstance(values, Iterable):
            raise InputError(f"{argument}: expected a list of values for {key}, found {values!r}")
        texts.append(f"{key}={values if isinstance(values, str) else ','.join(typed(key, it) for it in values)}")
    return texts


def _items(keys: object, argument: str, example: str) -> Iterable[tuple[str, Any]]:
    if keys is not None and not isinstance(keys, Mapping):
        raise InputError(f"{argument}: expected a dict such as {example}, found {keys!r}")
    return () if keys is None else keys.items()
