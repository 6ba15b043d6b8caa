"""Which machines belong together: the cells, and the fuzzy closeness chart."""

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.papers import fuzzy
from layoutlab.planner.cells import bare
from layoutlab.planner.plant.problem import Problem

LEAST_MACHINES = 2  # in a cell
TOP_RATING = 10
SUPERVISION = 8  # the rating of two machines in one cell

# Our own judgement of the chart's factors: danger matters the most, and then flow.
FACTOR_WEIGHTS = {"material_flow": 1 / 3, "supervision": 1 / 6, "environment": 1 / 2}


class NoCells(Exception):
    """The machines cannot be grouped. The message says why."""


def group_into_cells(problem: Problem, budget: Budget, seed: int) -> np.ndarray:
    """Each machine's cell, with the highest grouping efficacy. One that no part visits gets -1."""
    if not problem.visits:
        raise NoCells("cells come from the parts' routings, and only flows are given")
    visited = sorted({machine for machines in problem.visits.values() for machine in machines})
    operations = []
    for part, machines in enumerate(problem.visits.values()):
        operations += [(visited.index(machine), part) for machine in sorted(set(machines))]
    machine_of_operation, part_of_operation = np.transpose(operations)
    matrix = bare.Problem(
        machines=tuple(problem.names[machine] for machine in visited),
        parts=tuple(problem.visits),
        machine=machine_of_operation,
        part=part_of_operation,
        cells=problem.cells,
        min_machines=LEAST_MACHINES,
    )
    if not matrix.counts:
        raise NoCells(
            f"{len(visited)} machines and {len(matrix.parts)} parts are too few for "
            f"{problem.cells or 1} cells, which each need {LEAST_MACHINES} machines and a part"
        )
    cell_of = np.full(len(problem.machines), -1)
    cell_of[visited] = bare.solve(matrix, budget, seed).machine_cell
    return cell_of


def closeness_chart(problem: Problem, cell_of: np.ndarray) -> np.ndarray:
    """Rate each pair of machines from 1 (keep apart) to 6 (keep close), by the fuzzy rules."""
    count = len(problem.machines)
    flows = problem.flows.sum(axis=0)[:count, :count]
    danger = np.zeros((count, count))
    for one, other in problem.apart:
        danger[one, other] = danger[other, one] = TOP_RATING
    is_in_same_cell = (cell_of[:, None] == cell_of) & (cell_of >= 0)
    ratings = [TOP_RATING * flows / (flows.max() or 1), SUPERVISION * is_in_same_cell, danger]

    points = np.zeros((count, 2))  # the chart does not depend on where loads are picked up
    links = fuzzy.Problem(
        names=problem.names,
        sizes=problem.today[:, 2:],
        pickups=points,
        dropoffs=points,
        factors=tuple(FACTOR_WEIGHTS),
        links=np.stack(ratings, axis=2),
        weights=np.tile(list(FACTOR_WEIGHTS.values()), (count, count, 1)),
        rules=fuzzy.paper_rules(),
    )
    chart = fuzzy.closeness_chart(links)
    return ((chart + chart.T) / 2).round(3)
