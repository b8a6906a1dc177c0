"""`timbrel separate`"""

from pathlib import Path
from typing import Annotated

import typer

from timbrel.cli.options import AudioArgument
from timbrel.cli.terminal import say


def separate(
    file: AudioArgument,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="Where to write.")],
    fft_size: Annotated[int, typer.Option("--fft-size", "--fft", help="Samples a frame.")] = 4096,
    hop: Annotated[int, typer.Option(help="Samples from frame to frame.")] = 1024,
    harmonic_kernel: Annotated[int, typer.Option(help="Frames in the median over time.")] = 17,
    percussive_kernel: Annotated[int, typer.Option(help="Bins in the one over frequency.")] = 17,
    iterations: Annotated[int, typer.Option(help="Rounds of backfitting.")] = 2,
    spatial: Annotated[bool, typer.Option(help="Model where each source lies.")] = True,
) -> None:
    """Split a file into harmonic.wav and percussive.wav.

    \b
    Example:
      timbrel separate song.flac -o parts
    """
    from timbrel.single_file import separation

    written = separation.separate(
        file,
        output,
        fft_size=fft_size,
        hop=hop,
        harmonic_kernel=harmonic_kernel,
        percussive_kernel=percussive_kernel,
        iterations=iterations,
        spatial=spatial,
    )
    say(*map(str, written))
