"""Ways to run a notebook, or part of one, that only tests need."""

import re
import warnings
from unittest import mock

import nbformat

import layoutlab.notebook as helpers


def solutions(notebook):
    folded = r"(?s)<summary>Solution</summary>.*?```python\n(.*?)```"
    return [code for cell in notebook.cells for code in re.findall(folded, cell.source)]


def prepare(source, target):
    """A copy that runs as on another machine, and ends with its exercises' solutions."""
    notebook = nbformat.read(source, as_version=4)
    switch = nbformat.v4.new_code_cell("import another_machine\n\nanother_machine.switch()")
    notebook.cells.insert(1, switch)
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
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
