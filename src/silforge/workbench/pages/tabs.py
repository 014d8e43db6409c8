"""The workbench's pages, and which of them shows a place in the study."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from silforge.study.errors import KeyPath
from silforge.study.sections.hardware import HARDWARE_KEYS
from silforge.workbench.pages import equipment as pages_parts
from silforge.workbench.pages import graphs as pages_graphs
from silforge.workbench.pages import hazards as pages_hazards
from silforge.workbench.pages import results as pages_results
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json


class Tab(NamedTuple):
    """A tab, the group in which it stands, and what it shows."""

    label: str
    group: str
    blocks: Callable[[PageBuilder], Iterator[Json]]


def _text(sheet: PageBuilder) -> Iterator[Json]:
    yield {"type": "text", "key": "text"}


PAGES = {
    "study": Tab("Study", "build", pages_parts.study),
    "criteria": Tab("Criteria", "build", pages_parts.criteria),
    "subsystems": Tab("Subsystems", "build", pages_parts.subsystems),
    "hardware": Tab("Hardware", "build", pages_parts.hardware),
    "functions": Tab("Functions", "build", pages_parts.functions),
    "matrix": Tab("Matrix", "build", pages_parts.matrix),
    "hazards": Tab("Hazards", "build", pages_hazards.hazards),
    "lopa": Tab("LOPA", "build", pages_hazards.lopa),
    "outcomes": Tab("Outcomes", "build", pages_hazards.outcomes),
    "common_cause": Tab("Common cause", "build", pages_parts.common_cause),
    "graphs": Tab("Risk graph", "build", pages_graphs.graphs),
    "results": Tab("Results", "question", pages_results.results),
    "slider": Tab("Slider", "question", pages_results.slider),
    "findings": Tab("Findings", "question", pages_results.findings),
    "changes": Tab("What-if", "question", pages_results.changes),
    "text": Tab("Text", "file", _text),
}
_BY_SECTION = {"devices": "hardware", "waivers": "findings"} | {
    **dict.fromkeys(("settings", *pages_parts.TITLE_KEYS), "study"),
    **{name: name for name in ("criteria", "subsystems", "functions", "hazards", "common_cause")},
}
_BY_KEY = {
    ("hazards", "causes"): "lopa",
    ("hazards", "consequences"): "outcomes",
    ("functions", "assessments"): "graphs",
    **{("subsystems", key): "hardware" for key in HARDWARE_KEYS},
}


def page_of(path: KeyPath) -> str:
    """The page that has the cell for a place. What has no cell is edited as text."""
    section, _, key = (*map(str, path), "", "", "")[:3]
    return _BY_KEY.get((section, key)) or _BY_SECTION.get(section, "text")
