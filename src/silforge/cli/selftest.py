"""`silforge selftest`."""

import math
import platform
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import click

from silforge.analysis import selftest
from silforge.analysis.selftest.case import STATUSES, PublishedCase
from silforge.cli.common import echo_lines
from silforge.methods.printing import scientific
from silforge.report.wording.text import Line, table
from silforge.version import __version__

MISMATCH = 1

_SOURCES = (
    "Jahanian (2025): SIL Allocation for Mitigation Safety Functions.",
    "Zhou (2013): Determination of Safety/Environmental Integrity Level for Subsea Safety Instrumented Systems.",
    "Kosmowski: Methodological issues of functional safety and reliability assessment of critical systems.",
)


@click.command("selftest")
def command() -> None:
    """Work out the published cases anew; exit with 1 on a mismatch."""
    methods = selftest.run()
    cases = [case for each in methods.values() for case in each]
    wrong = sum(not case.matches for case in cases)
    outcome = (
        f"Failed: {wrong} of {len(cases)} cases do not match." if wrong else f"Passed: all {len(cases)} cases match."
    )
    echo_lines([*_lines(methods), "", Line(outcome, "bad" if wrong else "good")])
    if wrong:
        raise SystemExit(MISMATCH)


def _lines(methods: Mapping[str, Sequence[PublishedCase]]) -> Iterator[Line | str]:
    yield Line(f"silforge {__version__}, Python {platform.python_version()}, {platform.platform()}", "heading")
    yield "A figure matches if it rounds to the expected one at its last digit."
    yield from (f"  {status}: {meaning}" for status, meaning in STATUSES.items())
    yield from _SOURCES
    for method, cases in methods.items():
        rows = [
            [case.name, case.expected, _obtained(case), "ok" if case.matches else "MISMATCH", case.status, case.source]
            for case in cases
        ]
        heads, *lines = table([["case", "expected", "obtained", "", "status", "source"], *rows])
        yield from ("", Line(method, "heading"), heads)
        yield from (Line(line, "" if case.matches else "bad") for line, case in zip(lines, cases, strict=True))


def _obtained(case: PublishedCase) -> str:
    """With two digits more than expected, so that a reader sees how near it is."""
    if isinstance(case.obtained, float) and math.isfinite(case.obtained):
        digits = len(Decimal(case.expected).as_tuple().digits) + 2
        return scientific(case.obtained, digits) if "e" in case.expected else f"{case.obtained:#.{digits}g}"
    return str(case.obtained)
