"""Retrieval measures. Each takes a square matrix of similarities between a set's clips."""

from collections.abc import Iterator, Sequence

import numpy as np

from benchmarks.sets import Clip

DEPTH = 10


def cosines(vectors: np.ndarray) -> np.ndarray:
    unit = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-12)
    return unit @ unit.T


def label_matrix(clips: Sequence[Clip], names: Sequence[str]) -> np.ndarray:
    return np.array([[name in clip.labels for name in names] for clip in clips], float)


def tuning_half(clips: Sequence[Clip]) -> np.ndarray:
    """Every other piece or artist. Settings are chosen on these, and reported on the rest."""
    pieces = sorted({clip.piece for clip in clips})
    return np.array([pieces.index(clip.piece) % 2 == 0 for clip in clips])


def held_out_ndcg(similarities: np.ndarray, clips: Sequence[Clip]) -> float:
    return ndcg(similarities, clips, ~tuning_half(clips))


def ndcg(similarities: np.ndarray, clips: Sequence[Clip], queries=slice(None)) -> float:
    """nDCG@10, the gain being the cosine between two clips' label sets."""
    discounts = 1 / np.log2(np.arange(2, DEPTH + 2))
    scores = [
        gains[:DEPTH] @ discounts / (np.sort(gains)[::-1][:DEPTH] @ discounts)
        for gains in _ranked_gains(similarities, clips, queries)
    ]
    return float(np.mean(scores))


def rank_score(similarities: np.ndarray, clips: Sequence[Clip]) -> float:
    """The score of Fujihara et al., section 3.1. Ties in the truth are broken at random."""
    random = np.random.default_rng(0)
    by_truth = 0.5 ** (np.arange(DEPTH) / 3)
    scores = []
    for gains in _ranked_gains(similarities, clips):
        ranks = np.lexsort((random.random(len(gains)), -gains.round(6)))[:DEPTH]
        scores.append(by_truth @ 0.5 ** (2 * ranks / 3) / (by_truth @ by_truth**2))
    return float(np.mean(scores))


def _ranked_gains(
    similarities: np.ndarray, clips: Sequence[Clip], queries=slice(None)
) -> Iterator[np.ndarray]:
    """For each query that has a right answer, the gains of other pieces' clips, as ranked."""
    truth = cosines(label_matrix(clips, sorted({name for clip in clips for name in clip.labels})))
    pieces = np.array([clip.piece for clip in clips])
    for query in np.arange(len(clips))[queries]:
        others = np.flatnonzero(pieces != pieces[query])
        gains = truth[query, others[np.argsort(-similarities[query, others], kind="stable")]]
        if gains.any():
            yield gains
