"""The classical methods, as their lessons write them, against independent calculations."""

import math
import random
import warnings
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import ndimage
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import cityblock, pdist, squareform

import layoutlab
from layoutlab.review.papers import CLASSICS
from layoutlab.review.run_parameters import parameters_of
from layoutlab.teaching.course import for_the_instructor
from lesson_runs import Lesson
from notebook_tools import code_of, opened, tagged
from remembered_solves import each_solve_once

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("classics")]
each_seed = pytest.mark.parametrize("seed", range(5))


@cache
def run_of(name):
    """A lesson that has run to its end, with the solutions of its exercises."""
    lesson = Lesson(for_the_instructor(opened(CLASSICS[name])))
    with each_solve_once():
        for cell in code_of(lesson.notebook.cells):
            lesson.run(cell)
    return lesson


class Names:
    """What a lesson defines, as attributes."""

    def __init__(self, lesson):
        self.lesson = lesson

    def __getattr__(self, name):
        return run_of(self.lesson).scope[name]


@pytest.fixture
def planning():
    return Names("planning")


@pytest.fixture
def layouts():
    return Names("layouts")


@pytest.fixture
def grouping():
    return Names("grouping")


@pytest.mark.parametrize("name", CLASSICS)
def test_a_lessons_defaults_are_the_registered_ones(name):
    (cell,), defaults = tagged(opened(CLASSICS[name]), "parameters"), {}
    exec(cell.source, {}, defaults)
    assert defaults == {key: parameter.default for key, parameter in parameters_of(name).items()}


# From routings to a first plan


def random_chart(names, rng):
    return {pair: rng.choice("AEIOUUX") for pair in combinations(names, 2)}


@each_seed
def test_the_from_to_chart_is_the_librarys(planning, seed):
    rng = random.Random(seed)
    names = list("abcde")
    routings = {f"p{k}": rng.sample(names, 4) for k in range(4)}
    routings["back and forth"] = list("ababcde")
    loads = {part: rng.randint(1, 50) for part in routings}
    steps = [(part, k, name) for part in routings for k, name in enumerate(routings[part], 1)]
    tables = {
        "departments": pd.DataFrame({"name": names, "area": 1}),
        "routings": pd.DataFrame(steps, columns=["part", "step", "department"]),
        "demand": pd.DataFrame(loads.items(), columns=["part", "demand"]),
        "settings": pd.DataFrame({"key": ["floor_length", "floor_width"], "value": [5, 1]}),
    }
    expected = layoutlab.read("blocks", tables).flows
    chart = planning.from_to_chart(names, routings, loads)
    assert chart.to_numpy().tolist() == np.asarray(expected).tolist()
    assert sum(planning.flows_between(chart).values()) == np.sum(expected)


def test_the_pq_analysis_adds_up_the_largest_first(planning):
    table = planning.pq_analysis({"a": 10, "b": 60, "c": 30})
    assert table["running share, %"].to_dict() == {"b": 60, "c": 90, "a": 100}


def test_a_letter_starts_at_its_limit_and_an_x_always_wins(planning):
    letters = [planning.letter_for(flow, planning.flow_limits) for flow in (110, 109, 80, 79, 1, 0)]
    assert letters == list("AEEIOU")
    for by_flow, by_interview in product("AEIOU", "AEIOUX"):
        chart = planning.combined({"pair": by_flow}, {"pair": (by_interview, "")})
        # But for X, the order of importance is that of the alphabet.
        assert chart["pair"] == ("X" if by_interview == "X" else min(by_flow, by_interview))


@each_seed
def test_a_department_gets_the_fewest_stations_that_do_its_work(planning, seed):
    rng = random.Random(seed)
    demand = {part: rng.randint(1, 3000) for part in planning.routings}
    work = Counter()
    for part, routing in planning.routings.items():
        for department in routing:
            work[department] += demand[part] * planning.minutes_per_unit.get(department, 0)
    areas = planning.space_requirements(demand)
    for department, station_area in planning.station_areas.items():
        stations = planning.stations_needed(department, demand)
        assert (stations - 1) * 2040 < work[department] <= stations * 2040
        assert 0 <= areas[department] - 1.25 * stations * station_area < 16


