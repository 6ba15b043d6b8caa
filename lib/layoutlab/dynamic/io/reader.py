"""How tables become a dynamic layout problem."""

import math
import re
from dataclasses import replace

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.units import tolerance
from layoutlab.dynamic.problem import MAX_FLOWS, MAX_LOCATIONS, Problem, check_size, grid_distance
from layoutlab.tables import Book, Table
from layoutlab.tables.headers import is_numeric
from layoutlab.tables.notes import listed
from layoutlab.tables.settings import Settings
from layoutlab.tables.table import as_text
from layoutlab.tables.words import means

LETTERS = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1}
METRICS = {"rectilinear": 1, "euclidean": 2}
PAIRS = {"flows": (("from", "to"), "flow"), "closeness": (("a", "b"), "closeness")}
_WITH_REASONS = re.compile(r"([AEIOUX])[\s/(:,-]*\d[\d\s,،;/]*\)?", re.I)


def from_book(book: Book) -> Problem:
    _place_lone_table(book)
    departments = _departments(book)
    departments.limit(MAX_LOCATIONS, "departments", least=2)
    names = departments.names("name")
    settings = book.settings([], ["rows", "columns", "metric", "neighbour_distance"])
    distance, places = _floor(book, settings, len(names))

    flows = np.zeros((1, len(names), len(names)))
    if book.has_optional("flows") or "closeness" not in book:
        table = book.pairs("flows", ("from", "to"), ["flow"], names, "period")
        flows = _flows(table, names) if len(table) or "closeness" not in book else flows
        _doubt_flows(book, table, flows, names, "shift_cost" in departments)
    if not flows.any():
        book.notes.defaults.append("no flows, so handling costs nothing")
    check_size(book.origin, len(distance), len(flows))
    if len(flows) > 1 and "shift_cost" not in departments:
        raise InputError(
            f"{departments.origin}: over {len(flows)} periods, the table 'departments' needs "
            "the column 'shift_cost'"
        )
    shift_costs = departments.numbers("shift_cost", low=0, default=None if len(flows) > 1 else 0)
    fixed = _fixed(book, departments, places or tuple(str(k + 1) for k in range(len(distance))))
    problem = Problem(names, flows, shift_costs, distance, fixed=fixed, places=places)
    if not book.has_optional("closeness"):
        book.notes.defaults.append("no closeness chart, so cost is the only objective")
        settings.ignore("neighbour_distance")
        return problem
    chart = np.triu(read_chart(book, names), 1)
    return replace(problem, chart=chart, adjacency=_neighbours(distance, settings, bool(places)))


def _place_lone_table(book: Book) -> None:
    """A chart that comes alone may have any name. Letters make it a REL chart."""
    if len(book.titles) == 1 and not any(name in book for name in (*PAIRS, "departments")):
        book.take("chart", book.titles[0])
        cells = [as_text(cell) for _, row in book.grid("chart").rows[1:] for cell in row[-2:]]
        graded = book.has_columns("chart", "closeness") or any(
            _WITH_REASONS.fullmatch(text) or text.upper() in set("AEIOU") for text in cells
        )
        flowing = book.has_columns("chart", "from", "to", "flow")
        book.take("closeness" if graded and not flowing else "flows", book.titles[0])


def _departments(book: Book) -> Table:
    charts = [name for name in PAIRS if name in book]
    if book.has_optional("departments") or not charts:
        return book.table("departments", ["name"], ["shift_cost", "fixed_location"])
    found = [book.names_in(chart, *PAIRS[chart]) for chart in charts]
    names = max(found, key=len)
    book.notes.defaults.append(
        f"the {len(names)} departments named in {charts[found.index(names)]}"
    )
    return Table(book.origin, [1] * len(names), {"name": list(names)})


def _floor(book: Book, settings: Settings, count: int) -> tuple[np.ndarray, tuple[str, ...]]:
    """The distances, and the names of the locations unless they are a grid's."""
    if "distances" in book:
        places = _in_order(book.names_in("distances", ("from", "to"), "distance"))
        check_size(f"{book.origin}, distances", len(places), 1)
        distance = _distances(book.pairs("distances", ("from", "to"), ["distance"], places), places)
        settings.ignore("rows", "columns", "metric")
    elif book.has_columns("locations", "x", "y"):
        table = book.table("locations", ["name", "x", "y"])
        table.limit(MAX_LOCATIONS, "locations")
        places = _in_order(table.names("name"))
        points = np.c_[table.numbers("x"), table.numbers("y")][
            table.indices("name", places).argsort()
        ]
        order = METRICS[settings.word("metric", list(METRICS))]
        distance = np.linalg.norm(points[:, None] - points, order, axis=2)
        settings.ignore("rows", "columns")
    else:
        book.lacks("distances")
        settings.ignore("metric")
        return _grid(book, settings, count), ()
    if len(places) < count:
        raise InputError(f"{book.origin}: {len(places)} locations cannot hold {count} departments")
    return distance, places


def _in_order(places: tuple[str, ...]) -> tuple[str, ...]:
    """So that the location named 3 is the third of a plan."""
    return tuple(sorted(places, key=int)) if all(map(str.isdecimal, places)) else places


