"""Turns one student's tasks into a notebook.

The **source** is nbgrader's word for the teacher's version, with the solutions and the hidden
tests. All tests stand at its end, and read only the variables `answer_1a` and so on. So a student
may add, move, split or delete any cell.
"""

import re
from collections.abc import Sequence

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from layoutlab.core.phrases import counted
from layoutlab.teaching.homework.folder import Copy
from layoutlab.teaching.homework.tasks import HomeworkQuestion, labelled

TEST_PREFIX = "test_"  # with a question's label, it is the name of a grade cell in nbgrader
SPECIAL_IN_MARKDOWN = re.compile(r"[\\`*_\[\]<>$&~#]")

INTRODUCTION = """\
# Homework: {title}

For **{student}**. The code of this copy is `{code}`. Please leave it here.

Everyone has the same tasks, but other numbers. You can earn {points} marks.

- Work each task by hand or with Python. The cell below each task holds its numbers, in case you
  want to compute with them. You may add cells, and copy functions from the lessons.
- Put each answer in place of the three dots. A number is typed like `12.5`, or like `25 / 2`.
  A list of names is typed like `["saw", "drill"]`.
- Only the answers earn marks. To mark them, we run your notebook from top to bottom. So do not let
  it ask for input or read a file, and do not let a cell run for more than a few seconds.
"""
ENDING = """\
## Before you hand in

Restart the kernel, and run all cells. The last cell then shows the answers that we will mark. It
does not say whether they are right. Save the notebook, and hand in this one file.
"""
SHOWING_THE_ANSWERS = """\
for label in {labels}:
    given = globals().get("answer_" + label, ...)
    print(label + ":", "no answer yet" if given is ... else given)
"""
# nbgrader removes the lines between the marks from a student's copy.
ANSWER = """\
answer_{label} = ...
### BEGIN SOLUTION
answer_{label} = {answer}
### END SOLUTION"""
TEST = """\
### BEGIN HIDDEN TESTS
from layoutlab.teaching.homework.student_kernel import Number, Order, SameMembers, expect

expect({check}, "answer_{label}")
### END HIDDEN TESTS"""


def source_notebook(title: str, copy: Copy) -> NotebookNode:
    """The teacher's version of a copy."""
    introduction = INTRODUCTION.format(
        title=title,
        student=_as_markdown_text(copy.student.described),
        code=copy.code,
        points=copy.points,
    )
    cells = [new_markdown_cell(introduction.strip())]
    for number, task in enumerate(copy.tasks, start=1):
        cells.append(new_markdown_cell(f"## Task {number}: {task.title}\n\n{task.text}"))
        cells.append(new_code_cell(task.data))
        for label, question in labelled(number, task).items():
            worth = counted(question.points, "mark")
            cells.append(new_markdown_cell(f"**{label}** ({worth}). {question.text}"))
            cells.append(_answer_cell(label, question))
    cells.append(new_markdown_cell(ENDING.strip()))
    cells.append(new_code_cell(SHOWING_THE_ANSWERS.format(labels=list(copy.questions)).strip()))
    cells += [_test_cell(label, question) for label, question in copy.questions.items()]

    notebook = _with_cells(cells)
    notebook.metadata["homework_copy"] = copy.code  # in case a student deletes the first cell
    return notebook


def for_the_student(released: NotebookNode) -> NotebookNode:
    """The copy that nbgrader has released, without its test cells, which are empty there."""
    cells = [cell for cell in released.cells if not is_a_test(cell)]
    for cell in cells:
        cell.source = cell.source.strip()
    return new_notebook(cells=cells, metadata=released.metadata)


def for_marking(code_cells: Sequence[str], released: NotebookNode) -> NotebookNode:
    """A student's code, followed by the test cells that nbgrader fills in again.

    Nothing else is taken from the student's file, as a tag or a kernel's name could spoil the run.
    """
    tests = [cell for cell in released.cells if is_a_test(cell)]
    return _with_cells([*map(new_code_cell, code_cells), *tests])


def is_a_test(cell: NotebookNode) -> bool:
    """Whether a cell earns marks."""
    return bool(cell.metadata.get("nbgrader", {}).get("grade"))


def label_of(test: NotebookNode) -> str:
    """The question that a test cell marks, such as "2a"."""
    return test.metadata.nbgrader.grade_id.removeprefix(TEST_PREFIX)


def _with_cells(cells: list[NotebookNode]) -> NotebookNode:
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _answer_cell(label: str, question: HomeworkQuestion) -> NotebookNode:
    role = {"grade_id": f"answer_{label}", "solution": True, "grade": False, "locked": False}
    source = ANSWER.format(label=label, answer=question.answer)
    return new_code_cell(source, metadata={"nbgrader": role | {"schema_version": 3}})


def _test_cell(label: str, question: HomeworkQuestion) -> NotebookNode:
    role = {"grade_id": TEST_PREFIX + label, "solution": False, "grade": True, "locked": True}
    source = TEST.format(label=label, check=question.check)
    metadata = {"nbgrader": role | {"points": question.points, "schema_version": 3}}
    return new_code_cell(source, metadata=metadata)


def _as_markdown_text(text: str) -> str:
    return SPECIAL_IN_MARKDOWN.sub(lambda found: f"&#{ord(found[0])};", text)
