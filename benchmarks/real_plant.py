"""Whole commands on a plant of voted hardware, against a floor that is taken in the same run.

    python benchmarks/real_plant.py [run] [growth] [questions] [large]      all four, if none is named

The floor is a Python process that imports NumPy and loads the same file with PyYAML's C loader.
"""

import compileall
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from studies import measure

import silforge

FLOOR = "import sys, numpy, yaml; yaml.load(open(sys.argv[1], 'rb'), yaml.CSafeLoader)"
MOST_MB = 500
FOLDER = tempfile.TemporaryDirectory()
REPORT = ["run", "--report", str(Path(FOLDER.name) / "report.html")]

ROWS = {
    "run": [
        (["run"], "300", 6),
        (["run"], "300 time-dependent", 6),
        (["run"], "300 time-dependent site", 8),
        (["run"], "300 tags", 8),
    ],
    "questions": [(REPORT, "30", 15), (["why"], "30", 12), (["optimise"], "30", 25)],
    "large": [(["optimise"], "300", 100), (REPORT, "300", 100)],
}


@cache
def study(plant):
    """The file of a plant, and its floor in seconds. A child writes it: peak memory starts from the parent's."""
    path = Path(FOLDER.name) / f"{plant}.yaml"
    with path.open("w") as file:
        subprocess.run(
            [sys.executable, Path(__file__).with_name("voted_plant.py"), *plant.split()], stdout=file, check=True
        )
    return str(path), measure(["-c", FLOOR, str(path)], 7)[0]


@cache
def timed(command, plant, repeats):
    return measure(["-m", "silforge", command[0], study(plant)[0], *command[1:]], repeats)


def row(command, plant, goal, repeats):
    seconds, peak = timed(tuple(command), plant, repeats)
    times = seconds / study(plant)[1]
    verdict = "met" if times <= goal and peak <= MOST_MB else "MISSED"
    work = " ".join(command[:2])
    print(
        f"{work:13}{plant:26}{seconds:6.2f} s {peak:5.0f} MB "
        f"{times:6.1f} x the floor (goal: {goal} x, {MOST_MB} MB) {verdict}",
        flush=True,
    )


def growth():
    for kind in ("", " time-dependent site"):
        small, (large, peak) = timed(("run",), f"300{kind}", 2)[0], timed(("run",), f"3000{kind}", 1)
        verdict = "met" if large <= 12 * small else "MISSED"
        print(
            f"{'run':13}{'3000' + kind:26}{large:6.1f} s {peak:5.0f} MB "
            f"{large / small:6.1f} x that of 300 (goal: 12 x) {verdict}",
            flush=True,
        )


def main(parts):
    compileall.compile_dir(Path(silforge.__file__).parent, quiet=1)  # as installing it does
    for part in parts:
        if part == "growth":
            growth()
        for command, plant, goal in ROWS.get(part, ()):
            row(command, plant, goal, 1 if part == "large" else 2)


if __name__ == "__main__":
    main(sys.argv[1:] or ["run", "growth", "questions", "large"])
