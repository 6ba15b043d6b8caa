"""What the rows and columns of a from–to chart mean, once layout.py has found them.

pairs.py asks which names a chart has and where they stand, and then has the chart unfolded.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.planner.tables import layout
from layoutlab.planner.tables.grids import TITLE_ROWS
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.layout import BLANKS, STRUCK_OUT, Block, ValueTest, filled
from layoutlab.planner.tables.numerals import looks_numeric, rough_numbers
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import ascii_digits, finder, name_key
from layoutlab.planner.tables.words import means

_ZERO = re.compile(r"0+([.,]0*)?([eE][+-]?0+)?")


def is_nothing(cell: object) -> bool:
    """Whether a cell says what a diagonal does: 0, a blank, a dash or a cross."""
    return cell in BLANKS + STRUCK_OUT or bool(_ZERO.fullmatch(ascii_digits(as_text(cell))))


def has_empty_diagonal(values: np.ndarray) -> bool:
    """Whether these cells are a square in which nothing is paired with itself."""
    height, width = values.shape
    return height == width > 1 and all(map(is_nothing, values.diagonal()))


def unfold(
    block: Block,
    ends: tuple[str, str],
    value: str,
    names: tuple[Sequence[str], Sequence[str]],
    group: str | None = None,
) -> Table:
    """The filled cells of a matrix, each as a row of a table.

    Args:
        block: The matrix. If it has labels on one side only, they hold for both. If it has none,
            it follows the order of `names`.
        ends: The table's columns for the name at the side and for the name on top.
        value: The table's column for the cell itself.
        names: The names that are expected down the side, and those along the top.
        group: An optional column, such as "period", that tells stacked matrices apart.
    """
    side_names, top_names = names
    labels = block.labels or block.headings or side_names
    headings = block.headings or block.labels or top_names
    side_heading = block.corner or str((block.side or 0) + 1)
    # A table of the block's rows, which is then repeated for each value in a row.
    group_column = None if block.side is None else block.column_headed(group)
    column_of = {group: group_column} if group and group_column is not None else {}
    table = block.table(column_of)
    columns: dict[str, list[object]] = {ends[0]: [*labels], **table.columns}
    table = replace(table, columns=columns, headers={ends[0]: [side_heading] * len(table)})
    side_indices = table.indices(ends[0], side_names)

    values = block.values
    is_empty = np.isin(values, BLANKS)
    if side_names is top_names:
        is_diagonal = side_indices[:, None] == list(map(finder(top_names), headings))
        is_empty[is_diagonal] |= np.isin(values[is_diagonal], STRUCK_OUT)
    rows, positions = np.nonzero(~is_empty)
    table = table.subset(rows.tolist())
    above = [headings[position] for position in positions.tolist()]
    columns = {**table.columns, ends[1]: [*above], value: values[~is_empty].tolist()}
    headers = {**table.headers, ends[1]: above, value: above}
    if ends == ("from", "to") and _runs_from_columns(block):
        columns["from"], columns["to"] = columns["to"], columns["from"]
        headers["from"], headers["to"] = headers["to"], headers["from"]
    units = {value: split_unit(block.corner)[1]}
    table = replace(table, columns=columns, headers=headers, units=units)
    return replace(block, columns=[*block.columns, *column_of.values()]).with_unused(table)


def _runs_from_columns(block: Block) -> bool:
    """Whether titles say that the columns are where a flow starts, and the rows where it ends."""

    def says(end: str, titles: list[str]) -> bool:
        # The letters a and b are names here.
        return any(len(text.strip()) > 1 and means(text.strip(" :→↓"), end) for text in titles)

    if block.header is None or block.side is None:
        return False
    at_side, _, on_top = block.corner.partition("\\")
    if says("to", [at_side]) and says("from", [on_top]):
        return True
    if says("from", block.titles):
        return not says("to", block.titles)
    return block.side < block.columns[0] and says("to", block.turned.titles)


class BorderRoles(NamedTuple):
    """What the first row and column of a chart may be."""

    may_be_names: bool
    may_be_values: bool


def border_roles(block: Block, names: Sequence[str] | None, is_distance: bool) -> BorderRoles:
    """Tell a chart whose names are numbers from a symmetric chart without names.

    Both are a square of numbers whose first row equals its first column. `block` has those as its
    labels. Where the cells do not tell, both roles stay possible, and the user is asked.
    """
    corner = block.corner
    if not all(looks_numeric(text) or is_nothing(text) for text in [corner, *block.headings]):
        return BorderRoles(may_be_names=True, may_be_values=True)
    top = layout.whole_numbers(block.headings)
    is_ascending = bool(top) and all(left < right for left, right in pairwise(top))
    is_consecutive = layout.counts_up(top)
    is_plainly_counted = is_consecutive and len(top) > 2

    values = block.values
    size = len(values) + 1
    is_square = size == values.shape[1] + 1 and (names is None or len(names) == size)
    if not is_square or not all(map(is_nothing, [corner, *values.diagonal()])):
        # A number in the corner is no title, so only tidy or known numbers can be names beside it.
        are_known = names is not None and set(map(str, top)) == set(names)
        may_be_names = corner == "" or (is_nothing(corner) and (is_ascending or are_known))
        return BorderRoles(may_be_names, may_be_values=True)

    if corner == "" and "" not in values.diagonal():
        return BorderRoles(may_be_names=True, may_be_values=False)
    side = layout.whole_numbers(block.labels)
    if not top or len(set(top)) < len(top) or sorted(top) != sorted(side):
        is_misspelt_name = corner == "" and is_plainly_counted
        return BorderRoles(may_be_names=is_misspelt_name, may_be_values=not is_misspelt_name)
    texts = np.array(
        [["" if is_nothing(cell) else as_text(cell) for cell in row] for row in values]
    )
    if (texts != texts.T).any():  # so why would the border be symmetric?
        return BorderRoles(may_be_names=True, may_be_values=corner != "" and not is_ascending)
    if corner == "":
        return BorderRoles(may_be_names=True, may_be_values=not is_plainly_counted)
    if is_distance:
        # Those from the first location often ascend, but no detour through it is a shortcut.
        has_shortcut = bool((rough_numbers(values) > np.add.outer(top, top)).any())
        return BorderRoles(may_be_names=is_consecutive and has_shortcut, may_be_values=True)
    return BorderRoles(may_be_names=is_ascending, may_be_values=True)


def starts_among_values(block: Block, names: Sequence[str]) -> bool:
    """Whether the header is a row of values, which equal the names only by chance."""
    above = [filled(row.cells) for row in block.grid.rows[: block.header]]
    has_values_above = any(len(cells) >= len(names) and len(set(cells)) > 1 for cells in above)
    return has_values_above and all(map(looks_numeric, names))


class NameSet(NamedTuple):
    """The names that a chart may be about.

    Attributes:
        names: The names.
        how_to_confirm: The edit after which no other set fits.
        doubts: The warnings to give if the chart is read so.
        left_out: The labels of rows and columns that are then no names.
    """

    names: tuple[str, ...]
    how_to_confirm: str = "write 'from' in its top-left cell"
    doubts: Sequence[str] = ()
    left_out: Sequence[str] = ()


def name_sets(sheet: Block, is_value: ValueTest) -> list[NameSet]:
    """The sets of names that a chart may have on top and at the side, if no table lists them.

    There is more than one if a last row or column may be either a thing or a remark on the others.
    """
    sides = list(layout.possible_sides(sheet, from_right=layout.SIDES_TRIED))
    blocks = [beside.under(row) for row in sheet.rows[:TITLE_ROWS] for beside in sides]
    blocks = [block for block in blocks if _may_be_header(block, is_value)]
    block = max(blocks, key=lambda block: len(_shared_keys(block)), default=None)
    if block is None or not (shared_keys := _shared_keys(block)):
        return []
    row_of = _first_rows(block)
    column_of = {}
    for key, column in _first_rows(block.turned).items():
        is_remark = layout.is_note(key) or layout.holds_remarks(block.column(column), is_value)
        if key in row_of or not is_remark:
            column_of[key] = column
    shared = [key for key in column_of if key in shared_keys]
    spelling = {key: block.label(row) for key, row in row_of.items()}
    spelling |= {key: block.heading(column) for key, column in column_of.items()}
    names = tuple(spelling[key] for key in shared)

    def lone_at(end: int) -> list[str]:
        """The name at one end that has only a row or only a column. Two are one name, misspelt."""
        lone = {list(column_of)[end], list(row_of)[end]} - shared_keys
        return list(lone) if len(lone) == 1 else []

    if max(len(column_of), len(row_of)) > len(shared) + 1:
        return [NameSet(names)] if len(names) > 1 else []
    keys = [*lone_at(0), *shared, *lone_at(-1)]
    square = np.full((len(keys), len(keys)), "", dtype=object)
    for source, target in np.ndindex(square.shape):
        if keys[source] in row_of and keys[target] in column_of:
            square[source, target] = block.cells[row_of[keys[source]], column_of[keys[target]]]
    if len(keys) > len(shared):
        all_names = tuple(spelling[key] for key in keys)
        return _with_and_without_lone_names(sheet.grid.origin, all_names, names, square)
    if _ends_in_totals(square):
        return [
            NameSet(names, "list those names in a table of their own"),
            NameSet(names[:-1], f"rename {names[-1]!r} to 'total'", left_out=names[-1:]),
        ]
    return [NameSet(names)] if len(names) > 1 else []


def _may_be_header(block: Block, is_value: ValueTest) -> bool:
    """Numbers are headings only after a title or at the edge, and never if a dash is among them."""

    def is_word(text: str) -> bool:
        return not looks_numeric(text) and not is_nothing(text)

    row = [as_text(cell) for cell in block.cells[block.header]]
    outside = [text for column, text in enumerate(row) if text and column not in block.columns]
    outside = outside if block.corner == "" else [text for text in outside if text != block.corner]
    has_words = any(map(is_word, block.headings))
    if not has_words and not outside and not all(map(is_value, filled(block.headings))):
        return False
    if is_word(block.corner):
        return True
    if has_words:  # but a lone word before numbers is the label of a row of values
        return block.corner == "" or list(filter(is_word, block.headings)) != filled(row)[:1]
    return all(len(text) > 1 and means(text, "season", "from", "to", "serial") for text in outside)


def _shared_keys(block: Block) -> set[str]:
    """The names that stand both on top and at the side."""
    at_side = {name_key(as_text(cell)) for cell in set(block.column(block.side or 0))}
    shared = at_side.intersection(map(name_key, block.headings))
    return {key for key in shared if key not in BLANKS and not layout.is_aside(key)}


def _first_rows(block: Block) -> dict[str, int]:
    """The first row of each name. Stacked charts repeat the names."""
    places: dict[str, int] = {}
    for row, label in zip(block.rows, block.labels):
        if label and not layout.is_aside(label):
            places.setdefault(name_key(label), row)
    return places


def _with_and_without_lone_names(
    origin: str, names: tuple[str, ...], shared: tuple[str, ...], square: np.ndarray
) -> list[NameSet]:
    """A triangle may leave out its empty row and column. Else a lone name may be a remark."""
    lone = [name for name in names if name not in shared]
    doubt = (
        f"{origin}: counts {listed(lone)} among the names, although not found both along the top "
        "and down the side, so the row or column that is missing counts as empty"
    )
    sets = [NameSet(names, f"give {listed(lone)} both a row and a column", [doubt])]
    has_value = ~np.vectorize(is_nothing)(square)
    is_triangle = not np.triu(has_value, 1).any() or not np.tril(has_value).any()
    if not is_triangle and len({_pattern(name) for name in names}) > 1:
        sets.append(NameSet(shared, f"rename {listed(lone)} to 'remarks'", left_out=lone))
    return sets


def _pattern(name: str) -> str:
    """What names such as D1 and D12, or A and B, have in common."""
    if len(name) == 1 and name.isalpha():
        return "a letter"
    return re.sub(r"\d+", "#", name)


def _ends_in_totals(square: np.ndarray) -> bool:
    """Whether the last row and the last column are the sums of the others."""
    values = rough_numbers(np.where(np.isin(square, BLANKS + STRUCK_OUT), 0, square))
    inner = values[:-1, :-1]
    return bool(
        np.count_nonzero(inner) > 1
        and np.allclose(inner.sum(axis=1), values[:-1, -1], atol=0)
        and np.allclose(inner.sum(axis=0), values[-1, :-1], atol=0)
    )
