"""The highest closeness that one layout can score, proven by dynamic programming."""

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.jit import compiled
from layoutlab.dynamic.front import padded
from layoutlab.dynamic.problem import Problem

MAX_STATES = 300_000_000
UNREACHED = -30_000


@compiled
def _fill(scores: np.ndarray, rows: int) -> int:
    """Fill the grid column by column. The state is the set placed and the last `rows` of it."""
    count = len(scores)
    oldest = count ** (rows - 1)
    best = np.full((1 << count, count * oldest), UNREACHED, np.int16)
    best[0, 0] = 0
    for placed in range(1 << count):
        cell = sum([placed >> i & 1 for i in range(count)])
        for recent in range(count * oldest):
            if best[placed, recent] == UNREACHED:
                continue
            for new in range(count):
                if not placed >> new & 1:
                    score = best[placed, recent]
                    score += scores[recent % count, new] if cell % rows else 0  # the cell above
                    score += scores[recent // oldest, new] if cell >= rows else 0  # to the left
                    state = placed | 1 << new, recent % oldest * count + new
                    best[state] = max(best[state], score)
    return best[-1].max()


def best_closeness(problem: Problem) -> int:
    """The maximum over all layouts of one period. It needs the chart and no flows."""
    if problem.grid is None or problem.chart is None:
        raise InputError("the proof needs a grid and a relationship chart")
    rows, count = min(problem.grid), problem.locations
    chart = np.asarray(padded(problem).chart)
    if 2**count * count**rows > MAX_STATES:
        raise InputError(f"a grid of {count} locations is past the limit of the proof")
    if (chart != chart.round()).any() or np.abs(chart).sum() >= -UNREACHED:
        raise InputError("the proof needs small whole-number scores")
    return int(_fill((chart + chart.T).astype(np.int64), rows))
