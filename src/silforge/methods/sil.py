"""SIL bands (IEC 61508-1, as in Kosmowski, Table 1) and comparisons that floating-point noise cannot move."""

import math
from typing import Literal, overload

import numpy as np
from numpy.typing import NDArray

HOURS_PER_YEAR = 8760.0
EDGE = 1e-9
"""A figure within this relative distance of an edge is on the edge."""
BEYOND_SIL_4 = 5

Measure = Literal["pfd", "pfh"]
_TOP_OF_SIL_1 = {"pfd": 1e-1, "pfh": 1e-5}


def on_edge(value: float, edge: float) -> bool:
    """Whether a figure equals an edge but for rounding noise."""
    return math.isclose(value, edge, rel_tol=EDGE, abs_tol=0.0)


@overload
def within(value: float, limit: float) -> bool: ...
@overload
def within(value: NDArray[np.float64], limit: float | NDArray[np.float64]) -> NDArray[np.bool_]: ...
def within(value: float | NDArray[np.float64], limit: float | NDArray[np.float64]) -> bool | NDArray[np.bool_]:
    """Whether a figure is at or below a limit."""
    return value <= limit * (1 + EDGE)


def judge(value: float | None, limit: float | None) -> bool | None:
    """Whether a figure is within a limit; None while either is missing."""
    return None if value is None or limit is None else within(value, limit)


def band_edges(measure: Measure = "pfd") -> list[float]:
    """The upper edges of SIL 1 to 4, then the lower edge of SIL 4."""
    return [_TOP_OF_SIL_1[measure] / 10**n for n in range(5)]


def achieved_sil(value: float, measure: Measure = "pfd") -> int:
    """The band of an achieved figure, 0 to 4: SIL n is 10^-(n+1) <= PFD < 10^-n. A PFD of exactly 1e-2 is SIL 1."""
    return sum(value < edge and not on_edge(value, edge) for edge in band_edges(measure)[:4])


def required_sil(value: float, measure: Measure = "pfd", on_boundary: str = "higher") -> int:
    """The level of a required figure: 0 to 4, or BEYOND_SIL_4.

    A required PFD of exactly 1e-2 lies in the SIL 1 band, but almost no SIL 1 design meets it, so Zhou (6.4) and
    Kosmowski (Table 2) take SIL 2. That is the default; `on_boundary="lower"` follows the bands.
    """
    return int(required_sils(np.array(value), measure, on_boundary))


def required_sils(values: NDArray[np.float64], measure: Measure, on_boundary: str) -> NDArray[np.int_]:
    """`required_sil` for each of many figures."""
    margin = 1 + EDGE if on_boundary == "higher" else 1 - EDGE
    return np.asarray((values[..., None] < np.array(band_edges(measure)) * margin).sum(axis=-1))


def on_sil_boundary(value: float, measure: Measure = "pfd") -> bool:
    """Whether a figure is on the edge between two levels."""
    return any(on_edge(value, edge) for edge in band_edges(measure))


@overload
def is_high_demand(demand_per_yr: float) -> bool: ...
@overload
def is_high_demand(demand_per_yr: NDArray[np.float64]) -> NDArray[np.bool_]: ...
def is_high_demand(demand_per_yr: float | NDArray[np.float64]) -> bool | NDArray[np.bool_]:
    """Low demand is at most one demand a year."""
    return demand_per_yr > 1 + EDGE


def pfh_at_demand(pfd: NDArray[np.float64], demand_per_yr: NDArray[np.float64]) -> NDArray[np.float64]:
    """The PFH at which a function fails as often as a target PFD allows: PFD * demand.

    In high demand this bounds the target too, since Jahanian's equation 27 rewards frequent tests that the demand
    outruns.
    """
    return pfd * demand_per_yr / HOURS_PER_YEAR
