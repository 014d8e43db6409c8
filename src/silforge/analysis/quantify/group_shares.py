"""How strongly a common-cause group between layers holds each of its members."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.courses import Columns, Course, combined
from silforge.analysis.quantify.makeup import Makeup
from silforge.analysis.quantify.tag_values import TagValues
from silforge.methods import common_cause

_TINY = 1e-150


def group_shares(
    figures: TagValues,
    makeup: Makeup,
    group: str,
    columns: Columns,
    course: Callable[[str], Course],
    rows: Mapping[str, Course],
) -> list[Array]:
    """What multiplies each member's probability, or a pair's geometric mean, to give its strength.

    That is beta or, between hardware, the ratio that gives the rate form as designed. `course` gives a member's PFD,
    and `rows` that of each block, which may be all the subsystems with which members are being allocated as one.
    """
    definition, structure = figures.study.common_cause[group], figures.structure
    beta = np.reshape(figures.beta(group), (1, -1))
    rated = [name for name in definition.members if structure.hardware.issuperset(structure.tags([name]))]
    geometric = definition.basis == "geometric"
    shares = {}
    for block, members in makeup.groups[group].items():
        whole = columns.of(rows[block])
        if block in makeup.merged and not structure.is_series(block):
            if len(members) > 1:  # where members vote within one block, nearly all of its PFD is their common cause
                shares[block] = np.ones((1, 1))
                continue
            whole = columns.of(course(members[0]))
        if len(rated) < 2 or not (members := [name for name in members if name in rated]):
            shares[block] = beta
            continue
        strengths = [columns.of(_strength(figures, group, name, rated)) for name in members]
        if not geometric:
            strengths = [
                np.minimum(each, columns.of(course(name))) for each, name in zip(strengths, members, strict=True)
            ]
        share = sum(strengths) / np.maximum(whole, _TINY)
        shares[block] = np.asarray(share if geometric else np.minimum(share, 1.0))
        if len(rated) < len(definition.members):
            shares[block] = np.maximum(shares[block], beta)
    if geometric:
        first, second = shares.values()
        return [np.sqrt(first * second) if len(rated) == 2 else np.minimum(first, second)] * 2
    return _in_step(shares, rows, columns)


def _strength(figures: TagValues, group: str, member: str, rated: Sequence[str]) -> Course:
    """Over time, hidden failures build up between the member's own tests, and to no less than the rate form."""
    beta, channel = figures.beta(group), figures.exposure(member)
    interval_h = common_cause.mean_interval_h([figures.exposure(name).interval_h for name in rated])
    repair_h = channel.hidden_h.formula - channel.interval_h / 2
    formula = common_cause.rate_form(beta, channel.lambda_du, interval_h, repair_h, channel.lambda_dd * channel.mttr_h)
    rate = channel.lambda_du * np.maximum(interval_h / channel.interval_h, 1.0)
    timed = combined(
        lambda hours: -np.expm1(-beta * (rate * hours + channel.lambda_dd * channel.mttr_h)), [channel.hidden_h], None
    )
    return Course(np.minimum(formula, 1.0), timed.curve)


def _in_step(shares: Mapping[str, Array], rows: Mapping[str, Course], columns: Columns) -> list[Array]:
    """A member that is constant follows the others in time. The least of unlike curves would lose part of the mean."""
    timed = [block for block, course in rows.items() if course.curve is not None]
    if columns.timeline is None or len(timed) in (0, len(rows)):
        return list(shares.values())
    shape = sum(normalised(shares[block] * columns.of(rows[block]), columns) for block in timed) / len(timed)
    return [share if block in timed else np.minimum(share * shape, 1.0) for block, share in shares.items()]


def normalised(values: Array, columns: Columns) -> Array:
    """Values in some columns, scaled so that the formulas' figure and the worse mean over time are both 1."""
    mean = (columns.weights[1:] @ values).max(axis=0)
    shape = np.where(mean > 0, values / np.where(mean > 0, mean, 1.0), 1.0)
    shape[0] = 1.0
    return shape
