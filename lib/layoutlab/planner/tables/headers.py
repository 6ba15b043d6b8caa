"""Finding a table's header, and the columns under it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.tables.grids import TITLE_ROWS, Grid, Row
from layoutlab.planner.tables.header_units import (
    is_known_unit,
    side_unit,
    split_brackets,
    split_unit,
    words_of,
)
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.totals import without_totals
from layoutlab.planner.tables.words import CHOICES, NUMERIC, bare, means, spellings

NAMING = ("name", "criterion")  # these columns may stand under any header
LABELS = (*NAMING, "part", "machine", "period", "from", "to", "a", "b")  # they say what a row is


class HeaderMatch(NamedTuple):
    """Which of a grid's rows is the header, and how many of the wanted words it holds."""

    position: int
    matches: int


def find_header(grid: Grid, words: Sequence[str]) -> HeaderMatch:
    """The first row that holds the most of `words`. Our own spellings break ties."""
    own_spellings = {fold(word) for word in words}
    scores = []
    for row in grid.rows[:TITLE_ROWS]:
        texts = {key for cell in row.cells for key in _keys(as_text(cell))}
        found = set()  # of spellings, so that one cell does not count for two words
        for word in words:
            present = [spelling for spelling in spellings(word) if spelling in texts]
            found.update(present[:1])
        scores.append((len(found), len(texts & own_spellings)))
    best = max(scores)
    return HeaderMatch(position=scores.index(best), matches=best[0])


class _Keys(NamedTuple):
    """The ways to compare a header with our words, from the fullest to the barest."""

    whole: str
    brackets_opened: str  # "price (low)" as "price low"
    without_brackets: str
    without_unit: str


@lru_cache(maxsize=4096)
def _keys(header: str) -> _Keys:
    name, in_brackets = split_brackets(header)
    without_unit = bare(split_unit(header)[0])
    return _Keys(fold(header), fold(name + in_brackets), fold(name), fold(without_unit))


def headers_matching(grid: Grid, patterns: Mapping[str, str]) -> tuple[dict[str, str], int | None]:
    """The headers that match regular expressions, by column, and the position of their row."""
    for position, row in enumerate(grid.rows[:TITLE_ROWS] if patterns else []):
        found: dict[str, str] = {}
        for column, pattern in patterns.items():
            for text in map(as_text, row.cells):
                if re.fullmatch(pattern, bare(text), re.IGNORECASE):
                    found.setdefault(column, text)
        if found and sum(cell != "" for cell in row.cells) > 1:  # a lone cell is a title
            return found, position
    return {}, None


