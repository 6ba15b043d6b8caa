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

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Spaces of no width, and the marks that set the direction of writing.
_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e")
_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "0123456789" * 2)
_ARABIC_TWINS = str.maketrans("يك", "یک")  # code page 1256 has no Persian yeh


def check_file_size(path: Path) -> None:
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB a file")


def read_text(path: Path, encoding: str | None = None) -> str:
    """A file's text, in the encoding that its byte-order mark, `encoding` or its bytes suggest."""
    check_file_size(path)
    raw = path.read_bytes()
    encoding = _marked_encoding(raw) or encoding or _likely_encoding(raw, path)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not a known encoding") from None
    except UnicodeError as error:
        raise InputError(f"{path}: not {encoding} text ({error}); save it as CSV UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file; save it as CSV UTF-8")
    return text.lstrip("\ufeff").rstrip("\x1a")  # old programs end a file with Ctrl-Z


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    return None


def _likely_encoding(raw: bytes, path: Path) -> str:
    if raw.count(0) > len(raw) / 8:  # in UTF-16, half of each ASCII letter is a zero byte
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
    not_ascii = [word for word in words if not word.isascii()]
    western_count = sum(1 for word in not_ascii if re.search(rb"[A-Za-z]", word))
    arabic_count = len(not_ascii) - western_count
    return 1256 if arabic_count > western_count else 1252


def clean(text: str) -> str:
    """The text without invisible marks and outer spaces."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def ascii_digits(text: str) -> str:
    """The text with Persian, Arabic and full-width digits written as 0 to 9."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text).translate(_DIGITS)


@lru_cache(maxsize=4096)
def same_name(name: str) -> str:
    """One key for names which differ only in how a keyboard or code page spelt them."""
    return " ".join(ascii_digits(name).translate(_ARABIC_TWINS).split())


def name_key(name: str) -> str:
    """The one test for names that are the same: they have the same key, in any letter case."""
    return same_name(name).casefold()


@lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """The key by which headers and keywords are compared.

    Args:
        word: A header or keyword, as the user wrote it.

    Returns:
        The word without letter case, spaces, hyphens and underscores. A lone "-" stays as it is.
    """
    joined = re.sub(r"[\s_\-‐–\u200c]+", "", same_name(clean(word)))
    return joined.casefold() or word


def finder(names: Sequence[str]) -> Callable[[str], int | None]:
    """A function that gives a name's position in `names`, or None.

    It forgives letter case, unless that is what tells two of the names apart.
    """
    exact = {same_name(name): index for index, name in enumerate(names)}
    names_per_caseless = Counter(name.casefold() for name in exact)
    caseless = {}
    for name, index in exact.items():
        if names_per_caseless[name.casefold()] == 1:
            caseless[name.casefold()] = index

    @cache
    def find(text: str) -> int | None:
        key = same_name(text)
        return exact.get(key, caseless.get(key.casefold()))

    return find


def finder_with_numbers(names: Sequence[str]) -> Callable[[str], int | None]:
    """Like `finder`, but where all names are such as D1 and D2, a bare 2 means D2.

    Benchmark files have no names, so we give them such ones. Papers print only the numbers.
    """
    find = finder(names)
    matches = [re.fullmatch(r"([A-Za-z]+)[0-9]+", name) for name in names]
    prefixes = {match[1] if match else "" for match in matches}
    if len(prefixes) != 1:
        return find
    (prefix,) = prefixes

    def find_number_too(text: str) -> int | None:
        index = find(text)
        return find(prefix + text) if index is None and text.isdecimal() else index

    return find_number_too
