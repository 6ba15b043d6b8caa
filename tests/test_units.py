"""Units, per cent and currency signs, and merged headers are read as people mean them."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import layoutlab
from layoutlab import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::layoutlab.InputWarning")

WEIGHTS = "a,b,weight|a,b,5|b,c,2"
FLOOR = "key,value|floor_length (m),3|floor_width (m),1"


def workbook(path, rows, merged=(), per_cent=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell in per_cent:
        book.active[cell].number_format = "0%"
    book.save(path / "in.xlsx")
    return path / "in.xlsx"


def net_flows(source):
    flows = layoutlab.solve("rank", source).json["flows"]
    return {name: round(flow["net"], 4) for name, flow in flows.items()}


@pytest.mark.parametrize(
    ("header", "size"),
    [
        ("length (m),width (m)", "1,1"),
        ("length_mm,Width [cm]", "1000,100"),
        ("length\uff08m\uff09,width", "1,1"),
    ],
)
def test_lengths_come_out_in_metres(folder, header, size):
    facilities = f"name,{header}|a,{size}|b,{size}|c,{size}"
    path = folder(facilities=facilities, weights=WEIGHTS, settings=FLOOR)
    assert layoutlab.solve("workshop", path).json["cost"] == 7


def test_one_unit_throughout_is_kept(folder):
    facilities = "name,length (ft),width (ft)|a,1,1|b,1,1|c,1,1"
    path = folder(facilities=facilities, weights=WEIGHTS, settings=FLOOR.replace("(m)", "(ft)"))
    assert layoutlab.read("workshop", path).floor == (3, 1)


def test_a_solution_is_converted_to_the_problems_unit(folder):
    facilities = "name,length (m),width (m)|a,1,1|b,1,1|c,1,1"
    path = folder(facilities=facilities, weights=WEIGHTS, settings=FLOOR)
    layout = pd.DataFrame({"name": list("abc"), "x (mm)": [0, 1000, 2000], "y (mm)": [0, 0, 0]})
    assert layoutlab.check("workshop", path, {"layout": layout}).objectives["cost"] == 7


def test_a_column_without_a_unit_among_mixed_ones_warns(folder):
    path = folder(
        facilities="name,length (mm),width|a,1000,1|b,1000,1|c,1000,1",
        weights=WEIGHTS,
        settings=FLOOR,
    )
    with pytest.warns(InputWarning, match="'width'.*taken to be in m"):
        layoutlab.read("workshop", path)


def test_an_unknown_unit_of_length_is_refused(folder):
    path = folder(facilities="name,length (pallets),width|a,1,1", weights=WEIGHTS, settings=FLOOR)
    with pytest.raises(InputError, match="'pallets' is not a unit of length"):
        layoutlab.read("workshop", path)


def cells_tables(machine_header, part_header):
    return {
        "machines": f"name,{machine_header}|saw,9,2,9|mill,9,2,9",
        "parts": f"name,{part_header}|P,2,1,5|Q,2,1,5",
        "operations": "machine,part,time (min)|saw,P,30|mill,Q,15",
        "settings": "key,value|cells,2",
    }


def test_times_and_thousands_of_money_are_converted(folder):
    tables = cells_tables(
        "price (k$),capacity (h),budget (k$)", "subcontract ($),transfer ($),demand"
    )
    problem = layoutlab.read("cells", folder(**tables))
    assert problem.time / problem.capacity == pytest.approx([1 / 4, 1 / 8])
    assert problem.price / problem.transfer == pytest.approx([9000, 9000])


@pytest.mark.parametrize(
    "headers",
    [
        ("price ($),capacity (h),budget (€)", "subcontract,transfer,demand"),
        ("price,capacity (h/week),budget", "subcontract,transfer,demand (per year)"),
    ],
)
def test_units_without_a_fixed_ratio_are_refused(folder, headers):
    with pytest.raises(InputError, match="cannot be converted"):
        layoutlab.read("cells", folder(**cells_tables(*headers)))


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (
            "name,cost,yield|A,10,92%|B,12,95%|C,9,80%|direction,min,max|weight,1,2",
            {"A": 0, "B": 0.3333, "C": -0.3333},
        ),
        (
            "name,price,score|A,$10.00,92|B,$12.00,95|C,$9.00,80|direction,min,max|weight,3,2",
            {"A": 0, "B": -0.2, "C": 0.2},
        ),
        (
            "c,g0,g1|north,70,12|south,64,19|east,81,11|west,75,15"
            "|w,0.6,0.4|f,5,5|p,10,6|q,1,1|direction,max,max",
            {"north": -0.3644, "south": -0.1644, "east": 0.2978, "west": 0.2311},
        ),
    ],
)
def test_rank_reads_signs_and_one_letter_rows(folder, sheet, expected):
    assert net_flows(folder(sheet=sheet) / "sheet.csv") == expected


def test_two_currencies_in_one_column_are_refused(folder):
    path = folder(sheet="name,price,score|A,$10,92|B,12 €,95|direction,min,max")
    with pytest.raises(InputError, match="row 3, column 'price'"):
        layoutlab.read("rank", path / "sheet.csv")


def test_a_criteria_table_may_lie_sideways(folder):
    path = folder(
        alternatives="Alternative,k1,k2|A,10,92|B,12,95|C,9,80",
        criteria="Parameter,k1,k2|Function Type,linear,linear|Indifference Threshold,0,2"
        "|Preference Threshold,2,10|Objective,min,max|Weight,0.4,0.6",
    )
    assert net_flows(path) == {"A": 0.3625, "B": -0.0625, "C": -0.3}


def test_a_threshold_in_per_cent_over_other_values_is_refused(tmp_path):
    rows = [["name", "cost"], ["Ash", 1000], ["Elm", 1010], ["direction", "min"]]
    rows += [["function", "v-shape"], ["p", 0.2]]
    with pytest.raises(InputError, match=r"row 6.*20% is a percentage"):
        layoutlab.read("rank", workbook(tmp_path, rows, per_cent=["B6"]))


def test_merged_headers_may_repeat_their_subheads(tmp_path):
    rows = [
        ["Layout", "Day", None, "Night", None],
        [None, "cost", "output", "cost", "output"],
        ["A", 10, 5, 7, 3],
        ["B", 12, 4, 9, 4],
        ["C", 9, 6, 6, 5],
        ["direction", "min", "max", "min", "max"],
        ["weight", 1, 2, 3, 1],
    ]
    path = workbook(tmp_path, rows, merged=["A1:A2", "B1:C1", "D1:E1"])
    assert net_flows(path) == {"A": -0.1429, "B": -0.8571, "C": 1}


def test_merged_titles_may_name_the_sides_of_a_matrix(tmp_path):
    rows = [
        [None, None, "Parts"],
        [None, None, 1, 2, 3, 4],
        ["Machines", "A", 1, None, 1],
        [None, "B", None, 1, None, 1],
        [None, "C", 1, None, 1],
        [None, "D", None, 1, None, 1],
    ]
    record = layoutlab.solve("cells", workbook(tmp_path, rows, merged=["A3:A6", "C1:F1"])).json
    assert record["efficacy"] == 1
    assert list(record["machine_cell"]) == list("ABCD")


def test_numpy_scalars_are_numbers():
    tables = layoutlab.example("workshop")
    keys = ["floor_length", "floor_width", "clearance"]
    tables["settings"] = pd.DataFrame({"key": keys, "value": [np.int64(24), np.float32(16), ""]})
    assert layoutlab.read("workshop", tables).floor == (24, 16)
