"""A hazard's mitigation: its functions, their parts, and the grid that says in which severity each state ends."""

import itertools
from collections.abc import Callable, Iterator

from silforge.analysis.exhibits.charts import chance_of_failing
from silforge.analysis.results.study import Result, SegmentResult
from silforge.methods.printing import figure, risk
from silforge.report.drawings.bowtie import bowtie
from silforge.report.wording.phrases import Phrase
from silforge.report.wording.words import toned_verdict
from silforge.workbench.cells import cell_text, items_at, value_at
from silforge.workbench.pages.blocks import button, drawing, go, keyed_grid, said, table_of
from silforge.workbench.pages.builder import Computed, PageBuilder
from silforge.workbench.pages.columns import Json, plain_column
from silforge.workbench.rows.layers import takes_pfd
from silforge.workbench.rows.outcomes import WORDS, State, mitigators, states_of, uncovered
from silforge.workbench.rows.severities import severities, tolerable_path
from silforge.workbench.usage import named_by

_MOST_UNCOVERED = 6
_FAILS = Computed(
    "Fails",
    "Its chance of not doing its job, taken alone.",
    lambda result, name: figure(chance_of_failing(result, name)),
)


def blocks(sheet: PageBuilder, hazard: str, dimension: str) -> Iterator[Json]:
    """The functions that act once the hazard has occurred, what comes of them, and the bowtie."""
    names = mitigators(sheet.data, hazard, sheet.selection)
    parts = [
        part
        for name in names
        for part in named_by(value_at(sheet.data, ("functions", name, "needs")), sheet.usage.parts)
    ]
    yield _functions(sheet, hazard, names) | {"width": "third"}
    if names:
        yield _Outcomes(sheet, ("hazards", hazard, "consequences", dimension), names).block() | {"width": "most"}
    if parts:
        yield _parts(sheet, list(dict.fromkeys(parts)))
    if sheet.result and hazard in sheet.result.hazards:
        yield drawing("Bowtie", bowtie(sheet.result, hazard), width="most")


def _pfd(sheet: PageBuilder, name: str) -> Json:
    if takes_pfd(sheet.usage.parts.get(name)):
        return sheet.cell((*sheet.part_path(name), "pfd"))
    return {"text": "", "locked": f"The PFD of {name} is worked out from its parts or its data."}


def _functions(sheet: PageBuilder, hazard: str, names: list[str]) -> Json:
    def row(name: str) -> Json:
        path = sheet.part_path(name)
        needs = sheet.cell((*path, "needs")) if path[0] == "functions" else {"text": "", "locked": "It has no parts."}
        first = sheet.cell(path, name, command=go(*path), help=sheet.title(*path), list="")
        return {"key": [name], "cells": [first, needs, _pfd(sheet, name), sheet.computed(_FAILS, name)]}

    help = "A function that acts once the hazard has occurred, such as a deluge. A new name adds one."
    columns = [
        plain_column("id", "Function", help, key="name", list="parts", new="function"),
        sheet.column(("functions", 0), ("needs",)) | {"label": "Its parts"},
        sheet.column(("functions", 0), ("pfd",)) | {"label": "Or PFD"},
        _FAILS.column,
    ]
    blank = {"key": [], "blank": True, "cells": [{"text": "", "default": "+ Function"}, *[said("")] * 3]}
    about = "What decides how bad it gets, such as a deluge?"
    return keyed_grid(
        "mitigators",
        ("hazards", hazard),
        "Mitigation",
        about,
        columns,
        rows=[*map(row, names), blank],
        noun="function",
        fixed=True,
    )


def _parts(sheet: PageBuilder, parts: list[str]) -> Json:
    columns = [plain_column("label", "Part", ""), *(sheet.column(("subsystems", 0), (key,)) for key in ("pfd", "name"))]
    rows = ([said(name), _pfd(sheet, name), sheet.cell((*sheet.part_path(name), "name"))] for name in parts)
    return table_of("parts", "Their parts", "", columns, rows, width="third")


