"""What else the table of a layout may mean, than the lower-left corners as they are printed."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.tables.notes import Notes
from layoutlab.review.manuscript.appraisers.base import Misprint
from layoutlab.review.manuscript.conventions import Convention, Reading
from layoutlab.review.manuscript.slips import with_one_digit_changed, with_two_digits_swapped

_last_resort = partial(Convention, rereads=True, is_last_resort=True)

TURNED = _last_resort("place", "the layout is drawn turned by 90 degrees", is_harmless=True)
CENTRES = Convention("place", "x and y are the centres, not the lower-left corners", rereads=True)
UPPER_LEFT = _last_resort("place", "x and y are the upper-left corners")
SIDES_EXCHANGED = _last_resort("place", "the length runs along y, and not along x")
OTHER_ORIGIN = _last_resort("origin", "x and y are not measured from the floor's corner")
CUT_OFF = Convention(
    "digits", "the layout's numbers are cut off, and not rounded", is_loose=True, rereads=True
)
ROUNDED_TO_WHOLE = _last_resort("digits", "the layout's whole numbers are rounded", is_loose=True)
COLUMNS = ("x", "y", "length", "width")
MOST_DIGITS = 9  # a longer number was pasted from a program, and has no slip of the pen


def conventions_for(solution: ReadSolution) -> list[Convention]:
    found = [CENTRES, SIDES_EXCHANGED, UPPER_LEFT]
    if solution.rounding.half_digits:
        found.append(ROUNDED_TO_WHOLE if solution.rounding.is_whole else CUT_OFF)
    return found


def reread(
    solution: ReadSolution, reading: Reading, sizes: Mapping[str, tuple[float, float]]
) -> ReadSolution:
    """The layout under a reading. `sizes` has the sides of the boxes that lack their own."""
    boxes = solution.record["layout"]
    rounding = solution.rounding
    if CUT_OFF in reading or ROUNDED_TO_WHOLE in reading:
        rounding = rounding.widened()
    if TURNED in reading:
        boxes = [_exchanged(box, ("x", "y"), ("length", "width")) for box in boxes]
        rounding = rounding.with_columns_exchanged(("x", "y"), ("length", "width"))
    if SIDES_EXCHANGED in reading:
        boxes = [_exchanged(box, ("length", "width")) for box in boxes]
        rounding = rounding.with_columns_exchanged(("length", "width"))
    for convention, shares in ((CENTRES, (0.5, 0.5)), (UPPER_LEFT, (0, 1))):
        if convention in reading:
            boxes = [_moved(box, shares, sizes) for box in boxes]
            rounding = rounding.of_corners(shares)
    if OTHER_ORIGIN in reading:
        left = min(box["x"] for box in boxes)
        bottom = min(box["y"] for box in boxes)
        boxes = [box | {"x": box["x"] - left, "y": box["y"] - bottom} for box in boxes]
        if not solution.rounding.is_whole:  # the new origin is rounded too
            rounding = rounding.widened()
    return solution._replace(record={"layout": boxes}, rounding=rounding)


def _exchanged(box: dict[str, Any], *pairs: tuple[str, str]) -> dict[str, Any]:
    new_key = dict(pairs) | {second: first for first, second in pairs}
    return {new_key.get(key, key): value for key, value in box.items()}


def _moved(
    box: dict[str, Any], shares: tuple[float, float], sizes: Mapping[str, tuple[float, float]]
) -> dict[str, Any]:
    """The box whose printed point lies at these shares of its length and of its width."""
    length, width = sizes.get(box["name"]) or (box["length"], box["width"])
    return box | {"x": box["x"] - shares[0] * length, "y": box["y"] - shares[1] * width}


def misprints(solution: ReadSolution, suspects: Collection[str]) -> Iterator[Misprint]:
    """The layouts with one slip less in one number of one of the suspects."""
    boxes = solution.record["layout"]
    for index, box in enumerate(boxes):
        if box["name"] not in suspects:
            continue
        for column, half_digit in solution.rounding.half_digits.get(box["name"], {}).items():
            if column not in COLUMNS:
                continue
            for meant in _meant_values(box[column], 2 * half_digit):
                if meant <= 0 and column in ("length", "width"):
                    continue
                mended = [*boxes[:index], box | {column: meant}, *boxes[index + 1 :]]
                what = f"the {column} of {box['name']}"
                words = f"one digit is wrong or swapped: {what} is {meant:g}, not {box[column]:g}"
                yield Misprint(words, solution._replace(record={"layout": mended}, notes=Notes()))


def _meant_values(printed: float, last_digit: float) -> list[float]:
    digits = round(printed / last_digit)
    if len(str(digits)) > MOST_DIGITS:
        return []
    number = np.array([digits])
    places = 1 + max(-round(np.log10(last_digit)), 0)
    changed = [*with_two_digits_swapped(number, places), *with_one_digit_changed(number, places)]
    distinct = dict.fromkeys(int(meant[0]) for meant in changed)
    return [meant * last_digit for meant in distinct if meant != digits]
