"""Tags, actions and extracts in the report."""

from functools import cache

import pytest
from click.testing import CliRunner

import silforge
from silforge.cli.main import cli
from silforge.formats.examples import example_path
from silforge.methods.printing import figure
from silforge.report.document.blocks import ReportTable
from silforge.report.document.chapters.equipment import IN_COLUMNS
from silforge.report.document.report import report_of
from silforge.report.terminal.summary import summary
from silforge.study.sections.hardware import HARDWARE_KEYS

QUICK = ("summary", "actions", "inputs", "hazards", "functions", "verification", "findings", "worksheets")
TESTED = {"mttr": "8 h", "proof_test": "1 yr"}


def hazard(*layers):
    return {"causes": {"c": {"frequency": 0.01, "layers": layers}}, "consequences": {"safety": "Death"}}


@cache
def result():
    data = {
        "format": 1,
        "criteria": {"safety": {"segments": {"Death": {"tolerable": 1e-4}}}},
        "devices": {
            "transmitter": {"lambda_du": "500 FIT", "lambda_s": "1000 FIT", **TESTED},
            "valve": {"lambda_du": "2000 FIT", "lambda_s": "1000 FIT", **TESTED},
        },
        "subsystems": {
            **{tag: {"device": "transmitter"} for tag in ("PT-A", "PT-B")},
            **{tag: {"device": "valve"} for tag in ("SOV-1", "XV-1", "SOV-2", "XV-2")},
            "high": {"name": "Pressure high", "vote": "1oo2", "of": ["PT-A", "PT-B"], "beta": "5%"},
            "legs": {"vote": "1oo2", "of": [["SOV-1", "XV-1"], ["SOV-2", "XV-2"]], "beta": "10%"},
            "PSV": {"pfd": 1e-3, "status": "planned"},
        },
        "functions": {
            "trip": {"name": "High-pressure trip", "needs": ["high", "legs"], "target": {"sil": 3}},
            "other": {"pfd": 0.5},
        },
        "hazards": {"burst": hazard("trip"), "leak": hazard("PSV", "other")},
        "actions": {
            "A1": {"text": "Update the drawing", "status": "closed"},
            "A2": {"text": "Confirm the seat leakage", "owner": "Process", "due": "May", "blocking": True},
        },
    }
    return silforge.analyse(silforge.build(data))


def tables(chapters=QUICK, functions=()):
    document = report_of(result(), chapters, functions)
    blocks = (block for chapter in document.chapters for each in (chapter, *chapter.sections) for block in each.blocks)
    return [block for block in blocks if isinstance(block, ReportTable)]


def rows_of(caption):
    found = next(each for each in tables() if each.caption.startswith(caption))
    heads = [cell.text for cell in found.heads[0]] if found.heads else ("", "text")
    return {row[0].text: dict(zip(heads, (cell.text for cell in row), strict=True)) for row in found.rows}


def test_hardware_stands_in_columns_under_its_name():
    assert set(HARDWARE_KEYS) == set(IN_COLUMNS)
    assert rows_of("Failure rates")["transmitter"]["λDU"] == "5.00e-7"
    assert rows_of("Tests, repairs")["PT-A, PT-B"]["Proof test"].split() == ["1", "year"]
    votes = rows_of("Votes")
    assert (votes["Pressure high"]["β"], votes["legs"]["Members"]) == ("5%", "(SOV-1 + XV-1), (SOV-2 + XV-2)")
    assert [cell.text for each in tables() for row in each.rows for cell in row if "lambda_" in cell.text] == []


def test_a_functions_tags_have_their_shares_and_its_pfd_with_each_bypassed():
    found, rows = result().verification.functions["trip"], rows_of("Subsystems and tags of trip")
    assert list(rows) == ["Pressure high", "– PT-A", "– PT-B", "legs", "– SOV-1", "– XV-1", "– SOV-2", "– XV-2"]
    lines = [line.text.split() for line in summary(result())]
    for tag, each in found.tags.items():
        share, bypassed = f"{each.share:.1%}", figure(each.pfd_bypassed)
        assert (rows[f"– {tag}"]["Share"], rows[f"– {tag}"]["Function's PFD with it bypassed"]) == (share, bypassed)
        assert next(line for line in lines if line[:1] == [tag])[2:4] == [share, bypassed]
    facts = {row[0].text: row[1] for row in tables(["verification"])[1].rows}
    assert f"(MTTFS {figure(found.mttfs_yr)} years)" in facts["Spurious trips"].text
    assert facts["PFD"].note.startswith(f"{figure(found.formula.pfd)} by formula")


def test_figures_as_built_and_by_formula_stand_beside_the_judged_one():
    leak = rows_of("Criteria of leak")["leak: Death"]
    assert (leak["As designed"], leak["As built"]) == ("5.00e-6", "5.00e-3")
    steady = silforge.analyse(result().study.with_changes({"settings.hardware_model": "time-dependent"}))
    section = report_of(steady, ["hazards"]).chapters[0].sections[0]
    found = next(each for each in section.blocks if getattr(each, "style", "") == "criteria")
    row = {head.text: cell.text for head, cell in zip(found.heads[0], found.rows[0], strict=True)}
    assert row["As designed"] != row["By formula"] == figure(steady.criteria[0].formula)


def test_the_summary_says_what_is_to_be_done_and_the_actions_are_listed():
    steps = " ".join(row["text"] for row in rows_of("What is to be done").values())
    for words in ("reliability of High-pressure trip (trip)", "PSV must be built first", "action A2: Confirm the"):
        assert words in steps
    actions = rows_of("Actions that the study records")
    assert [(name, row["Status"]) for name, row in actions.items()] == [("A2", "open, blocking"), ("A1", "closed")]
    assert len(rows_of("What keeps the study from passing")) == len(result().obstacles) == 2


def test_an_extract_keeps_what_bears_on_a_function_and_says_so():
    document = report_of(result(), QUICK, ["trip"])
    assert {("function", "trip"), ("hazard", "burst"), ("worksheet", "burst")} <= set(document.numbers)
    assert {key[-1] for key in document.numbers}.isdisjoint({"other", "leak"})
    assert "PSV" not in [row[0].text for each in tables(["inputs"], ["trip"]) for row in each.rows]
    said = {row[0].text: row[1].text for row in document.cover.facts.rows}["Extract"]
    assert said.endswith("only what bears on trip. The whole study does not pass.")


@pytest.mark.parametrize(
    ("flags", "code", "words"),
    [
        (["--chapter", "Summary", "--chapter", "drivers", "--function", "ASE"], 0, "Wrote"),
        (["--chapter", "sumary"], 2, 'no chapter "sumary". Choose among summary, actions'),
        (["--function", "ase"], 2, 'Did you mean "ASE"?'),
        (["--chapter", "uncertainty"], 2, "has nothing for the chapter uncertainty"),
    ],
)
def test_the_command_asks_for_an_extract(tmp_path, flags, code, words):
    output = tmp_path / "part.html"
    done = CliRunner().invoke(cli, ["run", str(example_path("tunnel")), "--report", str(output), *flags])
    assert (done.exit_code, words in done.output, output.exists()) == (code, True, not code)
    assert code or output.read_text("utf-8").count("<h2><i>") == 2
