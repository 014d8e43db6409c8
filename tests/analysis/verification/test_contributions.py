"""Shares where no single tag makes a difference."""

from support.helpers import close, run


def test_the_members_of_a_very_large_vote_share_its_common_cause():
    heads = {f"H{number}": {"pfd": 0.01} for number in range(40)}
    subsystems = heads | {
        "heads": {"vote": "2oo40", "of": list(heads), "beta": 0.1},
        "XV": {"lambda_du": 1e-3 / 4380, "proof_test": "1 yr"},
    }
    result = run({"format": 1, "subsystems": subsystems, "functions": {"F": {"needs": ["heads", "XV"]}}})
    tags = result.verification.functions["F"].tags
    assert [tags[name].share for name in heads] == close([0.5 / 40] * 40, 1e-6)
