"""YAML to workbook to YAML loses nothing."""

import random
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.books import (
    book_of,
    cell,
    errors_of,
    example_data,
    meaning,
    needs_office,
    opened,
    study_of,
    through_office,
)
from support.helpers import command, lopa
from support.random_studies import random_study
from support.tagged import bypassed, two_trips

import silforge
from silforge.formats.examples import FOLDER, example_names, example_path
from silforge.formats.sheets import own_workbook
from silforge.formats.workbook import layout, write_workbook
from silforge.formats.workbook.comments import commented_yaml, comments_of
from silforge.formats.yaml.reader import read_yaml
from silforge.study.errors import StudyError


def figures(study):
    """The JSON result, without the places of its findings."""
    result = silforge.analyse(study).to_dict()
    return result | {"findings": [finding | {"place": ""} for finding in result["findings"]]}


def assert_kept(data):
    assert meaning(study_of(write_workbook(data))) == meaning(silforge.build(data))


@pytest.mark.parametrize("name", example_names())
def test_every_example_goes_there_and_back(name, tmp_path):
    folder = shutil.copytree(FOLDER, tmp_path / "examples")
    first, book, last = (folder / file for file in (f"{name}.yaml", "s.xlsx", "s.yaml"))
    assert command("convert", first, book).stderr == ""
    assert command("convert", book, last).stderr == ""
    original = silforge.load(first)
    for study in map(silforge.load, (book, last)):
        assert meaning(study) == meaning(original)
    assert figures(silforge.load(book)) == figures(original)
    text = last.read_text(encoding="utf-8")
    comments = comments_of(first.read_text(encoding="utf-8")).values()
    assert all(line.strip() in text for comment in comments for line in comment.splitlines())


@pytest.mark.parametrize("seed", range(15))
def test_random_studies(seed):
    data = random_study(random.Random(seed))
    study = study_of(write_workbook(data))
    assert meaning(study) == meaning(silforge.build(data))
    assert meaning(silforge.build(read_yaml(commented_yaml(study.origin.data, {}), "s").data)) == meaning(study)


@needs_office
def test_saved_again_by_libreoffice(tmp_path):
    files = {name: write_workbook(example_data(name)) for name in ("tunnel", "bowtie", "uncertain", "trip-options")}
    for name, content in through_office(files, tmp_path).items():
        assert meaning(study_of(content)) == meaning(silforge.load(example_path(name)))
        assert study_of(content).origin.notes == ()


def test_a_companys_tables_keep_their_order():
    data = silforge.load(example_path("gas-compressor")).origin.data
    assert_kept({key: value for key, value in data.items() if key != "include"})


def test_orders_that_differ_between_items():
    chances = {"x": 0.1, "y": {"probability": 0.2, "source": "A survey"}, "a.b (c)": None}
    causes = {
        "one": {"frequency": 1, "layers": ["B", "A"], "modifiers": chances},
        "two": {"frequency": 1, "layers": ["A", "B"], "modifiers": dict(reversed(chances.items()))},
        "many": {"frequency": 1, "layers": [f"S{n}" for n in range(14)], "enabling": {f"e{n}": 0.5 for n in range(9)}},
    }
    functions = {"F": {"needs": ["B", "A"]}, "G": {"needs": ["F", "A", "S3"], "allocate": {"S3": "1%", "A": "99%"}}}
    assert_kept(
        lopa(causes, subsystems=dict.fromkeys(["A", "B", *(f"S{n}" for n in range(14))], 0.1), functions=functions)
    )


def test_values_that_are_easily_lost():
    lognormal = {"distribution": "lognormal", "mean": "1e-3", "error_factor": 3}
    subsystems = {
        "all digits": 0.1 + 0.2,
        "to come": {"pfd": None},
        "nominal": {"human": {"diagnosis": None, "action": {}}},
        "spread": {"pfd": lognormal, "coverage": "99.95%"},
        "007": {"vote": "1oo2", "channels": ["d", {"device": "d", "lambda_du": "1.000 FIT"}], "beta": "5%"},
    }
    devices = {"d": {"lambda_du": {"failures": 2, "hours": "3e6"}, "proof_test": "6 months", "mttr": "8h"}}
    causes = {"1-2": {"frequency": "0.2/operation", "modifiers": {"m": lognormal}}}
    assert_kept(lopa(causes, subsystems=subsystems, devices=devices, settings={"operations": 3}, revision="1.10"))


def test_too_many_functions_for_a_matrix():
    data = lopa({}, subsystems={"A": 0.1, "B": 0.1}, functions={f"F{n}": {"needs": ["B", "A"]} for n in range(41)})
    assert layout.MATRIX not in opened(write_workbook(data)).sheetnames
    assert_kept(data)


