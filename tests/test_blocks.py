"""The search for block layouts, against brute force, a second solver and published layouts."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import layoutlab
from conftest import ROOT
from layoutlab import Budget, CheckError, InputError, InputWarning, blocks
from layoutlab.core.milp import new_model
from layoutlab.planner.blocks.solvers import hopping, slicing
from layoutlab.planner.blocks.solvers.candidates import are_alike
from layoutlab.planner.blocks.solvers.finishing import finish
from layoutlab.planner.blocks.solvers.scaling import objective, on_own_scale
from layoutlab.planner.blocks.solvers.search import BlockSearch
from test_numbers import leaves

SIDES = ["x", "y", "length", "width"]


def solved(problem, **options):
    return layoutlab.solve("blocks", problem, progress=False, **options).json


def slicing_layouts(problem, members, room):
    """Every slicing layout of these departments that keeps the limits on shape."""
    x, y, length, width = room
    areas = np.array([department.area for department in problem.departments])
    if len(members) == 1:
        if min(length, width) >= problem.departments[members[0]].least_side:
            yield {members[0]: room}
        return
    for size in range(1, len(members)):
        for firsts in map(list, combinations(members, size)):
            seconds = [member for member in members if member not in firsts]
            share = areas[firsts].sum() / areas[members].sum()
            left = share * length
            lower = share * width
            for first_room, second_room in [
                ((x, y, left, width), (x + left, y, length - left, width)),
                ((x, y, length, lower), (x, y + lower, length, width - lower)),
            ]:
                for one, other in product(
                    slicing_layouts(problem, firsts, first_room),
                    slicing_layouts(problem, seconds, second_room),
                ):
                    yield one | other


def scores_by_brute_force(problem):
    everyone = list(range(len(problem.names)))
    for rooms in slicing_layouts(problem, everyone, (0, 0, *problem.floor)):
        layout = [{"name": problem.names[i]} | dict(zip(SIDES, rooms[i])) for i in everyone]
        yield layoutlab.check("blocks", problem, {"layout": layout}).objectives


@pytest.mark.parametrize(("seed", "metric"), [(0, "rectilinear"), (1, "euclidean")])
def test_four_departments_on_a_full_floor_get_the_optimum(seed, metric):
    """Every way to fill a rectangle with four others is a slicing layout."""
    problem = replace(blocks.stand_in(4, seed, spare=0), metric=metric)
    least = min(scores["cost"] for scores in scores_by_brute_force(problem))
    assert solved(problem)["cost"] == pytest.approx(least, rel=1e-8)


@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
@pytest.mark.parametrize("has_flows", [False, True])
def test_the_adjacency_score_is_traded_against_the_cost(has_flows):
    chart = np.array([[0, -1, 4, 0], [-1, 0, 1, 3], [4, 1, 0, -1], [0, 3, -1, 0]])
    problem = replace(blocks.stand_in(4, 2, spare=0), closeness=chart, closeness_weight=500)
    problem = replace(problem, flows=problem.flows * has_flows)

    def value(scores):
        return scores["cost"] - 500 * scores["adjacency"]

    least = min(map(value, scores_by_brute_force(problem)))
    assert value(solved(problem)) == pytest.approx(least, rel=1e-8)


def test_spare_floor_lets_a_chain_of_thin_departments_line_up():
    """Two centres are at least half of both short sides apart, and only a row meets that bound."""
    areas = [4, 16, 36, 9]
    departments = tuple(blocks.Department(f"D{i}", area, 4) for i, area in enumerate(areas))
    problem = blocks.Problem((40, 40), departments, np.eye(4, k=1))
    short_sides = np.sqrt(areas) / 2
    assert solved(problem)["cost"] == pytest.approx((short_sides[1:] + short_sides[:-1]).sum() / 2)


def test_a_pinwheel_around_a_fixed_department_is_found():
    """No slicing layout has a department in the very middle of these five."""
    ring = [blocks.Department(name, 2, max_aspect=2) for name in "abcd"]
    middle = blocks.Department("middle", 1, fixed=(1, 1, 1, 1))
    flows = np.zeros((5, 5))
    flows[4, :4] = 1
    found = solved(blocks.Problem((3, 3), (*ring, middle), flows))
    assert found["cost"] == pytest.approx(4 * 1.5)


def test_a_pinwheel_is_found_where_no_slicing_layout_is_as_cheap():
    ring = [blocks.Department(name, 2, max_aspect=2.1) for name in "abcd"]
    flows = np.zeros((5, 5))
    flows[4, :4] = 1
    problem = blocks.Problem((3, 3), (*ring, blocks.Department("middle", 1, 2.1)), flows)
    search = BlockSearch(on_own_scale(problem), seed=0)
    search.improve(Budget(), "auto", effort=0.01)  # one run over trees, and no hopping
    least = min(found.value for found in search.feasible) * search.problem.cost_unit
    assert least == pytest.approx(4 * 1.5)
    assert all(scores["cost"] > least + 0.1 for scores in scores_by_brute_force(problem))


def test_any_tree_with_twisted_cuts_fills_the_floor_exactly():
    rng = np.random.default_rng(0)
    problem = on_own_scale(blocks.stand_in(14, 0, spare=0))
    problem = problem._replace(least_sides=0 * problem.least_sides)

    def random_tokens(members):
        if len(members) == 1:
            return list(members)
        halves = np.split(members, [rng.integers(1, len(members))])
        return [-rng.integers(1, 5), *random_tokens(halves[0]), *random_tokens(halves[1])]

    def laid_out(tokens):
        tree = slicing.tree_arrays(np.array(tokens))
        slicing.exchange(problem, problem.floor, tree, np.ones(1, bool))  # stops at once
        return tree

    pinwheels = 0
    for _ in range(1000):
        tree = laid_out(random_tokens(rng.permutation(14)))
        assert objective(problem, tree.cells) < np.inf
        assert laid_out(tree.tokens).cells.tolist() == tree.cells.tolist()
        pinwheels += tree.tokens.min() < slicing.STACKED
    assert pinwheels > 100


@pytest.mark.slow
def test_the_public_pinwheel_of_ab20_is_reached(catalogued):
    best_known = catalogued("AB20-ar04").best_known
    scaled = on_own_scale(layoutlab.read("blocks", "AB20-ar04"))
    goal = (best_known + 0.005) / scaled.cost_unit
    search = BlockSearch(scaled, seed=0)
    search.improve(Budget(), "auto", effort=60, goal=goal)
    assert min(found.value for found in search.feasible) <= goal


@pytest.mark.parametrize("metric", ["rectilinear", "euclidean"])
def test_the_gradient_of_the_energy_is_its_slope(metric):
    problem = on_own_scale(replace(blocks.stand_in(7, 0), metric=metric))
    rng = np.random.default_rng(0)
    state = rng.uniform(-1, 3, (3, 7))
    gradient = np.zeros_like(state)

    def energy(at, into):
        return sum(hopping.energy(problem, at, hopping.SOFT, hopping.settling_arrays(7), into))

    energy(state, gradient)
    for index in np.ndindex(state.shape):
        step = np.zeros_like(state)
        step[index] = 1e-6
        unused = np.zeros_like(state)
        slope = (energy(state + step, unused) - energy(state - step, unused)) / 2e-6
        assert gradient[index] == pytest.approx(slope, abs=1e-5)


def test_finishing_agrees_with_a_nonlinear_solver():
    """One department lies left of two stacked ones."""
    flows = np.array([[0, 5, 1], [0, 0, 3], [0, 0, 0]])
    departments = tuple(blocks.Department(n, a, 9) for n, a in zip("abc", [1.5, 1, 0.5]))
    problem = on_own_scale(blocks.Problem((2, 1.7), departments, flows, "euclidean"))
    start = np.array([[0.5, 0.75, 1, 1.5], [1.5, 0.5, 1, 1], [1.5, 1.25, 1, 0.5]])

    def cost(variables):
        x, y, _ = variables.reshape(3, 3)
        return (flows * np.hypot(x[:, None] - x, y[:, None] - y)).sum()

    def rooms(variables):
        x, y, lengths = variables.reshape(3, 3)
        widths = problem.areas / lengths
        left, right = x - lengths / 2, x + lengths / 2
        bottom, top = y - widths / 2, y + widths / 2
        apart = [left[1] - right[0], left[2] - right[0], bottom[2] - top[1]]
        return np.concatenate([left, bottom, 2 - right, 1.7 - top, apart])

    constraint = {"type": "ineq", "fun": rooms}
    peer = minimize(cost, start[:, :3].T.ravel(), constraints=constraint, tol=1e-12)

    def finish_after_a_users_own_model():
        model = new_model({"threads": 3})
        model.maximize(model.addIntegral(0, 3))
        return finish(problem, start, Budget())

    with ThreadPoolExecutor(1) as new_thread:  # HiGHS remembers "threads" in each one
        boxes = new_thread.submit(finish_after_a_users_own_model).result()
    finished = objective(problem, boxes) * problem.cost_unit
    assert finished == pytest.approx(peer.fun, rel=1e-6)
    assert finished < 0.97 * cost(start[:, :3].T.ravel())


def test_the_answer_depends_on_neither_threads_nor_units():
    problem = blocks.stand_in(9, 3)
    found = solved(problem, effort=0.5, workers=1)
    assert solved(problem, effort=0.5, workers=3) == found

    departments = tuple(replace(one, area=one.area * 1e6) for one in problem.departments)
    floor = tuple(1000 * side for side in problem.floor)
    in_millimetres = replace(problem, departments=departments, floor=floor, flows=problem.flows / 8)
    assert solved(in_millimetres, effort=0.5)["cost"] == pytest.approx(125 * found["cost"])


def test_a_huge_flow_leaves_the_other_departments_well_placed():
    def with_flow(value):
        flows = blocks.example().flows
        flows[0, 2] = value
        return replace(blocks.example(), flows=flows)

    layout = solved(with_flow(1e15))["layout"]
    priced = layoutlab.check("blocks", with_flow(1e5), {"layout": layout})
    assert priced.objectives["cost"] == pytest.approx(solved(with_flow(1e5))["cost"], rel=1e-6)


def test_a_large_problem_has_an_answer_without_any_time():
    assert len(solved(blocks.stand_in(60, 0), time_limit=0.001)["layout"]) == 60


def test_pairwise_exchange_gives_a_feasible_layout_that_is_no_better():
    problem = blocks.stand_in(9, 1)
    exchanged = solved(problem, method="exchange", effort=0.2)["cost"]
    barely_started = solved(problem, method="exchange", effort=0.01)["cost"]
    assert solved(problem, effort=1)["cost"] < exchanged < barely_started


def test_a_search_that_fails_names_what_is_too_narrow():
    squares = tuple(replace(one, max_aspect=1.1) for one in blocks.example().departments)
    with pytest.raises(InputError, match=r"too narrow: .*grinding by \d"):
        solved(replace(blocks.example(), departments=squares))


@pytest.fixture(scope="module")
def eight():
    return layoutlab.solve("blocks", layoutlab.example("blocks"), candidates=8)


def sides_of_each_pair(layout):
    """For each ordered pair: whether the first lies left of the second, and whether below it."""
    return {
        (one["name"], other["name"]): (
            one["x"] + one["length"] <= other["x"] + 1e-6,
            one["y"] + one["width"] <= other["y"] + 1e-6,
        )
        for one, other in product(layout, repeat=2)
    }


def test_no_two_candidates_are_mirror_images_or_one_swap_apart(eight):
    candidates = eight.json["candidates"]
    assert len(candidates) == 8
    assert candidates[0]["cost"] == eight.json["cost"]
    names = eight.problem.names
    swaps = [{}] + [{one: other, other: one} for one, other in combinations(names, 2)]
    arrangements = [sides_of_each_pair(candidate["layout"]) for candidate in candidates]
    for first, second in combinations(arrangements, 2):
        for swap, flips_x, flips_y in product(swaps, [False, True], [False, True]):
            image = {}
            for a, b in second:
                is_left = second[(b, a) if flips_x else (a, b)][0]
                is_below = second[(b, a) if flips_y else (a, b)][1]
                image[swap.get(a, a), swap.get(b, b)] = (is_left, is_below)
            assert image != first


def test_a_swap_that_shifts_all_others_is_still_only_a_swap():
    def row(order):
        lengths = np.array([4, 1, 1, 1, 0.5])[order]
        boxes = np.ones((5, 4))
        boxes[order, 0] = lengths.cumsum() - lengths / 2
        boxes[order, 2] = lengths
        return boxes

    problem = on_own_scale(blocks.example())
    assert are_alike(problem, row([0, 1, 2, 3, 4]), row([4, 1, 2, 3, 0]))
    assert not are_alike(problem, row([0, 1, 2, 3, 4]), row([2, 4, 0, 3, 1]))


def test_too_few_different_layouts_warn():
    with pytest.warns(InputWarning, match="only 1 candidate of the 2 wanted"):
        solved(blocks.stand_in(2, 0, spare=0), candidates=2)


@pytest.mark.slow
def test_rank_reads_the_candidates_as_they_stand_and_with_own_scores(eight, tmp_path):
    eight.save(tmp_path)
    ranked = layoutlab.solve("rank", tmp_path / "candidates.csv").json
    assert list(ranked["weights"]) == ["handling cost", "adjacency", "shape"]
    assert len(ranked["ranking"]) == 8

    scored = eight.tables["candidates"].copy()
    scored["own score 1 (max)"] = [1, 2, 3, 4, 5, 4, 3, 2]
    assert "own score 1" in layoutlab.solve("rank", scored).json["weights"]
    scored.loc[3, "own score 2 (max)"] = "5"
    with pytest.raises(InputError, match=r"own score 2.*empty"):
        layoutlab.solve("rank", scored)


@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
def test_rank_reads_candidates_with_negative_adjacency():
    problem = replace(blocks.example(), closeness=np.eye(5) - 1)
    answer = layoutlab.solve("blocks", problem, candidates=2, effort=0.05)
    assert answer.json["unwanted_neighbours"]
    assert layoutlab.solve("rank", answer.tables["candidates"]).json["weighting"] == "given"


def test_the_checker_notices_a_change_to_any_number(eight):
    record = copy.deepcopy(eight.json)
    record["candidates"] = record["candidates"][:2]
    numbers = [(path, value) for path, value in leaves(record) if type(value) in (int, float)]
    missed = set()
    for path, value in numbers:
        holder = record
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] = value + 0.01
        try:
            blocks.check(eight.problem, record)
            missed.add(path)
        except CheckError:
            pass
        holder[path[-1]] = value
    assert len(numbers) > 60
    assert missed == {("format",), ("candidates_wanted",)}


@pytest.mark.parametrize("name", ["vC10Ra", "AB20-ar03", "Du62"])
def test_the_checker_prices_public_layouts_as_their_authors_do(name, catalogued, third_party):
    best_known = catalogued(name).best_known
    problem = layoutlab.read("blocks", name)
    lines = third_party(f"blocks/layouts/{name}.txt").read_text("ascii").splitlines()
    rows = [line.split() for line in lines[1 : len(problem.names) + 2]]
    *boxes, (cost, *_) = [[float(word) for word in row[:5]] for row in rows]
    layout = []
    for number, x, y, middle_x, middle_y in boxes:
        sides = [x, y, 2 * (middle_x - x), 2 * (middle_y - y)]
        layout.append({"name": f"{number:g}"} | dict(zip(SIDES, sides)))
    right = max(box["x"] + box["length"] for box in layout)
    if not math.isclose(right, problem.floor[0], rel_tol=1e-3):
        problem = replace(problem, floor=problem.floor[::-1])  # the file has the floor turned
    checked = layoutlab.check("blocks", problem, {"layout": layout})
    assert checked.feasible
    assert checked.objectives["cost"] == pytest.approx(cost)
    assert cost == pytest.approx(best_known)


@pytest.mark.parametrize("name", ["O7", "O8", "O9", "vC10Es", "MB12"])
def test_a_short_search_meets_the_best_known_cost(name, catalogued):
    instance = catalogued(name)
    found = solved(name, effort=2)
    assert found["cost"] == pytest.approx(instance.best_known, rel=5e-6)


@pytest.mark.parametrize(
    "file",
    sorted((ROOT / "benchmarks" / "block_layouts").glob("*.csv")),
    ids=lambda file: file.stem,
)
def test_a_stored_layout_beats_the_best_known_cost_with_exact_areas(file, catalogued):
    best_known = catalogued(file.stem).best_known
    problem = layoutlab.read("blocks", file.stem)
    checked = layoutlab.check("blocks", problem, file)
    assert checked.feasible
    assert checked.objectives["cost"] < best_known

    # Far stricter than the checker, so that no tolerance can be the source of the gain.
    x, y, length, width = pd.read_csv(file)[SIDES].to_numpy().T
    areas = [department.area for department in problem.departments]
    assert length * width == pytest.approx(areas, rel=1e-8)
    least_sides = np.array([department.least_side for department in problem.departments])
    assert (np.minimum(length, width) > least_sides * (1 - 1e-8)).all()
    overlap_x = np.minimum.outer(x + length, x + length) - np.maximum.outer(x, x)
    overlap_y = np.minimum.outer(y + width, y + width) - np.maximum.outer(y, y)
    assert np.triu(np.minimum(overlap_x, overlap_y), 1).max() < 1e-8 * max(problem.floor)
    ends = np.array([(x + length).max(), (y + width).max()])
    assert (ends < np.multiply(problem.floor, 1 + 1e-8)).all()
