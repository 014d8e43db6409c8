"""Errors in votes of named members: each has its line, its cause and its remedy."""

import pytest

import silforge

STUDY = """format: 1
devices:
  pt: {{lambda_du: 500 FIT, proof_test: 1 yr}}
functions:
  F: {{needs: [PT-A]}}
subsystems:
  PT-A: {{device: pt}}
  PT-B: {{device: pt}}
  P: {{pfd: 0.01}}
  Q: {{pfd: 0.01}}
  outer: {{vote: 1oo2, of: [V, Q], beta: 0}}
  V: {{{vote}}}
"""
PAIR = "vote: 1oo2, beta: 5%, of: "


@pytest.mark.parametrize(
    ("vote", "cause", "remedy"),
    [
        (PAIR + "[PT-A, PT-BB]", '"PT-BB", which is not defined', 'Did you mean "PT-B"?'),
        (PAIR + "[PT-A, F]", "which is a function", "List subsystems"),
        (PAIR + "[PT-A, pt]", "which is a device", "Make a subsystem for each tag"),
        (PAIR + "[PT-A, PT-B, P]", "votes 1oo2 and lists 3 under of", "Write a vote out of 3"),
        ("beta: 5%, of: [PT-A, PT-B]", "has no vote", "Write a vote out of 2"),
        (PAIR + "[PT-A, PT-A]", "one item cannot back itself up", "List it once"),
        (PAIR + "[[PT-A, P], [PT-B, P]]", "one item cannot back itself up", "List it once"),
        (PAIR + "[PT-A, V]", "contains itself", "Remove one of these members"),
        (PAIR + "[PT-A, [[P]]]", "list the members by name", "each chain in brackets"),
        ("vote: 1oo2, of: [PT-A, PT-B]", "has no beta", "Give beta"),
        (PAIR + "[PT-A, PT-B], proof_test: 1 yr", "subsystems of their own", "Give it on the members"),
        (PAIR + "[PT-A, PT-B], degrades_to: 2oo2", "cannot degrade to 2oo2", "Write 1oo1 or trip"),
        (PAIR + "[P, Q], bypass_per_test: 4 h", "none of its members has a proof_test", "Give proof_test"),
    ],
)
def test_an_error_names_the_place_the_cause_and_the_remedy(tmp_path, vote, cause, remedy):
    (problem,) = _problems(tmp_path, vote)
    assert problem.place.endswith("study.yaml:12")
    assert cause in problem.message
    assert remedy in problem.message


def test_a_vote_that_contains_itself_through_another_shows_the_circle(tmp_path):
    (problem,) = _problems(tmp_path, PAIR + "[PT-A, outer]")
    assert "V -> outer" in problem.message


def _problems(tmp_path, vote):
    path = tmp_path / "study.yaml"
    path.write_text(STUDY.format(vote=vote), encoding="utf-8")
    with pytest.raises(silforge.StudyError) as error:
        silforge.load(path)
    return error.value.problems
