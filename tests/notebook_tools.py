"""Ways to run a notebook, or part of one, that only tests need."""

import re

import nbformat
import pandas as pd

from layoutlab.files import home
from layoutlab.kinds import KINDS


def solutions(notebook):
    folded = r"(?s)<summary>Solution</summary>.*?```python\n(.*?)```"
    return [code for cell in notebook.cells for code in re.findall(folded, cell.source)]


def with_solutions(source, target):
    notebook = nbformat.read(source, as_version=4)
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def verdicts_until(kind, heading, **parameters):
    """Run a notebook's code in this process, up to a heading, and return its ledger so far."""
    from matplotlib import pyplot, rc_context

    path, scope = home() / "notebooks" / f"{KINDS[kind].notebook}.ipynb", {}
    with rc_context():
        for cell in nbformat.read(path, as_version=4).cells:
            if heading in cell.source:
                return pd.DataFrame(scope["ledger"]._rows.values()).set_index("claim")
            if cell.cell_type == "code":
                exec(cell.source.replace("notebook.setup()", ""), scope)
                scope |= parameters if "parameters" in cell.metadata.get("tags", ()) else {}
                pyplot.close("all")
    raise AssertionError(f"{path.name} has no heading {heading!r}")
