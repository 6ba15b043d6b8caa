"""The workshop's sizes and its final layout, which our copy has lost and a user may supply."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.files import read_json, recorded
from layoutlab.papers import workshop
from layoutlab.papers.workshop.problem import Problem
from layoutlab.planner import workshop as planner
from layoutlab.planner.tables import Book
from layoutlab.planner.workshop.io import user_solution
from layoutlab.review.supplied import LABEL, Numbers, Supplement, close

SIZES = "workshop"
LAYOUT = "workshop/layout"
EQUATION_REPAIRS = "halves", "distance", "separation", "containment", "departments-apart"


class Workshop(NamedTuple):
    """What a user has supplied for the workshop paper."""

    problem: Problem
    layout: user_solution.GivenSolution | None  # that of the paper's Figure 6, not yet checked


def _read(path: Path) -> Workshop:
    book = Book(path)
    problem = planner.from_book(book)
    layout = None
    if book.has_optional("layout"):
        layout = user_solution.from_book(problem, book)
        _refuse_other_names(path, problem, layout)
    if sorted(problem.weights.values()) != sorted(workshop.example().weights.values()):
        book.notes.warn(f"{path}: its weights are not those of the paper's Table 3")
    close(book)
    return Workshop(problem, layout)


def _refuse_other_names(path: Path, problem: Problem, layout: user_solution.GivenSolution) -> None:
    """A misspelt name is a slip in the file, and must not pass for an infeasible layout."""
    known = [item.name for item in problem.items]
    placed = [box["name"] for box in layout["layout"]]
    for name in placed:
        if name not in known:
            raise InputError(
                f"{path}, table 'layout': unknown name {name!r}; {suggest(name, known)}"
            )
    for item in problem.items:
        if item.name not in placed and not item.corner:
            raise InputError(f"{path}, table 'layout': has no row for {item.name}")


def _invented_sizes(given: Workshop) -> Numbers:
    items = sorted(given.problem.items, key=lambda item: item.name)
    facilities = [item for item in items if not item.is_department]
    return {
        "facilities": [
            (item.length, item.width, *(item.corner or (np.nan,) * 2)) for item in facilities
        ],
        "departments": [(item.length, item.width) for item in items if item.is_department],
        "settings": given.problem.floor,
    }


def _invented_layout(given: Workshop) -> Numbers:
    if given.layout is None:
        return {}
    boxes = sorted(given.layout["layout"], key=lambda box: box["name"])
    return _invented_sizes(given) | {"layout": [(box["x"], box["y"]) for box in boxes]}


SUPPLEMENTS = (
    Supplement(
        name=SIZES,
        path=SIZES,
        what="the workshop's sizes",
        claims=("solved",),
        read=_read,
        invented=_invented_sizes,
        needs=EQUATION_REPAIRS,
        replaces=("sizes",),
    ),
    Supplement(
        name=LAYOUT,
        path=SIZES,
        what="the authors' final layout (Figure 6)",
        claims=("layout",),
        read=_read,
        invented=_invented_layout,
    ),
)


def stand_ins() -> dict[str, pd.DataFrame]:
    """The paper's weights, our assumed sizes, and the best layout for those sizes."""
    tables = workshop.example_tables()
    best = read_json(recorded() / "workshop" / "workshop.json")["solution"]
    tables["layout"] = pd.DataFrame(best["layout"])
    return {
        f"{SIZES}/{name}.csv": table.assign(remarks="from our copy" if name == "weights" else LABEL)
        for name, table in tables.items()
    }
