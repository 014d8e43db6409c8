"""A verdict says no more than was shown, and `check` shows all that stands against it."""

import pytest
from support.hardware_studies import CHANNEL, analysed, found
from support.helpers import command, lopa, run

from silforge.formats.yaml.writer import write_yaml
from silforge.report.wording.register import register_entry


def printed(tmp_path, verb, data):
    (path := tmp_path / "study.yaml").write_text(write_yaml(data), encoding="utf-8")
    return command(verb, path)


def mitigated(rules):
    return {
        "format": 1,
        "source": "A test",
        "criteria": {"harm": {"segments": {"Major": {"tolerable": 1e-4}, "Minor": {"tolerable": 1}}}},
        "subsystems": {"alarm": {"pfd": 0.1}},
        "functions": {"deluge": {"pfd": 1e-4, "allocate": True}},
        "hazards": {"fire": {"frequency": 0.1, "consequences": {"harm": rules}}},
        "waivers": [{"code": "rule-never-holds", "justification": "Agreed."}],
    }


@pytest.mark.parametrize(
    "rules",
    [
        {"Minor": "deluge or not deluge", "Major": "not deluge"},
        {"Minor": "alarm or not alarm", "Major": "not deluge and not alarm"},
        {"Minor": "deluge or not deluge", "Major": "otherwise"},
    ],
)
def test_a_rule_that_may_hide_a_worse_outcome_is_not_determined(tmp_path, rules):
    result = run(mitigated(rules))
    target, major = result.functions["deluge"].target, result.hazards["fire"].consequences["harm"]["Major"]
    assert (result.passed, result.tolerable, major.met) == (False, None, None)
    assert (target.status, target.met) == ("undetermined", None)
    assert [(each.severity, each.waived) for each in result.findings] == [("error", None)]
    assert "the rule for Major" in register_entry(result, "deluge").why.plain
    text = printed(tmp_path, "run", mitigated(rules)).stdout
    assert "not needed" not in text
    assert [line for line in text.splitlines() if line.endswith("  met")] == []


def test_a_rule_whose_states_go_to_a_worse_segment_is_only_a_warning():
    data = mitigated({"Major": "deluge or not deluge", "Minor": "not deluge"})
    data["hazards"]["fire"]["frequency"] = 1e-5
    result = run(data)
    assert (result.passed, [(each.severity, each.waived) for each in result.findings]) == (
        True,
        [("warning", "Agreed.")],
    )


@pytest.mark.parametrize(
    ("part", "function", "rrf"),
    [({}, {"coverage": 0.7}, "3.33"), ({"coverage": 0.7}, {}, "3.33"), ({}, {"effectiveness": 0.9}, "9.95")],
)
def test_coverage_shows_beside_the_sil(part, function, rrf):  # computed: 1 / (1 - coverage * (1 - 5e-4))
    result = analysed({"A": {"pfd": 5e-4, **part}}, {"target": {"sil": 3}, **function})
    assert f"RRF {rrf[:3]}" in register_entry(result, "F").levels.plain
    assert found(result, "coverage-limits-reduction") == ["functions.F"]


def test_coverage_that_leaves_the_reduction_of_the_sil_is_no_finding():
    result = analysed({"A": {"pfd": 5e-3}}, {"target": {"sil": 2}, "coverage": 0.999})
    assert not found(result, "coverage-limits-reduction")


PAIR = {**CHANNEL, "vote": "1oo2", "beta": "5%"}


@pytest.mark.parametrize(
    ("part", "sil", "words"),
    [
        (PAIR, 3, "; systematic capability not assessed"),
        ({"pfd": 5e-4}, 3, "; architecture and systematic capability not assessed"),
        ({**PAIR, "systematic_capability": 3}, 3, None),
        (PAIR, 2, None),
    ],
)
def test_a_high_sil_says_what_was_not_assessed(part, sil, words):
    result = analysed({"A": part}, {"target": {"sil": sil}})
    levels = register_entry(result, "F").levels.plain
    assert result.passed
    assert words in levels if words else "assessed" not in levels
    assert bool(found(result, "high-sil-not-assessed")) is bool(words)


@pytest.mark.parametrize("part", [CHANNEL, {"pfd": 0.01, "proof_test": "1 yr"}])
@pytest.mark.parametrize(("interval", "places"), [("4 yr", ["functions.F.proof_test"]), ("12 months", [])])
def test_a_functions_longer_proof_test_is_a_warning(part, interval, places):
    assert found(analysed({"A": part}, {"proof_test": interval}), "proof-test-not-used") == places


def sharing_a_solver(solver_rate, count=5, **sections):
    subsystems = {f"XV{n}": {**CHANNEL, "type": "A"} for n in range(count)}
    subsystems["PLC"] = {"lambda_du": solver_rate, "proof_test": "6 yr", "type": "A"}
    functions = {f"F{n}": {"needs": [f"XV{n}", "PLC"], "demand": 0.2} for n in range(count)}
    return {"format": 1, "source": "A test", "subsystems": subsystems, "functions": functions, **sections}


def test_a_part_that_carries_little_of_the_pfd_does_not_set_the_test_interval():
    assert run(sharing_a_solver(1e-8)).findings == ()


def test_findings_with_one_root_cause_are_shown_as_one_and_waived_one_by_one(tmp_path):
    waivers = [{"code": "demand-outruns-tests", "where": "functions.F1", "justification": "Agreed."}]
    data = sharing_a_solver(1e-6, waivers=waivers)
    assert found(run(data), "demand-outruns-tests") == [f"functions.F{n}" for n in (0, 2, 3, 4, 1)]
    done = printed(tmp_path, "check", data)
    assert (done.exit_code, done.stdout.splitlines()[0]) == (0, "Passed. 4 warnings to review, below. 1 is waived.")
    assert done.stdout.count("PLC is tested every 6 yr") == done.stdout.count("demand-outruns-tests") == 1
    assert "F0, F2, F3 and F4" in done.stdout


@pytest.mark.parametrize(("tolerable", "first"), [(1, "Passed. 9 warnings"), (1e-9, "Failed. 1 error and 9 warnings")])
def test_check_cuts_no_error_or_warning_short_and_leaves_notes_out(tmp_path, tolerable, first):
    layers = {f"L{n}": 0.5 for n in range(9)}
    data = lopa({"c": {"frequency": 0.1, "layers": list(layers)}}, tolerable, subsystems=layers, source=None)
    text = printed(tmp_path, "check", data).stdout
    assert text.startswith(first)
    assert all(f"Layer {name} fails" in text for name in layers)
    assert "no-source" not in text


def test_a_milder_rule_hides_a_worse_one_however_the_segments_are_listed():
    segments = {"Fine": {"tolerable": 1}, "Hurt": {"tolerable": 0.1}, "Dead": {"tolerable": 1e-9}}
    rules = {"Hurt": "not A or not B", "Dead": "not A and not B", "Fine": "otherwise"}
    data = {"format": 1, "criteria": {"safety": {"segments": segments}}}
    data["subsystems"] = {"A": {"pfd": 0.1}, "B": {"pfd": 0.1}}
    result = run(data | {"hazards": {"fire": {"frequency": 0.02, "consequences": {"safety": rules}}}})
    assert (result.tolerable, [each.code for each in result.obstacles]) == (None, ["rule-never-holds"])
