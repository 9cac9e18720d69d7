"""The progress bar."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Work that is over within this many seconds gets no bar.
_DELAY = 0.5


@contextmanager
def bar(progress: bool | None) -> Iterator[Callable[[float, str], None]]:
    """Gives a function that takes the share done and a few words. By default it draws in a terminal or a notebook."""
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not progress:
        yield lambda _share, _words: None
        return
    from tqdm import tqdm

    layout = "{bar:30} {percentage:3.0f}%  {remaining} left  {desc}"
    with tqdm(total=1.0, bar_format=layout, delay=_DELAY, leave=False, miniters=0) as drawn:

        def show(share: float, words: str) -> None:
            drawn.set_description_str(words, refresh=False)
            drawn.update(min(share, 1.0) - drawn.n)

        yield show
