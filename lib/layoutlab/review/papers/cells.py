"""Yavari, Arkat and Emamian."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ... import cells
from ...cells.checker import check_design
from ...cells.examples import tables_of
from ...cells.problem import Design, Problem, outside
from ...files import Record
from ...paper import Paper
from ...tables import Book
from ..worksheet import Worksheet, remembered

if TYPE_CHECKING:
    from ...cells.enumeration import Found

Z = "Z1", "Z2", "Z3"
STUDIES: dict = {}


def model_readings(paper: Paper) -> list[str]:
    """Where this reading departs from the model of `solve`, in the names of `cells.READINGS`."""
    names = {"budget-per-type=printed": "one budget"}
    given = (f"{q}={paper.answers[q]}" for q in ("u-v", "budget-per-type", "spare-time", "shares"))
    chosen = (names.get(one, one.split("=")[1].replace("-", " ")) for one in given)
    return [name for name in chosen if name not in ("printed", "per type", "inside", "fractions")]


@remembered
def _read(tables: dict[str, list], mu: float, curvature: float) -> Problem:
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in tables.items()}
    return cells.from_book(Book(frames, overrides={"mu": mu, "capacity_curvature": curvature}))


def _plants(paper: Paper, *levels: float) -> list[Problem]:
    tables = {name: [[*t.columns], *t.to_numpy().tolist()] for name, t in tables_of(paper).items()}
    return [_read(tables, mu, float(paper.answers["linear-capacity"])) for mu in levels]


def check(paper: Paper, record: Record, mu: float) -> dict[str, float]:
    return check_design(_plants(paper, mu)[0], record, model_readings(paper))


class Optima(NamedTuple):
    ties: list[list["Found"]]  # all the best designs for each objective
    plans: list[Design]  # the lexicographic best of each, then the optimum of equation 17


def _planned(problem: Problem, readings: list[str], designs: list) -> list[Design]:
    """The cheapest remedies for these cells, from the paper's own equations on HiGHS."""
    model = cells.PublishedModel(problem, "default", *readings)
    blocks = (cells.design(problem, one.machine_cell, one.part_cell) for one in designs)
    return [cells.cheapest_remedies(problem, one, model) for one in blocks]


@remembered
def optima(problem: Problem, readings: list[str], bounds: tuple) -> Optima:
    from ...cells.payoff import best_for

    designs = cells.Enumeration(problem, *readings)
    front = designs.front() or []
    best = [best_for(front, k) for k in range(3)]
    ties = [designs.within({k: one.objectives[k]}) for k, one in enumerate(best)]
    chosen = [*best, cells.fairest(front, bounds)]
    plans = _planned(problem, readings, chosen)
    if not np.allclose([one.objectives for one in chosen], [one.objectives for one in plans]):
        raise AssertionError("the enumeration and HiGHS price a design differently")
    return Optima(ties, plans)


@remembered
def _plan_differs(plants: list[Problem], readings: list[str], blocks: tuple) -> bool:
    one, other = (_planned(p, readings, [cells.design(p, *blocks)])[0] for p in plants)
    return not all(
        np.allclose(getattr(one, name), getattr(other, name))
        for name in ("bought", "transferred", "subcontracted")
    )


def replicate(sheet: Worksheet) -> Problem:
    paper, mu, readings = sheet.paper, sheet.parameters["mu"], model_readings(sheet.paper)
    problem, *extremes = _plants(paper, mu, 0, 1)
    ends = sheet.printed("memberships")
    bounds = [ends[f"{z}/best"] for z in Z], [ends[f"{z}/worst"] for z in Z]
    found = optima(problem, readings, bounds)
    records = [cells.design_record(problem, plan) for plan in found.plans]
    names = "best-z1", "best-z2", "best-z3", "max-min"
    checked = [sheet.accepted(name, record, mu=mu) for name, record in zip(names, records)]
    sheet.put("conclusion/together", all(checked))
    kept = [
        [*(one.values() if one else plan.objectives)] for one, plan in zip(checked, found.plans)
    ]
    _table4(sheet, found, kept)
    _bounds(sheet, bounds)

    best, reached = found.plans[3], cells.memberships(kept[3], bounds).min()
    sheet.put("lambda/optimum", reached)
    # (17) leaves the cost free up to where its membership falls to λ, and a solver may stop there.
    dearest = bounds[1][0] - reached * (bounds[1][0] - bounds[0][0])
    sheet.put("objectives", {"Z1": max(dearest, kept[3][0]), "Z2": kept[3][1], "Z3": kept[3][2]})
    sheet.put("owned", dict(zip(problem.machines, _owned(problem, best, readings))))
    sheet.put("effort", lacking="LINGO 8 on the authors' Pentium 4")
    blocks = best.machine_cell, best.part_cell
    sheet.put("conclusion/precision", _plan_differs(extremes, readings, blocks))
    sheet.put(
        "conclusion/practice", lacking="a real plant, as the paper's example is from the literature"
    )

    theirs = cells.printed_design(problem)
    members = np.array([*problem.machines, *problem.parts])
    ours = [members[np.r_[blocks] == k] for k in range(problem.cells)]
    table6 = paper.table("table6").groupby("cell")["name"].agg(set)
    sheet.put(
        "table6", table6.map(lambda cell: " ".join(max(ours, key=lambda our: len(cell & {*our}))))
    )
    sheet.put("design", {"Z1": theirs.objectives.cost, "Z3": theirs.objectives.outside_operations})
    numbers = {n: theirs.machine_cell[problem.machines.index(min(c))] for n, c in table6.items()}
    sheet.put("plan", _nearest_feasible(problem, theirs, readings, numbers))
    _table7(sheet, problem, theirs, best, numbers)
    return problem


