"""Why a study comes out as it does: cut sets, importance and sensitivity, for the hazards and functions asked for."""

from collections.abc import Iterable, Mapping, Sequence

from silforge.analysis.quantify.terms import sharing_terms
from silforge.analysis.results.progress import steps
from silforge.analysis.results.study import FunctionResult, HazardResult, Result
from silforge.analysis.results.why import ExplanationBasis, FunctionWhy, HazardWhy, Why
from silforge.analysis.variation.substudies import substudies_of
from silforge.analysis.why import sensitivity as varying
from silforge.analysis.why.cut_sets import explain_function, explain_hazard
from silforge.study.errors import Problem, StudyError, quoted, suggestion

DEFAULT_TOP = 10
DEFAULT_MOST = 5

_MISSED_FIRST = {False: 0, None: 1, True: 2}


@sharing_terms()
def explain(
    result: Result,
    hazards: Sequence[str] | None = None,
    functions: Sequence[str] | None = None,
    top: int = DEFAULT_TOP,
    most: int | None = DEFAULT_MOST,
    sensitivity: bool = True,
) -> Why:
    """Explain the named hazards and functions or, if none is named, the `most` worst of each (all, for None).

    `top` is the number of cut sets to list for each outcome. A hazard with an allocated function gets a sensitivity of
    its own only if it is named, as the target's says the same. Raises StudyError for an unknown name.
    """
    study, named = result.study, bool(hazards or functions)
    place = study.origin.place(()) or "silforge"
    unknown = [
        *_unknown(hazards or (), study.hazards, "hazard"),
        *_unknown(functions or (), study.functions, "function"),
    ]
    if unknown:
        raise StudyError(Problem((), message, place) for message in unknown)
    if not named:
        hazards = sorted(study.hazards, key=lambda name: _hazard_rank(result.hazards[name]))[:most]
        worth_it = [name for name, each in result.functions.items() if each.target or study.needs(name)]
        functions = sorted(worth_it, key=lambda name: _function_rank(result.functions[name]))[:most]
    substudies = substudies_of(result)
    with_target = {
        each for name in result.structure.allocated for each in substudies.structure.hazards_of.get(name, ())
    }

    def hazard(name: str) -> HazardWhy:
        wanted = sensitivity and (named or name not in with_target)
        swings = varying.sensitivity(result, substudies, "risk", name) if wanted else None
        return HazardWhy(*explain_hazard(result, name, top), swings)

    def function(name: str) -> FunctionWhy:
        basis: ExplanationBasis
        basis, failure = explain_function(result, name, top) if study.needs(name) else ("as-designed", None)
        wanted = sensitivity and (named or result.functions[name].target or name in result.verification.functions)
        allocated = study.functions[name].allocated
        swings = (
            varying.sensitivity(result, substudies, "target" if allocated else "achieved", name) if wanted else None
        )
        return FunctionWhy(basis, failure, swings)

    return Why(
        {name: hazard(name) for name in steps(hazards or (), "Hazards")},
        {name: function(name) for name in steps(functions or (), "Functions")},
    )


def _unknown(names: Iterable[str], defined: Mapping[str, object], kind: str) -> list[str]:
    return [f"there is no {kind} {quoted(name)}. {suggestion(name, defined)}" for name in names if name not in defined]


def _hazard_rank(hazard: HazardResult) -> tuple[int, float]:
    segments = [segment for each in hazard.consequences.values() for segment in each.values()]
    ratios = [each.as_designed / each.tolerable for each in segments if each.as_designed and each.tolerable]
    return _MISSED_FIRST[hazard.met], -max(ratios, default=0.0)


def _function_rank(function: FunctionResult) -> tuple[int, float]:
    if (target := function.target) is None:
        return len(_MISSED_FIRST), 0.0
    shortfall = (function.achieved.pfd or 1.0) / (target.function_pfd or 1e-100)
    return _MISSED_FIRST[target.met], -shortfall
