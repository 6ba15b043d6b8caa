"""A whole plant: its building is respected, its money is right, and its plan can be handed over."""

import copy
import json
import warnings
from dataclasses import replace
from itertools import combinations, product

import ezdxf
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import layoutlab
from conftest import read
from layoutlab import CheckError, InputError, InputWarning, plant
from layoutlab.cli import main
from layoutlab.floor.gaps import gap_between
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.plant.problem import CRITERIA, Door, Machine, Zone
from layoutlab.planner.plant.solvers import annealing, goals
from layoutlab.planner.plant.solvers.aisle import aisles_for
from layoutlab.planner.plant.solvers.decision import choose
from layoutlab.planner.plant.solvers.routes import RouteNetwork
from layoutlab.planner.plant.solvers.search import GoalSearch
from layoutlab.planner.plant.solvers.seasons import seasonal_saving

pytestmark = [
    pytest.mark.filterwarnings("error::layoutlab.InputWarning"),
    pytest.mark.xdist_group("plant"),
    pytest.mark.slow,
]

# A saw far from its lathe, in a hall with one door. Only the saw is cheap to move.
SMALL = {
    "machines": "name,length,width,x,y,shift_cost|saw,2,2,17,7,300|lathe,2,2,4,1,90000"
    "|mill,2,2,7,1,90000|oven,2,2,1,7,",
    "routings": "part,route,demand|axle,saw-lathe-mill,1000|pin,lathe-oven,10",
    "settings": "key,value|floor_length,20|floor_width,10|door_x,0|door_y,5|cost_per_metre,0.1",
}


def solved(source, effort=0.2, **options):
    return layoutlab.solve("plant", source, effort=effort, progress=False, **options)


def plans_of(answer):
    return {plan["name"]: plan for plan in answer.json["candidates"]}


def hall(floor, machines, flows=None, doors=(), **more):
    stops = len(machines) + len(doors)
    flows = np.zeros((stops, stops)) if flows is None else np.array(flows, float)
    no_loads = np.zeros((1, len(machines)))
    return plant.Problem(floor, tuple(machines), doors, flows[None], no_loads, no_loads, **more)


@pytest.fixture(scope="module")
def example():
    return solved(layoutlab.example("plant"), effort=0.5)


def distances_on_a_grid(problem, step=0.5):
    """Walk from node to node of a fine grid, for a load that is 1 m wide."""
    blocks = np.vstack([problem.today, [obstacle[1:] for obstacle in problem.obstacles]])

    def is_free(x, y):
        gaps = np.maximum(blocks[:, :2] - (x, y), (x, y) - blocks[:, :2] - blocks[:, 2:])
        return gaps.max(axis=1).min() >= 0.5

    xs, ys = (np.arange(0.5, side - 0.49, step).tolist() for side in problem.floor)
    floor = nx.grid_2d_graph(xs, ys)
    floor.remove_edges_from([edge for edge in floor.edges if not is_free(*np.mean(edge, axis=0))])
    floor.remove_nodes_from([node for node in floor if not is_free(*node)])
    gates = []
    for x, y, length, width in problem.today:
        centre = np.array([x + length / 2, y + width / 2])
        offsets = np.diag([length / 2 + 0.5, width / 2 + 0.5])
        points = [*(centre + offsets), *(centre - offsets)]
        gates.append({tuple(point): np.abs(point - centre).sum() for point in points})
    steps = {
        gate: nx.shortest_path_length(floor, gate) for one in gates for gate in one if gate in floor
    }

    distances = np.full((len(gates),) * 2, np.inf)
    for one, other in combinations(range(len(gates)), 2):
        for (start, out), (end, into) in product(gates[one].items(), gates[other].items()):
            way = out + step * steps.get(start, {}).get(end, np.inf) + into
            distances[one, other] = min(distances[one, other], way)
    return distances


