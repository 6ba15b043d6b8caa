"""Finding a table's header, and the columns under it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from layoutlab.core.errors import InputError
from layoutlab.tables import grids
from layoutlab.tables.grids import Grid
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.table import Table, as_text
from layoutlab.tables.text import fold
from layoutlab.tables.words import CHOICES, NUMERIC, bare, means, spellings

TITLE_ROWS = 30  # how far down a header may stand
NAMING = ("name", "criterion")  # these columns may stand under any header


def under_header(grid: Grid, required: Sequence[str], optional: Sequence[str]) -> Table:
    at, _ = find_header(grid, required)
    number, header = grid.rows[at][0], [as_text(cell) for cell in grid.rows[at][1]]
    where, wanted, positions = f"{grid.origin}, row {number}", (*required, *optional), {}
    for column in wanted:
        found = [position for position, text in enumerate(header) if fold(text) == fold(column)]
        if len(found) > 1 and not (grid.merged and found[-1] - found[0] < len(found)):
            raise InputError(f"{where}, column {column!r}: duplicate header")
        if found:
            positions[column] = found[0]

    body = padded([row for row in grid.rows[at + 1 :] if row[1] != grid.rows[at][1]], len(header))
    cells = [[row[p] for _, row in body] for p in range(len(header))]
    spare = [p for p in range(len(header)) if p not in positions.values()]
    for column in sorted((c for c in wanted if c not in positions), key=NAMING.__contains__):
        others = spellings(column)
        texts = {p: fold(bare(header[p]) if column in NUMERIC else header[p]) for p in spare}
        found = [p for word in others for p in spare if texts[p] == word]
        found = [p for p in found if suits(column, cells[p])]
        near = None if found else _misspelling(column, {fold(header[p]): header[p] for p in spare})
        if near:
            raise InputError(f"{where}, column {near!r}: unknown; did you mean {column!r}?")
        if not found and column in NAMING and positions:
            filled = [p for p in spare if all(cell != "" for cell in cells[p])]
            found = [p for p in filled if not is_numeric(cells[p])] or [p for p in filled if p == 0]
        if found:
            positions[column] = spare.pop(spare.index(found[0]))
        elif column in required:
            raise InputError(f"{where}: the column {column!r} is missing from the header")
    rows_below(grid, at)  # it refuses rows that are too long
    renamed = {c: header[p] for c, p in positions.items() if fold(header[p]) != fold(c)}
    width = max((len(row) for _, row in body), default=0)
    beyond = {p: [row[p] for _, row in padded(body, width)] for p in range(len(header), width)}
    return Table(
        grid.origin,
        [n for n, _ in body],
        {column: cells[positions[column]] for column in wanted if column in positions},
        grid.delimiter,
        headers={column: [text or column] * len(body) for column, text in renamed.items()},
        spare={
            label_of(header, p): column
            for p, column in ({p: cells[p] for p in spare} | beyond).items()
            if any(cell != "" for cell in column)
        },
        skipped=[n for n, _ in grid.rows[:at]],
    )


def label_of(header: Sequence[str], position: int) -> str:
    text = header[position] if position < len(header) else ""
    return text or f"number {position + 1}"


def is_numeric(cells: Sequence[object]) -> bool:
    """Whether most of the first filled cells are numbers."""
    sample = [cell for cell in cells[:1000] if cell != ""]
    return 2 * sum(map(looks_numeric, sample)) > len(sample)


def suits(column: str, cells: Sequence[object]) -> bool:
    if column in CHOICES:
        return any(means(as_text(cell), *CHOICES[column]) for cell in cells[:1000])
    return column not in NUMERIC or any(map(looks_numeric, cells))


def find_header(grid: Grid, words: Sequence[str]) -> tuple[int, int]:
    """The first row that holds the most of `words`, and how many. Exact spellings break ties."""
    held = []
    for _, cells in grid.rows[:TITLE_ROWS]:
        texts = {fold(as_text(cell)) for cell in cells}
        found = {next((s for s in spellings(word) if s in texts), None) for word in words} - {None}
        held.append((len(found), len(texts & set(map(fold, words)))))
    return held.index(max(held)), max(held)[0]


def _misspelling(column: str, spare: Mapping[str, str]) -> str | None:
    """A header that was probably meant as `column`: a typo, or one with a unit such as 'x (m)'."""
    key = fold(column)
    near = get_close_matches(key, spare, 1, 0.8) or [k for k in spare if k.startswith(f"{key}(")]
    return spare[near[0]] if near else None


def padded(rows: Sequence[grids.Row], width: int) -> list[grids.Row]:
    return [(n, row if len(row) >= width else row + [""] * (width - len(row))) for n, row in rows]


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
    return padded(body, width)
