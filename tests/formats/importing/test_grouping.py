"""Which rows are one hazard, and which one cause. Each figure is worked by hand."""

import io

import openpyxl
import pytest
from formats.importing.import_files import blocking, causes_per_hazard, frequencies, imported, limits, notes, workbook
from support.helpers import close

from silforge import analyse
from silforge.formats.importing import import_file

START = "Consequence,TMEL,Cause,Frequency"


@pytest.mark.parametrize(
    ("first", "later"),
    [
        ("1.1.1.1 Fire in the bund", "1.1.3.1. Fire in the bund."),
        ("1. Fire in the bund", "(b) fire in  the bund"),
        ("C1: Fire in the bund", "Fire in the bund (1.2.1)"),
        ("1.1 Fire in the bund", "1.3 - Fire, in the bund"),
        ("2.1.1 Fire in the bund", "See consequence 2.1.1"),
        *(
            ("Fire in the bund", pointer)
            for pointer in (
                "Same as 3.1",
                "As 3.1",
                "See #3.1.",
                "as per scenario 3.1",
                "Refer to 3.1 above",
                "Fire (see 3.1)",
            )
        ),
    ],
)
def test_one_consequence_is_one_hazard(first, later):
    rows = [f"3.1,{first},1e-5,Leak,0.1", "3.2,Noise,1e-2,Fan,1", f'3.3,"{later}",,Drip,0.2']
    result = imported(f"Ref,{START}", *rows)
    assert (frequencies(result.study), blocking(result)) == ([close(0.3), close(1)], "")
    assert limits(result) == [{"harm": 1e-5}, {"harm": 1e-2}]


@pytest.mark.parametrize(
    "pair", [("2 fatalities", "10 fatalities"), ("1.5 t released", "15 t released"), ("T-1 fails", "T-2 fails")]
)
def test_a_figure_in_a_consequence_is_no_numbering(pair):
    assert causes_per_hazard(imported(START, *(f"{each},1e-5,Leak,0.1" for each in pair))) == [1, 1]


def test_references_run_forward_and_through_each_other_and_a_broken_one_is_asked_about():
    rows = ["1,See 2,1e-5,a,0.1", "2,Same as 3,1e-5,b,0.2", "3,Fire,1e-5,c,0.4"]
    assert frequencies(imported(f"No,{START}", *rows).study) == [close(0.7)]
    for pointer in ("See 9", "Same as 4", "Same as the drum's"):
        result = imported(f"No,{START}", *rows, f"4,{pointer},1e-5,d,1")
        assert frequencies(result.study) == [close(1.7)]
        assert "refers to no one row" in blocking(result)


@pytest.mark.parametrize("heading", ["Equipment", "Item", "Equipment tag", "Plant part"])
def test_equipment_is_no_node(heading):
    lines = (f"{heading},{START}", "V-101,Fire,1,Leak,0.1", "V-102,Fire,1,Drip,0.2", "V-103,Fire,1,Gust,0.4")
    result = imported(*lines)
    (question,) = result.proposal.questions
    assert (frequencies(result.study), question.column, question.answers) == (
        [close(0.7)],
        heading,
        ("equipment", "node"),
    )
    assert analyse(result.study).passed  # the sum is the safer reading, so the answer cannot reverse this
    assert causes_per_hazard(imported(*lines, columns={heading: "node"})) == [1, 1, 1]
    assert not imported(*lines, columns={heading: "equipment"}).proposal.questions


def test_nodes_part_hazards_unless_the_consequence_is_merged_over_them():
    rows = [["Node", *START.split(",")], ["Feed", "Fire", 1e-5, "Leak", 0.1], ["Drum", "Fire", 1e-5, "Drip", 0.2]]
    assert causes_per_hazard(import_file(workbook(rows), "a.xlsx")) == [1, 1]
    assert causes_per_hazard(import_file(workbook(rows, lambda sheet: sheet.merge_cells("B2:B3")), "a.xlsx")) == [2]


