"""Whole-process time and peak memory of `silforge run`: start-up, a densely shared study, and large plants."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from plants import plant, shared

from silforge.formats.examples import example_path
from silforge.formats.yaml.writer import write_yaml


def measure(arguments, repeats):
    """The best time in seconds, and the peak memory in MB. Needs a Unix, for wait4."""
    times, peak = [], 0
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"{arguments} failed")
        peak = max(peak, usage.ru_maxrss / 1024)
    return min(times), peak


def run(maker, *arguments, repeats=3):
    """The study is written by a child: a process's peak memory starts from that of its parent."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        subprocess.run([sys.executable, __file__, maker, str(path), *map(str, arguments)], check=True)
        return measure(["-m", "silforge", "run", str(path)], repeats)


def main():
    numpy, _ = measure(["-c", "import numpy"], 15)
    tunnel, _ = measure(["-m", "silforge", "run", str(example_path("tunnel"))], 15)
    print(f"tunnel: {tunnel:.3f} s, {tunnel / numpy:.1f} times `import numpy` (goal: 4)")
    for each in (10, 30, 60, 100):
        seconds, peak = run("shared", 200, 12, each)
        print(f"200 subsystems, 12 functions of {each}: {seconds:.2f} s, {peak:.0f} MB (goal: 2 s, 500 MB)")
    small, peak = run("plant", 2000)
    print(f"2,000 hazards: {small:.2f} s, {peak:.0f} MB (goal: 5 s, 500 MB)")
    large, peak = run("plant", 20000, repeats=1)
    print(f"20,000 hazards: {large:.1f} s, {peak:.0f} MB, {large / small:.1f} times as long (goal: 12)")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        data = {"plant": plant, "shared": shared}[sys.argv[1]](*map(int, sys.argv[3:]))
        Path(sys.argv[2]).write_text(write_yaml(data), encoding="utf-8")
    else:
        main()
