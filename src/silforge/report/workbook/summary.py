"""The first sheet of the results workbook: each criterion, with a verdict that follows the inputs."""

import math

from silforge.analysis.model import model_of
from silforge.analysis.quantify.bowties import Criterion
from silforge.analysis.results.study import CriterionResult
from silforge.analysis.variation.doubts import doubts_on
from silforge.formats.workbook.book import Book
from silforge.formats.workbook.layout import RESULTS_MARK
from silforge.methods import sil
from silforge.methods.printing import listed, risk
from silforge.report.wording.words import verdict
from silforge.report.workbook.hazards import Hazards
from silforge.report.workbook.pages import CHANGED, COMPARED, REMARK, FormulaRow, ResultSheet
from silforge.report.workbook.terms import Formula, number
from silforge.study.errors import dotted
from silforge.version import __version__

_COLUMNS = [("criterion", 38), ("dimension", 14), ("unit", 9), ("tolerable", 15), ("by the formulas", 15)]
_COLUMNS += [*COMPARED, ("× over time", 12), ("as designed", 15), ("verdict", 20), (REMARK[0], 56)]
_HOW = (
    "Change a yellow cell on the sheet Inputs, and the formulas follow. In Protected View, click Enable Editing first.",
    "The columns headed silforge hold its figures for the study as it was, and stay as they are.",
    "× over time is silforge's factor for the days on which tests fall. No formula gives it, so it stays as it is too.",
    "≈ marks a formula that cannot be exact, which gets no verdict. #N/A means that an input is missing.",
    "Targets, SILs and findings are not worked out again here: change the study, and run it.",
)
_NO_VERDICT = "not exact"
_UNCONFIRMED = "run again to confirm"


class Summary:
    """The criteria."""

    def __init__(self, book: Book, hazards: Hazards) -> None:
        self.book, self.hazards, self.result = book, hazards, hazards.result

    def write(self) -> None:
        """Fill in the sheet."""
        book, study = self.book, self.result.study
        files = "".join(f"  {name}: SHA-256 {digest[:16]}…" for name, digest in study.origin.sha256.items())
        titles = (RESULTS_MARK, f"Made by silforge {__version__}.{files}")
        page = ResultSheet(book, "Summary", titles, [*_COLUMNS], first_row=len(_HOW) + 9)
        book.write(page.sheet, 3, 0, study.title or "The study", "section")
        for at, line in enumerate(_HOW, 4):
            book.write(page.sheet, at, 0, line)
        passed = "met" if self.result.passed else "not all met, or not all determined"
        book.write(page.sheet, len(_HOW) + 5, 0, f"By silforge, the study's criteria and targets are {passed}.", "bold")
        same = "The inputs are those of the study."
        state = f'=IF({CHANGED}>0,"Inputs have been changed: this is no longer the study.","{same}")'
        page.sheet.write_formula(len(_HOW) + 6, 0, state, book.style("bold"), same)
        ours = {(c.hazard, c.cause, c.dimension, c.name, c.tolerable): c for c in self.result.criteria}
        for criterion in model_of(self.result).designed.criteria:
            tolerable = None if math.isnan(criterion.tolerable) else criterion.tolerable
            key = criterion.hazard, criterion.cause, criterion.dimension, criterion.limit.name, tolerable
            row = page.row(criterion.label, criterion.dimension)
            row.text(criterion.limit.unit)
            limit = row.live(self._limit(criterion))
            self._judge(row, criterion, limit, ours[key])

    def _judge(self, row: FormulaRow, criterion: Criterion, limit: Formula, ours: CriterionResult) -> None:
        """The rest of a criterion's row. Its verdict is never kinder than that of a run."""
        value = row.compared(self._value(criterion), ours.formula)
        factor = ours.as_designed / ours.formula if ours.as_designed and ours.formula else 1.0
        judged = row.live(value * Formula(row.fixed(factor, "plain", "quiet"), factor))
        obstacles = doubts_on(criterion, self.result.study, self.result.obstacles)
        row.live(_verdict(judged, limit, in_doubt=bool(obstacles), follows=self._follows_inputs(criterion)), "centre")
        remarks = [f"It cannot be met while {each.reason}." for each in obstacles[:1]]
        if missing := listed([dotted(path) for path in ours.missing], 3):
            remarks.append(f"The study lacks {missing}. Try a figure on the sheet Inputs.")
        if ours.met is not False and sil.judge(ours.as_built, ours.tolerable) is False:
            remarks.append(f"Until what is planned is built, it is {risk(ours.as_built, ours.tolerable)}: not met.")
        figure = f"figure, {risk(ours.as_designed, ours.tolerable)}, and its verdict on the study: {verdict(ours.met)}"
        row.remark(value, " ".join(remarks), figure)

    def _follows_inputs(self, criterion: Criterion) -> bool:
        """Whether the formulas alone settle it for any inputs: nothing in it is tested, or is a vote without them.

        Nor may a record of demands be waiting to refute another frequency.
        """
        if any(each.kind == "demands" for each in self.result.records):
            return False
        bowties, live = model_of(self.result).designed.hazards, self.hazards.blocks.hardware.pfds
        return all(
            faults.columns().timeline is None and all(n in live for n in faults.names if n in faults.structure.votes)
            for faults in (bowties[name].faults for name in {term.hazard for term in criterion.terms})
        )

    def _limit(self, criterion: Criterion) -> Formula:
        limit, inputs = criterion.limit, self.hazards.inputs
        item, unit = f"criteria {criterion.dimension}", "/operation" if limit.per_operation else limit.unit
        given = inputs.figure(item, f"tolerable: {limit.name}", limit.limit, unit, key=limit.segment)
        return given * inputs.operations(criterion.hazard) if limit.per_operation else given

    def _value(self, criterion: Criterion) -> Formula:
        hazards = self.hazards
        if criterion.limit.applies_to == "cause":
            sums = [hazards.by_cause[criterion.terms[0].hazard, criterion.cause]]
        else:
            sums = [hazards.by_hazard[name] for name in dict.fromkeys(term.hazard for term in criterion.terms)]
        weighted = [
            number(weight) * segments[criterion.dimension, segment]
            for segments in sums
            for segment, weight in criterion.limit.weights.items()
            if weight and (criterion.dimension, segment) in segments
        ]
        return hazards.working.total(criterion.label, weighted)


def _verdict(value: Formula, limit: Formula, *, in_doubt: bool, follows: bool) -> Formula:
    if value.doubts:
        return Formula(f'"{_NO_VERDICT}"', _NO_VERDICT)
    at_best = None if in_doubt else True
    holds = f'"{verdict(at_best)}"'
    if not follows and not in_doubt:
        holds = f'IF({CHANGED}>0,"{_UNCONFIRMED}",{holds})'
    within = f'IF({value.text}<={limit.text}*(1+{sil.EDGE:G}),{holds},"{verdict(False)}")'
    met = None if math.isnan(value.value + limit.value) else sil.within(value.value, limit.value) and at_best
    return Formula(f'IFERROR({within},"{verdict(None)}")', verdict(met))
