"""What the paper's model and the tight one share: cells, objectives, and how to solve."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from layoutlab.cells.problem import SIGNS, Design, Problem, design
from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.core.units import TIE

Bounds = tuple[Sequence[float], Sequence[float]]  # best and worst value of each objective


def is_tie(one: Any, other: Any) -> Any:
    return np.abs(np.subtract(one, other)) <= TIE * np.maximum(np.abs(one), np.abs(other))


class CellModel:
    """Equations 4–7, and 2 and 3 given `away`. A subclass adds the remedies and their cost."""

    away: list[milp.Expression]  # by operation: 1 for an exceptional element
    transferred: list[milp.Expression]
    subcontracted: list[milp.Expression]

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem, self.highs = problem, milp.new_model(milp.JUST_BRANCH)
        self.add, self.highs.budget = self.highs.addConstr, budget
        machines, parts = len(problem.machines), len(problem.parts)
        self.x = self.variables("X", machines, problem.cells, high=1, whole=True)
        self.y = self.variables("Y", parts, problem.cells, high=1, whole=True)
        self.bought = self.variables("R", machines, problem.cells, whole=True)
        for choice in (*self.x, *self.y):
            self.add(milp.total(choice) == 1)  # (4), (5)
        for k in range(problem.cells):
            size = milp.total(self.x[:, k])
            self.add(problem.min_machines <= size <= problem.max_machines)  # (6)
            self.add(milp.total(self.y[:, k]) >= problem.min_parts)  # (7)

    def variables(
        self, letter: str, *shape: int, high: float = math.inf, whole: bool = False
    ) -> Any:
        if self.highs.budget and self.highs.budget.spent and math.prod(shape) > 256:
            raise milp.OutOfTime
        new = self.highs.addIntegral if whole else self.highs.addVariable
        names = ("_".join([letter, *(str(n + 1) for n in index)]) for index in np.ndindex(shape))
        return np.fromiter((new(0, high, name=name) for name in names), object).reshape(shape)

    def _supply(self, i: int, own: np.ndarray, in_house: Any) -> None:
        """Our models' rows for machine i: its budget, its copies, and cells numbered in order."""
        p, add, total = self.problem, self.add, milp.total
        if p.price[i] > 0:
            add(total(self.bought[i]) <= np.floor(p.budget[i] / p.price[i] + 1e-9))
        for k in range(p.cells):
            add(total(p.load[n] * in_house[n, k] for n in own) <= self.bought[i, k])
            if k:
                add(self.x[i, k] <= total(self.x[:i, k - 1]))

    @property
    def objectives(self) -> list[milp.Expression]:
        p = self.problem
        cost = milp.total(p.price[i] * bought for (i, _), bought in np.ndenumerate(self.bought))
        cost += milp.total(p.transfer[j] * units for j, units in zip(p.part, self.transferred))
        cost += milp.total(p.subcontract[j] * units for j, units in zip(p.part, self.subcontracted))
        utilisation = milp.total(
            work * (1 - away) for work, away in zip(p.time * p.units, self.away)
        )
        return [
            cost,
            utilisation,
            milp.total(units * away for units, away in zip(p.units, self.away)),
        ]

    def weighted(self, weights: Iterable[float]) -> milp.Expression:
        """A sum to minimise, in which a positive weight asks for a better value."""
        return milp.total(w * sign * z for w, sign, z in zip(weights, SIGNS, self.objectives))

    def hold(self, levels: Mapping[int, float]) -> None:
        """Keep objectives at least as good as these values."""
        for k, level in levels.items():
            scale = SIGNS[k] / max(1, abs(level)) * 1e3
            self.add(scale * self.objectives[k] <= scale * level + 1e-6)

    def satisfaction(self, bounds: Bounds) -> milp.Expression:
        """Equation 17: λ, which no objective's membership may be below."""
        level = self.highs.addVariable(-math.inf, 1, name="lambda")
        for k, (best, worst) in enumerate(zip(*bounds)):
            if is_tie(best, worst):
                self.hold({k: worst})
            else:
                self.add(level <= (self.objectives[k] - worst) * (1 / (best - worst)))
        return level

    def assignment(self, chosen: Design) -> dict[int, float]:
        cells = np.r_[chosen.machine_cell, chosen.part_cell]
        return {
            v.index: float(cells[n] == k) for (n, k), v in np.ndenumerate(np.r_[self.x, self.y])
        }

    def fix(self, chosen: Design) -> None:
        for index, value in self.assignment(chosen).items():
            self.highs.changeColBounds(index, value, value)

    def minimise(
        self,
        objective: milp.Expression,
        budget: Budget | None = None,
        start: Design | None = None,
    ) -> tuple[Design | None, milp.Outcome]:
        self.highs.setObjective(objective)
        hint = self.assignment(start) if start else None
        outcome = milp.highs(self.highs, budget or Budget(), hint)
        if outcome.values is None:
            return None, outcome
        machine_cell, part_cell = outcome[self.x].argmax(axis=1), outcome[self.y].argmax(axis=1)
        away = outcome[self.away].round()
        moved = (
            away * outcome[units].round(6).clip(0)
            for units in (self.transferred, self.subcontracted)
        )
        remedies = next(moved), next(moved), outcome[self.bought].round() + 0.0
        return design(self.problem, machine_cell, part_cell, remedies), outcome


