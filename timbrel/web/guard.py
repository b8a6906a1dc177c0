"""Who may talk to the server: not other sites' pages, and no other machine without the token."""

import ipaddress
import secrets
from urllib.parse import quote, unquote, urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from timbrel.web.replies import json_reply

_COOKIE = "timbrel_token"
_HEADERS = [
    (b"content-security-policy", b"default-src 'self'; frame-ancestors 'none'; base-uri 'none'"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"referrer-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
]


class Guard:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        answer = self._interception(Request(scope)) if scope["type"] == "http" else None
        await (answer or self._app)(scope, receive, send_with_headers)

    def _interception(self, request: Request) -> Response | None:
        headers, path = request.headers, request.scope["path"]
        host, origin = headers.get("host", ""), headers.get("origin")
        # A page that rebinds its own name to this machine sends that name, and has no token.
        if self._token is None and not _is_loopback(host):
            return json_reply({"detail": "this server answers only to localhost"}, 403)
        from_elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if origin not in (None, f"http://{host}", f"https://{host}") or (
            from_elsewhere and path.startswith("/api")
        ):
            return json_reply({"detail": "requests from other sites are refused"}, 403)
        if self._token is None:
            return None
        in_address = self._is_token(request.query_params.get("token", ""))
        if in_address and path == "/":  # Into a cookie, and out of the address bar.
            redirect = RedirectResponse("/", 303)
            redirect.set_cookie(_COOKIE, quote(self._token), httponly=True, samesite="lax")
            return redirect
        bearer = headers.get("authorization", "").removeprefix("Bearer ")
        if in_address or any(
            map(self._is_token, (bearer, unquote(request.cookies.get(_COOKIE, ""))))
        ):
            return None
        return json_reply(
            {"detail": "open the address that `timbrel serve` printed, with its token"}, 401
        )

    def _is_token(self, offered: str) -> bool:
        return secrets.compare_digest(offered.encode(), (self._token or "").encode())


def _is_loopback(host: str) -> bool:
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return "@" not in host and (name == "localhost" or ipaddress.ip_address(name).is_loopback)
    except ValueError:
        return False
