"""The folder in which the workbench was started. The page can list, open and write files only in it, and below."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from silforge.formats.files import encoding_of
from silforge.study.errors import plain, quoted, refusal

SHEET_ENDINGS = (".xlsx", ".xlsm", ".xltx", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".opha")
MOST_LEVELS, MOST_SEEN = 4, 5000
_START = 4096
_NOT_IN_A_NAME = re.compile(r'[<>:"|?*]|(^|/)(\.|(con|prn|aux|nul|com\d|lpt\d)(\.|/|$))|[ .](/|$)', re.IGNORECASE)
"""What Windows takes for something other than a file's name; and hidden files, with the folder above."""

FileKind = Literal["study", "sheet", "mapping"]


class ListedFile(NamedTuple):
    """A file that the page can offer."""

    name: str
    """Its path from the folder, with forward slashes."""
    kind: FileKind
    changed: float


class Folder:
    """A folder, and all below it that is reached without a link."""

    def __init__(self, root: Path) -> None:
        self.root = Path(os.path.abspath(root))  # noqa: PTH100 (links are not followed, so a mapped drive keeps its letter)

    def path(self, name: str) -> Path:
        """The file of a name that the page gives. The name is judged by its letters before anything is looked up."""
        portable = name.strip().replace("\\", "/")
        if not portable or portable.startswith("/") or plain(portable) != portable or _NOT_IN_A_NAME.search(portable):
            raise refusal(quoted(name), f"this is no name of a file in {self.root}. Give one such as unit-12.yaml.")
        path = self.root / portable
        if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.root)):
            raise refusal(quoted(name), f"this leads out of {self.root}. Start the workbench where the file is.")
        return path

    def files(self) -> list[ListedFile]:
        """The studies, sheets and mappings, the newest first. A folder that holds very much is searched in part."""
        found = []
        for _, entry in zip(range(MOST_SEEN), self._entries(), strict=False):
            try:
                if entry.is_file(follow_symlinks=False) and (kind := _kind(Path(entry.path))):
                    found.append(
                        ListedFile(Path(entry.path).relative_to(self.root).as_posix(), kind, entry.stat().st_mtime)
                    )
            except OSError:
                continue  # it is gone, or another program holds it
        return sorted((each for each in found if plain(each.name) == each.name), key=lambda each: -each.changed)

    def _entries(self) -> Iterator[os.DirEntry[str]]:
        folders = [(str(self.root), 1)]
        for folder, level in folders:  # which grows as it is walked
            try:
                with os.scandir(folder) as listing:
                    entries = [entry for entry in listing if not entry.name.startswith((".", "~$"))]
            except OSError:
                continue
            yield from entries
            inner = [entry.path for entry in entries if entry.is_dir(follow_symlinks=False)]
            inside = (
                each for each in inner if Path(os.path.realpath(each)).is_relative_to(os.path.realpath(self.root))
            )
            folders += [(each, level + 1) for each in inside if level < MOST_LEVELS]


def _kind(path: Path) -> FileKind | None:
    if path.suffix.lower() in SHEET_ENDINGS:
        return "sheet"
    if path.suffix.lower() not in (".yaml", ".yml"):
        return None
    with path.open("rb") as file:
        content = file.read(4 * _START)
    start = content.decode(encoding_of(content), "replace")
    if re.search(r"^columns:", start, re.MULTILINE):
        return "mapping"
    return "study" if re.search(r"""^[\s{]*["']?(format|hazards|functions)["']?:""", start, re.MULTILINE) else None
