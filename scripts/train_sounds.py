"""Train the readers of styles and moods, one for each bundled model that lacks it."""

import argparse
import logging
from pathlib import Path

import numpy as np
import torch
from sklearn.metrics import average_precision_score, roc_auc_score

from timbrel.analysis.model import Model
from timbrel.store import model_files, sound_readers
from timbrel.training.styles.material import heard_excerpts
from timbrel.training.styles.regression import fit_reader
from timbrel.training.styles.targets import targets

ROUNDS = 10


def print_agreement(words, logits, holds):
    print("| Word | Holds in | AUC | AP | Precision | Recall |\n" + "|---" * 6 + "|")
    for word, guess, truth in zip(words, logits.T, holds.T, strict=True):
        right = (truth & (guess >= 0)).sum()
        figures = (
            roc_auc_score(truth, guess),
            average_precision_score(truth, guess),
            right / max(1, (guess >= 0).sum()),
            right / truth.sum(),
        )
        print(f"| {word} | {truth.sum()} | " + " | ".join(f"{x:.2f}" for x in figures) + " |")


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("data", type=Path, help="folder with credited/, music/, voice/, teacher/")
    options.add_argument("debian", type=Path, help="folder of unpacked Debian packages")
    options.add_argument("musicnn", type=Path, help="a Python that has TensorFlow and musicnn")
    options.add_argument("--work", type=Path, default=Path("build/sounds"))
    options.add_argument("--rounds", type=int, default=ROUNDS, help="of 500 excerpts each")
    given = options.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    torch.set_num_threads(1)
    bundled = sorted(model_files.BUNDLED.glob("*.npz"))
    paths = [path for path in bundled if not (sound_readers.FOLDER / path.name).exists()]
    models = [model_files.read_model(path, Model.checked) for path in paths]
    heard = heard_excerpts(
        given.data, given.debian, given.musicnn, given.work, models, given.rounds
    )
    suits = targets(heard, given.data)
    sound_readers.FOLDER.mkdir(exist_ok=True)
    for model in models:
        reader, logits = fit_reader(heard, suits, model)
        np.savez_compressed(sound_readers.FOLDER / f"{model.id}.npz", allow_pickle=False, **reader)
        print(f"\nModel {model.id}, on {len(suits)} excerpts whose sources were left out in turn\n")
        print_agreement(reader["words"], logits, suits > 0)


if __name__ == "__main__":
    main()
