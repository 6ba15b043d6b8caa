"""The paper's mixed-integer model, equation by equation.

`CellModel` holds what every formulation needs: the assignment to cells, the objectives, and the
call to the solver HiGHS. `PublishedModel` adds the paper's constraints on the remedies.

The paper's variables, for machine type i, part j and cell k:

    X[i, k]     1 if the machine type is in the cell
    Y[j, k]     1 if the part is in the cell
    U[i, j, k]  1 if the cell has the part, but the machine is missing
    V[i, j, k]  1 if the cell has the machine, but the part is missing
    Z[i, j, k]  the units that are transferred to another cell
    O[i, j, k]  the units that are subcontracted
    M[i, j, k]  how many of the bought machines work on this operation
    R[i, k]     the machines that are bought for the cell
    Q[i]        the machines that the type's own cell has in any case, and that cost nothing

A pair (i, j) is an operation, so the code has one index for both.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from layoutlab.core import milp, validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError, suggest
from layoutlab.core.units import TIE
from layoutlab.papers.cells.problem import (
    SIGNS,
    Design,
    Problem,
    Remedies,
    check_objective,
    design,
    operations_on,
)

# The best value of each objective, and the worst value of each.
Bounds = tuple[Sequence[float], Sequence[float]]

# The ways to read the ambiguous parts of the paper. A number in brackets is an equation.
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

MANY_VARIABLES = 256  # an array of more than these is not begun once the time is up
# A constraint that holds an objective is scaled to this size, and then gets this much slack.
HOLD_SIZE = 1e3
HOLD_SLACK = 1e-6
UNIT_DECIMALS = 6  # kept of the units that HiGHS transfers or subcontracts


def checked_readings(readings: Iterable[str]) -> frozenset[str]:
    """The readings as a set. Raises InputError if one is not in `READINGS`."""
    unknown = sorted(set(readings) - set(READINGS))
    if unknown:
        raise InputError(f"unknown reading {unknown[0]!r}; {suggest(str(unknown[0]), READINGS)}")
    return frozenset(readings)


def is_tie(one: Any, other: Any, share: float = TIE) -> Any:
    """Whether two values are equal within a solver's precision. Arrays are compared by element."""
    difference = np.abs(np.subtract(one, other))
    size = np.maximum(np.abs(one), np.abs(other))
    return difference <= share * size


