"""Sheets whose layout invites a wrong reading give the right problem, or say what was found."""

import sys
from itertools import zip_longest

import numpy as np
import pytest

import layoutlab
from layoutlab import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")

SCORES = "Harbour,900,70,4|Ridge,880,55,2|Meadow,1000,75,5|Quarry,915,63,3"
SITES = f"site,rent,space,docks|{SCORES}"
HEADED = f"site,rent (min),space (max),docks (max)|{SCORES}"
DIRECTED = f"{SITES}|direction,min,max,max"
CRITERIA = "criterion,direction|rent,min|space,max|docks,max"

# The net flows of Harbour, Ridge, Meadow and Quarry.
WEIGHTED = [0.3333, 0.0909, -0.0909, -0.3333]  # with the weights 6, 3 and 2
BY_PSI = [0.3333, -0.2791, 0.2791, -0.3333]
LINEAR = [0.2551, -0.2854, 0.1199, -0.0896]  # with those weights, and the thresholds below
THRESHOLDS = "criterion,rent,space,docks|type,cost,benefit,benefit|w,6,3,2|q,20,2,0|p,200,10,2"


def turned(text):
    rows = [line.split(",") for line in text.split("|")]
    return "|".join(map(",".join, zip_longest(*rows, fillvalue="")))


either_way = pytest.mark.parametrize("lay", [str, turned])


def nets(source):
    flows = layoutlab.solve("rank", source).json["flows"]
    return [round(flow["net"], 4) for flow in flows.values()]


@either_way
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{HEADED}|weight,6,3,2|Remarks,-,-,-", WEIGHTED),
        (f"{HEADED}|weight,6,3,2|type,-,-,-", WEIGHTED),
        (HEADED.replace("|", ",-|").replace("(max),-", "(max),notes") + ",-", BY_PSI),
        (f"{DIRECTED}|Relative importance,6,3,2", WEIGHTED),
        (f"Weight given by the board,6,3,2|{DIRECTED}", WEIGHTED),
        (f"{DIRECTED}|weight,6,3,2|Type of preference,1,1,1", WEIGHTED),
        (f"{SITES}|aim,lower is better,gain,higher|weight,6,3,2", WEIGHTED),
        (f"{THRESHOLDS}|{SCORES}", LINEAR),
        (f"{THRESHOLDS}|{SITES}", LINEAR),
        (f"{DIRECTED}|weight,6,3,2".replace("|Ridge", "|site,rent,space,docks|Ridge"), WEIGHTED),
        (
            f",rent,space,docks|,cost,benefit,benefit|,0.55,0.25,0.2|{SCORES}",
            [0.3333, 0.1, -0.1, -0.3333],
        ),
        (
            ",0.7,0.2,0.1|town,jobs,schools,parks|Aldby,48,30,25|Brenton,30,35,35"
            "|Corve,41,38,39|Dunmere,25,44,47|direction,max,max,max",
            [0.4, -0.3333, 0.3333, -0.4],
        ),
    ],
)
def test_one_sheet_is_read_rightly(folder, lay, text, expected):
    assert nets(folder(one=lay(text))) == expected


@either_way
@pytest.mark.parametrize(
    ("criteria", "more_rows", "expected"),
    [
        ("criterion,k,direction|rent,6,min|space,3,max|docks,2,max", "", WEIGHTED),
        ("criterion,target,direction|rent,6,min|space,3,max|docks,2,max", "", BY_PSI),
        ("criterion,weight,best|rent,6,min|space,3,max|docks,2,max", "", WEIGHTED),
        ("criterion,weight,type|rent,6,cost|space,3,gain|docks,2,gain", "", WEIGHTED),
        (CRITERIA, "|Relative importance,6,3,2", WEIGHTED),
        (CRITERIA, "|Weights,6,3,2|Type of preference,1,1,1", WEIGHTED),
        (turned(THRESHOLDS), "", LINEAR),
        (turned(f"{THRESHOLDS}|function{',V-shape-Indiff' * 3}"), "", LINEAR),
    ],
)
def test_two_tables_are_read_rightly(folder, lay, criteria, more_rows, expected):
    assert nets(folder(criteria=lay(criteria), alternatives=SITES + more_rows)) == expected


@either_way
@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"{DIRECTED}|Gewicht,6,3,2", "'Gewicht' is ranked.*weights"),
        (f"{DIRECTED}|Relative importance,6,3,2", "read as the weight of each criterion"),
        (f"{SITES}|Veto,-,-,-|weight,6,3,2", "dashes are read as min"),
        (f"{HEADED}|direction,min,min,max", r"'min' is taken.*'space \(max\)'"),
        (f"{THRESHOLDS}|{SCORES}", "linear for the q and p of rent"),
    ],
)
def test_a_guess_is_named(folder, lay, text, doubt):
    with pytest.warns(InputWarning, match=doubt):
        layoutlab.read("rank", folder(one=lay(text)))


def test_an_alternative_may_have_a_word_for_weight_in_its_name(folder):
    text = DIRECTED.replace("Ridge,880,55", "Light weight,8,5").replace("Quarry", "Top weight")
    problem = layoutlab.read("rank", folder(one=f"{text}|Elm,900,70,3"))
    assert problem.names == ("Harbour", "Light weight", "Meadow", "Top weight", "Elm")


