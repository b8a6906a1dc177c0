"""Fujihara et al.'s Tables 1 and 2, on the rendered ensembles: the rank score with R = 10."""

import numpy as np

from benchmarks import peers, printed
from benchmarks.common import in_parallel, parser, print_table
from benchmarks.measures import rank_score
from benchmarks.sets import all_sets

SIZES = (500, 1000, 2000)
PENALTIES = (0.05, 0.1, 0.4)


def _score(job: tuple) -> float:
    clips, songs, atoms, penalty, clustered = job
    return rank_score(printed.similarities(songs, atoms, penalty, clustered=clustered), clips)


def main() -> None:
    options = parser(__doc__).parse_args()
    clips = all_sets(options.data, options.debian, options.work)["rendered"]
    paths = [clip.path for clip in clips]
    baselines = [rank_score(method(paths), clips) for method in (peers.chance, peers.mfcc)]
    print_table(["Random", "MFCC"], [baselines])
    songs = in_parallel(printed.spectra, paths)
    starts = [*((penalty, True) for penalty in PENALTIES), (0.1, False)]
    jobs = [(clips, songs, atoms, *start) for start in starts for atoms in SIZES]
    scores = np.reshape(in_parallel(_score, jobs), (len(starts), len(SIZES)))
    rows = [
        [str(penalty), "clustered" if clustered else "random", *row]
        for (penalty, clustered), row in zip(starts, scores, strict=True)
    ]
    print_table(["λ", "Start", *(f"K = {atoms}" for atoms in SIZES)], rows)


if __name__ == "__main__":
    main()
