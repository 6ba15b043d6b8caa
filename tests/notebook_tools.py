"""Ways to run a notebook, or part of one, that only tests need."""

import re
import warnings
from unittest import mock

import nbformat

import layoutlab.notebook as helpers
from conftest import ROOT
from layoutlab.teaching.course import for_the_instructor


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def opened(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)


def part_of(notebook, number):
    """The cells of part 1, 2 or 3 of a lesson. Part 0 is what comes before them."""
    part, cells = 0, []
    for cell in notebook.cells:
        if heading := re.match(r"## (\d)\. ", cell.source):
            part = int(heading[1])
        if part == number:
            cells.append(cell)
    return cells


def code_of(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def prepare(source, target):
    """A copy that runs as on another machine, and does its exercises again with the solutions.

    The solutions run where a student writes them. The checks run at the very end, as they would
    when a student returns to them after Run All.
    """
    notebook = nbformat.read(source, as_version=4)
    solved = for_the_instructor(notebook)
    for solution, work in zip(tagged(notebook, "solution"), tagged(solved, "work"), strict=True):
        after_the_exercise = notebook.cells.index(solution) + 1
        notebook.cells.insert(after_the_exercise, nbformat.v4.new_code_cell(work.source))
    for check in tagged(solved, "check"):
        notebook.cells.append(
            nbformat.v4.new_code_cell(check.source, metadata={"tags": ["solved"]})
        )
    switch = nbformat.v4.new_code_cell("import another_machine\n\nanother_machine.switch()")
    notebook.cells.insert(1, switch)
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def run_script(path, **parameters):
    """Run a notebook's code cells in this process, with a stand-in for Jupyter's front end."""
    from matplotlib import pyplot, rc_context

    scope, shell = {}, mock.Mock(**{"kernel.get_parent.return_value": {"content": {}}})
    with (
        rc_context(),
        warnings.catch_warnings(action="ignore"),
        mock.patch.multiple(helpers, get_ipython=lambda: shell, display=mock.Mock()),
        mock.patch.object(helpers, "setup"),
    ):
        for cell in path.read_text(encoding="utf-8").split("# %%")[1:]:
            tag, _, code = cell.partition("\n")
            exec(code, scope)
            scope |= parameters if tag else {}
            pyplot.close("all")
    return scope
