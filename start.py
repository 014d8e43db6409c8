"""Run silforge from this folder on a machine that has only Python.

    python start.py                              the workbench, as a double click on this file starts it
    python start.py run examples/tunnel.yaml     any silforge command
    python start.py test                         the tests; more arguments go to pytest

The first call makes a private environment in .venv and installs silforge there, which needs the package index once.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Install the package, unless that was done already for this folder and this pyproject.toml."""
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {ENVIRONMENT}. This takes a minute, once.", file=sys.stderr)
    try:
        venv.create(ENVIRONMENT, with_pip=True)
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--editable", f".[{extra}]" if extra else "."], cwd=ROOT, check=True, stdout=sys.stderr)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The set-up failed ({error}). Check that Python has venv and pip, and can reach a package index.")
    stamp.write_text(wanted)


def study_folder() -> Path:
    """The current folder. A double click starts in silforge's own, or in the system's, where no study belongs."""
    here, system = Path.cwd().resolve(), os.environ.get("SYSTEMROOT")
    if here != ROOT and not (system and here.is_relative_to(Path(system).resolve())):
        return here
    (ROOT / "studies").mkdir(exist_ok=True)
    return ROOT / "studies"


def main(arguments: list) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("silforge needs Python 3.11 or later. Install it, and run this again.")
    if arguments[:1] == ["test"]:
        install("test")
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses=4", *arguments[1:]], cwd=ROOT)
    install("")
    if not arguments:
        return subprocess.call([PYTHON, "-m", "silforge", "serve"], cwd=study_folder())
    return subprocess.call([PYTHON, "-m", "silforge", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except SystemExit as stop:
        if stop.code and not sys.argv[1:] and os.name == "nt" and sys.stdin and sys.stdin.isatty():
            input(f"{stop.code}\nPress Enter to close this window.")  # or the reason would vanish with it
        raise
