"""The paper's eight layouts for a maker of transformer switches."""

import numpy as np
import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.papers.rank.problem import THRESHOLDS, Criterion, Problem


def example_tables(as_printed: bool = False) -> dict[str, pd.DataFrame]:
    """The paper's problem as tables, to edit or to use as a pattern for your own.

    Args:
        as_printed: Whether to leave out our corrections to the printed tables.

    Returns:
        The tables `alternatives` and `criteria`, by name.
    """
    return Paper("rank", as_printed).tables("alternatives", "criteria")


def example(as_printed: bool = False) -> Problem:
    """The paper's problem: eight layouts, A1 to A8, with their values on five criteria.

    Args:
        as_printed: Whether to leave out our corrections to the printed tables.

    Returns:
        The problem, with the paper's rounded weights.
    """
    return problem_of(Paper("rank", as_printed))


def problem_of(paper: Paper) -> Problem:
    """The example under one reading of the paper, which decides the repairs that apply."""
    table = paper.table("criteria")
    criteria = []
    for row in table.to_dict("records"):
        thresholds = {key: float(row[key]) for key in THRESHOLDS[row["function"]]}
        maximise = row["direction"] == "max"
        criteria.append(Criterion(row["criterion"], maximise, row["function"], **thresholds))

    alternatives = paper.table("alternatives")
    columns = [alternatives[criterion.name].to_numpy(float) for criterion in criteria]
    return Problem(
        names=tuple(alternatives["name"]),
        criteria=tuple(criteria),
        values=np.column_stack(columns),
        weights=table["weight"].to_numpy(float),
    )
