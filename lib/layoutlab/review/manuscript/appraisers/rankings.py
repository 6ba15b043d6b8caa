"""The appraiser of PROMETHEE's flows, ranks and weights, which follow from the problem alone."""

from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.promethee import Result, preference_matrix
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.rank.solvers.solve import solve
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript.appraisers.base import Appraiser, Quantity, Working, input_margin
from layoutlab.review.manuscript.conventions import ROUNDED_STEPS, STEP_MARGIN, Convention, Reading

SUMS = Convention("mean", "the flows are sums over the rivals, and not means")
OVER_ALL = Convention("mean", "the flows are divided by the number of alternatives, not of rivals")
ALL_REVERSED = Convention("direction", "every criterion's direction is reversed")
EQUAL_WEIGHTS = Convention("weights", "all criteria have the same weight")
RAW_WEIGHTS = Convention("weights", "the weights are not scaled to add up to 1")
NO_THRESHOLDS = Convention("function", "any lead counts in full, with no threshold")
BY_RANGE = Convention("function", "a preference is the lead divided by the criterion's range")
PER_CRITERION = Convention("mean", "the flows are also divided by the number of criteria")
ROUNDED_WEIGHTS = Convention("rounding", "the weights are rounded", is_harmless=True, is_loose=True)
ROUNDED_VALUES = Convention(
    "rounding", "the table of values is rounded in the manuscript", is_loose=True
)
FLOW_WORDS = {"plus": "positive flow", "minus": "negative flow", "net": "net flow"}
PSI_ROUNDING = 0.0005  # authors often go on with their weights as printed, to three decimals
DRAWS = 40  # of the values within their rounding
SPREADS = 4  # so many standard deviations of those draws hold nearly all others
MOST_PAIRS_SHOWN = 60  # alternatives; beyond this, only the flows by criterion are shown
TIE = 1e-9


def _reversed(label: str) -> Convention:
    words = f"the direction of the criterion {label} is reversed"
    return Convention("direction", words, detail=label)


