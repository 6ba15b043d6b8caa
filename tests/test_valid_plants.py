"""A block layout problem or a plant that exists is valid, however it was made."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import layoutlab
from layoutlab import InputError, blocks, plant
from layoutlab.planner.plant.problem import Door, Machine, Zone

BLOCKS = replace(blocks.example(), floor=(36, 28))
UPPER_CHART = np.triu(np.arange(25.0).reshape(5, 5) % 4, 1)
CHART = UPPER_CHART + UPPER_CHART.T

MACHINES = (
    Machine("saw", 2, 2, (17, 7), 300),
    Machine("lathe", 2, 2, (4, 1), 900),
    Machine("oven", 2, 2, (1, 7), is_fixed=True),
)
FLOWS = np.zeros((1, 4, 4))
FLOWS[0, 0, 1] = 1000
FLOWS[0, 1, 2] = 10
PLANT = plant.Problem(
    floor=(20, 10),
    machines=MACHINES,
    doors=(Door("gate", 0, 5),),
    flows=FLOWS,
    arrivals=np.array([[1000.0, 0, 0]]),
    departures=np.array([[0, 990.0, 10]]),
)


def with_saw(**changes):
    return {"machines": (MACHINES[0]._replace(**changes), *MACHINES[1:])}


def solved(kind, problem):
    return layoutlab.solve(kind, problem, effort=0.01, progress=False).json


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"area": 0}, "area of 'store': .*above 0"),
        ({"area": math.nan}, "area of 'store'"),
        ({"max_aspect": 0.25}, "max_aspect of 'store': .*from 1 up"),
        ({"max_aspect": math.nan}, "max_aspect of 'store'"),
        ({"min_side": -1}, "min_side of 'store'"),
        ({"fixed": (0, 0, 5, 5)}, "fixed of 'store': length × width is 25, and the area is 124"),
        ({"fixed": (-1, 0, 12.4, 10)}, r"fixed of 'store'\[0\]"),
        ({"fixed": (0, 0)}, "fixed of 'store': .*shape"),
        ({"fixed": True}, "fixed of 'store': .*shape"),
    ],
)
def test_an_invalid_department_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(BLOCKS.departments[0], **changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"metric": "euclidian"}, "metric: .*did you mean 'euclidean'"),
        ({"floor": (math.nan, 28)}, r"floor\[0\]"),
        ({"floor": (36, -28)}, r"floor\[1\]"),
        ({"departments": BLOCKS.departments[:1]}, "departments: needs at least 2"),
        ({"departments": BLOCKS.departments[:4]}, r"flows: .*shape \(4, 4\)"),
        ({"departments": BLOCKS.departments[:1] * 5}, "'store' is there 5 times"),
        ({"departments": BLOCKS.names}, "must be a tuple of Department"),
        ({"flows": -BLOCKS.flows}, r"flows\[0, 1\]"),
        ({"flows": BLOCKS.flows * math.nan}, r"flows\[0, 0\]"),
        ({"closeness": UPPER_CHART.T}, "closeness: must be symmetric"),
        ({"closeness": CHART[:4]}, "closeness: .*shape"),
        ({"closeness_weight": math.nan}, "closeness_weight"),
    ],
)
def test_invalid_blocks_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(BLOCKS, **changes)


@pytest.mark.parametrize(
    ("changes", "same"),
    [
        ({"metric": "Euclidean"}, {"metric": "euclidean"}),
        ({"metric": "straight"}, {"metric": "euclidean"}),
        ({"metric": "manhattan"}, {}),
        ({"floor": [36, 28]}, {}),
        ({"flows": BLOCKS.flows.tolist()}, {}),
        ({"flows": BLOCKS.flows > 0}, {"flows": np.sign(BLOCKS.flows)}),
        ({"closeness": UPPER_CHART}, {"closeness": CHART}),
        ({"closeness": CHART + np.diag([math.nan] * 5)}, {"closeness": CHART}),
    ],
)
def test_blocks_in_another_form_get_the_same_answer(changes, same):
    assert solved("blocks", replace(BLOCKS, **changes)) == solved("blocks", replace(BLOCKS, **same))


def test_a_fixed_department_with_a_rounded_area_gets_the_exact_one():
    dock = blocks.Department("dock", 33.3333, fixed=(0, 0, 10, 10 / 3))
    assert dock.area == 10 * (10 / 3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"floor": (math.nan, 10)}, r"floor\[0\]"),
        ({"machines": MACHINES[:1]}, "machines: needs at least 2"),
        (with_saw(name="oven"), "machines: 'oven' is there 2 times"),
        (with_saw(name="gate"), "machines and doors: 'gate' is there 2 times"),
        (with_saw(length=-2), "length of saw"),
        (with_saw(shift_cost=math.nan), "shift_cost of saw"),
        (with_saw(corner=(1, math.nan)), r"corner of saw\[1\]"),
        (with_saw(corner=(-1, 1), is_fixed=True), r"corner of saw\[0\]"),
        (with_saw(corner=None, is_fixed=True), "corner of saw: a fixed machine needs one"),
        (with_saw(is_fixed="no"), "is_fixed of saw: must be True or False"),
        ({"obstacles": (Zone("post", 10, 8, -2, 1),)}, "length and width of post"),
        ({"aisles": (Zone("lane", math.nan, 4, 20, 2),)}, "x and y of lane"),
        ({"obstacles": (("post", 10, 8, 2, 1),)}, "obstacles: must be a tuple of Zone"),
        ({"doors": (Door("gate", 0, 5, "exit"),)}, "use of gate: unknown word 'exit'"),
        ({"doors": (Door("gate", 0, 5, "Shipping"),)}, "arrivals: no door has the use receiving"),
        ({"doors": ()}, r"flows: .*shape \(any, 3, 3\)"),
        ({"flows": -FLOWS}, r"flows\[0, 0, 1\]"),
        ({"flows": FLOWS + np.eye(4)}, "flows: a flow from saw to itself"),
        ({"flows": np.vstack([FLOWS, FLOWS])}, r"arrivals: .*shape \(2, 3\)"),
        ({"visits": {"axle": (0, -1)}}, "visits of axle: .*from 0 to 2"),
        ({"apart": {(0, 3): 5}}, r"apart: \(0, 3\) .*from 0 to 2"),
        ({"apart": {("saw", "oven"): 5}}, "apart: .*no pair"),
        ({"apart": {(1, 1): 5}}, r"apart: \(1, 1\) is no pair"),
        ({"apart": {(0, 1): math.nan}}, r"apart\[\(0, 1\)\]"),
        ({"clearance": -1}, "clearance"),
        ({"aisle_width": -1}, "aisle_width"),
        ({"cost_per_metre": -1}, "cost_per_metre"),
        ({"payback_years": 0}, "payback_years"),
        ({"max_moves": -1}, "max_moves"),
        ({"cells": 1.5}, "cells: .*whole number"),
        ({"weights": {"space": 1}}, "weights: unknown word 'space'"),
        ({"weights": {"area": 1, "Area": 2}}, "weights: 'area' is there 2 times"),
        ({"weights": {"area": math.nan}}, "weight of area"),
    ],
)
def test_an_invalid_plant_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(PLANT, **changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "same"),
    [
        (with_saw(is_fixed=1), with_saw(is_fixed=True)),
        (with_saw(corner=np.array([17, 7])), {}),
        (with_saw(corner=(math.nan, math.nan)), with_saw(corner=None)),
        ({"doors": (Door("gate", 0, 5, "Both"),)}, {}),
        ({"obstacles": [Zone("post", 10, 8, 1, 1)]}, {"obstacles": (Zone("post", 10, 8, 1, 1),)}),
        ({"flows": FLOWS.astype(int)}, {}),
        ({"flows": FLOWS.tolist()}, {}),
        ({"apart": {(1, 0): 5, (0, 1): 3}}, {"apart": {(0, 1): 5}}),
        ({"weights": {"Area": 1}}, {"weights": {"area": 1}}),
        ({"weights": pd.Series({"area": 3, "cost": 1})}, {"weights": {"cost": 1, "area": 3}}),
    ],
)
def test_a_plant_in_another_form_gets_the_same_answer(changes, same):
    assert solved("plant", replace(PLANT, **changes)) == solved("plant", replace(PLANT, **same))


def test_a_machine_past_the_left_wall_makes_todays_floor_no_candidate():
    found = solved("plant", replace(PLANT, **with_saw(corner=(-1, 1))))
    assert found["today"]["violations"] == ["walls: saw is 1 m past the wall"]
    assert "today" not in found["decision"]["ranking"]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (blocks.solve, {"problem": BLOCKS, "method": "craft"}, "method: unknown word"),
        (blocks.solve, {"problem": BLOCKS, "candidates": 0}, "candidates"),
        (blocks.solve, {"problem": BLOCKS, "effort": math.nan}, "effort"),
        (blocks.solve, {"problem": BLOCKS, "workers": -1}, "workers"),
        (blocks.stand_in, {"count": 1, "seed": 0}, "count"),
        (blocks.stand_in, {"count": 4, "seed": 0, "spare": -2}, "spare"),
        (plant.solve, {"problem": PLANT, "method": "paper"}, "method: unknown word"),
        (plant.solve, {"problem": PLANT, "effort": -1}, "effort"),
    ],
)
def test_an_invalid_argument_is_refused(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(**arguments)


@pytest.mark.parametrize("problem", [replace(BLOCKS, closeness=CHART), plant.example()])
def test_validation_leaves_valid_fields_as_they_are(problem):
    """Stored runs of earlier releases are found by a hash of the pickled fields."""
    copy = replace(problem)
    assert [key for key, value in vars(problem).items() if vars(copy)[key] is not value] == []


def test_an_array_that_was_edited_in_place_is_noticed():
    problem = blocks.example()
    problem.flows[0, 1] = -1
    with pytest.raises(InputError, match=r"flows\[0, 1\]"):
        layoutlab.read("blocks", problem)
