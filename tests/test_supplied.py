"""Supplied data: invented ones, judged against the printed claims and against a copy of them."""

import re
import shutil
import time

import pandas as pd
import pytest

import layoutlab
from conftest import FIVE_PAPERS, ROOT, edit, read, shares_solves
from layoutlab import InputError, InputWarning, dynamic, fuzzy
from layoutlab.cli import main
from layoutlab.core import progress
from layoutlab.core.paper import Paper
from layoutlab.planner.tables.writing import write_workbook
from layoutlab.replications.dynamic import experiment, instances
from layoutlab.replications.fuzzy.baselines import dweiri_meier_chart, karray_chart
from layoutlab.replications.fuzzy.comparison import SETTINGS
from layoutlab.replications.fuzzy.supplied import tables_of
from layoutlab.review import studies
from layoutlab.review.ledger import Ledger, prose_of
from layoutlab.review.supplied import supplements
from layoutlab.review.verdicts import load_claims, read_claims
from layoutlab.review.verification import verify
from lesson_runs import reproduce

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
SIZES = 6, 8, 10, 12


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("template")
    assert main(["template", "supplied", str(folder)]) == 0
    return folder


@pytest.fixture
def data(template, tmp_path):
    return shutil.copytree(template, tmp_path / "data")


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(instances, "LONG_SEARCH_ROUNDS", 2)


def judged(kind, folder, **parameters):
    ledger = Ledger(kind, supplied=folder, **parameters)
    ledger.replicate()
    return ledger.rows.set_index("claim")


def reprint(home, kind, printed):
    """Change what the paper prints, in the copy of the claims."""
    file = home / "data" / kind / "claims.csv"
    claims = read_claims(file).set_index("claim")
    for claim, value in printed.items():
        claims.loc[claim, "printed"] = f"{value:.0f}"
    claims.to_csv(file)


# Each of these puts invented data in the folder. It returns some claims' true values on those
# data, which it computes by another route than the ledger does.


def invent_fuzzy(folder):
    values = {}
    for size in SIZES:
        for name, table in tables_of(fuzzy.stand_in(size, seed=1)).items():
            table.to_csv(folder / "fuzzy" / str(size) / f"{name}.csv", index=False)
        plant = layoutlab.read("fuzzy", folder / "fuzzy" / str(size))
        by_setting = [fuzzy.solve(plant, method="paper", **vars(one)).layout for one in SETTINGS]
        layouts = {
            "Karray": fuzzy.place(plant, fuzzy.selection_order(karray_chart(plant))),
            "Dweiri–Meier": fuzzy.place(plant, fuzzy.selection_order(dweiri_meier_chart(plant))),
            "proposed": min(by_setting, key=lambda layout: layout.total),
        }
        for method, layout in layouts.items():
            for measure in ("flow_cost", "dead_space", "total"):
                values[f"results/{size} machines, {method}/{measure}"] = getattr(layout, measure)
    return values


def invent_cells(folder):
    file = folder / "cells" / "operations.csv"
    edit(file, "M4,P8,1.93,1.93", "M4,P8,1.5,2.7")
    edit(file, "M9,P7,3.665,3.665", "M9,P7,2.8,4.04")
    operations = pd.read_csv(file)
    parts = layoutlab.example("cells")["parts"].set_index("name")
    cell = Paper("cells").table("table6").set_index("name")["cell"]
    inside = operations[
        cell[operations["machine"]].to_numpy() == cell[operations["part"]].to_numpy()
    ]
    demand = parts.loc[inside["part"], ["demand_low", "demand_high"]].mean(axis=1)
    return {"design/Z2": inside[["time_low", "time_high"]].mean(axis=1).to_numpy() @ demand}


def write_instance(folder, name):
    """In the format of Balakrishnan and Cheng, which is not the template's."""
    problem = dynamic.example_stand_in(name, seed=1)
    numbers = [problem.locations, problem.periods, 1, *problem.flows.ravel(), *problem.shift_costs]
    (folder / f"{name}.txt").write_text(" ".join(f"{n:g}" for n in numbers), encoding="utf-8")
    return problem