AWKWARD = [
    "=1+1",
    "?",
    "#1",
    "yaml: x",
    "<r>a</r>",
    "_x0041_",
    "a, b",
    "{a}",
    "[1]",
    "1e3",
    "TRUE",
    "subsystem",
    "a\u200db",
]
TEXTS = st.one_of(st.sampled_from(AWKWARD), st.text(min_size=1, max_size=12)).map(str.strip).filter(bool)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(TEXTS, min_size=3, max_size=3, unique=True))
def test_any_text_as_an_id_or_a_remark(texts):
    a, b, c = texts
    causes = {b: {"frequency": 1, "layers": [b, a], "fails": [a], "modifiers": {c: 0.5}, "enabling": {a: 0.1}}}
    assert_kept(
        {
            "format": 1,
            "title": a,
            "authors": texts,
            "criteria": {a: {"segments": {b: {"tolerable": 1}, c: {"tolerable": 1}}}},
            "subsystems": {a: {"pfd": 0.1, "notes": c}, c: {"pfd": 0.1}},
            "functions": {b: {"needs": [c, a], "allocate": {a: 0.5, c: 0.5}}},
            "hazards": {c: {"causes": causes, "consequences": {a: {c: [b], b: "otherwise"}}}},
            "waivers": [{"code": a, "justification": b}],
        }
    )


def test_what_has_no_column_goes_to_the_general_sheet():
    data = {"format": "1", "future": {"a.b": {"c": ["1", "2"]}}, "subsystems": {"A": {"colour": "red"}}, "hazards": "x"}
    content = write_workbook(data)
    assert own_workbook(content, "s.xlsx").document.data == data
    assert [row[1].value for row in opened(content)["Other"]["A2:C4"]] == [
        'future."a.b".c',
        "subsystems.A.colour",
        "hazards",
    ]


def test_text_too_long_for_a_cell_is_refused():
    with pytest.raises(StudyError, match="limit of 32,767 characters"):
        write_workbook({"format": 1, "notes": "x" * 40_000})


def test_comments_are_told_from_text_with_a_hash():
    text = 'format: 1  # one\n# two\ntitle: "a # b"\nnotes: |  # three\n  # text\nrevision: PT#1\n# four\n'
    assert comments_of(text) == {("format",): "one", ("title",): "two", ("notes",): "three", ("revision",): "four"}


def test_a_comment_never_changes_the_study():
    data = {"format": "1", "notes": "a\nb", "authors": ["word " * 30 + "x", "y"]}
    comments = {("notes",): "n\x00\u2028format: 2", ("authors",): "a", ("authors", 1): "b", ("gone", "x"): "c"}
    assert read_yaml(commented_yaml(data, comments), "s").data == data


def test_the_sheets_help_whoever_fills_them_in():
    book = book_of("tunnel")
    subsystems, matrix = book["Subsystems"], book["Matrix"]
    assert cell(subsystems, 2, "pfd").value == 0.025
    assert "probability of failure on demand" in cell(subsystems, 1, "pfd").comment.text
    assert subsystems.freeze_panes == "B2"
    assert cell(book["Segments"], 2, "tolerable").value == 0.001
    assert [each.value for each in matrix[1]][:6] == ["subsystem", "AFS", "MFS", "ASE", "MSE", "EE"]
    assert [row[0].value for row in matrix.iter_rows(min_row=2) if row[3].value] == ["LHD", "FDP", "PCS", "OMS", "TVS"]
    assert {"parts", "hazards"} <= {each.formula1 for each in book["LOPA"].data_validations.dataValidation}
    assert book["Devices"].sheet_state == "hidden"


def tagged():
    data = bypassed() | {"actions": {"A1": {"text": "Ask", "due": "2027-03-01", "blocking": True, "status": "closed"}}}
    data["settings"]["mission_time"] = "20 yr"
    data["subsystems"]["high"] |= {"degrades_to": "1oo2", "status": "planned", "trip_point": "> 12 bar"}
    data["subsystems"] |= {"A+": {"pfd": 0.1}, "odd": {"vote": "1oo2", "of": [["A+", "PLC"], ["XV-3"]], "beta": 0}}
    data["devices"]["valve"] |= {"useful_life": "20 yr", "response_time": "800 ms"}
    data["hazards"]["loop"]["causes"]["c"]["count"] = 3
    return data


def test_votes_actions_and_the_keys_of_tags():
    assert_kept(tagged())
    book = opened(write_workbook(tagged()))
    assert [cell(book["Subsystems"], row, "of").value for row in (12, 14)] == [
        "PT-A, PT-B, PT-C",
        "SOV-1 + XV-1, SOV-2 + XV-2",
    ]
    assert (book["Actions"].sheet_state, book["Other"].sheet_state) == ("visible", "hidden")


@pytest.mark.parametrize(
    "typed", ["SOV-1+XV-1;SOV-2+XV-2", " SOV-1 + XV-1,\nSOV-2 + XV-2,", "[[SOV-1, XV-1], [SOV-2, XV-2]]"]
)
def test_chains_as_people_type_them(typed):
    book = opened(write_workbook(two_trips()))
    cell(book["Subsystems"], 14, "of").value = typed
    assert study_of(book).subsystems["legs"].of == (("SOV-1", "XV-1"), ("SOV-2", "XV-2"))


def test_a_chain_with_a_gap_is_refused_at_its_cell():
    book = opened(write_workbook(two_trips()))
    (typed := cell(book["Subsystems"], 14, "of")).value = "SOV-1 + XV-1, SOV-2 +"
    assert f"Subsystems!{typed.coordinate}: a + stands between two members" in errors_of(book)
