"""A vector index on disk: FAISS's own bytes, then our arrays, a JSON stamp and a checksum."""

import json
import mmap
import struct
import zlib
from pathlib import Path
from typing import Any

import faiss
import numpy as np

from timbrel.core.paths import replacing
from timbrel.store.geometry import Geometry
from timbrel.store.vectors import Columns, VectorIndex

_VERSION = 2
_LENGTH = struct.Struct("<I")
_FIELDS = ("genres", "space", "revision", "mark", "built_rows", "edits")


def write_index(path: Path, index: VectorIndex, owner: str) -> None:
    """`owner` names the library and the model that the vectors belong to."""
    geometry = index.geometry
    arrays = {"mean": geometry.mean, "reference": geometry.reference.astype("<f2")}
    arrays |= index.columns._asdict()
    stamp = {name: getattr(index, name) for name in _FIELDS}
    stamp |= {"version": _VERSION, "owner": owner, "usual_crowding": geometry.usual_crowding}
    checksum = 0
    with replacing(path) as file:

        def write(data: bytes) -> int:
            nonlocal checksum
            checksum = zlib.crc32(data, checksum)
            return file.write(data)

        faiss.write_index(index.index, faiss.PyCallbackIOWriter(write))
        stamp["arrays"] = {}
        for name, array in arrays.items():
            stamp["arrays"][name] = [array.dtype.str, array.shape, file.tell()]
            write(array.tobytes())
        text = json.dumps(stamp).encode()
        write(text + _LENGTH.pack(len(text)))
        file.write(_LENGTH.pack(checksum))


def read_index(path: Path, owner: str) -> VectorIndex | None:
    """None for a file that is missing, damaged or someone else's."""
    try:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            end = len(data) - 2 * _LENGTH.size
            length, checksum = struct.unpack("<II", data[end:])
            with memoryview(data) as view:
                # FAISS trusts its input, so nothing reaches it unchecked.
                if zlib.crc32(view[: -_LENGTH.size]) != checksum:
                    return None
            stamp = json.loads(data[end - length : end])
            if (stamp["version"], stamp["owner"]) != (_VERSION, owner):
                return None
            arrays: dict[str, Any] = {
                name: np.frombuffer(data, kind, int(np.prod(shape)), at).reshape(shape).copy()
                for name, (kind, shape, at) in stamp["arrays"].items()
            }
            index = faiss.read_index(faiss.PyCallbackIOReader(file.read))
    except (OSError, ValueError, RuntimeError, struct.error):
        return None
    reference = arrays.pop("reference").astype(np.float32)
    geometry = Geometry(arrays.pop("mean"), reference, stamp["usual_crowding"])
    return VectorIndex(
        index, geometry, Columns(**arrays), **{name: stamp[name] for name in _FIELDS}
    )
