"""Checks a ranking from the textbook definitions, pair by pair, with none of the solver's code.

That is slow for a long table. So the flows are recomputed only for a sample of the alternatives,
and the flows of all alternatives are tested against rules that any true flows obey.
"""

import math
from itertools import pairwise

import numpy as np

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.units import NOISE, typical
from layoutlab.papers.rank.problem import Criterion, Problem
from layoutlab.papers.rank.solution import Solution

SLACK = 1e-9  # flows and weights have no unit, and lie within ±1
HUGE = 1e6  # a weight is huge if it is more than this many times the typical one
MAX_SAMPLE = 200  # of a longer table, at most this many alternatives are recomputed
MAX_COMPARISONS = 30_000_000  # and fewer, if they would take more comparisons than this

# For some alternatives, by name and in the order of the ranking: an array with two rows, the
# positive and the negative flow on each criterion.
SampledFlows = dict[str, np.ndarray]


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check a ranking's weights, flows and ranks, and return the winner's `net` flow."""
    audit = Audit()
    audit_ranking(problem, record, audit)
    audit.close()
    winner = record["ranking"][0]
    return {"net": record["flows"][winner]["net"]}


def audit_ranking(problem: Problem, record: Solution, audit: Audit) -> SampledFlows:
    """Note a ranking's faults in the audit. If it is incomplete, this raises a CheckError."""
    sample = _check_sample(problem, record, audit)
    audit.claim(set(record["flows"]) == set(problem.names), "not every alternative has flows")
    has_every_weight = set(record["weights"]) == set(problem.labels)
    audit.claim(has_every_weight, "weights does not hold every criterion")
    source = "PSI" if problem.weights is None else "given"
    audit.claim(record.get("weighting", source) == source, "the weights' source is wrong")
    audit.close()  # the remaining checks need a complete record
    _check_all_flows(problem, record, audit)
    return sample


def price(problem: Problem, record: Solution, audit: Audit) -> dict[str, float]:
    """The net flow of the alternative that is ranked first. Faults go to the audit."""
    sample = _check_sample(problem, record, audit)
    if not sample:
        return {}
    first = record["ranking"][0]
    plus, minus = sample[first] @ true_weights(problem)
    return {"net": float(plus - minus)}


def true_weights(problem: Problem) -> np.ndarray:
    """The given weights, or else PSI's (equations 1 to 6), scaled to add up to 1."""
    weights = problem.weights
    if weights is None:
        normalised = []
        for criterion, column in zip(problem.criteria, problem.values.T):
            if criterion.maximise:
                normalised.append(column / column.max())
            else:
                normalised.append(column.min() / column)
        variation = len(problem.names) * np.var(normalised, axis=1)
        weights = abs(1 - variation)
    return weights / weights.sum()


def _preference(criterion: Criterion, lead: np.ndarray, magnitude: np.ndarray) -> np.ndarray:
    """Equation 7. `magnitude` is the size of the values compared, which sets the rounding error."""

    def exceeds(threshold: float) -> np.ndarray:
        """1 where the lead is above the threshold by more than rounding, and else 0."""
        rounding = 4 * np.spacing(magnitude + threshold) if threshold else 0
        return (lead > threshold + rounding).astype(float)

    match criterion.function:
        case "usual":
            return exceeds(0)
        case "u-shape":
            return exceeds(criterion.q)
        case "level":
            return (exceeds(criterion.q) + exceeds(criterion.p)) / 2
        case "gaussian":
            return exceeds(0) * (1 - np.exp(-(lead**2) / (2 * criterion.s**2)))

    # "linear" and "v-shape" both rise in a straight line.
    start = criterion.q if criterion.function == "linear" else 0
    if criterion.p > start:
        return np.clip((lead - start) / (criterion.p - start), 0, 1)
    return exceeds(start)


def _flows_by_criterion(problem: Problem, columns: np.ndarray, row: int) -> np.ndarray:
    """One alternative's positive flows (first row) and negative flows (second row)."""
    sums = []
    for criterion, column in zip(problem.criteria, columns):
        own = column[row]
        lead = own - column if criterion.maximise else column - own
        wins = _preference(criterion, lead, abs(own)).sum()
        losses = _preference(criterion, -lead, abs(own)).sum()
        sums.append([wins, losses])
    rivals = len(problem.names) - 1
    return np.array(sums).T / rivals


