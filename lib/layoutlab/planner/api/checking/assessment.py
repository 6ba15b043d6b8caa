"""Prices a solution that has been read. One in a table is as exact as its printed digits."""

import warnings
from collections.abc import Collection
from copy import deepcopy
from typing import Any, NamedTuple

from layoutlab.core.audit import Audit
from layoutlab.core.errors import InputWarning
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.api.kinds import Kind
from layoutlab.planner.tables.notes import Notes

NOT_ALL_AT_ONCE = (
    "each violation alone is within the rounding of the printed digits, but no solution within "
    "that rounding keeps all rules at once"
)


class PricedSolution(NamedTuple):
    """What the checker makes of a solution.

    Attributes:
        record: The completed solution. With `ranges`, it is a feasible one within the rounding.
        objectives: Its objectives. They are empty if it is too incomplete for that.
        audit: The rules that it breaks, without those that only rounding seems to break.
        ranges: The least and the most that the objectives can be within the rounding. It is None
            unless the solution is feasible only thanks to that rounding.
    """

    record: Any
    objectives: dict[str, float]
    audit: Audit
    ranges: dict[str, tuple[float, float]] | None = None


def assess(
    kind: Kind, problem: Any, given: ReadSolution, waived: Collection[str] = ()
) -> PricedSolution:
    """Price a solution as it is given. If it breaks a rule, look for one within its rounding.

    The `waived` rules need not be kept.
    """
    as_given = _priced(kind, problem, given.record, given.notes, waived)
    rounded_solutions = kind.rounded_solutions(problem)
    is_exact = given.rounding.is_whole or not given.rounding.half_digits
    if not as_given.audit.breaches or is_exact or rounded_solutions is None:
        return as_given

    rules = rounded_solutions.rules_of(problem, given.record, given.rounding)
    breaches = as_given.audit.breaches
    real_breaches = [breach for breach in breaches if not rules.may_be_rounding(breach)]
    # Whether a load can get through depends on every gap, so only the nearest layout can tell.
    if any(breach.rule != "reach" for breach in real_breaches):
        as_given.audit.breaches = real_breaches
        return as_given

    nearest = rules.nearest()
    if nearest is None:
        if not real_breaches:
            given.notes.warn(NOT_ALL_AT_ONCE)
        return as_given
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # they were just given
        nearby = _priced(kind, problem, nearest, Notes(), waived)
    if nearby.audit.breaches:  # the strict checker has the last word
        as_given.audit.breaches = nearby.audit.breaches
        return as_given

    ranges = {}
    estimates = rounded_solutions.estimates(problem, given.record, given.rounding)
    for name, estimate in estimates.items():
        value = nearby.objectives[name]
        ranges[name] = (min(estimate.low, value), max(estimate.high, value))
    return nearby._replace(ranges=ranges)


def _priced(
    kind: Kind, problem: Any, record: Any, notes: Notes, waived: Collection[str]
) -> PricedSolution:
    audit = Audit(rounded=True, waived=waived)
    user_solutions = kind.user_solutions(problem)
    completed, objectives = user_solutions.assess(problem, deepcopy(record), audit, notes)
    return PricedSolution(completed, objectives, audit)
