"""`silforge why` and `silforge uncertainty` as a user meets them."""

import json

import pytest
from support.helpers import command, example, lopa
from support.varied import changed, lognormal

from silforge.analysis.results.progress import reporting
from silforge.formats.examples import example_names, example_path
from silforge.formats.yaml.writer import write_yaml

UNCERTAIN = example_path("uncertain")


@pytest.fixture
def saved(tmp_path):
    def save(data):
        path = tmp_path / "study.yaml"
        path.write_text(write_yaml(data), encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize("name", example_names())
def test_every_example_can_be_explained(name):
    done = command("why", example_path(name))
    assert done.exit_code == 0
    assert "A cut set is" in done.stdout


def test_why_as_json():
    found = json.loads(command("why", example_path("tunnel"), "--json", "--hazard", "fire", "--top", 2).stdout)
    worst = found["hazards"]["fire"]["consequences"]["harm"]["Catastrophic"]
    assert (found["functions"], worst["cut_set_count"], len(worst["cut_sets"])) == ({}, 7, 2)
    assert found["hazards"]["fire"]["sensitivity"]["figure"] == "risk"


def test_why_says_when_it_takes_the_targets_and_rounds_switches_to_the_better_side():
    text = command("why", example_path("subsea-separator")).stdout
    assert "taken at their targets" in text
    assert "below 1.00e-3/yr: met" in text
    assert "above 0.0909: SIL 3" in text


def test_a_large_study_shows_its_worst_hazards(saved):
    data = lopa({})
    data["hazards"] = {f"h{n}": {"frequency": n * 1e-7, "consequences": {"safety": "Bad"}} for n in range(1, 21)}
    assert list(json.loads(command("why", saved(data), "--json").stdout)["hazards"]) == [f"h{20 - n}" for n in range(5)]
    assert "Not shown: 15 other hazards" in command("why", saved(data)).stdout
    assert "Not shown" not in command("why", saved(data), "--all").stdout


def test_unknown_names_are_all_reported():
    done = command("why", example_path("tunnel"), "--hazard", "fier", "--function", "ase")
    assert done.exit_code == 2
    assert 'no hazard "fier". Did you mean "fire"?' in done.stderr
    assert 'Did you mean "ASE"?' in done.stderr


@pytest.mark.parametrize(
    "data",
    [
        {"format": 1},
        {"format": 1, "hazards": {"h": {}}},
        {"format": 1, "hazards": {"h": {"frequency": 0}}},
        {"format": 1, "functions": {"F": {"allocate": True}, "G": {"target": {"sil": 2}}}},
        {"format": 1, "subsystems": {"A": {}, "B": {"pfd": 0}}, "functions": {"F": {"needs": "A or not A or B"}}},
        lopa({"c": {"frequency": 0, "layers": ["A"]}}, subsystems={"A": 1}),
        lopa({"c": {"layers": ["F"]}}, functions={"F": {"allocate": True}}),
        lopa({"c": {"frequency": 1, "layers": ["F"], "fails": ["F"]}}, functions={"F": {"allocate": True}}),
        lopa({"c": {"frequency": 0.3, "layers": ["F"]}}, functions={"F": {"allocate": True}})
        | {"settings": {"rounding": "decade"}},
    ],
)
@pytest.mark.parametrize("options", [[], ["--json"]])
def test_unfinished_studies_get_an_answer(saved, data, options):
    data = data | {"subsystems": {**data.get("subsystems", {}), "spare": {"pfd": lognormal(0.01)}}}
    for name in ("why", "uncertainty"):
        done = command(name, saved(data), *options)
        assert (done.exit_code, "nan" in done.stdout.lower().split()) == (0, False)


def test_uncertainty_in_words_and_as_json():
    text = command("uncertainty", UNCERTAIN, "--confidence", "90%").stdout
    found = json.loads(command("uncertainty", UNCERTAIN, "--confidence", "0.9", "--json").stdout)
    assert (found["samples"], found["seed"], found["functions"]["trip"]["target"]["sil"]) == (10_000, 1, 3)
    assert "at 90% confidence: PFD <= " in text
    assert f"tolerable is {found['tolerable']['value']:.1%} +/- " in text


def test_a_long_run_reports_how_far_it_has_come():
    seen = []
    with reporting(lambda stages: seen.append((stages[0].label, stages[0].done))):
        done = command("uncertainty", UNCERTAIN, "--samples", 30_000, "--json")
    seen = [each for each in seen if each[0] != "Analysis"]
    assert seen == sorted(seen) and ("Sampling", 0) <= seen[0] < seen[-1] < ("Sampling", 100)
    assert (json.loads(done.stdout)["samples"], done.stderr) == (30_000, "")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--samples", 5], "Take 100 to 10,000,000"),
        (["--samples", 10**12], "out of range"),
        (["--seed", -1], "the seed is negative"),
        (["--confidence", 70], "For a percentage write 70%"),
        (["--confidence", "0,7"], "decimal comma"),
        (["--confidence", "30%"], "at least 50%"),
        (["--confidence", "100%"], "below 100%"),
        (["--confidence", "99.99%"], "Take 100,000 or more"),
    ],
)
def test_bad_options(options, words):
    done = command("uncertainty", UNCERTAIN, *options)
    assert done.exit_code == 2
    assert words in done.stderr


def test_a_study_without_distributions_is_told_how_to_write_one():
    done = command("uncertainty", example_path("tunnel"))
    assert done.exit_code == 2
    assert "nothing to sample. Write one like pfd: {distribution: lognormal" in done.stderr


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"distribution": "lognormal", "mean": 0.01, "error_factor": 0.5}, "Give one above 1"),
        ({"distribution": "lognormal", "mean": 0.01, "median": 0.01, "error_factor": 3}, "Give one of the two"),
        ({"distribution": "lognormal", "mean": 0.01}, 'lacks "error_factor"'),
        (lognormal(0.5, 100), "too high for a probability"),
        ({"distribution": "lognromal"}, 'Did you mean "lognormal"?'),
        ({"distribution": "uniform", "low": 0.2, "high": 0.1}, "low must be below high"),
        ({"distribution": "uniform", "low": 0.2, "high": 1.5}, "above 1"),
        ({"distribution": "uniform", "low": 0.1, "high": 0.2, "mode": 0.1}, '"mode" is no key'),
        ({"distribution": "triangular", "low": 0.1, "mode": 0.4, "high": 0.3}, "mode must lie between"),
        ({"distribution": "beta", "alpha": 0, "beta": 1}, "alpha must be above 0"),
        ({"distribution": "gamma", "shape": 2}, 'lacks "mean"'),
        ({"failures": 1, "hours": 1e6}, "give a rate"),
    ],
)
def test_impossible_distributions(saved, given, words):
    done = command("uncertainty", saved(changed(example("tunnel"), {"subsystems.LHD.pfd": given})))
    assert done.exit_code == 2
    assert "study.yaml:" in done.stderr
    assert words in done.stderr
