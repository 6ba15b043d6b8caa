"""Flows mean the same in every kind, in whichever form they come."""

import warnings
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import layoutlab
from layoutlab import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::layoutlab.InputWarning")

FACILITIES = "name,length,width|saw,1,1|mill,1,1|pack,1,1"
FLOOR = "key,value|floor_length,3|floor_width,1"
ROW_OF_THREE = "key,value|rows,1|columns,3"

# Ten loads of P go saw, mill, pack. Four loads of Q go mill, saw, pack.
FLOWS = np.array([[0, 10, 4], [4, 0, 10], [0, 0, 0]])
FLOW_LIST = "from,to,flow|saw,mill,10|mill,pack,10|mill,saw,4|saw,pack,4"
FLOW_FORMS = [
    {"flows": FLOW_LIST},
    {"flows": FLOW_LIST.replace("from,to,flow", "source,dest,amount")},
    {"flows": ",saw,mill,pack|saw,-,10,4|mill,4,-,10|pack,,,-"},
    {"flows": ",saw,mill,pack,why|saw,0,10,4,by crane|mill,4,0,10,|pack,0,0,0,"},
    {"flows": "saw,mill,pack,from|0,10,4,saw|4,0,10,mill|0,0,0,pack"},
    {"flows": "0,10,4|4,0,10|0,0,0"},
    {"flows": "0.0E+00,1.0E+01,4|4,0.0E+00,10|0,0,0.0E+00"},
    {"flows": "from,to,flow,unit cost|saw,mill,5,2|mill,pack,20,0.5|mill,saw,4,1|saw,pack,1,$4"},
    {"flows": "0,5,1|2,0,10|0,0,0", "costs": "from,to,cost|saw,mill,2|saw,pack,4|mill,pack,1"},
    {"routings": "part,route,demand|P,saw-mill-pack,10|Q,mill-saw-pack,4"},
    {"routings": "part,step 1,step 2,step 3,volume|P,saw,mill,pack,10|Q,mill,saw,pack,4"},
    {"routings": "part,route,demand,load size|P,saw>mill>pack,50,5|Q,mill>saw>saw>pack,4,1"},
    {
        "routings": "part,step,machine|P,20,mill|P,10,saw|P,30,pack|Q,1,mill|Q,2,saw|Q,3,pack",
        "demand": "part,demand|Q,4|P,10",
    },
]


def cheapest_row(flows, distances=None):
    """The least cost of any order, with both directions counted."""
    places = np.arange(len(flows))
    if distances is None:
        distances = abs(places[:, None] - places)
    orders = map(list, permutations(places))
    return min((flows * distances[order][:, order]).sum() for order in orders)


@pytest.mark.parametrize("tables", FLOW_FORMS)
def test_dynamic_and_workshop_give_one_cost(folder, tables):
    path = folder(**tables, departments="name|saw|mill|pack", settings=ROW_OF_THREE)
    dynamic = layoutlab.solve("dynamic", path)
    assert dynamic.problem.flows[0].tolist() == FLOWS.tolist()
    assert dynamic.json["front"][0]["cost"] == cheapest_row(FLOWS)

    (path / "departments.csv").unlink()
    workshop = layoutlab.read("workshop", folder(facilities=FACILITIES, settings=FLOOR))
    assert workshop.weights == {(0, 1): 14, (0, 2): 4, (1, 2): 10}


@pytest.mark.parametrize(
    "tables",
    [
        {"routings": "part,route,demand 1,demand 2|P,saw-mill,10,1|Q,pack-saw,0,7"},
        {"routings": "part,route|P,saw-mill|Q,pack-saw", "demand": "part,2025,2026|P,10,1|Q,0,7"},
        {
            "routings": "part,route|P,saw-mill|Q,pack-saw",
            "demand": "part,season,loads|P,spring,10|P,autumn,1|Q,autumn,7",
        },
    ],
)
def test_demand_may_change_by_period(folder, tables):
    departments = "name,shift_cost|saw,1|mill,1|pack,1"
    path = folder(**tables, departments=departments, settings=ROW_OF_THREE)
    flows = layoutlab.read("dynamic", path).flows
    assert flows[:, 0, 1].tolist() == [10, 1]
    assert flows[:, 2, 0].tolist() == [0, 7]
    assert flows.sum() == 18


def test_weights_given_both_ways_count_once_with_a_warning(folder):
    weights = "from,to,weight|saw,mill,10|mill,saw,10|mill,pack,15|saw,pack,12"
    path = folder(facilities=FACILITIES, settings=FLOOR, weights=weights)
    with pytest.warns(InputWarning, match="counts once.*name the table 'flows'"):
        assert layoutlab.solve("workshop", path).json["cost"] == 47

    (path / "weights.csv").rename(path / "flows.csv")
    assert layoutlab.solve("workshop", path).json["cost"] == 59


def test_an_asymmetric_chart_of_weights_is_traffic(folder):
    weights = ",saw,mill,pack|saw,0,20,0|mill,5,0,12|pack,9,0,0"
    path = folder(facilities=FACILITIES, settings=FLOOR, weights=weights)
    with pytest.warns(InputWarning, match="read as traffic"):
        assert layoutlab.solve("workshop", path).json["cost"] == 55


def test_unit_costs_change_the_best_order(folder):
    path = folder(flows="from,to,flow,unit cost|A,B,30,1|B,C,20,1|C,D,25,1|D,A,4,20")
    assert layoutlab.solve("dynamic", path, rows=1, columns=4).json["front"][0]["cost"] == 195


