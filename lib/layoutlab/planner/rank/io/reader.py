"""Reads a decision problem from the tables that tables.csv declares.

One sheet may also hold both tables, and one_sheet.py splits it.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted, listed
from layoutlab.papers.rank.problem import THRESHOLDS, Criterion, Problem
from layoutlab.planner.rank.io import doubts
from layoutlab.planner.rank.io.one_sheet import find_layouts, split_sheet
from layoutlab.planner.rank.io.properties import evident_properties, property_of
from layoutlab.planner.rank.io.thresholds import read_thresholds
from layoutlab.planner.tables import Book, Table, fold, layout
from layoutlab.planner.tables.declarations import declaration_of
from layoutlab.planner.tables.forms import Form, decide
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.headers import suits, under_header
from layoutlab.planner.tables.layout import Block
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.totals import without_totals
from layoutlab.planner.tables.words import means

CRITERION_COLUMNS = tuple(declaration_of("rank").required("criteria"))
OPTIONAL_CRITERION_COLUMNS = tuple(declaration_of("rank").optional("criteria"))
THRESHOLD_COLUMNS = ("q", "p", "s")

ONE_SHEET = "decision"  # what the notes call a sheet that holds both tables

MAX_ALTERNATIVES = 100_000
MAX_CRITERIA = 100
MAX_GAUSSIAN_PAIRS = 5e9  # the one preference function that has to visit every pair


def from_book(book: Book) -> Problem:
    """Read a problem from the tables `criteria` and `alternatives`, or from one sheet with both.

    Args:
        book: The input tables.

    Returns:
        The validated problem. Its `weights` are None if none are given, so that PSI finds them.

    Raises:
        InputError: A table cannot be used. The message names the row, column and cause.
    """
    book.declare("rank")
    # A lone table is the whole decision, whatever its name.
    if len(book.titles) > 1 and book.has_optional("criteria"):
        criteria_table, alternatives = _open_two_tables(book)
    else:
        criteria_table, alternatives = _open_one_sheet(book)
    alternatives.limit(MAX_ALTERNATIVES, "alternatives", least=2)
    criteria = _read_criteria(criteria_table, alternatives, book.notes)

    names = alternatives.names("name")
    columns = [alternatives.numbers(criterion.name, percent=True) for criterion in criteria]
    values = np.column_stack(columns)
    _limit_gaussian_pairs(alternatives, criteria, values)

    weights = _read_weights(criteria_table)
    doubts.warn_of_false_alternatives(alternatives, names, values, weights, book.notes)
    is_blank = np.isnan(weights)
    if is_blank.all():
        book.notes.defaults.append("weights by PSI, as none are given")
        book.lacks("weight")
        _refuse_values_unfit_for_psi(alternatives, criteria, values)
        return Problem(names, criteria, values)
    criteria_table.refuse(is_blank, "weight", "give every weight, or none to have PSI find them")
    if not weights.any():
        criteria_table.fail(0, "weight", "every weight is 0")
    return Problem(names, criteria, values, weights)


def _open_two_tables(book: Book) -> tuple[Table, Table]:
    """The two tables. A row of weights or the like among the alternatives moves to the criteria."""
    criteria = _open_criteria(book)
    criterion_names = _read_criterion_names(criteria)
    alternatives = book.table("alternatives", ["name", *criterion_names])
    labels = [as_text(cell) for cell in alternatives.cells("name")]
    cells = np.array([alternatives.cells(name) for name in criterion_names], dtype=object).T
    given = [name for name in criteria.columns if layout.filled(criteria.cells(name))]
    row_of = evident_properties(labels, cells, given)
    for row, label in enumerate(labels):
        if len(label) > 1 and property_of(label) == "weight":  # W stays an alternative
            row_of["weight"] = row
            break

    for name, row in row_of.items():
        if name == "weight":
            criteria = _with_weights(criteria, alternatives.subset([row]), criterion_names)
        else:
            criteria = replace(criteria, columns={**criteria.columns, name: cells[row].tolist()})
        what = "weights" if name == "weight" else f"the {name} of each criterion"
        book.notes.warn(f"{alternatives.where(row, 'name')}: read as {what}, and not ranked")
    other_rows = [row for row in range(len(labels)) if row not in row_of.values()]
    return criteria, alternatives.subset(other_rows)


class _CriteriaTable(NamedTuple):
    table: Table
    weight_header: str  # blank unless the weights were told by their cells

    @property
    def meaning(self) -> object:
        return self.table.columns


def _open_criteria(book: Book) -> Table:
    """The table `criteria`, which has a row or a column for each criterion."""
    grid = book.grid("criteria")
    read = partial(_read_criteria_form, grid)
    forms = [
        Form("a row for each criterion", partial(read, False), "rename the criterion 'direction'"),
        Form("a column for each criterion", partial(read, True), "turn it, so that they are rows"),
    ]
    if not any(means(as_text(cell), "direction") for cell in grid.rows[0].cells[1:]):
        side = [as_text(row.cells[0]) for row in grid.rows]
        if any(means(text, "direction") for text in side[1:]):
            forms.reverse()  # so that an error speaks of the form that was meant
    table, weight_header = decide(grid, forms, "the columns criterion and direction")
    if weight_header:
        book.notes.warn(
            f"{grid.origin}: {weight_header!r} is read as the weights, as no other numbers "
            "are left for them; if it is not, head it 'remarks'"
        )
    extent = counted(len(table), "column") if table.across else None
    return book.noted("criteria", table, OPTIONAL_CRITERION_COLUMNS, extent)


def _read_criteria_form(grid: Grid, is_sideways: bool) -> _CriteriaTable:
    """A column under an unknown header is taken if it alone can hold the directions or weights."""
    sheet = layout.without_blank_columns(layout.whole_sheet(grid))
    upright = grid
    if is_sideways:
        rows = [Row(column, sheet.column(column)) for column in sheet.columns]
        upright = replace(grid, rows=rows, delimiter=None)
    required: tuple[str, ...] = CRITERION_COLUMNS
    optional: tuple[str, ...] = OPTIONAL_CRITERION_COLUMNS
    try:
        table = under_header(upright, required, optional)
    except InputError:
        required, optional = ("criterion",), ("direction", *optional)
        table = under_header(upright, required, optional)

    header_of = {}
    for name in ("direction", "weight"):
        headers = [
            header for header, cells in table.spare.items() if _may_hold(name, header, cells)
        ]
        if name not in table and len(table) > 1 and len(headers) == 1:
            header_of[name] = headers[0]
    table = under_header(upright, required, optional, header_of)
    if "direction" not in table or not len(table):
        raise InputError(
            f"{grid.origin}: found {grid.found}; expected a column 'direction' with max or min "
            "for each criterion"
        )
    if is_sideways:
        table = _turned_back(table, sheet)
    table.keywords("direction", ("max", "min"))
    return _CriteriaTable(table, header_of.get("weight", ""))


def _turned_back(table: Table, sheet: Block) -> Table:
    """The table of a turned sheet, with the places that the user sees. Its rows are columns."""
    block = replace(sheet.turned, rows=table.rows, header=max(table.rows[0] - 1, 0))
    line_of: dict[str, int] = {}
    for name, cells in table.columns.items():
        free = block.without(columns=line_of.values()).columns
        line_of[name] = next(line for line in free if block.column(line) == cells)
    block = replace(block, side=line_of["criterion"], columns=list(line_of.values()))
    return block.with_unused(block.table(line_of))


def _may_hold(name: str, header: str, cells: list[object]) -> bool:
    if name == "weight":
        is_serial = layout.are_row_numbers(cells)
        is_explained = is_serial or layout.is_note(header) or doubts.SUMMARY_WORD.search(header)
        return all(map(looks_numeric, cells)) and not is_explained
    # Unknown words under a known header are taken too, so that the refusal names them.
    are_dashes = all(cell in layout.BLANKS for cell in cells)
    return means(header, name) or (all(suits(name, [cell]) for cell in cells) and not are_dashes)


def _with_weights(criteria: Table, weight_row: Table, criterion_names: tuple[str, ...]) -> Table:
    """The criteria with the row's weights. If they have their own, the two sets must agree."""
    in_row = np.array(
        [weight_row.numbers(name, low=0, percent=True)[0] for name in criterion_names]
    )
    own = _read_weights(criteria)
    if np.isnan(own).all():
        return replace(criteria, columns={**criteria.columns, "weight": in_row.tolist()})
    are_proportional = np.allclose(in_row * own.sum(), own * in_row.sum(), rtol=1e-6, atol=0)
    if not are_proportional:
        weight_row.fail(0, "name", "these weights differ from those of 'criteria'; delete one set")
    return criteria


