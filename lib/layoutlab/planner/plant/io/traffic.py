"""A plant's loads of one year, their trips to and from the doors, and the rate that prices them."""

import re
from collections.abc import Sequence

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.plant.problem import Door, Machine
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.converter import fits
from layoutlab.planner.tables.flows import Traffic, read_traffic
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.words import means

MONTHS = 12
QUARTERS = 4
WEEKS = 52
_YEAR = re.compile(
    r"""
    (?<!\d) (19|20|14)\d\d (?!\d)                       # 2025, or 1404 in Iran
    | (?<![\w-]) (?<!half\ ) (year|yr|fy|سال) \ ?\d+    # "year 2", but not "half-year 2"
    """,
    re.IGNORECASE | re.VERBOSE,
)


def read_yearly_traffic(book: Book, names: Sequence[str]) -> Traffic:
    """The traffic, scaled so that its seasons add up to one year."""
    traffic = read_traffic(book, names)
    years = _years_covered(book, traffic)
    routed_parts = [route._replace(loads=route.loads / years) for route in traffic.routed_parts]
    return traffic._replace(flows=traffic.flows / years, routed_parts=routed_parts)


def _years_covered(book: Book, traffic: Traffic) -> float:
    """How many years' loads the periods hold together."""
    count = len(traffic.flows)
    periods = f"{book.origin}: the loads are for {listed(traffic.periods, 4)}"
    in_a_year = _periods_in_a_year(traffic.periods)
    fit_in_a_year = in_a_year is None or count <= in_a_year
    if book.converter.period == "year" and count > 1 and fit_in_a_year:
        book.notes.warn(f"{periods} and headed per year, so we add them up to that year")
    elif book.converter.period:  # then each period's loads have been converted to a year's
        if count > 1 and count != in_a_year:
            book.notes.warn(
                f"{periods}, so each of the {count} counts for an equal share of a year"
            )
        return count
    if in_a_year is None or count == in_a_year:
        return 1
    has_a_53rd_week = in_a_year == WEEKS and count == WEEKS + 1
    if not fit_in_a_year and not has_a_53rd_week:
        years = count / in_a_year
        book.notes.warn(f"{periods}, which are {years:.3g} years, so we plan for their mean year")
        return years
    book.notes.warn(
        f"{periods}, which are {count} of {in_a_year}, and we take them for the whole year; "
        "if they are a sample, name the unit in the header, as 'loads per month' does"
    )
    return 1


def _periods_in_a_year(labels: Sequence[str]) -> int | None:
    """How many periods with such labels make a year, if the labels tell."""
    if not labels:
        return None
    if all(_mentions(label, "month|ماه", "name of a month") for label in labels):
        return MONTHS
    if all(_mentions(label, "quarter", "name of a quarter") for label in labels):
        return QUARTERS
    if all(_mentions(label, "week|هفته") for label in labels):
        return WEEKS
    if all(map(_YEAR.search, labels)):  # "summer 2025" and "summer 2026" are the same season
        return len({_YEAR.sub("", label) for label in labels})
    return None


def _mentions(label: str, pattern: str, *words: str) -> bool:
    """Whether a label holds the pattern, or has a spelling of one of these words of ours."""
    if re.search(pattern, label, re.IGNORECASE):
        return True
    return any(means(word, *words) for word in re.findall(r"\w+", label))


def door_loads(
    book: Book, traffic: Traffic, names: Sequence[str], doors: Sequence[Door]
) -> tuple[np.ndarray, np.ndarray]:
    """[season, machine]: the arrivals and the departures of routes that name no door themselves."""
    machine_count = len(names)
    arrivals = np.zeros((len(traffic.flows), machine_count))
    departures = np.zeros_like(arrivals)
    if not doors:
        book.notes.warn(f"{book.origin}: has no door, so only trips between machines are counted")
        return arrivals, departures
    if not traffic.routed_parts and not (traffic.flows + traffic.flows.mT)[:, machine_count:].any():
        book.notes.warn(f"{book.origin}: no flow names a door, so no load comes in or goes out")

    for route in traffic.routed_parts:
        for loads, machine in ((arrivals, route.machines[0]), (departures, route.machines[-1])):
            if machine < machine_count:
                loads[:, machine] += route.loads
    for loads, use in ((arrivals, "receiving"), (departures, "shipping")):
        serving = [machine_count + at for at, door in enumerate(doors) if door.use in (use, "both")]
        if loads.any() and not serving:
            raise InputError(f"{book.grid('doors').origin}: no door has the use {use} or both")
        if traffic.costs is not None:
            costs = traffic.costs if use == "receiving" else traffic.costs.mT
            for machine in np.flatnonzero(loads.any(axis=0)).tolist():
                trip = f"between {names[machine]} and a {use} door"
                loads[:, machine] *= _door_cost(book, costs[:, serving, machine], trip)
    return arrivals, departures


def _door_cost(book: Book, costs: np.ndarray, trip: str) -> np.ndarray | float:
    """The cost of a trip in each season, from its `costs` by [season, door] with NaN for none."""
    origin = book.grid("costs").origin
    if np.isnan(costs).all():
        book.notes.warn(f"{origin}: has no cost {trip}, so that trip has a unit cost of 1")
        return 1
    lowest = np.fmin.reduce(costs, axis=1)
    if not np.array_equal(lowest, np.fmax.reduce(costs, axis=1)):
        raise InputError(
            f"{origin}: the cost {trip} depends on the door or is missing for a season, but a load "
            "takes the nearest door; name the door as the first or last step of each route"
        )
    return lowest


def visits(traffic: Traffic, machine_count: int) -> dict[str, tuple[int, ...]]:
    """The machines that each part visits, over all of its routes."""
    by_part: dict[str, tuple[int, ...]] = {}
    for route in traffic.routed_parts:
        machines = tuple(machine for machine in route.machines if machine < machine_count)
        if machines:
            by_part[route.part] = by_part.get(route.part, ()) + machines
    return by_part


def cost_per_metre(
    book: Book, settings: Settings, traffic: Traffic, machines: Sequence[Machine]
) -> float:
    """The rate for the flows. Unit costs multiply it, unless their header makes them the rate."""
    priced_by = traffic.priced_by
    is_given = "cost_per_metre" in settings
    if priced_by and fits(priced_by.units.get("unit_cost", ""), book.declared.column("unit_cost")):
        return 1  # the book then warns that the setting was not used
    if not priced_by and not is_given and any(one.shift_cost for one in machines if one.corner):
        book.notes.warn(
            f"{book.origin}: no cost_per_metre is given, so carrying a load for a metre costs 1 in "
            "the money of shift_cost; the payback times depend on it"
        )
    rate = settings.number("cost_per_metre", positive=True)
    if priced_by and rate != 1:
        book.notes.warn(
            f"{priced_by.origin}: each unit cost is multiplied by the setting cost_per_metre, "
            f"which is {rate:g}; if the unit costs are already money per metre, delete that setting"
        )
    return rate


def warn_of_mass_as_loads(book: Book) -> None:
    """Tonnes become loads through a load size, or are priced by a rate per tonne."""
    families = book.converter.families
    weighed = {column for column in families if "mass" in families[column]}
    if weighed and weighed <= {"demand", "flow"} and "units_per_load" not in families:
        book.notes.warn(
            f"{book.origin}: the {weighed.pop()} is a mass, so each unit of it counts as one load; "
            "add the column units_per_load, or give cost_per_metre for each tonne, as '$/t/m' does"
        )
