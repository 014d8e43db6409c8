"""Runs the workbench on loopback."""

import secrets
import socket
from pathlib import Path

import uvicorn

from silforge.study.errors import refusal
from silforge.workbench.app import application
from silforge.workbench.studies import Studies

USUAL_PORT = 8765
"""A browser keeps unsaved edits by port, so a restart on the same one finds them again."""
_LOOPBACK = "127.0.0.1"


class Workbench:
    """A server that is listening, and answers once it is run. Port 0 is any free one.

    It works in the study's folder or, without a study, in the current one.
    """

    def __init__(self, study: Path | None, port: int | None = None) -> None:
        studies, token = Studies(study), secrets.token_urlsafe(24)
        self._socket = _listening(port)
        port = self._socket.getsockname()[1]
        self.address = f"http://{_LOOPBACK}:{port}/{token}/"
        config = uvicorn.Config(
            application(studies, token, port),
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Answer until interrupted or stopped."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        """Make `run` return, from another thread."""
        self._server.should_exit = True


def _listening(port: int | None) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        message = f"port {port} cannot be used ({error.strerror}). Choose another, or leave --port out."
        raise refusal("--port", message) from None
    listener.setsockopt(
        socket.IPPROTO_TCP, socket.TCP_NODELAY, 1
    )  # else each answer waits 40 ms for an acknowledgement
    return listener
