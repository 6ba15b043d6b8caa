"""Block layouts as a record (a dict that can be saved as JSON), as tables and in words."""

import math

import numpy as np
import pandas as pd

from layoutlab.core.phrases import counted, listed
from layoutlab.core.units import tidy, tolerance
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.blocks.problem import Problem, Result
from layoutlab.planner.blocks.solution import BlockCandidate, BlockLayout, Solution
from layoutlab.planner.blocks.solvers.scaling import SHORTEST_WALL, gaps_between

DIGITS = 10  # the significant digits that the solvers get right
OWN_COLUMNS = ("own score 1", "own score 2")


def to_record(problem: Problem, result: Result) -> Solution:
    """Convert a result to plain values, for `check`, `draw` or a JSON file.

    Args:
        problem: The problem that was solved.
        result: What `solve` returned.

    Returns:
        A dict with the best `layout`, and its handling `cost`, `adjacency` score and `shape`, which
        is the mean ratio of long side to short side. The layout has a dict for each department,
        with its `name`, the `x` and `y` of its lower-left corner, its `length` along x and its
        `width`. `unwanted_neighbours` lists the pairs that share a wall despite a negative rating.
        There are also the `floor`, the `metric` and the `method`. If several layouts were asked
        for, `candidates` holds them, cheapest first, and `candidates_wanted` their number.
    """
    smallest_side = math.sqrt(min(department.area for department in problem.departments))
    decimals = DIGITS - 1 - math.floor(math.log10(smallest_side))
    layouts = [layout.round(decimals) for layout in result.layouts]
    scored = [_scored(problem, layout) for layout in layouts]

    is_unwanted = _shares_wall(problem, layouts[0]) & (problem.wall_scores < 0)
    names = problem.names
    record: Solution = {
        **scored[0],
        "unwanted_neighbours": [[names[a], names[b]] for a, b in np.argwhere(is_unwanted)],
        "floor": {"length": problem.floor[0], "width": problem.floor[1]},
        "metric": problem.metric,
        "method": result.method,
    }
    if result.wanted > 1:
        cheapest_first = sorted(scored, key=lambda entry: (entry["cost"], -entry["adjacency"]))
        record["candidates"] = [
            {"name": f"L{number}", **entry} for number, entry in enumerate(cheapest_first, start=1)
        ]
        record["candidates_wanted"] = result.wanted
    return record


def _as_boxes(layout: np.ndarray) -> np.ndarray:
    """The layout with centres in place of corners."""
    return np.hstack([layout[:, :2] + layout[:, 2:] / 2, layout[:, 2:]])


def _shares_wall(problem: Problem, layout: np.ndarray) -> np.ndarray:
    """[one, other]: whether a pair is adjacent. Only the upper triangle is filled."""
    areas = [department.area for department in problem.departments]
    gaps = gaps_between(_as_boxes(layout))
    touches = gaps.max(axis=2) <= tolerance(max(problem.floor), math.sqrt(min(areas)))
    is_long_enough = gaps.min(axis=2) <= -SHORTEST_WALL * math.sqrt(np.mean(areas))
    return np.triu(touches & is_long_enough, 1)


def _scored(problem: Problem, layout: np.ndarray) -> BlockLayout:
    centres = _as_boxes(layout)[:, :2]
    norm = 2 if problem.metric == "euclidean" else 1
    distances = np.linalg.norm(centres[:, None] - centres[None, :], ord=norm, axis=2)
    sizes = layout[:, 2:]
    boxes = [Rectangle(*map(tidy, row)).named(name) for name, row in zip(problem.names, layout)]
    return {
        "cost": without_noise((problem.flows * distances).sum()),
        "adjacency": without_noise(math.fsum(problem.wall_scores[_shares_wall(problem, layout)])),
        "shape": without_noise((sizes.max(axis=1) / sizes.min(axis=1)).mean()),
        "layout": boxes,
    }


def without_noise(score: float) -> float:
    """A score with only the digits that mean something."""
    return tidy(float(f"{score:.{DIGITS}g}"))


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Show a result as tables.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        The table `layout`, with a row for each department of the best layout. If there are
        candidates, the first table is `candidates`: their scores, as a decision that `solve("rank",
        …)` reads. Their rectangles are in `candidate_layouts`.
    """
    layout = pd.DataFrame(record["layout"])
    if "candidates" not in record:
        return {"layout": layout}
    rows = []
    for candidate in record["candidates"]:
        rows += [{"candidate": candidate["name"], **box} for box in candidate["layout"]]
    return {
        "candidates": _decision_table(record["candidates"]),
        "layout": layout,
        "candidate_layouts": pd.DataFrame(rows),
    }


def _decision_table(candidates: list[BlockCandidate]) -> pd.DataFrame:
    """A row for each candidate, with each criterion's direction in its header."""
    scores = pd.DataFrame(candidates)
    table = scores[["name"]].copy()
    if scores["cost"].any():
        table["handling cost (min)"] = scores["cost"]
    table["adjacency (max)"] = scores["adjacency"]
    table["shape (min)"] = scores["shape"].round(4)

    # PSI, which weighs the criteria by default, cannot take such scores.
    if (scores["adjacency"] < 0).any() or not scores["adjacency"].any():
        table.loc[len(table)] = ["weight", *[1] * (table.shape[1] - 1)]
    for column in OWN_COLUMNS:
        table[f"{column} (max)"] = ""
    return table


def to_measures(record: BlockLayout) -> dict[str, float]:
    """Pick the values that stand for a solution in a row of a sweep.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        The best layout's `cost`, `adjacency` and `shape`.
    """
    return {"cost": record["cost"], "adjacency": record["adjacency"], "shape": record["shape"]}


def summarise(record: Solution) -> str:
    """Say in words what was found.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        The best layout's three scores, and the range of the candidates' costs.
    """
    scores = f"adjacency score {record['adjacency']:,.8g}"
    if record["cost"]:
        scores = f"handling cost {record['cost']:,.8g}, {scores}"
    text = (
        f"Best layout found (not proven optimal): {scores}. On average, a department is "
        f"{record['shape']:.2f} times as long as wide."
    )
    costs = [candidate["cost"] for candidate in record.get("candidates", [])]
    if len(costs) > 1:
        text += f" There are {len(costs)} candidates"
        text += f", and the dearest costs {costs[-1] / costs[0] - 1:.1%} more." if costs[0] else "."
    return text


def doubts(record: Solution) -> list[str]:
    """Warnings about a result that is feasible, but may not be what the user wants.

    Args:
        record: A solution, as `to_record` gives it.

    Returns:
        A sentence for neighbours that the chart wants apart, and one for too few candidates.
    """
    found = []
    if pairs := record["unwanted_neighbours"]:
        names = listed(f"{one} and {other}" for one, other in pairs)
        advice = "raise closeness_weight" if record["cost"] else "give them a lower score"
        found.append(f"these share a wall despite a negative rating: {names}; {advice}")
    count = len(record.get("candidates", []))
    if count < record.get("candidates_wanted", 0):
        found.append(
            f"only {counted(count, 'candidate')} of the {record['candidates_wanted']} wanted: all "
            "other layouts that were found are mirror images, one swap apart or nearly the same"
        )
    return found
