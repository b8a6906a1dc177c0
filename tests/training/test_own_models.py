import numpy as np
import pytest

import timbrel
from tests.kit import RATE, music, names, run, tone, write
from timbrel import Filter, TimbrelError
from timbrel.analysis.model import Model
from timbrel.store import model_files

BUNDLED = sorted(model_files.BUNDLED.glob("*.npz"))


def buzzer(hertz, seconds):
    """A sound like no bundled instrument: a few far-apart partials that flutter."""
    flutter = 1 + 0.8 * np.sin(2 * np.pi * 11 * np.arange(round(seconds * RATE)) / RATE)
    return tone(hertz, seconds, partials=(1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1)) * flutter / 2


@pytest.mark.parametrize("base", BUNDLED, ids=lambda path: path.stem)
def test_a_taught_instrument_shows_in_scores_and_filters(library, folder, tmp_path, base):
    for hertz in np.geomspace(200, 600, 8):
        write(tmp_path / "notes" / f"{hertz:.0f}.wav", buzzer(hertz, 1.5))
    tune = np.concatenate(
        [buzzer(hertz, 0.75) for hertz in (262, 330, 392, 350, 294, 440, 392, 262)]
    )
    write(folder / "buzzing.flac", tune + music(8) / 2)
    library.index(folder, model=base)
    before = library.tracks()
    done = run("--library", library.folder, "train", "instrument", "Buzzer", tmp_path / "notes")
    assert "--reanalyse" in done.stdout
    library.index(reanalyse=True)
    assert names(library.search(where=Filter(with_instruments=["buzzer"]))) == ["buzzing"]
    for old, new in zip(before, library.tracks(), strict=True):
        assert new.instruments == pytest.approx(
            old.instruments | {"buzzer": new.instruments["buzzer"]}, abs=2e-5
        )


@pytest.mark.parametrize("base", BUNDLED, ids=lambda path: path.stem)
def test_a_dictionary_from_ones_own_music_is_used_for_analysis(library, folder, tmp_path, base):
    write(folder / "more-rock.flac", music(1))
    timbrel.train_dictionary(folder, tmp_path / "mine.npz", base=base, atoms=16, steps=5)
    model = model_files.read_model(tmp_path / "mine.npz", Model.checked)
    assert model.dictionaries["harmonic"].atoms.shape == (16, 512)
    library.index(folder, model=tmp_path / "mine.npz")
    (tmp_path / "mine.npz").unlink()
    assert library.status().model == model.id
    assert names(library.search(write(tmp_path / "query.flac", music(1, start=18.0)), 1)) == [
        "more-rock"
    ]
    library.index(model="default")
    assert library.status().model == model_files.default_model_id()


def test_bad_input_to_training_is_a_clear_error(tmp_path, folder):
    (tmp_path / "none").mkdir()
    with pytest.raises(TimbrelError, match="none: it holds no music"):
        timbrel.train_dictionary(tmp_path / "none", tmp_path / "m.npz")
    with pytest.raises(TimbrelError, match="none: it holds 0 pitched notes"):
        timbrel.train_instrument("kazoo", tmp_path / "none", tmp_path / "m.npz")
    with pytest.raises(TimbrelError, match="built in"):
        timbrel.train_instrument("piano", folder, tmp_path / "m.npz")
    with pytest.raises(TimbrelError, match=r"rock\.flac: not a Timbrel model"):
        timbrel.train_dictionary(folder, folder / "rock.flac")


def test_a_model_with_a_pickle_is_refused(tmp_path):
    np.savez(tmp_path / "m.npz", settings=np.array([{}], object))
    with pytest.raises(TimbrelError, match="not a Timbrel model"):
        model_files.read_model(tmp_path / "m.npz", Model.checked)


@pytest.mark.parametrize("path", BUNDLED, ids=lambda path: path.stem)
def test_a_bundled_model_is_small_and_named_by_its_id(path):
    assert path.stat().st_size <= 15_000_000
    assert model_files.read_model(path, Model.checked).id == path.stem
