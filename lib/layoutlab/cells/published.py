"""Equations 8–16 of Yavari, Arkat and Emamian, one line each, with the readings we tried."""

from collections.abc import Iterable

import numpy as np

from .. import milp
from ..budget import Budget
from .model import Model
from .problem import Problem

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


class PublishedModel(Model):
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
