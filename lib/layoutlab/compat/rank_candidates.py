"""The paper's first steps: from five departments and their traffic to candidate layouts.

The paper leaves this to a spreadsheet add-in, and our copy has lost the resulting plans. This is a
simple stand-in for that program, so its layouts are no evidence for or against the paper's.

It tries every order of the departments, and every way to cut that order into two rows. It drops
the layouts in which a department is too narrow, and keeps the cheapest of the rest.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style, validation
from layoutlab.floor.drawing import FloorDrawing
from layoutlab.floor.rectangle import Rectangle

COST_DECIMALS = 6  # handling costs that agree to this many decimals are the same
PANELS_ACROSS = 4


class Candidate(NamedTuple):
    """A proposed layout.

    Attributes:
        handling_cost: The sum of trips × distance, from centre to centre along the two axes.
        blocks: Each department's rectangle (x, y, length, width), by name.
    """

    handling_cost: float
    blocks: dict[str, Rectangle]


def _in_rows(
    rows: Sequence[Sequence[str]], areas: Mapping[str, float], floor_length: float
) -> dict[str, Rectangle]:
    """Each row runs the length of the floor, and is as wide as its departments need."""
    blocks = {}
    y = 0.0
    for row in rows:
        width = sum(areas[name] for name in row) / floor_length
        x = 0.0
        for name in row:
            blocks[name] = Rectangle(x, y, areas[name] / width, width)
            x += blocks[name].length
        y += width
    return blocks


def _handling_cost(
    blocks: Mapping[str, Rectangle], trips: Mapping[tuple[str, str], float]
) -> float:
    costs = []
    for (origin, destination), number in trips.items():
        costs.append(number * blocks[origin].distance_to(blocks[destination]))
    return sum(costs)


def candidate_layouts(
    areas: Mapping[str, float],
    trips: Mapping[tuple[str, str], float],
    floor_length: float,
    count: int = 8,
    max_aspect: float = 4,
) -> list[Candidate]:
    """Propose layouts to rank: the cheapest ways to set the departments in two rows.

    It tries every order, so it is only for a few departments. Of layouts with the same cost, such
    as mirror images, only one is kept.

    Args:
        areas: Each department's area in square metres, by name.
        trips: The number of trips between two departments, by their pair of names.
        floor_length: The length of the floor in metres. Both rows have this length.
        count: The most layouts to return.
        max_aspect: A department's longer side may be at most this many times its shorter side.

    Returns:
        The layouts, cheapest first. Each has a `handling_cost` in trips × metres, and `blocks`:
        each department's rectangle (x, y, length, width), by name.
    """
    for name, area in areas.items():
        validation.number(f"areas[{name!r}]", area, positive=True)
    for pair, number in trips.items():
        validation.that(set(pair) <= set(areas), "trips", f"{pair!r} has a name without an area")
        validation.number(f"trips[{pair!r}]", number)
    validation.number("floor_length", floor_length, positive=True)
    validation.count("count", count)
    validation.that(max_aspect >= 1, "max_aspect", f"must be 1 or more, not {max_aspect!r}")

    by_cost: dict[float, Candidate] = {}
    for order in permutations(areas):
        for cut in range(1, len(order)):
            blocks = _in_rows([order[:cut], order[cut:]], areas, floor_length)
            aspects = [block.length / block.width for block in blocks.values()]
            if max(aspects) > max_aspect or min(aspects) < 1 / max_aspect:
                continue
            cost = _handling_cost(blocks, trips)
            by_cost.setdefault(round(cost, COST_DECIMALS), Candidate(cost, blocks))
    lowest_costs = sorted(by_cost)[:count]
    return [by_cost[cost] for cost in lowest_costs]


@style.styled
def plot_candidates(candidates: Sequence[Candidate], title: str) -> Figure:
    """Draw proposed layouts side by side, each with its handling cost.

    Args:
        candidates: The layouts, from `candidate_layouts`.
        title: The title of the whole figure.

    Returns:
        A new figure, with four layouts to a row.
    """
    rows = math.ceil(len(candidates) / PANELS_ACROSS)
    size = (11, 0.5 + 2.2 * rows)
    figure, panels = pyplot.subplots(rows, PANELS_ACROSS, figsize=size, squeeze=False)
    for ax in panels.flat:
        ax.set_axis_off()
    for ax, candidate in zip(panels.flat, candidates):
        drawing = FloorDrawing(ax)
        for colour, name in zip(style.COLOURS, sorted(candidate.blocks)):
            drawing.item(candidate.blocks[name], name, colour)
        drawing.finish(f"handling cost {candidate.handling_cost:,.0f}")
    figure.suptitle(title)
    return figure
