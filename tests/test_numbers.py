"""Units change no answer, proofs are true, and checkers miss no field."""

import copy
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import layoutlab
from conftest import FIVE_PAPERS
from layoutlab import CheckError, cells, dynamic, fuzzy, rank, workshop
from layoutlab.papers.workshop.problem import Item
from layoutlab.planner.api.kinds import KINDS

FACTORS = st.sampled_from([1e-10, 1e-7, 0.001, 0.37, 42_000, 1e10])
LENGTHS = st.sampled_from([0.001, 0.0254, 0.3048, 1, 1000])
PROBLEMS = {
    "rank": lambda seed: rank.stand_in(7, 5, seed),
    "fuzzy": lambda seed: fuzzy.stand_in(4, seed),
    "cells": lambda seed: cells.stand_in(4, 6, 2, seed),
    "dynamic": lambda seed: dynamic.stand_in(2, 2 + seed % 2, 2, seed),
    "workshop": lambda seed: workshop.stand_in(4, 0, seed),
}


@cache
def solved(kind, seed):
    return layoutlab.solve(kind, PROBLEMS[kind](seed))


def times(problem, **factors):
    return replace(problem, **{k: getattr(problem, k) * factor for k, factor in factors.items()})


def in_units(test):
    """Runs a test for a money factor and a length factor, at both extremes and between."""
    extremes = example(0, 1e-10, 0.001)(example(1, 1e10, 1000)(test))
    return settings(max_examples=6)(given(st.integers(0, 2), FACTORS, LENGTHS)(extremes))


@in_units
def test_rank_in_any_units(seed, money, length):
    p, units = solved("rank", seed).problem, np.array([money, length, 1, money, length])
    criteria = tuple(replace(c, q=c.q * k, p=c.p * k) for c, k in zip(p.criteria, units))
    found = layoutlab.solve(
        "rank", times(replace(p, criteria=criteria), values=units, weights=money)
    )
    pd.testing.assert_frame_equal(found.tables["ranking"], solved("rank", seed).tables["ranking"])


@pytest.mark.slow
@in_units
def test_fuzzy_in_any_units(seed, money, length):
    plain, sides = solved("fuzzy", seed), dict.fromkeys(("sizes", "pickups", "dropoffs"), length)
    scaled = times(
        plain.problem, flow_weight=money / length, space_weight=money / length**2, **sides
    )
    found = layoutlab.solve("fuzzy", scaled)
    assert found.json["total"] / money == pytest.approx(plain.json["total"], rel=1e-9)
    boxes = [answer.tables["layout"].set_index("name").to_numpy() for answer in (found, plain)]
    assert boxes[0] / length == pytest.approx(boxes[1], abs=1e-8)


@pytest.mark.slow
@in_units
def test_cells_in_any_units(seed, money, time):
    plain, prices = solved("cells", seed), ("price", "budget", "subcontract", "transfer")
    scaled = times(plain.problem, time=time, capacity=time, **dict.fromkeys(prices, money))
    found = layoutlab.solve("cells", scaled, method=("auto", "tight")[seed == 2]).json
    assert found["status"] == "optimal"
    assert found["satisfaction"] == pytest.approx(plain.json["satisfaction"], abs=1e-7)
    for key in ("ideal", "ideal_bound", "compromise"):
        values = np.array([*found[key].values()]) / [money, time, 1]
        assert values == pytest.approx([*plain.json[key].values()], rel=1e-8)


@in_units
def test_dynamic_in_any_units(seed, money, length):
    p = solved("dynamic", seed).problem
    scaled = times(p, flows=money / length, distance=length, shift_costs=money, chart=money)
    for method in ("exact", "search"):
        found, plain = (
            layoutlab.solve("dynamic", one, method=method, iterations=5) for one in (scaled, p)
        )
        assert found.tables["plans"].equals(plain.tables["plans"])
        assert dynamic.points_of(found.json) / money == pytest.approx(dynamic.points_of(plain.json))


@in_units
def test_workshop_in_any_units(seed, money, length):
    plain = solved("workshop", seed)
    p, weights = plain.problem, {pair: w * money for pair, w in plain.problem.weights.items()}
    items = tuple(replace(i, length=i.length * length, width=i.width * length) for i in p.items)
    floor = p.floor[0] * length, p.floor[1] * length
    found = layoutlab.solve("workshop", workshop.Problem(floor, items, weights))
    assert found.json["status"] == "optimal"
    assert found.json["bound"] / money / length == pytest.approx(plain.json["cost"], rel=1e-8)
    boxes = [answer.tables["layout"].set_index("name").to_numpy() for answer in (found, plain)]
    assert boxes[0] / length == pytest.approx(boxes[1], abs=1e-8)


