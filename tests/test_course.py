"""The lessons: their shape, the copies for a class, and the plant that runs through all five."""

import re

import nbformat
import pandas as pd
import pytest

import layoutlab
from conftest import FIVE_PAPERS, ROOT, cli, python, read
from layoutlab import InputError, fuzzy, notebook, workshop
from layoutlab.planner.tables.writing import write_workbook
from layoutlab.review.papers import CLASSICS, PAPERS
from layoutlab.review.run_parameters import PLANT_PARAMETERS
from layoutlab.teaching.course import course, for_students
from notebook_tools import tagged

OUR_LESSONS = [*CLASSICS.values(), *(PAPERS[kind].notebook for kind in FIVE_PAPERS), "06_plant"]


def opened(path):
    return nbformat.read(path, as_version=4)


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_a_lesson_has_three_parts_and_the_first_needs_no_ledger(kind):
    lesson = opened(ROOT / "notebooks" / f"{PAPERS[kind].notebook}.ipynb")
    parts = {
        c.source.splitlines()[0]: k for k, c in enumerate(lesson.cells) if c.source[:3] == "## "
    }
    assert list(parts) == ["## 1. The method", "## 2. The replication", "## 3. Beyond the paper"]
    first, second, third = parts.values()
    method = "\n".join(
        cell.source for cell in lesson.cells[first:second] if cell.cell_type == "code"
    )
    assert "ledger" not in method
    assert "assert " in method
    assert all(cell in tagged(lesson, "replication") for cell in lesson.cells[second:third])


def test_students_get_neither_solutions_nor_the_replication_and_lack_no_name(tmp_path):
    course(tmp_path)
    for name in OUR_LESSONS:
        path = tmp_path / f"students/{name}.ipynb"
        student, instructor = opened(path), opened(tmp_path / f"instructor/{name}.ipynb")
        assert not any(word in read(path) for word in ("ledger.", "Solution", "output_type"))
        for blank, solved in zip(tagged(student, "work"), tagged(instructor, "work"), strict=True):
            assert solved.source not in read(path)
            assert any(mark in blank.source for mark in ("...", "NotImplementedError", " here."))
    undefined = python("-m", "ruff", "check", "--isolated", "--select", "F821", tmp_path)
    assert undefined.returncode == 0, undefined.stdout
    with pytest.raises(InputError, match="never overwrites"):
        course(tmp_path)


def test_a_copy_refers_to_no_file_that_it_lacks(tmp_path):
    course(tmp_path)
    links = []
    for path in [*tmp_path.rglob("*.ipynb"), tmp_path / "instructor" / "syllabus.md"]:
        links += [path.parent / link for link in re.findall(r"\]\(([\w./]+)[)#]", read(path))]
    assert len(links) > 30
    assert [link for link in links if not link.exists()] == []
    for path in tmp_path.glob("students/**/*.ipynb"):
        assert re.findall(r"docs/|lib/|data/|figures/|\bmanual\b", read(path)) == [], path.name


def test_a_students_copy_loses_only_the_sentence_on_the_manual():
    text = (
        "It is quick. The\n[benchmarks](../docs/benchmarks.md) test it. See [more](04_rank.ipynb)."
    )
    lesson = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    assert for_students(lesson).cells[0].source == "It is quick. See [more](04_rank.ipynb)."


def test_the_syllabus_has_every_lesson():
    linked = re.findall(r"\]\(([\w/]+)\.ipynb\)", read(ROOT / "notebooks" / "syllabus.md"))
    assert set(linked) == set(OUR_LESSONS)


def test_a_check_names_a_students_fault(capsys):
    for test in (lambda: 1 + 1 == 2, lambda: False, lambda: ... - 1, lambda: {}["saw"]):
        notebook.check(test)
    said = capsys.readouterr().out.splitlines()
    assert said == ["Right.", "Not yet.", "Not yet.", "Not yet: KeyError: 'saw'"]


def test_the_plants_defaults_are_the_registered_ones():
    (cell,), defaults = tagged(opened(ROOT / "notebooks" / "06_plant.ipynb"), "parameters"), {}
    exec(cell.source, {}, defaults)
    assert defaults == {name: parameter.default for name, parameter in PLANT_PARAMETERS.items()}


@pytest.mark.long
def test_a_plant_of_ones_own_runs_to_the_end(tmp_path):
    """It is smaller, and has no hazard, no clearance, one season and an idle machine."""
    tables = layoutlab.example("plant")
    del tables["apart"]
    kept = ["saw", "lathe", "mill", "shear", "brake", "blaster"]
    tables["machines"] = tables["machines"].query(f"name in {kept}")
    tables["routings"] = tables["routings"].query(f"machine in {kept[:-1]}")
    tables["demand"] = tables["demand"].query("season == 'winter'")
    tables["settings"].loc[[2, 3], "value"] = 2, 0  # the cells and the clearance
    renamed = {name: table.replace({"saw": "اره $1$"}) for name, table in tables.items()}
    write_workbook(renamed, tmp_path / "mine.xlsx")
    options = "-p", "own_file", tmp_path / "mine.xlsx", "-p", "effort", 0.2
    done = cli("reproduce", "plant", *options, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    said = read(tmp_path / "notebooks" / "06_plant.ipynb")
    assert "This plant has one season, or too few machines that could swap.\\n" in said
    assert "it breaks no constraint.\\n" in said
    assert "Your plant" in read(tmp_path / "figures" / "plant-floor.svg")


@pytest.mark.parametrize(
    ("table", "row", "complaint"),
    [
        ("routings", ["axle", 9, "laser"], "row 42, column 'machine': unknown name"),
        ("routings", ["axle", 1, "drill"], "duplicate step"),
        ("demand", ["axle", "spring", 5], "duplicate demand"),
        ("demand", ["Axle", "Spring", 5], "duplicate demand"),
        ("machines", ["door", 1, 1, 0, 0, 0, ""], "taken"),
    ],
)
def test_a_bad_plant_is_explained(table, row, complaint):
    tables = layoutlab.example("plant")
    tables[table] = pd.concat([tables[table], pd.DataFrame([row], columns=tables[table].columns)])
    with pytest.raises(InputError, match=complaint.replace("42", str(len(tables[table]) + 1))):
        notebook.read_plant(tables)


@pytest.mark.parametrize(
    ("column", "typed", "warning", "seasons"),
    [
        ("season", "SPRING", "letter case", 3),
        ("season", "sprnig", "no row for axle in sprnig, hub in spring", 4),
        ("part", "hbu", "no routing for hbu", 3),
    ],
)
@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
def test_a_misspelt_demand_is_noticed(column, typed, warning, seasons):
    tables = layoutlab.example("plant")
    tables["demand"].loc[3, column] = typed
    found = notebook.read_plant(tables)
    assert warning in found.notes
    assert found.demand.shape[1] == seasons


@pytest.mark.parametrize("kind", ["fuzzy", "workshop"])
def test_an_effort_gives_the_same_layout_whatever_the_time_limit(kind):
    plant = fuzzy.stand_in(16, seed=0) if kind == "fuzzy" else workshop.stand_in(16, 0, seed=0)

    def layout(effort, time_limit):
        return layoutlab.solve(kind, plant, effort=effort, time_limit=time_limit).json["layout"]

    assert layout(0.3, 60) == layout(0.3, 5000)
    assert layout(0.3, 5000) != layout(0.03, 5000), "it is the effort that must end the search"
