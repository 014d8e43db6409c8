"""What a study knows of each item of a function's specification, and what it lacks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from silforge.analysis.exhibits.cause_effect import Wiring
from silforge.analysis.exhibits.function import function_parts, shared_parts
from silforge.analysis.exhibits.upkeep import Upkeep, upkeep
from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.results.study import Result
from silforge.methods import printing
from silforge.methods.printing import figure
from silforge.report.wording.numbers import interval_text, percent
from silforge.report.wording.register import register_entry
from silforge.report.wording.response import response_text, slowest_way, spurious_text
from silforge.report.wording.sharing import STAGE_NAMES, sharing_text
from silforge.report.wording.srs.matrix import sensor_label, trip_point_text
from silforge.report.wording.srs.plan import TEST_NAMES, allowance_text, every, label_of
from silforge.report.wording.targets import MODE_NAMES, solved_together
from silforge.report.wording.words import at_most, requirement
from silforge.study.errors import KeyPath
from silforge.study.sections.model import Cause, Hazard, Subsystem
from silforge.study.uses import mitigation_asked


class Lack(NamedTuple):
    """Something that is still to be given."""

    words: str
    paths: tuple[KeyPath, ...]
    """The keys of the study that take it."""

    @property
    def key(self) -> str:
        """Their name within an item, such as srs.reset."""
        return ".".join(map(str, self.paths[0][2:]))


Said = Iterator[str | Lack]


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def _grouped(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    """A sentence for each value, with the names that have it."""
    names: dict[str, dict[str, None]] = {}
    for name, value in pairs:
        names.setdefault(value, {})[name] = None
    return (f"{every(list(each))}: {value}." for value, each in names.items())


class Known:
    """One function. Each method gives the sentences of one item."""

    def __init__(self, result: Result, name: str, wiring: Wiring) -> None:
        self.result, self.study, self.structure, self.name, self.wiring = (
            result,
            result.study,
            result.structure,
            name,
            wiring,
        )
        self.definition, self.function = result.study.functions[name], result.functions[name]
        self.entry = register_entry(result, name)
        self.inside = self.structure.reach([name])
        self.upkeep: list[Upkeep] = [each for tag in self.inside for each in upkeep(result).get(tag, ())]

    def _own(self, key: str, words: str) -> Lack:
        return Lack(words, (("functions", self.name, key),))

    def _of_tags(self, key: str, tags: Iterable[str], what: str) -> Said:
        if names := list(dict.fromkeys(tags)):
            yield Lack(f"{what} of {every(names)}", tuple((*self.study.path_of(name), key) for name in names))

    def _titled(self, name: str) -> str:
        title = self.study.part(name).name
        return f"{title} ({name})" if title and title != name else name

    def _unplaced(self, kind: str, what: str) -> Lack:
        if self.definition.needs is None:
            return self._own("needs", f"its subsystems, with {what}")
        blocks = self.structure.blocks([self.name])
        return Lack(
            f"which subsystems are of the kind {kind}, with {what}",
            tuple((*self.study.path_of(b), "kind") for b in blocks),
        )

    def purpose(self) -> Said:
        yield self.definition.description or self._own("description", "what it does, and what it prevents")
        if self.definition.reference:
            yield f"Reference: {self.definition.reference}."
        if planned := [name for name in self.inside if name in self.structure.planned]:
            yield f"Planned, and not yet in service: {every(planned)}."
        if self.definition.notes:
            yield self.definition.notes

    def _calls(self, cause: Cause) -> bool:
        return self.name in self.structure.reach(cause.layers)

    def hazards(self) -> Said:
        for name in self.function.hazards:
            hazard, found = self.study.hazards[name], self.result.hazards[name]
            ends = "; ".join(f"{dimension}: {', '.join(rules)}" for dimension, rules in hazard.consequences.items())
            causes = {key: cause for key, cause in hazard.causes.items() if self._calls(cause)}
            role = "Prevents" if causes else "Mitigates"
            often = "" if causes or found.frequency is None else f", at {figure(found.frequency)}/yr"
            sources = [
                (cause.name or key) + ("" if (rate := found.causes[key].frequency) is None else f", {figure(rate)}/yr")
                for key, cause in causes.items()
            ]
            demands = f" Demands come from: {'; '.join(sources)}." * bool(sources)
            yield f"{role}: {hazard.name or name}{often}" + f" ({ends})" * bool(ends) + f".{demands}"
        if not self.function.hazards:
            yield Lack("the hazard, and the sources of demand", (("functions", self.name, "srs", "demand_sources"),))

    def mode(self) -> Said:
        demand = self.function.demand
        yield MODE_NAMES[self.function.mode] + ("." if demand is None else f": {figure(demand)} demands a year.")
        if demand is None and self.function.mode != "continuous":
            yield self._own("demand", "the rate of demands")

    def target(self) -> Said:
        target, achieved = self.function.target, self.function.achieved
        if target and target.status == "undetermined":
            yield self._own("target", f"a target, or {every(target.missing) or 'a hazard'} from which to find it")
        if self.entry.required and (target or self.function.screening):
            set_by = f", {self.entry.set_by.text}" if self.entry.set_by else ""
            yield _sentence(self.entry.required.in_line.text + set_by)
        elif self.function.hazards and achieved.pfd is not None:
            yield f"No SIL is asked for. The study credits a PFD of {figure(achieved.pfd)}, which it must keep."
        else:
            yield self._own("target", "its SIL, PFD or PFH")
        if target and target.rrf and target.status == "required":
            yield f"Risk reduction factor: at least {printing.required_rrf(target.rrf)}."
        if target and target.subsystems:
            yield "; ".join(f"{part}: {at_most('PFD', pfd).text}" for part, pfd in target.subsystems.items()) + "."
        for vote, pfd in target.channels.items() if target else ():
            yield f"Each channel of {vote}: {at_most('PFD', pfd).text}."
        if target and target.joint is not None:
            yield solved_together(self.result.joint[target.joint]).text

    def layers(self) -> Said:
        """The target holds only with these, and with the conditions that the hazards credit."""
        hazards = {name: self.study.hazards[name] for name in self.function.hazards}
        layers = dict.fromkeys(name for hazard in hazards.values() for name in self._beside(hazard))
        conditions: dict[tuple[str, float | None], dict[str, None]] = {}
        for name, hazard in hazards.items():
            for cause in hazard.causes.values():
                modifiers = ((each.name or key, each.probability) for key, each in cause.modifiers.items())
                for condition in (*cause.enabling.items(), *modifiers):
                    conditions.setdefault(condition, {})[name] = None
        yield from _grouped((self._titled(name), self._credit(name)) for name in layers)
        for (label, chance), names in conditions.items():
            where = f" in {every(list(names))}" * (len(hazards) > 1)
            yield f"The condition {label}{where}: probability {figure(chance)}."
        if not hazards:
            yield "The study has no hazard for it, so it credits no other layer."
        elif not conditions and not layers:
            yield "None: no other layer or condition is credited."

    def _credit(self, name: str) -> str:
        other = self.result.functions.get(name)
        pfd = other.achieved.pfd if other else self.result.subsystems[name].pfd
        credit = "no PFD yet" if pfd is None else f"PFD {figure(pfd)}"
        if other and (target := other.target) and self.study.functions[name].allocated:
            asked = requirement(target.status, target.pfd, target.sil).text
            credit = (
                f"at its target, {asked}" if target.status == "required" else f"{credit} as designed; target {asked}"
            )
        return credit + " (planned)" * (name in self.structure.planned)

    def _beside(self, hazard: Hazard) -> list[str]:
        names = [*(layer for cause in hazard.causes.values() for layer in cause.layers), *mitigation_asked(hazard)]
        return [name for name in names if name != self.name]

    def architecture(self) -> Said:
        if (needs := self.definition.needs) is None:
            yield self._own("needs", "its sensors, logic solver and final elements")
            return
        if not self.structure.is_series(self.name):
            yield f"It needs {needs}."
        stages = {part.name: part.stage for top in function_parts(self.result, self.name) for part in top.walk()}
        blocks = self.structure.blocks([self.name])
        for stage, title in (*STAGE_NAMES.items(), (None, "Other parts" if any(stages.values()) else "Parts")):
            if own := [self._voted(block) for block in blocks if stages.get(block) == stage]:
                yield f"{title}: {'; '.join(own)}."
        yield from (
            f"{self._voted(name)}." for name in self.inside if name in self.structure.votes and name not in blocks
        )

    def _voted(self, name: str) -> str:
        part = self.study.subsystems.get(name)
        if part is None or (part.voting.n == 1 and not part.of):
            return self._titled(name)
        chains = [
            chain[0] if len(chain) == 1 else f"({' + '.join(chain)})" for chain in part.of if part.channel_pfd is None
        ]
        return f"{self._titled(name)}, {part.vote}" + f" of {every(chains)}" * bool(chains)

    def trip_points(self) -> Said:
        for each in self.wiring.acts_on:
            if any(point for _, point in each.trip_points):
                yield f"{sensor_label(each)}: {trip_point_text(each)}"
        lacking = [
            tag
            for each in self.wiring.acts_on
            for tag in (
                [each.name]
                if each.name and not any(point for _, point in each.trip_points)
                else [tag for tag, point in each.trip_points if not point]
            )
        ]
        yield from self._of_tags("trip_point", lacking, "the trip point")
        if not self.wiring.acts_on:
            yield self._unplaced("sensor", "their trip points")

    def actions(self) -> Said:
        effects = self.wiring.effects
        yield from _grouped((each.tag, each.action.strip().rstrip(".")) for each in effects if each.action)
        yield from self._of_tags("action", (each.tag for each in effects if not each.action), "the action")
        if not effects:
            yield self._unplaced("final-element", "their actions")

    def response(self) -> Said:
        response = self.function.response
        if response:
            yield _sentence(response_text(response))
            if len(response.slowest) > 1:
                yield f"Slowest way to act: {slowest_way(response)}."
        if self.definition.process_safety_time is None:
            yield self._own("process_safety_time", "the process safety time")
        missing = response.missing if response else self.structure.tags([self.name])
        yield from self._of_tags(
            "response_time", (t for t in missing if t in self.study.subsystems), "the response time"
        )

    def spurious(self) -> Said:
        verified = self.result.verification.functions.get(self.name)
        if trips := self.function.spurious_trips:
            yield _sentence(spurious_text(trips))
            yield from self._of_tags(
                "lambda_s", (t for t in trips.missing if t in self.study.subsystems), "the safe failure rate"
            )
            return
        if verified and verified.spurious_trips_per_yr is not None:
            yield f"Its hardware gives {figure(verified.spurious_trips_per_yr)}/yr."
        yield self._own("max_spurious_trips", "the highest rate allowed")

    def common_cause(self) -> Said:
        lines = []
        for name in self.inside:
            if (part := self.study.subsystems.get(name)) and part.beta is not None:
                detected = "" if part.beta_d is None else f", βD {percent(part.beta_d)}"
                factor = ", times the PDS factor" * (part.beta_multiplier == "pds")
                lines.append((name, f"β at most {percent(part.beta)}{detected}{factor}"))
        for group in dict.fromkeys(group for name in self.inside for group in self.structure.groups_of.get(name, ())):
            members, beta = self.study.common_cause[group].members, self.result.common_cause[group].beta
            lines.append((f"The group {group} of {every(members)}", f"β at most {percent(beta)}"))
        for name, uses in shared_parts(self.result, self.name).items():
            if ties := [use for use in uses if use.role != "group"]:
                lines.append((name, sharing_text(ties, 30)))
        said = list(_grouped(lines))
        yield from said
        yield f"{'Otherwise it' if said else 'It'} must be independent of the causes and of the other layers."

    def bypasses(self) -> Said:
        allowed = [(each.whole or label_of(row), each) for row in self.upkeep for each in row.bypasses]
        related = [(name, each) for name, each in allowed if not each.whole or name in self.inside]
        yield from _grouped(
            (name, f"at most {allowance_text(each._replace(whole=''))}" + ", as a whole" * bool(each.whole))
            for name, each in related
        )
        yield f"The figures allow for no {'other ' * bool(related)}bypass while the hazard is there."
        if (verified := self.result.verification.functions.get(self.name)) is not None:
            left = {tag: each.pfd_bypassed for tag, each in verified.tags.items() if each.pfd_bypassed is not None}
            yield from _grouped(
                (
                    tag,
                    f"with one channel bypassed, the PFD is {figure(pfd)}"
                    if pfd < 1
                    else "a bypass defeats the function",
                )
                for tag, pfd in left.items()
            )

    def tests(self) -> Said:
        yield from _grouped(
            (
                label_of(row),
                f"{TEST_NAMES[test.kind].lower()} every {interval_text(test.interval_h).removeprefix('1 ')}",
            )
            for row in self.upkeep
            for test in row.tests
        )
        yield from self._of_tags(
            "proof_test", (row.tag for row in self.upkeep if not row.tests), "the proof-test interval"
        )
        if not self.upkeep:
            yield "It has no equipment to test."

    def repairs(self) -> Said:
        yield from _grouped((label_of(row), _repair_text(row)) for row in self.upkeep if row.mrt_h is not None)
        lacking = [row.tag for row in self.upkeep if row.mrt_h is None]
        yield from self._of_tags("mttr", (tag for tag in lacking if tag in self.structure.hardware), "the repair time")
        if rest := [tag for tag in lacking if tag not in self.structure.hardware]:
            yield Lack(f"the repair time of {every(rest)}", (("functions", self.name, "srs", "repair"),))
        if not self.upkeep:
            yield "It has no equipment to repair."

    def detected_faults(self) -> Said:
        timing, lines, open_question = timing_of(self.structure), [], False
        members = {
            member for name in self.inside if name in self.structure.votes for member in self.structure.below[name]
        }
        for name in (name for name in self.inside if name in self.study.subsystems):
            part, tags = self.study.subsystems[name], self.structure.tags([name])
            if not any(tag in self.structure.hardware and timing.is_diagnosed(tag) for tag in tags):
                continue
            if name not in members or part.on_detected or part.degrades_to:
                lines.append((name, _on_detection(part)))
                open_question |= part.on_detected is None and not part.detected_votes_to_trip
        yield from _grouped(lines)
        if open_question or not lines:
            yield Lack("what is done when a fault is detected", (("functions", self.name, "srs", "fault_response"),))


def _repair_text(row: Upkeep) -> str:
    after_test = f"{row.mrt_h:.6g} h"
    if row.mttr_h in (None, row.mrt_h):
        return f"{after_test} on average"
    return f"{row.mttr_h:.6g} h on average after a detected fault, and {after_test} after a test"


def _on_detection(part: Subsystem) -> str:
    k, n, diagnostic = part.voting
    if part.detected_votes_to_trip:
        return (
            "a detected fault trips the process"
            if k == 1
            else f"a faulty channel votes to trip, which leaves {part.degrades_to}"
        )
    left = "the other channel takes over" if diagnostic else f"a faulty channel cannot trip, which leaves {k}oo{n - 1}"
    lost = {
        "trip": "the process trips",
        "continue": "the process runs on during the repair",
        None: "the PFD takes the process to run on during the repair, and the PFH takes it to be shut down",
    }[part.on_detected]
    return f"{left}; once the vote is lost, {lost}" if k < n else f"on a detected fault, {lost}"
