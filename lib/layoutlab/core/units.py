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
MAX_DIVISOR = 1_000_000  # a common step is at least the smallest value divided by this
ROUNDING = 2e-15  # a ratio of two floats may miss a whole number by this share
USUAL_SIZE = 1024  # of the largest value in its unit, if the values have no common step
TIDY_DIGITS = 14  # the significant digits that `tidy` keeps
FLOAT_DIGITS = 15  # a decimal with this many significant digits survives as a float
MAX_WHOLE = 2**53  # beyond this, floats skip whole numbers


def tolerance(largest: Any, finest: Any = 0) -> Any:
    """How far apart two values may be and still count as the same.

    `largest` is the largest quantity that went into them, and `finest` the smallest that matters.
    """
    return 4 * NOISE * np.abs(largest) + SLACK * finest


def finest(values: Any) -> float:
    """The smallest absolute value that is not 0, or 0 if there is none."""
    sizes = np.abs(np.ravel(values))
    return float(sizes[sizes > 0].min()) if sizes.any() else 0.0


def typical(values: Any) -> float:
    """The lower median of the absolute values that are not 0, or 0 if there is none."""
    sizes = np.abs(np.ravel(values))
    if not sizes.any():
        return 0.0
    return float(np.quantile(sizes[sizes > 0], 0.5, method="lower"))


def with_huge_values_shrunk(values: np.ndarray, huge: float) -> np.ndarray:
    """Divide the values above `huge` times the typical one, until the least is just that large.

    They still outweigh all others. At full size, they would make a search take the others for
    rounding errors.
    """
    limit = huge * typical(values)
    is_huge = values > limit
    if not is_huge.any():
        return values
    return np.where(is_huge, values * limit / values[is_huge].min(), values)


def as_written(number: float) -> Fraction:
    """The decimal that a float stands for, as an exact fraction: 3/10 for 0.1 + 0.2."""
    return Fraction(f"{number:.{FLOAT_DIGITS}g}")


def step(values: Any) -> float | None:
    """The largest number of which all the values are whole multiples: 0.75 for 1.5 and 2.25.

    It is None if that number would be too small to tell from rounding.
    """
    smallest = finest(values) or 1
    ratios = np.abs(np.ravel(values)) / smallest
    largest_ratio = ratios.max(initial=0)
    # The step is the smallest value over some divisor, which grows until every value fits.
    divisor = 1
    while divisor <= MAX_DIVISOR and divisor * largest_ratio < 2 ** (BITS - 2):
        multiples = ratios * divisor
        is_fractional = np.abs(multiples - multiples.round()) > ROUNDING * multiples
        if not is_fractional.any():
            return smallest / divisor
        fraction = Fraction(multiples[is_fractional].min()).limit_denominator(MAX_DIVISOR)
        if fraction.denominator == 1:  # it is nearly whole, and no allowed divisor makes it whole
            return None
        divisor *= fraction.denominator
    return None


def unit(values: Any, size: float | None = None) -> float:
    """A unit in which to measure the values. If they have a common step, they are exact in it.

    With `size`, the largest value comes to between half of `size` and all of it.
    """
    largest = float(np.abs(np.ravel(values)).max(initial=0))
    if not largest:
        return 1.0
    common_step = step(values)
    if common_step is None:
        return largest / (size or USUAL_SIZE)
    if not size:
        return common_step
    # Doubling keeps the values exact in binary. The 1e-9 keeps noise from adding a doubling.
    doublings = math.ceil(math.log2(largest / common_step / size) - 1e-9)
    return common_step * 2.0**doublings


def in_units(values: Any, one: float) -> Any:
    """The values divided by the unit `one`, and rounded to `BITS` significant bits."""
    mantissa, exponent = np.frexp(np.divide(values, one))
    kept_bits = np.round(mantissa * 2.0**BITS)
    return np.ldexp(kept_bits, exponent - BITS)


def is_whole(values: Any) -> bool:
    return bool(np.array_equal(values, np.round(values)))


def levels(values: np.ndarray, terms_cancel: bool = True) -> np.ndarray:
    """The rank of each value, from 0 for the lowest. Values that differ by noise share a rank.

    The values are sums. If their terms can cancel, the largest value sets the noise of all.
    Otherwise each value sets its own. Sums of whole numbers have none.
    """
    order = values.argsort(stable=True)
    if is_whole(values):
        noise = 0
    elif terms_cancel:
        noise = tolerance(np.abs(values).max(initial=0))
    else:
        noise = tolerance(values[order[1:]])
    rises = np.diff(values[order]) > noise
    ranks = np.zeros(len(values), int)
    ranks[order[1:]] = rises.cumsum()
    return ranks


def tidy(number: float, largest: float = 0) -> float:
    """A number without the noise of arithmetic, and as an int if it is whole.

    `largest` is the largest quantity that went into it, which decides how many digits are noise.
    """
    size = max(abs(number), abs(largest))
    number = float(number)
    if not number.is_integer():
        digits_before_point = math.floor(math.log10(size)) + 1
        number = round(number, TIDY_DIGITS - digits_before_point)
    if number.is_integer() and abs(number) < MAX_WHOLE:
        return int(number)
    return number
