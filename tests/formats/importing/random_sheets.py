"""Random LOPAs, and random mixes of the ways in which a workbook can lay them out."""

import io
import math
from dataclasses import dataclass

import openpyxl

UP = object()
"""In place of a cell that is merged with the one above it."""

CONSEQUENCES = ["Tank overflows and ignites", "Drum bursts", "Acid reaches the drain", "Firebox explosion"]
CAUSES = ["Gauge sticks", "Valve drives open", "Wrong line-up", "Cooling is lost", "Hose parts", "Fan stops"]
LAYERS = ["High level alarm", "Bund", "Relief valve", "Deluge", "Cross-check"]


@dataclass
class Guard:
    name: str
    pfd: float
    status: str
    passes_test: bool


@dataclass
class Threat:
    name: str
    frequency: float
    count: int
    operations: int | None
    ignition: float | None
    guards: list[Guard]

    def mitigated(self, *statuses):
        pfds = [guard.pfd for guard in self.guards if guard.passes_test and guard.status in statuses]
        return self.frequency * self.count * (self.operations or 1) * (self.ignition or 1) * math.prod(pfds)


@dataclass
class Outcome:
    name: str
    limits: list[float]
    threats: list[Threat]


class RandomLopa:
    """`outcomes` are the truth, and `content` is a workbook of them. A `trap` is something that must be asked about."""

    def __init__(self, random):
        self.random, pick = random, random.choice
        chances = {"counts": 0.3, "operations": 0.25, "ignition": 0.5, "statuses": 0.4, "tests": 0.4, "categories": 0.3}
        chances |= {"logs": 0.15, "clauses": 0.25, "results": 0.4, "owners": 0.3, "equipment": 0.3, "signed": 0.3}
        self.has = {name for name, chance in chances.items() if random.random() < chance}
        self.has -= {"operations"} if "logs" in self.has else set()
        self.trap = pick([None] * 9 + ["unknown column", "bad cell", "stored result"])
        self.has |= {"results"} if self.trap == "stored result" else set()
        self.outcomes = [self._outcome(name) for name in random.sample(CONSEQUENCES, random.randint(1, 3))]
        self.layout = pick([self._row_per_cause, self._row_per_layer] * 2 + [self._columns, self._forms])
        self.words = {
            "consequence": pick(["Consequence", "Impact event", "Consequence description"]),
            "limit": pick(["TMEL", "Tolerable frequency", "Target frequency"]),
            "cause": pick(["Cause", "Initiating event", "Initiating cause"]),
            "frequency": pick(["Frequency", "Initiating event frequency", "IEF"]),
            "count": pick(["No. of items", "Number of bays", "Quantity"]),
            "operations": pick(["Operations per year", "Transfers a year"]),
            "ignition": pick(["Probability of ignition", "Ignition probability"]),
            "test": pick(["Independent?", "Credit taken?", "Qualifies as IPL?"]),
            "measure": pick(["PFD", "PFD", "RRF", "credits"]),
        }
        self.content = self._workbook(self.layout())

    def _outcome(self, name):
        limits = [self.random.choice([1e-3, 1e-4, 1e-5, 1e-6]) for _ in range(2 if "categories" in self.has else 1)]
        return Outcome(
            name, limits, [self._threat(each) for each in self.random.sample(CAUSES, self.random.randint(1, 3))]
        )

    def _threat(self, name):
        pick, has = self.random.choice, self.has
        statuses = ["Existing", "Existing", "Proposed", "Bypassed"] if "statuses" in has else ["Existing"]
        guards = [
            Guard(each, pick([0.1, 0.01]), pick(statuses), "tests" not in has or pick([True, True, False]))
            for each in self.random.sample(LAYERS, self.random.randint(1, 3))
        ]
        frequency = pick([0.1, 0.01] if "logs" in has else [0.2, 0.1, 0.05, 0.004])
        count, operations = pick([1, 2, 3]) if "counts" in has else 1, pick([12, 400]) if "operations" in has else None
        return Threat(name, frequency, count, operations, pick([None, 0.3, 0.5]) if "ignition" in has else None, guards)

    def _rate(self, value, yearly=True):
        if "logs" in self.has:
            return round(math.log10(value))
        forms = [value, value, f"{value:.1E}", f"{value:g} (Note 1)", f"≤ {value:g}"]
        return self.random.choice(forms + [f"{value:g} pa", f"1 in {round(1 / value):,} years"] * yearly)

    def _of_outcome(self, outcome):
        limit = self.words["limit"] + " (log)" * ("logs" in self.has)
        names = [f"{limit} safety", f"{limit} environment"] if "categories" in self.has else [limit]
        return {self.words["consequence"]: outcome.name} | dict(
            zip(names, map(self._rate, outcome.limits), strict=True)
        )

    def _is_last(self, threat):
        return threat is self.outcomes[-1].threats[-1]

    def _of_threat(self, threat):
        words, has = self.words, self.has
        unit = " (log)" if "logs" in has else " per operation" if "operations" in has else " (/yr)"
        is_bad = self.trap == "bad cell" and self._is_last(threat)
        cells = {words["cause"]: threat.name}
        cells |= {"Equipment": f"V-{CAUSES.index(threat.name)}01"} if "equipment" in has else {}
        cells[words["frequency"] + unit] = (
            "0.1 to 1" if is_bad else self._rate(threat.frequency, "operations" not in has)
        )
        cells |= {words["count"]: threat.count} if "counts" in has else {}
        cells |= {words["operations"]: threat.operations} if "operations" in has else {}
        cells |= {"Site factor": 2} if self.trap == "unknown column" else {}
        return cells | ({words["ignition"]: threat.ignition} if "ignition" in has else {})

    def _of_guard(self, guard, label, in_one_cell=False):
        measure = self.words["measure"]
        figure = (
            guard and {"PFD": guard.pfd, "RRF": round(1 / guard.pfd), "credits": round(-math.log10(guard.pfd))}[measure]
        )
        cells = {label: guard and guard.name, f"{label} {measure}": figure}
        if in_one_cell:
            cells = {label: guard and f"{guard.name}\n{guard.pfd}"}
        if "tests" in self.has:
            cells[f"{label} {self.words['test']}"] = guard and ("Yes" if guard.passes_test else "No")
        return cells | ({f"{label} status": guard and guard.status} if "statuses" in self.has else {})

    def _of_guards(self, threat, in_one_cell=False):
        guards = enumerate([*threat.guards, None, None][:3], 1)
        return {
            key: cell for n, guard in guards for key, cell in self._of_guard(guard, f"IPL {n}", in_one_cell).items()
        }

    def _after(self, threat):
        stored = threat.mitigated("Existing", "Proposed") * (
            1e7 if self.trap == "stored result" and self._is_last(threat) else 1
        )
        cells = {"Mitigated frequency": float(f"{stored:.2e}")} if "results" in self.has else {}
        return cells | ({"Owner": "J. Doe"} if "owners" in self.has else {})

    def _headings(self, names):
        return [f"4.{n} {name}" if "clauses" in self.has else name for n, name in enumerate(names, 1)]

    def _row_per_cause(self):
        in_one_cell = self.random.random() < 0.3
        return self._across(lambda t: [self._of_threat(t) | self._of_guards(t, in_one_cell) | self._after(t)])

    def _row_per_layer(self):
        further = self.random.choice(["repeated", None, UP])

        def rows(threat):
            own, after = self._of_threat(threat), self._after(threat)
            for nth, guard in enumerate(threat.guards):
                repeat = not nth or further == "repeated"
                left, right = (each if repeat else dict.fromkeys(each, further) for each in (own, after))
                yield left | self._of_guard(guard, "Safeguard") | right

        return self._across(rows)

    def _across(self, rows_of):
        where = self.random.choice(["repeated", "numbered", "blank", "merged", "pointer", "above", "banner", "under"])
        two_rows, lines = self.random.random() < 0.3, [["LOPA of unit 5"]]
        for number, outcome in enumerate(self.outcomes, 1):
            shared = self._of_outcome(outcome)
            rows = []
            for nth, threat in enumerate(outcome.threats, 1):
                for row in rows_of(threat):
                    rows.append({"Ref": f"{number}.{nth}"} | self._shown(shared, where, number, nth, not rows) | row)
            header = [self._headings(rows[0])]
            if two_rows and "clauses" not in self.has:
                pairs = [
                    (name[:5], name[6:] or "Description") if name.startswith("IPL ") else (name, UP) for name in rows[0]
                ]
                header = [list(each) for each in zip(*pairs, strict=True)]
            (label, name), *limits = shared.items()
            body, limits = [list(row.values()) for row in rows], [list(each) for each in limits]
            if where == "above":
                lines += [[], [f"{label}:", name], *limits, *header, *body]
            elif where in ("banner", "under"):
                lines += [
                    *header * (number == 1),
                    [f"{label}: {name}"],
                    *(limits + body if where == "banner" else body + limits),
                ]
            else:
                lines += [*header * (number == 1), *body]
        return [lines]

    @staticmethod
    def _shown(shared, where, number, nth, is_first):
        (label, name), *_ = shared.items()
        if where in ("above", "banner", "under"):
            return {}
        if where == "numbered":
            return shared | {label: f"1.{number}.{nth}.1 {name}"}
        if where == "pointer":
            return shared | {label: name if nth == 1 else f"Same as {number}.1"}
        return shared if is_first or where == "repeated" else dict.fromkeys(shared, UP if where == "merged" else None)

    def _columns(self):
        blocks = []
        for outcome in self.outcomes:
            lanes = [self._of_threat(t) | self._of_guards(t) | self._after(t) for t in outcome.threats]
            rows = zip(self._headings(lanes[0]), *(lane.values() for lane in lanes), strict=True)
            blocks.append([*map(list, self._of_outcome(outcome).items()), *map(list, rows), []])
        return self._stacked(blocks)

    def _forms(self):
        blocks = []
        for outcome in self.outcomes:
            for threat in outcome.threats:
                cells = (
                    self._of_outcome(outcome) | self._of_threat(threat) | self._of_guards(threat) | self._after(threat)
                )
                blocks.append([*map(list, zip(self._headings(cells), cells.values(), strict=True)), []])
        return self._stacked(blocks)

    def _stacked(self, blocks):
        return blocks if self.random.random() < 0.4 else [[line for block in blocks for line in block]]

    def _workbook(self, sheets):
        book = openpyxl.Workbook()
        for number, lines in enumerate(sheets):
            sheet = book.create_sheet() if number else book.active
            lines = lines + [[], ["Prepared by", "J. Doe", "Date", "2024-03-01"]] * ("signed" in self.has)
            tops = {}
            for row, line in enumerate(lines, 1):
                for column, value in enumerate(line, 1):
                    if value is UP:
                        tops[tops[column], column] = row
                    else:
                        sheet.cell(row, column, value)
                        tops[column] = row
            for (top, column), bottom in (each for each in tops.items() if isinstance(each[0], tuple)):
                sheet.merge_cells(start_row=top, end_row=bottom, start_column=column, end_column=column)
        book.save(saved := io.BytesIO())
        return saved.getvalue()
