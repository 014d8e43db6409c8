"""Common cause between layers keeps its mean under the time-dependent model. Status: computed."""

import math

import pytest
from support.hardware_studies import CHANNEL, OVER_TIME, analysed, close, two_layers

HIDDEN = 2e-6 * 8760
"""The expected failures of a channel in one interval."""


@pytest.mark.parametrize("basis", ["minimum", "geometric"])
def test_between_a_vote_and_a_channel(basis):
    group = {"members": ["A", "B"], "beta": 0.02, "basis": basis}
    result = two_layers(
        {**CHANNEL, "vote": "1oo2", "beta": 0.02}, CHANNEL, settings=OVER_TIME, common_cause={"G": group}
    )
    assert result.hazards["H"].frequency == close(0.02 * HIDDEN / 2 + (0.98 * HIDDEN) ** 3 / 4, 2e-3)


@pytest.mark.parametrize("basis", ["minimum", "geometric"])
def test_between_hardware_and_a_plain_pfd(basis):
    pfd, group = 1 + math.expm1(-HIDDEN) / HIDDEN, {"members": ["A", "B"], "beta": 0.02, "basis": basis}
    result = two_layers(CHANNEL, {"pfd": pfd}, settings=OVER_TIME, common_cause={"G": group})
    assert result.hazards["H"].frequency == close(0.02 * pfd + (0.98 * pfd) ** 2, 5e-3)


def test_a_function_takes_the_margin_of_a_cut_cycle():
    parts = {"A": CHANNEL, "B": {**CHANNEL, "proof_test": "3141.59 h"}}
    result = analysed(parts, {"needs": "A or B"}, settings=OVER_TIME)
    assert result.functions["F"].achieved.pfd == close(result.verification.functions["F"].time_dependent.pfd)
    assert result.functions["F"].achieved.pfd > 1.005 * result.subsystems["A"].pfd * result.subsystems["B"].pfd
