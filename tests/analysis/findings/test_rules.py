"""Each rule speaks where it should, and a clean study is quiet."""

import pytest
from support.helpers import close, codes, command, example, lopa, run

import silforge
from silforge.analysis.findings.catalogue import RETIRED, RULES
from silforge.formats.yaml.writer import write_yaml

BPCS = {"kind": "bpcs", "pfd": 0.1}
OPERATOR = {"kind": "operator", "pfd": 0.1}


def study(layers=("A",), subsystems=None, cause=None, tolerable=1, **sections):
    causes = {"c": {"frequency": 0.1, "layers": list(layers), **(cause or {})}}
    return lopa(causes, tolerable, subsystems={"A": 0.01, **(subsystems or {})}, **sections)


def two_dimensions(modifier):
    data = study(cause={"modifiers": {"occupancy": modifier}})
    data["criteria"]["sea"] = data["criteria"]["safety"]
    data["hazards"]["h"]["consequences"]["sea"] = "Bad"
    return data


CASES = {
    "bpcs-credit": study(subsystems={"A": BPCS | {"pfd": 0.01}}),
    "bpcs-cause-rate": study(cause={"kind": "bpcs", "frequency": 0.05}),
    "bpcs-layers": study("AB", {"A": BPCS, "B": BPCS}, {"kind": "bpcs"}),
    "weak-layer": study(subsystems={"A": 0.2}),
    "credited-twice": study(["A", "f"], functions={"f": {"needs": ["A"]}}),
    "human-dependence": study("AB", {"A": OPERATOR, "B": OPERATOR}),
    "small-modifiers": study(cause={"enabling": {"e": 0.05}, "modifiers": {"m": 0.1}}),
    "unscoped-modifier": two_dimensions(0.25),
    "high-demand": study("f", cause={"frequency": 2}, functions={"f": {"pfd": 0.01, "pfh": 1e-6}}),
    "demand-outruns-tests": study("f", functions={"f": {"pfd": 0.01, "proof_test": "6 yr"}}),
    "unknown-kind": study(subsystems={"A": {"kind": "bcps", "pfd": 0.01}}),
    "no-source": study(source=None),
    "criterion-missed": study(tolerable=1e-6),
    "target-unreachable": study("f", tolerable=1e-3, functions={"f": {"allocate": True, "effectiveness": 0.9}}),
    "beyond-sil-4": study("f", tolerable=2e-8, functions={"f": {"allocate": True}}),
    "missing-figure": study(subsystems={"A": {}}),
    "no-consequences": study(hazards={"h": {"frequency": 1}}),
    "function-not-used": study(functions={"f": {"allocate": True}}),
    "shared-coverage": study(functions={name: {"needs": ["A"], "coverage": 0.9} for name in "fg"}),
    "unused-waiver": study(waivers=[{"code": "weak-layer", "justification": "Old."}]),
}


@pytest.mark.parametrize("code", CASES)
def test_a_rule_speaks_alone(code):
    (finding,) = run(CASES[code]).findings
    assert finding.code == code
    assert finding.where and finding.message.endswith(".") and finding.remedy


def test_clean_studies_are_quiet():
    assert codes(run(study("AB", {"A": BPCS, "B": BPCS}))) == []
    assert codes(run(two_dimensions({"probability": 0.25, "dimensions": ["safety"]}))) == []


def test_the_target_of_a_vote_with_a_shared_member_counts_that_member():  # computed
    """Once A has failed, f needs both B and C: 0.1 * 0.01 * (1 - (1 - q)^2) <= 1e-5."""
    functions = {"f": {"needs": "atleast(2, A, B, C)", "allocate": True}}
    target = run(study("Af", {"B": 0.1, "C": 0.1}, tolerable=1e-5, functions=functions)).functions["f"].target
    q = 1 - 0.99**0.5
    assert target.subsystems == close({"B": q, "C": q})
    assert target.function_pfd == close(0.01 * 0.01 + 0.99 * q**2)


@pytest.mark.parametrize("code", RETIRED)
def test_a_retired_code_may_still_be_waived(code):
    assert codes(run(study(waivers=[{"code": code, "justification": "Old."}]))) == ["unused-waiver"]


def test_codes_are_unique_and_explained():
    assert len({rule.code for rule in RULES}) == len(RULES)
    assert all(len(rule.meaning) > 20 for rule in RULES)


def test_a_waived_finding_stays_visible_and_changes_no_verdict(tmp_path):
    waivers = [{"code": "criterion-missed", "where": "hazards.h", "justification": "Closes next spring."}]
    (path := tmp_path / "s.yaml").write_text(write_yaml(study(tolerable=1e-6, waivers=waivers)))
    assert silforge.analyse(silforge.load(path)).findings[0].waived == "Closes next spring."
    assert "Closes next spring." in command("run", path).stdout
    assert command("check", path).exit_code == 1


def test_a_waiver_covers_only_its_own_item():
    waivers = [{"code": "weak-layer", "where": "subsystems.A", "justification": "Agreed."}]
    result = run(study(["A", "AB"], {"A": 0.2, "AB": 0.2}, waivers=waivers))
    assert [(each.where, each.waived) for each in result.findings] == [
        ("subsystems.AB", None),
        ("subsystems.A", "Agreed."),
    ]


def test_a_waiver_of_an_unknown_code_is_an_error():
    with pytest.raises(silforge.StudyError, match='Did you mean "weak-layer"'):
        run(example("tunnel") | {"waivers": [{"code": "weak-layers", "justification": "x"}]})
