"""Only what is there earns credit, every item counts, and what is in doubt blocks. Each figure is worked by hand."""

import pytest
from formats.importing.import_files import blocking, frequencies, imported, notes, workbook
from support.helpers import close

from silforge import analyse
from silforge.formats.importing import import_file

START, CAUSE = "Consequence,TMEL,Cause,Frequency", "Fire,1,Leak,1"


def credit(headings, cells):
    """The frequency of a cause of 1/yr as designed and as built, and the blocking questions."""
    result = imported(f"{START},{headings}", f"{CAUSE},{cells}")
    (criterion,) = analyse(result.study).criteria
    return criterion.as_designed, criterion.as_built, blocking(result)


@pytest.mark.parametrize(
    ("heading", "counts", "does_not"),
    [
        *(
            (heading, "Yes", "No")
            for heading in (
                *("Qualifies as IPL?", "Credit taken", "Credit taken? (Y/N)", "Independent of the cause?", "Effective"),
                *("Auditable?", "Valid IPL", "Installed?", "In service", "Meets IPL criteria"),
            )
        ),
        ("Independent", "Yes - own transmitter", "No, shares LT-1"),
        ("IPL?", "✓", "✗"),
        *((heading, "N", "Y") for heading in ("Bypassed?", "Out of service", "Not independent?", "Shared with cause?")),
        *(("Status", "Existing", status) for status in ("Not installed", "Bypassed", "Out of service", "Removed")),
        ("Condition", "In service", "Disabled"),
    ],
)
def test_a_layer_that_fails_a_test_earns_no_credit(heading, counts, does_not):
    for headings, cells in (
        (f"Safeguard,{heading},PFD", 'Trip,"{}",0.1'),
        (f"{heading},Safeguard,PFD", '"{}",Trip,0.1'),
    ):
        assert credit(headings, cells.format(counts)) == (close(0.1), close(0.1), "")
        assert credit(headings, cells.format(does_not)) == (1, 1, "")


@pytest.mark.parametrize(
    ("headings", "cells", "designed", "built"),
    [
        ("IPL,Independent?,Effective?,Auditable?,PFD", "Trip,Y,Y,N,0.1", 1, 1),
        ("IPL 1,PFD,Independent?,IPL 2,PFD,Independent?", "Trip,0.1,No,Bund,0.01,Yes", 0.01, 0.01),
        ("Valid?,IPL 1,PFD,Valid?,IPL 2,PFD", "Yes,Trip,0.1,No,Bund,0.01", 0.1, 0.1),
        ("IPL 1,PFD,IPL 2,PFD,IPL 1 credited?,IPL 2 credited?", "Trip,0.1,Bund,0.01,No,Yes", 0.01, 0.01),
        ("IPL 1,PFD,IPL 1 status,IPL 2,PFD,IPL 2 status", "Trip,0.1,Existing,Bund,0.01,New", 1e-3, 0.1),
        ("IPLs,PFD,IPL?", '"Trip\nBund","0.1\n0.01","No\nYes"', 0.01, 0.01),
        ("IPL,PFD", "Trip (bypassed),0.1", 1, 1),
        ("IPL,PFD", "Trip that cannot be bypassed,0.1", 0.1, 0.1),
        ("IPL,PFD", "Bypass valve,0.1", 0.1, 0.1),
        ("IPL,PFD", "LSHH-1 (proposed),0.1", 0.1, 1),
        ("IPL,PFD", "New relief valve,0.1", 0.1, 1),
        ("IPL,PFD,Proposed?", "Trip,0.1,Yes", 0.1, 1),
        ("IPL,PFD,Existing / new", "Trip,0.1,New", 0.1, 1),
        ("BPCS,Proposed IPL", "0.1,0.01", 1e-3, 0.1),
        ("IPL,PFD,Additional IPL,PFD", "Alarm,0.1,Trip,0.01", 1e-3, 0.1),
        ("IPL,PFD,Additional safeguards,Additional safeguards PFD", "Alarm,0.1,Trip,0.01", 1e-3, 0.1),
        ("IPL,PFD,Recommendation,PFD", "Alarm,0.1,Fit a trip,0.01", 1e-3, 0.1),
        ("IPL,PFD,Proposed SIF,PFD", "Alarm,0.1,Trip,0.01", 1e-3, 0.1),
        ("BPCS,Additional mitigation", "0.1,0.5", 0.05, 0.05),
        ("IPL,PFD,Action,Status", "Alarm,0.1,Train the crew,Open", 0.1, 0.1),
        ("Enabling condition,Probability", "Trip is bypassed,0.1", 0.1, 0.1),
        ("Probability of calm weather,Cross-check PFD", "0.5,0.1", 0.05, 0.05),
    ],
)
def test_what_counts_as_designed_and_as_built(headings, cells, designed, built):
    assert credit(headings, cells) == (close(designed), close(built), "")


