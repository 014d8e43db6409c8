"""High demand: what a failed demand reveals, and what it does not."""

from support.helpers import close, run
from support.plants import YEAR, Plant
from support.random_plants import as_study
from support.simulation import simulate

ITEM = {"lambda_du": 1e-6, "proof_test": "1 yr"}


def test_a_common_cause_with_a_later_layer_gets_only_the_credit_that_is_due():  # computed
    """The later layer's monthly tests end most of these failures before a demand would."""
    first = {"lambda_du": 1e-5, "proof_test": YEAR, "mttr": 0.0}
    data = {
        "format": 1,
        "settings": {"mission_time": 2 * YEAR},
        "subsystems": {"A": first, "B": first | {"proof_test": YEAR / 12}},
        "functions": {"F": {"needs": ["A"]}},
        "common_cause": {"g": {"members": ["A", "B"], "beta": 0.5}},
        "hazards": {"H": {"causes": {"c": {"frequency": 50.0, "layers": ["F", "B"]}}}},
    }
    simulated = simulate(Plant(data), 1, 4_000_000)["frequency", "H"]
    assert simulated.mean - 3 * simulated.error < run(as_study(data)).hazards["H"].frequency < 1.4 * simulated.mean


def test_a_cause_that_itself_fails_the_function_finds_no_other_failure():  # computed
    hazards = {
        "often": {"causes": {"c": {"frequency": 50, "fails": ["PT"], "layers": ["F"]}}},
        "seldom": {"causes": {"c": {"frequency": 0.1, "layers": ["F"]}}},
    }
    subsystems = {"PT": {"pfd": 1e-9}, "XV": ITEM}
    result = run(
        {"format": 1, "subsystems": subsystems, "functions": {"F": {"needs": ["PT", "XV"]}}, "hazards": hazards}
    )
    assert result.hazards["seldom"].frequency == close(0.1 * 1e-6 * YEAR / 2, 0.005)


def test_the_pfh_counts_demands_that_meet_one_channel_bypassed_and_the_other_failed():  # computed
    vote = {"vote": "1oo2", "beta": 0, "channels": [ITEM | {"bypass_per_test": "4 h"}] * 2}
    function = {"needs": ["V"], "demand": 50}
    result = run({"format": 1, "subsystems": {"V": vote}, "functions": {"F": function}})
    one_out = 2 * 4 / YEAR
    right = 1e-12 * YEAR + one_out * 1e-6 + 50 / YEAR * one_out * 1e-6 * YEAR / 2
    assert result.functions["F"].achieved.pfh == close(right, 0.01)
