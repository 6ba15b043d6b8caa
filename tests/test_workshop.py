import copy
from dataclasses import replace
from itertools import combinations, product

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import layoutlab
from layoutlab import Budget, CheckError, InputError, workshop
from layoutlab.planner.workshop.solvers.branch_and_bound import close_gap
from layoutlab.planner.workshop.solvers.packing import packed
from layoutlab.workshop import Item, Problem
from test_cells import scip_optimum


def checked_cost(problem, result):
    assert result.optimal
    return workshop.check(problem, workshop.to_record(problem, result))["cost"]


@st.composite
def problems(draw):
    """With twins, fractional sizes, fixed facilities, points, gaps and a department, by chance."""
    sides = st.sampled_from([(1, 2), (2, 1), (1.5, 2.5), (2, 2), (1 / 3, 3), (0, 0)])
    count, grouped = draw(st.integers(2, 5)), draw(st.integers(0, 2))
    items = [Item(f"F{i}", *draw(sides), count if i < grouped else -1) for i in range(count)]
    if corner := draw(st.sampled_from([None, None, (0, 0), (5.5, 2)])):
        items[-1] = replace(items[-1], corner=corner)
    items += [Item("D", 5, 4, is_department=True)] * bool(grouped)
    weights = {
        pair: draw(st.sampled_from([0, 1, 1, 2.5])) for pair in combinations(range(count), 2)
    }
    clearance = draw(st.sampled_from([0, 0, 0.25]))
    apart = draw(st.sampled_from([{}, {}, {(0, count - 1): 1}, {(0, 1): 0.5}]))
    weights = {pair: w for pair, w in weights.items() if w}
    return Problem((11, 7), tuple(items), weights, clearance, apart)


@pytest.mark.slow
@settings(max_examples=60)
@given(problems())
def test_every_method_has_the_papers_optimum(problem):
    expected = checked_cost(problem, workshop.solve_published(problem))
    for method in ("strong", "auto"):
        found = checked_cost(problem, workshop.solve(problem, method=method))
        assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_branch_and_bound_matches_highs_across_departments(seed):
    problem = workshop.stand_in(6, seed % 3, seed)
    problem = replace(problem, weights={pair: w / 7 for pair, w in problem.weights.items()})
    expected = checked_cost(problem, workshop.solve(problem, method="strong"))
    assert checked_cost(problem, workshop.solve(problem)) == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("floor", [(7, 7), (9, 5), (5, 9)])
@pytest.mark.parametrize("seed", range(3))
def test_the_branch_and_bound_loses_no_optimum_to_symmetry(seed, floor):
    """It starts from a poor layout, so it has to find the best one itself."""
    rng = np.random.default_rng(seed)
    sizes = [(1, 3), (3, 1), (2, 4), (2, 3)]  # the first two are twins
    weights = {(i, j): float(rng.integers(1, 9)) for i, j in combinations(range(1, 4), 2)}
    weights |= {(0, j): weights[1, j] for j in (2, 3)}
    problem = Problem(floor, tuple(Item(f"F{k}", *s) for k, s in enumerate(sizes)), weights)
    start = packed(problem, Budget(), problem)
    best = checked_cost(problem, workshop.solve_published(problem))
    assert start.cost > best
    assert checked_cost(problem, close_gap(problem, start, [], Budget(), 1e6)) == pytest.approx(
        best
    )