@pytest.mark.parametrize("seed", range(8))
def test_routes_are_as_short_as_a_search_of_a_fine_grid_finds(seed):
    rng = np.random.default_rng(seed)
    places = rng.permutation(list(product(range(0, 12, 4), range(0, 12, 4)))).tolist()
    sizes = rng.integers(1, 5, (9, 2)).tolist()
    machines = [Machine(f"M{i}", *sizes[i], tuple(places[i])) for i in range(6)]
    obstacles = tuple(Zone("office", *places[i], *sizes[i]) for i in range(6, 9))
    problem = hall((12, 12), machines, obstacles=obstacles)
    right = distances_on_a_grid(problem)
    pairs = np.triu_indices(6, 1)
    assert RouteNetwork(problem, problem.today, 1).distances[pairs] == pytest.approx(right[pairs])

    with_paths = RouteNetwork(problem, problem.today, 1, aisles=())
    for one, other in np.argwhere(np.isfinite(right)):
        path = with_paths.path(one, other)
        assert np.abs(np.diff(path, axis=0)).sum() == pytest.approx(right[one, other])


@pytest.mark.parametrize("gap", [0.5, 3])
def test_annealing_sees_the_way_round_a_machine_whose_side_a_wall_closes(gap):
    machines = [Machine("oven", 2, 12, (9 - gap, 4)), Machine("cooler", 2, 2, (16, 6))]
    yard = Zone("yard", 11, 9, 14, 11)
    problem = hall((25, 20), machines, [[0, 10], [0, 0]], obstacles=(yard,))
    search = GoalSearch(problem, goals.open_floor(problem), np.random.default_rng(0))
    estimates = [
        annealing._energy_of(search._hall, search._arrangement(problem.today), machine, 0.0)
        for machine in range(2)
    ]
    metres = RouteNetwork(problem, problem.today, problem.passage).distances[0, 1]
    assert metres == pytest.approx(17.5 if gap < problem.passage else 13)  # straight: 10.5 and 13
    assert estimates == pytest.approx([metres, metres], abs=problem.passage + 1e-9)


def test_check_measures_around_a_wall_and_notices_when_it_is_closed():
    machines = [Machine("saw", 2, 2, (1, 1)), Machine("lathe", 2, 2, (7, 1))]
    problem = hall((10, 8), machines, [[0, 10], [0, 0]], obstacles=(Zone("wall", 4.9, 0, 0.2, 6),))
    today = {"layout": [{"name": "saw", "x": 1, "y": 1}]}
    checked = layoutlab.check("plant", problem, today)
    assert checked.objectives == {"handling_cost": 10 * (4.5 + 6 + 4.5), "move_cost": 0}

    narrow = replace(problem, obstacles=(Zone("wall", 4.9, 0, 0.2, 7.5),))
    squeezed = layoutlab.check("plant", narrow, today)
    assert {violation.rule for violation in squeezed.violations} == {"reach"}
    assert squeezed.objectives["handling_cost"] > 150
    closed = replace(problem, obstacles=(Zone("wall", 4.9, 0, 0.2, 8),))
    assert not layoutlab.check("plant", closed, today).objectives


@pytest.mark.parametrize(
    ("name", "x", "y", "rule"),
    [
        ("saw", 0, 15, "obstacle"),
        ("saw", 20, 7, "aisle"),
        ("saw", 23, 0, "walls"),
        ("saw", 19, 4.5, "clearance"),
        ("welder", 21, 10, "apart"),
        ("punch", 8, 0, "fixed place"),
    ],
)
def test_check_names_the_broken_constraint(name, x, y, rule):
    checked = layoutlab.check(
        "plant", plant.example(), {"layout": [{"name": name, "x": x, "y": y}]}
    )
    assert {violation.rule for violation in checked.violations} - {"reach"} == {rule}


def test_no_candidate_touches_the_building(example):
    problem = example.problem
    assert list(plans_of(example))[-1] == "today"
    assert len(plans_of(example)) == 5
    for plan in example.json["candidates"]:
        for machine, box in zip(problem.machines, plan["layout"]):
            assert not machine.is_fixed or (box["x"], box["y"]) == machine.corner
            for zone in problem.obstacles + problem.aisles:
                assert gap_between(Rectangle.of(box), Rectangle.of(zone._asdict())) > -1e-6
        rechecked = layoutlab.check("plant", problem, {"layout": plan["layout"]})
        assert rechecked.feasible
        assert rechecked.objectives["handling_cost"] == pytest.approx(plan["handling_cost"])


