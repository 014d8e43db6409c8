"""Sheets in the styles of many companies. Each answer is worked from the sheet: (as built, limit) for each hazard."""

import pytest
from formats.importing.import_files import blocking, frequencies, imported, workbook
from openpyxl.comments import Comment
from support.helpers import close, command

from silforge import analyse
from silforge.formats.importing import import_file
from silforge.formats.loading import load_with
from silforge.formats.sheet_options import SheetOptions

H = "Consequence|TMEL|Cause|Frequency"
L = f"{H}|IPL|PFD"
S = "Consequence|Severity|Cause|Frequency|IPL|PFD"

CLEAN = {
    "a published template": (
        "LOPA Reference|Unit / Node Description|P&ID Reference|HAZOP Action Reference|Hazard Scenario Description"
        "|Consequence Category|Consequence Severity|Initiating Event Description|Initiating Event Frequency (per year)"
        "|Enabling Condition (Probability)|Conditional Modifier (Occupancy)|Conditional Modifier (Ignition Probability)"
        "|IPL 1 Description|IPL 1 PFD|IPL 2 Description|IPL 2 PFD|Total IPL Risk Reduction Factor"
        "|Mitigated Event Frequency (per year)|Tolerable Risk Frequency|Notes / Assumptions\n"
        "L-1|Tanks|D-100|A-7|Overfill|Safety|4|Gauge sticks|0.1|0.5|0.2|0.1|Alarm|0.1|Bund|0.01|1000|1e-6|1e-5|None",
        [(1e-6, 1e-5)],
    ),
    "semicolons and decimal commas": (
        "Hazardous event;Target frequency [1/a];Initiator;Rate [1/a];Barrier;PFD\n"
        "Burst;1,0E-05;Blocked outlet;0,2;PSV-1;0,01\n;;Fire;0,01;PSV-1;0,01",
        [(2.1e-3, 1e-5)],
    ),
    "layers before the cause": (
        "IPL|PFD|Cause|Frequency|Consequence|TMEL\nBund|0.01|Leak|0.3|Fire|1e-4",
        [(3e-3, 1e-4)],
    ),
    "tabs, years and RRF": (
        "Impact event\tTMEL\tInitiating cause\tFrequency\tIPL\tRRF\n"
        "Fire\t1 in 10,000 years\tLeak\t1 in 20 years\tBund\t100",
        [(5e-4, 1e-4)],
    ),
    "powers of ten": (f"{L}\nFire|1 x 10^-5|Leak|2 × 10⁻¹|Bund|10^-2", [(2e-3, 1e-5)]),
    "a consequence that is continued": (
        f"{L}\nTank overflow|1e-4|a|0.1|Bund|0.1\nSpill|1e-2|b|0.1||\nTank overflow (cont.)|1e-4|c|0.2|Bund|0.1",
        [(0.03, 1e-4), (0.1, 1e-2)],
    ),
    "a consequence with a footnote": (
        f"{L}\nTank overflow|1e-4|a|0.1|Bund|0.1\nTank overflow (Note 2)|1e-4|c|0.2|Bund|0.1",
        [(0.03, 1e-4)],
    ),
    "a consequence that is as above": (
        f"{L}\nTank overflow|1e-4|a|0.1|Bund|0.1\nTank overflow - as above|1e-4|c|0.2|Bund|0.1",
        [(0.03, 1e-4)],
    ),
    "a misspelt consequence": (
        f"{L}\nVapour cloud explosion|1e-4|a|0.1||\nVapor cloud explosion|1e-4|b|0.2||\n"
        "Vapour cloud explosoin|1e-4|c|0.3||",
        [(0.6, 1e-4)],
    ),
    "two substances": (f"{L}\nMethanol fire|1e-4|a|0.1||\nEthanol fire|1e-4|b|0.2||", [(0.1, 1e-4), (0.2, 1e-4)]),
    "a node in two spellings": (
        f"Node|{H}\nNode 1|Fire|1e-4|a|0.1\n1|Fire|1e-4|b|0.2\nNode 2|Fire|1e-4|b|0.5",
        [(0.3, 1e-4), (0.5, 1e-4)],
    ),
    "a key under the table": (
        f"{S}\nFire|4|Leak|0.1|Bund|0.01\nSpill|2|Drip|1|Bund|0.01\n\nSeverity|Description|TMEL\n2|Minor|1e-2\n4|Fatal|1e-5",
        [(1e-3, 1e-5), (1e-2, 1e-2)],
    ),
    "a key beside the table": (
        f"{S}||Severity|Tolerable frequency\nFire|C|Leak|0.1|Bund|0.01||A|1e-2\n|||||||B|1e-3\n|||||||C|1e-4",
        [(1e-3, 1e-4)],
    ),
    "a key above the table": (
        f"Category|Target frequency (/yr)\nMinor|1e-2\nMajor|1e-4\n\n{S}\nFire|3 - Major|Leak|0.1|Bund|0.01",
        [(1e-3, 1e-4)],
    ),
    "a spacer before the limits": (
        "Consequence|Cause|Frequency||Severity|TMEL\nFire|a|0.1||4|1e-5\nSpill|b|0.2||2|1e-2",
        [(0.1, 1e-5), (0.2, 1e-2)],
    ),
    "a remark on what is not claimed": (f"{L}|Remarks\nFire|1e-4|a|0.1|PSV-1|0.01|Alarm not credited", [(1e-3, 1e-4)]),
    "remarks that take nothing away": (
        f"{L}|Remarks|Recommendation\nFire|1e-4|a|0.1|PSV-1|0.01|PSV-1 cannot be bypassed"
        "|Install LT-9. Test PSV-1 yearly",
        [(1e-3, 1e-4)],
    ),
    "numbers in a cause that are no count": (
        f"{H}\nFire|1e-4|Tank 2 overfills in 30 minutes|0.1\n||Hose (2 inches) bursts at 10 bars|0.2\n"
        "||2 pumps fail together|0.3",
        [(0.6, 1e-4)],
    ),
    "a count in the text and in its column": (f"{H}|Qty\nFire|1e-4|Seal leak (3 pumps)|0.1|3", [(0.3, 1e-4)]),
    "causes in columns, with a test": (
        "Consequence|Fire\nTMEL|1e-5\nInitiating event|Leak|Overfill\nFrequency|0.1|0.2\nIPL 1|Bund|Alarm\n"
        "IPL 1 PFD|0.01|0.1\nIPL 1 independent?|Yes|No",
        [(0.201, 1e-5)],
    ),
    "two forms with a sign-off": (
        "Scenario|Fire\nTolerable frequency|≤ 1e-5\nInitiating event|Leak|0.1\nIPL 1|Bund|0.01\n\n"
        "Scenario|Fire\nTolerable frequency|1e-5 pa\nInitiating event|Overfill|0.2\nIPL 1|Trip (out of service)|0.1\n\n"
        "Approved by|A. N. Other",
        [(0.201, 1e-5)],
    ),
    "blocks with exponents and limits under them": (
        "Consequence: Fire\nCause|Frequency (log)|IPL|Credits\nLeak|-1|Bund|2\nTMEL|1e-5\n\n"
        "Consequence: Spill\nCause|Frequency (log)|IPL|Credits\nDrip|0|Bund|1\nSplit|-2||\nTMEL|1e-2",
        [(1e-3, 1e-5), (0.11, 1e-2)],
    ),
    "two header rows with clause numbers": (
        "1 Consequence|2 TMEL||3 Cause|4 Frequency|5 Protection layers|\n|S|E|||BPCS|Relief\n"
        "Fire|1e-5|1e-3|Leak|0.1|0.1|0.01",
        [(1e-4, 1e-5), (1e-4, 1e-3)],
    ),
    "a limit in each category's row": (
        "Consequence|Category|TMEL|Cause|Frequency|PSV\nFire|People|1e-5|Leak|0.1|0.01\n|Assets|1e-3|||",
        [(1e-3, 1e-5), (1e-3, 1e-3)],
    ),
    "a layer's condition": (f"{L}|Condition\nFire|1|Leak|0.1|Trip|0.1|Broken", [(0.1, 1)]),
    "a monthly cause": (f"{L}\nFire|1e-4|Slip|once a month|Bund|1%", [(0.12, 1e-4)]),
    **{
        f"a layer that is {words}": (f"{L}\nFire|1e-4|a|0.1|Trip {words}|0.01", [(0.1, 1e-4)])
        for words in (
            *(
                "(disconnected)",
                "(removed 2019)",
                "- credit not taken",
                "(defeated)",
                "not yet in service",
                "(jumpered)",
            ),
            *("(awaiting installation)", "(not functional)", "(to be designed)", "(not counted)", "(mothballed)"),
            *("- isn't installed", "(by-passed)", "no longer in service", "(pending)", "(uncredited)"),
        )
    },
}

