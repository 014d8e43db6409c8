"""The LOPA of a Kenexis Open PHA study as scenarios, in both analysis modes, explicit and implicit.

Open PHA counts a factor only while its column is visible, and so does this reader. An implicit study has no
frequencies to meet: its risk matrix asks for n credits at a likelihood f, which is a limit of f * 10^-n for that cause.
"""

import math
import re
from collections.abc import Iterator

from silforge.formats.importing.open_pha.records import Record, category_names, hidden_columns
from silforge.formats.importing.open_pha.times import SafeguardTimes
from silforge.formats.importing.scenarios import ANY_HARM, Factor, Given, Layer, Scenario, Severity, Stored
from silforge.methods.printing import figure
from silforge.methods.sil import within
from silforge.study.errors import quoted

_CATEGORIES = ("Safety", "Environment", "Asset", "Community", "Reputation")
_MOST_CREDITS = 12
_DONE = re.compile("implemented|complete|closed|done|installed", re.IGNORECASE)
_TURNED_DOWN = re.compile("reject|cancel|declin|withdraw|remov|delet", re.IGNORECASE)


def _severity_name(severity: Record | None) -> str:
    return severity.text("RM_Description") or severity.text("Code") if severity else ""


class OpenPha:
    """One study. `summed` says whether Open PHA holds the sum of a consequence's causes to its limit."""

    def __init__(self, root: Record) -> None:
        self._root, self._log = root, root.log
        settings, criteria = root.child("Settings"), root.child("Risk_Criteria")
        self._by_cause = settings.text("Analysis_Mode") == "CauseConsequence"
        self._explicit = settings.text("Lopa_Mode") == "Explicit"
        self._hidden = hidden_columns(root)
        self._tables = {
            key: {row.text("ID"): row for row in parent.rows(key, f"{root.place}:{key} ")}
            for parent, keys in (
                (root, ("Safeguards", "Lopa_Recommendations")),
                (criteria, ("Likelihoods", "Severities", "Risk_Rankings")),
            )
            for key in keys
        }
        self._matrix = {(r.text("Severity_ID"), r.text("Likelihood_ID")): r for r in criteria.rows("Intersections")}
        self._dimensions = category_names(root, _CATEGORIES)
        self._times = SafeguardTimes(self._tables["Safeguards"].values(), root.rows("Scais", f"{root.place}:Scais "))
        self.title = root.child("Overview").text("Study_Name")
        self.summed = self._explicit and not self._by_cause

    def scenarios(self) -> list[Scenario]:
        """The rows that are marked for LOPA or hold its figures; in a study that has none, all rows."""
        rows = list(self._rows())
        in_lopa = [self._is_lopa(cause, consequence) for _, _, cause, consequence in rows]
        scenarios = []
        for (node, deviation, cause, consequence), chosen in zip(rows, in_lopa, strict=True):
            if chosen or (not any(in_lopa) and (cause.text("Cause") or consequence.text("Consequence"))):
                scenarios.append(self._scenario(node, deviation, cause, consequence, draft=not chosen))
            elif self._is_undecided(cause, consequence):
                remedy = "Mark in Open PHA whether it needs LOPA, or add it to the study."
                self._log.ask(consequence.place, f"a row with a frequency and a severity is left out. {remedy}")
            else:
                self._log.note("not used", consequence.place, "a row that is not marked for LOPA.")
        if not self._explicit:
            message = "where the risk matrix asks for n credits at a likelihood f, the cause's limit is f × 10^-n."
            self._log.note("assumed", self._root.place, message)
        return scenarios

    def _rows(self) -> Iterator[tuple[Record, Record, Record, Record]]:
        """Node, deviation, cause and consequence. Where the lower of the last two is missing, it is blank."""
        upper, lower = ("Causes", "Consequences") if self._by_cause else ("Consequences", "Causes")
        for node in self._root.rows("Nodes", f"{self._root.place}:row ", blanks=True):
            if node.text("Disabled") == "true":
                self._log.note("not used", node.place, f"node {quoted(node.text('Node_Description'))}: it is disabled.")
                continue
            for deviation in node.rows("Deviations", f"{node.place}.", blanks=True):
                for parent in deviation.rows(upper, f"{deviation.place}.", blanks=True):
                    blank = [] if parent.is_blank else [Record({}, parent.place, self._log)]
                    for child in parent.rows(lower, f"{parent.place}.") or blank:
                        yield (node, deviation, parent, child) if self._by_cause else (node, deviation, child, parent)

    def _is_lopa(self, cause: Record, consequence: Record) -> bool:
        if consequence.text("Lopa_Required") == "true":
            return True
        limits = ("Tmel", *(f"Tmel_{category}" for category in _CATEGORIES))
        return self._explicit and any(map(consequence.says, limits)) and (self.summed or bool(cause.text("Frequency")))

    def _is_undecided(self, cause: Record, consequence: Record) -> bool:
        """Whether a row has what a LOPA needs, though nobody has said whether it is one."""
        rated = any(consequence.text(f"{category}_Severity_ID") for category in ("Consequence", *_CATEGORIES))
        return self._explicit and rated and cause.says("Frequency") and not consequence.text("Lopa_Required")

    def _scenario(self, node: Record, deviation: Record, cause: Record, consequence: Record, draft: bool) -> Scenario:
        leaf = consequence if self._by_cause else cause
        words = f"{deviation.text('Guide_Word')} {deviation.text('Parameter')}".strip()
        scenario = Scenario(
            leaf.place,
            leaf.place.rpartition(" ")[2],
            cause.text("Cause"),
            consequence.text("Consequence") or ("" if self._by_cause else "Consequence"),
            self._frequency(cause),
            group=(node.place if self._by_cause else consequence.place,),
            node=node.text("Node_Description"),
            deviation=deviation.text("Deviation") or words,
            seeks_target=not draft,
        )
        scenario.enabling = self._factors(cause, "Enabling_Events", "EE")
        for category in ("",) if self._by_cause else _CATEGORIES:
            self._rate(scenario, category, cause, consequence)
        for safeguard in self._linked(leaf, "Safeguard_IDs", "Safeguards"):
            self._safeguard(scenario, safeguard, draft)
        for recommendation in self._linked(consequence, "Lopa_Recommendation_IDs", "Lopa_Recommendations"):
            self._recommendation(scenario, recommendation)
        return scenario

    def _lookup(self, owner: Record, key: str, table: str) -> Record | None:
        if (wanted := owner.text(key)) and wanted not in self._tables[table]:
            message = f"a link to a record that is no longer among the {table}."
            if table == "Severities":  # any other loss takes away credit, or leaves a figure to give
                self._log.ask(owner.place, f"{message} Rate the consequence again: a limit may be missing.")
            else:
                self._log.note("not used", owner.place, message)
        return self._tables[table].get(wanted) if wanted else None

    def _linked(self, owner: Record, key: str, table: str) -> list[Record]:
        return [found for link in owner.rows(key) if (found := self._lookup(link, "ID", table))]

    def _positive(self, record: Record, key: str) -> Given:
        value = record.number(key, yearly=True)
        if value is not None and value <= 0:
            self._log.error(record.place, f"{key} is {record.text(key)}. Give a frequency above 0, or leave it empty.")
        return Given(value if value and value > 0 else None, record.place)

    def _frequency(self, cause: Record) -> Given:
        holder = cause if self._explicit else self._lookup(cause, "Likelihood_ID", "Likelihoods")
        return self._positive(holder, "Frequency") if holder else Given(None, cause.place)

    def _probability(self, record: Record, key: str) -> Given:
        """A probability in an explicit study, and 10^-credits in an implicit one."""
        value, most = record.number(key), 1 if self._explicit else _MOST_CREDITS
        if value is None:
            return Given(None, record.place)
        if not 0 <= value <= most:
            self._log.error(record.place, f"{key} is {record.text(key)}. Give a figure from 0 to {most}.")
            return Given(None, record.place)
        if self._explicit and value == 0:
            self._log.note("assumed", record.place, "0 means that no credit is taken, not that failure is impossible.")
        return Given(value or 1.0 if self._explicit else 10.0**-value, record.place)

    def _is_hidden(self, record: Record, name: str, *columns: str) -> bool:
        hidden = [column for column in columns if column in self._hidden]
        if hidden:
            message = f"{quoted(name)}: the column {hidden[0]} is hidden, so Open PHA does not count it either."
            self._log.note("not used", record.place, message)
        return bool(hidden)

    def _factors(self, owner: Record, key: str, prefix: str, dimension: str = "") -> list[Factor]:
        column = f"{prefix}_Probability" if self._explicit else f"{prefix}_Credit"
        factors = []
        for row in owner.rows(key):
            name = row.text(f"{prefix}_Description")
            if (name or row.text(column)) and not self._is_hidden(row, name, key, column):
                factors.append(Factor(name or key, self._probability(row, column), dimension))
        return factors

    def _safeguard(self, scenario: Scenario, safeguard: Record, draft: bool) -> None:
        name = safeguard.text("Safeguard") or safeguard.text("Ipl_Tag") or "Safeguard"
        column = "Pfd" if self._explicit else "Ipl_Credit"
        is_ipl = safeguard.text("Is_Ipl") == "true"
        lacks = [w for w in ("Independent", "Effective", "Auditable") if safeguard.text(f"Safeguard_{w}") == "false"]
        if safeguard.text("Disabled") == "true" or lacks or not (is_ipl or draft):
            why = "not marked as an IPL" if not is_ipl else f"marked as not {lacks[0].lower()}" if lacks else "disabled"
            self._log.note("not used", safeguard.place, f"{quoted(name)} earns no credit: it is {why}.")
            scenario.notes.append(f"Not credited: {name}")
        elif not self._is_hidden(safeguard, name, "Safeguard_IDs", column):
            pfd = self._probability(safeguard, column) if is_ipl else Given(None, safeguard.place)
            tag, category = safeguard.text("Ipl_Tag"), safeguard.text("Safeguard_Type")
            self._check_level(safeguard, name, pfd)
            times = self._times.of(safeguard)
            scenario.layers.append(Layer(name, pfd, tag, category, record=safeguard.place, details=times))

    def _check_level(self, safeguard: Record, name: str, pfd: Given) -> None:
        level = re.fullmatch("Sil([1-4])", safeguard.text("Selected_Sil"))
        if level and pfd.value and not within(10.0 ** -(int(level[1]) + 1), pfd.value):
            message = f"{quoted(name)} is to be SIL {level[1]}, yet earns the credit of a PFD of {figure(pfd.value)}."
            self._log.ask(safeguard.place, f"{message} Raise its SIL or its PFD.")

    def _recommendation(self, scenario: Scenario, recommendation: Record) -> None:
        name = recommendation.text("Lopa_Recommendation") or "Recommendation"
        column = "Lopa_Recommendation_Pfd" if self._explicit else "Lopa_Recommendation_Ipl_Credit"
        scenario.notes.append(f"Recommendation: {name}")
        status = recommendation.text("Lopa_Recommendation_Status")
        if recommendation.text(column) and _TURNED_DOWN.search(status):
            message = f"{quoted(name)} earns no credit: its status is {quoted(status)}."
            self._log.note("not used", recommendation.place, message)
        elif recommendation.text(column) and not self._is_hidden(
            recommendation, name, "Lopa_Recommendation_IDs", column
        ):
            pfd = self._probability(recommendation, column)
            scenario.layers.append(Layer(name, pfd, record=recommendation.place, allocate=True, planned=True))
            if _DONE.match(status):
                message = f"{quoted(name)} is planned, though its status is {quoted(status)}."
                self._log.note("assumed", recommendation.place, f"{message} If it is built, remove its `status`.")

    def _rate(self, scenario: Scenario, category: str, cause: Record, consequence: Record) -> None:
        """Add the outcome, modifiers and stored results of one category, or of the consequence's only one."""
        suffix = f"_{category}" if category else ""
        key = f"{category or 'Consequence'}_Severity_ID"
        rated = [self._lookup(consequence, stage, "Severities") for stage in (key, f"{key}_Before_Safeguards")]
        severities = [severity for severity in rated if severity]
        own = self._positive(consequence, f"Tmel{suffix}") if self._explicit else Given(None, consequence.place)
        is_open = self._explicit and own.value is None and consequence.says(f"Tmel{suffix}")
        if category and not severities and own.value is None and not is_open:
            return
        limit, severity = self._strictest(severities, cause, scenario.frequency) if severities else (own, None)
        name = _severity_name(severity)
        if is_open:  # under its severity's name, it would take the limit of that severity's other rows
            name, limit = f"{name}, limit to be given" if name else "", own
        elif own.value is not None:
            limit = own
        elif self._explicit and limit.value is not None:
            self._log.note("assumed", consequence.place, "a consequence without a TMEL has that of its severity.")
        if severity:
            self._check_limit(consequence, severity, name, limit)
        dimension = self._dimension(category, severity)
        scenario.outcomes[dimension] = Severity(name, limit)
        self._modifiers_and_results(scenario, category, dimension, cause, consequence)

    def _strictest(self, severities: list[Record], cause: Record, frequency: Given) -> tuple[Given, Record]:
        limits = [(self._limit(severity, cause, frequency), severity) for severity in severities]
        return min(limits, key=lambda pair: pair[0].value or math.inf)

    def _dimension(self, category: str, severity: Record | None) -> str:
        slot = category or (severity.text("Severity_Type") if severity else "")
        return self._dimensions.get(slot, slot.lower()) or ANY_HARM

    def _check_limit(self, consequence: Record, severity: Record, name: str, limit: Given) -> None:
        stated = self._positive(severity, "RM_Tmel").value
        if stated and limit.value and not within(limit.value, stated):
            message = (
                f"the limit is {figure(limit.value)}/yr, though the TMEL of {quoted(name)} is {figure(stated)}/yr."
            )
            if self._explicit:
                self._log.ask(consequence.place, f"{message} Check which holds.")
            else:
                self._log.note("assumed", consequence.place, message)

    def _modifiers_and_results(
        self, scenario: Scenario, category: str, dimension: str, cause: Record, consequence: Record
    ) -> None:
        suffix = f"_{category}" if category else ""
        prefix = f"CM_{category[0]}" if category else "CM"
        scenario.modifiers += self._factors(
            consequence, f"Conditional_Modifiers{suffix}", prefix, category and dimension
        )
        if self._explicit:
            stored = [("mitigated", consequence, f"Mel{suffix}"), ("required-rrf", consequence, f"Rrf{suffix}")]
        else:
            stored = [
                ("required-credits", *((cause, f"Lopa_Gap_Cause{suffix}") if category else (consequence, "Lopa_Gap")))
            ]
        for kind, holder, result in stored:
            value = holder.result(result)
            if value is not None and (value or not self._explicit):  # an explicit study stores 0 for "not worked out"
                scenario.stored.append(Stored(kind, value, holder.place, dimension, self.summed))

    def _limit(self, severity: Record, cause: Record, frequency: Given) -> Given:
        if self._explicit:
            return self._positive(severity, "RM_Tmel")
        cell = self._matrix.get((severity.text("ID"), cause.text("Likelihood_ID")))
        rank = self._lookup(cell, "Risk_Rank_ID", "Risk_Rankings") if cell else None
        share = self._probability(rank, "Required_Lopa_Credits").value if rank else None
        return Given(float(f"{frequency.value * share:.15g}") if frequency.value and share else None, cause.place)
