import datetime
import io
import re

import openpyxl
import pytest
from formats.importing.import_files import SAMPLES, blocking, frequencies, imported, notes, workbook
from openpyxl.styles import Font

from silforge import analyse
from silforge.formats.importing import column_mapping, import_file
from silforge.formats.importing.sheet.headings import FIELDS
from silforge.formats.loading import load
from silforge.formats.yaml.writer import write_yaml
from silforge.study.errors import StudyError

IEC_HEADER = [
    [None, "Impact event", None, "Initiating event", None, "Protection layers"],
    ["#", *range(1, 14)],
    [
        *("Reference nr.", "Description", "Severity level", "Initiating event", "Initiating event likelihood"),
        *("General process design", "BPCS", "Alarms, etc", "Engineered mitigation", "Additional mitigation"),
        *("Intermediate event likelihood", "SIF integrity level", "Mitigated event likelihood", "Notes"),
    ],
]
START = "Consequence,TMEL,Cause,Frequency"


def near(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def iec_sheet(*rows):
    def merge(sheet):
        for cells in ("B1:C1", "D1:E1", "F1:J1"):
            sheet.merge_cells(cells)

    return import_file(workbook([*IEC_HEADER, *rows, ["Note: S = Serious"]], merge), "a.xlsx")


def table_17(relief):
    first = [1, "Fire Tolerable frequency 1,00E-9", "S", "Loss of cooling water", "0,1", 0.1, 0.1, 0.1, relief, 0.1]
    second = [2, "Fire 1,00E-9", "S", "Steam control loop failure", 0.1, 0.1, None, 0.1, relief, 0.1]
    return iec_sheet([*first, "1,00E-07", "1,00E- 02", 1e-9], [*second, 1e-6, 1e-2, 1e-8, "Same as above"])


def only_function(result):
    (function,) = analyse(result.study).functions.values()
    return function


def test_zhou_table_22():
    row = [1, "Release Tolerable frequency 1,00E-6", "S", "High level", 0.1, 1, 0.01, 1, 0.1, 1, 1e-4, 1e-2, 1e-6]
    result = iec_sheet(row)
    target = only_function(result).target
    assert (target.pfd, target.sil) == (near(1e-2), 2)  # printed
    assert not notes(result, "differs") and not notes(result, "to give")


def test_zhou_table_17_summed_needs_more_than_its_sif():
    result = table_17("PRV 01 (0,01)")
    function = only_function(result)
    assert (function.target.pfd, function.target.sil) == (near(1e-9 / 1.1e-6), 3)  # computed
    assert function.target.met is False
    assert not notes(result, "differs")  # each row gives its printed 1e-7 and 1e-6


def test_zhou_table_17_as_printed_asks_for_the_relief_valve():
    result = table_17("PRV 01")
    asked, hint = notes(result, "to give").splitlines()
    assert asked == 'a.xlsx:LOPA!I4: to give: the PFD of PRV-01 ("PRV 01").'
    assert 'implies a PFD of 0.01 for "PRV 01". If that is right, write "PRV 01 (0.01)".' in hint
    assert analyse(result.study).tolerable is None


@pytest.mark.parametrize("relief", ["PRV 01 (0.01)", "PRV 0,01", "PRV-01 1E-02"])
def test_zhou_table_17_once_the_relief_valve_has_its_figure(relief):
    assert only_function(table_17(relief)).target.pfd == near(1e-9 / 1.1e-6)  # computed


@pytest.mark.parametrize(
    ("name", "expected", "differing"),
    [
        ("lopa-iec-61511.csv", [(1e-5 + 5e-5) * 0.02], 0),
        ("lopa-row-per-scenario.csv", [(0.1 * 0.5 + 1) * 0.1 * 0.01 * 0.5 * 0.05, 5e-4], 1),
        ("lopa-row-per-ipl.csv", [0.1 * 0.1 * 0.01 + 0.2 * 0.01], 0),
    ],
)
def test_samples_give_the_figures_worked_by_hand_also_as_yaml(name, expected, differing, tmp_path):
    result = import_file((SAMPLES / name).read_bytes(), name)
    assert frequencies(result.study) == near(expected)
    assert sum(note.kind == "differs" for note in result.notes) == differing
    (tmp_path / "a.yaml").write_text(write_yaml(result.data), encoding="utf-8")
    assert frequencies(load(tmp_path / "a.yaml")) == near(expected)


def test_a_wrong_stored_result_and_an_unused_column_are_reported():
    result = import_file((SAMPLES / "lopa-row-per-scenario.csv").read_bytes(), "a.csv")
    assert notes(result, "differs") == (
        "a.csv:3: differs: the file's mitigated frequency for T-2 is 2.50e-6; ours is 2.50e-5. "
        "The file is the more optimistic."
    )
    assert 'column "Owner"' in notes(result, "not used")


@pytest.mark.parametrize(
    ("headings", "cells", "credit"),
    [
        ("IPL1,PFD,IPL2,PFD", "Alarm,0.1,Relief,0.01", 1e-3),
        ("IPL #1,IPL#1 PFD,SIF No.,PFDavg", "Alarm,0.1,7,0.01", 1e-3),
        ("IPL,PFD,IPL,PFD", "Alarm,0.1,Relief,0.01", 1e-3),
        ("IPL 1,IPL 2,PFD 1,PFD 2", "Alarm,Relief,0.1,0.01", 1e-3),
        ("IPL 1,RRF,IPL 2 credits", "Alarm,10,2", 1e-3),
        ("IPL 1 PFD,IPL 1 RRF", "0.01,10", 0.1),
        ("IPLs,PFD", '"Alarm\nRelief","0.1\n0.01"', 1e-3),
        ("IPLs", '"Alarm (0.1)\nRelief RRF 100"', 1e-3),
        ("BPCS,Alarm,Relief", "N/A,-,1%", 1e-2),
        ("BPCS,Occupancy (%)", "0.1,25", 0.025),
        ("BPCS,SIF", "0.1,SIL 2", 1e-3),
        ("BPCS,SIF integrity level", "0.1,2", 1e-3),
        ("Safeguards,BPCS", "Training,0.1", 0.1),
        ("IPL 1,IPL 1 PFD,IPL 2,IPL 2 PFD", "BPCS,0.1,BPCS,0.1", 1e-2),
        # What must not earn credit
        ("BPCS,Alarm,PFD", "0.1,0.1,0.01", 1e-2),
        ("BPCS,Alarm,IPL PFD", "0.1,0.1,0.01", 1e-2),
        ("IPL 1,PFD,Total PFD", "Alarm,0.1,0.1", 0.1),
        ("IPL 1,PFD,RRF", "Alarm,0.1,1000", 0.1),
        ("Ignition,Occupancy,Conditional modifiers", "0.5,0.1,0.05", 0.05),
        ("BPCS,Luck", "0.1,0.1", 0.1),
        ("BPCS,Alarm", "0.1,0", 0.1),
        ("IPL 1,PFD", "None,0.1", 1),
        ("IPL 1,PFD", "Alarm,N/A", 1),
        ("IPL 1,PFD", "Alarm (not credited),0.1", 1),
        ("Safeguard,IPL,PFD", "Alarm,N,0.1", 1),
        ("IPL 1,PFD,IPL 2,PFD", "PT-101 alarm,0.1,pt101 trip,0.01", 0.1),
        ("IPL 1,PFD,IPL 2,PFD", "PT-101 alarm,0.1,PT-101 shuts XV-102,0.01", 0.01),
        ("IPL 1,PFD", "Alarm from LT 300,0.1", 1),
    ],
)
def test_the_credit_that_a_row_earns(headings, cells, credit):
    result = imported(f"{START},{headings}", f"Fire,1e-5,LT-300 fails,0.2,{cells}")
    assert frequencies(result.study) == near([0.2 * credit])


@pytest.mark.parametrize(
    ("heading", "cell", "per_year"),
    [
        ("IEF (1/yr)", "0.1", 0.1),
        ("Frequency per hour", "1e-5", 0.0876),
        ("Frequency [/h]", "0.1 per year", 0.1),
        ("Frequency", "1e-5/h", 0.0876),
        ("Frequency", "1/10 yr", 0.1),
        ("Frequency (1 in N years)", "20", 0.05),
        ("Frequency (log)", "1", None),
        ("Frequency per batch", "0.001", None),
        ("Frequency", "TBD", None),
        ("Likelihood", "3", None),
    ],
)
def test_units_of_frequency(heading, cell, per_year):
    result = imported(f"Consequence,TMEL,Cause,{heading}", f"Fire,1e-5,Leak,{cell}")
    assert frequencies(result.study) == [per_year and near(per_year)]


def test_blanks_are_as_above_for_the_consequence_but_never_for_a_layer_or_a_new_cause():
    rows = [f"{START},BPCS", "Fire,1e-5,Leak,0.1,0.1", ",,Spill,0.2,", ',,Drip,0.3,""""', "Smoke,1e-3,,,"]
    assert frequencies(imported(*rows).study) == near([0.01 + 0.2 + 0.03, 0.3])
    result = imported(*rows, "Noise,,Fan,,")
    assert frequencies(result.study)[2] is None
    assert 'tolerable frequency of "Noise"' in notes(result, "to give")


def test_a_row_per_layer_with_the_scenario_repeated():
    rows = ["1,Fire,1e-5,Leak,0.1,Alarm,0.1", "1,Fire,1e-5,Leak,0.1,Bund,0.01", "2,Fire,1e-5,Leak,0.1,Wall,0.5"]
    assert frequencies(imported(f"No,{START},IPL,PFD", *rows).study) == near([1e-4 + 0.05])


def test_a_condition_that_each_row_of_a_scenario_repeats_counts_once():
    rows = [f"Fire,1e-5,Leak,0.1,Filling,0.5,0.3,{layer},SIF-1,0.1" for layer in ("Alarm,0.1", "Bund,0.01")]
    result = imported(f"{START},Enabling event,Probability,Ignition,IPL,PFD,SIF,PFD", *rows)
    assert frequencies(result.study) == near([0.1 * 0.5 * 0.3 * 0.1 * 0.01 * 0.1])


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("BPCS,Frequency,Cause", "0.1,0.2,Leak", 0.02),
        ("Cause,Safeguards,Frequency,BPCS", "Leak,Training,0.2,0.1", 0.02),
        ("Cause,BPCS,Frequency", "Leak,0.1,0.02", None),
    ],
)
def test_a_frequency_after_the_layers_is_not_taken_for_that_of_the_cause(headings, cells, expected):
    assert frequencies(imported(headings, cells).study) == [expected and near(expected)]


