"""The paper's worked example, with five machines and four factors."""

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.paper import Paper
from layoutlab.core.parameters import HUGE, number
from layoutlab.papers.fuzzy.problem import FACTORS, Judgements, Problem, pair_weights
from layoutlab.papers.fuzzy.rules import rules_of

PRICE = number(1, low=0, high=HUGE)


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
    tables = example_tables()
    judged = set(tables["judgements"]["factor"]) | set(tables["judgements"]["over"])
    validation.names("factors", factors)
    factors = tuple(validation.word("factors", factor, sorted(judged)) for factor in factors)
    names = list(tables["machines"]["name"])
    judgements: Judgements = {}
    for row in tables["judgements"].itertuples():
        if row.factor not in factors or row.over not in factors:
            continue
        first, second = sorted([names.index(row.a), names.index(row.b)])
        ratios = judgements.setdefault((first, second), np.eye(len(factors)))
        factor = factors.index(row.factor)
        over = factors.index(row.over)
        ratios[factor, over] = float(row.ratio)
        ratios[over, factor] = 1 / float(row.ratio)
    return judgements


def problem_of(paper: Paper, flow_weight: float = 1, space_weight: float = 1) -> Problem:
    """The example under one reading of the paper, which decides the repairs that apply."""
    tables = tables_of(paper)
    machines = tables["machines"]
    names = tuple(machines["name"])
    factors = [factor for factor in FACTORS if factor in tables["links"]]

    links = np.zeros((len(names), len(names), len(factors)))
    for row in tables["links"].to_dict("records"):
        source = names.index(row["from"])
        target = names.index(row["to"])
        links[source, target] = [float(row[factor]) for factor in factors]

    weights = pair_weights({}, len(names), len(factors))
    for row in paper.table("weights").to_dict("records"):
        first = names.index(row["a"])
        second = names.index(row["b"])
        weights[first, second] = [float(row[factor]) for factor in factors]
        weights[second, first] = weights[first, second]

    def pairs(*columns: str) -> np.ndarray:
        return np.column_stack([machines[column].to_numpy(float) for column in columns])

    return Problem(
        names=names,
        sizes=pairs("length", "width"),
        pickups=pairs("pickup_x", "pickup_y"),
        dropoffs=pairs("dropoff_x", "dropoff_y"),
        factors=tuple(factors),
        links=links,
        weights=weights,
        rules=rules_of(paper),
        flow_weight=float(PRICE.checked("flow_weight", flow_weight)),
        space_weight=float(PRICE.checked("space_weight", space_weight)),
    )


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
