"""What each candidate floor aims at, and that goal in the form that annealing takes."""

from typing import NamedTuple

import numpy as np

from layoutlab.planner.plant.problem import SAME_PLACE, Problem, Zone
from layoutlab.planner.plant.solvers.annealing import FREE, Hall
from layoutlab.planner.plant.solvers.geometry import (
    centres_of,
    gaps_between,
    is_fixed,
    is_off_floor,
    rectangles_of,
    required_gaps,
)

FEW_MOVES = "few moves"
OPEN_FLOOR = "open floor"
CELLS = "cells"
CELLS_BY_CHART = "cells by chart"

DOOR_CLEARANCES = 2  # a machine that is placed anew keeps so many passages away from a door
LONG_OBSTACLE = 1.5  # times the side of a typical machine with its clearance
COHESION = 0.1  # the pull within the cells, as a share of the pull of all flows
CHART_SHARE = 0.7  # of the pull in the candidate by chart; the flows have the rest

# A move that has no price must still save this share of the handling, or it is not worth making.
TOKEN_CHARGE = 0.002
TOKEN_CHARGE_FOR_FEW = 0.01
FOOTLOOSE_METRES = 30  # on each trip of a mean machine


class Goal(NamedTuple):
    """What one search minimises: a share of the handling cost, some other pulls, and the charges.

    Attributes:
        name, description: Those of the candidate.
        aisles: The aisles to keep clear. If the user has drawn none, searches.py reserves one.
        handling_share: How much the handling cost counts.
        other_pulls: [machine, machine]: a yearly price for each metre between the two centres.
        charges: [machine]: the yearly price of moving it.
        cell_of: [machine]: the cell whose outline must hold it, or -1.
        max_moves: The most machines that may move, or None for a floor that is planned afresh.
        effort: Its share of the moves that the search makes.
    """

    name: str
    description: str
    aisles: tuple[Zone, ...]
    handling_share: float
    other_pulls: np.ndarray
    charges: np.ndarray
    cell_of: np.ndarray
    max_moves: int | None = None
    effort: float = 1


def open_floor(problem: Problem) -> Goal:
    """Any machine may move, and only money counts."""
    count = len(problem.machines)
    return Goal(
        name=OPEN_FLOOR,
        description="Puts each machine wherever it costs least, without regard to cells.",
        aisles=problem.aisles,
        handling_share=1,
        other_pulls=np.zeros((count, count)),
        charges=_charges(problem, TOKEN_CHARGE),
        cell_of=np.full(count, -1),
    )


def few_moves(problem: Problem, max_moves: int) -> Goal:
    """At most so many machines leave their places."""
    return open_floor(problem)._replace(
        name=FEW_MOVES,
        description="Keeps today's floor, and moves only a few machines that pay for themselves.",
        charges=_charges(problem, TOKEN_CHARGE_FOR_FEW),
        max_moves=max_moves,
        effort=0.4,
    )


def by_cells(problem: Problem, cell_of: np.ndarray) -> Goal:
    """Each cell has an outline of its own. A fixed machine serves its cell from where it stands."""
    is_in_same_cell = (cell_of[:, None] == cell_of) & (cell_of >= 0)
    np.fill_diagonal(is_in_same_cell, False)
    outlined = np.where(is_fixed(problem), -1, cell_of)
    cells_with_outline = np.unique(outlined[outlined >= 0])
    return open_floor(problem)._replace(
        name=CELLS,
        description="Gives each cell an area of its own, at the least cost.",
        other_pulls=COHESION * _as_strong_as_flows(problem, is_in_same_cell),
        cell_of=np.where(outlined >= 0, np.searchsorted(cells_with_outline, outlined), -1),
        effort=0.6,
    )


def by_chart(problem: Problem, cell_of: np.ndarray, chart: np.ndarray) -> Goal:
    """As by cells, but the pairs that the chart rates above its median pull each other."""
    above_median = (chart - np.median(chart[np.triu_indices(len(chart), 1)])).clip(min=0)
    np.fill_diagonal(above_median, 0)
    return by_cells(problem, cell_of)._replace(
        name=CELLS_BY_CHART,
        description="Gives each cell an area of its own, and follows the closeness chart.",
        handling_share=1 - CHART_SHARE,
        other_pulls=CHART_SHARE * _as_strong_as_flows(problem, above_median),
        effort=0.25,
    )


def footloose(problem: Problem, goal: Goal) -> Goal:
    """The goal with its charges scaled down, until none outweighs a few metres of handling."""
    highest = FOOTLOOSE_METRES * _cost_of_a_metre(problem) / len(problem.machines)
    return goal._replace(charges=goal.charges * highest / max(goal.charges.max(), highest))


def _cost_of_a_metre(problem: Problem) -> float:
    """What it would cost a year if every trip were one metre longer."""
    loads = problem.flows.sum() + problem.arrivals.sum() + problem.departures.sum()
    return problem.cost_per_metre * float(loads)


