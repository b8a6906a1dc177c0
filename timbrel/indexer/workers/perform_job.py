"""Doing one job. A track is decoded once, and so is an album in one file."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from timbrel.audio.decode import AudioFile
from timbrel.core.errors import FileError, TimbrelError
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.core.text import clock
from timbrel.indexer.metadata.read_contents import read_contents
from timbrel.indexer.workers.messages import Analyse, Analysed, Failed, Fatal, Inspect, Job, Outcome


def perform(job: Job, tick: Callable[[], None]) -> Outcome:
    """`tick` is called whenever the work has advanced."""
    try:
        return read_contents(job.file, tick) if isinstance(job, Inspect) else _analyse(job, tick)
    except FileError as error:
        return Failed(error.reason)
    except Exception as error:  # Whatever one odd file brings about must not stop the scan.
        return Failed(f"analysis failed ({type(error).__name__}: {error})")


def _analyse(job: Analyse, tick: Callable[[], None]) -> Analysed | Failed | Fatal:
    try:
        # Only now, so that a scan that finds nothing but new tags does not load the stages.
        from timbrel.analysis.measurements import SilenceError
        from timbrel.analysis.pipeline import analyse
        from timbrel.indexer.file_analysis import load_model

        model = load_model(job.model_id, job.model_folder)
    except (TimbrelError, ImportError) as error:
        return Fatal(str(error))
    offsets = list(job.contents.tracks)
    tracks = {}
    with AudioFile(Path(os.fsdecode(job.file.path))) as audio:
        for offset, blocks in groupby(_cut(audio.mono(), offsets, tick), key=lambda cut: cut[0]):
            try:
                tracks[offset] = analyse((block for _, block in blocks), model)
            except SilenceError:
                continue
    if not tracks:
        return Failed("it is silent")
    for analysis in tracks.values():
        numbers = (analysis.vector, analysis.scores, analysis.timeline, analysis.thumbnail)
        if not all(np.isfinite(each).all() for each in numbers):
            return Failed("its analysis came out as no number")
    unheard = [
        f"the track at {clock(offset)} has no sound" for offset in offsets if offset not in tracks
    ]
    return Analysed(tracks, audio.warnings + unheard)


def _cut(
    blocks: Iterable[Floats], offsets: Sequence[float], tick: Callable[[], None]
) -> Iterator[tuple[float, Floats]]:
    """Each piece of each block, with the offset of the track that it belongs to."""
    starts = [round(offset * SAMPLE_RATE) for offset in offsets]
    position = 0
    for block in blocks:
        tick()
        for offset, start, end in zip(offsets, starts, [*starts[1:], 1 << 62], strict=True):
            if start < position + len(block) and end > position:
                yield offset, block[max(0, start - position) : end - position]
        position += len(block)