def test_one_vast_weight_does_not_hide_the_others():
    p = workshop.stand_in(5, 0, 6)
    weights = [p.weights | {next(iter(p.weights)): weight} for weight in (1e8, 1e3)]
    heavy, light = (layoutlab.solve("workshop", replace(p, weights=one)) for one in weights)
    rival = layoutlab.check("workshop", heavy.problem, light).objectives["cost"]
    assert heavy.json["bound"] <= heavy.json["cost"] == rival == 350_000_105


def test_an_exact_fit_in_millimetres():
    items = [Item(name, 1828.8, 3352.8, 3) for name in "ABC"]
    hall = Item("D", 5486.4, 3352.8, is_department=True)
    problem = workshop.Problem((30000, 20000), (*items, hall), {(0, 1): 1})
    assert layoutlab.solve("workshop", problem).json["cost"] == 1828.8


def test_tiny_coefficients_raise_nothing():
    def cost(side):
        items = Item("a", side, 0.9144), Item("b", 3, 2), Item("c", 6, 4)
        problem = workshop.Problem((24, 16), items, {(0, 1): 1, (0, 2): 6, (1, 2): 6})
        return layoutlab.solve("workshop", problem, method="strong").json["cost"]

    assert cost(3 * 0.3048) == pytest.approx(cost(0.9144))
    unlimited = times(cells.stand_in(4, 6, 2, 0), capacity=1e10)
    found = [layoutlab.solve("cells", unlimited, method=m).json for m in ("auto", "tight")]
    assert found[0]["ideal"] == pytest.approx(found[1]["ideal"])


@pytest.mark.parametrize("method", ["paper", "auto"])
def test_a_row_of_long_machines_costs_nothing(method):
    lengths, names = [11066.2, 15562.0, 18449.1, 10570.6, 17548.2], list("abcde")
    machines = {"name": names, "length": lengths, "width": 3300.1, "pickup_x": lengths}
    machines |= {"pickup_y": 1650.05, "dropoff_x": 0, "dropoff_y": 1650.05}
    links = pd.DataFrame({"from": names[:-1], "to": names[1:], "material_flow": 5})
    tables = {"machines": pd.DataFrame(machines), "links": links}
    assert layoutlab.solve("fuzzy", tables, method=method, space_weight=100).json["total"] == 0


def test_money_with_decimals_gives_the_front_of_whole_cents():
    rng, shape = np.random.default_rng(0), (3, 12, 12)
    cents = np.round(rng.uniform(1, 9, shape) * 1e9) * (rng.random(shape[1:]) < 0.08)
    chart, shifts = rng.integers(-1, 5, shape[1:]) * 1.0, np.round(rng.uniform(1, 9, 12) * 1e9)
    problems = (
        dynamic.on_grid(3, 4, cents * (1 - np.eye(12)) / k, shifts / k, chart) for k in (1, 100)
    )
    whole, decimal = (layoutlab.solve("dynamic", p, iterations=3).tables for p in problems)
    assert whole["plans"].equals(decimal["plans"])


@pytest.mark.slow
def test_the_same_seed_gives_the_same_layout():
    items = tuple(Item(f"F{i}", 2.0 + i % 2, 2.0) for i in range(15))
    problem = workshop.Problem((30, 30), items, {(i, i + 1): 1 for i in range(0, 14, 2)})
    first, *others = (layoutlab.solve("workshop", problem, seed=1).json for _ in range(3))
    assert first["cost"] == 14
    assert others == [first, first]


def test_a_half_empty_floor_of_100_needs_no_time():
    found = layoutlab.solve("workshop", workshop.stand_in(100, 0, 0), time_limit=0.001).json
    assert len(found["layout"]) == 100


def leaves(value, path=()):
    if isinstance(value, dict | list | tuple):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, (*path, key))
    else:
        yield path, value


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_the_checker_notices_a_change_to_any_field(kind):
    answer = layoutlab.solve(kind, layoutlab.example(kind))
    record = copy.deepcopy(
        {k: v for k, v in answer.json.items() if k not in ("format", "kind", "input")}
    )
    record |= {"grid": list(record["grid"])} if "grid" in record else {}
    missed = set()
    for path, value in list(leaves(record)):
        holder = record
        for key in path[:-1]:
            holder = holder[key]
        others = [not value] if isinstance(value, bool) else ["other"]
        if type(value) in (int, float):
            others = [value + way * (0.3 + abs(value) / 100) for way in (1, -1)]
        for holder[path[-1]] in others:
            try:
                KINDS[kind].package.check(answer.problem, record)
                missed.add(path)
            except CheckError:
                pass
        holder[path[-1]] = value
    # These give other true records: min–max has no use for r, and a department has room to slide.
    assert missed <= {("setting", "r"), *(("layout", k, at) for k in (10, 11) for at in "xy")}
