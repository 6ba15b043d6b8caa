"""What was written for the release, or stored by it, still works."""

import json
import shutil
from importlib import import_module

import pandas as pd
import pytest

import layoutlab
from conftest import FIVE_PAPERS, ROOT, read
from interface import interface
from layoutlab import notebook
from layoutlab.core.files import recorded
from layoutlab.planner.api import sweeps
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.ledger import prose_of, restore
from layoutlab.review.papers import PAPERS
from layoutlab.review.verdicts import load_claims, scoreboard
from layoutlab.review.verification import verify
from notebook_tools import run_script
from released_sweeps import CASES, CASES_OF_53D002B, SHARED_KEY_CASES

RELEASED = ROOT / "tests" / "released"
RELEASES = {"cfaaca5": RELEASED, "470959d": RELEASED / "470959d", "53d002b": RELEASED / "53d002b"}


def still_callable(old, new):
    """Arguments keep their names, order and defaults, and new ones are optional."""
    if old is None:
        return True
    fixed = [argument for argument in old if not argument.startswith("*")]
    added = set(new) - set(old)
    optional = all("=" in a or (a.startswith("*") and not a.startswith("*,")) for a in added)
    return new[: len(fixed)] == fixed and set(old) <= set(new) and optional


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (["a", "b=1", "c=2", "*more"], True),
        (["a", "c=2", "b=1"], False),
        (["a", "b=2"], False),
        (["a", "b=1", "*, c"], False),
        (["a"], False),
    ],
)
def test_the_rule_for_arguments(new, expected):
    assert still_callable(["a", "b=1"], new) == expected


@pytest.mark.parametrize("release", RELEASES)
def test_names_arguments_parameters_and_flags_remain(release):
    then, now = json.loads(read(RELEASES[release] / "interface.json")), interface()
    assert [n for n in then if n not in now or not still_callable(then[n], now[n])] == []


def test_the_helper_packages_keep_the_names_that_they_listed():
    assert set(import_module("layoutlab.tables").__all__) >= {"Book", "Source", "Table", "fold"}
    assert set(import_module("layoutlab.checking").__all__) >= {"Checked", "check"}


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_templates_and_results_open_whole(kind, release):
    package = KINDS[kind].package
    stored = json.loads(read(RELEASES[release] / "results" / f"{kind}.json"))
    for template in (RELEASES[release] / "templates").glob(f"{kind}*"):
        problem = layoutlab.read(kind, template)
        assert package.check(problem, stored)
    assert layoutlab.Answer(kind, problem, stored).tables
    fresh = layoutlab.solve(kind, problem).json
    assert set(stored) <= set(fresh)
    then, now = package.to_measures(stored), package.to_measures(fresh)
    assert {name: now[name] for name in then} == pytest.approx(then)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["blocks", "plant"])
def test_the_results_of_the_kinds_without_a_paper_open_whole(kind, tmp_path):
    stored = json.loads(read(RELEASES["53d002b"] / "results" / f"{kind}.json"))
    problem = layoutlab.read(kind, RELEASES["53d002b"] / "templates" / f"{kind}.xlsx")
    assert problem.input_notes()["unused"] == stored["input"]["unused"]
    assert KINDS[kind].package.check(problem, stored)
    layoutlab.Answer(kind, problem, stored).save(tmp_path)
    assert json.loads(read(tmp_path / "result.json")) == stored
    assert layoutlab.check(kind, problem, tmp_path).feasible


@pytest.mark.slow
def test_the_plant_workbook_gives_a_plan():
    path = RELEASES["470959d"] / "templates" / "plant.xlsx"
    answer = layoutlab.solve("plant", path, effort=0.3)
    sheets = pd.read_excel(path, sheet_name=None)
    assert answer.problem.arrivals.sum() == sheets["demand"]["loads"].sum()
    assert answer.json["input"]["unused"] == []
    assert answer.json["fixed"] == ["punch", "paint booth"]
    assert answer.json["yearly_saving"] > 0


