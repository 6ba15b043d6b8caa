"""One sheet that holds the whole decision, split into the tables of criteria and alternatives."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.tables import Table, fold
from layoutlab.tables.grids import Grid
from layoutlab.tables.headers import is_numeric, label_of, padded, rows_below, suits
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.table import as_text
from layoutlab.tables.words import CHOICES, bare, means, spellings

PROPERTIES = ("direction", "function", "weight", "q", "p", "s", "unit")
Lines = Sequence[Sequence[object]]  # the rows, or the columns if the criteria are in rows
_LABELS = {word: name for name in reversed(PROPERTIES) for word in spellings(name)}
_IN_HEADER = re.compile(r"(.+?)\s*\((.+)\)")


def property_of(label: str, letters: str = "") -> str | None:
    """What a line with this label says of the criteria, or None for an alternative.

    `letters` are the one-letter names of other alternatives: beside A and B, P is one too.
    """
    if len(label) == 1 and letters and label.isupper() == letters[0].isupper():
        return None
    return _LABELS.get(fold(bare(label)))


def one_letter_names(labels: Sequence[str]) -> str:
    return "".join(t for t in labels if len(t) == 1 and t.isalpha() and fold(t) not in _LABELS)


def _properties(lines: Lines, side: int) -> dict[int, str]:
    """Directions and functions tell what they are under any label, or none."""
    labels = [as_text(line[side]) for line in lines]
    letters = one_letter_names(labels)
    properties = (property_of(label, letters) for label in labels)
    found = {k: name for k, name in enumerate(properties) if name}
    plain = [property_of(label) if k not in found else None for k, label in enumerate(labels)]
    for is_letter, run in groupby(range(len(lines)), lambda k: bool(plain[k])):
        block = list(run)  # such as Q and P, set apart from A and B by the other properties
        if is_letter and all(
            k in found or not 0 <= k < len(lines) for k in (block[0] - 1, block[-1] + 1)
        ):
            found |= {k: str(plain[k]) for k in block}
    for k in found:  # 'type' is either of the two
        if means(labels[k], "function") and found[k] == "direction":
            found[k] = "direction" if suits("direction", lines[k][side + 1 :]) else "function"
    texts = [k for k, line in enumerate(lines) if k and not looks_numeric(line[side + 1])]
    texts = [k for k in texts if not any(means(as_text(c), "unit") for c in lines[k][:side])]
    for name, words in CHOICES.items():
        for k in reversed(texts if name not in found.values() else []):
            filled = [as_text(cell) for cell in lines[k][side + 1 :] if cell != ""]
            if k not in found and filled and all(means(text, *words) for text in filled):
                found[k] = name
                break
    return found


def _header(lines: Lines, side: int, properties: dict[int, str]) -> int | None:
    """The line of the criteria's names: the most varied one of text before the numbers."""
    sizes = [sum(cell != "" for cell in line[side + 1 :]) for line in lines[:1000]]
    most = max(sizes)
    full = [k for k, size in enumerate(sizes) if 2 * size > most and k not in properties]
    texts = [k for k in full if not any(map(looks_numeric, lines[k][side + 1 :]))]
    first_numbers = min(set(full) - set(texts), default=0)

    def merit(k: int) -> tuple:
        label = as_text(lines[k][side])
        return len(set(lines[k][side + 1 :]) - {""}), means(label, "criterion"), label != ""

    fit = [k for k in texts if k < first_numbers or merit(k)[1]]
    return max(fit, key=merit, default=full[0] if full else None)


def _hinted(header: object) -> tuple[object, str]:
    """'Cost (min)' is a name and a direction."""
    match = _IN_HEADER.fullmatch(as_text(header))
    return (match[1], match[2]) if match and means(match[2], "max", "min") else (header, "")


class SheetLayout(NamedTuple):
    turned: bool  # whether the lines are columns, so that the criteria are in rows
    lines: Lines
    side: int  # the place in each line of its label
    header: int  # the line that names the criteria
    properties: dict[int, str]  # what other lines say of them


def layout_of(grid: Grid) -> SheetLayout | None:
    """The likeliest way to read the sheet in which its criteria have directions."""
    rows = [cells for _, cells in padded(grid.rows, max(len(cells) for _, cells in grid.rows))]
    both: list[Lines] = [rows, list(zip(*rows))]
    best, highest = None, (-1, False)
    for turned, lines in enumerate(both):
        for side in range(min(len(lines[0]) - 1, 30 if turned else 3)):
            labels, beside = (sum(line[p] != "" for line in lines[:1000]) for p in (side, side + 1))
            if 2 * labels < beside or len(lines[0]) > 1000:
                continue  # a margin or a title, or far too many criteria
            properties = _properties(lines, side)
            at = _header(lines, side, properties)
            if at is None:
                continue
            said = [lines[k] for k, name in properties.items() if name == "direction"]
            said.append([_hinted(cell)[1] for cell in lines[at]])
            named = sum(bool(property_of(as_text(lines[k][side]))) for k in properties)
            merit = named, not is_numeric([line[side] for line in lines[at + 1 :]])
            if merit > highest and any(suits("direction", line[side + 1 :]) for line in said):
                best, highest = SheetLayout(bool(turned), lines, side, at, properties), merit
    return best


