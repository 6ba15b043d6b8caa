"""Ways to get an example that earlier releases offered."""

from functools import wraps

from layoutlab.core.errors import InputError
from layoutlab.core.paper import MissingData
from layoutlab.papers import workshop
from layoutlab.papers.dynamic.examples import (
    example_stand_in,
)
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic import instances
from layoutlab.planner.workshop.solvers.misfits import first_misfit


def example_or_stand_in(instance: str) -> tuple[Problem, str | None]:
    """The real test problem if its flows are on this machine, and else its stand-in.

    Args:
        instance: "P1", "P9", "P17" or "P28".

    Returns:
        The problem, and a text that says which data are missing, or None if the problem is real.
    """
    try:
        return instances.example(instance), None
    except MissingData as missing:
        return example_stand_in(instance), str(missing)


@wraps(workshop.example)
def example(departments: bool = True, **floor: float) -> workshop.Problem:
    """`workshop.example`, which refuses a floor that is plainly too small before any solve."""
    problem = workshop.example(departments, **floor)
    misfit = first_misfit(problem)
    if misfit:
        raise InputError(f"no layout exists: {misfit.cause}")
    return problem
