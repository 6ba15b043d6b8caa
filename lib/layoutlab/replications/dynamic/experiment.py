"""Runs the paper's algorithm and two controls many times, and measures the fronts that they find.

The paper argues from plots, so the two measures and their pass marks are ours. Here a front is an
array with a row of (cost, closeness) for each plan. It runs from the cheapest plan to the closest.
"""

from typing import TYPE_CHECKING, Final, Literal, NamedTuple, TypedDict

import numpy as np

from layoutlab.core.paper import Paper
from layoutlab.core.progress import steps
from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import Solution
from layoutlab.review.trials import PassMark, Trial
from layoutlab.review.worksheet import remembered

if TYPE_CHECKING:
    from layoutlab.papers.dynamic.algorithm import Choices

RUNS = 30
BANDS = 10

# The columns of a front.
COST = 0
CLOSENESS = 1

# The two controls.
NO_SEARCH: Final = "no search"
NO_RULE: Final = "picking the next plan at random"

CONVERGES = PassMark(
    "the median of 30 runs covers at least 95 % of the area under the best front. The area is "
    "measured upwards from the closeness of the cheapest plan",
    is_reached_by=lambda share: share >= 0.95,
    describe=lambda share: f"{100 * share:.1f} %",
)
IS_DIVERSE = PassMark(
    "we cut the best front's range of closeness into ten equal bands. The median of 30 runs must "
    "have a plan in at least 90 % of the bands in which the best front has one",
    is_reached_by=lambda share: share >= 0.9,
    describe=lambda share: f"{100 * share:.0f} %",
)


class FrontQuality(TypedDict):
    """The medians of the two measures over some runs."""

    convergence: float
    diversity: float


# With how many plans the runs end.
PlanCounts = TypedDict(
    "PlanCounts",
    {"points by run": list[int], "fewest points": int, "median points": float, "most points": int},
)
_Details = TypedDict(
    "_Details",
    {
        "points of the best front": int,
        "ends by run": list[list[float]],  # `Run.ends`
        "acceptance": dict[str, float],  # from `_how_the_rule_steers`
        "no search": FrontQuality,
        "picking the next plan at random": FrontQuality,
    },
)


class AlgorithmMeasures(FrontQuality, PlanCounts, _Details):
    """How the paper's algorithm does on one instance, and under their names how the controls do."""


class Run(NamedTuple):
    """What one run of the paper's algorithm ends with."""

    front: np.ndarray
    plans: int  # in its final list, where a reading may keep several plans for one point

    @property
    def ends(self) -> list[float]:
        """Its least cost and its highest closeness, which together make the ideal point."""
        return [float(self.front[0, COST]), float(self.front[-1, CLOSENESS])]


def convergence(front: np.ndarray, best: np.ndarray) -> float:
    """A front's share of the best front's hypervolume, in the box between that front's two ends."""
    worst_corner = best[-1, COST], best[0, CLOSENESS]
    return dynamic.hypervolume(front, worst_corner) / dynamic.hypervolume(best, worst_corner)


def diversity(front: np.ndarray, best: np.ndarray) -> float:
    """The share of the best front's bands of closeness in which a front has a point."""
    span = best[0, CLOSENESS], best[-1, CLOSENESS]

    def occupied_bands(points: np.ndarray) -> np.ndarray:
        counts, _ = np.histogram(points[:, CLOSENESS], BANDS, span)
        return counts > 0

    is_wanted = occupied_bands(best)
    is_reached = occupied_bands(front)
    return float(is_reached[is_wanted].mean())


def measure(
    paper: Paper, problem: Problem, best: Solution, iterations: int, seed: int
) -> AlgorithmMeasures:
    """Run the paper's algorithm, as `paper` reads it, and both controls against `best`."""
    tabu_steps = int(paper.answers["tabu"])
    choices = _choices_as_read(paper)
    seeds = range(seed, seed + RUNS)
    no_iterations = 0
    accepting_any_plan = choices._replace(accept_any=True)

    runs = _runs(problem, iterations, seeds, tabu_steps, choices)
    runs_without_search = _runs(problem, no_iterations, seeds, tabu_steps, choices)
    runs_without_rule = _runs(problem, iterations, seeds, tabu_steps, accepting_any_plan)

    best_front = dynamic.points_of(best)
    return {
        **_medians(runs, best_front),
        **count_plans(paper, problem, iterations, seed),
        "points of the best front": len(best_front),
        "ends by run": [run.ends for run in runs],
        "acceptance": _how_the_rule_steers(runs),
        NO_SEARCH: _medians(runs_without_search, best_front),
        NO_RULE: _medians(runs_without_rule, best_front),
    }


