"""Sheets as people lay them out give the right answer, and nothing in them is dropped unsaid."""

import itertools
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import layoutlab
from conftest import FIVE_PAPERS, edit
from layoutlab import InputError, InputWarning
from layoutlab.planner.tables.words import WORDS
from test_reader import content

pytestmark = pytest.mark.filterwarnings("error::layoutlab.InputWarning")


def nets(source):
    flows = layoutlab.solve("rank", source).json["flows"]
    return {name: round(flow["net"], 9) for name, flow in flows.items()}


# With two rivals, a win on a criterion is worth half its weight: Alder has 0.7 − 0.3.
DATA, PLAIN = "Alder,100,60|Birch,101,90|Cedar,140,70", {"Alder": 0.4, "Birch": 0.3, "Cedar": -0.7}
LINEAR = {"Alder": 0.15, "Birch": 0.65, "Cedar": -0.8}  # with q = 5 and p = 20
ALTERNATIVES = f"name,cost,output|{DATA}"
CRITERIA = "criterion,direction,weight|cost,min,0.7|output,max,0.3"
SHEETS = [
    (f",cost,output|Min/Max,min,max|Weight,0.7,0.3|{DATA}", PLAIN),
    (f"Supplier,cost,output|{DATA}|Weights (%),70%,30%|Type,cost,benefit", PLAIN),
    (f"Our choice|w,7,3|,-,+|Supplier,cost,output|unit,$,t|{DATA}", PLAIN),
    (f"name,cost (min),output (max)|{DATA}|importance,70,30", PLAIN),
    (f"x,cost,benefit|{DATA}|weight,0.7,0.3|kind of thing,cost,benefit", PLAIN),
    (f"گزینه,هزینه,تولید|نوع معیار,منفی,مثبت|وزن,۷۰٪,۳۰٪|{DATA}", PLAIN),
    (f",cost,output|goal,min,max|weight,.7,.3|type,V,V|q,5,5|p,20,20|s,-,-|{DATA}", LINEAR),
    (f",cost,output|{DATA}|goal,min,max|W,.7,.3|Pref. fn,type V,5|Q,5,5|P,20,20", LINEAR),
    (
        "No,Supplier,cost,output,Total|1,Alder,100,60,|2,Birch,101,90,|3,Cedar,140,70,"
        "|,weight,0.7,0.3,1|,direction,min,max,",
        PLAIN,
    ),
    (
        ",cost,output|direction,min,max|weight,.7,.3|P,100,60|Q,101,90|R,140,70",
        dict(zip("PQR", PLAIN.values())),
    ),
    (
        ",1,2|direction,min,max|weight,.7,.3|1,100,60|2,101,90|3,140,70",
        dict(zip("123", PLAIN.values())),
    ),
]


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(("text", "expected"), SHEETS)
def test_rank_takes_one_sheet(folder, text, expected, turned):
    rows = [line.split(",") for line in text.split("|")]
    rows = list(itertools.zip_longest(*rows, fillvalue="")) if turned else rows
    file = folder(choice="|".join(map(",".join, rows))) / "choice.csv"
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None, *(cell or None for cell in row)])
    book.create_sheet("empty", 0)
    book.save(file.with_suffix(".xlsx"))
    assert nets(file) == nets(file.with_suffix(".xlsx")) == expected


def test_criteria_in_rows_may_have_their_columns_in_any_order(folder):
    text = "Cedar,Birch,No,Alder,w,goal,criterion|140,101,1,100,7,min,cost|70,90,2,60,3,max,output"
    assert nets(folder(one=text)) == PLAIN


def test_a_criterion_is_never_taken_for_the_names(folder):
    with pytest.raises(InputError, match="beside a column of names"):
        layoutlab.read("rank", folder(one="cost,output|100,60|101,90|140,70|min,max"))


def test_rank_takes_one_frame():
    rows = {"direction": ["min", "max"], "weight": [7, 3], "Alder": [100, 60]}
    frame = pd.DataFrame(rows | {"Birch": [101, 90], "Cedar": [140, 70]}, ["cost", "output"])
    assert nets(frame) == nets(frame.T) == PLAIN


