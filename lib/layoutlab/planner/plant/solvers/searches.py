"""Runs the search for each candidate, and says why if it finds no floor."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.milp import OutOfTime
from layoutlab.core.phrases import counted, in_a_row
from layoutlab.planner.plant.problem import Problem, Zone
from layoutlab.planner.plant.solvers import goals
from layoutlab.planner.plant.solvers.aisle import aisles_for
from layoutlab.planner.plant.solvers.geometry import has_moved, is_off_floor
from layoutlab.planner.plant.solvers.goals import Goal
from layoutlab.planner.plant.solvers.search import GoalSearch

CUT_SHORT = "the search was cut short before a feasible floor was found"
ADDING_SHARE = 0.1  # of the time that is left, for adding the new machines to today's floor


class FoundFloor(NamedTuple):
    """Where the machines stand, and the aisles that were kept clear for that."""

    layout: np.ndarray
    aisles: tuple[Zone, ...]


class NoFloor(Exception):
    """A search found no feasible floor. The message says why."""


class FloorSearches:
    """The searches for one plant, which share their random numbers and the reserved aisles.

    Args:
        problem: The plant.
        moves: The length of the longest search.
        seed: The seed of the random numbers.
    """

    def __init__(self, problem: Problem, moves: float, seed: int) -> None:
        self._problem = problem
        self._moves = moves
        self._rng = np.random.default_rng(seed)
        # A second try has numbers of its own, so that it does not change the later candidates.
        self._second_rng = np.random.default_rng([seed, 1])
        self._aisles: dict[bool, tuple[Zone, ...]] = {}

    def compile(self) -> None:
        """Make numba compile the kernel, or load it."""
        GoalSearch(self._problem, goals.open_floor(self._problem), self._rng).compile()

    def find(self, goal: Goal, budget: Budget, share: float) -> FoundFloor:
        """The best floor for a goal, within a share of the time that is left. Raises NoFloor."""
        goal = self._with_aisles(goal, budget)
        own_budget = budget.part(share)
        moves = goal.effort * self._moves
        layout = GoalSearch(self._problem, goal, self._rng).find(moves, own_budget)
        if layout is None and goal.max_moves is None and self._problem.has_prices:
            # Dear moves hold machines at home, even where they are in the way of the goal.
            search = GoalSearch(self._problem, goal, self._second_rng, is_footloose=True)
            layout = search.find(moves, own_budget)
        if layout is None:
            raise NoFloor(CUT_SHORT if own_budget.spent else _why_none(self._problem, goal))
        return FoundFloor(layout, goal.aisles)

    def add_new_machines(self, budget: Budget) -> np.ndarray:
        """Today's layout, with the new machines at the best free places. Raises NoFloor."""
        problem = self._problem
        goal = self._with_aisles(goals.few_moves(problem, max_moves=0), budget)
        own_budget = budget.part(ADDING_SHARE)
        moves = goal.effort * self._moves / 4
        layout = GoalSearch(problem, goal, self._rng).find(moves, own_budget)
        if layout is None and _is_within_walls(problem):
            # The others may break a constraint today. Among fixed machines, that stops no search.
            search = GoalSearch(_with_all_fixed(problem), goal, self._second_rng)
            layout = search.find(moves, own_budget)
        if layout is None and own_budget.spent:
            raise NoFloor("the search for the new machines' places was cut short")
        if layout is None or has_moved(problem, layout).any():
            raise NoFloor("no places were found for the new machines while all others stay")
        return layout

    def _with_aisles(self, goal: Goal, budget: Budget) -> Goal:
        keeps_today = goal.max_moves is not None
        if budget.spent:
            raise NoFloor(CUT_SHORT)
        if keeps_today not in self._aisles:
            try:
                self._aisles[keeps_today] = aisles_for(self._problem, keeps_today, budget)
            except OutOfTime:
                raise NoFloor(CUT_SHORT) from None
        return goal._replace(aisles=self._aisles[keeps_today])


def _is_within_walls(problem: Problem) -> bool:
    corners = problem.today[:, :2]
    return not (corners < 0).any() and not is_off_floor(problem).any()


def _with_all_fixed(problem: Problem) -> Problem:
    """The plant in which only the new machines may be placed."""
    machines = [one._replace(is_fixed=one.corner is not None) for one in problem.machines]
    return replace(problem, machines=tuple(machines))


def _why_none(problem: Problem, goal: Goal) -> str:
    if goal.max_moves is not None:
        return f"no feasible floor was found within {counted(goal.max_moves, 'move')}"
    wishes = ["all gaps", "the aisles clear" if problem.aisles else "the doors free"]
    if goal.aisles and not problem.aisles:
        wishes[-1] = f"a main aisle of {problem.aisle_width:g} m"
    if (goal.cell_of >= 0).any():
        wishes.append("an area for each cell")
    return f"no floor was found that keeps {in_a_row(wishes)}"
