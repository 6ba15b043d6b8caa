"""Writes what an engineer hands over: plan.html to read and print, and plan.dxf to build from."""

import base64
import os
import tempfile
from functools import partial
from pathlib import Path

import jinja2
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.core.files import atomically, write_text
from layoutlab.floor.drawing import ITEM_TINT
from layoutlab.planner.plant.io import amounts
from layoutlab.planner.plant.io.drawing import write_dxf
from layoutlab.planner.plant.io.markup import as_cell, as_prose
from layoutlab.planner.plant.io.result_tables import CRITERION_NAMES, to_tables
from layoutlab.planner.plant.io.sentences import few_moves_plan, findings
from layoutlab.planner.plant.labels import cell_colours
from layoutlab.planner.plant.plots import floor_before, numbered_in_print, plot_for_print
from layoutlab.planner.plant.problem import Problem
from layoutlab.planner.plant.solution import PlantPlan, Solution
from layoutlab.planner.tables.notes import in_words

MEANINGS = {
    "cost": "Handling for a year, plus that year's share of the one-off cost. Less is better.",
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
    if before := floor_before(problem, record):
        shown = {"Before": before, "After": plan}
    few_moves = few_moves_plan(record)
    colours = cell_colours(record["cells"])
    zones = (*problem.obstacles, *problem.aisles)
    names = [*problem.stops, *problem.visits, *(zone.name for zone in zones)]

    def picture(title: str, floor: PlantPlan) -> str:
        has_legend = floor is not before  # the next picture's legend serves both
        return _as_address(plot_for_print(problem, floor, title, record, has_legend))

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("layoutlab.planner.plant", "io"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "amount": amounts.amount,
        "written": amounts.written,
        "duration": amounts.duration,
        "cell": as_cell,
        "prose": partial(as_prose, names=names),
    }
    return environment.get_template("plan.html").render(
        record=record,
        plan=plan,
        floor=problem.floor,
        findings=findings(record),
        pictures={title: picture(title, floor) for title, floor in shown.items()},
        numbered=numbered_in_print(problem),
        swatches={cell: style.tint(colour, ITEM_TINT) for cell, colour in colours.items()},
        few_moves=few_moves,
        few_moves_picture=picture("Few moves", few_moves) if few_moves else None,
        amounts=amounts,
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
