"""The paper's five-machine example."""

import warnings
from dataclasses import replace

import pandas as pd

from layoutlab.core.errors import InputWarning
from layoutlab.core.paper import Paper
from layoutlab.fuzzy.io.reader import from_book, read_judgements
from layoutlab.fuzzy.problem import Judgements, Problem
from layoutlab.fuzzy.rules import rules_of
from layoutlab.tables import Book


def example_tables(as_printed: bool = False) -> dict[str, pd.DataFrame]:
    return tables_of(Paper("fuzzy", as_printed))


def tables_of(paper: Paper) -> dict[str, pd.DataFrame]:
    tables = paper.tables("machines", "links", "judgements")
    if not paper.applies("exit-points"):  # the displaced x values are left out
        tables["machines"].loc[:2, "exit_x"] = "0"
    leaves, arrives = ("entry", "exit") if paper.applies("point-rows") else ("exit", "entry")
    points = {
        f"{old}_{axis}": f"{new}_{axis}"
        for old, new in ((leaves, "pickup"), (arrives, "dropoff"))
        for axis in "xy"
    }
    return tables | {"machines": tables["machines"].rename(columns=points)}


def example_judgements(factors: tuple[str, ...]) -> Judgements:
    """Table 3 as ratio matrices, with the factors in the order given."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the notebook shows them
        return read_judgements(Book(example_tables()), example().names, factors)


def example(as_printed: bool = False, flow_weight: float = 1, space_weight: float = 1) -> Problem:
    """The weights are those printed in Table 5, from which the paper's chart starts."""
    return problem_of(
        Paper("fuzzy", as_printed), flow_weight=flow_weight, space_weight=space_weight
    )


def problem_of(paper: Paper, **costs: float) -> Problem:
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        problem = from_book(Book(tables_of(paper), overrides=costs))
    weights = problem.weights.copy()
    for _, row in paper.table("weights").iterrows():
        i, j = problem.names.index(row["a"]), problem.names.index(row["b"])
        weights[i, j] = weights[j, i] = row[list(problem.factors)].astype(float)
    return replace(problem, weights=weights, rules=rules_of(paper))
