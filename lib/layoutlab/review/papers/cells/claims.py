"""Every printed result of the cells paper, recomputed under one reading.

The paper calls its three objectives Z1 (cost), Z2 (work inside cells) and Z3 (outside operations).
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from layoutlab import cells
from layoutlab.cells.checker import check_design
from layoutlab.cells.examples import tables_of
from layoutlab.cells.problem import Design, Problem, outside
from layoutlab.core.errors import CheckError
from layoutlab.core.files import Record
from layoutlab.core.paper import Paper
from layoutlab.review.papers.cells import comparison, invented_plants
from layoutlab.review.studies import Study
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet, remembered
from layoutlab.tables import Book

if TYPE_CHECKING:
    from layoutlab.cells.solvers.enumeration import Found

Z = "Z1", "Z2", "Z3"
STUDIES = {"compromises": Study(invented_plants.compromises)}

IS_FEASIBLE = PassMark(
    "an independent check finds that every operation outside a cell is provided for",
    is_reached_by=bool,
    describe=lambda accepted: "accepted" if accepted else "rejected",
)
PLANS_DIFFER = PassMark(
    "the two plans differ in what they buy, transfer or subcontract",
    is_reached_by=bool,
    describe=lambda differ: "different plans" if differ else "the same plan",
)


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


def plants_at(paper: Paper, *levels: float) -> list[Problem]:
    tables = {name: [[*t.columns], *t.to_numpy().tolist()] for name, t in tables_of(paper).items()}
    return [_read(tables, mu, float(paper.answers["linear-capacity"])) for mu in levels]


def check(paper: Paper, record: Record, mu: float) -> dict[str, float]:
    return check_design(plants_at(paper, mu)[0], record, model_readings(paper))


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
    from layoutlab.cells.solvers.tie_breaks import best_for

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


def printed_bounds(sheet: Worksheet) -> tuple[list[float], list[float]]:
    """The best and the worst value of each objective, as equation 17 has them."""
    ends = sheet.printed("memberships")
    return [ends[f"{z}/best"] for z in Z], [ends[f"{z}/worst"] for z in Z]


def replicate(sheet: Worksheet) -> Problem:
    paper = sheet.paper
    mu = sheet.parameters["mu"]
    readings = model_readings(paper)
    (problem,) = plants_at(paper, mu)
    bounds = printed_bounds(sheet)
    found = optima(problem, readings, bounds)
    optimum = found.plans[3]

    objectives = _checked_objectives(sheet, problem, found)
    _table4(sheet, found, objectives)
    _bounds(sheet, bounds)
    _table5(sheet, bounds, objectives[3])
    sheet.put("owned", dict(zip(problem.machines, _owned(problem, optimum, readings))))
    _precision(sheet, optimum)

    displayed = cells.printed_design(problem)
    cell_index = _cell_indices(paper, problem, displayed)
    _table6(sheet, problem, optimum)
    sheet.put("design", dict(zip(Z, displayed.objectives)))
    sheet.put("plan", lacking="the solver's choice among the many plans that are equally good")
    if not paper.applies("operations"):
        sheet.put("fits/M4 P8", lacking="an operation that this reading leaves out")
    sheet.put("fits", _what_fits(problem, displayed, readings))
    comparison.table7(sheet, problem, displayed, optimum, cell_index)

    sheet.put("effort", lacking="the solver LINGO 8 on the authors' computer")
    sheet.put("sensitivity", lacking="its results, as our copy has results for one setting only")
    sheet.put("conclusion/practice", lacking="a real plant, as the example is from the literature")
    return problem


def _checked_objectives(sheet: Worksheet, problem: Problem, found: Optima) -> list[list[float]]:
    """Z1, Z2 and Z3 of the four optima. They come from the checker wherever it accepts a plan."""
    mu = sheet.parameters["mu"]
    records = [cells.design_record(problem, plan) for plan in found.plans]
    names = "best-z1", "best-z2", "best-z3", "max-min"
    checked = [sheet.accepted(name, record, mu=mu) for name, record in zip(names, records)]

    optimum = found.plans[3]
    no_units = 0 * optimum.transferred
    no_remedies = no_units, no_units, 0 * optimum.bought
    cells_alone = cells.design(problem, optimum.machine_cell, optimum.part_cell, no_remedies)
    try:
        check(sheet.paper, cells.design_record(problem, cells_alone), mu)
        control_is_accepted = True
    except CheckError:
        control_is_accepted = False
    sheet.decide(
        IS_FEASIBLE.trial(
            "conclusion/together",
            "the paper's example",
            method=("the model's solutions", all(checked)),
            control=("the cells alone, with no remedies", control_is_accepted),
        )
    )
    return [
        list(values.values() if values else plan.objectives)
        for values, plan in zip(checked, found.plans)
    ]


def _table4(sheet: Worksheet, found: Optima, objectives: list[list[float]]) -> None:
    """The payoff table: each column optimises one objective, and notes the other two."""
    for k, optimised in enumerate(Z):
        values = list(objectives[k])
        if sheet.paper.answers["ties"] == "worst":
            values = list(found.ties[k][-1].objectives)
            values[k] = objectives[k][k]
        sheet.put("table4", {z: {f"best {optimised}": value} for z, value in zip(Z, values)})
    least = min(one.objectives.cost for one in found.ties[1])
    sheet.put(
        "table4/Z1/best Z2",
        f"{least:.0f} or more",
        lacking="the solver's choice of remedies, as cost is free in this solve",
    )
    sheet.put("least-cost", objectives[0][0])


def _table5(sheet: Worksheet, bounds: tuple, objectives: list[float]) -> None:
    satisfaction = cells.memberships(objectives, bounds).min()
    sheet.put("lambda/optimum", satisfaction)
    # (17) leaves the cost free up to where its membership falls to λ, and a solver may stop there.
    best_cost, worst_cost = bounds[0][0], bounds[1][0]
    dearest = worst_cost - satisfaction * (worst_cost - best_cost)
    cost, inside, outside_operations = objectives
    sheet.put("objectives", {"Z1": max(dearest, cost), "Z2": inside, "Z3": outside_operations})


def _precision(sheet: Worksheet, optimum: Design) -> None:
    readings = model_readings(sheet.paper)
    grouping = optimum.machine_cell, optimum.part_cell
    ends = plants_at(sheet.paper, 0, 1)
    middle_twice = plants_at(sheet.paper, 0.5, 0.5)
    sheet.decide(
        PLANS_DIFFER.trial(
            "conclusion/precision",
            "the paper's example",
            method=("the two ends of the ranges", _plan_differs(ends, readings, grouping)),
            control=("their middle, solved twice", _plan_differs(middle_twice, readings, grouping)),
        )
    )


def _cell_indices(paper: Paper, problem: Problem, displayed: Design) -> dict[str, int]:
    """For each cell number of Table 6, the index that the design gives that cell."""
    first_machines = paper.table("table6").groupby("cell")["name"].min()
    return {
        number: displayed.machine_cell[problem.machines.index(machine)]
        for number, machine in first_machines.items()
    }


def _table6(sheet: Worksheet, problem: Problem, optimum: Design) -> None:
    """Cell numbers are arbitrary, so each claim asks for the cell that holds one machine."""
    names = np.array([*problem.machines, *problem.parts])
    cell_of = np.r_[optimum.machine_cell, optimum.part_cell]
    for number, machine in {1: "M3", 2: "M1", 3: "M6"}.items():
        cell = cell_of[problem.machines.index(machine)]
        sheet.put(f"table6/{number}", " ".join(names[cell_of == cell]))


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


def _what_fits(p: Problem, plan: Design, readings: list[str]) -> dict[str, bool]:
    """For each outside operation, whether the printed plan has the machine time for it (10–13).

    A transfer must fit the time that the machine has to spare. The units that are neither
    transferred nor subcontracted must fit the machines bought for the part's cell.
    """
    spare = _owned(p, plan, readings) - _loads(p, plan, readings)
    fits = {}
    for operation in np.flatnonzero(outside(p, plan.machine_cell, plan.part_cell)):
        machine, part = p.machine[operation], p.part[operation]
        units_per_machine = p.capacity[machine] / p.time[operation]
        transferred = plan.transferred[operation]
        rest = p.units[operation] - transferred - plan.subcontracted[operation]
        bought = plan.bought[machine, plan.part_cell[part]]
        transfer_fits = transferred <= spare[machine] * units_per_machine
        transfer_fits = transfer_fits or "free transfers" in readings
        rest_fits = 0 <= rest <= bought * units_per_machine
        fits[f"{p.machines[machine]} {p.parts[part]}"] = transfer_fits and rest_fits
    return fits
