"""Whole-process time of `silforge run --report`, and the size of the file: the tunnel, and a large plant."""

import tempfile
from pathlib import Path

from plants import plant
from studies import measure

from silforge.formats.examples import example_path
from silforge.formats.yaml.writer import write_yaml


def report(study, folder, repeats):
    """Seconds, and the megabytes of the report."""
    output = folder / "report.html"
    seconds, _ = measure(["-m", "silforge", "run", str(study), "--report", str(output)], repeats)
    return seconds, output.stat().st_size / 1e6


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds, size = report(example_path("tunnel"), folder, 5)
        print(f"tunnel report: {seconds:.2f} s, {size:.2f} MB (goal: 3 s)")
        for hazards, goal in ((200, "no goal; the largest with sensitivity"), (2000, "goal: 60 s, 25 MB")):
            (folder / "plant.yaml").write_text(write_yaml(plant(hazards)), encoding="utf-8")
            seconds, size = report(folder / "plant.yaml", folder, 1)
            print(f"report of {hazards:,} hazards: {seconds:.1f} s, {size:.1f} MB ({goal})")


if __name__ == "__main__":
    main()
