"""Timbrel beside Musly, bliss, MFCCs and the printed method; what each part adds; instruments."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.metrics import average_precision_score

from benchmarks import peers, printed
from benchmarks.common import in_parallel, parser, print_table
from benchmarks.measures import label_matrix, ndcg, rank_score
from benchmarks.sets import Clip, all_sets
from timbrel.analysis.instruments.scores import Fusion, track_scores
from timbrel.analysis.measurements import Measurements, measure
from timbrel.analysis.model import Model
from timbrel.analysis.pipeline import all_descriptors
from timbrel.analysis.vector import blend
from timbrel.audio.decode import AudioFile
from timbrel.core.instruments import INSTRUMENTS, PRESENT
from timbrel.indexer.file_analysis import load_model
from timbrel.store import model_files
from timbrel.store.geometry import Geometry

# Endings of the descriptors' names.
PARTS = {
    "sparse activations": ("_activations",),
    "timbre statistics": ("_mean", "_spread", "motion"),
    "the network's embedding": ("embedding",),
    "instrument scores": ("pitched", "drums"),
}


def bundled() -> Model:
    return load_model(model_files.default_model_id(), model_files.BUNDLED)


def hear(path: Path) -> Measurements:
    with AudioFile(path) as audio:
        return replace(measure(audio.mono(), bundled()), outline=None)


def timbrel(
    heard: Sequence[Measurements], keep=lambda name: True, fusion: Fusion | None = None, damped=True
) -> np.ndarray:
    """The similarities that search ranks by, from the descriptors that `keep` accepts."""
    model = bundled()
    fusion = fusion or model.fusion
    rows = [
        all_descriptors(h, fusion.probabilities(h.embeddings, h.signature_logits)) for h in heard
    ]
    kept = [keep(block.descriptor) for block in model.blocks for _ in block.projection.T]
    vectors = np.array([blend(row, model.blocks)[kept] for row in rows], np.float16)
    points = Geometry.of(vectors, model.info.mean[kept]).points(vectors)
    return np.column_stack([points[:, :-1], np.full(len(points), damped)]) @ points.T


def ablations(heard: Sequence[Measurements]) -> dict[str, np.ndarray]:
    without = {
        f"without {part}": timbrel(heard, lambda name, ends=ends: not name.endswith(ends))
        for part, ends in PARTS.items()
    }
    alone = {
        f"{part} alone": timbrel(heard, lambda name, ends=ends: name.endswith(ends))
        for part, ends in PARTS.items()
    }
    of_parts = ("harmonic", "percussive")
    return {
        "everything": timbrel(heard),
        **without,
        "without the signatures in the scores": timbrel(heard, fusion=network_only(heard)),
        "without the descriptors of KAM's parts": timbrel(
            heard, lambda name: not name.startswith(of_parts)
        ),
        "without hub damping": timbrel(heard, damped=False),
        **alone,
    }


def network_only(heard: Sequence[Measurements]) -> Fusion:
    """Each signature's answer is replaced by its mean."""
    fusion = bundled().fusion
    usual = np.concatenate([h.signature_logits for h in heard]).mean(axis=0)
    return Fusion(
        fusion.embedding_weights, 0 * usual, fusion.bias + fusion.signature_weights * usual
    )


def scores_of(heard: Sequence[Measurements], fusion: Fusion) -> np.ndarray:
    return np.array(
        [
            track_scores(fusion.probabilities(h.embeddings, h.signature_logits), h.weights)
            for h in heard
        ]
    )


def precisions(scores: np.ndarray, clips: Sequence[Clip]) -> dict[str, float]:
    truth = label_matrix(clips, INSTRUMENTS)
    columns = zip(INSTRUMENTS, truth.T, scores.T, strict=True)
    return {name: average_precision_score(y, p) for name, y, p in columns if y.any()}


def report_instruments(sets: dict[str, list[Clip]], heard: dict[str, list[Measurements]]) -> None:
    rows, fusion = [], bundled().fusion
    for name in ("rendered", "remixes"):
        scores, truth = scores_of(heard[name], fusion), label_matrix(sets[name], INSTRUMENTS)
        signatures = np.array([h.signature_logits.mean(axis=0) for h in heard[name]])
        variants = scores, scores_of(heard[name], network_only(heard[name])), signatures
        means = [np.mean(list(precisions(each, sets[name]).values())) for each in variants]
        tenths = np.minimum(scores.ravel() * 10, 9).astype(int)
        error = np.abs(np.bincount(tenths, (scores - truth).ravel())).sum() / scores.size
        named = scores >= PRESENT
        rows.append([name, *means, error, truth[named].mean(), named[truth > 0].mean()])
        print(name, ", ".join(f"{k} {v:.2f}" for k, v in precisions(scores, sets[name]).items()))
    header = ["Set", "mAP", "Network alone", "Signatures alone", "Calibration error"]
    print_table([*header, "Precision at 0.5", "Recall at 0.5"], rows)
    voice = scores_of(heard["library"], fusion)[:, INSTRUMENTS.index("voice")]
    is_song = np.array([clip.path.parent.name == "songs" for clip in sets["library"]])
    print(f"\nVoice above 0.5 in {(voice[is_song] > 0.5).sum()} of {is_song.sum()} songs,", end=" ")
    print(f"and below it in {(voice[~is_song] < 0.5).mean():.1%} of the soundtracks")


def _printed(paths: list[Path]) -> np.ndarray:
    return printed.similarities([printed.spectra(path) for path in paths])


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--no-peers", action="store_true", help="measure Timbrel alone")
    given = options.parse_args()
    sets = all_sets(given.data, given.debian, given.work)
    paths = {name: [clip.path for clip in clips] for name, clips in sets.items()}
    heard = {name: in_parallel(hear, paths[name]) for name in sets}
    header = [f"{name} ({len(clips)})" for name, clips in sets.items()]

    def table(title: str, measure, methods: dict[str, list[np.ndarray]]) -> None:
        scores = {k: list(map(measure, v, sets.values())) for k, v in methods.items()}
        print_table([title, *header, "mean"], ([k, *v, np.mean(v)] for k, v in scores.items()))

    variants = [ablations(heard[name]) for name in sets]
    table("nDCG@10", ndcg, {label: [each[label] for each in variants] for label in variants[0]})
    report_instruments(sets, heard)
    if given.no_peers:
        return
    others = {
        "Musly": peers.musly,
        "bliss": peers.bliss,
        "MFCC": peers.mfcc,
        "chance": peers.chance,
    }
    methods = {"Timbrel": [each["everything"] for each in variants]}
    methods["Fujihara as printed"] = in_parallel(_printed, list(paths.values())[::-1])[::-1]
    methods |= {label: list(map(method, paths.values())) for label, method in others.items()}
    table("nDCG@10", ndcg, methods)
    table("Rank score", rank_score, methods)


if __name__ == "__main__":
    main()
