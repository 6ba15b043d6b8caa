"""What makes a plant impossible, or today's floor, is called by its name."""

import pytest

import layoutlab
from conftest import tables_of
from layoutlab import InputError, InputWarning

pytestmark = [
    pytest.mark.filterwarnings("error::layoutlab.InputWarning"),
    pytest.mark.xdist_group("plant"),
    pytest.mark.slow,
]

MACHINES = "name,length,width,x,y,shift_cost|saw,2,2,4,4,100|grinder,2,2,14,4,100|pack,2,2,24,4,100"
# Nine cells are impossible, which spares two searches.
LINE = {
    "machines": MACHINES,
    "routings": "part,route,demand|axle,saw-grinder-pack,100",
    "doors": "name,x,y,use|west,0,5,receiving|east,30,5,shipping",
    "settings": "key,value|floor_length,30|floor_width,10|cost_per_metre,1|cells,9",
}
ZONES = "name,x,y,length,width|column,20,1,0.4,0.4"
FIXED_GRINDER = MACHINES.replace("14,4,100", "14,4,")


def solved(**changes):
    return layoutlab.solve("plant", tables_of(**LINE | changes), effort=0.02, progress=False)


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("140,4", "grinder reaches 112 m past the wall at x = 30 m"),
        ("14,40", "grinder reaches 32 m past the wall at y = 10 m"),
        ("14,7.5", "grinder stands inside office"),
    ],
)
def test_a_mistyped_place_is_named(place, cause):
    with pytest.warns(InputWarning, match=cause):
        answer = solved(
            machines=MACHINES.replace("14,4", place), obstacles=f"{ZONES}|office,12,7,6,3"
        )
    assert f"no saving is given: {cause}; no load can get from saw to grinder" in answer.summary


@pytest.mark.parametrize(
    ("walls", "named"),
    [
        ("partition,10,0,0.2,10", "partition"),
        ("partition,10,0,0.2,9.5", "partition"),  # the gap is narrower than a load
        ("lower,10,0,0.2,5|upper,10,5.5,0.2,4.5", "lower, upper"),
        ("brick,10,0,0.2,10|plaster,10.2,0,0.2,10", "brick"),
        ("first,10,0,0.2,10|second,18,0,0.2,10", "first"),
    ],
)
def test_a_wall_without_a_gap_is_named(walls, named):
    with pytest.raises(InputError, match=f"from west to east: the way is closed by {named}$"):
        solved(obstacles=f"{ZONES}|{walls}")


def test_a_fixed_machine_behind_a_wall_is_named():
    with pytest.raises(InputError, match=r"from west to grinder: the way is closed by partition$"):
        solved(
            machines=FIXED_GRINDER,
            doors="name,x,y|west,0,5",
            obstacles=f"{ZONES}|partition,10,0,0.2,10",
        )
    with pytest.raises(InputError, match=r"to grinder, which is hemmed in by fence$"):
        fences = "fence,13.5,3,0.2,4|fence,16.3,3,0.2,4|fence,14,3.5,2,0.2|fence,14,6.3,2,0.2"
        solved(machines=FIXED_GRINDER, obstacles=f"{ZONES}|{fences}")


@pytest.mark.parametrize(
    "changes",
    [
        {"obstacles": f"{ZONES}|partition,10,0,0.2,9"},
        {"obstacles": f"{ZONES}|partition,10,0,0.2,10", "doors": "name,x,y|west,0,5|east,30,5"},
        {"obstacles": f"{ZONES}|wall,15,0,0.2,4|wall,15,6,0.2,4", "machines": FIXED_GRINDER},
    ],
    ids=["a gap as wide as a load", "a door on each side", "a machine in the wall"],
)
def test_a_wall_that_loads_can_pass_or_avoid_is_no_refusal(changes):
    assert solved(**changes).json["layout"]


def test_a_machine_without_any_place_is_named():
    machines = MACHINES.replace("grinder,2,2,14,4", "grinder,12,6,,")
    with pytest.raises(InputError, match=r"grinder, of 12 × 6 m, fits nowhere between .* lane"):
        solved(
            machines=machines,
            aisles="name,x,y,length,width|lane,0,6.5,30,1|lane,10,0,1,9|lane,21,0,1,9",
        )
    with pytest.raises(InputError, match=r"saw and pack must be 27 m apart, .* at most 26 m"):
        solved(apart="a,b,distance|saw,pack,27")


def test_dear_moves_do_not_cost_a_plant_its_cells():
    tables = layoutlab.example("plant")
    tables["machines"]["shift_cost"] *= 100
    answer = layoutlab.solve("plant", tables, effort=0.3, progress=False)
    assert {"cells", "cells by chart"} <= set(answer.tables["candidates"]["candidate"])
