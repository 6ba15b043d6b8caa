"""Setting and marking a homework, as a teacher does it."""

import csv
import json
import os
import re
import shutil
from functools import cache
from unittest import mock

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from nbgrader import api

from conftest import cli, read
from layoutlab import InputError, InputWarning
from layoutlab.cli import main
from layoutlab.teaching.homework.class_list import Student
from layoutlab.teaching.homework.folder import HomeworkFolder
from layoutlab.teaching.homework.marking import mark
from layoutlab.teaching.homework.returned import find_returns
from layoutlab.teaching.homework.setting import set_homework

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("homework")]

SECRET = "a secret of the teacher's"
NAMES = ["Student One", "=Student <b>Two</b> $x$", "دانشجوی سوم", "Student Four"]
CLASS = [Student(f"00{10 + number}", name, "") for number, name in enumerate(NAMES, start=1)]


@pytest.fixture(scope="module", autouse=True)
def alembic_runs_once():
    """nbgrader starts that program for each new database, only to ask for a version."""
    with mock.patch.object(api, "get_alembic_version", cache(api.get_alembic_version)):
        yield


def set_in(path, students=CLASS, secret=SECRET, name="planning"):
    path.mkdir(exist_ok=True)
    (path / "secret.txt").write_text(secret)
    set_homework(name, students, path)
    return HomeworkFolder(path)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def worked(folder, number, changes=None):
    """A student's copy with the answers of the key. `changes` replaces the cells of some labels."""
    key = rows_of(folder.key_table)[number]
    notebook = nbformat.read(folder.students / f"planning-{key['id']}.ipynb", as_version=4)
    for cell in notebook.cells:
        if blank := re.fullmatch(r"answer_(\w+) = \.\.\.", cell.source):
            label = blank[1]
            cell.source = (changes or {}).get(label, f"answer_{label} = {key[label]}")
    return notebook


def hand_in(folder, name, notebook):
    (folder.returned / name).parent.mkdir(exist_ok=True)
    text = notebook if isinstance(notebook, str) else json.dumps(notebook)
    (folder.returned / name).write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def as_set(tmp_path_factory):
    return set_in(tmp_path_factory.mktemp("set") / "week [2]")


@pytest.fixture(scope="module")
def as_marked(as_set, tmp_path_factory):
    """One is right, one has a wrong answer and an error, one is damaged, and one is missing."""
    folder = copy_of(as_set, tmp_path_factory.mktemp("marked"))
    right = worked(folder, 0)
    for cell in right.cells:  # as some editors save it
        cell.metadata = {"tags": ["skip-execution"]}
    right.metadata = {"kernelspec": {"name": "another"}}
    right.cells.append(new_code_cell("import warnings; warnings.warn('harmless')"))
    hand_in(folder, "Untitled (3).txt", right)
    changes = {"2a": "answer_2a = '<img src=x>'", "5b": "raise KeyError('<script>')"}
    hand_in(folder, "planning-0012.ipynb", worked(folder, 1, changes))
    hand_in(folder, "planning-0013.ipynb", json.dumps(worked(folder, 2))[:900])
    done = cli("mark", folder.path)
    assert done.returncode == 0, done.stderr
    assert re.findall(r"(?m)^\d of 2: ", done.stderr) == ["1 of 2: ", "2 of 2: "]
    assert len(done.stderr.splitlines()) == 3 and "students' code" in done.stderr
    return folder


def copy_of(folder, parent):
    return HomeworkFolder(shutil.copytree(folder.path, parent / "week [2]"))


@pytest.fixture
def fresh(as_set, tmp_path):
    return copy_of(as_set, tmp_path)


@pytest.fixture
def marked(as_marked, tmp_path):
    """Its notebook with an error is taken away, as that alone would be run again."""
    folder = copy_of(as_marked, tmp_path)
    (folder.returned / "planning-0012.ipynb").unlink()
    return folder


# Setting


def test_a_students_copy_holds_no_answer_and_needs_no_other_file(as_set, capsys):
    for copy in as_set.load().copies:
        path = as_set.students / f"{copy.stem}.ipynb"
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
        assert re.findall(r"layoutlab|import |SOLUTION|HIDDEN|\]\(|\.md|\.csv", read(path)) == []
        assert SECRET not in read(path)
        exec("\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code"), {})
        assert capsys.readouterr().out.count("no answer yet") == len(copy.questions)
        for question in copy.questions.values():
            assert question.working not in "".join(cell.source for cell in notebook.cells)
    assert "<b>" not in read(as_set.students / "planning-0012.ipynb")


