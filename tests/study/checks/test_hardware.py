"""Doubtful hardware data is an error or a finding, never a silent number."""

import subprocess
import sys

import pytest
from support.hardware_studies import CHANNEL, OVER_TIME, analysed, found, two_layers

import silforge
from silforge.analysis.findings import hardware as hardware_findings
from silforge.analysis.findings import verification as verification_findings

PAIR = {**CHANNEL, "vote": "1oo2", "beta": "5%"}
DIAGNOSED = {**CHANNEL, "lambda_dd": 3e-6, "mttr": "8 h"}


def run(tmp_path, command, text):
    path = tmp_path / "study.yaml"
    path.write_text(text, encoding="utf-8")
    arguments = [sys.executable, "-m", "silforge", command, path]
    return subprocess.run(arguments, capture_output=True, encoding="utf-8", check=False)


def test_the_command_names_every_error_with_its_line(tmp_path):
    faults = {
        "vote: 3oo2, lambda_du: 1e-6, beta: 5%": "needs 3 of 2",
        "lambda_du: -1e-6": "negative",
        "vote: 1oo2, lambda_du: 1e-6, beta: 10": "write 10%",
        "lambda_du: 1e-6, proof_test_coverage: 90%": "Give overhaul",
        "vote: 1oo2, lambda_du: 1e-6": "no beta",
        "lambda_du: 500": "500 FIT",
    }
    entries = [f"  S{i}: {{{fault}, proof_test: 1 yr}}" for i, fault in enumerate(faults)]
    done = run(tmp_path, "run", "\n".join(["format: 1", "subsystems:", *entries]))
    assert (done.returncode, done.stdout) == (2, "")
    for line, words in enumerate(faults.values(), start=3):
        assert any(f"study.yaml:{line}:" in error and words in error for error in done.stderr.splitlines()), words


@pytest.mark.parametrize(("target", "code"), [("1e-2", 0), ("5e-3", 1)])
def test_check_judges_a_study_without_hazards(tmp_path, target, code):
    subsystems = "subsystems: {XV: {lambda_du: 2e-6, lambda_s: 4e-6, type: A, proof_test: 1 yr}}"
    done = run(
        tmp_path, "check", f"format: 1\n{subsystems}\nfunctions: {{F: {{needs: XV, target: {{pfd: {target}}}}}}}"
    )
    assert done.returncode == code
    assert ("The achieved SIL is set by PFD and architecture." in done.stdout) == bool(code)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({**PAIR, "vote": "2003"}, "letter o"),
        ({**PAIR, "vote": "0oo2"}, "needs 0 of 2"),
        ({**PAIR, "vote": "2oo3D"}, "only 1oo2"),
        ({**PAIR, "vote": "1oo999"}, "limit of 100"),
        ({**PAIR, "vote": "1oo9", "staggered": True}, "limit of 8"),
        ({**PAIR, "vote": "2oo5", "beta_multiplier": "pds"}, "PDS table"),
        ({**PAIR, "channels": [{}, {}, {}]}, "lists 3"),
        ({**PAIR, "channels": ["valve", "valve"]}, "both its device and the subsystem"),
        ({**PAIR, "channels": [{"first_test": "0 h"}, {}], "staggered": True}, "Keep one"),
        ({**PAIR, "comparison_efficiency": 0.9}, "only 1oo2D"),
        ({**CHANNEL, "beta": 0.1}, "no vote"),
        ({**CHANNEL, "staggered": True}, "nothing to stagger"),
        ({"device": "vlave"}, 'Did you mean "valve"'),
        ({"vote": "1oo1", "proof_test": "1 yr"}, "no dangerous failure rate"),
        ({"lambda_du": 1e-6}, "no proof_test"),
        ({**CHANNEL, "proof_test": "8760"}, "no unit"),
        ({**CHANNEL, "proof_test": "8760 yr"}, "longer than any plant"),
        ({**CHANNEL, "lambda_dd": 1e-6}, "no mttr"),
        ({"device": "valve", "lambda_total": 1e-5}, "both lambda_total and lambda_du"),
        ({**DIAGNOSED, "diagnostic_coverage": 0.9}, "splits lambda_d"),
        ({**CHANNEL, "safe_fraction": 0.9}, "splits lambda_total"),
        ({**CHANNEL, "overhaul": "1 month"}, "more often"),
        ({**CHANNEL, "partial_stroke": "1 month"}, "needs both"),
        ({**CHANNEL, "partial_stroke": "2 yr", "partial_stroke_coverage": 0.5}, "less often"),
        ({**CHANNEL, "systematic_capability": 5}, "1, 2, 3 or 4"),
        ({"pfd": 0.01, "beta": 0.1}, "no effect"),
    ],
)
def test_errors(given, words):
    with pytest.raises(silforge.StudyError, match=words):
        analysed({"A": given}, devices={"valve": CHANNEL})


