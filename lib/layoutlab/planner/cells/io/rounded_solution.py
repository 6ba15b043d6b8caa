"""A cell design whose numbers of transferred and subcontracted units are rounded.

This module follows `RoundedSolutions` in planner/api/protocols.py.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from layoutlab.core.audit import Audit, Breach
from layoutlab.core.budget import Budget
from layoutlab.core.units import SLACK
from layoutlab.papers.cells.checker import price, spare_capacities
from layoutlab.papers.cells.problem import Problem
from layoutlab.papers.cells.solution import CellLabel, DesignRecord, Remedy
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.digits import Rounding

AMOUNTS = ("transferred", "subcontracted")
RULES = ("demand", "spare time", "bought machines")  # those that the amounts can break


def rounding_in(book: Book, record: DesignRecord) -> Rounding:
    if "remedies" not in record:
        return Rounding()
    keys = [(remedy["machine"], remedy["part"]) for remedy in record["remedies"]]
    rounding = Rounding.of(book.tables_read["remedies"], keys, [AMOUNTS])
    return replace(rounding, is_whole=False)  # papers round thousands of units to whole ones


@dataclass(frozen=True)
class RoundedRemedies:
    """A design, and the rules that its amounts must keep."""

    problem: Problem
    design: DesignRecord
    rounding: Rounding

    def may_be_rounding(self, breach: Breach) -> bool:
        return breach.rule in RULES

    def nearest(self) -> DesignRecord | None:
        """The design with the cheapest amounts within the rounding that keep the rules."""
        from layoutlab.core import milp  # so that a check without rounding loads no solver

        problem = self.problem
        design = self.design
        model = milp.new_model()
        amounts = []
        transferred_load = defaultdict(list)
        load_on_bought = defaultdict(list)
        times = dict(zip(zip(problem.machine, problem.part), problem.time))
        bought = self._bought()
        for remedy in design["remedies"]:
            machine = problem.machines.index(remedy["machine"])
            part = problem.parts.index(remedy["part"])
            load_of_unit = times[machine, part] / problem.capacity[machine]
            transferred, subcontracted = self._variables(model, remedy, part)
            amounts.append([transferred, subcontracted])
            on_bought = problem.demand[part] - transferred - subcontracted
            buyer = (remedy["machine"], design["part_cell"][remedy["part"]])
            model.addConstr(on_bought >= 0 if bought[buyer] else on_bought == 0)
            transferred_load[remedy["machine"]].append(load_of_unit * transferred)
            load_on_bought[buyer].append(load_of_unit * on_bought)

        spare = spare_capacities(problem, design)
        for name, loads in transferred_load.items():
            model.addConstr(milp.total(loads) <= spare[name] + SLACK / 2)
        for buyer, loads in load_on_bought.items():
            model.addConstr(milp.total(loads) <= bought[buyer] + SLACK / 2)
        outcome = milp.highs(model, Budget())
        if outcome.values is None:
            return None
        remedies = [
            Remedy(machine=old["machine"], part=old["part"], transferred=one, subcontracted=other)
            for old, (one, other) in zip(design["remedies"], outcome[amounts].tolist())
        ]
        return {**design, "remedies": remedies}

    def _bought(self) -> dict[tuple[str, CellLabel], float]:
        bought: dict[tuple[str, CellLabel], float] = defaultdict(float)
        for purchase in self.design.get("purchases", []):
            bought[purchase["machine"], purchase["cell"]] += purchase["count"]
        return bought

    def _variables(self, model: Any, remedy: Remedy, part: int) -> list[Any]:
        printed = (remedy["transferred"], remedy["subcontracted"])
        prices = (self.problem.transfer[part], self.problem.subcontract[part])
        variables = []
        for column, amount, unit_price in zip(AMOUNTS, printed, prices):
            margin = self.rounding.margin((remedy["machine"], remedy["part"]), column)
            highest = max(amount + margin, 0)
            variables.append(model.addVariable(max(amount - margin, 0), highest, obj=unit_price))
        return variables


def rules_of(problem: Problem, record: DesignRecord, rounding: Rounding) -> RoundedRemedies:
    return RoundedRemedies(problem, record, rounding)


def estimates(problem: Problem, record: DesignRecord, rounding: Rounding) -> dict[str, Estimate]:
    """Only the cost depends on the amounts."""
    if "remedies" not in record:
        return {}
    cost = price(problem, {"purchases": [], **record}, Audit())["cost"]
    doubt = 0.0
    for remedy in record["remedies"]:
        if remedy["part"] in problem.parts:
            part = problem.parts.index(remedy["part"])
            key = (remedy["machine"], remedy["part"])
            doubt += rounding.margin(key, "transferred") * problem.transfer[part]
            doubt += rounding.margin(key, "subcontracted") * problem.subcontract[part]
    return {"cost": Estimate.around(cost, doubt)}
