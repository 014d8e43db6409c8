"""What a calibration makes of a table: the PFD that each path requires, and the inputs for which it does not hold."""

import math
from collections.abc import Iterator, Mapping, Sequence

from silforge.analysis.quantify.limits import limits_of
from silforge.methods import environment, printing, tables
from silforge.methods.levels import LEVELS, Level, read_level
from silforge.methods.sil import HOURS_PER_YEAR, within
from silforge.methods.tables import Path
from silforge.study.risk_tables.calibration import CalibrationPlan, weight_of
from silforge.study.risk_tables.paths import ClassChoice
from silforge.study.sections.criteria import Dimension, Segment
from silforge.study.sections.screening import Parameter


class Calibrator:
    """The PFD that a path through a calibrated table requires."""

    def __init__(self, plan: CalibrationPlan, scales: Mapping[str, float], steps: Sequence[ClassChoice] = ()) -> None:
        """`steps` are those of the look-up for which it is made, if any."""
        self.plan = plan
        self.scales = scales
        self.weighed = plan.weighed
        self.selector = plan.selector
        self.segments = {name: plan.segments(name) or {} for name in plan.dimensions}
        self.limits = {name: _segment_limits(plan.criteria[name], plan.operations) for name in plan.dimensions}
        self.raised = dict(self._raised(steps))
        """For each class that says that the area is more vulnerable than its criteria do: how vulnerable it is."""
        self._raised_limits = {
            label: _segment_limits(
                plan.criteria[plan.dimension_of(label) or ""].at_vulnerability(vulnerability), plan.operations
            )
            for label, vulnerability in self.raised.items()
        }

    @property
    def _scored(self) -> Parameter | None:
        """The parameter that chooses the criteria, if it is the vulnerability of Zhou's Table 14."""
        parameter = self.plan.table.parameters.get(self.selector or "")
        return parameter if parameter and len(parameter.scores) == len(environment.VULNERABILITY_FACTORS) else None

    def _raised(self, steps: Sequence[ClassChoice]) -> Iterator[tuple[str, environment.Vulnerability]]:
        totals = {step.taken: step.exact for step in steps if step.parameter == self.selector}
        for label, (lowest, _) in self._scored.spans.items() if self._scored else ():
            stated, least = self._stated(label), environment.vulnerability_of([int(totals.get(label) or lowest)])
            if stated and environment.VULNERABILITIES.index(least) > environment.VULNERABILITIES.index(stated):
                yield label, least

    def _stated(self, label: str) -> environment.Vulnerability | None:
        dimension = self.plan.criteria.get(self.plan.dimension_of(label) or "")
        return dimension.restitution.stated_vulnerability if dimension and dimension.restitution else None

    def required_pfd(self, taken: Mapping[str, str | None], numbers: Mapping[str, float]) -> float | None:
        """From the classes taken or, where `numbers` has them, from the figures themselves."""
        calibration = self.plan.calibration
        factors = []
        for name, parameter in self.weighed.items():
            label, factor = taken[name], numbers.get(name)
            if label is not None and (factor is None or parameter.classes[label].weight is not None):
                factor = weight_of(parameter.classes[label], parameter, self.scales.get(name, 1.0))
            if factor is None:
                return None
            averse = name == self.plan.consequence and calibration.aversion
            factors.append(tables.with_aversion(factor, averse) if averse else factor)
        tolerable = self._tolerable(taken) if calibration.criteria else calibration.tolerable
        return None if tolerable is None else tables.required_pfd(tolerable, factors)

    def _tolerable(self, taken: Mapping[str, str | None]) -> float | None:
        label, consequence = taken.get(self.selector or ""), taken[self.plan.consequence]
        dimension = self.plan.dimension_of(label)
        if dimension is None or consequence is None:
            return None
        return self._raised_limits.get(label or "", self.limits[dimension])[self.segments[dimension][consequence]]

    def cells(self) -> dict[Path, Level]:
        """Every cell whose limit is known."""
        axes = self.plan.table.axes
        tolerated = read_level(self.plan.calibration.tolerated) or LEVELS["a"]
        pfds = {path: self.required_pfd(dict(zip(axes, path, strict=True)), {}) for path in tables.paths(axes)}
        return {path: tables.calibrated_level(pfd, tolerated) for path, pfd in pfds.items() if pfd is not None}

    def checked(self, steps: Sequence[ClassChoice]) -> list[ClassChoice]:
        """The same path, with no class for an input that is worse than the calibration took its class to be."""
        chosen = next((step.taken for step in steps if step.parameter == self.selector), None)
        return [self._checked(step, self.plan.dimension_of(chosen)) for step in steps]

    def _checked(self, step: ClassChoice, dimension: str | None) -> ClassChoice:
        if step.taken is None:
            return step
        if step.parameter in self.weighed:
            meant = self._above_weight(step, step.taken)
        elif step.parameter == self.selector:
            return self._selecting(step, step.taken)
        else:
            meant = self._above_segment(step, step.taken, dimension) if dimension else None
        return _outside(step, f"is beyond what the calibration takes {step.taken} to mean, {meant}") if meant else step

    def _above_weight(self, step: ClassChoice, label: str) -> str | None:
        parameter = self.weighed[step.parameter]
        weight = weight_of(parameter.classes[label], parameter, self.scales.get(step.parameter, 1.0))
        if step.exact is None or weight is None or not _weighs_by_its_numbers(parameter) or within(step.exact, weight):
            return None
        return f"{weight:g}{parameter.unit_suffix}"

    def _above_segment(self, step: ClassChoice, label: str, name: str) -> str | None:
        parameter, dimension = self.plan.table.parameters[step.parameter], self.plan.criteria[name]
        segment, risk_class = self.segments[name][label], parameter.classes[label]
        if (size := _size_of(dimension, segment, parameter)) is None:
            return None
        most, unit = size
        if step.exact is not None:
            beyond = not within(step.exact, most) and not self._bounds_a_chance_of_death(name, segment, step.exact)
        else:  # a class that is given by name is no milder than its lower end, unless it is an injury
            lowest = (risk_class.span or (0.0,))[0] * self.scales.get(step.parameter, 1.0)
            beyond = most > 0 and (within(most, lowest) if risk_class.above is not None else not within(lowest, most))
        return f"the segment {segment} of {most:g} {unit}" if beyond else None

    def _bounds_a_chance_of_death(self, name: str, segment: str, deaths: float) -> bool:
        """Whether the limit on an injury keeps its small chance of a death within the limit on that, too."""
        segments, limits = self.plan.criteria[name].segments, self.limits[name]
        fatal = [(each.fatalities, limits[key]) for key, each in segments.items() if each.fatalities]
        if not fatal or deaths >= 1 or segment not in segments or segments[segment].fatalities != 0:
            return False
        (count, limit), own = min(fatal, key=lambda pair: pair[0]), limits[segment]
        return own is not None and limit is not None and deaths <= count and within(own * deaths / count, limit)

    def _selecting(self, step: ClassChoice, label: str) -> ClassChoice:
        """A class that chooses the criteria must not be lost where an assessment names them."""
        used, own = self.plan.dimension_of(label), self.plan.own_dimensions
        if label in self.raised:
            text = (
                f"{step.parameter}: {label} means {self.raised[label]} vulnerability, but the criteria {used} are for "
                f"{self._stated(label)}. The limits for {self.raised[label]} are taken"
            )
            return step._replace(remarks=(*step.remarks, ("vulnerability-differs", text)))
        labels = self.plan.table.axes[step.parameter]
        milder = labels[labels.index(label) + 1 :]
        if own[label] == used or not milder or (self._scored and self._stated(label)):
            return step
        if any(own[each] == used for each in milder):
            return _outside(step, f"belongs to the criteria {own[label]}, and {used} are those of a milder class")
        text = f"{step.parameter}: {label} makes no difference, as the criteria {used} serve for all its classes"
        return step._replace(remarks=(*step.remarks, ("class-not-used", text)))

    def describe(self) -> str:
        """What the cells were computed from."""
        calibration = self.plan.calibration
        if calibration.tolerable is not None:
            aversion = f", with an aversion of {calibration.aversion:g}" if calibration.aversion else ""
            return f"calibrated to a tolerable risk of {printing.figure(calibration.tolerable)}{aversion}"
        unit = next(p.unit_suffix for p in self.weighed.values() if p.unit_suffix.startswith("/"))
        described = [
            f"{name} ({', '.join(_limit_text(*pair, self.limits[name][pair[1]], unit) for pair in segments.items())})"
            for name, segments in self.segments.items()
        ]
        described += [f"for {label}, at {vulnerability} vulnerability" for label, vulnerability in self.raised.items()]
        return "calibrated to " + "; ".join(described)


