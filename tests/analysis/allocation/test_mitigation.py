"""Jahanian (2025). "Printed" figures stand in the paper; "computed" ones were worked out apart from the product."""

import math

import pytest
from support.helpers import close, codes, example, lopa, run

from silforge.methods import printing

SHARES = {"LHD": 0.25, "FDP": 0.2, "PCS": 0.2, "TVS": 0.35}


def tunnel(**pfds):
    data = example("tunnel")
    for name, pfd in pfds.items():
        data["subsystems"][name]["pfd"] = pfd
    return data


def frequencies(result):
    return [segment.as_designed for segment in result.hazards["fire"].consequences["harm"].values()]


@pytest.mark.parametrize(
    ("p", "printed", "computed"),
    [
        (0.1, "2.45e-2 1.03e-2 2.92e-2 6.36e-1 0", [0.02448759, 0.01029275, 0.02920404, 0.63601562, 0]),
        (2.1e-3, "1.00e-3 8.28e-3 1.99e-2 6.71e-1 0", [0.00100111, 0.00828346, 0.01994603, 0.6707694, 0]),
    ],
)
def test_segment_frequencies(p, printed, computed):
    found = frequencies(run(tunnel(**{name: share * p for name, share in SHARES.items()})))
    assert [printing.scientific(each) for each in found] == printed.split()
    assert found == close(computed, 5e-6)


def test_the_target():
    target = run(tunnel()).functions["ASE"].target
    assert (target.status, target.sil, target.limited_by, target.met) == ("required", 2, "fire: Catastrophic", False)
    assert target.pfd == close(2.095456989e-3)  # computed
    assert target.function_pfd == close(2.792378e-3, 2e-7)  # computed
    assert target.pfh == close(4.784148e-7, 2e-7)  # computed
    assert (f"{target.pfd:.1e}", f"{target.pfh:.1e}") == ("2.1e-03", "4.8e-07")  # printed
    assert target.subsystems == close({name: share * 2.095456989e-3 for name, share in SHARES.items()})


def test_the_printed_target_misses_the_limit_and_is_not_shown_as_equal_to_it():
    result = run(tunnel(**{name: share * 2.1e-3 for name, share in SHARES.items()}))
    assert result.tolerable is False
    assert printing.risk(frequencies(result)[0], 1e-3) == "1.01e-3"


def test_the_floor_and_its_cause():
    data = tunnel()
    data["criteria"]["harm"]["segments"]["Catastrophic"]["tolerable"] = 4e-4
    result = run(data)
    target = result.functions["ASE"].target
    assert (target.status, target.pfd, target.sil, target.met) == ("unreachable", None, None, False)
    assert target.floor.frequency == close(4.9e-4)  # computed
    assert target.floor.subsystems == close({"OMS": 1.0})
    assert result.hazards["fire"].consequences["harm"]["Catastrophic"].at_target is None


def test_beyond_sil_4():
    data = tunnel()
    data["criteria"]["harm"]["segments"]["Catastrophic"]["tolerable"] = 4.91e-4
    target = run(data).functions["ASE"].target
    assert (target.status, target.sil) == ("beyond-sil-4", None)
    assert 0 < target.pfd < 1e-5


def test_not_needed():
    data = tunnel()
    data["hazards"]["fire"]["frequency"] = 1e-3
    target = run(data).functions["ASE"].target
    assert (target.status, target.sil, target.met) == ("not-needed", 0, True)


def test_a_design_inside_its_target_pfd_can_still_miss():
    result = run(tunnel(PCS=1.3e-3, LHD=1e-5, FDP=1e-5, TVS=1e-5))
    function = result.functions["ASE"]
    assert function.achieved.pfd < function.target.pfd
    assert function.target.met is False
    assert "inside-target-not-met" in codes(result)


def test_a_design_at_its_shares_is_met():
    assert run(tunnel(**{name: share * 2.09e-3 for name, share in SHARES.items()})).passed


def test_a_criterion_that_a_better_function_worsens_is_a_finding_and_sets_no_target():
    data = tunnel()
    data["criteria"]["harm"]["segments"]["Minor"]["tolerable"] = 0.65
    result = run(data)
    assert result.functions["ASE"].target.pfd == close(2.095456989e-3)
    assert "criterion-missed-at-target" in codes(result)


