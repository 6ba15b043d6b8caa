"""The data of a dynamic layout problem, and ways to make one on a grid."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from layoutlab.core import validation
from layoutlab.core.errors import InputError
from layoutlab.core.problems import ProblemBase
from layoutlab.core.units import in_units, step, typical, unit
from layoutlab.core.validation import ANY_SIGN, Fields

MAX_LOCATIONS = 150
MAX_PERIODS = 100
MAX_FLOWS = 1_000_000  # periods × locations²
HUGE = 1e6  # a value is huge if it is more than this many times the typical one of its kind


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """Departments that each need a location in each period. `on_grid` makes the usual kind.

    A plan has two objectives, each summed over all periods and all ordered pairs of departments:

    - The cost (equation 1) is flow × distance, plus the shifting cost each time that a department
      changes its location. Less is better.
    - The closeness (equation 2) is chart × adjacency. More is better.

    Departments, locations and periods are numbered from 0. The properties `locations` and `periods`
    count them. There may be spare locations.
    A pandas table that is labelled with the names is matched to them.

    Attributes:
        names: The name of each department.
        flows: [period, from department, to department], in money for each unit of distance.
        shift_costs: [department], the money that it costs to move the department once.
        distance: [from location, to location].
        chart: [department, department], the points for being neighbours, or None if cost is the
            only objective. On a grid it is upper triangular, so that each pair counts once.
        adjacency: [location, location], 1 for neighbours and else 0. It goes with `chart`.
        fixed: A pair (department, location) for each department that must stay in one place.
        places: The name of each location, or empty if the locations have no names.
    """

    names: tuple[str, ...]
    flows: np.ndarray
    shift_costs: np.ndarray
    distance: np.ndarray
    chart: np.ndarray | None = None
    adjacency: np.ndarray | None = None
    fixed: tuple[tuple[int, int], ...] = ()
    places: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        """A number may have any sign: a negative flow, for one, keeps two departments apart."""
        fields = Fields(self)
        names = fields.store("names", tuple(validation.names("names", self.names)))
        fields.check(validation.array, "flows", (None, names, names), ANY_SIGN)
        validation.that(self.periods > 0, "flows", "needs at least one period")
        fields.check(validation.array, "shift_costs", (names,), ANY_SIGN)

        places = fields.check(validation.names, "places", least=0)
        validation.that(np.ndim(self.distance) == 2, "distance", "must be a matrix")
        miscounted = f"has {len(places)} names for {len(self.distance)} locations"
        validation.that(len(places) in (0, len(self.distance)), "places", miscounted)
        locations = places or len(self.distance)
        fields.check(validation.array, "distance", (locations, locations), ANY_SIGN)
        too_few = f"{self.locations} locations cannot hold {len(names)} departments"
        validation.that(self.locations >= len(names), "distance", too_few)

        if self.adjacency is not None:
            fields.check(validation.array, "adjacency", (locations, locations), ANY_SIGN)
        if self.chart is not None:
            validation.that(self.adjacency is not None, "adjacency", "is needed beside a chart")
            fields.check(validation.array, "chart", (names, names), ANY_SIGN)
        self._check_fixed()

    def _check_fixed(self) -> None:
        validation.that(isinstance(self.fixed, Collection), "fixed", "must be a tuple of pairs")
        if len(self.fixed) == 0:
            return
        pairs = validation.indices("fixed", self.fixed, (None, 2), self.locations)
        departments, locations = pairs.T
        validation.indices("fixed departments", departments, (None,), len(self.names))
        validation.names("fixed departments", departments.tolist())
        validation.names("fixed locations", locations.tolist())

    @property
    def periods(self) -> int:
        """The number of periods."""
        return len(self.flows)

    @property
    def locations(self) -> int:
        """The number of locations, which is at least the number of departments."""
        return len(self.distance)

    @cached_property
    def grid(self) -> tuple[int, int] | None:
        """The numbers of rows and columns if the distances are those of a grid, and else None."""
        for rows in range(1, self.locations + 1):
            columns, left_over = divmod(self.locations, rows)
            if left_over == 0 and np.array_equal(grid_distance(rows, columns), self.distance):
                return rows, columns
        return None


def on_own_scale(problem: Problem) -> Problem:
    """The problem in units that come from its data, so that the user's units change no answer.

    If the data are all multiples of some step, they become whole numbers.
    """
    distance_unit = _ordinary_unit(problem.distance)
    handling_costs = problem.flows.ravel() * distance_unit
    money_unit = _ordinary_unit(np.concatenate([handling_costs, problem.shift_costs]))
    scaled = replace(
        problem,
        distance=in_units(problem.distance, distance_unit),
        flows=in_units(problem.flows, money_unit / distance_unit),
        shift_costs=in_units(problem.shift_costs, money_unit),
    )
    if problem.chart is None:
        return scaled
    return replace(
        scaled,
        chart=in_units(problem.chart, _ordinary_unit(problem.chart)),
        adjacency=in_units(problem.adjacency, unit(problem.adjacency)),
    )


def _ordinary_unit(values: np.ndarray) -> float:
    """A unit for the values, in which a huge one does not turn the others into tiny fractions."""
    if step(values) is not None:
        return unit(values)
    is_ordinary = np.abs(values) <= HUGE * typical(values)
    return unit(values[is_ordinary])


def grid_distance(rows: int, columns: int) -> np.ndarray:
    """The steps along rows and columns between all locations, which are numbered row by row."""
    row, column = np.divmod(np.arange(rows * columns), columns)
    rows_apart = np.abs(row[:, None] - row)
    columns_apart = np.abs(column[:, None] - column)
    return (rows_apart + columns_apart).astype(float)


def on_grid(
    rows: int,
    columns: int,
    flows: np.ndarray,
    shift_costs: np.ndarray,
    chart: np.ndarray | None = None,
    names: tuple[str, ...] | None = None,
) -> Problem:
    """Make a problem whose locations form a grid, numbered row by row.

    Distances are steps along the rows and columns. Locations are neighbours if they share a side.

    Args:
        rows: The number of rows.
        columns: The number of columns.
        flows: [period, from department, to department], in money for each step.
        shift_costs: [department], the money that it costs to move the department once.
        chart: [department, department], the points for being neighbours. It is taken to be
            symmetric: only the part above the diagonal is used. Without it, only cost counts.
        names: The departments' names. Default: D1, D2 and so on.

    Returns:
        The problem, ready for `solve`.
    """
    rows = validation.count("rows", rows, low=1)
    columns = validation.count("columns", columns, low=1)
    if names is None or len(names) == 0:
        count = len(validation.array("shift_costs", shift_costs, (None,), low=-np.inf))
        names = numbered(count)
    distance = grid_distance(rows, columns)
    problem = Problem(names, flows, shift_costs, distance)
    if chart is None:
        return problem

    chart = validation.shaped("chart", chart, (problem.names, problem.names))
    each_pair_once = np.triu(chart, 1)
    has_lost_ratings = not each_pair_once.any() and np.nansum(np.abs(np.tril(chart, -1))) > 0
    validation.that(
        not has_lost_ratings, "chart", "has ratings only below the diagonal; transpose it"
    )
    adjacency = (distance == 1).astype(float)  # equation 3
    return replace(problem, chart=each_pair_once, adjacency=adjacency)


def numbered(count: int) -> tuple[str, ...]:
    """The default names of departments: D1, D2 and so on."""
    return tuple(f"D{number}" for number in range(1, count + 1))


def stand_in(
    rows: int, columns: int, periods: int, seed: int, chart: np.ndarray | None = None
) -> Problem:
    """Invent a problem on a grid, with a department for every location.

    There are light flows between all departments. In each period, the flows into a random third
    of the departments are six times as heavy.

    Args:
        rows: The number of rows.
        columns: The number of columns.
        periods: The number of periods.
        seed: The seed of the random numbers.
        chart: [department, department], the points for being neighbours. Default: random whole
            numbers from -1 to 4.

    Returns:
        The problem, which is the same for the same arguments.
    """
    for field, size in {"rows": rows, "columns": columns, "periods": periods}.items():
        validation.count(field, size, low=1)
    rng = np.random.default_rng(seed)
    count = rows * columns
    flows = rng.integers(10, 150, (periods, count, count))
    for flow in flows:
        busy = rng.choice(count, max(1, count // 3), replace=False)
        flow[:, busy] *= 6
        np.fill_diagonal(flow, 0)
    shift_costs = rng.integers(500, 1000, count)
    if chart is None:
        chart = np.triu(rng.integers(-1, 5, (count, count)))
    return on_grid(
        rows, columns, flows.astype(float), shift_costs.astype(float), chart.astype(float)
    )


def check_size(origin: object, locations: int, periods: int) -> None:
    """Refuse a problem that is too large. The message names `origin`, such as a file."""
    if locations > MAX_LOCATIONS or periods > MAX_PERIODS or periods * locations**2 > MAX_FLOWS:
        raise InputError(
            f"{origin}: {locations} locations over {periods} periods are past the limit "
            f"({MAX_LOCATIONS} locations, {MAX_PERIODS} periods, and periods × locations² "
            f"at most {MAX_FLOWS:,})"
        )
