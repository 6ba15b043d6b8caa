"""A problem of the kinds cells, dynamic and rank is valid, however it was made or edited."""

import pickle
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from layoutlab import InputError, cells, dynamic, rank
from layoutlab.cells import bare

NAN = float("nan")
INF = float("inf")

# Less rent is better. North has the better light, and South the lower rent.
SITES = rank.Problem(
    ("North", "South", "West"),
    (rank.Criterion("rent", maximise=False), rank.Criterion("light")),
    np.array([[90.0, 7], [40, 3], [95, 1]]),
    np.array([7.0, 3]),
)
SCORES = pd.DataFrame(SITES.values, index=SITES.names, columns=SITES.labels)
FLOOR = dynamic.stand_in(rows=2, columns=2, periods=3, seed=0)
CHART = pd.DataFrame(FLOOR.chart + FLOOR.chart.T, index=FLOOR.names, columns=FLOOR.names)
PLANT = cells.stand_in(machines=4, parts=5, cells=2, seed=1)
MATRIX = bare.Problem(PLANT.machines, PLANT.parts, PLANT.machine, PLANT.part)
MACHINE_CELL = np.array([0, 0, 1, 1])
PART_CELL = np.array([0, 0, 1, 1, 1])


def with_first(values, value):
    changed = values.astype(float)
    changed.flat[0] = value
    return changed


def refuses(message):
    return pytest.raises(InputError, match=re.escape(message))


WRONG_FIELDS = [
    (SITES, {"names": ("a", "a", "b")}, "names: 'a' is there 2 times"),
    (SITES, {"names": ("a",), "values": SITES.values[:1]}, "names: needs at least 2"),
    (SITES, {"criteria": ("rent", "light")}, "criteria: must be a tuple of Criterion"),
    (SITES, {"criteria": SITES.criteria[:1] * 2}, "criteria: 'rent' is there 2 times"),
    (SITES, {"values": SITES.values.T}, "values: must have the shape (3, 2), not (2, 3)"),
    (SITES, {"values": with_first(SITES.values, NAN)}, "values[0, 0]: must be a finite number"),
    (SITES, {"values": SCORES.rename(columns={"rent": "cost"})}, "values: unknown name 'cost'"),
    (SITES, {"weights": np.array([1, -1])}, "weights[1]: must be a finite number from 0 up"),
    (SITES, {"weights": np.zeros(2)}, "weights: must be 0 or more, and not all 0"),
    (FLOOR, {"names": ("a", "a", "b", "c")}, "names: 'a' is there 2 times"),
    (FLOOR, {"flows": FLOOR.flows[0]}, "flows: must have the shape (any, 4, 4)"),
    (FLOOR, {"flows": FLOOR.flows[:0]}, "flows: needs at least one period"),
    (FLOOR, {"flows": with_first(FLOOR.flows, NAN)}, "flows[0, 0, 0]: must be a finite number"),
    (FLOOR, {"shift_costs": np.ones(3)}, "shift_costs: must have the shape (4,)"),
    (FLOOR, {"distance": FLOOR.distance[:3]}, "distance: must have the shape (3, 3)"),
    (FLOOR, {"distance": FLOOR.distance[:3, :3]}, "3 locations cannot hold 4 departments"),
    (FLOOR, {"adjacency": None}, "adjacency: is needed beside a chart"),
    (FLOOR, {"adjacency": np.eye(3)}, "adjacency: must have the shape (4, 4)"),
    (FLOOR, {"fixed": ((-1, 0),)}, "fixed: must hold whole numbers from 0 to 3"),
    (FLOOR, {"fixed": ((0, 4),)}, "fixed: must hold whole numbers from 0 to 3"),
    (FLOOR, {"fixed": {0: 1}}, "fixed: must have the shape (any, 2)"),
    (FLOOR, {"fixed": ((0, 1), (2, 1))}, "fixed locations: 1 is there 2 times"),
    (FLOOR, {"fixed": ((0, 1), (0, 2))}, "fixed departments: 0 is there 2 times"),
    (FLOOR, {"places": ("a",)}, "places: has 1 names for 4 locations"),
    (PLANT, {"parts": ("a",) * 5}, "parts: 'a' is there 5 times"),
    (PLANT, {"price": -PLANT.price}, "price[0]: must be a finite number from 0 up"),
    (PLANT, {"price": 5e4}, "price: must have the shape (4,), not ()"),
    (PLANT, {"price": pd.Series(1, ["M1", "M2", "M3", "M5"])}, "price: unknown name 'M5'"),
    (PLANT, {"capacity": with_first(PLANT.capacity, 0)}, "capacity[0]: must be a finite number a"),
    (PLANT, {"budget": with_first(PLANT.budget, NAN)}, "budget[0]: must be a finite number"),
    (PLANT, {"demand": PLANT.demand[:4]}, "demand: must have the shape (5,)"),
    (PLANT, {"time": with_first(PLANT.time, 0)}, "time[0]: must be a finite number above 0"),
    (PLANT, {"machine": PLANT.machine - 1}, "machine: must hold whole numbers from 0 to 3"),
    (PLANT, {"machine": PLANT.machine * 0}, "times; list each operation once"),
    (PLANT, {"cells": 0}, "cells: must be a whole number from 1 up"),
    (PLANT, {"cells": 3}, "min_machines: 3 cells of 2 need more than the 4 machines"),
    (PLANT, {"max_machines": 1}, "max_machines: 2 cells of 1 cannot hold the 4 machines"),
    (PLANT, {"max_machines": 2.5}, "max_machines: must be a whole number from 1 up, not 2.5"),
    (PLANT, {"min_parts": 3}, "min_parts: 2 cells of 3 need more than the 5 parts"),
    (MATRIX, {"part": MATRIX.part + 1}, "part: must hold whole numbers from 0 to 4"),
    (MATRIX, {"machine": MATRIX.machine * 0}, "times; list each operation once"),
    (MATRIX, {"cells": 0}, "cells: must be a whole number from 1 up"),
    (MATRIX, {"min_machines": 0}, "min_machines: must be a whole number from 1 up"),
    (MATRIX, {"max_machines": 0}, "max_machines: must be a whole number from 1 up"),
]


