"""How a target, a PFD or a risk follows each input, and the values at which a SIL or a verdict changes."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from silforge.analysis.allocation.requirements import GRADES
from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import known
from silforge.analysis.results.progress import steps
from silforge.analysis.results.study import Result
from silforge.analysis.results.why import Sensitivity, Swing, Switch
from silforge.analysis.variation.substudies import Substudies
from silforge.analysis.why.brackets import Bracket
from silforge.analysis.why.readings import Reading, Subject, VerdictReader
from silforge.analysis.why.varied_inputs import FURTHEST, Variation, VariedInput, VariedStudy
from silforge.methods import sil
from silforge.study.errors import dotted
from silforge.study.inputs import inputs_of

_NUDGE, _DOUBLE = math.log10(1.001), math.log10(2)
_STEPS = (_NUDGE, 0.1, 0.2, _DOUBLE, 0.5, 0.75, 1.0, 1.5, 2.0, FURTHEST)
"""The decades, up and down, at which each input is tried."""
_SHOWN = (-_DOUBLE, -_NUDGE, _NUDGE, _DOUBLE)
"""Those at which the figure counts too."""
_NEAR_STEPS = _STEPS.index(_DOUBLE) + 1
_ONE_WAY = ("mttr", "mrt", "bypass_per_test", "bypass_per_year")
"""The durations that move no test, and make nothing better as they grow."""
_NOISE = 1e-14
_MOST_WORK = 2_000_000
"""For all the inputs of one figure together: a few seconds."""


def sensitivity(result: Result, substudies: Substudies, kind: Subject, name: str) -> Sensitivity | None:
    """One input at a time, with the whole exact calculation at each value. None while the figure is missing."""
    named = ([name], []) if kind == "risk" else ([], [name])
    varied_study = VariedStudy(substudies.around(*named), None if kind == "risk" else name, result.records)
    if not varied_study.inputs:
        return None
    reader = VerdictReader(result, varied_study, kind, name)
    (base,) = reader.read([Variation(varied_study.inputs[0], varied_study.inputs[0].input.value)])
    if math.isnan(base.figure):
        return None
    inputs = varied_study.inputs
    if len(inputs) > (most := _MOST_WORK // _work(varied_study.model)):
        hazards = named[0] or substudies.structure.hazards_of.get(name, [])
        close = {each.path for each in inputs_of(substudies.alone(hazards, named[1]))}
        inputs = sorted(inputs, key=lambda varied: (varied.input.path not in close, not varied.is_batched))[:most]
    readings = _first_readings(reader, inputs, base)
    switches = _switches(reader, inputs, base)
    smooth = result.study.settings.rounding == "none"
    swings = [_swing(varied, readings, switches.get(varied, []), smooth) for varied in inputs]
    swings = [each for each in swings if each.switches or _width(each, base.figure) > sil.EDGE]
    swings.sort(key=lambda each: -round(_width(each, base.figure), 9))
    return Sensitivity(kind, base.figure, tuple(swings), len(varied_study.inputs) - len(inputs), reader.proven)


def _first_readings(reader: VerdictReader, inputs: Sequence[VariedInput], base: Reading) -> dict[Variation, Reading]:
    """Those whose figures are shown. Every step that can be batched is read with them, for later."""
    shown = [Variation(varied, varied.shifted(step)) for varied in inputs for step in _SHOWN]
    shown = [each for each in shown if each.value != each.varied.input.value]
    batched = (varied for varied in inputs if varied.is_batched)
    reader.read(
        [*shown, *(Variation(v, v.shifted(sign * step)) for v in batched for sign in (-1, 1) for step in _STEPS)]
    )
    readings = {Variation(varied, varied.input.value): base for varied in inputs}
    readings.update(zip(shown, reader.read(shown), strict=True))
    return readings


def _work(model: Model) -> int:
    """About what one input costs: the size of the network, once for each function that is solved with the rest."""
    network = model.designed.network
    size = network.width + sum(group.diagram.size * group.times for group in network.diagram_groups)
    return max(size, 1) * max(len(model.allocated), 1)


def _badness(reading: Reading, changes: str) -> int:
    """A reading's place among all verdicts, or all SILs: a higher one is worse to need, and a lower one to achieve."""
    if changes == "verdict":
        return (True, None, False).index(reading.met)
    if reading.status is None:
        return 1 if reading.sil is None else -reading.sil
    return GRADES[reading.status] if reading.status != "required" else reading.sil or 0