def invent_dynamic(folder):
    problem = write_instance(folder / "dynamic", "P9")
    return {
        "cost/P9": dynamic.solve(problem, method="search", iterations=8).costs[0],
        "points/P9": len(dynamic.solve(problem, method="paper", seed=5).points),
    }


def invent_rank(folder):
    tables = layoutlab.example("blocks")
    tables["flows"]["flow"] = [50, 10, 35, 30, 25, 45]
    tables["flows"].drop(columns="remarks").to_csv(folder / "rank" / "flows.csv", index=False)
    plans = layoutlab.solve("blocks", tables, candidates=8, effort=0.2).json["candidates"]
    for number, plan in enumerate(plans, start=1):
        pd.DataFrame(plan["layout"]).to_csv(folder / "rank" / f"A{number}.csv", index=False)
    return {f"costs/A{number}": plan["cost"] for number, plan in enumerate(plans, start=1)}


def invent_workshop(folder, is_optimal=False):
    folder = folder / "workshop"
    edit(folder / "facilities.csv", "conveyor,6,4", "conveyor,5,4")
    edit(folder / "departments.csv", "staff,12,9", "staff,13,9")
    edit(folder / "settings.csv", "floor_length,24", "floor_length,26")
    problem = layoutlab.read("workshop", folder)
    solved = problem if is_optimal else problem.with_weight("inspection", "transport", 50)
    layout = layoutlab.solve("workshop", solved, seed=3).tables["layout"]
    layout.to_csv(folder / "layout.csv", index=False)
    return {"layout": None}


INVENT = {kind: globals()[f"invent_{kind}"] for kind in FIVE_PAPERS}
# What the default report says about data that we lack, and a run with those data may not.
LACKS = {
    "fuzzy": ["cannot be recomputed", "test plants are not printed", "share the four test"],
    "cells": [
        "our estimates",
        "model recalled",
        "whatever the two lost times are",
        "that our copy has lost.",
        'id="repair-time-m4-p8',
    ],
    "dynamic": ["We lack P9", "not those of P9", "those of P9 and P28?", "as unchecked"],
    "rank": ["on trust", "has lost the eight floor plans", "share the eight floor plans"],
    "workshop": ["which our copy has lost", "cannot check the paper's own", "share the dimensions"],
}


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_the_template_says_what_each_file_settles_and_labels_what_is_invented(template, kind):
    page = read(template / "README.md")
    for supplement in supplements(kind):
        assert f"`{supplement.name}`" in page and f"`{supplement.claims[0]}`" in page
    from_the_paper = {"rank/departments.csv", "rank/settings.csv", "workshop/weights.csv"}
    for file in (template / kind).rglob("*.*"):
        name = file.relative_to(template).as_posix()
        assert ("stand-in" in read(file)) == (name not in from_the_paper), name


def test_the_template_never_overwrites(data, capsys):
    assert main(["template", "supplied", str(data)]) == 2
    assert "never overwrites" in capsys.readouterr().err


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_a_stand_in_earns_no_verdict_even_if_it_is_saved_anew_without_its_label(data, kind):
    for file in (data / kind).rglob("*.csv"):
        table = pd.read_csv(file).drop(columns="remarks", errors="ignore")
        table.to_csv(file, index=False, sep=";", decimal=",", encoding="utf-16")
    with pytest.warns(InputWarning, match="earn no verdict"):
        ledger = Ledger(kind, supplied=data)
    assert not ledger.supplied
    assert set(ledger.supplied.stand_ins) == {supplement.name for supplement in supplements(kind)}