@pytest.mark.parametrize(
    ("criteria", "header", "expected"),
    [
        ("criterion,direction,weight|cost,cost,0.7|output,benefit,0.3", "Supplier", PLAIN),
        ("criterion,direction,weight|cost,−,70%|output,+,30%", "", PLAIN),
        ("criterion,type,criterion weight|cost,min,0.7|output,max,0.3", "name", PLAIN),
        ("criterion,direction,w,type|cost,min,0.7,hard|output,max,0.3,soft", "name", PLAIN),
        (
            "criterion,direction,preference function,q,p,weight"
            "|cost,min,linear,5,20,0.7|output,max,V,5,20,0.3",
            "name",
            LINEAR,
        ),
    ],
)
def test_rank_knows_other_words(folder, criteria, header, expected):
    warnings.filterwarnings("ignore", ".*the column 'type' was not used")
    assert nets(folder(criteria=criteria, alternatives=f"{header},cost,output|{DATA}")) == expected


@pytest.mark.parametrize("criteria", [CRITERIA, "criterion,direction|cost,min|output,max"])
def test_a_row_of_weights_is_not_ranked(folder, criteria):
    with pytest.warns(InputWarning, match="row 5.*read as weights"):
        assert (
            nets(folder(criteria=criteria, alternatives=f"{ALTERNATIVES}|Weights,.7,.3")) == PLAIN
        )


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        ({"criteria": "criterion,direction,share|cost,min,7|output,max,3"}, "'share'.*weight"),
        ({"criteria": "criterion,direction,q,w|cost,min,5,7|output,max,,3"}, "q of cost"),
        ({"criteria": "criterion,direction,shape,w|cost,min,level,7|output,max,,3"}, "'shape'"),
        ({"alternatives": f"{ALTERNATIVES}|Gewicht,0.6,0.4"}, "'Gewicht'.*looks like the weight"),
        ({"alternatives": f"{ALTERNATIVES}|Average,113,73"}, "'Average'.*a summary"),
        (
            {"criteria": "criterion,direction|cost,min|output,max", "ahp": "cost,.7|output,.3"},
            "table 'ahp'",
        ),
    ],
)
def test_what_may_have_been_meant_is_named(folder, tables, doubt):
    with pytest.warns(InputWarning) as caught:
        source = folder(**{"criteria": CRITERIA, "alternatives": ALTERNATIVES} | tables)
        answer = layoutlab.solve("rank", source)
    told = pd.Series([str(warning.message) for warning in caught])
    assert told.str.contains(doubt).any()
    assert set(answer.json["input"]["warnings"]) <= set(told)
    assert pd.Series([answer.summary]).str.contains(doubt).all()


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"one": ALTERNATIVES}, "which criteria are max"),
        ({"one": f"{ALTERNATIVES}|goal,min,mx"}, "row 5, column 'output'.*'mx'"),
        ({"one": f"{ALTERNATIVES}|goal,min,|weight,1,1"}, "row 5, column 'output'.*empty"),
        ({"one": f"{ALTERNATIVES}|goal,min,max|weight,70%,30"}, "row 6.*add the % sign"),
        ({"one": f"{ALTERNATIVES}|goal,min,max|w,1,1|weight,1,2"}, "row 7.*a second time"),
        ({"one": f"{ALTERNATIVES}|Elm,1,000,60|goal,min,max"}, "row 5, column 4: more cells"),
        ({"one": "c,goal,A,B|cost,min,1,2|output,max,3,x4"}, "row 3, column 'B'.*not a number"),
        ({"alternatives": f"{ALTERNATIVES}|Weight,.5,.5", "criteria": CRITERIA}, "row 5.*differ"),
    ],
)
def test_refusals_give_the_place_and_point_to_the_template(folder, tables, cause):
    with pytest.raises(InputError, match=f"{cause}.*layoutlab template rank"):
        layoutlab.read("rank", folder(**tables))


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_every_stray_table_column_and_title_is_listed(plant, kind):
    files = sorted(plant(kind).iterdir())
    assert not layoutlab.read(kind, files[0].parent).input_notes()["unused"]
    for file in files:
        pd.read_csv(file, dtype=str).assign(remark="see me").to_csv(file, index=False)
        file.write_text(f"A title\n{file.read_text('utf-8')}", "utf-8")
    (files[0].parent / "budget.csv").write_text("to do")
    notes = layoutlab.read(kind, files[0].parent).input_notes()
    wanted = {f"{what} of {file.stem}" for file in files for what in ("column 'remark'", "row 1")}
    assert set(notes["unused"]) == wanted | {"table 'budget'"}
    assert {entry.split()[0] for entry in notes["read"]} == {file.stem for file in files}


