"""Checks what we add to a ranking: the weights that keep its winner, and its partial order.

Like the paper's checker, it shares no code with the solver.
"""

from itertools import combinations

import numpy as np

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.papers.rank.checker import SLACK, SampledFlows, audit_ranking, true_weights
from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.solution import AlternativeFlows, Solution

EQUAL_FLOWS = 1e-12  # in the partial order, flows that differ by no more than this are equal
MAX_PAIRED = 100  # the partial order lists the pairs of up to this many alternatives
JUST_BEYOND = 1e-4  # this far outside its range of a weight, the winner must lose


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check the weights, flows and ranks of a result, and the weights for which its winner wins.

    Of a table with more than 200 alternatives, only a sample is recomputed in full. The partial
    order is checked too, if the result has one.

    Args:
        problem: The problem that was solved.
        record: The result as a dict, from `to_record`.

    Returns:
        The winner's net flow, under the key `net`.

    Raises:
        CheckError: Something is wrong. The message lists the faults.
    """
    audit = Audit()
    has_every_range = set(record["winner_keeps"]) == set(problem.labels)
    audit.claim(has_every_range, "winner_keeps does not hold every criterion")
    sample = audit_ranking(problem, record, audit)
    _check_winners_ranges(problem, record, sample, audit)
    if "partial_order" in record:  # results of the earlier releases have none
        _check_incomparable_with_winner(record, audit)
        _check_pairs(record, audit)
    audit.close()
    winner = record["ranking"][0]
    return {"net": record["flows"][winner]["net"]}


def _relation(first: AlternativeFlows, second: AlternativeFlows) -> str:
    """How the first alternative relates to the second by PROMETHEE I, given their flows."""
    leads = (first["plus"] - second["plus"], second["minus"] - first["minus"])
    first_wins_one = max(leads) > EQUAL_FLOWS
    second_wins_one = min(leads) < -EQUAL_FLOWS
    if first_wins_one and second_wins_one:
        return "incomparable"
    if first_wins_one:
        return "preferred"
    if second_wins_one:
        return "outranked"  # never right in a record, which names the preferred alternative first
    return "indifferent"


def _check_incomparable_with_winner(record: Solution, audit: Audit) -> None:
    flows = record["flows"]
    winner, *rivals = record["ranking"]
    expected = [name for name in rivals if _relation(flows[winner], flows[name]) == "incomparable"]
    stated = record["partial_order"]["incomparable_with_winner"]
    audit.claim(stated == expected, "the alternatives incomparable with the winner are wrong")


def _check_pairs(record: Solution, audit: Audit) -> None:
    """Each pair must be listed once with its true relation, unless the table is too long."""
    flows = record["flows"]
    pairs = record["partial_order"]["pairs"]
    audit.value("max_alternatives", record["partial_order"]["max_alternatives"], MAX_PAIRED)
    is_too_long = len(flows) > MAX_PAIRED
    if pairs is None or is_too_long:
        audit.claim(pairs is None and is_too_long, "the pairs do not fit max_alternatives")
        return

    stated = {frozenset((pair["first"], pair["second"])) for pair in pairs}
    expected = {frozenset(names) for names in combinations(flows, 2)}
    if stated != expected or len(pairs) != len(expected):
        audit.claim(False, "the partial order does not hold every pair once")
        return
    for pair in pairs:
        first = pair["first"]
        second = pair["second"]
        is_right = pair["relation"] == _relation(flows[first], flows[second])
        audit.claim(is_right, f"the relation of {first} to {second} is wrong")


def _check_winners_ranges(
    problem: Problem, record: Solution, sample: SampledFlows, audit: Audit
) -> None:
    """Check each weight's stated range: the winner must win at both ends, and lose just beyond.

    The loss is only tested if the sample is the whole table, since any rival might cause it.
    """
    weights = true_weights(problem)
    net_flows = np.array([plus - minus for plus, minus in sample.values()])
    leads = net_flows[0] - net_flows  # [rival, criterion]: the winner's lead
    sample_is_complete = len(sample) == len(problem.names)

    for index, label in enumerate(problem.labels):
        low, high = record["winner_keeps"][label]
        weight = weights[index]
        is_right = -SLACK <= low <= weight + SLACK and weight - SLACK <= high <= 1 + SLACK
        for end, beyond in ((low, low - JUST_BEYOND), (high, high + JUST_BEYOND)):
            is_right &= _least_lead(leads, weights, index, end) >= -SLACK
            if sample_is_complete and 0 <= beyond <= 1:
                is_right &= _least_lead(leads, weights, index, beyond) < 0
        audit.claim(is_right, f"the winner's range for {label} is wrong")


def _least_lead(leads: np.ndarray, weights: np.ndarray, index: int, new_weight: float) -> float:
    """The winner's least lead in net flow if one weight changes, and the others share the rest."""
    on_this = leads[:, index]
    other_weights = np.delete(weights, index)
    if other_weights.any():
        on_others = np.delete(leads, index, axis=1) @ other_weights / other_weights.sum()
    else:
        on_others = on_this
    return (new_weight * on_this + (1 - new_weight) * on_others).min()
