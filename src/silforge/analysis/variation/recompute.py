"""The result of a changed study from that of the study before, with only what the changes reach worked out again."""

from dataclasses import replace

from silforge.analysis.findings.catalogue import check_waiver_codes, findings_of
from silforge.analysis.model import Model
from silforge.analysis.pipeline import analyse, before_obstacles, judged, without_findings
from silforge.analysis.results.study import Result
from silforge.analysis.variation.kept_findings import kept_findings
from silforge.analysis.variation.reach import reached_by_changes
from silforge.analysis.variation.splicing import calls_elsewhere, spliced
from silforge.analysis.variation.substudies import KindAndId, Substudies, finding_functions, substudies_of
from silforge.engine import TooLarge
from silforge.study.building import checked
from silforge.study.differences import Differences
from silforge.study.errors import StudyError
from silforge.study.sections.model import Study
from silforge.study.structure import Structure

_NO_FIGURES = frozenset(
    {"name", "description", "source", "reference", "notes", "title", "revision", "authors", "document", "include"}
    | {"economics", "typical", "options", "srs", "actions", "waivers"}
)
"""The keys of a study on which no figure rests. A change to any other that holds no items reaches everything."""
_MOST_REACHED = 0.75
"""Past this share of the hazards, it is quicker to analyse the whole."""
_FEW_HAZARDS = 3


def reanalyse(previous: Result, study: Study) -> Result:
    """What `analyse(study)` gives, but for rounding noise. The less the two studies differ, the quicker it is."""
    study = checked(study)
    try:
        if not any(check_waiver_codes(study)) and (change := _Change.between(previous, study)):
            result = change.result()
            kept = kept_findings(previous, result, change.differences, change.parts())
            return replace(result, findings=findings_of(result, kept))
    except (StudyError, TooLarge):
        pass  # the whole analysis reports every error, each at its place
    return analyse(study)


def refigure(previous: Result, study: Study) -> Result:
    """The same without findings, for searches. The study must have been checked."""
    change = _Change.between(previous, study) if len(study.hazards) > _FEW_HAZARDS else None
    return change.result() if change else without_findings(study)


class _Change:
    """The part of a study that differs in its results from an earlier one."""

    def __init__(self, previous: Result, differences: Differences) -> None:
        self.previous, self.differences, self.study = previous, differences, differences.new
        self.before, self.structure = substudies_of(previous), Structure(self.study)
        if not differences.rewired:
            self.structure.hazards_of = self.before.structure.hazards_of
            self._reach(self.before.with_figures(self.study))
            own = {name for kind, name in self.reached if kind == "functions"}
            differences.rewired = finding_functions(self.model.structure, own) != own & self.before.finding
        if differences.rewired:
            self._reach(Substudies(self.structure))

    def _reach(self, after: Substudies) -> None:
        self.after, self.reached = after, reached_by_changes(self.differences, self.before, after)
        self.model = Model(after.cut(self.reached))

    @classmethod
    def between(cls, previous: Result, study: Study) -> "_Change | None":
        """None where the earlier result is of little use, or of none."""
        if "calls" not in previous.workings or not previous.study.is_as_built:
            return None
        differences = Differences(previous.study, study)
        if differences.keys - _NO_FIGURES or differences.reordered:
            return None
        change = cls(previous, differences)
        return None if len(change.model.study.hazards) > _MOST_REACHED * len(study.hazards) > 0 else change

    def result(self) -> Result:
        old = self.previous.workings.get("before obstacles", self.previous)
        part = before_obstacles(self.model, calls_elsewhere(old, self.study, self.model.study))
        result = spliced(old, part, self.reached, self.structure)
        result.workings["substudies"] = self.after
        return judged(result, self.previous)

    def parts(self) -> tuple[Study, Study]:
        """All that was reached, changed, added or removed: as it was, and as it is."""
        items: set[KindAndId] = {(kind, name) for kind, names in self.differences.items.items() for name in names}
        return self.before.cut(items | self.reached), self.after.cut(items | self.reached)
