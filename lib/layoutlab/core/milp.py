"""Solving and exporting mixed-integer models, which are written with highspy's expressions."""

import json
import math
import threading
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
STRICT_TOLERANCES = {"mip_rel_gap": NOISE, "mip_feasibility_tolerance": SLACK / 1000}
SHORTEST_TIME_LIMIT = 1e-3  # seconds
ROWS_PER_TIME_CHECK = 256  # while a model is being built
COMMENT_MARKS = {".lp": "\\", ".mps": "*"}  # by the suffix of an exported model's file


@dataclass(frozen=True)
class Outcome:
    """The result of minimising a model. `outcome[expression]` is that expression's value.

    Attributes:
        values: The value of each variable, or None if no solution was found.
        bound: A lower bound on the objective. It is infinite if the model is infeasible.
        optimal: Whether the solution is proven to be optimal.
    """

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
    """A HiGHS model that accepts tiny coefficients, and can run out of time while it is built."""

    budget: Budget | None = None  # building a large model takes seconds

    def addConstr(self, row: Any, name: str | None = None) -> Any:
        """Add a constraint. highspy's own method raises if HiGHS drops a tiny coefficient."""
        index = self.getNumRow()
        is_time_to_check = (index + 1) % ROWS_PER_TIME_CHECK == 0
        if self.budget and is_time_to_check and self.budget.spent:
            raise OutOfTime
        columns, values = row.unique_elements()
        low, high = row.bounds
        if self.addRow(low, high, len(columns), columns, values) == highspy.HighsStatus.kError:
            raise InputError("the numbers span too wide a range for the solver")
        if name:
            self.passRowName(index, name)
        return index


def new_model(options: Mapping[str, object] | None = None) -> Any:
    """An empty, silent HiGHS model with strict tolerances, and with any further HiGHS options.

    Never set "threads". HiGHS keeps the number from the first model that ran, which may be a user's
    own, and then refuses to run a model that asks for another number.
    """
    model: Any = _Highs()
    model.silent()
    all_options = STRICT_TOLERANCES | dict(options or {})
    for option, value in all_options.items():
        model.setOptionValue(option, value)
    return model


def add_rows(model: Any, terms: Sequence[tuple[Any, np.ndarray]], at_least: Any) -> None:
    """Add many constraints at once: the sum of factor × variable over the terms ≥ `at_least`.

    A term has a variable's index for each row. Its factor, and `at_least`, may be one number.
    """
    variables = np.column_stack([variable for _, variable in terms])
    count = len(variables)
    factors = np.column_stack([np.broadcast_to(factor, count) for factor, _ in terms])
    starts = np.arange(count) * len(terms)
    lowest = np.broadcast_to(at_least, count).astype(float)
    highest = np.full(count, np.inf)
    model.addRows(
        count, lowest, highest, variables.size, starts, variables.ravel(), factors.ravel()
    )


def total(terms: Any) -> Expression:
    """The sum of some expressions. It is faster than `sum`, which copies each partial sum."""
    return highspy.Highs.qsum(terms)


def highs(model: Any, budget: Budget, start: Start | None = None) -> Outcome:
    """Minimise a model with HiGHS within the budget, from the `start` if one is given."""
    model.clearSolver()
    model.setOptionValue("time_limit", max(budget.left, SHORTEST_TIME_LIMIT))
    if start:
        columns = np.array(list(start), np.int32)
        values = np.array(list(start.values()), float)
        model.setSolution(len(start), columns, values)
    cancelled = threading.Event()
    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(cancelled.is_set()))
    budget.watch(model.run, cancelled.set)
    model.cbMipInterrupt.clear()
    return _outcome(model)


def _outcome(model: Any) -> Outcome:
    status = model.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(values=None, bound=math.inf, optimal=False)
    info = model.getInfo()
    optimal = status == highspy.HighsModelStatus.kOptimal
    if optimal:
        bound = info.objective_function_value
    elif info.mip_node_count < 0:  # an unfinished linear programme gives no bound
        bound = -math.inf
    else:
        bound = info.mip_dual_bound
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = _solution_with_exact_integers(model) if found else None
    return Outcome(values, bound, optimal)


def first_optimum(model: Any, variables: Sequence[Expression]) -> Outcome:
    """Choose among the optima of a solved model, in the same way on every machine.

    The model is held at its optimum, and minimises these variables with fixed random weights.
    """
    objective, _sense = model.getObjective()
    model.addConstr(objective <= model.getObjectiveValue() + 1e-9)
    weights = np.random.default_rng(0).uniform(1, 2, len(variables))
    model.setObjective(total(weight * variable for weight, variable in zip(weights, variables)))
    return highs(model, Budget())


def _solution_with_exact_integers(model: Any) -> np.ndarray:
    """Round the integer variables, and solve for the others again.

    HiGHS may leave a binary variable at 1e-7. Times a big M, that is a visible overlap.
    """
    values = np.array(model.getSolution().col_value)
    programme = model.getLp()
    is_integer = [kind != highspy.HighsVarType.kContinuous for kind in programme.integrality_]
    integer_columns = np.flatnonzero(is_integer).astype(np.int32)
    rounded = values[integer_columns].round()
    if np.abs(values[integer_columns] - rounded).max(initial=0) < 1e-12:
        return values

    programme.integrality_ = []
    linear_model = new_model()
    linear_model.passModel(programme)
    linear_model.changeColsBounds(len(integer_columns), integer_columns, rounded, rounded)
    linear_model.run()
    if linear_model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return values
    return np.array(linear_model.getSolution().col_value)


def run_cp_sat(model: Any, budget: Budget) -> tuple[Any, str]:
    """Solve a CP-SAT model under the budget. Returns the solver and the name of its status."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(budget.left, SHORTEST_TIME_LIMIT)
    solver.parameters.num_workers = 1  # more would make the answer depend on their timing
    solver.parameters.catch_sigint_signal = False
    status = budget.watch(lambda: solver.solve(model), solver.stop_search)
    return solver, solver.status_name(status)


def export(model: Any, path: Path, legend: Mapping[str, str]) -> None:
    """Write a model to an LP or MPS file, which begins with the `legend` as comments.

    A user's names may hold any character. So variables are numbered, and the legend names them.
    """
    comment = COMMENT_MARKS.get(path.suffix.lower())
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
