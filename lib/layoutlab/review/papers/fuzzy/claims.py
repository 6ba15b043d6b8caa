"""Every printed result of the fuzzy paper, recomputed under one reading."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from layoutlab import fuzzy
from layoutlab.core.files import Record
from layoutlab.core.paper import Paper
from layoutlab.fuzzy.examples import problem_of
from layoutlab.fuzzy.problem import Problem
from layoutlab.review.papers.fuzzy import example_trials, invented_plants, published_plants
from layoutlab.review.studies import Study
from layoutlab.review.worksheet import Worksheet

FACTORS = "material_flow", "supervision", "environment", "information"  # as Tables 2–5 have them
PLANTS = "the four test plants"
SHAPES: dict[str, Record] = {
    "inferred": {},
    "very-high-at-10": {"flow_peaks": (0, 2, 4, 6, 10)},
    "flows-to-10": {"flow_peaks": (0, 2.5, 5, 7.5, 10)},
    "links-earlier": {"link_starts": (0, 1, 3, 5, 7)},
    "links-later": {"link_starts": (0, 3, 5, 7, 9)},
    "weights-to-1": {"weight_peaks": (0, 0.25, 0.5, 0.75, 1)},
}
STUDIES = {
    "plants": Study(published_plants.compare_methods, published_plants.FILES),
    "invented": Study(invented_plants.compare_methods),
}


def check(paper: Paper, record: Record, **example: Any) -> dict[str, float]:
    if "plant" in example:
        return published_plants.check(record, **example)
    return fuzzy.check(problem_of(paper, **example), record)


def replicate(sheet: Worksheet) -> Problem:
    paper, given = sheet.paper, sheet.parameters
    prices = {name: given[name] for name in ("flow_weight", "space_weight")}
    problem = problem_of(paper, **prices)
    if paper.answers["rule-supervision"] == "weight":
        problem.weights[[3, 4], [4, 3], problem.factors.index("information")] -= 0.002
    setting = fuzzy.Setting(given["operator"], given["r"], given["defuzzifier"])
    shapes = fuzzy.Shapes(**SHAPES[paper.answers["memberships"]])
    sheet.put("links", len(paper.table("links")))
    _weights(sheet, problem)
    _one_link(sheet, problem, setting, shapes)
    _layout(sheet, problem, _chart(sheet, problem, setting, shapes), setting, prices)
    sheet.put("placements", {"mid-side": _placements((0.5, 0)), "corner": _placements((0, 0))})
    _comparison(sheet)

    bases = list(fuzzy.paper_rules().values())
    rules = sum(base.size for base in bases)
    sheet.put("equation8", rules == len(bases) * len(fuzzy.TERMS) ** 2)
    sheet.decide(example_trials.number_of_rules(bases))
    sheet.decide(example_trials.factors_reach_the_chart(problem, setting, shapes))
    sheet.decide(example_trials.operators_matter(problem, shapes))
    sheet.put("conclusion/memberships", lacking="Figures 2 to 4, from Deb and Bhattacharyya (2003)")
    return problem


def _placements(point: tuple[float, float]) -> int:
    """In how many ways our FLAYOUT sets a new machine against one point of a placed machine.

    Both machines are taken as unit squares, since the count does not depend on their sizes.
    """
    from layoutlab.fuzzy.placement import ANCHORS

    corners = np.array(point) - ANCHORS  # of the new machine, for each of its own points
    is_clear = (abs(corners) >= 1).any(axis=1)
    quarter_turns = 4
    return quarter_turns * int(is_clear.sum())


def _weights(sheet: Worksheet, problem: Problem) -> None:
    def priorities(ratios: np.ndarray) -> np.ndarray:
        if sheet.paper.answers["weighting"] == "eigenvector":
            vector = np.linalg.matrix_power(ratios / len(ratios), 60).sum(axis=1)
            return vector / vector.sum()
        exact = sheet.paper.answers["weighting"] == "fractions"
        return fuzzy.priorities(fuzzy.on_saaty_scale(ratios) if exact else ratios)

    judgements, names = fuzzy.example_judgements(FACTORS), problem.names
    ratios = fuzzy.on_saaty_scale(judgements[0, 1])  # Table 4 has 6 opposite 0.17, so that is 1/6
    x, p = ratios.prod(axis=1), fuzzy.priorities(ratios)
    steps = {"X": x, "Y": x**0.25, "P": p, "F": ratios @ p, "Z": ratios @ p / p}
    table4 = pd.DataFrame(ratios, FACTORS, FACTORS).assign(**steps)
    sheet.put("table4", table4.to_dict("index") | {"sum": table4.sum()})

    pairs = {f"{names[i]}–{names[j]}": matrix for (i, j), matrix in judgements.items()}
    weights = pd.DataFrame(map(priorities, pairs.values()), list(pairs), FACTORS)
    # Table 4 carries each geometric mean Y to two decimals. This is what that can do to Y / ΣY.
    sums = [(matrix.prod(axis=1) ** 0.25).sum() for matrix in pairs.values()]
    slack = (0.005 * (1 + 2 * weights)).div(sums, axis=0)
    # Table 3 also prints ratios such as 1/7 to two decimals. The larger effect is the tolerance.
    slack = np.maximum(slack, [fuzzy.rounding_slack(matrix) for matrix in pairs.values()])
    sheet.put("table5", weights, slack=slack)
    sheet.put("weights", sheet.printed("table5/M1–M2"))


def _one_link(
    sheet: Worksheet, problem: Problem, setting: "fuzzy.Setting", shapes: "fuzzy.Shapes"
) -> None:
    value = fuzzy.value_terms("material_flow", problem.links[0, 1, 0], shapes)
    weight = fuzzy.weight_terms(problem.weights[0, 1, 0], shapes)
    for name, terms in {"flow": value, "weight": weight}.items():
        sheet.put("terms", {f"{name} very low": terms[0], f"{name} low": terms[1]})
    strengths, rules = fuzzy.firing(value, weight, setting), problem.rules["material_flow"]
    heights = fuzzy.aggregate(strengths, rules, setting)
    letters = np.array(list(fuzzy.RATINGS), object)[rules]
    sheet.put("example-rules", {"very high": letters[-1, -1], "very low": letters[0, 0]})
    sheet.put("worked", {f"rule {k}": one for k, one in enumerate(strengths[:2, :2].flat, 1)})
    sheet.put("worked", {f"rating {k}": one for k, one in enumerate(letters[:2, :2].flat, 1)})
    sheet.put("worked", dict(zip(fuzzy.RATINGS, heights)))
    sheet.put("crisp", {how: fuzzy.defuzzify(heights, how) for how in ("coa", "fom", "lom")})


def _chart(
    sheet: Worksheet, problem: Problem, setting: "fuzzy.Setting", shapes: "fuzzy.Shapes"
) -> np.ndarray:
    def rated(how: "fuzzy.Setting" = setting, **changes: Any) -> np.ndarray:
        return fuzzy.factor_ratings(replace(problem, **changes), how, shapes)

    def by_link(values: np.ndarray) -> dict[str, Record]:
        return {
            f"{names[i]} to {names[j]}": dict(zip(problem.factors, row)) | {"mean": row.mean()}
            for (i, j) in np.ndindex(values.shape[:2])
            for row in [values[i, j]]
        }

    names, ratings = problem.names, rated()
    # The weights have three decimals, so the tolerance is what half a last digit can do.
    nudged = [rated(weights=problem.weights + nudge) for nudge in (-0.0005, 0.0005)]
    wobble = np.abs(nudged - ratings).max(axis=0)
    sheet.put("ratings", by_link(ratings), slack=by_link(wobble))
    sheet.put("link", by_link(ratings)["M1 to M2"], slack=by_link(wobble)["M1 to M2"])
    chart, slack = (pd.DataFrame(one.mean(axis=2), names, names) for one in (ratings, wobble))
    sheet.put("chart", chart, slack=slack)
    return chart.to_numpy() * (1 - np.eye(len(names)))


def _printed_chart(sheet: Worksheet, names: tuple[str, ...]) -> np.ndarray:
    printed = sheet.printed("chart")
    return np.array([[printed.get(f"{a}/{b}", 0) for b in names] for a in names])


def _layout(
    sheet: Worksheet, problem: Problem, chart: np.ndarray, setting: "fuzzy.Setting", prices: Record
) -> None:
    from layoutlab.fuzzy.solvers.solve import Result

    if setting == fuzzy.Setting():  # the paper prints this chart, so the layout needs none of ours
        chart = _printed_chart(sheet, problem.names)
    order = fuzzy.selection_order(chart)
    sheet.put("order", ", ".join(problem.names[k] for k in order))
    layout = fuzzy.place(problem, order)
    if not sheet.paper.applies("tie-rule"):
        layout = max(fuzzy.tie_outcomes(problem, order), key=lambda one: one.total)
    record = fuzzy.to_record(problem, Result(chart, order, layout, "the paper's heuristic"))
    costs = sheet.accepted("published", record, **prices)
    sheet.decide(example_trials.layout_is_usable(record))
    sheet.put("layout", costs or record)
    sheet.put("best", (costs or record)["total"])


def _comparison(sheet: Worksheet) -> None:
    for group in ("results", "merit", "conclusion/dead-space", "conclusion/flow-cost"):
        sheet.put(group, lacking=PLANTS)
    for group in ("seconds", "conclusion/time"):
        sheet.put(group, lacking="the test plants and the authors' computer")
    sheet.put("seconds/FDARC/step", lacking="the authors' program and computer")
    table = sheet.paper.table("comparison").set_index(["machines", "method"]).astype(int)
    table = table.rename("{} machines".format, level=0)
    if not sheet.paper.applies("table8"):
        table["dead_space"] = table["total"] - table["flow_cost"]
    sheet.put("sums", (table["flow_cost"] + table["dead_space"]).unstack())
    if not sheet.paper.applies("conclusion-3"):
        table["dead_space"] = table.groupby("method")["dead_space"].transform("sum")
    sheet.put("least", table.groupby("machines").agg(lambda column: column.idxmin()[1]))
