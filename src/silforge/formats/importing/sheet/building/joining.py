"""From the tables to their scenarios: rows that refer to others are resolved, and a cause's categories are joined."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Factor, Scenario, folded, wording
from silforge.formats.importing.sheet.building.hazop import by_cause, is_dismissed
from silforge.formats.importing.sheet.building.layers import withdraw_absent
from silforge.formats.importing.sheet.building.remarks import Remarks
from silforge.formats.importing.sheet.building.rows import RowReader, RowsOfScenario
from silforge.formats.importing.sheet.proposing.table import LopaTable
from silforge.formats.importing.sheet.texts import split_number, without_asides
from silforge.formats.spreadsheet.cells import Sheet
from silforge.study.errors import quoted

_WHAT = r"(?:(?:for|in|per|to|the|consequences?|causes?|scenario|row|line|item|ref|no|node|case|above)\b\.? ?)*"
_CODE = r"#?(?P<code>[a-z]{0,6}[- ]?\d[\w.-]*?)\.?(?: above| below)?"
_POINTERS = [
    re.compile(pattern)
    for pattern in (
        rf"\(?(?:same(?: consequences?| causes?)? as|see(?: also)?|refer|ditto|identical|as (?:per|for|in)) "
        rf"{_WHAT}{_CODE}(?:[ ,;:)].*)?",
        rf"(?:as |per |ref\.? |= ?|-> ?|→ ?){_WHAT}{_CODE}",
        rf".+[(,;-] ?(?:same as|see|as per|as) {_WHAT}{_CODE}\)?",
    )
]
_VAGUE = re.compile(r"\(?(same(?: consequences?)? as|see|refer to|as (per|for)|as above|ditto)\b.*")


def read_scenarios(tables: Sequence[LopaTable], others: Sequence[Sheet], log: ImportLog) -> list[Scenario]:
    """The scenarios of the tables. The `others` are the sheets without one, which may still hold remarks."""
    by_table = []
    families: list[list[RowsOfScenario]] = []
    absent: dict[frozenset[str], str] = {}
    in_hazop: set[int] = set()
    for table in tables:
        reader = RowReader(table, log)
        read = reader.scenarios()
        families += [list(family) for _, family in groupby(read, key=lambda each: each.family)]
        by_table.append((table, read))
        absent |= reader.layers.absent
        in_hazop.update(id(each.scenario) for each in read if table.is_hazop)
    Remarks(by_table, log).heed(others)
    _resolve([each.scenario for family in families for each in family], log)
    scenarios = []
    for row in _joined(families):
        for scenario in by_cause(row) if id(row) in in_hazop else [row]:
            if is_dismissed(scenario):
                log.note("not used", scenario.place, "a row without a consequence of interest or a credible cause.")
            else:
                scenarios.append(scenario)
    withdraw_absent(scenarios, absent, log)
    return scenarios


def _code(text: str) -> str:
    return re.sub(r"^(row|no)|[ #-]", "", folded(text))


def _pointer(text: str) -> str | None:
    """The reference in "Same as 3.1" and the like."""
    lower = folded(text[:300])
    found = (
        next(filter(None, (pattern.fullmatch(lower) for pattern in _POINTERS)), None)
        if re.search(r"\d", lower)
        else None
    )
    return _code(found["code"]) if found else None


def _resolve(scenarios: Sequence[Scenario], log: ImportLog) -> None:
    """Take the numbers off the consequences, and put for each "Same as 3.1" what it refers to."""
    by_code: dict[str, list[Scenario]] = {}
    for scenario in scenarios:
        number, scenario.consequence = split_number(without_asides(scenario.consequence))
        for code in {_code(scenario.reference), _code(number), _code(split_number(scenario.cause)[0])} - {""}:
            by_code.setdefault(code, []).append(scenario)
    for before, scenario in zip([None, *scenarios], scenarios, strict=False):
        if target := _target(scenario, "cause", by_code):
            scenario.cause = target.cause
        if target := _target(scenario, "consequence", by_code):
            scenario.consequence, scenario.group = target.consequence, target.group
        elif _VAGUE.fullmatch(folded(scenario.consequence)) or (
            _pointer(scenario.consequence) and len(scenario.consequence) < 16
        ):
            meanwhile = "It is summed with the row above" if before else "It stands alone"
            text = f"{quoted(scenario.consequence)} refers to no one row. {meanwhile}. Write the consequence out."
            log.ask(scenario.place, text)
            if before:
                scenario.consequence, scenario.group = before.consequence, before.group


def _target(scenario: Scenario, what: str, by_code: dict[str, list[Scenario]]) -> Scenario | None:
    """The scenario to which a cause or a consequence refers, through any that refer on; None if there is no one."""
    target = scenario
    for _ in range(20):
        if (code := _pointer(getattr(target, what))) is None:
            return None if target is scenario else target
        found = [each for each in by_code.get(code, [])[:500] if each is not target]
        found = [each for each in found if each.group == target.group] or found
        if len({wording(getattr(each, what)) for each in found[:50]}) != 1:
            return None
        target = found[0]
    return None


def _joined(families: Sequence[list[RowsOfScenario]]) -> Iterator[Scenario]:
    """One scenario for the categories of each cause, if that is possible for every cause of its consequence.

    Otherwise each category stays a hazard of its own, so that no cause is counted twice in one of them.
    """
    shapes: dict[object, set[object]] = {}
    for first, *others in families:
        for each in (each for each in others if each.is_bare):
            mine, theirs = each.scenario, first.scenario
            mine.layers, mine.enabling = list(theirs.layers), list(theirs.enabling)
            mine.modifiers = [factor for factor in theirs.modifiers if not factor.is_about_people]
        alike = all(_credit(each.scenario) == _credit(first.scenario) for each in others)
        dimensions = frozenset(dimension for each in (first, *others) for dimension in each.scenario.outcomes)
        shapes.setdefault(_hazard(first), set()).add(dimensions if alike else None)
    for family in families:
        shape = shapes[_hazard(family[0])]
        if len(family) > 1 and len(shape) == 1 and None not in shape:
            yield _as_one([each.scenario for each in family])
        else:
            yield from (each.scenario for each in family)


def _hazard(rows: RowsOfScenario) -> object:
    return rows.scenario.group, wording(rows.scenario.consequence)


def _credit(scenario: Scenario) -> object:
    layers = sorted((folded(each.name), each.tag, each.pfd.value or 0, each.planned) for each in scenario.layers)
    enabling = [(folded(each.name), each.probability.value) for each in scenario.enabling]
    return scenario.frequency.value, scenario.count, layers, enabling


def _as_one(family: list[Scenario]) -> Scenario:
    """The first row's scenario with the outcomes of all. A modifier counts for the categories whose rows have it."""
    first = family[0]

    def key(factor: Factor) -> object:
        return folded(factor.name), factor.probability.value

    common = [f for f in first.modifiers if all(key(f) in map(key, each.modifiers) for each in family[1:])]
    common = [factor for factor in common if not factor.is_about_people and not factor.dimension]
    first.modifiers = common + [
        replace(factor, dimension=dimension)
        for each in family
        for dimension in each.outcomes
        for factor in each.modifiers
        if key(factor) not in map(key, common) and factor.dimension in ("", dimension)
        if dimension == "safety" or not factor.is_about_people
    ]
    for each in family[1:]:
        first.outcomes |= each.outcomes
        first.stored += each.stored
        first.notes += each.notes
        first.sources += each.sources
    return first
