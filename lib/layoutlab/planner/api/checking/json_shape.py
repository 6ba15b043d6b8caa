"""Validates the keys and types of a solution in JSON, which a user may have edited.

A **shape** describes what a value must look like:

    float                  a finite number
    str, or str | None     a name, or a name that may be null
    float | str            a label, which is a finite number or a name
    [shape]                a list of any length, whose entries all have that shape
    (shape, shape)         a list of exactly so many entries, each with its own shape
    {str: shape}           an object with any keys, whose values all have that shape
    {"a": shape, "b?": …}  an object with these keys; one that ends in "?" may be absent
"""

from typing import Any

from layoutlab.core.errors import InputError
from layoutlab.planner.tables.numerals import LARGEST

LARGEST_RESULT = LARGEST**4  # an objective is a product of a few input numbers


def conform(value: Any, shape: Any, where: str) -> Any:
    """A copy of `value` without the keys that `shape` does not mention.

    If the value does not have the shape, the InputError begins with `where` and the path to it.
    """
    if isinstance(shape, dict):
        return _conform_object(value, shape, where)
    if isinstance(shape, list | tuple):
        return _conform_list(value, shape, where)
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


def _conform_object(value: Any, shape: dict, where: str) -> dict:
    _expect(isinstance(value, dict), "an object", where)
    if str in shape:
        shape_of_key = dict.fromkeys(value, shape[str])
    else:
        for key in shape:
            _expect(key in value or key.endswith("?"), f"the key {key!r}", where)
        shape_of_key = {key.rstrip("?"): inner_shape for key, inner_shape in shape.items()}
    conformed = {}
    for key, inner_shape in shape_of_key.items():
        if key in value:
            conformed[key] = conform(value[key], inner_shape, f"{where}, {key!r}")
    return conformed


def _conform_list(value: Any, shape: list | tuple, where: str) -> list:
    _expect(isinstance(value, list | tuple), "a list", where)
    entry_shapes = shape * len(value) if isinstance(shape, list) else shape
    _expect(len(entry_shapes) == len(value), f"{len(entry_shapes)} entries", where)
    conformed = []
    for number, (entry, entry_shape) in enumerate(zip(value, entry_shapes), start=1):
        conformed.append(conform(entry, entry_shape, f"{where}, entry {number}"))
    return conformed


def _expect(condition: bool, what: str, where: str) -> None:
    if not condition:
        raise InputError(f"{where}: expected {what}")
