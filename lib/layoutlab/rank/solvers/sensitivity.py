"""How safe a ranking is: PROMETHEE I, GAIA, and changes to the weights or the field."""

import warnings
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from layoutlab.core.errors import InputWarning
from layoutlab.rank.problem import Problem
from layoutlab.rank.promethee import TIE, Result, solve


def outranking(result: Result) -> Any:
    """PROMETHEE I as a graph: a → b if a is no worse on both flows and better on one.

    Edges that follow from others are left out. Unconnected alternatives are incomparable.
    """
    leads = np.array([np.subtract.outer(flow, flow) for flow in (result.plus, -result.minus)])
    beats = (leads >= -TIE).all(axis=0) & (leads > TIE).any(axis=0)
    return nx.transitive_reduction(nx.from_numpy_array(beats, create_using=nx.DiGraph))


class Gaia(NamedTuple):
    alternatives: np.ndarray
    criteria: np.ndarray
    decision_axis: np.ndarray
    quality: float  # the share of the profiles' variance that the plane keeps


def gaia(result: Result) -> Gaia:
    """The alternatives' profiles on their first two principal components."""
    _, singular, components = np.linalg.svd(result.profiles, full_matrices=False)
    plane = np.pad(components[:2], ((0, 2 - len(components[:2])), (0, 0))).T
    largest = plane[np.abs(plane).argmax(axis=0), [0, 1]]
    plane = plane * np.where(largest < 0, -1, 1)  # a component's sign is arbitrary
    quality = (singular[:2] ** 2).sum() / (singular**2).sum() if singular.any() else 1.0
    return Gaia(result.profiles @ plane, plane, result.weights @ plane, float(quality))


def stability_intervals(problem: Problem, result: Result, top: int = 1) -> pd.DataFrame:
    """The range of each weight, the others in proportion, that keeps the first `top` places."""
    order = result.order
    ahead = order[np.minimum(np.arange(len(order) - 1), top - 1)]
    profiles, others = result.profiles.T, result.weights * (1 - np.eye(len(result.weights)))
    leads = profiles.take(ahead, axis=1) - profiles.take(order[1:], axis=1)
    others += np.diag(~others.any(axis=1))  # a lone criterion has no others to give way
    rows = []
    # A lead is linear in the weight, so its two ends give its root.
    for weight, at_zero, at_one in zip(
        result.weights, others / others.sum(axis=1, keepdims=True) @ leads, leads
    ):
        low, high = at_zero < -TIE, at_one < -TIE
        roots = at_zero / np.where(low | high, at_zero - at_one, 1)
        rows.append((weight, roots[low].max(initial=0), roots[high].min(initial=1)))
    return pd.DataFrame(rows, index=problem.labels, columns=["weight", "from", "to"])


def acceptability(
    problem: Problem, result: Result, samples: int = 10_000, seed: int = 0, places: int = 20
) -> pd.DataFrame:
    """How often each alternative takes each of the first places, all weightings equally likely."""
    rng, count = np.random.default_rng(seed), len(problem.names)
    places, batch = min(places, count), max(1, 2_000_000 // count)
    tally = np.zeros((count, places))
    for start in range(0, samples, batch):
        net = (
            rng.dirichlet(np.ones(len(problem.criteria)), min(batch, samples - start))
            @ result.profiles.T
        )
        order = np.lexsort((rng.random(net.shape), -net.round(12)))  # ties are drawn by lot
        np.add.at(tally, (order[:, :places], np.arange(places)), 1)
    return pd.DataFrame(tally / samples, index=problem.names, columns=range(1, places + 1))


def leave_one_out(problem: Problem) -> pd.DataFrame:
    """Rank again without each alternative. PSI weights, if in use, are found again too."""
    ranks, rows = solve(problem).ranks, []
    for dropped in range(len(problem.names) if len(problem.names) > 2 else 0):
        smaller = problem.without(dropped)
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # it is our table
            result, before = solve(smaller), np.delete(ranks, dropped)
        flipped = np.less.outer(before, before) & np.greater.outer(result.ranks, result.ranks)
        reversals = ", ".join(
            f"{smaller.names[b]} over {smaller.names[a]}" for a, b in np.argwhere(flipped)
        )
        rows.append((problem.names[dropped], smaller.names[result.order[0]], reversals))
    return pd.DataFrame(rows, columns=["without", "winner", "reversals"]).set_index("without")
