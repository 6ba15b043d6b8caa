"""Sheets whose units, totals or columns are easy to misread. Each value is worked by hand."""

import re
import warnings
import zipfile

import openpyxl
import pytest

import layoutlab
from layoutlab import InputError

# One part crosses a hall of 30 m in a straight line, from door to door.
PLANT = {
    "machines": "name,length,width,x,y,fixed|saw,2,2,4,4,yes|mill,2,2,14,4,yes|pack,2,2,24,4,yes",
    "routings": "part,route|axle,saw-mill-pack",
    "demand": "part,loads|axle,100",
    "doors": "name,x,y,use|in,0,5,receiving|out,30,5,shipping",
    "settings": "key,value|floor_length,30|floor_width,10",
}
BLOCKS = {
    "departments": "name,area|saw,100|mill,100|pack,200",
    "flows": "from,to,flow|saw,mill,10|mill,pack,5",
}
CELLS = {
    "machines": "name,price,capacity,budget|saw,9,2,9|mill,9,2,9",
    "parts": "name,subcontract,transfer,demand|P,2,1,6|Q,2,1,6",
    "operations": "machine,part,time|saw,P,1|mill,Q,1",
    "settings": "key,value|cells,2",
}
CHART = "from,saw,mill,pack|saw,,10,|mill,,,5|pack,,,"
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")


def settings(*rows):
    return {"settings": "|".join([PLANT["settings"], *rows])}


def machines(header, *cells):
    places = ["saw,2,2,4,4", "mill,2,2,14,4", "pack,2,2,24,4"]
    rows = [f"{place},{cell}" for place, cell in zip(places, cells, strict=True)]
    return {"machines": "|".join([f"name,length,width,x,y,{header}", *rows])}


def warnings_of(problem):
    return "\n".join(problem.input_notes()["warnings"])


def handling_cost(plant):
    """The three machines stand in the way of no load, so the four legs are 5, 10, 10 and 5 m."""
    flows = plant.flows.sum(axis=0)
    between = 10 * (flows[0, 1] + flows[1, 2])
    return plant.cost_per_metre * (between + 5 * (plant.arrivals.sum() + plant.departures.sum()))