def _sample_flows(problem: Problem, ranking: list[str]) -> SampledFlows:
    """Recompute the flows of the winner, and of others spread evenly over the ranking."""
    affordable = max(2, MAX_COMPARISONS // problem.values.size)
    sample_size = min(MAX_SAMPLE, affordable)
    stride = math.ceil(len(ranking) / sample_size)
    row_of = {name: row for row, name in enumerate(problem.names)}
    columns = problem.values.T.copy()  # the copy makes each column contiguous, for speed
    return {name: _flows_by_criterion(problem, columns, row_of[name]) for name in ranking[::stride]}


def _check_sample(problem: Problem, record: Solution, audit: Audit) -> SampledFlows:
    """Check the weights, and the flows and order of a sample. A broken ranking gives no sample."""
    ranking = record["ranking"]
    weights = true_weights(problem)
    if not audit.each_once("every alternative is ranked once", ranking, problem.names):
        return {}
    stated_weights = record.get("weights", {})
    for label, weight in zip(problem.labels, weights):
        audit.value(f"the weight of {label}", stated_weights.get(label), weight, SLACK)

    sample = _sample_flows(problem, ranking)
    net = {}
    for name, by_criterion in sample.items():
        plus, minus = by_criterion @ weights
        net[name] = plus - minus
        stated = record.get("flows", {}).get(name, {})
        audit.value(f"the plus flow of {name}", stated.get("plus"), plus, SLACK)
        audit.value(f"the minus flow of {name}", stated.get("minus"), minus, SLACK)
        audit.value(f"the net flow of {name}", stated.get("net"), net[name], SLACK)

    for ahead, behind in pairwise(net):
        detail = (
            f"{ahead} is ranked too high: {net[ahead]:.4f} against {net[behind]:.4f} for {behind}"
        )
        is_in_order = _is_no_worse(sample[ahead], sample[behind], weights)
        audit.require("order by net flow", is_in_order, detail)
    return sample


def _is_no_worse(flows: np.ndarray, rival_flows: np.ndarray, weights: np.ndarray) -> bool:
    """Compare two alternatives. If they tie on the huge weights, the other criteria decide."""
    plus_lead, minus_lead = flows - rival_flows
    lead = plus_lead - minus_lead  # [criterion]
    is_huge = _is_huge(weights)
    if abs(lead[is_huge] @ weights[is_huge]) > NOISE:
        return bool(lead @ weights >= -SLACK)
    other_weights = weights[~is_huge]
    return bool(lead[~is_huge] @ other_weights >= -SLACK * other_weights.sum())


def _is_huge(weights: np.ndarray) -> np.ndarray:
    return weights > HUGE * typical(weights)


def _check_all_flows(problem: Problem, record: Solution, audit: Audit) -> None:
    """Test the stated flows and ranks of all alternatives against rules that always hold."""
    rows = [record["flows"][name] for name in record["ranking"]]
    plus = np.array([row["plus"] for row in rows])
    minus = np.array([row["minus"] for row in rows])
    net = np.array([row["net"] for row in rows])
    rank = np.array([row["rank"] for row in rows])

    none_negative = min(plus.min(), minus.min()) >= -SLACK
    audit.claim(none_negative and (plus + minus).max() <= 1 + SLACK, "a flow is out of range")
    audit.claim(np.abs(plus - minus - net).max() <= SLACK, "a net flow is not plus less minus")
    audit.claim(abs(net.sum()) <= SLACK * len(net) ** 0.5, "the net flows do not add up to 0")
    audit.claim(np.diff(net).max() <= SLACK, "an alternative is ranked too high")

    # A rank is 1 plus the number of better alternatives. One that nearly ties may count or not.
    best_first = np.sort(-net)
    best_rank = 1 + np.searchsorted(best_first, -net - SLACK)
    worst_rank = 1 + np.searchsorted(best_first, -net)
    # Beside a huge weight, a better alternative may have the same stated flow.
    if _is_huge(true_weights(problem)).any():
        worst_rank = np.searchsorted(best_first, -net + SLACK)
    rank_fits = (best_rank <= rank) & (rank <= worst_rank)
    audit.claim(rank_fits.all(), "a rank does not follow from the flows")
