"""Many runs: sweeps and comparisons. The command does them, each run in a process of its own."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _command, _values
from ._errors import InputError, RunFailed, warn
from ._files import Folder, Scratch
from ._scenario import Source, Weights, load, numbers, path_of

if TYPE_CHECKING:
    import pandas as pd

Axes: TypeAlias = Mapping[str, Iterable[Any] | str] | None


class Experiment(Folder):
    """What `sweep` or `compare` has found. In a notebook it shows its page.

    `summary` is what the command prints with `--json`. It is empty in an experiment that is opened from its folder.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str],
    ) -> None:
        super().__init__(folder)
        manifest = self.folder / "experiment.json"
        if not manifest.is_file():
            raise InputError(f"{folder} is no sweep or comparison: it has no experiment.json")
        if not (self.folder / "results.csv").is_file():
            raise InputError(f"{folder} has no results yet. Make the same call again to finish it, or merge its shards")
        self._varied = {axis["key"] for grid in json.loads(manifest.read_bytes())["grids"] for axis in grid["axes"]}
        self.summary: dict[str, Any] = {}

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each run."""
        return self.table("results")

    @cached_property
    def means(self) -> pd.DataFrame:
        """A row for each combination, with each figure's mean and its 95 % interval."""
        return self.table("means")

    def __repr__(self) -> str:
        return "\n".join([f"<giveway.Experiment in {self.folder}>", *self.summary.get("headline", [])])


def sweep(
    scenario: Source = None,
    *,
    vary: Axes = None,
    target: str | Iterable[str] | None = None,
    set: Mapping[str, Any] | None = None,
    lane_weights: Weights = None,
    seeds: int | None = None,
    warm_up: float | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    time_limit: float | None = None,
    engine: Literal["actors", "inline"] = "actors",
    progress: bool | None = None,
) -> Experiment:
    """Runs every combination of the values in `vary` on all cores, as `giveway sweep` does.

    A `target` such as `"task_time_p95<300"` finds the smallest fleet that meets it. With `out`, the same call goes on
    after Ctrl-C, and more values or seeds extend the folder. Without it, the folder lasts as long as the result.
    """
    options = {"vary": _values.axes(vary, "vary"), "target": target, "seeds": seeds, "warm-up": warm_up}
    options |= {"jobs": jobs, "time-limit": time_limit, "engine": engine}
    return _carry_out("sweep", [scenario], set, lane_weights, options, out, progress)


def compare(
    scenario: Source = None,
    *others: Source,
    vary: Axes = None,
    across: Axes = None,
    set: Mapping[str, Any] | None = None,
    lane_weights: Weights = None,
    seeds: int | None = None,
    warm_up: float | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    time_limit: float | None = None,
    engine: Literal["actors", "inline"] = "actors",
    progress: bool | None = None,
) -> Experiment:
    """Runs variants on the same seeds and says which wins, as `giveway compare` does.

    The variants are the scenarios, or the values in `vary`, or else distributed and centralized arbitration. `across`
    repeats the comparison at each of its values. `out` is as for `sweep`.
    """
    options = {"vary": _values.axes(vary, "vary"), "across": _values.axes(across, "across"), "seeds": seeds}
    more = {"warm-up": warm_up, "jobs": jobs, "time-limit": time_limit, "engine": engine}
    return _carry_out("compare", [scenario, *others], set, lane_weights, {**options, **more}, out, progress)


def _carry_out(
    command: str,
    scenarios: list[Source],
    keys: Mapping[str, Any] | None,
    lane_weights: Weights,
    options: Mapping[str, object],
    out: str | os.PathLike[str] | None,
    progress: bool | None,
) -> Experiment:
    if isinstance(options["seeds"], Iterable):
        raise InputError(f"seeds: expected how many, found {options['seeds']!r}")
    scratch = Scratch() if out is None else None
    folder = scratch.path / command if scratch else Path(out or ".").absolute()
    overrides = _values.overrides(keys)
    if lane_weights is not None:
        weights = numbers(lane_weights)
        # The command would name a line of a file that the user has never seen.
        load(scenarios[0], keys, weights)
        path = _keep(folder, "lane-weights.csv", "".join(f"{it}\n" for it in ["weight", *weights]))
        overrides += _values.overrides({"traffic.lane_weights_file": path})
    places = [""] if len(scenarios) == 1 else [f"-{place + 1}" for place in range(len(scenarios))]
    paths = [_as_file(it, place, folder) for it, place in zip(scenarios, places, strict=True) if scenarios != [None]]
    failure = None
    try:
        printed = _command.call(command, {**options, "set": overrides, "out": folder, "json": True}, paths, progress)
    except _command.Unfinished as error:
        if not error.output:
            raise
        printed, failure = error.output, str(error)
    experiment = Experiment(folder)
    experiment.summary, experiment._scratch = json.loads(printed), scratch
    if failure is not None:
        raise RunFailed(failure, experiment)
    if stuck := experiment.results["outcome"].isin(["deadlock", "livelock"]).sum():
        warn(f"{stuck} of {len(experiment.results)} runs got stuck. The column `outcome` of the results says which")
    return experiment


def _as_file(scenario: Source, place: str, folder: Path) -> str:
    """A dict is saved under its `name`, or else under its place among the scenarios."""
    if not isinstance(scenario, Mapping):
        return path_of(scenario)
    name = "".join(letter if letter.isalnum() else "-" for letter in str(scenario.get("name", f"scenario{place}")))
    return _keep(folder, f"{name[:60]}.toml", _values.document(scenario))


def _keep(folder: Path, name: str, text: str) -> str:
    """Writes an input beside the folder, for the commands in `results.csv`. Other contents get another path."""
    path = folder.parent / f"{folder.name}-inputs" / hashlib.sha256(text.encode()).hexdigest()[:12] / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return str(path)
