"""A ranking as a record (a dict ready for JSON), as tables and as a summary."""

import pandas as pd

from layoutlab.core.files import Record
from layoutlab.rank.problem import Problem
from layoutlab.rank.promethee import Result
from layoutlab.rank.solvers.sensitivity import stability_intervals

RANKING_COLUMNS = ["rank", "name", "plus", "minus", "net"]
WEIGHT_COLUMNS = ["criterion", "weight", "winner_keeps_from", "winner_keeps_to"]


def to_record(problem: Problem, result: Result) -> Record:
    """Turn what `solve` returned into a dict that can be written as JSON.

    Args:
        problem: The problem that was solved.
        result: What `solve` returned.

    Returns:
        A dict with the `weights` by criterion; their source, `weighting` ("PSI" or "given");
        the `flows` by alternative, each with `plus`, `minus`, `net` and `rank`; the `ranking`,
        as names from the best to the worst; and `winner_keeps`, which has for each criterion
        the lowest and highest weight at which the winner stays first.
    """
    rows = zip(
        problem.names,
        result.plus.tolist(),
        result.minus.tolist(),
        result.net.tolist(),
        result.ranks.tolist(),
    )
    flows = {}
    for name, plus, minus, net, rank in rows:
        flows[name] = {"plus": plus, "minus": minus, "net": net, "rank": rank}
    intervals = stability_intervals(problem, result)[["from", "to"]]
    return {
        "weights": dict(zip(problem.labels, result.weights.tolist())),
        "weighting": "PSI" if problem.weights is None else "given",
        "flows": flows,
        "ranking": [problem.names[index] for index in result.order],
        "winner_keeps": dict(zip(problem.labels, intervals.to_numpy().tolist())),
    }


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    """Lay a result out as tables.

    Args:
        record: A result, from `to_record`.

    Returns:
        The tables by name. `ranking` has the rank and flows of each alternative, with the best
        first. `weights` has each criterion's weight, and the range in which the winner stays first.
    """
    ranking = [{"name": name, **record["flows"][name]} for name in record["ranking"]]
    weights = []
    for criterion, weight in record["weights"].items():
        lowest, highest = record["winner_keeps"][criterion]
        weights.append((criterion, weight, lowest, highest))
    return {
        "ranking": pd.DataFrame(ranking)[RANKING_COLUMNS],
        "weights": pd.DataFrame(weights, columns=WEIGHT_COLUMNS),
    }


def to_measures(record: Record) -> Record:
    """Pick the few values that stand for a result in a row of a sweep.

    Args:
        record: A result, from `to_record`.

    Returns:
        The name of the `winner`, and its `net` flow.
    """
    winner = record["ranking"][0]
    return {"winner": winner, "net": record["flows"][winner]["net"]}


def summarise(record: Record) -> str:
    """Describe a result in a sentence or two.

    Args:
        record: A result, from `to_record`.

    Returns:
        The winner and the runner-up with their net flows, or how many tie for first place.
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
    return summary
