"""Warehouse robot traffic, negotiated by actors.

    run = giveway.run("site.toml", set={"fleet.count": 20})
    run.summary["tasks_done"], run.table("moves")

A scenario is a file, a dict with the keys of a file, or by default the built-in warehouse. Units are metres and
seconds.
"""

from . import _native
from ._errors import AssignmentError, Error, InputError, RunFailed, RunWarning
from ._experiment import Experiment, compare, sweep
from ._folder import Run
from ._native import Robot, Task
from ._run import run
from ._scenario import check, lanes

__version__ = _native.VERSION

__all__ = [
    "AssignmentError",
    "Error",
    "Experiment",
    "InputError",
    "Robot",
    "Run",
    "RunFailed",
    "RunWarning",
    "Task",
    "check",
    "compare",
    "lanes",
    "run",
    "sweep",
]
