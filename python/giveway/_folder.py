"""A run that has ended."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _command
from ._errors import InputError
from ._files import Folder

if TYPE_CHECKING:
    import pandas as pd

Names: TypeAlias = str | int | Iterable[str | int] | None

_MESSAGE = ["id", "cause", "sent", "due", "from", "to", "kind", "details"]


class Run(Folder):
    """A run folder, written by `giveway.run` or by the command. In a notebook it shows its page.

    `summary` is the dict in its `summary.json`.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        super().__init__(folder)
        path = self.folder / "summary.json"
        try:
            self.summary: dict[str, Any] = json.loads(path.read_bytes())
        except (OSError, ValueError) as cause:
            raise InputError(f"{folder} is no run folder: cannot read {path.name}: {cause}") from None

    def __repr__(self) -> str:
        outcome, tasks, end = (self.summary.get(key) for key in ("outcome", "tasks_done", "sim_time"))
        return f"<giveway.Run in {self.folder}: {outcome}, {tasks} tasks in {end} s>"

    def explain(
        self,
        *,
        robot: str | int | None = None,
        at: float | None = None,
        start: float | None = None,
        end: float | None = None,
    ) -> dict[str, Any]:
        """Why the run is stuck, or was slow from `start` to `end`, as `giveway explain --json` says it.

        With a `robot`, also why that one stood `at` some time. The key `text` has the same in words.
        """
        options = {"robot": self._names(robot), "at": at, "from": start, "to": end, "json": True}
        explanation: dict[str, Any] = json.loads(_command.call("explain", options, [str(self.folder)]))
        return explanation

    def trace(
        self,
        *,
        robot: Names = None,
        node: Names | Iterable[Sequence[int]] = None,
        kind: Names = None,
        start: float | None = None,
        end: float | None = None,
        timers: bool = False,
        causes: int | None = None,
        depth: int | None = None,
        **parts: Names,
    ) -> pd.DataFrame:
        """The messages that `giveway trace` shows, one in each row. A filter takes one name or several.

        A cell is a text such as `"3,4"` or a tuple. The further filters are `type`, `device`, `block`, `level`, `area`
        and `access_point`. With `causes`, it is the message of that id and those that led to it.
        """
        import pandas as pd

        filters: dict[str, object] = {"robot": self._names(robot), "node": _nodes(node), "kind": _listed(kind)}
        filters |= {name.replace("_", "-"): _listed(names) for name, names in parts.items()}
        options = {"from": start, "to": end, "timers": timers, "causes": causes, "depth": depth, "format": "jsonl"}
        # The command takes a filter with no names for no filter.
        printed = "" if [] in filters.values() else _command.call("trace", filters | options, [str(self.folder)])
        lines = printed.split("\n")
        frame = pd.DataFrame([json.loads(line) for line in lines if line], columns=_MESSAGE + ["local"] * timers)
        return frame.assign(local=frame["local"].notna()) if timers else frame

    def _names(self, robots: Names) -> list[object] | None:
        """The tables give a robot as a number, and the command takes its name."""
        given = _listed(robots)
        if given is None or all(isinstance(it, str) for it in given):
            return given
        names = self.table("robots").set_index("robot")["name"].to_dict()
        return [names.get(it, it) for it in given]


def _listed(names: Names | Iterable[Sequence[int]]) -> list[object] | None:
    if names is None:
        return None
    return [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)


def _nodes(node: Names | Iterable[Sequence[int]]) -> list[object] | None:
    """A tuple of two numbers is one cell, and any other collection has several nodes."""
    is_cell = isinstance(node, tuple) and len(node) == 2 and not any(isinstance(it, Iterable) for it in node)
    nodes: list[object] | None = [node] if is_cell else _listed(node)
    return nodes and [",".join(map(str, it)) if isinstance(it, tuple | list) else it for it in nodes]
