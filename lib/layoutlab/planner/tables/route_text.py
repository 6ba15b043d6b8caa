"""Splits a route that is written in one cell, such as "A-C-D" or "saw > mill > dock"."""

import re
from collections.abc import Sequence

from layoutlab.planner.tables.text import finder

_ARROW = r"\s*(?:-+>|=>|→|⇒|>)\s*"
_COMMA = r"\s*[,;،|]\s*"
_SPACED_DASH = r"\s+[-–—/]\s+"
_DASH = r"[-–—]"
_SLASH = "/"
_SPACE = r"\s+"
_NOTHING = ""  # letters that are run together, as in ACD
# The later ones are more likely to be part of a name, as in "M-1" or "paint shop".
_SEPARATORS = (_ARROW, _COMMA, _SPACED_DASH, _DASH, _SLASH, _SPACE)


def possible_separators(routes: Sequence[str], machines: Sequence[str] | None) -> list[str]:
    """What may separate the steps of these routes, as regular expressions.

    If the `machines` are known, the separator is the one that splits the routes into their names.
    """
    present = []
    for separator in _SEPARATORS:
        if any(re.search(separator, route) for route in routes):
            present.append(separator)
    if machines is not None:
        find = finder(machines)
        any_of_them = "|".join(present)
        for separator in [*present, any_of_them, _NOTHING]:
            names = [name for route in routes for name in split_route(route, separator)]
            if all(find(name) is not None for name in names):
                return [separator]
    if present[:1] == [_DASH] and _SPACE in present:
        words = [word for route in routes for word in route.split()]
        if all(len(re.findall(_DASH, word)) == 1 for word in words):  # such as M-1 M-2
            return [_DASH, _SPACE]
    return present[:1] or [_SPACE]


def split_route(text: str, separator: str) -> list[str]:
    """The steps of a route, without any brackets around it."""
    steps = re.split(separator, text.strip("[]{} "))
    return [step.strip() for step in steps if step.strip()]
