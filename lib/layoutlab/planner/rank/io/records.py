"""A ranking as a record (a dict ready for JSON), as tables and as a summary."""

import pandas as pd

from layoutlab.core.phrases import listed
from layoutlab.papers.rank import records
from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.promethee import Result
from layoutlab.papers.rank.solution import PartialOrder, Solution
from layoutlab.planner.rank.solvers.partial_order import incomparable_with_winner, related_pairs
from layoutlab.planner.rank.solvers.sensitivity import stability_intervals

RANKING_COLUMNS = ["rank", "name", "plus", "minus", "net"]
WEIGHT_COLUMNS = ["criterion", "weight", "winner_keeps_from", "winner_keeps_to"]
PAIR_COLUMNS = ["first", "relation", "second"]

MAX_ALTERNATIVES_FOR_PAIRS = 100  # which have 4,950 pairs
MOST_NAMES_IN_SUMMARY = 5


def to_record(problem: Problem, result: Result) -> Solution:
    """Turn what `solve` returned into a dict that can be written as JSON.

    Args:
        problem: The problem that was solved.
        result: What `solve` returned.

    Returns:
        A dict with the `weights` by criterion; their source, `weighting` ("PSI" or "given");
        the `flows` by alternative, each with `plus`, `minus`, `net` and `rank`; the `ranking`,
        as names from the best to the worst; `winner_keeps`, which has for each criterion
        the lowest and highest weight at which the winner stays first; and the `partial_order`
        of PROMETHEE I. That has the names that are `incomparable_with_winner`, and all `pairs`,
        each with `first`, `relation` and `second`. For a table with more alternatives than
        `max_alternatives`, which is 100, `pairs` is None.
    """
    intervals = stability_intervals(problem, result)[["from", "to"]]
    return {
        **records.to_record(problem, result),
        "winner_keeps": dict(zip(problem.labels, intervals.to_numpy().tolist())),
        "partial_order": _partial_order(problem, result),
    }


def _partial_order(problem: Problem, result: Result) -> PartialOrder:
    """The relations of PROMETHEE I, by name. A long table has too many pairs to list."""
    names = problem.names
    pairs = None
    if len(names) <= MAX_ALTERNATIVES_FOR_PAIRS:
        pairs = related_pairs(names, result)
    return {
        "incomparable_with_winner": [names[row] for row in incomparable_with_winner(result)],
        "max_alternatives": MAX_ALTERNATIVES_FOR_PAIRS,
        "pairs": pairs,
    }


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Lay a result out as tables.

    Args:
        record: A result, from `to_record`.

    Returns:
        The tables by name. `ranking` has the rank and flows of each alternative, with the best
        first. `weights` has each criterion's weight, and the range in which the winner stays first.
        `partial_order` has the relation of each pair by PROMETHEE I. It has no rows if there are
        too many pairs to list, and is left out if the record has no partial order.
    """
    ranking = [{"name": name, **record["flows"][name]} for name in record["ranking"]]
    weights = []
    for criterion, weight in record["weights"].items():
        lowest, highest = record["winner_keeps"][criterion]
        weights.append((criterion, weight, lowest, highest))
    tables = {
        "ranking": pd.DataFrame(ranking)[RANKING_COLUMNS],
        "weights": pd.DataFrame(weights, columns=WEIGHT_COLUMNS),
    }
    if "partial_order" in record:
        # Even an empty table is written, so that it replaces the file of an earlier result.
        pairs = record["partial_order"]["pairs"] or []
        tables["partial_order"] = pd.DataFrame(pairs, columns=PAIR_COLUMNS)
    return tables


def to_measures(record: Solution) -> dict[str, float | str]:
    """Pick the few values that stand for a result in a row of a sweep.

    Args:
        record: A result, from `to_record`.

    Returns:
        The name of the `winner`, and its `net` flow.
    """
    winner = record["ranking"][0]
    return {"winner": winner, "net": record["flows"][winner]["net"]}


def summarise(record: Solution) -> str:
    """Describe a result in a few sentences.

    Args:
        record: A result, from `to_record`.

    Returns:
        The winner and the runner-up with their net flows, or how many tie for first place.
        It also says if the winner is incomparable with others, and if the pairs are not listed.
    """
    flows = record["flows"]
    winner, runner_up = record["ranking"][:2]
    best_net = flows[winner]["net"]
    if flows[runner_up]["rank"] == 1:
        tied = sum(flow["rank"] == 1 for flow in flows.values())
        summary = f"{tied} alternatives tie for first place, with net flow {best_net:.4f}."
    else:
        summary = (
            f"{winner} ranks first with net flow {best_net:.4f}, "
            f"ahead of {runner_up} with {flows[runner_up]['net']:.4f}."
        )
    if record.get("weighting") == "PSI":
        summary += " The weights are PSI's."
    if "partial_order" in record:
        remarks = _remarks_on_partial_order(winner, record["partial_order"])
        summary = " ".join([summary, *remarks])
    return summary


def _remarks_on_partial_order(winner: str, partial_order: PartialOrder) -> list[str]:
    remarks = []
    if partial_order["incomparable_with_winner"]:
        rivals = listed(partial_order["incomparable_with_winner"], MOST_NAMES_IN_SUMMARY)
        remarks.append(
            f"By PROMETHEE I, {winner} is incomparable with {rivals}: "
            "the plus and minus flows disagree about which is better."
        )
    if partial_order["pairs"] is None:
        remarks.append(
            "The pairs of the partial order are not listed, "
            f"because there are more than {partial_order['max_alternatives']:,} alternatives."
        )
    return remarks
