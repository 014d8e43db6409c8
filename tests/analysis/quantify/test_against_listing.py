"""Random studies of shared tags against a listing of every state at every time."""

import pytest
from support import state_listing
from support.helpers import close, run
from support.plants import Plant
from support.random_plants import as_study, for_listing


@pytest.mark.parametrize("seed", range(40))
def test_figures_over_time_agree_within_one_percent(seed):  # computed
    data = for_listing(seed)
    plant, result = Plant(data), run(as_study(data))
    for name in plant.functions:
        assert result.functions[name].achieved.pfd == close(state_listing.pfd(plant, name), 0.01)
    for name in data["hazards"]:
        assert result.hazards[name].frequency == close(state_listing.frequency(plant, name), 0.01)


@pytest.mark.parametrize("seed", range(15))
def test_the_pfd_with_one_tag_bypassed(seed):  # computed
    data = for_listing(seed)
    plant = Plant(data)
    for tag, figures in run(as_study(data)).verification.functions["F"].tags.items():
        out = tag if tag in plant.items else f"{tag}.0"
        assert figures.pfd_bypassed == close(state_listing.pfd(plant, "F", [out]), 0.01), tag


@pytest.mark.parametrize("seed", range(15))
def test_the_default_model_judges_by_the_worse_of_the_two(seed):
    data = as_study(for_listing(seed))
    over_time = run(data)
    del data["settings"]["hardware_model"]
    default = run(data)
    for name, function in default.functions.items():
        formula, timed = default.verification.functions[name].formula, over_time.functions[name].achieved
        assert function.achieved.pfd == close(max(formula.pfd, timed.pfd), 1e-6)
        assert function.achieved.pfh == close(max(formula.pfh, timed.pfh), 1e-6)
    for name, hazard in default.hazards.items():
        assert hazard.frequency == close(max(hazard.frequency_by_formula, over_time.hazards[name].frequency), 1e-6)
