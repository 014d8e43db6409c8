"""The tutorial does what it says, by its commands and in the workbench."""

import re
import shlex
from pathlib import Path

import pytest
from support.helpers import close, command
from workbench.conftest import serve, visit  # noqa: F401

import silforge

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
WORKSHEET, TAGS = (
    [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines() if "---" not in line]
    for table in re.findall(r"(?:^\|.*\n)+", PAGE, re.MULTILINE)
)


@pytest.fixture(autouse=True)
def saved_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, rows in (("lopa.csv", WORKSHEET), ("tags.csv", TAGS)):
        Path(name).write_text("".join(",".join(row) + "\n" for row in rows), encoding="utf-8")


def named(words):
    """Words that the tutorial tells the reader to look for."""
    assert f"**{words}**" in " ".join(PAGE.split())
    return words


def test_its_commands_print_what_it_shows():
    ran = []
    for language, text in re.findall(r"^```(yaml|console)\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE):
        if language == "yaml":
            with Path("design.yaml").open("a", encoding="utf-8") as file:
                file.write(text)
            continue
        for typed, *expected in map(str.splitlines, text.split("> silforge ")[1:]):
            done = command(*shlex.split(typed))
            assert (done.exit_code, [line for line in expected if line.strip() not in done.output]) == (0, [])
            ran.append(typed.split()[0])
    assert ran == ["convert", "run", "convert", "run", "check", "run"]
    result = silforge.analyse(silforge.load("design.yaml"))
    assert (result.passed, list(result.findings)) == (True, [])
    assert result.functions["SIF-101"].target.pfd == close(1e-6 / (0.6 * 0.5 * 0.5 * 0.1 * 0.01), 1e-6)
    assert [Path(name).read_bytes()[:2] for name in ("report.pdf", "srs.docx")] == [b"%P", b"PK"]


def test_its_steps_work_in_the_workbench(visit):  # noqa: F811
    user = visit()
    user.page.set_default_timeout(20_000)
    user.click(named("Start a new study"))
    user.type(*("\t".join(row) + "\n" for row in WORKSHEET[1:]))
    required = named("SIF-101 requires RRF 150, SIL 2")
    assert required in user.text("tr.footer")

    user.enter("Worksheet", 0, "PFD", "0.01")
    assert "SIF-101 requires RRF 15, SIL 1" in user.text("tr.footer")
    user.tab(named("Findings and actions"))
    assert "may claim no less than 0.1" in user.text("main")
    user.press("Control+z")
    user.tab("Worksheet")
    assert required in user.text("tr.footer")

    with user.page.expect_file_chooser() as chooser:
        user.click(named("Bring in"), "header")
    chooser.value.set_files("tags.csv")
    user.page.get_by_role("button", name="Add to the study").wait_for()
    user.click(named("Add to the study"))
    user.tab(named("Functions"))
    standing = user.part("Required and achieved")
    assert [words for words in ("Required SIL 2", "Achieved SIL 2", "1.13e-3") if words not in standing] == []
    assert (" met " in standing, "not met" in standing, user.errors_seen) == (True, False, [])
