"""The names of the fuzzy operators and defuzzifiers, and the range of the operators' parameter r.

The command line lists these names, so this module imports nothing heavy.
"""

from collections.abc import Mapping
from typing import Any

from layoutlab.core.errors import InputError

R_RANGES = {"minmax": (0, 100), "werners": (0, 1), "yager": (1, 100)}  # minmax has no use for r
OPERATORS = tuple(R_RANGES)

# Centre of area, first of maxima, last of maxima, and centroid. `inference.defuzzify` has them.
DEFUZZIFIERS = ("coa", "fom", "lom", "centroid")


def check_r(values: Mapping[str, Any]) -> None:
    """Raise an InputError if the option `r` is outside the range that `operator` allows."""
    operator = values.get("operator", "minmax")
    r = values.get("r", 1)
    low, high = R_RANGES[operator]
    if not low <= r <= high:
        raise InputError(f"parameter 'r': must be from {low} to {high} for {operator}, not {r:g}")
