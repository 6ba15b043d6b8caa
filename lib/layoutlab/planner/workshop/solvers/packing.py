"""Any feasible layout for a floor that is too crowded for the search, or a proof that none exists.

The cost plays no part here. A greedy bottom-left placement is tried first. If it fails, CP-SAT
packs the rectangles on a grid of whole numbers. If CP-SAT proves that they do not fit, it solves
relaxed problems to find out which constraint is to blame.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.units import step, tolerance
from layoutlab.floor.rectangle import Rectangle
from layoutlab.floor.solver_gaps import gaps_by_axis
from layoutlab.papers.workshop.problem import (
    FLOOR,
    Item,
    Problem,
    Result,
    item_sizes,
    lengths,
    placed,
)

MOST_GRID_STEPS = 1_000_000  # along the longer side of the floor
GRID_NOISE = 1e-6  # a length that is this close to a whole number of steps counts as whole
MOST_NAMES = 8  # in a message


def packed(problem: Problem, budget: Budget, as_given: Problem) -> Result | None:
    """Any feasible layout, or None if the grid is too coarse or the time too short to tell.

    Args:
        problem: What to lay out.
        budget: The time limit of CP-SAT.
        as_given: The same problem in the user's units, for the messages.

    Raises:
        InputError: No layout exists. The message says what is to blame.
    """
    greedy = _bottom_left(problem)
    if greedy:
        return greedy
    packing = _pack_on_grid(problem, budget)
    if packing.is_infeasible:
        raise InputError(_why_infeasible(problem, budget, as_given))
    return packing.layout


# The greedy placement


def _bottom_left(problem: Problem) -> Result | None:
    """Place large items first, each as low and then as far left as it can go.

    Returns None if an item finds no place. It also does so for constraints that reach across a
    department's outline, because each department is filled without regard to the others.
    """
    items = problem.items
    has_gaps_across_outlines = len(problem.separated) > len(problem.siblings)
    has_fixed_member = any(item.corner and item.parent != FLOOR for item in items)
    if has_gaps_across_outlines or has_fixed_member:
        return None

    def fixed_then_largest(index: int) -> tuple[bool, float]:
        item = items[index]
        return not item.corner, -item.length * item.width

    boxes = {FLOOR: Rectangle(0, 0, *problem.floor)}
    for parent in sorted({item.parent for item in items}):  # the floor first, then departments
        siblings: dict[int, Rectangle] = {}
        for index in sorted(problem.members(parent), key=fixed_then_largest):
            box = _lowest_box(problem, index, boxes[parent], siblings)
            if box is None:
                return None
            siblings[index] = box
        boxes |= siblings

    rows = np.array([boxes[index] for index in range(len(items))], float)
    corners, sizes = np.hsplit(rows, 2)
    return placed(problem, corners + sizes / 2, sizes)


def _lowest_box(
    problem: Problem, index: int, room: Rectangle, siblings: dict[int, Rectangle]
) -> Rectangle | None:
    """Where an item goes among its placed siblings: upright or turned, whichever ends lower."""
    item = problem.items[index]
    if item.corner:
        return Rectangle(*item.corner, item.length, item.width)

    rows = np.array(list(siblings.values()), float).reshape(-1, 4)
    corners, sizes = np.hsplit(rows, 2)
    least_gaps = problem.gaps[index, list(siblings)]

    # The places to try are in line with a wall, or just beyond a sibling. They come as
    # [place, axis], with the lowest and then the leftmost first.
    beyond_siblings = corners + sizes + least_gaps[:, None]
    x_values = np.unique(np.append(room.x, beyond_siblings[:, 0]))
    y_values = np.unique(np.append(room.y, beyond_siblings[:, 1]))
    places = np.stack(np.meshgrid(x_values, y_values), axis=-1).reshape(-1, 2)

    slack = tolerance(max(problem.floor))
    options = []
    for size in np.array([(item.length, item.width), (item.width, item.length)]):
        inside = places[(places + size <= np.add(room.far_corner, slack)).all(axis=1)]
        gaps = gaps_by_axis(inside + size / 2, size[None], corners + sizes / 2, sizes)
        is_clear = np.maximum(gaps[..., 0], gaps[..., 1]) >= least_gaps - slack  # [place, sibling]
        free = inside[is_clear.all(axis=1)]
        if len(free):
            options.append(Rectangle(*free[0], *size))
    return min(options, key=lambda box: (box.y + box.width, box.x), default=None)


# Packing with CP-SAT


class _Packing(NamedTuple):
    """What CP-SAT found. With no layout and no proof, the question is still open."""

    layout: Result | None
    is_infeasible: bool


class _ItemVariables(NamedTuple):
    """One item in the CP-SAT model."""

    turned: Any
    spans: list[Any]  # an interval for each axis


@dataclass(frozen=True)
class _Grid:
    """Converts lengths to whole steps.

    What takes room is rounded up, and what gives room is rounded down. So a layout on the grid is
    feasible off the grid too.
    """

    steps_per_unit: float
    is_exact: bool  # every length is a whole number of steps, so the grid loses no layout

    def round_down(self, length: float) -> int:
        """The most whole steps that fit in a length."""
        return int(np.floor(length * self.steps_per_unit + GRID_NOISE))

    def round_up(self, length: float) -> int:
        """The fewest whole steps that cover a length."""
        return -self.round_down(-length)


def _grid_for(problem: Problem) -> _Grid:
    """The grid of the lengths' common step, or the finest allowed if that one is too fine."""
    common_step = step(lengths(problem)) or 0
    if common_step * MOST_GRID_STEPS >= max(problem.floor):
        return _Grid(1 / common_step, is_exact=True)
    return _Grid(MOST_GRID_STEPS / max(problem.floor), is_exact=False)


