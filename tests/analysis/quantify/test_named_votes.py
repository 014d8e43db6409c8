"""A vote of named members that shares nothing is the short form; and what nesting and bypasses do to its tags."""

import pytest
from support.helpers import close, lopa, run

import silforge
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator

PLAIN = {"lambda_du": 1e-6, "lambda_dd": 3e-6, "lambda_s": 2e-6, "mttr": "24 h", "proof_test": "1 yr", "type": "B"}
IMPERFECT = PLAIN | {"proof_test_coverage": 0.8, "overhaul": "8 yr", "bypass_per_test": "4 h"}
OTHER = PLAIN | {"lambda_du": 3e-6, "proof_test": "2 yr"}
VOTES = [
    ({"vote": "1oo2", "beta": 0.1}, [PLAIN] * 2),
    ({"vote": "2oo2"}, [PLAIN] * 2),
    ({"vote": "2oo3", "beta": 0.05, "beta_d": 0.02, "on_detected": "trip"}, [IMPERFECT] * 3),
    ({"vote": "2oo3", "beta": 0.05, "degrades_to": "1oo2", "bypass_per_test": "2 h"}, [PLAIN] * 3),
    ({"vote": "2oo4", "beta": 0.02, "beta_multiplier": "pds", "on_detected": "continue"}, [PLAIN] * 4),
    ({"vote": "1oo2", "beta": 0.1}, [IMPERFECT, OTHER]),
]
MODELS = pytest.mark.parametrize("model", ["iec-61508-6", "time-dependent"])


def _forms(vote, channels, name="V"):
    tags = {f"{name}{number}": channel for number, channel in enumerate(channels)}
    return tags | {name: vote | {"of": list(tags)}}, {name: vote | {"channels": channels}}


def _study(subsystems, model="time-dependent", **sections):
    settings = {"hardware_model": model}
    return {"format": 1, "settings": settings, "subsystems": subsystems, "functions": {"F": {"needs": "V"}}} | sections


def _figures(result):
    achieved, verified = result.functions["F"].achieved, result.verification.functions["F"]
    bypassed = max(tag.pfd_bypassed for tag in verified.tags.values())
    return achieved.pfd, achieved.pfh, verified.spurious_trips_per_yr, verified.limits["architecture"], bypassed


@MODELS
@pytest.mark.parametrize(("vote", "channels"), VOTES)
def test_it_equals_the_short_form(vote, channels, model):
    named, short = (_figures(run(_study(form, model))) for form in _forms(vote, channels))
    assert named[:4] == close(short[:4], 1e-6)
    assert 0.97 < short[4] / named[4] < 1.04, "what is left of a short form takes no credit for common cause in series"


@MODELS
@pytest.mark.parametrize(("vote", "channels"), VOTES)
def test_opening_it_changes_nothing(vote, channels, model):
    named, short = _forms(vote, channels)
    figures = InputValues(silforge.build(_study(named, model)))
    functions = FunctionNetwork(figures.structure, ["F"], CircuitOptions(open_votes=True))
    assert functions.fault_models["F"].opened == {"V"}
    opened = Evaluator(functions.network, figures).probability()[functions.pfd_roots["F"], 0]
    assert opened == close(run(_study(short, model)).functions["F"].achieved.pfd, 0.003)


@pytest.mark.parametrize("outer", [{"vote": "1oo2", "beta": 0}, {"vote": "1oo2", "beta": 0.02}, {"vote": "2oo2"}])
def test_it_equals_the_short_form_inside_another_vote(outer):
    inner = {"vote": "2oo3", "beta": 0.1}
    forms = zip(_forms(inner, [PLAIN] * 3, "A"), _forms(inner, [PLAIN] * 3, "B"), strict=True)
    named, short = (_figures(run(_study(a | b | {"V": outer | {"of": ["A", "B"]}}))) for a, b in forms)
    assert named[:4] == close(short[:4], 0.03)


def test_an_outer_common_cause_takes_no_more_from_a_tag_than_it_brings():  # computed
    poor, good = ({"lambda_du": rate, "proof_test": "1 yr"} for rate in (1e-6, 1e-9))
    subsystems = {"A": poor, "B": good, "C": good, "inner": {"vote": "1oo2", "of": ["A", "B"], "beta": 0}}
    subsystems["V"] = {"vote": "1oo2", "of": ["inner", "C"], "beta": 0.1}
    result = run(_study(subsystems, functions={"F": {"needs": ["A", "V"]}}))
    assert result.functions["F"].achieved.pfd == close(1e-6 * 8760 / 2, 0.004)


def test_the_bypass_of_a_given_pfd_does_not_rise_and_fall():  # computed
    subsystems = {"A": {"pfd": 1e-9, "proof_test": "1 yr", "bypass_per_year": "87.6 h"}}
    subsystems["B"] = {"pfd": 0.01, "proof_test": "1 yr", "first_test": "6 months"}
    causes = {"c": {"frequency": 1, "layers": ["A", "B"]}}
    result = run(_study(subsystems, functions={}, hazards={"H": {"causes": causes}}))
    assert result.hazards["H"].frequency == close(1e-4, 1e-3)


def test_the_members_of_a_vote_that_is_the_cause_weigh_by_their_rates():  # computed
    """The transmitter makes 90% of the loop's failures, and about 1% of the time for which it lies failed."""
    subsystems = {
        "PT": {"lambda_du": 1e-9, "lambda_dd": 9e-6, "mttr": "8 h", "proof_test": "1 yr"},
        "CV": {"lambda_du": 1e-6, "proof_test": "1 yr"},
        "loop": {"vote": "2oo2", "of": ["PT", "CV"]},
    }
    causes = {"c": {"frequency": 0.1, "fails": ["loop"], "layers": ["F"]}}
    result = run(_study(subsystems, functions={"F": {"needs": "PT"}}, hazards={"H": {"causes": causes}}))
    assert result.hazards["H"].frequency == close(0.09, 1e-3)


@MODELS
def test_a_member_without_a_figure_beside_one_with_rates_is_asked_for(model):
    subsystems = {"A": PLAIN, "P": {}, "V": {"vote": "1oo2", "of": ["P", "A"], "beta": 0.1}}
    result = run(lopa({"c": {"frequency": 0.1, "layers": ["F"]}}) | _study(subsystems, model))
    assert (result.functions["F"].achieved.pfd, result.passed) == (None, False)
    assert result.criteria[0].missing == (("subsystems", "P", "pfd"),)