@each_seed
def test_no_swap_improves_a_finished_relationship_diagram(planning, seed):
    names = list("abcdef")
    chart = random_chart(names, random.Random(seed))
    lines = dict(zip("AEIOUX", [4, 3, 2, 1, 0, -2]))

    def tension(order):
        place = dict(zip(order, product(range(2), range(3))))
        return sum(lines[chart[a, b]] * cityblock(place[a], place[b]) for a, b in chart)

    last = planning.relationship_diagrams(names, 3, chart)[-1]
    assert planning.tension(last, 3, chart) == tension(last)
    one_swap_away = [p for p in permutations(last) if sum(np.array(p) != np.array(last)) == 2]
    assert tension(last) <= min(map(tension, one_swap_away))


@pytest.mark.parametrize("columns", [2, 3, 4])
def test_a_block_layout_fills_the_hall_and_costs_what_the_checker_says(planning, columns):
    order = random.Random(columns).sample(planning.departments, 8)
    layout = planning.block_layout(order, columns, planning.areas, 32)
    any_shape = planning.problem["departments"].assign(max_aspect=100)
    checked = layoutlab.check("blocks", planning.problem | {"departments": any_shape}, layout)
    assert checked.feasible
    assert planning.handling_cost(layout, planning.flows) == pytest.approx(
        checked.objectives["cost"]
    )


def test_what_the_text_says_of_the_diagrams(planning):
    def steps(order, one, other):
        return cityblock(divmod(order.index(one), 4), divmod(order.index(other), 4))

    with_a, with_e, with_i, with_all = planning.diagrams
    assert with_a == sorted(planning.departments) != with_e == with_i
    assert steps(with_i, "cutting", "office") < steps(with_all, "cutting", "office")
    for pair, letter in planning.rel_chart.items():
        if letter in "AX":
            assert steps(with_all, *pair) == {"A": 1, "X": 3}[letter]


def test_the_second_lesson_has_the_first_ones_factory(planning, layouts):
    assert layouts.flows == {pair: flow for pair, flow in planning.flows.items() if flow}
    assert layouts.rel_chart == {p: a for p, a in planning.rel_chart.items() if a != "U"}
    assert {name: 16 * size for name, size in layouts.sizes.items()} == planning.areas


# Building and improving a layout


def as_array(plan):
    squares = np.array(list(plan))
    squares -= squares.min(axis=0)
    floor = np.full(squares.max(axis=0) + 1, "", dtype=object)
    floor[tuple(squares.T)] = list(plan.values())
    return floor


def centres_of(plan):
    floor = as_array(plan)
    return {name: ndimage.center_of_mass(floor == name) for name in set(plan.values())}


def cost_at(centres, flows):
    return sum(flow * cityblock(centres[a], centres[b]) for (a, b), flow in flows.items())


def touch(plan, one, other):
    floor = as_array(plan)
    return (ndimage.binary_dilation(floor == one) & (floor == other)).any()


def is_whole(plan):
    floor = as_array(plan)
    return all(ndimage.label(floor == name)[1] == 1 for name in set(plan.values()))


def score_of(plan, chart):
    points = dict(zip("AEIOUX", [64, 16, 4, 1, 0, -1024]))
    return sum(points[letter] for pair, letter in chart.items() if touch(plan, *pair))


def random_plan(layouts, seed):
    order = random.Random(seed).sample(layouts.departments, 8)
    return layouts.filled(order, layouts.sizes, layouts.sweep(6, 8, width=2))