def test_defaults_and_overridden_settings_are_stated(plant):
    tables = layoutlab.example("rank")
    tables["criteria"]["weight"] = None
    with warnings.catch_warnings(action="ignore"):
        answer = layoutlab.solve("rank", layoutlab.read("rank", tables))
    assert "Defaults: weights by PSI" in answer.summary
    assert "weights by PSI" in answer.json["input"]["defaults"][0]
    notes = layoutlab.read("workshop", plant("workshop"), floor_width=20).input_notes()
    assert notes["unused"] == ["floor_width of settings"]


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_persian_tables_headers_and_keywords(kind):
    def persian(word):
        others = (other.strip() for other in WORDS.get(word, "").split("|"))
        return next((o for o in others if any("\u0600" < c < "\u06ff" for c in o)), word)

    worded = {"direction", "function", "key", "factor", "over"}
    tables = {
        persian(name): table.apply(
            lambda column: column.map(persian) if column.name in worded else column
        ).rename(columns=lambda c, name=name: c if name == "alternatives" else persian(c))
        for name, table in layoutlab.example(kind).items()
    }
    assert not any(name.isascii() for name in tables)
    assert content(layoutlab.read(kind, tables)) == content(
        layoutlab.read(kind, layoutlab.example(kind))
    )


def test_merged_cells_are_filled_and_hidden_rows_mentioned(tmp_path):
    path = layoutlab.template("workshop", tmp_path / "book.xlsx")
    plain, book = content(layoutlab.read("workshop", path)), openpyxl.load_workbook(path)
    sheet = book["facilities"]
    sheet.insert_rows(1)
    sheet["A1"], sheet.row_dimensions[4].hidden = "name", True
    for cells in ("A1:F1", "D3:D7", "D8:D11", "B4:B7"):
        sheet.merge_cells(cells)
    book.save(path)
    problem = layoutlab.read("workshop", path)
    assert content(problem) == plain
    assert "hidden row 4, merged cells filled" in problem.input_notes()["read"][1]


def test_a_department_that_nothing_is_in_warns(plant):
    edit((source := plant("workshop")) / "facilities.csv", "department", "hall")
    with pytest.warns(InputWarning) as caught:
        layoutlab.read("workshop", source)
    assert "'hall' was not used, so no facility is in a department" in str(caught[0].message)
    assert "no facility is in manufacturing, staff" in str(caught[1].message)


FLOWS = ",Saw,Lathe,Paint|Saw,,10,2|Lathe,4,,7|Paint,0,1,"
REL = ",Saw,Lathe,Paint|Saw,-,X,A|Lathe,X,-,O|Paint,A,O,-"
SHOP = {"departments": "name|Saw|Lathe|Paint", "settings": "key,value|rows,1|columns,3"}
WITH_TOTALS = "To,Saw,Lathe,Paint,Total|Saw,X,10,2,12|Lathe,4,x,7,11|Paint,0,1,—,1|Sum,4,11,9,24"


@pytest.mark.parametrize(
    ("tables", "front"),
    [
        ({"flows": FLOWS}, [(26, 0)]),  # Lathe in the middle: 14 + 8 + 2 × 2
        ({"from-to": WITH_TOTALS}, [(26, 0)]),
        ({"closeness": REL}, [(0, 5)]),
        ({"rel": ",Saw,Lathe,Paint|Saw,X,X/2,A/1|Lathe,,X,o (3)|Paint,,,X"}, [(0, 5)]),
        ({"flows": FLOWS, "rel_chart": REL}, [(26, 0), (32, 3), (38, 5)]),
        ({"flows": FLOWS, "distances": ",1,2,3|1,0,30,5|2,30,0,8|3,5,8,0"}, [(194, 0)]),
        ({"flows": FLOWS, "distances": "0,30,5|30,0,8|5,8,0"}, [(194, 0)]),
        ({"flows": FLOWS, "distances": "N,S,E|0,30,5|0,0,8|0,0,0"}, [(194, 0)]),
        ({"flows": FLOWS, "distances": "from,to,distance|N,S,30|E,N,5|S,E,8"}, [(194, 0)]),
        ({"flows": FLOWS, "locations": "name,x,y|a,0,0|b,3,0|c,3,4"}, [(88, 0)]),
        (
            {"flows": FLOWS, "locations": "name,x,y|a,0,0|b,3,0|c,3,4"}
            | {"settings": "key,value|metric,euclidean"},
            [(84, 0)],
        ),
        ({"flows": FLOWS, "departments": "name,fixed_location|Saw,2|Lathe,|Paint,"}, [(32, 0)]),
    ],
)
def test_dynamic_takes_the_usual_charts(folder, tables, front):
    has_floor = "distances" in tables or "locations" in tables
    shop = {"departments": SHOP["departments"]} if has_floor else SHOP
    found = layoutlab.solve("dynamic", folder(**shop | tables), workers=1).json["front"]
    assert [(point["cost"], point["closeness"]) for point in found] == front


