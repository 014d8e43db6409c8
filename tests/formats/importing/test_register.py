import pytest
from formats.importing.import_files import SAMPLES, notes, workbook
from support.helpers import command

import silforge
from silforge.formats.importing import import_file
from silforge.formats.importing.register import import_register, read_register
from silforge.formats.importing.register.headings import Reading, read_heading
from silforge.formats.importing.register.tags import listed_in
from silforge.formats.spreadsheet.reader import read_grid
from silforge.study.errors import StudyError

LIST = "SIF|Tag|Voting|Beta|λDU (FIT)|Test interval (yr)"
SINGLE = (LIST, "SIF-1|PT-1|||500|1", "SIF-1|PLC-1|||10|1", "SIF-1|XV-1|||2000|1")
SINGLE_PFD = 2510e-9 * 8760 / 2


def read(*lines, into=None, columns=None):
    return import_register(read_grid("\n".join(lines).encode(), "r.csv"), columns, into)


def sample(name, into=None):
    return read((SAMPLES / name).read_text(encoding="utf-8"), into=into)


def questions(result):
    return " ".join(action.text for action in result.study.actions.values() if action.blocking)


def pfd(result, name="SIF-1"):
    achieved = silforge.analyse(result.study).functions[name].achieved
    return achieved.pfd if achieved else None


def about(value, rel=0.02):
    return pytest.approx(value, rel=rel, abs=0)


def lopa(**changes):
    cause = {"name": "Outlet blocked", "frequency": 0.1, "layers": ["SIF-1"]} | changes.pop("cause", {})
    data = {
        "format": 1,
        "criteria": {"safety": {"segments": {"Fatal": {"tolerable": 2e-3}}}},
        "functions": {"SIF-1": {"allocate": True, "pfd": 1e-3}},
        "hazards": {"burst": {"causes": {"blocked": cause}, "consequences": {"safety": "Fatal"}}},
    }
    return silforge.build(data | changes)


def test_an_instrument_list_gives_the_figures_of_the_simplified_formulas():
    result = sample("instrument-list.csv")
    sensor, leg = 500e-9 * 8760, 2300e-9 * 8760
    voted = (0.9 * sensor) ** 2 + 0.1 * sensor / 2 + (0.9 * leg) ** 2 / 3 + 0.1 * leg / 2
    assert pfd(result, "SIF-101") == about(voted + 10e-9 * 8760, 0.03)
    assert pfd(result, "SIF-102") == about(3010e-9 * 8760)
    assert result.data["subsystems"]["XV-101_1oo2"]["of"] == [["SOV-101", "XV-101"], ["SOV-102", "XV-102"]]
    assert not questions(result) and not notes(result, "to give")


def test_a_row_for_each_function_is_completed_by_the_instrument_list():
    first = sample("sif-register.csv")
    assert pfd(first, "SIF-101") is None and not questions(first)
    assert first.data["functions"]["SIF-101"] == {
        "name": "High pressure closes the inlet",
        "process_safety_time": "60 s",
        "target": {"sil": "2"},
        "needs": ["PT-101_2oo3", "PLC-1", "XV-101_1oo2"],
    }
    tags = first.study.subsystems
    assert (tags["PT-101B"].trip_point, tags["XV-103"].action, tags["XV-103"].trip_point) == ("12 barg", "Close", None)
    assert tags["PLC-1"].proof_test == about(2 * 8760)
    both = sample("instrument-list.csv", into=first.study)
    assert pfd(both, "SIF-101") == about(pfd(sample("instrument-list.csv"), "SIF-101"), 1e-9)
    assert not questions(both)
    assert sample("instrument-list.csv", into=both.study).data == both.data


