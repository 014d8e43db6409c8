"""Sheets that a careless reading would make look safer than they are. Each figure is worked by hand."""

import json

import pytest
from formats.importing.import_files import blocking, frequencies, imported, notes
from support.helpers import close, command

from silforge import analyse
from silforge.formats.importing import import_file

START = "Consequence,TMEL,Cause,Frequency"
TWO_LAYERS = f"{START},IPL 1,IPL 1 PFD,IPL 2,IPL 2 PFD"


@pytest.mark.parametrize(
    ("first", "second", "one_item"),
    [
        ("20LT101", "20LT101", True),
        ("20LT101", "20-LT-101", True),
        ("LT-101", "20-LT-101", True),
        ("LT-0101", "LT-101", True),
        ("LT-101", "LT-101A", True),
        ("PT-101B", "PT-101A/B", True),
        ("PT-101C", "PT-101 A/B/C", True),
        ("PT-102", "PT-101/102", True),
        ("PT-102", "PT-101/02", True),
        ("21-LT-101", "20-LT-101", False),
        ("PT-101C", "PT-101A/B", False),
        ("PT-10", "PT-101", False),
        ("a 2oo3 vote", "2OO3 trip", False),
        ("a 2OO3 vote", "2OO3 trip", False),
    ],
)
def test_one_instrument_in_two_spellings_earns_credit_once(first, second, one_item):
    expected = [close(1e-2 if one_item else 1e-3)]
    assert frequencies(imported(TWO_LAYERS, f"Fire,1e-4,a,0.1,Loop {first},0.1,Trip {second},0.1").study) == expected
    assert frequencies(imported(TWO_LAYERS, f"Fire,1e-4,{first} fails,0.1,{second},0.1,Bund,0.1").study) == expected


def test_a_tag_needs_no_number_in_a_column_of_tags():
    result = imported(f"{START},IPL 1 tag,IPL 1 PFD,IPL 2 tag,IPL 2 PFD", "Fire,1e-4,a,0.1,HIPPS-A,0.1,HIPPS-A,0.1")
    assert frequencies(result.study) == [close(1e-2)]


def test_an_alarm_does_not_take_the_target_of_a_sif_on_its_transmitter():
    result = imported(
        f"{START},IPL 1,IPL 1 PFD,SIF,SIF PFD",
        "Fire,1e-5,a,0.1,Alarm on LT-1,0.1,Trip on LT-1,1e-3",
        "Spill,1e-5,b,0.1,Alarm on LT-1,0.1,SIF-2,1e-3",
    )
    assert analyse(result.study).functions["SIF-2"].target.pfd == close(1e-5 / (0.1 * 0.1))
    assert frequencies(result.study) == [close(1e-4), close(1e-5)]


@pytest.mark.parametrize(
    ("lines", "per_year"),
    [
        *(((f"{START},Unit,PSV", f"Fire,1e-4,a,1e-5,{unit},0.01"), 8760) for unit in ("hr", "h", "h-1", "events/hour")),
        ((f"{START},Unit,PSV", "Fire,1e-4,a,1e-5,FIT,0.01"), 8760e-9),
        ((f"{START},Unit,PSV", "Fire,1e-4,a,1e-5,/yr,0.01"), 1),
        ((f"{START},PSV,Frequency unit", "Fire,1e-4,a,1e-5,0.01,per hour"), 8760),
    ],
)
def test_a_unit_in_a_column_of_its_own_is_read(lines, per_year):
    result = imported(*lines)
    assert (frequencies(result.study), blocking(result)) == ([close(1e-7 * per_year)], "")


@pytest.mark.parametrize(
    ("lines", "meanwhile"),
    [
        (["All frequencies are per hour,,,,", f"{START},PSV", "Fire,1e-2,a,1e-5,0.01"], close(8.76e-4)),
        ([f"{START},PSV", "Fire,1e-2,a,1e-5,0.01", "Note: likelihood values are events per operation"], None),
    ],
)
def test_a_unit_in_a_title_or_a_footnote_is_asked_about(lines, meanwhile):
    result = imported(*lines)
    assert frequencies(result.study) == [meanwhile]
    assert "since the sheet says" in blocking(result)
    answered = imported(*lines, columns={"Frequency": "frequency per year"})
    assert (frequencies(answered.study), analyse(answered.study).passed) == ([close(1e-7)], True)


def test_words_that_change_no_unit():
    assert frequencies(imported(f"{START},Severity,PSV", "Fire,1e-4,a,0.1,H,0.01").study) == [close(1e-3)]
    lines = ("Frequencies per hour,,,,", "Consequence,TMEL (/yr),Cause,Frequency (/h),PSV", "Fire,1e-4,a,1e-5,0.01")
    assert frequencies(imported(*lines).study) == [close(8.76e-4)]