def _open_one_sheet(book: Book) -> tuple[Table, Table]:
    """The two tables, cut from the one sheet that holds the whole decision."""
    _choose_sheet(book)
    grid = book.grid(ONE_SHEET)
    criteria, alternatives, description, guesses = split_sheet(grid)
    for guess in guesses:
        book.notes.warn(guess)

    criterion_names = _read_criterion_names(criteria)
    alternative_names = alternatives.names("name")
    doubts.warn_of_numbers_as_names(grid, criterion_names, "criteria", book.notes)
    doubts.warn_of_numbers_as_names(grid, alternative_names, "alternatives", book.notes)
    doubts.warn_of_row_apart(alternatives, book.notes)
    doubts.warn_of_merged_weights(grid, criteria, book.notes)

    extent = f"{counted(len(alternatives), 'alternative')}, {len(criteria)} {description}"
    alternatives = book.noted(ONE_SHEET, without_totals(alternatives, ["name"]), extent=extent)
    return replace(criteria, decimal=alternatives.decimal), alternatives


def _choose_sheet(book: Book) -> None:
    """Take the first sheet that can be the whole decision, trying `alternatives` before all."""
    for title in [book.title("alternatives"), *book.titles]:
        if not title:
            continue
        book.take(ONE_SHEET, title)
        try:
            if len(book.titles) == 1 or find_layouts(book.grid(ONE_SHEET)):
                return
        except InputError:  # an empty sheet
            continue
    book.grid("criteria")  # raises the error that this table is missing


