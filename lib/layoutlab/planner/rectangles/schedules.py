"""Cooling schedules: the temperature, the penalties and the odds of each move, stage by stage.

There are two tuned recipes. One suits flows between nearly all pairs of items, and the other suits
flows between few. Each run gets a blend of the two, varied a little at random.
"""

from typing import Any, NamedTuple

import numpy as np

from layoutlab.planner.rectangles.annealing import STIFFNESS, TEMPERATURE
from layoutlab.planner.rectangles.annealing_input import ENERGY_UNIT
from layoutlab.planner.rectangles.problem import FloorProblem

STAGE_COUNT = 100
TUNED_ITEMS = 60  # the size of plant at which the dense recipe's stiffness holds as it stands
AT_BEND = 1  # the middle column of `Recipe.log_curves`


class Recipe(NamedTuple):
    """What a schedule is made from. Each curve is two straight lines on a logarithmic scale."""

    log_curves: np.ndarray  # [temperature/stiffness/short nudge/long nudge, start/bend/end]
    bend: float  # the share of the schedule at which the two lines meet
    move_percentages: np.ndarray  # of nudges, turns, jumps, swaps and reorderings
    reheat_range: np.ndarray  # a reheat starts between these two shares of the schedule


DENSE = Recipe(
    log_curves=np.log([(0.06, 0.04, 0.005), (0.5, 6.5, 20), (0.18, 0.05, 0.017), (0.8, 0.8, 0.8)]),
    bend=0.92,
    move_percentages=np.array([29, 7, 5, 49, 10]),
    reheat_range=np.array([0.4, 0.8]),
)
SPARSE = Recipe(
    log_curves=np.log([(0.38, 0.026, 0.012), (0.2, 1.6, 8), (0.12, 0.066, 0.02), (5, 4, 2)]),
    bend=0.67,
    move_percentages=np.array([28, 2, 60, 5, 5]),
    reheat_range=np.array([0.2, 0.55]),
)
# At an infinite temperature any move is taken: 25 % are turns, 35 % jumps and 40 % swaps.
KICK_STAGE = np.array([np.inf, 1, 0, 0, 0, 25, 60, 100], np.float32)


def sparseness(plant: FloorProblem, machines: int) -> float:
    """1 if a machine has strong flows with 2.5 others or fewer, and 0 if with 7 or more."""
    attraction = plant.pull + plant.flow + plant.flow.T
    # If all the links were equally strong, this would be their number.
    effective_links = attraction.sum() ** 2 / ((attraction**2).sum() or 1)
    return float(np.interp(effective_links / machines, [2.5, 7], [1, 0]))


def random_recipe(plant_sparseness: float, items: int, rng: np.random.Generator) -> Recipe:
    """A blend of the two recipes, near the one that suits the plant."""
    sparse_share = np.clip(plant_sparseness + rng.uniform(-0.25, 0.25), 0, 1)
    dense_share = 1 - sparse_share

    def blend(dense: Any, sparse: Any) -> Any:
        return dense_share * dense + sparse_share * sparse

    log_curves = blend(DENSE.log_curves, SPARSE.log_curves)
    # Among many flows, the pressure on an item grows with the number of items around it.
    log_pressure = dense_share * np.log(items / TUNED_ITEMS) / 2
    log_curves[STIFFNESS, AT_BEND] += log_pressure + rng.uniform(-0.5, 0.5)
    return Recipe(
        log_curves=log_curves,
        bend=blend(DENSE.bend, SPARSE.bend),
        move_percentages=blend(DENSE.move_percentages, SPARSE.move_percentages),
        reheat_range=blend(DENSE.reheat_range, SPARSE.reheat_range),
    )


def stages_of(recipe: Recipe, penalty_factor: float) -> np.ndarray:
    """A row for each stage, from hot to cold, with the columns that annealing.py names."""
    progress = np.linspace(0, 1, STAGE_COUNT)
    log_values = [np.interp(progress, [0, recipe.bend, 1], curve) for curve in recipe.log_curves]
    values = np.exp(log_values).T
    values[:, TEMPERATURE] *= ENERGY_UNIT * penalty_factor**0.5
    values[:, STIFFNESS] *= penalty_factor
    percentiles = recipe.move_percentages.cumsum()[:-1]
    stages = np.hstack([values, np.tile(percentiles, (STAGE_COUNT, 1))])
    return stages.astype(np.float32, order="C")
