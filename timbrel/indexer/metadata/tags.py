"""Reading a file's tags, whatever its format."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mutagen

from timbrel.core.file_contents import Tags
from timbrel.core.text import clean_tag

# Each tag's names in Vorbis comments and APE, ID3, MP4 and ASF, in lower case.
_NAMES = {
    "title": ("title", "tit2", "©nam"),
    "artist": ("artist", "tpe1", "©art", "author", "albumartist", "album_artist", "tpe2", "aart"),
    "album": ("album", "talb", "©alb", "wm/albumtitle"),
    "genre": ("genre", "tcon", "©gen", "wm/genre"),
    "date": ("date", "year", "tdrc", "©day", "wm/year"),
    "cuesheet": ("cuesheet",),
}
_ALL_NAMES = {name for names in _NAMES.values() for name in names}


def read_tags(path: Path, from_decoder: Mapping[str, str]) -> dict[str, str]:
    """Mutagen knows encodings and lists best. The decoder adds containers that it does not know."""
    sources = [_by_mutagen(path), {name.lower(): text for name, text in from_decoder.items()}]
    found = {}
    for tag, names in _NAMES.items():
        texts = (source[name] for source in sources for name in names if name in source)
        if text := next((text for text in texts if clean_tag(text)), None):
            found[tag] = text
    return found


def as_tags(texts: Mapping[str, str]) -> Tags:
    year = re.search(r"[12][0-9]{3}", texts.get("date", ""))
    names = ("title", "artist", "album", "genre")
    return Tags(
        **{name: clean_tag(texts.get(name, "")) for name in names},
        year=int(year.group()) if year else None,
    )


def _by_mutagen(path: Path) -> dict[str, str]:
    try:
        tags = mutagen.File(path).tags
        names = tags.keys()  # Vorbis comments iterate as pairs, and the others as keys.
        return {name.lower(): _text(tags[name]) for name in names if name.lower() in _ALL_NAMES}
    except Exception:  # Broken tags must not cost a file that plays, and they break in any way.
        return {}


def _text(value: Any) -> str:
    values = getattr(value, "genres", None) or getattr(value, "text", value)
    return "\0".join(map(str, values)) if isinstance(values, list) else str(values)
