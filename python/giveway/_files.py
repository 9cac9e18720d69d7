"""What a run's folder and an experiment's have in common: their tables, their page, and being temporary."""

from __future__ import annotations

import html
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _command
from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# These stay text even if they look like numbers, as the name 007 and some digests do.
_TEXT = ["name", "level", "type", "types", "lift", "flow", "order", "sku", "digest", "version", "failure", "command"]
# giveway writes an apostrophe before text that a spreadsheet would run as a formula.
_GUARD = r"^'(?=[\t\r\n]|\s*[=+\-@])"
_NUMBER = r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?"
# The page's search box is a form.
_FRAME = 'sandbox="allow-scripts allow-forms" style="width: 100%; height: 760px; border: 0"'


class Scratch:
    """A temporary folder, which is removed once nothing refers to this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="giveway-"))
        weakref.finalize(self, _remove, self.path, os.getpid())


_KEPT: set[Scratch | None] = set()


def _remove(path: Path, owner: int) -> None:
    # A forked process has a copy of the object, and its end must not take the folder away.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)


class Folder:
    """A folder that giveway has written."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        self._scratch: Scratch | None = None
        self._varied: set[str] = set()

    def table(self, name: str) -> pd.DataFrame:
        """One of the folder's CSV files, such as `moves` or `results`."""
        import pandas as pd

        paths = {path.stem: path for path in sorted(self.folder.glob("*.csv"))}
        path = paths.get(name.removesuffix(".csv"))
        if path is None:
            raise InputError(f"{self.folder} has no table `{name}`. It has: {', '.join(paths)}")
        types = dict.fromkeys([*_TEXT, *self._varied], str)
        frame = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""], low_memory=False)
        for column in frame:
            if pd.api.types.infer_dtype(frame[column]) == "string":
                frame[column] = frame[column].str.replace(_GUARD, "", regex=True)
        for column in self._varied.intersection(frame):
            frame[column] = _as_values(frame[column])
        return frame

    def page(self) -> Path:
        """The path of `report.html`. If the run was made without it, the run is repeated to write it.

        A temporary folder then lasts until Python ends, so that a browser finds the page.
        """
        _KEPT.add(self._scratch)
        return self._page()

    def _page(self) -> Path:
        path = self.folder / "report.html"
        if not path.is_file():
            _command.call("report", {}, [str(self.folder)])
        return path

    def _repr_html_(self) -> str:
        """The page, in a frame that keeps its scripts and styles apart from the notebook's."""
        page = html.escape(self._page().read_text(encoding="utf-8"))
        return f'<iframe title="giveway report" {_FRAME} srcdoc="{page}"></iframe>'


def _as_values(texts: pd.Series[str]) -> pd.Series[Any]:
    """A varied key's column as numbers or booleans, unless it has a word, or a name such as 007. `none` is missing."""
    import pandas as pd

    given = texts.mask(texts == "none")
    if given.isin(["true", "false"]).all():
        return given == "true"
    return pd.to_numeric(given) if given.dropna().str.fullmatch(_NUMBER).all() else texts
