"""How tables become a decision problem."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.rank.io import one_sheet
from layoutlab.rank.problem import THRESHOLDS, Criterion, Problem
from layoutlab.tables import Book, Table, fold
from layoutlab.tables.headers import is_numeric
from layoutlab.tables.notes import Notes, counted, listed
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.table import as_text
from layoutlab.tables.words import means

MAX_ALTERNATIVES, MAX_CRITERIA = 100_000, 100
MAX_GAUSSIAN_PAIRS = 5e9  # the one preference function that has to visit every pair
OPTIONAL = ("function", "q", "p", "s", "weight")
NO_THRESHOLD = ("-", "–", "—", "n/a", "N/A")
SUMMARY = re.compile(
    r"\b(max(imum)?|min(imum)?|mean|median|average|best|worst|ideal|target|range|std|veto"
    r"|threshold|priority|میانگین|بیشینه|کمینه|حداکثر|حداقل)\b",
    re.IGNORECASE,
)


def from_book(book: Book) -> Problem:
    table, alternatives = _two_tables(book) if _has_two_tables(book) else _one_sheet(book)
    criteria, notes = _criteria(table, book.notes), book.notes
    alternatives.limit(MAX_ALTERNATIVES, "alternatives", least=2)
    names = alternatives.names("name")
    values = np.column_stack([alternatives.numbers(criterion.name) for criterion in criteria])
    gaussian = [x for x, criterion in zip(values.T, criteria) if criterion.function == "gaussian"]
    if sum(len(np.unique(column)) ** 2 for column in gaussian) > MAX_GAUSSIAN_PAIRS:
        raise InputError(
            f"{alternatives.origin}: past the limit of {MAX_GAUSSIAN_PAIRS:.0e} gaussian pairs"
        )
    for label, cells in alternatives.spare.items():
        if is_numeric(cells) and not means(label, "serial", "total"):
            notes.warn(f"{alternatives.origin}: the column {label!r} is not among the criteria")

    weights = table.numbers("weight", low=0, default=np.nan, percent=True)
    _doubt_strangers(alternatives, names, values, weights, notes)
    if np.isnan(weights).all():
        notes.defaults.append("weights by PSI, as none are given")
        book.lacks("the weights")
        for column, criterion in zip(values.T, criteria):
            unfit = (column < 0) | (column == 0) & (not criterion.maximise or not column.any())
            cause = "PSI divides by these values and needs them positive; give weights instead"
            alternatives.refuse(unfit, criterion.name, cause)
        return Problem(names, criteria, values)
    table.refuse(np.isnan(weights), "weight", "give every weight, or none to have PSI find them")
    table.refuse([not weights.any()], "weight", "every weight is 0")
    return Problem(names, criteria, values, weights)


def _has_two_tables(book: Book) -> bool:
    """A lone table is the whole decision, whatever its name."""
    return len(book.titles) != 1 and (not book.titles or book.has_optional("criteria"))


def _two_tables(book: Book) -> tuple[Table, Table]:
    table = book.table("criteria", ["criterion", "direction"], OPTIONAL)
    labels = _labels(table)
    alternatives = book.table("alternatives", ["name", *labels])
    names = [as_text(cell) for cell in alternatives.cells("name")]
    for row in (row for row, name in enumerate(names) if len(name) > 1):
        if one_sheet.property_of(names[row]) == "weight":
            table = _with_weights(table, alternatives.subset([row]), labels)
            book.notes.warn(f"{alternatives.where(row, 'name')}: read as weights, and not ranked")
            return table, alternatives.subset([k for k in range(len(names)) if k != row])
    return table, alternatives


def _with_weights(table: Table, line: Table, labels: tuple[str, ...]) -> Table:
    found = np.array([line.numbers(label, low=0, percent=True)[0] for label in labels])
    given = table.numbers("weight", low=0, default=np.nan, percent=True)
    if np.isnan(given).all():
        return replace(table, columns={**table.columns, "weight": found.tolist()})
    if not np.allclose(found * given.sum(), given * found.sum(), rtol=1e-6, atol=0):
        line.fail(0, "name", "these weights differ from those of 'criteria'; delete one set")
    return table


def _one_sheet(book: Book) -> tuple[Table, Table]:
    titles = [book.title("alternatives") or "", *book.titles]
    for title in filter(None, titles):  # the first that can be the whole decision
        book.take("decision", title)
        try:
            if len(book.titles) == 1 or one_sheet.layout_of(book.grid("decision")):
                break
        except InputError:  # an empty sheet
            continue
    else:
        book.grid("criteria")  # it says what is missing
    table, alternatives, manner = one_sheet.split(book.grid("decision"))
    _doubt_sheet(book, table, alternatives)
    extent = f"{counted(len(alternatives), 'alternative')}, {len(table)} {manner}"
    alternatives = book.noted("decision", alternatives, extent=extent)
    return replace(table, decimal=alternatives.decimal), alternatives


def _doubt_sheet(book: Book, table: Table, alternatives: Table) -> None:
    for what, names in {
        "criteria": _labels(table),
        "alternatives": alternatives.names("name"),
    }.items():
        if all(map(looks_numeric, names)) and not _is_a_run(names):
            book.notes.warn(f"{table.origin}: took {listed(names, 3)} for the names of the {what}")
    for number, cells in book.grid("decision").rows:
        stray = number in alternatives.skipped and sum(map(looks_numeric, cells)) > 1
        if stray and not means(as_text(cells[0] or cells[1]), "serial"):
            book.notes.warn(f"{table.origin}, row {number}: its numbers are not used")
    if gaps := np.flatnonzero(np.diff(alternatives.rows) > 1).tolist():
        where = alternatives.where(gaps[0] + 1, "name")
        book.notes.warn(
            f"{where}: ranked as an alternative, though it stands apart from those above"
        )
    weights = table.cells("weight")
    if book.grid("decision").merged and any(a == b != "" for a, b in pairwise(weights)):
        total = table.numbers("weight", default=0, percent=True).sum()
        if not np.isclose(total, [1, 100], rtol=0.011).any():
            book.notes.warn(f"{table.origin}: a merged weight counts in full for each criterion")


def _is_a_run(names: tuple[str, ...]) -> bool:
    numbers = [int(name) for name in names if name.isdecimal()]
    return len(numbers) == len(names) and max(numbers, default=0) - min(numbers, default=0) <= len(
        names
    )


def _labels(table: Table) -> tuple[str, ...]:
    table.limit(MAX_CRITERIA, "criteria")
    names = table.names("criterion")
    table.distinct(map(fold, names), "criterion", "criterion")
    taken = (fold(name) == "name" for name in names)
    table.refuse(taken, "criterion", "'name' is taken by the alternatives' names")
    return names


def _doubt_strangers(
    table: Table, names: tuple[str, ...], values: np.ndarray, weights: np.ndarray, notes: Notes
) -> None:
    """Warn of rows that are ranked, but look like weights, thresholds or a summary."""
    shares = (values >= 0).all(axis=1) & np.isclose(values.sum(axis=1), 1, atol=0.011, rtol=0)
    lone = shares & (shares.sum() == 1) & (np.abs(values[~shares]).sum(axis=1) > 2).all()
    hundred = (values >= 0).all(axis=1) & (values.sum(axis=1) == 100)
    lone |= hundred & (hundred.sum() == 1) & np.isnan(weights).all()
    like_weights = (lone | (values == weights).all(axis=1)) & (values.shape[1] > 1)
    letters = one_sheet.one_letter_names(names)
    for row, name in enumerate(names):
        what = "weight" if like_weights[row] else one_sheet.property_of(name, letters)
        if what or SUMMARY.search(name):
            notes.warn(
                f"{table.where(row, 'name')}: {name!r} is ranked as an alternative, "
                f"but looks like {f'the {what} of each criterion' if what else 'a summary'}"
            )


def _criteria(table: Table, notes: Notes) -> tuple[Criterion, ...]:
    names, directions = _labels(table), table.keywords("direction", ("max", "min"))
    functions = table.keywords("function", THRESHOLDS, "usual")
    struck = {k: ["" if c in NO_THRESHOLD else c for c in table.cells(k)] for k in "qps"}
    table = replace(table, columns={**table.columns, **struck})
    given = {key: table.numbers(key, low=0, default=np.nan) for key in "qps"}
    criteria, idle = [], []
    for row, (name, direction, function) in enumerate(zip(names, directions, functions)):
        thresholds = {key: float(given[key][row]) for key in THRESHOLDS[function]}
        for key, value in thresholds.items():
            if np.isnan(value) or (key == "s" and value == 0):
                cause = f"the {function} function needs {key}" + " above 0" * (key == "s")
                table.fail(row, key, cause)
        if thresholds.get("q", 0) > thresholds.get("p", np.inf):
            table.fail(row, "q", f"q = {thresholds['q']:g} is above p = {thresholds['p']:g}")
        if spare := [key for key in "qps" if key not in thresholds and given[key][row] > 0]:
            idle.append(f"{' and '.join(spare)} of {name} ({function})")
        criteria.append(Criterion(name, direction == "max", function, **thresholds))
    if plain := [name for name, cell in zip(names, table.cells("function")) if cell == ""]:
        notes.defaults.append(f"the usual function for {listed(plain)}")
    if idle:
        notes.unused.append(f"the thresholds {listed(idle)}")
        notes.warn(f"{table.origin}: their function does not use the thresholds {listed(idle)}")
    return tuple(criteria)
