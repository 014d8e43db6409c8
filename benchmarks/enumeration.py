"""A mitigation study of 24 subsystems, in process, beside the listing of all its 2^24 states in NumPy.

The listing follows Jahanian (2025): the probability of each state of the subsystems, the functions' states, the
segment, and the sum for each segment. It is written to be quick: bit masks, and a table of products built by doubling.
"""

import random
import time

import numpy as np

import silforge
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.study.structure import Structure

SUBSYSTEMS = 24
FREQUENCY = 0.7
RULES = {"Catastrophic": [2, 3, 4], "Major": [0, 1, 4], "Moderate": [0, 1]}
"""The tunnel's rules: the functions that must all fail. The first rule that holds decides; else it is Minor."""
SEGMENTS = [*RULES, "Minor"]


def make(seed=1):
    """The subsystems' PFDs, and what each of five functions needs. Each subsystem serves about two functions."""
    rng = random.Random(seed)
    pfds = [10 ** rng.uniform(-3, -1.5) for _ in range(SUBSYSTEMS)]
    needs = [sorted({*range(number, SUBSYSTEMS, 5), *rng.sample(range(SUBSYSTEMS), 5)}) for number in range(5)]
    return pfds, needs


def study_of(pfds, needs):
    rules = {name: " and ".join(f"not F{number}" for number in failed) for name, failed in RULES.items()}
    return {
        "format": 1,
        "criteria": {"harm": {"segments": {name: {"tolerable": 10.0 ** (n - 2)} for n, name in enumerate(SEGMENTS)}}},
        "subsystems": {f"S{number}": {"pfd": pfd} for number, pfd in enumerate(pfds)},
        "functions": {f"F{number}": {"needs": [f"S{each}" for each in own]} for number, own in enumerate(needs)},
        "hazards": {"fire": {"frequency": FREQUENCY, "consequences": {"harm": rules | {"Minor": "otherwise"}}}},
    }


def by_enumeration(pfds, needs):
    chances = np.ones(1)
    for pfd in pfds:
        chances = np.concatenate([chances * (1 - pfd), chances * pfd])
    states = np.arange(len(chances), dtype=np.uint32)
    failed = [states & sum(1 << each for each in own) != 0 for own in needs]
    holds = [np.logical_and.reduce([failed[number] for number in rule]) for rule in RULES.values()]
    segments = np.select(holds, np.arange(len(RULES), dtype=np.uint8), np.uint8(len(RULES)))
    return FREQUENCY * np.bincount(segments, chances)


def by_diagram(study):
    """The same work as the listing: from the study to its segments' frequencies, the diagram's build included."""
    return Risk(Bowties(Structure(study), CircuitOptions()), InputValues(study)).values()[:, 0]


def best(task, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = task()
        times.append(time.perf_counter() - start)
    return min(times), value


def main():
    pfds, needs = make()
    study = silforge.build(study_of(pfds, needs))
    listing, expected = best(lambda: by_enumeration(pfds, needs), 3)
    risk = Risk(Bowties(Structure(study), CircuitOptions()), InputValues(study))
    # Each trial differs, so none is answered from memory. The last is the study as designed.
    trials = iter([share * risk.evaluator.designed for share in np.linspace(0.5, 1, 200)])
    print(f"listing {2**SUBSYSTEMS:,} states: {listing * 1000:.0f} ms (goal: 1,000 times faster than this)")
    for label, task in (
        ("building the diagram, then the frequencies", lambda: by_diagram(study)),
        ("the frequencies again, as for each trial of a target", lambda: risk.values(next(trials))[:, 0]),
    ):
        seconds, found = best(task, 200)
        np.testing.assert_allclose(found, expected, rtol=1e-9)
        print(f"{label}: {seconds * 1000:.2f} ms, {listing / seconds:,.0f} times faster")
    seconds, _ = best(lambda: silforge.analyse(study), 50)
    print(f"the whole analysis, findings included: {seconds * 1000:.2f} ms, {listing / seconds:,.0f} times faster")


if __name__ == "__main__":
    main()
