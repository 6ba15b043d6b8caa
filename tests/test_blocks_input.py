"""Block layouts as users meet them: tables, benchmark files, defaults, refusals and `check`."""

import json

import pandas as pd
import pytest

import layoutlab
from layoutlab import InputError, InputWarning, blocks
from layoutlab.cli import main

pytestmark = pytest.mark.filterwarnings("error::layoutlab.InputWarning")

AREAS = "name,area|saw,4|mill,8|pack,12"
FLOWS = "from,to,flow|saw,mill,10|mill,saw,5|mill,pack,2"
FLOOR = "key,value|floor_length,6|floor_width,4"
FULL = "3 side Euclidean 99 6 4 full\n1 0 10 0 4 1\n2 5 0 0 8 1\n3 0 0 0 12 0\n"
SPARSE = "3\nratio\nRectilinear\n99\n6 4\nsparse\n1 4 4\n2 8 0\n3 12 2\n1 2 10\n2 1 5\n"


def test_the_template_is_the_example(tmp_path):
    read = layoutlab.read("blocks", layoutlab.template("blocks", tmp_path / "in.xlsx"))
    example = blocks.example()
    assert (read.floor, read.departments) == (example.floor, example.departments)
    assert (read.flows == example.flows).all()


@pytest.mark.parametrize(
    "tables",
    [
        {"flows": FLOWS},
        {"flows": "0,10,0|5,0,2|0,0,0"},
        {"flows": "from,to,flow,unit cost|saw,mill,5,2|mill,saw,5,1|mill,pack,4,0.5"},
        {"routings": "part,route,demand|P,saw-mill-saw,5|Q,saw-mill,3|R,saw-mill-pack,2"},
        {"flows": "period,from,to,flow|1,saw,mill,4|2,saw,mill,6|1,mill,saw,5|2,mill,pack,2"},
    ],
)
def test_flows_come_in_every_form(folder, tables):
    problem = layoutlab.read("blocks", folder(departments=AREAS, settings=FLOOR, **tables))
    assert problem.flows.tolist() == [[0, 10, 0], [5, 0, 2], [0, 0, 0]]


def test_defaults_are_stated_and_leave_room_for_an_answer(folder):
    departments = "name,area,min side|saw,4,|mill,8,2|pack,12,"
    answer = layoutlab.solve("blocks", folder(departments=departments, flows=FLOWS))
    assert "at most 4 times as long as wide for saw, pack" in answer.summary
    length, width = answer.problem.floor
    assert f"a floor of {length:g} × {width:g}" in answer.summary
    assert 24 < length * width < 36


@pytest.mark.parametrize("settings", [{}, {"floor_length": 3.5}, {"floor_width": 30}])
def test_a_default_floor_holds_even_squares(folder, settings):
    path = folder(departments=AREAS, flows=FLOWS)
    answer = layoutlab.solve("blocks", path, max_aspect=1, time_limit=0.001, **settings)
    assert answer.json["shape"] == pytest.approx(1)


def test_areas_are_converted_to_the_unit_of_the_floor(folder):
    departments = "name,area (sq ft)|saw,100|mill,100|pack,100"
    settings = "key,value|floor_length (m),6|floor_width (m),5"
    problem = layoutlab.read(
        "blocks", folder(departments=departments, flows=FLOWS, settings=settings)
    )
    assert problem.departments[0].area == pytest.approx(9.290304)


def test_a_chart_alone_is_maximised_and_beside_flows_only_scored(folder):
    tables = {"departments": AREAS, "closeness": "a,b,closeness|saw,mill,X|saw,pack,A|mill,pack,E"}
    assert layoutlab.solve("blocks", folder(**tables)).json["adjacency"] == 7

    with pytest.warns(InputWarning, match="saw and mill; raise closeness_weight"):
        layoutlab.solve("blocks", folder(flows=FLOWS))
    assert layoutlab.solve("blocks", folder(), closeness_weight=1000).json["adjacency"] == 7


@pytest.mark.parametrize(
    ("departments", "cause"),
    [
        ("name,area|saw,4|mill,9|pack,12", r"25 \(pack 12, mill 9, saw 4\), which is 1 more.*6.25"),
        ("name,area,max_aspect|saw,1,|mill,1,|pack,20.25,1", "row 4.*wider: pack by 0.5"),
        ("name,area,min_side|saw,4,3|mill,8,|pack,12,", "row 2.*covers 9, which is 5 more"),
        ("name,area,max_aspect|saw,4,0.5|mill,8,|pack,12,", "row 2, column 'max_aspect'"),
        ("name,area|saw,|mill,8|pack,12", "row 2, column 'area': the cell is empty"),
        ("name,area (acres)|saw,4|mill,8|pack,12", "not a unit of area"),
        ("name,area,x,y|saw,4,0,0|mill,8,,|pack,12,,", "row 2.*needs all of x, y, length"),
        ("name,area,x,y,length,width|saw,4,0,0,2,3|mill,8|pack,9", "row 2.*is 6, and not 4"),
        ("name,area,x,y,length,width|saw,,5,0,2,2|mill,8|pack,9", "row 2.*1 past the wall"),
        ("name,area,x,y,length,width|saw,,0,0,2,2|mill,,1,1,2,2|pack,9", "row 3.*overlap by 1 × 1"),
    ],
)
def test_a_refusal_names_the_cell_and_the_amount(folder, departments, cause):
    with pytest.raises(InputError, match=cause):
        layoutlab.read("blocks", folder(departments=departments, flows=FLOWS, settings=FLOOR))


