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


def ndcg(similarities: np.ndarray, clips: Sequence[Clip]) -> float:
    """nDCG@10, the gain being the cosine between two clips' label sets."""
    discounts = 1 / np.log2(np.arange(2, DEPTH + 2))
    scores = [
        gains[:DEPTH] @ discounts / (np.sort(gains)[::-1][:DEPTH] @ discounts)
        for gains in _ranked_gains(similarities, clips)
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


def _ranked_gains(similarities: np.ndarray, clips: Sequence[Clip]) -> Iterator[np.ndarray]:
    """For each query that has a right answer, the gains of other pieces' clips, as ranked."""
    truth = cosines(label_matrix(clips, sorted({name for clip in clips for name in clip.labels})))
    pieces = np.array([clip.piece for clip in clips])
    for query, piece in enumerate(pieces):
        others = np.flatnonzero(pieces != piece)
        gains = truth[query, others[np.argsort(-similarities[query, others], kind="stable")]]
        if gains.any():
            yield gains