def test_groups_above_the_headings_merged_cells_and_a_sheet_of_devices():
    def change(sheet):
        for cells in ("A1:A2", "B1:D1", "E1:F1", "G1:H1", "A3:A4"):
            sheet.merge_cells(cells)
        devices = sheet.parent.create_sheet("Devices")
        for row in (["Model", "λDU (per 10^6 h)"], ["T1", 0.5], ["V1", 1]):
            devices.append(row)

    rows = [
        ["SIF No.", "Sensors", None, None, "Logic solver", None, "Final elements", None, "Proof test interval"],
        [None, "Tag", "Voting", "Model", "Tag", "PFD", "Tag", "Model"],
        ["SIF 1", "PT-1", "1oo1", "T1", "PLC-1", 1e-4, "XV-1", "v1", "Annual"],
        [None, None, None, None, None, None, "XV-2", "V1"],
    ]
    result = import_register(read_grid(workbook(rows, change), "r.xlsx"))
    assert pfd(result) == about(2.5e-6 * 8760 / 2 + 1e-4)
    assert not questions(result)


@pytest.mark.parametrize(
    ("heading", "reading"),
    [
        ("Sensor λDU (FIT)", Reading("lambda_du", "sensor", "fit")),
        ("Lambda DU [1/h]", Reading("lambda_du", "", "/h")),
        ("λDU (x10-6/h)", Reading("lambda_du", "", "/h", 1e-6)),
        ("Test interval in months", Reading("proof_test", "", "months")),
        ("FE MooN", Reading("vote", "final-element")),
        ("Initiator tag(s)", Reading("tags", "sensor")),
        ("Sensor(s)", Reading("tags", "sensor")),
        ("Voting logic", Reading("vote")),
        ("β %", Reading("beta", "", "%")),
        ("λDU (per cycle)", None),
        ("Test interval deferred", None),
    ],
)
def test_headings(heading, reading):
    assert read_heading(heading) == reading


@pytest.mark.parametrize(
    ("text", "chains"),
    [
        ("PT-101A, B & C", "PT-101A PT-101B PT-101C"),
        ("pt101/102", "PT-101 PT-102"),
        ("XV-1/P-2", "XV-1 P-2"),
        ("U1-PT-1A/B", "U1-PT-1A U1-PT-1B"),
        ("SOV-1A/B + XV-1A/B (1oo2)", "SOV-1A+XV-1A SOV-1B+XV-1B"),
        ("Close XV-1\nP-101A", "XV-1 P-101A"),
    ],
)
def test_tags_in_a_cell(text, chains):
    (listed,) = listed_in(text)
    assert (" ".join(map("+".join, listed.chains)), listed.unclear) == (chains, False)


@pytest.mark.parametrize("text", ["XV-1 to XV-4", "PT-101A-C", "2 x XV-7", "XV-101..104", "PT-1 or PT-2"])
def test_a_cell_that_may_mean_more_tags(text):
    assert listed_in(text)[0].unclear


def test_a_vote_without_a_beta_is_logic_and_never_passes():
    result = read(*SINGLE, "SIF-1|TT-2A/B/C|2oo3||500|1")
    assert "atleast(2, TT-2A, TT-2B, TT-2C)" in result.data["functions"]["SIF-1"]["needs"]
    assert "has no beta" in questions(result)
    assert not silforge.analyse(result.study).passed


@pytest.mark.parametrize(
    ("tags", "needs", "asks"),
    [
        ("SOV-1A, XV-1A, SOV-1B, XV-1B", ["XV-1_1oo2"], False),
        ("XV-1A/B, XV-2A/B", ["XV-1_1oo2", "XV-2_1oo2"], False),
        ("SOV-1, XV-1", ["SOV-1", "XV-1"], True),
        ("XV-1, XV-2, XV-3", ["XV-1", "XV-2", "XV-3"], True),
        ("XV-1", ["XV-1"], True),
    ],
)
def test_redundancy_is_credited_only_where_the_channels_are_clear(tags, needs, asks):
    result = read("SIF|Sensor|Logic solver|Final elements|Voting|Beta", f"SIF-1|PT-1|PLC-1|{tags}|1oo2|5%")
    assert result.data["functions"]["SIF-1"]["needs"] == ["PT-1", "PLC-1", *needs]
    assert ("separate channels" in questions(result)) == asks


