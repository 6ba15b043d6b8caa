"""Runs the paper's algorithm and two controls many times, and measures the fronts that they find.

The paper argues from plots, so the two measures and their pass marks are ours.
"""

from typing import Any

import numpy as np

from layoutlab import dynamic
from layoutlab.core.files import Record
from layoutlab.core.paper import Paper
from layoutlab.dynamic.problem import Problem
from layoutlab.review.trials import PassMark, Trial
from layoutlab.review.worksheet import remembered

RUNS = 30
BANDS = 10
NO_SEARCH = "no search"
NO_RULE = "picking the next plan at random"


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %"


CONVERGES = PassMark(
    "the median of 30 runs covers at least 95 % of the area under the best front. The area is "
    "measured upwards from the closeness of the cheapest plan",
    is_reached_by=lambda share: share >= 0.95,
    describe=_percent,
)
IS_DIVERSE = PassMark(
    "we cut the best front's range of closeness into ten equal bands. The median of 30 runs must "
    "have a plan in at least 90 % of the bands in which the best front has one",
    is_reached_by=lambda share: share >= 0.9,
    describe=lambda share: f"{100 * share:.0f} %",
)


def convergence(points: np.ndarray, best: np.ndarray) -> float:
    """A front's share of the best front's hypervolume, in the box between that front's two ends.

    A front is an array of (cost, closeness), the cheapest first.
    """
    corner = best[-1, 0], best[0, 1]
    return dynamic.hypervolume(points, corner) / dynamic.hypervolume(best, corner)


def diversity(points: np.ndarray, best: np.ndarray) -> float:
    """The share of the best front's bands of closeness in which a front has a point."""
    span = best[0, 1], best[-1, 1]
    wanted = np.histogram(best[:, 1], BANDS, span)[0] > 0
    reached = np.histogram(points[:, 1], BANDS, span)[0] > 0
    return float(reached[wanted].mean())


@remembered
def _runs(
    problem: Problem, iterations: int, seed: int, tabu_steps: int, choices: Any
) -> tuple[list[np.ndarray], list[int]]:
    """The front of each run, and the number of plans in its final list."""
    from layoutlab.dynamic.algorithm import front_of, published_plans

    lists = [
        published_plans(problem, iterations, seed + run, tabu_steps, choices=choices)
        for run in range(RUNS)
    ]
    return [front_of(problem, plans).points for plans in lists], [len(plans) for plans in lists]


def measure(paper: Paper, problem: Problem, best: Record, iterations: int, seed: int) -> Record:
    """The median run of the paper's algorithm as `paper` reads it, and that of each control."""
    from layoutlab.dynamic.algorithm import Choices

    tabu_steps = int(paper.answers["tabu"])
    choices = Choices(
        swap_throughout=not paper.applies("swaps"),
        scale_on_all=not paper.applies("remoteness"),
        keep_ties=not paper.applies("tied-plans"),
    )
    best_points = dynamic.points_of(best)

    def medians(fronts: list[np.ndarray]) -> Record:
        return {
            quality.__name__: round(float(np.median([quality(f, best_points) for f in fronts])), 3)
            for quality in (convergence, diversity)
        }

    fronts, counts = _runs(problem, iterations, seed, tabu_steps, choices)
    unsearched, _ = _runs(problem, 0, seed, tabu_steps, choices)
    unruled, _ = _runs(problem, iterations, seed, tabu_steps, choices._replace(accept_any=True))
    return medians(fronts) | {
        "fewest points": min(counts),
        "most points": max(counts),
        "points of the best front": len(best_points),
        NO_SEARCH: medians(unsearched),
        NO_RULE: medians(unruled),
    }


def trials(data: str, measures: Record) -> list[Trial]:
    def trial(mark: PassMark, conclusion: str, quality: str, control: str) -> Trial:
        return mark.trial(
            f"conclusion/{conclusion}",
            data,
            method=("the algorithm", measures[quality]),
            control=(control, measures[control][quality]),
        )

    return [
        trial(CONVERGES, "convergence", "convergence", control=NO_SEARCH),
        trial(IS_DIVERSE, "diversity", "diversity", control=NO_SEARCH),
        trial(CONVERGES, "acceptance", "convergence", control=NO_RULE),
        # The paper credits its rule for the spread, so this test comes last and decides.
        trial(IS_DIVERSE, "acceptance", "diversity", control=NO_RULE),
    ]