def test_one_table_that_is_still_ours_is_named_until_its_label_is_deleted(data):
    invent_workshop(data)
    edit(data / "workshop" / "settings.csv", "floor_length,26", "floor_length,24")
    assert Ledger("workshop", supplied=data).supplied.stand_ins["workshop"] == ["settings"]
    (data / "workshop" / "settings.csv").write_text(
        "key,value\nfloor_length,24\nfloor_width,16", "utf-8"
    )
    assert "workshop" in Ledger("workshop", supplied=data).supplied

    edit(data / "cells" / "operations.csv", "M4,P8,1.93,1.93", "M4,P8,1.5,2.7")
    stand_ins = Ledger("cells", supplied=data).supplied.stand_ins
    assert stand_ins == {"cells/operations.csv": ["the time of M9 on P7"]}


@pytest.mark.long
@shares_solves
@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_a_miss_is_unresolved_and_the_report_is_that_runs(kind, data, tmp_path):
    claims = list(INVENT[kind](data))
    out = tmp_path / "out"
    (lesson,) = reproduce(kind, "-p", "supplied", data, "--out", out).values()
    rows = read_claims(out / "claims.csv").set_index("claim")
    assert set(rows.loc[claims, "verdict"]) == {"unresolved"}
    assert set(rows.loc[claims, "cause"]) == {"supplied data"}
    assert rows.loc[claims, "note"].str.startswith("From the supplied ").all()
    assert "this run's reading" not in set(rows["cause"])

    page = " ".join(read(out / "report" / f"{kind}.html").split())
    default_report = " ".join(read(ROOT / "docs" / "reports" / f"{kind}.md").split())
    assert "What the supplied data show" in page and "What the supplied data show" in lesson
    assert "On supplied data we judged" in read(out / "report" / "index.html")
    assert "was written for other verdicts" not in page
    assert [
        words for words in LACKS[kind] if words in page or words in " ".join(lesson.split())
    ] == []
    assert sum(words in default_report for words in LACKS[kind]) >= 3
    assert "(supplied)" in read(out / "provenance.json")

    shutil.rmtree(data)  # the run keeps a copy
    moved = out.rename(tmp_path / "moved")
    findings = verify(moved)
    assert [text for status, text in findings if status == "FAILED"] == []
    assert any("verdicts and" in text for status, text in findings if status == "ok")


@pytest.mark.slow
@shares_solves
@pytest.mark.parametrize("kind", ["fuzzy", "cells", "dynamic", "rank"])
def test_a_match_is_judged_as_one(kind, data, home, monkeypatch):
    values = INVENT[kind](data)
    reprint(home, kind, values)
    monkeypatch.setattr(studies, "compute", lambda *_: pytest.fail("no study needs these claims"))
    rows = judged(kind, data).loc[list(values)]
    assert set(rows["verdict"]) == {"reproduced" if kind == "rank" else "repaired"}
    assert rows["note"].str.contains("supplied").all()
    assert not rows["repairs"].str.contains("time-m").any()


@pytest.mark.slow
@shares_solves
def test_the_workshops_sizes_and_layout_can_each_hold_or_miss(data):
    invent_workshop(data, is_optimal=True)
    rows = judged("workshop", data)
    assert list(rows.loc[["solved", "layout"], "verdict"]) == ["repaired", "reproduced"]

    edit(data / "workshop" / "settings.csv", "floor_length,26", "floor_length,18")
    rows = judged("workshop", data)
    assert list(rows.loc[["solved", "layout"], "computed"]) == ["no", "not feasible"]
    assert set(rows.loc[["solved", "layout"], "cause"]) == {"supplied data"}

    (data / "workshop" / "layout.csv").unlink()
    assert judged("workshop", data).at["layout", "note"] == "Needs the authors' layout (Figure 6)."