@pytest.mark.parametrize(("problem", "changes", "message"), WRONG_FIELDS)
def test_a_wrong_field_is_refused(problem, changes, message):
    with refuses(message):
        replace(problem, **changes)


def on_grid(**changes):
    given = {"rows": 2, "columns": 2, "flows": FLOOR.flows, "shift_costs": FLOOR.shift_costs}
    return dynamic.on_grid(**given | changes)


def with_rent(**changes):
    return SITES.with_criterion("rent", **changes)


REFUNDS = replace(FLOOR, shift_costs=-FLOOR.shift_costs)
WRONG_CALLS = {
    "function of 'rent': unknown word 'gauss'": lambda: with_rent(function="gauss", s=5),
    "maximise of 'rent': must be True or False": lambda: with_rent(maximise="min"),
    "s of 'rent': must be a finite number above 0": lambda: with_rent(function="gaussian"),
    "p of 'rent': must be a finite number from 0 up": lambda: with_rent(function="v-shape", p=-1),
    "q of 'rent': 3 is above p = 2": lambda: with_rent(function="linear", q=3, p=2),
    "changes: unknown name 'maximize'": lambda: with_rent(maximize=True),
    "criterion: unknown name 'Rent'; did you mean 'rent'?": lambda: SITES.with_criterion("Rent"),
    "weights: must have the shape (2,), not (3,)": lambda: SITES.with_weights([1, 2, 3]),
    "weights[1]: must be a finite number": lambda: SITES.with_weights([1, NAN]),
    "weights: must hold only numbers": lambda: SITES.with_weights(["high", "low"]),
    "weights: has nothing for 'light'": lambda: SITES.with_weights({"rent": 1}),
    "weights: unknown name 1": lambda: SITES.with_weights(pd.Series([1, 2])[::-1]),
    "weights: must have the shape (2,), not (1,)": lambda: rank.preference_matrix(SITES, [1]),
    "alternative: must be a row from 0 to 2, not 3": lambda: SITES.without(3),
    "alternative: must be a row from 0 to 2, not 'West'": lambda: SITES.without("West"),
    "names: needs at least 2": lambda: SITES.without(0).without(0),
    "alternatives: must be a whole number from 2 up": lambda: rank.stand_in(1, 3, seed=0),
    "as_printed: must be True or False": lambda: rank.example("no"),
    "top: must be a whole": lambda: rank.stability_intervals(SITES, rank.solve(SITES), top=0),
    "samples: must be a whole": lambda: rank.acceptability(SITES, rank.solve(SITES), samples=0),
    "trips: ('a', 'b') has a name": lambda: rank.candidate_layouts({"a": 1}, {("a", "b"): 1}, 1),
    "rows: must be a whole number from 1 up": lambda: on_grid(rows=-2, columns=-2),
    "2 locations cannot hold 4 departments": lambda: on_grid(rows=1),
    "chart: has ratings only below the diagonal": lambda: on_grid(chart=FLOOR.chart.T),
    "periods: must be a whole number from 1 up": lambda: dynamic.stand_in(2, 2, 0, seed=0),
    "instance: unknown word 'P2'": lambda: dynamic.example("P2"),
    "instance: unknown word 'P3'": lambda: dynamic.example_stand_in("P3"),
    "flows: must be True or False": lambda: dynamic.example("P1", flows="no"),
    "method: unknown word 'exakt'": lambda: dynamic.solve(FLOOR, method="exakt"),
    "iterations: must be a whole number": lambda: dynamic.solve(FLOOR, iterations=-1),
    "shift_costs: the exact method needs": lambda: dynamic.solve(REFUNDS, method="exact"),
    "share a side": lambda: dynamic.best_closeness(replace(FLOOR, adjacency=1 - np.eye(4))),
    "layout: must hold each department once": lambda: dynamic.plot_neighbours(FLOOR, ["D1"] * 4),
    "cells: must be a whole number from 1 up": lambda: cells.stand_in(4, 5, 0, seed=0),
    "method: unknown word 'papre'": lambda: cells.solve(PLANT, method="papre"),
    "unknown reading 'word'": lambda: cells.PublishedModel(PLANT, "word"),
    "objective: must be 0, 1 or 2, not 'cost'": lambda: cells.Enumeration(PLANT).within(
        {"cost": 0}
    ),
    "objective: must be 0, 1 or 2, not 3": lambda: cells.optimum(cells.TightModel(PLANT), 3),
    "worst: must be True or False": lambda: cells.optimum(cells.TightModel(PLANT), 0, worst="no"),
    "machine_cell: must hold whole": lambda: cells.design(PLANT, MACHINE_CELL + 1, PART_CELL),
    "bought: must have the shape (4, 2)": lambda: cells.design(
        PLANT, MACHINE_CELL, PART_CELL, (PLANT.time, PLANT.time, np.zeros(4))
    ),
    "part_cell: must have the shape (5,)": lambda: cells.grouping(PLANT, MACHINE_CELL, [0] * 6),
    "they conflict for 4 machines and 5 parts": lambda: bare.solve(replace(MATRIX, cells=5)),
}


