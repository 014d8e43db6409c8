"""run, check and new as a user meets them, and the Python interface."""

import json
import os
import subprocess
import sys

import pytest
from support.helpers import close, command, example, lopa

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.formats.files import write_atomically
from silforge.formats.yaml.writer import write_yaml

TUNNEL = example_path("tunnel")


def saved(tmp_path, data):
    (path := tmp_path / "study.yaml").write_text(write_yaml(data), encoding="utf-8")
    return path


def test_the_tunnel_summary_says_what_is_needed_and_why():
    outcome = command("run", TUNNEL)
    assert outcome.exit_code == 0
    assert "ASE  Automatic smoke extraction   needs PFD <= 2.09e-3 (RRF 478), SIL 2" in outcome.stdout
    assert "set by fire: Catastrophic, tolerable 1.00e-3/yr, as designed 0.0245/yr: not met." in outcome.stdout
    assert "With OMS, which is not allocated, the whole function may reach 2.79e-3; it is at 0.097." in outcome.stdout


def test_the_json_has_the_promised_keys():
    found = json.loads(command("run", TUNNEL, "--json").stdout)
    assert (found["format"], found["tolerable"], found["subsystems"]["OMS"]) == (1, False, {"pfd": 7e-4, "pfh": None})
    function = found["functions"]["ASE"]
    assert function["achieved"].keys() >= {"pfd", "pfh", "sil"}
    assert function["target"].keys() >= {"status", "pfd", "function_pfd", "rrf", "pfh", "sil", "limited_by", "met"}
    segment = found["hazards"]["fire"]["consequences"]["harm"]["Catastrophic"]
    assert (segment["tolerable"], segment["as_designed"], segment["at_target"]) == close((1e-3, 0.02448759, 1e-3), 1e-6)
    assert found["findings"][0].keys() >= {"code", "severity", "message", "where"}


@pytest.mark.parametrize(("name", "code"), [("tunnel", 1), ("subsea-separator", 1), ("high-pressure-trip", 0)])
def test_check(name, code):
    outcome = command("check", example_path(name))
    assert (outcome.exit_code, outcome.stdout.split()[0]) == (code, "Failed." if code else "Passed.")


@pytest.mark.parametrize("name", example_names())
def test_new_writes_a_study_that_runs_and_never_overwrites_unasked(tmp_path, name):
    path = tmp_path / "my study.yaml"
    assert command("new", name, path).exit_code == 0
    assert command("run", path, "--all").exit_code == 0
    path.write_text("mine")
    assert (command("new", path).exit_code, path.read_text()) == (2, "mine")
    assert command("new", path, "--force").exit_code == command("check", path).exit_code == 0


def test_a_missing_file_or_folder_is_a_message(tmp_path):
    for arguments in (["run", tmp_path / "x.yaml"], ["run", tmp_path], ["new", tmp_path / "no" / "x.yaml"]):
        outcome = command(*arguments)
        assert (outcome.exit_code, str(tmp_path) in outcome.stderr) == (2, True)


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    (path := tmp_path / "out").write_text("old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(silforge.StudyError, match="No space left"):
        write_atomically(path, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_the_state_table_has_every_row_and_keeps_text_as_text(tmp_path):
    data = example("tunnel")
    data["hazards"] = {"=cmd()": data["hazards"]["fire"]}
    study, table = saved(tmp_path, data), tmp_path / "states.csv"
    assert command("run", study, "--states", table).exit_code == 0
    rows = [line.split(",") for line in table.read_text(encoding="utf-8-sig").splitlines()]
    assert (len(rows), rows[1][0], rows[-1][2:-1]) == (1025, "'=cmd()", [*"0" * 15, "harm", "Catastrophic"])
    assert sum(float(row[-1]) for row in rows if row[-2] == "Major") == close(0.01029275, 1e-6)
    assert command("run", study, "--states", study).exit_code == 2


def test_the_state_table_stops_at_16_subsystems(tmp_path):
    layers = {f"S{number}": 0.1 for number in range(17)}
    study = saved(tmp_path, lopa({"c": {"frequency": 1, "layers": list(layers)}}, subsystems=layers))
    assert "limit of 16 subsystems" in command("run", study, "--states", tmp_path / "s.csv").stderr


def test_a_large_study_stays_readable_with_what_fails_first(tmp_path):
    data = lopa({}, 1e-3, functions={f"f{n}": {"allocate": True, "pfd": 1e-3 if n != 77 else 0.5} for n in range(100)})
    causes = [{"c": {"frequency": 0.03, "layers": [f"f{n}"]}} for n in range(100)]
    data["hazards"] = {f"h{n}": {"causes": each, "consequences": {"safety": "Bad"}} for n, each in enumerate(causes)}
    lines = command("run", saved(tmp_path, data)).stdout.splitlines()
    assert len(lines) < 60
    assert lines[5].split()[0] == "f77"


def test_text_cannot_steer_the_terminal_or_break_a_narrow_code_page(tmp_path):
    study = saved(tmp_path, example("tunnel") | {"title": "[bold]\x1b[2J λ"})
    arguments = [sys.executable, "-m", "silforge", "run", study]
    output = subprocess.run(arguments, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert output.stdout.splitlines()[0] == "[bold]?[2J λ".encode()


def test_a_plain_run_imports_nothing_heavy():
    code = "import silforge as s, silforge.cli.run, sys; s.analyse(s.load(sys.argv[1])); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code, TUNNEL], capture_output=True, check=True, text=True).stdout
    assert {"scipy", "matplotlib", "openpyxl", "jinja2", "starlette"}.isdisjoint(modules.split())


def test_a_study_changed_in_python_is_checked_again():
    study = silforge.load(TUNNEL)
    with pytest.raises(silforge.StudyError, match='needs "LHD", which is not defined'):
        silforge.analyse(study.model_copy(update={"subsystems": {}}))
    assert silforge.analyse(silforge.Study(**example("tunnel"))).functions["ASE"].target.sil == 2


def test_an_included_file_adds_items_and_overrides_none(tmp_path):
    data = example("subsea-separator")
    (tmp_path / "company.yaml").write_text(write_yaml({"criteria": data["criteria"]}))
    with pytest.raises(silforge.StudyError, match=r'company\.yaml:\d+: "environment" is defined both'):
        silforge.load(saved(tmp_path, data | {"include": ["company.yaml"]}))
    study = silforge.load(saved(tmp_path, data | {"include": "company.yaml", "criteria": None}))
    assert silforge.analyse(study).functions["SIF1"].target.pfd == close(3.363070e-3, 1e-6)
    assert list(study.origin.sha256) == ["study.yaml", "company.yaml"]
