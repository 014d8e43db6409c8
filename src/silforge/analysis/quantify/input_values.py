"""The numbers of a study, ready for arithmetic. A missing one is NaN."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.quantify.hardware import HardwareFigures, hardware_figures
from silforge.methods import common_cause, spar_h
from silforge.methods.lopa import rounded_up
from silforge.study.distributions import is_per_operation
from silforge.study.sections.model import Cause, Study

Array = NDArray[np.float64]
Value = float | Array
"""A number, or an array of shape (samples,) with one value for each case of a batch."""


def stack(values: Sequence[Value]) -> Array:
    """Values as the rows of one array, of shape (values, samples) or, if all are plain numbers, (values, 1)."""
    samples = max((value.size for value in values if isinstance(value, np.ndarray)), default=0)
    if not samples:
        return np.array(values, dtype=float).reshape(-1, 1)
    stacked = np.empty((len(values), samples))
    for row, value in zip(stacked, values, strict=True):
        row[:] = value
    return stacked


def samples_of(values: NDArray[Any], columns: NDArray[np.intp]) -> NDArray[Any]:
    """Some samples of an array whose last axis is the samples, or has one value for them all."""
    return values if values.shape[-1] == 1 else values.take(columns, axis=-1)


def known(value: float | np.floating) -> float | None:
    """A figure for a result: None where it is missing."""
    return None if math.isnan(value) else float(value)


class InputValues:
    """Reads a study's figures, with its rounding and its hardware model.

    `read` is given each figure of the study, the very object, and returns what to use for it: the figure itself, or
    an array of samples.
    """

    def __init__(
        self, study: Study, read: Callable[[float], Value] = lambda value: value, hardware_model: str | None = None
    ) -> None:
        self.study, self.read = study, read
        self.hardware_model = hardware_model or study.settings.hardware_model
        self._hardware: dict[str, HardwareFigures | None] = {}
        self._pfds: dict[str, Value] = {}

    def hardware(self, block: str) -> HardwareFigures | None:
        """The figures of a hardware subsystem; None for any other block."""
        if block not in self._hardware:
            present = block in self.study.subsystems and self.study.subsystems[block].is_hardware
            model = self.hardware_model
            self._hardware[block] = hardware_figures(self.study, block, model, self.read) if present else None
        return self._hardware[block]

    def pfd(self, block: str) -> Value:
        """A block's PFD as designed. That of a human task is without its dependence on an earlier one."""
        if block not in self._pfds:
            self._pfds[block] = self._rounded(self._unrounded_pfd(block))
        return self._pfds[block]

    def _unrounded_pfd(self, block: str) -> Value:
        if hardware := self.hardware(block):
            return cast(Value, hardware.pfd)
        subsystem = self.study.subsystems.get(block)
        if subsystem and subsystem.human:
            return spar_h.task_error(subsystem.human.steps)
        if subsystem and subsystem.tree:
            return self.study.origin.tree_pfds[block]
        return self.given(self.study.part(block).pfd)

    def pfh(self, block: str) -> Value:
        """A block's dangerous failures per hour."""
        hardware = self.hardware(block)
        return hardware.pfh if hardware else self.given(self.study.part(block).pfh)

    def given(self, value: float | None) -> Value:
        """A figure as it is given, never rounded."""
        return math.nan if value is None else self.read(value)

    def _rounded(self, value: Value) -> Value:
        return rounded_up(value, self.study.settings.rounding)

    def frequency(self, hazard: str, cause: Cause) -> Value:
        """How often a cause happens, per year, in all its like items together."""
        given = cause.opportunities if cause.human else cause.frequency
        frequency = self.given(given) * (spar_h.task_error(cause.human.steps) if cause.human else 1.0)
        count = self.study.operations(hazard) if is_per_operation(given) else 1.0
        return self._rounded(frequency * cause.count * (math.nan if count is None else count))

    def enabling(self, cause: Cause) -> Value:
        """The product of a cause's enabling conditions."""
        return self._product(cause.enabling.values())

    def modifiers(self, cause: Cause, dimension: str | None = None) -> Value:
        """The product of the modifiers that apply to a dimension; without one, of those that apply to all."""
        return self._product(
            modifier.probability
            for modifier in cause.modifiers.values()
            if not modifier.dimensions or dimension in modifier.dimensions
        )

    def _product(self, probabilities: Iterable[float | None]) -> Value:
        product: Value = 1.0
        for probability in probabilities:
            product = product * self._rounded(self.given(probability))
        return product

    def beta(self, group: str) -> Value:
        """A common-cause group's beta, given or from its checklist."""
        definition = self.study.common_cause[group]
        if definition.checklist is not None:
            return common_cause.checklist_beta(definition.checklist.score)
        return self.given(definition.beta)

    def common_share(self, group: str, members: Sequence[str], block: Sequence[str]) -> Value:
        """What multiplies a member's PFD (or a pair's geometric mean) to give its strength in a group.

        That is beta, or between hardware the ratio that gives the rate form as designed. `block` is the member
        alone, or all the subsystems with which `members` are being allocated as one block.
        """
        definition, beta = self.study.common_cause[group], self.beta(group)
        hardware = {name: figures for name in definition.members if (figures := self.hardware(name))}
        rated = [name for name in members if name in hardware]
        if len(hardware) < 2 or not rated:
            return beta
        intervals = [figures.proof_test_h for figures in hardware.values()]
        whole = np.maximum(np.nansum(stack([self.pfd(name) for name in block]), axis=0), 1e-150)
        if definition.basis == "geometric":
            other = next(name for name in hardware if name != rated[0])
            rate = np.sqrt(hardware[rated[0]].lambda_du * hardware[other].lambda_du)
            mean = np.sqrt(whole * np.maximum(self.pfd(other), 1e-150))
            return np.asarray(common_cause.rate_form(beta, rate, intervals) / mean)
        strengths = [
            np.minimum(common_cause.rate_form(beta, hardware[name].lambda_du, intervals), self.pfd(name))
            for name in rated
        ]
        share = np.minimum(sum(strengths) / whole, 1.0)
        return np.asarray(share if len(hardware) == len(definition.members) else np.maximum(share, beta))
