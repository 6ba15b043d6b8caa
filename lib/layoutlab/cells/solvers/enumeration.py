"""Every design of a small plant, without a solver: a second method beside the MILP.

All three objectives are sums over machines, and a machine's share depends only on its own cell
and on the cells of its parts. So each machine gets a table of shares. For each grouping of the
parts, the machines are then placed one by one, and the best shares of the rest give a bound.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import moocore
import numpy as np

from layoutlab.cells.model import checked_readings
from layoutlab.cells.problem import SIGNS, Objectives, Problem
from layoutlab.core.budget import Budget
from layoutlab.core.units import tidy

MAX_ASSIGNMENTS = 60_000  # of the machines, and of the parts
MAX_TABLE = 30_000_000  # numbers worked through for one machine's table
DIGITS = 10  # objectives that agree this far are tied
MAX_BATCH = 128  # groupings completed at a time


class Found(NamedTuple):
    objectives: Objectives
    machine_cell: np.ndarray
    part_cell: np.ndarray


def _purchases(p: Problem, i: int) -> int:
    """The most machines of a type that are affordable, and could be of use."""
    useful = int(np.ceil(p.load[p.machine == i]).sum())
    return min(useful, math.floor(p.budget[i] / p.price[i] + 1e-9)) if p.price[i] else useful


def is_small(p: Problem) -> bool:
    if p.cells ** max(len(p.machines), len(p.parts)) > MAX_ASSIGNMENTS:
        return False
    return all(
        p.cells ** (count + 1) * count**3 * math.comb(_purchases(p, i) + p.cells, p.cells)
        <= MAX_TABLE
        for i, count in enumerate(np.bincount(p.machine).tolist())
    )


def _sums_up_to(most: int, terms: int) -> Iterator[tuple[int, ...]]:
    if not terms:
        yield ()
    for first in range(most + 1) if terms else ():
        yield from ((first, *rest) for rest in _sums_up_to(most - first, terms - 1))


def _shares(p: Problem, i: int, readings: frozenset[str]) -> np.ndarray:
    """Machine i's signed objectives, by [most machines bought, cells of its parts, its own cell].

    The cheapest remedies are a linear programme with one shared row, the spare time. At a price
    for that time, bought machines simply take the dearest work first. The optimum is the largest
    result over the prices at which that order can change.
    """
    own = np.flatnonzero(p.machine == i)
    load, units, time = p.load[own], p.units[own], p.time[own]
    cases = np.array(list(product(range(p.cells), repeat=len(own) + 1)))
    group = cases[:, :-1]  # operations of one group share the machines bought for it
    away = group != cases[:, -1:]
    if "whole machines" in readings:
        group = 0 * group + np.arange(len(own))
    elif "words" in readings:
        group = 0 * group
    at_home = (load * (~away | ("all work" in readings))).sum(axis=1)
    spare = np.floor(at_home + 1 + 1e-9) + ("a machine more" in readings) - at_home

    given_out, moved = (c[p.part[own]] * p.capacity[i] / time for c in (p.subcontract, p.transfer))
    prices = np.unique(np.r_[0, np.subtract.outer(given_out, moved).clip(0).ravel()])
    prices = prices[:1] if "free transfers" in readings else prices
    rates = np.minimum(given_out, moved + prices[:, None])
    turn = (-rates).argsort(axis=1, stable=True).argsort(axis=1)
    rivals = (group[:, :, None] == group[:, None]) & away[:, :, None]
    earlier = np.einsum("cmn,tmn->ctn", rivals * load[:, None], turn[:, :, None] < turn[:, None])

    most = int(np.ceil(load).sum()) if "no budget" in readings else _purchases(p, i)
    cost = np.full((most + 1, len(cases)), np.inf)
    for bought in _sums_up_to(most, group.max(initial=-1) + 1):
        left = (load + earlier - np.array(bought, float)[group][:, None]).clip(0, load)
        rest = ((left * rates * away[:, None]).sum(axis=2) - np.outer(spare, prices)).max(axis=1)
        count = sum(bought)
        cost[count:] = np.minimum(cost[count:], count * p.price[i] + rest)
    shares = np.broadcast_arrays(cost, -(~away @ (time * units)), away @ units)
    return np.stack(shares, axis=-1).reshape(most + 1, -1, p.cells, 3)


@cache
def _groupings(parts: int, cells: int, fewest: int) -> np.ndarray:
    """Cells are interchangeable, so these are numbered in the order of their first parts."""
    every = np.indices([cells] * parts).reshape(parts, -1).T
    seen = np.maximum.accumulate(np.c_[np.full(len(every), -1), every], axis=1)
    every = every[(np.diff(seen) <= 1).all(axis=1)]
    return every[(every[:, :, None] == np.arange(cells)).sum(axis=1).min(axis=1) >= fewest]


def _numbered(cells: Iterable[int]) -> tuple[int, ...]:
    numbers: dict[int, int] = {}
    return tuple(numbers.setdefault(cell, len(numbers)) for cell in cells)


def _unbeaten(points: np.ndarray, rivals: np.ndarray) -> np.ndarray:
    """The indices of the points that no rival dominates."""
    alive = np.arange(len(points))
    for rival in np.unique(rivals, axis=0):
        a, b, c = (points[alive] - rival).T
        alive = alive[(a < 0) | (b < 0) | (c < 0) | (a + b + c == 0)]
    return alive


class Enumeration:
    """The designs of a plant, each with its cheapest remedies. `readings` are of `READINGS`."""

    def __init__(self, problem: Problem, *readings: str) -> None:
        p, chosen = problem, checked_readings(readings)
        self._problem, self._one_budget = p, "one budget" in chosen
        self._parts = _groupings(len(p.parts), p.cells, p.min_parts)
        self._tables = [_shares(p, i, chosen) for i in range(len(p.machines))]
        own = (self._parts[:, p.part[p.machine == i]] for i in range(len(p.machines)))
        self._cases = [cells @ p.cells ** np.arange(cells.shape[1])[::-1] for cells in own]
        best = [table[-1].min(axis=1)[case] for table, case in zip(self._tables, self._cases)]
        # By machine and grouping: the least that this machine and all later ones will add.
        self._ahead = np.cumsum([0 * best[0], *best[::-1]], axis=0)[::-1]
        scale = sum(np.abs(table).max(axis=(0, 1, 2)) for table in self._tables)
        self._step = 10 ** (np.ceil(np.log10(np.where(scale, scale, 1))) - DIGITS)

    def _in_steps(self, signed: np.ndarray) -> np.ndarray:
        return np.rint(signed / self._step)

    def _complete(self, grouping: np.ndarray, hopeful: Callable) -> np.ndarray:
        """Place the machines one by one, while `hopeful` keeps a bound. One row a design."""
        p = self._problem
        total, spent = np.zeros((len(grouping), 3)), np.zeros(len(grouping))
        cells, sizes = np.zeros((len(grouping), 0), int), np.zeros((len(grouping), p.cells), int)
        for i, table in enumerate(self._tables):
            shares, later = table[:, self._cases[i][grouping]], len(p.machines) - i - 1
            missing = (p.min_machines - sizes).clip(0).sum(axis=1)[:, None]
            fits = (sizes < p.max_machines) & (missing - (sizes < p.min_machines) <= later)
            count = np.arange(len(table))[:, None, None]
            if self._one_budget:  # a machine more, if it pays and the money lasts
                fits = fits & (np.diff(shares[..., 0], axis=0, prepend=np.inf) < 0)
                fits &= spent[:, None] + count * p.price[i] <= p.budget.min()
            else:
                fits = fits & (count == len(table) - 1)
            bought, old, cell = np.nonzero(fits)
            total = total[old] + shares[bought, old, cell]
            kept = hopeful(self._in_steps(total + self._ahead[i + 1, grouping[old]]))
            total, bought, old, cell = total[kept], bought[kept], old[kept], cell[kept]
            grouping, spent = grouping[old], spent[old] + bought * p.price[i]
            cells, sizes = np.c_[cells[old], cell], sizes[old] + np.eye(p.cells, dtype=int)[cell]
        return np.c_[self._in_steps(total), cells, self._parts[grouping]]

    def _listed(self, rows: np.ndarray) -> list[Found]:
        """By rising cost, then by the other objectives, then by the cell numbers."""
        count, cheapest = len(self._problem.machines), {}
        for row in sorted(rows.astype(int).tolist(), reverse=True):
            cheapest[_numbered(row[3:])] = row[:3]
        return [
            Found(
                Objectives(*(float(tidy(z)) for z in np.array(point) * self._step * SIGNS)),
                np.array(cells[:count]),
                np.array(cells[count:]),
            )
            for point, cells in sorted((point, cells) for cells, point in cheapest.items())
        ]

    def within(self, levels: Mapping[int, float]) -> list[Found]:
        """Every design that is at least as good as these values of some objectives."""
        limits = self._in_steps(
            np.array([SIGNS[k] * levels.get(k, SIGNS[k] * np.inf) for k in range(3)])
        )

        def hopeful(bounds: np.ndarray) -> np.ndarray:
            return np.flatnonzero((bounds <= limits).all(axis=1))

        return self._listed(self._complete(hopeful(self._in_steps(self._ahead[0])), hopeful))

    def front(self, budget: Budget | None = None) -> list[Found] | None:
        """The efficient designs, the first of each tie. None if the budget ends first."""
        bounds, batch = self._in_steps(self._ahead[0]), 1
        waiting = bounds.sum(axis=1).argsort(stable=True)
        rows = self._complete(waiting[:0], lambda _: waiting[:0])
        while len(waiting):
            if budget and budget.spent:
                return None
            new = self._complete(waiting[:batch], partial(_unbeaten, rivals=rows[:, :3]))
            rows = np.r_[rows, new]
            rows = rows[moocore.is_nondominated(rows[:, :3], keep_weakly=True)]
            waiting, batch = waiting[batch:], min(2 * batch, MAX_BATCH)
            waiting = waiting[_unbeaten(bounds[waiting], rows[:, :3])]
        return list({one.objectives: one for one in self._listed(rows)[::-1]}.values())[::-1]
