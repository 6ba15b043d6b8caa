"""The appraisers of groupings of machines and parts into cells."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import pandas as pd

from layoutlab.core.phrases import with_digits
from layoutlab.papers.cells.solution import SENSE, Membership, cell_labels
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.cells.bare.io.members import members_table
from layoutlab.planner.cells.io import rounded_solution
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.planner.tables.digits import Rounding
from layoutlab.review.manuscript.appraisers.base import (
    Appraiser,
    Quantity,
    SearchResult,
    Working,
    as_given,
)
from layoutlab.review.manuscript.contents import Case
from layoutlab.review.manuscript.conventions import Convention, Reading

FURTHER_TABLES = ("remedies", "purchases")  # that a design may have besides its cells
EFFICIENCY = Convention("measure", "it is the grouping efficiency, and not the grouping efficacy")
NO_VOIDS = Convention("measure", "it is the share of the operations that lie inside the cells")
COUNTED = Convention("measure", "each outside operation counts once, and not by its demand")
OUR_REMEDIES = (
    "The workbook does not say what is transferred, subcontracted and bought, so we took the "
    "cheapest way."
)


def _operations(problem: Any, record: Any) -> pd.DataFrame:
    """A row for each operation: its `machine`, its `part`, their `cell`, and if it is `inside`."""
    machines = [problem.machines[machine] for machine in problem.machine]
    parts = [problem.parts[part] for part in problem.part]
    table = pd.DataFrame({"machine": machines, "part": parts})
    table["cell"] = pd.Series([record["machine_cell"][name] for name in machines], dtype=object)
    table["inside"] = table["cell"] == [record["part_cell"][name] for name in parts]
    return table


class _CellsAppraiser(Appraiser):
    """What the two problems share."""

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.problem.machines, *self.problem.parts)


class MatrixAppraiser(_CellsAppraiser):
    """A machine-part matrix without costs."""

    NOUN = "grouping"
    QUANTITIES: ClassVar = {
        "efficacy": Quantity("grouping efficacy", "max", is_share=True),
        "cells": Quantity("number of cells"),
        "exceptional": Quantity("number of exceptional elements"),
        "voids": Quantity("number of voids"),
    }

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        # Some papers allow a cell without machines or without parts.
        if case.instance or {"min_machines", "max_machines"} <= case.assumed:
            self.waived += ("cell size",)
        if case.instance or "min_parts" in case.assumed:
            self.waived += ("family size",)

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        return [EFFICIENCY, NO_VOIDS]

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        assert solution is not None
        cells = self._cells(solution.record)
        operations = len(self.problem.machine)
        inside = int(cells["operations inside"].sum())
        voids = int(cells["voids"].sum())
        exceptional = operations - inside
        if EFFICIENCY in reading:  # Chandrasekharan and Rajagopalan's, with equal weights
            outside = len(self.problem.machines) * len(self.problem.parts) - inside - voids
            empty_outside = 1 - exceptional / outside if outside else 1
            full_inside = inside / (inside + voids) if inside + voids else 0
            return {"efficacy": Estimate.around((full_inside + empty_outside) / 2)}
        if NO_VOIDS in reading:
            return {"efficacy": Estimate.around(inside / operations)}
        return self.exact_values(solution.record)

    def _cells(self, record: Any) -> pd.DataFrame:
        operations = _operations(self.problem, record)
        inside = Counter(operations.loc[operations["inside"], "cell"])
        machines = Counter(record["machine_cell"].values())
        parts = Counter(record["part_cell"].values())
        rows = [
            [str(cell), machines[cell], parts[cell], inside[cell]] for cell in cell_labels(record)
        ]
        cells = pd.DataFrame(rows, columns=["cell", "machines", "parts", "operations inside"])
        cells["voids"] = cells["machines"] * cells["parts"] - cells["operations inside"]
        return cells

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        assert solution is not None
        cells = self._cells(solution.record)
        operations = len(self.problem.machine)
        inside = cells["operations inside"].sum()
        voids = cells["voids"].sum()
        efficacy = with_digits(inside / (operations + voids), 6)
        result = (
            f"Of the {operations} operations, {inside} lie inside the cells. The efficacy is "
            f"{inside} / ({operations} + {voids}) = {efficacy}."
        )
        title = "Cell by cell; a void is a machine and a part of one cell that have no operation"
        return [Working(title, cells, result)]

    def simple_bound(self, quantity: str) -> tuple[float, str] | None:
        return 1, "an efficacy is a share"

    def search(self, quantity: str, options: Mapping[str, Any]) -> SearchResult:
        record = self._solved(self.problem, options)
        cells = Membership(machine_cell=record["machine_cell"], part_cell=record["part_cell"])
        return SearchResult(as_given(cells), {"cells": members_table(cells)})

    def stricter(self, found: ReadSolution, printed: ReadSolution | None) -> Appraiser | None:
        """Many papers forbid a cell with one machine or one part, and do not say so."""
        if not _has_singleton(found.record) or (printed and _has_singleton(printed.record)):
            return None
        if not self.case.instance and not {"min_machines", "min_parts"} <= self.case.assumed:
            return None
        problem = replace(self.problem, min_machines=2, min_parts=2)
        if not problem.counts:
            return None
        # The catalogue's value allows such cells, so it is no standard here.
        stricter = MatrixAppraiser(replace(self.case, problem=problem, instance=None))
        stricter.further_rule = "with at least two machines and two parts in each cell"
        return stricter


def _has_singleton(record: Any) -> bool:
    sizes = [Counter(record[key].values()) for key in ("machine_cell", "part_cell")]
    return any(size[cell] < 2 for size in sizes for cell in cell_labels(record))


class DesignAppraiser(_CellsAppraiser):
    """Cells with demand, times and costs."""

    NOUN = "design"
    LEAST_GAIN = 1e-4  # solvers of mixed-integer models call a solution optimal within this gap
    QUANTITIES: ClassVar = {
        "cost": Quantity("cost", "min"),
        "utilisation": Quantity("utilisation", "max", may_be_a_ratio=True),
        "outside_operations": Quantity("number of outside operations", "min"),
    }

    def doubt(self, solution: ReadSolution | None, quantity: str = "") -> str:
        if quantity == "cost" and solution and "remedies" not in solution.record:
            return OUR_REMEDIES
        return ""

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        return [COUNTED]

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        assert solution is not None
        if COUNTED in reading:
            outside = (~_operations(self.problem, solution.record)["inside"]).sum()
            return {"outside_operations": Estimate.around(int(outside))}
        rounded = rounded_solution.estimates(self.problem, solution.record, solution.rounding)
        return self.exact_values(solution.record) | rounded

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        assert solution is not None
        problem = self.problem
        design = self.assess(solution._replace(rounding=Rounding())).record
        rows = []
        for remedy in design["remedies"]:
            if remedy["part"] in problem.parts:
                part = problem.parts.index(remedy["part"])
                what = f"{remedy['part']} on {remedy['machine']}"
                rows.append([f"{what}, transferred", remedy["transferred"], problem.transfer[part]])
                units = remedy["subcontracted"]
                rows.append([f"{what}, subcontracted", units, problem.subcontract[part]])
        for purchase in design["purchases"]:
            if purchase["machine"] in problem.machines:
                price = problem.price[problem.machines.index(purchase["machine"])]
                what = f"{purchase['machine']}, bought for cell {purchase['cell']}"
                rows.append([what, purchase["count"], price])
        costs = pd.DataFrame([row for row in rows if row[1]], columns=["what", "number", "price"])
        costs["cost"] = costs["number"] * costs["price"]

        operations = _operations(problem, design)
        is_inside = operations.pop("inside")
        operations = operations.drop(columns="cell").assign(demand=problem.units)
        inside = operations.assign(time=problem.time, work=problem.units * problem.time)[is_inside]
        outside = operations[~is_inside]
        return [
            Working("The cost", costs, f"The sum is {with_digits(costs['cost'].sum(), 10)}."),
            Working(
                "The utilisation, which is demand times time inside the cells",
                inside,
                f"The sum is {with_digits(inside['work'].sum(), 10)}.",
            ),
            Working(
                "The outside operations, each by its demand",
                outside,
                f"The sum is {with_digits(outside['demand'].sum(), 10)}.",
            ),
        ]

    def can_prove(self, quantity: str) -> bool:
        return True

    def search(self, quantity: str, options: Mapping[str, Any]) -> SearchResult:
        record = self._solved(self.problem, options)
        best = dict(zip(map(str, SENSE), record["payoff"]))[quantity]
        keys = ("machine_cell", "part_cell", *FURTHER_TABLES)
        tables = self.case.kind.package.to_tables(record | best)
        return SearchResult(
            as_given({key: best[key] for key in keys}),
            {name: tables[name] for name in ("cells", *FURTHER_TABLES)},
            record["ideal_bound"][quantity],
        )
