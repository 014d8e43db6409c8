"""The ways in which engineers lay a LOPA out. Each figure is worked by hand, and a clean sheet raises no question."""

import io

import openpyxl
import pytest
from formats.importing.import_files import blocking, causes_per_hazard, frequencies, imported, limits, workbook
from support.helpers import close

from silforge import analyse
from silforge.formats.importing import import_file

START = "Consequence,TMEL,Cause,Frequency"
CAUSES = "Cause,Frequency,PSV"


def hazards(result):
    """Each hazard's number of causes, frequency and limit. There must be no question."""
    assert blocking(result) == ""
    only = [limit for each in limits(result) for limit in each.values()]
    return list(zip(causes_per_hazard(result), frequencies(result.study), only, strict=True))


def expected(*rows):
    return [(causes, close(frequency), close(limit)) for causes, frequency, limit in rows]


def merged(*ranges):
    def change(sheet):
        for cells in ranges:
            sheet.merge_cells(cells)

    return change


A, B, C = "Leak,0.1,0.01", "Drip,0.2,0.01", "Gust,0.4,0.1"


@pytest.mark.parametrize(
    "lines",
    [
        ["Consequence:,Fire", "TMEL:,1e-5", CAUSES, A, B, "", "Consequence:,Spill", "TMEL:,1e-3", CAUSES, C],
        ["TMEL,1e-5", "Consequence,Fire", CAUSES, A, B, "TMEL,1e-3", "Consequence,Spill", CAUSES, C],
        ["Consequence,Fire,Tolerable frequency,1e-5,per year", CAUSES, A, B, "Consequence,Spill,TMEL,1e-3", C],
        [CAUSES, "Consequence: Fire", A, B, "Tolerable frequency,1e-5", "Consequence: Spill", C, "TMEL = 1e-3/yr"],
        [CAUSES, "Scenario 1: Fire (TMEL 1e-5/yr)", A, B, "Scenario 2: Spill - tolerable frequency: 0.001", C],
        ["Fire", CAUSES, A, B, "Target frequency 1e-5", "", "Spill", CAUSES, C, "Target frequency 1e-3"],
        ["Consequence: Fire", f"{CAUSES},TMEL", A, B, "Total,,,1e-5", "Consequence: Spill", C, "Total,,,1e-3"],
        [f"{START},PSV", f"Fire,1e-5,{A}", f",,{B}", "", "Cause,BPCS,Consequence,IEF,TMEL", "Gust,0.1,Spill,0.4,1e-3"],
        [f"{START},PSV", "Fire,1e-5", f",,{A}", f",,{B}", "Spill,1e-3", f",,{C}"],
        [f"{CAUSES},TMEL", "Consequence: Fire,,,1e-5", A, B, "Consequence: Spill,,,1e-3", C],
        [CAUSES, "Fire,TMEL,1e-5", A, B, "Spill,TMEL,1e-3", C],
        [f"{START},PSV", f"Fire,1e-5,{A}", f",,{B}", f"Spill,1e-3,{C}", "", "Severity,TMEL", "3,1e-3", "5,1e-5"],
        [
            f"{CAUSES},Consequence,TMEL",
            "Approved by mistake,0.1,0.01,Fire,1e-5",
            "Team: tired,0.2,0.01",
            f"{C},Spill,1e-3",
        ],
        [f"{START},PSV,,{START},BPCS", f"Fire,1e-5,{A},,Spill,1e-3,{C}", f",,{B}"],
        [
            "1. Consequence,2) TMEL,3.1 Initiating event (F.4),3.2 Frequency (/yr),(a) PSV PFD [5]",
            *(
                f"Fire,≤ 1e-5,{A}",
                "Fire,1e-5 pa,Drip,0.2 (Note 1),0.01*",
                'Spill,"1 in 1,000 years",Gust,0.4 p.a.,1/10',
            ),
            *("Note 1: from the plant's records", "", "Prepared by:,J. Doe,Date:,2024-03-01", "Approved,K. Roe"),
        ],
        [
            *("Project no.:,4711,Rev,2", "Date,2024-03-01,Page,1", f"{START},PSV", f"Fire,1e-5,{A}", f",,{B}"),
            *(
                f"Spill,1e-3,{C}",
                "",
                "Name,Role,Signature,Date",
                "J. Doe,Chair,,2024-03-01",
                "",
                "Company confidential",
            ),
        ],
        [
            *("Consequence,Fire,,Spill", "TMEL,1e-5,,1e-3", "Initiating event,Leak,Drip,Gust"),
            *("Frequency,0.1,0.2,0.4", "Relief valve PFD,0.01,0.01,", "High level trip,,,0.1"),
        ],
        [
            *(
                "Consequence,Fire",
                ",Unit,IE 1,IE 2,Total,Comments",
                "Cause,,Leak,Drip",
                "Frequency,per year,0.1,0.2,0.3,OREDA",
            ),
            *("IPL 1,Relief,0.01,0.01", "Mitigated frequency,per year,1e-3,2e-3,3e-3", "TMEL,,,,1e-5", ""),
            *("Consequence,Spill", "Cause,Gust", "Frequency,0.4", "IPL 1,0.1", "TMEL,1e-3"),
        ],
        [
            *("Consequence,Fire", "TMEL,1e-5", ",Cause 1,Cause 2", "Description,Leak,Drip", "Frequency,0.1,0.2"),
            *(
                "PSV,0.01,0.01",
                "Consequence,Spill",
                "TMEL,1e-3",
                ",Cause 1",
                "Description,Gust",
                "Frequency,0.4",
                "PSV,0.1",
            ),
        ],
        [
            *("Consequence,Fire", "TMEL,1e-5", "Cause,Leak", "Frequency,0.1", "IPL 1,Relief", "PFD,0.01"),
            *("Cause,Drip", "Frequency,0.2", "IPL 1,Relief", "PFD,0.01", ""),
            *("Consequence,Spill", "TMEL,1e-3", "Cause,Gust", "Frequency,0.4", "IPL 1,Bund,RRF,10"),
        ],
        [
            *("Consequence: Fire", "Tolerable frequency: 1e-5", "Cause: Leak", "Frequency: 0.1", "IPL: Relief (0.01)"),
            *("Consequence: Fire", "Tolerable frequency: 1e-5", "Cause: Drip", "Frequency: 0.2", "IPL: Relief (0.01)"),
            *("Consequence: Spill", "Tolerable frequency: 1e-3", "Cause: Gust", "Frequency: 0.4", "IPL: Bund (0.1)"),
        ],
        [
            "Consequence,TMEL,Cause,Protection layers",
            '"Fire\n1e-5",,"Leak\n0.1/yr","Relief valve\n0.01"',
            ',,"Drip\n(0.2)","High level\nalarm\n0.1\nBund\nPFD = 0.1"',
            'Spill,1e-3,"Gust\n0.4","Wall\nRRF 10"',
        ],
        [
            "Consequence,,Initiating event,,IPL 1,",
            "Description,TMEL,Description,Frequency,Description,PFD",
            *("Fire,1e-5,Leak,0.1,Relief,0.01", ",,Drip,0.2,Relief,0.01", "Spill,1e-3,Gust,0.4,Bund,0.1"),
        ],
    ],
    ids=lambda lines: lines[0][:30],
)
def test_one_lopa_in_many_layouts(lines):
    assert hazards(imported(*lines)) == expected((2, 3e-3, 1e-5), (1, 0.04, 1e-3))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Tolerable frequency (log),Frequency (log10),IPL credits", "-5,-1,2"),
        ("TMEL,Frequency,IPL PFD", "-5,-1,-2"),
        ("TMEL (-log),Frequency (10^-x),IPL PFD (log)", "5,1,-2"),
        ("Log TMEL,Frequency exponent,IPL credits", "5,1,2"),
        ("Target factor,Initiating event factor,IPL credits", "5,1,2"),
    ],
)
def test_exponents(headings, cells):
    assert hazards(imported(f"Consequence,Cause,{headings}", f"Fire,Leak,{cells}")) == expected((1, 1e-3, 1e-5))


