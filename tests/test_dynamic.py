import copy
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import layoutlab
from benchmarks.dynamic import P17_POINTS
from layoutlab import Budget, CheckError, InputError, dynamic
from layoutlab.planner.dynamic.solvers import local_search
from layoutlab.planner.dynamic.solvers.exact import exact_front

seeds = st.integers(0, 10_000)


def brute_force(problem):
    names = [*problem.names, *[None] * (problem.locations - len(problem.names))]
    plans = product(set(permutations(names)), repeat=problem.periods)
    front = []
    for cost, penalty in sorted(
        {(round(c, 6), -round(s, 6)) for c, s in (dynamic.objectives(problem, p) for p in plans)}
    ):
        if not front or -penalty > front[-1][1]:
            front.append((cost, -penalty))
    return np.array(front)


def checked_points(problem, result):
    dynamic.check(problem, dynamic.to_record(problem, result))
    return result.points


@st.composite
def tiny_problems(draw):
    """Grids with a spare location and fractions, or any matrices at all."""
    rng, shape = (
        np.random.default_rng(draw(seeds)),
        draw(st.sampled_from([(1, 3, 4), (2, 2, 2), (1, 4, 2), (1, 5, 1)])),
    )
    size, periods = shape[0] * shape[1], shape[2]
    count, unit = size - draw(st.integers(0, 1)), draw(st.sampled_from([1, 0.1]))
    flows, chart = (
        rng.integers(0, 9, (periods, count, count)) * unit,
        rng.integers(-1, 5, (count, count)) * unit,
    )
    problem = dynamic.on_grid(*shape[:2], flows, rng.integers(0, 9, count) * unit, chart)
    if draw(st.booleans()):
        distance, adjacency = rng.integers(0, 5, (2, size, size)) * 1.0
        problem = replace(problem, distance=distance, adjacency=adjacency, chart=chart)
    return problem


@settings(max_examples=40)
@given(tiny_problems())
def test_exact_and_search_match_brute_force(problem):
    expected = brute_force(problem)
    for method in ("exact", "search"):
        assert checked_points(
            problem, dynamic.solve(problem, method=method, iterations=4)
        ) == pytest.approx(expected)


def test_p1_has_22_points_and_the_search_finds_them():
    exact, searched = (
        dynamic.solve(dynamic.example(), method=m, iterations=5) for m in ("auto", "search")
    )
    assert (exact.exact, searched.exact, len(exact)) == (True, False, 22)
    assert exact.points[[0, -1]].tolist() == [[106419, 45], [117079, 90]]
    assert searched.points.tolist() == exact.points.tolist()


def test_seven_locations_are_exact_and_ten_are_searched():
    seven = dynamic.stand_in(1, 7, 3, seed=0)
    exact = dynamic.solve(seven)
    assert exact.exact
    assert (
        checked_points(seven, exact).tolist()
        == dynamic.solve(seven, method="search", iterations=10).points.tolist()
    )
    assert not dynamic.solve(dynamic.stand_in(2, 5, 2, seed=0), iterations=1).exact


@given(seeds)
def test_relabelling_departments_keeps_the_front(seed):
    problem, order = dynamic.stand_in(2, 3, 3, seed), np.random.default_rng(seed).permutation(6)
    chart = (problem.chart + problem.chart.T)[order][:, order]
    relabelled = dynamic.on_grid(
        2, 3, problem.flows[:, order][:, :, order], problem.shift_costs[order], chart
    )
    assert dynamic.solve(relabelled).points.tolist() == dynamic.solve(problem).points.tolist()


def test_the_number_of_workers_changes_nothing():
    problem = dynamic.stand_in(3, 4, 4, seed=0)
    one, three, other = (
        dynamic.solve(problem, seed=s, iterations=3, workers=w) for s, w in [(7, 1), (7, 3), (8, 3)]
    )
    assert np.array_equal(one.plans, three.plans)
    assert not np.array_equal(one.plans, other.plans)


@pytest.mark.long
def test_a_vast_problem_is_at_once_as_good_as_a_static_layout():
    problem = dynamic.stand_in(5, 6, 50, seed=0)
    static = dynamic.solve(replace(problem, flows=problem.flows.sum(0)[None]), iterations=4)
    points = checked_points(problem, dynamic.solve(problem, iterations=1))
    assert points[0, 0] < static.costs[0]
    assert points[-1, 1] >= 0.98 * 50 * static.closeness[-1]


def test_a_full_archive_stays_sorted_and_keeps_its_ends():
    archive = local_search.Archive(
        np.zeros((5, 2)),
        np.arange(5),
        np.zeros((5, 1, 1), np.int16),
        np.zeros(5, int),
        np.zeros(1, int),
    )
    for x in np.random.default_rng(0).permutation(50):
        at = local_search._position_for(archive.points, archive.size[0], float(x), -float(x))
        local_search._insert(archive, at, float(x), -float(x), np.array([[x]], np.int16))
    costs = archive.points[:, 0].tolist()
    assert costs == sorted(costs) == archive.plans[archive.slots].ravel().tolist()
    assert (costs[0], costs[-1]) == (0, 49)


