import numpy as np
import pytest
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from timbrel import TimbrelError
from timbrel.analysis.instruments.network import Network, network_input
from timbrel.core.instruments import INSTRUMENTS
from timbrel.store import model_files
from timbrel.training.build import EARLIER_MODEL
from timbrel.training.network import earlier_weights, export, objective, trainer
from timbrel.training.network.architecture import SCORE_SETS, InstrumentNet
from timbrel.training.network.averaging import follow, settled
from timbrel.training.network.earlier_weights import start_from
from timbrel.training.network.export import exported
from timbrel.training.network.muon import orthogonalised
from timbrel.training.network.quantisation import quantised
from timbrel.training.network.unrounded_weights import (
    load_weights,
    weights_of,
    without_changed_sets,
)
from timbrel.training.real.passages import passage_windows
from timbrel.training.stored_mel import MEL_LEVELS

PIANO, FLUTE, TUBA = map(INSTRUMENTS.index, ("piano", "flute", "tuba"))


def tiny():
    torch.manual_seed(0)
    return InstrumentNet(width=2)


def bundled_network(model_id):
    return np.load(model_files.BUNDLED / f"{model_id}.npz")["network"].tobytes()


@pytest.fixture
def windows(material):
    return np.concatenate(passage_windows(material.music.mel))


def test_muon_brings_singular_values_near_one():
    torch.manual_seed(0)
    values = torch.linalg.svdvals(orthogonalised(torch.randn(60, 20)))
    assert 0.6 < values.min() < values.max() < 1.3


@pytest.fixture
def brisk(monkeypatch):
    monkeypatch.setattr(trainer, "_HALF_BATCH", 10)
    monkeypatch.setattr(trainer, "_CHECKPOINT_STEPS", 40)
    monkeypatch.setattr(trainer, "_SNAPSHOT_STEPS", 160)
    monkeypatch.setattr(trainer, "_LABELLING_STEPS", 100)
    monkeypatch.setattr(trainer, "_WARM_UP_STEPS", 5)
    monkeypatch.setattr(trainer, "_SECOND_ROUND_AT", 0.75)
    monkeypatch.setattr(trainer, "_BATCHES_FOR_THE_MEAN", 10)
    monkeypatch.setattr(objective, "_MATRIX_RATE", 0.02)  # It starts from nothing.
    monkeypatch.setattr(objective, "_OTHER_RATE", 0.03)
    monkeypatch.setattr(objective, "_HEAD_RATE", 0.02)


def test_a_tiny_network_learns_across_a_checkpoint_and_keeps_it_in_8_bits(
    material, windows, tmp_path, monkeypatch, brisk
):
    taken, pace = [], trainer._pace
    stops = {42, 322}  # The last is in the second round.

    def counted(step, *others):
        taken.append(step)
        if step in stops:
            stops.remove(step)
            raise KeyboardInterrupt
        return pace(step, *others)

    monkeypatch.setattr(trainer, "_pace", counted)
    for steps in (200, 400):  # In its first round a run can still be made longer.
        with pytest.raises(KeyboardInterrupt):
            trainer.train_network(tiny(), material, steps, tmp_path)
    with pytest.raises(TimbrelError, match="step 320 of a run of 400 steps"):
        trainer.train_network(tiny(), material, 500, tmp_path)
    trained = trainer.train_network(tiny(), material, 400, tmp_path)
    assert taken == [*range(43), *range(40, 323), *range(320, 400)]
    assert list(trainer.snapshots(tmp_path)) == [160, 320]

    heard = np.concatenate([MEL_LEVELS[material.corpus.mel[:2, None, :, 8:72]], windows])
    rounded = Network(quantised(exported(trained), network_input(heard)))
    piano, flute, hiss, music = rounded(heard)["logits"][[0, 1, 2, 8]]
    assert piano[PIANO] > 0 > flute[PIANO]
    assert flute[FLUTE] > 0 > piano[FLUTE]
    assert hiss[TUBA] > 0 > max(piano[TUBA], music[TUBA])