class _Outcomes:
    def __init__(self, sheet: PageBuilder, path: tuple[str, ...], names: list[str]) -> None:
        self.sheet, self.path, self.names = sheet, path, names
        self.rules = items_at(sheet.data, path)
        self.states = {key: states_of(rule, sheet.usage.parts) for key, rule in self.rules.items()}
        self.asked = sheet.selection.picks.get("logic") == "yes"
        self.with_logic = self.asked or None in self.states.values()
        self.results = [
            self._of("As designed", "How often it ends so.", lambda each: risk(each.as_designed, each.tolerable)),
            self._of("At target", "With each SIF at its target.", lambda each: risk(each.at_target, each.tolerable)),
            self._of("Verdict", "Whether its TMEL holds.", lambda each: toned_verdict(each.met))._replace(
                look="word", unit=""
            ),
        ]
        if not (sheet.result and sheet.result.structure.allocated):
            del self.results[1]

    def _of(self, label: str, help: str, value: Callable[[SegmentResult], Phrase | str]) -> Computed:
        def text(result: Result, severity: str) -> Phrase | str:
            return value(result.hazards[self.path[1]].consequences[self.path[3]][severity])

        return Computed(label, help, text, unit="/yr")

    def block(self) -> Json:
        offered = list(severities(self.sheet.data, self.path[3]))
        state = {"choices": list(WORDS.values()), "closed": True, "cycle": ["either", "fails", "works"]}
        logic = (
            'The same rule as logic, in which a name means "it works": and, or, not, atleast(2, A, B, C), otherwise.'
        )
        columns = [
            plain_column(
                "id",
                "Severity",
                "A new name adds a severity. One severity may have several rows.",
                key="severity",
                choices=offered,
                new="severity",
            ),
            plain_column(
                "field",
                "TMEL",
                "Its tolerable frequency, which puts a new severity in its rank.",
                "number",
                key="tolerable",
                unit="/yr",
            ),
            *(
                plain_column(
                    "field",
                    name,
                    "Type w, f or e for works, fails or either. A click or Space changes it too.",
                    "state",
                    key=f"state:{name}",
                    **state,
                )
                for name in self.names
            ),
            *[plain_column("field", "Logic", logic, "rule", key="logic", list="parts", many=True)] * self.with_logic,
            *(each.column for each in self.results),
        ]
        rows = [
            self._row(key, n, state) for key, states in self.states.items() for n, state in enumerate(states or [None])
        ]
        blank = [{"text": "", "default": "+ Outcome"}, *[said("")] * (len(columns) - 1)]
        rows.append({"key": [], "blank": True, "cells": blank, "footer": self._uncovered()})
        switch = button(
            "Hide logic" if self.asked else "Show logic", {"pick": {"logic": "no" if self.asked else "yes"}}
        )
        help = "From the top, the first row that fits decides. A last row that is all either takes whatever is left."
        return keyed_grid(
            "outcomes", self.path, "Outcomes", help, columns, rows=rows, noun="outcome", controls=[switch]
        )

    def _row(self, severity: str, number: int, state: State | None) -> Json:
        sheet, place = self.sheet, (*self.path, severity)
        limit = tolerable_path(self.path[3], severity)
        cells = [
            sheet.cell(place, severity),
            sheet.cell(limit, cell_text(value_at(sheet.data, limit), limit).removesuffix("/yr")),
        ]
        for name in self.names:
            locked = {"text": "", "locked": "This rule is logic that is no plain list of cases. Change it under Logic."}
            cells.append(locked if state is None else {"text": WORDS[state.get(name)], "tone": WORDS[state.get(name)]})
        if self.with_logic:
            cells.append(said("") if number else sheet.cell(place, cell_text(self.rules[severity], place)))
        cells += [said("") if number else sheet.computed(each, severity) for each in self.results]
        return {"key": [severity, str(number)], "cells": cells}

    def _uncovered(self) -> Json | None:
        """The study's own check knows which states can occur; the rows tell how to name them."""
        problem = next((each for each in self.sheet.draft.problems if each.path == self.path), None)
        if problem is None:
            return None
        known = [state for states in self.states.values() for state in states or ()]
        left = [] if None in self.states.values() else list(itertools.islice(uncovered(known), _MOST_UNCOVERED + 1))
        lines = [
            f"No row covers: {', '.join(f'{name} {WORDS[works]}' for name, works in state.items())}" for state in left
        ]
        lines[_MOST_UNCOVERED:] = ["and more"] * (len(lines) > _MOST_UNCOVERED)
        return {
            "parts": [{"text": line, "tone": "open"} for line in lines or [problem.message]],
            "cells": [],
            "look": "lacking",
        }