def test_a_list_of_standard_figures_beside_or_under_the_table_earns_no_credit():
    beside = imported(f"{START},IPL,PFD,,IPL type,PFD", "Fire,1e-5,Leak,0.1,Alarm,0.1,,Bund,0.01")
    assert frequencies(beside.study) == near([0.01])
    rows = [f"{START},IPL,PFD", "Fire,1e-5,Leak,0.1,Alarm,0.1", "", ",,,,Bund,0.01"]
    assert "a.csv:4: a row without a cause follows a gap" in blocking(imported(*rows))
    assert frequencies(imported(*rows).study) == near([0.01])
    assert frequencies(imported(rows[0], "", *rows[1:]).study) == near([1e-4])  # every line is double-spaced


def test_two_equal_rows_are_two_causes():
    rows = ["Fire,1e-5,Leak,0.1,Alarm,0.1"] * 2
    assert frequencies(imported(f"{START},IPL,PFD", *rows).study) == near([0.02])


def test_totals_titles_and_repeated_headers_are_no_scenarios():
    header = f"{START},BPCS,Mitigated frequency"
    rows = ["Unit 5", header, "Fire,1e-5,Leak,0.1,0.1,0.03", header, ",,Spill,0.2,0.1,", ",,Total,0.3,,0.03"]
    result = imported(*rows)
    assert frequencies(result.study) == near([0.03])
    assert not notes(result, "differs")


