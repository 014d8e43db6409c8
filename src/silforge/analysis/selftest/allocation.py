"""Cases for SIL bands, mitigation, LOPA, common cause, cost and security."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from silforge.analysis.decisions.least_cost import apportion
from silforge.analysis.results.study import Result
from silforge.analysis.selftest.case import PublishedCase, Source, analysed, target_of
from silforge.methods import common_cause, cost_benefit, jahanian, sil

_SEGMENTS = ("Catastrophic", "Major", "Moderate", "Minor")
_SHARES = {"LHD": 0.25, "FDP": 0.2, "PCS": 0.2, "TVS": 0.35}
_UNSHARED = {"IAD": 0.05, "TOp": 0.1, "OMS": 7e-4, "FSS": 0.04, "EMS": 0.02, "TUs": 0.2}
_NEEDS = {
    "AFS": "LHD FDP FSS",
    "MFS": "FDP IAD PCS TOp OMS FSS",
    "ASE": "LHD FDP PCS OMS TVS",
    "MSE": "PCS TOp OMS TVS",
    "EE": "PCS TOp OMS EMS TUs",
}


def bands() -> Iterator[PublishedCase]:
    """The bands, and their edges."""
    printed = Source("Kosmowski, Table 1", "printed")
    pfds, pfhs = (1e-2, 1e-3, 1e-4, 1e-5), (1e-6, 1e-7, 1e-8, 1e-9)
    yield from printed.row("SIL of an achieved PFD of {:.0e}", pfds, "1 2 3 4", [sil.achieved_sil(p) for p in pfds])
    yield from printed.row(
        "SIL of an achieved PFH of {:.0e}", pfhs, "1 2 3 4", [sil.achieved_sil(p, "pfh") for p in pfhs]
    )
    yield Source("Kosmowski, 2.2", "printed").case("SIL of a required PFD of 3e-4", "3", sil.required_sil(3e-4))
    yield Source("Zhou, 6.4", "printed").case("SIL of a required PFD of 0.1 * 0.1", "2", sil.required_sil(0.1 * 0.1))


def _tunnel(p: float, costs: Mapping[str, float] | None = None) -> Result:
    subsystems: dict[str, Any] = {name: {"pfd": pfd} for name, pfd in _UNSHARED.items()}
    for name, share in _SHARES.items():
        subsystems[name] = {"pfd": share * p} | (
            {"cost": {"per_decade": costs[name], "from_pfd": 0.1}} if costs else {}
        )
    functions: dict[str, Any] = {name: {"needs": parts.split()} for name, parts in _NEEDS.items()}
    functions["ASE"] |= {"allocate": _SHARES, "proof_test": "1 yr"}
    rules = ("not ASE and not MSE and not EE", "not AFS and not MFS and not EE", "not AFS and not MFS", "otherwise")
    limits = {name: {"tolerable": limit} for name, limit in zip(_SEGMENTS, (1e-3, 1e-2, 0.1, 1), strict=True)}
    return analysed(
        criteria={"harm": {"segments": limits}},
        subsystems=subsystems,
        functions=functions,
        hazards={"fire": {"frequency": 0.7, "consequences": {"harm": dict(zip(_SEGMENTS, rules, strict=True))}}},
    )


def _tunnel_by_matrices(p: float) -> list[float]:
    """The same segments by the paper's own matrices, with no decision diagram."""
    pfds = _UNSHARED | {name: share * p for name, share in _SHARES.items()}
    mapping = [[name in parts.split() for parts in _NEEDS.values()] for name in pfds]
    phi = jahanian.function_states(jahanian.subsystem_states(len(pfds)), mapping)
    afs, mfs, ase, mse, ee = phi.T
    gamma = jahanian.consequence_states([~ase & ~mse & ~ee, ~afs & ~mfs & ~ee, ~afs & ~mfs, ee | ~ee])
    return list(jahanian.segment_frequencies(0.7, list(pfds.values()), gamma))


