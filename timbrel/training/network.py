"""Training the instrument network. The only module that needs PyTorch."""

import io
import logging
import warnings
from typing import Any

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from timbrel.analysis.instruments.network import WINDOW_FRAMES, network_input
from timbrel.analysis.spectrum import MEL_BANDS
from timbrel.core.instruments import INSTRUMENTS
from timbrel.core.samples import Floats
from timbrel.training.corpus import MEL_LEVELS, Corpus
from timbrel.training.sounds.player import Random

log = logging.getLogger(__name__)

BATCH = 64
EMBEDDING_SIZE = 256
_COMMON = (
    "drums",
    "bass",
    "piano",
    "synth",
    "acoustic-guitar",
    "electric-guitar",
    "distorted-guitar",
)
_LABEL_WEIGHTS = [
    3.0 if name == "voice" else 1.5 if name in _COMMON else 1.0 for name in INSTRUMENTS
]
_SOURCE_LOSS_WEIGHT = 0.35
_LAYERED_SHARE = 0.15


class _Block(nn.Module):  # type: ignore[misc]
    """Convolution, batch norm and ReLU. The weights are a matrix, because Muon takes only those."""

    def __init__(self, inputs: int, outputs: int, kernel: tuple[int, int], stride: int = 1) -> None:
        super().__init__()
        self.shape = (outputs, *kernel, inputs)
        self.stride = stride
        self.padding = tuple(size // 2 * (size % 2) for size in kernel)
        fan_in = inputs * kernel[0] * kernel[1]
        self.weight = nn.Parameter(torch.randn(outputs, fan_in) * fan_in**-0.5)
        self.norm = nn.BatchNorm2d(outputs)

    def forward(self, x: Any) -> Any:
        weight = self.weight.view(self.shape).permute(0, 3, 1, 2)
        return self.norm(functional.conv2d(x, weight, None, self.stride, self.padding)).relu_()


class InstrumentNet(nn.Module):  # type: ignore[misc]
    def __init__(self, sources: int) -> None:
        super().__init__()
        self.spectral = nn.Sequential(
            _Block(3, 32, (5, 3), 2),
            _Block(32, 48, (3, 3), 2),
            _Block(48, 48, (3, 3)),
            _Block(48, 96, (3, 3), 2),
            _Block(96, 96, (3, 3)),
        )
        # Pooled over frequency, a pattern counts wherever it lies; unpooled, its register counts.
        self.register = _Block(96, 192, (MEL_BANDS // 8, 1))
        self.anywhere = _Block(96, 128, (1, 1))
        self.temporal = _Block(320, 256, (1, 3))
        self.embed = _Block(512, EMBEDDING_SIZE, (1, 1))
        self.instruments = nn.Linear(EMBEDDING_SIZE, len(INSTRUMENTS))
        self.sources = nn.Linear(EMBEDDING_SIZE, sources)
        nn.init.constant_(self.instruments.bias, -2.0)
        nn.init.constant_(self.sources.bias, -5.0)

    def forward(self, mel: Any) -> tuple[Any, Any]:
        x = self.spectral(mel)
        anywhere = functional.max_pool2d(self.anywhere(x), (MEL_BANDS // 8, 1))
        x = self.temporal(torch.cat([self.register(x), anywhere], 1))
        x = torch.cat([x.mean(3, keepdim=True), x.amax(3, keepdim=True)], 1)
        embedding = self.embed(x).flatten(1)
        return embedding, self.instruments(functional.dropout(embedding, 0.1, self.training))


def train_network(corpus: Corpus, steps: int, *, separated: bool = True) -> bytes:
    """The trained network as ONNX. Without `separated` it never sees KAM's two parts.

    Beside the instruments it learns which recording each sound came from. That keeps fine timbre in
    the embedding, and draws excerpts of one real track together.
    """
    torch.manual_seed(0)
    random = np.random.default_rng(0)
    sources = int(corpus.sources.max()) + 1
    net = InstrumentNet(sources)
    hidden = [block.weight for block in net.modules() if isinstance(block, _Block)]
    others = [p for p in net.parameters() if all(p is not weight for weight in hidden)]
    optimisers = [
        torch.optim.Muon(hidden, lr=0.012, weight_decay=0.03),
        torch.optim.AdamW(others, lr=0.004, weight_decay=0.01),
    ]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(o, lambda n: min((n + 1) / 60, 1, 1.4 * (1 - n / steps)))
        for o in optimisers
    ]
    weights, average = torch.tensor(_LABEL_WEIGHTS), 0.0
    for step in range(steps):
        mel, labels, heard = map(torch.from_numpy, _batch(corpus, sources, random, separated))
        with torch.autocast("cpu", torch.bfloat16):
            embedding, logits = net(mel.to(torch.bfloat16, memory_format=torch.channels_last))
            source_logits = net.sources(embedding)
        entropy = functional.binary_cross_entropy_with_logits
        loss = entropy(
            logits.float(), labels.nan_to_num(), weights * ~labels.isnan(), reduction="sum"
        )
        source_loss = entropy(source_logits.float(), heard, reduction="sum")
        net.zero_grad()
        ((loss + _SOURCE_LOSS_WEIGHT * source_loss) / BATCH).backward()
        for stepper in (*optimisers, *schedules):
            stepper.step()
        average += loss.item() / BATCH / 200
        if step % 200 == 199:
            log.info("step %d of %d: loss %.3f", step + 1, steps, average)
            average = 0.0
    return _exported(net, separated)


def _batch(corpus: Corpus, sources: int, random: Random, separated: bool) -> tuple[Floats, ...]:
    mel = np.empty((BATCH, 3, MEL_BANDS, WINDOW_FRAMES), np.float32)
    labels = np.empty((BATCH, len(INSTRUMENTS)), np.float32)
    heard = np.zeros((BATCH, sources + 1), np.float32)
    for row in range(BATCH):
        first, second = random.integers(len(corpus.mel), size=2)
        mel[row], labels[row] = _crop(corpus, first, random), corpus.labels[first]
        heard[row, corpus.sources[first]] = 1
        if random.random() < _LAYERED_SHARE:
            mel[row] += _crop(corpus, second, random) * np.float32(2 ** random.uniform(-1, 1))
            other = corpus.labels[second]
            labels[row] = np.where((labels[row] == 1) | (other == 1), 1, labels[row] + other)
            heard[row, corpus.sources[second]] = 1
    if not separated:
        mel[:, 1:] = mel[:, :1]
    return network_input(mel), labels, heard[:, :-1]


def _crop(corpus: Corpus, index: int, random: Random) -> Floats:
    """A window of one mixture, a little shifted in pitch and with another equalisation."""
    start = random.integers(corpus.mel.shape[3] - WINDOW_FRAMES + 1)
    place = np.arange(MEL_BANDS)
    # Stretched as a change of pitch would stretch the mel scale: more at the top than the bottom.
    moved = (place + random.normal(0, 1.5) * (1 - np.exp(-place / 45))).round().astype(int)
    bands = corpus.mel[index, :, :, start : start + WINDOW_FRAMES][:, moved.clip(0, MEL_BANDS - 1)]
    gains = np.exp(np.interp(place, np.linspace(0, MEL_BANDS, 8), random.normal(0, 0.6, 8)))
    return np.asarray(MEL_LEVELS.take(bands) * gains.astype(np.float32)[:, None])


def _exported(net: InstrumentNet, separated: bool) -> bytes:
    if not separated:
        first = net.spectral[0]
        weight = first.weight.data.view(first.shape)
        weight[..., 0] = weight.sum(-1)
        weight[..., 1:] = 0
    file = io.BytesIO()
    names = ["mel", "embedding", "logits"]
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            net.eval(),
            (torch.zeros(2, 3, MEL_BANDS, WINDOW_FRAMES),),
            file,
            input_names=names[:1],
            output_names=names[1:],
            dynamic_axes={name: {0: "windows"} for name in names},
            opset_version=17,
            dynamo=False,
        )
    return file.getvalue()