def _grid(book: Book, settings: Settings, count: int) -> np.ndarray:
    if "rows" in settings or "columns" in settings:
        rows, columns = (
            int(settings.number(k, positive=True, whole=True)) for k in ("rows", "columns")
        )
    else:
        rows = math.isqrt(count)
        columns = math.ceil(count / rows)
        book.notes.defaults.append(f"a grid of {rows} × {columns}")
        book.notes.warn(
            f"{book.origin}: no floor is given, so a grid of {rows} × {columns} stands in; "
            "give the settings rows and columns, or a table of distances"
        )
    check_size(f"{book.origin}, settings", rows * columns, 1)
    if rows * columns < count:
        settings.fail("columns", f"{rows} × {columns} locations cannot hold {count} departments")
    return grid_distance(rows, columns)


def _distances(table: Table, places: tuple[str, ...]) -> np.ndarray:
    """A distance that is given one way only holds both ways."""
    source, target = table.indices("from", places), table.indices("to", places)
    table.distinct(zip(source.tolist(), target.tolist()), "to", "distance")
    lengths = table.numbers("distance", low=0)
    table.refuse((source == target) & (lengths > 0), "distance", "from a location to itself")
    distance = np.where(np.eye(len(places)), 0, np.nan)
    distance[source, target] = lengths
    if not np.nansum(np.tril(distance)) or not np.nansum(np.triu(distance)):
        distance = np.fmax(distance, distance.T)  # one triangle, perhaps with zeros in the other
    distance = np.where(np.isnan(distance), distance.T, distance)
    for a, b in np.argwhere(np.isnan(distance)):
        raise InputError(f"{table.origin}: no distance between {places[a]} and {places[b]}")
    return distance


def _neighbours(distance: np.ndarray, settings: Settings, own_floor: bool) -> np.ndarray:
    """By default, the least reach that leaves no location without a neighbour."""
    gaps = np.minimum(distance, distance.T) + np.diag([np.inf] * len(distance))
    reach = float(gaps.min(axis=1).max())
    if own_floor or "neighbour_distance" in settings:
        reach = settings.number("neighbour_distance", reach, low=0)
    return (gaps <= reach + tolerance(distance.max())) * 1.0


def _fixed(book: Book, table: Table, places: tuple[str, ...]) -> tuple[tuple[int, int], ...]:
    at = table.indices("fixed_location", places, optional=True).tolist()
    table.distinct(
        (k if k >= 0 else ~row for row, k in enumerate(at)), "fixed_location", "location"
    )
    for label in (label for label in table.spare if means(label, "location", "fixed", "ثابت")):
        if not any(label in doubt for doubt in book.notes.warnings):
            book.notes.warn(f"{table.origin}: {label!r} fixes nothing; 'fixed_location' would")
    return tuple((row, place) for row, place in enumerate(at) if place >= 0)


def _flows(table: Table, names: tuple[str, ...]) -> np.ndarray:
    table.limit(MAX_FLOWS, "flows")
    periods = np.ones(len(table), dtype=int)
    if "period" in table:
        periods = table.numbers("period", low=0, high=1e12, whole=True).astype(int)
    first, count = periods.min(), int(np.ptp(periods)) + 1
    check_size(table.origin, len(names), count)
    for absent in set(range(first, first + count)) - set(periods.tolist()):
        cause = f"period {absent} has no flows; if that is meant, list one flow of 0 for it"
        table.fail(int(np.argmax(periods > absent)), "period", cause)
    source, target = table.indices("from", names), table.indices("to", names)
    table.distinct(zip(periods.tolist(), source.tolist(), target.tolist()), "to", "flow")
    amounts = table.numbers("flow", low=0)
    table.refuse((source == target) & (amounts > 0), "to", "a flow from a department to itself")
    flows = np.zeros((count, len(names), len(names)))
    flows[periods - first, source, target] = amounts
    return flows


def _doubt_flows(
    book: Book, table: Table, flows: np.ndarray, names: tuple[str, ...], shifting: bool
) -> None:
    texts = [repr(label) for label, cells in table.spare.items() if not is_numeric(cells)]
    if shifting and "period" not in table and texts:
        book.notes.warn(f"{table.origin}: read as one period, without {listed(texts)}")
    inner, sides = flows[:, :-1, :-1], (flows[:, :-1, -1], flows[:, -1, :-1])
    if np.count_nonzero(inner) > 1 and all(
        np.allclose(inner.sum(axis), side, atol=0) for axis, side in zip((2, 1), sides)
    ):
        book.notes.warn(f"{table.origin}: {names[-1]!r} is a department, but looks like totals")


def read_chart(book: Book, names: tuple[str, ...]) -> np.ndarray:
    """The relationship chart, filled in on either side of the diagonal or on both."""
    table = book.pairs("closeness", ("a", "b"), ["closeness"], names)
    cells = table.cells("closeness")
    matches = (_WITH_REASONS.fullmatch(str(cell)) for cell in cells)
    grades = [found[1] if found else cell for found, cell in zip(matches, cells)]
    if grades != cells:
        book.notes.unused.append("the reason codes of closeness")
    table = replace(table, columns={**table.columns, "closeness": grades})
    if any(isinstance(grade, str) and grade.isalpha() for grade in grades):
        book.notes.defaults.append("A, E, I, O, U, X score 4, 3, 2, 1, 0, -1")
    first, second = table.indices("a", names), table.indices("b", names)
    scores, chart = table.numbers("closeness", letters=LETTERS), np.full((len(names),) * 2, np.nan)
    for row, (a, b, score) in enumerate(zip(first, second, scores)):
        if not np.isnan(chart[a, b]) and chart[a, b] != score:
            cause = f"contradicts the earlier score of {chart[a, b]:g}"
            table.fail(row, "closeness", f"{cause} for {names[a]} and {names[b]}")
        chart[a, b] = chart[b, a] = score
    return np.nan_to_num(chart)
