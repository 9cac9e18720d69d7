"""Reads a scenario from a file or a dict, and says what is in it."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

from . import _native, _values
from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | None
Weights: TypeAlias = Iterable[SupportsFloat] | None


def path_of(scenario: object) -> str:
    if not isinstance(scenario, str | os.PathLike):
        raise InputError(f"expected a scenario's path or a dict, found {scenario!r}")
    return os.fsdecode(scenario)


def numbers(lane_weights: Iterable[SupportsFloat]) -> list[float]:
    """Iterating over a dict or a data frame would give its keys. A series of sorted lanes goes by its index."""
    advice = "lane weights: expected one number for each row of giveway.lanes()"
    if isinstance(lane_weights, Mapping | str | bytes) or getattr(lane_weights, "ndim", 1) != 1:
        raise InputError(f"{advice}, in a list or a flat array")
    series: Any = lane_weights
    if hasattr(series, "sort_index") and set(series.index) == set(range(len(series))):
        lane_weights = series.sort_index()
    try:
        return [float(weight) for weight in lane_weights]
    except (TypeError, ValueError) as cause:
        raise InputError(f"{advice}: {cause}") from None


def load(scenario: Source, keys: Mapping[str, Any] | None, lane_weights: Weights = None) -> _native.Scenario:
    overrides = _values.overrides(keys)
    if isinstance(scenario, Mapping):
        loaded = _native.Scenario.from_text(_values.document(scenario), overrides)
    else:
        loaded = _native.Scenario.load(None if scenario is None else path_of(scenario), overrides)
    return loaded if lane_weights is None else loaded.with_lane_weights(numbers(lane_weights))


def check(
    scenario: Source = None, *, set: Mapping[str, Any] | None = None, lane_weights: Weights = None
) -> dict[str, Any]:
    """Reads a scenario without running it, and returns its figures and its `warnings`, as `giveway check --json` does.

    Raises `InputError` if it cannot be run.
    """
    survey: dict[str, Any] = json.loads(load(scenario, set, lane_weights).survey())
    return survey


def lanes(scenario: Source = None, *, set: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """A scenario's lanes, in the order of `lane_weights` and of a run's table `lanes`.

    The columns are the nodes' names `from` and `to`, their positions `x0`, `y0`, `x1` and `y1`, and the `length`.
    """
    import pandas as pd

    return pd.DataFrame(load(scenario, set).lanes(), columns=["from", "to", "x0", "y0", "x1", "y1", "length"])
