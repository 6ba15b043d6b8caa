"""Checks of a student's answer: a number, a name, a set, an order or a function.

Each check tells an unattempted exercise from a wrong one, accepts a right answer in any reasonable
form, and recognises the likely mistakes.
"""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from inspect import signature
from typing import Any, Protocol

import numpy as np

RIGHT = "Right."
UNATTEMPTED = "No answer yet. Write yours in the cell above, and run both cells."

ROUNDING_SHARE = 0.01  # a rounded answer may be off by this share of the right one
CLOSE_SHARE = 0.05  # a wrong answer within this share is called close
THIRD_DECIMAL = 0.001
TWO_DECIMALS = 0.00501  # a little more than rounding to two decimals can change a number

WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")  # such as 1,200 or 12,345.6
SPACES_OR_COMMAS = re.compile(r"[\s,]+")


class Check(Protocol):
    """What every kind of check offers."""

    def fault(self, answer: Any) -> str | None:
        """A hint on what is wrong with an answer, or None if it is right."""


def feedback(check: Check, answer: Any) -> str:
    """What the student reads. An error in the student's code is named, and stops nothing."""
    if answer is ... or answer is None:
        return UNATTEMPTED
    try:
        fault = check.fault(answer)
    except NotImplementedError:
        return UNATTEMPTED
    except Exception as error:
        return f"Your code stopped with {type(error).__name__}: {error}"
    if fault is None:
        return RIGHT
    return f"Not yet. {fault}"


@dataclass(frozen=True)
class Number:
    """The check of a number, which the student may round.

    Attributes:
        right: The right answer.
        hint: What to say about a wrong answer that is not among the mistakes.
        mistakes: What to say about each likely wrong value.
        is_share: Whether the same value in per cent is right too.
        is_exact: Whether a rounded answer is wrong.
    """

    right: float
    hint: str
    mistakes: Mapping[float, str] = field(default_factory=dict)
    is_share: bool = False
    is_exact: bool = False

    def fault(self, answer: Any) -> str | None:
        """A hint on what is wrong with an answer, or None if it is right."""
        given = _as_number(answer)
        if given is None:
            return "The answer should be one number."
        readings = [given]
        if self.is_share:
            # Decimal keeps the student's digits, which show how far the number was rounded.
            readings.append(float(Decimal(repr(given)) / 100))

        matches = _is_equal if self.is_exact else _matches
        if any(matches(reading, self.right) for reading in readings):
            return None
        for wrong, cause in self.mistakes.items():
            if any(matches(reading, wrong) for reading in readings):
                return cause

        least_error = min(abs(reading - self.right) for reading in readings)
        if least_error > CLOSE_SHARE * abs(self.right):
            return self.hint
        if self.is_exact or float(self.right).is_integer():
            return f"You are close. {self.hint}"
        return f"You are close. Did you round too early? {self.hint}"


def _as_number(answer: Any) -> float | None:
    """A finite number from a number, from text such as "57.6 %", or from a list that holds one."""
    if isinstance(answer, str):
        answer = re.sub(r"[%\s]", "", answer)
        if WITH_THOUSANDS.fullmatch(answer):
            answer = answer.replace(",", "")
        else:
            answer = answer.replace(",", ".")  # a decimal comma
    elif isinstance(answer, Collection):
        values = np.ravel(np.array(answer, dtype=object))
        if len(values) != 1:
            return None
        answer = values[0]

    if isinstance(answer, bool):
        return None
    try:
        number = float(answer)
    except (TypeError, ValueError):
        return None
    return number if math.isfinite(number) else None


def _is_equal(given: float, right: float) -> bool:
    return math.isclose(given, right, rel_tol=1e-6, abs_tol=1e-9)


def _matches(given: float, right: float) -> bool:
    """Whether `given` is `right`, perhaps rounded, but not so far that it says little."""
    if _is_equal(given, right):
        return True
    error = abs(given - right)
    half_of_last_digit = 0.5 * _last_digit_value(given)
    is_rounded = error <= half_of_last_digit * (1 + 1e-9)  # an exact half may round either way
    if is_rounded and error <= ROUNDING_SHARE * abs(right):
        return True
    # Working by hand from numbers with three decimals can change the third decimal.
    return abs(right) < 1 and error <= THIRD_DECIMAL


