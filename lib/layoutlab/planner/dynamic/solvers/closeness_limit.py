"""The highest closeness that one layout can have, proven by dynamic programming.

The grid is turned so that it has no more rows than columns, and is filled column by column, each
from the top. A new department touches only two that are already there: the one above it and the
one to its left. Both are among the last `rows` that were placed. So a state needs to hold only:

    placed  the set of departments placed so far, with one bit for each department;
    recent  the last `rows` of them, as the digits of one number whose base is the number of
            departments. The lowest digit is the newest.

Both are packed into integers because they index the table of best scores.
"""

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.jit import compiled
from layoutlab.papers.dynamic.front import padded
from layoutlab.papers.dynamic.problem import Problem

MAX_STATES = 300_000_000
MAX_SCORE = 30_000  # the table holds 16-bit integers, to save memory
UNREACHED = -MAX_SCORE


def best_closeness(problem: Problem) -> int:
    """The highest closeness of any layout, for one period. The result is proven, not estimated.

    Flows, shifting costs and fixed departments play no part.

    Args:
        problem: A problem on a small grid, such as 3 × 5, with a chart of whole numbers.

    Returns:
        The closeness in points. No plan scores more than this times the number of periods.

    Raises:
        InputError: There is no grid or no chart, the grid is too large or has other
            neighbours than those that share a side, or the scores are not small whole numbers.
    """
    if problem.grid is None or problem.chart is None:
        raise InputError("the proof needs a grid and a relationship chart")
    if not np.array_equal(np.asarray(problem.adjacency), problem.distance == 1):
        raise InputError("the proof needs the neighbours to be the locations that share a side")
    rows = min(problem.grid)
    count = problem.locations
    chart = np.asarray(padded(problem).chart)
    if 2**count * count**rows > MAX_STATES:
        raise InputError(f"a grid of {count} locations is past the limit of the proof")
    if (chart != chart.round()).any() or np.abs(chart).sum() >= MAX_SCORE:
        raise InputError("the proof needs small whole-number scores")
    symmetric_chart = (chart + chart.T).astype(np.int64)
    return int(_best_score(symmetric_chart, rows))


@compiled
def _best_score(chart: np.ndarray, rows: int) -> int:
    """Fill the table [placed, recent], and return the best score of a full grid."""
    count = len(chart)
    oldest_digit = count ** (rows - 1)  # the place value of the oldest department in `recent`
    best = np.full((1 << count, count**rows), UNREACHED, np.int16)
    best[0, 0] = 0
    for placed in range(1 << count):
        filled = 0
        for department in range(count):
            filled += (placed >> department) & 1
        has_above = filled % rows != 0
        has_left = filled >= rows

        for recent in range(best.shape[1]):
            if best[placed, recent] == UNREACHED:
                continue
            above = recent % count
            left = recent // oldest_digit
            without_oldest = recent % oldest_digit
            for new in range(count):
                new_bit = 1 << new
                if placed & new_bit:
                    continue
                score = best[placed, recent]
                if has_above:
                    score += chart[above, new]
                if has_left:
                    score += chart[left, new]
                next_placed = placed | new_bit
                next_recent = without_oldest * count + new
                best[next_placed, next_recent] = max(best[next_placed, next_recent], score)
    return best[-1].max()