def mitigation() -> Iterator[PublishedCase]:
    """The road tunnel, degrees of failure, and coverage."""
    printed, computed = Source("Jahanian, 4", "printed"), Source("Jahanian, 4", "computed")
    for p, expected in ((0.1, "2.45e-2 1.03e-2 2.92e-2 6.36e-1"), (2.1e-3, "1.00e-3 8.28e-3 1.99e-2 6.71e-1")):
        segments = _tunnel(p).hazards["fire"].consequences["harm"].values()
        yield from printed.row(
            f"tunnel at p = {p}: {{}} per year", _SEGMENTS, expected, [s.as_designed for s in segments]
        )
        yield from printed.row(
            f"the same by the state matrices, p = {p}: {{}}", _SEGMENTS, expected, _tunnel_by_matrices(p)
        )
    target = target_of(result := _tunnel(0.1), "ASE")
    yield from printed.row(
        "tunnel: target {}", ("PFD", "PFH", "SIL"), "2.1e-3 4.8e-7 2", (target.pfd, target.pfh, target.sil)
    )
    names = ("target PFD", "target PFH", "whole function at the target", "floor of Catastrophic")
    obtained = target.pfd, target.pfh, target.function_pfd, result.criteria[0].floor
    yield from computed.row("tunnel: {}", names, "2.095456989e-3 4.784148e-7 2.792378e-3 4.90e-4", obtained)
    louvres = {"louvres": {"vote": "6oo10", "channel_pfd": 0.05, "beta": 0}}
    functions = {"vent": {"needs": "louvres"}, "partial": {"pfd": 0.01, "coverage": 0.95}}
    found, computed = analysed(subsystems=louvres, functions=functions).functions, Source("Jahanian, 6", "computed")
    yield computed.case("PFD of six of ten louvres of 0.05", "6.36898e-5", found["vent"].achieved.pfd)
    degrees = {"open": "atleast 9 of louvres", "in part": "louvres", "shut": "otherwise"}
    outcomes = (
        analysed(
            subsystems=louvres,
            criteria={"smoke": {"segments": {name: {"tolerable": 1} for name in reversed(degrees)}}},
            hazards={"fire": {"frequency": 1, "consequences": {"smoke": degrees}}},
        )
        .hazards["fire"]
        .consequences["smoke"]
    )
    yield computed.case("six to eight of them open", "8.60747e-2", outcomes["in part"].as_designed)
    yield computed.case("RRF at PFD 0.01 and coverage 95%", "16.8", found["partial"].achieved.rrf)


def _lopa(limit: float, causes: Mapping[str, Any], pfds: Mapping[str, float], **sections: Any) -> Result:
    return analysed(
        criteria={"safety": {"segments": {"harm": {"tolerable": limit}}}},
        subsystems={name: {"pfd": pfd} for name, pfd in pfds.items()},
        hazards={"hazard": {"causes": causes, "consequences": {"safety": "harm"}}},
        **sections,
    )


def _cause(layers: Sequence[str], frequency: float = 0.1, **more: Any) -> dict[str, Any]:
    return {"frequency": frequency, "layers": list(layers), **more}


def _pair(first: str, second: str, beta: float) -> dict[str, Any]:
    return {"pair": {"members": [first, second], "beta": beta}}


