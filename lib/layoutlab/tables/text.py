"""From bytes to text, and the spellings that count as the same word."""

import codecs
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from pathlib import Path

from layoutlab.core.errors import InputError, InputWarning

MAX_FILE_BYTES = 32_000_000

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it goes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e"))
_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "0123456789" * 2)
_ARABIC_TWINS = str.maketrans("يك", "یک")  # code page 1256 has no Persian yeh


def check_file_size(path: Path) -> None:
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB a file")


def read_text(path: Path, encoding: str | None = None) -> str:
    check_file_size(path)
    raw = path.read_bytes()
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    encoding = marked or encoding or _detect(raw, path)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not a known encoding") from None
    except UnicodeError as error:
        raise InputError(f"{path}: not {encoding} text ({error}); save it as CSV UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file; save it as CSV UTF-8")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _detect(raw: bytes, path: Path) -> str:
    if raw.count(0) > len(raw) / 8:
        return "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        page = _code_page(raw)
        warnings.warn(
            f"{path}: not UTF-8, so read as Windows code page {page}; "
            "if names look wrong, give the encoding option",
            InputWarning,
            stacklevel=2,
        )
        return f"cp{page}"
    return "utf-8"


def _code_page(raw: bytes) -> int:
    """Western words mix accents with ASCII letters; Persian and Arabic words have none."""
    words = re.findall(rb"[A-Za-z\x81\x8d\x8e\x90\x98\xc0-\xff]{2,}", raw)
    foreign = [bool(re.search(rb"[A-Za-z]", word)) for word in words if not word.isascii()]
    return 1256 if foreign.count(False) > foreign.count(True) else 1252


def clean(text: str) -> str:
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def ascii_digits(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_DIGITS)


@lru_cache(maxsize=4096)
def same_name(name: str) -> str:
    """Names match when they differ only in how a keyboard or code page spelt them."""
    return " ".join(ascii_digits(name).translate(_ARABIC_TWINS).split())


@lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """Headers and keywords also match whatever their case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-‐–\u200c]+", "", same_name(clean(word))).casefold() or word


def finder(names: Sequence[str]) -> Callable[[str], int | None]:
    """Looks a name up. Letter case is forgiven unless it is what tells two names apart."""
    exact = {same_name(name): index for index, name in enumerate(names)}
    spellings = Counter(map(str.casefold, exact))
    loose = {name.casefold(): i for name, i in exact.items() if spellings[name.casefold()] == 1}
    return cache(lambda text: exact.get(same_name(text), loose.get(same_name(text).casefold())))