def test_the_numbers_depend_on_the_secret_and_the_student_alone(as_set, tmp_path):
    last = rows_of(as_set.key_table)[-1]
    assert rows_of(set_in(tmp_path / "same", CLASS[-1:]).key_table) == [last]
    assert rows_of(set_in(tmp_path / "other", CLASS[-1:], SECRET + "!").key_table) != [last]
    assert len({row["5b"] for row in rows_of(as_set.key_table)}) == len(CLASS)


def test_each_new_folder_gets_a_secret_of_its_own(tmp_path):
    (tmp_path / "class.csv").write_text("ID,Name\n1,Student One\n")
    for folder in ("a", "b"):
        assert (
            main(["homework", "layouts", str(tmp_path / "class.csv"), str(tmp_path / folder)]) == 0
        )
    assert read(tmp_path / "a/secret.txt") != read(tmp_path / "b/secret.txt")
    assert read(tmp_path / "a/key.csv") != read(tmp_path / "b/key.csv")


def test_a_late_student_is_added_and_nobody_else_changes(marked):
    before = {path: path.read_bytes() for path in marked.students.iterdir()}
    late = [Student("../x", "Late One", ""), Student("X", "Late Two", "")]
    set_in(
        marked.path,
        [CLASS[1]._replace(id="12"), *CLASS[2:], *late],
        secret="even with another secret",
    )
    assert {path: path.read_bytes() for path in before} == before
    assert len({path.name.casefold() for path in marked.students.iterdir()}) == 6
    assert [standing.total for standing in mark(marked.path)] == [20, 14, 0, 0, 0, 0]


def test_a_folder_with_other_work_or_a_weak_secret_is_refused(fresh, tmp_path):
    with pytest.raises(InputError, match="holds the homework 'planning'"):
        set_in(fresh.path, name="layouts")
    with pytest.raises(InputError, match="at least 12 characters"):
        set_in(tmp_path / "weak", secret="1234")
    (tmp_path / "gradebook.csv").write_text("mine")
    with pytest.raises(InputError, match="never overwrites"):
        set_homework("planning", CLASS, tmp_path)
    with pytest.raises(InputError, match="holds no homework"):
        mark(tmp_path)
    for ours in (fresh.path, fresh.students):
        with pytest.raises(InputError, match="holds the homework's own files"):
            mark(fresh.path, ours)


def test_without_nbgrader_the_commands_say_what_to_install(capsys):
    with mock.patch("layoutlab.cli.find_spec", return_value=None):
        assert main(["mark", "anywhere"]) == 2
    assert "pip install '.[homework]'" in capsys.readouterr().err


# Finding each student's file


def test_each_file_goes_to_its_student(fresh):
    first, second, third, fourth = (worked(fresh, number) for number in range(4))
    hand_in(fresh, "Student One_77_file/planning-0011.ipynb", first)
    hand_in(fresh, "Student Four_78_file/planning-0011.ipynb", first)  # a classmate's copy
    hand_in(fresh, "work.ipynb", second)
    hand_in(fresh, "planning-0012.ipynb", read(fresh.students / "planning-0012.ipynb"))  # blank
    hand_in(fresh, "0013 final.ipynb", {"cells": third.cells[1:]})  # without its code
    hand_in(fresh, "scan.pdf", "%PDF")
    hand_in(fresh, "all.zip", fourth)
    hand_in(fresh, ".ipynb_checkpoints/planning-0014.ipynb", fourth)
    for older in ("Student One_77_file/planning-0011.ipynb", "work.ipynb"):
        os.utime(fresh.returned / older, (0, 0))

    submissions, strays = find_returns([fresh.returned], fresh.load().copies)
    one, two, three, four = submissions.values()
    assert one.file.name.startswith("Student One") and "Student Four_78" in one.remarks[-1]
    assert two.file.name == "work.ipynb"
    assert three.file.name == "0013 final.ipynb" and "lacks the code" in three.remarks[-1]
    assert four.file is None and "but is Student One (0011)'s copy" in four.remarks[0]
    assert strays == ["all.zip", "scan.pdf"] and "scan.pdf" in four.remarks[-1]