IN_DOUBT = {
    "a remark that names the layer": (f"{L}|Remarks\nFire|1e-2|a|0.1|LSHH-1|0.01|LSHH-1 is bypassed", [(0.1, 1e-2)]),
    "a remark that names none": (f"{L}|Remarks\nFire|1e-2|a|0.1|LSHH-1|0.01|Not installed", [(0.1, 1e-2)]),
    "a remark in another row": (
        f"{L}|Remarks\nFire|1e-2|a|0.1|LSHH-1|0.01|\nSpill|1|b|0.2|||LSHH-1 has been out of service since May",
        [(0.1, 1e-2), (0.2, 1)],
    ),
    "a remark under an unknown heading": (
        f"{L}|Site walk\nFire|1e-2|a|0.1|Trip|0.01|We found that the trip had been bypassed for a year",
        [(0.1, 1e-2)],
    ),
    "a remark among the sources": (f"{L}|Justification\nFire|1e-2|a|0.1|Trip|0.01|Trip to be installed", [(0.1, 1e-2)]),
    "a recommendation to fit what is credited": (
        f"{L}|Recommendations\nFire|1e-2|a|0.1|LSHH-1|0.01|Install LSHH-1 by June",
        [(0.1, 1e-2)],
    ),
    "a footnote": (f"{L}\nFire|1e-2|a|0.1|LSHH-1|0.01 (Note 1)\n\nNote 1: LSHH-1 is not installed.", [(0.1, 1e-2)]),
    "a title": (f"The high level trip is out of service\n{L}\nFire|1e-2|a|0.1|High level trip|0.01", [(0.1, 1e-2)]),
    "a list of safeguards": (
        f"{H}|Safeguards|IPL 1|IPL 1 PFD\nFire|1e-2|a|0.1|LSHH-1 (bypassed); Bund|LSHH-1|0.01",
        [(0.1, 1e-2)],
    ),
    "a remark in a form": (
        "Scenario|Fire\nTMEL|1e-2\nInitiating event|Leak|0.1\nIPL 1|Trip|0.01\nNotes|Trip is not yet installed",
        [(0.1, 1e-2)],
    ),
    "a remark beside a form's layer": (
        "Scenario|Fire\nTMEL|1e-2\nInitiating event|Leak|0.1\nIPL 1|Trip|0.01|It was found to be bypassed at the audit",
        [(0.1, 1e-2)],
    ),
    "a remark beside causes in columns": (
        "Consequence|Fire\nTMEL|1e-2\nCause|Leak|Overfill|Remarks\nFrequency|0.1|0.2\nPSV|0.01|0.01|PSV not installed",
        [(0.3, 1e-2)],
    ),
    **{
        f"the cause {cause}": (f"{H}\nFire|1|{cause}|0.1", [(0.3, 1)])
        for cause in (
            *("Seal leak (3 pumps)", "Any of three hoses bursts", "Hose bursts (x3)", "Seal leak, 3 off"),
            *("Leak at one of 3 loading bays", "3 x pump seal leak", '"1. Leak\n2. Overfill\n3. Impact"'),
        )
    },
    "a count in a remark": (f"{H}|Comments\nFire|1|Leak|0.1|Rate is per pump; there are 3 identical pumps", [(0.3, 1)]),
    "a limit laxer than its key": (
        "Consequence|Severity|TMEL|Cause|Frequency\nFire|4|1e-3|Leak|1e-4\n\nSeverity|TMEL\n3|1e-4\n4|1e-5",
        [(1e-4, 1e-5)],
    ),
    "a second table without causes": (
        "Consequence|Severity|TMEL|Cause|Frequency\nFire|4|1e-3|Leak|1e-4\n\nConsequence|Severity|Frequency\nFire|4|0.1",
        [(1e-4, 1e-3)],
    ),
    "a frequency per shift": ("Consequence|TMEL|Cause|Frequency per shift|No. of pumps\nFire|1|Leak|0.01|3", None),
    "a limit in millionths": ("Consequence|TMEL (x 10^-6)|Cause|Frequency\nFire|1|Leak|0.01", None),
    "a limit per million years": ("Consequence|TMEL (per million years)|Cause|Frequency\nFire|1|Leak|0.01", None),
    "a rate per million hours": ("Consequence|TMEL|Cause|Failure rate (per 10^6 h)\nFire|1|Leak|0.5", None),
    "a range": (f"{H}\nFire|1|Leak|0.1-1", None),
    "a lower bound": (f"{H}\nFire|1|Leak|>0.1", None),
    "a rate for each item": (f"{H}\nFire|1|Leak|0.1/yr per pump", None),
    "hours of use": ("Consequence|TMEL|Cause|Frequency|Hours per year\nFire|1|Leak|1e-4|2000", None),
    **{
        f"the chance of {what}": (f"{H}|Probability of {what}\nFire|1|Leak|0.1|0.1", [(0.1, 1)])
        for what in ("evacuation", "safe dispersion", "operator recovery", "area unoccupied", "rescue")
    },
    "a test in French": (f"{L}|Indépendant\nFire|1|Leak|0.1|Trip|0.1|Non", None),
    "a count in words": (f"{H}|Bays\nFire|1|Leak|0.1|three", None),
    "a rate in words": (f"{H}|Usage\nFire|1|Leak|0.001|Daily", None),
    "a mark that is no tick": (f"{L}|Audit\nFire|1|Leak|0.1|Trip|0.1|Overdue", None),
    "a footnote on credit": (f"{L}\nFire|1|a|0.1|PSV-1|0.01\n\nNote 1: PSV-1 not credited", [(0.1, 1)]),
    "a limit in a remark": (f"{H}|Remarks\nFire|1e-3|Leak|1e-4|Offsite: tolerable frequency is 1e-6", [(1e-4, 1e-3)]),
    "a second limit in the cell": (f"{H}\nFire|1e-3 (S) 1e-5 (E)|Leak|1e-4", None),
    "two PFDs for one name": (f"{L}\nFire|1e-3|Leak|1|Trip|0.1 / 0.01", None),
}


