"""Bar charts: contributions, the tornado, a histogram and the ranking of options."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from silforge.analysis.results.decisions import OptionResult
from silforge.analysis.results.uncertainty import Histogram
from silforge.analysis.results.why import Sensitivity
from silforge.methods import sil
from silforge.methods.printing import figure
from silforge.report.drawings.axes import Key, Scale, frame, sil_bands, x_axis
from silforge.report.drawings.canvas import ACCENT, BAD, INK, MUTED, RULE, WHITE, Canvas, wrapped
from silforge.report.wording.numbers import percent_text
from silforge.report.wording.why import figure_text

MOST_BARS = 12
_LEFT, _RIGHT, _ROW = 190, 600, 18
_MARKS = ((INK, ""), (BAD, "7 3"), (INK, "1.5 2.5"))


def _rows(canvas: Canvas, x: Scale, names: Sequence[str], label: str, top: float = 0) -> tuple[list[float], float]:
    """Draw the axis and the names. Returns the middle of each bar, and where the axis ends."""
    middles = [top + 2 + (number + 0.5) * _ROW for number in range(len(names))]
    bottom = top + 4 + _ROW * len(names)
    x_axis(canvas, x, top, bottom, label)
    for name, y in zip(names, middles, strict=True):
        canvas.lines(_LEFT - 8, y, wrapped(name, _LEFT - 10), "end")
    return middles, bottom + 35


def _first_of(count: int) -> str:
    return f"; the first {MOST_BARS} of {count:,}" if count > MOST_BARS else ""


def share_chart(shares: Mapping[str, float], label: str) -> str:
    """The largest shares, each from 0 to 1."""
    leading = dict(sorted(shares.items(), key=lambda item: -item[1])[:MOST_BARS])
    if not leading:
        return ""
    canvas, x = Canvas(label), Scale(0, 100, _LEFT, _RIGHT, log=False)
    middles, height = _rows(canvas, x, list(leading), f"{label} (%){_first_of(len(shares))}")
    for share, y in zip(leading.values(), middles, strict=True):
        canvas.box(_LEFT, y - 5.5, x(100 * share) - _LEFT, 11, ACCENT)
        canvas.label(x(100 * share) + 5, y, percent_text(share))
    return canvas.svg(height)


def tornado(found: Sensitivity, label: str) -> str:
    """What a figure becomes as each input is lowered and raised, the widest swing first."""
    moving = [each for each in found.inputs if len({figure(x) for x in (each.at_low, each.at_high, found.value)}) > 1]
    swings = moving[:MOST_BARS]
    if not swings or found.value is None:
        return ""
    values = [value for value in (found.value, *(v for s in swings for v in (s.at_low, s.at_high))) if value]
    low, high = min(values, default=1.0) / 1.25, max(values, default=1.0) * 1.25
    canvas, x = Canvas(f"Sensitivity of {label}"), Scale(low, high, _LEFT, 510)
    middles, height = _rows(canvas, x, [each.label for each in swings], label + _first_of(len(moving)), 16)
    canvas.text(586, 7, "Lowered", "end", MUTED)
    canvas.text(656, 7, "Raised", "end", MUTED)
    centre = x(found.value)
    for swing, y in zip(swings, middles, strict=True):
        ends = [(swing.at_low, WHITE, 586), (swing.at_high, ACCENT, 656)]
        for value, fill, column in sorted(ends, key=lambda end: -abs(x(end[0] or 0) - centre)):
            if value is not None:
                canvas.box(min(centre, x(value)), y - 5.5, abs(x(value) - centre), 11, fill, ACCENT)
            canvas.text(column, y, figure_text(found, value), "end")
    canvas.line([(centre, 14), (centre, middles[-1] + 11)], INK, 1.3)
    canvas.text(centre, 7, figure_text(found, found.value), "middle")
    key = Key(canvas, _LEFT, height + 8)
    for name, fill in (("Input lowered", WHITE), ("Input raised", ACCENT)):
        left, y = key.entry(name)
        canvas.box(left - 8, y - 5, 18, 10, fill, ACCENT)
    for edge in sil.band_edges() if found.figure != "risk" else [1.0]:
        if low < edge < high:
            canvas.line([(x(edge), 16), (x(edge), middles[-1] + 11)], BAD, 1.5, "4 2")
    return canvas.svg(key.bottom)


def histogram(found: Histogram, label: str, marks: Mapping[str, float | None], is_pfd: bool) -> str:
    """Samples on a logarithmic axis, with up to three marked values. Empty where the samples are all alike."""
    if not found.counts:
        return ""
    x = Scale.decades([*found.edges, *marks.values()], 58, 618)
    canvas, y = Canvas(f"Samples of {label}"), Scale(0, max(found.counts) * 1.08, 150, 18, log=False)
    if is_pfd:
        sil_bands(canvas, x, y, upright=True)
    frame(canvas, x, y, label, "Samples")
    for (low, high), count in zip(pairwise(found.edges), found.counts, strict=True):
        if count:
            canvas.box(x(low), y(count), x(high) - x(low), y.start - y(count), RULE, MUTED, 0.4)
    key = Key(canvas, x.start, y.start + 46)
    for (name, value), (colour, dash) in zip(marks.items(), _MARKS, strict=False):
        if value:
            key.plot([(x(value), y.end), (x(value), y.start)], name, colour, 1.6, dash)
    if found.zeros:
        key.entry(f"{found.zeros:,} samples at 0 are not drawn")
    return canvas.svg(key.bottom)


def options_chart(options: Sequence[OptionResult], currency: str | None) -> str:
    """Each option's cost beside the spend that its benefit justifies, in the order of their ranks."""
    shown = [each for each in options if each.justified_spend is not None][:MOST_BARS]
    sums = [value for each in shown for value in (each.cost, each.justified_spend or 0.0)]
    if not any(sums):
        return ""
    unit, word = next((each for each in ((1e6, "millions"), (1e3, "thousands")) if max(sums) > 5 * each[0]), (1, ""))
    canvas = Canvas("Options: cost and justified spend")
    x = Scale(min(0, *sums) / unit, max(0, *sums) * 1.05 / unit, _LEFT, 630, log=False)
    units = " of ".join(filter(None, (word, currency))) or "money"
    middles, height = _rows(canvas, x, [each.id for each in shown], f"Present worth ({units}){_first_of(len(options))}")
    for option, y in zip(shown, middles, strict=True):
        for value, top, fill in ((option.cost, y - 7, WHITE), (option.justified_spend or 0.0, y, ACCENT)):
            canvas.box(min(x(0), x(value / unit)), top, abs(x(value / unit) - x(0)), 7, fill, ACCENT)
    key = Key(canvas, _LEFT, height + 8)
    for name, fill in (("Cost", WHITE), ("Justified spend", ACCENT)):
        left, y = key.entry(name)
        canvas.box(left - 8, y - 4, 18, 8, fill, ACCENT)
    return canvas.svg(key.bottom)
