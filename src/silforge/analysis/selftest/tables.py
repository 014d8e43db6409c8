"""Cases for risk graphs, matrices and environmental criteria."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from silforge.analysis.quantify.limits import tolerable_of
from silforge.analysis.results.screening import Lookup
from silforge.analysis.selftest.case import PublishedCase, Source, analysed
from silforge.methods.environment import HARMS
from silforge.study.sections.criteria import Dimension

_EXTENDED_MATRIX = {
    "W3": "aaa 321 432 b43 bbb",
    "W2": "--- 21a 321 432 b43",
    "W1": "--- 1a- 21a 321 432",
    "W0": "--- --- 1a- 21a 321",
    "W-1": "--- --- --- 1a- 21a",
}
_LAYER_MATRIX = {"3": "- - - - - - c 1 1", "2": "c c 1 c 1 2 1 2 3b", "1": "c 1 2 2 2 3b 3b 3b 3a"}
_SUBSEA_GRAPH = {"R1V1": "321a 21aa 1aaa", "R2V1": "4321 321a 21aa", "R3V2": "b432 4321 321a", "R4V2": "bb43 b432 4321"}


def _look_up(table: str, inputs: Sequence[dict[str, Any]]) -> list[Lookup]:
    assessments = {str(number): {"table": table, "inputs": each} for number, each in enumerate(inputs)}
    screening = analysed(functions={"F": {"assessments": assessments}}).functions["F"].screening
    return [method.lookup for method in (screening.methods if screening else ()) if method.lookup]


def _levels(table: str, inputs: Sequence[dict[str, Any]], together: int = 1) -> str:
    levels = [lookup.level or "?" for lookup in _look_up(table, inputs)]
    return " ".join("".join(levels[start : start + together]) for start in range(0, len(levels), together))


def matrices() -> Iterator[PublishedCase]:
    """The printed tables row by row, and the blowout preventer."""
    for row, expected in _EXTENDED_MATRIX.items():
        cells = [{"frequency": row, "fatalities": f"N_{n}", "measures": q} for n, q in product("ABCDE", "zyx")]
        obtained = _levels("extended-risk-matrix", cells, 3)
        yield Source("Kosmowski, Table 2", "printed").case(f"extended risk matrix, row {row}", expected, obtained)
    for row, expected in _LAYER_MATRIX.items():
        columns = product(("Minor", "Serious", "Catastrophic"), ("low", "moderate", "high"))
        obtained = _levels("safety-layer-matrix", [{"layers": row, "severity": s, "likelihood": w} for s, w in columns])
        yield Source("Zhou, Figure 4", "printed").case(f"safety layer matrix, layers: {row}", expected, obtained)
    for row, expected in _SUBSEA_GRAPH.items():
        branch = {"release": row[:2], "vulnerability": row[2:]}
        cells = [{**branch, "safeguards": f"S{s}", "initiating": f"I{i}"} for s, i in product("321", "4321")]
        yield Source("Zhou, Figure 11", "printed").case(
            f"subsea graph, {row}", expected, _levels("subsea-graph", cells, 4)
        )
    well = {"release": "R4", "vulnerability": ["8", "8", "9", "5", "5"]}
    by_class, by_number = _look_up(
        "subsea-graph",
        [
            {**well, "safeguards": "S2", "initiating": "I2"},
            {**well, "safeguards": "0.2", "initiating": "0.2/operation"},
        ],
    )
    yield Source("Zhou, 4.2", "printed").case("blowout preventer: level", "3", by_class.level)
    yield Source("Zhou, 4.2", "computed").case(
        "blowout preventer: PFD from its numbers", "1.5625e-4", by_number.direct_pfd
    )
    yield from _step_five()
    obtained = _levels("minimum-sil", [{"function": "subsea-well-isolation"}])
    yield Source("Zhou, 2.3", "printed").case("minimum SIL, isolation of a subsea well", "3", obtained)
    recalled = Source("IEC 61511-3", "recalled")
    cells = [{"consequence": "C3", "occupancy": "F2", "avoidance": "P2", "demand": f"W{w}"} for w in "321"]
    yield recalled.case("risk graph, C3 F2 P2", "4 3 2", _levels("risk-graph", cells))
    cells = [{"consequence": each, "likelihood": "moderate"} for each in ("Minor", "Serious", "Catastrophic")]
    yield recalled.case("hazard matrix, moderate likelihood", "1 2 3b", _levels("hazard-matrix", cells))


def _step_five() -> Iterator[PublishedCase]:
    """Zhou's example of calibration, with its frequency per year as he prints it."""
    inputs = {"release": "R3", "vulnerability": "V2", "safeguards": "S2", "initiating": "0.1/yr"}
    (found,) = _look_up("subsea-graph", [inputs])
    yield from Source("Zhou, 4.1, step 5", "printed").row(
        "R3, V2, 0.1 a year, one layer: {}",
        ("class", "PFD", "SIL"),
        "I3 2.5e-3 3",
        (found.path[-1].taken, found.direct_pfd, found.level),
    )


def environment() -> Iterator[PublishedCase]:
    """Tolerable frequencies from restitution times."""
    for table, vulnerability, per, expected in (
        (8, "medium", "region", "2.50e-3 1.00e-2 2.50e-2 1.00e-1"),
        (12, "medium", "operation", "6.25e-5 2.50e-4 6.25e-4 2.50e-3"),
        (16, "high", "operation", "6.25e-6 2.50e-5 6.25e-5 2.50e-4"),
    ):
        given = {
            "ratio": "5%",
            "vulnerability": vulnerability,
            "per": per,
            "fields": 2,
            "facilities": 2,
            "operations": 10,
        }
        limits = tolerable_of(Dimension.model_validate({"restitution": given}))
        name = f"{{}}, {vulnerability} vulnerability, per {per}"
        yield from Source(f"Zhou, Table {table}", "printed").row(
            name, HARMS, expected, [limits[h].value for h in HARMS]
        )