def test_a_total_before_the_layers_is_no_further_layer():
    result = imported(f"{START},IPL PFD,BPCS,PSV", "Fire,1e-5,a,0.1,0.001,0.1,0.01")
    assert frequencies(result.study) == [close(1e-4)]
    assert "may be the total" in notes(result, "not used")


def test_a_figure_under_a_shortened_heading_belongs_to_the_name_on_its_left():
    result = imported(f"{START},Enabling condition,Enabling probability,PSV", "Fire,1e-5,a,0.1,Start-up,0.5,0.01")
    assert frequencies(result.study) == [close(5e-4)]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ((TWO_LAYERS, "Fire,1e-4,a,0.1,Operator,0.1,operator,0.1"), "counts twice"),
        ((TWO_LAYERS, "Fire,1e-4,BPCS fails,0.1,BPCS,0.1,,"), "the BPCS is the cause"),
        ((f"{START},Category,Occupancy,PSV", "Spill,1e-4,a,0.1,E,0.1,0.01"), "lowers the risk to the environment"),
        ((f"{START},SIF PFD", "Fire,1e-4,a,0.1,1e-3"), "counts as built"),
    ],
)
def test_credit_that_is_doubtful_is_noted(lines, words):
    assert words in notes(imported(*lines), "assumed")


def test_a_bpcs_as_the_cause_is_held_to_its_least_rate():
    result = analyse(imported(f"{START},PSV", "Fire,1e-4,Control loop fails,0.001,0.01").study)
    assert "bpcs-cause-rate" in [finding.code for finding in result.findings]


def test_numbered_causes_in_one_hazop_cell_each_ask_for_a_frequency():
    result = imported("Ref,Causes,Consequences,Safeguards", '7,"1. PT-1 fails\n2. Fire",Rupture,Alarm on PT-1')
    causes = result.study.hazards["Rupture"].causes.values()
    assert [(c.name, c.reference, bool(c.fails)) for c in causes] == [("PT-1 fails", "7", True), ("Fire", "7", False)]


@pytest.mark.parametrize(("status", "expected"), [("Under Review", 1e-3), ("Rejected", 0.1)])
def test_a_recommendation_that_was_turned_down_earns_no_credit(status, expected):
    consequence = {"ID": "q", "Consequence": "Fire", "Tmel": "1E-3", "Lopa_Recommendation_IDs": [{"ID": "r"}]}
    cause = {"ID": "c", "Cause": "a", "Frequency": "0.1", "Consequences": [consequence]}
    document = {
        "Settings": {"Analysis_Mode": "CauseConsequence", "Lopa_Mode": "Explicit"},
        "Nodes": [{"ID": "n", "Deviations": [{"ID": "d", "Causes": [cause]}]}],
        "Lopa_Recommendations": [{"ID": "r", "Lopa_Recommendation_Pfd": "0.01", "Lopa_Recommendation_Status": status}],
    }
    assert frequencies(import_file(json.dumps(document).encode(), "a.opha").study) == [close(expected)]


def test_the_remedy_that_run_gives_for_a_column_works_in_convert(tmp_path):
    sheet, study = tmp_path / "a.csv", tmp_path / "a.yaml"
    sheet.write_text("Consequence,TMEL,Cause,How often,PSV\nFire,1e-4,a,0.1,0.01\n")
    assert 'convert with --column "How often=FIELD"' in command("run", sheet).stderr
    assert command("convert", sheet, study, "--column", "How often=frequency").exit_code == 0
    assert json.loads(command("run", study, "--json").stdout)["criteria"][0]["as_designed"] == close(1e-3)


@pytest.mark.parametrize(("frequency", "differs"), [(0.1, True), (1e-3, False)])
def test_a_stored_none_is_a_target_too(frequency, differs):
    result = imported(f"{START},PSV,Required SIL", f"Fire,1e-5,a,{frequency},0.01,None")
    assert ("more optimistic" in notes(result, "differs")) is differs


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, 1e-3) for name in ("Combined", "Total IPL credit:", "Mitigated frequency", "Required SIF PFD")),
        ("Total flooding system", 1e-5),
    ],
)
def test_a_line_of_arithmetic_under_the_layers_is_no_layer(name, expected):
    result = imported(f"{START},IPL,PFD", "Fire,1e-4,a,0.1,PSV-1,0.01", f",,,,{name},0.01")
    assert frequencies(result.study) == [close(expected)]
