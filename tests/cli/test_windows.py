"""Windows, simulated: no shell expands arguments, the code page is not UTF-8, and a closed pipe is EINVAL."""

import errno
import gc
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

from silforge.cli.main import main
from silforge.formats.examples import example_path

PASSING, FAILING = example_path("high-pressure-trip"), example_path("tunnel")


class WindowsOs:
    name = "nt"

    def __getattr__(self, key):
        return getattr(os, key)


class Refusing(io.BytesIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, data):
        if number := self.number:
            raise OSError(number, os.strerror(number))
        return len(data)


@pytest.fixture
def windows(tmp_path, monkeypatch):
    """Runs the program in a folder of its own. Gives the exit code, and what it printed on both streams."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(click.core, "os", WindowsOs())
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    for name in ("set_threshold", "freeze"):
        monkeypatch.setattr(gc, name, lambda *_: None)

    def run(*arguments, pipe=None):
        buffers = pipe or io.BytesIO(), io.BytesIO()
        streams = [io.TextIOWrapper(each, "cp1252", write_through=True) for each in buffers]
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as end:
            patch.setattr(sys, "argv", ["silforge", *map(str, arguments)])
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            main()
        return end.value.code, *(each.getvalue().decode("utf-8") for each in buffers)

    return run


@pytest.mark.parametrize("name", ["study [B].yaml", "$STUDY.yaml"])
def test_an_input_is_taken_literally(windows, monkeypatch, name):
    monkeypatch.setenv("STUDY", "study B")
    shutil.copy(PASSING, "study B.yaml")
    code, _, errors = windows("check", name)
    assert (code, name in errors) == (2, True)
    shutil.copy(FAILING, name)
    assert windows("check", name)[0] == 1


def test_an_output_is_never_a_pattern(windows):
    Path("states 1.csv").write_text("mine")
    assert windows("run", FAILING, "--states", "states [1].csv")[0] == 0
    windows("run", FAILING, "--states", "states ?.csv")
    assert (Path("states 1.csv").read_text(), Path("states [1].csv").exists()) == ("mine", True)


def test_a_pattern_names_as_many_inputs_as_the_command_takes(windows):
    shutil.copy(PASSING, "rev [x] 1.yaml")
    shutil.copy(FAILING, "~$rev [x] 1.yaml")
    assert windows("check", "*[x]*.yaml")[0] == 0
    shutil.copy(PASSING, "rev [x] 2.yaml")
    code, _, errors = windows("check", "rev*.yaml")
    assert (code, "matches 2 files" in errors) == (2, True)
    assert (windows("diff", "rev*.yaml")[0], windows("diff", "rev*1.yaml")[0]) == (0, 2)
    shutil.copy(PASSING.with_name("isolation-tree.xml"), "tree.xml")
    assert windows("tree", "*.xml")[0] == 0


def test_redirected_output_is_utf_8(windows):
    Path("s.yaml").write_text("format: 1\ntitle: Åsgard λ 弁", encoding="utf-8")
    assert windows("run", "s.yaml")[1].startswith("Åsgard λ 弁")
    assert "λ.yaml" in windows("run", "λ.yaml")[2]


@pytest.mark.parametrize("number", [errno.EINVAL, errno.EPIPE])
@pytest.mark.parametrize(("arguments", "code"), [(("check", PASSING), 0), (("check", FAILING), 1), (("--version",), 0)])
def test_a_closed_pipe_ends_quietly_and_keeps_the_verdict(windows, number, arguments, code):
    assert windows(*arguments, pipe=Refusing(number)) == (code, "", "")


def test_a_full_disk_is_still_reported(windows):
    code, _, errors = windows("check", PASSING, pipe=Refusing(errno.ENOSPC))
    assert (code, "writing failed" in errors) == (2, True)


def test_a_real_pipe_that_is_closed_leaves_nothing_to_complain_of_at_exit():
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [sys.executable, "-m", "silforge", "--version"]
    done = subprocess.run(arguments, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