def count_plans(paper: Paper, problem: Problem, iterations: int, seed: int) -> PlanCounts:
    """The number of plans with which each run of the paper's algorithm ends, and their spread."""
    seeds = range(seed, seed + RUNS)
    runs = _runs(problem, iterations, seeds, int(paper.answers["tabu"]), _choices_as_read(paper))
    counts = [run.plans for run in runs]
    return {
        "points by run": counts,
        "fewest points": min(counts),
        "median points": float(np.median(counts)),
        "most points": max(counts),
    }


def _how_the_rule_steers(runs: list[Run]) -> dict[str, float]:
    """What the acceptance rule does on the final fronts of some runs.

    "lowest chance" is the least chance with which it accepts any plan. "picks changed" is the share
    of picks that differ from a uniform draw (the total variation distance), in the median run.
    """
    lowest_chances = []
    shares_changed = []
    for run in runs:
        from_ideal = abs(run.front - run.ends)
        ranges = np.ptp(run.front, axis=0).clip(min=1)  # a front of one point has none
        remoteness = (from_ideal / ranges).mean(axis=1)  # equation 10
        chances = np.array([dynamic.acceptance(value) for value in remoteness])
        uniform = np.full(len(chances), 1 / len(chances))
        picks = chances / chances.sum() if chances.any() else uniform
        lowest_chances.append(chances.min())
        shares_changed.append(abs(picks - uniform).sum() / 2)
    return {
        "lowest chance": round(float(min(lowest_chances)), 3),
        "picks changed": round(float(np.median(shares_changed)), 3),
    }


def _choices_as_read(paper: Paper) -> "Choices":
    from layoutlab.papers.dynamic.algorithm import Choices

    return Choices(
        swap_throughout=not paper.applies("swaps"),
        scale_on_all=not paper.applies("remoteness"),
        keep_ties=not paper.applies("tied-plans"),
    )


@remembered
def _runs(
    problem: Problem, iterations: int, seeds: range, tabu_steps: int, choices: "Choices"
) -> list[Run]:
    from layoutlab.papers.dynamic.algorithm import front_of, published_plans

    runs = []
    for seed in steps(seeds, len(seeds), "runs"):
        plans = published_plans(problem, iterations, seed, tabu_steps, choices=choices)
        runs.append(Run(front_of(problem, plans).points, len(plans)))
    return runs


def _medians(runs: list[Run], best_front: np.ndarray) -> FrontQuality:
    convergences = [convergence(run.front, best_front) for run in runs]
    diversities = [diversity(run.front, best_front) for run in runs]
    return {
        "convergence": round(float(np.median(convergences)), 3),
        "diversity": round(float(np.median(diversities)), 3),
    }


def trials(data: str, measures: AlgorithmMeasures) -> list[Trial]:
    """Test three conclusions on a result of `measure`. `data` names the instance for the report."""
    controls = {NO_SEARCH: measures[NO_SEARCH], NO_RULE: measures[NO_RULE]}

    def trial(
        conclusion: str, mark: PassMark, quality: Literal["convergence", "diversity"], control: str
    ) -> Trial:
        return mark.trial(
            conclusion,
            data,
            method=("the algorithm", measures[quality]),
            control=(control, controls[control][quality]),
        )

    return [
        trial("conclusion/convergence", CONVERGES, "convergence", control=NO_SEARCH),
        trial("conclusion/diversity", IS_DIVERSE, "diversity", control=NO_SEARCH),
        trial("conclusion/acceptance", CONVERGES, "convergence", control=NO_RULE),
        # The paper credits its rule for the spread, so this test comes last and decides.
        trial("conclusion/acceptance", IS_DIVERSE, "diversity", control=NO_RULE),
    ]