def test_a_spent_budget_gives_a_checked_front_that_is_not_called_exact():
    problem, budget = dynamic.stand_in(2, 4, 4, seed=0), Budget()
    budget.interrupted = True
    result = dynamic.solve(problem, budget)
    assert len(checked_points(problem, result)) and not result.exact
    assert exact_front(problem, budget) is None


@given(seeds)
def test_the_papers_algorithm_is_checked_and_never_beats_the_exact_front(seed):
    problem = dynamic.stand_in(2, 3, 3, seed)
    exact = dynamic.solve(problem)
    for cost, closeness in checked_points(
        problem, dynamic.solve(problem, method="paper", iterations=50, seed=seed)
    ):
        assert ((exact.costs <= cost) & (exact.closeness >= closeness)).any()


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(2, 3), (3, 2), (1, 5), (2, 4), (3, 3)])
def test_the_closeness_proof_matches_enumeration(shape):
    problem = dynamic.stand_in(*shape, 1, seed=sum(shape))
    layouts, chart = (
        np.array(list(permutations(range(problem.locations)))),
        problem.chart + problem.chart.T,
    )
    scores = sum(
        chart[layouts[:, a], layouts[:, b]] for a, b in np.argwhere(np.triu(problem.adjacency))
    )
    assert dynamic.best_closeness(problem) == scores.max()


def test_without_a_chart_the_job_is_cost_alone():
    tables = layoutlab.example("dynamic")
    del tables["closeness"]
    assert [point["cost"] for point in layoutlab.solve("dynamic", tables).json["front"]] == [106419]


def test_three_text_formats(tmp_path):
    p = dynamic.example()
    files = {
        "benchmark.txt": ([6, 5, *p.shift_costs, *p.distance.flat, *p.flows.flat], 106419),
        "original.txt": ([6, 5, 1, *p.flows.flat, *p.shift_costs], 106419),
        "qaplib.dat": (
            [6, *p.distance.flat, *p.flows[0].flat],
            brute_force(replace(p, flows=p.flows[:1]))[0, 0],
        ),
    }
    for name, (numbers, cost) in files.items():
        (tmp_path / name).write_text(" ".join(f"{n:g}" for n in numbers), encoding="utf-16")
        answer = layoutlab.solve("dynamic", tmp_path / name)
        assert answer.json["front"][0]["cost"] == cost
        assert "no closeness chart" in str(answer)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("6 5 1 2 3", "holds 5 numbers"),
        ("5000 5 1", "past the limit"),
        ("2 1\n3 x", "row 2, column 2"),
        ("", "should start"),
    ],
)
def test_bad_text_files(tmp_path, text, cause):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(InputError, match=cause):
        layoutlab.read("dynamic", tmp_path / "bad.txt")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda front: front[0].update(cost=100_000), "cost"),
        (lambda front: front[3]["plan"][1].__setitem__(0, "D9"), "each department once"),
        (lambda front: front.append(front[0]), "dominated"),
    ],
)
def test_the_checker_rejects(change, complaint):
    record = copy.deepcopy(layoutlab.solve("dynamic", dynamic.example()).json)
    change(record["front"])
    with pytest.raises(CheckError, match=complaint):
        dynamic.check(dynamic.example(), record)


@pytest.mark.parametrize("name", ["Rosenblatt", "P05", "P07", "Conway", "P20", "nug20", "tho30"])
def test_reference_costs(catalogued, name):
    instance = catalogued(name)
    found = layoutlab.solve("dynamic", name, iterations=8).json
    assert found["front"][0]["cost"] == instance.best_known
    assert found["exact"] == ("exact" in instance.credit)


@pytest.mark.parametrize("name", ["1rl", "1uni", "2uni", "3rl"])
def test_exact_mqap_fronts(third_party, name):
    problem = dynamic.read_file(third_party(f"mqap/KC10-2fl-{name}.dat"))
    published = np.loadtxt(third_party(f"mqap/KC10-2fl-{name}.PO"), ndmin=2)
    exact = set(map(tuple, published[:, -2:] * [1, -1]))
    assert set(map(tuple, dynamic.solve(problem).points)) == exact


def test_the_recorded_p17_front_meets_every_reference():
    from layoutlab.notebook import Ledger

    points = dynamic.points_of(Ledger("dynamic").recorded("P17"))
    for cost, closeness in P17_POINTS:
        assert ((points[:, 0] <= cost) & (points[:, 1] >= closeness)).any()
