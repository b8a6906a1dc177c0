"""`timbrel train model`, with every size turned down."""

import numpy as np
import pytest

import timbrel
from tests.kit import music, names, tone, write
from timbrel import TimbrelError
from timbrel.analysis.model import Model
from timbrel.analysis.single_pass import findings_in
from timbrel.cli import train
from timbrel.core.instruments import INSTRUMENTS
from timbrel.store import model_files
from timbrel.training import build, fitting, new_instrument, own_models
from timbrel.training.network import batches, trainer
from timbrel.training.network.architecture import SCORE_SETS
from timbrel.training.network.objective import Objective
from timbrel.training.network.unrounded_weights import weights_of
from timbrel.training.real.passages import hear_music
from timbrel.training.real.sources import real_sources
from timbrel.training.real.teacher import Teacher
from timbrel.training.recordings import takes
from timbrel.training.sounds import corpus
from timbrel.training.sounds.composing import scores

STEMS, STEPS = 500, 4
SIZES = {
    build: {"HELD_OUT_SESSIONS": 12, "_NOTES_AN_INSTRUMENT": 3, "_TYPICAL_WINDOWS": 24},
    corpus: {"SHARD_SESSIONS": 6},
    scores: {"_COLLECTIONS": {"ryansMammoth": 1}},
    batches: {"_NOISES": 2},
    trainer: {"_HALF_BATCH": 8, "_BATCHES_FOR_THE_MEAN": 3, "_CHECKPOINT_STEPS": 2},
    own_models: {"ATOMS": 16, "STEPS": 2},
    fitting: {"_TEACHING_MIXTURES": 20},
    new_instrument: {"_PHRASES": 8},
}


@pytest.fixture(scope="module", autouse=True)
def small():
    with pytest.MonkeyPatch.context() as patch:
        for module, sizes in SIZES.items():
            for name, size in sizes.items():
                patch.setattr(module, name, size)
        yield


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    return tmp_path_factory.mktemp("work")


@pytest.fixture(scope="module")
def run(small, data, debian, work, recordings, musicnn):
    """The file that one run writes, and the network as that run's training left it."""
    path, nets = work / "model.npz", []

    def watched(*arguments):
        nets.append(trainer.train_network(*arguments))
        return nets[0]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build, "train_network", watched)
        patch.setattr(takes, "listed_banks", lambda: recordings[1])
        train.model(data, debian, path, work, STEMS, STEPS, None, musicnn, recordings[0])
    return path, nets[0]


@pytest.fixture
def built(run):
    return run[0]


def test_the_model_indexes_music_and_finds_each_piece_by_another_passage(
    built, library, folder, tmp_path
):
    library.index(folder, model=built)
    assert library.status().model == model_files.read_model(built, Model.checked).id
    for name, number in (("rock", 0), ("strings", 4), ("piano", 8)):
        query = write(tmp_path / f"query-{number}.flac", music(number, start=18.0))
        assert names(library.search(query, 1)) == [name]


def test_its_network_still_hears_drums(built):
    """So few mixtures cannot calibrate it, so this reads the logits."""
    model, drums = model_files.read_model(built, Model.checked), INSTRUMENTS.index("drums")
    heard = (findings_in([music(number, rate=22_050)], model) for number in (0, 4, 8))
    rock, *others = (findings.outputs["logits"][:, drums].mean() for findings in heard)
    assert rock > max(others) + 2


def test_the_model_scores_speech_and_choirs(built, library, folder):
    library.index(folder, model=built)
    assert [list(track.sounds) for track in library.tracks()] == [["speech", "choir"]] * 3


def test_both_teachers_have_their_say_in_what_is_taught(built, data, debian, work, musicnn):
    heard = hear_music(real_sources(data, debian), Teacher(data / "teacher"), musicnn, work)
    assert heard.styles[:, 0] == pytest.approx(3.1, abs=0.01)  # One stretch, and no more.
    variances = heard.taught().var(axis=0)
    assert variances.mean() == pytest.approx(1, abs=0.01)
    assert variances[-2:].sum() / variances.sum() == pytest.approx(0.3, abs=0.01)


def test_what_only_training_reads_is_no_part_of_the_model(built):
    model = model_files.read_model(built, Model.checked)
    assert model.instruments == INSTRUMENTS
    assert "network" in model.arrays
    assert not [name for name in model.arrays if "others" in name or "unrounded" in name]


def test_the_settings_list_score_sets_only_if_any_are_declared(monkeypatch):
    monkeypatch.setattr(build, "SCORE_SETS", {})
    assert "score_sets" not in build._settings()
    monkeypatch.setattr(build, "SCORE_SETS", {"moods": ("calm", "wild")})
    assert build._settings()["score_sets"] == {"moods": ["calm", "wild"]}


def test_the_model_can_be_taught_an_instrument(built, tmp_path):
    for hertz in (200, 300, 400):
        write(tmp_path / "notes" / f"{hertz}.wav", tone(hertz, 1, partials=(1, 0, 0, 0, 1)))
    timbrel.train_instrument("buzzer", tmp_path / "notes", tmp_path / "taught.npz", base=built)
    taught = model_files.read_model(tmp_path / "taught.npz", Model.checked)
    assert taught.instruments == (*INSTRUMENTS, "buzzer")


def test_a_later_run_in_the_same_folder_starts_exactly_where_training_ended(
    run, data, debian, work, monkeypatch
):
    built, ended = run
    started = {}

    def first_step(objective, batch):
        started.update(weights_of(objective.net))
        raise InterruptedError

    monkeypatch.setattr(Objective, "gradients", first_step)
    monkeypatch.setitem(SCORE_SETS, "new", ("word",))  # The network may have gained an output.
    with pytest.raises(InterruptedError):
        train.model(data, debian, work / "later.npz", work, STEMS, STEPS, base=built)
    assert ended.who.weight.any()
    for name, tensor in ended.state_dict().items():
        np.testing.assert_array_equal(started[name], tensor, name, strict=True)


def test_a_bad_start_or_output_is_refused_before_any_work(built, data, debian, tmp_path):
    def refused(cause, output=tmp_path / "new.npz", base=None):
        with pytest.raises(TimbrelError, match=cause):
            train.model(data, debian, output, tmp_path / "work", STEMS, STEPS, base)

    refused(
        r"2f2b7c3f02c0\.npz: .* unrounded weights", base=model_files.BUNDLED / "2f2b7c3f02c0.npz"
    )
    model = model_files.read_model(built, Model.checked)
    other = {"unrounded.embed.weight": np.zeros((2, 2), np.float32)}
    model_files.write_model(tmp_path / "other.npz", model.settings, model.arrays, other)
    refused(r"other\.npz: .* other layers", base=tmp_path / "other.npz")
    refused("its folder does not exist", output=tmp_path / "none" / "new.npz")
    assert not (tmp_path / "work").exists()
