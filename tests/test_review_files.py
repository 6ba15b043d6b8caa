"""`layoutlab review` as a reviewer meets it: the workbook, its mistakes, and the files written."""

import re
from html import unescape

import pandas as pd
import pytest
from openpyxl import load_workbook

import layoutlab
from conftest import edit, read, shares_solves, tables_of
from layoutlab import InputError, InputWarning
from layoutlab.cli import main
from layoutlab.review.verdicts import read_claims
from test_review import GRID, OPTIMUM, POOR, RANKING, grid_cost, manuscript, with_plan


@pytest.fixture
def folder(tmp_path):
    return layoutlab.template("review", tmp_path / "paper")


def write(tables, folder):
    folder.mkdir()
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder


@pytest.mark.slow
@shares_solves
def test_the_template_from_start_to_end(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["template", "review", "draft.xlsx"]) == 0
    printed = load_workbook("draft.xlsx")["claims"]["D"]
    assert (printed[1].value, printed[1].number_format) == ("3584.0", "@")
    assert "trailing zeros" in printed[0].comment.text

    assert main(["review", "draft.xlsx", "--time-limit", "1"]) == 0
    assert "1 reproduced, 1 improved, 2 unresolved, 1 unverifiable" in capsys.readouterr().out
    out = tmp_path / "draft-review"
    claims = read_claims(out / "claims.csv").set_index("claim")
    assert "swapped" in claims.at["CRAFT cost", "note"]
    assert "Euclidean" in claims.at["abstract cost", "note"]
    assert main(["check", "blocks", "draft.xlsx", str(out / "better-1")]) == 0

    page = read(out / "report.html")
    targets = re.findall(r'(?:href|src)="([^"]*)"', page)
    assert all(target.startswith(("#", "data:")) for target in targets)
    ids = re.findall(r' id="([^"]*)"', page)
    assert len(ids) == len(set(ids))
    assert {target[1:] for target in targets if target[0] == "#"} <= set(ids)
    assert re.findall("<h2[^>]*>(.*?)<", page)[-1] == "Questions for the authors"
    assert not re.search("extracted|Persian|our copy|language model|<script", page)

    assert main(["review", "draft.xlsx", "--no-search"]) == 0
    assert sorted(file.name for file in out.iterdir()) == ["claims.csv", "report.html"]
    assert "did not search" in read(out / "report.html")


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("claims", "1181.8", "about 1200", r"claims.csv, row 3, column 'printed'.*not a number"),
        ("claims", "1181.8", "", r"claims.csv, row 3, column 'printed'.*empty"),
        ("claims", "1181.8", "12%", r"claims.csv, row 3, column 'printed'.*no percentage"),
        ("claims", "3,cost,1181", "3,costs,1181", r"row 3, column 'quantity'.*mean 'cost'"),
        ("claims", ".8,CRAFT", ".8,CRAFTS", r"row 3, column 'solution'.*mean 'CRAFT'"),
        ("claims", "proposed,yes", "proposed,perhaps", r"row 5, column 'best'"),
        ("claims", "yes,", "yes,SC31", r"row 5, column 'instance'.*'SC3[05]'"),
        ("claims", "yes,", "yes,nug12", r"row 5, column 'instance'.*kind dynamic"),
        ("claims", "genetic cost", "CRAFT cost", r"row 4, column 'claim'.*duplicate"),
        ("claims", "printed", "value", r"claims.csv, row 1.*'printed' is missing"),
        ("paper", "blocks", "block", r"paper.csv, row 2, column 'value'.*mean 'blocks'"),
        ("paper", "title,", "titel,", r"paper.csv, row 3, column 'key'.*mean 'title'"),
        ("paper", "kind,blocks\n", "", r"paper.csv, column 'key': no row gives the kind"),
        ("proposed", "Welding", "Weldng", r"proposed.csv, row 5, column 1.*mean 'Welding'"),
        ("proposed", "13.33", "13.3.3", r"proposed.csv, row 6, column 'x'"),
        ("flows", "42", "many", r"flows.csv, row 2, column 'flow'"),
    ],
)
def test_a_mistake_names_its_cell_and_writes_nothing(folder, capsys, table, old, new, message):
    edit(folder / f"{table}.csv", old, new)
    assert main(["review", str(folder), "--out", str(folder.parent / "out")]) == 2
    assert re.search(message, capsys.readouterr().err)
    assert not (folder.parent / "out").exists()