@pytest.mark.parametrize("text", ["", "[]", '{"cells": 1}', '{"cells": [{}]}', "[" * 10**5])
def test_a_file_that_is_no_notebook_is_reported(fresh, text):
    hand_in(fresh, "planning-0011.ipynb", text)
    submissions, _ = find_returns([fresh.returned], fresh.load().copies)
    assert submissions["planning-0011"].file.fault == "is damaged"


# Marking


def test_the_gradebook_has_each_students_marks_and_says_what_went_wrong(as_marked):
    rows = rows_of(as_marked.gradebook)
    assert [(row["id"], row["total"], row["status"]) for row in rows] == [
        ("0011", "20", "marked"),
        ("0012", "14", "marked, with errors"),
        ("0013", "0", "unreadable"),
        ("0014", "0", "missing"),
    ]
    assert [row["notes"] for row in rows] == [
        "Returned as Untitled (3).txt.",
        "Code cell 15 stopped with KeyError: '<script>'.",
        "The file is damaged.",
        "No notebook was found.",
    ]
    assert (rows[1]["2a (of 1)"], rows[1]["5b (of 5)"]) == ("0", "0")
    assert rows[1]["name"].startswith("'=Student")


def test_the_pages_open_without_a_network_and_show_users_text_as_text(as_marked, page):
    key = rows_of(as_marked.key_table)
    page.goto((as_marked.feedback / "planning-0012.html").as_uri())
    assert page.inner_text("#total") == "14 of 20 marks"
    assert NAMES[1] in page.inner_text("main")
    assert "Your answer: '<img src=x>'" in page.inner_text("#question-2a")
    assert f"The right answer: {key[1]['5b']}" in page.inner_text("#question-5b")
    assert page.locator("img, script, a").count() == 0

    page.goto((as_marked.feedback / "planning-0014.html").as_uri())
    assert "right answer" not in page.inner_text("main"), "this student may still hand in"
    page.goto(as_marked.key_page.as_uri())
    assert [key[3]["5b"]] == page.locator("td:nth-child(2)").all_inner_texts()[-1:]
    page.goto(as_marked.sheets.as_uri())
    page.emulate_media(media="print")
    breaks = "copies => copies.map(copy => getComputedStyle(copy).breakBefore)"
    assert page.locator(".copy").evaluate_all(breaks) == ["auto", "page", "page", "page"]


@pytest.mark.long
def test_a_cell_that_hangs_or_kills_the_kernel_costs_only_its_own_answer(fresh):
    stubborn = (
        "while True:\n    try:\n        print('x' * 999)\n    except BaseException:\n        pass"
    )
    hand_in(fresh, "1.ipynb", worked(fresh, 0, {"1a": stubborn}))
    hand_in(fresh, "2.ipynb", worked(fresh, 1, {"1a": "import os; os._exit(1)", "2a": "exit()"}))
    hand_in(fresh, "3.ipynb", worked(fresh, 2, {"1a": "open('key.csv', 'w'); input()"}))
    loops = dict.fromkeys(["3a", "4a", "4b", "4c"], "while True: pass")
    hand_in(fresh, "4.ipynb", worked(fresh, 3, loops))
    standings = mark(fresh.path, seconds_for_a_cell=3)
    assert [standing.total for standing in standings] == [19, 18, 19, 6]
    notes = [" ".join(standing.notes) for standing in standings]
    assert "Code cell 2 ran for more than 3 seconds" in notes[0]
    assert "Code cell 2 crashed Python. Code cell 4 stopped with SystemExit." in notes[1]
    assert "asked for input" in notes[2]
    assert "the rest was not run" in notes[3]
    assert list(fresh.path.rglob("key.csv")) == [fresh.key_table]


# Marking again


