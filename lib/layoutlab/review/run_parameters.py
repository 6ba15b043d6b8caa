"""Checks a notebook's parameters. The notebook itself and `layoutlab reproduce` both use this."""

from collections.abc import Mapping
from typing import Any

from layoutlab.core.parameters import Parameter, number, path, read_all
from layoutlab.planner.api.kinds import KINDS, PLANT, REVIEW, SEED
from layoutlab.planner.api.problems import read
from layoutlab.review.papers import paper_module, paper_named
from layoutlab.review.supplied import read_supplied

PLANT_PARAMETERS = {"own_file": path(), "effort": number(4, low=0.1, high=1e6), "seed": SEED}
COMPARE_PARAMETERS = {
    "runs": number(6, low=1, high=1000, whole=True),
    "time_limit": number(0.3, low=0.01, high=1e6),
}
WITHOUT_A_PAPER = {
    PLANT: PLANT_PARAMETERS,
    REVIEW: {"own_file": path()},
    "compare": COMPARE_PARAMETERS,
    "planning": {"growth": number(20, low=-99, high=10_000), "own_file": path()},
    "layouts": {
        "sweep_width": number(3, low=1, high=4, whole=True),
        "starts": number(10, low=1, high=10_000, whole=True),
        "seed": SEED,
    },
    "grouping": {"seed": SEED, "own_file": path()},
}
# The kind of problem in a lesson's `own_file`, if the two have different names.
OWN_FILE_KINDS = {"planning": "blocks", "grouping": "cells"}


def parameters_of(kind: str) -> Mapping[str, Parameter]:
    return WITHOUT_A_PAPER.get(kind) or paper_named(kind).parameters


def checked(kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given values in their proper types, such as False for "false".

    The files that they name are read too, so that a fault in one shows before the run.

    Raises:
        InputError: A name is unknown, a value is not allowed, or a file cannot be used.
    """
    values = read_all(parameters_of(kind), given)
    if values.get("own_file") and kind != REVIEW:
        read(OWN_FILE_KINDS.get(kind, kind), values["own_file"])
    if kind in WITHOUT_A_PAPER:
        return values

    if kind in KINDS:
        KINDS[kind].check(values)
    if paper_named(kind).changed(values):
        _check_against_the_example(kind, values)
    if "supplied" in values:
        supplied = read_supplied(kind, values["supplied"])
        supplied.refuse_overruling(values.get("reading", ""))
    return values


def _check_against_the_example(kind: str, values: Mapping[str, Any]) -> None:
    """A paper's `claims.py` may define `check_parameters`, for limits that take a solve to find."""
    claims = paper_module(kind, "claims")
    if hasattr(claims, "check_parameters"):
        defaults = {name: parameter.default for name, parameter in parameters_of(kind).items()}
        claims.check_parameters(defaults | dict(values))
