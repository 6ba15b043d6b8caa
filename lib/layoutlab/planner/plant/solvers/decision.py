"""Ranks the candidates with PROMETHEE, by the user's weights or else by money alone.

The preference function is a V-shape. Its threshold is the range of the criterion, but at least a
fifth of its mean. So a lead counts in proportion to its size, and a criterion on which the
candidates barely differ barely counts.
"""

import warnings
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.papers import rank
from layoutlab.planner import rank as rank_planner
from layoutlab.planner.plant.problem import MORE_IS_BETTER

LEAST_THRESHOLD = 0.2  # as a share of the criterion's mean
CLOSE_CALL = 0.03  # a rival is too close to call if it wins when it is this much better throughout


class Decision(NamedTuple):
    """The choice among the candidates.

    Attributes:
        weighting: "given" if the weights are the user's, and "money" if cost alone decides.
        weights: The weight of each criterion. They add up to 1.
        ranking: The candidates' names, with the recommended one first.
        too_close: The rivals that are too close to the recommended one to call.
        psi_weights: The weights that the preference selection index gives, if it can.
        psi_choice: The candidate that wins with those.
    """

    weighting: str
    weights: dict[str, float]
    ranking: list[str]
    too_close: list[str]
    psi_weights: dict[str, float] | None = None
    psi_choice: str | None = None


def choose(scores: dict[str, dict[str, float]], given: dict[str, float] | None) -> Decision:
    """Rank the candidates by their scores on each criterion. A tie goes to the earlier one."""
    names = tuple(scores)
    labels = list(scores[names[0]])
    weights = np.array([(given or {}).get(label, 0) for label in labels], float)
    weighting = "given" if weights.any() else "money"
    if weighting == "money":
        weights[labels.index("cost")] = 1
    weights /= weights.sum()
    by_label = dict(zip(labels, weights.tolist()))
    if len(names) == 1:
        return Decision(weighting, by_label, list(names), [])

    values = np.array([list(row.values()) for row in scores.values()])
    thresholds = np.maximum(np.ptp(values, axis=0), LEAST_THRESHOLD * np.abs(values).mean(axis=0))
    criteria = tuple(
        rank.Criterion(label, label in MORE_IS_BETTER, "v-shape", p=threshold)
        for label, threshold in zip(labels, thresholds.tolist())
    )
    table = rank.Problem(names, criteria, values, weights)
    order = rank_planner.solve(table).ranks.argsort(stable=True)

    # No lead exceeds its threshold, so the net flows are in the order of these weighted sums.
    merits = table.merits / thresholds
    improved = (merits + CLOSE_CALL * np.abs(merits)) @ weights
    too_close = [names[row] for row in order[1:] if improved[row] >= merits[order[0]] @ weights]
    decision = Decision(weighting, by_label, [names[row] for row in order], too_close)
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            by_psi = rank_planner.solve(table.with_weights(None))
    except InputError:
        return decision
    psi_weights = dict(zip(labels, by_psi.weights.tolist()))
    return decision._replace(psi_weights=psi_weights, psi_choice=names[by_psi.ranks.argmin()])