def under_header(
    grid: Grid,
    required: Sequence[str],
    optional: Sequence[str],
    aliases: Mapping[str, str] | None = None,
    at: int | None = None,
) -> Table:
    """The wanted columns of a grid that has a header, perhaps below some rows of titles.

    `aliases` gives the user's header for a column, where the caller has already found it, and
    `at` is then the position of that header's row.
    """
    if at is None:
        at = find_header(grid, required).position
    header_row = grid.rows[at]
    header = [as_text(cell) for cell in header_row.cells]
    body = padded(_body(grid, at), len(header))
    width = max((len(row.cells) for row in body), default=len(header))
    body = padded(body, width)
    cells_at = [[row.cells[position] for row in body] for position in range(width)]

    where = f"{grid.origin}, row {header_row.number}"
    wanted = (*required, *optional)
    positions = _exact_positions(header, wanted, grid.merged, where)
    labels = [label_of(header, position) for position in range(width)]
    positions |= {column: labels.index(label) for column, label in (aliases or {}).items()}
    missing = [column for column in wanted if column not in positions]
    # A column of names takes what the others leave, so it chooses last.
    for column in sorted(missing, key=lambda column: column in NAMING):
        free = [position for position in range(len(header)) if position not in positions.values()]
        found = _synonym_positions(column, header, cells_at, free, where)
        if not found:
            _refuse_misspelling(column, [header[position] for position in free], where)
        if not found and column in NAMING and positions:
            found = _positions_of_names(cells_at, free)
        if found:
            positions[column] = found[0]
        elif column in required:
            raise InputError(
                f"{where}: found {grid.found}; the column {column!r} is missing, as we expected "
                f"{listed(required)}"
            )
    refuse_long_rows(grid, at)

    label_positions = [positions[one] for one in (*LABELS, *required[:1]) if one in positions]
    units_below = [""] * width
    if body and _has_no_label(body[0], label_positions) and units_in_row(body[0].cells):
        units_below = units_in_row(body[0].cells)
        body = body[1:]
        cells_at = [cells[1:] for cells in cells_at]

    headers = {}
    units = {}
    for column, position in positions.items():
        text = header[position] if position < len(header) else ""
        if fold(text) != fold(column):
            headers[column] = [text or column] * len(body)
        own_units = (unit_in(text, column), units_below[position])
        units[column] = " ".join(dict.fromkeys(filter(None, own_units)))
    spare = {}
    for position, cells in enumerate(cells_at):
        if position not in positions.values() and any(cell != "" for cell in cells):
            spare[labels[position]] = cells
    table = Table(
        grid.origin,
        [row.number for row in body],
        {column: cells_at[positions[column]] for column in wanted if column in positions},
        grid.delimiter,
        headers=headers,
        spare=spare,
        skipped=[row.number for row in grid.rows[:at]],
        units=units,
    )
    return without_totals(table, [column for column in LABELS if column in table])


def _has_no_label(row: Row, label_positions: Sequence[int]) -> bool:
    """Whether a row names nothing. A name such as "Goods in" or "M1" may look like a unit."""
    labels = [as_text(row.cells[position]) for position in label_positions]
    return all(label == "" or means(label, "unit") for label in labels)


def units_in_row(cells: Sequence[object]) -> list[str]:
    """Each cell as a unit, if the row has a unit and no number. Otherwise the list is empty."""
    texts = [as_text(cell).strip("()[]-") for cell in cells]
    if any(map(looks_numeric, texts)):
        return []
    words = [word for text in texts for word in words_of(text)]
    has_a_unit = any(map(is_known_unit, words)) or any(map(side_unit, texts))
    return texts if has_a_unit else []


def unit_in(header: str, column: str) -> str:
    """The unit in the header of one of our columns. Our own name, as "payback_years", has none."""
    name, in_brackets = split_brackets(header)
    if fold(name) == fold(column):
        return in_brackets
    if fold(header) == fold(column) or (in_brackets and means(name + in_brackets, column)):
        return ""
    return split_unit(header)[1]


def _exact_positions(
    header: Sequence[str], wanted: Sequence[str], has_merged_cells: bool, where: str
) -> dict[str, int]:
    """Where the wanted columns stand that the header calls by our own names."""
    positions = {}
    for column in wanted:
        found = [position for position, text in enumerate(header) if fold(text) == fold(column)]
        if not found:
            continue
        is_one_merged_cell = has_merged_cells and found[-1] - found[0] < len(found)
        if len(found) > 1 and not is_one_merged_cell:
            raise InputError(f"{where}, column {column!r}: duplicate header")
        positions[column] = found[0]
    return positions


def _synonym_positions(
    column: str,
    header: Sequence[str],
    cells_at: Sequence[Sequence[object]],
    free: Sequence[int],
    where: str,
) -> list[int]:
    """The free positions headed by the likeliest other name for `column`, or by it and a unit."""
    suitable = [position for position in free if suits(column, cells_at[position])]
    keys_at = {position: _keys(header[position]) for position in suitable}
    for spelling in spellings(column):
        found = [
            at for at, keys in keys_at.items() if spelling in (keys.whole, keys.brackets_opened)
        ]
        if found:
            return found
    names = (*spellings(column), fold(split_unit(column)[0]))  # a criterion may have a unit too
    without_brackets = {position: keys.without_brackets for position, keys in keys_at.items()}
    without_unit = {position: keys.without_unit for position, keys in keys_at.items()}
    for key_at, spelling in product((without_brackets, without_unit), names):
        found = [position for position, key in key_at.items() if key == spelling]
        if len({header[position] for position in found}) > 1:
            both = " and ".join(repr(header[position]) for position in found[:2])
            raise InputError(f"{where}: both {both} may be {column!r}; rename one of them")
        if found:
            return found
    return []


