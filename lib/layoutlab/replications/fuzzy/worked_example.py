"""The fuzzy paper's example of five machines, step by step: weights, ratings, chart and layout.

A link is an ordered pair of machines. The classes `fuzzy.Setting` and `fuzzy.Shapes` are quoted in
annotations, so that importing this module does not load the inference.
"""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.planner import fuzzy as planner
from layoutlab.replications.fuzzy import example_trials
from layoutlab.review.worksheet import Worksheet

FACTORS = "material_flow", "supervision", "environment", "information"  # as Tables 2–5 have them
FIRST_LINK = 0, 1  # from M1 to M2, which the paper works through

# Places in the list of fuzzy terms, which runs from "very low" to "very high".
VERY_LOW = 0
LOW = 1
VERY_HIGH = -1

# Half of the last printed digit.
MEAN_ROUNDING = 0.005  # the geometric means of Table 4 have two decimals
WEIGHT_ROUNDING = 0.0005  # the weights of Table 5 have three

POWER_ITERATIONS = 60  # enough for a 4 × 4 matrix to reach its principal eigenvector


def put_weights(sheet: Worksheet, problem: Problem) -> None:
    """Put Tables 4 and 5, which turn the judgements of Table 3 into weights for the factors."""
    judgements = fuzzy.example_judgements(FACTORS)
    _put_table4(sheet, judgements[FIRST_LINK])

    ratios_by_pair = {}
    for (first, second), ratios in judgements.items():
        ratios_by_pair[f"{problem.names[first]}–{problem.names[second]}"] = ratios
    _put_table5(sheet, ratios_by_pair)
    sheet.put("weights", sheet.printed("table5/M1–M2"))  # the text repeats this row of Table 5


def _put_table4(sheet: Worksheet, printed_ratios: np.ndarray) -> None:
    """Put the steps from the judgements of one pair of machines to its weights."""
    ratios = fuzzy.on_saaty_scale(printed_ratios)  # Table 4 has 6 opposite 0.17, so that is 1/6
    weights = fuzzy.priorities(ratios)
    weighted_sums = ratios @ weights

    table = pd.DataFrame(ratios, index=FACTORS, columns=FACTORS)
    table["X"] = ratios.prod(axis=1)
    table["Y"] = _geometric_means(ratios)
    table["P"] = weights
    table["F"] = weighted_sums
    table["Z"] = weighted_sums / weights
    sheet.put("table4", table.to_dict("index") | {"sum": table.sum()})


def _put_table5(sheet: Worksheet, ratios_by_pair: dict[str, np.ndarray]) -> None:
    """Put the weights of every pair, with the tolerance that the paper's rounding earns them."""
    weighting = sheet.paper.answers["weighting"]
    matrices = list(ratios_by_pair.values())
    rows = [_weights_from(ratios, weighting) for ratios in matrices]
    weights = pd.DataFrame(rows, index=list(ratios_by_pair), columns=FACTORS)

    # A weight is P = Y / ΣY. If each of the four means Y is off by e, then P is off by at most
    # e (1 − P) / ΣY through its own mean, and by e P / ΣY through each of the other three.
    sums_of_means = [_geometric_means(ratios).sum() for ratios in matrices]
    slack_from_means = (MEAN_ROUNDING * (1 + 2 * weights)).div(sums_of_means, axis=0)
    # Table 3 also prints ratios such as 1/7 to two decimals. The larger effect is the tolerance.
    slack_from_ratios = [fuzzy.rounding_slack(ratios) for ratios in matrices]
    sheet.put("table5", weights, slack=np.maximum(slack_from_means, slack_from_ratios))


def _geometric_means(ratios: np.ndarray) -> np.ndarray:
    return ratios.prod(axis=1) ** (1 / len(ratios))


def _weights_from(ratios: np.ndarray, weighting: str) -> np.ndarray:
    """The weights from one matrix of judgements, under an answer to the question "weighting"."""
    if weighting == "eigenvector":
        power = np.linalg.matrix_power(ratios / len(ratios), POWER_ITERATIONS)
        eigenvector = power.sum(axis=1)
        return eigenvector / eigenvector.sum()
    if weighting == "fractions":
        return fuzzy.priorities(fuzzy.on_saaty_scale(ratios))
    return fuzzy.priorities(ratios)


