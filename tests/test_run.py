"""A clean run, set against what the repository stores."""

import copy
import json
import pickle

import nbformat
import pandas as pd
import pytest
import yaml

from conftest import FIVE_PAPERS, NOTEBOOK_NAMES, ROOT, edit, read, shares_solves
from layoutlab import InputError
from layoutlab.core.files import recorded
from layoutlab.planner.dynamic.instances import external_files
from layoutlab.review.conclusions import findings
from layoutlab.review.ledger import Ledger, prose_of, restore
from layoutlab.review.manual_pages import GENERATED, report_markdown, with_current_tables
from layoutlab.review.notebook_runs import (
    TIMED,
    NotebookError,
    as_stored,
    execute,
    kernel_environment,
)
from layoutlab.review.papers import CLASSICS, PAPERS
from layoutlab.review.same_output import same_data, same_drawing
from layoutlab.review.verdicts import VERDICTS, load_claims, read_claims
from layoutlab.review.verification import verify
from layoutlab.teaching.exercises.checks import RIGHT, UNATTEMPTED
from notebook_tools import opened, tagged

each_notebook = pytest.mark.parametrize("name", NOTEBOOK_NAMES)
LESSONS = [*NOTEBOOK_NAMES[:6], *CLASSICS.values()]


def test_every_claim_gets_its_recorded_verdict(full_run):
    fresh, stored = read_claims(full_run / "claims.csv"), load_claims()
    assert set(fresh["verdict"]) == set(VERDICTS)
    pd.testing.assert_frame_equal(fresh, stored)
    assert "FAILED" not in dict(verify(full_run))
    for kind in PAPERS:
        file = f"{kind}/conclusions.csv"
        assert read(full_run / "results" / file) == read(ROOT / "data" / "recorded" / file)


def test_a_clean_run_recreates_the_manifest(full_run):
    manifest = {entry["file"] for entry in yaml.safe_load(read(ROOT / "codecheck.yml"))["manifest"]}
    made = {f"figures/{file.name}" for file in (full_run / "figures").iterdir()}
    listed = {file for file in manifest if file.startswith("figures/")}
    of_the_five = tuple(f"figures/{kind}-" for kind in (*FIVE_PAPERS, "plant"))
    assert {file for file in made if file.startswith(of_the_five)} == listed
    for file in manifest:
        assert (full_run / file.removeprefix("build/")).stat().st_size


def test_figures_are_the_stored_ones(full_run):
    fresh = {file.name: read(file) for file in (full_run / "figures").iterdir()}
    stored = {name: read(ROOT / "figures" / name) for name in fresh}
    assert [name for name in stored if not same_drawing(fresh[name], stored[name])] == []
    assert any(fresh[name] != stored[name] for name in stored), "the machine was not another"


def test_solutions_are_the_stored_ones(full_run):
    for file in (full_run / "results").glob("*/*.json"):
        stored = ROOT / "data" / "recorded" / file.parent.name / file.name
        assert same_data(json.loads(read(file)), json.loads(read(stored))), file.name


@each_notebook
def test_outputs_and_their_pictures_are_the_stored_ones(full_run, name):
    fresh = {cell.id: cell for cell in as_stored(full_run / f"notebooks/{name}.ipynb").cells}
    for cell in opened(name).cells:
        if TIMED in cell.metadata.get("tags", ()):
            assert [one.output_type for one in fresh[cell.id].outputs] == [
                one.output_type for one in cell.outputs
            ]
            continue
        outputs = [
            [output.get("text") or output.data for output in one.get("outputs", ())]
            for one in (cell, fresh[cell.id])
        ]
        assert same_data(*outputs), cell.source


@pytest.mark.slow
@shares_solves
@pytest.mark.parametrize("has_p17", [False, True])
def test_the_dynamic_report_is_the_stored_one_with_or_without_p17(has_p17, request):
    if has_p17:
        request.getfixturevalue("third_party")("dynamic/P17.txt")
    else:
        request.getfixturevalue("home")
    assert ("P17" in external_files()) == has_p17
    ledger = Ledger("dynamic")
    ledger.replicate()
    pd.testing.assert_frame_equal(ledger.rows, load_claims(["dynamic"]))
    text = prose_of(ledger).whole()
    assert text == prose_of(restore(recorded() / "dynamic")).whole()
    assert "and stored them as a *recorded study*" in text


@pytest.mark.parametrize("name", LESSONS)
def test_each_check_waits_on_the_blank_and_passes_on_the_solution_after_run_all(full_run, name):
    ran = as_stored(full_run / f"notebooks/{name}.ipynb")
    count = 3 if name == "00_overview" else 5
    for tag, verdict in {"check": UNATTEMPTED, "solved": RIGHT}.items():
        said = ["".join(output.text for output in cell.outputs) for cell in tagged(ran, tag)]
        assert [text[: len(verdict)] for text in said] == [verdict] * count


@each_notebook
def test_a_stored_notebook_shows_no_warning(name):
    assert "Warning: " not in read(ROOT / f"notebooks/{name}.ipynb")


@pytest.mark.parametrize("kind", PAPERS.values(), ids=PAPERS)
def test_a_notebooks_defaults_are_the_registered_ones(kind):
    cells, defaults = (
        nbformat.read(ROOT / "notebooks" / f"{kind.notebook}.ipynb", as_version=4).cells,
        {},
    )
    exec(
        next(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", ())),
        {},
        defaults,
    )
    assert defaults == {name: parameter.default for name, parameter in kind.parameters.items()}


@pytest.mark.parametrize("page", GENERATED)
def test_the_manuals_tables_are_current(page):
    assert with_current_tables(page) == read(ROOT / page)
    assert list(findings(load_claims())["paper"]) == list(PAPERS)


@pytest.mark.parametrize("kind", PAPERS)
def test_the_stored_reports_are_current(kind):
    assert report_markdown(kind) == read(ROOT / "docs" / "reports" / f"{kind}.md")


def test_a_section_follows_its_files_and_leaves_a_ledger_that_can_be_copied(home):
    folder, ledger = home / "data" / "rank", restore(recorded() / "rank")
    before = ledger.section("summary").data
    for copied in (copy.deepcopy(ledger), pickle.loads(pickle.dumps(ledger))):
        assert copied.section("summary").data == before
    edit(folder / "report.md", "PROMETHEE", "Another method")
    assert "Another method" in prose_of(ledger).whole()
    edit(folder / "review.toml", '\ntitle = "', '\ntitle = "Another ')
    assert Ledger("rank").paper.review["title"] == f"Another {ledger.paper.review['title']}"


def test_an_altered_run_shows_the_default_text_and_says_so():
    text = Ledger("cells", mu=0.2).section("summary").data
    assert text.startswith("*This run changes a parameter.")
    assert "624,075" in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("raised", "expected", "message"),
    [
        ("StaleStudy", InputError, "^stops: why$"),
        ("ValueError", NotebookError, "^stops failed with ValueError: why"),
    ],
)
def test_any_input_error_of_a_notebook_stays_one(raised, expected, message, home, tmp_path):
    source = f"from layoutlab.review.studies import StaleStudy\nraise {raised}('why')"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    notebook.metadata["language_info"] = {"name": "python"}
    nbformat.write(notebook, home / "notebooks" / "stops.ipynb")
    with kernel_environment(None), pytest.raises(expected, match=message):
        execute("stops", tmp_path)
