"""Whether JSON that may have been edited still has the shape of a result."""

from typing import Any

from layoutlab.core.errors import InputError
from layoutlab.tables.numerals import LARGEST


def conform(value: Any, shape: Any, where: str) -> Any:
    """The parts of `value` that `shape` describes.

    A shape is `float`, `str`, `str | None`, a list of one shape, a tuple of shapes, or a dict. The
    dict's key `str` stands for any key, and a key that ends in '?' may be absent.
    """
    if isinstance(shape, dict):
        _expect(isinstance(value, dict), "an object", where)
        if str in shape:
            return {k: conform(v, shape[str], f"{where}, {k!r}") for k, v in value.items()}
        for key in shape:
            _expect(key in value or key.endswith("?"), f"the key {key!r}", where)
        keys = {key.rstrip("?"): inner for key, inner in shape.items()}
        return {k: conform(value[k], s, f"{where}, {k!r}") for k, s in keys.items() if k in value}
    if isinstance(shape, list | tuple):
        _expect(isinstance(value, list | tuple), "a list", where)
        shapes = shape * len(value) if isinstance(shape, list) else shape
        _expect(len(shapes) == len(value), f"{len(shapes)} entries", where)
        return [conform(*two, f"{where}, entry {k}") for k, two in enumerate(zip(value, shapes), 1)]
    if shape is float:
        number = isinstance(value, int | float) and not isinstance(value, bool)
        _expect(number and abs(value) <= LARGEST**4, "a finite number", where)
    else:
        _expect(isinstance(value, shape), "a name in quotes", where)
    return value


def _expect(condition: bool, what: str, where: str) -> None:
    if not condition:
        raise InputError(f"{where}: expected {what}")
