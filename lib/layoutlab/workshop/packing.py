"""A first layout that merely fits, from CP-SAT, which packs far better than a big-M model."""

from dataclasses import replace
from typing import Any

import numpy as np

from .. import milp
from ..budget import Budget
from ..errors import InputError
from .problem import FLOOR, Problem, Result, placed

DECIMALS = 4


def _pack(problem: Problem, budget: Budget) -> tuple[Result | None, bool]:
    """A layout on a grid, and whether there is proof that none exists."""
    from ortools.sat.python import cp_model

    items = problem.items
    numbers = [
        *problem.floor,
        *(n for item in items for n in (item.length, item.width, *(item.corner or ()))),
    ]
    digits = milp.decimals(numbers, DECIMALS)
    scale, model = 10 ** (DECIMALS if digits is None else digits), cp_model.CpModel()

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
            model.add(inner.end_expr() <= outer.end_expr() - (digits is None))
    for parent in sorted({item.parent for item in items}):
        model.add_no_overlap_2d(*zip(*(spans[i] for i in problem.members(parent))))

    solver, status = milp.run_cp_sat(model, budget)
    if status not in {"OPTIMAL", "FEASIBLE"}:
        return None, status == "INFEASIBLE" and digits is not None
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


def first_layout(problem: Problem, budget: Budget) -> Result | None:
    """Any layout, or None if the grid is too coarse or time too short to tell."""
    layout, impossible = _pack(problem, budget)
    if not impossible:
        return layout
    for k, item in enumerate(problem.items):
        if item.is_department and _pack(problem.only([k, *problem.members(k)]), budget)[1]:
            raise InputError(
                f"no layout exists: the facilities of department {item.name!r} "
                f"({item.length:g} × {item.width:g}) do not fit in it together"
            )
    loose = replace(problem, items=tuple(replace(item, corner=None) for item in problem.items))
    around = " around the fixed facilities" if _pack(loose, budget)[0] else ""
    names = ", ".join(repr(problem.items[i].name) for i in problem.members(FLOOR)[:8])
    floor = "the floor ({:g} × {:g})".format(*problem.floor)
    more = " and the rest" * (len(problem.members(FLOOR)) > 8)
    raise InputError(f"no layout exists: {names}{more} do not fit on {floor} together{around}")
