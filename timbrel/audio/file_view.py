"""Files as FFmpeg is given them. PyAV prints a traceback for any exception that a file raises."""

import io
from typing import BinaryIO


class FileView:
    """A file with a stretch of it left out. The first failure is kept in `error`, not raised."""

    def __init__(self, file: BinaryIO, gap_start: int = 0, gap_length: int = 0) -> None:
        self._file, self._gap_start, self._gap_length = file, gap_start, gap_length
        self._size = file.seek(0, io.SEEK_END) - gap_length
        self._position = 0
        self.error: OSError | None = None

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if not 0 <= position < 1 << 62:  # A damaged header can point anywhere.
            return -1
        self._position = position
        return position

    def read(self, size: int) -> bytes:
        if self._position >= self._size:
            return b""
        before = self._gap_start - self._position
        try:
            self._file.seek(self._position + (0 if before > 0 else self._gap_length))
            data = self._file.read(min(size, before) if before > 0 else size)
        except OSError as error:
            self.error = self.error or error
            return b""
        self._position += len(data)
        return data


class OutputView:
    """The same for writing."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.error: OSError | None = None

    def tell(self) -> int:
        return self._file.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        try:
            return self._file.seek(offset, whence)
        except OSError as error:
            self.error = self.error or error
            return -1

    def write(self, data: bytes) -> int:
        try:
            self._file.write(data)
        except OSError as error:
            self.error = self.error or error
        return len(data)
