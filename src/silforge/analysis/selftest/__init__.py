"""Published cases of every method, worked out anew on the user's machine."""

from collections.abc import Callable, Iterable, Iterator

from silforge.analysis.selftest import allocation, hardware, tables
from silforge.analysis.selftest.case import PublishedCase

METHODS: dict[str, Callable[[], Iterable[PublishedCase]]] = {
    "SIL bands": allocation.bands,
    "Mitigation functions": allocation.mitigation,
    "LOPA and common cause": allocation.lopa,
    "Matrices and graphs": tables.matrices,
    "Environmental criteria": tables.environment,
    "Hardware": hardware.verification,
    "Human error": hardware.people,
    "Cost, benefit and security": allocation.cost_and_security,
}


def run() -> dict[str, list[PublishedCase]]:
    """Every method's cases."""
    return {method: list(_guarded(cases)) for method, cases in METHODS.items()}


def _guarded(cases: Callable[[], Iterable[PublishedCase]]) -> Iterator[PublishedCase]:
    """A fault of the installation, such as a missing library, is a mismatch, and the other methods still run."""
    try:
        yield from cases()
    except Exception as error:
        yield PublishedCase("the remaining cases run", "no error", f"{type(error).__name__}: {error}", "", "computed")