def _brackets(varied: VariedInput, base: Reading, reader: VerdictReader) -> Iterator[Bracket]:
    """The first change of each kind on each side.

    A duration is followed beyond its double or its half only if something has changed at the furthest step. One that
    works one way needs no trial short of a step at which nothing has changed.
    """

    def at(value: float) -> Reading:
        return base if value == varied.input.value else reader.judge([Variation(varied, value)])[0]

    def first_change(values: Sequence[float], changes: str) -> int:
        def differs(value: float) -> bool:
            return _badness(at(value), changes) != _badness(base, changes)

        if varied.input.key in _ONE_WAY:
            return bisect_left(values, True, key=differs) if differs(values[-1]) else len(values)
        tried = values if varied.route != "retime" or differs(values[-1]) else values[:_NEAR_STEPS]
        return next((step for step, value in enumerate(tried) if differs(value)), len(values))

    direction: Literal["below", "above"]
    changes: Literal["sil", "verdict"]
    for direction in ("below", "above"):
        values = [varied.shifted(step if direction == "above" else -step) for step in _STEPS]
        for changes in ("sil", "verdict"):
            if (step := first_change(values, changes)) < len(values):
                near, far = [float(varied.input.value), *values][step : step + 2]
                yield Bracket(varied, direction, changes, near, far, at(far), [(near, at(near)), (far, at(far))])


def _switches(reader: VerdictReader, inputs: Sequence[VariedInput], base: Reading) -> dict[VariedInput, list[Switch]]:
    brackets = [each for varied in steps(inputs, "Switches") for each in _brackets(varied, base, reader)]
    _close(reader, brackets, base)
    brackets = [kept for each in steps(brackets, "Plain runs") for kept in _confirmed(reader, each, base)]
    _close(reader, brackets, base)
    switches: dict[VariedInput, list[Switch]] = {}
    for each in brackets:
        worse, (_, status, level, met, _) = _is_worse(each, base), each.beyond
        switch = Switch(each.near if worse else each.far, each.direction, each.changes, worse, status, level, met)
        switches.setdefault(each.varied, []).append(switch)
    return switches


def _is_worse(bracket: Bracket, base: Reading) -> bool:
    return _badness(bracket.beyond, bracket.changes) > _badness(base, bracket.changes)


def _close(reader: VerdictReader, brackets: Sequence[Bracket], base: Reading) -> None:
    """All brackets are closed side by side, so that each step is one batch."""
    while trials := [(each, Variation(each.varied, value)) for each in brackets if (value := each.trial) is not None]:
        for (bracket, variation), reading in zip(trials, reader.judge([each for _, each in trials]), strict=True):
            bracket.tried.append((variation.value, reading))
            if _badness(reading, bracket.changes) != _badness(base, bracket.changes):
                bracket.far, bracket.beyond = variation.value, reading
            else:
                bracket.near = variation.value


def _confirmed(reader: VerdictReader, bracket: Bracket, base: Reading) -> list[Bracket]:
    """A closed bracket if a plain run bears out its better end, and else what is to be closed in its place."""
    varied, side, worse = bracket.varied, (bracket.direction, "verdict"), _is_worse(bracket, base)
    better = Variation(varied, bracket.near if worse else bracket.far)
    if bracket.changes != "verdict" or reader.confirms(better, base.met if worse else bracket.beyond.met):
        return [bracket]
    if (found := reader.read([better])[0]).met != base.met and worse:
        given = Variation(varied, float(varied.input.value))
        tried = [(given.value, reader.with_worst_load(given, base)), (better.value, found)]
        return [replace(bracket, near=given.value, far=better.value, beyond=found, tried=tried)]
    return [each for each in _brackets(varied, base, reader) if (each.direction, each.changes) == side]


def _swing(varied: VariedInput, readings: dict[Variation, Reading], switches: list[Switch], smooth: bool) -> Swing:
    low, less, more, high = (varied.shifted(step) for step in _SHOWN)
    at_low, at_less, at_more, at_high = (readings[Variation(varied, value)].figure for value in (low, less, more, high))
    elasticity = None
    if smooth and at_less > 0 and at_more > 0 and more > less > 0:
        moves = not math.isclose(at_more, at_less, rel_tol=_NOISE)
        elasticity = math.log(at_more / at_less) / math.log(more / less) if moves else 0.0
    given = varied.input
    place = dotted(given.path), given.label, given.unit
    return Swing(*place, float(given.value), low, high, known(at_low), known(at_high), elasticity, tuple(switches))


def _width(swing: Swing, base: float) -> float:
    """The length of an input's bar, in decades. A figure of 0 counts as very far down."""
    figures = [max(each, 1e-100) for each in (swing.at_low, base, swing.at_high) if each is not None]
    return math.log10(max(figures) / min(figures))
