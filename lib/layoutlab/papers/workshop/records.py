"""A layout as plain values, which the checker and the plots take and JSON can hold."""

from layoutlab.core.units import tidy
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers.workshop.problem import Problem, Result
from layoutlab.papers.workshop.solution import Solution


def to_record(problem: Problem, result: Result) -> Solution:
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
        place = Rectangle(tidy(x, floor_side), tidy(y, floor_side), tidy(length), tidy(width))
        layout.append(place.named(item.name))
    record: Solution = {
        "status": "optimal" if result.optimal else "feasible",
        "cost": tidy(result.cost),
        "bound": tidy(result.bound),
        "layout": layout,
    }
    if result.doubt:
        record["why_unproven"] = result.doubt
    return record