def test_a_modifier_about_people_does_not_protect_the_sea():
    result = imported(
        "Consequence,TMEL safety,TMEL environment,Cause,Frequency,Occupancy", "Spill,1e-5,1e-4,Leak,1,0.1"
    )
    assert frequencies(result.study) == near([0.1, 1])
    assert result.data["criteria"]["environment"]["kind"] == "environment"


def test_a_workbook_with_groups_merges_and_things_set_aside():
    rows = [
        ["Plant LOPA"],
        ["Consequence", "TMEL", "Initiating event", None, "IPL 1", None, "IPL 2", None, "Ignition", "Proposed", None],
        [None, None, "Description", "Frequency", "Description", "PFD", "Description", "PFD", None, "IPL", "PFD"],
        ["Fire", 1e-5, "Leak", 0.1, "Alarm", 0.1, "Bund", 0.01, 0.5, "Trip", 0.1],
        [None, None, None, None, "Wall", 0.5],
        [None, None, "Spill", 0.2, "Alarm", 0.1],
    ]

    def change(sheet):
        for cells in ("A1:K1", "A2:A3", "B2:B3", "C2:D2", "E2:F2", "G2:H2", "I2:I3", "J2:K2", "A4:A6", "C4:C5"):
            sheet.merge_cells(cells)
        sheet.merge_cells("G4:G6")
        sheet.merge_cells("H4:H6")
        sheet.column_dimensions["I"].hidden = True
        sheet.row_dimensions[6].hidden = True
        sheet["E6"].font = Font(strike=True)

    result = import_file(workbook(rows, change), "a.xlsx")
    assert analyse(result.study).criteria[0].as_built == near(0.1 * 0.1 * 0.01 * 0.5 + 0.2 * 0.01)
    assert frequencies(result.study) == near([0.1 * 0.1 * 0.01 * 0.5 * 0.1 + 0.2 * 0.01])
    assert result.places["hazards", "Fire", "causes", "row_6", "frequency"] == "a.xlsx:LOPA!D6"
    assert "struck through" in notes(result, "not used")
    assert 'column "Ignition" is not read: it is hidden' in blocking(result)