@pytest.mark.parametrize(
    ("chart", "measure", "value"), [(REL, "closeness", 5), (FLOWS, "cost", 26)]
)
def test_a_chart_may_come_alone(folder, chart, measure, value):
    file = folder(ours=chart) / "ours.csv"
    assert layoutlab.solve("dynamic", file, rows=1, columns=3).json["front"][0][measure] == value
    with pytest.warns(InputWarning, match="a grid of 1 × 3 stands in"):
        layoutlab.read("dynamic", file)


@pytest.mark.parametrize("table", ["walk", "pairs"])
def test_a_table_that_may_be_a_chart_or_distances_warns(folder, table):
    with pytest.warns(InputWarning, match=f"'{table}'.*distances or closeness"):
        layoutlab.read("dynamic", folder(**SHOP, flows=FLOWS, **{table: REL}))


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"distances": "from,to,distance|a,b,1|b,c,1"}, "no distance between a and c"),
        ({"distances": ",a,b|a,0,1|b,1,0"}, "2 locations cannot hold 3"),
        ({"departments": "name,fixed at|Saw,2|Lathe,2|Paint,"}, "row 3.*duplicate location"),
        ({"departments": "name,fixed at|Saw,4|Lathe,|Paint,"}, "row 2.*unknown name '4'"),
        ({"flows": "period,from,to,flow|1,Saw,Lathe,1|2,Saw,Paint,1"}, "needs.*'shift_cost'"),
        ({"flows": FLOWS.replace("10", "X")}, "row 2, column 'Lathe'.*not a number"),
    ],
)
def test_faulty_floors(folder, tables, cause):
    with pytest.raises(InputError, match=cause):
        layoutlab.read("dynamic", folder(**SHOP | {"flows": FLOWS} | tables))


@given(st.integers(0, 10**6), st.sampled_from(["exact", "search"]), st.integers(0, 4))
def test_own_distances_and_fixed_departments_match_brute_force(seed, method, held):
    rng, names, places = np.random.default_rng(seed), list("abcd"), list("VWXYZ")
    distance = rng.integers(1, 9, (5, 5)) * (1 - np.eye(5))
    flows, shifts = rng.integers(0, 9, (2, 4, 4)) * (1 - np.eye(4)), rng.integers(0, 30, 4)
    at = rng.permutation(5)[:held].tolist()
    fixed = [places[k] for k in at] + [None] * (4 - held)
    frames = {t: pd.DataFrame(flow, names, names) for t, flow in enumerate(flows)}
    tables = {
        "departments": pd.DataFrame({"name": names, "shift_cost": shifts, "fixed_location": fixed}),
        "distances": pd.DataFrame(distance, places, places),
        "flows": pd.concat(frames, names=["period", "from"]),
    }
    layouts = np.array([p for p in itertools.permutations(range(5), 4) if list(p[:held]) == at])
    first, second = (
        (distance[layouts[:, :, None], layouts[:, None]] * flow).sum(axis=(1, 2)) for flow in flows
    )
    least = (first[:, None] + second + (layouts[:, None] != layouts) @ shifts).min()
    found = layoutlab.solve("dynamic", tables, method=method, workers=1, iterations=4).json
    assert (found["front"][0]["cost"], found["locations"]) == (least, places)


@pytest.mark.parametrize("first_line", ["4", "4 746"])
def test_qaplib_plans_follow_the_sln_convention(tmp_path, first_line):
    matrices = "0 2 7 11 2 0 4 9 7 4 0 3 11 9 3 0  0 1 20 0 1 0 6 30 20 6 0 50 0 30 50 0"
    (tmp_path / "four.dat").write_text(f"{first_line}\n{matrices}")
    (best,) = layoutlab.solve("dynamic", tmp_path / "four.dat").json["front"]
    assert (best["cost"], best["plan"]) == (746, [["D2", "D4", "D3", "D1"]])


@pytest.mark.parametrize(
    "operations",
    [
        "machine,axle,bolt,clip|Drill,1,0,1|Mill,0,1,|Press,1,0,1",
        ",Drill,Mill,Press|axle,1,,1|bolt,,1,|clip,1,,1",
    ],
)
def test_cells_takes_a_matrix_and_certain_values(folder, operations):
    source = folder(
        machines="name,price,capacity,budget|Drill,9,99,0|Mill,9,99,0|Press,9,99,0",
        parts="name,subcontract,transfer,demand|axle,1,1,1|bolt,1,1,1|clip,1,1,1",
        operations=operations,
        settings="key,value|cells,2",
    )
    found = layoutlab.solve("cells", source).json
    assert found["machine_cell"] == {"Drill": 1, "Mill": 2, "Press": 1}
    assert found["compromise"] == {"cost": 0, "utilisation": 5, "outside_operations": 0}


