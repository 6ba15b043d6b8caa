"""A ranking as plain values, which the checker and the plots take and JSON can hold."""

from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.promethee import Result
from layoutlab.papers.rank.solution import AlternativeFlows, Solution


def to_record(problem: Problem, result: Result) -> Solution:
    """The weights by criterion, the flows by alternative, and the names from best to worst."""
    rows = zip(
        problem.names,
        result.plus.tolist(),
        result.minus.tolist(),
        result.net.tolist(),
        result.ranks.tolist(),
    )
    flows: dict[str, AlternativeFlows] = {}
    for name, plus, minus, net, rank in rows:
        flows[name] = {"plus": plus, "minus": minus, "net": net, "rank": rank}
    return {
        "weights": dict(zip(problem.labels, result.weights.tolist())),
        "weighting": "PSI" if problem.weights is None else "given",
        "flows": flows,
        "ranking": [problem.names[index] for index in result.order],
    }
