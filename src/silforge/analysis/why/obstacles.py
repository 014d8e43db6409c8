"""The obstacles of each case of a sensitivity analysis, with few plain runs."""

from dataclasses import replace
from functools import cached_property

from silforge.analysis.findings.catalogue import RULES
from silforge.analysis.pipeline import without_findings
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.study import Obstacle, Result
from silforge.analysis.verification.response import ResponseTimes, spurious_trips
from silforge.analysis.why.varied_inputs import FURTHEST, Variation, VariedInput, VariedStudy
from silforge.study.inputs import RESPONSES

Obstacles = tuple[Obstacle, ...]

_NEED_NO_RISK = (
    "response-too-slow",
    "spurious-trips-too-many",
    "useful-life-passed",
    "response-time-missing",
    "safe-rate-missing",
)


class VariedObstacles:
    """Response times, spurious trips and lifetimes follow each input one way, and need no analysis of the hazards.

    So they are worked out alone, and not at all between two values at which they give the same.
    """

    def __init__(self, result: Result, varied_study: VariedStudy) -> None:
        self.result, self.varied_study = result, varied_study
        self._designed = _bare(result.obstacles)
        self._known: dict[VariedInput, dict[float, Obstacles]] = {}
        self._plain: dict[Variation, Result] = {}
        self.by_plain_runs = {each for each in varied_study.inputs if each.needs_plain_runs}
        """The inputs for which that will not do."""

    def of(self, variation: Variation) -> Obstacles:
        """Those of one case, with only their verdicts and what they bear on."""
        varied, value = variation
        if varied in self.by_plain_runs:
            return _bare(self.plain_run(variation).obstacles)
        if not varied.obstructs:
            return self._designed
        known = self._known.setdefault(varied, {varied.input.value: _bare(self._base.obstacles)})
        if value not in known:
            end = varied.shifted(FURTHEST if value > varied.input.value else -FURTHEST)
            if end not in known:
                known[end] = self._alone(Variation(varied, end))
            below = known[max((each for each in known if each <= value), default=end)]
            above = known[min((each for each in known if each >= value), default=end)]
            known[value] = below if below == above else self._alone(variation)
        return known[value]

    def may_be_wrong(self, varied: VariedInput) -> bool:
        """Whether a plain run could find others. Near a limit, any input can make the order of bypasses matter."""
        bypassed = self.varied_study.model.figures.timing.bypassed
        return (varied.obstructs or bool(bypassed)) and not varied.needs_plain_runs

    def plain_run(self, variation: Variation) -> Result:
        """The whole analysis of one case."""
        if variation.value == variation.varied.input.value:
            return self._base
        if variation not in self._plain:
            self._plain[variation] = replace(without_findings(self.varied_study.changed(variation)), workings={})
        return self._plain[variation]

    @cached_property
    def _base(self) -> Result:
        return without_findings(self.varied_study.study)

    def _alone(self, variation: Variation) -> Obstacles:
        base, key, figures = self._base, variation.varied.input.key, InputValues(self.varied_study.changed(variation))
        functions = dict(base.functions)
        if key in RESPONSES:
            times = ResponseTimes(figures.structure)
            functions = {name: replace(each, response=times.of(name)) for name, each in functions.items()}
        elif key != "useful_life" and (name := self.varied_study.function):
            own = functions[name]
            functions[name] = replace(own, spurious_trips=spurious_trips(figures, name, own.mode))
        changed = replace(base, study=figures.study, functions=functions, workings={"structure": figures.structure})
        found = (
            Obstacle(rule.code, each.met, "", "", "", each.functions, each.hazards, ())
            for rule in RULES
            if rule.obstruction and rule.code in _NEED_NO_RISK
            for each in rule.obstruction(changed)
        )
        return _bare((*(each for each in base.obstacles if each.code not in _NEED_NO_RISK), *found))


def _bare(obstacles: Obstacles) -> Obstacles:
    bare = {Obstacle(each.code, each.met, "", "", "", each.functions, each.hazards, ()) for each in obstacles}
    return tuple(sorted(bare, key=repr))
