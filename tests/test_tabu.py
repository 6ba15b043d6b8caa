"""The tabu search, its vectors and its rival, against NumPy and brute force."""

from dataclasses import replace
from itertools import combinations, combinations_with_replacement, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

import layoutlab
from benchmarks.robust_tabu import robust_tabu_search
from layoutlab import Budget, dynamic
from layoutlab.core.vectors import aligned_zeros, filled, lesser, load, repeat, store, where
from layoutlab.papers.dynamic.front import padded, random_plan
from layoutlab.planner.dynamic.solvers import pace, tabu
from layoutlab.planner.dynamic.solvers.population import SIZE, Breeder, Population
from layoutlab.planner.dynamic.solvers.search_jobs import as_layers
from layoutlab.planner.dynamic.solvers.tabu_input import TabuProblem

seeds = st.integers(0, 10_000)
WEIGHTS = np.array([1.0, 3.0])
GO_ON = np.zeros(1, np.int64)


def every_operation(given, results):
    one = load(given, (0, 3))
    other = load(given, (1, 0))
    store(results, (0, 0), one + other - repeat(given, (1, 5)))
    store(results, (1, 0), one * other)
    store(results, (2, 0), lesser(one, other))
    store(results, (3, 0), where((one < other) & (one > 0), one, 7))
    store(results, (4, 0), where((one == other) | (other < -1), filled(-2), 9 - other))


@pytest.mark.slow
def test_compiled_vectors_compute_what_numpy_does_even_on_overflow():
    compiled = njit(every_operation)
    for largest in (3, 2**31):
        numbers = np.random.default_rng(0).integers(-largest, largest, (2, 19), dtype=np.int32)
        expected, results = aligned_zeros(2, 5, 16)
        every_operation(numbers, expected)
        compiled(numbers, results)
        assert results.tolist() == expected.tolist()
        assert results.ctypes.data % 64 == 0


def any_problem(rng, periods):
    """Any signs, any of the symmetries, some fixed departments, and up to three vectors' width."""
    count = rng.choice([4, 7, 17, 34] if periods == 1 else [4, 7, 18])
    flows = rng.integers(-3, 9, (periods, count, count)) * 1.0
    distance, adjacency, chart = rng.integers(-1, 6, (3, count, count)) * 1.0
    if rng.random() < 0.4:
        flows += flows.mT
    if rng.random() < 0.4:
        distance += distance.T
    fixed = tuple(map(tuple, rng.permuted([range(count)] * 2, axis=1).T[: rng.integers(3)]))
    names = tuple(map(str, range(count)))
    shift_costs = rng.integers(-5, 60, count) * 1.0
    return padded(dynamic.Problem(names, flows, shift_costs, distance, chart, adjacency, fixed))


def plan_with_shifts(problem, rng):
    plan = random_plan(problem, rng)
    movable = as_layers(problem, True).movable
    for period in range(1, len(plan)):
        moved = rng.choice(movable, rng.integers(1, len(movable) + 1), replace=False)
        plan[period] = plan[period - 1]
        plan[period, moved] = plan[period, np.roll(moved, 1)]
    return plan


def weighted_sum(problem, plan):
    between = (plan[:, :, None], plan[:, None, :])
    cost = (problem.flows * problem.distance[between]).sum()
    cost += ((plan[1:] != plan[:-1]) * problem.shift_costs).sum()
    return WEIGHTS @ [cost, -(problem.chart * problem.adjacency[between]).sum()]


def all_moves(problem, plan):
    for one, other in combinations(as_layers(problem, True).movable, 2):
        for first, last in combinations_with_replacement(range(len(plan)), 2):
            moved = plan.copy()
            moved[first : last + 1, [one, other]] = plan[first : last + 1, [other, one]]
            yield moved


@given(seeds, st.sampled_from([1, 2, 4]))
def test_each_step_downhill_is_the_best_of_all_moves(seed, periods):
    rng = np.random.default_rng(seed)
    problem = any_problem(rng, periods)
    searcher = TabuProblem(problem, as_layers(problem, True))
    goal = searcher.weighted_sum(WEIGHTS)
    start = plan_with_shifts(problem, rng)

    before = start
    for steps in (1, 2, 3):
        rounds = tabu.Rounds(steps, steps + 1, 0, 0, True)
        after = searcher.search(goal, start, rounds, np.random.default_rng(0), GO_ON)[0]
        least = min(weighted_sum(problem, plan) for plan in all_moves(problem, before))
        if least >= weighted_sum(problem, before):
            break
        assert weighted_sum(problem, after) == least
        before = after


@given(seeds, st.integers(0, 3), st.integers(1, 3))
def test_a_windows_sum_changes_in_step_with_the_whole_plans(seed, first, width):
    rng = np.random.default_rng(seed)
    problem = any_problem(rng, periods=4)
    searcher = TabuProblem(problem, as_layers(problem, True))
    goal = searcher.weighted_sum(WEIGHTS)
    plan = plan_with_shifts(problem, rng)
    window = slice(first, min(first + width, 4))
    goal_in_window = searcher.within(goal, plan, window)

    sums = []
    for _ in range(4):
        plan[window] = plan_with_shifts(problem, rng)[window]
        whole = tabu.fill_tables(goal, searcher.tables(goal, plan))
        part = tabu.fill_tables(goal_in_window, searcher.tables(goal_in_window, plan[window]))
        sums.append((weighted_sum(problem, plan), whole, part))
    true, whole, part = np.diff(sums, axis=0).T
    assert part.tolist() == whole.tolist()
    assert (whole * np.abs(true).sum()).tolist() == (true * np.abs(whole).sum()).tolist()