@pytest.mark.slow
@shares_solves
def test_the_fuzzy_conclusions_and_times_follow_from_the_plants(data):
    values = pd.Series(invent_fuzzy(data))
    rows = judged("fuzzy", data)

    def costs(measure):
        return values[values.index.str.endswith(measure)].to_numpy().reshape(4, 3)

    for conclusion, measure in {"merit": "total", "conclusion/flow-cost": "flow_cost"}.items():
        wins = (costs(measure)[:, 2] < costs(measure)[:, :2].min(axis=1)).all()
        assert rows.at[conclusion, "computed"] == ("yes" if wins else "no")
    *rivals, proposed = costs("dead_space").sum(axis=0)
    assert rows.at["conclusion/dead-space", "computed"] == (
        "yes" if proposed < min(rivals) else "no"
    )
    times = rows[rows.index.str.match(r"seconds/.* machines")]
    assert len(times) == 8 and (times["computed"].astype(float) > 0).all()
    assert set(times["verdict"]) == {"unverifiable"}

    shutil.rmtree(data / "fuzzy" / "8")
    ledger = Ledger("fuzzy", supplied=data)
    ledger.replicate()
    rows = ledger.rows.set_index("claim")
    assert (
        rows.at["merit", "verdict"]
        == rows.at["results/8 machines, Karray/total", "verdict"]
        == "unverifiable"
    )
    assert rows.at["results/6 machines, Karray/total", "verdict"] == "unresolved"
    assert "Could you share the test plant with 8 machines?" in prose_of(ledger).whole()


@pytest.mark.slow
@shares_solves
def test_a_miss_says_which_other_convention_gives_the_printed_value(data, home):
    values = invent_fuzzy(data)
    reprint(home, "fuzzy", values)
    machines = data / "fuzzy" / "6" / "machines.csv"
    edit(machines, "pickup_x,pickup_y,dropoff_x,dropoff_y", "dropoff_x,dropoff_y,pickup_x,pickup_y")
    row = judged("fuzzy", data).loc["results/6 machines, Karray/flow_cost"]
    assert row["verdict"] == "unresolved" and "pickup and dropoff are exchanged" in row["note"]

    reprint(home, "rank", invent_rank(data))
    edit(data / "rank" / "settings.csv", "rectilinear", "euclidean")
    assert "with the metric rectilinear" in judged("rank", data).at["costs/A1", "note"]


def test_a_department_may_be_several_rectangles_in_a_workbook(tmp_path):
    (tmp_path / "data").mkdir()
    rectangles = [["L", 0, 0, 2, 1], ["L", 0, 1, 1, 1], ["square", 1, 1, 1, 1]]
    tables = {
        "departments": pd.DataFrame({"name": ["L", "square"], "area": [3, 1]}),
        "flows": pd.DataFrame({"from": ["L"], "to": ["square"], "flow": [300]}),
        "A3": pd.DataFrame(rectangles, columns=["name", "x", "y", "length", "width"]),
    }
    write_workbook(tables, tmp_path / "data" / "rank.xlsx")
    rows = judged("rank", tmp_path / "data")
    assert rows.at["costs/A3", "computed"] == "400"  # from (5/6, 5/6) to (3/2, 3/2)
    assert rows.at["costs/A4", "verdict"] == "unverifiable"


def test_times_that_we_did_not_fit_make_a_real_test_and_clear_no_other_finding(data):
    edit(data / "cells" / "operations.csv", "M4,P8,1.93,1.93", "M4,P8,2.885,2.885")
    edit(data / "cells" / "operations.csv", "M9,P7,3.665,3.665", "M9,P7,2.705,2.705")
    rows = judged("cells", data)
    assert (
        load_claims(["cells"]).set_index("claim").at["table4/Z2/best Z2", "verdict"] == "calibrated"
    )
    assert rows.at["table4/Z2/best Z2", "verdict"] == "repaired"
    assert rows.at["design/Z1", "verdict"] == "contradicted"  # no time enters it
    with pytest.raises(InputError, match="already answers 'time-m4-p8'"):
        Ledger("cells", supplied=data, reading="time-m4-p8=2")


