"""What the package raises, and warns of."""

from __future__ import annotations

import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from types import FrameType

    from ._experiment import Experiment
    from ._folder import Run


class Error(Exception):
    """Anything that giveway cannot do. The message is the command's."""


class InputError(Error, ValueError):
    """A file, a key or an argument is at fault. The command exits with status 2 on these."""


class AssignmentError(InputError):
    """A dispatch function has given an answer that cannot be carried out."""


class RunFailed(Error):
    """A run has broken a rule of the floor or crashed. `result` is the run or the experiment, as far as it got."""

    def __init__(self, message: str, result: Run | Experiment | None = None) -> None:
        super().__init__(message)
        self.result = result


class RunWarning(UserWarning):
    """What the command prints as a warning, or a run that got stuck."""


def warn(message: str) -> None:
    """Warns at the line of the user's own code."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RunWarning, stacklevel=level)
