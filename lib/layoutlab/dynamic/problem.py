"""The dynamic layout problem."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.problems import ADDED, ProblemBase
from layoutlab.core.units import in_units, unit

MAX_LOCATIONS = 150
MAX_PERIODS = 100
MAX_FLOWS = 1_000_000  # periods × locations²


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """With p[t, i] the location of department i in period t:

    cost      = Σ flows[t, i, j] · distance[p[t, i], p[t, j]] + Σ shift_costs[i] over moves
    closeness = Σ chart[i, j] · adjacency[p[t, i], p[t, j]]

    On a grid the chart is upper triangular, so that each pair of neighbours counts once.
    """

    names: tuple[str, ...]
    flows: np.ndarray
    shift_costs: np.ndarray
    distance: np.ndarray
    chart: np.ndarray | None = None
    adjacency: np.ndarray | None = None
    fixed: tuple[tuple[int, int], ...] = field(default=(), metadata=ADDED)  # department, location
    places: tuple[str, ...] = field(default=(), metadata=ADDED)  # the locations' names, if any

    @property
    def periods(self) -> int:
        return len(self.flows)

    @property
    def locations(self) -> int:
        return len(self.distance)

    @cached_property
    def grid(self) -> tuple[int, int] | None:
        """Rows and columns, if the distances are those of a grid."""
        count = self.locations
        shapes = [(rows, count // rows) for rows in range(1, count + 1) if count % rows == 0]
        return next((s for s in shapes if np.array_equal(grid_distance(*s), self.distance)), None)


def on_own_scale(p: Problem) -> Problem:
    """The problem in units of its own: whole numbers, where the data share a step."""
    metre = unit(p.distance)
    money = unit(np.r_[p.flows.ravel() * metre, p.shift_costs])
    units = {"distance": metre, "flows": money / metre, "shift_costs": money}
    units |= {
        name: unit(getattr(p, name)) for name in ("chart", "adjacency") if p.chart is not None
    }
    return replace(p, **{name: in_units(getattr(p, name), one) for name, one in units.items()})


def grid_distance(rows: int, columns: int) -> np.ndarray:
    cells = np.indices((rows, columns)).reshape(2, -1).T
    return np.abs(cells[:, None] - cells).sum(axis=2).astype(float)


def on_grid(
    rows: int,
    columns: int,
    flows: np.ndarray,
    shift_costs: np.ndarray,
    chart: np.ndarray | None = None,
    names: tuple[str, ...] | None = None,
) -> Problem:
    """Rectilinear distances on a grid whose neighbours share a side; `chart` is symmetric."""
    distance = grid_distance(rows, columns)
    names = names or numbered(len(shift_costs))
    if chart is None:
        return Problem(names, flows, shift_costs, distance)
    return Problem(names, flows, shift_costs, distance, np.triu(chart, 1), (distance == 1) * 1.0)


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"D{number}" for number in range(1, count + 1))


def stand_in(
    rows: int, columns: int, periods: int, seed: int, chart: np.ndarray | None = None
) -> Problem:
    """Invented data: light flows everywhere, and heavy flows into a few departments a period."""
    rng, count = np.random.default_rng(seed), rows * columns
    flows = rng.integers(10, 150, (periods, count, count))
    for period in flows:
        period[:, rng.choice(count, max(1, count // 3), replace=False)] *= 6
        np.fill_diagonal(period, 0)
    shift_costs = rng.integers(500, 1000, count)
    if chart is None:
        chart = rng.integers(-1, 5, (count, count))
    return on_grid(rows, columns, flows * 1.0, shift_costs * 1.0, chart * 1.0)


def check_size(origin: object, locations: int, periods: int) -> None:
    if locations > MAX_LOCATIONS or periods > MAX_PERIODS or periods * locations**2 > MAX_FLOWS:
        raise InputError(
            f"{origin}: {locations} locations over {periods} periods are past the limit "
            f"({MAX_LOCATIONS} locations, {MAX_PERIODS} periods, and periods × locations² "
            f"at most {MAX_FLOWS:,})"
        )