class CellModel:
    """The assignment of machines and parts to cells, and the three objectives.

    A subclass adds the remedies, and sets `away`, `transferred` and `subcontracted`.

    Attributes:
        problem: The plant.
        highs: The highspy model.
        add: Adds one constraint to that model.
        x: The variables X, of shape (machine types, cells).
        y: The variables Y, of shape (parts, cells).
        bought: The variables R, of shape (machine types, cells).
        away: For each operation, an expression that is 1 if it is outside the cells, and else 0.
        transferred: For each operation, an expression for the units transferred.
        subcontracted: For each operation, an expression for the units subcontracted.
    """

    away: list[milp.Expression]
    transferred: list[milp.Expression]
    subcontracted: list[milp.Expression]

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem = problem
        self.highs = milp.new_model(milp.JUST_BRANCH)
        self.highs.budget = budget
        self.add = self.highs.addConstr

        # equation 15: X and Y are binary
        self.x = self.variables("X", len(problem.machines), problem.cells, high=1, whole=True)
        self.y = self.variables("Y", len(problem.parts), problem.cells, high=1, whole=True)
        # equation 16: R is a whole number
        self.bought = self.variables("R", len(problem.machines), problem.cells, whole=True)

        # equation 4: each machine type is in one cell
        for in_cell in self.x:
            self.add(milp.total(in_cell) == 1)
        # equation 5: each part is in one cell
        for in_cell in self.y:
            self.add(milp.total(in_cell) == 1)
        for cell in range(problem.cells):
            # equation 6: a cell has neither too few nor too many machine types
            machine_count = milp.total(self.x[:, cell])
            self.add(problem.min_machines <= machine_count <= problem.max_machines)
            # equation 7: a cell has enough parts
            self.add(milp.total(self.y[:, cell]) >= problem.min_parts)

    def variables(
        self, letter: str, *shape: int, high: float = math.inf, whole: bool = False
    ) -> Any:
        """Add an array of variables whose lower bound is 0.

        Args:
            letter: The start of their names. With "X", they are named X_1_1, X_1_2 and so on.
            *shape: The shape of the array.
            high: Their upper bound.
            whole: Whether they must be whole numbers.

        Returns:
            An array of highspy variables.
        """
        budget = self.highs.budget
        if budget and budget.spent and math.prod(shape) > MANY_VARIABLES:
            raise milp.OutOfTime
        add_variable = self.highs.addIntegral if whole else self.highs.addVariable
        variables = np.empty(shape, object)
        for index in np.ndindex(shape):
            numbers = [str(position + 1) for position in index]
            variables[index] = add_variable(0, high, name="_".join([letter, *numbers]))
        return variables

    @property
    def objectives(self) -> list[milp.Expression]:
        """The cost, the utilisation and the outside operations, as linear expressions."""
        return [self._cost(), self._utilisation(), self._outside_operations()]

    def _cost(self) -> milp.Expression:
        """Z1, equation 1: the cost of the three remedies."""
        problem = self.problem
        cost = milp.total(
            problem.price[machine] * count for (machine, _), count in np.ndenumerate(self.bought)
        )
        cost += _weighted_sum(problem.transfer[problem.part], self.transferred)
        cost += _weighted_sum(problem.subcontract[problem.part], self.subcontracted)
        return cost

    def _utilisation(self) -> milp.Expression:
        """Z2, equation 2: the minutes of work inside the cells."""
        work = self.problem.time * self.problem.units
        is_inside = [1 - away for away in self.away]
        return _weighted_sum(work, is_inside)

    def _outside_operations(self) -> milp.Expression:
        """Z3, equation 3: the operations outside the cells, once for each unit of demand."""
        return _weighted_sum(self.problem.units, self.away)

    def weighted(self, weights: Iterable[float]) -> milp.Expression:
        """Combine the three objectives into one expression to minimise.

        Args:
            weights: One for each objective. A positive weight asks for a better value, which for
                the utilisation is a higher one.

        Returns:
            An expression for `minimise`.
        """
        weights = validation.array("weights", list(weights), SIGNS.shape, low=-math.inf)
        signed_weights = [weight * sign for weight, sign in zip(weights, SIGNS)]
        return _weighted_sum(signed_weights, self.objectives)

    def hold(self, levels: Mapping[int, float]) -> None:
        """Add constraints that keep some objectives at least as good as given values.

        Args:
            levels: The values, by objective: 0 is the cost, 1 the utilisation, and 2 the outside
                operations.
        """
        for objective, level in levels.items():
            check_objective(objective)
            scale = SIGNS[objective] / max(1, abs(level)) * HOLD_SIZE
            self.add(scale * self.objectives[objective] <= scale * level + HOLD_SLACK)

    def satisfaction(self, bounds: Bounds) -> milp.Expression:
        """Add the constraints of equation 17: λ is at most the membership of each objective.

        Args:
            bounds: The best value of each objective, and the worst value of each.

        Returns:
            The variable λ. To maximise it gives the max–min compromise.
        """
        satisfaction = self.highs.addVariable(-math.inf, 1, name="lambda")
        for objective, (best, worst) in enumerate(zip(*bounds)):
            if is_tie(best, worst):
                # The membership would divide by 0. Nothing conflicts with this objective.
                self.hold({objective: worst})
            else:
                membership = (self.objectives[objective] - worst) * (1 / (best - worst))
                self.add(satisfaction <= membership)
        return satisfaction

    def assignment(self, chosen: Design) -> dict[int, float]:
        """Express a design's cells as values of the variables X and Y.

        Args:
            chosen: The design.

        Returns:
            The value 0 or 1 of each variable, by its column in the highspy model.
        """
        values = {}
        for (machine, cell), variable in np.ndenumerate(self.x):
            values[variable.index] = float(chosen.machine_cell[machine] == cell)
        for (part, cell), variable in np.ndenumerate(self.y):
            values[variable.index] = float(chosen.part_cell[part] == cell)
        return values

    def fix(self, chosen: Design) -> None:
        """Fix the cells, so that only the remedies are left to choose.

        Args:
            chosen: The design whose cells are taken. They replace any that were fixed before.
        """
        for column, value in self.assignment(chosen).items():
            self.highs.changeColBounds(column, value, value)

    def minimise(
        self,
        objective: milp.Expression,
        budget: Budget | None = None,
        start: Design | None = None,
    ) -> tuple[Design | None, milp.Outcome]:
        """Solve the model on HiGHS.

        Args:
            objective: The expression to minimise, such as one from `weighted`.
            budget: The time limit. By default there is none.
            start: A design whose cells are offered to HiGHS as a first solution.

        Returns:
            The best design found, or None if none was. Then the solver's outcome, with its lower
            `bound` on the objective and whether the design is proven `optimal`.
        """
        self.highs.setObjective(objective)
        start_values = self.assignment(start) if start else None
        outcome = milp.highs(self.highs, budget or Budget(), start_values)
        if outcome.values is None:
            return None, outcome
        return self._read_design(outcome), outcome

    def _read_design(self, outcome: milp.Outcome) -> Design:
        """The design in a solution, without the solver's rounding errors."""
        machine_cell = outcome[self.x].argmax(axis=1)
        part_cell = outcome[self.y].argmax(axis=1)
        is_outside = outcome[self.away].round()
        transferred = outcome[self.transferred].round(UNIT_DECIMALS).clip(0)
        subcontracted = outcome[self.subcontracted].round(UNIT_DECIMALS).clip(0)
        bought = outcome[self.bought].round() + 0.0  # adding 0.0 turns -0.0 into 0.0
        remedies = Remedies(is_outside * transferred, is_outside * subcontracted, bought)
        return design(self.problem, machine_cell, part_cell, remedies)


