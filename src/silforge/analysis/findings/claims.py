"""Findings on what "met" would be taken to say of a function, and does not."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.results.study import FunctionResult, Result
from silforge.methods import printing, sil
from silforge.methods.levels import LEVELS
from silforge.study.sections.hardware import channel_values

RULES = Rules()

HIGH_SIL = 3
"""From this SIL on, a verdict says which limits were not assessed."""
_LEADING_SHARE = 0.25
"""Parts with less of a function's PFD than this do not decide how often it counts as tested."""


def level_asked(function: FunctionResult) -> int:
    """The highest SIL that any method asks of a function, and that one function can have."""
    methods = function.screening.methods if function.screening else ()
    steps = [LEVELS[method.level].step for method in methods if method.level]
    steps += [function.target.sil or 0] if function.target else []
    return max((step for step in steps if step < sil.BEYOND_SIL_4), default=0)


def reduced_rrf(function: FunctionResult) -> float | None:
    """A function's RRF, if coverage or effectiveness holds it below what its PFD suggests."""
    pfd, rrf = function.achieved.pfd, function.achieved.rrf
    return rrf if pfd is not None and rrf is not None and not sil.within(1.0, rrf * pfd) else None


def has_capability(result: Result, tag: str) -> bool:
    """Whether every channel of a tag has a systematic capability."""
    subsystem = result.study.subsystems.get(tag)
    channels = channel_values(subsystem, result.study.devices) if subsystem else [{}]
    return all("systematic_capability" in each for each in channels)


def not_assessed(result: Result, name: str) -> dict[str, list[str]]:
    """For a function that is credited with SIL 3 or 4: each limit on its SIL, with the tags that it leaves out."""
    function = result.functions[name]
    if min(level_asked(function), function.achieved.sil or 0) < HIGH_SIL:
        return {}
    tags = result.structure.tags([name])
    lacking = {
        "architecture": [tag for tag in tags if tag not in result.structure.hardware],
        "systematic capability": [tag for tag in tags if not has_capability(result, tag)],
    }
    named = {limit: dict.fromkeys(map(result.study.written_as, tags)) for limit, tags in lacking.items()}
    return {limit: list(names) for limit, names in named.items() if names}


@RULES.add("high-sil-not-assessed", "warning")
def high_sil_not_assessed(result: Result) -> Iterator[Raised]:
    """A function needs SIL 3 or 4 and its figures allow that, but a part has no systematic capability, or no hardware
    data from which to judge its architecture. Either could hold it to a lower SIL.
    """
    for name, function in result.functions.items():
        if lacking := not_assessed(result, name):
            limits = " and ".join(lacking)
            parts = "; ".join(
                f"its {limit}" + ("" if tags == [name] else f", for {printing.listed(tags)}")
                for limit, tags in lacking.items()
            )
            remedy = "Give systematic_capability for every device."
            if "architecture" in lacking:
                remedy = "Describe its hardware, with systematic_capability; or waive this, citing where that is shown."
            message = f"{name} needs SIL {level_asked(function)}. Not assessed: {parts}."
            root = f"SIL 3 or 4 is needed. Not assessed for some or all parts: {limits}."
            yield Raised(("functions", name), message, remedy, root)


@RULES.add("coverage-limits-reduction", "warning")
def coverage_limits_reduction(result: Result) -> Iterator[Raised]:
    """Because of its coverage or effectiveness, a function reduces the risk less than its SIL or its given target
    suggests. A SIL covers only the events that the function can reach and put right.
    """
    for name, function in result.functions.items():
        if (rrf := reduced_rrf(function)) is None or not (function.target or function.screening):
            continue
        level, given = level_asked(function) or function.achieved.sil or 0, result.study.functions[name].target
        expected = max(10.0**level, 1 / given.pfd if given and given.pfd else 0.0)
        if not sil.within(expected, rrf):
            source = f"SIL {level}" if expected == 10.0**level else "its target"
            message = (
                f"With coverage and effectiveness, {name} gives an RRF of only {printing.achieved_rrf(rrf)}, where "
                f"{source} stands for at least {printing.required_rrf(expected)}."
            )
            remedy = (
                "Credit it with no more than that RRF. A lower PFD helps little: improve coverage or effectiveness."
            )
            yield Raised(("functions", name), message, remedy)


def _own_intervals_h(result: Result, name: str) -> dict[str, float]:
    """The proof-test interval of each of a function's tags that gives one; of unlike channels, the longest."""
    study, intervals = result.study, {}
    for tag in result.structure.tags([name]):
        if tag in result.structure.hardware:
            intervals[tag] = max(each["proof_test"] for each in channel_values(study.subsystems[tag], study.devices))
        elif hours := study.part(tag).proof_test:
            intervals[tag] = hours
    return intervals


def _years(hours: float) -> str:
    return f"{hours / sil.HOURS_PER_YEAR:.3g} yr"


@RULES.add("proof-test-not-used", "warning")
def proof_test_not_used(result: Result) -> Iterator[Raised]:
    """A function's proof_test is longer than that of some of its parts. Each part's own interval counts, so the figures
    are too low if the parts are really tested only with the function.
    """
    for name, function in result.study.functions.items():
        if stated := function.proof_test:
            intervals = _own_intervals_h(result, name).items()
            if shorter := [f"{tag} ({_years(hours)})" for tag, hours in intervals if not sil.within(stated, hours)]:
                message = (
                    f"The proof_test of {name}, {_years(stated)}, does not change its figures for "
                    f"{printing.listed(shorter)}: a part's own interval counts."
                )
                remedy = "Give each part the interval at which it is really tested."
                yield Raised(("functions", name, "proof_test"), message, remedy)


def _shares(result: Result, name: str) -> dict[str, float] | None:
    """Each tag's share of a function's PFD, if all are known."""
    if verified := result.verification.functions.get(name):
        weights = {tag: each.share for tag, each in verified.tags.items()}
    else:
        tags = result.structure.tags([name])
        weights = {tag: (result.subsystems.get(tag) or result.functions[tag].achieved).pfd for tag in tags}
    total = 0.0 if None in weights.values() else sum(filter(None, weights.values()))
    return {tag: (weight or 0.0) / total for tag, weight in weights.items()} if total else None


@RULES.add("demand-outruns-tests", "warning")
def demand_outruns_tests(result: Result) -> Iterator[Raised]:
    """A low-demand function is called on more than once in two proof-test intervals. Demands then find its faults about
    as often as tests do, so a PFD describes it poorly. The rule looks at the parts that carry a quarter or more of the
    PFD.
    """
    for name, function in result.functions.items():
        if function.mode != "low" or not function.demand:
            continue
        intervals = dict.fromkeys(result.structure.tags([name]), result.study.functions[name].proof_test or 0.0)
        intervals |= _own_intervals_h(result, name)
        longest_h = sil.HOURS_PER_YEAR / (2 * function.demand)
        outrun = [tag for tag, hours in intervals.items() if not sil.within(hours, longest_h)]
        shares = (_shares(result, name) if outrun else None) or dict.fromkeys(outrun, 1.0)
        if sum(shares[tag] for tag in outrun) >= _LEADING_SHARE:
            tag = max(outrun, key=lambda each: (shares[each], intervals[each]))
            tested = f"is tested every {_years(intervals[tag])}"
            message = f"{name} has {function.demand:.3g} demands a year and {'' if tag == name else f'{tag} '}{tested}:"
            yield Raised(
                ("functions", name),
                f"{message} over one demand in two intervals.",
                "Test it more often, or treat the function as high demand with mode: high.",
                f"{tag} {tested}, and has over one demand in two intervals.",
            )
