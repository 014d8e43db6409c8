"""Each verb gives what its command gives."""

import json
import pickle
import subprocess
import sys

import pytest
from support.helpers import command

import silforge
from silforge.formats.examples import example_path
from silforge.formats.sheets import is_results

TUNNEL, UNCERTAIN, OPTIONS = map(example_path, ("tunnel", "uncertain", "trip-options"))


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    ("verb", "arguments", "words"),
    [
        ("explain", {}, ["why", TUNNEL]),
        ("explain", {"functions": "ASE", "top": 2}, ["why", TUNNEL, "--function", "ASE", "--top", 2]),
        (
            "simulate",
            {"samples": 2e2, "confidence": "90%"},
            ["uncertainty", UNCERTAIN, "--samples=200", "--confidence=.9"],
        ),
        ("appraise", {"targets": True}, ["options", OPTIONS, "--targets"]),
        ("optimise", {}, ["optimise", example_path("high-pressure-trip")]),
    ],
)
def test_an_answer_is_the_json_of_its_command_from_a_study_or_a_pickled_result(verb, arguments, words):
    printed, study = json.loads(command(*words, "--json").stdout), silforge.load(words[1])
    for subject in (pickled(study), pickled(silforge.analyse(study))):
        assert pickled(getattr(silforge, verb)(subject, **arguments)).to_dict() == printed


def test_compare_is_diff(tmp_path):
    old = silforge.load(TUNNEL)
    silforge.save(old.with_changes({"subsystems.LHD.pfd": 0.5}), tmp_path / "new.yaml")
    answer = pickled(silforge.compare(silforge.analyse(old), silforge.load(tmp_path / "new.yaml")))
    assert answer.to_dict() == json.loads(command("diff", TUNNEL, tmp_path / "new.yaml", "--json").stdout)
    assert len(answer.inputs) == 1


def test_the_report_of_a_pickled_result_is_that_of_the_command(tmp_path):
    command("run", TUNNEL, "--report", tmp_path / "command.html")
    result = pickled(silforge.analyse(silforge.load(TUNNEL)))
    silforge.write_report(result, str(tmp_path / "python.HTML"))
    assert (tmp_path / "python.HTML").read_bytes() == (tmp_path / "command.html").read_bytes()
    silforge.write_report(result, tmp_path / "results.xlsx")
    assert is_results((tmp_path / "results.xlsx").read_bytes())


def test_a_report_never_replaces_a_study(tmp_path):
    study, file = silforge.load(TUNNEL), tmp_path / "study.xlsx"
    silforge.save(study, file)
    with pytest.raises(silforge.StudyError, match="no results workbook"):
        silforge.write_report(study, file)
    assert silforge.load(file) == study


@pytest.mark.parametrize(
    ("verb", "arguments", "message"),
    [
        ("explain", {"top": 0}, "top: 0 is out of range"),
        ("explain", {"hazards": 3}, 'hazards: "3" is no id'),
        ("explain", {"hazards": "fier"}, 'Did you mean "fire"'),
        ("explain", {"hazards": "fire", "everything": True}, "one or the other"),
        ("simulate", {"samples": 100.5}, "samples: .* not a whole number"),
        ("simulate", {"confidence": 90}, "confidence: .* write 90%"),
        ("appraise", {"targets": "no"}, "targets: .* neither True nor False"),
        ("optimise", {"functions": ["ASE"]}, "no function with both a target and hardware"),
        ("write_report", {"path": "report.txt"}, "report.txt: .* must end in .html"),
        ("save", {"path": "study.txt"}, "study.txt: the ending chooses"),
    ],
)
def test_a_bad_argument_is_named(verb, arguments, message):
    with pytest.raises(silforge.StudyError, match=message):
        getattr(silforge, verb)(silforge.load(TUNNEL), **arguments)


def test_a_file_name_in_place_of_a_study_is_told_of_load():
    with pytest.raises(TypeError, match=r"silforge\.load"):
        silforge.explain("tunnel.yaml")


def test_the_package_imports_a_verb_only_when_it_is_used():
    code = "import silforge, sys; print(*(name for name in sys.modules if name.startswith('silforge')))"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, text=True).stdout
    assert set(modules.split()) == {"silforge", "silforge.version"}
    assert all(getattr(silforge, name) for name in silforge.__all__)
