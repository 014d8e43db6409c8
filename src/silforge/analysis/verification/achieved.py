"""What a design achieves: each function's PFD and PFH under both hardware models, and the SIL that it may claim."""

from collections.abc import Callable, Mapping
from functools import cache, cached_property

import numpy as np

from silforge.analysis.allocation.demand import measure_of
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import Array, InputValues, known
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.results.verification import (
    Contribution,
    FunctionVerification,
    Means,
    OverTime,
    SilLimit,
    Verification,
)
from silforge.analysis.verification.architecture import Architecture, architecture_limit, capability_limit, route_of
from silforge.analysis.verification.curves import over_time
from silforge.analysis.verification.logic import FunctionLogic
from silforge.analysis.verification.subsystems import Verified, verify_subsystem
from silforge.methods import time_dependent
from silforge.methods.printing import listed
from silforge.methods.schedule import joint_cycle, tracing_times
from silforge.methods.sil import achieved_sil
from silforge.methods.voting import Group


def verify(network: FunctionNetwork, figures: InputValues, modes: Mapping[str, str]) -> Verification:
    """Verify every hardware subsystem and every function. `modes` gives each function's demand mode."""
    study, deciding = network.structure.study, figures.hardware_model
    hardware = {name: verify_subsystem(study, name) for name, each in study.subsystems.items() if each.is_hardware}
    by_formula, by_time = (
        figures if name == deciding else InputValues(study, hardware_model=name)
        for name in ("iec-61508-6", "time-dependent")
    )
    functions, achieved, all_limits = {}, {}, {}
    all_roots = cache(lambda: Evaluator(network.network, figures).probability()[:, 0])
    for name in study.functions:
        function = _FunctionVerifier(FunctionLogic(network.structure, name), hardware, by_formula, by_time, modes[name])
        if function.hardware:
            means = function.time_dependent if deciding == "time-dependent" else function.formula
        else:
            means = Means(known(all_roots()[network.pfd_roots[name]]), function.formula_pfh())
        limits = all_limits[name] = function.limits(means)
        sil = claimed_sil(limits)
        achieved[name] = means.pfh, sil
        if function.hardware:
            functions[name] = FunctionVerification(
                function.formula,
                function.time_dependent,
                function.over_time(),
                limits,
                sil,
                tuple(limit for limit, level in limits.items() if sil is not None and level == sil),
                function.parts(deciding),
                function.spurious_trips_per_yr(),
            )
    subsystems = {name: each.result for name, each in hardware.items()}
    groups = {name: each.group for name, each in hardware.items()}
    return Verification(deciding, subsystems, functions, achieved, all_limits, groups, _default_lines(hardware))


def sil_limits(means: Means, mode: str, architecture: int | None, capability: int | None) -> dict[SilLimit, int | None]:
    """The SIL that each limit allows: the band of the PFD or PFH, None while that is missing; then any that apply."""
    measure = measure_of(mode)
    figure = means.pfd if measure == "pfd" else means.pfh
    limits: dict[SilLimit, int | None] = {measure: None if figure is None else achieved_sil(figure, measure)}
    if architecture is not None:
        limits["architecture"] = architecture
    if capability is not None:
        limits["systematic-capability"] = capability
    return limits


def claimed_sil(limits: Mapping[SilLimit, int | None]) -> int | None:
    """The achieved SIL is the lowest that a limit allows, and is not determined while one of them is not."""
    levels = [level for level in limits.values() if level is not None]
    return min(levels) if len(levels) == len(limits) else None


