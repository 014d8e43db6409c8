"""From an assessment's inputs, classes or numbers, to the path through its table."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from silforge.methods import classes
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study import units
from silforge.study.errors import KeyPath, Problem, quoted
from silforge.study.risk_tables.rows import NOT_LISTED, choices, class_named, matching
from silforge.study.sections.criteria import VOLUME
from silforge.study.sections.screening import Parameter, Table
from silforge.study.units import Quantity

Given = Mapping[str, str | tuple[str, ...]]

OPERATIONS = "operations"
"""The input, of any table that counts per operation, by which a yearly figure is divided."""

_COUNT = Quantity("yearly count", "10/yr", units.YEARLY.units, positive=True)
_PLAIN = Quantity("plain number", "2.5 or 10%", {"": 1.0, "%": 1.0})
_CREDIT = Quantity("probability", "0.1 or 10%, with a decimal point", units.PROBABILITY.units, 1, positive=True)
_QUANTITIES = {
    None: _PLAIN,
    "/yr": Quantity("yearly frequency", "0.1/yr", units.YEARLY.units),
    "/operation": Quantity("frequency per operation", "0.2/operation or 0.1/yr", {units.PER_OPERATION: 1.0}),
    "yr": Quantity("duration", "6 months or 2 yr", {u: h / HOURS_PER_YEAR for u, h in units.DURATION.units.items()}),
    "m3": VOLUME,
    "probability": units.PROBABILITY,
    "layers": _CREDIT,
}
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False}


class ClassChoice(NamedTuple):
    """The class taken for one parameter."""

    parameter: str
    taken: str | None
    """None where the table has no class for the input."""
    given: str
    """The input in words: a class, or the arithmetic that led to its number."""
    exact: float | None = None
    """The number with every factor at face value, if numbers were given."""
    remarks: tuple[tuple[str, str], ...] = ()
    """What the reader must know: the code of a finding, and a sentence."""


class _Refused(Exception):
    """An input that cannot be used: its key, then what is wrong."""


def read_path(table: Table, given: Given, path: KeyPath) -> tuple[list[ClassChoice], list[Problem]]:
    """One step for each parameter, or the faults in the inputs."""
    inputs, problems = named_inputs(table, given, path)
    try:
        _operations(inputs if OPERATIONS not in _own_inputs(table) else {})
    except _Refused as refused:
        problems.append(Problem((*path, matching(OPERATIONS, given) or OPERATIONS), ": ".join(refused.args)))
        inputs = {key: value for key, value in inputs.items() if key != OPERATIONS}
    steps = []
    for name, parameter in table.parameters.items():
        try:
            step = _step(name, parameter, inputs, table.minimum)
            steps.append(_held_to_conditions(step, parameter, inputs))
        except _Refused as refused:
            key, message = refused.args
            typed = matching(key, given)
            problems.append(Problem((*path, typed) if typed else path, f"{key}: {message}"))
    return steps, problems


def named_inputs(table: Table, given: Given, path: KeyPath) -> tuple[Given, list[Problem]]:
    """The inputs under the table's own spelling of their names, and those that it does not take."""
    known = list(dict.fromkeys([*_own_inputs(table), *[OPERATIONS] * is_per_operation_table(table)]))
    inputs, problems = {}, []
    for key, value in given.items():
        if (name := matching(key, known)) is None:
            problems.append(Problem((*path, key), f"the table takes no input {quoted(key)}. {choices(known)}"))
        elif name in inputs:
            problems.append(Problem((*path, key), f"{name} is given twice. Keep one."))
        else:
            inputs[name] = value
    return inputs, problems


def _own_inputs(table: Table) -> list[str]:
    return [key for name, parameter in table.parameters.items() for key in (name, *parameter.extra_inputs)]


def is_per_operation_table(table: Table) -> bool:
    """Whether a table counts its events per operation."""
    return any(each.unit == units.PER_OPERATION for each in table.parameters.values())


def is_given_per_year(table: Table, given: Given) -> bool:
    """Whether a frequency that the table counts per operation is given per year."""
    inputs, _ = named_inputs(table, given, ())
    return any(_is_yearly(each, inputs.get(name)) for name, each in table.parameters.items())


def operations_of(table: Table, given: Given) -> float | None:
    """The operations a year by which yearly limits are divided. One will do only where the frequency is yearly too."""
    with suppress(_Refused):
        if is_per_operation_table(table):
            return _operations(named_inputs(table, given, ())[0]) or (1.0 if is_given_per_year(table, given) else None)
    return None


def _operations(inputs: Given) -> float | None:
    if OPERATIONS not in inputs:
        return None
    return _number(OPERATIONS, _single(OPERATIONS, inputs, "it is the count in a year"), _COUNT)


def _is_yearly(parameter: Parameter, value: object) -> bool:
    with suppress(ValueError):
        if parameter.unit == units.PER_OPERATION and isinstance(value, str):
            return units.split_unit(value, "")[1] in units.YEARLY.units.keys() - {""}
    return False


