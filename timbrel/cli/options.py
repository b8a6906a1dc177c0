"""Options that several commands share."""

import inspect
import re
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from timbrel.core.errors import UsageError
from timbrel.core.instruments import FAMILIES, INSTRUMENTS
from timbrel.core.query import TAG_FILTERS, Filter, Focus

LibraryFolder = Annotated[
    Path | None,
    typer.Option(
        "--library",
        metavar="DIR",
        help="The library's folder. [default: TIMBREL_LIBRARY, else your data folder]",
    ),
]
TrackArgument = Annotated[
    str, typer.Argument(metavar="TRACK", help="An id, a path, or words from its tags.")
]
AudioArgument = Annotated[Path, typer.Argument(metavar="FILE", help="Any audio file.")]
Count = Annotated[int, typer.Option("-n", "--number", min=1, help="How many tracks.")]
ListFormatName = Literal["table", "json", "csv", "m3u", "paths", "paths0"]
ListFormat = Annotated[
    ListFormatName, typer.Option("--format", help="paths0 ends each path with NUL, for xargs -0.")
]
ReportFormat = Annotated[Literal["table", "json"], typer.Option("--format", help="How to print.")]
RelativeTo = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Write m3u and paths relative to this folder."),
]
FocusOption = Annotated[
    Focus,
    typer.Option(help="Match only the pitched instruments, or only the drums."),
]
PerArtist = Annotated[int | None, typer.Option(min=1, help="At most so many tracks of one artist.")]


def seconds(text: str | None) -> float | None:
    """Seconds, m:ss or h:mm:ss."""
    if text is None:
        return None
    if not re.fullmatch(r"([0-9]{1,6}:){0,2}[0-9]{1,9}(\.[0-9]*)?", text):
        raise UsageError(f"{text!r} is not a time: write it as 90 or 1:30")
    return float(sum(float(part) * 60**n for n, part in enumerate(reversed(text.split(":")))))


def _instruments(incomplete: str) -> list[str]:
    return [name for name in (*INSTRUMENTS, *FAMILIES) if name.startswith(incomplete)]


def _instrument_option(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="INSTRUMENT", autocompletion=_instruments, help=text)


def _filter(
    with_: Annotated[
        list[str] | None,
        _instrument_option("--with", "Only tracks with this instrument or family."),
    ] = None,
    without: Annotated[
        list[str] | None, _instrument_option("--without", "Only tracks without it.")
    ] = None,
    year: Annotated[str, typer.Option(metavar="YEARS", help="1975, 1970-1979 or 1990-.")] = "",
    min_duration: Annotated[str | None, typer.Option(metavar="TIME", help="As 90 or 1:30.")] = None,
    max_duration: Annotated[str | None, typer.Option(metavar="TIME", help="Likewise.")] = None,
    **tags: Any,
) -> Filter:
    years = re.fullmatch(r"([0-9]{4})?(-?)([0-9]{4})?", year)
    if not years:
        raise UsageError(f"{year!r} is not a year or a range: write it as 1975 or 1970-1979")
    first, last = years[1], years[3] if years[2] else years[1]
    return Filter(
        with_instruments=tuple(with_ or ()),
        without_instruments=tuple(without or ()),
        min_year=int(first) if first else None,
        max_year=int(last) if last else None,
        min_duration=seconds(min_duration),
        max_duration=seconds(max_duration),
        **tags,
    )


def _filter_options() -> dict[str, inspect.Parameter]:
    """Those of `_filter`, with one for each tag."""
    *options, _ = inspect.signature(_filter).parameters.values()
    for tag in TAG_FILTERS:
        option = typer.Option(metavar="WORDS", help=f"Words of the {tag}.")
        kind, text = inspect.Parameter.KEYWORD_ONLY, Annotated[str, option]
        options.append(inspect.Parameter(tag, kind, default="", annotation=text))
    return {option.name: option for option in options}


def command(app: typer.Typer, function: Callable[..., None]) -> None:
    """Register a command, filling three parameters that it may have from shared options.

    `library` is the open library, `library_folder` its folder if one was given, `where` a Filter.
    """
    own = dict(inspect.signature(function).parameters)
    wanted = {name for name in ("library", "library_folder", "where") if own.pop(name, None)}
    filters = _filter_options() if "where" in wanted else {}

    def run(context: typer.Context, *, folder_option: LibraryFolder = None, **given: Any) -> None:
        folder = folder_option or context.obj
        if "where" in wanted:
            given["where"] = _filter(**{name: given.pop(name) for name in filters})
        if "library_folder" in wanted:
            given["library_folder"] = folder
        with ExitStack() as stack:
            if "library" in wanted:
                from timbrel.library import Library

                given["library"] = stack.enter_context(Library(folder))
            function(**given)

    context, folder_option, _ = inspect.signature(run).parameters.values()
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in (context, *own.values(), *filters.values(), folder_option)
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(function.__name__.rstrip("_"), help=inspect.getdoc(function))(run)