def test_one_pfd_beside_a_vote_may_be_that_of_the_whole_vote():
    result = read("SIF|Sensors|Sensor voting|Sensor PFD|Beta", "SIF-1|PT-1A/B|1oo2|1e-3|5%")
    assert "the PFD of their whole vote" in questions(result)


def test_a_vote_and_a_function_that_are_written_only_in_their_first_row():
    result = read(LIST, "SIF-1|PT-1A|1oo2|5|500|1", "|PT-1B|||500|1", "|TT-3|||500|1", "SIF-1, SIF-2|XV-1|||9|1")
    functions = result.data["functions"]
    assert functions["SIF-1"]["needs"] == ["PT-1_1oo2", "TT-3", "XV-1", "logic_solver"]
    assert functions["SIF-2"]["needs"] == ["XV-1", "SIF-2_sensor", "logic_solver"]
    assert pfd(result) is None


def test_rates_without_their_test_are_kept_and_give_no_figure():
    result = read(*SINGLE[:3], "SIF-1|XV-1|||2000|")
    assert pfd(result) is None and "has no proof_test" in notes(result, "to give")
    mended = result.study.with_changes({"subsystems.XV-1.device": "XV-1_data", "subsystems.XV-1.proof_test": "1 yr"})
    assert silforge.analyse(mended).functions["SIF-1"].achieved.pfd == about(SINGLE_PFD)


@pytest.mark.parametrize(
    ("heading", "value", "question"),
    [
        ("Hours bypassed", "200", "is not read"),
        ("Shared with BPCS", "yes", "is not read"),
        ("λDD", "300", "has no unit"),
        ("Test coverage", "TBD", "still to be given"),
        ("Test coverage (%)", "0.9", "may be 0.9% or 90%"),
        ("Status", "Bypassed", "taken as planned"),
        ("PST", "3 months", "is not read"),
        ("Cabinet", "North room", ""),
        ("P&ID", "1234-05", ""),
    ],
)
def test_what_could_change_a_figure_is_a_question(heading, value, question):
    lines = [f"{SINGLE[0]}|{heading}", *(f"{line}|{value}" for line in SINGLE[1:])]
    asked = questions(read(*lines))
    assert question in asked and bool(asked) == bool(question)
    assert not questions(read(*lines, columns={heading: "ignore"}))


def test_a_row_of_units_a_total_and_wide_brackets():
    heading = "SIF|Tag|Voting|Beta|λDU|Test interval（yr）|SIL"
    result = read(heading, "-|-|||FIT|", *(f"{line}|1.0" for line in SINGLE[1:]), "Total||||2510|")
    assert pfd(result) == about(SINGLE_PFD)
    assert list(result.study.functions) == ["SIF-1"] and not questions(result)
    assert not questions(read(LIST, "|-|||FIT|yr", *SINGLE[1:]))


def test_columns_can_be_named():
    lines = ["SIF|Messstelle|λDU (FIT)|Prüfung", "SIF-1|PT-1|500|12", "SIF-1|PLC-1|10|12", "SIF-1|XV-1|2000|12"]
    assert pfd(read(*lines, columns={"B": "tag", "prüfung": "test interval (months)"})) == about(SINGLE_PFD)
    with pytest.raises(StudyError, match="nothing that a register holds"):
        read(*lines, columns={"B": "tag", "D": "colour"})


def test_rows_that_disagree_take_the_safer_value():
    result = read(*SINGLE, "SIF-2|xv 001|||4000|1")
    assert pfd(result) == about(4510e-9 * 8760 / 2)
    assert "the lambda_du of XV-1" in questions(result)


