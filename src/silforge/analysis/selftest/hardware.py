"""Cases for the verification of hardware, and for human error."""

from collections.abc import Iterator
from typing import Any

from silforge.analysis.results.verification import SubsystemVerification
from silforge.analysis.selftest.case import PublishedCase, Source, analysed
from silforge.methods import architecture, field_data

_TRIP = {
    "PT": ("2oo3", 5e-7, 8e-7, 0.1, 0.1, "8 h"),
    "AI": ("2oo3", 7.06e-9, 8.86e-7, 0.02, 0.01, "8 h"),
    "CPU": ("1oo2", 4.9e-9, 1.28e-6, 0.02, 0.01, "8 h"),
    "DO": ("1oo2", 6.81e-9, 8.61e-7, 0.02, 0.01, "8 h"),
    "XV": ("1oo2", 2.1e-6, 4e-7, 0.1, 0.1, "120 h"),
}


def _verified(**keys: Any) -> SubsystemVerification:
    return analysed(subsystems={"S": {"proof_test": "1 yr", **keys}}).verification.subsystems["S"]


def verification() -> Iterator[PublishedCase]:
    """The formulas, the time-dependent model, architecture and field data."""
    coverages = (0.0, 0.6, 0.9, 0.99)
    pair = {"vote": "1oo2", "lambda_d": 5e-6, "beta": 0.1, "beta_d": 0.05, "mttr": "8 h"}
    for tests, expected in (
        ({"proof_test_coverage": 1.0}, "2.7e-3 9.7e-4 2.3e-4 2.4e-5"),
        ({"proof_test_coverage": 0.9, "overhaul": "10 yr"}, "6.0e-3 2.0e-3 4.4e-4 4.4e-5"),
    ):
        pfds = [_verified(**pair, **tests, diagnostic_coverage=each).formula.pfd for each in coverages]
        name = f"PFD of 1oo2, test coverage {tests['proof_test_coverage']:.0%}, DC {{:.0%}}"
        yield from Source("IEC 61508-6, Table B.9", "second-hand").row(name, coverages, expected, pfds)
    keys = ("vote", "lambda_du", "lambda_dd", "beta", "beta_d", "mttr")
    subsystems = {name: dict(zip(keys, row, strict=True), proof_test="1 yr") for name, row in _TRIP.items()}
    result = analysed(subsystems=subsystems, functions={"trip": {"needs": list(_TRIP)}})
    yield from Source("61508 Association (2024)", "second-hand").row(
        "high-pressure trip: PFD of {}",
        [*_TRIP, "the whole"],
        "2.36e-4 6.97e-7 5.34e-7 6.68e-7 1.05e-3 1.29e-3",
        [*(each.pfd for each in result.subsystems.values()), result.functions["trip"].achieved.pfd],
    )
    voted = _verified(vote="2oo3", lambda_d=5e-6, diagnostic_coverage=0.6, proof_test="4380 h", mttr="8 h", beta=0)
    yield Source("Omeiri, Innal and Liu (2021)", "second-hand").case(
        "PFH of 2oo3 by formula", "5.304e-8", voted.formula.pfh
    )
    designs: dict[str, dict[str, Any]] = {
        "1oo1": {},
        "1oo2": {"vote": "1oo2", "beta": 0},
        "1oo2, staggered": {"vote": "1oo2", "beta": 0, "staggered": True},
        "2oo3": {"vote": "2oo3", "beta": 0},
    }
    yield from Source("quadrature of PFD(t)", "computed").row(
        "mean PFD over time of {}, 2e-6/h",
        list(designs),
        "8.709065e-3 1.009833e-4 6.328012e-5 3.003168e-4",
        [_verified(lambda_du=2e-6, mttr="0 h", **each).time_dependent.pfd for each in designs.values()],
    )
    types: dict[architecture.DeviceType, str] = {"A": "123 234 344 344", "B": "012 123 234 344"}
    for kind, expected in types.items():
        rows = [
            "".join(str(architecture.route_1h(kind, sff, hft)) for hft in range(3)) for sff in (0.5, 0.6, 0.9, 0.99)
        ]
        yield Source("IEC 61508-2", "second-hand").case(
            f"Route 1H, type {kind}, by SFF and HFT", expected, " ".join(rows)
        )
    bounds = [float(field_data.rate_bound(failures, 3e6, 0.7)) for failures in (0, 2)]
    name = "70% bound on a rate, {} failures in 3e6 h"
    yield from Source("chi-squared distribution", "computed").row(name, (0, 2), "4.013243e-7 1.205189e-6", bounds)
    device = {"lambda_du": 1e-7, "record": {"failures": 2, "hours": 3e6}}
    (record,) = analysed(devices={"D": device}).records
    yield from Source("Kosmowski, 4.1", "computed").row(
        "2 failures in 3e6 h: {}",
        ("estimate", "10% bound", "90% bound", "chance of so many at 1e-7/h"),
        "6.667e-7 1.772705e-7 1.774107e-6 3.693631e-2",
        (record.estimate, record.lower, record.upper, record.chance),
    )


def people() -> Iterator[PublishedCase]:
    """SPAR-H: nominal errors, the adjustment for three or more bad factors, and dependence."""
    tasks = {
        "diagnosis": {"diagnosis": "nominal"},
        "action": {"action": "nominal"},
        "hard": {"diagnosis": {"procedures": "incomplete", "ergonomics": "poor", "stress": "high"}},
    }
    levels = ("low", "moderate", "high")
    tasks |= {level: {"diagnosis": "nominal", "after": "action", "dependence": level} for level in levels}
    causes = {level: {"frequency": 1, "fails": ["action"], "layers": [level]} for level in levels}
    result = analysed(
        subsystems={name: {"human": task} for name, task in tasks.items()}, hazards={"H": {"causes": causes}}
    )
    nominal = [result.subsystems[step].pfd for step in ("diagnosis", "action")]
    yield from Source("NUREG/CR-6883", "second-hand").row(
        "nominal {}", ("diagnosis", "action"), "1.00e-2 1.00e-3", nominal
    )
    computed = Source("NUREG/CR-6883", "computed")
    yield computed.case("diagnosis with factors 20, 10 and 2", "0.8016", result.subsystems["hard"].pfd)
    dependent = [each.mitigated for each in result.hazards["H"].causes.values()]
    yield from computed.row(
        "a task of 0.01 after a failure, {} dependence", levels, "0.05950 0.15143 0.50500", dependent
    )
