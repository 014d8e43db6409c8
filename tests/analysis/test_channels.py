"""Votes that are given by `channel_pfd`, and rules that count channels. Against binomial sums and named votes."""

import math
import pickle

import pytest
from support.helpers import close, run

import silforge
from silforge.analysis.exhibits.function import function_parts
from silforge.analysis.exhibits.trees import event_tree
from silforge.analysis.variation.recompute import reanalyse

RULES = {"Shut": "not atleast 3 of V", "Major": "not F", "Moderate": "not atleast 9 of V", "Minor": "otherwise"}
TAG = {"lambda_du": 5e-6, "proof_test": "1 yr"}


def damper(vote=None, function=None, rules=None, others=None, limits=(1e-3, 1e-3, 0.2, 2)):
    return {
        "format": 1,
        "criteria": {"smoke": {"segments": {k: {"tolerable": v} for k, v in zip(RULES, limits, strict=True)}}},
        "subsystems": {"V": {"vote": "6oo10", "channel_pfd": 0.05, "beta": 0.01} | (vote or {}), **(others or {})},
        "functions": {"F": {"needs": ["V"], **(function or {})}},
        "hazards": {"fire": {"frequency": 1, "consequences": {"smoke": rules or RULES}}},
    }


def segments(result):
    return [each.as_designed for each in result.hazards["fire"].consequences["smoke"].values()]


def working(low, high, pfd=0.05, beta=0.01):
    """The chance that from `low` to `high` of ten work."""
    common = beta * pfd
    own = (pfd - common) / (1 - common)
    alone = sum(math.comb(10, n) * (1 - own) ** n * own ** (10 - n) for n in range(low, high + 1))
    return (1 - common) * alone + common * (low == 0)


def test_the_degrees_are_binomial_sums():
    result = run(damper())
    assert segments(result) == close([working(0, 2), working(3, 5), working(6, 8), working(9, 10)])
    assert result.functions["F"].achieved.pfd == close(working(0, 5))
    assert pickle.loads(pickle.dumps(result)).study == result.study


@pytest.mark.parametrize(("shared", "each"), [({"beta_multiplier": "pds"}, {}), ({}, {"proof_test": "1 yr"})])
def test_it_equals_a_vote_of_named_members(shared, each):
    rules = {"Major": "not F", "Moderate": "not atleast 3 of V", "Minor": "otherwise"}
    short = damper({"vote": "2oo3", "beta": 0.05, **shared, **each}, rules=rules)
    spelt = damper(rules=rules, others={name: {"pfd": 0.05, **each} for name in "ABC"})
    spelt["subsystems"]["V"] = {"vote": "2oo3", "of": list("ABC"), "beta": 0.05, **shared}
    assert segments(run(short)) == close(segments(run(spelt)))


def test_what_takes_the_whole_vote_leaves_no_channel():
    out = 87.6 / 8760
    expected = [out + (1 - out) * working(0, 2), *((1 - out) * working(*each) for each in ((3, 5), (6, 8), (9, 10)))]
    assert segments(run(damper({"bypass_per_year": "87.6 h"}))) == close(expected)
    data = damper()
    data["hazards"]["fire"] |= {
        "frequency": None,
        "causes": {"a": {"kind": "attack", "frequency": 1, "fails": {"V": out}}},
    }
    assert segments(run(data)) == close(expected)


def test_counting_hardware_agrees_with_the_function_that_needs_the_vote():
    def found(rules):
        data = damper(rules=rules | {"Minor": "otherwise"}, others=dict.fromkeys("ABC", TAG))
        data["subsystems"]["V"] = {"vote": "2oo3", "of": list("ABC"), "beta": 0.05}
        return segments(run(data))

    assert found({"Major": "not atleast 2 of V"}) == close(found({"Major": "not F"}))
    assert found({"Shut": "F and not atleast 2 of V"})[0] == 0
    assert found({"Shut": "not atleast 1 of V"})[0] == close(found({"Shut": "not (A or B or C)"})[0])


@pytest.mark.parametrize("allocate", [True, {"V": 1}])
def test_the_target_of_a_channel(allocate):
    rules = {"Major": "not F", "Minor": "otherwise"}
    target = run(damper(function={"allocate": allocate}, rules=rules)).functions["F"].target
    assert target.pfd == close(1e-3, 1e-6)
    assert working(0, 5, target.channels["V"]) == close(1e-3, 1e-4)


