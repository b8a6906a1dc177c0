"""The two things about Ogg files that FFmpeg does not cope with."""

import os
from typing import Any, BinaryIO

from mutagen import MutagenError
from mutagen.ogg import OggPage

_PAGES_SEARCHED = 300  # Cover art in the first headers may take many.
_FIRST_PAGE = b"OggS\0\2"
_SEARCHED_BYTES = 64 << 20
_TAIL_BYTES = 1 << 17


def repeated_headers(file: BinaryIO) -> tuple[int, int] | None:
    """The start and length of a page with a second set of headers, which some editors leave."""
    file.seek(0)
    try:
        for number in range(_PAGES_SEARCHED):
            start = file.tell()
            page: Any = OggPage(file)
            if number and page.packets and page.packets[0].startswith(b"\x01vorbis"):
                return start, file.tell() - start
    except (MutagenError, EOFError, OSError):
        pass
    return None


def is_chained(file: BinaryIO) -> bool:
    """Whether several streams follow each other, as in a radio recording. Each counts from 0."""
    file.seek(0)
    head = file.read(_SEARCHED_BYTES)
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
    tail = file.read()
    first, last = head.find(b"OggS"), tail.rfind(b"OggS\0")
    is_same_stream = head[first + 14 : first + 18] == tail[last + 14 : last + 18]
    return not is_same_stream or head.find(_FIRST_PAGE, first + 1) > 0
