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
    from silforge.study.errors import StudyError
    from silforge.study.sections.model import Study

__all__ = ["Result", "Study", "StudyError", "__version__", "analyse", "build", "load"]

_HOMES = {
    "analyse": "analysis.pipeline",
    "Result": "analysis.results.study",
    "build": "formats.loading",
    "load": "formats.loading",
    "StudyError": "study.errors",
    "Study": "study.sections.model",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that each command starts with only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'silforge' has no attribute {name!r}")
    return getattr(importlib.import_module(f"silforge.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
