"""Recomputes a machine layout's feasibility, costs and chart, with none of the solvers' code."""

import statistics
from itertools import combinations, permutations, product

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.units import finest, tolerance
from layoutlab.fuzzy.operators import DEFUZZIFIERS, R_RANGES
from layoutlab.fuzzy.problem import FLOWS, HAZARDOUS, Problem
from layoutlab.rectangles.gaps import AXES, gap_between, require_gap

METHODS = "the paper's heuristic", "annealing and sliding", "beam search and improvement"
SAMPLE = 60  # of a larger chart, about this many links are recomputed


def _is_a_turn(problem: Problem, i: int, box: Record, slack: float) -> bool:
    """Whether one rotation, and no mirror, explains the box's size and both of its points."""
    size = complex(*problem.sizes[i])
    centre = complex(box["x"] + box["length"] / 2, box["y"] + box["width"] / 2)
    for turn in (1, 1j, -1, -1j):
        turned = size * turn
        errors = [abs(turned.real) - box["length"], abs(turned.imag) - box["width"]]
        for key, points in (("pickup", problem.pickups), ("dropoff", problem.dropoffs)):
            errors.append(centre + (complex(*points[i]) - size / 2) * turn - complex(*box[key]))
        if max(map(abs, errors)) <= slack:
            return True
    return False


def price(problem: Problem, record: Record, audit: Audit) -> dict[str, float]:
    names = [box["name"] for box in record["layout"]]
    whole = audit.each_once("every machine is placed once", names, problem.names)
    boxes = [record["layout"][names.index(name)] for name in problem.names if name in names]
    slack = tolerance(problem.sizes.sum(), finest(problem.sizes))
    for box in boxes:
        turned = _is_a_turn(problem, problem.names.index(box["name"]), box, slack)
        detail = f"{box['name']} is resized or mirrored, or its points have not moved with it"
        audit.require("shape", turned, detail, box["name"])
    numbered = [(problem.names.index(box["name"]), box) for box in boxes]
    for (i, one), (j, two) in combinations(numbered, 2):
        require_gap(audit, one, two, problem.clearance, problem.apart.get((i, j), 0), slack)
    if not whole:
        return {}
    pickups, dropoffs = (np.array([box[key] for box in boxes]) for key in ("pickup", "dropoff"))
    flow_cost = float((problem.flow * np.abs(pickups[:, None] - dropoffs).sum(axis=2)).sum())
    length, width = (
        max(b[at] + b[side] for b in boxes) - min(b[at] for b in boxes) for at, side in AXES
    )
    dead_space = length * width - sum(box["length"] * box["width"] for box in boxes)
    values, noise = {"flow_cost": flow_cost, "dead_space": dead_space}, tolerance(length + width)
    noises = {"flow_cost": noise * problem.flow.sum(), "dead_space": noise * (length + width)}
    prices = {"flow_cost": problem.flow_weight, "dead_space": problem.space_weight}
    honour = _honour(problem, record["closeness"], boxes, slack) if "closeness" in record else {}
    if honour:
        prices["chart_cost"], noises["chart_cost"] = (
            problem.closeness_weight,
            slack * len(boxes) ** 2,
        )
    found = values | honour
    values["total"], noises["total"] = (
        sum(price * terms[name] for name, price in prices.items()) for terms in (found, noises)
    )
    values |= honour
    for name, value in values.items():
        audit.value(name, record.get(name), value, noises.get(name, 1e-5))
    audit.claim(record.get("chart_fit") is None or "chart_fit" in values, "there is no chart_fit")
    if "hazards" in record:
        audit.claim(
            record["hazards"] == hazards(problem, boxes), "the hazards are not those listed"
        )
    return values


def hazards(problem: Problem, boxes: list[Record]) -> list[list[str]]:
    slack, ratings = tolerance(problem.sizes.sum(), finest(problem.sizes)), problem.hazard
    return [
        [one["name"], two["name"]]
        for (i, one), (j, two) in combinations(enumerate(boxes), 2)
        if max(ratings[i, j], ratings[j, i]) >= HAZARDOUS and gap_between(one, two) <= slack
    ]


def _honour(problem: Problem, links: list[Record], boxes: list[Record], slack: float) -> Record:
    """The chart's cost and fit, from the closeness that the record states."""
    stated = {(link["from"], link["to"]): link["value"] for link in links}
    ratings, distances, gaps = [], [], []
    for a, b in combinations(boxes, 2):
        both = (stated.get((one["name"], two["name"]), 0) for one, two in ((a, b), (b, a)))
        ratings.append(sum(both) / 2)
        distances.append(sum(abs(a[at] + a[by] / 2 - b[at] - b[by] / 2) for at, by in AXES))
        gaps.append(gap_between(a, b))
    usual, reach = statistics.median(ratings), statistics.fmean(map(max, problem.sizes))
    cost = sum(
        (rating - usual) * (distance if rating > usual else min(0, gap - reach))
        for rating, distance, gap in zip(ratings, distances, gaps)
    )
    if max(ratings) - min(ratings) <= 1e-6 or max(distances) - min(distances) <= slack:
        return {"chart_cost": cost}
    return {"chart_cost": cost, "chart_fit": -statistics.correlation(ratings, distances)}