def test_both_forms_of_benchmark_file_are_read(tmp_path):
    (tmp_path / "full.txt").write_text(FULL, "ascii")
    full = layoutlab.read("blocks", tmp_path / "full.txt")
    assert full.departments == tuple(
        blocks.Department(n, a, min_side=1) for n, a in [("1", 4), ("2", 8)]
    )
    assert (full.metric, full.floor, full.flows.tolist()) == (
        "euclidean",
        (6, 4),
        [[0, 10], [5, 0]],
    )

    (tmp_path / "sparse.txt").write_text(SPARSE, "ascii")
    sparse = layoutlab.read("blocks", tmp_path / "sparse.txt", floor_length=7, metric="euclidean")
    assert [one.max_aspect for one in sparse.departments] == [4, float("inf"), 2]
    assert (sparse.metric, sparse.floor, sparse.flows[1, 0]) == ("euclidean", (7, 4), 5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "row 1: the file ends"),
        (SPARSE.replace("ratio", "shape"), "row 2: expected ratio or side"),
        (SPARSE.replace("2 8 0", "2 -8 0"), "row 8: an area must be"),
        (SPARSE.replace("2 1 5", "2 9 5"), "row 11: did not expect '9'"),
        (SPARSE.replace("6 4", "5 4"), "4 more than the floor"),
        (FULL + "7", "row 5: did not expect '7'"),
    ],
)
def test_a_faulty_benchmark_file_is_refused(tmp_path, text, cause):
    (tmp_path / "in.txt").write_text(text, "ascii")
    with pytest.raises(InputError, match=cause):
        layoutlab.read("blocks", tmp_path / "in.txt")


def test_check_completes_a_layout_and_prices_it_by_hand(folder):
    departments = "name,area,x,y,length,width|saw,4,0,0,1,4|mill,8|pack,12"
    path = folder(departments=departments, flows=FLOWS, settings=FLOOR)
    layout = pd.DataFrame({"name": ["mill", "pack"], "x": [1, 3], "y": 0, "width": 4})
    checked = layoutlab.check("blocks", path, {"layout": layout})
    assert checked.feasible
    by_hand = {"cost": 15 * 1.5 + 2 * 2.5, "adjacency": 17, "shape": (4 + 2 + 4 / 3) / 3}
    assert checked.objectives == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"x": 0.5}, "overlap"),
        ({"y": 1}, "walls"),
        ({"length": 1.99}, "area"),
        ({"length": 0}, "area"),
        ({"length": 1, "width": 8}, "max_aspect"),
        ({"name": "lathe"}, "every department is placed once"),
    ],
)
def test_check_names_the_broken_constraint(folder, change, rule):
    rows = [("saw", 0, 0, 1, 4), ("mill", 1, 0, 2, 4), ("pack", 3, 0, 3, 4)]
    layout = [dict(zip(["name", "x", "y", "length", "width"], row)) for row in rows]
    layout[1] |= change
    path = folder(departments=AREAS, flows=FLOWS, settings=FLOOR)
    checked = layoutlab.check("blocks", path, {"layout": layout})
    assert rule in [violation.rule for violation in checked.violations]


def test_the_command_line_solves_and_checks(folder, tmp_path, capsys):
    path = str(folder(departments=AREAS, flows=FLOWS, settings=FLOOR))
    out = str(tmp_path / "out")
    assert main(["solve", "blocks", path, "--json", "--out", out, "-p", "metric", "euclidean"]) == 0
    assert json.loads(capsys.readouterr().out)["metric"] == "euclidean"
    assert main(["check", "blocks", path, out, "--compare", "--out", out]) == 0
    assert (
        main(["check", "blocks", path, out, "-p", "max_aspect", "1.5", "-p", "floor_width", "9"])
        == 1
    )
    assert main(["reproduce", "blocks"]) == 2
    assert "no paper of its own" in capsys.readouterr().err


def test_a_sweep_shows_that_a_larger_floor_is_cheaper(tmp_path):
    tables = layoutlab.example("blocks")
    options = {"store": tmp_path, "workers": 1, "progress": False}
    lengths = {"floor_length": [30, 32, 60]}
    with pytest.warns(InputWarning, match="50 more than the floor"):
        table = layoutlab.sweep("blocks", {"five": tables}, settings=lengths, **options)
    costs = table.set_index("floor_length")["cost"]
    assert costs[60] < costs[32]
