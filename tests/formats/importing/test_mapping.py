"""The proposal, the mapping's file, and the commands that show and use it."""

import json
import re

import pytest
from formats.importing.import_files import SAMPLES, blocking, frequencies, imported
from support.helpers import close, command

import silforge
from silforge.formats.importing import CHOICES, SheetMapping, import_file, load_mapping, parse_mapping, propose
from silforge.formats.importing.sheet.mapping import parse_reading, reading_of
from silforge.study.errors import StudyError

SHEET = "Consequence,TMEL,Cause,Frequency,Bays,IPL,PFD,IPL,PFD,Owner\nFire,1e-3,Leak,0.1,3,Alarm,0.1,Bund,0.01,Doe\n"
FOREIGN = "Anlage 5\nFolge;Ziel;Ursache;Häufigkeit (/h);Schutz\nBrand;1E-3;Leck;1E-5;0,01\n"


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(SHEET)
    return tmp_path / "a.csv"


def test_the_proposal_is_plain_data_and_its_answers_settle_it(sheet):
    proposal = propose(sheet)
    (table,), (question,) = proposal.tables, proposal.questions
    assert [(each.position, each.key, each.reading, each.values) for each in table.columns[3:7]] == [
        ("D", "Frequency", "frequency", ("0.1",)),
        ("E", "Bays", "?", ("3",)),
        ("F", "IPL #1", "layer", ("Alarm",)),
        ("G", "PFD #1", "pfd", ("0.1",)),
    ]
    assert json.loads(json.dumps(proposal.to_dict()))["mapping"]["columns"]["Bays"] == "?"
    assert (question.column, question.blocking, question.answers[0]) == ("Bays", True, "count")
    mapping = proposal.mapping.with_columns({"Bays": "count", "PFD #2": "ignore", "IPL #2": "ignore"})
    result = import_file(sheet.read_bytes(), sheet.name, mapping=mapping)
    assert (frequencies(result.study), result.proposal.questions) == ([close(0.03)], ())


def test_every_choice_is_a_reading():
    assert [each for each in CHOICES if each != "?" and reading_of(parse_reading(each)) != each] == []


def test_a_doubt_stays_in_the_study_until_it_is_mapped_ignored_or_closed(sheet):
    converted = command("convert", "a.csv", "s.yaml", "--save-mapping", "m.yaml")
    assert re.search(r"E +Bays +Not read \(\?\) +3\n", converted.stdout)
    assert re.search(r"G +PFD #1 +PFD of IPL +0.1\n", converted.stdout)
    assert (
        command("convert", "a.csv", "s.xlsx").exit_code == command("run", "s.xlsx", "--report", "r.html").exit_code == 0
    )
    assert "Bays" in sheet.with_name("r.html").read_text(encoding="utf-8")
    for arguments in (
        ["a.csv"],
        ["s.yaml"],
        ["s.xlsx"],
        ["a.csv", "--mapping", "m.yaml"],
    ):  # saving a mapping answers nothing
        assert command("check", *arguments).exit_code == 1
    result = silforge.analyse(silforge.load("s.yaml"))
    assert any(each.code == "action-open" and '"Bays"' in each.message for each in result.findings)
    assert silforge.analyse(result.study.with_changes({"actions.import_1.status": "closed"})).passed
    assert command("check", "a.csv", "--column", "Bays=ignore").exit_code == 0

    mapping = sheet.with_name("m.yaml")
    mapping.write_text(mapping.read_text(encoding="utf-8").replace('Bays: "?"', "Bays: count"), encoding="utf-8")
    assert command("check", "a.csv", "--mapping", "m.yaml").exit_code == 0
    ran = json.loads(command("run", "a.csv", "--json", "--mapping", "m.yaml").stdout)
    assert ran["criteria"][0]["as_designed"] == close(3e-4)


def test_a_mapping_serves_another_sheet_of_the_template():
    mapping = propose(SHEET.encode(), "a.csv", {"Bays": "count"}).mapping
    other = b"Cause,Bays,Frequency,Consequence,TMEL,Extra\nLeak,2,0.1,Fire,1e-3,7\n"
    result = import_file(other, "b.csv", mapping=mapping)
    assert frequencies(result.study) == [close(0.2)]
    assert [question.column for question in result.proposal.questions] == ["Extra"]


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("[lh]*.csv")), ids=lambda path: path.name)
def test_the_samples_raise_no_question_and_keep_their_mapping(path):
    first = import_file(path.read_bytes(), path.name)
    mapping = parse_mapping(first.proposal.to_yaml().encode(), "m.yaml")
    assert (blocking(first), import_file(path.read_bytes(), path.name, mapping=mapping).data) == ("", first.data)