def test_the_plant_workbook_opens_whole():
    path = RELEASES["470959d"] / "templates" / "plant.xlsx"
    sheets = pd.read_excel(path, sheet_name=None)
    plant = notebook.read_plant(path)
    machines = sheets["machines"].set_index("name")
    pd.testing.assert_frame_equal(plant.machines[list(machines)], machines, check_dtype=False)
    assert sorted(plant.routings.to_numpy().tolist()) == sorted(sheets["routings"].values.tolist())
    for part, season, loads in sheets["demand"].to_numpy():
        assert plant.demand.at[part, season] == loads
    assert len(plant.apart) == len(sheets["apart"])
    assert plant.settings.items() >= dict(sheets["settings"].to_numpy()).items()


@pytest.mark.parametrize(
    ("release", "rows"), [("cfaaca5", 423), ("470959d", 451), ("53d002b", 466)]
)
def test_a_stored_run_opens_and_verifies(release, rows):
    run = RELEASES[release] / "run"
    claims = load_claims(results=run / "results")
    assert scoreboard(claims).loc["all", ["claims", "arithmetic"]].sum() == len(claims) == rows
    statuses = [status for status, _ in verify(run)]
    assert "FAILED" not in statuses
    assert statuses.count("ok") >= 15  # and two more with P17


def test_the_findings_of_a_stored_run_keep_their_columns_and_their_words_for_a_grade():
    found = notebook.findings(load_claims(results=RELEASED / "53d002b" / "run" / "results"))
    released = ["paper", "claim", "verdict", "figure", "sentence", "grade", "subject", "outcome"]
    assert list(found.columns[: len(released)]) == released
    assert list(found["grade"]) == [
        *("inconclusive", "failed", "inconclusive", "as far as checkable", "inconclusive")
    ]


SECTIONS_OF_53D002B = {
    "fuzzy": "attempts tables example",
    "cells": "two_groupings efficiency satisfaction other_plants",
    "dynamic": "small_problem acceptance closeness count",
    "rank": "calculation winner other_data",
    "workshop": "signs size speed",
}


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_the_sections_that_the_released_notebooks_show_remain(kind):
    prose = prose_of(restore(recorded() / kind))
    shared = "problem summary conclusions grade questions discrepancies repairs verdicts"
    for name in f"{shared} {SECTIONS_OF_53D002B[kind]}".split():
        assert len(prose.section(name)) > 100, name


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_a_sweep_store_is_resumed_without_solving(kind, tmp_path, monkeypatch):
    source = RELEASED / "templates" / kind
    if kind == "fuzzy":  # with one factor, so that no weight's last bit enters the key
        tables = layoutlab.example(kind)
        links = tables["links"][["from", "to", "material_flow"]]
        source = {"machines": tables["machines"], "links": links}
    store = shutil.copytree(RELEASED / "sweep", tmp_path / "store")
    monkeypatch.setattr(sweeps, "_run", lambda job: pytest.fail("solved again"))
    (row,) = layoutlab.sweep(kind, {"plant": source}, store=store, workers=1).to_dict("records")
    assert json.loads(read(store / f"{row['run']}.json"))["measures"].items() <= row.items()


SWEEPS = {"470959d": CASES, "53d002b": CASES_OF_53D002B}


@pytest.mark.parametrize(("release", "case"), [(r, case) for r in SWEEPS for case in SWEEPS[r]])
def test_a_later_sweep_store_is_resumed_without_solving(release, case, tmp_path, monkeypatch):
    kind, make_instance, settings = SWEEPS[release][case]
    store = shutil.copytree(RELEASES[release] / "sweep", tmp_path / "store")
    monkeypatch.setattr(sweeps, "_run", lambda job: pytest.fail("solved again"))
    runs = layoutlab.sweep(kind, {case: make_instance()}, settings=settings, store=store, workers=1)
    (row,) = runs.to_dict("records")
    assert json.loads(read(store / f"{row['run']}.json"))["measures"].items() <= row.items()


def sweep_by_the_paper(instance, settings, store):
    settings = {"method": "paper"} | settings
    runs = layoutlab.sweep("fuzzy", {"plant": instance}, settings=settings, store=store, workers=1)
    (row,) = runs.to_dict("records")
    return row