def test_the_moves_can_be_made_in_their_order(example):
    assert any(move["set_aside"] for plan in example.json["candidates"] for move in plan["moves"])
    for plan in example.json["candidates"]:
        standing = {box["name"]: box for box in example.json["today"]["layout"]}
        wanted = {box["name"]: box for box in plan["layout"]}
        for move in plan["moves"]:
            for name in [move["name"], *move["set_aside"]]:
                standing.pop(name, None)
            assert (
                min(
                    gap_between(Rectangle.of(wanted[move["name"]]), Rectangle.of(box))
                    for box in standing.values()
                )
                > -1e-6
            )
            standing[move["name"]] = wanted[move["name"]]
        assert standing == wanted


@pytest.mark.parametrize(
    "path",
    [
        ("handling_cost",),
        ("yearly_saving",),
        ("today", "handling_cost"),
        ("candidates", 1, "payback_years"),
        ("candidates", 1, "move_cost"),
        ("candidates", 1, "moves", 0, "cost"),
        ("candidates", 1, "layout", 0, "x"),
        ("candidates", 1, "routes", 0, "loads"),
        ("candidates", 1, "routes", 0, "path", 1, 0),
        ("candidates", 1, "access", 0, "path", 0, 1),
        *(("candidates", 1, "scores", name) for name in CRITERIA),
    ],
)
def test_the_checker_notices_a_changed_number(example, path):
    record = json.loads(json.dumps(example.json))
    plant.check(example.problem, record)
    holder = record
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] += 0.3
    with pytest.raises(CheckError):
        plant.check(example.problem, record)


def test_the_checker_notices_a_short_cut_through_a_machine(example):
    record = copy.deepcopy(example.json)
    for route in record["today"]["routes"]:
        (start_x, start_y), *_, end = route["path"]
        route["path"] = [[start_x, start_y], [end[0], start_y], end]
    with pytest.raises(CheckError, match="runs into"):
        plant.check(example.problem, record)


def test_the_one_move_that_pays_goes_to_the_best_place_of_all(folder):
    answer = solved(folder(**SMALL), aisle_width=0)
    assert [move["name"] for move in answer.json["moves"]] == ["saw"]
    assert answer.json["recommended"] == "few moves"
    assert answer.json["payback_years"] == pytest.approx(300 / answer.json["yearly_saving"])

    costs = []
    for x, y in product(range(2, 9), range(8)):  # it must keep 2 m from the door
        moved = {"layout": [{"name": "saw", "x": x, "y": y}]}
        checked = layoutlab.check("plant", answer.problem, moved)
        costs += [checked.objectives["handling_cost"]] if checked.feasible else []
    assert answer.json["handling_cost"] <= 1.001 * min(costs)


def test_if_no_move_pays_today_is_recommended(folder):
    answer = solved(folder(**SMALL), cost_per_metre=0.0001)
    assert answer.json["moves"] == []
    assert "leaving the floor as it is" in answer.summary
    assert "no move was found that pays for itself in 3 years" in answer.summary
    assert "season" not in answer.summary


def test_a_crowded_floor_that_is_feasible_today_has_an_answer(folder):
    rows = [f"M{i},2,2,{1 + 3 * (i % 3)},{3 * (i // 3)},100" for i in range(6)]
    path = folder(
        machines="|".join(["name,length,width,x,y,shift_cost", *rows]),
        routings="part,route,demand|A,M0-M5-M1,90|B,M3-M2-M4,50",
        settings="key,value|floor_length,9|floor_width,5|door_x,0|door_y,2.5|cost_per_metre,1",
    )
    answer = solved(path)
    assert answer.json["handling_cost"] < answer.json["today"]["handling_cost"]
    assert "keeps all gaps and a main aisle of 2.5 m" in answer.json["left_out"][0]["reason"]
    assert solved(path, time_limit=0.001).json["layout"]


def test_a_machine_that_breaks_a_constraint_today_moves_although_that_does_not_pay(folder):
    answer = solved(folder(**SMALL, obstacles="name,x,y,length,width|column,8,2,0.5,0.5"))
    assert "today" not in plans_of(answer)
    assert "mill stands on column" in answer.summary
    assert "mill" in [move["name"] for move in answer.json["moves"]]


