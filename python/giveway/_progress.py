"""The progress bar, in a terminal or in a notebook."""

from __future__ import annotations

import importlib
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeAlias

# Takes the share done, and a few words.
Show: TypeAlias = Callable[[float, str], None]

# Work that is over within this many seconds gets no bar.
_DELAY = 0.5
_LAYOUT = "{bar:30} {percentage:3.0f}%  {remaining} left  {desc}"


def bar(progress: bool | None) -> AbstractContextManager[Show]:
    """By default it is drawn wherever somebody is likely to watch."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel") and progress is not False:
        return _in_notebook()
    if progress or (progress is None and sys.stderr is not None and sys.stderr.isatty()):
        return _in_terminal()
    return nullcontext(lambda _share, _words: None)


@contextmanager
def _in_terminal() -> Iterator[Show]:
    from tqdm import tqdm

    with tqdm(total=1.0, bar_format=_LAYOUT, delay=_DELAY, leave=False, miniters=0, smoothing=0) as drawn:

        def show(share: float, words: str) -> None:
            drawn.set_description_str(words, refresh=False)
            drawn.update(min(share, 1.0) - drawn.n)

        yield show


@contextmanager
def _in_notebook() -> Iterator[Show]:
    """One output that is replaced. Lines on standard error would all be kept in a notebook that runs unattended."""
    from tqdm import tqdm

    output, began, is_shown = importlib.import_module("IPython.display").DisplayHandle(), time.monotonic(), False

    def show(share: float, words: str) -> None:
        nonlocal is_shown
        elapsed = time.monotonic() - began
        if elapsed > _DELAY:
            line = tqdm.format_meter(min(share, 1.0), 1.0, elapsed, prefix=words, bar_format=_LAYOUT)
            (output.update if is_shown else output.display)({"text/plain": line}, raw=True)
            is_shown = True

    try:
        yield show
    finally:
        if is_shown:
            output.update({"text/plain": ""}, raw=True)
