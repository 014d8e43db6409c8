"""The studies that the tabs of a browser have open. Each request names its own, so no tab saves over another's."""

from pathlib import Path

from silforge.workbench.folder import Folder
from silforge.workbench.session import Session

_MOST_OPEN = 4


class Studies:
    """The study that the command named, if any, and others in its folder."""

    def __init__(self, first: Path | None) -> None:
        self._first = Session(first) if first else Session(None, Folder(Path.cwd()))
        self._others: dict[Path | None, Session] = {}

    def session(self, name: str | None) -> Session:
        """By a file's name; by "" for a study that has none yet; or the first."""
        first = self._first
        path = first.folder.path(name) if name else None
        if name is None or path == (first.file.path if first.file else None):
            return first
        session = self._others.pop(path, None) or Session(path, first.folder, first.granted)
        self._others = dict([*self._others.items(), (path, session)][-_MOST_OPEN:])
        return session
