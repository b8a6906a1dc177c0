"""What studios and codecs do to sound, at random settings."""

import io
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import av
import numpy as np
import scipy.fft
import scipy.signal
import soxr
from numpy.typing import NDArray

from timbrel.analysis.compiled import compiled
from timbrel.audio.encode import Encoder, Encoding
from timbrel.core.samples import SAMPLE_RATE, Floats
from timbrel.training.sounds.player import Random, draw, pick, rms

Spectrum = NDArray[np.complex64]

LOW_RATE_OPUS = Encoding("ogg", "libopus", "flt", 32_000, 24_000)
# Most real music in training has been through a codec, which fills the gaps between partials.
# If made music never had, the network would take that for a sign of many players.
CODED_SHARE = 0.4
_CODECS = (
    (LOW_RATE_OPUS, 4),
    (replace(LOW_RATE_OPUS, bit_rate=48_000), 2),
    (Encoding("mp3", "libmp3lame", "fltp", 48_000), 1),
    (Encoding("adts", "aac", "fltp", 48_000), 1),
)

_CURVE_POINTS = 256
_CURVE_HERTZ = np.geomspace(20, SAMPLE_RATE / 2, _CURVE_POINTS)


def equaliser(
    size: int, random: Random, depth: float, low: float = 20.0, high: float = 20_000.0
) -> Floats:
    """Gains for the FFT of `size` samples: bumps of about `depth` dB between two corners."""
    curve = np.ones(_CURVE_POINTS)
    for knots, share in ((3, 0.8), (9, 0.7), (30, 0.4)):
        bumps = random.normal(0, depth * share, knots)
        curve *= 10 ** (np.interp(np.linspace(0, knots - 1, len(curve)), range(knots), bumps) / 20)
    curve /= np.sqrt((1 + (low / _CURVE_HERTZ) ** 4) * (1 + (_CURVE_HERTZ / high) ** 8))
    return np.asarray(curve.astype(np.float32)[_curve_index(size)])


@cache
def _curve_index(size: int) -> NDArray[np.intp]:
    return np.searchsorted(_CURVE_HERTZ[:-1], np.fft.rfftfreq(size, 1 / SAMPLE_RATE))


def filtered(audio: Floats, gains: Floats) -> Floats:
    return np.asarray(scipy.fft.irfft(scipy.fft.rfft(audio) * gains, len(audio)), np.float32)


@cache
def room(size: int, number: int, is_hall: bool = False) -> Spectrum:
    """The response of one of many rooms, from booths to churches, some with an echo unit."""
    random = np.random.default_rng(number)
    time = np.arange(size) / SAMPLE_RATE
    decay = np.exp(random.uniform(np.log(0.9 if is_hall else 0.2), np.log(3.0)))
    noise = random.standard_normal((2, size)).astype(np.float32)
    dull = filtered(noise[0], equaliser(size, random, 2, 80, random.uniform(1000, 4000)))
    response = dull * 1e-3 ** (time / decay) + 0.6 * noise[1] * 1e-3 ** (2 * time / decay)
    response[: int(random.uniform(0.003, 0.04) * SAMPLE_RATE)] = 0
    response /= np.linalg.norm(response)
    response[random.integers(60, 1500, 6)] += random.normal(0, 0.2, 6)
    if random.random() < 0.2 and not is_hall:
        gap = int(random.uniform(0.09, 0.4) * SAMPLE_RATE)
        response[gap : 5 * gap : gap] += 0.5 ** np.arange(4)
    return np.asarray(scipy.fft.rfft(response / np.linalg.norm(response)), np.complex64)


def amplified(audio: Floats, drive: float, random: Random) -> Floats:
    """A guitar amplifier, `drive` dB into clipping, and its cabinet."""
    size = len(audio)
    shaped = filtered(audio, equaliser(size, random, 3, random.uniform(60, 300), 6000))
    fine = soxr.resample(shaped / rms(shaped), 1, 2, "LQ") * np.float32(10 ** (drive / 20))
    bias = np.float32(random.uniform(0, 0.4))
    clipped = soxr.resample(np.tanh(fine + bias) - np.tanh(bias), 2, 1, "LQ")
    cabinet = equaliser(size, random, 4, random.uniform(70, 140), random.uniform(3000, 6000))
    return filtered(clipped, cabinet)


def bent(audio: Floats, random: Random, vibrato: float = 0.4) -> Floats:
    """Vibrato, scoops and slides: without them, only singers would ever bend a note."""
    time = np.arange(0, len(audio) + 128, 64) / SAMPLE_RATE
    swell = np.interp(time, np.linspace(0, time[-1], 12), random.uniform(-0.3, 1, 12).clip(0))
    semitones = (
        random.uniform(0.1, 1) * vibrato * swell * np.sin(2 * np.pi * random.uniform(4.5, 7) * time)
    )
    for at in random.uniform(0, time[-1], random.integers(0, 3)):
        semitones -= pick(random, 0.5, 1, 2) * np.exp(-(((time - at) / 0.09) ** 2))
    return _read_at(audio, np.cumsum(2 ** (semitones / 12)) * 64)


def swelling(audio: Floats, random: Random) -> Floats:
    """Breath and bow never hold a level, and a louder note is a brighter one."""
    knots = random.normal(0, random.uniform(0.15, 0.5), random.integers(5, 18))
    course = np.interp(np.arange(len(audio)), np.linspace(0, len(audio), len(knots)), knots)
    gain = np.exp(course, dtype=np.float32)
    dull = scipy.signal.lfilter(*np.array([[0.25, 0], [1, -0.75]], np.float32), audio)
    return np.asarray(gain * (dull + gain * (audio - dull)))


