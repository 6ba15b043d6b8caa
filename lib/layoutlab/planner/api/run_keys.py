"""The key under which a sweep stores a run: a hash of the problem's data and of the options.

The hash is of a canonical form, which has only names and numbers. It does not say which class holds
them, how an array lies in memory, or whether 2 was an int. So classes may move and change.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from numbers import Real
from typing import Any

import numpy as np

# It begins every key. Raise it if the canonical form or a field's default changes, and teach
# compat/sweep_keys.py the old form.
KEY_VERSION = "v2"
KEY_DIGITS = 32

# Machines differ in the last bits of a root or a logarithm, so those bits are left out.
NOISY_BITS = 12  # of a float's 52, which leaves about twelve digits
# Any rounding has edges, which a last bit can cross. A large fuzzy problem has 100,000 roots among
# its weights, so those are rounded to nine digits, whose edges lie much farther apart.
NOISY_BITS_OF_WEIGHTS = 22
EDGE = 0.381966  # where in its step a number is rounded up. No round number lies near this share.
LARGE = 2.0 ** (52 - NOISY_BITS)  # from here on, rounding would confuse two whole numbers


def problem_hash(kind: str, problem: Any) -> str:
    """A hash of the problem's data. It does not depend on the file that the data came from."""
    data = given_fields(problem)
    if kind == "fuzzy":
        data["weights"] = _hash_of_numbers(problem.weights, NOISY_BITS_OF_WEIGHTS)
        data["rules"] = {
            name: table for name, table in problem.rules.items() if name in problem.factors
        }
    return _hash(data)


def run_key(kind: str, data_hash: str, options: Mapping[str, Any]) -> str:
    """The key of one run, from the problem's hash and the solver's options, the seed among them."""
    return f"{KEY_VERSION}-{_hash([kind, data_hash, options])[:KEY_DIGITS]}"


def given_fields(thing: Any) -> dict[str, Any]:
    """The fields of a dataclass or a named tuple, except those that have their default values.

    So a class can get a further field, and its stored runs are still found.
    """
    if is_dataclass(thing):
        values = {field.name: getattr(thing, field.name) for field in fields(thing)}
        defaults = {}
        for field in fields(thing):
            if field.default_factory is not MISSING:
                defaults[field.name] = field.default_factory()
            elif field.default is not MISSING:
                defaults[field.name] = field.default
    else:
        values = thing._asdict()
        defaults = thing._field_defaults
    for name, default in defaults.items():
        if _canonical(values[name]) == _canonical(default):
            del values[name]
    return values


def _hash(value: Any) -> str:
    return hashlib.sha256(json.dumps(_canonical(value)).encode()).hexdigest()


def _canonical(value: Any) -> Any:
    """The value as JSON can hold it, and in the same form for the same data."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, Real | np.bool_ | np.ndarray):
        return {"numbers": _hash_of_numbers(value, NOISY_BITS)}
    if is_dataclass(value) or hasattr(value, "_fields"):
        return _canonical(given_fields(value))
    if isinstance(value, Mapping):
        entries = [[_canonical(key), _canonical(entry)] for key, entry in value.items()]
        return {"entries": sorted(entries, key=json.dumps)}
    return [_canonical(entry) for entry in value]


def _hash_of_numbers(values: Any, noisy_bits: int) -> str:
    """A hash of an array's shape and of its numbers, without their last bits."""
    numbers = np.array(values, float, ndmin=1) + 0.0  # adding 0 turns −0 into 0
    bits = numbers.view(np.int64)  # which count the floats in the order of their sizes
    rounded = (bits + int((1 - EDGE) * 2**noisy_bits)) >> noisy_bits << noisy_bits
    kept = np.where(np.abs(numbers) < LARGE, rounded, bits)
    return hashlib.sha256(f"{np.shape(values)}".encode() + kept.astype("<i8").tobytes()).hexdigest()
