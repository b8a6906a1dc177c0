"""Shortening a descriptor to the few columns that it gets in the vector."""

import numpy as np

from timbrel.core.samples import Floats

_WHITENING = 0.25  # 0 keeps each direction's spread as it is, and 1 makes all alike.


def principal_projection(examples: Floats, size: int) -> tuple[Floats, Floats]:
    """The mean and the projection, which takes a typical example to length 1."""
    mean = examples.mean(axis=0)
    centred = (examples - mean).astype(np.float64)
    variances, directions = np.linalg.eigh(centred.T @ centred / len(centred))
    variances, directions = variances[::-1][:size].clip(0), directions[:, ::-1][:, :size]
    projection = directions / (variances + 1e-3 * variances[0] + 1e-12) ** (_WHITENING / 2)
    projection /= np.sqrt(np.square(centred @ projection).sum(axis=1).mean()) + 1e-3
    return mean, np.pad(projection, ((0, 0), (0, size - projection.shape[1]))).astype(np.float32)
