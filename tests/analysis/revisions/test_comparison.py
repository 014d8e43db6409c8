"""What a revision changed, and what that did."""

import copy
import json

import pytest
from support.helpers import close, command, example, lopa, run

from silforge.analysis.revisions.comparison import diff
from silforge.formats.examples import example_names, example_path
from silforge.report.terminal.diff import diff_lines
from silforge.report.wording.revisions import criterion_change


def changed(name, path, value):
    data = holder = example(name)
    *above, last = path.split("/")
    for key in above:
        holder = holder.setdefault(key, {})
    holder[last] = value(holder[last]) if callable(value) else value
    return diff(run(example(name)), run(data))


def backwards(items):
    return dict(reversed(items.items()))


@pytest.mark.parametrize("name", example_names())
def test_a_study_against_its_workbook(name, tmp_path):
    assert command("convert", example_path(name), tmp_path / "s.xlsx").exit_code == 0
    assert command("diff", example_path(name), tmp_path / "s.xlsx").stdout.startswith("No difference")


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("tunnel", "subsystems/LHD/pfd", "2.5%"),
        ("tunnel", "subsystems", backwards),
        ("tunnel", "functions", backwards),
        ("tunnel", "functions/ASE/proof_test", "12 months"),
        ("tunnel", "functions/ASE/allocate", backwards),
        ("tunnel", "functions/AFS/needs", "FSS and (FDP and LHD)"),
        ("tunnel", "settings/rounding", "None"),
        ("bowtie", "common_cause/level_taps/members", ["LT", "LIC"]),
        ("bowtie", "hazards/release/causes", backwards),
        ("trip-options", "subsystems/PT/lambda_du", "4e-7/h"),
        ("trip-options", "options/test_twice/set", {"subsystems.XV": {"proof_test": "0.5 yr"}}),
        ("trip-options", "options/alarm/capital", 90000),
    ],
)
def test_another_spelling_is_no_change(name, path, value):
    difference = changed(name, path, value)
    assert difference.same, difference


@pytest.mark.parametrize(
    ("name", "path", "value", "kind"),
    [
        ("tunnel", "subsystems/LHD/pfd", 0.0250001, "changed"),
        ("tunnel", "subsystems/LHD/pfd", {"distribution": "uniform", "low": 0.02, "high": 0.03}, "changed"),
        ("tunnel", "subsystems/LHD/pfd", None, "removed"),
        ("tunnel", "subsystems/New", {}, "added"),
        ("tunnel", "subsystems/LHD/coverage", 0.9, "changed"),
        ("tunnel", "functions/AFS/needs", "FSS and (FDP or LHD)", "changed"),
        ("trip-options", "functions/trip/allocate", {"PT": 0.2, "XV": 0.8}, "changed"),
        ("tunnel", "functions/EE/allocate", True, "added"),
        ("tunnel", "criteria/harm/segments", backwards, "reordered"),
        ("bowtie", "hazards/release/causes/control_fails/layers", ["trip", "operator"], "changed"),
        ("bowtie", "hazards/release/causes/control_fails/fails", [], "removed"),
    ],
)
def test_a_change_of_meaning_is_listed_once(name, path, value, kind):
    inputs = changed(name, path, value).inputs
    assert [(each.where, each.kind, each.wording) for each in inputs] == [(path.replace("/", "."), kind, False)]


def test_the_order_of_rules_counts():
    def swapped(rules):
        return {name: rules[name] for name in ("Major", "Catastrophic", "Moderate", "Minor")}

    difference = changed("tunnel", "hazards/fire/consequences/harm", swapped)
    assert [each.kind for each in difference.inputs] == ["reordered"] and difference.criteria


def test_a_change_in_an_option():
    (change,) = changed("trip-options", "options/test_twice/set", {"XV.proof_test": "4 months"}).inputs
    assert (change.old, change.new) == ("6 months", "4 months")


def test_wording_changes_no_result():
    difference = changed("tunnel", "subsystems/LHD/name", "Heat cable")
    assert [each.wording for each in difference.inputs] == [True]
    assert list(diff_lines(difference))[-1].text == "No target, criterion or finding changed."


def bare(frequency, **sections):
    return run(lopa({"c": {"frequency": frequency}}, 1e-4, **sections))


def trip(frequency, tolerable=1e-4):
    functions = {"F": {"pfd": 5e-3, "allocate": True}}
    return run(lopa({"c": {"frequency": frequency, "layers": "F"}}, tolerable, functions=functions))


def test_what_it_did_to_targets_and_verdicts():
    difference = diff(trip(0.015), trip(0.15))
    assert (difference.tolerable.old, difference.tolerable.new, difference.passed.new) == (True, False, False)
    (function,), (criterion,) = difference.functions, difference.criteria
    assert (function.old.target_sil, function.new.target_sil, function.effect) == (2, 3, "worse")
    assert (criterion.new.as_designed, criterion.effect) == (close(7.5e-4), "worse")


def test_findings_come_and_go_but_not_with_their_figures():
    def listed(old, new):
        return [(each.kind, each.finding.code) for each in diff(bare(old), bare(new)).findings]

    assert listed(1e-5, 0.1) == [("new", "criterion-missed")]
    assert listed(0.1, 1e-5) == [("gone", "criterion-missed")]
    assert listed(0.1, 0.2) == []


def test_a_limit_that_was_loosened_is_pointed_out():
    difference = diff(trip(0.15), trip(0.15, 1e-3))
    assert difference.criteria[0].loosened
    assert any("(loosened), not met -> met" in line.text for line in diff_lines(difference))


def test_a_waiver():
    waived = bare(0.15, waivers=[{"code": "criterion-missed", "justification": "Accepted."}])
    assert [each.kind for each in diff(bare(0.15), waived).findings] == ["waived"]
    assert [each.kind for each in diff(waived, bare(0.15)).findings] == ["reopened"]


@pytest.mark.parametrize("name", example_names())
def test_studies_with_nothing_in_common(name):
    for pair in ((name, "tunnel"), ("starter", name)):
        paths = [example_path(each) for each in pair]
        assert command("diff", *paths).exit_code == 0
        assert json.loads(command("diff", *paths, "--json").stdout)["same"] is (pair[0] == pair[1])


def test_the_errors_of_both_files_are_shown(tmp_path):
    done = command("diff", tmp_path / "a.yaml", tmp_path / "b.yaml")
    assert done.exit_code == 2 and "a.yaml" in done.stderr and "b.yaml" in done.stderr


def test_a_criterion_that_is_no_longer_judged_is_not_called_met():
    old = lopa({"c": {"frequency": 0.1}}, 1e-4)
    new = copy.deepcopy(old)
    del new["hazards"]["h"]["consequences"]
    (change,) = diff(run(old), run(new)).criteria
    assert criterion_change(change).plain.endswith("0.1/yr, limit 1.00e-4, not met -> no longer judged")
