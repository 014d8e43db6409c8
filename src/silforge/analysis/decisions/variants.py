"""A study with some of its options bought, judged by the study's own criteria."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

from silforge.analysis.pipeline import without_findings
from silforge.analysis.results.progress import steps
from silforge.analysis.results.study import Result
from silforge.analysis.variation.recompute import refigure
from silforge.analysis.variation.ties import cut_down, items, reached_by, ties
from silforge.study.building import located, rebuild
from silforge.study.changes import Change, edited, edits_of
from silforge.study.connected import connected
from silforge.study.errors import KeyPath, Problem, StudyError
from silforge.study.sections.model import Study

_HARM = ("fatalities", "lethality", "loss")


def moves_the_yardstick(edit: Change) -> bool:
    """Whether an edit changes how the design is judged or valued, and not the design or the harm that it can do."""
    path = edit.path
    if path[0] == "criteria":
        return not (edit.action == "put" and len(path) == 5 and path[2] == "segments" and path[4] in _HARM)
    if path[0] == "functions" and len(path) > 2:
        unasked = edit.action == "delete" or str(edit.value).strip().lower() in ("false", "no")
        return path[2] in ("target", "assessments") or (path[2:] == ("allocate",) and unasked)
    return path[0] in ("settings", "economics", "tables", "typical", "waivers", "actions") and path != (
        "settings",
        "operations",
    )


class OptionCluster:
    """Options that bear on each other, and the items of the study on which they bear."""

    def __init__(self, variants: "Variants", members: Sequence[KeyPath]) -> None:
        self.variants, self.members = variants, members
        named = {member[1] for member in members if member[0] == "options"}
        self.options = [name for name in variants.study.options if name in named]

    @cached_property
    def designed(self) -> Result:
        """This cluster's result with nothing bought."""
        return without_findings(rebuild(self.variants.study, cut_down(self.variants.data(()), self.members)))

    def result(self, names: Iterable[str]) -> Result:
        """This cluster's result with some options bought. Raises StudyError if they make no valid study."""
        return refigure(self.designed, rebuild(self.designed.study, cut_down(self.variants.data(names), self.members)))


class Variants:
    """The options of a study. Raises StudyError if one of them, bought alone, makes the study invalid."""

    def __init__(self, study: Study) -> None:
        self.study = study
        asked = {name: edits_of(study, name)[0] for name in study.options}
        self.edits = {name: [e for e in edits if not moves_the_yardstick(e)] for name, edits in asked.items()}
        self.ignored = {name: [e for e in edits if moves_the_yardstick(e)] for name, edits in asked.items()}
        self.excludes = self._exclusions()
        links = list(ties(study))
        links += ([("options", each) for each in (name, *others)] for name, others in self.excludes.items())
        problems: list[Problem] = []
        for name in steps(study.options, "Options"):
            try:
                links += self._links(name)
            except StudyError as error:
                problems += self.blamed(name, error)
        if problems:
            raise located(study.origin, problems)
        self.clusters = [
            OptionCluster(self, members) for members in connected(links) if any(m[0] == "options" for m in members)
        ]

    def data(self, names: Iterable[str]) -> dict[str, Any]:
        """The study's data with some options bought, in the study's order, and no options left."""
        chosen = set(names)
        edits = (edit for name, edits in self.edits.items() if name in chosen for edit in edits)
        return {key: value for key, value in edited(self.study.origin.data, edits).items() if key != "options"}

    def _links(self, name: str) -> list[list[KeyPath]]:
        variant = rebuild(self.study, self.data([name]))
        reached = [
            item for edit in self.edits[name] for s in (self.study, variant) for item in reached_by(s, edit.path)
        ]
        new = set(items(variant)) - set(items(self.study))
        return [[("options", name), *reached, *sorted(new)], *ties(variant)]

    def blamed(self, name: str, error: StudyError) -> list[Problem]:
        """The errors of a study with an option bought, each placed at the option's change that is nearest to it."""
        problems = []
        for problem in error.problems:
            near = [
                edit.source
                for length in (len(problem.path), 2)
                for edit in self.edits[name]
                if length > 1 and edit.path[:length] == problem.path[:length]
            ]
            message = f"with option {name}, {problem.message}"
            if self.ignored[name]:
                message += " An option cannot change the criteria, targets or settings."
            problems.append(Problem(near[0] if near else ("options", name), message))
        return problems

    def _exclusions(self) -> dict[str, list[str]]:
        pairs = [(name, other) for name, option in self.study.options.items() for other in option.excludes]
        by_section: dict[KeyPath, list[tuple[str, Change]]] = {}
        for name, edits in self.edits.items():
            for edit in edits:
                by_section.setdefault(edit.path[:1], []).append((name, edit))
        for edits_there in by_section.values():
            pairs += [(a, b) for (a, one), (b, two) in combinations(edits_there, 2) if a != b and one.clashes_with(two)]
        both = {*pairs, *(pair[::-1] for pair in pairs)}
        return {name: [other for other in self.edits if (name, other) in both] for name in self.edits}
