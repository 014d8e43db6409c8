"""A table's cells, written or calibrated, and the look-up of one path in them."""

import math
from collections.abc import Iterator, Mapping, Sequence

from silforge.analysis.quantify.limits import limits_of
from silforge.analysis.results.screening import Axis, ClassTaken, Grid, Lookup, Remark, TableRow
from silforge.methods import classes, printing, tables
from silforge.methods.levels import LEVELS, SCALES, Level, read_level
from silforge.methods.tables import Path
from silforge.study.risk_tables.calibration import CalibrationPlan, plan_of, weight_of
from silforge.study.risk_tables.paths import ClassChoice, read_path, read_scales
from silforge.study.risk_tables.rows import SourcedTable, written_cells
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.model import Study
from silforge.study.sections.screening import Assessment, Parameter, RiskClass

EXAMPLE = "this table is an example, not checked against its source: replace it with your company's own"
_MOST_LISTED = 5


class Calibrator:
    """The PFD that a path through a calibrated table requires."""

    def __init__(self, plan: CalibrationPlan, scales: Mapping[str, float]) -> None:
        self.plan = plan
        self.scales = scales
        self.weighed = plan.weighed
        self.selector = plan.selector
        self.segments = {name: plan.segments(name) or {} for name in plan.dimensions}
        self.limits = {name: _segment_limits(plan.criteria[name]) for name in plan.dimensions}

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
        named = self.plan.calibration.criteria
        dimension = named.get(taken[self.selector or ""] or "") if isinstance(named, dict) else named
        consequence = taken[self.plan.consequence]
        if dimension is None or consequence is None:
            return None
        return self.limits[dimension][self.segments[dimension][consequence]]

    def cells(self) -> dict[Path, Level]:
        """Every cell whose limit is known."""
        axes = self.plan.table.axes
        tolerated = read_level(self.plan.calibration.tolerated) or LEVELS["a"]
        pfds = {path: self.required_pfd(dict(zip(axes, path, strict=True)), {}) for path in tables.paths(axes)}
        return {path: tables.calibrated_level(pfd, tolerated) for path, pfd in pfds.items() if pfd is not None}

    def describe(self) -> str:
        """What the cells were computed from."""
        calibration = self.plan.calibration
        if calibration.tolerable is not None:
            aversion = f", with an aversion of {calibration.aversion:g}" if calibration.aversion else ""
            return f"calibrated to a tolerable risk of {printing.figure(calibration.tolerable)}{aversion}"
        unit = next(p.unit_suffix for p in self.weighed.values() if p.unit_suffix.startswith("/"))
        return "calibrated to " + "; ".join(
            f"{name} ("
            + ", ".join(
                _limit_text(label, segment, self.limits[name][segment], unit) for label, segment in segments.items()
            )
            + ")"
            for name, segments in self.segments.items()
        )


def _limit_text(label: str, segment: str, limit: float | None, unit: str) -> str:
    name = label if label == segment else f"{label} = {segment}"
    return f"{name} unlimited" if limit == math.inf else f"{name} {printing.figure(limit)}{unit}"


def _segment_limits(dimension: Dimension) -> dict[str, float | None]:
    """The highest frequency of each segment that all criteria allow, were it the only one. None if one is missing."""
    limits = limits_of(dimension)
    highest: dict[str, float | None] = {}
    for name in dimension.segment_names:
        bounding = [limit for limit in limits if limit.weights.get(name)]
        bounds = [limit.limit / limit.weights[name] for limit in bounding if limit.limit is not None]
        own = dimension.tolerable(name).value  # under the collective rule, no segment takes the others' part
        known = len(bounds) == len(bounding)
        highest[name] = min([*bounds, math.inf if own is None else own]) if known else None
    return highest


