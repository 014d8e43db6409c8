"""The formulas for functions, and for any logic of independent parts."""

from silforge.analysis.model import model_of
from silforge.analysis.quantify.arrays import known
from silforge.formats.workbook.book import Book
from silforge.report.wording.register import register_entry
from silforge.report.workbook.blocks import Blocks
from silforge.report.workbook.pages import COMPARED, JUDGED, REMARK, ResultSheet
from silforge.report.workbook.states import Assumptions, StateSheets
from silforge.report.workbook.terms import ONE, ZERO, Formula, TooLong, choice
from silforge.study.logic import Logic

_TITLES = (
    "Functions",
    "The PFD of each function as designed, by the formulas. The judged PFD, the levels and the verdicts are "
    "silforge's, and do not follow the inputs.",
)
_COLUMNS = [
    ("function", 18),
    ("needs", 46),
    ("PFD", 15),
    *COMPARED,
    JUDGED,
    ("required", 44),
    ("achieved", 26),
    ("verdict on the study", 56),
    REMARK,
]
_LONGEST_LOGIC = 500


class FunctionFormulas:
    """The chance that each subsystem or function, taken alone, does not do its job."""

    def __init__(self, book: Book, blocks: Blocks, states: StateSheets) -> None:
        self.blocks, self.states, self.study, self.working = blocks, states, blocks.study, blocks.working
        self._fails: dict[tuple[str, bool], Formula] = {}
        self._table_of: dict[str, str] = {}
        page = ResultSheet(book, "Functions", _TITLES, _COLUMNS)
        model = model_of(blocks.result)
        for name, function in blocks.result.functions.items():
            row, entry, needs = page.row(name), register_entry(blocks.result, name), str(self.study.needs(name) or "")
            row.text(needs if len(needs) <= _LONGEST_LOGIC else f"{needs[:_LONGEST_LOGIC]} …")
            ours = known(model.function_means[0, model.functions.pfd_roots[name], 0])
            pfd = row.compared(self._formula(name, pfd_only=True), ours)
            row.fixed(function.achieved.pfd, "scientific", "quiet")
            self._fails[name, True] = pfd
            row.text(entry.required.in_line.text if entry.required else "")
            row.text(entry.achieved.in_line.text)
            row.text(entry.conclusion.text if entry.required else "")
            row.remark(pfd, f"From the sheet {self._table_of[name]}." if name in self._table_of else "")
        page.hide_if_empty()

    def fails(self, name: str, *, pfd_only: bool = False) -> Formula:
        """With `pfd_only`, coverage and effectiveness are left out."""
        pfd_only = pfd_only or not self._falls_short(name)
        if (name, pfd_only) not in self._fails:
            label = f"{name}: PFD" if pfd_only else f"{name} fails or falls short"
            self._fails[name, pfd_only] = self.working.step(label, self._formula(name, pfd_only=pfd_only))
        return self._fails[name, pfd_only]

    def _falls_short(self, name: str) -> bool:
        return any(self.blocks.shortfalls[each] for each in self.blocks.structure.reach([name]))

    def _formula(self, name: str, *, pfd_only: bool) -> Formula:
        needs = self.study.needs(name)
        ties = list(self.blocks.ties([name])) if name in self.blocks.structure.below else []
        if ties and name not in self._table_of:
            self._by_states(name)
        if (name, pfd_only) in self._fails:
            return self._fails[name, pfd_only]
        own = self.chance(name, needs, holds=False, pfd_only=pfd_only) if needs else self.blocks.pfds[name]
        shortfalls = [] if pfd_only else self.blocks.shortfalls[name].values()
        bypass = [self.blocks.bypasses[name]] if name in self.blocks.bypasses and name in self.study.functions else []
        return self.working.either(f"{name} fails", [own, *bypass, *shortfalls]).doubting(ties)

    def _by_states(self, name: str) -> None:
        """Parts that are tied need a state table, if they are few enough."""
        try:
            table, sums = self.states.table(name, [name], {}, needed=True), {}
            for pfd_only in (True, False):
                failed = choice(table.works(name, Assumptions(pfd_only=pfd_only)), ZERO, table.probability)
                heading = f"{name} fails" if pfd_only else f"{name} fails or falls short"
                sums[name, pfd_only] = table.total(table.column(heading, failed, "scientific"))
        except TooLong:
            return
        table.write(f"States of the function {name}")
        self._table_of[name] = table.name
        self._fails |= sums

    def chance(self, label: str, logic: Logic, *, holds: bool, pfd_only: bool = False) -> Formula:
        """The chance that some logic holds, or that it does not, if all its parts are independent."""
        if logic.op == "name":
            fails = self.fails(logic.name, pfd_only=pfd_only)
            return ONE - fails if holds else fails
        if logic.op == "otherwise":
            return ONE if holds else ZERO
        if logic.op == "not":
            return self.chance(label, logic.terms[0], holds=not holds, pfd_only=pfd_only)
        parts = [self.chance(label, term, holds=holds, pfd_only=pfd_only) for term in logic.terms]
        if logic.op in ("atleast", "channels"):
            return self.working.at_least(label, logic.count if holds else len(parts) - logic.count + 1, parts)
        if (logic.op == "and") != holds:
            return self.working.either(label, parts)
        return self.working.product(label, [self.working.step(f"{label}, in part", part) for part in parts])
