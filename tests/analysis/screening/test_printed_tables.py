"""Every printed cell of the published tables. Status: printed, unless a test says otherwise."""

from itertools import product

import pytest

from silforge.analysis.quantify.limits import tolerable_of
from silforge.analysis.screening.lookups import FilledTable
from silforge.methods import environment
from silforge.study.checks.screening import check_assessment
from silforge.study.risk_tables.rows import built_in_files, check_parameters, find_table, written_cells
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.screening import Assessment


def look(table, aversion=None, **inputs):
    sourced = find_table(table, {}, {})
    assessment = Assessment(inputs=inputs, aversion=aversion)
    assert check_assessment(sourced, assessment, {}, ()) == []
    return FilledTable(table, sourced, assessment, {}).look_up(assessment)


# Kosmowski, Table 2: the reduction, then the levels for z, y and x. A blank is "-".
TABLE_2 = {
    "W3": [(None, "aaa"), (1e-3, "321"), (1e-4, "432"), (1e-5, "b43"), (None, "bbb")],
    "W2": [(None, "---"), (1e-2, "21a"), (1e-3, "321"), (1e-4, "432"), (1e-5, "b43")],
    "W1": [(None, "---"), (1e-1, "1a-"), (1e-2, "21a"), (1e-3, "321"), (1e-4, "432")],
    "W0": [(None, "---"), (None, "---"), (1e-1, "1a-"), (1e-2, "21a"), (1e-3, "321")],
    "W-1": [(None, "---"), (None, "---"), (None, "---"), (1e-1, "1a-"), (1e-2, "21a")],
}


@pytest.mark.parametrize(("row", "column"), list(product(TABLE_2, range(5))))
def test_kosmowski_table_2(row, column):
    reduction, levels = TABLE_2[row][column]
    given = {"frequency": row, "fatalities": "N_" + "ABCDE"[column]}
    assert "".join(look("extended-risk-matrix", measures=q, **given).level for q in "zyx") == levels
    if reduction:
        direct = look("extended-risk-matrix", measures="1", **given).direct_pfd
        assert direct == pytest.approx(reduction, rel=1e-12, abs=0)


def test_a_printed_cell_below_its_own_rule_is_kept_and_flagged():
    lookup = look("extended-risk-matrix", fatalities="NA", frequency="W3", measures="z")
    assert [(r.code, "SIL 2" in r.text) for r in lookup.remarks] == [("cell-below-calibration", True)]


@pytest.mark.parametrize(
    ("fatalities", "aversion", "level"),
    [("ND", "1", "2"), ("ND", "1.5", "3"), ("ND", "2", "3"), ("NE", "1.5", "4"), ("NE", "2", "b"), ("NC", "2", "1")],
)
def test_aversion_raises_only_accidents_with_several_deaths(fatalities, aversion, level):
    """Computed: 1e-3 / (1e-2 * N^aversion) for N = 1, 10, 100."""
    assert look("extended-risk-matrix", aversion, fatalities=fatalities, frequency="W0", measures="z").level == level


def test_aversion_does_not_ease_injuries():
    assert look("extended-risk-matrix", "2", fatalities="NB", frequency="W3", measures="z").level == "3"


@pytest.mark.parametrize(
    ("layers", "row"), [("3", "- - - - - - c 1 1"), ("2", "c c 1 c 1 2 1 2 3b"), ("1", "c 1 2 2 2 3b 3b 3b 3a")]
)
def test_zhou_figure_4(layers, row):
    columns = product(["Minor", "Serious", "Catastrophic"], ["low", "moderate", "high"])
    assert [
        look("safety-layer-matrix", layers=layers, severity=s, likelihood=w).level for s, w in columns
    ] == row.split()


FIGURE_11 = {
    "R1V1": "321a 21aa 1aaa",
    "R1V2 R2V1 R3V1": "4321 321a 21aa",
    "R2V2 R3V2 R4V1": "b432 4321 321a",
    "R4V2": "bb43 b432 4321",
}


@pytest.mark.parametrize(("branch", "row"), [(b, row) for key, row in FIGURE_11.items() for b in key.split()])
def test_zhou_figure_11(branch, row):
    given = {"release": branch[:2], "vulnerability": branch[2:]}
    levels = [
        look("subsea-graph", safeguards=f"S{s}", initiating=f"I{i}", **given).level for s in "321" for i in "4321"
    ]
    assert "".join(levels) == row.replace(" ", "")


def test_the_subsea_graph_has_no_typed_cell():
    assert find_table("subsea-graph", {}, {}).table.cells == {}


def test_zhou_calibration_example():
    lookup = look("subsea-graph", release="5000 m3", vulnerability="V2", safeguards=["0.1"], initiating="0.1/operation")
    assert [branch.taken for branch in lookup.path] == ["R3", "V2", "S2", "I3"]
    assert (lookup.label, lookup.remarks) == ("EIL 3", ())
    assert lookup.direct_pfd == pytest.approx(2.5e-3, rel=1e-12, abs=0)


