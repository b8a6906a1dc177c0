"""Where model files are. Each is named by its id, so finding one does not load it."""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from timbrel.errors import FileError, TimbrelError

if TYPE_CHECKING:
    from timbrel.indexer.model import Model

BUNDLED = Path(__file__).parent.parent / "models"


def default_model_id() -> str:
    return (BUNDLED / "DEFAULT").read_text().strip()


def wanted_model_id(chosen: str | None) -> str:
    return chosen or default_model_id()


def model_path(model_id: str, own_folder: Path) -> Path:
    """The bundled file for this id, or else its place among a library's own models."""
    bundled = BUNDLED / f"{model_id}.npz"
    return bundled if bundled.exists() else own_folder / bundled.name


@lru_cache(maxsize=2)
def load_model(model_id: str, own_folder: Path) -> "Model":
    from timbrel.indexer.model import Model

    path = model_path(model_id, own_folder)
    if not path.exists():
        raise TimbrelError(
            f"model {model_id} is not installed here (this Timbrel comes with "
            f"{default_model_id()}, and there is no {path})"
        )
    model = Model.load(path)
    if model.id != model_id:
        raise FileError(path, f"this is model {model.id}, not {model_id}")
    return model


def keep_model(model: "Model", own_folder: Path) -> Path:
    """Give the library its own copy, so that it does not depend on a file that may move."""
    path = model_path(model.id, own_folder)
    if path.parent == own_folder:
        own_folder.mkdir(exist_ok=True)
        model.save(path)
    return path
