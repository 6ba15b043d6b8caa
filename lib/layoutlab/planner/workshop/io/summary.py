"""A workshop layout as a table, as a row of a sweep and in words."""

import pandas as pd

from layoutlab.papers.workshop.solution import Solution


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Show a layout as a table.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        One table, under the name "layout". It has a row for each item, and the columns `name`,
        `x`, `y`, `length` and `width`. The x and y are those of the lower-left corner.
    """
    return {"layout": pd.DataFrame(record["layout"])}


def to_measures(record: Solution) -> dict[str, float | str]:
    """Pick the values that stand for a solution in a row of a sweep.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        Its `status`, `cost` and `bound`.
    """
    return {"status": record["status"], "cost": record["cost"], "bound": record["bound"]}


def summarise(record: Solution) -> str:
    """Say in words how good a layout is.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        The cost, and either that it is proven optimal or how far below it the lower bound lies.
    """
    cost = record["cost"]
    bound = record["bound"]
    if record["status"] == "optimal":
        return f"Weighted distance {cost:,.8g}, proven optimal."
    gap = 1 - bound / cost
    return f"Weighted distance {cost:,.8g}. No layout is below {bound:,.8g}, a gap of {gap:.1%}."
