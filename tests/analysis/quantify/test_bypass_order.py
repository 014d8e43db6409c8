"""What the worst order of work on a day of tests adds, against closed forms; and when that stops a verdict."""

import pytest
from support.helpers import close, lopa, run

RATE, T, OUT = 1e-7, 8760, 24
Q, SHARE = RATE * T / 2, OUT / T
ITEM = {"lambda_du": RATE, "proof_test": "1 yr"}
BYPASSED = ITEM | {"bypass_per_test": f"{OUT} h"}


def _layers(first, second, limit=1.0):
    causes = {"c": {"frequency": 1, "layers": ["A", "B"]}}
    return run(lopa(causes, limit, subsystems={"A": first, "B": second}))


@pytest.mark.parametrize(
    ("backup", "excess"),
    [
        (ITEM, SHARE * Q),
        (ITEM | {"vote": "1oo2", "beta": 0}, SHARE * (4 - 4 / 3) * Q**2),
        ({"pfd": 0.01, "proof_test": "1 yr"}, SHARE * 0.01),
        (ITEM | {"first_test": "3 months"}, SHARE * Q * (1.5 - (24 + 1 / 16 + 9 / 16) / 25)),
        (BYPASSED, SHARE),
    ],
)
def test_the_backup_is_as_it_is_on_the_day_of_the_bypass(backup, excess):  # computed
    assert _layers(BYPASSED, backup).criteria[0].bypass_excess == close(excess, 0.02)


@pytest.mark.parametrize("backup", [{"pfd": 0.01}, ITEM | {"first_test": "9 months"}])
def test_a_backup_that_is_constant_or_lately_tested_adds_nothing(backup):
    criterion = _layers(BYPASSED, backup).criteria[0]
    assert criterion.bypass_excess < 1e-6 * criterion.as_designed


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    ("vote", "channels", "excess"),
    [("1oo2", [BYPASSED] * 2, 0), ("2oo3", [BYPASSED] * 3, 0), ("1oo2", [BYPASSED, ITEM], SHARE * Q)],
)
def test_within_a_vote_only_unlike_channels_add(vote, channels, excess, named):  # computed
    tags = {f"T{number}": each for number, each in enumerate(channels)}
    pair = {"vote": vote, "beta": 0} | ({"of": list(tags)} if named else {"channels": channels})
    causes = {"c": {"frequency": 1, "layers": ["F"]}}
    result = run(lopa(causes, subsystems=tags | {"V": pair}, functions={"F": {"needs": "V"}}))
    for found in (result.functions["F"], result.criteria[0]):
        assert abs(found.bypass_excess - excess) < 0.02 * SHARE * Q


@pytest.mark.parametrize(
    ("backup", "limit", "verdict"),
    [
        (BYPASSED, 1e-4, None),
        (BYPASSED, 1e-2, True),
        (BYPASSED, 1e-6, False),
        (BYPASSED | {"first_test": "1 week"}, 1e-4, True),
    ],
)
def test_it_is_asked_only_where_it_could_reverse_the_verdict(backup, limit, verdict):
    result = _layers(BYPASSED, backup, limit)
    assert (result.tolerable, result.passed) == (verdict, bool(verdict))
    assert [each.code for each in result.obstacles] == ["bypass-order-matters"] * (verdict is None)


@pytest.mark.parametrize(("goal", "met"), [({"pfd": 1e-3}, None), ({"sil": 3}, None), ({"sil": 2}, True)])
def test_branches_of_a_function_may_be_out_together(goal, met):
    data = {"format": 1, "subsystems": {"A": BYPASSED, "B": BYPASSED}}
    data["common_cause"] = {"g": {"members": ["A", "B"], "beta": 0}}
    assert run(data | {"functions": {"F": {"needs": "A or B", "target": goal}}}).functions["F"].target.met is met