SHEET = f"Alt,cost,output|{DATA}|Direction,min,max|Weight,.7,.3"
STAIRS = "from,to,flow|A,B,10|B,C,5|A,C,1"  # 17 in a row, with B in the middle


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SHEET.replace("output|", "output|,$,$|"), PLAIN),
        (SHEET.replace("Alt,", ",Criteria,Criteria|Alt,"), PLAIN),
        (
            "x,cost,output|A,100,60|B,101,90|C,140,70|goal,-,+|Weight,7,3|Type,V,V|Q,5,5|P,20,20",
            dict(zip("ABC", LINEAR.values())),
        ),
    ],
)
def test_units_groups_and_capital_thresholds(folder, text, expected):
    assert nets(folder(one=text)) == expected


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"{SHEET}|A+,100,90", "row 7.*stands apart"),
        (SHEET.replace("|Cedar", "||Cedar"), "row 5.*stands apart"),
        (SHEET.replace("Cedar", "Ideal solution"), "a summary"),
    ],
)
def test_rows_that_may_be_no_alternatives_warn(folder, text, doubt):
    with pytest.warns(InputWarning, match=doubt):
        layoutlab.read("rank", folder(one=text))


@pytest.mark.parametrize(
    ("flows", "doubt"),
    [
        (",A,B,C|A,-,10,1|B,,-,5", "counts C among"),
        (",A,B,C|B,10,-,|C,1,5,-", "counts A among"),
        (",B,C|A,10,1|B,,5", "counts A, C among"),
        (STAIRS.replace("B,C", "b,C"), "letter case is ignored in b"),
    ],
)
def test_a_chart_alone_loses_and_invents_no_department(folder, flows, doubt):
    with pytest.warns(InputWarning, match=doubt):
        answer = layoutlab.solve("dynamic", folder(flows=flows), rows=1, columns=3)
    assert (answer.problem.names, answer.json["front"][0]["cost"]) == (("A", "B", "C"), 17)


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        (
            {"departments": "name,Fixed|A,no|B,yes|C,no"},
            "'Fixed' was not used, so no department is fixed",
        ),
        (
            {"flows": "Qtr,from,to,flow|Q1,A,B,1|Q2,A,C,9"}
            | {"departments": "name,shift_cost|A,1|B,1|C,1"},
            "'Qtr' was not used, so all flows are in one period",
        ),
    ],
)
def test_doubtful_charts_warn(folder, tables, doubt):
    with pytest.warns(InputWarning, match=doubt):
        layoutlab.read("dynamic", folder(**{"flows": STAIRS} | tables), rows=2, columns=2)


def test_a_last_department_that_may_be_the_totals_is_refused(folder):
    flows = ",A,B,C,Out|A,-,10,1,11|B,,-,5,5|C,,,-,0|Out,0,10,6,"
    with pytest.raises(InputError, match=r"in 2 ways.*A, B, C, Out.*total"):
        layoutlab.read("dynamic", folder(flows=flows), rows=2, columns=2)


def test_numbered_locations_are_in_the_order_of_their_numbers(folder):
    source = folder(flows=STAIRS, locations="name,x,y|3,0,0|1,1,0|2,5,0")
    assert layoutlab.read("dynamic", source).distance[0].tolist() == [0, 4, 1]


@pytest.mark.parametrize("corner", ["Parts", "Part No.", "Part/Machine"])
def test_the_corner_tells_numbered_parts_from_numbered_machines(folder, corner):
    tables = {
        "machines": "name,price,capacity,budget|1,9,99,0|2,9,99,0",
        "parts": "name,subcontract,transfer,demand|1,1,1,1|2,1,1,1",
        "settings": "key,value|cells,1",
    }
    problem = layoutlab.read("cells", folder(**tables, operations=f"{corner},1,2|1,,4"))
    assert (problem.machine.tolist(), problem.part.tolist()) == ([1], [0])
    with pytest.warns(InputWarning, match="took the rows for machines"):
        layoutlab.read("cells", folder(**tables, operations=",1,2|1,,4"))


def test_a_remark_on_departments_needs_no_table_of_them():
    tables = layoutlab.example("workshop")
    del tables["departments"]
    tables["facilities"] = tables["facilities"].rename(columns={"department": "dept"})
    with pytest.warns(InputWarning, match="'dept' was not used, so no facility is in a department"):
        assert len(layoutlab.read("workshop", tables).items) == 10