@pytest.mark.parametrize(
    ("headings", "cells", "meanwhile", "question"),
    [
        ("IPL,PFD,Independent?", "Trip,0.1,Partly", 1, 'says "Partly"'),
        ("IPL,PFD,Independent?", "Trip,0.1,Yes if moved", 1, 'says "Yes if moved"'),
        ("IPL,PFD,Independent?", "Trip,0.1,", 1, "is empty"),
        ("IPL,PFD,Status", "Trip,0.1,Under review", 1, 'says "Under review"'),
        ("IPL,PFD,Status", "Trip,0.1,Open", 0.1, "may be the status of a layer"),
        ("IPL,PFD,Recommendation,Status", "Trip,0.1,,Proposed", 0.1, "may be the status of a layer"),
        ("IPL,PFD,Geprüft", "Trip,0.1,No", 1, "heading that is not known"),
        ("IPL 1,PFD,IPL 2,PFD,Independent?", "Trip,0.1,Bund,0.01,No", 1, "applied to all"),
        ("BPCS,Luck", "0.1,0.1", 0.1, 'column "Luck" is not read'),
        ("BPCS,Bays", "0.1,3", 0.1, 'column "Bays" is not read'),
        ("BPCS,Scope", "0.1,3 pumps", 0.1, 'column "Scope" is not read'),
        ("BPCS,Scope", "0.1,x3", 0.1, 'column "Scope" is not read'),
        ("BPCS,Number of people", "0.1,3", 0.1, "is not read"),
        ("BPCS,Probability of escape", "0.1,0.1", 0.1, "is not read"),
        ("BPCS,Typical PFD", "0.1,0.1", 0.1, "is not read"),
        ("BPCS,Alarm,PFD", "0.1,0.1,0.5", 0.01, "may be a total"),
        ("Ignition by day probability,Ignition by night probability", "0.5,0.1", 0.5, "another figure for a factor"),
        ("Total PFD", "0.1", 1, "it is a total"),
    ],
)
def test_a_doubt_blocks_and_the_safer_reading_holds(headings, cells, meanwhile, question):
    designed, _, asked = credit(headings, cells)
    assert designed == close(meanwhile)
    assert question in asked


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Owner,Due date,Rev,P&ID no.,Priority", "Doe,2024-03-01,2,4711,1"),
        ("Remarks,Team's view,Reviewed", "0.5,Seen twice in 20 years,Yes"),
        ("Total PFD,Risk rank,SIF required?", "0.1,3,No"),
        ("Set point,Test interval (months)", "12.5,24"),
        ("Anything", ""),
    ],
)
def test_what_cannot_change_a_figure_blocks_nothing(headings, cells):
    assert analyse(imported(f"{START},BPCS,{headings}", f"Fire,1,Leak,0.5,0.1,{cells}").study).passed


def test_an_item_that_is_out_of_service_in_one_row_is_so_in_all():
    result = imported(f"{START},IPL,PFD,Status", "Fire,1,a,0.1,PSV-1,0.01,Out of service", ",,b,0.2,PSV-1,0.01,")
    assert frequencies(result.study) == [close(0.3)]
    assert "PSV-1 is not in service at 2" in blocking(result)


@pytest.mark.parametrize(
    ("headings", "cells", "count", "each"),
    [
        ("Frequency (/yr),No. of pumps", "0.1,3", 3, 0.1),
        ("Frequency per item (/yr),Qty", "0.1,3 off", 3, 0.1),
        ("Frequency,Number of items", "0.1,", 1, 0.1),
        ("Probability per operation,Operations per year,Number of bays", "1e-3,400,3", 3, 0.4),
        ("Frequency,Transfers a year,Number of loading bays", "1e-3,400,3", 3, 0.4),
        ("Frequency (per delivery),Deliveries per bay per year,Count", "1e-3,400,3", 3, 0.4),
        ("Batches per day,Human error probability", "2,1e-3", 1, 0.73),
        ("Frequency,Operations/yr", "1e-3 per operation,400", 1, 0.4),
        ("Error probability,Lifts per year,No. of cranes,Frequency (/yr)", "1e-3,400,3,1.2", 3, 0.4),
    ],
)
def test_items_and_operations_multiply(headings, cells, count, each):
    result = imported(f"Consequence,TMEL,Cause,{headings},PSV", f"Fire,1e-5,Hose bursts,{cells},0.01")
    cause = result.study.hazards["Fire"].causes["row_2"]
    assert (cause.count, cause.frequency, blocking(result)) == (count, close(each), "")
    assert frequencies(result.study) == [close(count * each * 0.01)]


