"""Prices an order of the machines, with none of the method's code."""

from itertools import combinations
from typing import TypedDict

from layoutlab.core.audit import Audit
from layoutlab.papers.line.problem import Problem


class Solution(TypedDict):
    """The machines' names along the line."""

    order: list[str]


def check(problem: Problem, record: Solution) -> dict[str, float]:
    """The `cost`, in loads times metres. Raises CheckError unless each machine is there once."""
    audit = Audit()
    audit.each_once("every machine is placed once", record["order"], problem.names)
    audit.close()
    places = [record["order"].index(name) for name in problem.names]
    cost = 0.0
    for one, other in combinations(range(len(places)), 2):
        cost += problem.loads[one, other] * abs(places[one] - places[other])
    return {"cost": cost}