@pytest.mark.parametrize("limit", [0.1, 0.2, 0.2499, 0.24999999])
def test_the_first_crossing_of_a_hump_is_found_however_narrow(limit):
    """Bad is 4 * 0.2 p * (1 - 0.8 p), which peaks at 0.25 and is back to 0.16 at p = 1."""
    functions = {"f": {"needs": ["A", "B"], "allocate": {"A": 0.2, "B": 0.8}}}
    data = lopa({}, limit, subsystems={"A": 0.5, "B": 0.1}, functions=functions)
    data["criteria"]["safety"]["segments"]["Mild"] = {"tolerable": 10}
    rules = {"Bad": "not f and not A and B", "Mild": "otherwise"}
    data["hazards"]["h"] = {"frequency": 4, "consequences": {"safety": rules}}
    expected = (1 - math.sqrt(1 - 4 * limit)) / 1.6
    result = run(data)
    found = result.functions["f"].target.pfd
    assert found <= expected * (1 + 1e-5)
    assert found == close(expected, 1e-5) or "target-not-tight" in codes(result)


def test_the_collective_rule():
    data = tunnel()
    data["criteria"]["harm"]["rule"] = "collective"
    severities = [1e5, 100, 10, 1, 0.1]
    for segment, severity in zip(data["criteria"]["harm"]["segments"].values(), severities, strict=True):
        segment["severity"] = severity
    p = run(data).functions["ASE"].target.pfd
    at_target = frequencies(run(tunnel(**{name: share * p for name, share in SHARES.items()})))
    assert sum(w * c for w, c in zip(at_target, severities, strict=True)) == close(100 + 1 + 1 + 1 + 1)


def test_degree_of_failure():
    louvres = {f"L{number}": {"pfd": 0.05} for number in range(10)}
    data = {"format": 1, "subsystems": louvres, "functions": {"f": {"needs": f"atleast(6, {', '.join(louvres)})"}}}
    assert run(data).functions["f"].achieved.pfd == close(6.36898e-5, 1e-6)  # computed


def test_coverage_raises_the_floor_and_is_no_part_of_the_pfd():
    function = {"pfd": 0.01, "coverage": 0.95, "allocate": True}
    result = run(lopa({"c": {"frequency": 1, "layers": ["f"]}}, 0.01, functions={"f": function}))
    found = result.functions["f"]
    assert (found.achieved.pfd, round(found.achieved.rrf, 1)) == (0.01, 16.8)  # computed
    assert (found.target.status, list(found.target.floor.subsystems)) == ("unreachable", ["f (coverage)"])


@pytest.mark.parametrize(
    ("proof_test", "pfh", "sil"),
    [(None, 5e-3 * 10 / 8760, 1), ("1 month", 5e-3 * 10 / 8760, 1), ("2 yr", 2 * 5e-3 / 17520, 2)],
)
def test_the_pfh_sets_the_sil_in_high_demand(proof_test, pfh, sil):
    functions = {"f": {"allocate": True, "proof_test": proof_test, "pfd": 1e-3}}
    function = run(lopa({"c": {"frequency": 10, "layers": ["f"]}}, 0.05, functions=functions)).functions["f"]
    assert (function.mode, function.target.sil, function.target.met) == ("high", sil, None)
    assert function.target.pfh == close(pfh)


@pytest.mark.parametrize(("applies_to", "pfd"), [("cause", 1e-3 / 0.3), ("hazard", 1e-3 / 0.4), ("study", 1e-3 / 0.6)])
def test_applies_to(applies_to, pfd):
    causes = {"a": {"frequency": 0.1, "layers": ["f"]}, "b": {"frequency": 0.3, "layers": ["f"]}}
    data = lopa(causes, 1e-3, functions={"f": {"allocate": True}})
    data["hazards"]["g"] = {"causes": {"c": {"frequency": 0.2, "layers": ["f"]}}, "consequences": {"safety": "Bad"}}
    data["criteria"]["safety"]["applies_to"] = applies_to
    assert run(data).functions["f"].target.pfd == close(pfd)


def test_a_missing_figure_is_named():
    result = run(tunnel(TOp=None))
    target = result.functions["ASE"].target
    assert (target.status, target.missing, result.tolerable) == ("undetermined", ("subsystems.TOp.pfd",), None)


def test_a_rule_that_can_never_hold_is_a_finding():
    data = tunnel()
    data["hazards"]["fire"]["consequences"]["harm"]["Major"] = "ASE and not OMS"
    assert [f.where for f in run(data).findings if f.code == "rule-never-holds"] == [
        "hazards.fire.consequences.harm.Major"
    ]