def test_one_consequence_with_two_limits_is_held_to_the_lower():
    result = imported(f"{START},Severity", "Fire,1e-3,Leak,0.1,3", "Fire,1e-4,Drip,0.2,4")
    assert (frequencies(result.study), limits(result)) == ([close(0.3)], [{"harm": 1e-4}])
    assert "different limits" in notes(result, "to confirm")
    assert limits(imported(f"{START},Severity", "Fire,1e-3,Leak,0.1,3", "Fire,,Drip,0.2,5"))[1] == {"harm": None}


def test_a_cause_that_harms_fewer_things_is_still_summed():
    result = imported("Consequence,Cause,Frequency,TMEL S,TMEL E", "Fire,Leak,0.1,1e-4,1e-3", "Fire,Drip,0.2,1e-4,-")
    assert frequencies(result.study)[0] == close(0.3)


def test_rows_without_a_consequence_are_summed():
    result = imported("Cause,Frequency,TMEL,PSV", "a,0.1,1.5e-3,0.01", "b,0.1,1.5e-3,0.01")
    assert (frequencies(result.study), analyse(result.study).passed) == ([close(2e-3)], False)


@pytest.mark.parametrize(
    ("heading", "first", "second", "causes"),
    [
        ("Pump", "P-1A", "P-1B", 2),
        ("Mode", "Start-up", "Running", 2),
        ("Notes", "north", "south", 2),
        ("Ignition", "1", "1.0", 2),
        ("Pump", "P-1A", "P-1A", 1),
        ("Pump", "P-1A", "", 1),
        ("IPL justification", "tested", "inspected", 1),
    ],
)
def test_rows_that_each_give_a_frequency_are_one_cause_only_if_nothing_else_differs(heading, first, second, causes):
    result = imported(
        f"{START},{heading},IPL,PFD", f"Fire,1e-5,Seal,0.1,{first},Trip,0.1", f"Fire,1e-5,Seal,0.1,{second},Bund,0.01"
    )
    assert (frequencies(result.study), blocking(result)) == ([close(1e-4 if causes == 1 else 0.011)], "")


def test_other_equipment_under_one_frequency_is_a_cause_of_its_own_until_the_user_says():
    result = imported(f"{START},Pump,IPL,PFD", "Fire,1,Seal,0.1,P-1A,Trip A,0.1", ",,,,P-1B,Trip B,0.1")
    assert frequencies(result.study) == [close(0.02)]
    assert 'differs under "Pump"' in blocking(result)


def test_the_same_consequence_on_two_sheets_is_asked_about():
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("More")):
        sheet.append(START.split(","))
        sheet.append(["Fire", 0.15, "Leak", 0.1])
    book.save(saved := io.BytesIO())
    unasked = import_file(saved.getvalue(), "a.xlsx")
    assert '--column "Sheet name=FIELD"' in notes(unasked, "to confirm")
    assert frequencies(unasked.study) == [close(0.2)]
    verdicts = [
        analyse(import_file(saved.getvalue(), "a.xlsx", {"Sheet name": each}).study).passed
        for each in ("node", "ignore")
    ]
    assert verdicts == [True, False]


def test_a_consequence_in_another_word_order_is_the_same():
    result = imported(START, "Rupture of the drum,1e-5,Leak,0.1", "Drum ruptures,1e-5,Drip,0.2")
    assert frequencies(result.study) == [close(0.3)]
    assert "is summed with it" in notes(result, "to confirm")


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Category", "Human", "Equipment"),
        ("Consequence category", "4", "5"),
        ("Category", "A", "B"),
        ("System", "Feed", "Cooling"),
        ("Unit", "P-21A", "P-21B"),
    ],
)
def test_a_column_that_only_seems_to_part_hazards_does_not(heading, first, second):
    result = imported(f"{heading},{START}", f"{first},Fire,1e-4,Leak,0.1", f"{second},Fire,1e-4,Drip,0.2")
    assert frequencies(result.study) == [close(0.3)]
