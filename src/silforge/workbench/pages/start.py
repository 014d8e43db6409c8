"""The first page: start a study, open one from the folder, or bring in a file."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache

from silforge.formats.examples import example_names, example_path
from silforge.formats.yaml.reader import read_yaml
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json

_MOST_FILES = 200


@cache
def examples() -> list[tuple[str, str]]:
    """The name and the title of each example."""
    return [
        (name, read_yaml(example_path(name).read_text("utf-8"), name).data.get("title", name))
        for name in example_names()
    ]


def start(sheet: PageBuilder) -> Iterator[Json]:
    """What the folder holds, the newest first."""
    folder = sheet.around.folder
    found = [each for each in folder.files() if each.kind != "mapping"]
    files = [
        each._asdict() | {"changed": f"{datetime.fromtimestamp(each.changed):%Y-%m-%d %H:%M}"}
        for each in found[:_MOST_FILES]
    ]
    yield {"type": "start", "key": "start", "folder": str(folder.root), "files": files, "more": len(found) - len(files)}