@pytest.mark.parametrize("file", sorted(SAMPLES.glob("[hl]*.csv")), ids=lambda file: file.name)
def test_a_lopa_or_hazop_is_no_register(file):
    assert read_register(read_grid(file.read_bytes(), file.name)) is None


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"functions": {}, "subsystems": {"SIF-1": {"pfd": 1e-3}}},
        {"functions": {"PT-1": {"name": "Trip PT-1 / XV-1", "allocate": True}}, "cause": {"layers": ["PT-1"]}},
    ],
)
def test_hardware_replaces_the_claim_of_a_lopa(changes):
    result = read(*SINGLE, into=lopa(**changes))
    analysed = silforge.analyse(result.study)
    assert analysed.hazards["burst"].frequency == about(0.1 * SINGLE_PFD)
    assert len(result.study.functions) == 1 and not questions(result)


@pytest.mark.parametrize(
    ("changes", "question"),
    [
        ({"subsystems": {"XV-1": {"lambda_du": "900 FIT", "proof_test": "1 yr"}}}, "the lambda_du of XV-1"),
        ({"subsystems": {"XV-1": {"pfd": 0.01}}}, "XV-1 stays as in the study"),
        ({"subsystems": {"PT-1": {"pfd": 0.1}}, "cause": {"layers": ["PT-1", "SIF-1"]}}, "a whole layer"),
        ({"cause": {"name": "PT-1 reads low"}}, "names PT-1"),
        ({"subsystems": {"alarm": {"name": "Alarm from PT-1"}}, "cause": {"layers": ["alarm", "SIF-1"]}}, "use it too"),
        ({"subsystems": {"A": {"pfd": 0.01}}, "functions": {"SIF-1": {"needs": ["A"]}}}, "The study's needs stay"),
        (
            {
                "devices": {"valve": {"lambda_du": "3000 FIT", "proof_test": "12 months"}},
                "subsystems": {"XV-1": {"device": "valve"}},
            },
            'Meanwhile it is "3000 FIT"',
        ),
    ],
)
def test_a_conflict_with_the_study_is_never_settled_in_silence(changes, question):
    result = read(*SINGLE, into=lopa(**changes))
    assert question in questions(result)
    assert not silforge.analyse(result.study).passed


@pytest.mark.parametrize(("sil", "asks"), [(1, False), (2, True)])
def test_a_higher_target_in_the_register_is_a_question(sil, asks):
    result = read(f"{SINGLE[0]}|SIL", *(f"{line}|{sil}" for line in SINGLE[1:]), into=lopa())
    assert ("the study asks only for SIL 1" in questions(result)) == asks


def test_the_commands(tmp_path):
    first, both = str(tmp_path / "first.xlsx"), str(tmp_path / "both.yaml")
    assert command("convert", SAMPLES / "sif-register.csv", first).exit_code == 0
    assert command("convert", SAMPLES / "instrument-list.csv", both, "--into", first).exit_code == 0
    merged, alone = (silforge.analyse(silforge.load(each)) for each in (both, SAMPLES / "instrument-list.csv"))
    assert merged.functions["SIF-101"].achieved.pfd == about(alone.functions["SIF-101"].achieved.pfd, 1e-9)
    assert merged.passed


def test_a_register_beside_a_lopa_is_asked_about():
    def add_list(sheet):
        other = sheet.parent.create_sheet("Instruments")
        for line in SINGLE:
            other.append(line.split("|"))

    content = workbook(
        [["Consequence", "TMEL", "Cause", "Frequency", "SIF PFD"], ["Fire", 1e-3, "a", 0.1, 1e-3]], add_list
    )
    assert 'sheet "Instruments" is a SIF register' in notes(import_file(content, "a.xlsx"), "to answer")
    assert not import_file(content, "a.xlsx", sheet="LOPA").study.actions
    assert import_file(content, "a.xlsx", sheet="Instruments").kind == "register"
