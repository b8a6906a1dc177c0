"""The papers' methods on single files, through the same stages that indexing uses."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from timbrel.analysis import THUMBNAIL_SECONDS, Floats
from timbrel.audio.decode import AudioFile
from timbrel.audio.encode import FLOAT_WAV
from timbrel.audio.output import audio_output
from timbrel.errors import FileError, UsageError
from timbrel.files import PathLike
from timbrel.indexer.listening import CountedSamples, frame_weights
from timbrel.indexer.stages.outline import Outline, OutlineBuilder
from timbrel.indexer.stages.parts import separated_parts
from timbrel.indexer.stages.separation import Settings, separate_stream
from timbrel.indexer.stages.thumbnail.choice import choose_thumbnail
from timbrel.track import Span

log = logging.getLogger(__name__)


def separate(
    file: PathLike,
    folder: PathLike,
    *,
    fft_size: int = 4096,
    hop: int = 1024,
    harmonic_kernel: int = 17,
    percussive_kernel: int = 17,
    iterations: int = 2,
    spatial: bool = True,
) -> tuple[Path, Path]:
    """Write `harmonic.wav` and `percussive.wav`, which add up to `file`, and return their paths."""
    settings = Settings(fft_size, hop, harmonic_kernel, percussive_kernel, iterations, spatial)
    path, folder = Path(file), Path(folder)
    with AudioFile(path) as audio:
        rate, channels = audio.rate, audio.channels
    warnings: set[str] = set()

    def source() -> Iterator[Floats]:
        with AudioFile(path) as audio:
            yield from audio.blocks()
            warnings.update(audio.warnings)

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError.from_os(folder, error) from error
    outputs = folder / "harmonic.wav", folder / "percussive.wav"
    with (
        audio_output(outputs[0], rate, channels, [path], FLOAT_WAV) as harmonic_file,
        audio_output(outputs[1], rate, channels, [path], FLOAT_WAV) as percussive_file,
    ):
        for harmonic, percussive in separate_stream(source, channels, settings):
            harmonic_file.write(harmonic)
            percussive_file.write(percussive)
    for warning in warnings:
        log.warning("%s: %s", path, warning)
    return outputs


def thumbnail(
    file: PathLike,
    *,
    method: Literal["combined", "bartsch", "cooper", "muller"] = "combined",
    length: float | None = None,
    features: Literal["chroma", "spectrum"] | None = None,
    plot: PathLike | None = None,
) -> Span:
    """The passage that stands for `file`.

    Without `length` it lasts 20 s, but "muller" finds its own. Without `features`, "cooper" reads
    the spectrum and the others chroma. `plot` names a picture of how it was chosen.
    """
    if method not in ("combined", "bartsch", "cooper", "muller"):
        raise UsageError(f"the method must be combined, bartsch, cooper or muller, not {method!r}")
    if features not in (None, "chroma", "spectrum"):
        raise UsageError(f"the features must be chroma or spectrum, not {features!r}")
    if length is not None and not 0 < length < 1e6:
        raise UsageError("a thumbnail's length must be a number of seconds above 0")
    features = features or ("spectrum" if method == "cooper" else "chroma")
    if length is None and method != "muller":
        length = THUMBNAIL_SECONDS
    choice = choose_thumbnail(outline_of(Path(file)), method, length, features)
    if plot is not None:
        from timbrel.plots import plot_thumbnail

        plot_thumbnail(choice, f"{Path(file).name}: {method}", Path(plot))
    return Span(round(choice.start, 3), round(choice.end, 3))


def outline_of(path: Path) -> Outline:
    builder, sounds = OutlineBuilder(), False
    with AudioFile(path) as audio:
        samples = CountedSamples(audio.mono())
        for parts in separated_parts(samples):
            builder.add(parts)
            sounds = sounds or bool(frame_weights(parts.mix_mel).any())
    for warning in audio.warnings:
        log.warning("%s: %s", path, warning)
    if not sounds:
        raise FileError(path, "it is silent")
    return builder.finish(samples.seconds)