def test_bop_case():
    lookup = look("subsea-graph", release="R4", vulnerability=[8, 8, 9, 5, 5], safeguards="S2", initiating="I2")
    assert (lookup.path[1].given, lookup.path[1].taken, lookup.level) == ("8 + 8 + 9 + 5 + 5 = 35", "V2", "3")
    row, column = lookup.cell
    assert (lookup.grid.rows[row].classes, lookup.grid.rows[row].levels[column]) == (("R4", "V2", "S2"), "3")


def test_bop_case_from_its_own_numbers():
    """Computed: 6.25e-6 / (0.2 * 0.2)."""
    lookup = look("subsea-graph", release="R4", vulnerability="V2", safeguards="0.2", initiating="0.2/operation")
    assert [branch.taken for branch in lookup.path] == ["R4", "V2", "S3", "I4"]
    assert lookup.label == "b (one function is not enough)"
    assert lookup.direct_pfd == pytest.approx(1.5625e-4, rel=1e-12, abs=0)
    assert [remark.code for remark in lookup.remarks] == ["no-credit", "safer-class"]


def limits(per="region", **keys):
    """Minor first, as the thesis prints them."""
    restitution = {"ratio": "5%", "vulnerability": "medium", "per": per, "fields": 2, "facilities": 2, "operations": 10}
    tolerable = tolerable_of(Dimension(restitution=restitution | keys))
    assert {limit.per_operation for limit in tolerable.values()} == {per == "operation"}
    return [tolerable[harm].value for harm in ("Minor", "Moderate", "Significant", "Serious")]


