"""Ranks the candidates with PROMETHEE, by the user's weights or else by money alone.

The preference function is a V-shape. Its threshold is the range of the criterion, but at least a
fifth of its mean. So a lead counts in proportion to its size, and a criterion on which the
candidates barely differ barely counts.
"""

import warnings

import numpy as np

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.papers import rank
from layoutlab.planner import rank as rank_planner
from layoutlab.planner.plant.problem import MORE_IS_BETTER
from layoutlab.planner.plant.solution import Decision

LEAST_THRESHOLD = 0.2  # as a share of the criterion's mean
CLOSE_CALL = 0.03  # a rival is too close to call if it wins when it is this much better throughout


def choose(scores: dict[str, dict[str, float]], given: dict[str, float] | None) -> Decision:
    """Rank the candidates by their scores on each criterion. A tie goes to the earlier one."""
    names = tuple(scores)
    labels = list(scores[names[0]])
    weights = np.array([(given or {}).get(label, 0) for label in labels], float)
    weighting = "given" if weights.any() else "money"
    if weighting == "money":
        weights[labels.index("cost")] = 1
    weights /= weights.sum()
    decision: Decision = {
        "weighting": weighting,
        "weights": dict(zip(labels, weights.tolist())),
        "ranking": list(names),
        "too_close": [],
        "psi_weights": None,
        "psi_choice": None,
    }
    if len(names) == 1:
        return decision

    values = np.array([list(row.values()) for row in scores.values()])
    thresholds = np.maximum(np.ptp(values, axis=0), LEAST_THRESHOLD * np.abs(values).mean(axis=0))
    criteria = tuple(
        rank.Criterion(label, label in MORE_IS_BETTER, "v-shape", p=threshold)
        for label, threshold in zip(labels, thresholds.tolist())
    )
    table = rank.Problem(names, criteria, values, weights)
    order = rank_planner.solve(table).ranks.argsort(stable=True)
    decision["ranking"] = [names[row] for row in order]

    # No lead exceeds its threshold, so the net flows are in the order of these weighted sums.
    merits = table.merits / thresholds
    improved = (merits + CLOSE_CALL * np.abs(merits)) @ weights
    best_merit = merits[order[0]] @ weights
    decision["too_close"] = [names[row] for row in order[1:] if improved[row] >= best_merit]
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            by_psi = rank_planner.solve(table.with_weights(None))
    except InputError:
        return decision
    decision["psi_weights"] = dict(zip(labels, by_psi.weights.tolist()))
    decision["psi_choice"] = names[by_psi.ranks.argmin()]
    return decision
