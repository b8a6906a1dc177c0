"""`timbrel train`"""

import shlex
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from timbrel.cli.options import command
from timbrel.cli.terminal import say
from timbrel.core.errors import TimbrelError

if TYPE_CHECKING:
    from timbrel import Library


app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)

Output = Annotated[
    Path | None,
    typer.Option(
        "-o", "--output", metavar="FILE", help="Write the model here, not to the library."
    ),
]
Base = Annotated[
    Path | None,
    typer.Option(metavar="PATH", help="The model to start from. [default: the library's]"),
]


@app.callback()
def train() -> None:
    """Make a model of your own.

    \b
    Example:
      timbrel train instrument kazoo ~/Samples/kazoo
    """


def dictionary(
    library: "Library",
    music: Annotated[Path, typer.Argument(metavar="FOLDER", help="Music to learn from.")],
    output: Output = None,
    atoms: Annotated[int, typer.Option("--atoms", "-k", help="K, the harmonic atoms.")] = 1000,
    penalty: Annotated[float, typer.Option("--penalty", "--lambda", help="Sparsity.")] = 0.1,
    steps: Annotated[int, typer.Option(help="Batches of 512 frames to learn on.")] = 100,
    model: Base = None,
) -> None:
    """Learn the sparse dictionaries from your own music.

    \b
    Example:
      timbrel train dictionary ~/Music -o mine.npz
      timbrel index --model mine.npz
    """
    from timbrel.training.own_models import train_dictionary

    with _destination(library, output) as path:
        base = model or library.model_file()
        train_dictionary(music, path, base=base, atoms=atoms, penalty=penalty, steps=steps)


def instrument(
    library: "Library",
    name: Annotated[str, typer.Argument(help="As filters will spell it.")],
    notes: Annotated[Path, typer.Argument(metavar="NOTES_FOLDER", help="One note a file.")],
    output: Output = None,
    classifier: Annotated[
        Literal["naive-bayes", "chain", "nearest", "svm"], typer.Option(help="For the signature.")
    ] = "svm",
    clusters: Annotated[int, typer.Option(help="Windows in the signature.")] = 20,
    bounded: Annotated[bool, typer.Option(help="Split wide clusters, keep the densest.")] = True,
    model: Base = None,
) -> None:
    """Teach a new instrument from single notes. The others stay as they are.

    \b
    Example:
      timbrel train instrument kazoo ~/Samples/kazoo
      timbrel index --reanalyse
    """
    from timbrel.training.own_models import train_instrument

    with _destination(library, output) as path:
        base = model or library.model_file()
        train_instrument(
            name, notes, path, base=base, classifier=classifier, clusters=clusters, bounded=bounded
        )


def model(
    data: Annotated[Path, typer.Argument(help="The folder with notes/, voice/ and the like.")],
    debian: Annotated[Path, typer.Argument(help="The folder of unpacked Debian packages.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The new model.")],
    work: Annotated[Path, typer.Option(help="Finished steps are kept here.")] = Path("build/model"),
    mixtures: Annotated[int, typer.Option(min=500, help="Stems to record and mix.")] = 90_000,
    steps: Annotated[int, typer.Option(min=1, help="Batches for the network to learn.")] = 30_000,
    base: Annotated[
        Path | None,
        typer.Option("--model", metavar="PATH", help="A model from this command to go on from."),
    ] = None,
    musicnn: Annotated[
        Path | None,
        typer.Option(metavar="PYTHON", help="A Python that has musicnn, the second teacher."),
    ] = None,
    recordings: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="The recorded notes of scripts/get_recordings.py."),
    ] = None,
) -> None:
    """Build a whole model from its data, as docs/model.md describes.

    \b
    Example:
      timbrel train model data debian --recordings recordings -o model.npz
    """
    from timbrel.store.model_files import write_model
    from timbrel.training.own_models import check_output

    check_output(output)
    try:
        from timbrel.training.build import Inputs, build_model

        built, training_part = build_model(
            Inputs(data, debian, recordings, musicnn), work, mixtures, steps, base
        )
    except ModuleNotFoundError as error:
        raise TimbrelError(f"{error.name} is not installed: see docs/model.md") from error
    write_model(output, built.settings, built.arrays, training_part)
    say(f"Wrote model {built.id} to {output}.")


@contextmanager
def _destination(library: "Library", output: Path | None) -> Iterator[Path]:
    if output:
        yield output
        say(f"Wrote {output}. Analyse with it: timbrel index --model {shlex.quote(str(output))}")
        return
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder, "model.npz")
        library.choose_model(Path(folder, "model.npz"))
    again = " --reanalyse" if library.new_model() else " FOLDER"
    say(f"Wrote {library.model_file()}", f"Analyse with it: timbrel index{again}")


for _function in (dictionary, instrument, model):
    command(app, _function)