def knocking(audio: Floats, starts: Sequence[float], random: Random) -> Floats:
    """The thump of keys, dampers and fingers on wood, which is no drum."""
    time = np.arange(4096) / SAMPLE_RATE
    noise = random.standard_normal(len(time)) * np.exp(-time / random.uniform(0.01, 0.06))
    knock = filtered(
        noise.astype(np.float32), equaliser(len(time), random, 6, 50, random.uniform(150, 1200))
    )
    knocks = np.zeros(len(audio) + len(knock), np.float32)
    for start in (int(start * SAMPLE_RATE) for start in starts):
        if 0 <= start < len(audio):
            knocks[start : start + len(knock)] += knock * random.uniform(0.3, 1)
    level = 10 ** random.uniform(-1.8, -0.7) * rms(audio) / rms(knocks)
    return audio + knocks[: len(audio)] * np.float32(level)


def room_noise(size: int, random: Random) -> Floats:
    """Rumble, hiss and hum, of a hall or of a tape."""
    hertz = np.fft.rfftfreq(size, 1 / SAMPLE_RATE) + 15
    slope = (hertz / 100) ** -random.uniform(0.3, 2) + 10 ** random.uniform(-3, -0.7)
    gains = slope * equaliser(size, random, 4, random.uniform(10, 70))
    if random.random() < 0.3:
        mains = pick(random, 50, 60) * np.arange(1, 6) * size / SAMPLE_RATE
        gains[mains.astype(int)] *= random.uniform(0, 60, 5)
    return filtered(random.standard_normal(size, np.float32), gains.astype(np.float32))


def doubled(audio: Floats, random: Random) -> Floats:
    """A chorus pedal, or a second take of the same part."""
    at = np.arange(0, len(audio) + 128, 64)
    wander = np.sin(at / SAMPLE_RATE * random.uniform(2, 7) + random.uniform(0, 6))
    late = random.uniform(150, 700) + random.uniform(10, 60) * wander
    return audio + np.float32(random.uniform(0.4, 1)) * _read_at(audio, at - late)


def _read_at(audio: Floats, positions: NDArray[np.float64]) -> Floats:
    """Resample along a curve that gives a position for every 64th sample."""
    fine = soxr.resample(audio, 1, 2, "LQ")
    out = np.zeros_like(audio)
    _interpolate(fine, 2 * positions, out)
    return out


@compiled
def _interpolate(audio: Floats, positions: NDArray[np.float64], out: Floats) -> None:
    for at in range(len(out)):
        left = positions[at // 64]
        position = left + (positions[at // 64 + 1] - left) * (at % 64) / 64
        whole = int(position)
        if 0 <= whole < len(audio) - 1:
            out[at] = audio[whole] + (position - whole) * (audio[whole + 1] - audio[whole])


def compressed(audio: Floats, random: Random) -> Floats:
    out = audio / np.float32(rms(audio))
    attack, release = random.uniform(0.001, 0.02), random.uniform(0.04, 0.25)
    threshold, slope = random.uniform(0.3, 1.5), random.uniform(0.4, 0.9)
    _compress(out, 1 / (attack * SAMPLE_RATE), 1 / (release * SAMPLE_RATE), threshold, slope)
    return out


@compiled
def _compress(audio: Floats, attack: float, release: float, threshold: float, slope: float) -> None:
    level, gain, target = 1.0, 1.0, 1.0
    for at in range(len(audio)):
        size = abs(audio[at])
        level += (size - level) * (attack if size > level else release)
        if at % 16 == 0:
            target = (threshold / max(level, threshold)) ** slope
        gain += (target - gain) * 0.1
        audio[at] *= gain


def mastered(audio: Floats, random: Random) -> Floats:
    """Compression, limiting and hiss, and now and then a lossy codec."""
    if random.random() < 0.5:
        audio = compressed(audio, random)
    audio = audio / np.float32(rms(audio))
    if random.random() < 0.4:
        ceiling = np.float32(random.uniform(1.8, 4))
        audio = np.tanh(audio / ceiling) * ceiling
    if random.random() < 0.5:
        hiss = np.float32(10 ** random.uniform(-3.5, -1.8))
        audio += random.standard_normal(len(audio), np.float32) * hiss
    return coded(audio, random) if random.random() < CODED_SHARE else audio * np.float32(0.1)


def coded(audio: Floats, random: Random) -> Floats:
    """Through one of the lossy codecs, at a low bit rate and a root mean square of about 0.1."""
    return through_codec(audio * np.float32(0.1 / rms(audio)), draw(_CODECS, random))


def through_codec(audio: Floats, encoding: Encoding) -> Floats:
    file = io.BytesIO()
    with Encoder(file, encoding, SAMPLE_RATE, 1) as encoder:
        encoder.write(audio[None])
    file.seek(0)
    reader = "aac" if encoding.container == "adts" else encoding.container
    with av.open(file, "r", format=reader) as container:
        frames = list(container.decode(audio=0))
    decoded = np.concatenate([frame.to_ndarray()[0] for frame in frames])
    decoded = soxr.resample(decoded, frames[0].sample_rate, SAMPLE_RATE, "MQ")
    return np.resize(decoded, len(audio)).astype(np.float32)