@either_way
@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("one", turned(f"{turned(SITES)}|remarks,-,-,-,-"), "found .* nothing says which"),
        ("one", turned(f"{turned(SITES)}|misc,-,-,-,-"), "found .* nothing says which"),
        ("one", f"{SITES}|direction,niedrig,hoch,hoch", "found 'niedrig', 'hoch' as 'direction'"),
        ("one", f"{SITES}|,6,3,2|direction,min,max,max", "numbers without a name.*'weight'"),
        ("one", f"{CRITERIA}||{SITES}", "rent, space, docks both in a row and in a column"),
        ("one", f"{SITES}||{CRITERIA}", "file or sheet"),
        ("criteria", "criterion,type|rent,niedrig|space,hoch", "unknown word 'niedrig'"),
        ("criteria", "criterion,weight|rent,6|space,3", "found .* expected a column 'direction'"),
        ("criteria", turned(f"{THRESHOLDS}|function{',V-shape-q' * 3}"), "level or linear"),
    ],
)
def test_a_refusal_names_the_cause(folder, lay, name, text, cause):
    others = {"alternatives": SITES} if name == "criteria" else {}
    with pytest.raises(InputError, match=cause):
        layoutlab.read("rank", folder(**{name: lay(text)}, **others))


DEPARTMENTS = "name|saw|lathe|paint|pack"
CODED = "D1,0,12,3,0|D2,0,0,9,4|D3,2,0,0,15|D4,0,1,0,0"


@pytest.mark.parametrize(
    ("flows", "cause"),
    [
        ("12,3,0|0,9,4|2,0,15|0,1,0", "found 4 rows and 3 columns.*expected 4 of each"),
        ("12,5,0|,9,5|,,15", "found 3 rows and 3 columns.*expected 4 of each"),
        ("0,1,2|1,0,3|4,5,0", "found 3 rows and 3 columns.*expected 4 of each"),
        (f",D1,D2,D3,D4|{CODED}", "labelled D1, D2, D3, D4; expected .* saw, lathe"),
        (f",1,2,3,4|{CODED.replace('D', '')}", "labelled 1, 2, 3, 4; expected .* saw, lathe"),
        (CODED, "labelled D1, D2, D3, D4; expected .* saw, lathe"),
        (turned(CODED), "labelled D1, D2, D3, D4; expected .* saw, lathe"),
    ],
)
def test_a_chart_of_another_size_or_with_other_names_is_described(folder, flows, cause):
    with pytest.raises(InputError, match=cause):
        layoutlab.read("dynamic", folder(departments=DEPARTMENTS, flows=flows), rows=2, columns=2)


HALF_RATED = ",saw,lathe,paint,pack|saw,-,A,U,E|lathe,U,-,I,X|paint,U,U,-,O|pack,U,U,U,-"


@either_way
def test_a_triangle_of_u_rates_nothing(folder, lay):
    source = folder(closeness=lay(HALF_RATED), departments="name|pack|saw|paint|lathe")
    assert layoutlab.solve("dynamic", source, rows=2, columns=2).json["front"][0]["closeness"] == 10
    source = folder(closeness=lay(HALF_RATED.replace("pack,U", "pack,E")))
    with pytest.raises(InputError, match="contradicts"):
        layoutlab.read("dynamic", source, rows=2, columns=2)


@pytest.mark.parametrize(
    ("kind", "text", "unused"),
    [
        (
            "rank",
            "Sites|No,site,rent,space,year|,unit,$,m2,|1,A,9,7,2020|2,B,8,5,2021|,goal,min,max,",
            ["columns 'No', 'year'", "rows 1, 3"],
        ),
        (
            "rank",
            "c,goal,A,B,Notes|rent,min,1,2,old|space,,3,4,|docks,max,5,6,",
            ["column 'Notes'", "row 3"],
        ),
        (
            "cells",
            "Plant 2|No.,machine,a,b,Notes,Notes|1,W,1,0,old,|2,Y,0,1,,new|,Total,1,1,,",
            ["columns 'No.', 'Notes', 'number 6'", "rows 1, 5"],
        ),
        (
            "dynamic",
            "March|from,A,B,area|A,0,5,20|B,1,0,30|TOTAL:,1,5,",
            ["column 'area'", "rows 1, 5"],
        ),
    ],
)
def test_every_cell_around_a_block_is_reported(folder, kind, text, unused):
    notes = layoutlab.read(kind, folder(one=text)).input_notes()
    assert notes["unused"] == [f"{what} of one" for what in unused]


def long_ranking(size):
    rows = "|".join(f"{row},S{row}x,{row + 1},{row % 7 + 1}.5,3,seen" for row in range(size))
    return "rank", f"No,site,rent,space,docks,why|{rows}|,direction,min,max,max"


def square_of(size, corner):
    ones = 1 - np.eye(size, dtype=int)
    names = [f"D{index}" for index in range(size)]
    rows = [[corner, *names], *([name, *map(str, row)] for name, row in zip(names, ones))]
    return "|".join(map(",".join, rows))


def count_calls(kind, source):
    count = 0

    def note_call(frame, event, argument):
        nonlocal count
        count += event in ("call", "c_call")

    earlier = sys.getprofile()
    sys.setprofile(note_call)
    try:
        layoutlab.read(kind, source)
    finally:
        sys.setprofile(earlier)
    return count


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "small", "large"),
    [
        (long_ranking, 1200, 2400),
        (lambda size: ("dynamic", square_of(size, "from")), 40, 80),
        (lambda size: ("cells", square_of(size, "machine")), 40, 80),
    ],
)
def test_reading_takes_few_calls_for_each_further_cell(folder, make, small, large):
    calls = []
    cells = []
    for size in (small, small, large):  # the first reading also imports and fills caches
        kind, text = make(size)
        calls.append(count_calls(kind, folder(one=text)))
        cells.append(text.count(",") + text.count("|"))
    assert calls[2] / calls[1] < 1.1 * cells[2] / cells[1]
    assert (calls[2] - calls[1]) / (cells[2] - cells[1]) < 250
