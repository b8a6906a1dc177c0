"""Training examples, mixed anew for every batch.

The powers of independent sounds add, so stems are mixed as mel spectrograms. That costs a hundredth
of mixing samples, and tells who plays in each cell.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.front_end import CURRENT
from timbrel.analysis.instruments.network import network_input
from timbrel.analysis.spectrum import BINS, MEL_BANDS, mel_filters
from timbrel.core.samples import Floats
from timbrel.training.real.passages import RealMusic
from timbrel.training.real.syllabus import Syllabus
from timbrel.training.sounds import effects
from timbrel.training.sounds.corpus import STEM_FRAMES, Corpus
from timbrel.training.sounds.mixture import LABELS, choose_stems, labels_of
from timbrel.training.sounds.player import Random
from timbrel.training.sounds.session import SAMPLES, SOUNDS
from timbrel.training.stored_mel import MEL_LEVELS, mel_of

FRAMES = CURRENT.window_frames
CELL = 8  # Bands and frames on each side of the cells in which the network says who plays.

_CREDITED_SHARE, _OTHER_REAL_SHARE = 0.15, 0.275
_STRETCHED_SHARE, _MOST_STRETCH = 0.5, 1.25
_NOISES = 200
_CURVES = 20_000
_FOREIGN_STEM_SHARE = 0.15
_OVERDUBBED_SHARE, _SUNG_SHARE, _PAIRED_SHARE = 0.4, 0.2, 0.3


class Batch(NamedTuple):
    """Mixtures first, and then passages of real music."""

    mel: Floats
    labels: Floats  # For each of LABELS, and NaN where nobody knows.
    shares: Floats  # (mixtures, SOUNDS, bands / CELL, frames / CELL) of the power in each cell.
    passages: NDArray[np.intp]
    is_credited: NDArray[np.bool_]  # Whether a passage's labels are more than guesses.
    is_untouched: NDArray[np.bool_]  # Whether a passage is as the teacher heard it.


class Mixer:
    def __init__(self, corpus: Corpus, music: RealMusic) -> None:
        self._corpus, self._music = corpus, music
        self._firsts = np.append(np.flatnonzero(corpus.is_first), len(corpus.sounds))
        self._voices = np.flatnonzero(corpus.sounds == SOUNDS.index("voice"))
        random = np.random.default_rng(0)
        noises = [_noise(random) for _ in range(_NOISES)]
        self._noises = [noise / noise.mean() for noise in noises]
        self._curves = _equaliser_curves(random)
        self._flicker = _flicker(random)

    def batch(self, size: int, syllabus: Syllabus, random: Random) -> Batch:
        credited, others = round(size * _CREDITED_SHARE), round(size * _OTHER_REAL_SHARE)
        made = size - credited - others
        mel = np.empty((size, 1, MEL_BANDS, FRAMES), np.float32)
        labels = np.empty((size, len(LABELS)), np.float32)
        shares = np.zeros((made, len(SOUNDS), MEL_BANDS // CELL, FRAMES // CELL), np.float32)
        for row in range(made):
            mel[row, 0], labels[row] = self._mixture(shares[row], random)
        count = len(self._music.mel)
        passages = np.r_[
            random.choice(count, credited, p=syllabus.credited_chances),
            random.choice(count, others, p=syllabus.other_chances),
        ]
        is_credited = np.arange(len(passages)) < credited
        # The credited pieces are few, and would be known by heart if they always sounded the same.
        is_paired = is_credited & (random.random(len(passages)) < _PAIRED_SHARE)
        is_overdubbed = random.random(len(passages)) < _OVERDUBBED_SHARE
        for n, passage in enumerate(passages):
            row = made + n
            mel[row, 0], labels[row] = self._passage(passage, random), syllabus.labels[passage]
            if is_paired[n]:
                self._pair(mel[row, 0], labels[row], syllabus, random)
            if is_overdubbed[n]:
                self._overdub(mel[row, 0], labels[row], random)
        is_untouched = ~is_paired & ~is_overdubbed
        return Batch(network_input(mel), labels, shares, passages, is_credited, is_untouched)

    def _mixture(self, shares: Floats, random: Random) -> tuple[Floats, Floats]:
        """Also fills in `shares`."""
        corpus, session = self._corpus, random.integers(len(self._firsts) - 1)
        rows = np.arange(*self._firsts[session : session + 2])
        chosen, powers = choose_stems(corpus.sounds[rows], corpus.is_guest[rows], random)
        rows = rows[chosen]
        if len(rows) > 1 and random.random() < _FOREIGN_STEM_SHARE:
            rows[random.integers(len(rows))] = random.integers(len(corpus.sounds))
        start = int(random.integers(1, STEM_FRAMES - FRAMES))
        stems = self._stems(rows, start, powers, random)
        mix = self._summed(stems, random)
        if random.random() < 0.7:
            noise = self._noises[random.integers(_NOISES)][:, start : start + FRAMES]
            mix += noise * np.float32(mix.mean() * 10 ** random.uniform(-6, -1.3))
        cells = _in_cells(stems.reshape(len(rows), -1, CELL, FRAMES).sum(axis=2))
        cells /= cells.sum(axis=0) + 1e-4 * cells.mean()
        for sound, own in zip(corpus.sounds[rows], cells, strict=True):
            shares[sound] += own
        return self._mastered(mix, random), labels_of(corpus.sounds[rows], _prominence(stems))

    def _stems(self, rows: NDArray[np.intp], start: int, powers: Floats, random: Random) -> Floats:
        stems = MEL_LEVELS.take(self._corpus.mel[rows, :, start : start + FRAMES])
        # Twice as deep, because two instruments of a kind differ by more than two microphones.
        curves = np.square(self._curves[random.integers(_CURVES, size=len(rows))])
        spectra = stems.mean(axis=2)
        curves *= (powers * spectra.sum(axis=1) / (spectra * curves).sum(axis=1))[:, None]
        stems *= curves[:, :, None]
        return stems

    def _summed(self, stems: Floats, random: Random) -> Floats:
        """Where two sounds share a band, their phases make its power flicker."""
        total = stems.sum(axis=0)
        shared = np.maximum(0, 1 - np.square(stems / total).sum(axis=0))
        start = random.integers(self._flicker.shape[1] - FRAMES)
        return np.asarray(total * (1 + np.sqrt(shared) * self._flicker[:, start : start + FRAMES]))

    def _mastered(self, mix: Floats, random: Random) -> Floats:
        gains = np.sqrt(self._curves[random.integers(_CURVES)])
        if random.random() < 0.15:  # An old tape, a low bit rate or a small sample.
            gains /= 1 + np.exp((np.arange(MEL_BANDS) - random.uniform(85, 125)) / 2.5)
        if random.random() < 0.3:  # A compressor.
            level = np.convolve(mix.sum(axis=0), [0.5, 0.3, 0.2])[:FRAMES] + 0.3 * mix.sum(0).mean()
            mix = mix * (level ** -random.uniform(0.2, 0.7)).astype(np.float32)
        return np.asarray(mix * gains[:, None])

    def _passage(self, passage: int, random: Random) -> Floats:
        pace = 1.0
        if random.random() < _STRETCHED_SHARE:  # So that a piece cannot be known by its tempo.
            pace = _MOST_STRETCH ** random.uniform(-1, 1)
        frames = (np.arange(FRAMES) * pace).round().astype(int)
        frames += random.integers(self._music.mel.shape[2] - frames[-1])
        mel = MEL_LEVELS.take(self._music.mel[passage].take(frames, axis=1))
        return np.asarray(mel * (self._curves[random.integers(_CURVES)] ** 0.75)[:, None])

    def _pair(self, mel: Floats, labels: Floats, syllabus: Syllabus, random: Random) -> None:
        """Play another real passage at the same time."""
        chances = syllabus.credited_chances if random.random() < 0.5 else syllabus.other_chances
        other = int(random.choice(len(chances), p=chances))
        second = self._passage(other, random)
        second *= np.float32(10 ** random.uniform(-0.6, 0.2) * mel.mean() / second.mean())
        is_there = (labels == 1) | (syllabus.labels[other] == 1)
        np.maximum(labels, syllabus.labels[other], out=labels)  # Open if either is.
        labels[is_there] = 1
        mel[:] = self._summed(np.array([mel, second]), random)

    def _overdub(self, mel: Floats, labels: Floats, random: Random) -> None:
        """Lay a known part into real music, about as loud as what already fills its bands."""
        is_sung = random.random() < _SUNG_SHARE
        row = random.choice(self._voices) if is_sung else random.integers(len(self._corpus.sounds))
        start = int(random.integers(STEM_FRAMES - FRAMES))
        stem = self._stems(np.array([row]), start, np.ones(1, np.float32), random)[0]
        own, theirs = stem.mean(axis=1), mel.mean(axis=1)
        bands = np.sqrt(own)
        even = min(np.square(bands @ np.sqrt(theirs) / (bands @ bands)), mel.sum() / stem.sum())
        stem *= np.float32(even * 10 ** random.uniform(-0.5, 0.4))
        stems = np.array([mel, stem])
        added = labels_of([self._corpus.sounds[row]], _prominence(stems)[1:])
        is_changed = (added != 0) & (labels != 1)
        labels[is_changed] = added[is_changed]
        mel[:] = self._summed(stems, random)


def _noise(random: Random) -> Floats:
    noise = effects.room_noise(SAMPLES, random)
    return mel_of(effects.coded(noise, random) if random.random() < effects.CODED_SHARE else noise)


def _prominence(stems: Floats) -> Floats:
    """Each stem's share of the power or, if that is more, of the bins in which it is on top.

    A flute above a bass drum has little of the power, and is plain to hear.
    """
    total = stems.sum(axis=0)
    on_top = stems > 0.6 * total + 1e-3 * total.mean()
    return np.asarray(np.maximum(stems.sum(axis=(1, 2)) / total.sum(), on_top.mean(axis=(1, 2))))


def _in_cells(values: Floats) -> Floats:
    """Sums over each CELL frames."""
    return np.asarray(values.reshape(*values.shape[:-1], -1, CELL) @ np.ones(CELL, np.float32))


def _equaliser_curves(random: Random) -> Floats:
    """Gains in power: a tilt, broad bumps, and the narrow resonances of an instrument's body."""
    nepers = np.zeros((_CURVES, MEL_BANDS))
    for knots, depth in ((3, 0.6), (8, 0.35), (30, 0.25)):
        places = np.linspace(0, knots - 1, MEL_BANDS)
        spread = np.maximum(0, 1 - np.abs(places - np.arange(knots)[:, None]))
        nepers += random.normal(0, depth, (_CURVES, knots)) @ spread
    return np.asarray(np.exp(nepers), np.float32)


def _flicker(random: Random) -> Floats:
    """How the power of noise strays from its mean in each band, as a share of that mean."""
    mel = mel_of(random.standard_normal(4000 * BINS, np.float32))[:, 2:-2]
    even = mel / mel_filters().sum(axis=1)[:, None]
    return np.asarray((even / even.mean() - 1).clip(-0.9, 1.5), np.float32)
