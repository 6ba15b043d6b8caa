"""Finding a table's header, and the columns under it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from ..errors import InputError
from . import grids
from .grids import Grid
from .table import Table, as_text
from .text import fold

TITLE_ROWS = 30  # how far down a header may stand


def under_header(grid: Grid, required: Sequence[str], optional: Sequence[str]) -> Table:
    at, _ = find_header(grid, required)
    number, header = grid.rows[at][0], [as_text(cell) for cell in grid.rows[at][1]]
    wanted = {fold(column): column for column in (*required, *optional)}
    spare = {fold(text): text for text in header if text and fold(text) not in wanted}
    where = f"{grid.origin}, row {number}"
    positions = {}
    for key, column in wanted.items():
        found = [position for position, text in enumerate(header) if fold(text) == key]
        if len(found) > 1:
            raise InputError(f"{where}, column {column!r}: duplicate header")
        if found:
            positions[column] = found[0]
        elif near := _misspelling(key, spare):
            raise InputError(f"{where}, column {near!r}: unknown; did you mean {column!r}?")
        elif column in required:
            raise InputError(f"{where}: the column {column!r} is missing from the header")
    body = rows_below(grid, at)
    columns = {name: [cells[p] for _, cells in body] for name, p in positions.items()}
    return Table(grid.origin, [n for n, _ in body], columns, grid.delimiter)


def find_header(grid: Grid, words: Sequence[str]) -> tuple[int, int]:
    """The first row that holds the most of `words`, and how many it holds."""
    wanted = set(map(fold, words))
    held = [
        len(wanted & {fold(as_text(cell)) for cell in cells}) for _, cells in grid.rows[:TITLE_ROWS]
    ]
    return held.index(max(held)), max(held)


def _misspelling(key: str, spare: Mapping[str, str]) -> str | None:
    """A header that was probably meant as `key`: a typo, or one with a unit such as 'x (m)'."""
    near = get_close_matches(key, spare, 1, 0.8) or [k for k in spare if k.startswith(f"{key}(")]
    return spare[near[0]] if near else None


def rows_below(grid: Grid, at: int) -> list[grids.Row]:
    """The rows under the header, padded to its width, without repeats of it."""
    header = grid.rows[at][1]
    body = [(number, cells) for number, cells in grid.rows[at + 1 :] if cells != header]
    width = len(header)
    if grid.delimiter and body:
        labelled = max(p for p, cell in enumerate(header) if cell != "") + 1
        usual = max(width, Counter(len(cells) for _, cells in body).most_common(1)[0][0])
        for number, cells in body:
            if len(cells) > usual or any(cell != "" for cell in cells[labelled:]):
                raise InputError(
                    f"{grid.origin}, row {number}, column {labelled + 1}: more cells than the "
                    f"header has; put quotes around a value that contains {grid.delimiter!r}"
                )
    return [(n, cells if len(cells) >= width else cells + [""] * width) for n, cells in body]
