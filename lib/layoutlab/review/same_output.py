"""Whether two outputs say the same, although they were made on different machines.

Machines differ in the last bits of a number. Rounding would not hide that, since two close numbers
can still round apart. So pictures and numbers are compared within a tolerance.
"""

import base64
import io
import math
import re
from typing import Any, NamedTuple

import numpy as np
from matplotlib.image import imread

POSITION_TOLERANCE = 1e-3  # in a drawing, in points of 1/72 inch
COLOUR_TOLERANCE = 3 / 255 + 1e-6  # one step of a colour map, and a margin for rounding
RELATIVE_TOLERANCE = 1e-8  # of a number in a result; solvers leave noise below that
ABSOLUTE_TOLERANCE = 1e-6  # of a number in a result that is close to zero

# matplotlib ends some ids with a hash of coordinates, so the last bit of a position changes them.
_HASHED_ID = re.compile(
    r'(?:(?<=id=")|(?<=#))'  # where an id is defined, or where it is used
    r"(?:[a-z]|image|C[\da-f]+_[\da-f]+_)"  # a prefix for the kind of element
    r"[\da-f]{10}\b"  # the hash
)
_BITMAP = re.compile(r'(?<=base64,)[^"]*')
_GEOMETRY = re.compile(r'\s(?:d|x|y|width|height|transform|viewBox)="[^"]*"')
_NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


class _Drawing(NamedTuple):
    """An SVG file, split into what must match exactly and what may differ a little."""

    words: list[str]  # everything but the positions and the bitmaps
    positions: np.ndarray
    bitmaps: list[str]  # PNG files in base 64


def same_bitmap(one: str, other: str) -> bool:
    """Whether two PNG files, in base 64, have the same size and nearly the same colours."""
    pixels = _pixels(one)
    other_pixels = _pixels(other)
    if pixels.shape != other_pixels.shape:
        return False
    largest_difference = np.abs(pixels - other_pixels).max()
    return bool(largest_difference <= COLOUR_TOLERANCE)


def _pixels(png_in_base64: str) -> np.ndarray:
    png = base64.b64decode(png_in_base64)
    return imread(io.BytesIO(png))


def same_drawing(one: str, other: str) -> bool:
    """Whether two SVG files from matplotlib look alike. Labels and styles must match exactly."""
    drawing = _split_drawing(one)
    other_drawing = _split_drawing(other)
    if drawing.words != other_drawing.words:
        return False
    if not np.allclose(drawing.positions, other_drawing.positions, rtol=0, atol=POSITION_TOLERANCE):
        return False
    return all(map(same_bitmap, drawing.bitmaps, other_drawing.bitmaps))


def _split_drawing(svg: str) -> _Drawing:
    bitmaps = _BITMAP.findall(svg)
    text = _BITMAP.sub("", svg)
    text = _with_numbered_ids(text)

    geometry = " ".join(_GEOMETRY.findall(text))
    positions = np.array(_NUMBER.findall(geometry), dtype=float)
    text = _GEOMETRY.sub(_without_numbers, text)
    return _Drawing(text.split(), positions, bitmaps)


def _with_numbered_ids(svg: str) -> str:
    """Replace the hashed ids by id0, id1 and so on, in the order in which they first appear."""
    new_ids: dict[str, str] = {}

    def new_id(hashed_id: re.Match) -> str:
        return new_ids.setdefault(hashed_id.group(), f"id{len(new_ids)}")

    return _HASHED_ID.sub(new_id, svg)


def _without_numbers(attribute: re.Match) -> str:
    return _NUMBER.sub("#", attribute.group())


def same_data(one: Any, other: Any) -> bool:
    """Whether two values from JSON are alike, such as two results or two notebooks."""
    if isinstance(one, dict) and isinstance(other, dict):
        return _same_dicts(one, other)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(same_data, one, other))
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return one == other


def _same_dicts(one: dict, other: dict) -> bool:
    if one.keys() != other.keys():
        return False
    for key in one:
        is_picture = key == "image/png"  # as a notebook stores it
        are_same = same_bitmap if is_picture else same_data
        if not are_same(one[key], other[key]):
            return False
    return True
