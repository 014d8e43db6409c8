"""A table's cells, written or calibrated, and the look-up of one path in them."""

import math
from collections.abc import Iterator, Mapping, Sequence

from silforge.analysis.results.screening import Axis, ClassTaken, Grid, Lookup, Remark, TableRow
from silforge.analysis.screening.calibrator import Calibrator
from silforge.methods import classes, tables
from silforge.methods.levels import LEVELS, SCALES, Level
from silforge.methods.tables import Path
from silforge.study.risk_tables.calibration import plan_of
from silforge.study.risk_tables.paths import ClassChoice, read_path, read_scales
from silforge.study.risk_tables.rows import SourcedTable, written_cells
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.model import Study
from silforge.study.sections.screening import Assessment, Parameter, RiskClass

EXAMPLE = "this table is an example, not checked against its source: replace it with your company's own"
_MOST_LISTED = 5


class FilledTable:
    """A checked table with its cells, under the options of an assessment."""

    def __init__(
        self, table_id: str, sourced: SourcedTable, options: Assessment, criteria: Mapping[str, Dimension]
    ) -> None:
        self.table = table = sourced.table
        plan = plan_of(sourced, options, criteria)
        scales, steps = read_scales(table, options.inputs, ())[0], read_path(table, options.inputs, ())[0]
        self.calibrator = Calibrator(plan, scales, steps) if plan else None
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
                TableRow(start, tuple(_cell_text(self.cells.get((*start, column))) for column in last[1]))
                for start in tables.paths(dict(leading))
            ),
            legend={s: level.meaning for s, level in LEVELS.items() if level.meaning and level in self.cells.values()},
            remarks=() if table.minimum else (*self._seams(), *self._inversions(), *self._lenient_cells()),
        )

    def look_up(self, assessment: Assessment) -> Lookup:
        """The path that a checked assessment takes, and the level at its end."""
        table = self.table
        read = read_path(table, assessment.inputs, ())[0]
        steps = self.calibrator.checked(read) if self.calibrator else read
        path = tuple(step.taken for step in steps if step.taken is not None)
        level = self.cells.get(path)
        scale = SCALES[assessment.kind or table.kind]
        example = self._is_example(read)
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
            pfd=level.pfd if level else None,
            asked=level,
        )

    def unanswered(self, assessment: Assessment, why: str) -> Lookup:
        """A look-up that cannot set out, as its inputs are not known."""
        table, grid, scale = self.table, self.grid, SCALES[assessment.kind or self.table.kind]
        label = f"no level: {why}"
        return Lookup(grid.id, grid.calibration, scale, (), None, label, False, table.minimum, None, (), grid, None)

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
        if any(step.taken is None and step.parameter not in self.calibrator.weighed.keys() & numbers for step in steps):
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


def _cell_text(level: Level | None) -> str | None:
    return level.symbol + level.limit if level else None


def _axis(name: str, parameter: Parameter) -> Axis:
    described = {label: _described(risk_class, parameter) for label, risk_class in parameter.classes.items()}
    return Axis(name, parameter.description or parameter.name, described, tuple(parameter.extra_inputs))


def _described(risk_class: RiskClass, parameter: Parameter) -> str:
    words = [risk_class.description or risk_class.name]
    if span := risk_class.span:
        low, high = span
        unit = "".join([f" {parameter.scale}" if parameter.scale else "", parameter.unit_suffix])
        words.insert(0, _range_text(risk_class, low, high) + unit)
    words += [f"also {', '.join(risk_class.aliases)}"] if risk_class.aliases else []
    words += [f"only if {key}: {text}" for key, text in risk_class.conditions.items()]
    return "; ".join(filter(None, words))


def _range_text(risk_class: RiskClass, low: float, high: float) -> str:
    over, under = "over " * (risk_class.above is not None), "under " * (risk_class.below is not None)
    if math.isinf(high):
        return f"{over or 'from '}{low:g}"
    if low == high:
        return f"{high:g}"
    return f"{over}{low:g} to {under}{high:g}" if low or over else f"{under or 'up to '}{high:g}"
