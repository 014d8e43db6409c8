"""The HTTP side of the workbench. Its routes serve the page alone, and are no public interface."""

import threading
from collections.abc import Callable
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from silforge.engine import TooLarge
from silforge.formats.yaml.editing import CannotEdit
from silforge.study.errors import StudyError
from silforge.workbench.guard import Guard
from silforge.workbench.pages.columns import Json
from silforge.workbench.session import Asked, Session, UnknownVersion
from silforge.workbench.store import Conflict
from silforge.workbench.studies import Studies

_STATIC = Path(__file__).parent / "static"
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
"""Stated here, since the Windows registry often gives .js as plain text, which a browser will not run."""


_ACTIONS: dict[str, Callable[[Session, Asked], Json | bytes]] = {
    action.__name__: action
    for action in (
        *(Session.open, Session.stamp, Session.start, Session.view, Session.search, Session.work),
        *(Session.save, Session.save_as, Session.merge, Session.download),
        *(Session.pick_file, Session.take_upload, Session.save_mapping),
    )
}
_UPLOADS: dict[str, Callable[[Session, bytes, str], Json]] = {"import": Session.bring_in, "upload": Session.upload}


def application(studies: Studies, token: str, port: int) -> ASGIApp:
    """The page and its requests, all under /<token>/. A request names its study as ?study=, or means the first."""
    files = {file.name: file for file in _STATIC.iterdir() if file.suffix in _MEDIA_TYPES}
    one_at_a_time = threading.Lock()

    async def static(request: Request) -> Response:
        if (file := files.get(request.path_params.get("name", "index.html"))) is None:
            return PlainTextResponse("There is no such page.", 404)
        return Response(file.read_bytes(), media_type=_MEDIA_TYPES[file.suffix])

    def answer(action: str, body: bytes, query: QueryParams) -> Response:
        try:
            with one_at_a_time:
                session = studies.session(query.get("study"))
                done = (
                    _UPLOADS[action](session, body, query.get("name", ""))
                    if action in _UPLOADS
                    else _ACTIONS[action](session, Asked.model_validate_json(body))
                )
        except UnknownVersion:
            return PlainTextResponse("The workbench no longer has that version of the study. Send it whole.", 410)
        except ValidationError:
            return PlainTextResponse("The request is not one that the page sends. Reload the page.", 400)
        except Conflict:
            return PlainTextResponse("The file has changed since it was read, so nothing was written.", 409)
        except (StudyError, CannotEdit, TooLarge) as error:
            return PlainTextResponse(str(error), 422)
        return Response(done, media_type="application/octet-stream") if isinstance(done, bytes) else JSONResponse(done)

    async def act(request: Request) -> Response:
        if (action := request.path_params["action"]) not in (*_ACTIONS, *_UPLOADS):
            return PlainTextResponse("There is no such request.", 404)
        try:
            body = await request.body()
        except ClientDisconnect:
            return PlainTextResponse("The request was cut short.", 400)
        return await run_in_threadpool(answer, action, body, request.query_params)

    routes = [
        Route(f"/{token}/", static),
        Route(f"/{token}/{{name}}", static),
        Route(f"/{token}/api/{{action}}", act, methods=["POST"]),
    ]
    return Guard(Starlette(routes=routes), token, port)