def figures(result):
    return sorted((each.as_built, each.tolerable) for each in analyse(result.study).criteria)


@pytest.mark.parametrize("name", CLEAN)
def test_a_clean_sheet_is_read_without_a_question(name):
    text, expected = CLEAN[name]
    result = imported(text)
    assert (figures(result), blocking(result)) == ([tuple(map(close, each)) for each in expected], "")


@pytest.mark.parametrize("name", IN_DOUBT)
def test_a_doubtful_sheet_blocks_and_takes_the_safer_reading(name):
    text, meanwhile = IN_DOUBT[name]
    result = imported(text)
    assert blocking(result)
    assert meanwhile is None or figures(result) == [tuple(map(close, each)) for each in meanwhile]


def book(main, change=None, **others):
    def fill(sheet):
        for name, text in others.items():
            other = sheet.parent.create_sheet(name)
            for line in text.split("\n"):
                other.append(line.split("|"))
        if change:
            change(sheet)

    return import_file(workbook([line.split("|") for line in main.split("\n")], fill), "a.xlsx")


def test_a_key_on_another_sheet_gives_each_category_its_limit():
    result = book(
        "Consequence|Severity safety|Severity environment|Cause|Frequency|PSV\nFire|4|3|Leak|0.1|0.01",
        Criteria="Severity|TMEL safety|TMEL environment\n3|1e-4|1e-3\n4|1e-5|1e-4",
    )
    assert (figures(result), blocking(result)) == ([(close(1e-3), close(1e-5)), (close(1e-3), close(1e-3))], "")


