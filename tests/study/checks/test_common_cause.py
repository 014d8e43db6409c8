"""A group cannot tie a vote to a part of itself."""

import pytest

import silforge

ITEM = {"lambda_du": 1e-6, "proof_test": "1 yr"}
SUBSYSTEMS = dict.fromkeys("ABC", ITEM) | {
    "inner": {"vote": "1oo2", "of": ["A", "B"], "beta": 0.05},
    "outer": {"vote": "1oo2", "of": ["inner", "C"], "beta": 0.02},
}


@pytest.mark.parametrize(("vote", "member"), [("inner", "A"), ("outer", "A"), ("outer", "inner")])
def test_a_group_of_a_vote_and_its_own_member_is_refused(vote, member):
    groups = {"g": {"members": [member, vote], "beta": 0.05}}
    with pytest.raises(silforge.StudyError, match=f"both {vote} and its own member {member}. List either"):
        silforge.build({"format": 1, "subsystems": SUBSYSTEMS, "common_cause": groups})