def test_the_reviewers_own_claims_are_never_overwritten(folder):
    before = read(folder / "claims.csv")
    with pytest.raises(InputError, match="would be lost"):
        layoutlab.review(folder, folder, search=False)
    assert read(folder / "claims.csv") == before


def test_the_manuscripts_text_stays_text(tmp_path):
    attack = '=1+1 <script>alert(1)</script> *a* [b](http://c) {{ 7 * 7 }} $x$ "q"'
    tables = manuscript("dynamic", with_plan(POOR), ("cost", "-5", attack))
    tables[attack] = tables.pop("shown")
    tables["paper"].loc[1, "value"] = attack
    tables["claims"] = tables["claims"].assign(claim=attack, where="جدول 2")
    with pytest.warns(InputWarning):
        review = layoutlab.review(tables | {"<b>": pd.DataFrame({"a": [1], "b": [2]})}, tmp_path)
    for page in (read(tmp_path / "report.html"), review._repr_html_()):
        assert not re.search('<script|<em>|href="http', page)
        assert attack in unescape(page)
    assert "<bdi>جدول 2</bdi>" in review.html
    row = read_claims(tmp_path / "claims.csv").iloc[0]
    assert (row["claim"], row["printed"]) == (f"'{attack}", "-5")


def test_the_report_does_not_tell_where_the_reviewer_keeps_files(folder):
    (folder / "scribbles.csv").write_text("a,b\n1,2\n")
    with pytest.warns(InputWarning, match="scribbles"):
        page = layoutlab.review_paper(folder, search=False).html
    assert "scribbles" in page
    assert folder.parent.name not in page


@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
def test_instances_and_solutions_may_be_files_beside_the_tables(tmp_path):
    permutation = " ".join(str(department + 1) for department in POOR)
    claims = [
        ("cost", grid_cost(POOR), "theirs.sln", "", "six"),
        ("cost", OPTIMUM - 9, "", "", "six"),
    ]
    paper = write(manuscript("dynamic", {}, *claims), tmp_path / "paper")
    write(GRID, paper / "six")
    (paper / "theirs.sln").write_text(f"6 {grid_cost(POOR)}\n{permutation}")
    assert list(layoutlab.review_paper(paper).claims["verdict"]) == ["reproduced", "contradicted"]


@pytest.mark.parametrize(
    ("text", "decimal", "verdict"),
    [
        ("3,584", None, "reproduced"),
        ("3.584", "comma", "reproduced"),
        ("3584,0", None, "reproduced"),
        ("$3,584.0", None, "reproduced"),
        ("3.6e3", None, "reproduced"),
        ("۳۵۸۴", None, "reproduced"),
        ("3.584", None, "unresolved"),
    ],
)
@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
def test_a_printed_value_as_people_type_it(text, decimal, verdict):
    tables = layoutlab.example("review")
    tables["claims"] = tables["claims"].head(1).assign(printed=text)
    row = layoutlab.review_paper(tables, decimal=decimal).claims.iloc[0]
    assert (row["printed"], row["verdict"]) == (text, verdict)


@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
def test_the_order_of_a_table_that_is_no_ranking_accuses_nobody():
    working = RANKING["alternatives"].assign(price=0.5)
    flows = tables_of(flows="name,plus|x,0.4833|y,0.6500")["flows"]
    tables = manuscript("rank", RANKING | {"Table 3": working, "Table 4": flows})
    assert list(layoutlab.review_paper(tables).claims["claim"]) == [
        "Table 4/plus/x",
        "Table 4/plus/y",
    ]
    with pytest.raises(InputError, match="column 'price': unknown"):
        layoutlab.review_paper(manuscript("rank", tables, ("net", "0.3", "Table 3")))
