"""Which descriptors make up the vector, with how many columns and how much weight."""

from typing import Any

import numpy as np

from timbrel.analysis.model import Arrays
from timbrel.core.samples import Floats
from timbrel.training.projection import principal_projection

# Descriptor, part, columns, and its share of the similarity.
LAYOUT = (
    ("pitched", "harmonic", 27, 0.24),
    ("harmonic_activations", "harmonic", 20, 0.04),
    ("harmonic_mean", "harmonic", 10, 0.02),
    ("harmonic_spread", "harmonic", 20, 0.04),
    ("embedding", "mix", 96, 0.42),
    ("mix_spread", "mix", 16, 0.03),
    ("motion", "mix", 28, 0.07),
    ("percussive_mean", "percussive", 7, 0.03),
    ("percussive_spread", "percussive", 16, 0.04),
    ("percussive_activations", "percussive", 14, 0.04),
    ("drums", "percussive", 1, 0.03),
)
_REAL_WEIGHT = 3  # Real excerpts are few beside the mixtures.


def fit_blocks(made: dict[str, Floats], real: dict[str, Floats]) -> tuple[Arrays, list[list[Any]]]:
    """The model's arrays and settings, from descriptors of made mixtures and of real excerpts."""
    arrays: Arrays = {}
    for name, _, size, _ in LAYOUT:
        examples = np.concatenate([made[name], *[real[name]] * _REAL_WEIGHT])
        arrays[f"{name}.mean"], arrays[f"{name}.projection"] = principal_projection(examples, size)
    return arrays, [[name, part, round(share**0.5, 4)] for name, part, _, share in LAYOUT]