def _last_digit_value(number: float) -> float:
    """The place of the last digit that is not 0: 0.01 for 0.63, and 100 for 106400."""
    without_trailing_zeros = Decimal(repr(number)).normalize()
    exponent = without_trailing_zeros.as_tuple().exponent
    return 10.0 ** int(exponent)


@dataclass(frozen=True)
class Name:
    """The check of a choice among names. Letter case and the kind of space do not matter.

    Attributes:
        right: The right name.
        choices: All the names that make sense as an answer.
        hint: What to say about a wrong choice that is not among the mistakes.
        mistakes: What to say about each likely wrong name.
    """

    right: str
    choices: Sequence[str]
    hint: str
    mistakes: Mapping[str, str] = field(default_factory=dict)

    def fault(self, answer: Any) -> str | None:
        """A hint on what is wrong with an answer, or None if it is right."""
        is_collection = isinstance(answer, Collection) and not isinstance(answer, str)
        if is_collection and len(answer) == 1:
            (answer,) = answer
        known = {_normal_name(choice): choice for choice in self.choices}
        given = known.get(_normal_name(answer))
        if given is None:
            return f"The answer should be one of these names, in quotes: {', '.join(self.choices)}."
        if given == self.right:
            return None
        return self.mistakes.get(given, self.hint)


def _normal_name(name: Any) -> str:
    """A name in lower case, with one space for any run of spaces, underscores and hyphens."""
    text = str(name).strip()
    return re.sub(r"[\s_-]+", " ", text).casefold()


@dataclass(frozen=True)
class SameMembers:
    """The check of a set, in any order. A list, a tuple or an array is as good.

    Attributes:
        right: The right members: names, numbers or pairs of them.
        hint: What to say about a wrong answer that is not among the mistakes.
        mistakes: Likely wrong sets, each with what to say about it.
    """

    right: Collection
    hint: str
    mistakes: Sequence[tuple[Collection, str]] = ()

    def fault(self, answer: Any) -> str | None:
        """A hint on what is wrong with an answer, or None if it is right."""
        if isinstance(answer, str):
            answer = [name for name in SPACES_OR_COMMAS.split(answer) if name]
        if not isinstance(answer, Iterable):
            return "The answer should be a set or a list."
        given = _normal_set(answer)
        right = _normal_set(self.right)
        if given == right:
            return None
        for wrong, cause in self.mistakes:
            if given == _normal_set(wrong):
                return cause
        if {_reversed(member) for member in given} == right:
            return "You have the right pairs, but the two numbers in each are in the wrong order."
        found = len(given & right)
        extra = len(given - right)
        missing = len(right - given)
        return f"You have {found} right, {extra} wrong and {missing} missing. {self.hint}"


def _normal_set(members: Iterable) -> frozenset:
    return frozenset(_normal_member(member) for member in members)


def _normal_member(member: Any) -> Any:
    """A name, a number or a pair of them, in a form that can be compared."""
    if isinstance(member, str):
        words = SPACES_OR_COMMAS.split(member.strip(" ()"))
        if len(words) > 1:
            return _normal_member(words)  # a pair that is written as text, such as "(M1, P1)"
        number = _as_number(member)
        return _normal_name(member) if number is None else number
    if not isinstance(member, Iterable):
        return float(member)
    pair = tuple(_normal_member(part) for part in member)
    # A name says what it is, so names may come in any order. Only its place says what a number is.
    is_of_names = all(isinstance(part, str) for part in pair)
    return frozenset(pair) if is_of_names else pair


def _reversed(member: Any) -> Any:
    return member[::-1] if isinstance(member, tuple) else member