def _divided_by_operations(name: str, parameter: Parameter, text: str, inputs: Given) -> ClassChoice:
    """Zhou gives the initiating frequency per year and the limits per operation (4.1, steps 3 and 5)."""
    yearly, count = _number(name, text, _QUANTITIES["/yr"]), _operations(inputs)
    step = _classified(name, parameter, (f"{yearly / (count or 1.0)!r}{units.PER_OPERATION}",), inputs)
    assumed = f"{name}: {yearly:.10g}/yr is per year and no operations are given, so one operation a year is taken"
    return step._replace(
        given=f"{yearly:.10g}/yr at {count or 1:g} operation{'s' * (count not in (None, 1))} a year: {step.given}",
        remarks=step.remarks if count else (("one-operation-a-year", assumed), *step.remarks),
    )


def read_scales(table: Table, given: Given, path: KeyPath) -> tuple[dict[str, float], list[Problem]]:
    """The factor on the numbers of each parameter, for a calibration."""
    inputs, _ = named_inputs(table, given, path)
    try:
        return {name: _scale(parameter, inputs) for name, parameter in table.parameters.items()}, []
    except _Refused as refused:
        return {}, [Problem(path, ": ".join(refused.args))]


def _input_for(name: str, parameter: Parameter, inputs: Given) -> str | tuple[str, ...] | None:
    """What is given for a parameter: directly, through its factors or scores, or by answering a class's conditions."""
    value = inputs.get(name)
    parts = [key for key in (*parameter.factors, *parameter.scores) if key in inputs]
    if value is not None and parts:
        raise _Refused(name, f"it is given both directly and through {', '.join(parts)}. Keep one of them.")
    if parts:
        value = tuple(_single(key, inputs, f"{name} needs it") for key in (*parameter.factors, *parameter.scores))
    if value is None:
        value = next((label for label, c in reversed(parameter.classes.items()) if c.conditions.keys() & inputs), None)
    return value


def _step(name: str, parameter: Parameter, inputs: Given, minimum: bool) -> ClassChoice:
    value = _input_for(name, parameter, inputs)
    valid = choices([*parameter.classes, *([NOT_LISTED] if minimum else [])])
    if parameter.spans:
        valid += f" Or give a number, like {_QUANTITIES[parameter.unit].example}."
    if value is None:
        raise _Refused(name, f"it is not given. {valid}")
    if isinstance(value, str):
        if minimum and matching(value, [NOT_LISTED]):
            return ClassChoice(name, None, NOT_LISTED)
        if taken := class_named(value, parameter):
            if parameter.reduced_by in inputs:
                raise _Refused(name, f"{parameter.reduced_by} multiply a number, not a class. Give the number.")
            return ClassChoice(name, taken, taken)
        if value.isdigit() and parameter.spans and _has_numbered_ranges(parameter):
            raise _Refused(
                name, f"{quoted(value)} is no class. {choices(parameter.classes)} As a number, write {value}.0."
            )
    return _from_numbers(name, parameter, value, inputs, valid)


def _from_numbers(
    name: str, parameter: Parameter, value: str | tuple[str, ...], inputs: Given, valid: str
) -> ClassChoice:
    if not parameter.spans or (isinstance(value, str) and not value.lstrip(" +-.")[:1].isdigit()):
        raise _Refused(name, f"{quoted(value if isinstance(value, str) else ', '.join(value))} is no class. {valid}")
    if _is_yearly(parameter, value):
        return _divided_by_operations(name, parameter, str(value), inputs)
    return _classified(name, parameter, (value,) if isinstance(value, str) else value, inputs)


def _has_numbered_ranges(parameter: Parameter) -> bool:
    """Whether classes are named 1, 2, 3 by rank, so that a whole number reads as a class and not as a figure."""
    return any(name.isdecimal() and span != (float(name),) * 2 for name, span in parameter.spans.items())


def _classified(name: str, parameter: Parameter, texts: tuple[str, ...], inputs: Given) -> ClassChoice:
    numbers = _numbers(name, parameter, texts)
    number = exact = _combined(name, parameter, numbers)
    uncredited = []
    if parameter.unit == "layers":
        number = classes.credited_layers(numbers)
        uncredited += [f"a layer of {pfd:g}" for pfd in numbers if not classes.earns_credit(pfd)]
    if parameter.reduced_by and parameter.reduced_by in inputs:
        listed = inputs[parameter.reduced_by]
        listed = (listed,) if isinstance(listed, str) else listed
        enablers = [_number(parameter.reduced_by, text, _CREDIT) for text in listed]
        number, exact = classes.enabled(number, enablers), exact * math.prod(enablers)
        uncredited += [f"an enabler of {p:g}" for p in enablers if not classes.earns_credit(p)]
        numbers += enablers
    remarks = [("no-credit", f"{name}: {what} is short of a tenfold reduction: no credit") for what in uncredited]
    shown = f"{number:.10g}{parameter.unit_suffix}"
    given = _arithmetic(parameter, numbers, shown, credited=number != exact or parameter.unit == "layers")
    scale = _scale(parameter, inputs)
    if parameter.scale:
        given += f" with {parameter.scale} = {scale:g}"
    pick = classes.pick_class(parameter.spans, number / scale, parameter.lower_is_worse, parameter.open_ends)
    if explanation := pick.explain(shown):
        remarks.append(("safer-class" if pick.name else "outside-table", f"{name}: {explanation}"))
    return ClassChoice(name, pick.name, given, exact, tuple(remarks))


