"""The manual's examples run, its links lead somewhere, and its generated pages are current."""

import json
import os
import pkgutil
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml
from support.helpers import command

import silforge
from silforge.cli.main import COMMANDS
from silforge.formats.examples import example_names, example_path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GENERATED = runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


STUDIES = [
    pytest.param(text, id=f"{page.name}-{number}")
    for page in PAGES
    for number, text in enumerate(blocks(page, "yaml"))
    if text.startswith("format: 1")
]
SCRIPTS = [
    pytest.param(text, id=f"{page.name}-{number}")
    for page in PAGES
    for number, text in enumerate(blocks(page, "python"))
]


def prose(page):
    """The page without its fenced blocks."""
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """The names by which GitHub links to the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", GENERATED)
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == GENERATED[name](), "run python docs/generate.py"


def test_the_schema_accepts_the_examples_and_refuses_an_unknown_key():
    validator = jsonschema.Draft202012Validator(json.loads(GENERATED["schema.json"]()))
    for name in example_names():
        validator.validate(yaml.safe_load(example_path(name).read_text(encoding="utf-8")))
    assert not validator.is_valid({"format": 1, "subsystems": {"A": {"pdf": 0.1}}})


@pytest.mark.parametrize("text", STUDIES)
def test_whole_studies_run(tmp_path, text):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    (path := tmp_path / "page.yaml").write_text(text, encoding="utf-8")
    assert silforge.analyse(silforge.load(path)).to_dict()["format"] == 1


@pytest.mark.parametrize("text", SCRIPTS)
def test_python_blocks_run_and_print_what_their_comments_say(tmp_path, text):
    """In a new interpreter, as a reader would: in this one, earlier imports would hide a missing one."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PYTHONPATH": str(Path(silforge.__file__).parents[1]), "PYTHONUTF8": "1"}
    ran = subprocess.run(
        [sys.executable, "-c", text], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    assert ran.returncode == 0, ran.stderr
    if expected := re.findall(r"print\(.*# (.*)", text):
        assert ran.stdout.splitlines() == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_python_stands_only_where_it_is_run(page):
    """Outside a python block, a page may name something that exists, but not call or import it."""
    text = prose(page)
    assert re.findall(r"\bsilforge\.[\w.]+\(|\bfrom silforge\S* import\b|\bimport silforge\b", text) == []
    for name in re.findall(r"`(silforge\.[\w.]+)`", text):
        pkgutil.resolve_name(name)


def test_the_readme_shows_real_output():
    (shown,) = blocks(ROOT / "README.md", "text")
    output = command("run", example_path("tunnel")).stdout
    assert [line for line in shown.splitlines() if line not in output] == []


def test_every_command_and_option_is_in_the_manual():
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name in COMMANDS:
        options = set(re.findall(r"^  (--[a-z-]+)", command(name, "--help").stdout, re.MULTILINE))
        assert [word for word in (f"silforge {name}", *options) if word not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_links_to_every_page():
    readme = prose(PAGES[0])
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []
