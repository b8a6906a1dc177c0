"""Telling a fault of the model or the machine from a fault of a file."""

from pathlib import Path

from timbrel.analysis.model import Model
from timbrel.core.errors import TimbrelError
from timbrel.indexer.file_analysis import analyse_file

_SOUND_FILE = Path(__file__).parent.parent / "demo_music" / "01-gravel-road.opus"
_PASSAGE = (10.0, 14.0)


def try_model(model: Model) -> None:
    """Analyse a file that is known to be sound."""
    try:
        analysis = analyse_file(_SOUND_FILE, model, *_PASSAGE)
        sizes = len(analysis.vector), len(analysis.scores)
        if not analysis.is_finite or sizes != (len(model.info.mean), len(model.instruments)):
            raise ValueError("its results are not the numbers that it promises")
    except Exception as error:  # A runtime refuses a network in any number of ways.
        cause = " ".join(str(error).split())[:300]
        raise TimbrelError(
            f"model {model.id} cannot run here ({type(error).__name__}: {cause})"
        ) from error
