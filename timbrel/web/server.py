"""Putting the API and the page together, and listening."""

import ipaddress
import secrets
import socket
import threading
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from threadpoolctl import threadpool_limits

from timbrel.core.errors import FileError, TimbrelError, UnknownTrackError, UsageError
from timbrel.library import Library
from timbrel.web import media, queries
from timbrel.web.guard import Guard
from timbrel.web.replies import json_reply
from timbrel.web.uploads import Uploads

_STATUS_OF = ((UnknownTrackError, 404), (FileError, 404), (UsageError, 400), (TimbrelError, 409))


def create_app(library: Library, token: str | None = None) -> FastAPI:
    """Without a token, it answers only requests that are addressed to loopback."""
    # FastAPI's own documentation pages load scripts from elsewhere.
    app = FastAPI(title="Timbrel", openapi_url="/api/openapi.json", docs_url=None, redoc_url=None)
    uploads = Uploads(library)
    for router in (queries.routes(library, uploads), media.routes(library), uploads.routes()):
        app.include_router(router, prefix="/api")
    app.mount("/", StaticFiles(directory=Path(__file__).parent / "static", html=True))
    app.add_middleware(Guard, token=token)

    @app.exception_handler(TimbrelError)
    def explain(_: Request, error: TimbrelError) -> Response:
        status = next(status for kind, status in _STATUS_OF if isinstance(error, kind))
        return json_reply({"detail": str(error)}, status)

    return app


def run(
    library: Library, host: str, port: int, token: str | None, announce: Callable[[str], None]
) -> None:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family)
    except OSError as error:
        raise TimbrelError(f"cannot listen on {host} port {port}: {error.strerror}") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    bound, port = listener.getsockname()[:2]
    token = token_for(bound, token)
    name = socket.gethostname() if ipaddress.ip_address(bound).is_unspecified else bound
    name = f"[{name}]" if ":" in name else name
    announce(f"http://{name}:{port}/" + (f"?token={quote(token)}" if token else ""))
    threadpool_limits(1)  # A query is too small to share out, and idle threads spin.
    threading.Thread(target=_warm_up, args=(library,), daemon=True).start()
    config = uvicorn.Config(
        create_app(library, token), log_level="warning", timeout_graceful_shutdown=2
    )
    uvicorn.Server(config).run([listener])


def token_for(address: str, given: str | None) -> str | None:
    if given or ipaddress.ip_address(address).is_loopback:
        return given or None
    return secrets.token_urlsafe(18)


def _warm_up(library: Library) -> None:
    """Load the search index before the first query needs it."""
    for track in library.tracks(limit=1):
        library.search(track, 1)
