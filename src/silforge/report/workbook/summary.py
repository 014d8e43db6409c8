"""The first sheet of the results workbook: each criterion, with a verdict that follows the inputs."""

import math

from silforge.analysis.model import model_of
from silforge.analysis.quantify.bowties import Criterion
from silforge.formats.workbook.book import Book
from silforge.formats.workbook.layout import RESULTS_MARK
from silforge.methods import sil
from silforge.methods.printing import listed
from silforge.report.wording.words import verdict
from silforge.report.workbook.hazards import Hazards
from silforge.report.workbook.pages import CHANGED, COMPARED, REMARK, ResultSheet
from silforge.report.workbook.terms import Formula, number
from silforge.study.errors import dotted
from silforge.version import __version__

_COLUMNS = [("criterion", 38), ("dimension", 14), ("unit", 9), ("tolerable", 15), ("as designed", 15)]
_COLUMNS += [*COMPARED, ("verdict", 16), (REMARK[0], 56)]
_HOW = (
    "Change a yellow cell on the sheet Inputs, and the formulas follow. In Protected View, click Enable Editing first.",
    "The columns headed silforge hold its figures for the study as it was, and stay as they are.",
    "≈ marks a formula that cannot be exact, which gets no verdict. #N/A means that an input is missing.",
    "Targets, SILs and findings are not worked out again here: change the study, and run it.",
)
_NO_VERDICT = "not exact"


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
            value = row.compared(self._value(criterion), ours[key].as_designed)
            row.live(_verdict(value, limit), "centre")
            missing = listed([dotted(path) for path in ours[key].missing], 3)
            lack = missing and f"The study lacks {missing}. Try a figure on the sheet Inputs."
            row.remark(value, lack, f"verdict on the study: {verdict(ours[key].met)}")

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


def _verdict(value: Formula, limit: Formula) -> Formula:
    if value.doubts:
        return Formula(f'"{_NO_VERDICT}"', _NO_VERDICT)
    within = f'IF({value.text}<={limit.text}*(1+{sil.EDGE:G}),"{verdict(True)}","{verdict(False)}")'
    met = None if math.isnan(value.value + limit.value) else sil.within(value.value, limit.value)
    return Formula(f'IFERROR({within},"{verdict(None)}")', verdict(met))
