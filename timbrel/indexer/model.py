"""A model: everything learned that analysis needs, in one `.npz` file without pickles."""

import hashlib
import json
import zipfile
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from timbrel.analysis import Floats, ModelInfo
from timbrel.errors import FileError
from timbrel.files import replacing
from timbrel.indexer.stages.blend import Block, spaces
from timbrel.indexer.stages.network import Network
from timbrel.indexer.stages.scores import Fusion
from timbrel.indexer.stages.signatures import Detector, NearestNeighbour, Quadratic, Signature
from timbrel.indexer.stages.sparse import Dictionary

FORMAT = 1
_LARGEST_FILE = 256 << 20

Arrays = dict[str, NDArray[Any]]


class Model:
    """Named arrays and JSON settings. Its id is a hash of both, so equal ids mean equal models."""

    def __init__(self, settings: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> None:
        self.settings = {"format": FORMAT, **settings}
        self.arrays = dict(arrays)

    @classmethod
    def load(cls, path: Path) -> "Model":
        try:
            with zipfile.ZipFile(path) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_FILE:
                    raise FileError(path, f"a model may hold {_LARGEST_FILE >> 20} MB at most")
            with np.load(path, allow_pickle=False) as stored:
                arrays = dict(stored)
            settings = json.loads(arrays.pop("settings").tobytes())
            if settings["format"] > FORMAT:
                raise FileError(path, "this model is from a newer Timbrel: upgrade to use it")
            model = cls(settings, arrays)
            _ = model.info, model.detectors, model.fusion, model.dictionaries, arrays["network"]
        except OSError as error:
            raise FileError.from_os(path, error) from error
        except (zipfile.BadZipFile, KeyError, TypeError, ValueError, EOFError) as error:
            raise FileError(path, "not a Timbrel model, or a damaged one") from error
        return model

    def save(self, path: Path) -> None:
        settings = np.frombuffer(json.dumps(self.settings).encode(), np.uint8)
        with replacing(path) as file:
            np.savez(file, allow_pickle=False, settings=settings, **self.arrays)

    def updated(self, arrays: Arrays, **settings: Any) -> "Model":
        return Model(self.settings | settings, self.arrays | arrays)

    def floats(self, name: str) -> Floats:
        return self.arrays[name].astype(np.float32)

    @cached_property
    def id(self) -> str:
        digest = hashlib.sha256(json.dumps(self.settings, sort_keys=True).encode())
        for name, array in sorted(self.arrays.items()):
            digest.update(f"{name} {array.shape}".encode() + array.tobytes())
        return digest.hexdigest()[:12]

    @cached_property
    def info(self) -> ModelInfo:
        return ModelInfo(self.id, self.instruments, spaces(self.blocks), self.floats("vector_mean"))

    @property
    def instruments(self) -> tuple[str, ...]:
        return tuple(self.settings["instruments"])

    @cached_property
    def network(self) -> Network:
        return Network(self.arrays["network"].tobytes())

    @cached_property
    def dictionaries(self) -> dict[str, Dictionary]:
        return {
            part: Dictionary(self.floats(f"{part}_atoms"), self.settings["penalty"])
            for part in ("harmonic", "percussive")
        }

    @cached_property
    def detectors(self) -> list[Detector]:
        detectors = []
        for prefix in (f"signature.{name}" for name in self.instruments):
            kind = Quadratic if f"{prefix}.square" in self.arrays else NearestNeighbour
            detectors.append(Detector(self._record(Signature, prefix), self._record(kind, prefix)))
        return detectors

    @cached_property
    def fusion(self) -> Fusion:
        fusion: Fusion = self._record(Fusion, "fusion")
        return fusion

    @cached_property
    def blocks(self) -> list[Block]:
        return [
            Block(
                name, part, self.floats(f"{name}.mean"), self.floats(f"{name}.projection"), weight
            )
            for name, part, weight in self.settings["blocks"]
        ]

    def _record(self, kind: type[Any], prefix: str) -> Any:
        return kind(*(self.floats(f"{prefix}.{field.name}") for field in fields(kind)))


def record_arrays(prefix: str, *records: Any) -> Arrays:
    """The arrays of dataclasses such as `Signature`, under the names that `Model` reads."""
    return {
        f"{prefix}.{field.name}": np.asarray(getattr(record, field.name), np.float32)
        for record in records
        for field in fields(record)
    }
