"""Sensitivity analysis: how far a ranking depends on the weights and on the other alternatives.

    outranking           which pairs of alternatives the two flows agree about (PROMETHEE I)
    gaia                 a flat picture of which criteria favour which alternatives
    stability_intervals  how far one weight can move before the ranking changes
    acceptability        how often each alternative takes each place under random weights
    leave_one_out        whether dropping one alternative changes the order of the others

An alternative's profile is its net flow on each criterion alone. Its net flow is the weighted sum
of its profile. So other weights can be tried without comparing the alternatives again.

Source of PROMETHEE I: Brans and Vincke, "A preference ranking organisation method" (1985).
"""

import warnings
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.errors import InputWarning
from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.promethee import Result
from layoutlab.papers.rank.ranks import TIE
from layoutlab.planner.rank.solvers.partial_order import standing
from layoutlab.planner.rank.solvers.solve import solve

FLOWS_PER_BATCH = 2_000_000  # random weights are tried in batches, which bounds the memory
TIE_DECIMALS = 12  # under random weights, net flows that agree to this many decimals are tied


def outranking(result: Result) -> Any:
    """Compare the alternatives by PROMETHEE I, which may leave two of them incomparable.

    One alternative outranks another if it is no worse on both the positive and the negative flow,
    and better on at least one.

    Args:
        result: A result from `solve`.

    Returns:
        A networkx `DiGraph` whose nodes are the alternatives' rows. A path leads from each to all
        that it outranks. Edges that follow from others are left out.
    """
    rows = range(len(result.plus))
    preferred = np.array([standing(result, row).preferred for row in rows])  # [alternative, rival]
    graph = nx.from_numpy_array(preferred, create_using=nx.DiGraph)
    return nx.transitive_reduction(graph)


class Gaia(NamedTuple):
    """Points and directions in the GAIA plane.

    Attributes:
        alternatives: A row (x, y) for each alternative.
        criteria: A row (x, y) for each criterion: the direction in which it improves.
        decision_axis: The weighted sum (x, y) of those directions.
        quality: The share of the profiles' variance that the plane keeps, from 0 to 1.
    """

    alternatives: np.ndarray
    criteria: np.ndarray
    decision_axis: np.ndarray
    quality: float


def gaia(result: Result) -> Gaia:
    """Project the alternatives onto the GAIA plane, which shows how the criteria agree.

    Each alternative's net flows on the single criteria make it a point in many dimensions. The
    plane is that of the first two principal components of those points.

    Args:
        result: A result from `solve`.

    Returns:
        A `Gaia`, with the coordinates of the `alternatives`, of the `criteria` and of the
        `decision_axis`. Its `quality` is the share of the variance that the plane keeps.
    """
    # Net flows add up to 0 on each criterion, so the profiles are already centred.
    _, singular_values, components = np.linalg.svd(result.profiles, full_matrices=False)
    first_two = components[:2]
    missing = 2 - len(first_two)  # a single criterion has only one component
    plane = np.pad(first_two, ((0, missing), (0, 0))).T  # [criterion, axis]

    # A component's sign is arbitrary. Make its largest entry positive, so that all machines agree.
    largest_rows = np.abs(plane).argmax(axis=0)
    largest_entries = plane[largest_rows, [0, 1]]
    plane = plane * np.where(largest_entries < 0, -1, 1)

    quality = 1.0
    if singular_values.any():
        variances = singular_values**2
        quality = float(variances[:2].sum() / variances.sum())
    return Gaia(result.profiles @ plane, plane, result.weights @ plane, quality)