@pytest.mark.parametrize(
    ("tables", "cost"),
    [
        ({}, 3000),
        ({"demand": "part,loads (per month)|axle,100"}, 36_000),
        ({"demand": "part,Loads per quarter|axle,100"}, 12_000),
        ({"demand": "part,monthly demand|axle,100"}, 36_000),
        ({"demand": "part,trips/month|axle,100"}, 36_000),
        ({"demand": "part,loads a month (hundreds)|axle,1"}, 36_000),
        ({"demand": "part,loads,unit|axle,100,pallets/month"}, 36_000),
        ({"demand": "قطعه,تقاضا (بار در ماه)|axle,100"}, 36_000),
        ({"routings": "part,route,demand per month|axle,saw-mill-pack,100"}, 36_000),
        ({"demand": "part,loads per shift|axle,2"} | settings("shifts per year,500"), 30_000),
        ({"demand": "part,loads (per week)|axle,2"} | settings("weeks_per_year,48"), 2880),
        ({"demand": "part,season,loads (per year)|axle,summer,60|axle,winter,40"}, 3000),
        ({"demand": "part,loads (per 8 h shift)|axle,2"} | settings("shifts_per_year,50"), 3000),
        ({"machines": PLANT["machines"].replace("th,", "th / m,")}, 3000),
        ({"demand": "part,loads|,[per month]|axle,100"}, 36_000),
        ({"demand": "part,Monthly|axle,100"}, 36_000),
        ({"demand": "part,mean monthly loads|axle,100"}, 36_000),
        ({"demand": "part,loads (6 months)|axle,100"}, 6000),
        ({"demand": "part,loads every 2 months|axle,100"}, 18_000),
        ({"demand": "part,loads per 3 months|axle,100"}, 12_000),
        ({"demand": "part,season,loads|axle,summer 2025,60|axle,winter 2025,40"}, 3000),
        ({"demand": "part,season,loads|axle,half-year 1,60|axle,half-year 2,40"}, 3000),
        ({"demand": "part,Year 1,Year 2|axle,50,150"}, 3000),
        ({"demand": "part,year,annual demand|axle,1,50|axle,2,150"}, 3000),
        ({"demand": "part,season,loads|axle,wet,60|axle,dry,40|axle,Whole year,100"}, 3000),
        ({"routings": "part,route,demand,loads|axle,saw-mill-pack,70,7"}, 210),
        (settings("cost per km,2000"), 6000),
        ({"demand": "part,summer,winter,units_per_load|axle,600,400,10"}, 3000),
        ({"demand": "part,season,demand,units_per_load|axle,wet,600,10|axle,dry,200,5"}, 3000),
        ({"demand": "part,season,loads" + "".join(f"|axle,week {n},1" for n in range(53))}, 1590),
        # Six months of 10 a month, and six of 20.
        ({"demand": "part,season,loads per month|axle,summer,10|axle,winter,20"}, 5400),
        (
            {"demand": "part,quarter,loads per quarter" + "".join(f"|axle,{q},25" for q in "1234")},
            3000,
        ),
        ({"demand": f"part,{MONTHS}|axle,5,5,10,10,10,10,10,10,10,10,5,5"}, 3000),
        ({"demand": "part,summer,winter,Total|axle,60,40,100"}, 3000),
        ({"routings": "part,route,summer,winter|axle,saw-mill-pack,6,4"}, 300),
        ({"demand": "part,season,loads|axle,summer,60|axle,winter,40|axle,Total,100"}, 3000),
        ({"demand": "part,loads|axle,100|TOTAL:,100"}, 3000),
        ({"demand": "part,year,loads|axle,2025,50|axle,2026,100|axle,2027,150"}, 3000),
        ({"demand": "part,2025,2026|axle,50,150"}, 3000),
        ({"demand": "part,demand,units_per_load|axle,1000,10"}, 3000),
        ({"demand": "part,demand,loads|axle,1000,100"}, 3000),
        ({"demand": "part,loads,units_per_load|axle,100,10"}, 3000),
        ({"demand": "part,demand (t),units_per_load (kg)|axle,50,500"}, 3000),
        ({"demand": "part,demand (kg)|axle,500"} | settings("cost_per_metre ($/t/m),2"), 30),
        (settings("cost per meter,2"), 6000),
        (settings("Cost per metre (EUR),2"), 6000),
        (settings("cost_per_metre ($/ft),0.6096"), 6000),
        (settings("cost_per_metre (EUR/km),2000"), 6000),
        (settings("cost_per_metre (EUR per 100 m),200"), 6000),
        (settings("cost_per_metre ($/pallet-km),2000"), 6000),
        ({"routings": "part,route,cost per foot|axle,saw-mill-pack,0.6096"}, 6000),
        (
            {"routings": "part,route,cost per metre|axle,saw-mill-pack,3"}
            | settings("cost_per_metre,3"),
            9000,
        ),
        ({"costs": "from,to,unit_cost|in,saw,3|saw,mill,3|mill,pack,3|pack,out,3"}, 9000),
        ({"costs": "from,to,unit_cost|in,saw,2|saw,mill,1|mill,pack,1|out,pack,4"}, 5000),
    ],
)
def test_a_plant_is_priced_for_one_year_and_in_metres(folder, tables, cost):
    assert handling_cost(layoutlab.read("plant", folder(**PLANT | tables))) == pytest.approx(cost)


def test_the_solver_prices_the_plant_as_the_test_above_does(folder):
    tables = PLANT | {"demand": "part,loads (per month)|axle,100"}
    assert layoutlab.solve("plant", folder(**tables), effort=0.05).json["handling_cost"] == 36_000


