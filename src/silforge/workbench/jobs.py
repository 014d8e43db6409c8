"""Work that may take seconds, such as the longest test interval. It runs beside the page, and can be stopped."""

import threading
import time
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from silforge.analysis.results.progress import Stage, reporting
from silforge.engine import TooLarge
from silforge.study.errors import StudyError

_PATIENCE_S = 0.05
_ONE_AT_A_TIME = threading.Lock()
"""Work that was stopped ends only at its next step, and the next must not compete with it."""


class _Stopped(Exception):
    pass


class BackgroundWork:
    """One piece of work, which gives the blocks to show."""

    def __init__(self, key: Hashable, work: Callable[[], Iterable[dict[str, Any]]]) -> None:
        self.key, self._wanted, self._started = key, True, time.monotonic()
        self._state: dict[str, Any] = {"done": False}
        self._thread = threading.Thread(target=self._run, args=[work], daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[], Iterable[dict[str, Any]]]) -> None:
        outcome: dict[str, Any] = {"failure": "This could not be worked out. The workbench's window says why."}
        try:
            with _ONE_AT_A_TIME, reporting(self._report):
                self._report(())
                outcome = {"blocks": list(work())}
        except _Stopped:
            outcome = {"failure": "Stopped."}
        except (StudyError, TooLarge) as error:
            outcome = {"failure": str(error)}
        finally:
            self._state = outcome | {"done": True}

    def _report(self, stages: tuple[Stage, ...]) -> None:
        if not self._wanted:
            raise _Stopped
        shares = (stage.done / stage.total for stage in stages if stage.total and stage.total > 1)
        self._state = {"done": False, "share": next(shares, None)}

    def state(self) -> dict[str, Any]:
        """How far it is or, once done, its blocks or why there are none."""
        self._thread.join(_PATIENCE_S)
        return self._state | {"seconds": int(time.monotonic() - self._started)}

    def stop(self) -> None:
        """End it at its next step."""
        self._wanted = False
