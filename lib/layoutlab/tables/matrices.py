"""From–to matrices, unfolded into one row a pair."""

from collections.abc import Sequence

from ..errors import InputError, suggest
from .grids import Grid
from .headers import find_header, rows_below
from .table import Table, as_text
from .text import finder, fold

BLANKS = ("", "-", "–", "—")


def unfold(
    grid: Grid, ends: tuple[str, str], value: str, names: Sequence[str], group: str | None
) -> Table | None:
    """The filled cells as a table, or None if the grid is not a matrix over `names`."""
    (at, _), find = find_header(grid, names), finder(names)
    number, header = grid.rows[at][0], [as_text(cell) for cell in grid.rows[at][1]]
    grouping = next((p for p, text in enumerate(header) if group and fold(text) == group), None)
    targets = [p for p, text in enumerate(header) if find(text) is not None]
    others = [p for p in range(len(header)) if p not in targets and p != grouping]

    def named_rows(position: int) -> int:
        below = (cells[position : position + 1] for _, cells in grid.rows[at + 1 :])
        return sum(find(as_text(cell)) is not None for cells in below for cell in cells)

    labels = max(others, key=named_rows, default=None)
    if labels is None or not targets or not named_rows(labels):
        return None
    if len(targets) < len(names):  # a stranger may then be a misspelt name, not a note
        for text in filter(None, (header[p] for p in others if p != labels)):
            cause = f"unknown name; {suggest(text, names)}"
            raise InputError(f"{grid.origin}, row {number}, column {text!r}: {cause}")

    entries = [(row, cells, p) for row, cells in rows_below(grid, at) for p in targets]
    above = [header[p] for _, _, p in entries]
    columns: dict[str, list[object]] = {
        ends[0]: [cells[labels] for _, cells, _ in entries],
        ends[1]: list(above),
        value: [cells[p] for _, cells, p in entries],
    }
    if group and grouping is not None:
        columns[group] = [cells[grouping] for _, cells, _ in entries]
    headers = {
        ends[0]: [header[labels] or str(labels + 1)] * len(above),
        ends[1]: above,
        value: above,
    }
    table = Table(
        grid.origin, [row for row, _, _ in entries], columns, grid.delimiter, headers=headers
    )
    table.indices(ends[0], names)
    return table.subset([k for k, cell in enumerate(columns[value]) if cell not in BLANKS])