@pytest.mark.parametrize(
    ("kind", "tables", "message"),
    [
        ("plant", {"demand": "part,loads per shift|axle,2"}, "per shift.*setting shifts_per_year"),
        ("plant", {"demand": "part,loads (per fortnight)|axle,2"}, "per fortnight"),
        ("plant", {"demand": "part,loads per fortnight|axle,2"}, "per fortnight"),
        ("plant", {"demand": "part,loads/d|axle,2"}, "days_per_year"),
        ("plant", settings("cost_per_metre ($/furlong),2"), "per furlong"),
        ("plant", settings("cost_per_metre ($/h),2"), "per h"),
        ("plant", settings("payback_years (shifts),2"), "'shifts' is not a unit of years"),
        ("plant", settings("cells (%),20"), "'%' cannot be converted"),
        ("plant", machines("shift_cost ($/m)", 1, 1, 1), "per m"),
        ("plant", machines("shift_cost", "$1", "$1", "$1") | settings("cost_per_metre,2 €"), "€"),
        ("plant", machines("shift_cost (AUD)", 1, 1, 1) | settings("cost_per_metre (€),2"), "AUD"),
        ("plant", machines("fixed,movable", "yes,yes", ",", ","), "contradicts"),
        ("plant", {"demand": "part,season,loads|axle,summer,6|axle,Total,7"}, "row 3.*totals"),
        ("blocks", {"departments": BLOCKS["departments"] + "|Mill,100"}, "row 5.*letter case"),
        ("blocks", {"departments": BLOCKS["departments"] + "|Total:,999"}, "row 5.*totals"),
        ("blocks", {"departments": "name,area,unit|saw,1,m2|mill,1,acre|pack,1,m2"}, "'acre'"),
        (
            "blocks",
            {"flows": "from,to,flow (pallets),unit cost ($/t)|saw,mill,1,1"},
            "pallets|count",
        ),
        (
            "blocks",
            {"departments": "name,size in all|saw,x"},
            "found 2 rows.*'size in all'.*'area'",
        ),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(folder, kind, tables, message):
    with pytest.raises(InputError, match=message):
        layoutlab.read(kind, folder(**{"plant": PLANT, "blocks": BLOCKS}[kind] | tables))


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        (machines("on rails", "yes", "no", "no"), "'on rails' was not used, so only machines"),
        (machines("maker", "Ajax", "Ajax", "Bolt"), "'maker' was not used, so it has no effect"),
        (machines("shift_cost,fixed", "5,no", ",no", "5,no"), "row 3.*mill is marked as free"),
        (machines("shift_cost (k$)", 5, 5, 5) | settings("cost_per_metre,1"), r"to be in k\$"),
        ({"machines": PLANT["machines"].replace("th,", "th (ft),")}, "'x', column 'y'.*in m"),
        ({"machines": "All sizes in mm|" + PLANT["machines"]}, "row 1.*'mm' is not applied"),
        ({"demand": "Monthly figures|part,loads|axle,1"}, "row 1.*'Monthly' is not applied"),
        ({"demand": "part,month,loads|axle,1,5|axle,2,5"}, "2 of 12.*the whole year"),
        ({"routings": "part,route,time|axle,saw-mill-pack,1-2-3"}, "'time' was not used"),
        ({"costs": "from,to,unit_cost|saw,mill,3|mill,pack,3"}, "no cost between saw and a rec"),
        ({"old demand": "part,loads|axle,7"}, "nothing was read from table 'old demand'"),
        ({"demand": "part,demand (kg)|axle,900"}, "a mass, so each unit of it counts as one load"),
        (settings("door_x,3"), "the setting door_x was not used"),
    ],
)
def test_what_is_left_out_or_assumed_is_named(folder, tables, warning):
    with pytest.warns(layoutlab.InputWarning, match=warning):
        layoutlab.read("plant", folder(**PLANT | tables))


def test_plain_remarks_and_totals_that_add_up_need_no_warning(folder):
    demand = "Sales plan, from the office|No.,part,loads,Notes|1,axle,100,steady|,Total,100,"
    tables = PLANT | {"demand": demand, "notes": "asked,Sam|when,May"}
    tables["machines"] = "Sizes in metres|" + PLANT["machines"]
    assert warnings_of(layoutlab.read("plant", folder(**tables))) == ""


@pytest.mark.parametrize(
    ("tables", "fixed"),
    [
        (machines("movable", "no", "yes", ""), [True, False, False]),
        (machines("Bolted down", "no", "yes", ""), [False, True, False]),
        (
            {
                "machines": "name,length,width,x,y,shift_cost"
                "|saw,2,2,4,4,|mill,2,2,,,9|pack,2,2,9,4,"
            },
            [False, False, False],
        ),
        ({"machines": PLANT["machines"] + "|TOTAL:,6,6,,,"}, [True] * 3),
        ({"machines": PLANT["machines"] + "|Total (3 machines),6,6,,,"}, [True] * 3),
    ],
)
def test_which_machines_stay(folder, tables, fixed):
    plant = layoutlab.read("plant", folder(**PLANT | tables))
    assert [machine.is_fixed for machine in plant.machines] == fixed


