"""The search that workshop and fuzzy share, and the gaps that both may ask for."""

from dataclasses import replace
from importlib import import_module
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import layoutlab
from benchmarks.floors import ANNEALED_COSTS
from benchmarks.rivals import fuzzy_on_cp_sat
from conftest import ROOT, read
from layoutlab import Budget, InputError, InputWarning, fuzzy, workshop
from layoutlab.planner.rectangles import annealing
from layoutlab.planner.rectangles.annealing_input import soften
from layoutlab.planner.rectangles.problem import floor_problem, shapes
from layoutlab.planner.rectangles.runs import Annealer
from layoutlab.planner.rectangles.search import Search
from layoutlab.workshop import Item

seeds = st.integers(0, 10_000)


def least_along(axis, p, plan):
    """One axis by linear programming, with the other as it is and colliding pairs in order."""
    count = len(p.sizes) - 1
    half, pickup, dropoff = shapes(p)[range(count + 1), plan.turns].transpose(1, 0, 2)
    links = [(i, j, p.flow[i, j], (pickup[i] - dropoff[j])) for i, j in np.argwhere(p.flow)]
    links += [(i, j, p.pull[i, j], np.zeros(2)) for i, j in np.argwhere(np.triu(p.pull))]
    unit, rows, limits = np.eye(count + len(links)), [], []
    for k, (i, j, _, offset) in enumerate(links):
        rows += [sign * (unit[i] - unit[j]) - unit[count + k] for sign in (1, -1)]
        limits += [-offset[axis], offset[axis]]
    for i, j in combinations(plan.centres[:-1, axis].argsort(), 2):
        needed = half[i] + half[j] + p.gaps[i, j]
        if abs(plan.centres[i] - plan.centres[j])[1 - axis] < needed[1 - axis] - 1e-9:
            rows, limits = [*rows, unit[i] - unit[j]], [*limits, -needed[axis]]
    walls = [(h, p.sizes[-1, axis] - h) for h in half[:-1, axis]] + [(0, None)] * len(links)
    return linprog([0] * count + [link[2] for link in links], rows, limits, bounds=walls).fun


@given(seeds)
def test_a_slid_plan_is_what_linear_programming_gives(seed):
    rng = np.random.default_rng(seed)
    sizes, (pull, flow, gaps) = rng.uniform(1, 4, (7, 2)), rng.integers(0, 4, (3, 7, 7))
    ports = rng.uniform(-0.5, 0.5, (2, 7, 2)) * sizes
    pull, gaps = (np.triu(m, 1) + np.triu(m, 1).T for m in (pull, gaps / 5))
    p = floor_problem(sizes, gaps, (25, 25), pull=pull, flow=flow * (1 - np.eye(7)), ports=ports)
    annealer, go_on = Annealer(p), np.zeros(1, np.int64)
    plan = annealer.slide(
        rng.uniform(5, 15, (8, 2)), np.r_[rng.integers(0, 4, 7), 0], np.inf, go_on
    )
    assert plan.cost == pytest.approx(least_along(0, p, plan) + least_along(1, p, plan), rel=1e-5)


def test_a_nudge_reads_each_coordinate_from_its_own_axis():
    plant, _ = soften(floor_problem(np.ones((1, 2)), np.zeros((1, 1)), (40, 40)))
    only_nudges = np.array([[np.inf, 1, 0.01, 0, 100, 100, 100, 100]], np.float32)
    schedule = annealing.Schedule(only_nudges, 1, annealing.NO_ITEM, only_nudges[0])
    for seed in range(20):
        state = annealing.empty_state(plant)
        state.centre[:, :2] = [[5, 20], [30, 20]]
        state.half_size[:, 1] = 20
        scratch = annealing.new_scratch(plant, np.random.default_rng(seed))
        annealing.anneal(plant, state, schedule, scratch, np.zeros(1, np.int64))
        assert 0 < np.abs(state.centre[:, 0] - [5, 30]).sum() <= 0.01 * annealing.TRIES_PER_VISIT


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_fuzzy_search_finds_what_cp_sat_proves(seed):
    problem = fuzzy.stand_in(4, seed)
    problem = replace(problem, clearance=3 * (seed % 2), apart={(0, 2): 24} if seed > 1 else {})
    total = layoutlab.solve("fuzzy", problem).json["total"]
    trace, bound = fuzzy_on_cp_sat(problem, 100, workers=1, at_most=total)
    assert trace[-1][1] == pytest.approx(total) == bound