class RankingAppraiser(Appraiser):
    """It has no printed solutions: each entry of a printed ranking is a claim of its own."""

    NOUN = "ranking"
    NEEDS_SOLUTION = False
    problem: Problem

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.problem.names, *self.problem.labels)

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        found = {"net": Quantity("net flow of the winner")}
        for name in self.problem.names:
            for flow, words in FLOW_WORDS.items():
                found[f"{flow}/{name}"] = Quantity(f"{words} of {name}")
            found[f"rank/{name}"] = Quantity(f"rank of {name}")
        for label in self.problem.labels:
            found[f"weight/{label}"] = Quantity(f"weight of {label}", is_share=True)
        return found

    def doubt_about_many(self) -> str:
        if all(criterion.function == "usual" for criterion in self.problem.criteria):
            return "So many values differ that the paper may use other preference functions."
        return ""

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        problem = self.problem
        found = [SUMS, *map(_reversed, problem.labels), ALL_REVERSED, OVER_ALL, PER_CRITERION]
        found += [EQUAL_WEIGHTS, BY_RANGE]
        if problem.weights is not None:
            found.append(RAW_WEIGHTS)
        if any(criterion.function != "usual" for criterion in problem.criteria):
            found.append(NO_THRESHOLDS)
        if self._weight_margin:
            found.append(ROUNDED_WEIGHTS)
        if self._value_margins.any():
            found.append(ROUNDED_VALUES)
        return [*found, ROUNDED_STEPS]

    @cached_property
    def _weight_margin(self) -> float:
        """How far each weight may be off, once they add up to 1."""
        weights = self.problem.weights
        if weights is None:
            return PSI_ROUNDING
        return input_margin(weights) / weights.sum()

    @cached_property
    def _value_margins(self) -> np.ndarray:
        return np.array([input_margin(column) for column in self.problem.values.T])

    def _problem_under(self, reading: Reading) -> Problem:
        criteria = []
        for criterion, span in zip(self.problem.criteria, np.ptp(self.problem.values, axis=0)):
            if ALL_REVERSED in reading or _reversed(criterion.name) in reading:
                criterion = replace(criterion, maximise=not criterion.maximise)
            if NO_THRESHOLDS in reading:
                criterion = replace(criterion, function="usual")
            if BY_RANGE in reading:
                criterion = replace(criterion, function="v-shape", p=float(span))
            criteria.append(criterion)
        problem = replace(self.problem, criteria=tuple(criteria))
        if EQUAL_WEIGHTS in reading:
            return problem.with_weights(np.ones(len(criteria)))
        return problem

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        problem = self._problem_under(reading)
        try:
            result = solve(problem)
        except InputError:  # PSI cannot weigh every table in both directions
            return {}
        values = _values_of(result)
        margins = {name: np.zeros(len(column)) for name, column in values.items()}
        if ROUNDED_WEIGHTS in reading:
            margins = self._by_rounded_weights(result)
        if ROUNDED_VALUES in reading:
            margins = self._by_rounded_values(problem, result)
        if ROUNDED_STEPS in reading:
            margins = {name: margin + STEP_MARGIN for name, margin in margins.items()}

        count = len(problem.names)
        factor = 1.0
        if SUMS in reading:
            factor = count - 1
        if OVER_ALL in reading:
            factor = (count - 1) / count
        if PER_CRITERION in reading:
            factor = 1 / len(problem.criteria)
        total_weight = 1.0
        if RAW_WEIGHTS in reading and problem.weights is not None:
            total_weight = float(problem.weights.sum())

        found = _ranks(problem.names, values["net"], margins["net"])
        for flow in FLOW_WORDS:
            for name, value, margin in zip(problem.names, values[flow], margins[flow]):
                found[f"{flow}/{name}"] = Estimate.around(value, margin).times(
                    factor * total_weight
                )
        for label, weight, margin in zip(problem.labels, values["weight"], margins["weight"]):
            found[f"weight/{label}"] = Estimate.around(weight, margin).times(total_weight)
        found["net"] = found[f"net/{problem.names[result.order[0]]}"]
        return found

    def _by_rounded_weights(self, result: Result) -> dict[str, np.ndarray]:
        """The most that each value changes, whether or not the authors rescaled the weights."""
        margin = self._weight_margin
        margins = {"weight": np.full(len(result.weights), margin)}
        by_criterion = {
            "plus": result.plus_by_criterion,
            "minus": result.minus_by_criterion,
            "net": result.profiles,
        }
        for flow, profiles in by_criterion.items():
            totals = profiles @ result.weights
            rescaled = np.abs(profiles - totals[:, None]).sum(axis=1)
            margins[flow] = margin * np.maximum(rescaled, np.abs(profiles).sum(axis=1))
        return margins

    def _by_rounded_values(self, problem: Problem, result: Result) -> dict[str, np.ndarray]:
        """How far the values stray in seeded draws of the table within its rounding."""
        rng = np.random.default_rng(0)
        ours = _values_of(result)
        draws = []
        for _ in range(DRAWS):
            errors = rng.uniform(-1, 1, problem.values.shape) * self._value_margins
            draws.append(_values_of(solve(replace(problem, values=problem.values + errors))))
        margins = {}
        for name, values in ours.items():
            strays = np.array([draw[name] for draw in draws]) - values
            margins[name] = SPREADS * np.sqrt((strays**2).mean(axis=0))
        return margins

    def terms_behind(self, quantity: str, reading: Reading) -> int:
        flow = quantity.partition("/")[0]
        if flow not in FLOW_WORDS:
            return 1
        terms = len(self.problem.names) - 1 if SUMS in reading else 1
        return 2 * terms if flow == "net" else terms

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        problem = self.problem
        result = solve(problem)
        rivals = len(problem.names) - 1
        weights = pd.DataFrame({"criterion": problem.labels, "weight": result.weights})
        weights["better"] = ["more" if one.maximise else "less" for one in problem.criteria]
        weights["function"] = [criterion.function for criterion in problem.criteria]
        source = "from the preference selection index" if problem.weights is None else "as given"
        workings = [Working(f"The weights, {source}, scaled to add up to 1", weights)]

        if len(problem.names) <= MOST_PAIRS_SHOWN:
            preference = preference_matrix(problem, result.weights)
            rows = [
                [problem.names[a], problem.names[b], preference[a, b], preference[b, a]]
                for a, b in combinations(range(len(problem.names)), 2)
            ]
            pairs = pd.DataFrame(rows, columns=["a", "b", "a over b", "b over a"])
            workings.append(Working("The weighted preferences, pair by pair", pairs))
        flows = pd.DataFrame({"name": problem.names})
        for flow, words in FLOW_WORDS.items():
            flows[words] = getattr(result, flow)
        flows["rank"] = result.ranks
        explanation = (
            f"An alternative's positive flow is the mean of its preferences over its {rivals} "
            "rivals. Its negative flow is the mean of their preferences over it."
        )
        return [*workings, Working("The flows", flows, explanation)]


def _values_of(result: Result) -> dict[str, np.ndarray]:
    return {"plus": result.plus, "minus": result.minus, "net": result.net, "weight": result.weights}


def _ranks(names: tuple[str, ...], net: np.ndarray, margins: np.ndarray) -> dict[str, Estimate]:
    """Authors number tied alternatives in several ways, and each of them will do."""
    highs = np.sort(net + margins)
    lows = np.sort(net - margins)
    ordered = np.sort(net)
    levels = ordered[np.append(True, np.diff(ordered) > TIE)]  # the distinct flows
    count = len(net)
    surely_better = count - np.searchsorted(lows, net + margins + TIE)
    perhaps_as_good = count - np.searchsorted(highs, net - margins - TIE)
    better = count - np.searchsorted(ordered, net + TIE)
    better_levels = len(levels) - np.searchsorted(levels, net + TIE)
    best = 1 + np.minimum(surely_better, better_levels)
    rows = zip(names, (1 + better).tolist(), best.tolist(), perhaps_as_good.tolist())
    return {f"rank/{name}": Estimate(rank, low, high) for name, rank, low, high in rows}