@pytest.mark.parametrize(
    ("price", "rate", "metres"),
    [("thousands", "$/m", 25_000), ("$", "cents", 2500), ("k€", "€/km", 25_000_000)],
)
def test_prices_and_rates_are_in_the_same_money(folder, price, rate, metres):
    tables = machines(f"shift_cost ({price})", 50, 50, 50) | settings(f"cost_per_metre ({rate}),2")
    plant = layoutlab.read("plant", folder(**PLANT | tables))
    assert plant.machines[0].shift_cost / plant.cost_per_metre == pytest.approx(metres)


@pytest.mark.parametrize("row", ["payback_years,18,months", "Payback (quarters),6,"])
def test_the_payback_time_is_in_years(folder, row):
    table = f"key,value,unit|floor_length,30,m|floor_width,10,m|{row}"
    assert layoutlab.read("plant", folder(**PLANT | {"settings": table})).payback_years == 1.5


@pytest.mark.parametrize("header", ["type", "Purpose"])
def test_a_doors_use_may_have_another_header(folder, header):
    plant = layoutlab.read(
        "plant", folder(**PLANT | {"doors": PLANT["doors"].replace("use", header)})
    )
    assert [door.use for door in plant.doors] == ["receiving", "shipping"]


@pytest.mark.parametrize(
    ("departments", "areas"),
    [
        ("name,area|saw,100|mill,100|pack,200|Total area,400", [100, 100, 200]),
        ("name,area|saw,100|mill,100|Subtotal,200|pack,200|Sum of all,400", [100, 100, 200]),
        ("name,area|saw,100|mill,100|pack,200|Total Quality,50", [100, 100, 200, 50]),
        ("name,area|unit,m²|saw,100|mill,100|pack,200", [100, 100, 200]),
        ("name,area,unit|saw,100,m2|mill,1000,ft2|pack,200,m²", [100, 92.90304, 200]),
    ],
)
def test_the_areas_of_blocks(folder, departments, areas):
    problem = layoutlab.read("blocks", folder(**BLOCKS | {"departments": departments}))
    assert [department.area for department in problem.departments] == pytest.approx(areas)


def test_a_first_name_that_looks_like_a_unit_is_no_row_of_units(folder):
    path = folder(departments=",name|,Goods in|,saw|,mill|,pack", flows=CHART)
    assert layoutlab.read("dynamic", path).names == ("Goods in", "saw", "mill", "pack")


def test_a_first_operation_of_m1_is_no_row_of_units(folder):
    path = folder(operations=",machine,part|,M1,P1|,M1,P2|,M2,P1|,M2,P3")
    assert len(layoutlab.read("cells", path).machine) == 4


@pytest.mark.parametrize("header", ["name,length/mm,width/m", "name,length,width|,mm,m"])
def test_mixed_lengths_become_metres_wherever_their_units_stand(folder, header):
    floor = "key,value|floor_length,3|floor_width,1"
    path = folder(
        facilities=f"{header}|a,1000,1|b,1000,1", weights="a,b,weight|a,b,1", settings=floor
    )
    first = layoutlab.read("workshop", path).items[0]
    assert (first.length, first.width) == (1, 1)


def test_the_encoding_of_an_unused_note_gets_no_warning(folder, tmp_path):
    (tmp_path / "from the office.txt").write_bytes("Café closed".encode("cp1252"))
    with warnings.catch_warnings(action="error", category=layoutlab.InputWarning):
        layoutlab.read("blocks", folder(**BLOCKS))


def test_names_that_other_tables_tell_apart_by_case_are_two(folder):
    tables = {"departments": "name,area|a,1|A,2", "flows": "from,to,flow|a,A,3"}
    assert layoutlab.read("blocks", folder(**tables)).flows.tolist() == [[0, 3], [0, 0]]