def put_first_link(
    sheet: Worksheet, problem: Problem, setting: "fuzzy.Setting", shapes: "fuzzy.Shapes"
) -> None:
    """Put each step of the fuzzy inference for the material flow from M1 to M2."""
    material_flow = problem.factors.index("material_flow")
    flow = problem.links[FIRST_LINK][material_flow]
    weight = problem.weights[FIRST_LINK][material_flow]
    flow_terms = fuzzy.value_terms("material_flow", flow, shapes)
    weight_terms = fuzzy.weight_terms(weight, shapes)
    sheet.put("terms", {"flow very low": flow_terms[VERY_LOW], "flow low": flow_terms[LOW]})
    sheet.put("terms", {"weight very low": weight_terms[VERY_LOW], "weight low": weight_terms[LOW]})

    # These three tables have a row for each term of the flow, and a column for each of the weight.
    rules = problem.rules["material_flow"]
    letters = np.array(list(fuzzy.RATINGS), object)[rules]
    strengths = fuzzy.firing(flow_terms, weight_terms, setting)
    sheet.put(
        "example-rules",
        {"very high": letters[VERY_HIGH, VERY_HIGH], "very low": letters[VERY_LOW, VERY_LOW]},
    )

    # The paper numbers the four rules that fire from 1 to 4.
    fired = dict(enumerate(product((VERY_LOW, LOW), repeat=2), start=1))
    sheet.put("worked", {f"rule {number}": strengths[terms] for number, terms in fired.items()})
    sheet.put("worked", {f"rating {number}": letters[terms] for number, terms in fired.items()})

    heights = fuzzy.aggregate(strengths, rules, setting)
    sheet.put("worked", dict(zip(fuzzy.RATINGS, heights)))
    crisp = {method: fuzzy.defuzzify(heights, method) for method in ("coa", "fom", "lom")}
    sheet.put("crisp", crisp)


def put_chart(
    sheet: Worksheet, problem: Problem, setting: "fuzzy.Setting", shapes: "fuzzy.Shapes"
) -> np.ndarray:
    """Put the ratings of every link, and the closeness chart, which is their mean over the factors.

    Returns the chart as an array of [from, to], with zeros on its diagonal.
    """
    ratings = fuzzy.factor_ratings(problem, setting, shapes)  # [from, to, factor]

    # The tolerance is the most that the rounding of the printed weights can move a rating.
    changes = []
    for nudge in (-WEIGHT_ROUNDING, WEIGHT_ROUNDING):
        nudged = replace(problem, weights=problem.weights + nudge)
        changes.append(abs(fuzzy.factor_ratings(nudged, setting, shapes) - ratings))
    slack = np.max(changes, axis=0)

    ratings_by_link = _by_link(problem, ratings)
    slack_by_link = _by_link(problem, slack)
    sheet.put("ratings", ratings_by_link, slack=slack_by_link)
    sheet.put("link", ratings_by_link["M1 to M2"], slack=slack_by_link["M1 to M2"])

    names = problem.names
    chart = pd.DataFrame(ratings.mean(axis=2), index=names, columns=names)
    chart_slack = pd.DataFrame(slack.mean(axis=2), index=names, columns=names)
    sheet.put("chart", chart, slack=chart_slack)
    off_diagonal = 1 - np.eye(len(names))
    return chart.to_numpy() * off_diagonal


def _by_link(problem: Problem, values: np.ndarray) -> dict[str, dict[str, float]]:
    """Name the links and factors of an array of [from, to, factor], and add each link's mean."""
    by_link = {}
    for source, source_name in enumerate(problem.names):
        for target, target_name in enumerate(problem.names):
            row = values[source, target]
            by_factor = dict(zip(problem.factors, row))
            by_link[f"{source_name} to {target_name}"] = by_factor | {"mean": row.mean()}
    return by_link


def put_layout(
    sheet: Worksheet,
    problem: Problem,
    chart: np.ndarray,
    setting: "fuzzy.Setting",
    prices: dict[str, float],
) -> None:
    """Put the order in which the machines are placed, and the costs of the layout that results."""
    from layoutlab.papers.fuzzy.method import Result

    if setting == fuzzy.Setting():  # the paper prints this chart, so the layout needs none of ours
        chart = _printed_chart(sheet, problem.names)
    order = fuzzy.selection_order(chart)
    sheet.put("order", ", ".join(problem.names[machine] for machine in order))

    if sheet.paper.applies("tie-rule"):
        layout = fuzzy.place(problem, order)
    else:  # ties between equally good places are broken in the worst way
        layout = max(fuzzy.tie_outcomes(problem, order), key=lambda outcome: outcome.total)
    record = planner.to_record(problem, Result(chart, order, layout, "the paper's heuristic"))
    checked_costs = sheet.accepted("published", record, **prices)
    sheet.decide(example_trials.layout_is_usable(record))

    costs = checked_costs or record  # a layout that the checker rejects still states its costs
    sheet.put("layout", costs)
    sheet.put("best", costs["total"])
    sheet.cite("published", "order", "conclusion/layout")


def _printed_chart(sheet: Worksheet, names: tuple[str, ...]) -> np.ndarray:
    """The chart of Figure 7, with zeros on its diagonal."""
    printed = sheet.printed("chart")
    rows = []
    for source in names:
        rows.append([printed.get(f"{source}/{target}", 0) for target in names])
    return np.array(rows)
