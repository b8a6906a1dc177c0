"""KAM's SDR, SIR and SAR on band recordings panned to stereo, and its speed, beside librosa."""

import librosa
import numpy as np

from benchmarks.common import cpu_seconds, parser, print_table
from benchmarks.sets import RATE, band_stems
from timbrel.analysis.separation.waveforms import Settings, separate_stream

SECONDS = 10
# From 0, left, to 1, right.
PANS = {"drums": 0.4, "bass": 0.5, "voice": 0.55, "acoustic-guitar": 0.15}
OTHER_PAN = 0.85


def stereo_sources(stems: dict[str, np.ndarray]) -> np.ndarray:
    """The harmonic and the percussive image, shaped (2, channels, samples)."""
    images = {}
    for name, stem in stems.items():
        angle = PANS.get(name, OTHER_PAN) * np.pi / 2
        images[name] = np.outer([np.cos(angle), np.sin(angle)], stem[: SECONDS * RATE])
    drums = images.pop("drums")
    return np.array([sum(images.values()), drums], np.float32)


def by_kam(mix: np.ndarray, iterations: int = 2, spatial: bool = True) -> np.ndarray:
    settings = Settings(iterations=iterations, spatial=spatial)
    return np.concatenate(list(separate_stream(lambda: [mix], len(mix), settings)), axis=-1)


def by_librosa(mix: np.ndarray) -> np.ndarray:
    return np.array(librosa.effects.hpss(mix, kernel_size=17, n_fft=4096, hop_length=1024))


def ratios(sources: np.ndarray, estimates: np.ndarray) -> np.ndarray:
    """BSS Eval's three ratios in dB for each source, allowing a gain for each channel.

    The sources are mixed without filters and masks add no delay, so no longer filter is needed.
    """
    energies = np.zeros((2, 3, 2))
    for channel in range(sources.shape[1]):
        basis = sources[:, channel].astype(float)
        for n, estimate in enumerate(estimates[:, channel].astype(float)):
            target = basis[n] * (basis[n] @ estimate) / (basis[n] @ basis[n])
            explained = np.linalg.solve(basis @ basis.T, basis @ estimate) @ basis
            pairs = (
                (target, estimate - target),
                (target, explained - target),
                (explained, estimate - explained),
            )
            energies[n] += [[good @ good, bad @ bad] for good, bad in pairs]
    return 10 * np.log10(energies[..., 0] / energies[..., 1])


def main() -> None:
    options = parser(__doc__, debian=False).parse_args()
    songs = [stereo_sources(stems) for _, stems in band_stems(options.data / "stems")]

    def measured(separate) -> list[str]:
        mean = np.mean([ratios(song, separate(song.sum(axis=0))) for song in songs], axis=0)
        return [f"{harmonic:.1f} / {percussive:.1f}" for harmonic, percussive in mean.T]

    rows = [["librosa", "", "", "", *measured(by_librosa)]]
    for n in range(1, 11):
        cells = [
            measured(lambda mix, n=n, s=spatial: by_kam(mix, n, s)) for spatial in (True, False)
        ]
        rows.append([n, *cells[0], *cells[1]])
    names = ("SDR", "SIR", "SAR")
    print_table(["Iterations", *(f"{name}, spatial" for name in names), *names], rows)
    mix = np.concatenate([song.sum(axis=0) for song in songs[:3]], axis=1)
    ours, theirs = cpu_seconds(lambda: by_kam(mix)), cpu_seconds(lambda: by_librosa(mix), 2)
    print(
        f"\n{mix.shape[1] / RATE:.0f} s of stereo: {ours:.2f} s of CPU "
        f"against librosa's {theirs:.2f} s, {theirs / ours:.1f} times as fast"
    )


if __name__ == "__main__":
    main()
