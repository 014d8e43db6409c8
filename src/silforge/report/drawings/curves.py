"""Line charts: risk against a function's PFD, PFD over time, and the F-N curve."""

from collections.abc import Sequence

from silforge.analysis.exhibits.charts import FNCurve, Sweep, Values
from silforge.analysis.results.study import Result
from silforge.analysis.results.verification import OverTime
from silforge.methods import printing
from silforge.methods.printing import figure, risk
from silforge.methods.sil import HOURS_PER_YEAR, on_edge
from silforge.report.drawings.axes import Key, Scale, frame, sil_bands
from silforge.report.drawings.canvas import ACCENT, BAD, INK, MUTED, Canvas, Point

_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 618, 18, 190
_KEY = _BOTTOM + 46


def _level(x: Scale, y: float) -> list[Point]:
    return [(x.start, y), (x.end, y)]


def _upright(x: float) -> list[Point]:
    return [(x, _TOP), (x, _BOTTOM)]


def sweep_chart(result: Result, sweep: Sweep, criterion: int = 0) -> str:
    """One of a sweep's criteria against the PFD, with its limit and its floor. Empty where it is not determined."""
    if criterion >= len(sweep.criteria):
        return ""
    curve, function = sweep.criteria[criterion], result.functions[sweep.function]
    points = [(pfd, value) for pfd, value in zip(sweep.pfds, curve.values, strict=True) if value is not None]
    if len(points) < 2:
        return ""
    target = function.target.pfd if function.target and function.target.status != "not-needed" else None
    designed = None if sweep.by_shares else function.achieved.pfd
    x = Scale.decades([max(points[0][0], 1e-5), 1.0, target, designed], _LEFT, _RIGHT)
    points = [point for point in points if point[0] >= x.low * 0.999] or points
    floor = (
        curve.floor if curve.floor and curve.floor > points[0][1] / 1e3 else None
    )  # a lower one would flatten the curve
    y = Scale.decades([curve.tolerable, floor, *(value for _, value in points)], _BOTTOM, _TOP, 0.05)
    canvas = Canvas(f"{curve.label} against the PFD of {sweep.function}")
    if function.mode == "low":
        sil_bands(canvas, x, y, upright=True)
    x_label = f"{'Allocated PFD' if sweep.by_shares else 'PFD'} of {sweep.function}"
    frame(canvas, x, y, x_label, "Frequency (per year)" if curve.unit == "/yr" else "FAR (per 1e8 h)")
    key = Key(canvas, _LEFT, _KEY)
    key.plot([(x(pfd), y(value)) for pfd, value in points], "Risk", ACCENT, 2.2)
    _limit_and_floor(key, x, y, curve.tolerable, curve.floor, drawn=bool(floor))
    if target is not None:
        key.plot(_upright(x(target)), f"Target {printing.target(target)}", INK, 1.3)
    if designed is not None:
        key.plot(_upright(x(designed)), f"As designed {risk(designed, target)}", INK, 1, "8 2 2 2")
    return canvas.svg(key.bottom)


def _limit_and_floor(key: Key, x: Scale, y: Scale, tolerable: float | None, floor: float | None, drawn: bool) -> None:
    if tolerable is not None:
        key.plot(_level(x, y(tolerable)), f"Limit {figure(tolerable)}", BAD, 1.5, "7 3")
    if floor and drawn:
        key.plot(_level(x, y(floor)), f"Floor {risk(floor, tolerable)}", MUTED, 1.5, "1.5 2.5")
    elif floor is not None:
        key.entry("Floor below the chart" if floor else "Floor 0")


def over_time_chart(name: str, curve: OverTime, mean: float | None, target: float | None = None) -> str:
    """PFD(t) with its mean and, if there is one, the target for that mean."""
    cycles = 3 if on_edge(curve.times_h[-1], curve.cycle_h) and len(curve.times_h) < 200 else 1
    years = [(time + cycle * curve.cycle_h) / HOURS_PER_YEAR for cycle in range(cycles) for time in curve.times_h]
    if not curve.peak or not years[-1]:
        return ""
    x = Scale(0, years[-1], _LEFT, _RIGHT, log=False)
    y = Scale.decades([curve.peak, max(min(curve.pfd), (mean or curve.peak) / 30), target], _BOTTOM, _TOP, 0.02)
    canvas = Canvas(f"PFD of {name} over time")
    sil_bands(canvas, x, y, upright=False)
    frame(canvas, x, y, "Time (years)", "PFD(t)")
    key = Key(canvas, _LEFT, _KEY)
    key.plot(_in_small_steps(years, curve.pfd * cycles, x, y), f"PFD(t), peak {figure(curve.peak)}", ACCENT, 1.8)
    if mean is not None:
        key.plot(_level(x, y(mean)), f"Mean over time {risk(mean, target)}", INK, 1.2, "1.5 2.5")
    if target is not None:
        key.plot(_level(x, y(target)), f"Target for the mean {printing.target(target)}", BAD, 1.5, "7 3")
    return canvas.svg(key.bottom)


def _in_small_steps(times: Sequence[float], pfds: Sequence[float], x: Scale, y: Scale) -> list[Point]:
    """A straight stretch is a curve on a logarithmic axis."""
    points = [(x(times[0]), y(pfds[0]))]
    for start, end, low, high in zip(times, times[1:], pfds, pfds[1:], strict=False):
        steps = int((x(end) - x(start)) / 3) + 1
        shares = [step / steps for step in range(1, steps + 1)]
        points += [(x(start + share * (end - start)), y(low + share * (high - low))) for share in shares]
    return points


def fn_chart(curve: FNCurve, with_target: bool) -> str:
    """How often N or more die, against the criterion line."""
    x = Scale.decades([1.0, *curve.deaths, curve.deaths[-1] * 1.5], _LEFT, _RIGHT)
    y = Scale.decades([*curve.as_designed, *curve.at_target, *curve.tolerable], _BOTTOM, _TOP, 0.3)
    canvas = Canvas(f"F-N curve of {curve.title}")
    frame(canvas, x, y, "Deaths, N", "N or more deaths (per year)")
    key = Key(canvas, _LEFT, _KEY)

    def steps(values: Values) -> list[Point]:
        starts = (x.low, *curve.deaths)
        corners = zip(starts, curve.deaths, values, strict=False)
        return [(x(n), y(value or 0)) for *ends, value in corners for n in ends] + [(x(curve.deaths[-1]), _BOTTOM)]

    if None not in curve.as_designed:
        key.plot(steps(curve.as_designed), "As designed", ACCENT, 2.2)
    if with_target and None not in curve.at_target:
        key.plot(steps(curve.at_target), "At the targets", INK, 1.3, "1.5 2.5")
    if line := [(x(n), y(limit)) for n, limit in zip(curve.deaths, curve.tolerable, strict=True) if limit]:
        key.plot(line, "Criterion line, judged at the dots", BAD, 1.5, "7 3")
        for point in line:
            canvas.dot(*point, BAD, radius=3)
    return canvas.svg(key.bottom)
