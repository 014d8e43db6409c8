"""Standard output and standard error, alike on every system."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO, cast


class _Redirected:
    """A stream whose reader may go away. The command then ends as it would have, so its exit code keeps its meaning."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with self._unless_closed():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._unless_closed():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextlib.contextmanager
    def _unless_closed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL
                raise
            with contextlib.suppress(OSError, AttributeError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())  # for what is still in the buffer at exit


def prepare_streams() -> None:
    """What goes to a file or a pipe is UTF-8, whatever the code page. A terminal keeps its own encoding."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            continue
        redirected = not stream.isatty()
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if redirected else None, errors="backslashreplace")
        if redirected:
            setattr(sys, name, _Redirected(cast(TextIO, stream)))
