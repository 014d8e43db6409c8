"""Whole-process time of `silforge run --report`, and the size of the file: each format, and a large plant."""

import tempfile
from pathlib import Path

from plants import plant
from studies import measure

from silforge.formats.examples import example_path
from silforge.formats.yaml.writer import write_yaml


def report(study, folder, repeats, ending="html"):
    """Seconds, and the megabytes of the report."""
    output = folder / f"report.{ending}"
    seconds, _ = measure(["-m", "silforge", "run", str(study), "--report", str(output)], repeats)
    return seconds, output.stat().st_size / 1e6


def formats(label, study, folder, repeats):
    """A PDF or a Word file may take twice the time of the HTML, and 2 s more."""
    seconds, size = report(study, folder, repeats)
    print(f"{label} as html: {seconds:.2f} s, {size:.2f} MB")
    for ending in ("pdf", "docx"):
        taken, size = report(study, folder, repeats, ending)
        print(f"{label} as {ending}: {taken:.2f} s, {size:.2f} MB (goal: {2 * seconds + 2:.2f} s)")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        formats("the tunnel", example_path("tunnel"), folder, 5)
        (folder / "plant.yaml").write_text(write_yaml(plant(90)), encoding="utf-8")
        formats("90 hazards", folder / "plant.yaml", folder, 1)
        for hazards, goal in ((200, "no goal; the largest with sensitivity"), (2000, "goal: 60 s, 25 MB")):
            (folder / "plant.yaml").write_text(write_yaml(plant(hazards)), encoding="utf-8")
            seconds, size = report(folder / "plant.yaml", folder, 1)
            print(f"report of {hazards:,} hazards: {seconds:.1f} s, {size:.1f} MB ({goal})")


if __name__ == "__main__":
    main()
