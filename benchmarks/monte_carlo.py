"""Whole-process time and peak memory of `silforge uncertainty` and `silforge why`."""

import tempfile
from pathlib import Path

from plants import plant
from studies import measure

from silforge.formats.examples import example_path
from silforge.formats.loading import load
from silforge.formats.yaml.writer import write_yaml


def lognormal(mean):
    return {"distribution": "lognormal", "mean": mean, "error_factor": 3}


def uncertain(data):
    """The study with a distribution for every subsystem's PFD and for each hazard's own frequency."""
    for subsystem in data["subsystems"].values():
        subsystem["pfd"] = lognormal(subsystem["pfd"])
    for hazard in (each for each in data["hazards"].values() if "frequency" in each):
        hazard["frequency"] = lognormal(hazard["frequency"])
    return data


def run(data, command, *options, repeats=1):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(write_yaml(data), encoding="utf-8")
        return measure(["-m", "silforge", command, str(path), *options], repeats)


def main():
    tunnel = uncertain(load(example_path("tunnel")).origin.data)
    seconds, small = run(tunnel, "uncertainty", "--samples", "100000", repeats=3)
    print(f"tunnel, 100,000 samples with a target each: {seconds:.2f} s, {small:.0f} MB (goal: 3 s, 500 MB)")
    seconds, large = run(tunnel, "uncertainty", "--samples", "1000000")
    print(f"tunnel, 1,000,000 samples: {seconds:.1f} s, {large:.0f} MB (goal: not far above {small:.0f} MB)")
    seconds, peak = run(uncertain(plant(200)), "uncertainty")
    print(f"200 hazards, 10,000 samples: {seconds:.1f} s, {peak:.0f} MB")
    seconds, peak = run(plant(2000), "why")
    print(f"why on 2,000 hazards: {seconds:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    main()