def test_a_bare_column_of_areas_is_numbered_as_a_bare_chart_is(folder):
    problem = layoutlab.read("blocks", folder(departments="8|6|4", flows="0,9,1|0,0,4|0,0,0"))
    assert [(one.name, one.area) for one in problem.departments] == [("1", 8), ("2", 6), ("3", 4)]
    assert problem.flows[1, 2] == 4


def test_capacity_and_demand_are_for_the_same_period(folder):
    tables = dict(CELLS)
    tables["machines"] = CELLS["machines"].replace("capacity", "capacity (h/month)")
    tables["parts"] = CELLS["parts"].replace("demand", "demand (per year)")
    problem = layoutlab.read("cells", folder(**tables))
    assert (problem.demand / problem.capacity).tolist() == [0.25, 0.25]


def test_a_symmetric_chart_is_said_to_count_both_ways(folder):
    flows = "from,saw,mill,pack|saw,,10,|mill,10,,5|pack,,5,"
    problem = layoutlab.read("blocks", folder(**BLOCKS | {"flows": flows}))
    assert "both halves of the symmetric flows count" in " ".join(problem.input_notes()["defaults"])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.split("|"):
            sheet.append(
                [int(cell) if cell.isdigit() else cell or None for cell in line.split(",")]
            )
    book.save(path)
    return path


def test_coordinates_may_have_longer_headers(folder):
    path = folder(flows=CHART, locations=",X coordinate,Y coordinate|a,0,0|b,12,0|c,12,7")
    assert layoutlab.read("dynamic", path).distance[0].tolist() == [0, 12, 19]


def test_a_workbook_in_a_folder_is_read_unless_a_csv_file_has_its_name(folder, tmp_path):
    workbook(tmp_path / "flows.xlsx", Sheet1=CHART)
    workbook(tmp_path / "costs.xlsx", Sheet1="from,to,unit_cost|saw,mill,2|mill,pack,3")
    assert layoutlab.read("dynamic", tmp_path).flows.sum() == 35
    problem = layoutlab.read("dynamic", folder(flows=CHART.replace("10", "20")))
    assert problem.flows.sum() == 55
    assert "nothing was read from table 'flows.xlsx'" in warnings_of(problem)


def test_a_refusal_says_what_is_there_and_asks_only_for_what_is_needed(folder, tmp_path):
    with pytest.raises(InputError) as refusal:
        layoutlab.read("dynamic", folder(shop_flow=CHART, shop_distance="0,1|1,0"))
    found, expected = str(refusal.value).split("; ", 1)
    assert "'shop_flow' (4 rows and 4 columns, headed 'from', 'saw'" in found
    assert "'flows' is missing" in expected
    assert "departments" not in expected
    (tmp_path / "flows.json").write_text("[]")
    with pytest.raises(InputError, match="a JSON file, which we do not read"):
        layoutlab.read("dynamic", tmp_path / "flows.json")


def test_a_visible_sheet_wins_over_a_hidden_one(tmp_path):
    path = workbook(tmp_path / "in.xlsx", **BLOCKS, **{"From-To": "from,to,flow|saw,mill,80"})
    book = openpyxl.load_workbook(path)
    book["flows"].sheet_state = "hidden"
    book.save(path)
    problem = layoutlab.read("blocks", path)
    assert problem.flows.sum() == 80
    assert "'flows' was not used" in warnings_of(problem)


@pytest.mark.parametrize(("saved", "is_refused"), [(0, True), (50, False)])
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, saved, is_refused):
    draft = workbook(tmp_path / "draft.xlsx", **BLOCKS | {"flows": "from,to,flow|saw,mill,=5*10"})
    with zipfile.ZipFile(draft) as old, zipfile.ZipFile(tmp_path / "in.xlsx", "w") as new:
        assert b'fullCalcOnLoad="1"' in old.read("xl/workbook.xml")
        for name in old.namelist():
            text = re.sub("</f><v ?(/>|></v>)", f"</f><v>{saved}</v>", old.read(name).decode())
            new.writestr(name, text)
    if is_refused:
        with pytest.raises(InputError, match=r"row 2.*formula with no saved value"):
            layoutlab.read("blocks", tmp_path / "in.xlsx")
    else:
        assert layoutlab.read("blocks", tmp_path / "in.xlsx").flows.sum() == saved