def test_choice_of_sheets():
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    for name, frequency in (("North", 0.1), ("South", 0.2), ("Old", 0.3)):
        book.create_sheet(name).append(START.split(","))
        book[name].append(["Fire", 1e-5, "Leak", frequency])
    book["Old"].sheet_state = "hidden"
    book.save(saved := io.BytesIO())
    assert frequencies(import_file(saved.getvalue(), "a.xlsx").study) == near([0.1 + 0.2])
    assert frequencies(import_file(saved.getvalue(), "a.xlsx", sheet="old").study) == near([0.3])
    with pytest.raises(StudyError, match='Did you mean "North"'):
        import_file(saved.getvalue(), "a.xlsx", sheet="Nroth")


def test_a_mapping_reads_other_headings():
    options = ["Folge=consequence", "Ziel=tolerable", "ursache=cause", "D=years", "Schutz=layer", "Punkte=credits"]
    options += ["Wall=pfd", "Zündung=modifier", "BPCS=rrf"]
    rows = ["Folge;Ziel;Ursache;Alle;Schutz;Punkte;Wall;Zündung;BPCS", "Brand;1,0E-5;Leck;5;Ventil;2;0,5;0,3;10"]
    result = imported(*rows, columns=column_mapping(options))
    assert frequencies(result.study) == near([0.2 * 0.01 * 0.5 * 0.3 * 0.1])


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("BPCS", "2", 'a.csv:2: "BPCS": "2" is no probability.*"BPCS=pfd", =rrf or =credits'),
        ("IPL credits", "0.01", "no number of credits"),
        ("IPL credits", "10", "no number of credits"),
        ("IPL RRF", "0.1", "no risk reduction factor"),
        ("IPL RRF", '"1,000"', "ambiguous"),
        ("IPL PFD", "low", "not a number"),
        ("BPCS", "0,1", "more cells than the header"),
        ("IEF", "0.2", "both give the frequency"),
        ("TMEL asset", "4", "over 1/yr"),
        ("BPCS", "0.1\n,,,,0.01", "a.csv:3: this row has no new cause"),
        ("Occupancy (%)", "0.25", "may be 0.25% or 25%"),
        ("Frequency unit", "per moon", "no unit of frequency"),
    ],
)
def test_what_is_never_guessed(headings, cells, message):
    result = imported(f"{START},{headings}", f"Fire,1,Leak,0.1,{cells}")
    assert re.search(message, blocking(result))
    assert analyse(result.study).passed is False


def test_all_bad_cells_are_named_at_once():
    rows = [[*START.split(","), "BPCS"], ["Fire", "=X1", "Leak", datetime.date(2024, 1, 10), "#REF!"]]
    result = import_file(workbook([*rows, ["Spill", 1e-3, "Drip", 0.1, 0.1]]), "a.xlsx")
    assert sorted(action.where for action in result.study.actions.values()) == [f"a.xlsx:LOPA!{c}2" for c in "BDE"]
    assert frequencies(result.study) == [None, near(0.01)]


@pytest.mark.parametrize(
    ("option", "message"),
    [("Cause", "names no column"), ("Cause=caus", 'Did you mean "cause"'), ("Frequncy=years", 'mean "Frequency"')],
)
def test_mistakes_in_a_mapping(option, message):
    with pytest.raises(StudyError, match=message):
        imported(START, "Fire,1e-5,Leak,0.1", columns=column_mapping([option]))


def test_the_manual_lists_every_field():
    manual = (SAMPLES.parents[1] / "docs" / "importing.md").read_text(encoding="utf-8")
    assert [field for field, meaning in FIELDS.items() if f"| `{field}` | {meaning} |" not in manual] == []
