"""The checks with which a problem validates its own fields. Each raises InputError.

A reader makes its own checks first, because it can name the row and the column. These catch a
problem that was built or edited in Python.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from layoutlab.core.errors import InputError, suggest


def that(condition: object, field: str, complaint: str) -> None:
    """Refuse a field unless the condition holds."""
    if not condition:
        raise InputError(f"{field}: {complaint}")


def names(field: str, values: Collection[str], least: int = 1) -> None:
    """At least so many names, no two of which are the same."""
    is_list = isinstance(values, Collection) and not isinstance(values, str)
    that(is_list, field, f"must be a list of names, not {values!r}")
    that(len(values) >= least, field, f"needs at least {least}, and has {len(values)}")
    if len(set(values)) < len(values):
        ((repeated, count),) = Counter(values).most_common(1)
        raise InputError(f"{field}: {repeated!r} is there {count} times")


def word(field: str, value: object, known: Iterable[str]) -> str:
    """The known word that the value spells, in any letter case."""
    for candidate in known:
        if candidate.casefold() == str(value).strip().casefold():
            return candidate
    raise InputError(f"{field}: unknown word {value!r}; {suggest(str(value), known)}")


def flag(field: str, value: object) -> None:
    """True or false. A word such as "no" is refused, because Python counts it as true."""
    is_flag = isinstance(value, Integral | np.bool_) and value in (0, 1)
    that(is_flag, field, f"must be True or False, not {value!r}")


def number(field: str, value: Any, low: float = 0, positive: bool = False) -> None:
    """A finite number from `low` up, or above 0 if it must be `positive`."""
    is_finite = isinstance(value, Real) and math.isfinite(value)
    if not is_finite or value < low or (positive and value <= 0):
        raise InputError(f"{field}: must be {_wanted(low, positive)}, not {value!r}")


def count(field: str, value: Any, low: int = 0) -> None:
    """A whole number from `low` up."""
    is_allowed = isinstance(value, Integral) and int(value) >= low
    that(is_allowed, field, f"must be a whole number from {low} up, not {value!r}")


def array(
    field: str, values: Any, shape: tuple[int | None, ...], low: float = 0, positive: bool = False
) -> np.ndarray:
    """The values as an array of this shape, each as for `number`. None stands for any length."""
    found = _shaped(field, values, shape)
    that(found.dtype.kind in "biuf", field, "must hold only numbers")
    is_allowed = np.isfinite(found) & ((found > 0) if positive else (found >= low))
    if not is_allowed.all():
        place = np.argwhere(~is_allowed)[0].tolist()
        wrong = found[*place]
        raise InputError(f"{field}{place}: must be {_wanted(low, positive)}, not {wrong}")
    return found


def indices(field: str, values: Any, shape: tuple[int | None, ...], below: int) -> np.ndarray:
    """The values as an array of this shape, each a position in a list of `below` things."""
    found = _shaped(field, values, shape)
    are_whole = found.size == 0 or found.dtype.kind in "iu"
    are_positions = are_whole and ((found >= 0) & (found < below)).all()
    that(are_positions, field, f"must hold whole numbers from 0 to {below - 1}")
    return found


def pairs(field: str, values: Mapping[tuple[int, int], float], below: int) -> None:
    """A number from 0 up for each pair (i, j) of positions, with i < j."""
    that(isinstance(values, Mapping), field, "must be a dict from pairs of indices to numbers")
    for pair, value in values.items():
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        is_pair = is_pair and all(isinstance(index, Integral) for index in pair)
        if not is_pair or not 0 <= pair[0] < pair[1] < below:
            raise InputError(f"{field}: {pair!r} is no pair (i, j) with 0 ≤ i < j < {below}")
        number(f"{field}[{pair}]", value)


def _shaped(field: str, values: Any, shape: tuple[int | None, ...]) -> np.ndarray:
    try:
        found = np.asarray(values)
    except ValueError:
        raise InputError(f"{field}: its rows differ in length") from None
    lengths_fit = all(wanted in (None, length) for wanted, length in zip(shape, found.shape))
    wanted_shape = str(shape).replace("None", "any")
    complaint = f"must have the shape {wanted_shape}, not {found.shape}"
    that(found.ndim == len(shape) and lengths_fit, field, complaint)
    return found


def _wanted(low: float, positive: bool) -> str:
    if positive:
        return "a finite number above 0"
    if low == -math.inf:
        return "a finite number"
    return f"a finite number from {low:g} up"


def store(instance: object, field: str, value: Any) -> None:
    """Give a field of a frozen dataclass its checked form, such as an array for a list."""
    object.__setattr__(instance, field, value)