@pytest.mark.slow
@pytest.mark.parametrize(("exchanged", "least"), [(True, 2307), (False, 2409)])
def test_no_free_positions_beat_the_readmes_totals(exchanged, least):
    p = fuzzy.example()
    p = p if exchanged else replace(p, pickups=p.dropoffs, dropoffs=p.pickups)
    trace, bound = fuzzy_on_cp_sat(p, 300, workers=1)
    assert trace[-1][1] == pytest.approx(least) == bound == fuzzy.solve(p).layout.total
    assert f"{least:,}" in read(ROOT / "README.md")


@pytest.mark.parametrize("name", ["P6", "WG6", "D6", "D8"])
def test_published_optima_are_proven(catalogued, name):
    instance = catalogued(name)
    record = layoutlab.solve("workshop", name).json
    assert (record["status"], record["cost"]) == ("optimal", instance.best_known)
    assert record["bound"] == instance.bound


@pytest.mark.parametrize(("name", "effort"), [("D10", 100_000), ("WG12", 60_000), ("P62", 3000)])
def test_the_search_beats_the_references_on_a_fixed_effort(catalogued, name, effort):
    p = layoutlab.read("workshop", catalogued(name).name)
    sizes = np.array([(item.length, item.width) for item in p.items])
    search = Search(floor_problem(sizes, p.gaps, p.floor, pull=p.weight_matrix), Budget(), seed=0)
    assert search.improve(Budget(), ANNEALED_COSTS[name], effort).cost <= ANNEALED_COSTS[name]


@pytest.fixture
def unhurried_first_layout(monkeypatch):
    """The first layout is then bound by its number of moves, and not by this machine's load."""
    monkeypatch.setattr(
        import_module("layoutlab.planner.workshop.solvers.solve"), "GRACE_SECONDS", 30
    )


@pytest.mark.slow
@settings(max_examples=8)
@given(seeds, st.integers(0, 12), st.sampled_from([0, 0.25]))
@pytest.mark.usefixtures("unhurried_first_layout")
def test_a_half_empty_floor_has_a_layout_at_once(seed, departments, clearance):
    p = workshop.stand_in(100, departments, seed)
    door, pillar = Item("door", 0, 0, corner=(0, 9)), Item("pillar", 1, 1, corner=(30, 30))
    p = replace(p, items=(*p.items, door, pillar), clearance=clearance, apart={(0, 99): 12})
    assert len(layoutlab.solve("workshop", p, time_limit=0.001).json["layout"]) == len(p.items)


@pytest.mark.usefixtures("unhurried_first_layout")
def test_a_department_stays_around_its_fixed_member():
    p = workshop.stand_in(20, 4, seed=0)
    p = replace(p, items=(replace(p.items[0], corner=(12, 11)), *p.items[1:]))
    assert layoutlab.solve("workshop", p, time_limit=0.001).json["layout"][0]["x"] == 12


@pytest.mark.usefixtures("unhurried_first_layout")
def test_a_nearly_full_floor_is_packed():
    p = workshop.stand_in(100, 0, seed=0)
    side = round((sum(item.length * item.width for item in p.items) / 0.95) ** 0.5)
    assert layoutlab.solve("workshop", replace(p, floor=(side, side)), time_limit=0.001).json


def test_coordinates_are_round_even_where_a_group_may_drift():
    layout = layoutlab.solve("workshop", workshop.example()).tables["layout"]
    assert (layout[["x", "y"]] % 0.5 == 0).all(axis=None)


def welding(**settings):
    machines = {"name": ["saw", "weld", "paint", "pack", "store"], "length": [4, 3, 5, 3, 4]}
    machines |= {"width": [2, 3, 3, 2, 4], "dropoff_x": 0}
    machines = pd.DataFrame(machines).eval("pickup_x = length\npickup_y = width / 2")
    links = pd.DataFrame(pairwise([*machines["name"], "saw"]), columns=["from", "to"])
    judged = [["", "", "environment", "material_flow", 9]]
    return {
        "machines": machines.assign(dropoff_y=machines["pickup_y"]),
        "links": links.assign(material_flow=[5, 2, 4, 3, 6], environment=[0, 10, 0, 0, 0]),
        "judgements": pd.DataFrame(judged, columns=["a", "b", "factor", "over", "ratio"]),
        "settings": pd.DataFrame(settings.items(), columns=["key", "value"]),
    }


