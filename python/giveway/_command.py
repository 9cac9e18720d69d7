"""Runs the `giveway` command in a process of its own. The package thus gives the command's results and its messages."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from . import _progress
from ._errors import Error, InputError, warn

_BAD_INPUT = 2


class Unfinished(Error):
    """The command has failed. `output` is what it printed before."""

    output = ""


def launcher() -> list[str]:
    """Starts this very copy of the package, whatever lies in the working folder or on the PATH."""
    code = "import sys; sys.path.append(sys.argv.pop(1)); from giveway.__main__ import main; main()"
    return [sys.executable, "-I", "-S", "-c", code, str(Path(__file__).absolute().parent.parent)]


def flags(options: Mapping[str, object]) -> list[str]:
    """The command's options. None and False give none, and a list gives one for each item."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words += [f"--{name}"] * value
        elif isinstance(value, Iterable) and not isinstance(value, str):
            words += [f"--{name}={item}" for item in value]
        elif value is not None:
            words.append(f"--{name}={value}")
    return words


def call(name: str, options: Mapping[str, object], paths: Iterable[str], progress: bool | None = None) -> str:
    """Returns what the command prints. Ctrl-C ends it, and loses no run that an experiment has stored."""
    words = [*launcher(), name, *(f"./{it}" if it.startswith("-") else it for it in paths), *flags(options)]
    variables = {**os.environ, "GIVEWAY_PROGRESS_LINES": "1", "NO_COLOR": "1"}
    notes = []
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as printed,
        _progress.bar(progress) as show,
        subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=printed, stderr=subprocess.PIPE, env=variables, encoding="utf-8"
        ) as process,
    ):
        try:
            for line in process.stderr or ():
                if line.startswith("progress: "):
                    _, done, whole, text = line.rstrip("\n").split(" ", 3)
                    show(int(done) / max(int(whole), 1), text)
                else:
                    notes.append(line)
            status = process.wait()
        finally:
            process.kill()
        printed.seek(0)
        output = printed.read()
    _conclude(status, notes, output)
    return output


def _conclude(status: int, notes: list[str], output: str) -> None:
    """Passes on the command's warnings, and raises its error."""
    first = next((place for place, line in enumerate(notes) if line.startswith("error: ")), len(notes))
    for line in notes[:first]:
        if line.startswith("warning: "):
            warn(line.removeprefix("warning: ").rstrip())
    if status == 0:
        return
    message = "".join(notes[first:]).removeprefix("error: ").rstrip()
    if status == _BAD_INPUT:
        # The rest is advice on how to type the command.
        raise InputError(message.split("\n\nUsage:")[0].split("\n\nFor more information")[0])
    error = Unfinished(message or f"giveway ended with status {status}. {''.join(notes[-5:])}".rstrip())
    error.output = output
    raise error