def _weighted_sum(weights: Iterable[float], terms: Iterable[milp.Expression]) -> milp.Expression:
    return milp.total(weight * term for weight, term in zip(weights, terms))


class PublishedModel(CellModel):
    """The model as the paper states it, in equations 1 to 16.

    Pass it to `optimum` or `max_min`. Both add constraints, so build a new model for each call.

    Args:
        problem: The plant.
        reading: How to read the ambiguous parts of the paper: a key of `READINGS`.
        *more: Further keys of `READINGS` that apply at the same time.
        budget: A time limit for building the model. By default there is none.

    Raises:
        InputError: A reading is unknown.
    """

    def __init__(
        self, problem: Problem, reading: str = "default", *more: str, budget: Budget | None = None
    ) -> None:
        self._readings = checked_readings([reading, *more])
        super().__init__(problem, budget)

        shape = (len(problem.time), problem.cells)  # [operation, cell]
        # equation 15: U and V are binary
        self._machine_missing = self.variables("U", *shape, high=1, whole=True)
        self._part_missing = self.variables("V", *shape, high=1, whole=True)
        self._transferred = self.variables("Z", *shape)
        self._subcontracted = self.variables("O", *shape)
        self._machines_used = self.variables("M", *shape, whole="whole machines" in self._readings)
        # equation 16: Q is a whole number
        self._owned = self.variables("Q", len(problem.machines), whole=True)

        for operation, cell in np.ndindex(shape):
            self._mark_exceptional_element(operation, cell)
            self._meet_demand(operation, cell)
        for machine in range(len(problem.machines)):
            self._buy_enough_machines(machine)
            if "free transfers" not in self._readings:
                self._limit_transfers(machine)
            if "no budget" not in self._readings:
                self._limit_spending(machine)

        self.away = [milp.total(by_cell) for by_cell in self._machine_missing]
        self.transferred = [milp.total(by_cell) for by_cell in self._transferred]
        self.subcontracted = [milp.total(by_cell) for by_cell in self._subcontracted]

    def _mark_exceptional_element(self, operation: int, cell: int) -> None:
        """U or V is 1 if the cell has only one of the operation's part and machine."""
        has_machine = self.x[self.problem.machine[operation], cell]
        has_part = self.y[self.problem.part[operation], cell]
        machine_missing = self._machine_missing[operation, cell]
        part_missing = self._part_missing[operation, cell]
        if "words" in self._readings:  # the paper's text defines U and V the other way round
            difference = has_part - has_machine
        else:
            difference = has_machine - has_part
        # equation 8: U and V make up the difference between X and Y
        self.add(difference + machine_missing - part_missing == 0)
        # equation 9: they are not both 1
        self.add(machine_missing + part_missing <= 1)

    def _meet_demand(self, operation: int, cell: int) -> None:
        """By equation 10, the three remedies together cover the demand of an outside operation."""
        problem = self.problem
        units_per_machine = problem.capacity[problem.machine[operation]] / problem.time[operation]
        covered = (
            self._transferred[operation, cell]
            + self._subcontracted[operation, cell]
            + units_per_machine * self._machines_used[operation, cell]
        )
        needed = problem.demand[problem.part[operation]] * self._machine_missing[operation, cell]
        if "whole machines" in self._readings:  # a whole machine may be idle for part of the time
            self.add(covered - needed >= 0)
        else:
            self.add(covered - needed == 0)

    def _buy_enough_machines(self, machine: int) -> None:
        """By equation 11, each cell buys at least as many machines of a type as it uses."""
        operations = operations_on(self.problem, machine)
        for cell in range(self.problem.cells):
            used = milp.total(self._machines_used[operations, cell])
            self.add(used <= self.bought[machine, cell])

    def _limit_transfers(self, machine: int) -> None:
        """Transferred units may use only the time that the type's own cell leaves spare."""
        problem = self.problem
        operations = operations_on(problem, machine)
        is_outside = [milp.total(by_cell) for by_cell in self._part_missing[operations]]
        # The share of the outside work that is taken off the cell's own load.
        deducted = 0 if "all work" in self._readings else 1
        is_own_work = [1 - deducted * outside for outside in is_outside]
        own_load = _weighted_sum(problem.load[operations], is_own_work)

        # equation 12: the cell owns just enough whole machines for its own load
        most_owned = own_load + 1
        if "a machine more" in self._readings:
            most_owned += 1
        self.add(self._owned[machine] <= most_owned)

        # equation 13: the transfers fit into what is left of those machines
        load_per_unit = problem.time[operations] / problem.capacity[machine]
        units = [milp.total(by_cell) for by_cell in self._transferred[operations]]
        self.add(_weighted_sum(load_per_unit, units) <= self._owned[machine] - own_load)

    def _limit_spending(self, machine: int) -> None:
        """By equation 14, the purchases stay within the budget of this machine type."""
        if "one budget" in self._readings:
            counts = [milp.total(by_cell) for by_cell in self.bought]
            spent = _weighted_sum(self.problem.price, counts)
        else:
            spent = self.problem.price[machine] * milp.total(self.bought[machine])
        self.add(spent <= self.problem.budget[machine])
