"""`check` takes a solution in a table to be as exact as its printed digits."""

import json
import math
from itertools import product

import numpy as np
import pandas as pd
import pytest

import layoutlab
from benchmarks import invented_manuscripts as invented
from conftest import ROOT, read, tables_of
from layoutlab.cli import main
from layoutlab.planner.rounding.handling import Handling
from layoutlab.planner.tables.digits import digits_of

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
RELEASE = ROOT / "tests" / "released" / "53d002b"

# Three departments fill a floor of 6 × 10. They are truly 10/3, 5/2 and 25/6 wide.
STRIPS = tables_of(
    departments="name,area|a,20|b,15|c,25",
    flows="from,to,flow|a,b,12|b,c,6",
    settings="key,value|floor_length,6|floor_width,10",
)
PRINTED = "name,x,y,length,width|a,0,0,6,3.33|b,0,3.33,6,2.5|c,0,5.83,6,4.17"


def checked_strips(text, **options):
    return layoutlab.check("blocks", STRIPS, tables_of(layout=text), **options)


def test_a_rounded_layout_is_feasible_and_its_range_holds_the_true_cost(tmp_path, capsys):
    true_cost = 12 * (10 / 3 + 5 / 2) / 2 + 6 * (5 / 2 + 25 / 6) / 2
    checked = checked_strips(PRINTED)
    low, high = checked.ranges["cost"]
    assert checked.feasible
    assert checked.objectives["cost"] == pytest.approx(true_cost, rel=1e-5)
    assert true_cost - 0.5 < low < true_cost < high < true_cost + 0.5
    assert "feasible within the rounding" in checked.summary
    assert list(checked.tables["objectives"]) == ["objective", "given", "least", "most"]
    again = layoutlab.check("blocks", STRIPS, checked.json)  # JSON is taken exactly
    assert (again.feasible, again.ranges) == (True, {})

    for name, table in (STRIPS | tables_of(shown=PRINTED)).items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    assert main(["check", "blocks", str(tmp_path), str(tmp_path / "shown.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ranges"]["cost"] == [low, high]


def test_the_same_numbers_in_json_keep_the_strict_tolerance():
    layout = tables_of(layout=PRINTED)["layout"].to_dict("records")
    violations = layoutlab.check("blocks", STRIPS, {"layout": layout}).violations
    assert [rule for rule, _ in violations] == ["area", "area"]


def test_only_what_rounding_cannot_explain_is_listed_and_with_its_amount():
    checked = checked_strips(PRINTED.replace("5.83", "5.63"))
    assert [rule for rule, _ in checked.violations] == ["overlap"]
    assert checked.json["amounts"] == [0.2]
    assert "(off by 0.2)" in checked.summary


def test_trailing_zeros_in_a_file_make_it_more_exact(tmp_path):
    (tmp_path / "exact.csv").write_text(PRINTED.replace("3.33", "3.330").replace("|", "\n"))
    assert not layoutlab.check("blocks", STRIPS, tmp_path / "exact.csv").feasible


def test_lengths_in_another_unit_keep_their_own_rounding():
    problem = STRIPS | tables_of(departments="name,area (m2)|a,20|b,15|c,25")
    problem["settings"] = problem["settings"].assign(unit="m")
    header = "name,x (cm),y (cm),length (cm),width (cm)"
    rows = "|a,0,0,600,333.3|b,0,333.3,600,250|c,0,583.3,600,416.7"
    assert layoutlab.check("blocks", problem, tables_of(layout=header + rows)).feasible
    too_thin = rows.replace("416.7", "416.5")
    assert not layoutlab.check("blocks", problem, tables_of(layout=header + too_thin)).feasible


def row_of_machines(floor_length, *corners, length=1.04):
    names = [f"m{index}" for index in range(len(corners))]
    problem = {
        "facilities": pd.DataFrame({"name": names, "length": length, "width": 1}),
        "weights": tables_of(weights="a,b,weight|m0,m1,1")["weights"],
    }
    layout = pd.DataFrame({"name": names, "x": corners, "y": 0})
    return layoutlab.check("workshop", problem, layout, floor_length=floor_length, floor_width=1)


def test_overlaps_that_each_could_be_rounding_cannot_all_be():
    assert row_of_machines(9, 0.1, 1.1, 2.1).feasible  # truly 0.06, 1.10 and 2.14
    crowded = row_of_machines(9, 0.1, 1.1, 2.1, 3.1)
    assert len(crowded.violations) == 3
    assert "no solution within that rounding" in crowded.summary


@pytest.mark.parametrize("floor", [(8.01, 8.04), (8.04, 8.01)])
def test_sides_that_are_printed_alike_may_lie_either_way(floor):
    problem = tables_of(
        facilities="name,length,width|a,8.04,8.01|door,0,0", weights="a,b,weight|a,door,1"
    )
    layout = tables_of(layout="name,x,y,length,width|a,0.0,0.0,8.0,8.0|door,0.1,0,0,0")
    options = {"floor_length": floor[0], "floor_width": floor[1]}
    placed = layoutlab.check("workshop", problem, layout, **options).json["solution"]["layout"][0]
    assert (placed["length"], placed["width"]) == pytest.approx(floor)


def test_whole_numbers_are_exact():
    assert not row_of_machines(30, 0, 10, length=10.5).feasible
    assert not row_of_machines(300, 0.5, 120, length=119.8).feasible


@pytest.mark.parametrize("draft_of", [invented.blocks, invented.workshop, invented.fuzzy])
@pytest.mark.parametrize("seed", range(8))
def test_a_rounded_copy_of_a_feasible_layout_passes(draft_of, seed):
    draft = draft_of(np.random.default_rng(seed))
    shown = draft.tables.pop("shown")
    checked = layoutlab.check(draft.kind, draft.tables, shown, decimal="point")
    assert checked.feasible
    for name, true_value in draft.values[""].items():
        if checked.ranges:
            assert checked.ranges[name][0] <= true_value <= checked.ranges[name][1]

    on_top = shown.copy()
    on_top.loc[1, ["x", "y"]] = shown.loc[0, ["x", "y"]]
    broken = layoutlab.check(draft.kind, draft.tables, on_top, decimal="point")
    assert "overlap" in {rule for rule, _ in broken.violations}


@pytest.mark.parametrize("metric", ["rectilinear", "euclidean"])
@pytest.mark.parametrize("seed", range(10))
def test_the_range_of_a_cost_holds_for_all_points_within_their_margins(metric, seed):
    """The points are so close that many pairs can change sides."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 3, (4, 2)) * 0.2
    margins = rng.choice([0, 0.05, 0.3], (4, 2))
    flows = rng.integers(0, 5, (4, 4)) * (1 - np.eye(4))
    estimate = Handling("abcd", flows, points, points, margins, metric).cost()
    distance = math.dist if metric == "euclidean" else invented.rectilinear
    shifts = [*product([-1, 1], repeat=8), *rng.uniform(-1, 1, (100, 8))]
    moved = [points + np.reshape(shift, (4, 2)) * margins for shift in shifts]
    costs = [invented.handling(flows, true, true, distance) for true in moved]
    assert estimate.low - 1e-9 <= min(costs)
    assert max(costs) <= estimate.high + 1e-9


def test_pickup_points_may_be_rounded_too():
    machines = "name,length,width,pickup_x,pickup_y,dropoff_x,dropoff_y"
    problem = tables_of(
        machines=f"{machines}|a,3.333,2,3.333,1,0,1|b,2,1.111,2,0.555,0,0.555",
        links="from,to,material_flow|a,b,2",
    )
    header = "name,x,y,pickup_x,pickup_y,dropoff_x,dropoff_y"
    turned = f"{header}|a,0,0,3.33,1,0,1|b,3.33,0,3.89,2,3.89,0"
    checked = layoutlab.check("fuzzy", problem, tables_of(layout=turned))
    assert checked.feasible
    assert checked.json["solution"]["layout"][1]["rotation"] == 90
    mirrored = turned.replace("3.89,2,3.89,0", "3.99,2,3.89,0")
    assert not layoutlab.check("fuzzy", problem, tables_of(layout=mirrored)).feasible


def test_a_plant_whose_passages_are_rounded_too_narrow():
    """Each gap is exactly the clearance of 1 m, and the press has not moved."""
    plant = tables_of(
        machines="name,length,width,x,y,shift_cost|saw,2.333,2,9,6,50|press,2.333,2,4.333,1,70",
        flows="from,to,flow|saw,press,100",
        settings="key,value|floor_length,12|floor_width,9|clearance,1",
    )
    checked = layoutlab.check("plant", plant, tables_of(layout="name,x,y|saw,1,1|press,4.33,1"))
    assert checked.feasible
    assert checked.objectives["move_cost"] == 50
    exact = {"layout": [{"name": "saw", "x": 1, "y": 1}]}
    true_cost = layoutlab.check("plant", plant, exact).objectives["handling_cost"]
    assert checked.ranges["handling_cost"][0] <= true_cost <= checked.ranges["handling_cost"][1]
    too_near = layoutlab.check("plant", plant, tables_of(layout="name,x,y|saw,1.25,1"))
    assert ("clearance", pytest.approx(0.25)) in zip(
        [rule for rule, _ in too_near.violations], too_near.json["amounts"]
    )


def test_the_units_of_a_cell_design_may_be_rounded():
    problem = layoutlab.read("cells", RELEASE / "templates" / "cells.xlsx")
    record = json.loads(read(RELEASE / "results" / "cells.json"))
    design = record["payoff"][2]  # it fills some machines to the brim
    tables = layoutlab.Answer("cells", problem, record | design).tables
    amounts = ["transferred", "subcontracted"]
    remedies = tables["remedies"][["machine", "part", *amounts]]
    tables["remedies"] = remedies.round()
    as_json = design | {"remedies": tables["remedies"].to_dict("records")}
    assert not layoutlab.check("cells", problem, as_json).feasible

    checked = layoutlab.check("cells", problem, tables)
    assert checked.feasible
    assert checked.ranges["cost"][0] <= design["cost"] <= checked.ranges["cost"][1]
    tables["remedies"]["transferred"] += 3
    assert not layoutlab.check("cells", problem, tables).feasible


def test_flows_that_look_tied_or_zero_are_no_fault():
    problem = tables_of(
        alternatives="name,c|low,0|second,49.9|first,50.1|high,100",
        criteria="name,direction,weight,function,p|c,max,1,v-shape,100",
    )
    shown = tables_of(ranking="name,net|high,0.67|second,0.00|first,0.00|low,-0.67")
    checked = layoutlab.check("rank", problem, shown)
    assert (checked.feasible, checked.json["misstated"]) == (True, [])


@pytest.mark.parametrize(("stated", "hint"), [(27.5, "only once"), (110, "both directions")])
def test_a_factor_of_two_is_noticed(stated, hint):
    layout = checked_strips(PRINTED).json["solution"]["layout"]
    exact = [box | {"width": area / 6} for box, area in zip(layout, (20, 15, 25))]
    for box, y in zip(exact, (0, 20 / 6, 35 / 6)):
        box.update(x=0, y=y, length=6)
    misstated = layoutlab.check("blocks", STRIPS, {"layout": exact, "cost": stated}).json
    assert hint in misstated["misstated"][0]
    other = layoutlab.check("blocks", STRIPS, {"layout": exact, "cost": stated + 1}).json
    assert hint not in other["misstated"][0]


@pytest.mark.parametrize(
    ("cell", "value", "last", "significant"),
    [
        ("3.20", 3.2, 0.01, 3),
        (3.2, 3.2, 0.1, 2),
        ("1,234.5", 1234.5, 0.1, 5),
        ("0,050", 0.05, 0.001, 2),
        ("1.2e5", 120000, 10000, 2),
        ("۳٫۲۰", 3.2, 0.01, 3),
        ("73.68%", 0.7368, 0.0001, 4),
        ("0.00", 0, 0.01, 0),
        (0.1 + 0.2, 0.3, 0.1, 1),
    ],
)
def test_the_digits_of_a_cell(cell, value, last, significant):
    assert digits_of(cell, value) == (pytest.approx(last), significant)
