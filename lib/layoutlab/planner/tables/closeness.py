"""The table `closeness`, also called a relationship (REL) chart, as a matrix of scores.

A rating is a number or one of the usual letters. A letter may be followed by codes that give
the reasons for it, as in "A/1" or "E (2, 3)". The codes are ignored.
"""

import re
from dataclasses import replace

import numpy as np

from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.table import Table

# A letter, perhaps with the numbers of its reasons: A, E/2 or O (1, 3).
GRADE = re.compile(r"([AEIOUX])([\s/(:,-]*\d[\d\s,،;/]*\)?)?", re.IGNORECASE)
LETTER_SCORES = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1}


def is_letter_rating(text: str) -> bool:
    """Whether the text proves that its table is a closeness chart.

    A bare X proves nothing, as it also strikes out the diagonal of a matrix of flows.
    """
    return bool(GRADE.fullmatch(text)) and text.upper() != "X"


def closeness_matrix(table: Table, names: tuple[str, ...], notes: Notes) -> np.ndarray:
    """The symmetric scores. A pair may be rated one way or both, and scores 0 if it is not."""
    cells = table.cells("closeness")
    ratings = [_without_reasons(cell) for cell in cells]
    if ratings != cells:
        notes.unused.append("the reason codes of closeness")
    if any(isinstance(rating, str) and rating.isalpha() for rating in ratings):
        notes.defaults.append("A, E, I, O, U, X score 4, 3, 2, 1, 0, -1")
    table = replace(table, columns={**table.columns, "closeness": ratings})

    firsts = table.indices("a", names)
    seconds = table.indices("b", names)
    scores = table.numbers("closeness", letters=LETTER_SCORES)
    chart = np.full((len(names), len(names)), np.nan)
    is_filler = _filler_triangle(firsts, seconds, scores)
    if is_filler.any():
        notes.unused.append("the triangle of closeness that is all U or 0")
    for row in np.flatnonzero(~is_filler).tolist():
        first, second, score = firsts[row], seconds[row], scores[row]
        earlier = chart[first, second]
        if not np.isnan(earlier) and earlier != score:
            pair = f"{names[first]} and {names[second]}"
            table.fail(row, "closeness", f"contradicts the earlier score of {earlier:g} for {pair}")
        chart[first, second] = score
        chart[second, first] = score
    return np.nan_to_num(chart)


def _filler_triangle(firsts: np.ndarray, seconds: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """For each rating, whether it is in a whole triangle of U or 0 that faces a rated one."""
    in_order = list(dict.fromkeys([*firsts, *seconds]))
    place = {name: index for index, name in enumerate(in_order)}
    offsets = np.array([place[second] - place[first] for first, second in zip(firsts, seconds)])
    pair_count = len(in_order) * (len(in_order) - 1) // 2
    for triangle in (offsets < 0, offsets > 0):
        if triangle.sum() == pair_count > 1 and scores.any() and not scores[triangle].any():
            return triangle
    return np.zeros(len(scores), dtype=bool)


def _without_reasons(cell: object) -> object:
    match = GRADE.fullmatch(str(cell))
    return match[1] if match else cell
