"""Copies of the notebooks for a class: one set for the students, and one for the instructor.

The copies are made from the tags of a notebook's cells. An exercise has a cell tagged "work" for
the student's answer, usually one tagged "check", and one tagged "solution". The cells that check
the paper are tagged "replication".
"""

import os
import re
from copy import deepcopy
from pathlib import Path

import nbformat
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor
from nbformat import NotebookNode

from layoutlab.core.errors import InputError
from layoutlab.core.files import home, write_text
from layoutlab.review.notebook_runs import notebook_text
from layoutlab.review.papers import CLASSICS, PAPERS, PLANT_NOTEBOOK, SYLLABUS, syllabus_text

LESSONS = [*CLASSICS.values(), *(kind.notebook for kind in PAPERS.values()), PLANT_NOTEBOOK]
# In a cell of parameters, those below this comment would do nothing in a student's copy.
REPLICATION_PARAMETERS = "# For part 2"
# In a notebook's list of contents, the link to the replication and the rest of its line.
REPLICATION_ENTRY = re.compile(r"\[The replication\].*")
# A link to the manual, such as [manual](../docs/input.md#tables). The manual is not copied.
LINK_TO_MANUAL = re.compile(r"\[(?P<text>[^]]+)\]\((?:\.\./)+(?P<path>docs/[^)#]+)[^)]*\)")
# A sentence with such a link. It must have no other full stop than the one at its end.
SENTENCE_ON_MANUAL = re.compile(rf"[^.]*{LINK_TO_MANUAL.pattern}[^.]*\.")


def course(folder: str | os.PathLike) -> Path:
    """Write two copies of each lesson, into the subfolders `students` and `instructor`.

    The instructor also gets the syllabus.

    Args:
        folder: Where to write them.

    Returns:
        The folder.

    Raises:
        InputError: One of the files already exists. Then nothing is written.
    """
    copies = {}
    for name in LESSONS:
        file_name = f"{name}.ipynb"
        notebook = nbformat.read(home() / "notebooks" / file_name, as_version=4)
        copies[Path(folder, "students", file_name)] = notebook_text(for_students(notebook))
        copies[Path(folder, "instructor", file_name)] = notebook_text(for_the_instructor(notebook))
    copies[Path(folder, "instructor", f"{SYLLABUS}.md")] = _with_paths_for_links(syllabus_text())

    for path in copies:
        if os.path.lexists(path):
            raise InputError(f"{path}: already exists, and a course never overwrites")
    for path, text in copies.items():
        write_text(path, text)
    return Path(folder)


def for_students(notebook: NotebookNode) -> NotebookNode:
    """A copy without solutions, outputs or the replication, and with no word of the manual."""
    copy = deepcopy(notebook)
    cell_remover = TagRemovePreprocessor(remove_cell_tags={"solution", "replication"})
    copy, _ = cell_remover.preprocess(copy, {})
    copy, _ = ClearOutputPreprocessor().preprocess(copy, {})

    contents = copy.cells[0]
    contents.source = REPLICATION_ENTRY.sub("The replication (not in this copy).", contents.source)
    for cell in _cells_tagged(copy, "parameters"):
        lesson_parameters, _, _ = cell.source.partition(REPLICATION_PARAMETERS)
        cell.source = lesson_parameters.strip()
    for cell in copy.cells:
        if LINK_TO_MANUAL.search(cell.source):
            cell.source = SENTENCE_ON_MANUAL.sub("", cell.source)
    return copy


def for_the_instructor(notebook: NotebookNode) -> NotebookNode:
    """A whole copy, with each solution filled in as the answer. The checks are still to be run."""
    copy = deepcopy(notebook)
    for work, solution in zip(_cells_tagged(copy, "work"), _cells_tagged(copy, "solution")):
        work.source = _solution_code(solution)
    for check in _cells_tagged(copy, "check"):
        check.outputs = []
        check.execution_count = None
    for cell in copy.cells:
        cell.source = _with_paths_for_links(cell.source)
    return copy


def _cells_tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def _solution_code(solution: NotebookNode) -> str:
    """The one block of Python in a solution's Markdown."""
    block = solution.source.split("```")[1]
    return block.removeprefix("python").strip()


def _with_paths_for_links(markdown: str) -> str:
    """A link to the manual would be broken in a copy. The instructor can find the page by path."""
    return LINK_TO_MANUAL.sub(r"\g<text> (`\g<path>`)", markdown)
