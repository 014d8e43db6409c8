"""Work that may take seconds, such as the longest test interval. It runs beside the page, and can be stopped."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Any

from silforge.engine import TooLarge
from silforge.study.errors import StudyError

Report = Callable[[str], None]
"""Tells how far the work has come. It raises where the work is no longer wanted."""
_PATIENCE_S = 0.05


class _Stopped(Exception):
    pass


class Job:
    """One piece of work, which gives the blocks to show."""

    def __init__(self, key: Hashable, work: Callable[[Report], list[dict[str, Any]]]) -> None:
        self.key, self._wanted, self._started = key, True, time.monotonic()
        self._state: dict[str, Any] = {"done": False, "progress": ""}
        self._thread = threading.Thread(target=self._run, args=[work], daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[Report], list[dict[str, Any]]]) -> None:
        outcome: dict[str, Any] = {"failure": "This could not be worked out. The workbench's window says why."}
        try:
            outcome = {"blocks": work(self._report)}
        except _Stopped:
            outcome = {"failure": "Stopped."}
        except (StudyError, TooLarge) as error:
            outcome = {"failure": str(error)}
        finally:
            self._state = outcome | {"done": True}

    def _report(self, progress: str) -> None:
        if not self._wanted:
            raise _Stopped
        self._state = {"done": False, "progress": progress}

    def state(self) -> dict[str, Any]:
        """How far it is or, once done, its blocks or why there are none."""
        self._thread.join(_PATIENCE_S)
        return self._state | {"seconds": int(time.monotonic() - self._started)}

    def stop(self) -> None:
        """End it at its next report."""
        self._wanted = False