def _heights(problem: Problem, i: int, j: int, k: int, operator: str, r: float) -> list[float]:
    """One factor of one link, rule by rule."""
    factor, fired, least = problem.factors[k], {}, {}
    value, weight, rules = problem.links[i, j, k], problem.weights[i, j, k], problem.rules[factor]
    words = np.eye(5)
    knots = (range(0, 10, 2), words) if factor in FLOWS else (range(10), words.repeat(2, axis=1))
    values = [float(np.interp(value, knots[0], word)) for word in knots[1]]
    weights = [float(np.interp(weight, [0, 0.15, 0.3, 0.45, 0.6], word)) for word in words]
    for (row, a), (column, b) in product(enumerate(values), enumerate(weights)):
        least[row, column] = fired[row, column] = min(a, b)
        if operator == "werners":
            fired[row, column] = (r * min(a, b) + (1 - r) * (a + b) / 2) * (min(a, b) > 1e-12)
        elif operator == "yager":
            fired[row, column] = max(0, 1 - ((1 - a) ** r + (1 - b) ** r) ** (1 / r))
    fired, heights = fired if max(fired.values()) > 1e-12 else least, []
    for rating in range(6):
        ways = [s for rule, s in fired.items() if s and rules[rule] == rating] or [0]
        if operator == "werners":
            heights.append(r * max(ways) + (1 - r) * sum(ways) / len(ways))
        elif operator == "yager":
            heights.append(min(1, max(*ways, sum(s**r for s in ways) ** (1 / r))))
        else:
            heights.append(max(ways))
    return heights


def _crisp(heights: list[float], defuzzifier: str) -> float:
    if defuzzifier == "coa":
        return float(np.average(range(1, 7), weights=heights))
    if defuzzifier == "centroid":
        axis = np.linspace(0, 7, 7001)
        curves = [np.minimum(h, 1 - abs(axis - k)) for k, h in enumerate(heights, start=1)]
        return float(np.average(axis, weights=np.max(curves, axis=0).clip(0)))
    top = max(heights)
    highest = [k for k, height in enumerate(heights, start=1) if height >= top - 1e-9]
    return highest[0] - (1 - top) if defuzzifier == "fom" else highest[-1] + (1 - top)


def _check_chart(problem: Problem, record: Record, audit: Audit) -> None:
    names = problem.names
    stated = {(link["from"], link["to"]): link["value"] for link in record["closeness"]}
    links = list(permutations(range(len(names)), 2))
    if len(record["closeness"]) != len(links) or set(stated) != set(permutations(names, 2)):
        return audit.claim(False, "the chart does not hold every link once")
    audit.claim(all(0 <= value <= 7 for value in stated.values()), "a closeness is off the scale")
    if "setting" in record:
        operator, r, how = (record["setting"][key] for key in ("operator", "r", "defuzzifier"))
        low, high = R_RANGES.get(operator, (0, -1))
        if not low <= r <= high or how not in DEFUZZIFIERS:
            return audit.claim(False, "the setting is unknown")
    # Release 0.1.0 did not record the setting.
    for i, j in links[:: 1 + len(links) // SAMPLE] if "setting" in record else ():
        ratings = [
            _crisp(_heights(problem, i, j, k, operator, r), how)
            for k in range(len(problem.factors))
        ]
        name = f"the closeness of {names[i]} to {names[j]}"
        audit.value(
            name,
            stated[names[i], names[j]],
            float(np.mean(ratings)),
            1e-3 if how == "centroid" else 1e-8,
        )

    if sorted(record["order"]) != sorted(names):
        return audit.claim(False, "the order does not hold every machine once")
    chart = np.array([[stated.get((a, b), 0) for b in record["order"]] for a in record["order"]])
    for k, name in enumerate(record["order"]):
        pull = (chart + chart.T)[k:, : k or None].sum(axis=1)
        audit.claim(pull[0] >= pull.max() - 1e-6, f"{name} comes too early in the order")
    return None


def check(problem: Problem, record: Record) -> dict[str, float]:
    audit = Audit()
    values = price(problem, record, audit)
    audit.claim({"flow_cost", "dead_space", "total"} <= set(record), "a cost is not stated")
    if "closeness" in record:
        audit.claim(record["method"] in METHODS, "the method is unknown")
        _check_chart(problem, record, audit)
    audit.close()
    return values
