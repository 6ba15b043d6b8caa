"""A new machine is in the recommendation, the move list, the price and the drawing."""

import copy
import json

import ezdxf
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import layoutlab
from conftest import read, tables_of
from layoutlab import CheckError, plant

pytestmark = [
    pytest.mark.filterwarnings("error::layoutlab.InputWarning"),
    pytest.mark.xdist_group("plant"),
    pytest.mark.slow,
]

# The unused store holds the best place in a narrow hall, where the new laser belongs. Nine cells
# are impossible, which spares two searches.
HALL = {
    "machines": "name,length,width,x,y,shift_cost|laser,3,2,,,7000|store,5,4,3,0,200"
    "|saw,2,2,26,0,300|oven,2,2,9,0,|gauge,1,1,,,1500",
    "routings": "part,route,demand|axle,laser-saw-oven,1000|pin,laser-gauge,50",
    "doors": "name,x,y|gate,0,3",
    "settings": "key,value|floor_length,30|floor_width,6|cost_per_metre,0.1|aisle_width,0"
    "|max_moves,1|cells,9",
}


def solved(machines=HALL["machines"], **more):
    tables = tables_of(**HALL | {"machines": machines} | more)
    return layoutlab.solve("plant", tables, effort=0.1, progress=False)


@pytest.fixture(scope="module")
def answer():
    return solved()


def test_every_candidate_installs_them_last_and_pays_for_that(answer):
    assert {"today", "few moves", "open floor"} <= {p["name"] for p in answer.json["candidates"]}
    prices = {"store": 200, "saw": 300}
    for plan in answer.json["candidates"]:
        *moves, laser, gauge = plan["moves"]
        assert (laser["name"], laser["cost"], laser["from"]) == ("laser", 7000, [])
        assert (gauge["name"], gauge["cost"], gauge["new"]) == ("gauge", 1500, True)
        moving = sum(prices[move["name"]] for move in moves)
        assert (plan["move_cost"], plan["installation_cost"]) == (moving + 8500, 8500)
        assert plan["scores"]["cost"] == pytest.approx(plan["handling_cost"] + (moving + 8500) / 3)
        if moving and plan["yearly_saving"] > 0:
            assert plan["payback_years"] == pytest.approx(moving / plan["yearly_saving"])


def test_the_summary_and_the_files_agree(answer, tmp_path):
    assert "adds 2 new machines: laser, gauge" in answer.summary
    assert "costs 8,500, which brings the one-off cost to 9,000" in answer.summary
    assert "measured against today's floor with the new machines added" in answer.summary

    answer.save(tmp_path)
    steps = pd.read_csv(tmp_path / "moves.csv").set_index("name")
    layout = pd.read_csv(tmp_path / "layout.csv").set_index("name")
    assert steps["cost"].sum() == json.loads(read(tmp_path / "result.json"))["move_cost"] == 9000
    assert list(steps["action"]) == ["move", "move", "install", "install"]
    assert list(steps["from x"].isna()) == [False, False, True, True]
    same_rows = layout.loc[steps.index, ["no.", "x", "y"]]
    assert steps[["no.", "to x", "to y"]].to_numpy().tolist() == same_rows.to_numpy().tolist()
    assert layoutlab.check("plant", answer.problem, tmp_path).objectives["move_cost"] == 9000

    space = ezdxf.readfile(tmp_path / "plan.dxf").modelspace()

    def centres(layer):
        outlines = space.query(f"LWPOLYLINE[layer=='{layer}']")
        return np.array([np.mean(outline.get_points("xy"), axis=0) for outline in outlines])

    new = layout.loc[["laser", "gauge"]]
    assert centres("NEW") == pytest.approx(
        new[["x", "y"]].values + new[["length", "width"]].values / 2
    )
    assert centres("OLD_PLACES").tolist() == [[5.5, 2], [27, 1]]
    assert "<b>9,000</b>one-off cost" in read(tmp_path / "plan.html")


def test_before_shows_only_what_stands_there_today(answer):
    before, after = answer.figure().axes
    drawn = {tuple(patch.get_xy()) for patch in before.patches}
    assert drawn == {(0, 0), (3, 0), (26, 0), (9, 0)}  # the walls, and three machines
    assert not before.collections and "handling" not in before.get_title()
    assert len(after.patches) == 6 and after.collections
    plt.close("all")


def without_the_step(record):
    record["candidates"][1]["moves"].pop()


def with_the_laser_first(record):
    record["candidates"][0]["moves"].reverse()


def with_an_invented_place(record):
    record["candidates"][1]["moves"][-1]["from"] = [1, 1]


def without_the_price(record):
    record["candidates"][1]["installation_cost"] = 0


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (without_the_step, "list of moves is wrong"),
        (with_the_laser_first, "store is still in the way at the step of laser"),
        (with_an_invented_place, "the step of gauge"),
        (without_the_price, "installation_cost is stated as 0"),
    ],
)
def test_the_checker_notices(answer, edit, complaint):
    record = json.loads(json.dumps(answer.json))
    edit(record)
    with pytest.raises(CheckError, match=complaint):
        plant.check(answer.problem, record)


def test_a_result_without_steps_for_them_still_opens_and_says_so(answer, tmp_path):
    record = copy.deepcopy(answer.json)
    del record["why_no_today"]
    for plan in (record, *record["candidates"]):
        plan["moves"] = [move for move in plan["moves"] if not move["new"]]
        plan["move_cost"] -= plan.pop("installation_cost")
    for plan in record["candidates"]:
        plan["scores"]["cost"] -= 8500 / 3
    earlier = layoutlab.Answer("plant", answer.problem, record)
    assert plant.check(answer.problem, record)["move_cost"] == 500
    assert "The cost of installing the new machines is not counted" in earlier.summary
    earlier.save(tmp_path)
    assert layoutlab.check("plant", answer.problem, earlier).json["misstated"] == []


def test_their_price_changes_neither_a_floor_nor_the_choice(answer):
    dear = solved(HALL["machines"].replace("7000", "7000000"))
    assert dear.json["layout"] == answer.json["layout"]
    assert dear.json["decision"]["too_close"] == answer.json["decision"]["too_close"]
    assert dear.json["payback_years"] == pytest.approx(answer.json["payback_years"])


def test_if_no_move_pays_the_plan_still_installs_them():
    dear_moves = HALL["machines"].replace(",200", ",2e6").replace(",300", ",3e6")
    answer = solved(dear_moves.replace("1500", ""))
    assert answer.json["recommended"] == "today"
    assert list(answer.tables["moves"]["name"]) == ["laser", "gauge"]
    assert "costs 7,000. That includes nothing for gauge" in answer.summary


def test_a_fault_of_todays_floor_does_not_hide_the_saving():
    answer = solved(HALL["machines"].replace("26,0", "11.5,0"))
    assert "saw and oven are 0.5 m apart" in answer.summary
    assert answer.json["yearly_saving"] is not None


def test_a_plant_whose_machines_are_all_fixed_is_not_called_new():
    machines = "name,length,width,x,y,shift_cost,fixed|laser,3,2,,,7000,|saw,2,2,26,0,,yes"
    with pytest.warns(layoutlab.InputWarning, match="max_moves was not used"):
        answer = solved(f"{machines}|oven,2,2,9,0,,yes|gauge,1,1,20,0,,yes")
    assert "new plant" not in answer.summary
    assert "adds 1 new machine: laser" in answer.summary
    assert answer.json["move_cost"] == 7000