def test_a_total_of_exponents_is_no_limit():
    result = imported("Consequence,TMEL (log),Cause,Frequency (log)", "Fire,-6,a,-1", "Fire,-6,b,-2", "Total,-12,,-3")
    assert hazards(result) == expected((2, 0.11, 1e-6))


def test_merged_banners_are_consequences_only_where_no_column_is():
    rows = [["Cause", "Frequency", "PSV", "TMEL"], ["Fire"], ["Leak", 0.1, 0.01, 1e-5], ["Drip", 0.2, 0.01]]
    rows += [["Spill"], ["Gust", 0.4, 0.1, 1e-3]]
    banners = merged("A2:D2", "A5:D5")
    assert hazards(import_file(workbook(rows, banners), "a.xlsx")) == expected((2, 3e-3, 1e-5), (1, 0.04, 1e-3))
    rows = [["Consequence", "Fire"], ["TMEL", 1e-5], ["Cause", "Frequency", "PSV"], ["Technical"], ["Leak", 0.1, 0.01]]
    rows += [["Human"], ["Drip", 0.2, 0.01]]
    assert hazards(import_file(workbook(rows, merged("A4:C4", "A6:C6")), "a.xlsx")) == expected((2, 3e-3, 1e-5))


def test_a_lone_cell_could_be_a_banner_or_a_cause():
    result = imported(f"{CAUSES},TMEL", "Fire", f"{A},1e-2", "Spill", f"{C},1e-1")
    assert frequencies(result.study) == [close(1e-3), close(0.04)]
    assert "could be a cause without its figures" in blocking(result)


