"""Every study key, command, flag, route and Python name of a release is still there."""

import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import yaml
from click.testing import CliRunner

import silforge
from silforge.analysis.uncertainty import simulate
from silforge.analysis.why import explain
from silforge.cli.main import cli
from silforge.formats.importing import import_file
from silforge.report.html import render_report

RELEASE = Path(__file__).parent / "38a7c31"
STUDIES = RELEASE / "studies"
SURFACE = yaml.safe_load((RELEASE / "surface.yaml").read_text(encoding="utf-8"))
DOCS = Path(__file__).parents[2] / "docs"
SCHEMA = json.loads((DOCS / "schema.json").read_text(encoding="utf-8"))


def forms(node):
    """Each form that a node of the schema allows."""
    if isinstance(node, dict):
        yield node
        if "$ref" in node:
            yield from forms(SCHEMA["$defs"][node["$ref"].rpartition("/")[2]])
        for each in (*node.get("anyOf", ()), *node.get("oneOf", ())):
            yield from forms(each)


def forms_at(path):
    nodes = [SCHEMA]
    for step in filter(None, path.split(".")):
        if step == "*":
            found = [node.get(key) for node in nodes for key in ("additionalProperties", "items")]
        else:
            found = [node.get("properties", {}).get(step) for node in nodes]
        nodes = [form for each in found for form in forms(each)]
    return nodes


def test_the_schema_has_every_study_key():
    assert [
        (path, key)
        for path, keys in SURFACE["study_keys"].items()
        for key in keys
        if not any(key in form.get("properties", ()) for form in forms_at(path))
    ] == []


def test_the_schema_has_every_choice():
    assert [
        (path, choice)
        for path, choices in SURFACE["study_choices"].items()
        for choice in choices
        if not any(choice in form.get("enum", ()) for form in forms_at(path))
    ] == []


def test_every_finding_can_still_be_waived():
    waivers = [{"code": code, "justification": "Accepted."} for code in SURFACE["finding_codes"]]
    assert silforge.analyse(silforge.build({"format": 1, "waivers": waivers})).to_dict()["format"] == 1


@pytest.mark.parametrize(("command", "flags"), SURFACE["commands"].items())
def test_a_command_has_its_flags(command, flags):
    done = CliRunner().invoke(cli, [command, "-h"])
    assert done.exit_code == 0, done.output
    assert set(re.findall(r"--[a-z-]+", done.stdout.partition("Options:")[2])) >= {*flags, "--help"}


def test_the_version_is_shown():
    assert silforge.__version__ in CliRunner().invoke(cli, ["--version"]).stdout


@pytest.mark.parametrize("name", SURFACE["examples"])
def test_an_example_can_be_copied(name, tmp_path):
    done = CliRunner().invoke(cli, ["new", name, str(tmp_path / "study.yaml")])
    assert done.exit_code == 0, done.output
    assert isinstance(silforge.load(tmp_path / "study.yaml"), silforge.Study)


def test_the_package_offers_its_names():
    assert set(silforge.__all__) >= set(SURFACE["all"])


@pytest.mark.parametrize(("name", "arguments"), SURFACE["python"].items())
def test_a_python_name_takes_its_arguments(name, arguments):
    found = pkgutil.resolve_name(":".join(name.rsplit(".", 1)))
    assert found is not None
    if arguments is not None:
        signature = inspect.signature(found)
        assert list(signature.parameters)[: len(arguments)] == arguments
        signature.bind(*arguments)
        signature.bind(**dict.fromkeys(arguments))


def test_a_result_has_the_keys_of_the_json_as_attributes():
    result = silforge.analyse(silforge.load(str(STUDIES / "tunnel-costs.yaml")))
    assert isinstance(result, silforge.Result)
    keys = json.loads((RELEASE / "json" / "run-tunnel-costs.json").read_text(encoding="utf-8")).keys()
    assert result.to_dict().keys() >= keys
    assert [key for key in keys - {"format", "title"} if not hasattr(result, key)] == []
    target = result.functions["ASE"].target
    assert (target.pfd, target.sil) == tuple(result.to_dict()["functions"]["ASE"]["target"][k] for k in ("pfd", "sil"))


def test_a_study_is_built_from_dicts():
    study = silforge.build(
        {
            "format": 1,
            "criteria": {"safety": {"segments": {"Fatality": {"tolerable": "1e-5/yr"}}}},
            "functions": {"trip": {"allocate": True}},
            "hazards": {
                "rupture": {
                    "causes": {"blockage": {"frequency": 0.02, "layers": ["trip"]}},
                    "consequences": {"safety": "Fatality"},
                }
            },
        }
    )
    assert silforge.analyse(study).to_dict()["functions"]["trip"]["target"]["sil"] == 3


def test_bad_input_has_problems_with_a_place_and_a_message():
    with pytest.raises(silforge.StudyError) as caught:
        silforge.build({"format": 1, "subsystems": {"A": {"pfd": 7}}})
    (problem,) = caught.value.problems
    assert "subsystems.A" in problem.place
    assert problem.message


def test_a_result_is_explained_sampled_and_reported():
    result = silforge.analyse(silforge.load(STUDIES / "uncertain.yaml"))
    assert "trip" in explain(result).functions
    assert "trip" in simulate(result).functions
    assert "Reactor overpressure" in render_report(result)


def test_a_sheet_is_imported():
    path = STUDIES / "imports" / "lopa-row-per-scenario.csv"
    imported = import_file(path.read_bytes(), path.name, columns={"Owner": "notes"})
    assert any(path.name in str(note) for note in imported.notes)
    assert silforge.analyse(imported.study).hazards


def test_the_workbench_answers_on_its_routes(tmp_path):
    study = shutil.copy(STUDIES / "bop.yaml", tmp_path)
    command = [sys.executable, "-u", "-m", "silforge", "serve", study, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, errors="replace") as server:
        try:
            address = next(line.strip() for line in server.stdout if line.strip().startswith("http://127.0.0.1:"))
            origin = "/".join(address.split("/")[:3])
            with httpx.Client(base_url=address, headers={"Origin": origin}, trust_env=False, timeout=60) as page:
                opened = page.post("api/open", json={}).json()
                asked = {"text": opened["text"], "stamp": opened["stamp"]}
                requests = {"api/import": {"content": opened["text"], "params": {"name": "study.yaml"}}}
                answers = {route: page.get(route) for route in SURFACE["routes"]["GET"]} | {
                    route: page.post(route, **requests.get(route, {"json": asked}))
                    for route in SURFACE["routes"]["POST"]
                }
        finally:
            server.terminate()
    assert {route: answer.text for route, answer in answers.items() if answer.status_code != 200} == {}