def gap(record, *names):
    a, b = (next(box for box in record["layout"] if box["name"] == name) for name in names)
    sides = ("x", "length"), ("y", "width")
    return max(max(a[at] - b[at] - b[by], b[at] - a[at] - a[by]) for at, by in sides)


def test_a_hazard_is_named_and_the_chart_can_push_it_away():
    with pytest.warns(InputWarning, match="weld and paint"):
        plain = layoutlab.solve("fuzzy", welding())
    assert plain.json["hazards"] == [["weld", "paint"]]
    assert "weld and paint" in plain.summary
    heeded = layoutlab.solve("fuzzy", welding(closeness_weight=20)).json
    assert gap(heeded, "weld", "paint") >= 3
    assert not heeded["hazards"]
    assert heeded["chart_fit"] > plain.json["chart_fit"]
    with pytest.warns(InputWarning, match="weld and paint"):
        priced = layoutlab.check("fuzzy", welding(closeness_weight=20), plain.tables["layout"])
    assert priced.objectives["total"] == pytest.approx(38.5 + 20 * plain.json["chart_cost"])
    assert priced.objectives["total"] > heeded["total"]


def test_the_chart_alone_draws_a_good_pair_together():
    tables = welding(closeness_weight=1, flow_weight=0, space_weight=0)
    record = layoutlab.solve("fuzzy", tables).json
    assert gap(record, "store", "saw") == 0 < gap(record, "weld", "paint")


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_fuzzy_keeps_its_gaps(method):
    apart = pd.DataFrame({"a": ["paint"], "b": ["weld"], "distance": [7]})
    tables = welding(clearance=0.8) | {"apart": apart}
    record = layoutlab.solve("fuzzy", tables, method=method).json
    names = tables["machines"]["name"]
    assert min(gap(record, *pair) for pair in combinations(names, 2)) == pytest.approx(0.8)
    assert gap(record, "weld", "paint") > 7 - 1e-9
    apart["distance"] = 70
    broken = layoutlab.check("fuzzy", tables, record, clearance=1).violations
    assert {rule for rule, _ in broken} == {"clearance", "apart"}


def test_a_clearance_frees_the_door_and_spares_two_fixed_items():
    tables = layoutlab.example("workshop")
    blocked = layoutlab.solve("workshop", tables)
    broken = layoutlab.check("workshop", tables, blocked, clearance=1).violations
    assert any("door" in detail for _, detail in broken)
    tables["facilities"].loc[10] = ["alarm", 0, 0, "", 0, 8.25]
    record = layoutlab.solve("workshop", tables, clearance=1).json
    assert min(gap(record, "door", name) for name in tables["facilities"]["name"][:9]) == 1
    assert gap(record, "door", "alarm") == 0.25


@pytest.mark.parametrize(
    ("pair", "distance", "complaint"),
    [
        (("cnc_1", "cnc_1"), 1, "from itself"),
        (("cnc_1", "manufacturing"), 1, "one holds the other"),
        (("cnc_1", "cnc_2"), 9, "cannot be 9 apart"),
        (("cnc_1", "cnc_9"), 1, "row 2, column 'b'.*unknown name"),
        (("cnc_1", "door"), -1, "negative"),
        (("staff", "manufacturing"), 5.5, "with the distances of `apart`"),
    ],
)
def test_an_impossible_gap_is_explained(pair, distance, complaint):
    apart = pd.DataFrame([[*pair, distance]], columns=["a", "b", "distance"])
    tables = layoutlab.example("workshop") | {"apart": apart}
    if "distances" in complaint:  # two more pairs, each possible, put the door beyond both
        tables["apart"] = pd.DataFrame({"a": pair, "b": "door", "distance": distance + 2})
    with pytest.raises(InputError, match=complaint):
        layoutlab.solve("workshop", tables)


def test_too_wide_a_clearance_is_blamed():
    with pytest.raises(InputError, match="with a clearance of 3"):
        layoutlab.solve("workshop", layoutlab.example("workshop"), clearance=3)
