"""The LOPA rows and the frequency of each segment."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from silforge.analysis.allocation.demand import frequency_times
from silforge.analysis.model import model_of
from silforge.analysis.quantify.arrays import known
from silforge.formats.workbook.book import Book
from silforge.methods import spar_h
from silforge.methods.printing import listed
from silforge.report.workbook.functions import FunctionFormulas
from silforge.report.workbook.inputs import PROBABILITY
from silforge.report.workbook.pages import COMPARED, JUDGED, REMARK, FormulaRow, ResultSheet
from silforge.report.workbook.states import Assumptions, StateFormulas, StateSheets
from silforge.report.workbook.terms import ZERO, Formula, TooLong, all_true, choice, untrue
from silforge.study.distributions import is_per_operation
from silforge.study.sections.model import Cause, Hazard
from silforge.study.uses import hazard_names, mitigation_names

_LOPA = (
    "LOPA",
    "Per year, by the formulas. The product is classical LOPA; the result counts shared parts and common causes. "
    "Modifiers for single dimensions come in on the sheet Segments.",
)
_SEGMENTS = ("Segments", "How often each hazard ends in each segment, per year, summed over its causes.")
_REVEALED = "it takes no credit for the failures that a high demand reveals"

Segment = tuple[str, str]
"""A dimension and one of its segments."""


@dataclass
class _Path:
    """One cause on its way through the formulas."""

    name: str | None
    cause: Cause
    label: str
    row: FormulaRow
    frequency: Formula
    """With its enabling conditions and the modifiers for all dimensions."""
    product: Formula
    result: Formula = ZERO
    segments: dict[Segment, Formula] = field(default_factory=dict)
    """Before the modifiers for single dimensions."""


class Hazards:
    """Writes the sheets LOPA and Segments, and the hazards' state tables."""

    def __init__(self, book: Book, parts: FunctionFormulas, states: StateSheets) -> None:
        self.parts, self.states, self.blocks = parts, states, parts.blocks
        self.result, self.study, self.inputs, self.working = (
            parts.blocks.result,
            parts.study,
            parts.blocks.inputs,
            parts.working,
        )
        self.by_cause: dict[tuple[str, str | None], dict[Segment, Formula]] = {}
        self.by_hazard: dict[str, dict[Segment, Formula]] = {}
        self.risk = model_of(self.result).risk
        self._by_formula = self.risk.evaluator.means()[0, :, 0]
        hazards = self.study.hazards
        self.layers = max((len(cause.layers) for each in hazards.values() for cause in each.causes.values()), default=0)
        columns = [("hazard", 18), ("cause", 20), ("frequency", 15), ("enabling", 10), ("modifiers", 10)]
        columns += [each for n in range(1, self.layers + 1) for each in ((f"layer {n}", 15), ("fails", 15))]
        self.lopa = ResultSheet(
            book, "LOPA", _LOPA, [*columns, ("product", 15), ("result", 15), *COMPARED, JUDGED, REMARK]
        )
        columns = [("hazard", 18), ("dimension", 16), ("segment", 24), ("frequency", 15)]
        self.segments = ResultSheet(book, "Segments", _SEGMENTS, [*columns, *COMPARED, JUDGED, REMARK])
        paths = {name: [self._start(name, *path) for path in each.paths.items()] for name, each in hazards.items()}
        tied = {name: any(self._ties(hazards[name], path) for path in paths[name]) for name in hazards}
        tables = {
            name: self._table(name, paths[name], tied[name]) for name in sorted(hazards, key=lambda n: not tied[n])
        }
        for name in hazards:
            self._finish(name, paths[name], tables[name])
        self.lopa.hide_if_empty()
        self.segments.hide_if_empty()

    def _start(self, hazard: str, name: str | None, cause: Cause) -> _Path:
        """A cause's row, as far as the classical product."""
        label = f"hazard {hazard}" if name is None else f"{hazard}, cause {name}"
        row = self.lopa.row(hazard, name or "")
        frequency = row.live(self.inputs.rounded(f"{label}: frequency", self._frequency(hazard, name, cause, label)))
        enabling = [
            self._chance(hazard, name, label, f"enabling: {key}", value) for key, value in cause.enabling.items()
        ]
        frequency *= row.live(self.working.product(label, enabling), "plain")
        frequency *= row.live(self._modifiers(hazard, name, cause, label, None), "plain")
        chances = []
        for layer in cause.layers:
            row.text(layer)
            chances.append(row.live(self.parts.fails(layer)))
        row.skip(2 * (self.layers - len(chances)))
        ties = self.blocks.ties([*cause.fails, *cause.layers], self._earlier_tasks(self.study.hazards[hazard], name))
        product = row.live(self.working.product(label, [frequency, *chances]).doubting(ties))
        return _Path(name, cause, label, row, frequency, product)

    def _frequency(self, hazard: str, name: str | None, cause: Cause, label: str) -> Formula:
        given, figure = (cause.opportunities, "opportunities") if cause.human else (cause.frequency, "frequency")
        unit = "/operation" if is_per_operation(given) else "/yr"
        frequency = self.inputs.figure(label, figure, given, unit, key=(hazard, name))
        if cause.human:
            error, remark = spar_h.task_error(cause.human.steps), "From SPAR-H, by silforge; no formula here."
            frequency *= self.inputs.figure(label, "chance of error", error, PROBABILITY, remark, key=(hazard, name))
        if cause.count > 1:
            frequency *= self.inputs.figure(label, "like items", cause.count, "", key=(hazard, name))
        return frequency * self.inputs.operations(hazard) if is_per_operation(given) else frequency

    def _chance(self, hazard: str, name: str | None, label: str, figure: str, value: float | None) -> Formula:
        given = self.inputs.figure(label, figure, value, PROBABILITY, key=(hazard, name))
        return self.inputs.rounded(f"{label}: {figure}", given)

    def _modifiers(self, hazard: str, name: str | None, cause: Cause, label: str, dimension: str | None) -> Formula:
        """The product of the modifiers that name a dimension; without one, of those that name none."""
        chances = {
            key: self._chance(hazard, name, label, f"modifier: {key}", modifier.probability)
            for key, modifier in cause.modifiers.items()
            if dimension is None or dimension in modifier.dimensions
        }
        counted = [chance for key, chance in chances.items() if dimension or not cause.modifiers[key].dimensions]
        return self.working.product(label, counted)

    def _earlier_tasks(self, hazard: Hazard, cause: str | None) -> Iterable[str | None]:
        return {cause, *self.blocks.structure.reach(hazard_names(hazard))} if self.blocks.structure.after else ()

    def _ties(self, hazard: Hazard, path: _Path) -> list[str]:
        names = [*path.cause.fails, *path.cause.layers, *mitigation_names(hazard)]
        return list(self.blocks.ties(names, self._earlier_tasks(hazard, path.name)))

    def _table(self, name: str, paths: list[_Path], needed: bool) -> str | None:
        """Follow the causes through a state table, if there can be one. Returns the name of its sheet."""
        hazard = self.study.hazards[name]
        with suppress(TooLong):
            table = self.states.table(name, hazard_names(hazard), hazard.paths, needed=needed)
            for path in paths:
                self._through_states(table, hazard, path)
            table.write(f"States of the hazard {name}")
            return table.name
        return None

    def _through_states(self, table: StateFormulas, hazard: Hazard, path: _Path) -> None:
        cause, of = path.cause, "" if path.name is None else f" ({path.name})"
        view = Assumptions(
            frozenset(cause.fails_for_certain), path.name, starting=table.starting(cause), defeats=tuple(cause.defeats)
        )
        stopped = [table.works(layer, view) for layer in cause.layers]
        suffix = ", if reached" * bool(stopped) + of * bool(cause.fails)
        outcomes = {
            dimension: table.outcome(dimension + suffix, rules, view)
            for dimension, rules in hazard.consequences.items()
            if len(rules) > 1
        }
        weight = table.probability
        lying = [each for each in cause.fails if cause.kind != "attack" and each not in view.starting]
        telling = list(filter(table.tells_of_others, lying))
        if telling:
            before = replace(view, failed=view.failed - set(telling))
            possible = all_true([untrue(table.sound(each, before)) for each in telling])
            weight = table.column(
                f"probability with {listed(telling)} failed", choice(possible, weight, ZERO), "scientific"
            )
            weight /= self.working.step(f"{path.label}: {listed(telling)} failed", table.total(weight))
        reached = path.frequency * weight
        if stopped:
            reached = choice(all_true([untrue(works) for works in stopped]), reached, ZERO)
        frequency = table.column(f"frequency{of}", reached, "scientific")
        path.result = table.total(frequency)
        for dimension, rules in hazard.consequences.items():
            for segment in rules:
                outcome, labels = outcomes.get(dimension, (None, {}))
                total = table.total_where(frequency, outcome, labels[segment]) if outcome else path.result
                path.segments[dimension, segment] = total

    def _by_products(self, hazard: Hazard, path: _Path) -> None:
        path.result, path.segments, ties = path.product, {}, self._ties(hazard, path)
        for dimension, rules in hazard.consequences.items():
            left = path.product.doubting(ties)
            for position, (segment, rule) in enumerate(rules.items(), 1):
                label = f"{path.label}: the rule for {segment}"
                path.segments[dimension, segment] = left * self.parts.chance(label, rule, holds=True)
                if position < len(rules):
                    left = self.working.step(
                        f"{label} does not hold", left * self.parts.chance(label, rule, holds=False)
                    )

    def _ours(self, hazard: str, cause: str | None) -> float | None:
        """What silforge gets by the formulas for one cause."""
        bowtie = self.risk.bowties.hazards[hazard]
        chance = self._by_formula[bowtie.faults.first_root + bowtie.causes[cause].passes]
        return known(frequency_times(self.risk.frequency(hazard, cause), chance))

    def _revealed(self, hazard: str) -> list[str]:
        faults, designed = self.risk.bowties.hazards[hazard].faults, self.risk.evaluator.designed
        rows = range(faults.first_event, faults.first_event + len(faults.circuit.events)) if faults.terms else ()
        events = self.risk.bowties.network.events
        return [_REVEALED] * any(events[row].kind == "unrevealed" and designed[row, 0] < 1 for row in rows)

    def _finish(self, name: str, paths: list[_Path], table: str | None) -> None:
        hazard, ours = self.study.hazards[name], self.result.hazards[name]
        source, revealed = f"From the sheet {table}." if table else "", self._revealed(name)
        for path in paths:
            if table is None:
                self._by_products(hazard, path)
            result = path.row.compared(path.result.doubting(revealed), self._ours(name, path.name))
            judged = ours.frequency if path.name is None else ours.causes[path.name].mitigated
            path.row.fixed(judged, "scientific", "quiet")
            doubts = f" The product is not exact: {listed(path.product.doubts, 4)}." if path.product.doubts else ""
            path.row.remark(result, source + doubts)
            scoped = {key: self._modifiers(name, path.name, path.cause, path.label, key) for key in hazard.consequences}
            segments = {key: term.doubting(revealed) * scoped[key[0]] for key, term in path.segments.items()}
            if len(paths) > 1:
                segments = {
                    key: self.working.step(f"{path.label}: {key[0]}, {key[1]}", t) for key, t in segments.items()
                }
            self.by_cause[name, path.name] = segments
        self.by_hazard[name] = {}
        for dimension, segment in paths[0].segments:
            row, key = self.segments.row(name, dimension, segment), (dimension, segment)
            total = self.working.total(f"{name}: {segment}", [self.by_cause[name, path.name][key] for path in paths])
            self.by_hazard[name][key] = row.compared(total, ours.consequences[dimension][segment].formula)
            row.fixed(ours.consequences[dimension][segment].as_designed, "scientific", "quiet")
            row.remark(self.by_hazard[name][key], source)
        if len(paths) == 1:
            self.by_cause[name, paths[0].name] = self.by_hazard[name]
