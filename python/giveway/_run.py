"""One run, within this process."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, SupportsIndex, TypeAlias

from . import _native, _progress
from ._errors import AssignmentError, InputError, RunFailed, warn
from ._files import Scratch
from ._folder import Run
from ._native import Robot, Task
from ._scenario import Source, Weights, load

Dispatch: TypeAlias = Callable[[list[Task], list[Robot]], Iterable[Iterable[SupportsIndex]]]

_MOST_THREADS = 1024
_IDS = range(2**32)


def run(
    scenario: Source = None,
    *,
    set: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    record: Literal["summary", "moves", "messages"] = "moves",
    report: bool = True,
    engine: Literal["actors", "inline"] = "actors",
    threads: int | None = None,
    dispatch: Dispatch | None = None,
    lane_weights: Weights = None,
    progress: bool | None = None,
) -> Run:
    """Runs a scenario, as `giveway run` does, and returns its folder.

    `set` overrides keys, and None as a value removes one. Without `out`, the folder is a temporary one that lasts as
    long as the result. `force` replaces an earlier run in `out`.

    `dispatch` gets the open tasks and the idle robots, and returns pairs of a task's id and a robot's id.
    `lane_weights` has a number from 0.1 to 100 for each row of `giveway.lanes`. The folder keeps the answers and the
    weights, so it can be repeated and traced without them.

    A run that gets stuck is a result, with a `RunWarning`. Raises `InputError` on bad input, `RunFailed` if a rule of
    the floor is broken, and whatever `dispatch` raises. Ctrl-C leaves a complete folder in `out`.
    """
    _check_word("record", record, ["summary", "moves", "messages"])
    _check_word("engine", engine, ["actors", "inline"])
    if threads is not None and not (isinstance(threads, SupportsIndex) and 1 <= int(threads) <= _MOST_THREADS):
        raise InputError(f"threads: expected a whole number from 1 to {_MOST_THREADS}, found {threads!r}")
    if dispatch is not None and not callable(dispatch):
        raise InputError(f'dispatch: expected a function, found {dispatch!r}. Choose a rule with "dispatch.rule".')
    loaded = load(scenario, set, lane_weights)
    if dispatch is not None:
        loaded = loaded.for_function()
    for warning in loaded.warnings():
        warn(warning)
    scratch = Scratch() if out is None else None
    folder = scratch.path if scratch else Path(out or ".").absolute()
    options = {"out": folder, "force": bool(force), "record": record, "report": bool(report), "engine": engine}
    with _progress.bar(progress) as show:
        _native.run(loaded, {**options, "threads": threads}, None if dispatch is None else _pairs_of(dispatch), show)
    result = Run(folder)
    result._scratch = scratch
    if result.summary["outcome"] == "failed":
        raise RunFailed(result.summary["failure"], result)
    if result.summary["outcome"] in ("deadlock", "livelock"):
        warn(f"the run ended in a {result.summary['outcome']}. Its explain() says why")
    return result


def _check_word(argument: str, word: object, known: list[str]) -> None:
    if word not in known:
        raise InputError(f"{argument}: {word!r} is not one of: {', '.join(known)}")


def _pairs_of(dispatch: Dispatch) -> Callable[[list[Task], list[Robot]], list[tuple[int, int]]]:
    """The function with its answer as a plain list. It may give a generator, a zip or an array."""

    def ask(tasks: list[Task], robots: list[Robot]) -> list[tuple[int, int]]:
        answer = dispatch(tasks, robots)
        if not isinstance(answer, Iterable):
            raise AssignmentError(f"the dispatch function has to return pairs, or [] for none, and gave {answer!r}")
        return [_pair(pair) for pair in answer]

    return ask


def _pair(pair: Iterable[SupportsIndex]) -> tuple[int, int]:
    try:
        task, robot = map(operator.index, pair)
    except (TypeError, ValueError):
        task = robot = -1
    if task not in _IDS or robot not in _IDS:
        raise AssignmentError(f"the dispatch function has to return pairs of task.id and robot.id, and gave {pair!r}")
    return task, robot
