"""`check` reads a solution in the forms that papers print."""

import pandas as pd
import pytest

import layoutlab
from conftest import tables_of
from layoutlab import InputError, dynamic
from test_rounded_solutions import STRIPS

FIRST = ["D2", "D4", "D5", "D1", "D3", "D6"]
SECOND = ["D4", "D2", "D5", "D1", "D3", "D6"]


def checked(kind, problem, text, tmp_path):
    (tmp_path / "shown.csv").write_text(text.replace("|", "\n"))
    return layoutlab.check(kind, problem, tmp_path / "shown.csv")


@pytest.mark.parametrize(
    "text",
    [
        "2,4,5,1,3,6",
        "2 4 5 1 3 6",
        '"(2, 4, 5, 1, 3, 6)"',
        "1,3,4,0,2,5",
        "2|4|5|1|3|6",
        "1,2,3,4,5,6|2,4,5,1,3,6",
        "Location,1,2,3,4,5,6|Facility,2,4,5,1,3,6",
    ],
)
def test_a_permutation(tmp_path, text):
    found = checked("dynamic", dynamic.stand_in(2, 3, 1, seed=0), text, tmp_path)
    assert found.json["solution"]["front"][0]["plan"] == [FIRST]


@pytest.mark.parametrize(
    "text",
    [
        "Period,Layout|1,2-4-5-1-3-6|2,4-2-5-1-3-6",
        "Period,1,2,3,4,5,6|1,2,4,5,1,3,6|2,4,2,5,1,3,6",
        "Department,Period 1,Period 2|1,4,4|2,1,2|3,5,5|4,2,1|5,3,3|6,6,6",
    ],
)
def test_a_plan_over_two_periods(tmp_path, text):
    found = checked("dynamic", dynamic.stand_in(2, 3, 2, seed=0), text, tmp_path)
    assert found.json["solution"]["front"][0]["plan"] == [FIRST, SECOND]


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,Width,Height|a,0,0,6,3.33|b,0,3.33,6,2.5|c,0,5.83,6,4.17",
        "name,Centroid x,Centroid y,length,width|a,3,1.67,6,3.33|b,3,4.58,6,2.5|c,3,7.92,6,4.17",
        "name,cx,cy,length|a,3,1.67,6|b,3,4.58,6|c,3,7.92,6",
    ],
)
def test_a_layout_by_its_centres_or_with_a_height(tmp_path, text):
    found = checked("blocks", STRIPS, text, tmp_path)
    assert found.feasible
    assert [box["y"] for box in found.json["solution"]["layout"]] == pytest.approx(
        [0, 10 / 3, 35 / 6], abs=1e-3
    )


@pytest.mark.parametrize("names", [("1", "2", "3"), ("M1", "M2", "M3")])
@pytest.mark.parametrize(
    "text",
    [
        'Cell,Machines,Parts|1,"1, 2",1|2,3,2 3',
        "cell,name|1,M1|1,M2|1,P1|2,M3|2,P2|2,P3",
    ],
)
def test_cells_as_lists_and_by_their_numbers(tmp_path, names, text):
    parts = [name.replace("M", "P") for name in names]
    operations = pd.DataFrame(
        {
            "machine": [*names, *names[::2]],
            "part": [parts[0], parts[0], parts[1], parts[1], parts[2]],
        }
    )
    found = checked("cells", {"operations": operations}, text, tmp_path)
    assert (found.feasible, found.objectives["efficacy"]) == (True, 4 / 5)


def test_a_number_that_may_be_a_machine_or_a_part_is_refused(tmp_path):
    problem = tables_of(operations="machine,part|1,1|2,2")
    with pytest.raises(InputError, match=r"row 2, column 'name'.*add the column 'kind'"):
        checked("cells", problem, "cell,name|1,1|2,2", tmp_path)
