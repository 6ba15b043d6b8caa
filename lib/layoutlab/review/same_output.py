"""Whether two outputs say the same, although they were made on different machines.

Rounding before a comparison of bytes would only move the edge at which a last bit shows. So
pictures and numbers are compared within a tolerance, and a stored file stays while it is alike.
"""

import base64
import io
import math
import re
from typing import Any

import numpy as np
from matplotlib.image import imread

POINTS = 1e-3  # of a position in a drawing, where a point is 1/72 inch
SHADES = 3 / 255  # one step of a colour map
DIGITS = 1e-8  # of a number in a result, relative to it; solvers leave noise below that

_HASHED_ID = re.compile(r'(?:(?<=id=")|(?<=#))(?:[a-z]|image|C[\da-f]+_[\da-f]+_)[\da-f]{10}\b')
_BITMAP = re.compile(r'(?<=base64,)[^"]*')
_GEOMETRY = re.compile(r'\s(?:d|x|y|width|height|transform|viewBox)="[^"]*"')
_NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


def same_bitmap(one: str, other: str) -> bool:
    """For two PNG files in base 64."""
    a, b = (imread(io.BytesIO(base64.b64decode(text))) for text in (one, other))
    return a.shape == b.shape and bool(np.abs(a - b).max() <= SHADES + 1e-6)


def _parts(svg: str) -> tuple[list[str], np.ndarray, list[str]]:
    """A drawing as its words, positions and bitmaps. Ids that hash a position are renumbered."""
    ids: dict[str, str] = {}
    bitmaps, text = _BITMAP.findall(svg), _BITMAP.sub("", svg)
    text = _HASHED_ID.sub(lambda id: ids.setdefault(id[0], f"id{len(ids)}"), text)
    positions = _NUMBER.findall(" ".join(_GEOMETRY.findall(text)))
    text = _GEOMETRY.sub(lambda attribute: _NUMBER.sub("#", attribute[0]), text)
    return text.split(), np.array(positions, dtype=float), bitmaps


def same_drawing(one: str, other: str) -> bool:
    """For two SVG files from matplotlib. Labels, colours and styles must match exactly."""
    (words, positions, bitmaps), (its_words, its_positions, its_bitmaps) = map(_parts, (one, other))
    return (
        words == its_words
        and np.allclose(positions, its_positions, rtol=0, atol=POINTS)
        and all(map(same_bitmap, bitmaps, its_bitmaps))
    )


def same_data(one: Any, other: Any) -> bool:
    """For what JSON holds: a result, or a notebook with its pictures."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(
            (same_bitmap if key == "image/png" else same_data)(one[key], other[key]) for key in one
        )
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(same_data, one, other))
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=DIGITS, abs_tol=1e-6)
    return one == other
