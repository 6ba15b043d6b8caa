"""A ranking that someone hands in."""

from itertools import pairwise
from typing import Any

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.rank.checker import SLACK, price
from layoutlab.rank.problem import Problem
from layoutlab.rank.promethee import solve
from layoutlab.tables import Book
from layoutlab.tables.notes import Notes

TABLE = "ranking"
FLOWS = ("plus", "minus", "net")
SHAPE = {
    "ranking": [str],
    "flows?": {str: {f"{key}?": float for key in FLOWS}},
    "weights?": {str: float},
}


def from_book(problem: Problem, book: Book) -> Record:
    """The order is that of `rank`, or else of `net`, or else of the rows."""
    table = book.table(TABLE, ["name"], ["rank", *FLOWS])
    rows = table.records(problem.names, [key for key in ("rank", *FLOWS) if key in table], [])
    if "rank" not in table and "net" not in table:
        book.notes.defaults.append("the order of the rows")
        if table.spare:
            book.notes.warn(f"{table.origin}: no column 'rank', so the rows give the order")
    rows.sort(key=lambda row: (row.get("rank", 0), -row.get("net", 0)))
    record = {"ranking": [row["name"] for row in rows], "flows": {row["name"]: row for row in rows}}
    if "weights" in book:
        table = book.table("weights", ["criterion", "weight"])
        weights = table.numbers("weight", low=0, percent=True)
        weights /= weights.sum() if abs(weights.sum() - 1) > 0.01 and weights.any() else 1
        record["weights"] = dict(zip(table.mentions("criterion", problem.labels), weights.tolist()))
    return record


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    values, ranking, result = price(problem, record, audit), record["ranking"], solve(problem)
    if not values:
        return {"ranking": ranking}, {}
    rows = zip(result.plus.tolist(), result.minus.tolist(), result.net.tolist())
    flows = {name: dict(zip(FLOWS, row)) for name, row in zip(problem.names, rows)}
    for ahead, behind in pairwise(() if audit.violations else ranking):  # the checker samples
        right = flows[ahead]["net"] >= flows[behind]["net"] - SLACK
        audit.require("order by net flow", right, f"{ahead} is ranked above {behind}")
    return {"ranking": ranking, "flows": flows}, {"net": round(values["net"], 12)}


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    net = round(best["flows"][best["ranking"][0]]["net"], 12)
    return {key: best[key] for key in ("ranking", "flows")}, {"net": net}


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    from layoutlab.rank.plots import plot_ranking

    plot_ranking(record, f"{title}: its order, with the true flows", ax)
