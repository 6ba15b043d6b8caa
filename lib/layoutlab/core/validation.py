"""The checks with which a problem validates its own fields. Each raises InputError.

A reader makes its own checks first, because it can name the row and the column. These catch a
problem that was built or edited in Python.

A **shape** has an entry for each axis of an array: its length, or None for any length, or the names
of its rows. A dict or a pandas object is put into the order of those names, and is never read by
position against its labels.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError, suggest

Shape = tuple[int | Sequence[str] | None, ...]
ANY_SIGN = -math.inf  # as the lowest value that is allowed


class Fields:
    """Checks the fields of a frozen dataclass by name, and gives each its proper form.

    Args:
        instance: The dataclass, in its `__post_init__`.
        owner: The name of a part of a problem, for the messages.
    """

    def __init__(self, instance: object, owner: str = "") -> None:
        self._instance = instance
        self._of_owner = f" of {owner!r}" if owner else ""

    def store(self, field: str, value: Any) -> Any:
        object.__setattr__(self._instance, field, value)
        return value

    def check(self, rule: Callable[..., Any], field: str, *limits: Any, **options: Any) -> Any:
        """Apply one of this module's functions to a field, and keep what it returns."""
        value = getattr(self._instance, field)
        return self.store(field, rule(field + self._of_owner, value, *limits, **options))


def that(condition: object, field: str, complaint: str) -> None:
    if not condition:
        raise InputError(f"{field}: {complaint}")


def names(field: str, values: Any, least: int = 1) -> Sequence[str]:
    """At least so many names, no two of which are the same."""
    that(isinstance(values, Collection), field, f"must be a tuple of names, not {values!r}")
    that(not isinstance(values, Set), field, "a set has no order; give a tuple")
    that(len(values) >= least, field, f"needs at least {least}, and has {len(values)}")
    for name, times in Counter(list(values)).most_common(1):
        that(times == 1, field, f"{name!r} is there {times} times")
    return values if isinstance(values, tuple | list) else tuple(values)


def parts(field: str, values: Any, kind: type) -> Sequence[Any]:
    """A tuple or a list of instances of one class."""
    are_right = isinstance(values, Sequence) and all(isinstance(one, kind) for one in values)
    that(are_right, field, f"must be a tuple of {kind.__name__}")
    return values


def word(field: str, value: object, known: Iterable[str]) -> str:
    """The known word that the value spells, in any letter case."""
    for candidate in known:
        if candidate.casefold() == str(value).strip().casefold():
            return candidate
    raise InputError(f"{field}: unknown word {value!r}; {suggest(str(value), known)}")


def position(field: str, name: object, known: Sequence[str]) -> int:
    """Where a name stands among the known ones."""
    if name not in known:
        raise InputError(f"{field}: unknown name {name!r}; {suggest(str(name), map(str, known))}")
    return known.index(name)


def flag(field: str, value: Any) -> bool:
    """True or false. A word such as "no" is refused, because Python counts it as true."""
    that(value in (0, 1, None), field, f"must be True or False, not {value!r}")
    return value


def number(field: str, value: Any, low: float = 0, positive: bool = False) -> float:
    """A finite number from `low` up, or above 0 if it must be `positive`."""
    is_finite = isinstance(value, Real) and math.isfinite(value)
    if not is_finite or value < low or (positive and value <= 0):
        raise InputError(f"{field}: must be {_wanted(low, positive)}, not {value!r}")
    return value


def count(field: str, value: Any, low: int = 0) -> int:
    """A whole number from `low` up. It may be written as 3.0."""
    is_whole = isinstance(value, Real) and float(value).is_integer()
    that(is_whole and value >= low, field, f"must be a whole number from {low} up, not {value!r}")
    return value if isinstance(value, Integral) else int(value)  # type: ignore[return-value]


