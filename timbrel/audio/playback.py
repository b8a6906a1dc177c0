"""Playing sound on the default device."""

import os
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager

import miniaudio

from timbrel.core.errors import TimbrelError

# Left to itself, miniaudio would fall back on a device that plays to nobody.
BACKENDS = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
_BUFFER_SECONDS = 0.2


class NoSoundDeviceError(TimbrelError):
    pass


def play(pcm: bytes, rate: int, channels: int) -> None:
    """Play interleaved 16-bit samples, and return when they have sounded."""
    finished = threading.Event()

    def feed() -> Generator[bytes, int, None]:
        at, frames = 0, (yield b"")
        while at < len(pcm):
            start, at = at, at + frames * channels * 2
            frames = yield pcm[start:at]
        finished.set()

    try:
        with _quiet_stderr():
            device = miniaudio.PlaybackDevice(
                nchannels=channels, sample_rate=rate, backends=BACKENDS, app_name="Timbrel"
            )
        with device:
            samples = feed()
            next(samples)
            device.start(samples)
            finished.wait(len(pcm) / (2 * channels * rate) + 5)
            time.sleep(_BUFFER_SECONDS)
    except miniaudio.MiniaudioError as error:
        advice = "write the sound to a file with `timbrel preview TRACK -o FILE`"
        raise NoSoundDeviceError(f"there is no sound device: {advice}") from error


@contextmanager
def _quiet_stderr() -> Iterator[None]:
    """ALSA prints a screenful when it finds no card."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
            yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
