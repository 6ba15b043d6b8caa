"""Reads a machine–part matrix from a sheet, with names on top, at the side, both or neither.

tables/layout.py finds the matrix among titles, names, totals and remarks. This file then reads its
entries, and tells which side holds the machines.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed, named
from layoutlab.planner.cells.bare.io.incidence import Incidence, OperationSheet, check_size
from layoutlab.planner.tables import Table, layout
from layoutlab.planner.tables.forms import Form
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.layout import Block
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.routings import is_step_header
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import means

# A **mark** is an entry that says yes or no.
ZEROS = ("0", "0.0")
_VALUE_OF_MARK = dict.fromkeys([*ZEROS, ".", "False", *layout.BLANKS], 0.0)
_VALUE_OF_MARK |= dict.fromkeys(["1", "1.0", "True", "x", "X", "×", "*", "✓", "✔"], 1.0)


def matrix_forms(grid: Grid) -> list[Form[OperationSheet]]:
    """A matrix with all of its lines, and one without those that may be figures such as demand."""
    find = cache(partial(_find_matrix, grid))

    def read_whole() -> OperationSheet | None:
        matrix = find()
        return None if matrix.has_sure_figures else _read(matrix.whole)

    def read_marks() -> OperationSheet | None:
        marks = find().without_figures
        return _read(marks) if marks else None

    with_figures = "a matrix of 0 and 1 with other figures beside it"
    return [
        Form("a matrix of times", read_whole, "write 1 for each operation"),
        Form(with_figures, read_marks, "head those figures 'remarks'"),
    ]


class _FoundMatrix(NamedTuple):
    """A matrix, which may have a few rows or columns of figures: other numbers than 0 and 1."""

    whole: Block
    without_figures: Block | None = None
    has_sure_figures: bool = False  # whether those lines have no mark at all


def _find_matrix(grid: Grid) -> _FoundMatrix:
    block = layout.below_titles(layout.whole_sheet(grid), _is_mark)
    block = layout.with_evident_labels(block, _is_mark)
    _refuse_data_as_header(block)
    block = layout.without_notes(block, _is_note)
    block = layout.without_last_columns(block, _is_remark)
    if min(len(block.rows), len(block.columns)) < 2:
        return _FoundMatrix(block)

    is_figure = ~np.vectorize(_is_mark)(block.values)
    for view, shares in ((block.turned, is_figure.mean(axis=0)), (block, is_figure.mean(axis=1))):
        lines = np.flatnonzero(shares)
        are_few = 0 < len(lines) <= min(len(shares) - 2, len(shares) / 2)
        if are_few and view.side is not None and (shares[lines] > 0.5).all():
            marks = view.without([view.rows[line] for line in lines])
            upright = marks.turned if marks.is_turned else marks
            return _FoundMatrix(block, upright, bool((shares[lines] == 1).all()))
    return _FoundMatrix(block)


def _is_mark(cell: object) -> bool:
    return as_text(cell) in _VALUE_OF_MARK


def _is_remark(heading: str, cells: list[object]) -> bool:
    return layout.holds_remarks(cells, lambda cell: _is_mark(cell) or looks_numeric(cell))


def _is_note(label: str, cells: list[object]) -> bool:
    """A line of marks is a machine or a part, even if it is named "length"."""
    is_about_parts = layout.is_note(label) or means(split_unit(label)[0], "amount")
    return layout.is_aside(label) or (is_about_parts and not all(map(_is_mark, cells)))


def _refuse_data_as_header(block: Block) -> None:
    """A header that is all numbers must count the columns, or it is probably a row of data."""
    headings = block.headings
    if not headings or not all(map(looks_numeric, [block.heading(block.side or 0), *headings])):
        return
    if not layout.counts_up(headings) or int(headings[0]) > 1:
        grid = block.grid
        raise InputError(f"{grid.origin}: found {grid.found}; expected names, or only 0 and 1")


def _read(block: Block) -> OperationSheet:
    """The matrix. Machines are in rows, unless its titles or names say that parts are."""
    grid = block.grid
    column_names = _names(block.turned)
    row_names = _names(block)
    # Which side holds the machines is not known yet, so the shorter one meets their lower limit.
    shorter, longer = sorted([len(block.rows), len(block.columns)])
    check_size(f"{grid.origin}: found {grid.found}", shorter, longer)
    labels = column_names or [str(column + 1) for column in block.columns]
    table = block.table(dict(zip(labels, block.columns)))
    entries = {}
    for label, cells in table.columns.items():
        entries[label] = [_VALUE_OF_MARK.get(as_text(cell), cell) for cell in cells]
    # Only a number's sign matters, so either decimal mark will do.
    table = replace(table, columns=entries, decimal=".")
    values = np.column_stack([table.numbers(label, low=0) for label in labels])

    notes = Notes()
    if not np.isin(values, (0, 1)).all():
        _refuse_routing_sheet(grid, row_names, column_names)
        columns = np.array(labels)[~np.isin(values, (0, 1)).all(axis=0)].tolist()
        doubt = f"{grid.origin}: holds more than 0 and 1 in {named('column', map(repr, columns))}"
        doubt += "; any other number counts as 1"
        notes.warnings.append(doubt)
    visits = values > 0
    in_rows = _what_is_in_rows(block)
    if in_rows == "part":
        notes.read.append("parts in rows")
        incidence = Incidence(machines=column_names, parts=row_names, visits=visits.T)
    else:
        incidence = Incidence(machines=row_names, parts=column_names, visits=visits)
    if in_rows is None:
        notes.defaults.append("machines in rows (to turn it, head the rows 'part')")
    extent = f"a matrix of {len(block.rows)} × {len(block.columns)}"
    unused = block.with_unused(Table(grid.origin, table.rows, {}))
    return OperationSheet(incidence, unused, extent, notes)


def _names(block: Block) -> Sequence[str]:
    return () if block.side is None else block.table({"name": block.side}).names("name")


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


def _what_is_in_rows(block: Block) -> str | None:
    """Either "part" or "machine", or None if nothing in the sheet tells."""
    side_word = layout.first_word(block.corner or next(iter(block.turned.titles), ""))
    top_word = next(iter(block.titles), "").removesuffix("s")
    rows_are_like_p1 = _all_match(block.labels, r"p(art)?\d+")
    columns_are_like_m1 = _all_match(block.headings, r"m(achine)?\d+")
    if means(side_word, "part") or (rows_are_like_p1 and columns_are_like_m1):
        return "part"
    if means(side_word, "machine") or means(top_word, "part"):
        return "machine"
    if means(top_word, "machine"):
        return "part"
    return None


def _all_match(names: Sequence[str], pattern: str) -> bool:
    return bool(names) and all(re.fullmatch(pattern, fold(name)) for name in names)