def _as_strong_as_flows(problem: Problem, pulls: np.ndarray) -> np.ndarray:
    """A symmetric matrix, scaled so that its pairs together pull as hard as all flows."""
    return pulls * _cost_of_a_metre(problem) / (pulls.sum() / 2 or 1)


def _charges(problem: Problem, token: float) -> np.ndarray:
    """The yearly price of moving each machine. A new machine has none."""
    prices = np.array([machine.shift_cost for machine in problem.machines]) / problem.payback_years
    typical_trip = np.sqrt((problem.today[:, 2:] + problem.passage).prod(axis=1).sum()) / 2
    token_charge = token * typical_trip * _cost_of_a_metre(problem)
    is_new = np.isnan(problem.today[:, 0])
    return np.where(is_new, 0, np.where(prices > 0, prices, token_charge))


def as_hall(problem: Problem, goal: Goal) -> Hall:
    """The plant and the goal for annealing. Money is scaled so that a mean machine pulls with 1."""
    count = len(problem.machines)
    items = np.vstack(
        [problem.today, rectangles_of([*problem.doors, *problem.obstacles, *goal.aisles])]
    )
    door_items = count + np.arange(len(problem.doors))

    yearly = problem.flows.sum(axis=0)
    price = goal.handling_share * problem.cost_per_metre
    pulls = np.zeros((count, len(items)))
    pulls[:, : len(yearly)] = price * (yearly + yearly.T)[:count]
    pulls[:, :count] += goal.other_pulls
    door_pulls = price * np.array([problem.arrivals.sum(axis=0), problem.departures.sum(axis=0)]).T
    uses = np.array([door.use for door in problem.doors], str)
    groups = [np.where(uses != other, door_items, -1) for other in ("shipping", "receiving")]
    strengths = pulls.sum(axis=1) + door_pulls.sum(axis=1)
    money_unit = strengths.mean()

    reach = float(np.median(np.sqrt(problem.today[:, 2:].prod(axis=1))) + problem.passage)
    firmness = np.full(len(items), 1.0)
    firmness[:count] = (1 + (strengths + goal.charges / reach) / money_unit) / 2
    gaps, home_gaps = _least_gaps(problem, goal, items)
    homes = np.hstack([centres_of(items), items[:, 2:] / 2])
    homes[np.flatnonzero(is_off_floor(problem)), :2] = np.nan  # these cannot stay
    return Hall(
        floor=np.array(problem.floor, float),
        movable=np.flatnonzero(~is_fixed(problem)),
        homes=homes,
        gaps=gaps,
        home_gaps=home_gaps,
        pulls=pulls / money_unit,
        door_pulls=np.ascontiguousarray(door_pulls / money_unit),
        door_groups=np.array(groups, np.int64),
        barriers=_barriers(problem, reach),
        charges=goal.charges / money_unit,
        firmness=firmness,
        cell_of=goal.cell_of.astype(np.int64),
        max_moves=count if goal.max_moves is None else goal.max_moves,
        reach=reach,
        to_lane=problem.passage / 2 - SAME_PLACE,
    )


def _barriers(problem: Problem, reach: float) -> np.ndarray:
    """The obstacles that are long enough to force a detour, with the ends that a load must pass."""
    obstacles = rectangles_of(problem.obstacles)
    long = obstacles[obstacles[:, 2:].max(axis=1) > LONG_OBSTACLE * reach]
    lows = long[:, :2] - problem.passage / 2
    highs = long[:, :2] + long[:, 2:] + problem.passage / 2
    far = 2 * max(problem.floor)
    lows[lows < problem.passage / 2] = -far
    highs[highs > np.subtract(problem.floor, problem.passage / 2)] = far
    return np.hstack([lows, highs, centres_of(long)])


def _least_gaps(problem: Problem, goal: Goal, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[machine, item]: the gaps in general, and those for two items that are both at home.

    We ask more of a machine that is placed anew than the user does: room for a load to pass, and
    room at the doors. That alone moves no machine, unless the floor is planned afresh.
    """
    count = len(problem.machines)
    doors = slice(count, len(problem.stops))
    home_gaps = np.zeros((count, len(items)))
    home_gaps[:, :count] = required_gaps(problem)
    gaps = home_gaps.copy()
    gaps[:, :count] = np.maximum(gaps[:, :count], problem.passage)
    gaps[:, doors] = DOOR_CLEARANCES * problem.passage
    home_gaps[:, doors] = gaps[:, doors] if goal.max_moves is None else problem.passage
    home_gaps[is_fixed(problem), count:] = FREE

    # Within the checker's tolerance, a gap that is kept today stays kept.
    today = gaps_between(problem.today, items)
    home_gaps = np.where(today >= home_gaps - SAME_PLACE, np.minimum(home_gaps, today), home_gaps)
    for matrix in (gaps, home_gaps):
        np.fill_diagonal(matrix, FREE)
    return gaps, home_gaps
