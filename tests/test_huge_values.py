"""One huge value among ordinary ones gives the right answer, or one that is not called optimal."""

from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

import layoutlab
from layoutlab import CheckError, InputWarning, cells, dynamic, fuzzy, rank, workshop


def with_value(problem, fields, index, value):
    """A copy of the problem with this value at one index of each of the fields."""
    changes = {}
    for field in fields.split():
        changes[field] = getattr(problem, field).copy()
        changes[field][index] = value
    return replace(problem, **changes)


def solved(kind, problem, **options):
    return layoutlab.solve(kind, problem, progress=False, **options).json


def small_plant(seed):
    """Four machine types and five parts without clear families, so that the goals conflict."""
    rng = np.random.default_rng(seed)
    visits = (rng.random((5, 4)) < 0.55) | np.eye(5, 4, dtype=bool)
    part, machine = np.nonzero(visits)
    time = rng.integers(8, 51, len(part)) / 10
    return replace(cells.stand_in(4, 5, 2, seed), part=part, machine=machine, time=time)


def payoff_values(record):
    return np.array([[row[name] for name in record["ideal"]] for row in record["payoff"]])


def assert_same_optimum(found, right):
    assert found["status"] == "optimal"
    assert payoff_values(found) == pytest.approx(payoff_values(right), rel=1e-8)
    assert found["satisfaction"] == pytest.approx(right["satisfaction"], abs=1e-7)


@cache
def example_at_price(price):
    return solved("cells", with_value(cells.example(), "subcontract transfer", 0, price))


@pytest.mark.parametrize("price", [1e9, 1e15])
def test_a_prohibitive_price_gives_the_cells_of_a_high_one(price):
    assert_same_optimum(example_at_price(price), example_at_price(100))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "fields", "large"),
    [
        ("tight", "subcontract transfer", 100),
        ("paper", "subcontract", 100),
        ("paper", "price", 1e6),
        ("paper", "capacity", 1e7),
    ],
)
def test_highs_gives_the_cells_of_a_merely_large_value(method, fields, large):
    right = solved("cells", with_value(small_plant(2), fields, 2, large))
    found = solved("cells", with_value(small_plant(2), fields, 2, 1e15), method=method)
    assert_same_optimum(found, right)


@pytest.mark.parametrize(("field", "value"), [("demand", 1e15), ("time", 1e12)])
def test_cells_with_a_huge_load_are_not_called_optimal(field, value):
    with pytest.warns(InputWarning, match="not proven optimal"):
        found = solved("cells", with_value(small_plant(2), field, 2, value))
    assert found["status"] == "feasible"


def test_a_prohibitive_price_hides_no_wrong_cost_from_the_checker():
    problem = with_value(cells.example(), "subcontract transfer", 0, 1e15)
    design = example_at_price(100)["payoff"][0]
    cells.check(problem, design)
    with pytest.raises(CheckError, match="cost is stated"):
        cells.check(problem, design | {"cost": design["cost"] - 1000})


def front_by_brute_force(problem):
    """The points (cost, closeness) of the front. The sums are exact if the data are whole."""
    layouts = [list(layout) for layout in permutations(problem.names)]
    plans = product(layouts, repeat=problem.periods)
    points = {dynamic.objectives(problem, list(plan)) for plan in plans}
    front = []
    for cost, closeness in sorted(points, key=lambda point: (point[0], -point[1])):
        if not front or closeness > front[-1][1]:
            front.append((cost, closeness))
    return front


def row_of_four():
    problem = dynamic.stand_in(1, 4, 2, seed=1)
    return replace(problem, shift_costs=problem.shift_costs // 4)


@pytest.mark.parametrize(
    ("field", "index", "value"),
    [
        ("shift_costs", 0, 1e15),
        ("flows", (1, 0, 2), 1e15),
        ("chart", (0, 2), 1e12),
        ("chart", (0, 2), -1e15),
    ],
)
def test_a_huge_value_leaves_the_front_exact(field, index, value):
    problem = with_value(row_of_four(), field, index, value)
    found = solved("dynamic", problem)
    assert found["exact"]
    points = [(point["cost"], point["closeness"]) for point in found["front"]]
    assert points == front_by_brute_force(problem)


def test_a_front_that_floats_cannot_hold_is_not_called_exact():
    with pytest.warns(InputWarning, match="may lack plans"):
        found = solved("dynamic", with_value(row_of_four(), "flows", (1, 0, 2), 1e20))
    assert not found["exact"]


def test_a_huge_score_hides_no_wrong_closeness_from_the_checker():
    problem = with_value(row_of_four(), "chart", (0, 2), -1e12)
    found = solved("dynamic", problem)
    found["front"][-1]["closeness"] += 1
    with pytest.raises(CheckError, match="closeness"):
        dynamic.check(problem, found)


@pytest.mark.parametrize("method", ["auto", "strong", "paper"])
def test_a_huge_weight_leaves_the_other_links_optimal(method):
    problem = workshop.stand_in(4, 0, seed=0)
    pair = next(iter(problem.weights))
    large = replace(problem, weights=problem.weights | {pair: 1e4})
    huge = replace(problem, weights=problem.weights | {pair: 1e15})
    found = layoutlab.solve("workshop", huge, method=method, progress=False)
    assert found.json["status"] == "optimal"
    cost_if_large = layoutlab.check("workshop", large, {"layout": found.tables["layout"]})
    assert cost_if_large.objectives["cost"] == pytest.approx(solved("workshop", large)["cost"])


@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
def test_a_huge_flow_leaves_the_other_machines_well_placed():
    problem = fuzzy.example()
    first_link = (*np.argwhere(problem.flow > 0)[0], 0)
    large = solved("fuzzy", with_value(problem, "links", first_link, 1e4))
    huge = solved("fuzzy", with_value(problem, "links", first_link, 1e15))
    assert huge["total"] == pytest.approx(large["total"], rel=0.05)


def table_with_weight(weight):
    """The first criterion has this weight, and rates some alternatives alike."""
    problem = rank.stand_in(7, 6, seed=1)
    threshold = float(np.ptp(problem.values[:, 0])) / 7
    first = replace(problem.criteria[0], function="u-shape", q=threshold)
    problem = replace(problem, criteria=(first, *problem.criteria[1:]))
    return with_value(problem, "weights", 0, weight)


@pytest.mark.parametrize("weight", [1e12, 1e15])
def test_other_criteria_break_the_ties_of_a_huge_weight(weight):
    found = solved("rank", table_with_weight(weight))
    right = solved("rank", table_with_weight(1e4))
    for name, flows in right["flows"].items():
        assert found["flows"][name]["rank"] == flows["rank"]


def test_a_huge_weight_hides_no_wrong_order_from_the_checker():
    problem = table_with_weight(1e10)
    found = solved("rank", problem)
    ranking = found["ranking"]
    ranking[1], ranking[2] = ranking[2], ranking[1]
    with pytest.raises(CheckError, match="ranked too high"):
        rank.check(problem, found)
