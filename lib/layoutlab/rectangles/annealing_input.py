"""A plant as annealing.py takes it: in units of an average item, with the prices of overlapping."""

import numpy as np

from layoutlab.rectangles.annealing import CHOICES, GAP, Soft
from layoutlab.rectangles.problem import FREE, FloorProblem, shapes

ENERGY = 2**18  # of moving an average item by an average side against all of its flows
LANES = 8  # the items are padded to a multiple of a vector's length
OUTLIER = 20  # prices above so many times the median count by their logarithm


def soften(plant: FloorProblem) -> tuple[Soft, float]:
    """The soft plant, and its unit of length."""
    floor, padding = len(plant.sizes) - 1, -len(plant.sizes) % LANES
    holds = np.isin(np.arange(floor + 1), plant.parents)
    leaf, spacing = ~holds[:-1], np.median(plant.gaps.clip(0).max(axis=0))
    areas = (plant.sizes[:-1] + spacing).prod(axis=1)
    side = float(np.sqrt(areas[leaf].mean()) or plant.sizes.max() or 1)

    pull, flow, push = _tamed(np.stack([plant.pull, plant.flow, plant.push]))
    ties = (pull + flow + flow.T)[:-1, :-1]
    forces = ties.sum(axis=1) + push[:-1].sum(axis=1) + plant.rent * side
    force = forces[leaf].mean() or 1.0
    strength, rent = np.where(leaf, forces / force, 1).clip(0.1), plant.rent * side / force
    # What is pulled harder must be firmer, and what is small would otherwise hide in the rest.
    firmness = strength**0.75 / np.where(leaf, areas / side**2, 1).clip(0.2) ** 0.25

    pairs = np.zeros((floor + 1, 5, floor + 1 + padding), np.float32)
    pairs[:, GAP] = FREE
    prices = (ENERGY / force * matrix for matrix in (pull, flow, flow.T, push))
    pairs[..., : floor + 1] = np.stack([plant.gaps / side, *prices], axis=1)
    states = np.zeros((floor + 1, 4, 8), np.float32)
    states[..., 2:] = shapes(plant).reshape(-1, 4, 6) / side
    soft = Soft(
        shapes=states,
        pairs=pairs,
        firmness=(np.r_[firmness, 3 + 17 * rent, np.zeros(padding)] * ENERGY / 2).astype(
            np.float32
        ),
        warmth=strength.clip(max=1).astype(np.float32),
        parents=np.pad(plant.parents, (0, padding), constant_values=-1),
        holds=holds,
        movable=np.isnan(plant.fixed[:, 0]),
        friends=_friends(plant, ties),
        peers=_peers(plant),
        floor=floor,
        reach=np.float32(plant.reach / side),
        rent=float(np.float32(rent * ENERGY)),
        has_flow=bool(flow.any()),
        has_push=bool(push.any()),
    )
    return soft, side


def _tamed(prices: np.ndarray) -> np.ndarray:
    """One vast price would set the temperature, and leave the rest to chance."""
    cap = OUTLIER * np.median(prices[prices > 0]) if prices.any() else 1
    return np.minimum(prices, cap * (1 + np.log((prices / cap).clip(1))))


def _friends(plant: FloorProblem, ties: np.ndarray) -> np.ndarray:
    """Mostly an item's partners, and sometimes any of its siblings."""
    siblings = plant.parents[:-1, None] == plant.parents[:-1]
    shares = ties / ties.sum(axis=1, keepdims=True).clip(1e-300)
    odds = (shares + 0.3 * siblings / siblings.sum(axis=1, keepdims=True)).cumsum(axis=1)
    picks = (np.arange(CHOICES) + 0.4567) / CHOICES  # off the fractions at which odds would tie
    return np.array([np.searchsorted(row / row[-1], picks) for row in odds], np.int64)


def _peers(plant: FloorProblem) -> np.ndarray:
    """An item's movable siblings, more often those of a similar size."""
    sides, peers = np.sort(plant.sizes[:-1]), []
    for i, parent in enumerate(plant.parents[:-1]):
        others = np.flatnonzero((plant.parents == parent) & np.isnan(plant.fixed[:, 0]))
        others = others[others != i] if len(others) > 1 else np.array([i])
        others = others[np.abs(sides[others] - sides[i]).sum(axis=1).argsort(stable=True)]
        peers.append(others[len(others) * (2 * np.arange(CHOICES) + 1) ** 2 // (2 * CHOICES) ** 2])
    return np.array(peers, np.int64)
