"""Every printed result of the fuzzy paper, recomputed under one reading."""

from typing import Any, cast

import numpy as np
import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.examples import problem_of
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.solution import Solution
from layoutlab.replications.fuzzy import (
    example_trials,
    invented_plants,
    published_plants,
    supplied_plants,
    worked_example,
)
from layoutlab.review.studies import Study
from layoutlab.review.worksheet import Worksheet

STUDIES = {
    "plants": Study(published_plants.compare_methods, published_plants.FILES),
    "invented": Study(invented_plants.compare_methods),
}

# For each answer to the question "memberships", how its curves differ from those that we inferred.
SHAPES: dict[str, dict[str, tuple[float, ...]]] = {
    "inferred": {},
    "very-high-at-10": {"flow_peaks": (0, 2, 4, 6, 10)},
    "flows-to-10": {"flow_peaks": (0, 2.5, 5, 7.5, 10)},
    "links-earlier": {"link_starts": (0, 1, 3, 5, 7)},
    "links-later": {"link_starts": (0, 3, 5, 7, 9)},
    "weights-to-1": {"weight_peaks": (0, 0.25, 0.5, 0.75, 1)},
}
WEIGHT_CORRECTION = 0.002  # under the reading "rule-supervision=weight"

# Two points of a machine, as shares of its length and width.
MID_SIDE = 0.5, 0
CORNER = 0, 0
QUARTER_TURNS = 4


def replicate(sheet: Worksheet) -> Problem:
    """Put a value for every claim on the sheet. Returns the example as this run reads it."""
    paper = sheet.paper
    parameters = sheet.parameters
    prices = {name: parameters[name] for name in ("flow_weight", "space_weight")}
    problem = _example_as_read(paper, prices)
    setting = fuzzy.Setting(parameters["operator"], parameters["r"], parameters["defuzzifier"])
    shapes = fuzzy.Shapes(**SHAPES[paper.answers["memberships"]])

    sheet.put("links", len(paper.table("links")))
    worked_example.put_weights(sheet, problem)
    worked_example.put_first_link(sheet, problem, setting, shapes)
    chart = worked_example.put_chart(sheet, problem, setting, shapes)
    worked_example.put_layout(sheet, problem, chart, setting, prices)
    sheet.put("placements", {"mid-side": _placements(MID_SIDE), "corner": _placements(CORNER)})
    supplied_plants.put_comparison(sheet, shapes)
    _proofread_comparison(sheet)

    rule_tables = list(fuzzy.paper_rules().values())
    rules = sum(table.size for table in rule_tables)
    rules_by_equation8 = len(rule_tables) * len(fuzzy.TERMS) ** 2
    sheet.put("equation8", rules == rules_by_equation8)

    sheet.decide(example_trials.number_of_rules(rule_tables))
    sheet.decide(example_trials.factors_reach_the_chart(problem, setting, shapes))
    sheet.decide(example_trials.operators_matter(problem, shapes))
    sheet.put("conclusion/memberships", lacking="Figures 2 to 4, from Deb and Bhattacharyya (2003)")
    return problem


def check(
    paper: Paper, record: Solution | published_plants.LayoutsByMethod, **example: Any
) -> dict[str, float]:
    """Check a kept layout, and return its costs.

    `example` names a published plant and a draw, or the number of machines of a supplied plant, or
    else it gives the worked example's prices.
    """
    if "plant" in example:
        layouts = cast(published_plants.LayoutsByMethod, record)
        return published_plants.check(layouts, example["plant"], example["draw"])
    if "machines" in example:
        problem = supplied_plants.plant_as_read(paper, example["machines"])
    else:
        problem = problem_of(paper, **example)
    return fuzzy.check(problem, cast(Solution, record))


def _example_as_read(paper: Paper, prices: dict[str, float]) -> Problem:
    problem = problem_of(paper, **prices)
    if paper.answers["rule-supervision"] == "weight":
        # This reading keeps a doubtful rule as it is printed, and blames one weight instead.
        m4 = problem.names.index("M4")
        m5 = problem.names.index("M5")
        information = problem.factors.index("information")
        problem.weights[m4, m5, information] -= WEIGHT_CORRECTION
        problem.weights[m5, m4, information] -= WEIGHT_CORRECTION
    return problem


def _placements(point: tuple[float, float]) -> int:
    """In how many ways our greedy placement sets a new machine against one point of a placed one.

    Both machines are taken as unit squares, since the count does not depend on their sizes.
    """
    from layoutlab.papers.fuzzy.placement import ANCHORS

    # Where the new machine's lower-left corner lands, as each of its own points meets `point`.
    corners = np.array(point) - ANCHORS
    is_clear = (abs(corners) >= 1).any(axis=1)
    return QUARTER_TURNS * int(is_clear.sum())


def _proofread_comparison(sheet: Worksheet) -> None:
    """Put the arithmetic of Tables 7 to 10, which needs no test plant."""
    costs = sheet.paper.table("comparison").set_index(["machines", "method"]).astype(int)
    costs = costs.rename("{} machines".format, level="machines")
    if not sheet.paper.applies("table8"):  # trust the totals, and derive the dead space from them
        costs["dead_space"] = costs["total"] - costs["flow_cost"]
    sums = costs["flow_cost"] + costs["dead_space"]
    sheet.put("sums", sums.unstack("method"))

    if not sheet.paper.applies("conclusion-3"):  # compare the dead space of all plants together
        costs["dead_space"] = costs.groupby("method")["dead_space"].transform("sum")
    sheet.put("least", costs.groupby("machines").agg(_cheapest_method))


def _cheapest_method(costs: pd.Series) -> str:
    _machines, method = costs.idxmin()
    return method
