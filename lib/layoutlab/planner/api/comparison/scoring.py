"""The checker's verdict on all that one run has handed in.

Nothing that a method states is believed.

With one goal, the run's answer is the best feasible solution among those. With several, it is the
front of them all.
"""

import pickle
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, NotRequired

import moocore
import numpy as np

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.core.phrases import counted
from layoutlab.core.units import tidy
from layoutlab.papers.dynamic.front import Result as PlanResult
from layoutlab.planner.api.checking.assessment import assess
from layoutlab.planner.api.checking.checked import with_amount
from layoutlab.planner.api.checking.reader import read_solution
from layoutlab.planner.api.comparison.timing import HandedIn
from layoutlab.planner.api.evaluation import evaluator
from layoutlab.planner.api.goals import goals_of
from layoutlab.planner.api.kinds import KINDS
from layoutlab.planner.api.sweeps import StoredRun

MOST_CHECKED = 200  # of the solutions of a run with one goal, which should improve one by one


class ScoredRun(StoredRun):
    """One file of a comparison's store. `result` is the answer, in a form that `check` takes.

    `progress` has a row for each solution that was better than all before it in some way: the
    seconds on the clock, and then the value of each goal.
    """

    progress: NotRequired[list[list[float]]]


class _Rejected(Exception):
    """A solution cannot be read, or is not feasible."""


class _Priced(NamedTuple):
    """Some feasible solutions: [solution, goal] of values, and the solutions themselves."""

    values: np.ndarray
    solutions: list[Any]


def score(kind_name: str, problem: Any, handed_in: Sequence[HandedIn]) -> ScoredRun:
    """Check a run's solutions. It runs in a worker, on a copy of the problem that is untouched."""
    scorer = (_PlanScorer if kind_name == "dynamic" else _Scorer)(kind_name, problem)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return scorer.score(handed_in)


class _Scorer:
    """Keeps the solutions that no other of the run beats."""

    def __init__(self, kind_name: str, problem: Any) -> None:
        self.kind = KINDS[kind_name]
        self.problem = problem
        self.goals = goals_of(self.kind, problem)
        self.remark = ""

    def score(self, handed_in: Sequence[HandedIn]) -> ScoredRun:
        best = _Priced(np.zeros((0, len(self.goals.names))), [])
        progress: list[list[float]] = []
        rejections = []
        checked = self._worth_checking(handed_in)
        for seconds, pickled in checked:
            try:
                priced = self._price(pickle.loads(pickled))
            except _Rejected as rejection:
                rejections.append(str(rejection))
                continue
            values = np.vstack([best.values, priced.values])
            solutions = best.solutions + priced.solutions
            kept = np.flatnonzero(self._are_unbeaten(values))
            new = values[kept[kept >= len(best.solutions)]]
            progress += [[round(seconds, 4), *map(tidy, row)] for row in new.tolist()]
            best = _Priced(values[kept], [solutions[index] for index in kept])

        # If each that we checked was better than the last, the others can hardly hold the best.
        left_out = ""
        if len(checked) < len(handed_in) and len(progress) < len(checked):
            left_out = (
                f"only {len(checked)} of {len(handed_in)} solutions were checked; yield only those "
                "that are feasible and better than the last"
            )
        if not best.solutions:
            error = "; ".join(filter(None, [rejections[-1], left_out]))
            return {"measures": {"feasible": False, "error": error}, "result": {}}
        record, objectives = self._answer(best)
        measures: dict[str, object] = {"feasible": True, **objectives}
        if rejections:
            self.remark = f"{counted(len(rejections), 'solution')} rejected; {rejections[0]}"
        if self.remark or left_out:
            measures["remark"] = "; ".join(filter(None, [self.remark, left_out]))
        return {"measures": measures, "result": record, "progress": progress}

    def _worth_checking(self, handed_in: Sequence[HandedIn]) -> Sequence[HandedIn]:
        """Of very many, the last half of the allowed number, and others spread over the rest."""
        if self.goals.are_several or len(handed_in) <= MOST_CHECKED:
            return handed_in
        half = MOST_CHECKED // 2
        spread = np.linspace(0, len(handed_in) - half - 1, half).astype(int)
        return [*(handed_in[index] for index in spread), *handed_in[-half:]]

    def _are_unbeaten(self, values: np.ndarray) -> np.ndarray:
        """For each row, whether it is on the front. Of equal rows, only the first is."""
        losses = self.goals.losses(values)
        if not self.goals.are_several:
            return np.arange(len(losses)) == losses[:, 0].argmin()
        _, firsts = np.unique(losses, axis=0, return_index=True)
        is_unbeaten = np.zeros(len(losses), bool)
        is_unbeaten[firsts] = moocore.is_nondominated(losses[firsts])
        return is_unbeaten

    def _checked(self, solution: Any) -> tuple[Any, dict[str, float], Mapping[str, Any]]:
        """The completed solution, its objectives, and the whole result that it came in."""
        try:
            given = read_solution(self.kind, self.problem, solution, None, None)
            priced = assess(self.kind, self.problem, given)
        except InputError as error:
            raise _Rejected(f"not readable: {error}") from None
        if priced.audit.breaches:
            first, *others = priced.audit.breaches
            more = f", and {counted(len(others), 'more violation')}" if others else ""
            raise _Rejected(f"not feasible: {with_amount(first.detail, first.amount)}{more}")
        if priced.audit.misstated:
            self.remark = f"misstated: {priced.audit.misstated[0]}"
        return priced.record, self.goals.completed(priced.objectives), given.whole_result

    def _price(self, solution: Any) -> _Priced:
        record, objectives, whole_result = self._checked(solution)
        found = [(record, objectives)]
        for design in whole_result.get("payoff", []):  # the best design for each goal of cells
            found.append(self._checked(design)[:2])
        values = [[objectives[name] for name in self.goals.names] for _, objectives in found]
        return _Priced(np.array(values, float), list(found))

    def _answer(self, best: _Priced) -> tuple[dict[str, Any], dict[str, float]]:
        """The record to store, and the objectives for the table."""
        if not self.goals.are_several:
            return best.solutions[0]
        records = [record for record, _ in best.solutions]
        ideal = self.goals.losses(self.goals.losses(best.values).min(axis=0))
        objectives = dict(zip(self.goals.names, map(tidy, ideal)))
        return {**records[0], "front": records}, objectives | {"points": len(records)}