def split(grid: Grid) -> tuple[Table, Table, str]:
    """The criteria, the alternatives, and a description of how the sheet was read."""
    layout = layout_of(grid)
    if not layout:
        raise InputError(
            f"{grid.origin}: nothing says which criteria are max and which min; add a row or "
            "column 'direction' with those words, or a table named 'criteria'"
        )
    turned, lines, side, at, properties = layout
    given, told = {"criterion": at}, [f"criteria in {'rows' if turned else 'columns'}"]
    for k, name in properties.items():
        place = f"column {k + 1}" if turned else f"row {grid.rows[k][0]}"
        if name != "unit" and given.setdefault(name, k) != k:
            raise InputError(f"{grid.origin}, {place}: gives the {name} a second time")
        told += [f"{name} in {place}"] * (name != "unit")

    names, directions = map(list, zip(*map(_hinted, lines[at])))
    if "direction" in given:
        names, directions = list(lines[at]), list(lines[given["direction"]])
    weights = lines[given["weight"]] if "weight" in given else directions
    places = [  # of the criteria, along a line
        p
        for p, name in enumerate(map(as_text, names))
        if p > side
        and (directions[p] != "" or (name and weights[p] != "" and not means(name, "total")))
    ]
    criteria = _cut(grid, places, given, across=None if turned else at)
    known = {"criterion": [names[p] for p in places], "direction": [directions[p] for p in places]}
    criteria = replace(criteria, columns={**criteria.columns, **known})

    data, fields = _alternatives(layout, places), {as_text(names[p]): p for p in places}
    rows, top = (places, side) if turned else (data, at)
    rows_below(replace(grid, rows=[grid.rows[k] for k in (top, *rows)]), 0)  # refuses long rows
    used = {*given.values(), *data}, {side, *places}
    used_rows, used_columns = used[::-1] if turned else used
    header = [as_text(cell) for cell in grid.rows[top][1]]
    whole = padded(grid.rows, len(lines) if turned else len(lines[0]))
    alternatives = replace(
        _cut(grid, data, {"name": side} | fields, across=side if turned else None),
        skipped=[number for k, (number, _) in enumerate(whole) if k not in used_rows],
        spare={
            label_of(header, p): [whole[k][1][p] for k in rows]
            for p in range(len(whole[0][1]))
            if p not in used_columns and any(cells[p] != "" for _, cells in whole)
        },
    )
    return criteria, alternatives, ", ".join(told)


def _alternatives(layout: SheetLayout, places: list[int]) -> list[int]:
    turned, lines, side, at, properties = layout
    others = [k for k in range(len(lines)) if k != at and k not in properties]
    if not turned:
        filled = [k for k in others if k > at and any(lines[k][p] != "" for p in places)]
        nameless = [k for k in filled[:2] if lines[k][side] in ("", lines[at][side])]
        units = [k for k in nameless if not any(looks_numeric(lines[k][p]) for p in places)]
        return [k for k in filled if k not in units]
    # Columns come in any order, and some hold remarks or serial numbers.
    labels = {k: as_text(lines[k][side]) for k in others}
    others = [k for k in others if (k > at or labels[k]) and not means(labels[k], "serial")]
    return [k for k in others if any(looks_numeric(lines[k][p]) for p in places)]


def _cut(grid: Grid, records: list[int], fields: dict[str, int], across: int | None) -> Table:
    """A table of some rows and columns. With `across`, the records are columns under that row."""
    rows = padded(grid.rows, max(len(cells) for _, cells in grid.rows))
    if across is None:
        columns = {name: [rows[k][1][p] for k in records] for name, p in fields.items()}
        return Table(grid.origin, [rows[k][0] for k in records], columns, grid.delimiter)
    header = [as_text(cell) for cell in rows[across][1]]
    return Table(
        grid.origin,
        [rows[across][0]] * len(records),
        {name: [rows[k][1][p] for p in records] for name, k in fields.items()},
        grid.delimiter,
        headers={name: [label_of(header, p) for p in records] for name in fields},
        across={name: rows[k][0] for name, k in fields.items()},
    )