def lopa() -> Iterator[PublishedCase]:
    """Zhou's worksheets, and common cause between two layers."""
    sif, pfds = {"SIF": {"allocate": True}}, {"BPCS": 0.01, "PL1": 0.1}
    causes = {"level": _cause([*pfds, "SIF"])}
    target = target_of(result := _lopa(1e-6, causes, pfds, functions=sif), "SIF")
    obtained = result.hazards["hazard"].causes["level"].intermediate, target.pfd, target.sil
    names = ("intermediate frequency", "required PFD", "SIL")
    yield from Source("Zhou, Table 22", "printed").row("separator: {}", names, "1.00e-4 1.00e-2 2", obtained)
    betas: Sequence[float] = (0.02, 0.05, 0.1)
    results = [_lopa(1e-6, causes, pfds, functions=sif, common_cause=_pair("BPCS", "SIF", beta)) for beta in betas]
    yield from Source("Zhou, 6.4", "computed").row(
        "separator: required PFD at beta {:.0%}",
        betas,
        "3.363070e-3 1.682911e-3 9.181203e-4",
        [target_of(each, "SIF").pfd for each in results],
    )
    pfds = {"design": 0.1, "BPCS": 0.1, "alarm": 0.1, "PRV": 0.01, "access": 0.1}
    causes = {"cooling": _cause([*pfds, "SIF"]), "steam": _cause([*(name for name in pfds if name != "BPCS"), "SIF"])}
    result = _lopa(1e-9, causes, pfds, functions=sif)
    rows = [each.intermediate for each in result.hazards["hazard"].causes.values()]
    yield from Source("Zhou, Table 17", "printed").row("column: {}, without SIF", list(causes), "1.00e-7 1.00e-6", rows)
    yield Source("Zhou, Table 17", "computed").case("column: required PFD", "9.0909e-4", target_of(result, "SIF").pfd)
    betas, pfds = (0.1, 0.05, 0.02, 0.0), {"A": 0.01, "B": 0.01}
    results = [_lopa(1, {"c": _cause(["A", "B"], 1)}, pfds, common_cause=_pair("A", "B", beta)) for beta in betas]
    yield from Source("Zhou, Table 18", "printed").row(
        "two layers of 0.01 at beta {:.0%}",
        betas,
        "1.08e-3 5.90e-4 2.96e-4 1.00e-4",
        [each.hazards["hazard"].frequency for each in results],
    )
    by_score = [common_cause.checklist_beta(score) for score in (90, 60)]
    yield from Source("Zhou, Table 20", "printed").row(
        "beta at a checklist score of {}", (90, 60), "0.100 0.050", by_score
    )
    result = _lopa(1, {"c": _cause(["A"], modifiers={"first": 0.25, "second": 0.285})}, {"A": 0.01})
    yield Source("Casey (2019)", "second-hand").case(
        "0.1 * 0.25 * 0.285 * 0.01", "7.125e-5", result.hazards["hazard"].frequency
    )


def cost_and_security() -> Iterator[PublishedCase]:
    """Justified spend, the tunnel at least cost, and an attack."""
    printed, computed = Source("Kosmowski, 5", "printed"), Source("Kosmowski, 5", "computed")
    annuity, saved = cost_benefit.annuity_factor(0.05, 30), 0.1 * (1e-2 - 1e-3)
    yield printed.case("annuity factor, 30 years at 5%", "15.4", annuity)
    yield computed.case("annuity factor, 30 years at 5%", "15.372451", annuity)
    spend = [cost_benefit.justified_for_lives(saved, 2e6, 1.5, factor) for factor in (round(annuity, 1), annuity)]
    yield printed.case("justified spend for one life, factor 15.4", "4.16e4", spend[0])
    yield computed.case("justified spend for one life", "41505.62", spend[1])
    best = apportion(_tunnel(0.1, {"LHD": 10, "FDP": 15, "PCS": 40, "TVS": 120}))[0]
    yield from Source("Jahanian, 4, with costs of ours", "computed").row(
        "tunnel: {}",
        ("least cost", "cost at the paper's shares", "PFD of TVS at least cost"),
        "384.830 409.739 1.607e-3",
        (best.cost, best.cost_at_shares, best.blocks["TVS"].pfd),
    )
    attack = _cause(["A", "B"], 0.02, kind="attack", fails=["A"], modifiers={"vulnerability": 0.5})
    segment = _lopa(1, {"attack": attack}, {"A": 0.01, "B": 0.1}).hazards["hazard"].consequences["safety"]["harm"]
    yield Source("Kosmowski, equation 8", "computed").case(
        "attack: 0.02 * 0.5, one layer of 0.1 left", "1.000e-3", segment.attack
    )
    attack = _cause(["A", "B"], 0.02, kind="attack", fails={"A": 0.3, "B": 0.5})
    yield Source("Kosmowski, equation 8", "computed").case(
        "attack: 0.02, defeating 0.1 in 30% and 0.01 in 50%",
        "3.737e-3",
        _lopa(1, {"attack": attack}, {"A": 0.1, "B": 0.01}).hazards["hazard"].frequency,
    )
