"""Copies of the notebooks for a class."""

import os
import re
from copy import deepcopy
from pathlib import Path

import nbformat
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor

from layoutlab.api.kinds import KINDS, PLANT_NOTEBOOK
from layoutlab.core.errors import InputError
from layoutlab.core.files import home, write_text

LESSONS = *(kind.notebook for kind in KINDS.values()), PLANT_NOTEBOOK
# In a cell of parameters, those below this comment would do nothing in a student's copy.
REPLICATION_PARAMETERS = "# For part 2"


def _tagged(notebook: nbformat.NotebookNode, tag: str) -> list[nbformat.NotebookNode]:
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def for_students(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Without solutions or outputs, and without the replication and its parameters."""
    copy = deepcopy(notebook)
    removal = TagRemovePreprocessor(remove_cell_tags={"solution", "replication"})
    for step in (removal, ClearOutputPreprocessor()):
        copy, _ = step.preprocess(copy, {})
    contents = copy.cells[0]
    contents.source = re.sub(r"\[(The replication)\].*", r"\1 (not in this copy).", contents.source)
    for cell in _tagged(copy, "parameters"):
        cell.source = cell.source.partition(REPLICATION_PARAMETERS)[0].strip()
    return copy


def solution_code(solution: nbformat.NotebookNode) -> str:
    """The one block of Python in a solution's text."""
    return solution.source.split("```")[1].removeprefix("python").strip()


def for_the_instructor(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Whole, with each solution in the cell to work in. The checks are still to be run."""
    copy = deepcopy(notebook)
    for work, solution in zip(_tagged(copy, "work"), _tagged(copy, "solution")):
        work.source = solution_code(solution)
    for check in _tagged(copy, "check"):
        check.outputs, check.execution_count = [], None
    return copy


def course(folder: str | os.PathLike) -> Path:
    """Write `students` and `instructor` into a folder. It never overwrites."""
    copies = {}
    for name in LESSONS:
        notebook = nbformat.read(home() / "notebooks" / f"{name}.ipynb", as_version=4)
        for cell in notebook.cells:  # the manual does not come along
            cell.source = re.sub(r"\[([^]]+)\]\(\.\./([^)#]+)[^)]*\)", r"\1 (`\2`)", cell.source)
        copies[Path(folder, "students", f"{name}.ipynb")] = for_students(notebook)
        copies[Path(folder, "instructor", f"{name}.ipynb")] = for_the_instructor(notebook)
    for path in filter(os.path.lexists, copies):
        raise InputError(f"{path}: already exists, and a course never overwrites")
    for path, copy in copies.items():
        write_text(path, nbformat.writes(copy) + "\n")
    return Path(folder)
