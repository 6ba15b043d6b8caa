"""One sheet that holds the whole decision, split into the tables of criteria and alternatives."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..errors import InputError
from ..tables import Table, fold
from ..tables.grids import Grid
from ..tables.headers import is_numeric, label_of, padded, suits
from ..tables.numerals import looks_numeric
from ..tables.table import as_text
from ..tables.words import CHOICES, bare, means, spellings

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
    found = {k: name for k, label in enumerate(labels) if (name := property_of(label, letters))}
    for k in found:  # 'type' is either of the two
        if means(labels[k], "function") and found[k] == "direction":
            found[k] = "direction" if suits("direction", lines[k][side + 1 :]) else "function"
    texts = [k for k, line in enumerate(lines) if k and not looks_numeric(line[side + 1])]
    for name, words in CHOICES.items():
        for k in reversed(texts if name not in found.values() else []):
            filled = [as_text(cell) for cell in lines[k][side + 1 :] if cell != ""]
            if k not in found and filled and all(means(text, *words) for text in filled):
                found[k] = name
                break
    return found


def _header(lines: Lines, side: int, properties: dict[int, str]) -> int | None:
    """The line of the criteria's names: the last one of text before the numbers, or any."""
    sizes = [sum(cell != "" for cell in line[side + 1 :]) for line in lines[:1000]]
    most = max(sizes)
    full = [k for k, size in enumerate(sizes) if 2 * size > most and k not in properties]
    texts = [k for k in full if not any(map(looks_numeric, lines[k][side + 1 :]))]
    first_numbers = min(set(full) - set(texts), default=0)
    leading = [k for k in reversed(texts) if k < first_numbers]
    labelled = [k for k in texts if means(as_text(lines[k][side]), "criterion")]
    return next(iter(labelled[::-1] + leading + full), None)


def _hinted(header: object) -> tuple[object, str]:
    """'Cost (min)' is a name and a direction."""
    match = _IN_HEADER.fullmatch(as_text(header))
    return (match[1], match[2]) if match and means(match[2], "max", "min") else (header, "")


def _readings(grid: Grid) -> list[tuple[bool, Lines, int, dict[int, str], int]]:
    """The ways to read the sheet in which its criteria have directions, the likeliest first."""
    rows = [cells for _, cells in padded(grid.rows, max(len(cells) for _, cells in grid.rows))]
    found = []
    both: list[Lines] = [rows, list(zip(*rows))]
    for turned, lines in enumerate(both):
        for side in range(min(len(lines[0]) - 1, 30 if turned else 3)):
            labels, beside = (sum(line[p] != "" for line in lines[:1000]) for p in (side, side + 1))
            if 2 * labels < beside or len(lines[0]) > 1000:
                continue  # a margin or a title, or far too many criteria
            properties = _properties(lines, side)
            if (at := _header(lines, side, properties)) is None:
                continue
            said = [lines[k] for k, name in properties.items() if name == "direction"]
            said.append([_hinted(cell)[1] for cell in lines[at]])
            if any(suits("direction", line[side + 1 :]) for line in said):
                named = sum(bool(property_of(as_text(lines[k][side]))) for k in properties)
                texts = not is_numeric([line[side] for line in lines[at + 1 :]])
                found.append(((named, texts), (bool(turned), lines, side, properties, at)))
    return [reading for _, reading in sorted(found, key=lambda pair: pair[0], reverse=True)]


def has_directions(grid: Grid) -> bool:
    return bool(_readings(grid))


def split(grid: Grid) -> tuple[Table, Table, str]:
    """The criteria, the alternatives, and a description of how the sheet was read."""
    if not (readings := _readings(grid)):
        raise InputError(
            f"{grid.origin}: nothing says which criteria are max and which min; add a row or "
            "column 'direction', or a table named 'criteria'"
        )
    turned, lines, side, properties, at = readings[0]
    numbers, header = [n for n, _ in grid.rows], [as_text(cell) for cell in lines[at]]
    labels = [as_text(line[side]) for line in lines]
    given = {"criterion": at}
    for k, name in properties.items():
        if given.setdefault(name, k) != k:
            place = f"column {k + 1}" if turned else f"row {numbers[k]}"
            raise InputError(
                f"{grid.origin}, {place}: {labels[k]!r} gives the {name} a second time"
            )
    units = [given.pop("unit")] if "unit" in given else []
    cells = {name: list(lines[k]) for name, k in given.items()}
    if "direction" not in cells:
        cells["criterion"], cells["direction"] = map(list, zip(*map(_hinted, lines[at])))
    crosses = [
        p
        for p in range(side + 1, len(header))
        if cells["direction"][p] != ""
        or (
            header[p]
            and not means(header[p], "total")
            and cells.get("weight", cells["direction"])[p] != ""
        )
    ]
    others = [k for k in range(len(lines)) if k != at and k not in properties]
    data = [k for k in others if k > at and any(lines[k][p] != "" for p in crosses)]
    if turned:  # beside the alternatives there may be columns of remarks and serial numbers
        data = [k for k in others if any(looks_numeric(lines[k][p]) for p in crosses)]
        data = [k for k in data if (k > at or labels[k]) and not means(labels[k], "serial")]
    idle_lines = sorted({*others, *units} - set(data))
    idle_lines = [k for k in idle_lines if any(cell != "" for cell in lines[k])]
    idle_crosses = {
        p: [lines[k][p] for k in data]
        for p in range(len(header))
        if p != side and p not in crosses and any(line[p] != "" for line in lines)
    }

    columns = {name: [line[p] for p in crosses] for name, line in cells.items()}
    names = [as_text(name) for name in columns["criterion"]]
    criteria = Table(grid.origin, [], columns, grid.delimiter)
    values = {name: [lines[k][p] for k in data] for name, p in zip(names, crosses)}
    values |= {"name": [lines[k][side] for k in data]} if "name" not in map(fold, names) else {}
    alternatives = Table(grid.origin, [], values, grid.delimiter)
    if turned:
        criteria = replace(criteria, rows=[numbers[p] for p in crosses])
        alternatives = replace(
            alternatives,
            rows=[numbers[side]] * len(data),
            across={name: numbers[p] for name, p in zip(names, crosses)},
            headers={name: [label_of(labels, k) for k in data] for name in values},
            spare={label_of(labels, k): list(lines[k]) for k in idle_lines},
            skipped=[numbers[p] for p in idle_crosses],
        )
    else:
        criteria = replace(
            criteria,
            rows=[numbers[at]] * len(crosses),
            across={name: numbers[k] for name, k in given.items()},
            headers={name: [label_of(header, p) for p in crosses] for name in columns},
        )
        alternatives = replace(
            alternatives,
            rows=[numbers[k] for k in data],
            spare={label_of(header, p): column for p, column in idle_crosses.items()},
            skipped=[numbers[k] for k in idle_lines],
        )
    places = [
        f"{name} in " + (f"column {k + 1}" if turned else f"row {numbers[k]}")
        for name, k in list(given.items())[1:]
    ]
    return (
        criteria,
        alternatives,
        ", ".join([f"criteria in {'rows' if turned else 'columns'}", *places]),
    )
