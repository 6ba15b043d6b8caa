"""Reads, evaluates and draws a user's own ranking, for `layoutlab check`.

    table      columns
    ranking    name, [rank], [plus], [minus], [net]
    [weights]  criterion, weight

Brackets mark what is optional. `api.protocols.UserSolutions` says what this module must offer.
"""

from itertools import pairwise
from typing import Any, NotRequired, TypedDict, cast

from layoutlab.core.audit import Audit
from layoutlab.papers.rank.checker import SLACK, price
from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.solution import AlternativeFlows, Solution
from layoutlab.planner.rank.solvers.solve import solve
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.digits import Rounding
from layoutlab.planner.tables.notes import Notes

TABLE = "ranking"
FLOWS = ("plus", "minus", "net")
OPTIONAL_COLUMNS = ("rank", *FLOWS)
_PHI = r"(φ|ϕ|phi)\s*\^?"
FLOW_HEADERS = {
    "plus": rf"{_PHI}[+⁺]|(positive|leaving|outgoing) flows?",
    "minus": rf"{_PHI}[-−–⁻]|(negative|entering|incoming) flows?",
    "net": rf"{_PHI}(net)?|net flows?",
}

NET_DECIMALS = 12  # so that rounding noise does not show as a difference from our ranking
WEIGHT_SUM_TOLERANCE = 0.01  # weights whose sum is this close to 1 are rounded, and not rescaled


class GivenFlows(TypedDict, total=False):
    """The flows that a user states for one alternative."""

    plus: float
    minus: float
    net: float


class GivenSolution(TypedDict):
    """What is read from a user's solution in JSON."""

    ranking: list[str]
    flows: NotRequired[dict[str, GivenFlows]]
    weights: NotRequired[dict[str, float]]


def from_book(problem: Problem, book: Book) -> Solution:
    """The ranking in a user's tables, in the order of `rank`, or else `net`, or else the rows."""
    table = book.table(TABLE, ["name"], OPTIONAL_COLUMNS, FLOW_HEADERS)
    given_columns = [column for column in OPTIONAL_COLUMNS if column in table]
    rows = table.records(problem.names, given_columns, [])
    if "rank" not in table and "net" not in table:
        book.notes.defaults.append("the order of the rows")
        if table.spare:
            book.notes.warn(f"{table.origin}: no column 'rank', so the rows give the order")
    if set(FLOWS) & set(given_columns):
        _undo_rounding(problem, table, rows)
    rows.sort(key=lambda row: (row.get("rank", 0), -row.get("net", 0)))
    record: Solution = {
        "ranking": [row["name"] for row in rows],
        "flows": {row["name"]: cast(AlternativeFlows, row) for row in rows},
    }
    if "weights" in book:
        record["weights"] = _read_weights(problem, book)
    return record


def _undo_rounding(problem: Problem, table: Table, rows: list[dict]) -> None:
    """Give each flow that is right to its printed digits its true value.

    Else flows that only look tied would keep the order of their rows, and 0.00 would be exact.
    """
    true_flows: dict[str, Any] = _true_flows(problem)
    rounding = Rounding.of(table, range(len(rows)), [FLOWS])
    for index, row in enumerate(rows):
        for flow in FLOWS:
            if flow in row and row["name"] in true_flows:
                true_value = true_flows[row["name"]][flow]
                if abs(row[flow] - true_value) <= rounding.margin(index, flow):
                    row[flow] = true_value


def _read_weights(problem: Problem, book: Book) -> dict[str, float]:
    """The stated weights by criterion, scaled to add up to 1."""
    table = book.table("weights", ["criterion", "weight"])
    weights = table.numbers("weight", low=0, percent=True)
    total = weights.sum()
    if total > 0 and abs(total - 1) > WEIGHT_SUM_TOLERANCE:
        weights /= total
    criteria = table.mentions("criterion", problem.labels)
    return dict(zip(criteria, weights.tolist()))


def assess(
    problem: Problem, record: Solution, audit: Audit, notes: Notes
) -> tuple[Solution, dict[str, float]]:
    """The ranking with the true flows, and its winner's net flow. Faults go into the audit."""
    objectives = price(problem, record, audit)
    ranking = record["ranking"]
    flows = _true_flows(problem)
    if not objectives:
        return {"ranking": ranking}, {}
    # The checker recomputes only a sample of a long ranking, so compare all neighbours here.
    if not audit.violations:
        for ahead, behind in pairwise(ranking):
            in_order = flows[ahead]["net"] >= flows[behind]["net"] - SLACK
            audit.require("order by net flow", in_order, f"{ahead} is ranked above {behind}")
    return {"ranking": ranking, "flows": flows}, {"net": round(objectives["net"], NET_DECIMALS)}


def _true_flows(problem: Problem) -> dict[str, AlternativeFlows]:
    result = solve(problem)
    rows = zip(problem.names, result.plus.tolist(), result.minus.tolist(), result.net.tolist())
    return {name: {"plus": plus, "minus": minus, "net": net} for name, plus, minus, net in rows}


def rival(given: Solution, best: Solution) -> tuple[Solution, dict[str, float]]:
    """Our ranking, to compare with the user's, and its winner's net flow."""
    winner = best["ranking"][0]
    net = round(best["flows"][winner]["net"], NET_DECIMALS)
    return {"ranking": best["ranking"], "flows": best["flows"]}, {"net": net}


def plot(problem: Problem, record: Solution, title: str, ax: Any) -> None:
    """Draw the true flows in the order of the ranking."""
    from layoutlab.papers.rank.plots import plot_ranking

    plot_ranking(record, f"{title}: its order, with the true flows", ax)