def _numbers(name: str, parameter: Parameter, texts: tuple[str, ...]) -> list[float]:
    if not parameter.scores and parameter.unit != "layers" and len(texts) not in (1, len(parameter.factors) or 1):
        wanted = f", or one each for {', '.join(parameter.factors)}" if parameter.factors else ""
        raise _Refused(name, f"one number is needed{wanted}, not {len(texts)}. Write decimals with a point.")
    return [_number(name, text, _QUANTITIES[parameter.unit]) for text in texts]


def _arithmetic(parameter: Parameter, numbers: list[float], outcome: str, credited: bool) -> str:
    """How the numbers that were given lead to the one that is classified."""
    terms = (" + " if parameter.scores else " * ").join(f"{n:.10g}" for n in numbers) or "none"
    if credited:
        return f"{terms}, credited as {outcome}"
    return f"{terms} = {outcome}" if len(numbers) > 1 else outcome


def _combined(name: str, parameter: Parameter, numbers: list[float]) -> float:
    """One number from a parameter's scores, factors or layers."""
    if parameter.scores:
        count = len(parameter.scores)
        totals = range(classes.HIGHEST_SCORE + 1, count * classes.HIGHEST_SCORE + 1)  # less may be meant as one score
        is_total = len(numbers) == 1 and numbers[0] in totals and numbers[0] >= count * classes.LOWEST_SCORE
        if not is_total and (fault := score_fault(tuple(numbers), parameter.scores)):
            raise _Refused(name, fault)
        return sum(numbers)
    if len(numbers) > 1 and not all(numbers):
        raise _Refused(name, "a factor of 0 leaves no risk to assess. Write decimals with a point, or give the class.")
    return math.prod(numbers)


def score_fault(scores: tuple[float, ...], factors: tuple[str, ...]) -> str | None:
    """What is wrong with a list of scores, if anything."""
    valid = f"a whole number from {classes.LOWEST_SCORE} to {classes.HIGHEST_SCORE}"
    if len(scores) != len(factors):
        return f"{len(factors)} scores are needed, not {len(scores)}. Give {valid} for each of: {', '.join(factors)}."
    wrong = [
        f"{score:g} for {factor}"
        for score, factor in zip(scores, factors, strict=True)
        if score not in range(classes.LOWEST_SCORE, classes.HIGHEST_SCORE + 1)
    ]
    return f"{' and '.join(wrong)} is no valid score. Give {valid}." if wrong else None


def _scale(parameter: Parameter, inputs: Given) -> float:
    if parameter.scale is None:
        return 1.0
    text = _single(parameter.scale, inputs, "the classes' numbers are multiples of it")
    if scale := _number(parameter.scale, text, _QUANTITIES[parameter.unit]):
        return scale
    raise _Refused(parameter.scale, "it must be above 0.")


def _single(key: str, inputs: Given, reason: str) -> str:
    value = inputs.get(key)
    if not isinstance(value, str):
        raise _Refused(key, f"{reason}. Give one value for it.")
    return value


def _number(key: str, text: str, quantity: Quantity) -> float:
    try:
        return quantity.parse(text)[0]
    except ValueError as error:
        raise _Refused(key, str(error)) from None


def _held_to_conditions(step: ClassChoice, parameter: Parameter, inputs: Given) -> ClassChoice:
    """A class whose conditions are not all confirmed gives way to the next worse one."""
    confirmed = set()
    for key in (key for risk_class in parameter.classes.values() for key in risk_class.conditions if key in inputs):
        answer = matching(_single(key, inputs, "it is a condition"), _ANSWERS)
        if answer is None:
            raise _Refused(key, f"{quoted(inputs[key])} is no answer. Use one of: yes, no.")
        if _ANSWERS[answer]:
            confirmed.add(key)
    names = list(parameter.classes)
    while step.taken is not None:
        conditions = parameter.classes[step.taken].conditions
        lacking = [f"{key} ({text})" for key, text in conditions.items() if key not in confirmed]
        if not lacking:
            break
        worse = names[names.index(step.taken) - 1]
        text = f"{step.parameter}: {worse} is taken, since {step.taken} needs a yes to {'; '.join(lacking)}"
        step = step._replace(taken=worse, exact=None, remarks=(*step.remarks, ("condition-not-met", text)))
    return step
