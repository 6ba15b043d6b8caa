"""The appraiser of plans that give each department a location in each period."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from layoutlab.core.audit import Audit
from layoutlab.core.errors import InputError
from layoutlab.core.phrases import with_digits
from layoutlab.core.units import is_whole
from layoutlab.papers.dynamic.checker import objectives
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import Layout, Plan
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.dynamic.io.floor import NORM_OF_METRIC
from layoutlab.planner.dynamic.solvers.exact import count_states
from layoutlab.planner.dynamic.solvers.solve import QUICK_STATES, solve
from layoutlab.planner.rounding.handling import METRICS, Estimate
from layoutlab.review.manuscript import conventions
from layoutlab.review.manuscript.appraisers.base import (
    Appraiser,
    Misprint,
    Quantity,
    SearchResult,
    Working,
    as_given,
    flow_conventions,
    flows_under,
    input_margin,
    pair_table,
)
from layoutlab.review.manuscript.conventions import Convention, Reading

INVERSE = Convention(
    "order",
    "the permutation is the inverse one, and lists the location of each department",
    rereads=True,
)
BY_COLUMNS = Convention("order", "the locations are numbered column by column", rereads=True)
IN_A_SNAKE = Convention("order", "every second row is numbered from the right", rereads=True)
NO_SHIFTING = Convention("shifting", "the cost of rearrangement (shifting) is left out")
FIRST_SHIFT = Convention("shifting", "every department also pays for a shift in the first period")
ONLY_SHIFTING = Convention("shifting", "it is the rearrangement cost alone", "rearrangement")
MOST_BREACHES = 8  # a plan with more is in a shape that we have misread
SPREAD_OF_A_GRID = 0.01  # relative; distances on a grid may be printed with two decimals
OUR_CLOSENESS = "The manuscript may score the ratings, or define neighbours, in another way."


def _only_period(period: int) -> Convention:
    words = f"it is the handling cost of period {period} alone"
    return Convention("shifting", words, detail=f"handling/{period}")


class PlanAppraiser(Appraiser):
    """The values of several plans are those of the best among them, as in `check`."""

    NOUN = "plan"
    QUANTITIES: ClassVar = {
        "cost": Quantity("cost", "min", counts_flows=True),
        "closeness": Quantity("closeness", "max", doubt=OUR_CLOSENESS),
        "points": Quantity("number of plans"),
    }
    problem: Problem

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        found = self.QUANTITIES | {
            "handling": Quantity("handling cost", counts_flows=True),
            "rearrangement": Quantity("rearrangement cost"),
        }
        for period in range(1, self.problem.periods + 1):
            found[f"handling/{period}"] = Quantity(f"handling cost in period {period}")
        return found

    def doubt(self, solution: ReadSolution | None, quantity: str = "") -> str:
        if "grid" in self.case.assumed:
            return "The workbook gives no floor, so the grid of locations is our guess."
        return super().doubt(solution, quantity)

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        problem = self.problem
        found = [*flow_conventions(problem.flows), *self._other_distances]
        if problem.locations == len(problem.names):
            found.append(INVERSE)
        if problem.grid and min(problem.grid) > 1:
            found += [BY_COLUMNS, IN_A_SNAKE]
        if problem.periods > 1 and problem.shift_costs.any():
            found += [NO_SHIFTING, FIRST_SHIFT, ONLY_SHIFTING]
        if problem.periods > 1:
            found += [_only_period(period + 1) for period in range(problem.periods)]
        if input_margin(problem.flows) or input_margin(problem.distance):
            found.append(conventions.ROUNDED_INPUTS)
        return [*found, conventions.ROUNDED_STEPS]

    @cached_property
    def _other_distances(self) -> dict[Convention, np.ndarray]:
        """The distances in other metrics, if we can tell where the locations lie."""
        distance = self.problem.distance
        by_metric = _on_a_grid(distance)
        if not by_metric and self.case.read_again:  # it matters only to a table of coordinates
            read_again = self.case.read_again
            by_metric = {metric: read_again(metric=metric).distance for metric in NORM_OF_METRIC}
        return {
            convention: by_metric[convention.detail]
            for convention in conventions.METRICS
            if not np.allclose(
                by_metric.get(convention.detail, distance), distance, SPREAD_OF_A_GRID
            )
        }

    def _problem_under(self, reading: Reading) -> Problem:
        problem = self.problem
        if not reading:
            return problem
        changes: dict[str, Any] = {"flows": flows_under(problem.flows, reading), "fixed": ()}
        if problem.chart is not None:
            changes["chart"] = flows_under(problem.chart, reading)
        for convention, distance in self._other_distances.items():
            if convention in reading:
                changes["distance"] = distance
        if NO_SHIFTING in reading:
            changes["shift_costs"] = np.zeros(len(problem.names))
        return replace(problem, **changes)

    def reread(self, solution: ReadSolution, reading: Reading) -> ReadSolution:
        if not any(convention.rereads for convention in reading):
            return solution
        front = [
            {"plan": [self._reordered(layout, reading) for layout in point["plan"]]}
            for point in solution.record["front"]
        ]
        return solution._replace(record=solution.record | {"front": front})

    def _reordered(self, layout: Layout, reading: Reading) -> Layout:
        names = self.problem.names
        if len(layout) != self.problem.locations:
            return layout
        if INVERSE in reading:
            is_permutation = set(layout) == set(names)
            return [names[layout.index(name)] for name in names] if is_permutation else layout
        rows, columns = self.problem.grid or (1, len(layout))
        cells = np.array(layout, object)
        if BY_COLUMNS in reading:
            return cells.reshape(columns, rows).T.ravel().tolist()
        floor = cells.reshape(rows, columns)
        floor[1::2] = floor[1::2, ::-1].copy()
        return floor.ravel().tolist()

    def unknown_names(self, solution: ReadSolution) -> dict[str, str]:
        """A wrong number in a permutation is a misprint that we can look into."""
        priced = self.assess(solution)
        breaches = priced.audit.breaches
        if len(breaches) > MOST_BREACHES and not priced.objectives:
            raise InputError(
                f"cannot be read as a plan ({breaches[0].detail}, and more); give it the columns "
                f"location_1 to location_{self.problem.locations}, with a row for each period"
            )
        unknown = super().unknown_names(solution)
        return {name: hint for name, hint in unknown.items() if not name.isdecimal()}

    def _plans(self, solution: ReadSolution) -> list[Plan]:
        """Each plan, with a layout for every period."""
        plans = [point["plan"] for point in solution.record["front"]]
        return [plan * self.problem.periods if len(plan) == 1 else plan for plan in plans]

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        assert solution is not None
        problem = self._problem_under(reading)
        if problem.fixed:  # a plan that moves a fixed department still has a cost
            problem = replace(problem, fixed=())
        plans = self._plans(self.reread(solution, reading))
        costs, scores = zip(*(objectives(problem, plan) for plan in plans))
        cheapest = self._locations(plans[int(np.argmin(costs))])
        parts = {
            f"handling/{period}": float(np.vdot(flows, problem.distance[np.ix_(places, places)]))
            for period, (flows, places) in enumerate(zip(problem.flows, cheapest), start=1)
        }
        parts["handling"] = sum(parts.values())
        parts["rearrangement"] = min(costs) - parts["handling"]
        if FIRST_SHIFT in reading:
            parts["rearrangement"] += float(problem.shift_costs.sum())
        whole = parts["handling"] + parts["rearrangement"]
        parts["cost"] = parts.get(conventions.detail_on("shifting", reading), whole)
        doubt = 0.0
        if conventions.ROUNDED_INPUTS in reading:
            flows = np.abs(problem.flows)
            doubt += input_margin(self.problem.distance) * flows.sum()
            doubt += input_margin(self.problem.flows) * problem.distance.sum() * problem.periods
        if conventions.ROUNDED_STEPS in reading and not is_whole(problem.distance):
            doubt += conventions.STEP_MARGIN * np.abs(problem.flows).sum()
        return {name: Estimate.around(part, float(doubt)) for name, part in parts.items()} | {
            "closeness": Estimate.around(max(scores)),
            "points": Estimate.around(len(plans)),
        }

    def _locations(self, plan: Plan) -> np.ndarray:
        """[period, department] of locations."""
        return np.array([[layout.index(name) for name in self.problem.names] for layout in plan])

    def misprints(self, solution: ReadSolution, audit: Audit) -> Iterator[Misprint]:
        """One entry is wrong, if a department is missing. Else two neighbours are swapped."""
        if len(solution.record["front"]) != 1 or solution.record.get("crowded"):
            return
        plan = solution.record["front"][0]["plan"]
        if len(plan) not in (1, self.problem.periods):
            return
        broken = [index for index, layout in enumerate(plan) if not self._is_complete(layout)]
        if len(broken) > 1:
            return
        for period in broken or range(len(plan)):
            when = f" in period {period + 1}" if len(plan) > 1 else ""
            mend = self._with_entry_replaced if broken else _with_neighbours_swapped
            for words, layout in mend(plan[period]):
                meant = [*plan[:period], layout, *plan[period + 1 :]]
                if self._is_complete(layout):
                    yield Misprint(words + when, as_given({"front": [{"plan": meant}]}))

    def _is_complete(self, layout: Layout) -> bool:
        present = sorted(name for name in layout if name is not None)
        return len(layout) == self.problem.locations and present == sorted(self.problem.names)

    def _with_entry_replaced(self, layout: Layout) -> Iterator[tuple[str, Layout]]:
        missing = [name for name in self.problem.names if name not in layout]
        for index, name in enumerate(layout if len(missing) == 1 else []):
            words = f"one entry is wrong: {missing[0]} stands at location {index + 1}"
            words += f" instead of {name}" if name else ""
            yield words, [*layout[:index], missing[0], *layout[index + 1 :]]

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        assert solution is not None
        problem = replace(self.problem, fixed=())
        plan = min(self._plans(solution), key=lambda plan: objectives(problem, plan))
        locations = self._locations(plan)
        workings = []
        totals = []
        for period, (flows, places) in enumerate(zip(problem.flows, locations), start=1):
            pairs = pair_table(problem.names, flows, problem.distance[np.ix_(places, places)])
            totals.append([f"handling in period {period}", pairs["cost"].sum()])
            when = f" in period {period}" if problem.periods > 1 else ""
            result = f"The sum is {with_digits(pairs['cost'].sum(), 10)}."
            workings.append(Working(f"Flow times distance{when}, pair by pair", pairs, result))
        for period, department in np.argwhere(locations[1:] != locations[:-1]):
            move = f"moving {problem.names[department]} before period {period + 2}"
            totals.append([move, problem.shift_costs[department]])
        if problem.periods > 1:
            parts = pd.DataFrame(totals, columns=["part", "cost"])
            result = f"The sum is {with_digits(parts['cost'].sum(), 10)}."
            workings.append(Working("Handling and rearrangement together", parts, result))
        return workings

    def simple_bound(self, quantity: str) -> tuple[float, str] | None:
        problem = self.problem
        if quantity != "cost" or problem.shift_costs.min() < 0:
            return None
        bound = sum(gilmore_lawler_bound(flows, problem.distance) for flows in problem.flows)
        return bound, "that is Gilmore and Lawler's lower bound on the handling cost"

    def can_prove(self, quantity: str) -> bool:
        return math.isfinite(count_states(self._problem_for_search(quantity)))

    def _problem_for_search(self, quantity: str) -> Problem:
        if quantity == "cost":  # one objective is quicker
            return replace(self.problem, chart=None, adjacency=None)
        return self.problem

    def search(self, quantity: str, options: Mapping[str, Any]) -> SearchResult:
        record = self._solved(self._problem_for_search(quantity), options)
        best = record["front"][0 if quantity == "cost" else -1]
        table = self.case.kind.package.to_tables(record | {"front": [best]})["plans"]
        solution = as_given({"front": [{"plan": best["plan"]}]})
        bound = best[quantity] if record["exact"] else None
        return SearchResult(solution, {"plans": table.drop(columns="point")}, bound)

    def optimum_under(self, reading: Reading, quantity: str) -> float | None:
        if (
            quantity != "cost"
            or FIRST_SHIFT in reading
            or conventions.detail_on("shifting", reading)
        ):
            return None
        problem = replace(
            self._problem_under(reading), chart=None, adjacency=None, fixed=self.problem.fixed
        )
        if count_states(problem) > QUICK_STATES:
            return None
        return float(solve(problem).costs[0])


def _with_neighbours_swapped(layout: Layout) -> Iterator[tuple[str, Layout]]:
    for index in range(len(layout) - 1):
        left, right = layout[index : index + 2]
        if left and right:
            words = f"two neighbouring entries, {left} and {right}, are swapped"
            yield words, [*layout[:index], right, left, *layout[index + 2 :]]


def _on_a_grid(distance: np.ndarray) -> dict[str, np.ndarray]:
    """The distances in every metric, if these are those of a square grid in one of them."""
    count = len(distance)
    for columns in range(1, count + 1):
        if count % columns == 0 and count > 1:
            points = distance[0, 1] * np.column_stack(np.divmod(np.arange(count), columns))
            offsets = points[:, None] - points
            by_metric = {metric: measure(offsets) for metric, measure in METRICS.items()}
            if any(np.allclose(one, distance, SPREAD_OF_A_GRID) for one in by_metric.values()):
                return by_metric
    return {}


def gilmore_lawler_bound(flows: np.ndarray, distance: np.ndarray) -> float:
    """A lower bound on one period's handling cost.

    A department at a location costs at least what it would if its largest flows went the shortest
    distances. The bound is the cheapest assignment under those costs.

    Source: Gilmore, "Optimal and suboptimal algorithms for the quadratic assignment problem"
    (1962), and Lawler, "The quadratic assignment problem" (1963).
    """
    count = len(distance)
    flows = np.pad(flows, (0, count - len(flows)))  # a spare location holds nothing
    is_other = ~np.eye(count, dtype=bool)
    falling_flows = -np.sort(-flows[is_other].reshape(count, -1))
    rising_distances = np.sort(distance[is_other].reshape(count, -1))
    least_costs = falling_flows @ rising_distances.T + np.outer(
        flows.diagonal(), distance.diagonal()
    )
    return float(least_costs[linear_sum_assignment(least_costs)].sum())
