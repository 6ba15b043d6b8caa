"""From–to matrices, unfolded into one row a pair."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from layoutlab.core.errors import InputError, suggest
from layoutlab.tables.grids import Grid
from layoutlab.tables.headers import TITLE_ROWS, find_header, label_of, rows_below
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.table import Table, as_text
from layoutlab.tables.text import finder, same_name
from layoutlab.tables.words import means

BLANKS = ("", "-", "–", "—")
STRUCK_OUT = ("x", "X", "×", "*", "\\", "/", "--", "---")  # on a diagonal


def unfold(
    grid: Grid,
    ends: tuple[str, str],
    value: str,
    names: tuple[Sequence[str], Sequence[str]],
    group: str | None,
) -> Table | None:
    """The filled cells as a table, or None unless `names` run down and across the grid."""
    (at, _), (down, across) = find_header(grid, names[1]), map(finder, names)
    number, header = grid.rows[at][0], [as_text(cell) for cell in grid.rows[at][1]]
    grouping = next((p for p, text in enumerate(header) if group and means(text, group)), None)
    targets = [p for p, text in enumerate(header) if across(text) is not None]
    others = [p for p in range(len(header)) if p not in targets and p != grouping]

    def named_rows(position: int) -> int:
        below = (cells[position : position + 1] for _, cells in grid.rows[at + 1 :])
        return sum(down(as_text(cell)) is not None for cells in below for cell in cells)

    labels = max((p for p in others if not means(header[p], "total")), key=named_rows, default=None)
    if labels is None or not targets or not named_rows(labels):
        return None
    others.remove(labels)
    if len(targets) < len(names[1]):  # a stranger may then be a misspelt name, not a note
        for text in (header[p] for p in others if header[p] and not means(header[p], "total")):
            cause = f"unknown name; {suggest(text, names[1])}"
            raise InputError(f"{grid.origin}, row {number}, column {text!r}: {cause}")

    def is_total(cells: list[object]) -> bool:
        leading = (as_text(cell) for cell in cells[: labels + 1])
        return down(as_text(cells[labels])) is None and any(means(t, "total") for t in leading)

    body = rows_below(grid, at)
    entries = [(row, cells, p) for row, cells in body if not is_total(cells) for p in targets]
    above = [header[p] for _, _, p in entries]
    columns: dict[str, list[object]] = {
        ends[0]: [cells[labels] for _, cells, _ in entries],
        ends[1]: list(above),
        value: [cells[p] for _, cells, p in entries],
    }
    if group and grouping is not None:
        columns[group] = [cells[grouping] for _, cells, _ in entries]
    table = Table(
        grid.origin,
        [row for row, _, _ in entries],
        columns,
        grid.delimiter,
        headers={
            ends[0]: [header[labels] or str(labels + 1)] * len(above),
            ends[1]: above,
            value: above,
        },
        spare={
            label_of(header, p): [cells[p] for _, cells in body]
            for p in others
            if any(cells[p] != "" for _, cells in body)
        },
        skipped=[n for n, _ in grid.rows[:at]] + [n for n, cells in body if is_total(cells)],
    )
    sources = table.indices(ends[0], names[0])

    def is_filled(k: int, cell: object) -> bool:
        struck = cell in STRUCK_OUT and names[0] is names[1] and sources[k] == across(above[k])
        return cell not in BLANKS and not struck

    return table.subset([k for k, cell in enumerate(columns[value]) if is_filled(k, cell)])


def labelled(grid: Grid) -> Grid:
    """A square of distances with no labels at the side, or none at all, is given them."""
    rows, size = grid.rows, len(grid.rows[-1][1])
    if any(len(cells) != size for _, cells in rows):
        return grid
    if len(rows) == size and rows[0][1][0] in (0, "0", "0.0", *BLANKS[1:]):
        rows = [(0, [str(k + 1) for k in range(size)]), *rows]
    if len(rows) != size + 1 or rows[0][1][0] == "" or not all(map(looks_numeric, rows[1][1][1:])):
        return grid
    if rows[1][1][0] not in (0, "0", "0.0", *BLANKS, *STRUCK_OUT):
        return grid
    side = ["", *rows[0][1]]
    return replace(grid, rows=[(n, [label, *cells]) for label, (n, cells) in zip(side, rows)])


def matrix_names(grid: Grid) -> tuple[list[str], list[str]]:
    """The names of a square matrix, and those of them that head only a row or only a column.

    A triangle may leave out its empty first or last row and column.
    """

    def key(text: str) -> str:
        return same_name(text).casefold()

    def lines(at: int, p: int) -> tuple[list[str], list[str]]:
        top = [as_text(cell) for cell in grid.rows[at][1][p + 1 :]]
        side = [as_text(cells[p]) for _, cells in grid.rows[at + 1 :] if len(cells) > p]
        across, down = (
            {key(t): t for t in line if t and not means(t, "total")} for line in (top, side)
        )
        return list(across.values()), list(down.values())

    def shared(two: tuple[list[str], list[str]]) -> int:
        return len(set(map(key, two[0])) & set(map(key, two[1])))

    corners = product(range(min(TITLE_ROWS, len(grid.rows))), range(3))
    top, side = max((lines(*corner) for corner in corners), key=shared)
    both = set(map(key, top)) & set(map(key, side))
    names = [text for text in top if key(text) in both]
    if not names or max(len(top), len(side)) > len(names) + 1:
        return names, []
    # Two strangers at one end are a misspelling.
    first, last = ([t for t in (top[end], side[end]) if key(t) not in both] for end in (0, -1))
    first, last = (end * (len(end) == 1) for end in (first, last))
    return first + names + last, first + last