def test_the_assignment_cost_is_the_formula_and_the_best_order_is_the_librarys(layouts):
    names = layouts.departments
    flows = np.array([[layouts.flows.get((a, b), 0) for b in names] for a in names])
    distances = squareform(pdist(list(product(range(2), range(4))), "cityblock"))
    locations = np.array(list(permutations(range(8))))  # [assignment, department]
    costs = (flows * distances[locations[:, :, None], locations[:, None, :]]).sum(axis=(1, 2))
    assert costs.min() == layouts.checked.best.json["front"][0]["cost"]
    for row in range(0, len(locations), 4001):
        order = [names[department] for department in np.argsort(locations[row])]
        assert layouts.assignment_cost(order, 4, layouts.flows) == costs[row]


@each_seed
def test_both_scores_of_a_plan_agree_with_scipys_image_tools(layouts, seed):
    plan = random_plan(layouts, seed)
    expected = cost_at(centres_of(plan), layouts.flows)
    assert layouts.handling_cost(plan, layouts.flows) == pytest.approx(expected)
    assert layouts.adjacency_score(plan, layouts.rel_chart) == score_of(plan, layouts.rel_chart)


@each_seed
def test_corelaps_order_follows_a_maximum_spanning_tree(layouts, seed):
    """To take the strongest link to any placed department is Prim's algorithm."""
    rng = random.Random(seed)
    sizes = {name: rng.randint(1, 6) for name in "abcdefg"}
    graph = nx.Graph()
    for pair, letter in (chart := random_chart(sizes, rng)).items():
        graph.add_edge(*pair, weight="XUOIEA".index(letter) + 1)
    ratings = dict(graph.degree(weight="weight"))
    order = layouts.corelap_order(sizes, chart)

    def link(name, placed):
        return max(graph[name][other]["weight"] for other in placed)

    assert layouts.total_closeness(sizes, chart) == ratings
    assert ratings[order[0]] == max(ratings.values())
    links = [link(order[turn], order[:turn]) for turn in range(1, len(order))]
    assert sum(links) == nx.maximum_spanning_tree(graph).size("weight")
    for turn, strongest in enumerate(links, start=1):
        rivals = [name for name in order[turn:] if link(name, order[:turn]) == strongest]
        assert ratings[order[turn]] == max(ratings[name] for name in rivals)


@pytest.mark.parametrize("seed", range(3))
def test_corelap_takes_the_best_of_all_places(layouts, seed):
    rng = random.Random(seed)
    sizes = {"a": 2, "b": 4, "c": 1, "d": 6, "e": 2}
    shapes = {1: (1, 1), 2: (1, 2), 4: (2, 2), 6: (2, 3)}
    chart = random_chart(sizes, rng)
    plans = layouts.corelap(sizes, chart)
    for before, after in pairwise(plans):
        (name,) = set(after.values()) - set(before.values())
        scores = []
        shape = shapes[sizes[name]]
        for (height, length), top, left in product({shape, shape[::-1]}, *[range(-9, 10)] * 2):
            block = set(product(range(top, top + height), range(left, left + length)))
            gap = min(abs(a - c) + abs(b - d) for (a, b), (c, d) in product(block, before))
            if gap == 1:
                scores.append(score_of(before | dict.fromkeys(block, name), chart))
        assert score_of(after, chart) == max(scores)
    assert Counter(plans[-1].values()) == sizes


def test_what_the_text_says_of_corelaps_plan(layouts):
    plan = layouts.corelap_steps[-1]
    assert max(as_array(plan).shape) == 9
    assert touch(plan, "painting", "assembly") and touch(plan, "painting", "shipping")
    assert touch(plan, "store", "cutting")
    before = layouts.corelap_steps[-3]
    for block in layouts.possible_blocks(before, layouts.sizes["store"]):
        other = before | dict.fromkeys(block, "store")
        if touch(other, "store", "cutting"):
            assert not touch(other, "store", "shipping") and not touch(other, "store", "office")


@pytest.mark.parametrize("width", range(1, 9))
def test_aldeps_sweep_takes_each_square_once_and_turns_at_each_wall(layouts, width):
    squares = np.array(list(product(range(6), range(8))))
    rows, columns = squares.T
    strips = columns // width
    in_turn = np.lexsort([columns, rows * (-1) ** strips, strips])
    assert layouts.sweep(6, 8, width) == list(map(tuple, squares[in_turn]))


