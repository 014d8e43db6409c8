"""The numbers that a study gives, ready for arithmetic. A missing one is NaN."""

import math
from collections.abc import Iterable

from silforge.analysis.quantify.arrays import Value
from silforge.analysis.quantify.hardware import Read, as_given
from silforge.methods import common_cause, spar_h
from silforge.methods.lopa import rounded_up
from silforge.study.distributions import is_per_operation
from silforge.study.sections.model import Cause, Study


class GivenValues:
    """Reads a study's figures, with its rounding.

    `read` is given each figure of the study, the very object, and returns what to use for it: the figure itself, or
    an array of samples.
    """

    def __init__(self, study: Study, read: Read = as_given) -> None:
        self.study, self.read, self.rounding = study, read, study.settings.rounding
        self._reaching: dict[tuple[str, str | None, str | None], Value] = {}

    def stated_pfd(self, block: str) -> Value:
        """The PFD of a block without hardware. That of a human task is without its dependence on an earlier one."""
        subsystem = self.study.subsystems.get(block)
        if subsystem and subsystem.human:
            return spar_h.task_error(subsystem.human.steps)
        if subsystem and subsystem.tree:
            return self.study.origin.tree_pfds[block]
        return self.given(self.study.part(block).pfd)

    def given(self, value: float | None) -> Value:
        """A figure as it is given, never rounded."""
        return math.nan if value is None else self.read(value)

    def rounded(self, value: Value) -> Value:
        return rounded_up(value, self.rounding)

    def frequency(self, hazard: str, cause: Cause) -> Value:
        """How often a cause happens, per year, in all its like items together."""
        given = cause.opportunities if cause.human else cause.frequency
        frequency = self.given(given) * (spar_h.task_error(cause.human.steps) if cause.human else 1.0)
        count = self.study.operations(hazard) if is_per_operation(given) else 1.0
        return self.rounded(frequency * cause.count * (math.nan if count is None else count))

    def reaching(self, hazard: str, cause: str | None, dimension: str | None = None) -> Value:
        """A cause's frequency times its enabling conditions and its modifiers for a dimension."""
        if (found := self._reaching.get((hazard, cause, dimension))) is None:
            definition = self.study.hazards[hazard].paths[cause]
            found = (
                self.frequency(hazard, definition) * self.enabling(definition) * self.modifiers(definition, dimension)
            )
            self._reaching[hazard, cause, dimension] = found
        return found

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
            product = product * self.rounded(self.given(probability))
        return product

    def beta(self, group: str) -> Value:
        """A common-cause group's beta, given or from its checklist."""
        definition = self.study.common_cause[group]
        if definition.checklist is not None:
            return common_cause.checklist_beta(definition.checklist.score)
        return self.given(definition.beta)
