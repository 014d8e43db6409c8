"""Which hazards the worksheet shows: filtered, sorted, and a page of them at a time."""

from silforge.report.wording.reasons import function_verdict
from silforge.report.wording.words import worst_first
from silforge.workbench.pages.blocks import button, remark
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json

HAZARDS_AT_ONCE = 12
_SHOWS = {"all": "All hazards", "missed": "Not met", "open": "Not determined", "actions": "With open actions"}
_SORTS = {"entered": "As entered", "worst": "Worst first", "name": "By name"}
_STEPS = {"next": 1, "previous": -1}
_PAGES = {"later": 1, "earlier": -1}


class HazardOrder:
    """`step` is what the user has just asked for, such as the next hazard."""

    def __init__(self, sheet: PageBuilder, step: str, alone: bool) -> None:
        self.sheet, self.alone, picks = sheet, alone, sheet.selection.picks
        self.filter, self.sort = sheet.pick("show", "Show", _SHOWS), sheet.pick("sort", "Sort", _SORTS)
        hazards, focused = sheet.usage.hazards, sheet.focused_in(("hazards",))
        state = f"{picks['show']} {picks['sort']}"
        self.is_anew = picks.get("order", state) != state
        """The filter or the order has just been changed."""
        self.start = 0 if self.is_anew else sheet.selection.number("from")
        if focused in hazards and focused not in sheet.selection.shown and not self._passes(str(focused)):
            self.filter = sheet.pick("show", "Show", _SHOWS, "all")
        picks["order"] = f"{picks['show']} {picks['sort']}"
        self.order = self._ordered(is_kept=picks["order"] == state and not self.is_anew and step not in _PAGES)
        self.current = self._current(
            str(focused) if focused in hazards else "" if self.is_anew else picks.get("hazard", ""), step
        )
        self.shown = [self.current] * bool(self.current) if alone else self.order[self.start :][:HAZARDS_AT_ONCE]
        picks.update({"hazard": self.current, "from": str(self.start)})
        is_plain = picks["order"] == "all entered"
        sheet.selection.shown = [] if is_plain else self.order[self.start :][:HAZARDS_AT_ONCE]

    def _verdict(self, hazard: str) -> bool | None:
        """A hazard counts as missed too where one of its SIFs misses its target."""
        result = self.sheet.result
        if result is None or hazard not in result.hazards:
            return None
        layers = {name for cause in result.hazards[hazard].causes.values() for name in cause.without_function}
        return min(
            [
                result.hazards[hazard].met,
                *(False for name in layers if function_verdict(result.functions[name]) is False),
            ],
            key=worst_first,
        )

    def _passes(self, hazard: str) -> bool:
        show = self.sheet.selection.picks["show"]
        if show == "actions":
            return ("hazards", hazard) in self.sheet.open_actions
        return show == "all" or self._verdict(hazard) is (False if show == "missed" else None)

    def _urgency(self, hazard: str) -> tuple[int, float]:
        ratios = (
            each.as_designed / each.tolerable
            for each in self.sheet.criteria.get(hazard, ())
            if each.as_designed and each.tolerable and each.hazard
        )
        return worst_first(self._verdict(hazard)), -max(ratios, default=0.0)

    def _ordered(self, *, is_kept: bool) -> list[str]:
        sheet, sort = self.sheet, self.sheet.selection.picks["sort"]
        order = list(filter(self._passes, sheet.usage.hazards))
        if sort != "entered":
            order.sort(key=self._urgency if sort == "worst" else lambda key: sheet.called("hazards", key).casefold())
        edited = [key for key in (sheet.landed or ())[:1] if key in sheet.usage.hazards]
        if not is_kept or not (sheet.selection.shown or (edited and edited[0] not in order)):
            return order
        renamed = ([key] if key in sheet.usage.hazards else edited for key in sheet.selection.shown)
        kept = list(dict.fromkeys([*(key for keys in renamed for key in keys), *edited]))
        others = [key for key in order if key not in kept]
        self.start = min(self.start, len(others))
        return [*others[: self.start], *kept, *others[self.start :]]

    def _current(self, wanted: str, step: str) -> str:
        """The hazard under the cursor. The page moves so that it holds it."""
        if not self.order:
            self.start = 0
            return ""
        last = len(self.order) - 1
        if step in _PAGES:
            self.start = max(self.start + _PAGES[step] * HAZARDS_AT_ONCE, 0)
        place = self.order.index(wanted) if wanted in self.order and step not in _PAGES else self.start
        place = max(0, min(place + _STEPS.get(step, 0), last))
        if last < HAZARDS_AT_ONCE:
            self.start = 0
        elif place == self.start + HAZARDS_AT_ONCE and self.sheet.landed:
            self.start += 1  # a hazard that is typed below the last keeps those above it in sight
        elif not self.start <= place < self.start + HAZARDS_AT_ONCE:
            self.start = place // HAZARDS_AT_ONCE * HAZARDS_AT_ONCE
        return self.order[place]

    def controls(self) -> list[Json]:
        """The filter, the order, and the ways to other hazards."""
        if len(self.sheet.usage.hazards) < 2 and self.filter["chosen"] == "all":
            return []
        place, count = self.order.index(self.current) if self.current else 0, len(self.order)
        controls = [
            self.filter,
            self.sort,
            button("‹", {"pick": {"do": "previous"}}, "Previous hazard", off=place == 0, step="Previous"),
            remark(f"Hazard {place + 1:,} of {count:,}" if count else "No such hazard"),
            button("›", {"pick": {"do": "next"}}, "Next hazard", off=place + 1 >= count, step="Next"),
        ]
        if count > HAZARDS_AT_ONCE and not self.alone:
            controls += [
                button("Previous page", {"pick": {"do": "earlier"}}, off=self.start == 0),
                button("Next page", {"pick": {"do": "later"}}, off=self.start + HAZARDS_AT_ONCE >= count),
            ]
        return controls
