"""A layout for a floor too crowded for the search, or a proof that none exists."""

from dataclasses import replace
from typing import Any

import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.units import step, tolerance
from layoutlab.workshop.problem import FLOOR, Problem, Result, lengths, placed

STEPS = 1_000_000  # along the floor at most, in the grid that CP-SAT packs on


def _bottom_left(problem: Problem) -> Result | None:
    """Large items first, each as low and then as far left as it can go. None if one cannot."""
    items = problem.items
    sizes = np.array([(item.length, item.width) for item in items], float)
    corners, slack = np.zeros(sizes.shape), tolerance(max(problem.floor))
    crosses_outlines = len(problem.separated) > len(problem.siblings)
    if crosses_outlines or any(item.corner and item.parent != FLOOR for item in items):
        return None
    for parent in sorted({item.parent for item in items}):  # the floor first, then departments
        room = np.array(problem.floor) if parent == FLOOR else sizes[parent]
        origin = np.zeros(2) if parent == FLOOR else corners[parent]
        done: list[int] = []
        for i in sorted(
            problem.members(parent), key=lambda i: (not items[i].corner, -sizes[i].prod())
        ):
            gaps = problem.gaps[i, done, None]
            low, high = corners[done] - gaps, corners[done] + sizes[done] + gaps
            ways = [(*(items[i].corner or ())[::-1], *sizes[i])] if items[i].corner else []
            for size in () if ways else (sizes[i], sizes[i, ::-1]):
                xs, ys = (np.unique(np.r_[origin[axis], high[:, axis]]) for axis in range(2))
                spots = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 1, 2)
                clash = (
                    ((spots < high - slack) & (spots + size > low + slack)).all(axis=2).any(axis=1)
                )
                free = spots[~clash & (spots[:, 0] + size <= origin + room + slack).all(axis=1), 0]
                ways += [(y, x, *size) for x, y in free[:1]]
            if not ways:
                return None
            y, x, length, width = min(ways, key=lambda way: (way[0] + way[3], way[1]))
            corners[i], sizes[i] = (x, y), (length, width)
            done.append(i)
    return placed(problem, corners + sizes / 2, sizes)


def _pack(problem: Problem, budget: Budget) -> tuple[Result | None, bool]:
    """A layout on a grid, and whether there is proof that none exists."""
    from ortools.sat.python import cp_model

    items = problem.items
    spacing, model = step(lengths(problem)) or 0, cp_model.CpModel()
    exact = spacing * STEPS >= max(problem.floor)
    scale = 1 / spacing if exact else STEPS / max(problem.floor)

    def down(value: float) -> int:
        return int(np.floor(value * scale + 1e-6))

    def up(value: float) -> int:  # for what takes room, so that a grid layout stays valid
        return -down(-value)

    spans: list[Any] = []
    turns = []
    for item in items:
        turned = model.new_int_var(0, int(item.turns), "")
        sides = [up(item.length), up(item.width)]
        row = []
        for axis in range(2):
            start, end = (model.new_int_var(0, down(problem.floor[axis]), "") for _ in range(2))
            size: Any = sides[axis] + (sides[1 - axis] - sides[axis]) * turned
            if item.corner:
                model.add(start == down(item.corner[axis]))
                far = min(
                    up(item.corner[axis] + (item.length, item.width)[axis]),
                    down(problem.floor[axis]),
                )
                size = far - down(item.corner[axis])
            row.append(model.new_interval_var(start, size, end, ""))
        spans.append(row)
        turns.append(turned)
    for i, item in enumerate(items):
        for inner, outer in zip(spans[i], spans[item.parent] if item.parent != FLOOR else ()):
            model.add(inner.start_expr() >= outer.start_expr())
            model.add(inner.end_expr() <= outer.end_expr() - (not exact))
    for parent in sorted({item.parent for item in items}):
        model.add_no_overlap_2d(*zip(*(spans[i] for i in problem.members(parent))))
    for i, j in np.argwhere(np.triu(problem.gaps)).tolist():
        ways = [(spans[m][axis], spans[n][axis]) for m, n in ((i, j), (j, i)) for axis in range(2)]
        chosen = [model.new_bool_var("") for _ in ways]
        model.add_bool_or(chosen)
        for (before, after), holds in zip(ways, chosen):
            clear = before.end_expr() + up(problem.gaps[i, j]) <= after.start_expr()
            model.add(clear).only_enforce_if(holds)

    solver, status = milp.run_cp_sat(model, budget)
    if status not in {"OPTIMAL", "FEASIBLE"}:
        return None, status == "INFEASIBLE" and exact
    sizes = np.array(
        [
            (i.width, i.length) if solver.value(t) else (i.length, i.width)
            for i, t in zip(items, turns)
        ]
    )
    corners = [
        item.corner or [solver.value(span.start_expr()) / scale for span in row]
        for item, row in zip(items, spans)
    ]
    return placed(problem, corners + sizes / 2, sizes), False


def packed(problem: Problem, budget: Budget, as_given: Problem) -> Result | None:
    """Any layout, or None if the grid is too coarse or time too short to tell.

    `as_given` is the problem in the user's units, for the messages.
    """
    if quick := _bottom_left(problem):
        return quick
    layout, impossible = _pack(problem, budget)
    if not impossible:
        return layout
    if problem.gaps.any() and _pack(replace(problem, clearance=0, apart={}), budget)[0]:
        blamed = problem.apart and _pack(replace(problem, apart={}), budget)[0]
        rule = "the distances of `apart`" if blamed else f"a clearance of {as_given.clearance:g}"
        raise InputError(f"no layout exists with {rule}, although all would fit without")
    for k, item in enumerate(as_given.items):
        if item.is_department and _pack(problem.only([k, *problem.members(k)]), budget)[1]:
            raise InputError(
                f"no layout exists: the facilities of department {item.name!r} "
                f"({item.length:g} × {item.width:g}) do not fit in it together"
            )
    loose = replace(problem, items=tuple(replace(item, corner=None) for item in problem.items))
    around = " around the fixed facilities" if _pack(loose, budget)[0] else ""
    names = ", ".join(repr(problem.items[i].name) for i in problem.members(FLOOR)[:8])
    floor = "the floor ({:g} × {:g})".format(*as_given.floor)
    more = " and the rest" * (len(problem.members(FLOOR)) > 8)
    raise InputError(f"no layout exists: {names}{more} do not fit on {floor} together{around}")
