"""`timbrel serve`"""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from timbrel import Library


def serve(
    library: "Library",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8642,
    host: Annotated[str, typer.Option(help="Any but loopback needs a token.")] = "127.0.0.1",
    token: Annotated[
        str | None,
        typer.Option(envvar="TIMBREL_TOKEN", help="[default: made up, where one is needed]"),
    ] = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Also follow changes to the library's folders.")
    ] = False,
) -> None:
    """Serve the page and the HTTP API.

    \b
    Example:
      timbrel serve --port 8642 --watch
    """
    from timbrel.web.server import run

    def announce(url: str) -> None:
        print(f"Timbrel is at {url}", flush=True)

    run(library, host, port, token, announce, watch=watch)
