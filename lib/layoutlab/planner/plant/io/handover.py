"""Writes what an engineer hands over: plan.html to read and print, and plan.dxf to build from."""

import base64
import os
import tempfile
from pathlib import Path

import jinja2
import pandas as pd
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.core.files import atomically, write_text
from layoutlab.planner.plant.io.drawing import write_dxf
from layoutlab.planner.plant.io.records import to_tables
from layoutlab.planner.plant.io.sentences import CRITERION_NAMES, amount, duration, findings
from layoutlab.planner.plant.plots import plot_for_print
from layoutlab.planner.plant.problem import Problem
from layoutlab.planner.plant.solution import PlantPlan, Solution
from layoutlab.planner.plant.solvers.goals import FEW_MOVES
from layoutlab.planner.tables.notes import in_words

MEANINGS = {
    "cost": "Handling for a year, plus that year's share of the cost of the moves. Less is better.",
    "area": "The rectangle around all machines. Less is better.",
    "cell_spread": "The mean distance between two machines of one cell. Less is better.",
    "chart_fit": "Whether the pairs that should be close, by flow, cell and danger, really are. "
    "1 is perfect, and 0.5 is chance.",
    "hazard_gap": "The smallest gap within a pair that must be kept apart. More is better.",
}


def hand_over(problem: Problem, record: Solution, folder: str | os.PathLike) -> None:
    """Write plan.html and plan.dxf. An answer's `save` and the option `--out` do this too.

    Args:
        problem: The plant.
        record: The result, as `to_record` gives it or as an answer's `json`.
        folder: Where the two files go. It is made if it does not exist.
    """
    page = _page(problem, record)
    with atomically(Path(folder, "plan.dxf")) as draft:
        write_dxf(problem, record, draft)
    write_text(Path(folder, "plan.html"), page)


def _page(problem: Problem, record: Solution) -> str:
    plan = record["candidates"][0]
    shown = {"The plan": plan}
    if record["today"] and plan["name"] != "today":
        shown = {"Before": record["today"], "After": plan}
    few_moves = [one for one in record["candidates"][1:] if one["name"] == FEW_MOVES]

    def picture(title: str, floor: PlantPlan) -> str:
        return _as_address(plot_for_print(problem, floor, title, record))

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("layoutlab.planner.plant", "io"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"amount": amount, "duration": duration, "cell": _cell}
    return environment.get_template("plan.html").render(
        record=record,
        plan=plan,
        floor=problem.floor,
        findings=findings(record),
        pictures={title: picture(title, floor) for title, floor in shown.items()},
        few_moves_picture=picture("Few moves", few_moves[0]) if few_moves else None,
        tables=to_tables(record),
        criterion_names=CRITERION_NAMES,
        meanings=MEANINGS,
        input_notes=in_words(record.get("input", {})),
    )


def _as_address(figure: Figure) -> str:
    """A figure as SVG inside an address, so that the page needs no other file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "figure.svg")
        style.save(figure, path)
        pyplot.close(figure)
        return f"data:image/svg+xml;base64,{base64.b64encode(path.read_bytes()).decode()}"


def _cell(value: object) -> str:
    """A table's cell as the page shows it."""
    if isinstance(value, str):
        return value
    if not isinstance(value, int | float) or pd.isna(value):
        return "–"
    return f"{value:,.3f}".rstrip("0").rstrip(".")
