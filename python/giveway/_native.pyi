from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import final

__all__ = ["VERSION", "Robot", "Scenario", "Task", "command_line", "run", "toml_document", "toml_value"]

VERSION: str

@final
class Task:
    """A task that no robot has yet."""

    @property
    def id(self) -> int:
        """Its number, as in the table `tasks`."""
    @property
    def released(self) -> float:
        """When it was released, in simulated seconds."""
    @property
    def waited(self) -> float:
        """The seconds from then until this call."""
    @property
    def stops(self) -> list[str]:
        """The names of the nodes that its robot has to go to, in turn."""
    @property
    def x(self) -> float:
        """Of the first stop, in metres."""
    @property
    def y(self) -> float:
        """Of the first stop, in metres."""

@final
class Robot:
    """A robot that waits for a task."""

    @property
    def id(self) -> int:
        """Its number, as in the table `robots`."""
    @property
    def name(self) -> str: ...
    @property
    def type(self) -> str | None:
        """The name of its robot type, if it has one."""
    @property
    def at(self) -> str:
        """The name of the node where it last said that it was."""
    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...
    @property
    def range(self) -> float | None:
        """The metres left in its battery, if it has one."""
    def can_do(self, task: Task) -> bool:
        """Whether the task is for its type, and it has an open way to the task and through all its stops."""
    def seconds_to(self, task: Task) -> float:
        """The time to the first stop at top speed, with no turns and no traffic. It is infinite unless it can do it."""

@final
class Scenario:
    @staticmethod
    def load(path: str | PathLike[str] | None, overrides: Sequence[str]) -> Scenario: ...
    @staticmethod
    def from_text(text: str, overrides: Sequence[str]) -> Scenario: ...
    def with_lane_weights(self, weights: Sequence[float]) -> Scenario: ...
    def for_function(self) -> Scenario: ...
    def warnings(self) -> list[str]: ...
    def survey(self) -> str: ...
    def lanes(self) -> list[tuple[str, str, float, float, float, float, float]]: ...

def run(
    scenario: Scenario,
    options: Mapping[str, object],
    dispatch: Callable[[list[Task], list[Robot]], list[tuple[int, int]]] | None,
    progress: Callable[[float, str], None],
) -> None: ...
def command_line(arguments: Sequence[str], launcher: Sequence[str], file: str) -> int: ...
def toml_document(json: str) -> str: ...
def toml_value(json: str) -> str: ...
