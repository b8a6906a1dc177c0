"""How much of a thumbnail lies in a chorus, and Müller's fitness beside libfmp's."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from benchmarks.choruses import Spans, chorus_shares, labelled_songs, rendered_songs
from benchmarks.common import cpu_seconds, in_parallel, parser, print_table
from timbrel.analysis.outline import Outline, slice_means
from timbrel.analysis.thumbnail.choice import best_start, choose_thumbnail
from timbrel.analysis.thumbnail.chorus import WEIGHTS, chorus_signs, start_scores
from timbrel.analysis.thumbnail.muller_fitness import fitness, optimal_path_family
from timbrel.analysis.thumbnail.sections import Form, find_form
from timbrel.core.track_analysis import THUMBNAIL_SECONDS
from timbrel.single_file.thumbnail import outline_of

FOLDS = 10
_RIDGE = 0.02


class Song(NamedTuple):
    outline: Outline
    named: np.ndarray
    choruses: Spans

    def share(self, start):
        return chorus_shares(start, self.choruses, self.outline.duration)


METHODS = {
    "default (`combined`)": ("combined", 20, "chroma"),
    "Bartsch-Wakefield": ("bartsch", 20, "chroma"),
    "Cooper-Foote, spectrum": ("cooper", 20, "spectrum"),
    "Cooper-Foote, chroma": ("cooper", 20, "chroma"),
    "Müller, 20 s": ("muller", 20, "chroma"),
    "Müller, start of the best segment": ("muller", None, "chroma"),
}


def heard(songs: dict[Path, Spans]) -> list[Song]:
    pairs = zip(in_parallel(outline_of, songs), songs.values(), strict=True)
    return [Song(*measured, spans) for measured, spans in pairs]


def form_of(song: Song) -> Form:
    return find_form(song.outline, len(choose_thumbnail(song.outline).matrix))


def fitted_weights(songs: list[Song], forms: list[Form]) -> dict[str, float]:
    """A softmax over each song's sections is to pick those that lie best in a chorus."""
    rows, targets = [], []
    for song, form in zip(songs, forms, strict=True):
        starts = form.boundaries()
        starts = starts[starts / form.rate <= song.outline.duration - THUMBNAIL_SECONDS]
        signs = chorus_signs(form, THUMBNAIL_SECONDS)
        rows.append(np.column_stack([signs[name][starts] for name in WEIGHTS]))
        merit = song.share(starts / form.rate) ** 4
        targets.append(merit / merit.sum())

    def loss(weights):
        pairs = zip(rows, targets, strict=True)
        fits = [target @ log_softmax(signs @ weights) for signs, target in pairs]
        return _RIDGE * weights @ weights - np.mean(fits)

    weights = minimize(loss, np.zeros(len(WEIGHTS))).x
    return dict(zip(WEIGHTS, weights.round(2).tolist(), strict=True))


def cross_validated_starts(songs: list[Song]) -> list[float]:
    """Each song's start, by weights that were fitted without it."""
    forms, starts = list(map(form_of, songs)), [0.0] * len(songs)
    print("Weights fitted to all:", fitted_weights(songs, forms))
    for fold in range(FOLDS):
        others = [n for n in range(len(songs)) if n % FOLDS != fold]
        weights = fitted_weights([songs[n] for n in others], [forms[n] for n in others])
        for n in range(fold, len(songs), FOLDS):
            named = slice_means(songs[n].named, len(forms[n].matrix))
            scores = start_scores(forms[n], THUMBNAIL_SECONDS, named, weights)
            starts[n] = best_start(scores, forms[n].boundaries()) / forms[n].rate
    return starts


def figures(songs: list[Song], starts: list[float]) -> str:
    """The mean share, and in brackets how many start within two seconds of a chorus's start."""
    pairs = list(zip(songs, starts, strict=True))
    near = sum(min(abs(start - a) for a, _ in song.choruses) < 2 for song, start in pairs)
    return f"{np.mean([song.share(start) for song, start in pairs]):.2f} ({near})"


def against_libfmp(song: Song) -> list:
    from libfmp.c4 import c4s3_thumbnail as libfmp

    matrix = choose_thumbnail(song.outline, "muller", None).matrix
    doubles, lengths = matrix.astype(float), range(1, len(matrix) + 1)
    libfmp.compute_fitness_scape_plot(doubles[:9, :9].copy())
    ours, theirs = [], []
    own_time = cpu_seconds(lambda: ours.append(fitness(matrix, lengths)))
    peer_time = cpu_seconds(lambda: theirs.append(libfmp.compute_fitness_scape_plot(doubles)), 1)
    their_fitness, their_scores = theirs[0][:2]
    segments = [(m - 1, start) for m in lengths for start in range(len(matrix) - m + 1)]
    gaps = np.array([abs(ours[0][at] - their_fitness[at]) for at in segments])
    excess = np.array(
        [their_scores[m, s] - optimal_path_family(matrix, s, m + 1)[0] for m, s in segments]
    )
    assert excess.min() > -1e-3, "libfmp allows every family that we do"
    alike = excess < 1e-3
    best = [np.unravel_index(scape.argmax(), scape.shape) for scape in (ours[0], their_fitness)]
    spans = [f"{start}-{start + m + 1}" for m, start in best]
    agreement = [f"{share.mean():.1%}" for share in (gaps < 1e-3, alike, gaps[alike] < 1e-3)]
    return [len(matrix), *agreement, *spans, peer_time / own_time]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--no-peers", action="store_true", help="leave out libfmp")
    given = options.parse_args()
    rendered = heard(rendered_songs(given.data, given.debian, given.work))
    real = heard(labelled_songs(given.data / "songs"))
    rows = [["default, cross-validated", figures(rendered, cross_validated_starts(rendered)), ""]]
    for name, how in METHODS.items():
        rows.append([name])
        for songs in (rendered, real):
            starts = [choose_thumbnail(song.outline, *how, song.named).start for song in songs]
            rows[-1].append(figures(songs, starts))
    chances = [
        np.mean([s.share(np.arange(s.outline.duration - THUMBNAIL_SECONDS)).mean() for s in songs])
        for songs in (rendered, real)
    ]
    header = ["Method", f"{len(rendered)} rendered songs", f"{len(real)} real songs"]
    print_table(header, [*rows, ["chance", *chances]], 2)
    if given.no_peers:
        return
    header = ["Frames", "Same fitness", "Same score", "Same fitness among those"]
    header += ["Our best", "libfmp's best", "Times as fast"]
    print_table(header, map(against_libfmp, real[::3]), 1)


if __name__ == "__main__":
    main()