def test_a_new_plant_gets_a_plan_with_an_aisle_and_no_comparison(folder):
    machines = "name,length,width,shift_cost|saw,2,2,300|lathe,2,2,5|mill,2,2,5|oven,2,2,"
    answer = solved(folder(**SMALL | {"machines": machines}), aisle_width=3)
    assert (answer.json["today"], answer.json["yearly_saving"]) == (None, None)
    assert "new plant" in answer.summary
    (aisle,) = answer.json["candidates"][0]["aisles"]
    assert (aisle["x"], aisle["y"], aisle["width"]) == (0, 3.5, 3)
    assert (
        min(gap_between(Rectangle.of(box), Rectangle.of(aisle)) for box in answer.json["layout"])
        > -1e-6
    )


def test_a_new_machine_joins_todays_floor(folder):
    machines = SMALL["machines"].replace("mill,2,2,7,1", "mill,2,2,,")
    today = solved(folder(**SMALL | {"machines": machines})).json["today"]
    assert today["moves"] == []
    assert today["violations"] == []
    assert (
        gap_between(Rectangle.of(today["layout"][1]), Rectangle.of(today["layout"][2])) < 2
    )  # the mill is near the lathe


def test_the_reserved_aisle_joins_the_doors_and_goes_around_a_column():
    doors = (Door("in", 0, 5), Door("out", 30, 5))
    column = Zone("column", 14, 4, 1, 2)
    machines = [Machine("a", 1, 1), Machine("b", 1, 1)]
    problem = hall((30, 10), machines, doors=doors, obstacles=(column,), aisle_width=2)
    pieces = [piece._asdict() for piece in aisles_for(problem, keeps_today=False)]
    assert all(min(piece["length"], piece["width"]) == 2 for piece in pieces)
    assert (
        min(gap_between(Rectangle.of(piece), Rectangle.of(column._asdict())) for piece in pieces)
        >= 0
    )

    parts = pieces + [door._asdict() | {"length": 0, "width": 0} for door in doors]
    touches = [
        [gap_between(Rectangle.of(one), Rectangle.of(other)) <= 0 for other in parts]
        for one in parts
    ]
    assert nx.is_connected(nx.Graph(np.array(touches)))


def test_flows_alone_give_no_cells_and_say_why(folder):
    tables = {key: SMALL[key] for key in ("machines", "settings")}
    answer = solved(folder(**tables, flows="from,to,flow|door,saw,50|saw,lathe,50|mill,oven,1"))
    assert "only flows are given" in answer.summary


def test_lengths_in_millimetres_give_the_same_plan(folder):
    in_metres = solved(folder(**SMALL)).json["layout"]
    machines = pd.read_csv(folder() / "machines.csv", index_col="name")
    sides = machines.pop("shift_cost").to_frame().join((1000 * machines).add_suffix(" (mm)"))
    sides.to_csv(folder() / "machines.csv")
    with pytest.warns(layoutlab.InputWarning, match=r"no unit is named for floor_length.*in m"):
        assert solved(folder()).json["layout"] == in_metres


def test_seasons_that_reverse_the_flows_make_swaps_worth_a_look(folder):
    machines = "name,length,width,x,y,shift_cost|a,2,2,3,4,1|b,2,2,17,4,1|oven,2,2,10,8,"
    path = folder(
        machines=machines,
        routings="part,route|A,a-oven|B,b-oven",
        demand="part,season,loads|A,1,900|B,1,0|A,7,0|B,7,900",
        settings=SMALL["settings"],
    )
    problem = layoutlab.read("plant", path)
    budget = layoutlab.Budget()
    saving = seasonal_saving(problem, problem.today, budget, seed=0)
    distances = RouteNetwork(problem, problem.today, 1).distances
    near, far = (distances[3, machine] + distances[machine, 2] for machine in (0, 1))
    assert saving == pytest.approx(0.1 * 900 * (far - near) - 4)