@pytest.mark.parametrize("case", SHARED_KEY_CASES)
def test_a_shared_key_serves_only_the_run_that_it_is_proven_to_hold(case, tmp_path, monkeypatch):
    make_instance, settings, is_provable = SHARED_KEY_CASES[case]
    store = shutil.copytree(RELEASES["470959d"] / "sweep_shared_keys", tmp_path / "store")
    released = {file.stem: read(file) for file in store.iterdir()}
    other_name = {"clearance": "closeness_weight", "closeness_weight": "clearance"}
    twin_settings = {other_name[name]: value for name, value in settings.items()}

    twin = sweep_by_the_paper(make_instance(), twin_settings, store)
    assert twin["run"] not in released
    if is_provable:
        monkeypatch.setattr(sweeps, "_run", lambda job: pytest.fail("solved again"))
    own = sweep_by_the_paper(make_instance(), settings, store)
    assert (own["run"] in released) == is_provable

    monkeypatch.setattr(sweeps, "_run", lambda job: pytest.fail("solved again"))
    for row, options in ((own, settings), (twin, twin_settings)):
        fresh = layoutlab.solve("fuzzy", make_instance(), method="paper", **options)
        assert row["total"] == pytest.approx(fresh.json["total"])
        assert sweep_by_the_paper(make_instance(), options, store) == row
    assert {key: read(store / f"{key}.json") for key in released} == released


SMALLER = {"fuzzy": {"replicates": 2}, "dynamic": {"instances": "P1", "iterations": 20}}


@pytest.mark.slow
@pytest.mark.released
@pytest.mark.parametrize("kind", [None, *FIVE_PAPERS])
def test_a_copy_of_a_notebook_runs_to_the_end_after_a_claim_is_added(home, kind, monkeypatch):
    name = PAPERS[kind].notebook if kind else "00_overview"
    if kind:
        claims = home / "data" / kind / "claims.csv"
        last = read(claims).splitlines()[-1]
        claims.write_text(f"{read(claims)}added/{last}\n", encoding="utf-8")
    if kind == "cells":  # it solves one MILP a reading, and test_cells.py covers them all
        monkeypatch.setattr("layoutlab.cells.READINGS", {"default": ""})
    scope = run_script(RELEASED / "notebooks" / f"{name}.py", **SMALLER.get(kind, {}))
    if kind:
        assert scope["ledger"].close().at[kind, "not judged"] >= 1
    else:
        assert len(scope["findings"])


@pytest.mark.slow
@pytest.mark.released
@pytest.mark.parametrize("release", ["470959d", "53d002b"])
@pytest.mark.parametrize("kind", [None, *FIVE_PAPERS])
def test_a_later_notebook_runs_to_the_end_and_judges_every_claim(kind, release):
    name = PAPERS[kind].notebook if kind else "00_overview"
    script = RELEASES[release] / "notebooks" / f"{name}.py"
    scope = run_script(script, **SMALLER.get(kind, {}))
    if kind is None:
        assert set(scope["findings"]["paper"]) >= set(FIVE_PAPERS)
        return
    verdicts = scope["ledger"].rows.set_index("claim")["verdict"]
    left_out = set(verdicts.index[verdicts == "not judged"])
    expected = set()
    if kind == "dynamic":  # the smaller run changes the iterations, and has P1 alone
        affected = scope["ledger"].paper.claims["parameters"].str.contains("iterations")
        expected = {*affected.index[affected], "cost/P9", "cost/P17", "cost/P28"}
    assert left_out == expected


@pytest.mark.slow
@pytest.mark.released
def test_the_plant_notebook_of_470959d_runs_on_its_workbook():
    release = RELEASES["470959d"]
    workbook = str(release / "templates" / "plant.xlsx")
    scope = run_script(release / "notebooks" / "06_plant.py", own_file=workbook, effort=0.2)
    handling = scope["table"]["handling"]
    assert handling[scope["winner"]] < handling["today"]


@pytest.mark.slow
@pytest.mark.released
def test_the_plant_notebook_of_53d002b_runs_on_its_workbook():
    release = RELEASES["53d002b"]
    workbook = str(release / "templates" / "plant.xlsx")
    scope = run_script(release / "notebooks" / "06_plant.py", own_file=workbook, effort=0.2)
    assert scope["answer"].json["yearly_saving"] > 0
