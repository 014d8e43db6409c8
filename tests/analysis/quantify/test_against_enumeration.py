"""Seeded random studies against plain enumeration."""

import csv
import io
import random
from collections import defaultdict

import numpy as np
import pytest
from support.enumeration import States
from support.random_studies import random_study

import silforge
from silforge.analysis.model import model_of
from silforge.analysis.quantify.bowties import Risk
from silforge.analysis.quantify.input_values import InputValues
from silforge.formats.state_csv import state_csv

PERFECT = 1e-20


def solved(seed):
    data = random_study(random.Random(seed))
    return data, silforge.analyse(silforge.build(data))


def by_segment(frequencies):
    sums = defaultdict(float)
    for (hazard, _, dimension, segment), frequency in frequencies.items():
        sums[hazard, dimension, segment] += frequency
    return sums


def key(criterion):
    return criterion.hazard, criterion.cause, criterion.dimension, criterion.name


def at_levels(data, levels, absent=()):
    replaced = {}
    for name, level in levels.items():
        shares = data["functions"][name]["allocate"]
        if shares is True or name not in absent:
            replaced |= {name: level} if shares is True else {block: level * s for block, s in shares.items()}
    return States(data, replaced, absent)


@pytest.mark.parametrize("seed", range(150))
def test_frequencies_and_pfds(seed):
    data, result = solved(seed)
    states = States(data)
    for (hazard, dimension, segment), expected in by_segment(states.frequencies()).items():
        found = result.hazards[hazard].consequences[dimension][segment].as_designed
        assert found == pytest.approx(expected, rel=1e-10, abs=0)
    for name in data["functions"]:
        assert result.functions[name].achieved.pfd == pytest.approx(states.pfd(name), rel=1e-10, abs=0)
    assert result.tolerable == all(ratio <= 1 + 1e-9 for ratio in states.ratios().values())
    for name, hazard in result.hazards.items():
        if not any("modifiers" in cause for cause in data["hazards"][name].get("causes", {}).values()):
            total = sum(segment.as_designed for segment in hazard.consequences["safety"].values())
            assert total == pytest.approx(hazard.frequency, rel=1e-12, abs=0)


def test_the_random_studies_reach_tiny_frequencies_and_every_status():
    studies = [solved(seed) for seed in range(150)]
    frequencies = [value for data, _ in studies for value in States(data).frequencies().values() if value]
    statuses = {each.target.status for _, result in studies for each in result.functions.values() if each.target}
    assert min(frequencies) < 1e-15
    assert statuses >= {"required", "not-needed", "unreachable"}
    assert sum(bool(result.joint) for _, result in studies) > 20


@pytest.mark.parametrize("seed", range(300))
def test_targets_hold_when_put_back_and_fail_just_above(seed):
    data, result = solved(seed)
    targets = {name: each.target for name, each in result.functions.items() if each.target}
    floor = at_levels(data, dict.fromkeys(targets, PERFECT)).ratios()
    for target in (target for target in targets.values() if target.status == "unreachable"):
        assert floor[key(result.criteria[target.criterion])] > 1
    if any(target.status in ("unreachable", "undetermined") for target in targets.values()):
        return
    levels = {name: target.pfd for name, target in targets.items()}
    absent = [name for name, target in targets.items() if target.status == "not-needed"]
    own = [key(criterion) for criterion in result.criteria if criterion.functions]
    states = at_levels(data, levels, absent)
    for (hazard, dimension, segment), expected in by_segment(states.frequencies()).items():
        found = result.hazards[hazard].consequences[dimension][segment].at_target
        assert found == pytest.approx(expected, rel=1e-9, abs=0)
    assert all(states.ratios()[each] <= 1 + 1e-9 for each in own)
    for cap in np.geomspace(1e-7, 1, 12):  # and on the whole way up
        ratios = at_levels(data, {name: min(level, cap) for name, level in levels.items()}).ratios()
        assert absent or all(ratios[each] <= 1 + 1e-9 for each in own)
    for name, target in targets.items():
        if target.criterion is not None and not absent:
            binding = result.criteria[target.criterion]
            assert states.ratios()[key(binding)] == pytest.approx(1, rel=1e-9, abs=0)
            raised = {each: min(1, levels[each] * 1.001) for each in binding.functions if levels[each] >= levels[name]}
            assert at_levels(data, levels | raised).ratios()[key(binding)] > 1


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_above_every_point_of_its_interval(seed):
    _, result = solved(seed)
    allocator, rng = model_of(result).allocator, np.random.default_rng(seed)
    risk = Risk(allocator.bowties, model_of(result).figures)
    low, high = np.sort(10 ** rng.uniform(-6, 0, (2, len(allocator.functions), 1)), axis=0)

    def inputs(levels):
        return allocator.allocated_events.inputs(risk.evaluator.designed, levels[allocator.allocated_events.functions])

    inside = low + (high - low) * rng.uniform(size=(len(low), 200)) ** 3
    bound = risk.sums(risk.evaluator.upper_bounds(inputs(low), inputs(high)))
    assert (risk.values(inputs(inside)) <= bound * (1 + 1e-12)).all()


@pytest.mark.parametrize("seed", range(30))
def test_a_batch_gives_what_its_samples_give_one_by_one(seed):
    _, result = solved(seed)
    allocator, scales = model_of(result).allocator, np.array([1.0, 0.5, 0.03])

    def allocate(scale):
        figures = InputValues(result.study, lambda value: value if value == 1 else value * scale)
        return allocator.solve(Risk(allocator.bowties, figures))

    if result.structure.allocated:
        batch = allocate(scales)
        for column, scale in enumerate(scales):
            alone, column = allocate(float(scale)), min(column, batch.level.shape[1] - 1)
            assert batch.need[:, column].tolist() == alone.need[:, 0].tolist()
            assert batch.level[:, column] == pytest.approx(alone.level[:, 0], rel=1e-7, abs=0)
    else:
        assert model_of(result).allocation is None


@pytest.mark.parametrize("seed", range(30))
def test_the_state_table_sums_to_the_frequencies(seed):
    data, result = solved(seed)
    sums = defaultdict(float)
    for row in csv.DictReader(io.StringIO(state_csv(result).decode("utf-8-sig"))):
        sums[row["hazard"], row["dimension"], row["segment"]] += float(row["frequency per year"])
    for where, expected in by_segment(States(data).frequencies()).items():
        assert sums[where] == pytest.approx(expected, rel=1e-10, abs=0)
