"""The cheapest remedies for given cells, in exact fractions, for a plant with huge values.

A solver's rounding error times a huge price is a large cost. Fractions have no rounding errors.

Each machine type is solved alone. Once its purchases are chosen, the rest is a minimum-cost flow of
minutes. They flow from each outside operation to a subcontractor, to the spare time of the owned
machines, or to the machines that are bought for the part's cell.
"""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.units import as_written
from layoutlab.papers.cells.problem import Design, Problem, Remedies, design, operations_on, outside

MAX_PLANS = 500  # if a machine type has more plans of purchases, only the given one is tried
ROUNDING_MARGIN = Fraction(1, 10**9)  # a load this near to a whole number counts as that number

# The nodes of the flow network, besides the operations and the cells.
SPARE_TIME = "spare time"
DONE = "done"

Purchases = Counter[int]  # the machines of one type that are bought, by cell


class _Option(NamedTuple):
    """One machine type's purchases, with the cheapest remedies for the rest of its work."""

    cost: Fraction
    purchases: Purchases
    minutes: dict[Any, dict[Any, Fraction]]  # the flow, by the nodes at its start and its end


def exact_remedies(problem: Problem, start: Design, budget: Budget) -> Design:
    """The cells of `start` with exact remedies. Other purchases are tried while time is left."""
    transferred = np.zeros(len(problem.time))
    subcontracted = np.zeros(len(problem.time))
    bought = np.zeros((len(problem.machines), problem.cells))
    for machine in range(len(problem.machines)):
        machine_type = _MachineType(problem, start, machine)
        if not machine_type.outside_work:
            continue
        best = machine_type.cheapest_option(budget)
        for cell, count in best.purchases.items():
            bought[machine, cell] = count
        for operation in machine_type.outside_work:
            time = as_written(problem.time[operation])
            transferred[operation] = best.minutes[operation][SPARE_TIME] / time
            subcontracted[operation] = best.minutes[operation][DONE] / time
    remedies = Remedies(transferred, subcontracted, bought)
    return design(problem, start.machine_cell, start.part_cell, remedies)


class _MachineType:
    """One machine type in given cells.

    Attributes:
        outside_work: The minutes of each of its operations outside the cells, by operation.
        spare_time: The minutes that the owned machines have left for transfers.
    """

    def __init__(self, problem: Problem, start: Design, machine: int) -> None:
        self.problem = problem
        self.start = start
        self.machine = machine
        self.capacity = as_written(problem.capacity[machine])
        self.price = as_written(problem.price[machine])

        is_outside = outside(problem, start.machine_cell, start.part_cell)
        self.outside_work: dict[int, Fraction] = {}
        own_work = Fraction(0)
        for operation in operations_on(problem, machine).tolist():
            work = as_written(problem.time[operation]) * as_written(problem.units[operation])
            if is_outside[operation]:
                self.outside_work[operation] = work
            else:
                own_work += work
        owned = math.floor(own_work / self.capacity + 1 + ROUNDING_MARGIN)  # equation 12
        self.spare_time = owned * self.capacity - own_work

    def cheapest_option(self, budget: Budget) -> _Option:
        """The best of the start's purchases and of the other plans."""
        given = self.start.bought[self.machine].astype(int).tolist()
        if sum(given) > self._most_affordable():  # a solver can overlook a budget beside huge costs
            given = []
        best = self._option(Counter(dict(enumerate(given))))
        for purchases in self._plans():
            if budget.spent or purchases.total() * self.price >= best.cost:
                break
            option = self._option(purchases)
            if option.cost < best.cost:
                best = option
        return best

    def _cell_of(self, operation: int) -> int:
        return int(self.start.part_cell[self.problem.part[operation]])

    def _most_affordable(self) -> float:
        """The most machines that equation 14 allows."""
        if self.price == 0 or self.problem.budget[self.machine] == math.inf:
            return math.inf
        money = as_written(self.problem.budget[self.machine])
        return math.floor(money / self.price + ROUNDING_MARGIN)

    def _plans(self) -> list[Purchases]:
        """Every plan of purchases, by rising size, or none if there are too many."""
        cells = sorted({self._cell_of(operation) for operation in self.outside_work})
        useful = sum(math.ceil(work / self.capacity) for work in self.outside_work.values())
        most = int(min(useful, self._most_affordable()))
        if math.comb(most + len(cells), len(cells)) > MAX_PLANS:
            return []
        plans: list[Purchases] = []
        for count in range(most + 1):
            plans += [Counter(buyers) for buyers in combinations_with_replacement(cells, count)]
        return plans

    def _option(self, purchases: Purchases) -> _Option:
        """Solve the minimum-cost flow for these purchases."""
        import networkx as nx  # it is slow to import, and few plants need it

        problem = self.problem
        network: Any = nx.DiGraph()
        network.add_node(DONE, demand=sum(self.outside_work.values()))
        network.add_edge(SPARE_TIME, DONE, capacity=self.spare_time)  # equation 13
        for operation, work in self.outside_work.items():
            part = problem.part[operation]
            time = as_written(problem.time[operation])
            network.add_node(operation, demand=-work)  # equation 10
            network.add_edge(operation, DONE, weight=as_written(problem.subcontract[part]) / time)
            transfer_rate = as_written(problem.transfer[part]) / time
            network.add_edge(operation, SPARE_TIME, weight=transfer_rate)

            cell = self._cell_of(operation)
            bought_time = purchases[cell] * self.capacity
            network.add_edge(operation, f"cell {cell}")
            network.add_edge(f"cell {cell}", DONE, capacity=bought_time)  # equation 11
        flow_cost, minutes = nx.network_simplex(network)
        return _Option(purchases.total() * self.price + flow_cost, purchases, minutes)
