"""Time to import a LOPA sheet of 2,000 rows, in process. Name the `src` of another version to compare."""

import io
import os
import subprocess
import sys
import time
from pathlib import Path

import openpyxl

ROWS = 2000


def sheet_rows(with_results):
    """Hazards of four causes, each with a tagged alarm and relief valve."""
    headings = "Ref,Node,Consequence,TMEL (/yr),Initiating event,Frequency (/yr),Probability of ignition"
    yield f"{headings},IPL 1,IPL 1 PFD,IPL 2,IPL 2 PFD,Notes".split(",") + ["Mitigated frequency"] * with_results
    for row in range(ROWS):
        hazard, frequency = row // 4, 0.01 * (1 + row % 9)
        scenario = [f"{hazard}.{row % 4}", f"Unit {hazard // 20}", f"Drum {hazard} bursts", 1e-4, f"Valve {row} sticks"]
        layers = [f"Alarm PAH-{hazard}", 0.1, f"PSV-{hazard}", 0.01]
        yield [*scenario, frequency, 0.5, *layers, f"Seen in {1990 + row % 30}"] + [frequency * 5e-4] * with_results


def times():
    """The best of three, in seconds, without and with stored results to compare."""
    from silforge.formats.importing import import_file

    for with_results in (False, True):
        book = openpyxl.Workbook()
        for row in sheet_rows(with_results):
            book.active.append(row)
        book.save(saved := io.BytesIO())
        each = []
        for _ in range(3):
            start = time.perf_counter()
            imported = import_file(saved.getvalue(), "lopa.xlsx")
            each.append(time.perf_counter() - start)
        if len(imported.study.hazards) != ROWS // 4:
            raise SystemExit("the sheet was misread")
        yield min(each)


def times_of(source):
    environment = os.environ | {"PYTHONPATH": str(source)}
    done = subprocess.run([sys.executable, __file__, "--times"], env=environment, capture_output=True, check=True)
    return [float(each) for each in done.stdout.split()]


def main():
    if sys.argv[1:] == ["--times"]:
        print(*times())
        return
    ours = times_of(Path(__file__).parents[1] / "src")
    theirs = times_of(sys.argv[1]) if sys.argv[1:] else [None, None]
    for case, seconds, other in zip(("no stored results", "stored results"), ours, theirs, strict=True):
        beside = f", {seconds / other:.2f} x the other version's {other:.2f} s" if other else ""
        print(f"{ROWS:,} rows, {case}: {seconds:.2f} s{beside} (goal: at most 2 x version 0.1.0)")


if __name__ == "__main__":
    main()