class _FunctionVerifier:
    """The verification of one function."""

    def __init__(
        self,
        logic: FunctionLogic,
        hardware: Mapping[str, Verified],
        by_formula: InputValues,
        by_time: InputValues,
        mode: str,
    ) -> None:
        self.logic, self.by_formula, self.by_time, self.mode = logic, by_formula, by_time, mode
        self.hardware = {block: hardware[block] for block in logic.blocks if block in hardware}
        self.architectures = {
            block: Architecture(
                each.elements,
                each.result.fault_tolerance,
                route_of(logic.study, logic.name, each.elements),
                mode != "low",
            )
            for block, each in self.hardware.items()
        }

    def _column(self, figure: Callable[[str], float | Array]) -> Array:
        return np.array([figure(block) for block in self.logic.blocks], dtype=np.float64).reshape(-1, 1)

    def _curves(self, curve: Callable[[Group, Array], Array], times_h: Array) -> Array:
        """Each block's curve; 1 for a block without hardware."""
        rows = np.ones((len(self.logic.blocks), len(times_h)))
        for row, block in enumerate(self.logic.blocks):
            if block in self.hardware:
                rows[row] = curve(self.hardware[block].group, times_h)[:, 0]
        return rows

    def _scales(self, figure: Callable[[str], float | Array], curves: Array, weights: Array) -> Array:
        """The factors that give curves on the grid their blocks' own means, as rounded, and a cut cycle's margin."""
        margin = time_dependent.margin([each.group for each in self.hardware.values()])
        wanted = self._column(lambda block: figure(block) * (margin if block in self.hardware else 1.0))
        return wanted / np.maximum(curves @ weights, np.finfo(float).tiny)[:, None]

    @cached_property
    def _grid(self) -> tuple[Array, Array, Array, Array]:
        """Times, weights, the blocks' PFDs there, and the factors on their curves."""
        times, weights = time_dependent.grid([each.group for each in self.hardware.values()])
        curves = self._curves(time_dependent.pfd_curve, times)
        scales = self._scales(self.by_time.pfd, curves, weights)
        return times, weights, np.minimum(scales * curves, 1.0), scales

    @cached_property
    def formula(self) -> Means:
        return Means(known(self.logic.pfd(self.by_formula, self._column(self.by_formula.pfd))[0]), self.formula_pfh())

    def formula_pfh(self) -> float | None:
        figures = self.by_formula
        pfhs = self._column(figures.pfh)
        return None if np.isnan(pfhs).all() else known(self.logic.pfh(figures, self._column(figures.pfd), pfhs)[0])

    @cached_property
    def time_dependent(self) -> Means:
        figures, logic = self.by_time, self.logic
        times, weights, pfds, _ = self._grid
        if logic.series:  # a plain sum needs only the means
            pfhs = np.repeat(self._column(figures.pfh), len(times), axis=1)
        else:
            curves = self._curves(time_dependent.frequency_curve, times)
            pfhs = self._scales(figures.pfh, curves, weights) * curves
        pfd, pfh = logic.mean_pfd(figures, pfds, weights), weights @ logic.pfh(figures, pfds, pfhs)
        return Means(known(float(np.minimum(pfd, 1.0))), known(float(pfh)))

    def over_time(self) -> OverTime | None:
        if self.time_dependent.pfd is None:
            return None
        cycle = joint_cycle(frozenset(tests for each in self.hardware.values() for tests in each.group.schedules))
        *_, scales = self._grid
        pfds = np.minimum(scales * self._curves(time_dependent.pfd_curve, tracing_times(cycle)), 1.0)
        return over_time(cycle, self.logic.pfd(self.by_time, pfds))

    def limits(self, means: Means) -> dict[SilLimit, int | None]:
        structure, name = self.logic.structure, self.logic.name
        architecture = architecture_limit(structure, name, self.architectures) if self.architectures else None
        capabilities = {block: level for block in self.logic.blocks if (level := self._capability(block))}
        capability = capability_limit(structure, name, capabilities) if capabilities else None
        return sil_limits(means, self.mode, architecture, capability)

    def _capability(self, block: str) -> int | None:
        if block in self.hardware:
            return self.hardware[block].result.systematic_capability
        subsystem = self.logic.study.subsystems.get(block)
        return subsystem.systematic_capability if subsystem else None

    def parts(self, model: str) -> dict[str, Contribution]:
        if model == "time-dependent":
            _, weights, pfds, _ = self._grid
            gains = self.logic.gains(self.by_time, pfds) @ weights
        else:
            gains = self.logic.gains(self.by_formula, self._column(self.by_formula.pfd))[:, 0]
        total = gains.sum()
        parts = {}
        for block, gain in zip(self.logic.blocks, gains, strict=True):
            share, part = float(gain / total) if total > 0 else None, self.architectures.get(block)
            parts[block] = Contribution(share, part.route, part.limit()) if part else Contribution(share, None, None)
        return parts

    def spurious_trips_per_yr(self) -> float | None:
        """The sum over its hardware: any subsystem's trip is taken to stop the process."""
        rates = [each.result.spurious_trips_per_yr for each in self.hardware.values()]
        return None if None in rates else sum(rate or 0.0 for rate in rates)


def _default_lines(hardware: Mapping[str, Verified]) -> tuple[str, ...]:
    users: dict[str, list[str]] = {}
    for name, each in hardware.items():
        for default in each.result.defaults:
            users.setdefault(default, []).append(name)
    return tuple(f"For {listed(names)}: {default}." for default, names in users.items())
