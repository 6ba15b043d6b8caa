"""Counts and lists in words, for messages and summaries."""

from collections.abc import Iterable


def listed(things: Iterable[object], most: int = 12) -> str:
    """Such as 'a, b, c', or 'a, b and 7 more'."""
    texts = [str(thing) for thing in things]
    shown = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{shown} and {len(texts) - most:,} more"
    return shown


def counted(count: int, noun: str) -> str:
    """Such as '1 row' or '1,200 rows'."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def with_digits(number: float, significant: int) -> str:
    """Such as '2,008.33' or '3,605,514'. Only a tiny number gets an exponent."""
    if abs(number) >= 10 ** (significant - 1):
        return f"{number:,.0f}"
    return f"{number + 0.0:,.{significant}g}"  # adding 0 turns -0 into 0


def in_a_row(phrases: list[str]) -> str:
    """Such as "a, b and c"."""
    if len(phrases) == 1:
        return phrases[0]
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def named(noun: str, things: Iterable[object]) -> str:
    """Such as 'row 4' or 'rows 4, 7'."""
    things = list(things)
    if len(things) > 1:
        return f"{noun}s {listed(things)}"
    return f"{noun} {listed(things)}"
