"""Decoding: a file as a stream of sample blocks, as far as it plays."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self

import av
import numpy as np
import soxr
from numpy.typing import NDArray

from timbrel.audio.containers import NOT_AUDIO, open_container, open_regular_file
from timbrel.audio.downmix import Downmixer
from timbrel.audio.ogg import is_chained
from timbrel.core.errors import FileError
from timbrel.core.samples import SAMPLE_RATE, Floats

MAX_SECONDS = 24 * 3600
MAX_CHANNELS = 32
MIN_RATE = 4000
MAX_RATE = 3_072_000  # DSD512, once decoded.

_BLOCK_SAMPLES = 1 << 16
# Over all channels. Analysis and the decoder push each other out of the cache at every turn.
_WHOLE_FILE_BLOCK_SAMPLES = 1 << 20
# FFmpeg may give the last packet of a one-page Ogg file a negative length, as 32 unsigned bits.
_WRAPPED_DURATION = 1 << 31
_SEEK_LEAD_SECONDS = 1.0  # Lossy codecs need some earlier packets to rebuild their state.
_LOUDEST_SAMPLE = 1e5  # Float files may hold anything, and squares of this still fit float32.
_SAMPLE_TYPES = {"u8": "u1", "s16": "i2", "s32": "i4", "s64": "i8", "flt": "f4", "dbl": "f8"}

# A block is a list of channels, which spares a copy where they are only mixed down.
_TimedBlock = tuple[float | None, list[Floats]]


class AudioFile:
    """An audio file, recognised by its content and read once, from start to end."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        self.packet_seconds = 0.0  # The length that `digest` counted, where packets tell theirs.
        self._file = open_regular_file(path)
        try:
            self._container, self._view = open_container(path, self._file)
        except FileError:
            self._file.close()
            raise
        try:
            self._stream = self._checked_stream()
        except FileError:
            self.close()
            raise
        self.rate: int = self._stream.codec_context.sample_rate
        self._time_base = float(self._stream.time_base or 0)
        self.channels: int = self._stream.codec_context.layout.nb_channels
        self.codec: str = self._stream.codec_context.name
        self.container: str = self._container.format.name.split(",")[0]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._container.close()
        self._file.close()

    @property
    def stated_duration(self) -> float:
        """The length in seconds that the header gives. It may be a guess, and is 0 if absent."""
        return max(0, self._container.duration or 0) / av.time_base

    @property
    def metadata(self) -> dict[str, str]:
        return {**self._stream.metadata, **self._container.metadata}

    def chapters(self) -> list[tuple[float, dict[str, str]]]:
        """Each one's start in seconds, and its tags."""
        return [
            (float(chapter["start"] * (chapter["time_base"] or 0)), chapter["metadata"])
            for chapter in self._container.chapters()
        ]

    def attachments(self) -> list[tuple[dict[str, str], bytes]]:
        """The pictures and other files inside it, each with its tags."""
        streams = self._container.streams
        is_picture = av.stream.Disposition.attached_pic
        pictures = [stream for stream in streams.video if stream.disposition & is_picture]
        found = []
        if pictures:  # They come before all other packets.
            with suppress(av.FFmpegError):
                for packet in islice(self._container.demux(pictures), len(pictures)):
                    found.append((packet.stream.metadata, bytes(packet)))
        return found + [(stream.metadata, stream.data) for stream in streams.attachments]

    def digest(self, tick: Callable[[], None]) -> bytes:
        """A hash of the coded audio alone, which renaming and retagging leave as it is.

        `tick` is called as it advances: a large file on a slow drive can take minutes.
        """
        digest = hashlib.sha256(f"{self.codec} {self.rate} {self.channels}".encode())
        length, last = 0, None
        for packet in self._packets():
            tick()
            digest.update(packet)
            if (duration := packet.duration) and duration < _WRAPPED_DURATION:
                length, last = length + duration, packet
        # Counted, because a header's length may be a guess, or the time of day of a broadcast.
        if length * self._time_base > MAX_SECONDS:
            raise self._too_long()
        if last is not None and last.pts is not None:  # Vorbis packets understate their length.
            length = max(length, last.pts + (last.duration or 0) - (self._stream.start_time or 0))
        self.packet_seconds = length * self._time_base
        return digest.digest()[:16]

    def blocks(self, start: float = 0.0, end: float | None = None) -> Iterator[Floats]:
        """Blocks shaped (channels, samples) at the file's own rate, between two times."""
        return map(np.stack, self._channel_blocks(start, end, _BLOCK_SAMPLES))

    def mono(
        self, start: float = 0.0, end: float | None = None, rate: int = SAMPLE_RATE
    ) -> Iterator[Floats]:
        """The same as one channel at `rate`."""
        size = _WHOLE_FILE_BLOCK_SAMPLES // self.channels if end is None else _BLOCK_SAMPLES
        downmix = Downmixer()
        # A lower quality saves no time that can be measured.
        resampler = soxr.ResampleStream(self.rate, rate, 1, quality="MQ")
        for block in self._channel_blocks(start, end, size):
            yield resampler.resample_chunk(downmix(block))
        yield resampler.resample_chunk(np.zeros(0, np.float32), last=True)

    def _channel_blocks(self, start: float, end: float | None, size: int) -> Iterator[list[Floats]]:
        first = round(start * self.rate)
        last = None if end is None else round(end * self.rate)
        position, decoded = self._decoded_from_before(start, size)
        for _, block in decoded:
            begin, position = position, position + len(block[0])
            if position > MAX_SECONDS * self.rate:
                raise self._too_long()
            stop = None if last is None else last - begin
            wanted = [channel[max(0, first - begin) : stop] for channel in block]
            if len(wanted[0]):
                yield wanted
            if last is not None and position >= last:
                return
        if position == 0:
            raise FileError(self.path, "none of its audio can be decoded")
        self._warn_if_cut_off(position / self.rate)

    def _checked_stream(self) -> av.AudioStream:
        if not self._container.streams.audio:
            raise FileError(self.path, "it holds no audio")
        stream = self._container.streams.audio[0]
        codec = stream.codec_context
        if not codec:
            raise FileError(self.path, NOT_AUDIO)
        rate, channels = codec.sample_rate, codec.layout.nb_channels
        if not rate or not channels:
            raise FileError(self.path, NOT_AUDIO)
        if channels > MAX_CHANNELS:
            raise FileError(self.path, f"{channels} channels; the limit is {MAX_CHANNELS}")
        if not MIN_RATE <= rate <= MAX_RATE:
            limits = f"{MIN_RATE} to {MAX_RATE} Hz"
            raise FileError(self.path, f"a rate of {rate} Hz; the limits are {limits}")
        codec.thread_count = 1  # Files are spread over processes instead.
        return stream

    def _too_long(self) -> FileError:
        return FileError(self.path, f"longer than the limit of {MAX_SECONDS // 3600} hours")

    def _can_seek(self) -> bool:
        """Whether a seek's timestamps say where it has landed. Else samples must be counted."""
        if self.container == "ogg":
            return not is_chained(self._file)
        if self.container in ("wav", "w64", "aiff", "au", "caf"):
            return self.codec.startswith(("pcm_", "alac"))
        return self.container not in ("asf", "avi", "mpeg", "mpegts")

    def _decoded_from_before(self, start: float, size: int) -> tuple[int, Iterator[_TimedBlock]]:
        """Blocks from somewhere before `start`, and the sample at which they begin."""
        if start > 2 * _SEEK_LEAD_SECONDS and self._time_base and self._can_seek():
            ticks = int((start - _SEEK_LEAD_SECONDS) / self._time_base)
            with suppress(av.FFmpegError):
                self._container.seek(ticks + (self._stream.start_time or 0), stream=self._stream)
                decoded = self._decoded(size)
                for time, block in islice(decoded, 1):
                    if time is not None and 0 <= time <= start:
                        return round(time * self.rate), chain([(time, block)], decoded)
            # Its timestamps cannot be trusted, so count the samples from its beginning.
            self._container.close()
            self._container, self._view = open_container(self.path, self._file)
            self._stream = self._checked_stream()
        return 0, self._decoded(size)

    def _packets(self) -> "Iterator[av.Packet[av.AudioStream]]":
        try:
            yield from self._container.demux(self._stream)
        except (av.FFmpegError, IndexError):  # The latter comes of a stream that appears late.
            self.warnings.append("damaged: only the part before the damage was read")
        if error := self._view.error:
            raise FileError.from_os(self.path, error) from error

    def _decoded(self, size: int) -> Iterator[_TimedBlock]:
        """Blocks with their start times. Frames are tiny, so FFmpeg gathers `size` samples."""
        fifo, time, damaged = av.AudioFifo(), None, 0
        decode = self._stream.codec_context.decode
        for packet in self._packets():
            try:
                frames = decode(packet)
            except av.FFmpegError:
                damaged += 1
                continue
            for frame in frames:
                if time is None and frame.pts is not None and self._time_base:
                    ticks = frame.pts - (self._stream.start_time or 0)
                    time = ticks * self._time_base
                frame.pts = None
                try:
                    fifo.write(frame)
                except ValueError:  # The format changes here, as in files joined end to end.
                    yield from self._drained(fifo, time)
                    fifo = av.AudioFifo()
                    fifo.write(frame)
            if fifo.samples >= size:
                yield from self._drained(fifo, time)
        yield from self._drained(fifo, time)
        if damaged:
            self.warnings.append(f"damaged: {damaged} packet(s) could not be decoded")

    def _drained(self, fifo: av.AudioFifo, time: float | None) -> Iterator[_TimedBlock]:
        frame = fifo.read()
        if frame is None:
            return
        block = [_as_floats(channel) for channel in _channels(frame)]
        if len(block) != self.channels:
            block = [np.mean(block, axis=0)] * self.channels
        if frame.sample_rate != self.rate:
            block = [soxr.resample(channel, frame.sample_rate, self.rate) for channel in block]
        yield time, block

    def _warn_if_cut_off(self, decoded: float) -> None:
        stated, first = self.stated_duration, (self._stream.start_time or 0) * self._time_base
        if self.container in ("ogg", "matroska", "flv") and 0 < first < stated:
            stated -= first  # They state the time of their end.
        if self.container in ("mp3", "aac") and not self._stream.start_time:
            return  # No header counts the frames, so the stated length is a guess from the size.
        if 0.5 + 0.005 * stated < stated - decoded and stated <= MAX_SECONDS:
            self.warnings.append(f"cut off: {decoded:.1f} s of {stated:.1f} s play")