class FilledTable:
    """A checked table with its cells, under the options of an assessment."""

    def __init__(
        self, table_id: str, sourced: SourcedTable, options: Assessment, criteria: Mapping[str, Dimension]
    ) -> None:
        self.table = table = sourced.table
        plan = plan_of(sourced, options, criteria)
        self.calibrator = Calibrator(plan, read_scales(table, options.inputs, ())[0]) if plan else None
        self.calibrated = self.calibrator.cells() if self.calibrator else {}
        self.written = written_cells(table)[0]
        self.cells = self.calibrated if options.calibrate else self.calibrated | self.written
        *leading, last = table.axes.items()
        self.grid = Grid(
            id=table_id,
            name=table.name or table_id,
            source=table.source,
            example=table.example,
            minimum=table.minimum,
            calibration=self.calibrator.describe() if self.calibrator else None,
            axes=tuple(_axis(name, parameter) for name, parameter in table.parameters.items()),
            rows=tuple(
                TableRow(start, tuple(_symbol(self.cells.get((*start, column))) for column in last[1]))
                for start in tables.paths(dict(leading))
            ),
            legend={s: level.meaning for s, level in LEVELS.items() if level.meaning and level in self.cells.values()},
            remarks=() if table.minimum else (*self._seams(), *self._inversions(), *self._lenient_cells()),
        )

    def look_up(self, assessment: Assessment) -> Lookup:
        """The path that a checked assessment takes, and the level at its end."""
        table = self.table
        steps = read_path(table, assessment.inputs, ())[0]
        path = tuple(step.taken for step in steps if step.taken is not None)
        level = self.cells.get(path)
        scale = SCALES[assessment.kind or table.kind]
        example = self._is_example(steps)
        return Lookup(
            table=self.grid.id,
            calibration=self.grid.calibration,
            grid=self.grid,
            scale=scale,
            path=tuple(ClassTaken(step.parameter, step.taken, step.given) for step in steps),
            cell=self._place(path) if len(path) == len(steps) else None,
            level=_symbol(level),
            label=level.label(scale) if level else self._why_none(steps),
            example=example,
            minimum=table.minimum,
            direct_pfd=self._direct_pfd(steps),
            remarks=tuple(self._remarks(steps, path, scale, example)),
        )

    def _is_example(self, steps: Sequence[ClassChoice]) -> bool:
        """Whether a path rests on an example. What its classes say of themselves goes before what the table says."""
        parameters = self.table.parameters
        marks = [parameters[step.parameter].classes[step.taken].example for step in steps if step.taken is not None]
        return True in marks or (self.table.example and False not in marks)

    def _remarks(self, steps: Sequence[ClassChoice], path: Path, scale: str, example: bool) -> Iterator[Remark]:
        yield from (Remark(*remark) for step in steps for remark in step.remarks)
        level = self.cells.get(path)
        if level and self._asks_less(level, path):
            text = f"this cell is kept as written, but its calibration asks for {self.calibrated[path].label(scale)}"
            yield Remark("cell-below-calibration", text)
        if level is None and self.table.minimum:
            text = "the function is not in the minimum table: a deviation, which needs a risk-based method"
            yield Remark("minimum-sil-deviation", text)
        if example:
            yield Remark("example-table", EXAMPLE)

    def _direct_pfd(self, steps: Sequence[ClassChoice]) -> float | None:
        """The PFD that the calibration asks of the numbers themselves, where any was given in place of a class."""
        numbers = {step.parameter: step.exact for step in steps if step.exact is not None}
        if not (self.calibrator and numbers.keys() & self.calibrator.weighed):
            return None
        pfd = self.calibrator.required_pfd({step.parameter: step.taken for step in steps}, numbers)
        return None if pfd is None else min(pfd, 1.0)

    def _place(self, path: Path) -> tuple[int, int]:
        row = next(number for number, row in enumerate(self.grid.rows) if row.classes == path[:-1])
        return row, list(self.grid.axes[-1].classes).index(path[-1])

    def _why_none(self, steps: Sequence[ClassChoice]) -> str:
        if all(step.taken is not None for step in steps):
            return "no level: a tolerable frequency is missing"
        return "no level: not in the table" if self.table.minimum else "no level: outside the table"

    def _asks_less(self, level: Level, path: Path) -> bool:
        return path in self.calibrated and self.calibrated[path].step > level.step

    def _seams(self) -> Iterator[Remark]:
        for name, parameter in self.table.parameters.items():
            for seam in classes.seams(parameter.spans, whole_numbers=bool(parameter.scores)):
                held = "neither" if seam.kind == "gap" else "both"
                pair = f"{seam.milder} {'nor' if seam.kind == 'gap' else 'and'} {seam.worse}"
                text = f"{name}: {seam.low:g} to {seam.high:g} is in {held} {pair}, so it takes {seam.worse}"
                yield Remark(f"table-{seam.kind}", text)

    def _inversions(self) -> Iterator[Remark]:
        found = [
            f"{', '.join(worse)} has {self.cells[worse].symbol} but {', '.join(milder)} has {self.cells[milder].symbol}"
            for _, worse, milder in tables.inversions(self.table.axes, self.cells)
        ]
        if found:
            hint = "Classes, and the levels of a row, stand worst first"
            yield Remark("table-not-monotone", f"cells ask less as risk rises: {_some(found)}. {hint}")

    def _lenient_cells(self) -> Iterator[Remark]:
        found = [
            f"{', '.join(path)} has {level.symbol} for {self.calibrated[path].symbol}"
            for path, level in self.written.items()
            if self._asks_less(level, path)
        ]
        if found:
            yield Remark("cell-below-calibration", f"written cells ask less than the calibration: {_some(found)}")


def grid_of(study: Study, table_id: str) -> Grid:
    """One of a study's own tables, with any factor such as D taken as 1."""
    sourced = SourcedTable(study.tables[table_id], study.criteria)
    return FilledTable(table_id, sourced, Assessment.model_validate({}), study.criteria).grid


def _some(found: Sequence[str]) -> str:
    more = f"; and {len(found) - _MOST_LISTED} more" if len(found) > _MOST_LISTED else ""
    return "; ".join(found[:_MOST_LISTED]) + more


def _symbol(level: Level | None) -> str | None:
    return level.symbol if level else None


def _axis(name: str, parameter: Parameter) -> Axis:
    described = {label: _described(risk_class, parameter) for label, risk_class in parameter.classes.items()}
    return Axis(name, parameter.description or parameter.name, described, tuple(parameter.extra_inputs))


def _described(risk_class: RiskClass, parameter: Parameter) -> str:
    words = [risk_class.description or risk_class.name]
    if span := risk_class.span:
        low, high = span
        unit = "".join([f" {parameter.scale}" if parameter.scale else "", parameter.unit_suffix])
        if math.isinf(high):
            words.insert(0, f"from {low:g}{unit}")
        else:
            words.insert(0, f"{'' if low == high else f'{low:g} to ' if low else 'up to '}{high:g}{unit}")
    words += [f"only if {key}: {text}" for key, text in risk_class.conditions.items()]
    return "; ".join(filter(None, words))