@pytest.mark.parametrize(
    ("lines", "meanwhile"),
    [
        (["Consequence,TMEL,Cause,Frequency (/yr),Operations per year", "Fire,1,a,1e-3,400"], 0.4),
        (["Consequence,TMEL,Cause,Frequency per operation", "Fire,1,a,1e-3"], None),
        (["Consequence,TMEL,Cause,Frequency per pump (/yr)", "Fire,1,a,1e-3"], 1e-3),
        (["Number of tanks:,4", START, "Fire,1,a,0.1"], 0.4),
        (["Fudge:,4", START, "Fire,1,a,0.1"], 0.1),
        ([f"{START},Quantity", "Fire,1,a,0.1,2.5"], None),
        (["Consequence,TMEL,Cause,Frequency (log)", "Fire,1,a,1"], None),
    ],
)
def test_a_frequency_in_doubt_blocks(lines, meanwhile):
    result = imported(*lines)
    assert frequencies(result.study) == [meanwhile and close(meanwhile)]
    assert blocking(result)


def test_unknown_text_in_a_number_format_blocks():
    def change(sheet):
        sheet["D2"].number_format = '0.0 "per voyage"'

    result = import_file(workbook([START.split(","), ["Fire", 1, "Leak", 0.1]], change), "a.xlsx")
    assert "LOPA!D2" in blocking(result) and analyse(result.study).passed is False


@pytest.mark.parametrize(
    ("heading", "stored", "blocks"),
    [
        ("Mitigated frequency", "2.6e-4", False),
        ("Mitigated frequency", "3e-4", False),
        ("Mitigated frequency", "1e-5", False),
        ("Mitigated frequency", "3.1e-4", True),
        ("Intermediate event likelihood", "1e-3", True),
        ("Unmitigated frequency", "0.026", False),
        ("Unmitigated frequency", "0.078", True),
        ("Required RRF", "3", False),
        ("Required RRF", "26", True),
        ("Required PFD", "0.4", False),
        ("Required PFD", "0.04", True),
        ("Required SIL", "1", False),
        ("Required SIL", "2", True),
        ("Criteria met?", "No", False),
    ],
)
def test_a_stored_result_blocks_where_ours_is_lower_beyond_its_rounding(heading, stored, blocks):
    result = imported(f"{START},PSV,{heading}", f"Fire,1e-4,a,0.026,0.01,{stored}")
    assert ("Ours is the more optimistic" in blocking(result)) is blocks


@pytest.mark.parametrize(
    ("lines", "blocks"),
    [
        ((f"{START},PSV,Tolerable?", "Fire,1e-2,a,0.1,0.01,No"), True),
        ((f"{START},PSV,MEL", "Fire,1e-2,a,0.1,0.01,1e-3", "Blaze,1e-2,b,0.1,0.01,1e-3", "Total,,,,,2e-3"), True),
        ((f"{START},PSV,MEL", "Fire,1e-2,a,0.1,0.01,1e-3", "Fire,1e-2,b,0.1,0.01,1e-3", "Total,,,,,2e-3"), False),
        ((f"{START},PSV,MEL", "Fire,1e-2,a,0.1,0.01,1e-3", "Blaze,1e-1,b,0.1,0.01,1e-3", "Total,,,,,2e-3"), False),
        ((f"{START},PSV", "Fire,1e-2,a,0.1,0.01", "Total mitigated frequency,5e-3"), True),
        ((f"{START},PSV,MEL,SIF PFD", "Fire,1e-2,a,0.1,0.01,1e-3,0.01"), False),
        ((f"{START},PSV,Intermediate frequency,Occupancy", "Fire,1e-2,a,0.1,0.01,1e-3,0.1"), False),
        ((f"{START},PSV,Proposed IPL,MEL", "Fire,1e-2,a,0.1,0.01,0.1,1e-3"), False),
    ],
)
def test_a_stored_result_may_be_a_total_or_a_step(lines, blocks):
    result = imported(*lines)
    assert bool(blocking(result)) is bool(notes(result, "differs")) is blocks