def read_mono(
    path: Path, start: float = 0.0, end: float | None = None, rate: int = SAMPLE_RATE
) -> Floats:
    """A whole short file, or a passage of a long one, as one mono array."""
    with AudioFile(path) as audio:
        return np.concatenate(list(audio.mono(start, end, rate)))


def _channels(frame: av.AudioFrame) -> list[NDArray[Any]]:
    count = frame.layout.nb_channels
    if frame.format.is_planar and count >= 8:  # PyAV reads past the list of so many planes.
        frame = av.AudioResampler(format=frame.format.packed).resample(frame)[0]
    kind = _SAMPLE_TYPES[frame.format.packed.name]
    planes: tuple[Any, ...] = frame.planes  # Buffers, which types cannot say before Python 3.12.
    if frame.format.is_planar:
        return [np.frombuffer(plane, kind, frame.samples) for plane in planes]
    return list(np.frombuffer(planes[0], kind, frame.samples * count).reshape(-1, count).T)


def _as_floats(samples: NDArray[Any]) -> Floats:
    if samples.dtype.kind == "f":
        if not np.vdot(samples, samples) < _LOUDEST_SAMPLE**2:
            samples = np.where(np.abs(samples) <= _LOUDEST_SAMPLE, samples, 0)
        return samples.astype(np.float32, copy=False)
    floats = samples.astype(np.float32)
    floats *= 2.0 ** (1 - 8 * samples.dtype.itemsize)
    if samples.dtype.kind == "u":
        floats -= 1
    return floats