def test_zhou_table_8():
    assert limits() == pytest.approx([1e-1, 2.5e-2, 1e-2, 2.5e-3], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("per", "counts", "printed"),
    [
        ("operation", [2, 2, 10], [1.25e-3, 4.25e-4, 1.25e-4, 2.5e-5]),
        ("facility", [2, 2], [1.25e-2, 4.25e-3, 1.25e-3, 2.5e-4]),
        ("field", [2], [2.5e-2, 8.5e-3, 2.5e-3, 5e-4]),
        ("region", [], [5e-2, 1.7e-2, 5e-3, 1e-3]),
    ],
)
def test_zhou_table_9(per, counts, printed):
    """The thesis rounds 5% / 3 years up to 1.7e-2 and carries that on. We keep the stricter 1.667e-2."""
    divided = [environment.divided_down(regional, counts) for regional in (5e-2, 1.7e-2, 5e-3, 1e-3)]
    assert divided == pytest.approx(printed, rel=1e-12, abs=0)
    unrounded = [printed[0], printed[1] / 1.7e-2 * 0.05 / 3, *printed[2:]]
    assert limits(per, basis="upper") == pytest.approx(unrounded, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("vulnerability", "per", "printed"),
    [
        pytest.param("low", "region", [2e-1, 5e-2, 2e-2, 5e-3], id="table 10 low"),
        pytest.param("medium", "region", [1e-1, 2.5e-2, 1e-2, 2.5e-3], id="table 10 medium, table 12 region"),
        pytest.param("high-strict", "region", [1e-2, 1e-3, 1e-4, 1e-5], id="table 10 high"),
        pytest.param("medium", "field", [5e-2, 1.25e-2, 5e-3, 1.25e-3], id="table 12 field"),
        pytest.param("medium", "facility", [2.5e-2, 6.25e-3, 2.5e-3, 6.25e-4], id="table 12 facility"),
        pytest.param("medium", "operation", [2.5e-3, 6.25e-4, 2.5e-4, 6.25e-5], id="table 12 activity"),
        pytest.param("high", "region", [1e-2, 2.5e-3, 1e-3, 2.5e-4], id="table 16 region"),
        pytest.param("high", "field", [5e-3, 1.25e-3, 5e-4, 1.25e-4], id="table 16 field"),
        pytest.param("high", "facility", [2.5e-3, 6.25e-4, 2.5e-4, 6.25e-5], id="table 16 facility"),
        pytest.param("high", "operation", [2.5e-4, 6.25e-5, 2.5e-5, 6.25e-6], id="table 16 activity"),
    ],
)
def test_zhou_tables_10_12_and_16(vulnerability, per, printed):
    assert limits(per, vulnerability=vulnerability) == pytest.approx(printed, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("first", "last", "name", "taken"), [(5, 19, "low", "V1"), (20, 34, "medium", "V1"), (35, 50, "high", "V2")]
)
def test_zhou_table_14(first, last, name, taken):
    for total in range(first, last + 1):
        scores = [(total + place) // 5 for place in range(5)]
        assert environment.vulnerability_of(scores) == name
        lookup = look("subsea-graph", release="R1", vulnerability=scores, safeguards="S1", initiating="I1")
        assert (lookup.path[1].taken, lookup.remarks) == (taken, ())


def test_risk_graph_steps_one_level_for_each_class():
    """Recalled. Checked against the graph's construction: each class that is one worse moves one row down."""
    for c, f, p, w in product((2, 3, 4), (1, 2), (1, 2), (1, 2, 3)):
        given = {"consequence": f"C{c}", "occupancy": f"F{f}", "avoidance": f"P{p}", "demand": f"W{w}"}
        assert (
            look("risk-graph", alerted="yes", escape="yes", time="yes", **given).level == "-a1234b"[c + f + p + w - 5]
        )


@pytest.mark.parametrize(
    ("table", "inputs", "example"),
    [
        ("hazard-matrix", {"consequence": "Serious", "likelihood": "low"}, True),
        ("risk-graph", {"consequence": "C1", "occupancy": "F1", "avoidance": "P2", "demand": "W3"}, True),
        ("minimum-sil", {"function": "blowdown"}, True),
        ("minimum-sil", {"function": "subsea-well-isolation"}, False),
        ("safety-layer-matrix", {"layers": "2", "severity": "Minor", "likelihood": "low"}, False),
    ],
)
def test_a_result_from_a_recalled_table_says_so(table, inputs, example):
    lookup = look(table, **inputs)
    assert lookup.example is example
    assert any("example" in remark.text and "replace" in remark.text for remark in lookup.remarks) is example


@pytest.mark.parametrize("name", built_in_files())
def test_built_in_tables_pass_the_checks_of_a_company_table(name):
    sourced = find_table(name, {}, {})
    assert [*check_parameters(sourced.table, ()), *written_cells(sourced.table)[1]] == []
    grid = FilledTable(name, sourced, Assessment(), {}).grid
    assert all(None not in row.levels for row in grid.rows)
    expected = {"subsea-graph": ["table-gap"], "extended-risk-matrix": ["cell-below-calibration"]}
    assert [remark.code for remark in grid.remarks] == expected.get(name, [])


@pytest.mark.parametrize(
    ("parameter", "value", "taken", "words"),
    [
        ("release", "1000 m3", "R3", "on the edge of R2 and R3"),
        ("release", "50000 m3", "R4", "in the gap between R3 and R4"),
        ("release", "2 m3", "R1", "milder than every"),
        ("initiating", "0.011/operation", "I3", "in the gap between I2 and I3"),
        ("initiating", "1.1/operation", None, "beyond the worst class"),
        ("safeguards", ["0.2", "0.2"], "S3", "short of a tenfold"),
    ],
)
def test_edges_and_gaps_take_the_safer_class_and_say_so(parameter, value, taken, words):
    given = {"release": "R1", "vulnerability": "V1", "safeguards": "S1", "initiating": "I1", parameter: value}
    lookup = look("subsea-graph", **given)
    assert {branch.parameter: branch.taken for branch in lookup.path}[parameter] == taken
    assert words in lookup.remarks[0].text
    assert (lookup.level is None) is (taken is None)


@pytest.mark.parametrize(
    ("frequency", "enablers", "taken"),
    [("1e-3", ["0.1"], "I1"), ("1", ["0.1", "0.1"], "I2"), ("0.1", ["0.3", "0.3"], "I3"), ("10", "10%", "I4")],
)
def test_enablers_multiply_before_the_class_is_chosen(frequency, enablers, taken):
    given = {"release": "R1", "vulnerability": "V1", "safeguards": "S3", "enablers": enablers}
    assert look("subsea-graph", initiating=f"{frequency}/operation", **given).path[3].taken == taken


@pytest.mark.parametrize(("pfds", "taken"), [([], "S3"), (["1e-3"], "S2"), (["0.1", "0.1"], "S1"), (["0.1"] * 3, "S1")])
def test_safeguards_are_counted(pfds, taken):
    assert (
        look("subsea-graph", release="R1", vulnerability="V1", safeguards=pfds, initiating="I1").path[2].taken == taken
    )


@pytest.mark.parametrize(("layers", "taken"), [("0", None), ("1.5", "1"), ("4", "3")])
def test_fewer_layers_are_worse(layers, taken):
    assert look("safety-layer-matrix", layers=layers, severity="Minor", likelihood="low").path[0].taken == taken


def test_calibrated_graph_from_numbers_on_every_edge():
    """0.1 * 0.1 is not quite 0.01 in floating point, and must still be on the edge."""
    lookup = look(
        "risk-graph", people="10", vulnerability="0.01", occupancy="10%", avoidance="P2", demand="0.01", D="0.1"
    )
    assert [branch.taken for branch in lookup.path] == ["C3", "F2", "P2", "W2"]
    assert [remark.code for remark in lookup.remarks] == ["safer-class", "example-table"]  # only C has no brackets


@pytest.mark.parametrize(
    ("answers", "taken"),
    [
        ({"alerted": "yes", "escape": "Yes", "time": "true"}, "P1"),
        ({"avoidance": "P1", "alerted": "yes", "escape": "no", "time": "yes"}, "P2"),
        ({"avoidance": "P1"}, "P2"),
    ],
)
def test_avoidance_needs_all_three_conditions(answers, taken):
    lookup = look("risk-graph", consequence="C3", occupancy="F1", demand="W2", **answers)
    assert (lookup.path[2].taken, lookup.level) == (taken, taken[1])
    assert (lookup.remarks[0].code == "condition-not-met") is (taken == "P2")
