"""How well the instruments are named. `benchmarks.similarity` prints this."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from sklearn.metrics import average_precision_score

from benchmarks.common import print_table
from benchmarks.measures import label_matrix, tuning_half
from benchmarks.sets import Clip
from timbrel.analysis.measurements import Measurements
from timbrel.analysis.model import Model
from timbrel.analysis.pipeline import instrument_scores
from timbrel.core.instruments import INSTRUMENTS, PRESENT


def network_only(model: Model, heard: Sequence[Measurements]) -> Model:
    """Each signature's answer is replaced by its mean."""
    usual = np.concatenate([measured.signature_logits for measured in heard]).mean(axis=0)
    bias = model.fusion.bias + model.fusion.signature_weights * usual
    return model.updated({"fusion.bias": bias, "fusion.signature_weights": 0 * usual})


def scores_of(model: Model, heard: Sequence[Measurements]) -> np.ndarray:
    return np.array([instrument_scores(measured, model)[1] for measured in heard])


def truth_of(clips: Sequence[Clip]) -> np.ndarray:
    """1, 0, or NaN where nobody knows."""
    if not any(clip.absent for clip in clips):
        return label_matrix(clips, INSTRUMENTS)
    return np.array(
        [
            [
                1 if name in clip.plays else 0 if name in clip.absent else np.nan
                for name in INSTRUMENTS
            ]
            for clip in clips
        ]
    )


def precisions(scores: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    return {
        name: average_precision_score(y[~np.isnan(y)], p[~np.isnan(y)])
        for name, y, p in zip(INSTRUMENTS, truth.T, scores.T, strict=True)
        if (y == 1).any()
    }


def report_instruments(
    model: Model, sets: dict[str, list[Clip]], heard: dict[str, list[Measurements]]
) -> None:
    parts = {name: (name, slice(None)) for name in ("rendered", "remixes", "solos", "records")}
    for name in ("rendered", "records"):
        parts[f"{name}, held-out half"] = name, ~tuning_half(sets[name])
    rows = []
    for label, (name, some) in parts.items():
        truth, scores = truth_of(sets[name])[some], scores_of(model, heard[name])[some]
        network = scores_of(network_only(model, heard[name]), heard[name])[some]
        signatures = np.array([each.signature_logits.mean(axis=0) for each in heard[name]])[some]
        means = [
            np.mean(list(precisions(s, truth).values())) for s in (scores, network, signatures)
        ]
        named = scores >= PRESENT
        rows.append([label, *means, np.nanmean(truth[named]), named[truth == 1].mean()])
        print(
            f"\n{label}:", ", ".join(f"{k} {v:.2f}" for k, v in precisions(scores, truth).items())
        )
        for kind, cells in (
            ("found", named & (truth == 1)),
            ("missed", ~named & (truth == 1)),
            ("false", named & (truth == 0)),
        ):
            print(f"  {kind}:", dict(Counter(INSTRUMENTS[n] for n in np.nonzero(cells)[1])))
    header = [
        "Set",
        "mAP",
        "Network alone",
        "Signatures alone",
        "Precision at 0.5",
        "Recall at 0.5",
    ]
    print_table(header, rows)
    unlabelled = scores_of(model, heard["library"])
    counts = zip(INSTRUMENTS, (unlabelled >= PRESENT).sum(axis=0), strict=True)
    print("\nNamed in the library:", ", ".join(f"{name} {count}" for name, count in counts))
    voice = unlabelled[:, INSTRUMENTS.index("voice")]
    is_song = np.array([clip.path.parent.name == "songs" for clip in sets["library"]])
    print(f"\nVoice above 0.5 in {(voice[is_song] > 0.5).sum()} of {is_song.sum()} songs,", end=" ")
    print(f"and below it in {(voice[~is_song] < 0.5).mean():.1%} of the soundtracks")
