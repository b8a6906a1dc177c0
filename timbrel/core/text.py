"""Users' text: cleaning it, matching it and showing it safely."""

import os
import re
import unicodedata

_LONGEST_TAG = 500
# Letters whose accents Unicode does not split off, and apostrophes, which people leave out.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i"}
    | dict.fromkeys("'’", "")
)
# Chinese and Japanese have no spaces, so each character is a word.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]|[^\W_\u3040-\u30ff\u3400-\u9fff]+")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def words_of(text: str) -> list[str]:
    """The words, without case or accents."""
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    plain = "".join(c for c in decomposed if not unicodedata.category(c).startswith("M"))
    return _WORD.findall(plain.translate(_PLAIN_LETTERS))


def clean_tag(text: str) -> str:
    """Valid Unicode of a sane length. NUL parts the values of one tag."""
    values = dict.fromkeys(value.strip(" \t\r\n\ufeff") for value in text.split("\0"))
    joined = "; ".join(value for value in values if value)[:_LONGEST_TAG]
    return unicodedata.normalize("NFC", joined.encode(errors="replace").decode())


def name_as_text(name: str) -> str:
    """A file's name for reading. One that is not UTF-8 is most often from an old Windows."""
    raw = os.fsencode(name)
    try:
        return clean_tag(raw.decode())
    except UnicodeDecodeError:
        return clean_tag(raw.decode("cp1252", errors="replace"))


def one_line(text: str) -> str:
    """Text that cannot break a line or steer a terminal: control characters become escapes."""
    return _UNPRINTABLE.sub(lambda found: ascii(found.group())[1:-1], text)


def clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