def with_value(array, index, value):
    array = array.copy()
    array[index] = value
    return array


def odd_problems():
    plain = replace(dynamic.stand_in(2, 4, 3, seed=0), chart=None)
    fractions = np.random.default_rng(0).uniform(0.5, 1.5, (8, 8))
    few = dynamic.on_grid(2, 4, plain.flows[:, :3, :3], plain.shift_costs[:3] / 10)
    return {
        "fractions": replace(plain, distance=plain.distance * fractions, flows=plain.flows / 7),
        "a huge flow": replace(plain, flows=with_value(plain.flows, (1, 2, 3), 1e9)),
        "a huge distance": replace(plain, distance=with_value(plain.distance, (0, 7), 1e7)),
        "never shift": replace(plain, shift_costs=np.full(8, 1e12)),
        "one never shifts": replace(plain, shift_costs=with_value(plain.shift_costs, 0, 1e12)),
        "no flows": replace(plain, flows=0 * plain.flows),
        "mostly spare locations": few,
        "two may move": replace(plain, fixed=tuple((i, 7 - i) for i in range(6))),
    }


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", odd_problems())
def test_rounding_to_integers_loses_no_optimum(name):
    problem = odd_problems()[name]
    exact = dynamic.solve(problem, method="exact")
    searched = dynamic.solve(problem, method="search", iterations=3)
    assert searched.costs.tolist() == pytest.approx(exact.costs.tolist(), rel=1e-12)


def test_a_long_plan_is_searched_by_windows_to_the_optimum():
    problem = replace(dynamic.stand_in(2, 3, 14, seed=0), chart=None)
    searched = dynamic.solve(problem, method="search", iterations=3)
    assert searched.costs.tolist() == dynamic.solve(problem, method="exact").costs.tolist()


def test_each_sort_of_problem_gets_its_pace():
    with_chart = dynamic.stand_in(3, 3, 1, seed=0)
    even = replace(with_chart, chart=None, flows=np.ones((1, 9, 9)))
    one_huge_flow = even.flows.copy()
    one_huge_flow[0, 0, 1] = 1000
    assert pace.pace_for(with_chart) is pace.FOR_A_FRONT
    assert pace.pace_for(even) is pace.STEADY
    assert pace.pace_for(replace(even, distance=even.distance**2)) is pace.SLOW
    assert pace.pace_for(replace(even, flows=one_huge_flow)) is pace.QUICK
    assert pace.pace_for(replace(even, flows=np.ones((2, 9, 9)))) is pace.QUICK


@given(seeds)
def test_a_child_is_a_plan_that_keeps_the_fixed_departments(seed):
    rng = np.random.default_rng(seed)
    problem = padded(replace(dynamic.stand_in(3, 3, 3, seed), fixed=((2, 1),)))
    one, other = (plan_with_shifts(problem, rng) for _ in range(2))
    child = Breeder(problem).child(one, other, rng)
    assert (np.sort(child) == np.arange(9)).all()
    assert (child[:, 2] == 1).all()
    assert (child == one).all(axis=0).sum() >= 3


def test_a_population_keeps_no_mirror_image_and_starts_afresh_when_it_is_stuck():
    problem = padded(dynamic.stand_in(5, 6, 1, seed=0))
    breeder = Breeder(problem)
    rng = np.random.default_rng(0)
    plans = np.array([random_plan(problem, rng) for _ in range(30)])
    plans[1] = 29 - plans[0]  # turned by half a circle
    sums = np.arange(30.0)
    population = Population().with_children(sums, plans, breeder)
    assert population.sums == (0, *range(2, SIZE + 1))

    sizes = []
    for _ in range(8):
        population = population.with_children(sums, plans, breeder)
        sizes.append(len(population.plans))
    assert sizes == [SIZE] * 7 + [0]


@pytest.mark.slow
def test_the_rival_finds_the_optimum_and_leaves_a_local_one(catalogued):
    problem = replace(dynamic.stand_in(1, 7, 1, seed=3), chart=None)
    evaluate = layoutlab.evaluator(problem)
    least = min(evaluate(layout) for layout in permutations(range(7)))
    assert evaluate(robust_tabu_search(problem, 0, Budget(), steps=200)) == least

    best_known = catalogued("nug30").best_known
    nug30 = layoutlab.read("dynamic", "nug30")
    found = robust_tabu_search(nug30, 0, Budget(), steps=200_000)
    assert layoutlab.evaluator(nug30)(found) == best_known


@pytest.mark.slow
@pytest.mark.parametrize(("name", "iterations"), [("tai50b", 12), ("sko64", 8), ("N30T5_set1", 10)])
def test_large_instances_get_their_best_known_cost(catalogued, name, iterations):
    best_known = catalogued(name).best_known
    found = layoutlab.solve("dynamic", name, iterations=iterations).json
    assert found["front"][0]["cost"] <= best_known
