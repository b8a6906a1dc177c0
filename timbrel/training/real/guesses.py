"""Labels for the passages of real music: from a piece's credits, and else guessed.

The network and the teacher both rank passages fairly, err differently, and are far too unsure in
dense music. So a guess goes by a passage's rank, and not by its odds.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis.instruments.scores import sigmoid
from timbrel.core.instruments import FAMILIES, INSTRUMENTS
from timbrel.core.samples import Floats
from timbrel.training.real.sources import Source
from timbrel.training.sounds.mixture import LABELS

_BOWED, _BRASS = "Bowed string instrument", "Brass instrument"
_WOODWIND = "Wind instrument, woodwind instrument"
# The teacher's classes that speak for each of LABELS.
TEACHER_CLASSES = {
    "voice": ("Singing", "Choir", "Male singing", "Female singing", "Rapping", "Opera", "Chant"),
    "drums": ("Drum kit", "Drum", "Drum machine", "Percussion"),
    "bass": ("Bass guitar",),
    "synth": ("Synthesizer", "Electronic music"),
    "piano": ("Piano",),
    "electric-piano": ("Electric piano",),
    "organ": ("Organ", "Hammond organ", "Electronic organ"),
    "harpsichord": ("Harpsichord",),
    "accordion": ("Accordion",),
    "harp": ("Harp",),
    "mallets": ("Mallet percussion", "Marimba, xylophone", "Glockenspiel", "Vibraphone"),
    "acoustic-guitar": ("Acoustic guitar", "Strum"),
    "electric-guitar": ("Electric guitar",),
    "distorted-guitar": ("Electric guitar", "Heavy metal", "Distortion"),
    "violin": ("Violin, fiddle",),
    "viola": (_BOWED,),
    "cello": ("Cello",),
    "contrabass": ("Double bass",),
    "strings": ("String section", "Orchestra", _BOWED),
    "trumpet": ("Trumpet",),
    "trombone": ("Trombone",),
    "horn": ("French horn",),
    "tuba": (_BRASS,),
    "flute": ("Flute",),
    "clarinet": ("Clarinet",),
    "oboe": (_WOODWIND,),
    "bassoon": (_WOODWIND,),
    "saxophone": ("Saxophone",),
    "speech": ("Speech",),
    "choir": ("Choir",),
}
# Of the passages without credits: the top share is taken to hold the instrument, and all below the
# second share to lack it. Those between are left open.
# A top share is 0 where the two agree on the wrong passages, as on every lute for a harp.
_SHARES = {
    "synth": (0.2, 0.6), "electric-piano": (0, 0.2), "organ": (0.008, 0.15),
    "harpsichord": (0.003, 0.03), "accordion": (0, 0.06), "mallets": (0.03, 0.2), "harp": (0, 0.15),
    "acoustic-guitar": (0.07, 0.22), "electric-guitar": (0.03, 0.25),
    "distorted-guitar": (0.06, 0.16),
    "violin": (0.012, 0.15), "viola": (0, 0.12), "cello": (0.012, 0.15), "contrabass": (0, 0.15),
    "strings": (0.09, 0.4),
    "trumpet": (0.022, 0.17), "trombone": (0.018, 0.17), "horn": (0.018, 0.18),
    "tuba": (0.005, 0.12),
    "flute": (0.035, 0.22), "clarinet": (0.015, 0.16), "oboe": (0, 0.18), "bassoon": (0.006, 0.1),
    "saxophone": (0.004, 0.1),
}  # fmt: skip
# The network is sure enough of the others. Between these log-odds their guess is left open.
_SURELY_ABSENT, _SURELY_THERE = -3.0, 0.8
# Only the teacher knows these at first: its logits below which they are absent, and above there.
_TEACHER_BARS = {"speech": (-2.0, np.inf), "choir": (-6.3, -3.8)}
# Sounds that are taken for each other. A guess of one must not teach the network its own confusion.
_RIVALS = (
    (*FAMILIES["woodwind"], "horn"),
    FAMILIES["brass"],
    ("violin", "viola", "cello", "strings"),
    ("piano", "electric-piano", "harpsichord", "harp", "acoustic-guitar"),
)
_BEYOND_RIVALS = 2.0  # Log-odds from which an instrument plays beside a likelier one.
_FEW_INSTRUMENTS = 1.8  # Up to so many nothing is masked, and a high rank alone is no yes.
_OPEN_DOUBT = 0.3  # Log-odds. What is left open was not among the likeliest.
_NEUTRAL_LOGIT = -4.0  # From here the teacher speaks for an instrument.
_TAKEN_FOR_GRANTED = ("drums", "bass")  # Nobody tags these in a band, so silence says little.
_TEACHER_SAY = 0.4
_TRACK_SAY = 0.3  # What plays elsewhere in a track is likelier here too.
_CREDITED_SHARE = 0.5  # Of a piece's passages, in which a credited instrument is taken to play.


def teacher_opinions(logits: Floats, classes: Sequence[str]) -> Floats:
    """The teacher's logit for each of LABELS, in each passage."""
    columns = []
    for name in LABELS:
        own = [classes.index(each) for each in TEACHER_CLASSES[name]]
        columns.append(logits[:, own].max(axis=1))
    return np.column_stack(columns)


