"""Prepares a problem for annealing.py: its units, its penalties for overlap, and whom to move with.

Lengths and prices are divided by those of an average item, so that one cooling schedule suits every
plant. The numbers in the formulas for the penalties are tuned, not derived.
"""

import numpy as np

from layoutlab.planner.rectangles.annealing import (
    CANDIDATES,
    FLOW_IN,
    FLOW_OUT,
    GAP,
    PAIR_ROWS,
    PULL,
    PUSH,
    SoftPlant,
)
from layoutlab.planner.rectangles.problem import FREE, FloorProblem, shapes

# The energy of moving an average item by an average side against all of its flows. It is large
# because the terms of the energy are cut to integers.
ENERGY_UNIT = 2**18
VECTOR_LENGTH = 8  # the items are padded to a multiple of it
OUTLIER_RATIO = 20  # prices above so many times the median count by their logarithm
SIBLING_ODDS = 0.3  # of jumping to any sibling, against 1 for jumping to an item with shared flows


def soften(plant: FloorProblem) -> tuple[SoftPlant, float]:
    """The plant as annealing takes it, and its unit of length: the side of an average item."""
    floor = len(plant.sizes) - 1
    padding = -len(plant.sizes) % VECTOR_LENGTH
    has_members = np.isin(np.arange(floor + 1), plant.parents)
    is_machine = ~has_members[:-1]  # and not a department

    usual_gap = np.median(plant.gaps.clip(0).max(axis=0))
    areas = (plant.sizes[:-1] + usual_gap).prod(axis=1)
    side = float(np.sqrt(areas[is_machine].mean()) or plant.sizes.max() or 1)

    # The force on an item is the most that moving it by a unit of length can cost.
    pull, flow, push = _damp_outliers(np.stack([plant.pull, plant.flow, plant.push]))
    attraction = (pull + flow + flow.T)[:-1, :-1]
    forces = attraction.sum(axis=1) + push[:-1].sum(axis=1) + plant.rent * side
    mean_force = forces[is_machine].mean() or 1.0

    relative_force = np.where(is_machine, forces / mean_force, 1).clip(0.1)
    relative_area = np.where(is_machine, areas / side**2, 1).clip(0.2)
    relative_rent = plant.rent * side / mean_force
    penalties = _penalties(relative_force, relative_area, relative_rent)

    price_scale = ENERGY_UNIT / mean_force
    pairs = np.zeros((floor + 1, len(PAIR_ROWS), floor + 1 + padding), np.float32)
    pairs[:, GAP] = FREE  # anything may overlap the padding
    unpadded = pairs[..., : floor + 1]
    unpadded[:, GAP] = plant.gaps / side
    unpadded[:, PULL] = price_scale * pull
    unpadded[:, FLOW_OUT] = price_scale * flow
    unpadded[:, FLOW_IN] = price_scale * flow.T
    unpadded[:, PUSH] = price_scale * push

    flat_shapes = shapes(plant).reshape(floor + 1, 4, -1)
    soft_plant = SoftPlant(
        shapes=(flat_shapes / side).astype(np.float32, order="C"),
        pairs=pairs,
        base_penalty=np.pad(penalties, (0, padding)).astype(np.float32),
        temperature_share=relative_force.clip(max=1).astype(np.float32),
        parents=np.pad(plant.parents, (0, padding), constant_values=-1),
        has_members=has_members,
        movable=np.isnan(plant.fixed[:, 0]),
        jump_targets=_jump_targets(plant, attraction),
        swap_partners=_swap_partners(plant),
        floor=floor,
        reach=np.float32(plant.reach / side),
        rent=float(np.float32(relative_rent * ENERGY_UNIT)),
        has_flow=bool(flow.any()),
        has_push=bool(push.any()),
    )
    return soft_plant, side


def _damp_outliers(prices: np.ndarray) -> np.ndarray:
    """Lower the vast prices. One of them would set the temperature and leave the rest to chance."""
    threshold = OUTLIER_RATIO * np.median(prices[prices > 0]) if prices.any() else 1
    times_over = (prices / threshold).clip(1)
    return np.minimum(prices, threshold * (1 + np.log(times_over)))


def _penalties(
    relative_force: np.ndarray, relative_area: np.ndarray, relative_rent: float
) -> np.ndarray:
    """The price of overlapping each item, and last the price of sticking out of the floor."""
    # An item that is pulled harder must resist more. A small one would hide within the others.
    of_items = relative_force**0.75 / relative_area**0.25
    of_floor = 3 + 17 * relative_rent
    return np.append(of_items, of_floor) * ENERGY_UNIT / 2  # an overlap pays for both of its items


def _jump_targets(plant: FloorProblem, attraction: np.ndarray) -> np.ndarray:
    """For each item, others to jump to: mostly those that attract it, and sometimes any sibling."""
    parents = plant.parents[:-1]
    is_sibling = parents[:, None] == parents
    attraction_odds = attraction / attraction.sum(axis=1, keepdims=True).clip(1e-300)
    sibling_odds = SIBLING_ODDS * is_sibling / is_sibling.sum(axis=1, keepdims=True)
    cumulative_odds = (attraction_odds + sibling_odds).cumsum(axis=1)
    # The odd offset keeps the quantiles off the plain fractions, where rounding would decide.
    quantiles = (np.arange(CANDIDATES) + 0.4567) / CANDIDATES
    targets = [np.searchsorted(row / row[-1], quantiles) for row in cumulative_odds]
    return np.array(targets, np.int64)


def _swap_partners(plant: FloorProblem) -> np.ndarray:
    """For each item, movable siblings to swap with: more often those of a similar size."""
    sorted_sides = np.sort(plant.sizes[:-1])
    movable = np.isnan(plant.fixed[:, 0])
    # Squares of evenly spaced fractions crowd towards 0, where the most similar siblings are.
    numerators = (2 * np.arange(CANDIDATES) + 1) ** 2
    denominator = (2 * CANDIDATES) ** 2
    partners = []
    for item, parent in enumerate(plant.parents[:-1]):
        siblings = np.flatnonzero((plant.parents == parent) & movable)
        if len(siblings) > 1:
            others = siblings[siblings != item]
        else:
            others = np.array([item])
        size_difference = np.abs(sorted_sides[others] - sorted_sides[item]).sum(axis=1)
        by_similarity = others[size_difference.argsort(stable=True)]
        partners.append(by_similarity[len(others) * numerators // denominator])
    return np.array(partners, np.int64)