@pytest.mark.slow
@shares_solves
def test_p28_beside_the_third_party_files_is_judged_and_shows_progress(home, monkeypatch, capsys):
    folder = home / "data" / "external"
    folder.mkdir()
    write_instance(folder, "P28")
    monkeypatch.setattr(instances, "SEARCH_ROUNDS", 1)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    run = experiment._runs
    monkeypatch.setattr(
        experiment,
        "_runs",
        lambda problem, iterations, *rest: run(problem, min(iterations, 5), *rest),
    )
    monkeypatch.setattr(experiment, "RUNS", 2)
    rows = judged("dynamic", "")
    assert set(rows.loc[["cost/P28", "points/P28"], "cause"]) == {"supplied data"}
    assert rows.at["cost/P9", "verdict"] == "unverifiable"
    assert "the paper's algorithm 2 times on the supplied P28" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("fuzzy/8/links.csv", "M1,M2,", "M1,M99,", r"8.links\.csv, row 2, column 'to'"),
        ("fuzzy/6/machines.csv", "\nM2,", "\nM7,6,6,0,0,0,0,\nM2,", "6: has 7 machines"),
        ("cells/operations.csv", "1.93,1.93", "2,1", r"operations\.csv, row 16, column 'time_low'"),
        ("cells/operations.csv", "M2,P2,", "M2,P5,", r"operations\.csv: has no time for M2 on P2"),
        ("dynamic/P9.txt", "6 10\n", "6 10 x\n", r"P9\.txt, row 2, column 3"),
        ("dynamic/P28.txt", "15 10\n", "15 5\n", r"P28\.txt: holds \d+ numbers"),
        ("rank/A2.csv", "store,0.0,0.0", "store,5.0,0.0", r"A2\.csv, row 3, column 'x': overlaps"),
        ("rank/A1.csv", "grinding", "lobby", r"A1\.csv, row 4, column 'name'"),
        ("workshop/facilities.csv", "conveyor,6", "conveyor,-6", r"facilities\.csv, row 2"),
        ("workshop/layout.csv", "name,x", "name,where", r"layout\.csv"),
        ("workshop/layout.csv", "conveyor", "convoyor", r"'layout'.*did you mean 'conveyor'"),
    ],
)
def test_a_bad_file_is_named_before_anything_runs(data, file, old, new, message, capsys):
    edit(data / file, old, new)
    out = data.parent / "out"
    assert main(["reproduce", "-p", "supplied", str(data), "--out", str(out)]) == 2
    assert re.search(message, capsys.readouterr().err)
    assert not out.exists()


def test_a_misplaced_file_or_folder_is_named(data):
    (data / "dynamic" / "P9.txt").rename(data / "dynamic" / "P09.txt")
    with pytest.warns(InputWarning, match="nothing was read from dynamic/P09.txt"):
        Ledger("dynamic", supplied=data)
    (data / "rank" / "A8.csv").rename(data / "rank" / "A9.csv")
    with pytest.warns(InputWarning, match="nothing was read from the table 'A9'"):
        Ledger("rank", supplied=data)
    with pytest.raises(InputError, match="holds none of fuzzy/6"):
        Ledger("fuzzy", supplied=data / "fuzzy")
    with pytest.raises(InputError, match="is a file"):
        Ledger("fuzzy", supplied=data / "README.md")


def test_long_work_gives_its_reason_and_its_progress_and_short_work_is_silent(monkeypatch, capsys):
    with progress.announced("Quick."):
        pass
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0.001)
    said = ""
    with progress.announced("A reason."):
        for step in progress.steps(range(2), 2, "runs"):
            deadline = time.monotonic() + 60
            while f"{step} of 2 runs done" not in said and time.monotonic() < deadline:
                said += capsys.readouterr().err
    assert said.startswith("A reason.\n") and "1 of 2 runs done" in said


def test_a_stale_study_says_why_it_runs_and_runs_only_once(home, tmp_path, monkeypatch, capsys):
    edit(home / "data" / "rank" / "alternatives.csv", "A2,3,3", "A2,5,3")
    monkeypatch.setenv("LAYOUTLAB_OUT", str(tmp_path))
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    first = studies.load("rank", "readings")
    assert "again, because alternatives.csv changed" in capsys.readouterr().err
    monkeypatch.setattr(studies, "_recomputed", {})  # as in the process that writes the report
    monkeypatch.setattr(studies, "compute", lambda *_: pytest.fail("computed twice"))
    assert studies.load("rank", "readings") == first
