"""A comparison as a LaTeX table, whose caption says all that a reader needs."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from layoutlab.core.phrases import in_a_row
from layoutlab.planner.api.comparison import statistics
from layoutlab.planner.api.comparison.indicators import InstanceFacts
from layoutlab.planner.api.comparison.statistics import Friedman
from layoutlab.planner.api.comparison.timing import OWN_RULE, TIME_LIMIT

_SPECIAL = {sign: rf"\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # at the start of a row, LaTeX would take it for an option of the row above
    "*": "{*}",
    "\n": " ",
}
# By what the baseline is, compared with the method of the column.
_MARKS = {statistics.BETTER: "$^-$", statistics.WORSE: "$^+$"}
_MEASURES = {
    "hypervolume": r"hypervolume, in \% of that of the joint front of all runs (more is better)",
    "efficacy": "grouping efficacy (more is better)",
    "net": "net flow of the winner (more is better)",
    "total": "total cost (less is better)",
    "cost": "cost (less is better)",
}
_GAP = r"gap to the best known value, in \% (less is better)"


def escaped(text: object) -> str:
    return "".join(_SPECIAL.get(sign, sign) for sign in str(text))


def latex_table(
    by_instance: pd.DataFrame,
    facts: Mapping[str, InstanceFacts],
    tests: pd.DataFrame,
    friedman: Friedman,
    terms: str,
) -> str:
    """`tests` are those of the baseline against each other method."""
    methods = list(by_instance["method"].unique())
    shows_gaps = all(one.best_known and not one.goals.are_several for one in facts.values())
    outcome_of = {(row.instance, row.other): row.outcome for row in tests.itertuples()}

    body = []
    for name, rows in by_instance.groupby("instance", sort=False):
        own_facts = facts[name]
        cells = _cells(rows.to_dict("records"), own_facts, shows_gaps)
        marks = [_MARKS.get(outcome_of.get((name, method), ""), "") for method in methods]
        known = [f"{own_facts.best_known:.10g}"] if shows_gaps else []
        body.append([escaped(name), *known, *map(str.__add__, cells, marks)])

    by_method = by_instance.groupby("method", sort=False)
    foot = {
        "mean rank": [f"{friedman.mean_ranks[method]:.2f}" for method in methods],
        "stopped by": [_stopped_by(rows["stopping"]) for _, rows in by_method],
    }
    blank = [""] if shows_gaps else []
    header = ["instance", *(["best known"] if shows_gaps else []), *map(escaped, methods)]
    caption = _caption(by_instance, tests, friedman, terms, shows_gaps)
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{caption}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}",
        r"\toprule",
        _line(header),
        r"\midrule",
        *map(_line, body),
        r"\midrule",
        *(_line([title, *blank, *cells]) for title, cells in foot.items()),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _stopped_by(stopping: pd.Series) -> str:
    ways = [way for way in (OWN_RULE, TIME_LIMIT) if stopping.str.contains(way).any()]
    return "either" if len(ways) == 2 else "".join(ways) or "--"


def _cells(rows: list[dict[Any, Any]], facts: InstanceFacts, shows_gaps: bool) -> list[str]:
    """Each method's mean and standard deviation on one instance."""
    largest = max((abs(row["mean"]) for row in rows if row["feasible"]), default=1)
    decimals = min(max(3 - math.floor(math.log10(largest or 1)), 0), 6)
    if shows_gaps or facts.goals.are_several:
        decimals = 2
    sense = 1 if shows_gaps else facts.sense
    means = [round(row["gap" if shows_gaps else "mean"], decimals) + 0.0 for row in rows]
    complete = [mean for mean, row in zip(means, rows) if row["feasible"] == row["runs"]]
    best = min(complete, key=lambda mean: sense * mean, default=None)

    cells = []
    for mean, row in zip(means, rows):
        if not row["feasible"]:
            cells.append("failed")
            continue
        text = f"{mean:.{decimals}f}"
        is_best = mean == best and row["feasible"] == row["runs"]
        text = rf"\mathbf{{{text}}}" if is_best else text
        if row["feasible"] > 1:
            deviation = 100 * row["sd"] / abs(facts.best_known or 1) if shows_gaps else row["sd"]
            text += rf" \pm {deviation:.{decimals}f}"
        count = f" ({row['feasible']}/{row['runs']})" if row["feasible"] < row["runs"] else ""
        cells.append(f"${text}${count}")
    return cells


def _caption(
    by_instance: pd.DataFrame, tests: pd.DataFrame, friedman: Friedman, terms: str, shows_gaps: bool
) -> str:
    measures = []
    for measure, rows in by_instance.groupby("measure", sort=False):
        on = f" on {', '.join(map(escaped, rows['instance'].unique()))}"
        measures.append(_MEASURES[str(measure)] + (on if len(rows) < len(by_instance) else ""))
    what = _GAP if shows_gaps else in_a_row(measures)
    if by_instance["runs"].max() > 1:
        opening = f"Mean and standard deviation of the {what}."
        sentences = [opening, escaped(terms), "The best mean is in bold."]
    else:
        sentences = [f"The {what}.", escaped(terms), "The best value is in bold."]
    if by_instance["feasible"].between(1, by_instance["runs"] - 1).any():
        sentences.append(
            "Where some runs failed, brackets give the number of the others, and the mean is never "
            "in bold."
        )
    on_each = tests[tests["test"] == "rank-sum"]
    if (on_each["outcome"] == statistics.TOO_FEW_RUNS).any():
        sentences.append("There are too few runs to tell whether a difference is significant.")
    elif len(on_each):
        baseline = escaped(on_each["method"].iloc[0])
        sentences.append(
            f"A mark says that a method is significantly better ($+$) or worse ($-$) than "
            rf"{baseline}, by Wilcoxon's rank-sum test with Holm's correction at 5\,\%."
        )
    if not math.isnan(friedman.p):
        p = "p < 0.001" if friedman.p < 0.001 else f"p = {friedman.p:.3f}"
        sentences.append(f"Friedman's test on the ranks gives ${p}$.")
    return " ".join(sentences)
