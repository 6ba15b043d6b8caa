"""Checks of a student's answer: a number, a name, a set or a function.

Each check tells an unattempted exercise from a wrong one, accepts a right answer in any reasonable
form, and recognises the likely mistakes.
"""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from inspect import signature
from typing import Any, Protocol

import numpy as np

RIGHT = "Right."
UNATTEMPTED = "No answer yet. Write yours in the cell above, and run both cells."
ROUNDING = 0.01  # a rounded answer may be off by this share of the right one
NEAR = 0.05  # a wrong answer within this share is called close


class Check(Protocol):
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


def _as_number(answer: Any) -> float | None:
    """From a number, from text such as "57.6 %" or "1,200", or from a list that holds one."""
    if isinstance(answer, str):
        answer = re.sub(r"[%\s]", "", answer)
        has_thousands = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", answer)
        answer = answer.replace(",", "" if has_thousands else ".")
    elif isinstance(answer, Collection):
        values = np.ravel(np.array(answer, dtype=object))
        answer = values[0] if len(values) == 1 else None
    try:
        number = float(answer)
    except (TypeError, ValueError):
        return None
    return number if math.isfinite(number) and not isinstance(answer, bool) else None


def _matches(given: float, right: float) -> bool:
    """Whether `given` is `right`, perhaps rounded, but not so far that it says little."""
    if math.isclose(given, right, rel_tol=1e-6, abs_tol=1e-9):
        return True
    last_digit = int(Decimal(repr(given)).normalize().as_tuple().exponent)
    is_rounded = abs(given - right) <= 0.5 * 10.0**last_digit * (1 + 1e-9)
    if is_rounded and abs(given - right) <= ROUNDING * abs(right):
        return True
    # Working by hand from numbers with three decimals can change the third decimal.
    return abs(right) < 1 and abs(given - right) <= 0.001


@dataclass(frozen=True)
class Number:
    right: float
    hint: str
    mistakes: Mapping[float, str] = field(default_factory=dict)  # a wrong value, and its cause
    is_share: bool = False  # then the same value in per cent is right too

    def fault(self, answer: Any) -> str | None:
        given = _as_number(answer)
        if given is None:
            return "The answer should be one number."
        forms = [given, float(Decimal(repr(given)) / 100)] if self.is_share else [given]
        if any(_matches(form, self.right) for form in forms):
            return None
        for wrong, cause in self.mistakes.items():
            if any(_matches(form, wrong) for form in forms):
                return cause
        if any(abs(form - self.right) <= NEAR * abs(self.right) for form in forms):
            advice = "" if float(self.right).is_integer() else " Did you round too early?"
            return f"You are close.{advice} {self.hint}"
        return self.hint


def _plain(name: Any) -> str:
    """A name without its letter case, and with one kind of space."""
    return " ".join(re.split(r"[\s_-]+", str(name).strip())).casefold()


@dataclass(frozen=True)
class Name:
    right: str
    choices: Sequence[str]
    hint: str
    mistakes: Mapping[str, str] = field(default_factory=dict)

    def fault(self, answer: Any) -> str | None:
        if not isinstance(answer, str) and isinstance(answer, Collection) and len(answer) == 1:
            (answer,) = answer
        known = {_plain(choice): choice for choice in self.choices}
        given = known.get(_plain(answer))
        if given is None:
            return f"The answer should be one of these names, in quotes: {', '.join(self.choices)}."
        if given == self.right:
            return None
        return self.mistakes.get(given, self.hint)


def _plain_member(member: Any) -> Any:
    """A name, a number or a pair of them, in one form."""
    if isinstance(member, str):
        words = re.split(r"[\s,]+", member.strip(" ()"))
        return _plain(member) if len(words) == 1 else _plain_member(words)
    if isinstance(member, Iterable):
        # No pair in our exercises can be mistaken for another by its order.
        return frozenset(map(_plain_member, member))
    return float(member)


@dataclass(frozen=True)
class Members:
    """A set, in any order. A list, a tuple or an array is as good."""

    right: Collection
    hint: str
    mistakes: Sequence[tuple[Collection, str]] = ()

    def fault(self, answer: Any) -> str | None:
        if isinstance(answer, str):
            answer = [name for name in re.split(r"[\s,]+", answer) if name]
        if not isinstance(answer, Iterable):
            return "The answer should be a set or a list."
        given = set(map(_plain_member, answer))
        right = set(map(_plain_member, self.right))
        if given == right:
            return None
        for wrong, cause in self.mistakes:
            if given == set(map(_plain_member, wrong)):
                return cause
        counts = f"{len(given & right)} right, {len(given - right)} wrong and {len(right - given)}"
        return f"You have {counts} missing. {self.hint}"


def _same(one: Any, other: Any) -> bool:
    """For two results of a function. Lists and tuples are alike, and numbers may be rounded."""
    if isinstance(one, str) or isinstance(other, str):
        return _plain(one) == _plain(other)
    if np.iterable(one) or np.iterable(other):
        if not (np.iterable(one) and np.iterable(other)):
            return False
        one, other = list(one), list(other)
        return len(one) == len(other) and all(map(_same, one, other))
    return math.isclose(one, other, rel_tol=1e-3, abs_tol=0.00501)  # two decimals will do


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return f"{value:.4g}" if isinstance(value, float) else repr(value)


@dataclass(frozen=True)
class Function:
    """It is tried on `cases`, in which every argument matters."""

    right: Callable
    cases: Sequence[tuple]
    hint: str
    mistakes: Sequence[tuple[Callable, str]] = ()

    def _results(self, function: Callable) -> list:
        results = [function(*deepcopy(case)) for case in self.cases]
        return [list(result) if hasattr(result, "__next__") else result for result in results]

    def fault(self, answer: Any) -> str | None:
        names = ", ".join(signature(self.right).parameters)
        if not callable(answer):
            return f"The answer should be a function of ({names})."
        given = self._results(answer)
        if all(result is ... for result in given):
            raise NotImplementedError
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
        first = next(k for k in range(len(given)) if not _same(given[k], right[k]))
        arguments = ", ".join(map(_shown, self.cases[first]))
        return (
            f"For ({names}) = ({arguments}), your function gives {_shown(given[first])}. "
            f"It should give {_shown(right[first])}. {self.hint}"
        )
