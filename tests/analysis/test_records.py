"""Field data and field records. Chances are Poisson sums, and PFDs those of a study with the rate typed in."""

import math
import pickle

import pytest
from support.helpers import close, lopa, run

import silforge
from silforge.analysis.variation.recompute import reanalyse

RECORD = {"failures": 2, "hours": "3e6 h"}
CODE = "record-refutes-figure"


def plant(tolerable=1e-4, device=None, subsystem=None, function=None):
    return lopa(
        {"c": {"frequency": 0.02, "layers": ["F"]}},
        tolerable,
        devices={"valve": {"proof_test": "1 yr", **(device or {"lambda_du": 1e-7, "record": RECORD})}},
        subsystems={"XV": {"device": "valve", **(subsystem or {})}},
        functions={"F": {"needs": ["XV"], **(function or {})}},
    )


def severities(result):
    return [each.severity for each in result.findings if each.code == CODE]


def test_field_data_have_their_estimate_and_both_bounds():  # computed
    data = plant(device={"lambda_du": RECORD})
    data["hazards"]["h"]["causes"]["c"]["frequency"] = {"failures": 0, "hours": "10 yr"}
    rate, frequency = run(data).to_dict()["records"]
    assert [rate[key] for key in ("estimate", "lower", "upper", "used")] == close(
        [6.666667e-7, 1.772705e-7, 1.774107e-6, 1.205189e-6], 1e-6
    )
    assert [frequency[key] for key in ("unit", "estimate", "lower", "refuted")] == ["/yr", 0, 0, False]
    assert frequency["upper"] == close(math.log(10) / 10)


def test_a_refuting_record_is_a_warning_while_the_verdict_holds():
    result = run(plant())
    (record,) = result.records
    assert (record.expected, record.chance) == close((0.3, 1 - 1.3 * math.exp(-0.3)))
    assert (result.passed, severities(result), record.at_observed.met) == (True, ["warning"], True)
    assert record.at_observed.pfds == {"F": close(2 / 3e6 * 4380)}
    assert result.functions["F"].achieved.pfd == close(1e-7 * 4380)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_only_if_it_fails_at_the_observed_rate_is_the_verdict_not_determined():
    result = run(plant(2e-5))
    assert (result.tolerable, result.passed, severities(result)) == (None, False, ["error"])
    assert (result.records[0].at_observed.met, result.records[0].at_observed.lost) == (False, ("h: Bad",))
    given = run(plant(function={"target": {"pfd": 2e-3}}))
    assert (given.tolerable, given.functions["F"].target.met) == (True, None)
    missed = run(plant(1e-6))
    assert (missed.tolerable, severities(missed)) == (False, ["warning"])


@pytest.mark.parametrize(("rate", "refuted"), [(1.18e-7, True), (1.19e-7, False), (1e-5, False)])
def test_the_test_is_one_sided_at_95_percent_and_lowers_nothing(rate, refuted):  # chi2(0.05; 4) / 6e6 = 1.1845e-7
    result = run(plant(device={"lambda_du": rate, "record": RECORD}))
    assert (result.records[0].refuted, bool(severities(result))) == (refuted, refuted)
    assert result.functions["F"].achieved.pfd == close(rate * 4380)


def test_only_the_undetected_rate_rises_however_the_rates_are_given():
    vote = {"vote": "1oo2", "beta": 0.1, "mttr": "72 h", "bypass_per_test": "1 h"}
    total = {"lambda_total": 2e-6, "safe_fraction": 0.5, "diagnostic_coverage": 0.9, "record": RECORD}
    typed = {"lambda_du": 2 / 3e6, "lambda_dd": 9e-7, "lambda_s": 1e-6}
    for more in ({}, {"channels": [{}, {"proof_test": "2 yr"}]}):
        found = run(plant(device=total, subsystem=vote | more)).records[0].at_observed.pfds["F"]
        assert found == close(run(plant(device=typed, subsystem=vote | more)).functions["F"].achieved.pfd)