def _outside(step: ClassChoice, why: str) -> ClassChoice:
    text = f"{step.parameter}: {step.given} {why}: the table gives no level"
    return step._replace(taken=None, remarks=(("outside-table", text),))


def _weighs_by_its_numbers(parameter: Parameter) -> bool:
    """Whether its weights are in the unit of its numbers. One that turns hours into a share of time is not."""
    if parameter.lower_is_worse or parameter.scores:
        return False
    weights = [(parameter.classes[label].weight, span) for label, span in parameter.spans.items()]
    inside = all(weight is None or low <= weight <= high for weight, (low, high) in weights)
    return inside or parameter.unit in ("/yr", "/operation", "probability")


def _size_of(dimension: Dimension, name: str, parameter: Parameter) -> tuple[float, str] | None:
    """The largest event for which a segment's limit holds, in the parameter's unit, if the study says."""
    segment = dimension.segments.get(name) or Segment.model_validate({})
    if parameter.scores or parameter.lower_is_worse:
        return None
    if parameter.unit is None:
        size, unit = (segment.loss, "lost") if dimension.kind == "asset" else (segment.fatalities, "dead")
        return None if size is None or dimension.kind == "environment" else (size, unit)
    if parameter.unit == "yr" and segment.restitution_time is not None:
        return segment.restitution_time / HOURS_PER_YEAR, "yr"
    harm = environment.harm_of_volume(segment.volume).name if segment.volume is not None else name.capitalize()
    if dimension.restitution and segment.tolerable is None and segment.restitution_time is None:
        sizes = {"m3": environment.LARGEST_M3, "yr": environment.RESTITUTION_YR["upper"]}.get(parameter.unit, {})
        return (sizes[harm], parameter.unit) if harm and harm in sizes else None
    return (segment.volume, "m3") if parameter.unit == "m3" and segment.volume is not None else None


def _limit_text(label: str, segment: str, limit: float | None, unit: str) -> str:
    name = label if label == segment else f"{label} = {segment}"
    return f"{name} unlimited" if limit == math.inf else f"{name} {printing.figure(limit)}{unit}"


def _segment_limits(dimension: Dimension, operations: float | None) -> dict[str, float | None]:
    """The highest frequency of each segment that all criteria allow, were it the only one. None if one is missing.

    With `operations`, they are all per operation.
    """

    def converted(limit: float | None, per_operation: bool) -> float | None:
        return limit if limit is None or per_operation else limit / (operations or 1.0)

    limits = [each._replace(limit=converted(each.limit, each.per_operation)) for each in limits_of(dimension)]
    highest: dict[str, float | None] = {}
    for name in dimension.segment_names:
        bounding = [limit for limit in limits if limit.weights.get(name)]
        bounds = [limit.limit / limit.weights[name] for limit in bounding if limit.limit is not None]
        own = converted(*dimension.tolerable(name))  # under the collective rule, no segment takes the others' part
        known = len(bounds) == len(bounding)
        highest[name] = min([*bounds, math.inf if own is None else own]) if known else None
    return highest