def test_aldep_draws_every_allowed_order_and_no_other(layouts):
    chart = {("a", "b"): "A", ("a", "c"): "E", ("b", "d"): "I"}
    rng = random.Random(0)
    drawn = {"".join(layouts.aldep_order("abcd", chart, rng)) for _ in range(400)}
    # By hand: after a comes b, or else c. After b or c comes a. The I does not count.
    assert drawn == {"abcd", "abdc", "bacd", "cabd", "dabc", "dbac", "dcab"}


@each_seed
def test_craft_keeps_areas_and_wholeness_and_lowers_the_real_cost(layouts, seed):
    plans = layouts.craft(random_plan(layouts, seed), layouts.flows)
    costs = [cost_at(centres_of(plan), layouts.flows) for plan in plans]
    assert len(plans) > 1 and np.all(np.diff(costs) < 0)
    for before, after in pairwise(plans):
        one, other = {name for square, name in after.items() if before[square] != name}
        assert touch(before, one, other) or layouts.sizes[one] == layouts.sizes[other]
        assert Counter(after.values()) == layouts.sizes
        assert is_whole(after) or not is_whole(before)
        centres = centres_of(before)
        traded = centres | {one: centres[other], other: centres[one]}
        estimate = layouts.estimated_cost(before, (one, other), layouts.flows)
        assert estimate == pytest.approx(cost_at(traded, layouts.flows))


@each_seed
def test_with_equal_areas_craft_is_steepest_descent(layouts, seed):
    rng = random.Random(seed)
    flows = {pair: rng.random() for pair in combinations("abcdef", 2)}
    places = dict(zip("abcdef", product(range(2), range(3))))
    found = layouts.craft({square: name for name, square in places.items()}, flows)
    costs = [cost_at(places, flows)]
    while True:
        swaps = [places | {a: places[b], b: places[a]} for a, b in flows]
        places = min(swaps, key=lambda swapped: cost_at(swapped, flows))
        if cost_at(places, flows) >= costs[-1] - 1e-6:
            break
        costs.append(cost_at(places, flows))
    assert [layouts.handling_cost(plan, flows) for plan in found] == pytest.approx(costs)


# Grouping machines


def random_matrix(seed):
    """It may have a machine without a part, and two parts that need the same machines."""
    rng = np.random.default_rng(seed)
    ones = (rng.random((7, 10)) < 0.3).astype(int)
    ones[rng.integers(7, size=10), range(10)] = 1
    machines = pd.Index([f"M{k}" for k in range(7)], name="machine")
    return pd.DataFrame(ones, machines, [f"P{k}" for k in range(10)])


@each_seed
def test_rank_order_clustering_is_repeated_lexical_sorting(grouping, seed):
    expected = matrix = random_matrix(seed)
    for _ in range(20):
        expected = expected.iloc[np.lexsort(-expected.to_numpy().T[::-1])]
        expected = expected.iloc[:, np.lexsort(-expected.to_numpy()[::-1])]
    pd.testing.assert_frame_equal(grouping.rank_order_clustering(matrix)[-1], expected)


def moved_forward(matrix, lines, others):
    """Chan and Milner's step, word for word: go through the lines, and pull their ones ahead."""
    ahead = []
    for line in lines:
        ahead += [other for other in others if matrix.loc[line, other] and other not in ahead]
    return ahead + [other for other in others if other not in ahead]


@each_seed
def test_direct_clustering_moves_rows_and_columns_as_its_rules_say(grouping, seed):
    matrix = random_matrix(seed)
    rows = list(matrix.sum(axis=1).sort_values(ascending=False, kind="stable").index)
    columns = list(matrix.sum().sort_values(kind="stable").index)
    for _ in range(20):
        columns = moved_forward(matrix, rows, columns)
        rows = moved_forward(matrix.T, columns, rows)
    found = grouping.direct_clustering(matrix)[-1]
    assert (list(found.index), list(found.columns)) == (rows, columns)