@dataclass(frozen=True)
class Order:
    """The check of some names in their order. A list, a tuple, an array or a text is as good.

    Attributes:
        right: The names in the right order.
        hint: What to say about a wrong order that is not among the mistakes.
        mistakes: Likely wrong orders, each with what to say about it.
    """

    right: Sequence[str]
    hint: str
    mistakes: Sequence[tuple[Sequence[str], str]] = ()

    def fault(self, answer: Any) -> str | None:
        """A hint on what is wrong with an answer, or None if it is right."""
        if isinstance(answer, str):
            answer = [name for name in SPACES_OR_COMMAS.split(answer) if name]
        if isinstance(answer, Set) or not isinstance(answer, Iterable):
            return "The answer should be a list, in square brackets."
        given = _normal_names(answer)
        right = _normal_names(self.right)
        if sorted(given) != sorted(right):
            return f"The list should have each of these once: {', '.join(sorted(self.right))}."
        if given == right:
            return None
        for wrong, cause in self.mistakes:
            if given == _normal_names(wrong):
                return cause
        first_wrong = [one == other for one, other in zip(given, right)].index(False)
        return f"Your order first goes wrong in place {first_wrong + 1}. {self.hint}"


def _normal_names(names: Iterable) -> list[str]:
    return [_normal_name(name) for name in names]


@dataclass(frozen=True)
class Function:
    """The check of a function, by its results on some cases.

    Attributes:
        right: A right function. The student sees the names of its parameters in the replies, so
            they must be those of the notebook.
        cases: The arguments to try. Each argument must matter in some of the cases.
        hint: What to say about a wrong function that is not among the mistakes.
        mistakes: Likely wrong functions, each with what to say about it.
    """

    right: Callable
    cases: Sequence[tuple]
    hint: str
    mistakes: Sequence[tuple[Callable, str]] = ()

    def fault(self, answer: Any) -> str | None:
        """A hint on what is wrong with an answer, or None if it is right."""
        parameters = ", ".join(signature(self.right).parameters)
        if not callable(answer):
            return f"The answer should be a function of ({parameters})."
        given = self._results(answer)
        if all(result is ... for result in given):
            raise NotImplementedError  # `feedback` reports this as not attempted
        if any(result is None for result in given):
            return "Your function sometimes returns nothing. Does every path end with `return`?"

        right = self._results(self.right)
        if _same(given, right):
            return None
        for wrong, cause in self.mistakes:
            if _same(given, self._results(wrong)):
                return cause
        if all(_same(result, given[0]) for result in given):
            always = _shown(given[0])
            return f"Your function gives {always} in all our tests. It must use its arguments."

        first = 0  # becomes the first case on which the function is wrong
        while _same(given[first], right[first]):
            first += 1
        arguments = ", ".join(_shown(argument) for argument in self.cases[first])
        return (
            f"For ({parameters}) = ({arguments}), your function gives {_shown(given[first])}. "
            f"It should give {_shown(right[first])}. {self.hint}"
        )

    def _results(self, function: Callable) -> list:
        """A function's result for each case."""
        results = []
        for case in self.cases:
            result = function(*deepcopy(case))  # a student's function may change its arguments
            if hasattr(result, "__next__"):  # an iterator can be read only once
                result = list(result)
            results.append(result)
        return results


def _same(one: Any, other: Any) -> bool:
    """Whether two results agree. Lists and tuples are alike, and numbers may be rounded."""
    if isinstance(one, str) or isinstance(other, str):
        return _normal_name(one) == _normal_name(other)
    if np.iterable(one) != np.iterable(other):
        return False
    if np.iterable(one):
        one_items = list(one)
        other_items = list(other)
        return len(one_items) == len(other_items) and all(map(_same, one_items, other_items))
    return math.isclose(one, other, rel_tol=1e-3, abs_tol=TWO_DECIMALS)


def _shown(value: Any) -> str:
    """A value as a student would type it, with a float cut to four digits."""
    if hasattr(value, "to_dict"):  # a table of pandas, whose own text takes several lines
        return str(value.round(4).to_dict())
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return f"{value:.4g}"
    return repr(value)