def _refuse_misspelling(column: str, free_headers: Sequence[str], where: str) -> None:
    """Refuse a header that was probably meant as `column`."""
    key = fold(column)
    by_folded: Mapping[str, str] = {fold(text): text for text in free_headers}
    near = get_close_matches(key, by_folded, n=1, cutoff=0.8)
    if near:
        text = by_folded[near[0]]
        raise InputError(f"{where}, column {text!r}: unknown; did you mean {column!r}?")


def _positions_of_names(cells_at: Sequence[Sequence[object]], free: Sequence[int]) -> list[int]:
    """The free columns that may hold names: full columns of text, or else a full first column."""
    full = [position for position in free if all(cell != "" for cell in cells_at[position])]
    of_text = [position for position in full if not is_numeric(cells_at[position])]
    return of_text or [position for position in full if position == 0]


def label_of(header: Sequence[str], position: int) -> str:
    """What to call a column in a message, even if it has no header."""
    text = header[position] if position < len(header) else ""
    return text or f"number {position + 1}"


def is_numeric(cells: Sequence[object]) -> bool:
    """Whether most of the first filled cells are numbers."""
    sample = [cell for cell in cells[:1000] if cell != ""]
    numbers = sum(looks_numeric(cell) for cell in sample)
    return numbers > len(sample) / 2


def suits(column: str, cells: Sequence[object]) -> bool:
    """Whether any of the cells is of the sort that `column` takes."""
    if column in CHOICES:
        return any(means(as_text(cell), *CHOICES[column]) for cell in cells[:1000])
    if column in NUMERIC:
        return any(looks_numeric(cell) for cell in cells)
    return True


def padded(rows: Sequence[Row], width: int) -> list[Row]:
    """The rows, with blanks added to those that are shorter than `width`."""
    result = []
    for number, cells in rows:
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        result.append(Row(number, cells))
    return result


def rows_below(grid: Grid, at: int) -> list[Row]:
    """The rows under the header in row `at`, padded to its width, without repeats of the header."""
    refuse_long_rows(grid, at)
    return padded(_body(grid, at), len(grid.rows[at].cells))


def _body(grid: Grid, at: int) -> list[Row]:
    header = grid.rows[at].cells
    below = grid.rows[at + 1 :]
    if all(map(looks_numeric, header)):  # a row of values may equal such a header by chance
        return below
    return [row for row in below if row.cells != header]


def refuse_long_rows(grid: Grid, at: int) -> None:
    """In a text file, a row longer than the header has a value that was split at a separator."""
    header = grid.rows[at].cells
    body = _body(grid, at)
    if not grid.delimiter or not body:
        return
    headed_width = max(position for position, cell in enumerate(header) if cell != "") + 1
    last_cells = [row.cells[-1] for row in body if len(row.cells) == len(header)]
    are_names = all(cell != "" and not looks_numeric(cell) for cell in last_cells)
    if len(header) == headed_width + 1 and len(last_cells) == len(body) and are_names:
        return  # a last column of names, under a blank header
    commonest_length, _ = Counter(len(row.cells) for row in body).most_common(1)[0]
    usual_length = max(len(header), commonest_length)
    for number, cells in body:
        if len(cells) > usual_length or any(cell != "" for cell in cells[headed_width:]):
            raise InputError(
                f"{grid.origin}, row {number}, column {headed_width + 1}: more cells than the "
                f"header has; put quotes around a value that contains {grid.delimiter!r}"
            )
