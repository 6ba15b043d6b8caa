"""Plans that someone hands in."""

import re
from pathlib import Path
from typing import Any

from layoutlab.core.audit import Audit
from layoutlab.core.errors import InputError
from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.dynamic.checker import Plan, objectives, priced_plans
from layoutlab.dynamic.io.benchmark_files import read_numbers
from layoutlab.dynamic.problem import Problem
from layoutlab.tables import Book, Table
from layoutlab.tables.notes import Notes
from layoutlab.tables.table import as_text
from layoutlab.tables.text import finder, read_text

TABLE = "plans"
SHAPE = {"front": [{"plan": [[str | None]], "cost?": float, "closeness?": float}]}
EMPTY = ("", "-", "–", "—")


def from_sln(problem: Problem, path: Path, notes: Notes) -> Record:
    """The size, the cost, and the number of the department at each location."""
    numbers = read_numbers(path, re.sub("[,;]", " ", read_text(path))).tolist()
    size = len(problem.names)
    if len(numbers) != size + 2 or numbers[0] != size:
        raise InputError(f"{path}: expected the size {size}, a cost and {size} departments")
    cost, first = numbers[1], int(0 not in numbers[2:])
    names = dict(enumerate(problem.names, start=first))
    layout = [names.get(k, f"number {k:g}") for k in numbers[2:]]
    if set(layout) == set(problem.names) and (problem.periods, problem.locations) == (1, size):
        inverse: Plan = [[problem.names[layout.index(name)] for name in problem.names]]
        if objectives(problem, inverse)[0] == cost != objectives(problem, [list(layout)])[0]:
            notes.warn(
                f"{path}: read as the location of each department, since only the inverse of "
                "its permutation has the cost that it states"
            )
            return {"front": [{"cost": cost, "plan": inverse}]}
    return {"front": [{"cost": cost, "plan": [layout]}]}


def from_book(problem: Problem, book: Book) -> Record:
    """A row for each period, a row for each department, or the floor as it is drawn."""
    columns = [f"location_{k + 1}" for k in range(problem.locations)]
    if problem.places and book.has_columns(TABLE, *problem.places):
        columns = list(problem.places)
    elif not book.has_columns(TABLE, columns[0]) and not book.has_columns(TABLE, "location"):
        return {"front": [{"plan": _as_drawn(problem, book)}]}
    wide = book.has_columns(TABLE, columns[0])
    table = book.table(TABLE, columns if wide else ["location", "name"], ["point", "period"])
    points, periods = (
        table.numbers(k, whole=True, default=1).tolist() for k in ("point", "period")
    )
    plans: dict[float, dict[float, list[str | None]]] = {}
    crowded: list[str] = []
    if wide:
        if "period" not in table:
            periods = list(range(len(table)))
        table.distinct(zip(points, periods), "period", "period")
        layouts = zip(*(table.mentions(column, problem.names, True) for column in columns))
        for point, period, layout in zip(points, periods, layouts):
            plans.setdefault(point, {})[period] = [None if n in EMPTY else n for n in layout]
    else:
        places = problem.places or [str(k + 1) for k in range(problem.locations)]
        at, names = table.indices("location", places), table.mentions("name", problem.names)
        for point, period, place, name in zip(points, periods, at.tolist(), names):
            floor = plans.setdefault(point, {}).setdefault(period, [None] * problem.locations)
            if floor[place] is None:
                floor[place] = name
            else:
                crowded.append(f"{floor[place]} and {name} share location {places[place]}")
    for plan in plans.values():
        if max(plan) - min(plan) >= len(plan):
            raise InputError(f"{table.origin}, column 'period': periods must be consecutive")
    stated: dict[float, Record] = {}
    if "front" in book:
        front = book.table("front", ["point", "cost", "closeness"])
        rows = zip(*(front.numbers(key).tolist() for key in ("point", "cost", "closeness")))
        stated = {point: {"cost": cost, "closeness": score} for point, cost, score in rows}
    return {
        "crowded": crowded,
        "front": [
            stated.get(point, {}) | {"plan": [plan[period] for period in sorted(plan)]}
            for point, plan in plans.items()
        ],
    }


def _as_drawn(problem: Problem, book: Book) -> Plan:
    grid, find = book.grid(TABLE), finder(problem.names)
    rows = [
        (n, cells)
        for n, cells in grid.rows
        if any(find(as_text(c)) is not None for c in cells) or set(cells) <= set(EMPTY)
    ]
    width = problem.grid[1] if problem.grid else problem.locations
    cells = [c for _, row in rows for c in row + [""] * (-len(row) % width)]
    strangers = sum(find(as_text(cell)) is None and cell not in EMPTY for cell in cells)
    if not cells or len(cells) % problem.locations or 2 * strangers >= len(cells):
        raise InputError(
            f"{grid.origin}: expected the columns location_1 to location_{problem.locations}, "
            f"the columns name and location, or the floor in rows of {width} names"
        )
    skipped = sorted({n for n, _ in grid.rows} - {n for n, _ in rows})
    table = Table(grid.origin, [rows[0][0]] * len(cells), {"name": cells}, skipped=skipped)
    book.noted(TABLE, table, extent="the floor as drawn")
    names = [None if n in EMPTY else n for n in table.mentions("name", problem.names, True)]
    return [names[k : k + problem.locations] for k in range(0, len(names), problem.locations)]


def _objectives(front: list[Record]) -> Record:
    values = {
        "cost": min(p["cost"] for p in front),
        "closeness": max(p["closeness"] for p in front),
    }
    return values | {"points": len(front)} if len(front) > 1 else values


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """One layout may stand for every period. Of several plans, each objective's best is given."""
    for detail in record.pop("crowded", ()):
        audit.require("locations", False, detail)
    for point in record["front"]:
        if len(point["plan"]) == 1 < problem.periods:
            point["plan"] *= problem.periods
            notes.defaults.append(f"the one layout stays for all {problem.periods} periods")
    front = [
        point | {key: tidy(point[key]) for key in ("cost", "closeness")}
        for point in priced_plans(problem, record, audit)
    ]
    if not front or len(front) < len(record["front"]):
        return record, {}
    return {"front": front}, _objectives(front)


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    """One plan meets the cheapest that is at least as close, and a front meets the front."""
    front = best["front"]
    if len(given["front"]) == 1:
        wanted = given["front"][0].get("closeness", front[0]["closeness"])
        front = [next((point for point in front if point["closeness"] >= wanted), front[-1])]
    return {"front": front}, _objectives(front)


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    from layoutlab.dynamic.plots import plot_plan

    plot_plan(problem, min(record["front"], key=lambda point: point["cost"]), ax)
    count = len(record["front"])
    ax.set_title(f"{title}{f', the cheapest of {count}' * (count > 1)}\n{ax.get_title()}")