@each_seed
def test_similarities_and_single_linkage_are_scipys(grouping, seed):
    matrix = random_matrix(seed)
    distances = pdist(matrix.to_numpy(bool), "jaccard")
    assert grouping.similarities(matrix).to_numpy() == pytest.approx(1 - squareform(distances))
    joins = [similarity for similarity, _ in grouping.joining_steps(matrix, grouping.single_link)]
    assert joins == pytest.approx(1 - linkage(distances, "single")[:, 2])


@each_seed
def test_every_method_finds_perfect_cells_that_were_shuffled(grouping, seed):
    rng = np.random.default_rng(seed)
    machine_cells = rng.permutation([0, 0, 1, 1, 1, 2, 2])
    part_cells = rng.permutation([0, 0, 0, 1, 1, 2, 2, 2, 2, 2])
    matrix = random_matrix(0)
    matrix[:] = (machine_cells[:, None] == part_cells).astype(int)
    assert set(grouping.efficacies_after_shuffling(matrix, random.Random(0)).values()) == {1}


@each_seed
def test_the_efficacy_is_the_checkers(grouping, seed):
    matrix = random_matrix(seed)
    matrix = matrix[matrix.any(axis=1)]
    cells = grouping.cut_into_cells(grouping.rank_order_clustering(matrix)[-1])
    checked = grouping.checked_by_library(matrix, cells)
    assert checked.feasible
    assert math.isclose(checked.objectives["efficacy"], grouping.efficacy(matrix, cells))


def test_what_the_text_says_of_the_larger_shop(grouping):
    assert list(grouping.roc_steps[-1].index).index("M3") == 3
    assert grouping.dca_steps[0].index[0] == "M5"
    assert grouping.shop.loc["M5"].sum() == 7


# Other settings


def last_part_with(name, **settings):
    """What the last part of a lesson shows with other settings."""
    lesson = run_of(name)
    other = Lesson(lesson.notebook)
    other.scope = lesson.scope | settings
    last_heading = max(
        k for k, cell in enumerate(lesson.notebook.cells) if cell.source[:3] == "## "
    )
    with each_solve_once(), warnings.catch_warnings(action="ignore"):
        return [other.run(cell) for cell in code_of(lesson.notebook.cells[last_heading:])]


@pytest.mark.parametrize(
    ("name", "setting", "values"),
    [
        ("planning", "growth", [-99, 10_000]),
        ("layouts", "sweep_width", [1, 4]),
        ("layouts", "starts", [1, 3]),
        ("layouts", "seed", [1, 2]),
        ("grouping", "seed", [1, 2]),
    ],
)
def test_each_setting_changes_what_is_shown(name, setting, values):
    quick = {"starts": 2}
    one, other = (last_part_with(name, **quick | {setting: value}) for value in values)
    assert one != other


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_craft_starts_only_from_plans_whose_departments_are_whole(width):
    lesson = run_of("layouts")
    scope = lesson.scope | {"sweep_width": width, "starts": 3}
    (cell,) = [cell for cell in code_of(lesson.notebook.cells) if "start_plans" in cell.source]
    exec(cell.source.partition("ends = ")[0], scope)
    assert [is_whole(plan) for plan in scope["end_plans"]] == [True] * 3


def test_a_factory_of_ones_own_gets_its_plans(tmp_path):
    path = layoutlab.template("blocks", tmp_path / "my-plant.xlsx")
    said = last_part_with("planning", own_file=path)[-1].printed
    assert "in a bay: cost" in said and "the library's search: cost" in said


def test_a_matrix_of_ones_own_gets_its_cells(tmp_path):
    path = tmp_path / "my-matrix.csv"
    path.write_text("machine,a,b,c\nsaw,1,1,0\nlathe,0,0,1\ndrill,1,1,0\n")
    table = last_part_with("grouping", own_file=path)[-1].printed
    assert table.count("1.0") == 4
