"""A ranking as JSON, as tables and in words."""

import pandas as pd

from layoutlab.core.files import Record
from layoutlab.rank.problem import Problem
from layoutlab.rank.promethee import Result
from layoutlab.rank.solvers.sensitivity import stability_intervals


def to_record(problem: Problem, result: Result) -> Record:
    rows = zip(
        result.plus.tolist(), result.minus.tolist(), result.net.tolist(), result.ranks.tolist()
    )
    intervals = stability_intervals(problem, result)[["from", "to"]]
    return {
        "weights": dict(zip(problem.labels, result.weights.tolist())),
        "weighting": "PSI" if problem.weights is None else "given",
        "flows": {
            name: dict(zip(("plus", "minus", "net", "rank"), row))
            for name, row in zip(problem.names, rows)
        },
        "ranking": [problem.names[i] for i in result.order],
        "winner_keeps": dict(zip(problem.labels, intervals.to_numpy().tolist())),
    }


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    ranking = pd.DataFrame([{"name": name} | record["flows"][name] for name in record["ranking"]])
    weights = [
        (name, weight, *record["winner_keeps"][name]) for name, weight in record["weights"].items()
    ]
    return {
        "ranking": ranking[["rank", "name", "plus", "minus", "net"]],
        "weights": pd.DataFrame(
            weights, columns=["criterion", "weight", "winner_keeps_from", "winner_keeps_to"]
        ),
    }


def to_measures(record: Record) -> Record:
    winner = record["ranking"][0]
    return {"winner": winner, "net": record["flows"][winner]["net"]}


def summarise(record: Record) -> str:
    flows, (first, second) = record["flows"], record["ranking"][:2]
    by_psi = " The weights are PSI's." * (record.get("weighting") == "PSI")
    lead, next_best = flows[first]["net"], flows[second]["net"]
    if flows[second]["rank"] == 1:
        tied = sum(flow["rank"] == 1 for flow in flows.values())
        return f"{tied} alternatives tie for first place, with net flow {lead:.4f}.{by_psi}"
    ahead = f"ahead of {second} with {next_best:.4f}"
    return f"{first} ranks first with net flow {lead:.4f}, {ahead}.{by_psi}"
