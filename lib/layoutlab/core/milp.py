"""Solving and exporting mixed-integer models, which are written with highspy's expressions."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.files import atomically
from layoutlab.core.units import NOISE, SLACK

Expression = Any  # a highspy variable or linear expression, a number, or an array of them
Start = Mapping[int, float]  # values of some variables, by index
# Where the LPs are small and the tree is narrow, cuts and heuristics only cost time.
JUST_BRANCH = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True)
class Outcome:
    """`values` is None if no solution was found; `bound` is then infinite if none exists."""

    values: np.ndarray | None
    bound: float
    optimal: bool

    def __getitem__(self, expression: Expression) -> Any:
        if isinstance(expression, np.ndarray | list | tuple):
            return np.array([self[entry] for entry in expression])
        return highspy.highs_linear_expression(expression).evaluate(np.asarray(self.values))


class OutOfTime(Exception):
    """The budget ended while a model was being built."""


class _Highs(highspy.Highs):
    budget: Budget | None = None  # building a large model takes seconds

    def addConstr(self, row: Any, name: str | None = None) -> Any:
        """highspy raises if HiGHS merely warns that it has dropped a tiny coefficient."""
        index = self.getNumRow()
        if self.budget and index % 256 == 255 and self.budget.spent:
            raise OutOfTime
        columns, values = row.unique_elements()
        low, high = row.bounds
        if self.addRow(low, high, len(columns), columns, values) == highspy.HighsStatus.kError:
            raise InputError("the numbers span too wide a range for the solver")
        if name:
            self.passRowName(index, name)
        return index


def new_model(options: Mapping[str, object] | None = None) -> Any:
    model: Any = _Highs()
    model.silent()
    exacting = {"mip_rel_gap": NOISE, "mip_feasibility_tolerance": SLACK / 1000}
    for option, value in (exacting | dict(options or {})).items():
        model.setOptionValue(option, value)
    return model


def total(terms: Any) -> Expression:
    return highspy.Highs.qsum(terms)


def highs(model: Any, budget: Budget, start: Start | None = None) -> Outcome:
    """Minimise on HiGHS, from the `start` if one is given."""
    model.clearSolver()
    model.setOptionValue("time_limit", max(budget.left, 1e-3))
    if start:
        model.setSolution(
            len(start), np.array(list(start), np.int32), np.array(list(start.values()), float)
        )
    cancelled: list[bool] = []
    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(cancelled)))
    budget.watch(model.run, lambda: cancelled.append(True))
    model.cbMipInterrupt.clear()
    status, info = model.getModelStatus(), model.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(None, math.inf, False)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    optimal, linear = status == highspy.HighsModelStatus.kOptimal, info.mip_node_count < 0
    bound = (
        info.objective_function_value if optimal else -math.inf if linear else info.mip_dual_bound
    )
    return Outcome(_polished(model) if found else None, bound, optimal)


def first_optimum(model: Any, variables: Sequence[Expression]) -> Outcome:
    """Of a solved model's optima, the one that random weights on these variables single out."""
    model.addConstr(model.getObjective()[0] <= model.getObjectiveValue() + 1e-9)
    weights = np.random.default_rng(0).uniform(1, 2, len(variables))
    model.setObjective(total(weight * variable for weight, variable in zip(weights, variables)))
    return highs(model, Budget())


def _polished(model: Any) -> np.ndarray:
    """The solution with exact integers. A binary of 1e-7, times a big M, is a visible overlap."""
    values, lp = np.array(model.getSolution().col_value), model.getLp()
    whole = np.flatnonzero([kind.value for kind in lp.integrality_]).astype(np.int32)
    rounded = values[whole].round()
    if np.abs(values[whole] - rounded).max(initial=0) < 1e-12:
        return values
    fixed = new_model()
    lp.integrality_ = []
    fixed.passModel(lp)
    fixed.changeColsBounds(len(whole), whole, rounded, rounded)
    fixed.run()
    solved = fixed.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(fixed.getSolution().col_value) if solved else values


def run_cp_sat(model: Any, budget: Budget) -> tuple[Any, str]:
    """Solve a CP-SAT model under the budget. Returns the solver and the name of its status."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(budget.left, 1e-3)
    solver.parameters.num_workers = 1  # more would make the answer depend on their timing
    solver.parameters.catch_sigint_signal = False
    status = budget.watch(lambda: solver.solve(model), solver.stop_search)
    return solver, solver.status_name(status)


def export(model: Any, path: Path, legend: Mapping[str, str]) -> None:
    """Write LP or MPS. Variables are numbered, and users' names stand quoted in comments."""
    comment = {".lp": "\\", ".mps": "*"}.get(path.suffix.lower())
    if comment is None:
        raise InputError(f"{path}: a model is exported to a file that ends in .lp or .mps")
    with atomically(path) as draft:
        if model.writeModel(str(draft)) == highspy.HighsStatus.kError:
            raise InputError(f"{path}: cannot write the model there")
        lines = [
            f"{comment} {key}: {json.dumps(name, ensure_ascii=False)}\n"
            for key, name in legend.items()
        ]
        draft.write_text("".join(lines) + draft.read_text(encoding="utf-8"), encoding="utf-8")
