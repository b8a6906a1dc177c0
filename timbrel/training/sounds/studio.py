"""Gathering every source of training sound from the data folders."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from timbrel.audio.decode import read_mono
from timbrel.core.errors import FileError
from timbrel.core.samples import SAMPLE_RATE
from timbrel.training.sounds.player import Player
from timbrel.training.sounds.recordings import gravis_patch, hydrogen_kit, note_banks
from timbrel.training.sounds.singers import Recording, joined, resung
from timbrel.training.sounds.soundfont import DRUM_BANK, PROGRAMS, Preset, Soundfont
from timbrel.training.sounds.synthesis import PluckedString, Synthesiser

SOUNDFONT_PACKAGES = ("fluid-soundfont-gm", "musescore-general-soundfont")
SPEECH_PACKAGES = ("fillets-ng-data-cs", "fillets-ng-data-nl")
# Instrumental music that no benchmark uses.
MUSIC_PACKAGES = (
    "colobot-common-sounds", "fillets-ng-data", "fretsonfire-songs-muldjord",
    "fretsonfire-songs-sectoid", "pathological", "pushover-data",
)  # fmt: skip

_EXTRA_PROGRAMS = {
    "synth-bass": (38, 39),
    "choir": (52, 53),
    "timpani": (47,),
    "other": (7, 14, 15, 22, 22, 78, 79, 104, 105, 106, 107, 109, 111),
}
_DRUM_KITS = (0, 8, 16, 24, 25, 32, 40)
_DECAYING_PROGRAMS = {*range(16), *range(24, 38), 45, 46, 47, 104, 114}
_SPEECH_TAKES = 150
_SMALLEST_TRACK_BYTES = 300_000

# Real recordings are what generalises, so each is drawn more often than a soundfont's preset.
_RECORDED_SHARE, _FONT_SHARE, _PATCH_SHARE, _SYNTHESISED_SHARE = 0.4, 0.42, 0.16, 0.2


@dataclass
class Studio:
    """Players for each instrument with the weight of each, singers, and unlabelled music."""

    players: dict[str, list[tuple[Player, float]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    singers: list[tuple[Recording, float]] = field(default_factory=list)
    music: list[Recording] = field(default_factory=list)

    def source_names(self) -> list[str]:
        players = [player for group in self.players.values() for player, _ in group]
        names = {player.name for player in players} | {track.name for track in self.music}
        return sorted(names | {singer.name for singer, _ in self.singers})

    def hire(self, candidates: Sequence[tuple[str, Player]], share: float) -> None:
        instruments = [instrument for instrument, _ in candidates]
        for instrument, player in candidates:
            self.players[instrument].append((player, share / instruments.count(instrument)))


def package_files(debian: Path, package: str, pattern: str) -> list[Path]:
    """The files of a Debian package that was unpacked into `debian/package`."""
    files = sorted(path for path in (debian / package).rglob(pattern) if not path.is_symlink())
    if not files:
        raise FileError(debian / package, f"no {pattern} files: unpack the Debian package here")
    return files


def training_fonts(debian: Path) -> list[Soundfont]:
    return [Soundfont(package_files(debian, name, "*.sf[23]")[0]) for name in SOUNDFONT_PACKAGES]


def training_music(debian: Path) -> list[Path]:
    files = [path for name in MUSIC_PACKAGES for path in package_files(debian, name, "*.ogg")]
    return [path for path in files if path.stat().st_size > _SMALLEST_TRACK_BYTES]


def open_studio(data: Path, debian: Path) -> Studio:
    studio = Studio()
    programs = {**PROGRAMS, **_EXTRA_PROGRAMS}
    presets: list[tuple[str, Player]] = []
    for font in training_fonts(debian):
        slots = [(name, bank, p) for name in programs for p in programs[name] for bank in (0, 8)]
        slots += [("drums", DRUM_BANK, kit) for kit in _DRUM_KITS]
        presets += [
            (name, Preset(f"{font.name} {bank}:{program}", font, bank, program))
            for name, bank, program in slots
            if font.has(bank, program)
        ]
    studio.hire(presets, _FONT_SHARE)

    patches = {int(p.name[:3]): p for p in package_files(debian, "freepats", "Tone_000/*.pat")}
    studio.hire(
        [
            (name, gravis_patch(patches[program], decays=program in _DECAYING_PROGRAMS))
            for name in programs
            for program in programs[name]
            if program in patches
        ],
        _PATCH_SHARE,
    )
    kits = [
        hydrogen_kit(path) for path in package_files(debian, "hydrogen-drumkits", "drumkit.xml")
    ]
    studio.hire([("drums", kit) for kit in kits if kit.hits], 2 * _RECORDED_SHARE)
    studio.hire(note_banks(data / "notes"), _RECORDED_SHARE)

    synthesisers = [Synthesiser(f"{wave} synthesiser", wave) for wave in ("saw", "pulse", "sparse")]
    studio.hire([(name, s) for name in ("synth", "synth-bass") for s in synthesisers], 0.7)
    guitar, bass = PluckedString("modelled guitar", 3500), PluckedString("modelled bass", 900)
    studio.hire([("electric-guitar", guitar), ("bass", bass)], _SYNTHESISED_SHARE)

    studio.singers = _singers(data / "voice", debian)
    studio.music = [
        Recording(f"{path.parent.name}/{path.stem}", read_mono(path, end=300))
        for path in training_music(debian)
    ]
    return studio


def _singers(folder: Path, debian: Path) -> list[tuple[Recording, float]]:
    random = np.random.default_rng(0)
    singers = []
    for source in sorted(path for path in folder.iterdir() if path.is_dir()):
        takes = [read_mono(path) for path in sorted(source.glob("*.ogg"))]
        original = joined(source.name, takes)
        # By the square root of the length, so that no one singer stands for "voice".
        weight = float(np.sqrt(len(original.audio)))
        versions = [
            version
            for take in takes
            for version in resung(take[: 10 * SAMPLE_RATE], random, spoken=False, versions=2)
        ]
        singers += [(original, weight), (joined(f"{source.name} resung", versions), weight / 3)]
    sung = sum(weight for _, weight in singers)
    for package in SPEECH_PACKAGES:
        files = package_files(debian, package, "*.ogg")
        takes = [read_mono(files[i], end=4) for i in random.permutation(len(files))[:_SPEECH_TAKES]]
        takes = [take for take in takes if len(take) > SAMPLE_RATE]
        versions = [v for take in takes for v in resung(take, random, spoken=True, versions=2)]
        singers += [(joined(package, takes), sung * 0.04)]
        singers += [(joined(f"{package} sung", versions), sung * 0.2)]
    return singers
