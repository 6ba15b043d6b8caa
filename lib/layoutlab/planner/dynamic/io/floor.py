"""The floor in a user's input: the distances between locations, and which are neighbours."""

import math
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.core.units import tolerance
from layoutlab.papers.dynamic.problem import MAX_LOCATIONS, check_size, grid_distance
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.settings import Settings

NORM_OF_METRIC = {"rectilinear": 1, "euclidean": 2}  # the first is the default


class Floor(NamedTuple):
    """The locations that departments can take."""

    distance: np.ndarray  # by [from, to]
    places: tuple[str, ...]  # the names of the locations; a grid has none

    @property
    def labels(self) -> tuple[str, ...]:
        """What a user calls the locations: their names, or on a grid their numbers from 1."""
        return self.places or tuple(str(index + 1) for index in range(len(self.distance)))


def in_numeric_order(places: tuple[str, ...]) -> tuple[str, ...]:
    """Sort names that are all numbers, so that the location named 3 is the third of a plan."""
    if all(place.isdecimal() for place in places):
        return tuple(sorted(places, key=int))
    return places


def floor_from_distances(table: Table, places: tuple[str, ...]) -> Floor:
    """The floor of the table `distances`. A distance that is given one way holds both ways."""
    source = table.indices("from", places)
    target = table.indices("to", places)
    table.distinct(zip(source.tolist(), target.tolist()), "to", "distance")
    lengths = table.numbers("distance", low=0)
    table.refuse((source == target) & (lengths > 0), "distance", "from a location to itself")

    distance = np.full((len(places), len(places)), np.nan)
    np.fill_diagonal(distance, 0)
    distance[source, target] = lengths
    # Where one triangle holds only zeros, they stand for blanks.
    lower_is_empty = np.nansum(np.tril(distance)) == 0
    upper_is_empty = np.nansum(np.triu(distance)) == 0
    if lower_is_empty or upper_is_empty:
        distance = np.fmax(distance, distance.T)
    distance = np.where(np.isnan(distance), distance.T, distance)

    missing = np.argwhere(np.isnan(distance))
    if len(missing) > 0:
        first, second = missing[0]
        raise InputError(
            f"{table.origin}: no distance between {places[first]} and {places[second]}"
        )
    return Floor(distance, places)


def floor_from_coordinates(table: Table, settings: Settings) -> Floor:
    """The floor of the table `locations`, with distances by the setting `metric`."""
    table.limit(MAX_LOCATIONS, "locations")
    places = in_numeric_order(table.names("name"))
    points_by_row = np.column_stack([table.numbers("x"), table.numbers("y")])
    row_of_place = table.indices("name", places).argsort()
    points = points_by_row[row_of_place]
    metric = settings.word("metric", list(NORM_OF_METRIC))
    offsets = points[:, None] - points  # by [from, to, axis]
    return Floor(np.linalg.norm(offsets, ord=NORM_OF_METRIC[metric], axis=2), places)


def floor_from_grid(book: Book, settings: Settings, names: tuple[str, ...]) -> Floor:
    """The grid of the settings `rows` and `columns`, or else a nearly square one that suffices."""
    departments = len(names)
    if "rows" in settings or "columns" in settings:
        rows = int(settings.number("rows", positive=True, whole=True))
        columns = int(settings.number("columns", positive=True, whole=True))
    else:
        rows = math.isqrt(departments)
        columns = math.ceil(departments / rows)
        book.notes.defaults.append(f"a grid of {rows} × {columns}")
        book.notes.assumed.add("grid")
        book.notes.warn(
            f"{book.origin}: no floor is given, so a grid of {rows} × {columns} stands in; "
            "give the settings rows and columns, or a table of distances"
        )
    check_size(f"{book.origin}, settings", rows * columns, 1)
    if rows * columns < departments:
        cause = f"{rows} × {columns} locations cannot hold {departments} departments"
        settings.fail("columns", f"{cause}: {listed(names)}")
    return Floor(grid_distance(rows, columns), places=())


def adjacency_matrix(floor: Floor, settings: Settings) -> np.ndarray:
    """1 for each two locations that are at most `neighbour_distance` apart, and 0 for the rest.

    By default, that setting is the least distance that leaves no location without a neighbour.
    """
    gaps = np.minimum(floor.distance, floor.distance.T)
    np.fill_diagonal(gaps, np.inf)  # no location is its own neighbour
    gap_to_nearest = gaps.min(axis=1)
    reach = float(gap_to_nearest.max())
    # On a grid the default means a shared side, which needs no mention in the notes.
    if floor.places or "neighbour_distance" in settings:
        reach = settings.number("neighbour_distance", default=reach, low=0)
    are_neighbours = gaps <= reach + tolerance(floor.distance.max())
    return are_neighbours.astype(float)
