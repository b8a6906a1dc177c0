"""The instrument network: three seconds of mel spectrogram in, an embedding and logits out."""

import numpy as np
import onnxruntime

from timbrel.analysis.separation.parts import Parts
from timbrel.core.samples import Floats

WINDOW_FRAMES = 128
MEL_FLOOR = 1e-6  # Of the window's mean power.


def stacked_mel(parts: Parts) -> Floats:
    """The mix, the harmonic part and the percussive part, shaped (3, bands, frames)."""
    return np.stack([parts.mix_mel.T, parts.harmonic_mel.T, parts.percussive_mel.T])


def network_input(windows: Floats) -> Floats:
    """Log power, relative to each window's own level, for windows shaped (n, 3, bands, frames)."""
    level = windows[:, :1].mean(axis=(1, 2, 3), keepdims=True) + np.float32(1e-20)
    scaled = windows * (1 / level)
    scaled += np.float32(MEL_FLOOR)
    np.log(scaled, out=scaled)
    scaled *= 0.25
    scaled += 1
    return np.asarray(scaled, np.float32)


class Network:
    def __init__(self, onnx: bytes) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 3
        self._session = onnxruntime.InferenceSession(onnx, options, ["CPUExecutionProvider"])

    def __call__(self, windows: Floats) -> tuple[Floats, Floats]:
        """The embedding and the instrument logits of each window of mel power."""
        embedding, logits = self._session.run(None, {"mel": network_input(windows)})
        return embedding, logits
