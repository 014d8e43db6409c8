import copy

import pytest
from formats.importing.import_files import SAMPLES, frequencies, imported, notes, workbook

from silforge import analyse
from silforge.formats.importing import import_file
from silforge.formats.loading import build


def test_zhou_table_21_becomes_a_draft_that_gives_table_22_once_filled_in():
    rows = [
        ["Item", "Deviation", "Causes", "Consequences", "Safeguards", "Action"],
        ["Vessel", "High pressure", "High level", "Release", "BPCS\nNon-instrumented layer", "Evaluate"],
        [None, "Low/no flow", "Failure of BPCS", "No consequence of interest"],
        [None, "Reverse flow", None, "No consequence of interest"],
    ]
    result = import_file(workbook(rows, title="HAZOP"), "a.xlsx")
    assert result.kind == "hazop"
    assert analyse(result.study).tolerable is None
    assert [note.place[-2:] for note in result.notes if note.kind == "to give"] == ["C2", "C2", "E2", "E2"]
    assert "HAZOP!C3" in notes(result, "not used") and "HAZOP!C4" in notes(result, "not used")

    data = copy.deepcopy(result.data)
    cause = data["hazards"]["Release"]["causes"]["row_2"]
    assert (cause["description"], cause["notes"]) == ("High pressure", "Action: Evaluate")
    cause["frequency"] = 0.1
    for layer, pfd in zip(cause["layers"], (0.01, 0.1), strict=True):
        data["subsystems"][layer]["pfd"] = pfd
    assert frequencies(build(data)) == pytest.approx([1e-4], rel=1e-12, abs=0)  # printed


def test_the_sample_keeps_references_and_shares_tags():
    data = import_file((SAMPLES / "hazop.csv").read_bytes(), "hazop.csv").data
    causes = [[(c["reference"], c["layers"]) for c in h["causes"].values()] for h in data["hazards"].values()]
    assert causes == [
        [("1.1", ["PSV-401", "PAH-402"]), ("1.2", ["PSV-401"])],
        [("1.3", ["Level_control_loop_1.3", "LAL-403"])],
    ]
    assert not any("pfd" in subsystem for subsystem in data["subsystems"].values())


def test_a_risk_ranking_is_no_frequency_and_a_safeguard_may_have_its_own_row():
    header = "Guide word,Parameter,Cause,Consequence,Severity,Likelihood,Safeguards"
    result = imported(header, "More,Flow,Valve opens,Overfill,4,2,Alarm", ",,,,,,Bund", "Less,Flow,Pump stops,,,,None")
    first, second = (cause for hazard in result.study.hazards.values() for cause in hazard.causes.values())
    assert (first.description, first.frequency, len(first.layers)) == ("More Flow", None, 2)
    assert (second.layers, len(result.study.hazards)) == ((), 2)
