"""Copies of the notebooks for a class."""

import os
import re
from copy import deepcopy
from pathlib import Path

import nbformat
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor

from .errors import InputError
from .files import home, write_text
from .kinds import KINDS, PLANT_NOTEBOOK

LESSONS = *(kind.notebook for kind in KINDS.values()), PLANT_NOTEBOOK


def _tagged(notebook: nbformat.NotebookNode, tag: str) -> list[nbformat.NotebookNode]:
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def for_students(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Without solutions, the replication or outputs."""
    copy = deepcopy(notebook)
    removal = TagRemovePreprocessor(remove_cell_tags={"solution", "replication"})
    for step in (removal, ClearOutputPreprocessor()):
        copy, _ = step.preprocess(copy, {})
    contents = copy.cells[0]
    contents.source = re.sub(r"\[(The replication)\].*", r"\1 (not in this copy).", contents.source)
    return copy


def for_the_instructor(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Whole, with each solution in the cell to work in. The checks are still to be run."""
    copy = deepcopy(notebook)
    for work, solution, check in zip(*(_tagged(copy, t) for t in ("work", "solution", "check"))):
        work.source = solution.source.split("```")[1].removeprefix("python").strip()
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
