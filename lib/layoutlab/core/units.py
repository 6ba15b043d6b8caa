"""Each problem's own scale, and the one rule for tolerances.

A solver first divides its problem by units that come from the data. The same plant in other units
then becomes the very same numbers, so it gets the same answer.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

SLACK = 1e-5  # how far a solver may be off, as a share of the finest quantity that matters
NOISE = 1e-12  # what arithmetic loses, as a share of the largest quantity that it handles
TIE = 1e-8  # two optima of linear programmes that agree to this share are the same
BITS = 42  # kept of a scaled number: its last bits depend on the units that it came in
MAX_DIVISOR = 1_000_000


def tolerance(largest: Any, finest: Any = 0) -> Any:
    """How far apart two values may be and still be the same."""
    return 4 * NOISE * np.abs(largest) + SLACK * finest


def finest(values: Any) -> float:
    """The smallest size among the values that is not 0, or else 0."""
    sizes = np.abs(np.ravel(values))
    return float(sizes[sizes > 0].min()) if sizes.any() else 0.0


def step(values: Any) -> float | None:
    """The largest number of which all the values are whole multiples, if there is a plain one."""
    least, divisor = finest(values), 1
    ratios = np.abs(np.ravel(values)) / (least or 1)
    while divisor <= MAX_DIVISOR and divisor * ratios.max(initial=0) < 2 ** (BITS - 2):
        multiples = ratios * divisor
        off = np.abs(multiples - multiples.round()) > 2e-15 * multiples
        if not off.any():
            return (least or 1) / divisor
        needed = Fraction(multiples[off].min()).limit_denominator(MAX_DIVISOR).denominator
        divisor *= needed if needed > 1 else MAX_DIVISOR + 1
    return None


def unit(values: Any, size: float | None = None) -> float:
    """A unit in which the values are exact in binary, if they share a step.

    With `size`, the largest of them comes to between half of that and all of it.
    """
    largest, common = float(np.abs(np.ravel(values)).max(initial=0)), step(values)
    if not largest:
        return 1.0
    if common is None:
        return largest / (size or 1024)
    return common * 2.0 ** math.ceil(math.log2(largest / common / size) - 1e-9) if size else common


def in_units(values: Any, one: float) -> Any:
    """The values divided by a unit, without the last bits that the division leaves."""
    mantissa, exponent = np.frexp(np.divide(values, one))
    return np.ldexp(np.round(mantissa * 2.0**BITS), exponent - BITS)


def levels(values: np.ndarray) -> np.ndarray:
    """Ranks from 0, shared by values that differ by noise alone."""
    order = values.argsort(stable=True)
    rises = np.diff(values[order]) > tolerance(np.abs(values).max(initial=0))
    ranks = np.zeros(len(values), int)
    ranks[order[1:]] = rises.cumsum()
    return ranks


def tidy(number: float, largest: float = 0) -> float:
    """A number without the noise of arithmetic on `largest`, and an int where it is whole."""
    number, size = float(number), max(abs(number), abs(largest))
    if not number.is_integer():
        number = round(number, 13 - math.floor(math.log10(size))) + 0.0
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
