"""File names on the command line. A name is taken literally; only an input that does not exist can be a pattern."""

import glob
import os
from pathlib import Path
from typing import Any

import click

from silforge.methods.printing import listed
from silforge.study.errors import refusal


def literal(name: str | os.PathLike[str]) -> Path:
    """A name as typed. Windows leaves the ~ of the home folder to us."""
    path = Path(name)
    return path.expanduser() if len(path.parts) > 1 and path.parts[0] == "~" and not Path("~").exists() else path


def matches(name: str | os.PathLike[str]) -> list[Path]:
    """The files that an input stands for, or itself if there are none.

    Only * and ? are wildcards, as in the shells of Windows: no file there can have them in its name, while many have
    brackets. The lock files that Excel keeps beside an open workbook are left out.
    """
    path = literal(name)
    if os.path.lexists(path) or not {"*", "?"} & set(str(path)):
        return [path]
    pattern = str(path).replace("[", "[[]")
    found = map(Path, sorted(glob.glob(pattern)))  # noqa: PTH207 (Path.glob takes no absolute pattern)
    return [each for each in found if each.is_file() and not each.name.startswith("~$")] or [path]


class _File(click.Path):
    def __init__(self, is_input: bool) -> None:
        super().__init__(path_type=Path, readable=False)
        self.is_input = is_input

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        first, *others = found = matches(value) if self.is_input else [literal(value)]
        if others:
            names = listed([str(each) for each in found])
            raise refusal(str(value), f"this matches {len(found):,} files ({names}), and one is needed. Name it.")
        return first


FILE = _File(is_input=False)
"""A file's name, as typed. Whether it can be read or written is reported where that is tried."""
INPUT = _File(is_input=True)
"""One file to read, which a pattern may name."""