def array(
    field: str, values: Any, shape: Shape, low: float = 0, positive: bool = False
) -> np.ndarray:
    """The values as an array of this shape, each as for `number`."""
    found = shaped(field, values, shape)
    that(found.dtype.kind in "biuf", field, "must hold only numbers")
    is_allowed = np.isfinite(found) & ((found > 0) if positive else (found >= low))
    if not is_allowed.all():
        place = np.argwhere(~is_allowed)[0].tolist()
        raise InputError(f"{field}{place}: must be {_wanted(low, positive)}, not {found[*place]}")
    return found


def numbers(field: str, values: Any, length: int, low: float = 0, positive: bool = False) -> Any:
    """A few numbers, such as an x and a y, as a tuple or a list."""
    found = array(field, values, (length,), low, positive)
    return values if isinstance(values, tuple | list) else tuple(found.tolist())


def indices(field: str, values: Any, shape: Shape, below: int) -> np.ndarray:
    """The values as an array of this shape, each a position in a list of `below` things."""
    found = shaped(field, values, shape)
    are_whole = found.size == 0 or found.dtype.kind in "iu"
    are_positions = are_whole and ((found >= 0) & (found < below)).all()
    that(are_positions, field, f"must hold whole numbers from 0 to {below - 1}")
    return found


def pairs(
    field: str, values: Any, below: int, combine: Callable[[float, float], float] = max
) -> dict[tuple[int, int], float]:
    """A number from 0 up for some pairs of positions, each with its lower position first.

    `combine` makes one number of a pair that is given both ways.
    """
    that(isinstance(values, Mapping), field, "must be a dict from pairs of indices to numbers")
    ordered: dict[tuple[int, int], float] = {}
    for pair, value in values.items():
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        is_pair = is_pair and all(isinstance(index, Integral) for index in pair)
        if not is_pair or not 0 <= min(pair) < max(pair) < below:
            raise InputError(f"{field}: {pair!r} is no pair of two indices from 0 to {below - 1}")
        key = min(pair), max(pair)
        ordered[key] = combine(ordered.get(key, 0), number(f"{field}[{pair}]", value))
    return values if ordered == values else ordered


def shaped(field: str, values: Any, shape: Shape) -> np.ndarray:
    """The values as an array of this shape, whatever they are."""
    in_order = _in_order(field, values, shape)
    try:
        found = np.asarray(in_order)
    except ValueError:
        raise InputError(f"{field}: its rows differ in length") from None
    lengths = tuple(len(axis) if isinstance(axis, Sequence) else axis for axis in shape)
    lengths_fit = all(wanted in (None, length) for wanted, length in zip(lengths, found.shape))
    complaint = f"must have the shape {lengths}, not {found.shape}".replace("None", "any")
    that(found.ndim == len(shape) and lengths_fit, field, complaint)
    return found


def _in_order(field: str, values: Any, shape: Shape) -> Any:
    """Labelled values in the order of the shape's names. Anything else stays as it is."""
    if isinstance(values, list | tuple) and len(shape) > 1:  # such as a table for each period
        return [_in_order(field, entry, shape[1:]) for entry in values]
    if isinstance(values, Mapping):
        values = pd.Series(values)
    if not isinstance(values, pd.Series | pd.DataFrame):
        return values
    for axis, (labels, wanted) in enumerate(zip(values.axes, shape)):
        known = wanted if isinstance(wanted, Sequence) else ()
        counts_rows = labels.dtype.kind == "i" and labels.is_monotonic_increasing
        if counts_rows and set(labels) != set(known):
            continue
        that(known, field, "its labels would be ignored; put it in order, and give `to_numpy()`")
        for label in pd.Index(names(field, labels)).difference(known, sort=False):
            position(field, label, known)
        for name in pd.Index(known).difference(labels, sort=False):
            raise InputError(f"{field}: has nothing for {name!r}")
        values = values.reindex(list(known), axis=axis)
    return values


def _wanted(low: float, positive: bool) -> str:
    if positive and low <= 0:
        return "a finite number above 0"
    if low == ANY_SIGN:
        return "a finite number"
    return f"a finite number from {low:g} up"
