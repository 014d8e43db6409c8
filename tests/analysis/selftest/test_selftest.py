"""`silforge selftest` passes, and can fail."""

import pytest
from support.helpers import command

from silforge.analysis.selftest.case import PublishedCase
from silforge.methods import architecture, spar_h


def test_every_case_matches():
    done = command("selftest")
    assert (done.exit_code, done.output.count("MISMATCH")) == (0, 0)
    assert done.output.splitlines()[-1] == f"Passed: all {done.output.count('  ok  ')} cases match."
    assert done.output.count("  ok  ") > 100


def test_a_wrong_figure_and_a_crash_both_fail_it(monkeypatch):
    monkeypatch.setitem(spar_h.NOMINAL, "action", 2e-3)
    monkeypatch.delitem(architecture._ROUTE_1H, "B")
    done = command("selftest")
    wrong = [line.split("  ")[1] for line in done.output.splitlines() if "MISMATCH" in line]
    assert (done.exit_code, wrong) == (1, ["the remaining cases run", "nominal action"])
    assert done.output.splitlines()[-1].startswith("Failed: 2 of")


@pytest.mark.parametrize(
    ("expected", "obtained", "matches"),
    [
        ("2.45e-2", 0.024451, True),
        ("2.45e-2", 0.024449, False),
        ("1.0e-13", 9e-13, False),
        ("2.45e-2", float("nan"), False),
        ("2.45e-2", None, False),
        ("3", 3, True),
        ("3", "3b", False),
    ],
)
def test_a_case_matches_to_its_last_digit(expected, obtained, matches):
    assert PublishedCase("", expected, obtained, "", "computed").matches is matches
