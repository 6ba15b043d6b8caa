"""Ways to run a notebook, or part of one, that only tests need."""

import warnings
from unittest import mock

import nbformat

import layoutlab.notebook as helpers
from layoutlab.course import for_the_instructor


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def prepare(source, target):
    """A copy that runs as on another machine, and does its exercises again with the solutions."""
    notebook = nbformat.read(source, as_version=4)
    solved = for_the_instructor(notebook)
    again = [
        nbformat.v4.new_code_cell(f"{work.source}\n{check.source}", metadata={"tags": ["solved"]})
        for work, check in zip(tagged(solved, "work"), tagged(solved, "check"))
    ]
    if again:
        end = notebook.cells.index(tagged(notebook, "solution")[-1]) + 1
        notebook.cells[end:end] = again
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