@pytest.mark.parametrize(("seed", "clearance"), [(0, 0), (1, 0), (2, 0.5), (3, 0.5)])
def test_the_optimum_matches_brute_force_on_a_half_grid(seed, clearance):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 3, (3, 2))
    weights = {pair: int(rng.integers(1, 5)) for pair in combinations(range(3), 2)}
    least = {(0, 1): clearance * 2, (0, 2): clearance, (1, 2): clearance}
    items = tuple(Item(f"F{i}", *size) for i, size in enumerate(sizes.tolist()))
    problem = Problem((5, 3), items, weights, clearance, {(0, 1): least[0, 1]})
    places = [
        [
            (x + a / 2, y + b / 2, a, b)
            for a, b in {(*size,), (*size[::-1],)}
            for x in np.arange(0, 5.1 - a, 0.5)
            for y in np.arange(0, 3.1 - b, 0.5)
        ]
        for size in sizes.tolist()
    ]
    boxes = np.array(list(product(*places)))
    gaps = {(i, j): abs(boxes[:, i, :2] - boxes[:, j, :2]) for i, j in weights}
    apart = np.all(
        [
            (gaps[i, j] >= least[i, j] + (boxes[:, i, 2:] + boxes[:, j, 2:]) / 2).any(axis=1)
            for i, j in weights
        ],
        axis=0,
    )
    best = sum(w * gaps[pair].sum(axis=1) for pair, w in weights.items())[apart].min()
    assert checked_cost(problem, workshop.solve(problem)) == pytest.approx(best)


@pytest.mark.parametrize("unit", [1, 0.3048, 1000, 1 / 3])
def test_the_example_in_any_unit_order_and_names(unit):
    tables = {
        name: table.replace({"conveyor": "نقاله"})[::-1]
        for name, table in layoutlab.example("workshop").items()
    }
    for table in tables.values():
        for column in {"length", "width", "x", "y", "value"} & set(table):
            table[column] *= unit
    record = layoutlab.solve("workshop", tables).json
    assert (record["status"], record["cost"]) == ("optimal", pytest.approx(183.5 * unit))


@pytest.mark.slow
def test_a_large_floor_gets_a_checked_layout_and_an_open_gap():
    problem = workshop.stand_in(30, 5, seed=0)
    record = workshop.to_record(problem, workshop.solve(problem, Budget(3)))
    assert 0 < record["bound"] < workshop.check(problem, record)["cost"]
    assert record["status"] == "feasible"


def test_infeasibility_names_the_cause():
    with pytest.raises(InputError, match="sticks out"):
        workshop.solve(Problem((5, 5), (Item("a", 3, 3, corner=(4, 0)),), {}))
    items = Item("a", 3, 3, 2), Item("b", 3, 3, 2), Item("paint", 5, 5, is_department=True)
    with pytest.raises(InputError, match="department 'paint'"):
        workshop.solve(Problem((20, 20), items, {}))
    with pytest.raises(InputError, match="around the fixed"):
        workshop.solve(Problem((5, 5), (Item("a", 3, 3), Item("pillar", 1, 1, corner=(2, 2))), {}))


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_exported_models_solve_elsewhere_whatever_the_names(tmp_path, method):
    names = "انبار", "a\nEnd", "x + y <= 3"
    problem = Problem(
        (9, 9), tuple(Item(name, 2, 1) for name in names), {(0, 1): 2, (1, 2): 3, (0, 2): 1}
    )
    for suffix in ("lp", "mps"):
        layoutlab.export("workshop", problem, tmp_path / f"model.{suffix}", method=method)
        assert "انبار" in (tmp_path / f"model.{suffix}").read_text(encoding="utf-8")
    solver = highspy.Highs()
    solver.readModel(str(tmp_path / "model.lp"))
    solver.run()
    assert scip_optimum(tmp_path / "model.mps") == pytest.approx(7) == solver.getObjectiveValue()


@pytest.mark.parametrize(
    ("name", "change", "complaint"),
    [
        ("cnc_1", {"length": 9}, "wrong size"),
        ("door", {"y": 3}, "moved"),
        ("cnc_1", {"x": 21}, "outside"),
        ("staff", {"x": 99}, "outside|off the floor"),
    ],
)
def test_the_checker_rejects(name, change, complaint):
    answer = layoutlab.solve("workshop", workshop.example())
    record = copy.deepcopy(answer.json)
    next(box for box in record["layout"] if box["name"] == name).update(change)
    with pytest.raises(CheckError, match=complaint):
        workshop.check(answer.problem, record)


def test_the_checker_rejects_the_overlap_that_the_misprint_allows():
    problem = Problem((9, 9), (Item("a", 2, 2), Item("b", 2, 2)), {(0, 1): 1})
    with pytest.raises(CheckError, match="overlaps"):
        checked_cost(problem, workshop.solve_published(problem, ["separation"]))
