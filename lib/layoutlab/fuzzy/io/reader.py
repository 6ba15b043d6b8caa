"""How tables become machines, links and judgements."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.fuzzy.ahp import ACCEPTABLE, consistency_ratio
from layoutlab.fuzzy.problem import FACTORS, FLOWS, SCALE, Judgements, Problem, pair_weights
from layoutlab.fuzzy.rules import paper_rules
from layoutlab.rectangles.gap_table import read_apart
from layoutlab.tables import Book, Table

MAX_MACHINES = 200
MAX_RATIO = 100


def from_book(book: Book) -> Problem:
    points = [f"{point}_{axis}" for point in ("pickup", "dropoff") for axis in "xy"]
    machines = book.table("machines", ["name", "length", "width", *points])
    machines.limit(MAX_MACHINES, "machines", least=2)
    names = machines.names("name")
    sizes = np.column_stack([machines.numbers(side, positive=True) for side in ("length", "width")])
    ports = np.column_stack([machines.numbers(column, low=0) for column in points])
    for k, column in enumerate(points):
        machines.refuse(
            ports[:, k] > sizes[:, k % 2],
            column,
            f"lies beyond the machine's {('length', 'width')[k % 2]}",
        )
    factors, links = _links(book, names)
    judgements = read_judgements(book, names, factors) if len(factors) > 1 else {}
    for i, j in combinations(range(len(names)) if len(factors) > 1 else (), 2):
        if (i, j) not in judgements and (links[i, j].any() or links[j, i].any()):
            raise InputError(
                f"{book.origin}, table 'judgements': none for the linked machines {names[i]} "
                f"and {names[j]}; add them, or add rows with a and b blank to serve as a default"
            )
    defaults = {"flow_weight": 1, "space_weight": 1, "closeness_weight": 0, "clearance": 0}
    settings = book.settings([], list(defaults))
    chosen: dict = {key: settings.number(key, value, low=0) for key, value in defaults.items()}
    chosen["apart"] = read_apart(book, names)
    weights = pair_weights(judgements, len(names), len(factors))
    return Problem(
        names, sizes, ports[:, :2], ports[:, 2:], factors, links, weights, paper_rules(), **chosen
    )


def _links(book: Book, names: tuple[str, ...]) -> tuple[tuple[str, ...], np.ndarray]:
    table = book.pairs("links", ("from", "to"), FACTORS, names, group="factor")
    source, target = table.indices("from", names), table.indices("to", names)
    # Stacked from–to matrices name their factor row by row; a list has a column for each.
    stacked = table.keywords("factor", FACTORS) if "factor" in table else None
    table.distinct(zip(source, target, stacked or [""] * len(table)), "to", "link")
    factors = tuple(factor for factor in FACTORS if factor in (stacked or table))
    if not factors:
        raise InputError(f"{table.origin}: needs a column for at least one of {', '.join(FACTORS)}")
    if absent := [factor for factor in FACTORS if factor not in factors]:
        book.notes.defaults.append(f"a chart without {', '.join(absent)}")
    links = np.zeros((len(names), len(names), len(factors)))
    for k, factor in enumerate(factors):
        rows = [row for row in range(len(table)) if not stacked or stacked[row] == factor]
        part, column = table.subset(rows), FACTORS[0] if stacked else factor
        values = part.numbers(column, low=0, high=np.inf if factor in FLOWS else SCALE)
        part.refuse(
            (source[rows] == target[rows]) & (values > 0), "to", "a link from a machine to itself"
        )
        if values.max(initial=0) > SCALE:
            book.notes.warn(
                f"{part.where(int(values.argmax()), column)}: the rules rate flows from 0 to "
                f"{SCALE}, so larger ones all count as very high in the chart; "
                "the flow cost uses them as they are"
            )
        links[source[rows], target[rows], k] = values
    return factors, links


def read_judgements(book: Book, names: tuple[str, ...], factors: tuple[str, ...]) -> Judgements:
    table = book.table("judgements", ["a", "b", "factor", "over", "ratio"])
    a, b = (table.indices(end, names, optional=True) for end in "ab")
    table.refuse((a < 0) != (b < 0), "b", "give both machines, or neither to judge for every pair")
    table.refuse((a == b) & (a >= 0), "b", "a machine is paired with itself")
    more, less = (table.keywords(column, FACTORS) for column in ("factor", "over"))
    ratios = table.numbers("ratio", positive=True, ratio=True)
    table.refuse(
        np.abs(np.log(ratios)) > np.log(MAX_RATIO),
        "ratio",
        f"outside 1/{MAX_RATIO} to {MAX_RATIO}; was it turned into a date's serial number?",
    )

    if unused := sorted({*more, *less} - set(factors)):
        doubt = f"{table.origin}: the links have no {', '.join(unused)}; its judgements go unused"
        book.notes.warn(doubt)

    matrices: Judgements = defaultdict(lambda: np.where(np.eye(len(factors)), 1, np.nan))
    first_row: dict[tuple[int, int], int] = {}
    for row, ratio in enumerate(ratios):
        if more[row] in factors and less[row] in factors:
            pair = int(min(a[row], b[row])), int(max(a[row], b[row]))
            f = factors.index(more[row])
            g = factors.index(less[row])
            first_row.setdefault(pair, row)
            earlier = matrices[pair][f, g]
            if np.isnan(earlier):
                matrices[pair][f, g], matrices[pair][g, f] = ratio, 1 / ratio
            elif abs(np.log(ratio / earlier)) > 0.05:  # more than two-digit rounding of 1/8
                table.fail(
                    row,
                    "ratio",
                    f"contradicts the earlier ratio {earlier:.3g} of {more[row]} over {less[row]}",
                )
    _review(book, table, matrices, first_row, names, factors)
    default = matrices.pop((-1, -1), None)
    everywhere = (
        {} if default is None else dict.fromkeys(combinations(range(len(names)), 2), default)
    )
    return everywhere | matrices


def _review(
    book: Book,
    table: Table,
    matrices: Judgements,
    rows: dict,
    names: tuple[str, ...],
    factors: tuple[str, ...],
) -> None:
    """Refuse incomplete judgements, and warn of inconsistent ones."""
    doubtful = []
    for (i, j), ratios in matrices.items():
        pair = "every pair" if i < 0 else f"{names[i]} and {names[j]}"
        for f, g in np.argwhere(np.isnan(ratios)):
            table.fail(
                rows[i, j],
                "over",
                f"the judgements for {pair} do not compare {factors[f]} with {factors[g]}",
            )
        inconsistency = consistency_ratio(ratios)
        if inconsistency > ACCEPTABLE:
            doubtful.append(f"{pair} (row {table.rows[rows[i, j]]}, {inconsistency:.2f})")
    if doubtful:
        listed = "; ".join(doubtful[:5]) + f"; and {len(doubtful) - 5} more" * (len(doubtful) > 5)
        book.notes.warn(
            f"{table.origin}: inconsistent (consistency ratio above {ACCEPTABLE}): {listed}"
        )
