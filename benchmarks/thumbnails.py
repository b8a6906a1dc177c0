"""How much of a thumbnail lies in a chorus, and Müller's fitness beside libfmp's."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.assembled import assembled_songs
from benchmarks.common import cpu_seconds, parser, print_table
from benchmarks.sets import songs as songs_in
from timbrel.analysis.outline import Outline, OutlineBuilder
from timbrel.analysis.separation.parts import separated_parts
from timbrel.analysis.thumbnail.choice import choose_thumbnail
from timbrel.analysis.thumbnail.muller_fitness import fitness, optimal_path_family
from timbrel.audio.decode import read_mono
from timbrel.core.samples import SAMPLE_RATE
from timbrel.core.track_analysis import THUMBNAIL_SECONDS
from timbrel.single_file.thumbnail import outline_of

Song = tuple[Outline, list[tuple[float, float]]]

METHODS = {
    "default (`combined`)": ("combined", 20, "chroma"),
    "Bartsch-Wakefield": ("bartsch", 20, "chroma"),
    "Cooper-Foote, spectrum": ("cooper", 20, "spectrum"),
    "Cooper-Foote, chroma": ("cooper", 20, "chroma"),
    "Müller, 20 s": ("muller", 20, "chroma"),
    "Müller, start of the best segment": ("muller", None, "chroma"),
}


def real_songs(folder: Path) -> list[Song]:
    choruses = defaultdict(list)
    with (folder / "chorus.csv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table):
            choruses[row["file"]].append((float(row["start"]), float(row["end"])))
    return [(outline_of(folder / name), spans) for name, spans in choruses.items()]


def made_songs(debian: Path) -> list[Song]:
    songs = []
    for audio, choruses in assembled_songs(debian):
        builder = OutlineBuilder()
        for parts in separated_parts([audio]):
            builder.add(parts)
        songs.append((builder.finish(len(audio) / SAMPLE_RATE), choruses))
    return songs


def chorus_share(song: Song, start: float | None) -> float:
    """Seconds in a chorus, over the most that any start gives. None stands for a random start."""
    outline, choruses = song

    def seconds(at):
        ends = at + THUMBNAIL_SECONDS
        return sum(np.maximum(0, np.minimum(b, ends) - np.maximum(a, at)) for a, b in choruses)

    everywhere = seconds(np.arange(0, outline.duration - THUMBNAIL_SECONDS, 0.1))
    return (everywhere.mean() if start is None else seconds(start)) / everywhere.max()


def against_libfmp(song: Song) -> list:
    from libfmp.c4 import c4s3_thumbnail as libfmp

    matrix = choose_thumbnail(song[0], "muller", None).matrix
    doubles, lengths = matrix.astype(float), range(1, len(matrix) + 1)
    libfmp.compute_fitness_scape_plot(doubles[:9, :9].copy())
    ours, theirs = [], []
    own_time = cpu_seconds(lambda: ours.append(fitness(matrix, lengths)))
    peer_time = cpu_seconds(lambda: theirs.append(libfmp.compute_fitness_scape_plot(doubles)), 1)
    their_fitness, their_scores = theirs[0][:2]
    segments = [(m - 1, start) for m in lengths for start in range(len(matrix) - m + 1)]
    gaps = np.array([abs(ours[0][at] - their_fitness[at]) for at in segments])
    excess = np.array(
        [their_scores[m, s] - optimal_path_family(matrix, s, m + 1)[0] for m, s in segments]
    )
    assert excess.min() > -1e-3, "libfmp allows every family that we do"
    alike = excess < 1e-3
    best = [np.unravel_index(scape.argmax(), scape.shape) for scape in (ours[0], their_fitness)]
    spans = [f"{start}-{start + m + 1}" for m, start in best]
    agreement = [f"{share.mean():.1%}" for share in (gaps < 1e-3, alike, gaps[alike] < 1e-3)]
    return [len(matrix), *agreement, *spans, peer_time / own_time]


def beat_distances(folder: Path) -> list[float]:
    """Seconds from each default thumbnail's start to the nearest beat that librosa tracks."""
    import librosa

    distances = []
    for path in (clip.path for clip in songs_in(folder)):
        start = choose_thumbnail(outline_of(path)).start
        _, beats = librosa.beat.beat_track(y=read_mono(path), sr=SAMPLE_RATE, units="time")
        distances.append(np.abs(beats - start).min())
    return distances


def main() -> None:
    options = parser(__doc__).parse_args()
    sets = [real_songs(options.data / "songs"), made_songs(options.debian)]
    rows = [["chance", *(np.mean([chorus_share(song, None) for song in songs]) for songs in sets)]]
    for name, how in METHODS.items():
        shares = [
            [chorus_share(s, choose_thumbnail(s[0], *how).start) for s in songs] for songs in sets
        ]
        rows.append([name, *map(np.mean, shares)])
    print_table(["Method", f"{len(sets[0])} real songs", f"{len(sets[1])} assembled"], rows, 2)
    on_beat = [distance < 0.1 for distance in beat_distances(options.data)]
    print(f"\n{sum(on_beat)} of {len(on_beat)} default thumbnails start within 0.1 s of a beat")
    header = ["Frames", "Same fitness", "Same score", "Same fitness among those"]
    header += ["Our best", "libfmp's best", "Times as fast"]
    print_table(header, map(against_libfmp, sets[0][::3]), 1)


if __name__ == "__main__":
    main()
