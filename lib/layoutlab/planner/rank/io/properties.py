"""Tells the alternatives of a decision table from the rows that give a property of the criteria.

    Supplier  cost  output
    Alder     100   60        an alternative
    Min/Max   min   max       a **property** of the criteria: their direction
    Weight    70%   30%       another property

The label usually tells. Where it does not, the cells may.
"""

import re
from collections.abc import Collection, Sequence
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.planner.tables import fold
from layoutlab.planner.tables.headers import suits
from layoutlab.planner.tables.layout import BLANKS, SAMPLED_ROWS, Block, filled
from layoutlab.planner.tables.numerals import looks_numeric, rough_numbers
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.words import CHOICES, bare, means, spellings

# A label that fits two, such as "type", means the earlier.
PROPERTIES = ("direction", "function", "weight", "q", "p", "s", "unit")
WEIGHT_SUM_TOLERANCE = 0.011  # rounded weights may add up to 0.99 or 1.01

_PROPERTY_BY_LABEL = {word: name for name in reversed(PROPERTIES) for word in spellings(name)}
del _PROPERTY_BY_LABEL["f"]  # it is the function only beside other letters, such as p and q
_LONG_LABELS = {"weight": "weight", "q": "indifference", "p": "preference", "s": "sigma"}
_NAME_WITH_BRACKETS = re.compile(r"(?P<name>.+?)\s*\((?P<in_brackets>.+)\)")
_WORD = re.compile(r"[^\W\d_]{3,}")


class Heading(NamedTuple):
    """What a cell of the header says of its criterion."""

    name: object
    direction: str  # blank if the cell gives none


def read_heading(cell: object) -> Heading:
    """Split a cell such as "Cost (min)" into a name and a direction."""
    match = _NAME_WITH_BRACKETS.fullmatch(as_text(cell))
    if match and means(match["in_brackets"], "max", "min"):
        return Heading(match["name"], match["in_brackets"])
    return Heading(cell, direction="")


def property_of(label: str, letter_names: Sequence[str] = ()) -> str | None:
    """The property that a row with this label gives, or None if the row is an alternative.

    `letter_names` are the one-letter names of other alternatives. Beside A and B, a row P is
    an alternative too, but a row p is a threshold.
    """
    if len(label) == 1 and letter_names and label.isupper() == letter_names[0].isupper():
        return None
    if label[-1:].isdigit():  # a short way for the many names of a long table
        return None
    return _PROPERTY_BY_LABEL.get(fold(bare(label)))


def one_letter_names(labels: Sequence[str]) -> list[str]:
    """The labels that are a single letter, and cannot be a property."""
    letters = [label for label in labels if len(label) == 1 and label.isalpha()]
    return [letter for letter in letters if fold(letter) not in _PROPERTY_BY_LABEL]


def labelled_properties(block: Block) -> dict[int, str]:
    """The property of each row whose label names one. The block must have all rows of its sheet."""
    labels = block.labels
    short_rows = [row for row, label in enumerate(labels) if len(label) == 1]
    letters = [labels[row] for row in short_rows if any(map(looks_numeric, block.row(row)))]
    if any(map(property_of, letters)) and "e" not in map(str.lower, letters):
        labels = ["function" if label.lower() == "f" else label for label in labels]
        letters = [letter for letter in letters if letter.lower() != "f"]
    letter_names = one_letter_names(letters)
    possible = {row: name for row, label in enumerate(labels) if (name := property_of(label))}
    properties = {row: possible[row] for row in possible if property_of(labels[row], letter_names)}

    # Rows Q and P give properties even beside A and B, if they lie between properties or edges.
    boundaries = {-1, *properties, len(labels)}
    doubtful = set(possible).difference(properties)
    for are_letters, group in groupby(block.rows, key=lambda row: row in doubtful):
        run = list(group)
        if are_letters and {run[0] - 1, run[-1] + 1} <= boundaries:
            properties |= {row: possible[row] for row in run}

    for row in properties:
        if means(labels[row], "function") and not suits("direction", block.row(row)):
            properties[row] = "function"
    return properties


