"""Some editors leave a second set of headers in an Ogg Vorbis file, and FFmpeg then refuses it."""

import io
from typing import Any, BinaryIO

from mutagen import MutagenError
from mutagen.ogg import OggPage

_PAGES_SEARCHED = 300  # Cover art in the first headers may take many.


def without_repeated_headers(file: BinaryIO) -> io.RawIOBase | None:
    """A view of the file that leaves out the page with the second set, if there is one."""
    file.seek(0)
    try:
        for number in range(_PAGES_SEARCHED):
            start = file.tell()
            page: Any = OggPage(file)
            if number and page.packets and page.packets[0].startswith(b"\x01vorbis"):
                return _Gapped(file, start, file.tell() - start)
    except (MutagenError, EOFError, OSError):
        pass
    return None


class _Gapped(io.RawIOBase):
    def __init__(self, file: BinaryIO, start: int, length: int) -> None:
        self._file, self._start, self._length = file, start, length
        self._size = file.seek(0, io.SEEK_END) - length
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        before = self._start - self._position
        self._file.seek(self._position + (0 if before > 0 else self._length))
        data = self._file.read(min(len(buffer), before) if before > 0 else len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