@pytest.mark.parametrize(
    ("vote", "rules"),
    [({}, RULES), ({"channel_pfd": 0.2}, RULES), ({"proof_test": "1 yr"}, {"Major": "not F", "Minor": "otherwise"})],
)
def test_channels_at_their_target_just_meet_the_criteria(vote, rules):
    pfd = run(damper(vote, {"allocate": {"V": 1}}, rules)).functions["F"].target.channels["V"]
    assert [run(damper(vote | {"channel_pfd": pfd * f}, rules=rules)).tolerable for f in (1, 1.02)] == [True, False]


def test_its_figure_is_one_input_to_why_and_to_uncertainty():
    why = silforge.explain(run(damper()), functions=["F"]).functions["F"].sensitivity
    (swing,) = [each for each in why.inputs if "pfd" in each.label]
    assert (swing.input, swing.at_high) == ("subsystems.V.channel_pfd", close(working(0, 5, 0.1)))
    result = run(damper({"channel_pfd": {"distribution": "uniform", "low": 0, "high": 0.1}}))
    assert silforge.simulate(result, samples=2000).functions["F"].pfd.p95 == close(working(0, 5, 0.095), 0.08)


def test_it_is_saved_compared_and_edited_as_it_was_written(tmp_path):
    data = damper() | {"options": {"o": {"capital": 1, "set": {"V.channel_pfd": 0.01}}}}
    data["hazards"] |= {f"h{n}": {"frequency": 1e-3, "consequences": {"smoke": "Minor"}} for n in range(3)}
    result = run(data)
    study = result.study
    silforge.save(study.model_copy(update={"title": "Damper"}), tmp_path / "s.xlsx")
    assert list(silforge.load(tmp_path / "s.xlsx").to_dict()["subsystems"]) == ["V"]
    assert silforge.load(tmp_path / "s.xlsx").with_changes({"title": None}) == study
    assert silforge.appraise(result).options[0].reductions[0].after == close(working(0, 2, 0.01))
    for place, value in (
        ("subsystems.V.vote", "6oo9"),
        ("subsystems.V.channel_pfd", 0.02),
        ("subsystems.V.proof_test", "1 yr"),
    ):
        changed = study.with_changes({place: value})
        assert [each.where for each in silforge.compare(study, changed).inputs] == [place]
        assert reanalyse(result, changed).to_dict() == silforge.analyse(changed).to_dict()
    with pytest.raises(silforge.StudyError, match="which has 8"):
        study.with_changes({"subsystems.V.vote": "6oo8"})


def test_its_pictures():
    result = run(damper({"response_time": "20 s"}, {"process_safety_time": "30 s"}))
    assert event_tree(result, "fire", "smoke").headings == ("F", "atleast 9 of V", "atleast 3 of V")
    (part,) = function_parts(result, "F")
    assert (part.vote, [each.share for each in part.members]) == ("6oo10", close([0.1] * 10))
    assert result.functions["F"].response.time_s == close(20)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vote": {"beta": None}}, "has no beta"),
        ({"vote": {"vote": None}, "rules": {"Minor": "otherwise"}}, "and no vote"),
        ({"vote": {"lambda_du": 1e-6}}, "not with channel_pfd"),
        ({"vote": {"pfd": 0.1}}, "a pfd and a channel_pfd"),
        ({"vote": {"channel_pfd": 5}}, "write 5%"),
        ({"others": {"V#2": {"pfd": 0.1}}}, "id of a channel"),
        ({"function": {"needs": "atleast 8 of V"}}, "belongs in an outcome rule"),
        ({"rules": {"Major": "atleast 0 of V"}}, "no count from 1"),
        ({"rules": {"Major": "atleast(8, V)"}}, "atleast 8 of louvres"),
        ({"rules": {"Major": "atleast 1 of F", "Minor": "otherwise"}}, "which has none"),
        ({"rules": {"Major": "not V", "Minor": "atleast 9 of V"}}, "fewer than 9 of V work"),
        ({"rules": {"Major": "atleast 2 of W"}, "others": {"W": TAG | {"vote": "1oo2", "beta": 0.1}}}, "under of"),
    ],
)
def test_bad_input(changes, words):
    with pytest.raises(silforge.StudyError, match=words):
        silforge.build(damper(**changes))


def test_a_function_of_one_counted_vote_has_the_target_of_that_vote():
    target = run(damper({"beta": 0}, {"allocate": {"V": 1}}, limits=(1, 2e-3, 1, 2))).functions["F"].target
    assert (target.pfd, target.sil) == (close(working(0, 5, target.channels["V"], 0), 1e-6), 2)
