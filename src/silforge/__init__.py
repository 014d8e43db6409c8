"""Exact SIL allocation and verification for preventive and mitigation safety functions.

    result = silforge.analyse(silforge.load("study.yaml"))

The names in `__all__` are the public interface. Everything else in the package may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from silforge.version import __version__

if TYPE_CHECKING:
    from silforge.analysis.pipeline import analyse
    from silforge.analysis.results.study import Result
    from silforge.formats.loading import build, load
    from silforge.formats.saving import save
    from silforge.study.errors import StudyError
    from silforge.study.sections.model import Study
    from silforge.verbs.decisions import appraise, optimise
    from silforge.verbs.reports import write_report
    from silforge.verbs.revisions import compare
    from silforge.verbs.srs import write_srs
    from silforge.verbs.uncertainty import simulate
    from silforge.verbs.why import explain

__all__ = [
    "Result",
    "Study",
    "StudyError",
    "__version__",
    "analyse",
    "appraise",
    "build",
    "compare",
    "explain",
    "load",
    "optimise",
    "save",
    "simulate",
    "write_report",
    "write_srs",
]

_HOMES = {
    "analyse": "analysis.pipeline",
    "Result": "analysis.results.study",
    "build": "formats.loading",
    "load": "formats.loading",
    "save": "formats.saving",
    "StudyError": "study.errors",
    "Study": "study.sections.model",
    "appraise": "verbs.decisions",
    "optimise": "verbs.decisions",
    "write_report": "verbs.reports",
    "write_srs": "verbs.srs",
    "compare": "verbs.revisions",
    "simulate": "verbs.uncertainty",
    "explain": "verbs.why",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that each command starts with only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'silforge' has no attribute {name!r}")
    return getattr(importlib.import_module(f"silforge.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
