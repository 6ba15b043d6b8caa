"""The moves, the money and the other criteria of one floor."""

import numpy as np

from layoutlab.planner.plant.problem import FloorPlan, Problem, Routes
from layoutlab.planner.plant.solvers.geometry import (
    centre_distances,
    gaps_between,
    has_moved,
    outline_of,
)


def travel_of(routes: Routes) -> float:
    """The metres that all loads travel in a year."""
    return sum(trip.loads * np.abs(np.diff(trip.path, axis=0)).sum() for trip in routes.trips or [])


def move_cost_of(problem: Problem, layout: np.ndarray) -> float:
    """The one-off cost of moving machines from today's places, and of installing the new ones."""
    shift_costs = np.array([machine.shift_cost for machine in problem.machines], float)
    return float(shift_costs[has_moved(problem, layout)].sum()) + installation_cost_of(problem)


def installation_cost_of(problem: Problem) -> float:
    """The one-off cost of installing the new machines, which is the same on every floor."""
    return float(sum(machine.shift_cost for machine in problem.machines if machine.corner is None))


def yearly_cost_of(problem: Problem, floor: FloorPlan) -> float:
    """The handling cost of a year, plus that year's share of the cost of the moves."""
    handling = problem.cost_per_metre * travel_of(floor.routes)
    return handling + move_cost_of(problem, floor.layout) / problem.payback_years


def criteria_of(
    problem: Problem, floor: FloorPlan, cell_of: np.ndarray, chart: np.ndarray
) -> dict[str, float]:
    """The floor's score on each criterion that applies to this plant."""
    layout = floor.layout
    scores = {"cost": yearly_cost_of(problem, floor), "area": outline_of(layout)[2:].prod()}
    pairs = np.triu_indices(len(layout), 1)
    distances = centre_distances(layout)[pairs]

    is_in_same_cell = ((cell_of[:, None] == cell_of) & (cell_of >= 0))[pairs]
    if is_in_same_cell.any():
        scores["cell_spread"] = distances[is_in_same_cell].mean()
    if np.ptp(chart[pairs]) > 0:
        correlation = np.corrcoef(chart[pairs], distances)[0, 1] if np.ptp(distances) > 1e-6 else 0
        scores["chart_fit"] = (1 - correlation) / 2
    if problem.apart:
        gaps = gaps_between(layout, layout)
        scores["hazard_gap"] = min(gaps[pair] for pair in problem.apart)
    return {name: float(score) for name, score in scores.items()}
