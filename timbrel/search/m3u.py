"""Reading playlists as players save them, and writing ones that they all load."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path
from urllib.parse import unquote_to_bytes

from timbrel.core.charsets import lines_of, read_limited, readings
from timbrel.core.paths import real_path
from timbrel.core.text import one_line
from timbrel.core.track import Track, label

SUFFIXES = (".m3u", ".m3u8")
MAX_BYTES = 16 << 20

_START = re.compile(r"#EXTVLCOPT:start-time=([0-9]+\.?[0-9]*)")


def read_playlist(path: Path, warn: Callable[[str], None]) -> list[tuple[Path, float | None]]:
    """The files that exist, each with the time at which its entry starts if it gives one."""
    data = read_limited(path, MAX_BYTES)
    texts = [text for text, _ in readings(data)]
    if len(texts) > 1:  # Not Unicode. Its bytes may be those of the file names themselves.
        texts.append(os.fsdecode(data))
    best: list[tuple[str, Path | None, float | None]] = []
    for text in texts:
        entries = [(line, _located(line, path.parent), start) for line, start in _entries(text)]
        if not best or sum(e[1] is not None for e in entries) > sum(e[1] is not None for e in best):
            best = entries
        if all(file for _, file, _ in best):
            break
    for line, file, _ in best:
        if file is None:
            warn(f"{path}: no file at {line[:200]!r}")
    return [(file, start) for _, file, start in best if file]


def playlist_text(tracks: Iterable[Track], relative_to: Path | None = None) -> str:
    lines = ["#EXTM3U"]
    for track in tracks:
        name = one_line(label(track))
        lines.append(f"#EXTINF:{round(track.duration)},{name}")
        if track.is_part:
            lines.append(f"#EXTVLCOPT:start-time={track.offset:.3f}")
            lines.append(f"#EXTVLCOPT:stop-time={track.offset + track.duration:.3f}")
        location = os.path.relpath(track.path, relative_to) if relative_to else str(track.path)
        if one_line(location) != location or location != location.rstrip():
            location = track.path.as_uri()  # The only form that holds any name on one line.
        elif location.startswith(("#", " ")):
            location = f"./{location}"
        lines.append(location)
    return "\n".join(lines) + "\n"


def _entries(text: str) -> Iterable[tuple[str, float | None]]:
    start = None
    for line in lines_of(text):
        if option := _START.fullmatch(line):
            start = float(option[1])
        elif line and not line.startswith("#"):
            yield line, start
            start = None


def _located(line: str, folder: Path) -> Path | None:
    unescaped = os.fsdecode(unquote_to_bytes(line.encode(errors="surrogateescape")))
    if line.lower().startswith("file:"):
        names = [re.sub(r"(?i)^file:(//(localhost)?)?", "", text) for text in (unescaped, line)]
    else:
        names = [line, line.strip('"'), unescaped]
    names += [name.replace("\\", "/") for name in names]
    if "://" not in names[-1]:  # Saved on another machine: its end may still lead from here.
        parts = names[len(names) // 2].split("/")
        names += ["/".join(parts[cut:]) for cut in range(max(1, len(parts) - 4), len(parts))]
    for name in names:
        forms = (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name))
        for form in dict.fromkeys(forms):
            if os.path.isfile(folder / form):
                return real_path(folder / form)
    return None