def rows_of_keywords(block: Block, name: str) -> list[int]:
    """The rows that hold only words for directions or functions, where the others hold numbers.

    The first row does not count, as it may name criteria such as "cost" and "benefit".
    """
    sample = block.sample
    numeric = [one for one in block.columns if any(map(looks_numeric, sample.column(one)))]
    if not numeric:
        return []
    rows = []
    for row, first in zip(block.rows, block.column(numeric[0])):
        if row == 0 or looks_numeric(first):
            continue
        entries = filled(block.cells[row, block.columns[0] : numeric[-1] + 1].tolist())
        are_keywords = all(means(as_text(cell), *CHOICES[name]) for cell in entries)
        # A dash among units does not mean min.
        are_units = any(means(as_text(cell), "unit") for cell in block.cells[row, : block.side])
        if are_keywords and not all(map(looks_numeric, entries)) and not are_units:
            rows.append(row)
    return rows


def refuse_doubtful_letters(block: Block, given: Collection[str]) -> None:
    """Refuse a row such as w, which stands among alternatives such as a and b.

    A letter is not in doubt if it continues the alphabet of the others, or is a compass point.
    """
    letters = {label: row for row, label in zip(block.rows, block.labels) if len(label) == 1}
    if {letter.upper() for letter in letters} <= set("NESW"):
        return
    sure = set(one_letter_names(list(letters)))
    for _ in letters:
        sure |= {one for one in letters if {chr(ord(one) - 1), chr(ord(one) + 1)} & sure}
    has_functions = "function" in given or "f" in map(str.lower, set(letters) - sure)
    for letter, row in letters.items():
        name = property_of(letter)
        if (
            name
            and letter not in sure
            and name not in given
            and (name == "weight" or has_functions)
        ):
            raise InputError(
                f"{block.grid.origin}, {block.place(row)}: {letter!r} can be read in 2 ways. If it "
                f"is an alternative, give it a longer name. If it is the {name} of each criterion, "
                f"write {_LONG_LABELS[name]!r}"
            )


def hinted_properties(labels: Sequence[str], cells: np.ndarray) -> dict[int, str]:
    """The rows whose label has a word for a property that their cells suit: "Relative weight".

    If most labels have such a word, as "Type A" and "Type B" do, it tells nothing.
    """
    words_of = {}
    for row, label in enumerate(labels):
        if words := [word for word in _WORD.findall(label.lower()) if word in _PROPERTY_BY_LABEL]:
            words_of[row] = words
    if len(words_of) >= len(labels) / 2:
        return {}
    hinted: dict[int, str] = {}
    for (row, words), name in product(words_of.items(), ("weight", "function", "q", "p", "s")):
        is_named = any(means(word, name) for word in words)
        if is_named and all(suits(name, [cell]) for cell in cells[row] if cell not in BLANKS):
            hinted.setdefault(row, name)
    return hinted


def evident_properties(
    labels: Sequence[str], cells: np.ndarray, given: Collection[str]
) -> dict[str, int]:
    """The row of each property not yet `given`, if its cells confirm what its label only suggests.

    Such a row has no label and adds up as weights do. Or its label hints at the property, it stands
    before or after the alternatives, and its numbers are far smaller than theirs.
    """
    suggested = {row: "weight" for row, label in enumerate(labels) if not label}
    suggested |= hinted_properties(labels, cells)
    if not suggested:
        return {}
    usual = rough_numbers(cells[:SAMPLED_ROWS])
    rows = list(suggested)
    values = rough_numbers(cells[rows])
    adds_up = adds_up_to(1, values) | adds_up_to(100, values)
    is_small = are_far_smaller(values, usual)
    others = [row for row in range(len(labels)) if row not in suggested]
    found: dict[str, int] = {}
    for index, (row, name) in enumerate(suggested.items()):
        is_among_others = bool(others) and others[0] < row < others[-1]
        is_confirmed = (is_small[index] and not is_among_others) if labels[row] else adds_up[index]
        if is_confirmed and name not in given:
            found.setdefault(name, row)
    return found


def adds_up_to(total: float, values: np.ndarray) -> np.ndarray:
    """For each row, whether it has several shares of this total."""
    is_close = np.isclose(values.sum(axis=1), total, atol=WEIGHT_SUM_TOLERANCE, rtol=0)
    return is_close & (values >= 0).all(axis=1) & (values.shape[1] > 1)


def are_far_smaller(values: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """For each row, whether most of its values are under a tenth of their column's usual size."""
    usual_sizes = np.median(np.abs(np.nan_to_num(usual)), axis=0)
    small_counts = (np.abs(values) < usual_sizes / 10).sum(axis=1)
    return small_counts > max(len(usual_sizes) / 2, 1)
