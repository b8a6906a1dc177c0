"""`timbrel status`"""

from typing import TYPE_CHECKING

from timbrel.cli.index import mention_new_model
from timbrel.cli.options import ReportFormat
from timbrel.cli.terminal import counted, print_json, say

if TYPE_CHECKING:
    from timbrel import Library


def status(library: "Library", kind: ReportFormat = "table") -> None:
    """Count the tracks, and list the files that failed and why.

    \b
    Example:
      timbrel status --format json
    """
    state = library.status()
    if kind == "json":
        print_json(state.to_json())
    else:
        counts = f"{state.missing} missing, {counted(len(state.failed), 'file')} failed"
        if state.waiting:
            counts += f", {state.waiting} waiting for `timbrel index`"
        say(f"{counted(state.tracks, 'track')}, {counts}", f"Library  {library.folder}")
        say(*(f"Folder   {folder}" for folder in state.folders))
        say(f"Model    {state.model}" if state.model else "Add music with `timbrel index FOLDER`.")
        if state.indexing:
            say(f"Indexing {state.indexing.done} of {state.indexing.total} files")
        say(*(f"Failed   {problem.path}: {problem.reason}" for problem in state.failed))
        say(*(f"Warning  {problem.path}: {problem.reason}" for problem in state.warnings))
    mention_new_model(library)
