"""What to tell a user whose plant has no candidate at all."""

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.planner.plant.problem import SAME_PLACE, Problem
from layoutlab.planner.plant.solvers import goals
from layoutlab.planner.plant.solvers.geometry import is_fixed, rectangles_of, required_gaps
from layoutlab.planner.plant.solvers.searches import CUT_SHORT


def advice(problem: Problem, left_out: dict[str, str]) -> str:
    """The machine that is to blame if there is one, and else what might help."""
    reason = left_out.get(goals.OPEN_FLOOR)
    if reason is None:
        return "no machine may move, and a load cannot reach all of them; lower the clearance"
    if reason == CUT_SHORT:
        return f"{reason}; allow more time"
    if cause := _pair_without_room(problem) or _machine_without_room(problem):
        return f"no floor exists: {cause}"
    covered = (problem.today[:, 2:] + problem.passage).prod(axis=1).sum() / np.prod(problem.floor)
    remedies = "enlarge the floor, or lower the clearance"
    if problem.aisle_width and not problem.aisles:
        remedies = "enlarge the floor, or lower the clearance or the aisle_width"
    return (
        f"{reason}. With their clearance, the machines cover {covered:.0%} of the floor; {remedies}"
    )


def _pair_without_room(problem: Problem) -> str | None:
    """Two machines that would be too near to each other even at opposite walls."""
    short_sides = problem.today[:, 2:].min(axis=1)
    gaps = required_gaps(problem)
    for one, other in problem.apart:
        widest = max(problem.floor) - short_sides[one] - short_sides[other]
        if gaps[one, other] > widest + SAME_PLACE:
            return (
                f"{problem.names[one]} and {problem.names[other]} must be {gaps[one, other]:g} m "
                f"apart, and the walls leave at most {max(widest, 0):g} m between them"
            )
    return None


def _machine_without_room(problem: Problem) -> str | None:
    """A movable machine that would fit nowhere even if it were the only one."""
    fixed = np.flatnonzero(is_fixed(problem))
    zones = [*problem.obstacles, *problem.aisles]
    gaps = required_gaps(problem)
    for machine in np.flatnonzero(~is_fixed(problem)):
        margins = np.outer(gaps[machine, fixed], [-1, -1, 2, 2])
        blocks = np.vstack([problem.today[fixed] + margins, rectangles_of(zones)])
        size = problem.today[machine, 2:]
        if _fits(size, problem.floor, blocks) or _fits(size[::-1], problem.floor, blocks):
            continue
        names = [zone.name for zone in zones]
        for other in fixed:
            names.append(f"{problem.names[other]} (with a gap of {gaps[machine, other]:g} m)")
        return (
            f"{problem.names[machine]}, of {size[0]:g} × {size[1]:g} m, fits nowhere between the "
            f"walls and {listed(dict.fromkeys(names))}"
        )
    return None


def _fits(size: np.ndarray, floor: tuple[float, float], blocks: np.ndarray) -> bool:
    """Whether a rectangle has a place. If so, it can slide left and down until it touches."""
    overlaps = []  # for each axis, [coordinate, block]
    for axis in range(2):
        block_starts = blocks[:, axis]
        block_ends = block_starts + blocks[:, axis + 2]
        starts = np.append(block_ends, 0)
        is_inside = (starts >= 0) & (starts + size[axis] <= floor[axis] + SAME_PLACE)
        starts = starts[is_inside, None]
        ends = starts + size[axis]
        overlaps.append((starts < block_ends - SAME_PLACE) & (ends > block_starts + SAME_PLACE))
    blocks_hit = overlaps[0].astype(float) @ overlaps[1].T.astype(float)
    return bool((blocks_hit == 0).any())
