"""Reads the table `claims`, and the entries of a printed ranking, which are claims too."""

import math
from dataclasses import replace
from decimal import Decimal

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.phrases import listed
from layoutlab.planner.api.templates import MANUSCRIPT_TABLES
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.declarations import declaration_in
from layoutlab.planner.tables.digits import digits_of
from layoutlab.planner.tables.numerals import Percentage, is_percentage
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import finder, fold
from layoutlab.review.manuscript.appraisers.base import Appraiser
from layoutlab.review.manuscript.contents import Claim, PrintedSolution
from layoutlab.review.verdicts import Printed

MAX_CLAIMS = 5000
RANKING_COLUMNS = ("plus", "minus", "net", "rank")
OTHER_SPELLINGS = {"utilization": "utilisation", "groupingefficacy": "efficacy"}


def open_claims(book: Book) -> Table:
    declared = declaration_in(MANUSCRIPT_TABLES)
    table = book.table("claims", declared.required("claims"), declared.optional("claims"))
    table.limit(MAX_CLAIMS, "claims", least=0)
    table.names("claim")
    return table


def read_claim(
    table: Table, row: int, appraiser: Appraiser, solution: PrintedSolution | None, book: Book
) -> Claim:
    entry = table.subset([row])
    quantity = _quantity(entry, appraiser)
    claim = _claim(table, row, "printed", quantity, appraiser, book)
    return replace(
        claim,
        id=entry.texts("claim")[0],
        where=entry.texts("where")[0],
        solution=solution,
        is_called_best=entry.keywords("best", ("yes", "no"), "no") == ["yes"],
    )


def _quantity(entry: Table, appraiser: Appraiser) -> str:
    """Our name for the quantity in a row."""
    text = entry.texts("quantity")[0]
    known = appraiser.quantities
    if text in known:
        return text
    measure, slash, name = (part.strip() for part in text.partition("/"))
    measure = OTHER_SPELLINGS.get(fold(measure), fold(measure))
    alike = [one for one in known if fold(one.partition("/")[0]) == measure]
    names = [one.partition("/")[2] for one in alike]
    index = finder(names)(name) if slash else None
    if index is not None:
        return alike[index]
    if not slash and "" in names:
        return alike[names.index("")]
    cause = f"unknown quantity {text!r}; {suggest(text, known)}"
    if slash and any(names):
        cause = f"unknown name {name!r}; {suggest(name, filter(None, names))}"
    raise InputError(f"{entry.where(0, 'quantity')}: {cause}")


def _claim(
    table: Table, row: int, column: str, quantity: str, appraiser: Appraiser, book: Book
) -> Claim:
    """The claim that one cell makes, still without its id and its place."""
    cell = table.cells(column)[row]
    value = _number(table, row, column, book)
    is_share = appraiser.quantities[quantity].is_share
    if is_percentage(cell) and not is_share:
        table.fail(row, column, f"the {appraiser.quantities[quantity].words} is no percentage")
    last_digit = digits_of(cell, value).last
    as_typed = as_text(cell)
    scale = 1
    if is_percentage(cell):
        scale = 100
        value *= scale
        last_digit *= scale
        if isinstance(cell, Percentage):
            as_typed = f"{value:.12g}%"
    elif quantity == "efficacy" and 1.5 < value <= 100:  # it is often printed without the sign
        scale = 100
    digits = Decimal(round(value / last_digit)).scaleb(round(math.log10(last_digit)))
    return Claim("", "", quantity, as_typed, Printed(str(digits)), appraiser.case, scale=scale)


def _number(table: Table, row: int, column: str, book: Book) -> float:
    """Each row has its own unit. The other rows stay in view, as evidence of the decimal mark."""
    entry = table.subset([row])
    columns = {column: entry.cells(column), "all": table.cells(column)}
    entry = replace(entry, columns=columns, scales={})
    try:
        return float(entry.numbers(column, percent=True)[0])
    except InputError:
        if entry.decimal:
            raise
    value = float(replace(entry, decimal=".").numbers(column, percent=True)[0])
    book.notes.warn(
        f"{entry.where(0, column)}: {entry.cells(column)[0]!r} is read as {value:.15g}; if the "
        "manuscript has decimal commas, give the decimal option"
    )
    return value


def has_numbers(ranking: Table) -> bool:
    return any(column in ranking for column in RANKING_COLUMNS)


def in_ranking(name: str, book: Book, appraiser: Appraiser) -> list[Claim]:
    """A claim for each number in a ranking that has been read. If it has none, for each place."""
    table = book.tables_read["ranking"]
    names = appraiser.problem.names
    alternatives = [names[index] for index in table.indices("name", names)]
    table.distinct(alternatives, "name", "name")
    if not has_numbers(table):
        if table.spare:  # the rows may be in any order
            unknown = next(iter(table.spare))
            raise InputError(
                f"{table.origin}, column {unknown!r}: unknown; expected {listed(RANKING_COLUMNS)}"
            )
        places: list[object] = list(range(1, len(table) + 1))
        table = replace(table, columns={**table.columns, "rank": places})

    claims = []
    for row, alternative in enumerate(alternatives):
        for column in RANKING_COLUMNS:
            if column in table:
                quantity = f"{column}/{alternative}"
                claim = _claim(table, row, column, quantity, appraiser, book)
                claims.append(replace(claim, id=f"{name}/{quantity}", where=name))
    return claims


def not_among(more: list[Claim], claims: list[Claim]) -> list[Claim]:
    """Those of some further claims that the reviewer has not also entered by hand."""
    entered = {(claim.case, claim.quantity, claim.value) for claim in claims}
    ids = {claim.id for claim in claims}
    new = [claim for claim in more if (claim.case, claim.quantity, claim.value) not in entered]
    return [replace(claim, id=f"{claim.id} (2)") if claim.id in ids else claim for claim in new]
