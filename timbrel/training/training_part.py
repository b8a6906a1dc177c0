"""What a model's file keeps for training alone. It is no part of the model, or of its id."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from timbrel.analysis.model import Arrays, Model
from timbrel.core.errors import FileError
from timbrel.store import model_files

_EXAMPLES, _WEIGHTS = "others.", "unrounded."


class Examples(NamedTuple):
    """What other instruments sound like, so that teaching needs only the new one's notes."""

    notes: NDArray[Any]  # Spectra, packed as `MEL_LEVELS` reads them.
    mixtures: NDArray[Any]  # Likewise.
    backings: NDArray[Any]  # Windows of the network's input, packed too.
    embeddings: NDArray[Any]


def training_part(examples: Examples, weights: Arrays) -> Arrays:
    return _prefixed(_EXAMPLES, examples._asdict()) | _prefixed(_WEIGHTS, weights)


@dataclass(frozen=True)
class Base:
    """A model to train on from."""

    path: Path
    model: Model
    training_part: Arrays

    @classmethod
    def read(cls, path: Path) -> "Base":
        model = model_files.read_model(path, Model.checked)
        return cls(path, model, model_files.read_training_part(path))

    def examples(self) -> Examples:
        # Up to format 2 they lie among the model's own arrays.
        found = _under(_EXAMPLES, self.model.arrays | self.training_part)
        if not found.keys() >= set(Examples._fields):
            raise FileError(
                self.path,
                "it lacks its training part, whose examples a new instrument is learned against: "
                "start from the file as training wrote it, or from another model",
            )
        return Examples(*(found[name] for name in Examples._fields))

    def weights(self) -> Arrays:
        """The network's, as training left them."""
        if weights := _under(_WEIGHTS, self.training_part):
            return weights
        raise FileError(
            self.path,
            "it has no training part with the network's unrounded weights: "
            "start from a file that `timbrel train model` wrote, or name no model",
        )


def _prefixed(prefix: str, arrays: Mapping[str, NDArray[Any]]) -> Arrays:
    return {prefix + name: array for name, array in arrays.items()}


def _under(prefix: str, arrays: Arrays) -> Arrays:
    """The arrays whose names have this prefix, without it."""
    return {name.removeprefix(prefix): a for name, a in arrays.items() if name.startswith(prefix)}