class _PlanScorer(_Scorer):
    """A front may have thousands of plans on the way. Those in arrays are priced by the kernel.

    The checker still sees each plan of the final answer.
    """

    def __init__(self, kind_name: str, problem: Any) -> None:
        super().__init__(kind_name, problem)
        self._evaluate = evaluator(problem)

    def _worth_checking(self, handed_in: Sequence[HandedIn]) -> Sequence[HandedIn]:
        return handed_in

    def _price(self, solution: Any) -> _Priced:
        plans = self._feasible_plans(solution)
        if plans is None:
            record, _, _ = self._checked(solution)
            names = self.problem.names
            layouts = [point["plan"] for point in record["front"]]
            plans = np.array([[list(map(one.index, names)) for one in plan] for plan in layouts])
        values = np.array([self._evaluate(plan) for plan in plans]).reshape(len(plans), -1)
        return _Priced(values, list(plans))

    def _feasible_plans(self, solution: Any) -> np.ndarray | None:
        """[plan, period, department], or None if only the checker can say what this is."""
        problem = self.problem
        try:
            plans = np.array(
                solution.plans if isinstance(solution, PlanResult) else solution, ndmin=3
            )
        except ValueError:  # its lists differ in length
            return None
        count = len(problem.names)
        is_array = plans.ndim == 3 and plans.size > 0 and plans.dtype.kind in "iu"
        if not is_array or plans.shape[1] not in (1, problem.periods):
            return None
        if plans.shape[2] not in (count, problem.locations):
            return None
        plans = np.broadcast_to(plans[:, :, :count], (len(plans), problem.periods, count))
        in_order = np.sort(plans)
        is_feasible = (
            plans.min() >= 0
            and plans.max() < problem.locations
            and (in_order[:, :, 1:] != in_order[:, :, :-1]).all()
            and all((plans[:, :, one] == location).all() for one, location in problem.fixed)
        )
        return plans.astype(np.int64) if is_feasible else None

    def _answer(self, best: _Priced) -> tuple[dict[str, Any], dict[str, float]]:
        cheapest_first = np.array(best.solutions)[best.values[:, 0].argsort()]
        record, objectives, _ = self._checked(cheapest_first)
        if self.goals.are_several:
            return record, objectives | {"points": len(cheapest_first)}
        return record, {"cost": objectives["cost"]}