def odd_plant(seed):
    """Thin and new machines, doors in corners, columns anywhere, and faults on today's floor."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 8))
    floor = rng.integers(10, 25, 2)
    machines = pd.DataFrame({"name": [f"M{i}" for i in range(count)]})
    machines[["length", "width"]] = rng.choice([0.3, 1, 2.25, 10 / 3], (count, 2))
    machines[["x", "y"]] = (rng.random((count, 2)) * (floor - 3)).round(1)
    machines.loc[rng.random(count) < rng.choice([0, 0, 0.3, 1]), ["x", "y"]] = np.nan
    machines["shift_cost"] = np.where(rng.random(count) < rng.choice([0, 0.3, 1]), np.nan, 200)
    routes = [">".join(rng.choice(machines["name"], 3)) for _ in range(3)]
    doors = [(0, 0), (floor[0], 0.2), (0, floor[1] / 2), (floor[0] / 3, floor[1]), (5, 5)]
    doors = pd.DataFrame(rng.permutation(doors)[: rng.integers(0, 4)], columns=["x", "y"])
    obstacles = pd.DataFrame(rng.integers(1, 5, (3, 2)) * (floor - 6) / 4, columns=["x", "y"])
    obstacles[["length", "width"]] = rng.choice([0.4, 6], (3, 2), p=[0.7, 0.3])
    settings = {"floor_length": floor[0], "floor_width": floor[1], "cost_per_metre": 0.3}
    settings["clearance"] = rng.choice([0, 0.8, 1.5])
    return {
        "machines": machines,
        "routings": pd.DataFrame({"part": list("ABC"), "route": routes, "demand": [90, 40, 5]}),
        "doors": doors.assign(name=[f"door {i}" for i in doors.index]),
        "obstacles": obstacles.assign(name="column"),
        "settings": pd.DataFrame(settings.items(), columns=["key", "value"]),
    }


@pytest.mark.long
def test_odd_plants_get_a_checked_plan_or_a_refusal():
    planned = 0
    for seed in range(12):
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                answer = solved(odd_plant(seed), effort=0.02)
        except InputError:
            continue
        planned += 1
        assert layoutlab.check("plant", answer.problem, answer).feasible
        today = answer.json["today"]
        assert not today or ("today" in plans_of(answer)) == (not today["violations"])
    assert planned >= 8


SCORES = {
    "cheap": {"cost": 100, "area": 101, "cell_spread": 10.2, "hazard_gap": 6.0},
    "dear": {"cost": 142, "area": 100, "cell_spread": 10.0, "hazard_gap": 6.1},
}


def test_criteria_that_barely_differ_do_not_outweigh_money():
    assert choose(SCORES, None)["ranking"][0] == "cheap"
    assert choose(SCORES, None)["too_close"] == []
    assert choose(SCORES, dict.fromkeys(SCORES["cheap"], 1))["ranking"][0] == "cheap"
    assert choose(SCORES, {"area": 1})["ranking"][0] == "dear"
    assert choose(SCORES, {"area": 1})["too_close"] == ["cheap"]


@pytest.mark.parametrize(("cost", "too_close"), [(102, ["dear"]), (104, [])])
def test_a_close_call_is_named(cost, too_close):
    assert (
        choose(SCORES | {"dear": SCORES["dear"] | {"cost": cost}}, None)["too_close"] == too_close
    )


def test_a_close_call_says_what_speaks_for_the_rival(example):
    record = copy.deepcopy(example.json)
    best, rival, *_ = record["candidates"]
    record["decision"]["too_close"] = [rival["name"]]
    rival["scores"] = best["scores"] | {"cost": 1.02 * best["scores"]["cost"], "hazard_gap": 99}
    sentence = plant.findings(record)["close_call"]
    assert "costs 2.0% more a year" in sentence
    assert sentence.endswith("is better on hazard gap.")


def test_the_users_weights_decide(folder):
    answer = solved(folder(**SMALL, criteria="criterion,weight|area,1|cost,"))
    areas = {name: plan["scores"]["area"] for name, plan in plans_of(answer).items()}
    assert answer.json["recommended"] == min(areas, key=areas.get)
    assert "your weights" in answer.summary


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"obstacles": "name,x,y,length,width|wall,19,0,3,1"}, "row 2.*2 m past the wall"),
        ({"aisles": "name,x,y,length,width|lane,0,6,20,2"}, "row 5.*oven overlaps lane"),
        ({"obstacles": "name,x,y,length,width|office,0,4,2,2"}, "row 4.*office blocks it"),
        ({"doors": "name,x,y,use|in,0,5,receiving"}, "no door has the use shipping"),
        ({"obstacles": "name,x,y,length,width|Total,9,5,1,1"}, "row 2.*row of totals"),
        ({"doors": "name,x,y|saw,0,5"}, "row 2.*a machine has this name"),
        ({"criteria": "criterion,weight|beauty,1"}, "row 2.*'beauty'"),
        ({"machines": SMALL["machines"].replace("saw,2", "saw,22")}, "row 2.*does not fit"),
        ({"machines": SMALL["machines"].replace("17,7", "17,")}, "row 2.*both x and y"),
        ({"settings": SMALL["settings"].replace(",20", ",20000")}, "lengths are in metres"),
    ],
)
def test_bad_input_gets_one_message_with_its_place(folder, tables, cause):
    with pytest.raises(InputError, match=cause):
        layoutlab.read("plant", folder(**SMALL | tables))


def test_two_fixed_machines_that_are_too_near_warn(folder):
    machines = SMALL["machines"].replace("4,1,90000", "4,1,")
    with pytest.warns(InputWarning, match="lathe and oven are 4 m apart and not 9 m"):
        solved(folder(**SMALL | {"machines": machines, "apart": "a,b,distance|lathe,oven,9"}))


NAMES = {"saw": "<b>=1+1</b> $x$", "lathe": "اره \\P 50%%c", "mill": "{{ 7 * 7 }}"}


@pytest.fixture(scope="module")
def handed_over(tmp_path_factory):
    tables = {name: table.replace(NAMES) for name, table in layoutlab.example("plant").items()}
    answer = solved(tables)
    out = tmp_path_factory.mktemp("plan")
    answer.save(out)
    return answer, out


@pytest.mark.long
def test_the_drawing_reads_back_to_scale(handed_over):
    answer, out = handed_over
    document = ezdxf.readfile(out / "plan.dxf")
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.M
    space = document.modelspace()

    def rectangles(layer):
        found = []
        for outline in space.query(f"LWPOLYLINE[layer=='{layer}']"):
            corners = np.array(outline.get_points("xy"))
            found.append([*corners.min(axis=0), *np.ptp(corners, axis=0)])
        return found

    assert rectangles("WALLS") == [[0, 0, 26, 18]]
    assert rectangles("AISLES") == [[0, 7.5, 26, 2.5]]
    assert len(rectangles("OBSTACLES")) == 3
    layout = answer.tables["layout"].sort_values(
        "status", key=lambda s: s == "fixed", kind="stable"
    )
    sides = layout[["x", "y", "length", "width"]].to_numpy()
    assert np.array(rectangles("MACHINES") + rectangles("FIXED")) == pytest.approx(sides)

    texts = [text.dxf.text for text in space.query("TEXT")]
    assert {NAMES["saw"], NAMES["mill"], "goods in", "office"} <= set(texts)
    assert "اره \\P 50%%%%%%c" in texts  # in a drawing, %%% is a per cent sign, and %%c a diameter
    measured = {round(dimension.get_measurement(), 6) for dimension in space.query("DIMENSION")}
    assert measured == {26, 18, 8.75, 2.5}


def test_the_page_is_offline_and_shows_names_as_text(handed_over, browser):
    answer, out = handed_over
    page = browser.new_page()
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto((out / "plan.html").as_uri())
    text = page.inner_text("body")
    assert [url for url in requested if not url.startswith("data:")] == [page.url]
    assert all(name in text for name in NAMES.values())
    assert plant.findings(answer.json)["recommendation"] in text
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") >= 2

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4 without its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 680


def test_the_command_line_hands_over_and_a_failed_run_loses_nothing(
    folder, tmp_path_factory, capsys
):
    path = str(folder(**SMALL))
    out = tmp_path_factory.mktemp("out")
    command = ["solve", "plant", path, "--out", str(out), "--json", "-p", "effort", "0.1"]
    assert main(command) == 0
    record = json.loads(capsys.readouterr().out)
    assert {"layout", "handling_cost", "moves", "candidates"} <= set(record)
    for solution in ("layout.csv", "result.json"):
        assert main(["check", "plant", path, str(out / solution)]) == 0
    assert "Misstated" not in capsys.readouterr().out

    page = read(out / "plan.html")
    assert main([*command, "-p", "floor_length", "2"]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert read(out / "plan.html") == page