def test_new_outputs_are_learned_and_survive_export_and_rounding(
    material, windows, tmp_path, monkeypatch, brisk
):
    """The recipe in docs/architecture.md, for a set of scores and for any other output."""
    losses = objective.Objective._losses

    def with_textures(self, outputs, batch):
        is_hiss = torch.from_numpy(batch.passages < 2)
        found, wanted = (
            outputs["textures"][len(batch.shares) :],
            torch.stack([is_hiss, ~is_hiss], 1),
        )
        loss = binary_cross_entropy_with_logits(found, wanted.float())
        return losses(self, outputs, batch) | {"textures": loss}

    monkeypatch.setitem(SCORE_SETS, "textures", ("hiss", "music"))
    monkeypatch.setattr(objective.Objective, "_losses", with_textures)
    monkeypatch.setitem(objective._WEIGHTS, "textures", 5.0)
    monkeypatch.setattr(export, "EXPORTED", (*export.EXPORTED, "cells"))
    net = trainer.train_network(tiny(), material, 60, tmp_path)

    found = Network(quantised(exported(net), network_input(windows)))(windows)
    expected = net(torch.from_numpy(network_input(windows)))
    for name in ("textures", "cells"):
        own = expected[name].detach().numpy()
        assert np.linalg.norm(found[name] - own) < 0.1 * np.linalg.norm(own)
    assert found["textures"].argmax(axis=1).tolist() == [0] * 6 + [1] * 9


def test_a_set_of_scores_goes_on_from_its_weights_unless_its_words_changed(monkeypatch):
    learned = {"same": ["a", "b"], "reordered": ["a", "b"], "dropped": ["a"]}
    for name, words in learned.items():
        monkeypatch.setitem(SCORE_SETS, name, tuple(words))
    weights = {name: np.ones_like(array) for name, array in weights_of(tiny()).items()}
    monkeypatch.setitem(SCORE_SETS, "reordered", ("b", "a"))
    monkeypatch.delitem(SCORE_SETS, "dropped")
    net = tiny()
    load_weights(net, without_changed_sets(weights, learned))
    assert net.score_sets["same"].weight.all()
    assert not net.score_sets["reordered"].weight.any()


def test_training_starts_where_the_earlier_model_left_off(windows):
    net, earlier = InstrumentNet(), bundled_network(EARLIER_MODEL)
    start_from(net, earlier, windows)
    expected = Network(earlier)(windows)["logits"]
    # As it will learn: with the batch's own statistics in its norms.
    embedding = net(torch.from_numpy(network_input(windows)))["embedding"]
    found = net.instruments(embedding).detach().numpy()
    assert np.abs(found - expected).mean() < 0.3
    assert expected.std() > 2


def test_weights_that_do_not_fit_or_were_misread_are_refused(windows, monkeypatch):
    with pytest.raises(TimbrelError, match="other layers"):
        start_from(InstrumentNet(), bundled_network("90b20ad8cdc4"), windows)
    monkeypatch.setattr(earlier_weights, "_PLACES", {})
    with pytest.raises(TimbrelError, match="is off by"):
        start_from(InstrumentNet(), bundled_network(EARLIER_MODEL), windows)


def test_the_mean_follows_the_network_and_measures_its_norms_anew():
    mean, net = tiny(), tiny()
    for each, column, bias in zip((mean, net), (0, 1), (2, 6), strict=True):
        each.spectral[0].weight.data = torch.eye(15)[column].repeat(4, 1)
        each.instruments.bias.data.fill_(bias)
    follow(mean, net, 0.25)
    ready = settled(mean, [np.ones((2, 1, 128, 64), np.float32)])
    assert ready.spectral[0].weight[0, :3].tolist() == [0.75, 0.25, 0]
    assert ready.instruments.bias[0] == 3
    # The kernel's first row lies on the padding for one of the 64 rows of its output, and its
    # first column for one of the 32 columns.
    expected = 63 / 64 * (0.75 * 31 / 32 + 0.25)
    assert ready.spectral[0].norm.running_mean[0] == pytest.approx(expected, abs=1e-4)


def test_the_8_bit_network_answers_nearly_as_the_exact_one(windows):
    torch.manual_seed(0)
    exact = exported(InstrumentNet())
    rounded = quantised(exact, network_input(windows))
    assert len(rounded) < 0.95 * len(exact)
    expected, found = (Network(network)(windows)["embedding"] for network in (exact, rounded))
    assert np.linalg.norm(found - expected) < 0.03 * np.linalg.norm(expected)