RUNS_ON = {"lambda_dd": 1e-5, "mttr": "72 h", "on_detected": "continue"}
FINDINGS = [
    ("unlikely-rate", {**CHANNEL, "lambda_du": "0.005"}, {}, {}),
    ("unlikely-rate", {**CHANNEL, "lambda_du": "5e-7 FIT"}, {}, {}),
    ("unlikely-beta", {**PAIR, "beta": 0}, {}, {}),
    ("unlikely-beta", {**PAIR, "beta": 1}, {}, {}),
    ("unlikely-times", {**CHANNEL, "mttr": "8 yr"}, {}, {}),
    ("formula-out-of-range", {**CHANNEL, "proof_test": "10 yr"}, {}, {}),
    ("staggering-not-credited", {**PAIR, "staggered": True}, {}, {}),
    ("test-cycle-cut", {**PAIR, "channels": [{}, {"proof_test": "3141.59 h"}]}, {}, OVER_TIME),
    ("diagnostics-not-acted-on", {**CHANNEL, **RUNS_ON, "type": "B"}, {"mode": "high"}, {}),
    ("useful-life-passed", {**CHANNEL, "useful_life": "10 yr"}, {}, {}),
    ("sil-limited", {**CHANNEL, "type": "B"}, {"target": {"sil": 1}}, {}),
    ("device-type-missing", CHANNEL, {}, {}),
    ("limits-not-assessed", CHANNEL, {"needs": "A and B"}, {}),
    ("limits-not-assessed", {**PAIR, "channels": [{}, {"systematic_capability": 2}]}, {}, {}),
    ("pfh-missing", CHANNEL, {"needs": "A and B", "mode": "high"}, {}),
    ("shutdown-assumed", DIAGNOSED, {"mode": "high"}, {}),
    ("comparison-assumed", {**PAIR, "vote": "1oo2D"}, {}, {}),
]


@pytest.mark.parametrize(("code", "given", "function", "settings"), FINDINGS)
def test_findings(code, given, function, settings):
    subsystems = {"A": given, "B": {"pfd": 0.01}, "C": {**PAIR, "type": "A"}}
    assert found(analysed(subsystems, {"needs": "A", **function}, settings=settings), code)


@pytest.mark.parametrize("settings", [{}, OVER_TIME])
def test_every_rule_is_tried_and_sound_hardware_raises_none(settings):
    codes = {rule.code for rule in (*hardware_findings.RULES, *verification_findings.RULES)}
    assert codes == {code for code, *_ in FINDINGS} | {"mission-time-short"}
    result = analysed({"A": {**PAIR, "type": "A"}}, {"target": {"sil": 2}}, settings=settings)
    assert not codes & {finding.code for finding in result.findings}


def test_a_formula_that_passes_1_is_held_there_with_a_finding():
    result = two_layers({**CHANNEL, "lambda_du": 1e-3}, CHANNEL)
    assert (result.subsystems["A"].pfd, found(result, "formula-out-of-range")) == (1, ["subsystems.A"])


def test_defaults_are_listed():
    assert "For A: repair takes no time." in analysed({"A": CHANNEL}).defaults


def test_absurd_figures_stay_finite():
    hopeless = {"vote": "1oo100", "lambda_du": 1e-2, "beta": 0.05, "proof_test": "100 yr"}
    result = analysed({"A": hopeless, "B": {**CHANNEL, "lambda_du": 0}}, {"needs": "A or B"})
    assert (result.subsystems["A"].pfd, round(result.subsystems["A"].pfh, 9)) == (1, 1)
    assert (result.functions["F"].achieved.pfd, result.functions["F"].achieved.pfh) == (0, 0)
