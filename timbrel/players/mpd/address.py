"""Reaching MPD as its own clients do: by MPD_HOST, MPD_PORT and MPD_TIMEOUT."""

import os
from dataclasses import dataclass, field
from typing import Any

from mpd import CommandError, MPDClient

from timbrel.core.errors import TimbrelError, UsageError


@dataclass(frozen=True)
class Address:
    host: str  # A name, a socket's path, or @ and an abstract socket's name.
    port: int
    timeout: float
    password: str = field(repr=False)

    @classmethod
    def of(cls, host: str | None, port: int | None) -> "Address":
        host = host or os.environ.get("MPD_HOST") or "localhost"
        password = ""
        if "@" in host[1:] and not host.startswith(("/", "@")):
            password, host = host.rsplit("@", 1)
            if password.endswith("@"):
                password, host = password[:-1], f"@{host}"
        try:
            port = port or int(os.environ.get("MPD_PORT") or 6600)
            timeout = float(os.environ.get("MPD_TIMEOUT") or 30)
        except ValueError:
            raise UsageError("MPD_PORT and MPD_TIMEOUT must be numbers") from None
        return cls(os.path.expanduser(host), port, timeout, password)

    def __str__(self) -> str:
        is_socket = self.host.startswith(("/", "@"))
        return f"MPD at {self.host}" + ("" if is_socket else f" port {self.port}")

    def connect(self) -> Any:
        client = MPDClient()
        client.timeout = self.timeout
        client.connect(self.host, self.port)
        try:
            if self.password:
                client.password(self.password)
        except CommandError:
            client.disconnect()
            raise TimbrelError(f"{self}: wrong password") from None
        return client
