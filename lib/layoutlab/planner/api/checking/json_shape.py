"""Validates a solution in JSON, which a user may have edited, against its type.

The type is a `TypedDict`. Within it there may be `float`, `str`, `str | None`, `float | str`,
lists, dicts by name and further `TypedDict`s. `Annotated[list[float], 2]` is a list of two.
"""

from typing import Annotated, Any, NotRequired, get_args, get_origin, is_typeddict

from layoutlab.core.errors import InputError
from layoutlab.planner.tables.numerals import LARGEST

LARGEST_RESULT = LARGEST**4  # an objective is a product of a few input numbers


def conform(value: Any, shape: Any, where: str) -> Any:
    """A copy of `value` without the keys that the type `shape` does not mention.

    If the value does not have the shape, the InputError begins with `where` and the path to it.
    """
    origin = get_origin(shape)
    if origin is NotRequired:
        return conform(value, get_args(shape)[0], where)
    if origin is Annotated:
        list_shape, length = get_args(shape)
        entries = conform(value, list_shape, where)
        _expect(len(entries) == length, f"{length} entries", where)
        return entries
    if origin is list:
        _expect(isinstance(value, list | tuple), "a list", where)
        (entry_shape,) = get_args(shape)
        numbered = enumerate(value, start=1)
        return [conform(entry, entry_shape, f"{where}, entry {n}") for n, entry in numbered]
    if origin is dict or is_typeddict(shape):
        return _conform_object(value, shape, where)

    if shape is float:
        _expect(_is_finite_number(value), "a finite number", where)
    elif shape == float | str:
        is_label = _is_finite_number(value) or isinstance(value, str)
        _expect(is_label, "a finite number or a name in quotes", where)
    else:
        _expect(isinstance(value, shape), "a name in quotes", where)
    return value


def _is_finite_number(value: Any) -> bool:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return is_number and abs(value) <= LARGEST_RESULT


def _conform_object(value: Any, shape: Any, where: str) -> dict:
    _expect(isinstance(value, dict), "an object", where)
    if is_typeddict(shape):
        shape_of_key = shape.__annotations__
        for key in shape_of_key:
            _expect(key in value or key in shape.__optional_keys__, f"the key {key!r}", where)
    else:
        _, entry_shape = get_args(shape)
        shape_of_key = dict.fromkeys(value, entry_shape)

    conformed = {}
    for key, inner_shape in shape_of_key.items():
        if key in value:
            conformed[key] = conform(value[key], inner_shape, f"{where}, {key!r}")
    return conformed


def _expect(condition: bool, what: str, where: str) -> None:
    if not condition:
        raise InputError(f"{where}: expected {what}")
