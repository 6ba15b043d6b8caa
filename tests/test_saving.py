"""A folder holds one result, keeps a user's own work, and its names stay text."""

import pandas as pd
import pytest

import layoutlab
from conftest import edit, read
from layoutlab import InputWarning

pytestmark = pytest.mark.filterwarnings("error::layoutlab.InputWarning")


def blocks(source=None, **options):
    source = source or layoutlab.example("blocks")
    return layoutlab.solve("blocks", source, effort=0.01, progress=False, **options)


def names_in(folder):
    return {path.name for path in folder.iterdir()}


@pytest.fixture(scope="module")
def small():
    departments = pd.DataFrame({"name": ["+01", "-2.10", "store"], "area": [10, 10, 10]})
    flows = pd.DataFrame({"from": ["+01", "-2.10"], "to": "store", "flow": 1})
    return blocks({"departments": departments, "flows": flows})


@pytest.fixture(scope="module")
def small_alone(small, tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    small.save(folder)
    return folder


def test_a_name_with_a_sign_stays_text_and_is_read_back(small, small_alone):
    lines = read(small_alone / "layout.csv").splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["'+01", "'-2.10", "store"]
    assert layoutlab.check("blocks", small.problem, small_alone / "layout.csv").feasible


@pytest.mark.slow
def test_an_earlier_results_tables_go_unless_they_were_edited(small, small_alone, tmp_path):
    blocks(candidates=2).save(tmp_path)
    assert "candidate_layouts.csv" in names_in(tmp_path)
    edit(tmp_path / "candidates.csv", ",,", ",7,")
    (tmp_path / "moves.csv").write_text("the user's own", encoding="utf-8")
    with pytest.warns(InputWarning, match="still holds candidates.csv from an earlier result"):
        small.save(tmp_path)
    assert names_in(tmp_path) == names_in(small_alone) | {"candidates.csv", "moves.csv"}


@pytest.mark.slow
def test_an_earlier_plan_is_named_for_as_long_as_it_is_there(small, small_alone, tmp_path):
    unmoved = layoutlab.example("plant")
    unmoved["machines"]["fixed"] = "yes"
    layoutlab.solve("plant", unmoved, progress=False).save(tmp_path)
    for _ in range(2):
        with pytest.warns(InputWarning, match=r"still holds plan\.html, plan\.dxf from"):
            small.save(tmp_path)
    assert names_in(tmp_path) == names_in(small_alone) | {"plan.html", "plan.dxf"}


@pytest.mark.parametrize("text", ["no JSON", "[1]", '{"kind": "plant"}'])
def test_a_result_that_is_not_ours_costs_no_file(small, tmp_path, text):
    (tmp_path / "result.json").write_text(text, encoding="utf-8")
    (tmp_path / "moves.csv").write_text("the user's own", encoding="utf-8")
    small.save(tmp_path)
    assert read(tmp_path / "moves.csv") == "the user's own"
