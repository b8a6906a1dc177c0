"""What KAM adds to the network: two short trainings, alike but for whether they see the parts."""

from pathlib import Path

import numpy as np

from benchmarks.common import in_parallel, parser, print_table
from benchmarks.measures import cosines, ndcg
from benchmarks.sets import all_sets
from benchmarks.similarity import precisions
from timbrel.analysis.instruments.network import WINDOW_FRAMES, Network, stacked_mel
from timbrel.analysis.separation.parts import separated_parts
from timbrel.audio.decode import read_mono
from timbrel.training.corpus import read_corpus

STEPS = 800


def _measured(job: tuple) -> list[float]:
    import torch

    from timbrel.training.network import train_network

    corpus, separated, sets = job
    torch.set_num_threads(1)
    network, row = Network(train_network(read_corpus(corpus), STEPS, separated=separated)), []
    for clips in sets:
        embeddings, logits = [], []
        for clip in clips:
            mel = np.concatenate(
                [stacked_mel(p) for p in separated_parts([read_mono(clip.path)])], 2
            )
            windows = np.split(mel, range(WINDOW_FRAMES, mel.shape[2], WINDOW_FRAMES), axis=2)[:-1]
            embedding, logit = network(np.array(windows))
            embeddings.append(embedding.mean(axis=0))
            logits.append(logit.mean(axis=0))
        row.append(ndcg(cosines(embeddings - np.mean(embeddings, axis=0)), clips))
        row.append(np.mean(list(precisions(np.array(logits), clips).values())))
    return row


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--corpus", type=Path, default=Path("build/model/corpus"))
    given = options.parse_args()
    sets = all_sets(given.data, given.debian, given.work)
    jobs = [(given.corpus, each, [sets["rendered"], sets["remixes"]]) for each in (True, False)]
    rows = zip(("mix and both parts", "mix alone"), in_parallel(_measured, jobs), strict=True)
    header = ["Input", "rendered nDCG@10", "rendered mAP", "remixes nDCG@10", "remixes mAP"]
    print_table(header, ([label, *row] for label, row in rows))


if __name__ == "__main__":
    main()
