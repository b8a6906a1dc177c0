"""The arrays that sound is held in."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

SAMPLE_RATE = 22050  # Of the mono samples that analysis reads.
