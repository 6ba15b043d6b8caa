"""Slips in printing one number, and how often a wrong number would match something by chance.

A number is handled as its digits without the decimal point, so 4861.35 is the integer 486135.
The functions take arrays of such integers, so that thousands of numbers can be tried at once.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript.contents import NOISE, Claim

SAMPLES = 4000  # of the numbers that a wrong value might have been
MOST_DIGITS = 15  # a longer number was pasted from a program, and has no slip of the pen
SMALLEST_WINDOW = 0.05  # as a share of the printed value, where we have no value of our own


class TrueDigits(NamedTuple):
    """The numbers that a true value may be printed as, counted in the last printed digit."""

    low: float
    high: float

    @classmethod
    def of(cls, claim: Claim, estimate: Estimate) -> "TrueDigits":
        last_digit = 2 * claim.half_digit
        noise = NOISE * abs(estimate.value)
        return cls((estimate.low - noise) / last_digit, (estimate.high + noise) / last_digit)

    def holds(self, numbers: np.ndarray, half_width: np.ndarray | float = 0.5) -> np.ndarray:
        """For each number, whether a true value rounds to it."""
        return (self.low <= numbers + half_width) & (numbers - half_width <= self.high)


def _as_integer(claim: Claim) -> int:
    return round(claim.value / (2 * claim.half_digit))


def _length_of(numbers: np.ndarray) -> int:
    return len(str(np.abs(numbers).max()))


def with_one_digit_changed(numbers: np.ndarray, places: int = 0) -> Iterator[np.ndarray]:
    """Every way to replace one digit, in at least the last so many places."""
    signs = np.where(numbers < 0, -1, 1)
    for place in range(max(_length_of(numbers), places)):
        worth = 10**place
        digits = np.abs(numbers) // worth % 10
        for new_digit in range(10):
            yield numbers + signs * (new_digit - digits) * worth


def with_two_digits_swapped(numbers: np.ndarray, places: int = 0) -> Iterator[np.ndarray]:
    """Every way to swap two neighbouring digits, in at least the last so many places."""
    signs = np.where(numbers < 0, -1, 1)
    for place in range(max(_length_of(numbers), places) - 1):
        worth = 10**place
        right = np.abs(numbers) // worth % 10
        left = np.abs(numbers) // (10 * worth) % 10
        yield numbers + signs * (right - left) * 9 * worth


def _is_cut_off(numbers: np.ndarray, target: TrueDigits, decimals: int) -> np.ndarray:
    middles = numbers + np.where(numbers < 0, -0.5, 0.5)
    return target.holds(middles, half_width=0.4999)


def _is_rounded_coarsely(numbers: np.ndarray, target: TrueDigits, decimals: int) -> np.ndarray:
    """Such as 12,300 for 12,345. At least three digits must be left."""
    fits = np.zeros(len(numbers), bool)
    if decimals == 0:
        for zeros in range(1, _length_of(numbers) - 2):
            fits |= (numbers % 10**zeros == 0) & target.holds(numbers, 10**zeros / 2)
    return fits


def _has_other_sign(numbers: np.ndarray, target: TrueDigits, decimals: int) -> np.ndarray:
    return target.holds(-numbers)


def _has_other_scale(numbers: np.ndarray, target: TrueDigits, decimals: int) -> np.ndarray:
    factors = [10.0**power for power in (-3, -2, -1, 1, 2, 3, 6)]
    fits = np.any([target.holds(numbers * factor, factor / 2) for factor in factors], axis=0)
    return fits & (numbers != 0)


def _has_swapped_digits(numbers: np.ndarray, target: TrueDigits, decimals: int) -> np.ndarray:
    fits = np.zeros(len(numbers), bool)
    for meant in with_two_digits_swapped(numbers, decimals):
        fits |= target.holds(meant)
    return fits


def _has_wrong_digit(numbers: np.ndarray, target: TrueDigits, decimals: int) -> np.ndarray:
    return np.any([target.holds(meant) for meant in with_one_digit_changed(numbers, decimals)], 0)


class Slip(NamedTuple):
    """One way to misprint a number.

    Attributes:
        words: What it says, so that it can follow "if".
        fits: For each number, whether it is a misprint of a value in the target. It also takes the
            number of decimals.
    """

    words: str
    fits: Callable[[np.ndarray, TrueDigits, int], np.ndarray]


OF_ROUNDING = (
    Slip("its last digits are cut off, and not rounded", _is_cut_off),
    Slip("it is rounded to fewer digits than it shows", _is_rounded_coarsely),
)
# Those that fit the fewest numbers come first.
SLIPS = (
    *OF_ROUNDING,
    Slip("its sign is wrong", _has_other_sign),
    Slip("it is in another unit, such as thousands, or has a misplaced point", _has_other_scale),
    Slip("two neighbouring digits are swapped", _has_swapped_digits),
    Slip("one digit is wrong", _has_wrong_digit),
)


def _decimals_of(claim: Claim) -> int:
    return max(-(claim.printed.last_digit or 0), 0)


def _may_have_slipped(claim: Claim) -> bool:
    """A rank or a single digit is one slip away from nearly any other, which explains nothing."""
    digits = max(len(str(abs(_as_integer(claim)))), _decimals_of(claim))
    return 1 < digits <= MOST_DIGITS and not claim.quantity.startswith("rank/")


def slips_behind(claim: Claim, estimate: Estimate) -> list[Slip]:
    """The slips that turn a value within the estimate into the printed one."""
    if not _may_have_slipped(claim):
        return []
    number = np.array([_as_integer(claim)])
    target = TrueDigits.of(claim, estimate)
    return [slip for slip in SLIPS if slip.fits(number, target, _decimals_of(claim))[0]]


def chance_of_a_match(
    claim: Claim,
    ours: Estimate | None,
    tried: Sequence[Estimate],
    slipped_from: Sequence[Estimate] = (),
) -> float:
    """How often a value that is wrong for an unrelated reason would match something that we try.

    Such a value might as well have been any number up to twice as far from ours as the printed
    one. The chance is the share of those numbers that match.

    Args:
        claim: The printed value.
        ours: Our own value, if we have one.
        tried: The values under the explanations that were tried.
        slipped_from: The values whose misprints were tried.
    """
    numbers = _wrong_numbers(claim, ours)
    matches = np.zeros(len(numbers), bool)
    for estimate in tried:
        matches |= TrueDigits.of(claim, estimate).holds(numbers)
    for estimate in slipped_from:
        for slip in SLIPS:
            matches |= slip.fits(numbers, TrueDigits.of(claim, estimate), _decimals_of(claim))
    return float(matches.mean())


def _wrong_numbers(claim: Claim, ours: Estimate | None) -> np.ndarray:
    """All of them if they are few, and else a seeded sample. The printed one is among them."""
    printed = claim.value / (2 * claim.half_digit)
    centre = printed if ours is None else ours.value / (2 * claim.half_digit)
    reach = 2 * abs(printed - centre) or SMALLEST_WINDOW * abs(printed)
    low = centre - reach
    if min(centre, printed) >= 0:  # a cost is never printed as negative
        low = max(low, 0)
    high = centre + reach

    if high - low <= SAMPLES:
        numbers = np.arange(np.ceil(low), high)
    else:
        numbers = np.random.default_rng(0).uniform(low, high, SAMPLES)
    numbers = np.append(numbers[numbers != round(printed)], printed).round()
    if np.abs(numbers).max() < 10**MOST_DIGITS:
        numbers = numbers.astype(np.int64)
    if ours is None:
        return numbers
    is_wrong = ~TrueDigits.of(claim, ours).holds(numbers)
    is_wrong[-1] = True
    return numbers[is_wrong]


def chance_in_words(chance: float) -> str:
    """A sentence on how likely a match by chance is."""
    start = "A wrong value would match by chance"
    if chance < 0.001:
        return f"{start} less than 1 time in 1,000."
    if chance > 0.6:
        return f"{start} more often than not, so this match proves little."
    times = float(f"{1 / chance:.{1 if chance > 0.1 else 2}g}")
    return f"{start} about 1 time in {times:,.0f}."
