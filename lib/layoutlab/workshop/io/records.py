"""A workshop layout as a record (a dict that can be saved as JSON), as a table and in words."""

import pandas as pd

from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.workshop.problem import Problem, Result


def to_record(problem: Problem, result: Result) -> Record:
    """Convert a solver's result to plain values, for `check`, `plot_layout` or a JSON file.

    Args:
        problem: The problem that was solved.
        result: What `solve` or `solve_published` returned.

    Returns:
        A dict with `status` ("optimal" or "feasible"), `cost`, `bound` and `layout`. The layout
        has a dict for each item, with its `name`, the `x` and `y` of its lower-left corner, and
        its `length` (along x) and `width` (along y) as placed. The units are the problem's.
        If a huge weight has prevented a proof, `why_unproven` says so.
    """
    floor_side = max(problem.floor)
    layout = []
    for item, centre, size in zip(problem.items, result.centres, result.sizes):
        x, y = centre - size / 2
        length, width = size
        layout.append(
            {
                "name": item.name,
                "x": tidy(x, floor_side),
                "y": tidy(y, floor_side),
                "length": tidy(length),
                "width": tidy(width),
            }
        )
    record: Record = {
        "status": "optimal" if result.optimal else "feasible",
        "cost": tidy(result.cost),
        "bound": tidy(result.bound),
        "layout": layout,
    }
    if result.doubt:
        record["why_unproven"] = result.doubt
    return record


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    """Show a layout as a table.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        One table, under the name "layout". It has a row for each item, and the columns `name`,
        `x`, `y`, `length` and `width`. The x and y are those of the lower-left corner.
    """
    return {"layout": pd.DataFrame(record["layout"])}


def to_measures(record: Record) -> Record:
    """Pick the values that stand for a solution in a row of a sweep.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        Its `status`, `cost` and `bound`.
    """
    return {key: record[key] for key in ("status", "cost", "bound")}


def summarise(record: Record) -> str:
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