def stability_intervals(problem: Problem, result: Result, top: int = 1) -> pd.DataFrame:
    """Find how far each weight can move before the first places of the ranking change.

    One weight moves at a time. The others keep their proportions, and all still add up to 1.

    Args:
        problem: The problem that was solved.
        result: Its result, from `solve`.
        top: How many places must stay the same. 1 keeps the winner, and the number of alternatives
            keeps the whole ranking.

    Returns:
        A table with a row for each criterion: its `weight`, and the ends `from` and `to` of its
        range, all between 0 and 1.
    """
    validation.count("top", top, low=1)
    # Each alternative must stay behind the one before it, or else behind the last of the top.
    order = result.order
    behind = order[1:]
    ahead = order[np.minimum(np.arange(len(behind)), top - 1)]
    profiles = result.profiles.T
    leads = profiles.take(ahead, axis=1) - profiles.take(behind, axis=1)  # [criterion, pair]

    # A lead is linear in a weight. So its values at the weights 0 and 1 tell where it reaches 0.
    leads_at_zero = _weights_without_each(result.weights) @ leads
    rows = []
    for weight, at_zero, at_one in zip(result.weights, leads_at_zero, leads):
        lost_at_zero = at_zero < -TIE
        lost_at_one = at_one < -TIE
        fall = np.where(lost_at_zero | lost_at_one, at_zero - at_one, 1)  # 1 where it is not used
        crossings = at_zero / fall
        lowest = crossings[lost_at_zero].max(initial=0)
        highest = crossings[lost_at_one].min(initial=1)
        rows.append((weight, lowest, highest))
    return pd.DataFrame(rows, index=problem.labels, columns=["weight", "from", "to"])


def _weights_without_each(weights: np.ndarray) -> np.ndarray:
    """A row for each criterion: the weights when its own is 0, scaled to add up to 1."""
    others = weights * (1 - np.eye(len(weights)))
    # If no other criterion has any weight, none can take over, and the criterion keeps it all.
    is_alone = ~others.any(axis=1)
    others += np.diag(is_alone)
    return others / others.sum(axis=1, keepdims=True)


def acceptability(
    problem: Problem, result: Result, samples: int = 10_000, seed: int = 0, places: int = 20
) -> pd.DataFrame:
    """Find how often each alternative takes each place, if nothing is known about the weights.

    All sets of weights that add up to 1 are equally likely. Ties are decided by lot.

    Args:
        problem: The problem that was solved.
        result: Its result, from `solve`. Its weights play no part.
        samples: How many random sets of weights to try.
        seed: The seed of the random numbers.
        places: How many of the first places to count.

    Returns:
        A table with a row for each alternative and a column for each place, from 1. The entries are
        shares of the samples, so each column adds up to 1.
    """
    validation.count("samples", samples, low=1)
    validation.count("places", places, low=1)
    rng = np.random.default_rng(seed)
    count = len(problem.names)
    places = min(places, count)
    batch_size = max(1, FLOWS_PER_BATCH // count)
    tally = np.zeros((count, places))
    for start in range(0, samples, batch_size):
        size = min(batch_size, samples - start)
        weights = rng.dirichlet(np.ones(len(problem.criteria)), size)
        net = weights @ result.profiles.T  # [sample, alternative]
        lots = rng.random(net.shape)
        order = np.lexsort((lots, -net.round(TIE_DECIMALS)))  # by falling net flow, then by lot
        np.add.at(tally, (order[:, :places], np.arange(places)), 1)
    return pd.DataFrame(tally / samples, index=problem.names, columns=range(1, places + 1))


def leave_one_out(problem: Problem) -> pd.DataFrame:
    """Rank again without each alternative in turn, to find rank reversals.

    Args:
        problem: The decision table. If it has no weights, PSI computes new ones each time.

    Returns:
        A table with a row for each alternative that was left out. It has the new `winner`, and the
        `reversals`: the pairs that changed their order, such as "A3 over A2". The table is empty if
        there are only two alternatives.
    """
    full_ranks = solve(problem).ranks
    rows = []
    if len(problem.names) > 2:
        for dropped, name in enumerate(problem.names):
            smaller = problem.without(dropped)
            # Warnings about a table that the user did not make would only confuse.
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                result = solve(smaller)
            winner = smaller.names[result.order[0]]
            ranks_before = np.delete(full_ranks, dropped)
            rows.append((name, winner, _reversals(smaller.names, ranks_before, result.ranks)))
    return pd.DataFrame(rows, columns=["without", "winner", "reversals"]).set_index("without")


def _reversals(names: tuple[str, ...], ranks_before: np.ndarray, ranks_after: np.ndarray) -> str:
    """The pairs that have changed their order, in words."""
    was_ahead = np.less.outer(ranks_before, ranks_before)
    is_behind = np.greater.outer(ranks_after, ranks_after)
    pairs = np.argwhere(was_ahead & is_behind)
    return ", ".join(f"{names[risen]} over {names[fallen]}" for fallen, risen in pairs)