def _pack_on_grid(problem: Problem, budget: Budget) -> _Packing:
    from ortools.sat.python import cp_model

    grid = _grid_for(problem)
    model = cp_model.CpModel()
    rectangles = [_add_rectangle(model, grid, item, problem.floor) for item in problem.items]
    _keep_inside_departments(model, grid, problem, rectangles)
    _forbid_overlap(model, problem, rectangles)
    _keep_gaps(model, grid, problem, rectangles)

    solver, status = milp.run_cp_sat(model, budget)
    if status not in {"OPTIMAL", "FEASIBLE"}:
        return _Packing(None, is_infeasible=status == "INFEASIBLE" and grid.is_exact)
    return _Packing(_read_layout(solver, grid, problem, rectangles), is_infeasible=False)


def _add_rectangle(
    model: Any, grid: _Grid, item: Item, floor: tuple[float, float]
) -> _ItemVariables:
    """The variables of an item that lies on the floor, and in its place if it is fixed."""
    turned = model.new_int_var(0, int(item.turns), "")
    sides = (item.length, item.width)
    spans = []
    for axis in range(2):
        wall = grid.round_down(floor[axis])
        start = model.new_int_var(0, wall, "")
        end = model.new_int_var(0, wall, "")
        if item.corner:
            fixed_start = grid.round_down(item.corner[axis])
            fixed_end = min(grid.round_up(item.corner[axis] + sides[axis]), wall)
            model.add(start == fixed_start)
            size = fixed_end - fixed_start
        else:
            upright_size = grid.round_up(sides[axis])
            turned_size = grid.round_up(sides[1 - axis])
            size = upright_size + (turned_size - upright_size) * turned
        spans.append(model.new_interval_var(start, size, end, ""))
    return _ItemVariables(turned, spans)


def _keep_inside_departments(
    model: Any, grid: _Grid, problem: Problem, rectangles: list[_ItemVariables]
) -> None:
    # A department's size was rounded up, so on an inexact grid its last step may not exist.
    margin = 0 if grid.is_exact else 1
    for item, rectangle in zip(problem.items, rectangles):
        if item.parent == FLOOR:
            continue
        for inner, outer in zip(rectangle.spans, rectangles[item.parent].spans):
            model.add(inner.start_expr() >= outer.start_expr())
            model.add(inner.end_expr() <= outer.end_expr() - margin)


def _forbid_overlap(model: Any, problem: Problem, rectangles: list[_ItemVariables]) -> None:
    for parent in sorted({item.parent for item in problem.items}):
        siblings = [rectangles[index] for index in problem.members(parent)]
        x_spans = [sibling.spans[0] for sibling in siblings]
        y_spans = [sibling.spans[1] for sibling in siblings]
        model.add_no_overlap_2d(x_spans, y_spans)


def _keep_gaps(model: Any, grid: _Grid, problem: Problem, rectangles: list[_ItemVariables]) -> None:
    """A pair that needs a gap has it on at least one of the four sides."""
    for one, other in np.argwhere(np.triu(problem.gaps)).tolist():
        gap = grid.round_up(problem.gaps[one, other])
        conditions = []
        for first, second in ((one, other), (other, one)):
            for before, after in zip(rectangles[first].spans, rectangles[second].spans):
                conditions.append(before.end_expr() + gap <= after.start_expr())
        switches = [model.new_bool_var("") for _ in conditions]
        model.add_bool_or(switches)
        for condition, switch in zip(conditions, switches):
            model.add(condition).only_enforce_if(switch)


def _read_layout(
    solver: Any, grid: _Grid, problem: Problem, rectangles: list[_ItemVariables]
) -> Result:
    """CP-SAT's solution in the problem's units, with the true sizes and fixed places."""
    sizes = item_sizes(problem)
    corners = np.zeros(sizes.shape)
    for index, (item, rectangle) in enumerate(zip(problem.items, rectangles)):
        if solver.value(rectangle.turned):
            sizes[index] = (item.width, item.length)
        if item.corner:
            corners[index] = item.corner
        else:
            starts = [solver.value(span.start_expr()) for span in rectangle.spans]
            corners[index] = np.divide(starts, grid.steps_per_unit)
    return placed(problem, corners + sizes / 2, sizes)


# What is to blame


def _why_infeasible(problem: Problem, budget: Budget, as_given: Problem) -> str:
    """The message for a problem without a layout. It blames the gaps, a department or the floor."""

    def fits(relaxed: Problem) -> bool:
        return _pack_on_grid(relaxed, budget).layout is not None

    if problem.gaps.any() and fits(replace(problem, clearance=0, apart={})):
        if problem.apart and fits(replace(problem, apart={})):
            rule = "the distances of `apart`"
        else:
            rule = f"a clearance of {as_given.clearance:g}"
        return f"no layout exists with {rule}, although all would fit without"

    for index, item in enumerate(as_given.items):
        if not item.is_department:
            continue
        department_alone = problem.only([index, *problem.members(index)])
        if _pack_on_grid(department_alone, budget).is_infeasible:
            return (
                f"no layout exists: the facilities of department {item.name!r} "
                f"({item.length:g} × {item.width:g}) do not fit in it together"
            )

    on_floor = problem.members(FLOOR)
    names = ", ".join(repr(problem.items[index].name) for index in on_floor[:MOST_NAMES])
    if len(on_floor) > MOST_NAMES:
        names += " and the rest"
    length, width = as_given.floor
    floor = f"the floor ({length:g} × {width:g})"
    message = f"no layout exists: {names} do not fit on {floor} together"
    all_movable = tuple(replace(item, corner=None) for item in problem.items)
    if fits(replace(problem, items=all_movable)):
        message += " around the fixed facilities"
    return message