def test_a_limit_does_not_reach_into_the_next_block():
    result = imported("Consequence: Fire", "TMEL: 1e-2", CAUSES, A, "Consequence: Blast", CAUSES, B)
    assert limits(result) == [{"harm": 1e-2}, {"harm": None}]
    assert (
        limits(imported("TMEL: 1e-2", CAUSES, "Consequence: Fire", A, "Consequence: Blast", B)) == [{"harm": 1e-2}] * 2
    )


@pytest.mark.parametrize(
    "lines",
    [
        ["Consequence,Cause,Frequency,PSV,TMEL (S),TMEL Env", f"Fire,{A},1e-4,1e-5"],
        ["Consequence,Cause,Frequency,PSV,Severity,TMEL safety,TMEL environment", f"Fire,{A},4,1e-4,1e-5"],
        [",,,,Tolerable frequency,", "Consequence,Cause,Frequency,PSV,People,Environment", f"Fire,{A},1e-4,1e-5"],
        ["Unit 5", "", ",,,,Severity,,TMEL", "Consequence,Cause,Frequency,PSV,S,E,S,E", f"Fire,{A},2,3,1e-4,1e-5"],
        ["Consequence,Cause,Frequency,PSV,Category,TMEL", f"Fire,{A},S,1e-4", f"Fire,{A},E,1e-5"],
        ["Consequence,Cause,Frequency,PSV,Type,TMEL", f"Fire,{A},Safety,1e-4", ",,,,Environmental,1e-5"],
        ["Consequence: Fire", "TMEL safety,1e-4", "TMEL environment,1e-5", CAUSES, A],
        ["Consequence: Fire", ",S,E", "TMEL,1e-4,1e-5", CAUSES, A],
        ["Consequence: Fire", CAUSES, A, "Tolerable frequency,Safety,1e-4", ",Environment,1e-5"],
        ["Consequence,Fire", "Cause,Leak,0.1", "IPL,Relief,0.01", "TMEL,Safety,1e-4", ",Environment,1e-5"],
        ["Consequence,Fire", "Cause,Leak", "Frequency,0.1", "PSV,0.01", "TMEL (S),1e-4", "TMEL (E),1e-5"],
    ],
)
def test_every_category_has_its_limit(lines):
    result = imported(*lines)
    assert (limits(result), blocking(result)) == ([{"safety": 1e-4, "environment": 1e-5}], "")
    assert (causes_per_hazard(result), frequencies(result.study)) == ([1], [close(1e-3)] * 2)


def test_each_category_keeps_its_own_modifiers_and_layers():
    header = "Consequence,Cause,Frequency,Category,TMEL,Ignition,IPL,PFD"
    rows = ["Fire,Leak,0.1,S,1e-4,0.5,Alarm,0.1", "Fire,Leak,0.1,E,1e-5,,Alarm,0.1"]
    assert frequencies(imported(header, *rows).study) == [close(5e-3), close(1e-2)]
    assert frequencies(imported(header, *rows, "Fire,Leak,0.1,E,1e-5,,Bund,0.01").study) == [close(5e-3), close(1e-4)]
    side_by_side = imported(header, rows[0], ",,,E,1e-5,,Bund,0.01")
    assert frequencies(side_by_side.study) == [close(5e-3), close(1e-3)]
    assert "another category and another layer" in blocking(side_by_side)


def summary_form(number, cause, frequency):
    """In the manner of the summary sheet of CCPS (2001), with invented figures."""
    return [
        ["Scenario Number", number, "Equipment Number", "T-7", "Scenario Title", cause],
        ["Date:", "Description", "Probability", "Frequency (per year)"],
        ["Consequence Description/Category", "Overflow with a pool fire"],
        ["Risk Tolerance Criteria (Category or Frequency)", "Fatal injury", None, "<1 x 10-5"],
        ["Initiating Event (typically a frequency)", cause, None, frequency],
        ["Enabling Event or Condition", "N/A"],
        ["Conditional Modifiers (if applicable)", "Probability of ignition", 0.5],
        [None, "Probability of fatal injury", 0.4],
        [None, "Others", "N/A"],
        ["Frequency of Unmitigated Consequence", None, None, frequency * 0.2],
        ["Independent Protection Layers"],
        ["Dike (existing)", None, 0.01],
        [None, "High level trip (to be added)", 0.1],
        ["Safeguards (non-IPLs)"],
        ["Alarm", "Shares the level gauge", 0.1],
        ["Total PFD for all IPLs", None, 1e-3],
        ["Frequency of Mitigated Consequence", None, None, frequency * 2e-4],
        ["Risk Tolerance Criteria Met? (Yes/No):", "Yes"],
        ["Actions Required to Meet Risk Tolerance Criteria", "Add the trip"],
        ["Notes", "Inspect the dike"],
        ["LOPA analyst (and team members, if applicable):", "J. Doe"],
    ]