READINGS = {
    "default": "a budget for each machine type; spare capacity after the work inside cells",
    "one budget": "(14) as printed: all purchases together within one type's budget",
    "no budget": "(14) left out",
    "all work": "(12) and (13) count a type's whole load, inside its cell or not",
    "free transfers": "(12) and (13) left out",
    "whole machines": "M in (10) is a whole number, with idle time allowed",
    "a machine more": "(12) allows two machines beyond the load instead of one",
    "words": "U and V as the text defines them: the other way round from (8)",
}


def checked_readings(readings: Iterable[str]) -> frozenset[str]:
    if unknown := sorted(set(readings) - set(READINGS)):
        raise ValueError(f"unknown reading {unknown[0]!r}")
    return frozenset(readings)


class PublishedModel(CellModel):
    def __init__(
        self, problem: Problem, reading: str = "default", *more: str, budget: Budget | None = None
    ) -> None:
        readings = checked_readings([reading, *more])
        super().__init__(problem, budget)
        p, add, total = problem, self.add, milp.total
        shape = len(p.time), p.cells
        u, v = (self.variables(letter, *shape, high=1, whole=True) for letter in "UV")
        z, o = (self.variables(letter, *shape) for letter in "ZO")
        m = self.variables("M", *shape, whole="whole machines" in readings)
        q = self.variables("Q", len(p.machines), whole=True)
        way = -1 if "words" in readings else 1

        for n, k in np.ndindex(shape):
            i, j = p.machine[n], p.part[n]
            add(way * (self.x[i, k] - self.y[j, k]) + u[n, k] - v[n, k] == 0)  # (8)
            add(u[n, k] + v[n, k] <= 1)  # (9)
            served = z[n, k] + o[n, k] + p.capacity[i] / p.time[n] * m[n, k] - p.demand[j] * u[n, k]
            add(served >= 0 if "whole machines" in readings else served == 0)  # (10)

        spent = [p.price[i] * total(self.bought[i]) for i in range(len(p.machines))]
        for i in range(len(p.machines)):
            own = np.flatnonzero(p.machine == i)
            for k in range(p.cells):
                add(total(m[own, k]) <= self.bought[i, k])  # (11)
            load = total(p.load[n] * (1 - ("all work" not in readings) * total(v[n])) for n in own)
            if "free transfers" not in readings:
                add(q[i] <= load + 1 + ("a machine more" in readings))  # (12)
                visits = total(p.time[n] / p.capacity[i] * total(z[n]) for n in own)
                add(visits <= q[i] - load)  # (13)
            if "no budget" not in readings:
                add((total(spent) if "one budget" in readings else spent[i]) <= p.budget[i])  # (14)

        self.away, self.transferred, self.subcontracted = (
            [total(row) for row in table] for table in (u, z, o)
        )
