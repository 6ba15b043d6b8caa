"""The marks of a machine–part matrix: entries that say yes or no, such as 1, x, 0 or a blank."""

from layoutlab.planner.tables.layout import BLANKS
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text

ZEROS = ("0", "0.0")
NO_MARKS = (*ZEROS, ".", "False", *BLANKS)
YES_MARKS = ("1", "1.0", "True", "x", "X", "×", "*", "✓", "✔")
MARKS = frozenset(NO_MARKS + YES_MARKS)


def is_mark(cell: object) -> bool:
    """Whether a cell says yes or no."""
    return as_text(cell) in MARKS


def is_entry(cell: object) -> bool:
    """Whether a cell may stand in the matrix: a mark, or a number such as a time."""
    return is_mark(cell) or looks_numeric(cell)


def all_marks(cells: list[object]) -> bool:
    """Whether every cell says yes or no."""
    return all(is_mark(cell) for cell in cells)


def mark_as_number(cell: object) -> object:
    """1 or 0 for a mark. Any other cell stays as it is."""
    if not is_mark(cell):
        return cell
    return 1.0 if as_text(cell) in YES_MARKS else 0.0