@pytest.mark.parametrize("on_one_sheet", [True, False])
def test_forms_of_one_consequence_are_summed(on_one_sheet):
    book = openpyxl.Workbook()
    for number, cause, frequency in ((1, "Gauge sticks", 0.1), (2, "Wrong tank", 0.3)):
        sheet = book.active if on_one_sheet or number == 1 else book.create_sheet("Second")
        for row in summary_form(number, cause, frequency):
            sheet.append(row)
    book.save(saved := io.BytesIO())
    result = import_file(saved.getvalue(), "a.xlsx")
    assert hazards(result) == expected((2, 0.4 * 0.2 * 1e-3, 1e-5))
    assert analyse(result.study).criteria[0].as_built == close(0.4 * 0.2 * 0.01)


def test_a_form_with_several_causes_and_one_set_of_layers_is_asked_about():
    result = imported("Consequence,Fire", "TMEL,1e-2", "Initiating event,Leak,0.1", ",Drip,0.2", "IPL,Relief,0.01")
    assert (causes_per_hazard(result), frequencies(result.study)) == ([2], [close(3e-3)])
    assert "several causes and one set of layers" in blocking(result)


@pytest.mark.parametrize("heading", ["Frequency", "Likelihood", "F"])
@pytest.mark.parametrize("classes", [("2", "4"), ("B", "D"), ("F1", "F3"), ("1 - Remote", "3 - Occasional")])
def test_the_classes_of_a_hazop_are_no_frequencies(heading, classes):
    rows = [f"Leak {each},Fire,3,{each},12,Alarm" for each in classes]
    result = imported(f"Cause,Consequence,S,{heading},Risk,Safeguards", *rows)
    assert [cause.frequency for cause in result.study.hazards["Fire"].causes.values()] == [None, None]
    assert (result.kind, blocking(result)) == ("hazop", "")


def test_a_heading_or_a_figure_merged_over_two_columns_counts_once():
    rows = [[*START.split(","), "IPL 1", None, "BPCS", "Alarm"], ["Fire", 1e-5, "Leak", 0.1, "Bund", 0.01, 0.1]]
    assert hazards(import_file(workbook(rows, merged("E1:F1", "G2:H2")), "a.xlsx")) == expected((1, 1e-4, 1e-5))


def test_a_form_with_sections_and_a_table_of_layers():
    lines = ["Consequence,Fire", "TMEL,1e-5", "Initiating event", "Description,Leak", "Frequency,0.3"]
    lines += ["Protection layers,Description,Independent?,PFD", "IPL 1,Alarm,No,0.1", "IPL 2,Bund,Yes,0.01"]
    assert hazards(imported(*lines)) == expected((1, 3e-3, 1e-5))


def test_each_column_has_its_own_tests_and_the_count_above_is_for_all():
    lines = [
        "Consequence,Fire",
        "TMEL,1e-4",
        "Number of tanks,3",
        "Cause,a,b",
        "Frequency,0.1,0.2",
        "Alarm PFD,0.1,0.1",
    ]
    result = imported(*lines, "Alarm independent?,Yes,No", "Proposed trip PFD,0.1,0.1")
    assert hazards(result) == expected((2, 3 * 0.21 * 0.1, 1e-4))
    assert analyse(result.study).criteria[0].as_built == close(3 * 0.21)


@pytest.mark.parametrize(
    ("under", "question"),
    [
        (["Note: the TMEL for the environment is 1e-6"], "names a limit that is lower"),
        (["Tolerable frequency,1e-6"], "both give the limit"),
        (["Total,1e-6"], "a lower limit than a row above it"),
        (["", "Safeguard,PFD", "Bund,0.01"], "a table without causes"),
    ],
)
def test_what_stands_under_the_table_is_not_passed_over(under, question):
    assert question in blocking(imported(f"{START},PSV", f"Fire,1e-2,{A}", *under))
