"""Reading the text files that users bring, whatever their encoding."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from timbrel.core.errors import FileError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252", "cp1251", "cp932", "cp1250", "gbk", "cp949", "big5", "cp1253", "cp1254", "koi8_r",
    "mac_roman", "cp850",
)  # fmt: skip
_WESTERN = re.compile(r"[À-ÖØ-ÝßÞà-öø-ÿŒœŠšŽž’‘“”–—…°©®«»´·€]{1,2}|[¡¿]")


def read_limited(path: Path, limit: int) -> bytes:
    try:
        if not path.is_file():
            raise FileError(path, "not a regular file")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise FileError.from_os(path, error) from error
    if len(data) > limit:
        raise FileError(path, f"larger than the limit of {limit >> 20} MB")
    return data


def readings(data: bytes) -> Iterator[tuple[str, str | None]]:
    """The ways to read `data`, likeliest first: the text, and the code page if it is a guess.

    Unicode gives one reading. For a code page, let the file names in the text decide.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            yield data.decode(encoding, errors="replace"), None
            return
    if data.count(0) > len(data) / 5:
        order = "le" if data[1::2].count(0) > data[::2].count(0) else "be"
        yield data.decode(f"utf-16-{order}", errors="replace"), None
        return
    text = data.decode(errors="replace")
    # One stray byte does not undo UTF-8, whose sequences are seldom valid by chance.
    if 4 * text.count("\ufffd") <= sum(not character.isascii() for character in text):
        yield text, None
    else:
        for encoding in dict.fromkeys([_likeliest_code_page(data), *_CODE_PAGES]):
            yield data.decode(encoding, errors="replace"), encoding


def lines_of(text: str) -> list[str]:
    return [line.strip(" \t\0\x1a\xa0\ufeff") for line in re.split(r"[\r\n]+", text)]


def _likeliest_code_page(data: bytes) -> str:
    # Detectors need more letters than a few titles hold, and take Western text for something else.
    foreign = re.findall(r"[^\x00-\x7f]+", data.decode("cp1252", errors="replace"))
    inverted_mark_in_word = re.search(rb"[A-Za-z][\xa1\xbf]", data)
    if all(_WESTERN.fullmatch(run) for run in foreign) and not inverted_mark_in_word:
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.split(rb'[\s"]+', data[:50_000]) if not word.isascii())
    best = from_bytes(words, cp_isolation=list(_CODE_PAGES[:7])).best()
    return best.encoding if best else "cp1252"
