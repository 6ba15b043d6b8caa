"""Reads a machine–part matrix from a sheet, with names on top, at the side, both or neither.

matrix_layout.py finds the matrix among titles, names, totals and remarks. This file then reads its
entries, and tells which side holds the machines.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.cells.bare.io.incidence import Incidence, OperationSheet, check_size
from layoutlab.planner.cells.bare.io.marks import is_mark, mark_as_number
from layoutlab.planner.cells.bare.io.matrix_layout import (
    MatrixLayout,
    cells_in,
    column_label,
    first_word,
    locate_matrix,
    row_label,
    without_lines,
)
from layoutlab.planner.tables import Table
from layoutlab.planner.tables.forms import Form
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.routings import is_step_header
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import means


def matrix_forms(grid: Grid) -> list[Form[OperationSheet]]:
    """A matrix with all of its lines, and one without those that may be figures such as demand."""
    return [
        Form("a matrix of times", partial(_read_whole, grid), "write 1 for each operation"),
        Form(
            "a matrix of 0 and 1 with other figures beside it",
            partial(_read_without_figures, grid),
            "head those figures 'remarks'",
        ),
    ]


def _read_whole(grid: Grid) -> OperationSheet | None:
    layout = locate_matrix(grid)
    figures = _figures_beside_marks(layout)
    if figures and figures.fill_their_lines:
        return None
    return _read(grid, layout)


def _read_without_figures(grid: Grid) -> OperationSheet | None:
    layout = locate_matrix(grid)
    figures = _figures_beside_marks(layout)
    if not figures:
        return None
    sheet = _read(grid, without_lines(layout, figures.rows, figures.columns))
    labels = [row_label(layout, row) for row in figures.rows]
    labels += [column_label(layout, column) for column in figures.columns]
    sheet.notes.warnings.append(
        f"{grid.origin}: {listed(map(repr, labels))} holds other numbers than the 0 and 1 of the "
        "matrix, so it was not used as a machine or a part"
    )
    return sheet


class _Figures(NamedTuple):
    """Rows or columns of other numbers, beside a matrix that has only marks."""

    rows: list[Row]
    columns: list[int]
    fill_their_lines: bool  # whether they have no mark at all


def _figures_beside_marks(layout: MatrixLayout) -> _Figures | None:
    if min(len(layout.rows), len(layout.columns)) < 2:
        return None
    is_figure = np.array(
        [[not is_mark(row.cells[column]) for column in layout.columns] for row in layout.rows]
    )
    for lines_are_rows in (False, True):
        shares = is_figure.mean(axis=1 if lines_are_rows else 0)
        lines = np.flatnonzero(shares).tolist()
        is_labelled = layout.name_column is not None if lines_are_rows else layout.header
        has_room = len(lines) <= len(shares) - 2 and len(lines) <= len(shares) / 2
        if lines and is_labelled and has_room and (shares[lines] > 0.5).all():
            is_full = bool((shares[lines] == 1).all())
            if lines_are_rows:
                return _Figures([layout.rows[line] for line in lines], [], is_full)
            return _Figures([], [layout.columns[line] for line in lines], is_full)
    return None


def _read(grid: Grid, layout: MatrixLayout) -> OperationSheet:
    """The matrix. Machines are in rows, unless its titles or names say that parts are."""
    column_names = _column_names(grid, layout)
    row_names = _row_names(grid, layout)
    # Which side holds the machines is not known yet, so the shorter one meets their lower limit.
    shorter, longer = sorted([len(layout.rows), len(layout.columns)])
    check_size(grid.origin, shorter, longer)
    table = _entries(grid, layout, column_names)
    values = np.column_stack([table.numbers(label, low=0) for label in table.columns])

    notes = Notes()
    if not np.isin(values, (0, 1)).all():
        _refuse_routing_sheet(grid, row_names, column_names)
        doubt = f"{grid.origin}: holds more than 0 and 1; any other number counts as 1"
        notes.warnings.append(doubt)
    visits = values > 0
    in_rows = _what_is_in_rows(layout, row_names, column_names)
    if in_rows == "part":
        notes.read.append("parts in rows")
        incidence = Incidence(machines=column_names, parts=row_names, visits=visits.T)
    else:
        incidence = Incidence(machines=row_names, parts=column_names, visits=visits)
    if in_rows is None:
        notes.defaults.append("machines in rows (to turn it, head the rows 'part')")
    extent = f"a matrix of {len(layout.rows)} × {len(layout.columns)}"
    return OperationSheet(incidence, replace(table, columns={}), extent, notes)


def _refuse_routing_sheet(
    grid: Grid, row_names: Sequence[str], column_names: Sequence[str]
) -> None:
    """Numbers under the headers step 1, step 2 and so on are machines, and not times."""
    for names in (row_names, column_names):
        steps = [name for name in names if is_step_header(name)]
        if len(steps) > max(len(names) / 2, 1):
            raise InputError(
                f"{grid.origin}: with {listed(steps, 3)}, it looks like a routing sheet; give it "
                "a row for each part, or write 1 for each operation if those are machines"
            )


def _what_is_in_rows(
    layout: MatrixLayout, row_names: Sequence[str], column_names: Sequence[str]
) -> str | None:
    """Either "part" or "machine", or None if nothing in the sheet tells."""
    side_word = first_word(layout.corner or layout.side_title)
    top_word = layout.top_title.removesuffix("s")
    if means(side_word, "part") or _are_numbered_parts_and_machines(row_names, column_names):
        return "part"
    if means(side_word, "machine") or means(top_word, "part"):
        return "machine"
    if means(top_word, "machine"):
        return "part"
    return None


def _are_numbered_parts_and_machines(row_names: Sequence[str], column_names: Sequence[str]) -> bool:
    """Whether the rows have names such as P1 or Part 1, and the columns such as M1."""
    return _all_match(row_names, r"p(art)?\d+") and _all_match(column_names, r"m(achine)?\d+")


def _all_match(names: Sequence[str], pattern: str) -> bool:
    return bool(names) and all(re.fullmatch(pattern, fold(name)) for name in names)


def _column_names(grid: Grid, layout: MatrixLayout) -> Sequence[str]:
    if layout.header is None:
        return ()
    cells = [layout.header.cells[column] for column in layout.columns]
    row_numbers = [layout.header.number] * len(cells)
    return Table(grid.origin, row_numbers, {"name": cells}).names("name")


def _row_names(grid: Grid, layout: MatrixLayout) -> Sequence[str]:
    if layout.name_column is None:
        return ()
    cells = cells_in(layout.rows, layout.name_column)
    row_numbers = [row.number for row in layout.rows]
    return Table(grid.origin, row_numbers, {"name": cells}).names("name")


def _entries(grid: Grid, layout: MatrixLayout, column_names: Sequence[str]) -> Table:
    """The matrix as a table. Only a number's sign matters, so either decimal mark will do."""
    labels = column_names or [str(column + 1) for column in layout.columns]
    entries = {}
    for label, column in zip(labels, layout.columns):
        entries[label] = [mark_as_number(cell) for cell in cells_in(layout.rows, column)]
    return Table(
        grid.origin,
        [row.number for row in layout.rows],
        entries,
        decimal=".",
        skipped=layout.unused_rows,
        spare={label: [""] for label in layout.unused_columns},
    )