@pytest.mark.parametrize("message", WRONG_CALLS)
def test_a_wrong_argument_is_refused(message):
    with refuses(message):
        WRONG_CALLS[message]()


def weights_from(given):
    return SITES.with_weights(given).weights


RIGHT_VALUES = {
    "weights by name": (lambda: weights_from({"light": 9, "rent": 1}), [1, 9]),
    "a labelled Series": (lambda: weights_from(pd.Series({"light": 9, "rent": 1})), [1, 9]),
    "a plain Series": (lambda: weights_from(pd.Series([9, 1])), [9, 1]),
    "some rows of a Series": (lambda: weights_from(pd.Series([9, 5, 1])[[0, 2]]), [9, 1]),
    "weights as a list": (lambda: replace(SITES, weights=[1, 9]).weights, [1, 9]),
    "a sorted table": (lambda: replace(SITES, values=SCORES.iloc[::-1, ::-1]).values, SCORES),
    "sorted names": (lambda: replace(SITES, names=pd.Series([*"abc"])[::-1]).names[0], "c"),
    "without the last name": (lambda: SITES.without(-1).names, ["North", "South"]),
    "without the last row": (lambda: SITES.without(-1).values, SITES.values[:2]),
    "a capital": (lambda: with_rent(function="Gaussian", s=1).criteria[0].function, "gaussian"),
    "an unused threshold": (lambda: rank.solve(with_rent(q=None, s=NAN)).order, [1, 0, 2]),
    "a labelled chart": (lambda: on_grid(chart=CHART).chart, FLOOR.chart),
    "lists": (lambda: on_grid(flows=FLOOR.flows.tolist(), names=[*"abcd"]).flows, FLOOR.flows),
    "a method's capital": (lambda: dynamic.solve(FLOOR, method="Search").method, "search"),
    "refunds prove nothing": (lambda: dynamic.solve(REFUNDS).exact, False),
    "negative flows": (lambda: dynamic.solve(replace(FLOOR, flows=-FLOOR.flows)).exact, True),
    "prices by name": (
        lambda: replace(PLANT, price=pd.Series(PLANT.price, PLANT.machines)[::-1]).price,
        PLANT.price,
    ),
    "no budget": (lambda: cells.solve(replace(PLANT, budget=np.full(4, INF))).optimal, True),
    "no largest cell": (lambda: cells.solve(replace(PLANT, max_machines=INF)).optimal, True),
    "a limit as a float": (lambda: replace(MATRIX, min_machines=2.0).counts, [1, 2]),
}


@pytest.mark.parametrize("case", RIGHT_VALUES)
def test_what_has_one_meaning_is_read_rightly(case):
    find, expected = RIGHT_VALUES[case]
    np.testing.assert_array_equal(find(), expected)


@pytest.mark.parametrize("problem", [SITES, FLOOR, PLANT, MATRIX])
def test_validating_again_changes_nothing(problem):
    fields = dict(vars(problem))
    before = pickle.dumps(problem)
    problem.__post_init__()
    assert all(getattr(problem, name) is value for name, value in fields.items())
    assert pickle.dumps(problem) == before