@pytest.mark.parametrize("heading", ["a: b", "#", "- x", "'", '"q"', "null", "{a}", "a\x1b[31m", "~", "x" * 300, "*a"])
def test_any_heading_survives_the_file(heading):
    quoted = heading.replace('"', '""')
    content = f'Cause,Frequency,"{quoted}"\nLeak,0.1,"3\n4"\n'.encode()
    proposal = propose(content, "a.csv")
    assert parse_mapping(proposal.to_yaml().encode(), "m.yaml") == proposal.mapping


def test_where_no_table_is_found_the_advice_leads_on(sheet):
    sheet.write_text(FOREIGN, encoding="utf-8")
    refused = command("run", "a.csv")
    assert refused.exit_code == 2
    assert "row 2: Folge | Ziel | Ursache" in refused.stderr
    advice = re.search(r'--column "(.*?)"', refused.stderr)[1]
    assert command("run", "a.csv", "--column", advice).exit_code == 0

    assert command("convert", "a.csv", "--save-mapping", "m.yaml").exit_code == 0
    skeleton = load_mapping("m.yaml").columns
    assert set(skeleton.values()) == {"?"}
    mapping = SheetMapping(
        dict(zip(skeleton, ["consequence", "tolerable", "cause", "frequency", "layer"], strict=True))
    )
    assert frequencies(import_file(FOREIGN.encode(), "a.csv", mapping=mapping).study) == [close(8.76e-4)]


@pytest.mark.parametrize(
    ("lines", "columns", "words"),
    [
        (["Leak,0.1,Fire,1e-5"], {"A": "cause"}, "No row could be a header"),
        ([""], None, "no filled cell"),
        (["title"] * 40 + ["Cause,Frequency", "Leak,0.1"], None, "first 40 filled rows, delete rows above it"),
        (["Ursache,Folge", "Leck,Brand"], {"Ursahe": "cause"}, 'Did you mean "Ursache"'),
        (["Cause,Frequency", "Leak,0.1"], {"Cause": "cause per hour"}, "is no reading"),
    ],
)
def test_other_ways_on(lines, columns, words):
    with pytest.raises(StudyError, match=words):
        imported(*lines, columns=columns)


def test_labels_down_the_side_can_be_mapped():
    lines = ["Folge,Brand", "Ziel,1e-3", "Ursache,Leck,Sturm", "Häufigkeit,0.1,0.2", "Schutz,0.1,0.01"]
    columns = {
        "Folge": "consequence",
        "Ziel": "tolerable",
        "Ursache": "cause",
        "Häufigkeit": "frequency",
        "Schutz": "pfd",
    }
    assert frequencies(imported(*lines, columns=columns).study) == [close(0.012)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "m.yaml:1: this is no mapping"),
        ("format: 1\nhazards: {}", "this is no mapping"),
        ("columns:\n  A: cause\n  B: frequncy", 'm.yaml:3: .*Did you mean "frequency"'),
        ("columns:\n  A: cause\nB: frequency", "m.yaml:3: .*Indent it"),
        ("format: 2\ncolumns: {A: cause}", "not in format 1"),
    ],
)
def test_mistakes_in_the_file(text, words):
    with pytest.raises(StudyError, match=words):
        parse_mapping(text.encode(), "m.yaml")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "s.yaml", "--mapping", "m.yaml"], "Leave out --mapping"),
        (["check", "s.yaml", "--column", "A=cause"], "Leave out --column"),
        (["convert", "s.yaml", "--save-mapping", "n.yaml"], "has no mapping"),
        (["convert", "a.csv", "--save-mapping", "m.yaml"], "--force"),
        (["convert", "a.csv", "--save-mapping", "a.csv", "--force"], "End its name in .yaml"),
        (["convert", "a.csv", "m.yaml", "--mapping", "m.yaml", "--force"], "the mapping's name too"),
        (["convert", "a.csv"], "Missing argument"),
    ],
)
def test_options_that_would_be_passed_over_or_lose_a_file_are_refused(sheet, arguments, words):
    assert command("convert", "a.csv", "s.yaml", "--save-mapping", "m.yaml").exit_code == 0
    before = {path: path.read_bytes() for path in sheet.parent.iterdir()}
    refused = command(*arguments)
    assert (refused.exit_code, words in refused.stderr) == (2, True)
    assert {path: path.read_bytes() for path in sheet.parent.iterdir()} == before