def test_what_is_said_away_from_the_table_blocks():
    def note(sheet):
        sheet["E2"].comment = Comment("Bypassed since May", "Operations")

    lopa = f"{L}\nFire|1e-2|Leak|0.1|LSHH-1|0.01"
    assert "LOPA!E2" in blocking(book(lopa, note))
    assert "Assumptions!A1" in blocking(book(lopa, Assumptions="LSHH-1 is not installed"))
    assert "looks like a LOPA" in blocking(book(lopa, More="Consequence|Threat|Frequency\nFire|Impact|0.5"))
    assert not blocking(book(lopa, Rules="A layer that is bypassed earns no credit"))


def test_a_remark_is_answered_by_ignoring_its_column():
    result = imported(IN_DOUBT["a remark that names the layer"][0], columns={"Remarks": "ignore"})
    assert (frequencies(result.study), blocking(result)) == ([close(1e-3)], "")


def test_the_mapping_is_among_the_files_that_were_read(tmp_path):
    sheet, mapping = tmp_path / "a.csv", tmp_path / "m.yaml"
    sheet.write_text(f"{H}\nFire|1|Leak|0.1")
    assert command("convert", sheet, "--save-mapping", mapping).exit_code == 0
    assert list(load_with(sheet, SheetOptions(mapping=mapping)).origin.sha256) == ["a.csv", "m.yaml"]


def test_a_register_has_no_mapping_to_save(tmp_path):
    (sheet := tmp_path / "a.csv").write_text("SIF,Sensors,Final elements\nSIF-1,PT-1,XV-1")
    assert "takes no mapping" in command("convert", sheet, "--save-mapping", tmp_path / "m.yaml").stderr
