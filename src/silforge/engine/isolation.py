"""Long operations of oxidd, which cannot be interrupted, kept off the thread that must answer Ctrl-C."""

import contextlib
import marshal
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from silforge.engine import worker
from silforge.engine.worker import STACK_BYTES, Job, RaceResult

T = TypeVar("T")

_POLL_SECONDS = 0.05  # on Windows, Ctrl-C is noticed only between waits
_STACK_SETTING = threading.Lock()


def in_thread(task: Callable[[Callable[[], bool]], T], deadline: float) -> T:
    """The result of `task(stopped)` on a thread with a deep stack. The task should end once `stopped()` is true.

    Raises TimeoutError at `deadline`, a time of `time.monotonic`.
    """
    results: list[T] = []
    errors: list[BaseException] = []
    stop = threading.Event()

    def run() -> None:
        try:
            results.append(task(stop.is_set))
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, daemon=True)
    try:
        with _STACK_SETTING:
            usual = threading.stack_size(STACK_BYTES)
            try:
                thread.start()
            except RuntimeError:
                raise MemoryError from None
            finally:
                threading.stack_size(usual)
        while thread.is_alive():
            if time.monotonic() > deadline:
                raise TimeoutError
            thread.join(_POLL_SECONDS)
    finally:
        stop.set()
    if errors:
        raise errors[0]
    return results[0]


def race_in_child(job: Job, deadline: float) -> RaceResult:
    """The outcome of a race in a child process, which never outlives this call or this process.

    Raises TimeoutError at `deadline`, and MemoryError if the child dies, as oxidd does when it cannot allocate.
    """
    child = subprocess.Popen(
        [sys.executable, "-P", worker.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    assert child.stdin and child.stdout
    try:
        with contextlib.suppress(OSError):  # a child that died early is dealt with below
            fields: Any = tuple(job)
            child.stdin.write(marshal.dumps(fields))
            child.stdin.flush()
        while child.poll() is None:
            if time.monotonic() > deadline:
                raise TimeoutError
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(_POLL_SECONDS)
        if child.returncode:
            raise MemoryError
        return RaceResult(*marshal.loads(child.stdout.read()))
    finally:
        child.kill()
        child.wait()
        child.stdout.close()
        with contextlib.suppress(OSError):
            child.stdin.close()
