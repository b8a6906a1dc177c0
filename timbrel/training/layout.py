"""Which descriptors make up the vector, with how many columns and how much weight."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis import Floats
from timbrel.indexer.model import Arrays
from timbrel.training.projection import principal_projection

# Descriptor, part, columns, and its share of the similarity.
LAYOUT = (
    ("pitched", "harmonic", 27, 0.2),
    ("harmonic_activations", "harmonic", 24, 0.06),
    ("harmonic_mean", "harmonic", 12, 0.03),
    ("harmonic_spread", "harmonic", 20, 0.06),
    ("embedding", "mix", 64, 0.3),
    ("mix_spread", "mix", 20, 0.06),
    ("motion", "mix", 20, 0.1),
    ("percussive_mean", "percussive", 8, 0.03),
    ("percussive_spread", "percussive", 16, 0.06),
    ("percussive_activations", "percussive", 16, 0.05),
    ("drums", "percussive", 1, 0.04),
)


def fit_blocks(
    made: dict[str, Floats], real: dict[str, Floats], tracks: NDArray[Any]
) -> tuple[Arrays, list[list[Any]]]:
    """The model's arrays and settings, from descriptors of made mixtures and of real excerpts."""
    arrays: Arrays = {}
    for name, _, size, _ in LAYOUT:
        examples = np.concatenate([made[name], real[name], real[name], real[name]])
        arrays[f"{name}.mean"], arrays[f"{name}.projection"] = principal_projection(examples, size)
    return arrays, [[name, part, round(share**0.5, 4)] for name, part, _, share in LAYOUT]
