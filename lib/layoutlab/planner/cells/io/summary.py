"""A cell formation result as tables, as a row of a sweep and in words."""

import numpy as np
import pandas as pd

from layoutlab.papers.cells.records import OBJECTIVES
from layoutlab.papers.cells.solution import Solution
from layoutlab.planner.cells.bare.io.members import members_table

REMEDY_COLUMNS = ["machine", "part", "transferred", "subcontracted", "on_bought_machines"]
PURCHASE_COLUMNS = ["machine", "cell", "count"]

SATISFACTION_TOLERANCE = 1e-9  # a satisfaction this close to 0 or 1 counts as 0 or 1
BOUND_TOLERANCE = 1e-6  # a bound on the satisfaction this close to 0 counts as 0


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Lay a result out as tables.

    Args:
        record: A result, from `to_record`.

    Returns:
        The tables by name. `objectives` compares the best design for each objective with the
        compromise. `cells`, `remedies` and `purchases` describe the compromise.
    """
    rows: list[dict[str, object]] = []
    for name, design in zip(OBJECTIVES, record["payoff"]):
        rows.append({"design": f"best {name}", **design})
    rows.append({"design": "compromise", **record["compromise"]})
    rows.append({"design": "proven bound", **record["ideal_bound"]})
    return {
        "objectives": pd.DataFrame(rows)[["design", *OBJECTIVES]],
        "cells": members_table(record),
        "remedies": pd.DataFrame(record["remedies"], columns=REMEDY_COLUMNS),
        "purchases": pd.DataFrame(record["purchases"], columns=PURCHASE_COLUMNS),
    }


def to_measures(record: Solution) -> dict[str, float | str]:
    """Pick the few values that stand for a result in a row of a sweep.

    Args:
        record: A result, from `to_record`.

    Returns:
        The `status`, the `satisfaction` and the three objectives of the compromise.
    """
    return {
        "status": record["status"],
        "satisfaction": record["satisfaction"],
        **record["compromise"],
    }


def summarise(record: Solution) -> str:
    """Describe a result in a few sentences.

    Args:
        record: A result, from `to_record`.

    Returns:
        The compromise's satisfaction and objectives, and how much of the result is proven.
    """
    compromise = record["compromise"]
    satisfaction = record["satisfaction"]
    sentences = [
        f"A compromise with satisfaction {satisfaction:.4f}: cost {compromise['cost']:,.7g}, "
        f"utilisation {compromise['utilisation']:,.7g} "
        f"and {compromise['outside_operations']:,.7g} outside operations."
    ]
    if satisfaction > 1 - SATISFACTION_TOLERANCE:
        sentences.append(_explain_full_satisfaction(record))
    elif satisfaction <= SATISFACTION_TOLERANCE:
        sentences.append(_explain_zero_satisfaction(record))
    if record["status"] == "optimal":
        sentences.append("It is proven optimal and efficient.")
    else:
        sentences.append(_describe_gaps(record))
    return " ".join(sentences)


def _explain_full_satisfaction(record: Solution) -> str:
    best = "the best" if record["status"] == "optimal" else "the best found"
    return f"The objectives do not conflict: this design is {best} for all three."


def _explain_zero_satisfaction(record: Solution) -> str:
    payoff = pd.DataFrame(record["payoff"])
    spreads = []
    for name in OBJECTIVES:
        values = payoff[name]
        spread = np.ptp(values) / (values.max() or 1)
        spreads.append(f"{name.replace('_', ' ')} by {spread:.1%}")
    one_may_exist = record["satisfaction_bound"] > BOUND_TOLERANCE
    no_design = "no design found" if one_may_exist else "no design"
    return (
        f"The best designs for the three objectives differ in {', '.join(spreads)}, and "
        f"{no_design} lies between them on all three. "
        "So the choice is among the payoff table's rows."
    )


def _describe_gaps(record: Solution) -> str:
    """How far a result that is not proven optimal may be from the optimum."""
    gaps = []
    for name, ideal in record["ideal"].items():
        gap = abs(ideal - record["ideal_bound"][name]) / (ideal or 1)
        gaps.append(f"{name.replace('_', ' ')} {gap:.1%}")
    return (
        f"Time ran out. Gaps of the ideal values: {', '.join(gaps)}. "
        f"On this payoff table the satisfaction is at most {record['satisfaction_bound']:.4f}."
    )
