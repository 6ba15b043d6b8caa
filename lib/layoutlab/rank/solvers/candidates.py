"""The paper's first steps: from five departments and their traffic to candidate layouts.

The paper leaves this to a spreadsheet add-in, and our copy has lost the resulting plans. This is a
simple stand-in for that program, so its layouts are no evidence for or against the paper's.
"""

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style


class Block(NamedTuple):
    """A department's rectangle. `x` and `y` are its lower-left corner."""

    x: float
    y: float
    length: float
    width: float

    def distance_to(self, other: "Block") -> float:
        """From centre to centre, along the two axes."""
        along = (self.x + self.length / 2) - (other.x + other.length / 2)
        across = (self.y + self.width / 2) - (other.y + other.width / 2)
        return abs(along) + abs(across)


class Candidate(NamedTuple):
    handling_cost: float  # trips × metres
    blocks: dict[str, Block]


def _in_rows(
    rows: Sequence[Sequence[str]], areas: Mapping[str, float], floor_length: float
) -> dict[str, Block]:
    """Each row runs the length of the floor, and is as wide as its departments need."""
    blocks = {}
    y = 0.0
    for row in rows:
        width = sum(areas[name] for name in row) / floor_length
        x = 0.0
        for name in row:
            blocks[name] = Block(x, y, areas[name] / width, width)
            x += blocks[name].length
        y += width
    return blocks


def candidate_layouts(
    areas: Mapping[str, float],
    trips: Mapping[tuple[str, str], float],
    floor_length: float,
    count: int = 8,
    max_aspect: float = 4,
) -> list[Candidate]:
    """The cheapest ways to set the departments in two rows, with no two of the same cost.

    Mirror images cost the same, so they count once. No department is more than `max_aspect` times
    as long as it is wide.
    """
    by_cost: dict[float, Candidate] = {}
    for order in permutations(areas):
        for cut in range(1, len(order)):
            blocks = _in_rows([order[:cut], order[cut:]], areas, floor_length)
            aspects = [block.length / block.width for block in blocks.values()]
            if max(aspects) > max_aspect or min(aspects) < 1 / max_aspect:
                continue
            cost = sum(n * blocks[a].distance_to(blocks[b]) for (a, b), n in trips.items())
            by_cost.setdefault(round(cost, 6), Candidate(cost, blocks))
    return [by_cost[cost] for cost in sorted(by_cost)[:count]]


@style.styled
def plot_candidates(candidates: Sequence[Candidate], title: str) -> Figure:
    rows = (len(candidates) + 3) // 4
    figure, panels = pyplot.subplots(rows, 4, figsize=(11, 0.5 + 2.2 * rows), squeeze=False)
    for ax in panels.flat:
        ax.set_axis_off()
    for ax, candidate in zip(panels.flat, candidates):
        for colour, name in zip(style.COLOURS, sorted(candidate.blocks)):
            style.box(ax, *candidate.blocks[name], name, facecolor=style.tint(colour))
        ax.autoscale_view()
        ax.set(aspect="equal", title=f"handling cost {candidate.handling_cost:,.0f}")
    figure.suptitle(title)
    return figure
