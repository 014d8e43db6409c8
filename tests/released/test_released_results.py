"""Studies and workbooks of a release still open, and give its JSON, but for what corrections.yaml explains."""

import contextlib
import functools
import json
import math
import re
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from silforge.cli.main import cli

HERE = Path(__file__).parent
RELEASE = HERE / "38a7c31"
STUDIES = RELEASE / "studies"
TOLERANCE = 1e-9
OPTIMISED = 1e-6
"""For the least-cost search, which stops a little apart under another linear algebra library."""
PROSE = re.compile(
    r"(^|/)(message|remedy|place|label|text|description|calibration|given|defaults|remarks|notes)$"
    r"|^(legend/[^/]+|axes/\d+/classes/[^/]+)$"
)
"""Text, or lists of text, that may be reworded."""


def read(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


RUNS = read(RELEASE / "runs.yaml")
RELEASED_CODES = set(read(RELEASE / "surface.yaml")["finding_codes"])
CORRECTIONS = read(HERE / "corrections.yaml") or []
WORKBOOKS = sorted(path.stem for path in STUDIES.glob("*.xlsx"))


def same(old, new, tolerance=TOLERANCE):
    if all(type(each) in (int, float) for each in (old, new)):
        return math.isclose(old, new, rel_tol=tolerance, abs_tol=0)
    return type(old) is type(new) and old == new


def is_text(value):
    return isinstance(value, str) or (isinstance(value, list) and all(isinstance(each, str) for each in value))


def named(findings):
    """Findings as code@where, in any order. Those of rules that came after the release are left out."""
    seen, names = Counter(), {}
    for finding in findings:
        if finding["code"] in RELEASED_CODES:
            name = f"{finding['code']}@{finding['where']}"
            seen[name] += 1
            names[name if seen[name] == 1 else f"{name}#{seen[name]}"] = finding
    return names


def differences(old, new, path=""):
    """Each (path, released value, today's value) at which today's JSON is not the released one. Keys may be added."""
    inside = f"{path}/" if path else ""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from differences(value, new[key], inside + key)
            else:
                yield inside + key, "present", "absent"
    elif PROSE.search(path) and is_text(old) and is_text(new) and type(old) is type(new):
        if old and not new:
            yield path, old, new
    elif isinstance(old, list) and isinstance(new, list):
        if all(isinstance(each, dict) and {"code", "where"} <= each.keys() for each in old + new):
            old, new = named(old), named(new)
            yield from differences(old, new, path)
            yield from ((inside + name, "absent", "present") for name in new if name not in old)
            return
        if len(old) != len(new):
            yield inside + "length", len(old), len(new)
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from differences(*pair, f"{inside}{index}")
    elif not same(old, new, OPTIMISED if path.startswith("apportionments/") else TOLERANCE):
        yield path, old, new


@functools.cache
def changes(file, command):
    """How the command's JSON and exit code differ from the frozen ones."""
    with contextlib.chdir(STUDIES):
        done = CliRunner().invoke(cli, command.split(), catch_exceptions=False)
    assert done.exit_code in (0, 1), done.output
    frozen = json.loads((RELEASE / "json" / file).read_text(encoding="utf-8"))
    return [
        *differences(frozen, json.loads(done.stdout)),
        *differences(RUNS[file]["exit"], done.exit_code, "exit code"),
    ]


def corrects(entry, file, change):
    path, _, new = change
    if not (fnmatchcase(f"{RELEASE.name}/json/{file}", entry["file"]) and fnmatchcase(path, entry["path"])):
        return False
    is_number = type(new) in (int, float)
    if "range" in entry:
        low, high = map(float, entry["range"])
        return is_number and low <= new <= high
    value = entry["value"]
    if is_number and isinstance(value, str):
        with contextlib.suppress(ValueError):
            value = float(value)  # YAML reads 1e-3 as text
    return same(value, new)


def unexplained(file, command):
    return [
        "{}: released {!r}, now {!r}".format(*change)
        for change in changes(file, command)
        if not any(corrects(entry, file, change) for entry in CORRECTIONS)
    ]


def fault(entry, found):
    """What is wrong with a correction, given each (file, change) that there is."""
    if not str(entry.get("reason") or "").strip():
        return "it has no reason"
    if entry.keys() - {"reason"} not in ({"file", "path", "value"}, {"file", "path", "range"}):
        return "it needs a file, a path, and a value or a range"
    if not any(corrects(entry, *each) for each in found):
        return "it corrects nothing"
    return None


@pytest.mark.parametrize("file", RUNS)
def test_a_command_gives_the_released_json(file):
    assert not (left := unexplained(file, RUNS[file]["command"])), "\n".join(left)


@pytest.mark.parametrize("name", WORKBOOKS)
def test_a_released_workbook_gives_the_json_of_its_study(name):
    assert not (left := unexplained(f"run-{name}.json", f"run {name}.xlsx --json")), "\n".join(left)


def test_every_frozen_file_is_compared():
    assert {path.name for path in (RELEASE / "json").iterdir()} == set(RUNS)
    words = {word for run in RUNS.values() for word in run["command"].split()}
    assert {path.name for path in STUDIES.glob("*.yaml")} <= words
    assert {f"run {name}.yaml --json" for name in WORKBOOKS} == {
        run["command"] for run in RUNS.values() if re.fullmatch(r"run \S+\.yaml --json", run["command"])
    }


def test_every_correction_has_a_reason_and_corrects_something():
    found = [(file, change) for file, run in RUNS.items() for change in changes(file, run["command"])]
    assert [(entry, wrong) for entry in CORRECTIONS if (wrong := fault(entry, found))] == []


FINDING = {"code": "no-source", "where": "subsystems.A", "message": "Old words."}


@pytest.mark.parametrize(
    ("old", "new", "paths"),
    [
        ({"pfd": 1e-3}, {"pfd": 1e-3 * (1 + 1e-12), "added": 1}, []),
        ({"pfd": 1e-20}, {"pfd": 1.000001e-20}, ["pfd"]),
        ({"pfd": 0}, {"pfd": 1e-300}, ["pfd"]),
        ({"met": True, "pfh": None, "mode": "low"}, {"met": 1, "mode": "high"}, ["met", "pfh", "mode"]),
        ({"rows": [1, 2]}, {"rows": [3]}, ["rows/length", "rows/0"]),
        ({"message": "Words."}, {"message": None}, ["message"]),
        ([FINDING], [FINDING | {"code": "a-later-rule"}, FINDING | {"message": "New words."}], []),
        ([FINDING], [FINDING | {"code": "weak-layer"}], ["no-source@subsystems.A", "weak-layer@subsystems.A"]),
    ],
)
def test_the_comparison_sees_what_matters(old, new, paths):
    assert [path for path, *_ in differences(old, new)] == paths


@pytest.mark.parametrize(
    ("keys", "wrong"),
    [
        ({"value": "2e-3", "reason": "Why."}, None),
        ({"range": ["1e-3", "3e-3"], "reason": "Why."}, None),
        ({"value": 2e-3}, "it has no reason"),
        ({"reason": "Why."}, "it needs a file, a path, and a value or a range"),
        ({"value": 3e-3, "reason": "Why."}, "it corrects nothing"),
        ({"value": 2e-3, "reason": "Why.", "path": "hazards/*"}, "it corrects nothing"),
    ],
)
def test_a_correction_is_held_to_its_rules(keys, wrong):
    entry = {"file": "*/run-*.json", "path": "functions/*/pfd"} | keys
    assert fault(entry, [("run-bop.json", ("functions/BOP/pfd", 1e-3, 2e-3))]) == wrong