def _read_criterion_names(table: Table) -> tuple[str, ...]:
    """The names, which must also be able to head the columns of `alternatives`."""
    table.limit(MAX_CRITERIA, "criteria")
    names = table.names("criterion")
    as_headers = [fold(name) for name in names]
    table.distinct(as_headers, "criterion", "criterion")
    is_taken = [header == "name" for header in as_headers]
    table.refuse(is_taken, "criterion", "'name' is taken by the alternatives' names")
    return names


def _read_criteria(table: Table, alternatives: Table, notes: Notes) -> tuple[Criterion, ...]:
    names = _read_criterion_names(table)
    directions = table.keywords("direction", ("max", "min"))
    columns = {key: read_thresholds(table, key, alternatives, notes) for key in THRESHOLD_COLUMNS}
    functions = _read_functions(table, columns, notes)

    criteria = []
    unused = []
    for row, (name, direction, function) in enumerate(zip(names, directions, functions)):
        given = {key: float(column[row]) for key, column in columns.items()}
        needed = {key: given[key] for key in THRESHOLDS[function]}
        _check_thresholds(table, row, function, needed)
        criteria.append(Criterion(name, maximise=direction == "max", function=function, **needed))
        needless = [key for key, value in given.items() if key not in needed and value > 0]
        if needless:
            unused.append(f"{' and '.join(needless)} of {name} ({function})")

    if unused:
        notes.unused.append(f"the thresholds {listed(unused)}")
        notes.warn(f"{table.origin}: their function does not use the thresholds {listed(unused)}")
    return tuple(criteria)


def _read_functions(table: Table, thresholds: dict[str, np.ndarray], notes: Notes) -> list[str]:
    """The preference functions. If none is named, each is the one that its thresholds call for."""
    names = table.texts("criterion")
    texts = table.texts("function", optional=True)
    # Level has the same thresholds as linear, but is seldom meant.
    function_with = {keys: function for function, keys in THRESHOLDS.items() if keys}
    may_infer = not any(texts)
    inferred = []
    for row, text in enumerate(texts):
        keys = "".join(key for key, column in thresholds.items() if column[row] > 0)
        if may_infer and keys in function_with:
            texts[row] = function_with[keys]
            inferred.append(f"{texts[row]} for the {' and '.join(keys)} of {names[row]}")
        elif keys == "qp" and text and not means(text, *THRESHOLDS):
            # The nearest spelling may be that of a function with other thresholds.
            table.fail(row, "function", f"unknown word {text!r}; q and p suit level or linear")
    if inferred:
        notes.warn(f"{table.origin}: no function is named, so we take {listed(inferred)}")
    if without_function := [name for name, text in zip(names, texts) if not text]:
        notes.defaults.append(f"the usual function for {listed(without_function)}")
    table = replace(table, columns={**table.columns, "function": [*texts]})
    return table.keywords("function", THRESHOLDS, default="usual")


def _check_thresholds(table: Table, row: int, function: str, thresholds: dict[str, float]) -> None:
    """Refuse a criterion whose preference function lacks a threshold, or has them out of order."""
    for key, value in thresholds.items():
        if key == "s" and (np.isnan(value) or value == 0):
            table.fail(row, key, f"the {function} function needs s above 0")
        if np.isnan(value):
            table.fail(row, key, f"the {function} function needs {key}")
    if "q" in thresholds and "p" in thresholds and thresholds["q"] > thresholds["p"]:
        table.fail(row, "q", f"q = {thresholds['q']:g} is above p = {thresholds['p']:g}")


def _read_weights(criteria: Table) -> np.ndarray:
    """The weight of each criterion, with NaN for a blank."""
    return criteria.numbers("weight", low=0, default=np.nan, percent=True)


def _limit_gaussian_pairs(
    alternatives: Table, criteria: tuple[Criterion, ...], values: np.ndarray
) -> None:
    pairs = 0
    for criterion, column in zip(criteria, values.T):
        if criterion.function == "gaussian":
            pairs += len(np.unique(column)) ** 2
    if pairs > MAX_GAUSSIAN_PAIRS:
        raise InputError(
            f"{alternatives.origin}: past the limit of {MAX_GAUSSIAN_PAIRS:.0e} gaussian pairs"
        )


def _refuse_values_unfit_for_psi(
    alternatives: Table, criteria: tuple[Criterion, ...], values: np.ndarray
) -> None:
    """PSI divides by the largest value of a max criterion, and by every value of a min one."""
    cause = "PSI divides by these values and needs them positive; give weights instead"
    for criterion, column in zip(criteria, values.T):
        zero_is_allowed = criterion.maximise and column.any()
        is_unfit = column < 0 if zero_is_allowed else column <= 0
        alternatives.refuse(is_unfit, criterion.name, cause)
