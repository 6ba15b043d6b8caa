"""Reads the table `judgements`, which compares the factors two at a time.

A row says that for the machines `a` and `b`, the `factor` matters `ratio` times as much as the
factor in `over`. Rows with both machines blank apply to every pair that has no rows of its own.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.papers.fuzzy.ahp import ACCEPTABLE_CONSISTENCY_RATIO, consistency_ratio
from layoutlab.papers.fuzzy.problem import FACTORS, Judgements
from layoutlab.planner.tables import Book, Table

Pair = tuple[int, int]  # two machines' indices, with the lower first

BLANK = -1  # the index that `Table.indices` gives to a blank cell
EVERY_PAIR = (BLANK, BLANK)
MAX_RATIO = 100
# Two ratios for the same comparison may differ by about this share, so that 0.12 agrees with 1/8.
RATIO_TOLERANCE = 0.05
MOST_PAIRS_NAMED = 5  # in a warning


class _Comparison(NamedTuple):
    """One row of the table."""

    row: int
    pair: Pair
    factor: str
    over: str
    ratio: float


class _Matrix(NamedTuple):
    """The comparisons for one pair of machines."""

    ratios: np.ndarray  # NaN where a comparison is missing
    first_row: int  # to which a message about the whole matrix points


def read_judgements(book: Book, names: tuple[str, ...], factors: tuple[str, ...]) -> Judgements:
    """The matrix of ratios for each judged pair. Its rows and columns follow `factors`."""
    table = book.table("judgements")
    comparisons = _read_comparisons(table, names)
    comparisons = _drop_unused(book, table, comparisons, factors)
    matrices = _fill_matrices(table, comparisons, factors)
    _require_complete(table, matrices, names, factors)
    _warn_if_inconsistent(book, table, matrices, names)

    judgements: Judgements = {}
    default = matrices.pop(EVERY_PAIR, None)
    if default is not None:
        for pair in combinations(range(len(names)), 2):
            judgements[pair] = default.ratios
    for pair, matrix in matrices.items():
        judgements[pair] = matrix.ratios
    return judgements


def _read_comparisons(table: Table, names: tuple[str, ...]) -> list[_Comparison]:
    """The rows, each checked by itself."""
    firsts = table.indices("a", names, optional=True)
    seconds = table.indices("b", names, optional=True)
    has_one_blank = (firsts == BLANK) != (seconds == BLANK)
    table.refuse(has_one_blank, "b", "give both machines, or neither to judge for every pair")
    table.refuse((firsts == seconds) & (firsts != BLANK), "b", "a machine is paired with itself")

    factors = table.keywords("factor", FACTORS)
    overs = table.keywords("over", FACTORS)
    ratios = table.numbers("ratio", positive=True, ratio=True)
    table.refuse(
        np.abs(np.log(ratios)) > np.log(MAX_RATIO),
        "ratio",
        f"outside 1/{MAX_RATIO} to {MAX_RATIO}; was it turned into a date's serial number?",
    )

    comparisons = []
    for row in range(len(table)):
        lower, higher = sorted([int(firsts[row]), int(seconds[row])])
        comparisons.append(_Comparison(row, (lower, higher), factors[row], overs[row], ratios[row]))
    return comparisons


def _drop_unused(
    book: Book, table: Table, comparisons: list[_Comparison], factors: tuple[str, ...]
) -> list[_Comparison]:
    """Leave out, with a warning, the comparisons of a factor that the links do not have."""
    kept = []
    unused_factors: set[str] = set()
    for comparison in comparisons:
        unknown = {comparison.factor, comparison.over} - set(factors)
        if unknown:
            unused_factors |= unknown
        else:
            kept.append(comparison)
    if unused_factors:
        unused = ", ".join(sorted(unused_factors))
        book.notes.warn(f"{table.origin}: the links have no {unused}; its judgements go unused")
    return kept


def _fill_matrices(
    table: Table, comparisons: list[_Comparison], factors: tuple[str, ...]
) -> dict[Pair, _Matrix]:
    """Enter each ratio and its reciprocal. A comparison may be repeated, but not contradicted."""
    matrices = {}
    for comparison in comparisons:
        if comparison.pair not in matrices:
            empty = np.full((len(factors), len(factors)), np.nan)
            np.fill_diagonal(empty, 1)
            matrices[comparison.pair] = _Matrix(empty, first_row=comparison.row)
        ratios = matrices[comparison.pair].ratios

        factor = factors.index(comparison.factor)
        over = factors.index(comparison.over)
        earlier = ratios[factor, over]
        if np.isnan(earlier):
            ratios[factor, over] = comparison.ratio
            ratios[over, factor] = 1 / comparison.ratio
        elif abs(np.log(comparison.ratio / earlier)) > RATIO_TOLERANCE:
            compared = f"{comparison.factor} over {comparison.over}"
            cause = f"contradicts the earlier ratio {earlier:.3g} of {compared}"
            table.fail(comparison.row, "ratio", cause)
    return matrices


def _require_complete(
    table: Table, matrices: dict[Pair, _Matrix], names: tuple[str, ...], factors: tuple[str, ...]
) -> None:
    """Every matrix must compare every two factors."""
    for pair, matrix in matrices.items():
        missing = np.argwhere(np.isnan(matrix.ratios))
        if len(missing):
            factor, over = missing[0]
            compared = f"{factors[factor]} with {factors[over]}"
            cause = f"the judgements for {_pair_name(pair, names)} do not compare {compared}"
            table.fail(matrix.first_row, "over", cause)


def _warn_if_inconsistent(
    book: Book, table: Table, matrices: dict[Pair, _Matrix], names: tuple[str, ...]
) -> None:
    """Name the pairs whose comparisons contradict each other more than Saaty accepts."""
    inconsistent = []
    for pair, matrix in matrices.items():
        ratio = consistency_ratio(matrix.ratios)
        if ratio > ACCEPTABLE_CONSISTENCY_RATIO:
            row_in_file = table.rows[matrix.first_row]
            inconsistent.append(f"{_pair_name(pair, names)} (row {row_in_file}, {ratio:.2f})")
    if not inconsistent:
        return

    pairs = "; ".join(inconsistent[:MOST_PAIRS_NAMED])
    if len(inconsistent) > MOST_PAIRS_NAMED:
        pairs += f"; and {len(inconsistent) - MOST_PAIRS_NAMED} more"
    limit = ACCEPTABLE_CONSISTENCY_RATIO
    book.notes.warn(f"{table.origin}: inconsistent (consistency ratio above {limit}): {pairs}")


def _pair_name(pair: Pair, names: tuple[str, ...]) -> str:
    if pair == EVERY_PAIR:
        return "every pair"
    first, second = pair
    return f"{names[first]} and {names[second]}"
