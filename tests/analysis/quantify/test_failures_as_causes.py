"""A cause that fails a vote is that vote's loss as it happens, whatever the form in which the vote is written."""

import math

import pytest
from support.helpers import close, codes, lopa, run

RATE, T = 1e-7, 8760
ITEM = {"lambda_du": RATE, "proof_test": "1 yr"}
PAIR = {"vote": "1oo2", "beta": 0.1}
FORMS = pytest.mark.parametrize(
    "pair", [{"V": ITEM | PAIR}, {"A": ITEM, "B": ITEM, "V": PAIR | {"of": ["A", "B"]}}], ids=["short", "named"]
)


def _reaching(subsystems, fails, layer, **sections):
    causes = {"c": {"frequency": 1, "fails": [fails], "layers": [layer]}}
    settings = {"hardware_model": "time-dependent"}
    return run(lopa(causes, subsystems=subsystems, settings=settings, **sections)).hazards["h"].frequency


@FORMS
@pytest.mark.parametrize("bypass", [{}, {"bypass_per_year": "100 h"}])
def test_a_bypass_does_not_thin_out_the_common_failures_of_a_vote_in_a_group(pair, bypass):  # computed
    """The pair is lost at beta lambda + 2 (0.9 lambda)^2 t, of which the group has 0.05 lambda."""
    subsystems = pair | {"V": pair["V"] | bypass, "L": ITEM}
    rise = 2 * 0.81 * RATE * T / 0.1
    common = 0.5 * math.log1p(rise) / rise
    found = _reaching(subsystems, "V", "L", common_cause={"g": {"members": ["V", "L"], "beta": 0.05}})
    assert found == close(common + (1 - common) * RATE * T / 2, 1e-3)


@FORMS
@pytest.mark.parametrize("shared", [[], ["A"]])
def test_a_vote_within_the_vote_weighs_by_how_often_it_is_lost(pair, shared):  # computed
    """The valve's failures are repaired within hours, yet they are half of the loop's. A common one counts once."""
    valve = {"lambda_du": 0, "lambda_dd": 0.1 * RATE, "mttr": "8 h", "proof_test": "1 yr"}
    subsystems = pair | {"CV": valve, "loop": {"vote": "2oo2", "of": ["V", "CV"]}}
    opening = "".join(f" and ({tag} or not {tag})" for tag in shared if tag in pair)
    rise = 2 * 0.81 * RATE * T / 0.2
    found = _reaching(subsystems, "loop", "F", functions={"F": {"needs": "CV" + opening}})
    assert found == close(0.5 * math.log1p(rise) / rise, 1e-3)


@pytest.mark.parametrize("valve", [{"pfd": 0.1}, ITEM | {"status": "planned"}])
def test_without_a_rate_for_each_member_the_shared_one_has_failed(valve):
    subsystems = {"PT": ITEM, "CV": valve, "loop": {"vote": "2oo2", "of": ["PT", "CV"]}}
    causes = {"c": {"frequency": 1, "fails": ["loop"], "layers": ["F"]}}
    result = run(lopa(causes, subsystems=subsystems, functions={"F": {"needs": "PT"}}))
    assert result.criteria[0].as_built == close(1)
    assert ("all-members-taken" in codes(result)) == ("pfd" in valve)


def test_a_vote_that_never_fails_still_takes_its_tags_with_it():
    perfect = ITEM | {"lambda_du": 0}
    subsystems = {"A": perfect, "B": perfect, "V": {"vote": "1oo2", "of": ["A", "B"], "beta": 0}}
    assert _reaching(subsystems, "V", "F", functions={"F": {"needs": "A"}}) == close(1)


GROUPED = {"A": ITEM, "B": ITEM, "V": PAIR | {"of": ["A", "B"]}, "L": ITEM}
GROUP = {"g": {"members": ["V", "L"], "beta": 0.05}}


@pytest.mark.parametrize(("fails", "layer"), [("A", "L"), ("L", "A")])
def test_a_group_that_holds_a_vote_strikes_its_tags(fails, layer):  # computed
    assert _reaching(GROUPED, fails, layer, common_cause=GROUP) == close(0.05 + 0.95 * RATE * T / 2, 2e-3)


def test_it_does_so_where_the_vote_itself_is_not_used():  # computed
    causes, functions = {"c": {"frequency": 1, "layers": ["A", "L"]}}, {"F": {"needs": "A or L"}}
    result = run(lopa(causes, subsystems=GROUPED, common_cause=GROUP, functions=functions))
    both = 0.05 * RATE * T / 2 + 0.95 * (RATE * T) ** 2 / 3
    assert (result.hazards["h"].frequency, result.functions["F"].achieved.pfd) == close((both, both), 0.01)
    assert result.functions["F"].achieved.pfh == close(0.05 * RATE + RATE**2 * T, 0.01)
