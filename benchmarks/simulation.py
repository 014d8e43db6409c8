"""Compare seeded random studies with the event simulation of the tests.

    python benchmarks/simulation.py [COUNT [FIRST_SEED]]

It prints every figure that is too low, and the spread of our figures over the simulated ones. The exit code is 1 if
any figure is too low. docs/validation.md has the method.
"""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.comparison import Compared, compare

PRECISE = 0.02
"""Ratios are taken where the standard error is at most this share of the simulated figure."""


def print_ratios(title: str, figures: list[Compared]) -> None:
    ratios = [each.ours / each.simulated for each in figures if 0 < each.simulated >= each.error / PRECISE]
    spread = " ".join(f"{each:7.3f}" for each in np.percentile(ratios, (0, 5, 50, 95, 100))) if ratios else ""
    print(f"{title:30} {len(figures):7} {sum(each.is_optimistic for each in figures):7} {len(ratios):7} {spread}")


def main(count: int = 2000, first: int = 0) -> int:
    figures, repeated = [], 0
    for seed in range(first, first + count):
        found, again = compare(seed)
        figures, repeated = figures + found, repeated + again
        for each in found:
            if each.is_optimistic:
                print("Too low:", each, flush=True)
    print(f"{count} studies, {repeated} simulated again, {time.process_time():.0f} s of CPU time")
    print(f"{'':30} figures too low precise   least      5%  median     95% highest")
    for figure, high in sorted({(each.figure, each.high_demand) for each in figures}):
        chosen = [each for each in figures if (each.figure, each.high_demand) == (figure, high)]
        print_ratios(f"{figure}, {'high' if high else 'low'} demand", chosen)
    return int(any(each.is_optimistic for each in figures))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