def passage_labels(
    network: Floats, teacher: Floats, tracks: NDArray[np.int32], sources: Sequence[Source]
) -> Floats:
    """1, 0 or NaN for each passage and each of LABELS, from the two listeners' logits."""
    standing = joint_standing(network, teacher[:, : len(INSTRUMENTS)], tracks)
    is_credited = np.array([source.is_credited for source in sources])[tracks]
    labels = np.empty(teacher.shape, np.float32)
    for n, name in enumerate(INSTRUMENTS):
        if name in _SHARES:
            yes, no = np.quantile(standing[~is_credited, n], 1 - np.array(_SHARES[name]))
            labels[:, n] = _decided(standing[:, n], no, yes if _SHARES[name][0] else np.inf)
        else:
            labels[:, n] = _by_odds(name, network[:, n], teacher[:, n])
    _leave_rivals_open(labels, network)
    is_plain = sigmoid(network).sum(axis=1, keepdims=True) < _FEW_INSTRUMENTS
    guessed = labels[:, : len(INSTRUMENTS)]
    guessed[(guessed == 1) & is_plain & (network < -1)] = np.nan
    for name, bars in _TEACHER_BARS.items():
        labels[:, LABELS.index(name)] = _decided(teacher[:, LABELS.index(name)], *bars)
    labels[labels[:, LABELS.index("choir")] == 1, LABELS.index("voice")] = 1
    for track, source in enumerate(sources):
        rows = tracks == track
        if source.is_credited and rows.any():
            labels[rows] = _credited(source, labels[rows], standing[rows], network[rows])
    return labels


def with_open_labels_filled(labels: Floats, network: Floats) -> Floats:
    """An open label becomes a probability. Else a long run drifts toward a yes in all of them."""
    filled = labels.copy()
    own = filled[:, : len(INSTRUMENTS)]
    np.copyto(own, sigmoid(network - _OPEN_DOUBT), where=np.isnan(own))
    return filled


def joint_standing(network: Floats, teacher: Floats, tracks: NDArray[np.int32]) -> Floats:
    """How far each passage stands above the others, for each instrument."""

    def standard(logits: Floats) -> Floats:
        return np.asarray((logits - logits.mean(axis=0)) / (logits.std(axis=0) + 1e-6))

    own = (1 - _TEACHER_SAY) * standard(network) + _TEACHER_SAY * standard(teacher)
    usual = np.empty_like(own)
    for track in np.unique(tracks):
        usual[tracks == track] = own[tracks == track].mean(axis=0)
    return np.asarray((1 - _TRACK_SAY) * own + _TRACK_SAY * usual)


def _leave_rivals_open(labels: Floats, network: Floats) -> None:
    for rivals in _RIVALS:
        columns = [INSTRUMENTS.index(name) for name in rivals]
        best = np.minimum(network[:, columns].max(axis=1), _BEYOND_RIVALS)
        for column in columns:
            labels[(labels[:, column] == 1) & (network[:, column] < best), column] = np.nan


def _decided(values: Floats, no: float, yes: float) -> Floats:
    return np.select([values > yes, values < no], [1, 0], np.nan).astype(np.float32)


def _by_odds(name: str, network: Floats, teacher: Floats) -> Floats:
    evidence = teacher - _NEUTRAL_LOGIT
    # Its no is worth more than its yes: it hears a piano in every lute.
    evidence = np.minimum(evidence, evidence / 3)
    evidence = evidence.clip(-1 if name in _TAKEN_FOR_GRANTED else -2.5, 1)
    labels = _decided(network + evidence, _SURELY_ABSENT, _SURELY_THERE)
    if name == "voice":  # Games' music is hardly ever sung, and there only the teacher is believed.
        labels[evidence < -0.3] = 0
    return labels


def _credited(source: Source, guessed: Floats, standing: Floats, network: Floats) -> Floats:
    """Credits say that an instrument plays somewhere. That is where it stands highest."""
    labels = guessed.copy()
    labels[:, [INSTRUMENTS.index(name) for name in source.absent]] = 0
    for name in source.plays:
        members = [member for member in FAMILIES.get(name, [name]) if member not in source.absent]
        columns = [INSTRUMENTS.index(member) for member in members]
        for column in columns:  # Any of them may be what plays.
            labels[labels[:, column] == 0, column] = np.nan
        likeliest = columns[int(network[:, columns].max(axis=0).argmax())]
        least = np.quantile(standing[:, likeliest], 1 - _CREDITED_SHARE)
        labels[standing[:, likeliest] >= least, likeliest] = 1
    return labels
