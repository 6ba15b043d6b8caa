"""The paper's worked example, with five machines and four factors."""

import warnings
from dataclasses import replace

import pandas as pd

from layoutlab.core.errors import InputWarning
from layoutlab.core.paper import Paper
from layoutlab.fuzzy.io.judgements import read_judgements
from layoutlab.fuzzy.io.reader import from_book
from layoutlab.fuzzy.problem import Judgements, Problem
from layoutlab.fuzzy.rules import rules_of
from layoutlab.tables import Book


def example(as_printed: bool = False, flow_weight: float = 1, space_weight: float = 1) -> Problem:
    """Load the paper's five machines as a problem.

    The factors' weights are those printed in Table 5, because the paper's chart starts from them.
    They differ a little from the weights that the judgements in `example_tables` give.

    Args:
        as_printed: Whether to leave out our repairs, which data/fuzzy/repairs.csv lists.
        flow_weight: The price of moving one unit of material by one unit of length.
        space_weight: The price of one unit of area of dead space.

    Returns:
        The problem, with the machines M1 to M5.
    """
    paper = Paper("fuzzy", as_printed)
    return problem_of(paper, flow_weight=flow_weight, space_weight=space_weight)


def example_tables(as_printed: bool = False) -> dict[str, pd.DataFrame]:
    """Load the paper's five machines as input tables, to edit and give to `layoutlab.solve`.

    Args:
        as_printed: Whether to leave out our repairs, which data/fuzzy/repairs.csv lists.

    Returns:
        The tables "machines", "links" and "judgements", with every cell as text.
    """
    return tables_of(Paper("fuzzy", as_printed))


def example_judgements(factors: tuple[str, ...]) -> Judgements:
    """Load the comparisons of factors in the paper's Table 3.

    Args:
        factors: The names of the factors, in the order wanted for the rows and columns.

    Returns:
        A matrix of ratios for each pair of machine indices, with the lower index first. An entry
        says how many times more the row's factor matters than the column's.
    """
    with _without_input_warnings():
        return read_judgements(Book(example_tables()), example().names, factors)


def problem_of(paper: Paper, **prices: float) -> Problem:
    """The example under one reading of the paper, which decides the repairs that apply."""
    with _without_input_warnings():
        problem = from_book(Book(tables_of(paper), overrides=prices))

    printed_weights = problem.weights.copy()
    for _, row in paper.table("weights").iterrows():
        first = problem.names.index(row["a"])
        second = problem.names.index(row["b"])
        weights = row[list(problem.factors)].astype(float)
        printed_weights[first, second] = printed_weights[second, first] = weights
    return replace(problem, weights=printed_weights, rules=rules_of(paper))


def tables_of(paper: Paper) -> dict[str, pd.DataFrame]:
    """The example's input tables under one reading of the paper."""
    tables = paper.tables("machines", "links", "judgements")
    machines = tables["machines"]
    if not paper.applies("exit-points"):
        # In our copy, the x values of the first three exit points have fallen out of their row.
        machines.loc[[0, 1, 2], "exit_x"] = "0"

    # The printed flow cost comes out only if material runs from entry points to exit points.
    if paper.applies("point-rows"):
        roles = {"entry": "pickup", "exit": "dropoff"}
    else:
        roles = {"exit": "pickup", "entry": "dropoff"}
    columns = {}
    for printed_name, role in roles.items():
        columns[f"{printed_name}_x"] = f"{role}_x"
        columns[f"{printed_name}_y"] = f"{role}_y"
    return tables | {"machines": machines.rename(columns=columns)}


def _without_input_warnings() -> warnings.catch_warnings:
    """Hide the warnings about the paper's own tables, on which a user cannot act."""
    return warnings.catch_warnings(action="ignore", category=InputWarning)
