"""A file as people save it gives the same problem as a clean one, or a message."""

import csv
import datetime
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import layoutlab
from conftest import FIVE_PAPERS, edit
from layoutlab import InputError, InputWarning
from layoutlab.planner.tables import Book

PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")
ARABIC = str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")


def content(problem):
    return repr([v.tolist() if isinstance(v, np.ndarray) else v for v in vars(problem).values()])


def saved(rows, delimiter=",", encoding="utf-8", newline="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def numbers(rows, change):
    return [[change(c) if re.fullmatch(r"[\d.]+", c) else c for c in row] for row in rows]


FORMS = {
    "byte-order mark": lambda rows: saved(rows, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda rows: saved(rows, "\t", "utf-16", "\r\n"),
    "UTF-16 unmarked": lambda rows: saved(rows, encoding="utf-16-be"),
    "old Mac lines": lambda rows: saved(rows, newline="\r"),
    "decimal commas": lambda rows: saved(numbers(rows, lambda n: n.replace(".", ",")), ";"),
    "quoted decimal commas": lambda rows: saved(numbers(rows, lambda n: n.replace(".", ","))),
    "thousands": lambda rows: saved(numbers(rows, lambda n: f"{float(n):,.4f}")),
    "thin spaces": lambda rows: saved(
        numbers(rows, lambda n: f"{float(n):_}".replace("_", "\u202f"))
    ),
    "Persian digits": lambda rows: saved(numbers(rows, lambda n: n.translate(PERSIAN))),
    "Arabic digits": lambda rows: saved(numbers(rows, lambda n: n.translate(ARABIC))),
    "loud headers": lambda rows: saved(
        [[f" {c.upper().replace('_', ' ')} " for c in rows[0]], *rows[1:]]
    ),
    "reversed columns": lambda rows: saved(row[::-1] for row in rows),
    "extra column": lambda rows: saved([[*rows[0], "remark"], *([*r, "a, b"] for r in rows[1:])]),
    "title and gaps": lambda rows: saved(
        [["Our plant, 2026"], [], rows[0], ["", ""], *rows[1:], []]
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_saved_forms_read_like_the_clean_file(plant, kind, form):
    folder = plant(kind)
    clean = content(layoutlab.read(kind, folder))
    for file in folder.iterdir():
        file.write_bytes(FORMS[form](list(csv.reader(file.read_text("utf-8").splitlines()))))
    assert content(layoutlab.read(kind, folder)) == clean


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_folder_workbook_and_frames_agree(plant, tmp_path, kind):
    sources = plant(kind), layoutlab.template(kind, tmp_path / "one.xlsx"), layoutlab.example(kind)
    assert len({content(layoutlab.read(kind, source)) for source in sources}) == 1


def read_cell(text, others=(), **checks):
    table = Book({"t": pd.DataFrame({"x": [text, *others]})}).table("t", ["x"])
    return table.numbers("x", **checks)[0]


@given(st.integers(0, 10**10), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", "'.", "٬٫"]))
def test_any_grouped_number_reads_back(whole, cents, signs):
    text = f"{whole:,}".replace(",", signs[0]) + f"{signs[1]}{cents:02}"
    assert read_cell(text) == float(f"{whole}.{cents:02}")


@given(st.text(max_size=12) | st.text("0123456789.,/-e ٫۱", max_size=8))
def test_any_text_is_a_finite_number_or_an_input_error(text):
    try:
        assert np.isfinite(read_cell(text, ["1"]))
    except InputError as error:
        assert "column 'x'" in str(error)


@pytest.mark.parametrize(
    ("text", "others", "value"),
    [
        ("1,234", ["2,5"], 1.234),
        ("1,234", ["2.5"], 1234),
        ("1.234", ["1.000.000"], 1234),
        ("0,125", [], 0.125),
        ("۱/۸", [], 1.8),
        ("−2", [], -2),
    ],
)
def test_evidence_settles_a_number(text, others, value):
    assert read_cell(text, others) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,234", "ambiguous"),
        ("45.000", "ambiguous"),
        ("۱/۳", "ambiguous"),
        ("03-Jan", "date"),
        ("1/3/2026", "date"),
        (datetime.datetime(2026, 1, 3), "date"),
        ("nan", "not a number"),
        ("1,23,4", "not a number"),
        ("1/0", "limit"),
        (True, "not a number"),
    ],
)
def test_doubtful_numbers_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_cell(text, ratio=True)


def test_the_decimal_option_settles_ambiguity(plant):
    edit((folder := plant("rank")) / "alternatives.csv", "3939", '"3,939"')
    assert layoutlab.read("rank", folder, decimal="point").values[0, 4] == 3939
    assert layoutlab.read("rank", folder, decimal="comma").values[0, 4] == 3.939


def test_a_ratio_may_be_a_fraction():
    assert read_cell("1/3", ratio=True) == 1 / 3


@pytest.mark.parametrize(
    ("page", "name"), [("cp1252", "Atelier côté Süd"), ("cp1256", "انبار مواد")]
)
def test_windows_code_pages(plant, page, name):
    file = plant("rank") / "alternatives.csv"
    file.write_bytes(file.read_text("utf-8").replace("A1", name).encode(page))
    with pytest.warns(InputWarning, match=page[2:]):
        assert layoutlab.read("rank", file.parent).names[0] == name


def test_names_that_look_like_other_things_stay_names(plant):
    file = plant("rank") / "alternatives.csv"
    for old, new in {"A1": "NA", "A2": "001", "A3": "1", "A4": "null"}.items():
        edit(file, old, new)
    assert layoutlab.read("rank", file.parent).names[:4] == ("NA", "001", "1", "null")


@pytest.mark.parametrize("triangle", [np.triu, np.tril])
def test_a_chart_may_fill_one_triangle(triangle):
    tables = layoutlab.example("dynamic")
    tables["closeness"] = (
        tables["closeness"].set_index("name").where(triangle(np.ones((6, 6), bool)))
    )
    assert content(layoutlab.read("dynamic", tables)) == content(
        layoutlab.read("dynamic", layoutlab.example("dynamic"))
    )


def test_flows_may_be_matrices():
    matrices = {
        "dynamic": (
            "flows",
            lambda t: t.pivot(index=["period", "from"], columns="to", values="flow"),
        ),
        "workshop": ("weights", lambda t: t.pivot(index="a", columns="b", values="weight")),
        "fuzzy": (
            "links",
            lambda t: t.melt(["from", "to"], var_name="factor").pivot(
                index=["factor", "from"], columns="to", values="value"
            ),
        ),
    }
    for kind, (name, pivot) in matrices.items():
        tables = layoutlab.example(kind)
        folded = tables | {name: pivot(tables[name])}
        assert content(layoutlab.read(kind, folded)) == content(layoutlab.read(kind, tables))


def test_a_matrix_over_names_a_and_b_is_not_taken_for_a_list():
    tables = {
        "facilities": pd.DataFrame({"name": list("ABC"), "length": 1, "width": 1}),
        "weights": pd.DataFrame(np.triu(np.arange(9).reshape(3, 3), 1), list("ABC"), list("ABC")),
    }
    problem = layoutlab.read("workshop", tables, floor_length=5, floor_width=5)
    assert problem.weights == {(0, 1): 1, (0, 2): 2, (1, 2): 5}


FAULTS = [
    (
        "workshop",
        "weights",
        "conveyor,cnc_1",
        "convayor,cnc_1",
        "row 2, column 'a'.*did you mean 'conveyor'",
    ),
    ("workshop", "facilities", "cnc_2", "cnc_1", "row 4, column 'name': duplicate.*row 3"),
    (
        "workshop",
        "facilities",
        "conveyor,6",
        "conveyor,-6",
        "row 2, column 'length': -6 is negative",
    ),
    ("workshop", "facilities", "conveyor,6", "conveyor,6,5", "row 2, column 7: more cells"),
    (
        "workshop",
        "facilities",
        "conveyor,6",
        "conveyor,13",
        "row 2.*'conveyor'.*not fit in department",
    ),
    ("workshop", "facilities", "department", "departmnt", "row 1.*did you mean 'department'"),
    ("workshop", "facilities", "door,0,0,,0", "door,0,0,,30", "row 11, column 'x'.*sticks out"),
    ("workshop", "departments", "staff,12,9", "staff,8,6", "row 3.*'staff'.*too small"),
    ("workshop", "settings", "floor_width", "flor_width", "row 3.*did you mean 'floor_width'"),
    ("workshop", "weights", "conveyor,door,1", "cnc_1,conveyor,2", "row 6.*contradicts"),
    ("cells", "machines", "M1,45000", "M1,55000", "row 2, column 'price_low'.*above price_high"),
    ("cells", "settings", "cells,3", "cells,5", "row 4.*more than the 9 machines"),
    ("cells", "settings", "mu,0.5", "mu,2", "row 2, column 'value'.*above"),
    ("cells", "operations", "M1,P3", "M1,P1", "row 3.*duplicate operation"),
    ("dynamic", "closeness", "D2,E", "D2,A", "row 3, column 'D1': contradicts"),
    ("dynamic", "closeness", "D2,E", "D2,Q", "row 3, column 'D1'.*one of A"),
    ("dynamic", "flows", "5,D6,D5", "7,D6,D5", "column 'period': period 6 has no flows"),
    ("dynamic", "settings", "rows,2", "rows,1", "cannot hold 6 departments"),
    (
        "fuzzy",
        "judgements",
        "M1,M3,material_flow,supervision",
        "M2,M1,supervision,material_flow",
        "row 8, column 'ratio': contradicts",
    ),
    ("fuzzy", "judgements", "0.17", "46025", "row 2, column 'ratio'.*date"),
    ("fuzzy", "judgements", "M1,M2,environment,information,0.5\n", "", "do not compare"),
    ("fuzzy", "machines", "M1,60,30,0", "M1,60,30,70", "row 2, column 'pickup_x'.*beyond"),
    ("rank", "criteria", "v-shape", "v-shap", "row 6, column 'function'.*did you mean 'v-shape'"),
    ("rank", "criteria", ",0.1\n", ",\n", "row 4, column 'weight'.*every weight"),
    ("rank", "alternatives", "A8", "Total", "row 9.*totals"),
    ("rank", "alternatives", "A7", '"A7', "never closed"),
    ("rank", "alternatives", "A2,3", "A2,", "row 3, column 'flexibility'.*empty"),
]


@pytest.mark.parametrize(("kind", "table", "old", "new", "message"), FAULTS)
def test_bad_content_names_file_row_column_and_cause(plant, kind, table, old, new, message):
    edit(file := plant(kind) / f"{table}.csv", old, new)
    with pytest.raises(InputError, match=f"{table}.csv.*{message}"):
        layoutlab.read(kind, file.parent)


def test_missing_and_misspelt_tables(plant):
    folder = plant("dynamic")
    (folder / "closeness.csv").rename(folder / "closenes.csv")
    with pytest.raises(InputError, match="did you mean 'closeness'"):
        layoutlab.read("dynamic", folder)
    (folder / "flows.csv").unlink()
    with pytest.raises(InputError, match="'flows' is missing"):
        layoutlab.read("dynamic", folder)


def test_inconsistent_judgements_warn(plant):
    edit((folder := plant("fuzzy")) / "judgements.csv", "supervision,0.17", "supervision,9")
    with pytest.warns(InputWarning, match="inconsistent.*M1 and M2"):
        layoutlab.read("fuzzy", folder)


def test_blank_machines_judge_for_every_pair():
    tables = layoutlab.example("fuzzy")
    tables["judgements"] = tables["judgements"].head(6).assign(a="", b="")
    weights = layoutlab.read("fuzzy", tables).weights
    assert weights[3, 4] == pytest.approx([0.053, 0.298, 0.466, 0.183], abs=0.001)


def test_workbook_cells_that_hold_no_value(tmp_path):
    path = layoutlab.template("rank", tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(path)
    book["criteria"]["G2"] = "=1/4"
    book.save(path)
    with pytest.raises(InputError, match=r"sheet 'criteria', row 2, column 'weight'.*formula"):
        layoutlab.read("rank", path)


def test_oversized_and_broken_files_are_refused(plant, tmp_path):
    (file := plant("rank") / "alternatives.csv").write_text("a," * 3_000_000)
    with zipfile.ZipFile(
        tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("sheet.xml", bytes(201_000_000))
    (tmp_path / "broken.xlsx").write_text("not a workbook")
    for path, cause in {
        file.parent: "limit",
        tmp_path / "large.xlsx": "limit",
        tmp_path / "broken.xlsx": "not a readable",
    }.items():
        with pytest.raises(InputError, match=cause):
            layoutlab.read("rank", path)