def test_a_subsystem_that_claims_less_than_its_device_is_held_to_the_record():
    result = run(plant(device={"lambda_du": 7e-7, "record": RECORD}, subsystem={"lambda_du": 1e-8}))
    assert (result.records[0].used, result.records[0].refuted) == (1e-8, True)


def test_two_records_can_lose_together_what_neither_loses_alone():
    demands = {"record": {"demands": 3, "period": "30 yr"}}
    assert run(plant(device={"lambda_du": 1e-7}, function=demands)).passed and run(plant()).passed
    result = run(plant(function=demands))
    assert (result.records[1].expected, result.records[1].estimate) == close((0.6, 0.1))
    assert (result.tolerable, severities(result)) == (None, ["error", "error"])


def test_demands_are_expected_as_designed_and_not_at_the_targets():
    data = lopa(
        {"c": {"frequency": 1, "layers": ["first", "F"]}},
        1e-3,
        functions={
            "first": {"pfd": 1e-3, "allocate": True},
            "F": {"pfd": 0.01, "record": {"demands": 2, "period": "20 yr"}},
        },
    )
    (record,) = run(data).records
    assert (record.used, record.refuted) == (close(1e-3), True)


def test_observed_demands_can_put_a_function_in_high_demand():
    function = {"pfd": 5e-3, "demand": 0.1, "target": {"sil": 2}, "record": {"demands": 20, "period": "5 yr"}}
    result = run({"format": 1, "functions": {"F": function}})
    assert (result.functions["F"].target.met, result.records[0].at_observed.lost) == (None, ("F",))


def test_an_edit_gives_what_a_fresh_analysis_does():
    data = plant(function={"record": {"demands": 1, "period": "30 yr"}})
    data["hazards"] |= {f"h{n}": {"frequency": 1e-7, "consequences": {"safety": "Bad"}} for n in range(3)}
    result = run(data)
    for changes in ({"functions.F.record.demands": 5}, {"devices.valve.record": None}, {"hazards.h0.frequency": 1e-8}):
        changed = result.study.with_changes(changes)
        result = reanalyse(result, changed)
        assert result.to_dict() == silforge.analyse(changed).to_dict()


def test_records_go_through_the_workbook_the_diff_and_the_report(tmp_path):
    study = silforge.build(plant(function={"record": {"demands": 0, "period": "30 yr", "source": "Trip log"}}))
    silforge.save(study, tmp_path / "study.xlsx")
    assert silforge.load(tmp_path / "study.xlsx") == study
    changed = study.with_changes({"devices.valve.record.failures": 9})
    assert [each.where for each in silforge.compare(study, changed).inputs] == ["devices.valve.record.failures"]
    silforge.write_report(silforge.analyse(study), tmp_path / "report.html", chapters=["inputs"])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("Expected against observed", "refuted", "Trip log", "90% bound"))


def test_why_counts_the_record_in_the_value_at_which_a_verdict_changes():
    (swing,) = [
        s
        for s in silforge.explain(run(plant()), hazards=["h"]).hazards["h"].sensitivity.inputs
        if "frequency" in s.label
    ]
    assert [each.value for each in swing.switches] == [close(1e-4 / (2 / 3e6 * 4380), 1e-3)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"device": {"lambda_du": 1e-7, "record": {"failures": 1.5, "hours": 1e6}}}, "a whole number"),
        ({"device": {"lambda_du": 1e-7, "record": {"failures": -1, "hours": 1e6}}}, "not allowed"),
        ({"device": {"lambda_du": 1e-7, "record": {"failures": 2}}}, 'lacks "hours"'),
        ({"device": {"lambda_du": 1e-7, "record": {"failures": 2, "hours": 35}}}, "write the unit"),
        ({"function": {"record": {"demands": 2, "period": 10}}}, "has no unit"),
        ({"subsystem": {"device": None, "pfd": 0.1, "record": RECORD}}, "has record but no failure rates"),
    ],
)
def test_bad_records(changes, words):
    with pytest.raises(silforge.StudyError, match=words):
        silforge.build(plant(**changes))