def _table4(sheet: Worksheet, found: Optima, kept: list[list]) -> None:
    """Off the diagonal a solver may return any tied design, so the nearest to the print counts."""
    printed = sheet.printed("table4")
    for k, column in enumerate(f"best {z}" for z in Z):
        wanted = np.array([printed[f"{z}/{column}"] for z in Z])
        nearest = min(found.ties[k], key=lambda one: (*abs(one.objectives - wanted)[::-1],))
        values = {
            z: {column: kept[k][n] if n == k else nearest.objectives[n]} for n, z in enumerate(Z)
        }
        sheet.put("table4", values)
    least = min(one.objectives.cost for one in found.ties[1])
    sheet.put(
        "table4/Z1/best Z2",
        f"{least:.0f} or more",
        lacking="the solver's choice of remedies, as cost is free in this solve",
    )
    sheet.put("least-cost", kept[0][0])


def _bounds(sheet: Worksheet, bounds: tuple) -> None:
    table = sheet.printed("table4")
    if sheet.paper.applies("best-cost"):
        table["Z1/best Z1"] = float(sheet.paper.repairs.at["best-cost", "used"])
    best = table[["Z1/best Z1", "Z2/best Z2", "Z3/best Z3"]].to_numpy()
    worst = table[["Z1/best Z2", "Z2/best Z3", "Z3/best Z1"]].to_numpy()
    sheet.put(
        "memberships", pd.DataFrame({"best": best, "worst": worst, "range": abs(best - worst)}, Z)
    )
    stated = cells.memberships(sheet.printed("objectives").tolist(), bounds).min()
    sheet.put("lambda", {"arithmetic": stated, "percent": 100 * stated})


def _loads(p: Problem, design: Design, readings: list[str]) -> np.ndarray:
    counts = ~outside(p, design.machine_cell, design.part_cell) | ("all work" in readings)
    return np.bincount(p.machine, p.load * counts, len(p.machines))


def _owned(p: Problem, design: Design, readings: list[str]) -> np.ndarray:
    """Q: the most that (12) allows."""
    return _loads(p, design, readings) // 1 + 1 + ("a machine more" in readings)


def _nearest_feasible(p: Problem, plan: Design, readings: list[str], numbers: dict) -> Record:
    """Each entry of the printed plan if (10)–(13) allow it, or else the nearest that they do.

    The plan's own indices put a bought machine in the part's cell, and we follow them.
    """
    away = outside(p, plan.machine_cell, plan.part_cell)
    spare = _owned(p, plan, readings) - _loads(p, plan, readings)
    per_machine, entries = p.capacity[p.machine] / p.time, {}
    for n, (i, j) in enumerate(zip(p.machine, p.part)):
        room = np.inf if "free transfers" in readings else spare[i] * per_machine[n]
        rest = (p.units[n] - plan.transferred[n]) * away[n]
        made = plan.bought[i, plan.part_cell[j]] * per_machine[n]
        entries[f"{p.machines[i]} {p.parts[j]}"] = {
            "transferred": min(plan.transferred[n], room, p.units[n]),
            "subcontracted": np.clip(plan.subcontracted[n], rest - made, rest),
        }
    left = (p.units - plan.transferred - plan.subcontracted) * away / per_machine
    for (i, machine), (number, k) in (
        (m, c) for m in enumerate(p.machines) for c in numbers.items()
    ):
        needed = left[(p.machine == i) & (plan.part_cell[p.part] == k)].sum()
        entries.setdefault(machine, {})[f"cell {number}"] = np.ceil(needed - 1e-9)
    return entries


def _table7(sheet: Worksheet, p: Problem, theirs: Design, best: Design, numbers: dict) -> None:
    def measured(design: Design) -> tuple:
        how = sheet.paper.answers["mge"]
        weighed = p if how == "times" else replace(p, time=p.time * p.units)
        blocks = cells.grouping(weighed, design.machine_cell, design.part_cell)
        inside = design.objectives.utilisation / (p.time @ p.units)
        return (
            blocks,
            100 * blocks.efficacy,
            100 * (inside if how == "no-voids" else blocks.efficiency),
        )

    blocks, tau, mge = measured(theirs)
    parts = np.unique(p.part[outside(p, theirs.machine_cell, theirs.part_cell)])
    sheet.put("table7", {"e": blocks.exceptional, "v": sum(blocks.voids), "tau": tau, "MGE": mge})
    sheet.put(
        "table7", {f"W{n}": f"{blocks.voids[k]}/{blocks.sizes[k]}" for n, k in numbers.items()}
    )
    sheet.put("table7/parts", " ".join(p.parts[j] for j in parts))

    sheet.put("rival", lacking="the design of Arikan and Gungor")
    text = sheet.paper.claims["printed"]
    o, e = len(p.time), float(text["rival/e"])
    voids = sum(int(text[f"rival/W{k}"].split("/")[0]) for k in "123")
    sheet.put("rival-sums", {"v": voids, "tau": 100 * (o - e) / (o + e)})

    blocks, tau, _ = measured(theirs if sheet.paper.applies("compared") else best)
    rival_tau = 100 * (o - e) / (o + e)
    if not sheet.paper.applies("efficacy"):
        tau = (o - blocks.exceptional) / (o + sum(blocks.voids))
        rival_tau = (o - e) / (o + float(text["rival-sums/v"]))
    sheet.put("conclusion/efficacy", tau > rival_tau + 1e-9)
    # Our MGE is not the authors', so it may not be set against the rival's printed one.
    sheet.put("ahead", float(text["table7/MGE"]) > float(text["rival/MGE"]))
    sheet.put("conclusion/efficiency", lacking="the design of Arikan and Gungor")
