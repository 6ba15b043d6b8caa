"""The warnings about filled cells that had no part in the problem. Only plain remarks get none."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from layoutlab.core.phrases import named
from layoutlab.planner.tables.declarations import Declaration, Entry
from layoutlab.planner.tables.grids import Row
from layoutlab.planner.tables.headers import is_numeric, suits
from layoutlab.planner.tables.layout import are_row_numbers, filled
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.sources import OTHER_TABLE_FILES, Page
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.totals import may_be_total
from layoutlab.planner.tables.words import CHOICES, bare, means

NO_EFFECT = "it has no effect on the answer"
_KEYWORDS = (*CHOICES["direction"], *CHOICES["function"])
_UNIT_IN_TITLE = re.compile(
    r"""
    (?:\bin\ |[(\[]) ([^)\],;]+)    # "in mm" or "(mm)"
    | ((?:\bper\ |/) \w+)           # "per month"
    | \b(\w+ly|annual)\b            # "monthly"
    """,
    re.IGNORECASE | re.VERBOSE,
)


def consequences(absent: Iterable[Entry]) -> str:
    """What follows from the absence of these columns or tables, to come after "so"."""
    return ", and ".join(dict.fromkeys(entry.without for entry in absent if entry.without))


def unused_columns(
    table: Table, optional: Sequence[Entry], only_if_meant: bool = False
) -> Iterator[str]:
    """A warning for each column that was left out. It may be meant as a blank `optional` one."""
    blank = [entry for entry in optional if not table.is_filled(entry.column)]
    unit_is_idle = "criterion" in table or bool(table.across)  # a criterion's unit changes no rank
    for label, cells in table.spare.items():
        is_merged_copy = (
            label in map(table.header, table.columns) and cells in table.columns.values()
        )
        if is_merged_copy or _is_remark(label, cells, unit_is_idle):
            continue
        meant_for = [entry for entry in blank if _could_serve_as(entry, cells)]
        start = f"{table.origin}: the column {label!r} was not used, so"
        if meant_for and not may_be_total(label):
            names = " or ".join(entry.column for entry in meant_for)
            follows = consequences(meant_for) or NO_EFFECT
            yield f"{start} {follows}; if it is meant as {names}, give it that header"
        elif not only_if_meant:
            yield f"{start} {NO_EFFECT}; if it is only a remark, head it 'remarks'"


def _is_remark(label: str, cells: Sequence[object], unit_is_idle: bool) -> bool:
    """Whether a line is labelled as remarks, is free text without a label, or counts 1, 2, 3."""
    entries = filled(cells)
    has_no_header = bool(re.fullmatch(r"number \d+|Unnamed: \d+", label))
    if not entries or means(bare(label), "remarks"):
        return True
    if are_row_numbers(entries) and (has_no_header or means(label, "serial")):
        return True
    is_idle_unit = unit_is_idle and means(label, "unit")
    return (has_no_header or is_idle_unit) and _is_free_text(entries)


def _is_free_text(cells: Sequence[object]) -> bool:
    texts = set(map(as_text, cells))
    return not any(looks_numeric(text) or means(text, *_KEYWORDS, "yes", "no") for text in texts)


def _could_serve_as(entry: Entry, cells: Sequence[object]) -> bool:
    if entry.choices:
        return not is_numeric(cells) and suits(entry.column, cells)
    return is_numeric(cells) or entry.unit == "text"


def unused_rows(table: Table, rows: Sequence[Row], matters: Callable[[str], bool]) -> Iterator[str]:
    """A warning for the rows that were left out, except for titles and remarks.

    Args:
        table: What was read.
        rows: All rows of its sheet.
        matters: Tells whether a unit, such as "mm", would change what the table means.
    """
    skipped = set(table.skipped)
    first_row = min(table.rows, default=0)
    totals = []
    others = []
    for number, cells in (row for row in rows if row.number in skipped):
        texts = list(dict.fromkeys(map(as_text, filled(cells))))
        is_title = _is_free_text(texts) and (number < first_row or len(texts) == 1)
        if is_title or (len(texts) > 1 and _is_remark(texts[0], texts[1:], not table.scales)):
            for unit in filter(matters, _possible_units(" ; ".join(texts))):
                yield (
                    f"{table.origin}: row {number} was not used, so its unit {unit!r} is not "
                    "applied; write the unit in brackets after each header that has it"
                )
        elif any(map(may_be_total, texts)):
            totals.append(number)
        else:
            others.append(number)
    if totals:
        yield f"{table.origin}: we take {named('row', totals)} for totals, which we leave out"
    if others:
        yield f"{table.origin}: nothing was read from {named('row', others)}, so {NO_EFFECT}"


def _possible_units(title: str) -> list[str]:
    return [unit for groups in _UNIT_IN_TITLE.findall(title) for unit in groups if unit]


def unread_columns(table: Table) -> Iterator[str]:
    """A warning for each column that we know, but that this problem had no use for."""
    for column in table.columns:
        if column not in table.asked and table.is_filled(column):
            header = table.header(column)
            yield f"{table.origin}: the column {header!r} was not used, so {NO_EFFECT}"


def unused_tables(
    origin: str,
    pages: Sequence[Page],
    files: Sequence[str],
    declared: Declaration,
    absent: Sequence[str],
) -> Iterator[str]:
    """A warning for the tables that nothing was read from. One may be meant as an `absent` one."""
    titles = []
    for page in filter(_holds_a_table, pages):
        if means(page.title, *declared.tables):
            yield (
                f"{origin}: {page.title!r} was not used, so {NO_EFFECT}; another table takes its "
                "place, or this problem has no need of it"
            )
        else:
            titles.append(page.title)
    titles += [name for name in files if Path(name).suffix.lower() in OTHER_TABLE_FILES]
    if not titles:
        return
    start = f"{origin}: nothing was read from {named('table', map(repr, titles))}, so"
    if absent:
        names = " or ".join(dict.fromkeys(absent))
        follows = consequences(declared.tables.get(one) or declared.column(one) for one in absent)
        follows = follows or NO_EFFECT
        yield f"{start} {follows}; if it holds {names}, name and place it as the template does"
    else:
        yield f"{start} {NO_EFFECT}; if it is only a remark, name it 'remarks'"


def _holds_a_table(page: Page) -> bool:
    """Whether a page is more than a note: it has two rows with several cells or with a number."""
    if means(page.title, "remarks"):
        return False
    with warnings.catch_warnings(action="ignore"):  # the encoding of an unused file is no matter
        rows = [filled(row.cells) for row in page.rows]
    return sum(len(cells) > 1 or looks_numeric(cells[0]) for cells in rows) > 1
