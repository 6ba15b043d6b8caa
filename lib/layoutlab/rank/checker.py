"""Recomputes flows pair by pair from the textbook definitions, with none of the solver's code."""

from itertools import pairwise

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.rank.problem import Criterion, Problem

SLACK = 1e-9  # flows and weights have no unit, and lie within ±1
SAMPLE = 200  # of a longer table, this many alternatives are recomputed, spread over the ranking
MAX_WORK = 30_000_000  # and fewer, if that would take more comparisons than this


def _preference(c: Criterion, lead: np.ndarray, noise: np.ndarray) -> np.ndarray:
    def beyond(threshold: float) -> np.ndarray:
        return 1.0 * (lead > threshold + (4 * np.spacing(noise + threshold) if threshold else 0))

    match c.function:
        case "usual":
            return beyond(0)
        case "u-shape":
            return beyond(c.q)
        case "level":
            return (beyond(c.q) + beyond(c.p)) / 2
        case "gaussian":
            return beyond(0) * (1 - np.exp(-(lead**2) / (2 * c.s**2)))
    q = c.q if c.function == "linear" else 0
    return np.clip((lead - q) / (c.p - q), 0, 1) if c.p > q else beyond(q)


def _weights(problem: Problem) -> np.ndarray:
    """Those given, or else PSI's."""
    weights = problem.weights
    if weights is None:
        columns = zip(problem.criteria, problem.values.T)
        shares = [x / x.max() if criterion.maximise else x.min() / x for criterion, x in columns]
        weights = abs(1 - len(problem.names) * np.var(shares, axis=1))
    return weights / weights.sum()


def _profile(problem: Problem, columns: np.ndarray, row: int) -> np.ndarray:
    """One alternative's positive and negative flow on each criterion."""
    flows = []
    for criterion, column in zip(problem.criteria, columns):
        lead = (column[row] - column) * (1 if criterion.maximise else -1)
        flows.append(
            [_preference(criterion, way * lead, abs(column[row])).sum() for way in (1, -1)]
        )
    return np.array(flows).T / (len(problem.names) - 1)


def _sampled(problem: Problem, ranking: list[str]) -> dict[str, np.ndarray]:
    rows = {name: row for row, name in enumerate(problem.names)}
    most = min(SAMPLE, max(2, MAX_WORK // problem.values.size))
    columns, sample = problem.values.T.copy(), ranking[:: -(-len(ranking) // most)]
    return {name: _profile(problem, columns, rows[name]) for name in sample}


def _priced(problem: Problem, record: Record, audit: Audit) -> dict[str, np.ndarray]:
    ranking, weights = record["ranking"], _weights(problem)
    if not audit.each_once("every alternative is ranked once", ranking, problem.names):
        return {}
    for label, weight in zip(problem.labels, weights):
        audit.value(f"the weight of {label}", record.get("weights", {}).get(label), weight, SLACK)
    profiles, net = _sampled(problem, ranking), {}
    for name, profile in profiles.items():
        plus, minus = profile @ weights
        net[name], stated = plus - minus, record.get("flows", {}).get(name, {})
        for kind, value in {"plus": plus, "minus": minus, "net": net[name]}.items():
            audit.value(f"the {kind} flow of {name}", stated.get(kind), value, SLACK)
    for ahead, behind in pairwise(net):
        detail = (
            f"{ahead} is ranked too high: {net[ahead]:.4f} against {net[behind]:.4f} for {behind}"
        )
        audit.require("order by net flow", net[ahead] >= net[behind] - SLACK, detail)
    return profiles


def price(problem: Problem, record: Record, audit: Audit) -> dict[str, float]:
    """The net flow of the alternative that is ranked first."""
    profiles = _priced(problem, record, audit)
    if not profiles:
        return {}
    plus, minus = profiles[record["ranking"][0]] @ _weights(problem)
    return {"net": float(plus - minus)}


def _check_ranks(record: Record, audit: Audit) -> None:
    """These bounds hold for every alternative, sampled or not."""
    rows = [record["flows"][name] for name in record["ranking"]]
    plus, minus, net, rank = np.array(
        [[row[k] for row in rows] for k in ("plus", "minus", "net", "rank")]
    )
    audit.claim(
        min(plus.min(), minus.min()) >= -SLACK and (plus + minus).max() <= 1 + SLACK,
        "a flow is out of range",
    )
    audit.claim(np.abs(plus - minus - net).max() <= SLACK, "a net flow is not plus less minus")
    audit.claim(abs(net.sum()) <= SLACK * len(net) ** 0.5, "the net flows do not add up to 0")
    audit.claim(np.diff(net).max() <= SLACK, "an alternative is ranked too high")
    fewest, most = (1 + np.searchsorted(np.sort(-net), -net - gap) for gap in (SLACK, 0))
    audit.claim(((fewest <= rank) & (rank <= most)).all(), "a rank does not follow from the flows")


def _check_intervals(problem: Problem, record: Record, profiles: np.ndarray, audit: Audit) -> None:
    """The winner wins at both ends. If all are known, it loses just beyond an end inside 0 to 1."""
    weights, leads = _weights(problem), profiles[0] - profiles
    for j, label in enumerate(problem.labels):
        low, high = record["winner_keeps"][label]
        own, others = leads[:, j], np.delete(weights, j)
        rest = np.delete(leads, j, axis=1) @ others / others.sum() if others.any() else own
        holds = -SLACK <= low <= weights[j] + SLACK and weights[j] - SLACK <= high <= 1 + SLACK
        for end, beyond in ((low, low - 1e-4), (high, high + 1e-4)):
            holds &= (end * own + (1 - end) * rest).min() >= -SLACK
            if 0 <= beyond <= 1 and len(profiles) == len(problem.names):
                holds &= (beyond * own + (1 - beyond) * rest).min() < 0
        audit.claim(holds, f"the winner's range for {label} is wrong")


def check(problem: Problem, record: Record) -> dict[str, float]:
    audit = Audit()
    profiles = _priced(problem, record, audit)
    audit.claim(set(record["flows"]) == set(problem.names), "not every alternative has flows")
    for key in ("weights", "winner_keeps"):
        audit.claim(set(record[key]) == set(problem.labels), f"{key} does not hold every criterion")
    source = "PSI" if problem.weights is None else "given"
    audit.claim(record.get("weighting", source) == source, "the weights' source is wrong")
    audit.close()
    _check_ranks(record, audit)
    _check_intervals(
        problem, record, np.array([plus - minus for plus, minus in profiles.values()]), audit
    )
    audit.close()
    return {"net": record["flows"][record["ranking"][0]]["net"]}