def test_a_warning_says_what_follows_from_an_unused_column(folder):
    path = folder(flows="from,to,flow,tariff|A,B,30,1|B,C,20,3", settings=ROW_OF_THREE)
    with pytest.warns(InputWarning, match="'tariff' was not used, so .*every load costs the same"):
        layoutlab.read("dynamic", path)


def test_a_part_that_is_misspelt_in_one_step_warns(folder):
    routings = "part,machine,demand|axle,saw,5|axle,mill,5|axel,pack,5"
    with pytest.warns(InputWarning, match="'axel' has one step, so it moves nothing"):
        layoutlab.read("dynamic", folder(routings=routings, settings=ROW_OF_THREE))


def test_symmetric_charts_without_names_keep_their_first_row(folder):
    flows = np.array([[0, 12, 7, 30], [12, 0, 9, 4], [7, 9, 0, 16], [30, 4, 16, 0]])
    positions = np.array([0, 10, 25, 45])
    distances = abs(positions[:, None] - positions)
    texts = ["|".join(",".join(map(str, row)) for row in chart) for chart in (flows, distances)]
    answer = layoutlab.solve("dynamic", folder(flows=texts[0], distances=texts[1]))
    assert answer.json["front"][0]["cost"] == cheapest_row(flows, distances) == 3140


def test_a_triangle_with_names_only_at_the_side_is_read(folder):
    flows = "A,0,4,1,3,4,4|B,0,0,3,4,3,0|C,0,0,0,4,0,0|D,0,0,0,0,2,3|E,0,0,0,0,0,5|F,0,0,0,0,0,0"
    problem = layoutlab.read("dynamic", folder(flows=flows), rows=2, columns=3)
    assert problem.names == tuple("ABCDEF")
    assert problem.flows.sum() == 40


def test_a_chart_that_may_or_may_not_have_names_is_refused(folder):
    with pytest.raises(InputError, match=r"in 2 ways.*top-left cell.*a chart without names"):
        layoutlab.read("dynamic", folder(flows="0,1,2,3|1,0,5,6|2,5,0,7|3,6,7,0"))


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"flows": FLOW_LIST, "costs": "from,to,cost|saw,mill,2"}, "no cost for .* saw to pack"),
        ({"routings": "part,route,demand|P,saw-drill,3"}, "row 2.*'drill'"),
        ({"routings": "part,route,demand|P,saw-mill,|Q,mill-pack,3"}, "row 2.*empty"),
        ({"routings": "part,route,demand|P,saw-mill,n/a|Q,mill-pack,3"}, "row 2.*not a number"),
        ({"routings": "part,route,demand"}, "expected a routing sheet"),
        ({"routings": "part,step,machine|P,1,saw|P,1,mill"}, "row 3.*duplicate"),
        ({"flows": "from,to,monday,friday|saw,mill,1,2"}, "in 2 ways.*'monday'.*'friday'"),
    ],
)
def test_faulty_flows_are_refused_with_the_cause(folder, tables, cause):
    with pytest.raises(InputError, match=cause):
        layoutlab.read("workshop", folder(**tables, facilities=FACILITIES, settings=FLOOR))


@pytest.mark.parametrize(
    ("sheet", "efficacy", "machine_count"),
    [
        ("part,op1,op2,op3|P1,1,2,3|P2,4,5,|P3,1,3,|P4,5,4,5|P5,2,3,", 11 / 13, 5),
        ("part,routing|P1,A-B-C|P2,D-E|P3,A-C|P4,E-D-E", 0.9, 5),
        ("part,M1,M2,M3,M4,demand|P1,1,1,0,0,120|P2,0,0,1,1,190|P3,1,1,0,0,26|P4,0,0,1,1,33", 1, 4),
    ],
)
def test_steps_and_demand_are_no_machines(folder, sheet, efficacy, machine_count):
    warnings.filterwarnings("ignore", ".*the column 'demand' was not used")
    record = layoutlab.solve("cells", folder(sheet=sheet) / "sheet.csv").json
    assert record["efficacy"] == pytest.approx(efficacy)
    assert len(record["machine_cell"]) == machine_count


def operations_of(problem):
    return sorted(zip(problem.machine, problem.part, problem.time, problem.units))


@pytest.mark.parametrize(
    "routings",
    [
        "part,step,machine,time,demand|P,1,saw,1,10|P,2,mill,3,|P,3,saw,1,|Q,1,pack,4,7|Q,2,mill,5,",
        "part,op 1,time 1,op 2,time 2,demand|P,saw,2,mill,3,10|Q,pack,4,mill,5,7",
        "part,route,time,demand|P,saw-mill,2-3,10|Q,pack-mill,4-5,7",
    ],
)
def test_cells_with_costs_take_a_routing_sheet(folder, routings):
    path = folder(
        machines="name,price,capacity,budget|saw,9,99,9|mill,9,99,9|pack,9,99,9",
        parts="name,subcontract,transfer|P,2,1|Q,2,1",
        routings=routings,
        settings="key,value|cells,2",
    )
    expected = [(0, 0, 2, 10), (1, 0, 3, 10), (1, 1, 5, 7), (2, 1, 4, 7)]
    assert operations_of(layoutlab.read("cells", path)) == expected


@pytest.mark.parametrize("matrix", [[[1, 0], [0, 1]], [[1, 0], [0, 1], [1, 0]]])
def test_a_frame_of_two_unlabelled_columns_is_all_matrix(matrix):
    problem = layoutlab.read("cells", pd.DataFrame(matrix))
    assert (len(problem.machines), len(problem.parts)) == np.shape(matrix)
    assert len(problem.machine) == np.sum(matrix)
