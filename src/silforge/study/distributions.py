"""Uncertain figures: a distribution, or field data, in place of a number."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from silforge.study import units
from silforge.study.errors import quoted, suggestion
from silforge.study.units import Quantity

Z_95 = 1.6448536269514722
"""The 95th percentile of the standard normal distribution, at which an error factor is taken."""
DEFAULT_CONFIDENCE = 0.7


@dataclass(frozen=True)
class Distribution:
    """A distribution with its parameters, in the unit of the figure that it stands for."""

    kind: str
    parameters: Mapping[str, float]
    point: float
    """What a plain run uses: the mean or, for field data, the upper bound at the chosen confidence."""

    def draw(self, generator: "np.random.Generator", count: int) -> NDArray[np.float64]:
        """The next `count` draws of a stream. They are the same however the stream is cut up."""
        given = self.parameters
        if self.kind == "lognormal":
            return generator.lognormal(math.log(given["median"]), given["sigma"], count)
        if self.kind == "uniform":
            return generator.uniform(given["low"], given["high"], count)
        if self.kind == "triangular":
            return generator.triangular(given["low"], given["mode"], given["high"], count)
        if self.kind == "beta":
            return generator.beta(given["alpha"], given["beta"], count)
        return generator.gamma(given["shape"], given["scale"], count)

    def frozen(self) -> Any:
        """The same as a distribution of SciPy, for its percentiles and chances."""
        from scipy import stats

        given = self.parameters
        if self.kind == "lognormal":
            return stats.lognorm(given["sigma"], scale=given["median"])
        if self.kind == "beta":
            return stats.beta(given["alpha"], given["beta"])
        if self.kind not in ("uniform", "triangular"):
            return stats.gamma(given["shape"], scale=given["scale"])
        low, width = given["low"], given["high"] - given["low"]
        return (
            stats.uniform(low, width)
            if self.kind == "uniform"
            else stats.triang((given["mode"] - low) / width, low, width)
        )


class Figure(float):
    """A number that also knows its distribution, or that it is per operation."""

    distribution: Distribution | None = None
    per_operation: bool = False
    written: Mapping[str, Any] | None = None
    """The keys from which the distribution was read."""


def is_per_operation(value: float | None) -> bool:
    """Whether a frequency was given per operation."""
    return isinstance(value, Figure) and value.per_operation


def distribution_of(value: float | None) -> Distribution | None:
    """The distribution behind a figure, if it has one."""
    return value.distribution if isinstance(value, Figure) else None


class _Parameters:
    """The keys of one distribution, each read once."""

    def __init__(self, keys: Mapping[str, Any], quantity: Quantity) -> None:
        self.left = dict(keys)
        self.quantity = quantity
        self.asked: list[str] = []
        self.per_operation: set[bool] = set()

    def take(self, key: str, quantity: Quantity | None = None) -> float:
        self.asked.append(key)
        if key not in self.left:
            raise ValueError(f'the distribution lacks "{key}". Add it.')
        try:
            number, unit = (quantity or self.quantity).parse(self.left.pop(key))
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from None
        if quantity is None:
            self.per_operation.add(unit == units.PER_OPERATION)
        return number

    def positive(self, key: str, quantity: Quantity | None = None) -> float:
        number = self.take(key, quantity)
        if number == 0:
            raise ValueError(f"{key} must be above 0. Correct it, or give a plain number.")
        return number


def _lognormal(given: _Parameters) -> Distribution:
    if ("mean" in given.left) == ("median" in given.left):
        raise ValueError('a lognormal distribution needs "mean" or "median". Give one of the two.')
    factor = given.take("error_factor", units.NUMBER)
    if not 1 < factor <= 1e4:
        raise ValueError("error_factor is the 95th percentile over the median. Give one above 1, up to 10000.")
    sigma = math.log(factor) / Z_95
    spread = math.exp(sigma**2 / 2)
    mean = given.positive("mean") if "mean" in given.left else given.positive("median") * spread
    return Distribution("lognormal", {"median": mean / spread, "sigma": sigma, "error_factor": factor}, mean)


def _ends(given: _Parameters) -> tuple[float, float]:
    low, high = given.take("low"), given.take("high")
    if low >= high:
        raise ValueError("low must be below high. Swap them, or give a plain number.")
    return low, high


def _uniform(given: _Parameters) -> Distribution:
    low, high = _ends(given)
    return Distribution("uniform", {"low": low, "high": high}, (low + high) / 2)


def _triangular(given: _Parameters) -> Distribution:
    low, high = _ends(given)
    mode = given.take("mode")
    if not low <= mode <= high:
        raise ValueError("mode must lie between low and high. Correct one of them.")
    return Distribution("triangular", {"low": low, "mode": mode, "high": high}, (low + mode + high) / 3)


def _beta(given: _Parameters) -> Distribution:
    if given.quantity is not units.PROBABILITY:
        raise ValueError(f"a beta distribution suits only a probability. For a {given.quantity.name} use gamma.")
    alpha, beta = given.positive("alpha", units.NUMBER), given.positive("beta", units.NUMBER)
    return Distribution("beta", {"alpha": alpha, "beta": beta}, alpha / (alpha + beta))


def _gamma(given: _Parameters) -> Distribution:
    shape = given.positive("shape", units.NUMBER)
    scale = given.positive("scale") if "scale" in given.left else given.positive("mean") / shape
    return Distribution("gamma", {"shape": shape, "scale": scale}, shape * scale)


def _field_data(given: _Parameters) -> Distribution:
    """r failures in T hours. The chi-squared upper bounds are the quantiles of a gamma of shape r + 1."""
    from silforge.methods.field_data import rate_bound

    if "/h" not in given.quantity.units:
        raise ValueError(f"failures and hours give a rate, and this is a {given.quantity.name}. Give a number.")
    failures, hours = given.take("failures", units.NUMBER), given.take("hours", units.TIME_IN_SERVICE)
    if not failures.is_integer():
        raise ValueError("failures is a count. Give a whole number.")
    chosen = "confidence" in given.left
    confidence = given.take("confidence", units.PROBABILITY) if chosen else DEFAULT_CONFIDENCE
    if not 0.5 <= confidence < 1:
        raise ValueError("confidence must be at least 50% and below 100%. The usual choice is 70%.")
    per_hour = given.quantity.units["/h"]
    counted = {"failures": failures, "hours": hours, "confidence": confidence}
    point = float(rate_bound(int(failures), hours, confidence)) * per_hour
    return Distribution("field-data", {**counted, "shape": failures + 1, "scale": per_hour / hours}, point)


KINDS: dict[str, Callable[[_Parameters], Distribution]] = {
    "lognormal": _lognormal,
    "uniform": _uniform,
    "triangular": _triangular,
    "beta": _beta,
    "gamma": _gamma,
    "field-data": _field_data,
}


def parse_uncertain(keys: Mapping[str, Any], quantity: Quantity) -> Figure:
    """The figure that a mapping such as {distribution: lognormal, mean: 1e-3, error_factor: 3} stands for."""
    given = _Parameters(keys, quantity)
    kind = given.left.pop("distribution", "field-data" if "failures" in keys else None)
    if not isinstance(kind, str):
        raise ValueError(
            f"a number is needed here, like {quantity.example}, or a distribution, like "
            "{distribution: lognormal, mean: 0.01, error_factor: 3}."
        )
    if kind.lower() not in KINDS:
        raise ValueError(f"{quoted(kind)} is not a known distribution. {suggestion(kind, KINDS)}")
    distribution = KINDS[kind.lower()](given)
    for key in given.left:
        raise ValueError(f"{quoted(key)} is no key of this distribution. Remove it; it takes {', '.join(given.asked)}.")
    if len(given.per_operation) > 1:
        raise ValueError("some figures of the distribution are per operation and some are not. Use one unit.")
    if distribution.point > quantity.highest:
        raise ValueError(f"the mean is {distribution.point:.3g}, too high for a {quantity.name}. Narrow it.")
    figure = Figure(distribution.point)
    figure.distribution, figure.per_operation = distribution, True in given.per_operation
    figure.written = keys
    return figure