def typed_into(folder, changes, as_a_spreadsheet=False, rows=None):
    """Change some cells of the gradebook, each given by its row and its header."""
    rows = rows or rows_of(folder.gradebook)
    for (number, header), text in changes.items():
        rows[number][header] = text
    headers = list(dict.fromkeys(header for row in rows for header in row))
    if as_a_spreadsheet:  # it drops the zeros of an ID, and may have sorted the rows
        rows = [row | {"id": row["id"].lstrip("0")} for row in reversed(rows)]
    with folder.gradebook.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, headers, delimiter=";" if as_a_spreadsheet else ",")
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize("as_a_spreadsheet", [False, True])
def test_all_that_the_teacher_typed_survives_marking_twice(marked, as_a_spreadsheet):
    changes = {
        (0, "1a (of 1)"): "0",
        (1, "5b (of 5)"): "2,5",
        (1, "comment"): "- Good <i>working</i>",
        (1, "late"): "-2",
        (2, "total"): "12",
        (2, "status"): "excused",
        (2, "notes"): "The file is damaged. Spoke to her.",
        (3, "2b (of 2)"): "2",
        (3, "total"): "2",  # only the sum, corrected
    }
    typed_into(marked, changes, as_a_spreadsheet, [*rows_of(marked.gradebook), {"id": "mean"}])
    with pytest.warns(InputWarning, match="has moved to 'your notes'"):
        mark(marked.path)
    once = read(marked.gradebook)
    mark(marked.path)
    assert read(marked.gradebook) == once
    *rows, own_row = rows_of(marked.gradebook)
    assert [(row["total"], row["by hand"]) for row in rows] == [
        ("19", "1a"),
        ("16.5", "5b"),
        ("12", "total"),
        ("2", "2b"),
    ]
    assert (float(rows[1]["late"]), own_row["id"]) == (-2, "mean")
    own_notes = [row["your notes"] for row in rows]
    assert own_notes == ["", "", "(status: excused) (notes: Spoke to her.)", ""]
    assert ">- Good &lt;i&gt;working" in read(marked.feedback / "planning-0012.html")

    typed_into(marked, {(0, "1a (of 1)"): "", (2, "total"): ""})
    assert [standing.total for standing in mark(marked.path)] == [20, 16.5, 0, 2]


@pytest.mark.long
def test_a_new_notebook_changes_only_the_automatic_marks(marked):
    typed_into(marked, {(1, "5b (of 5)"): "3"})
    older = rows_of(marked.gradebook)
    hand_in(marked, "planning-0012.ipynb", worked(marked, 1))
    assert mark(marked.path)[1].total == 18

    # The teacher still had the older file open, with its 0 for 2a, and saves it over ours.
    typed_into(marked, {(0, "comment"): "Good."}, rows=older)
    assert [standing.total for standing in mark(marked.path)] == [20, 18, 0, 0]
    marked.gradebook.unlink()
    assert mark(marked.path)[1].total == 18


@pytest.mark.long
def test_the_newest_work_counts_whichever_folder_was_marked_last(marked, tmp_path, capsys):
    hand_in(marked, "planning-0012.ipynb", worked(marked, 1, {"5b": "answer_5b = 0"}))
    os.utime(marked.returned / "planning-0012.ipynb", (0, 0))
    late = tmp_path / "late"
    late.mkdir()
    nbformat.write(worked(marked, 1), late / "again.ipynb")
    nbformat.write(worked(marked, 0, {"5b": ""}), late / "Student Four.ipynb")  # a classmate's
    shutil.copy(marked.students / "planning-0014.ipynb", late)

    for folder in (late, None):
        standings = mark(marked.path, folder)
        assert [standing.total for standing in standings] == [20, 20, 0, 0]
        assert [standing.status for standing in standings][2:] == ["unreadable", "blank"]
    assert capsys.readouterr().err.count("(0012): the automatic marks went from 14 to 20.") == 1


def test_a_mark_that_was_given_in_nbgrader_itself_counts(marked):
    with api.Gradebook(f"sqlite:///{marked.course / 'gradebook.db'}") as gradebook:
        grade = gradebook.find_grade("test_5b", "homework", "planning-0012", "planning-0012")
        grade.manual_score = 4
        gradebook.db.commit()
    assert mark(marked.path)[1].total == 18


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({(1, "2a (of 1)"): "half"}, r"row 3, column '2a \(of 1\)': 'half' is not a number"),
        ({(1, "as written (do not edit)"): "14"}, "it has been changed"),
        ({(1, "feedback"): "planning-0011.html"}, "row 3: a second row for Student One"),
    ],
)
def test_a_gradebook_that_could_be_misread_is_refused_and_left_alone(marked, changes, complaint):
    typed_into(marked, changes)
    before = read(marked.gradebook)
    with pytest.raises(InputError, match=complaint):
        mark(marked.path)
    assert read(marked.gradebook) == before


def test_a_gradebook_that_was_saved_as_a_workbook_gets_a_warning(marked):
    marked.gradebook.with_suffix(".xlsx").touch()
    with pytest.warns(InputWarning, match="is not read"):
        mark(marked.path)
