"""The appraisers of layouts that place rectangles on a floor."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from layoutlab.core.audit import Audit
from layoutlab.core.parameters import HUGE
from layoutlab.core.phrases import with_digits
from layoutlab.core.units import SLACK
from layoutlab.floor.rectangle import Rectangle, around
from layoutlab.planner.api.checking.assessment import PricedSolution
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.blocks.io.reader import FLOOR_SETTINGS
from layoutlab.planner.rounding.handling import Estimate, Handling
from layoutlab.review.manuscript import conventions
from layoutlab.review.manuscript.appraisers import coordinates
from layoutlab.review.manuscript.appraisers.base import (
    OUR_DEFINITION,
    Appraiser,
    Misprint,
    Quantity,
    SearchResult,
    Working,
    as_given,
    flow_conventions,
    flows_under,
    input_margin,
    pair_table,
)
from layoutlab.review.manuscript.contents import Case
from layoutlab.review.manuscript.conventions import OURS, Convention, Reading

BETWEEN_CENTRES = Convention("ends", "distances run straight from centre to centre")
POINTS_EXCHANGED = Convention("ends", "the pickup and dropoff points have changed places")
AREA_ERROR = 0.03  # relative; the older mixed-integer models miss an area by this much
ROUGH_AREAS = Convention(
    "areas",
    f"the areas need to hold only to within {100 * AREA_ERROR:g} %",
    rereads=True,
    is_last_resort=True,
)
UNKNOWN_ROTATION = "The workbook does not say how each item is turned, and we may have that wrong."
OUR_ROUTES = "We route the loads around the machines in our own way, which may not be the paper's."


class FloorAppraiser(Appraiser):
    """What the four kinds share. Their main cost is flow times distance."""

    NOUN = "layout"
    COST: ClassVar[str] = "cost"
    LEAST_GAIN = 1e-4  # solvers of mixed-integer models call a solution optimal within this gap

    @cached_property
    def _rounded(self) -> Any:
        """The kind's `io/rounded_solution.py`."""
        return self.case.kind.rounded_solutions(self.problem)

    def doubt(self, solution: ReadSolution | None, quantity: str = "") -> str:
        if solution and "rotation" in solution.notes.assumed:
            return UNKNOWN_ROTATION
        return super().doubt(solution, quantity)

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        if solution is None:
            return []
        found = flow_conventions(self._flows)
        own_metric = getattr(self.problem, "metric", "rectilinear")
        found += [metric for metric in conventions.METRICS if metric.detail != own_metric]
        if input_margin(self._flows):
            found.append(conventions.ROUNDED_INPUTS)
        return [*found, conventions.ROUNDED_STEPS, *coordinates.conventions_for(solution)]

    @property
    def _flows(self) -> np.ndarray:
        return self.problem.flows

    def reread(self, solution: ReadSolution, reading: Reading) -> ReadSolution:
        if not any(convention.rereads for convention in reading):
            return solution
        sizes = {}
        if any("length" not in box or "width" not in box for box in solution.record["layout"]):
            completed = self.assess(solution).record["layout"]
            sizes = {box["name"]: Rectangle.of(box).size for box in completed}
        return coordinates.reread(solution, reading, sizes)

    def _handling(self, solution: ReadSolution, reading: Reading) -> Handling:
        """The traffic under a reading. The solution must have been reread already."""
        problem = self.problem_for(solution, reading)
        handling = self._rounded.handling_of(problem, solution.record, solution.rounding)
        return _under(handling, reading)

    def _handling_cost(self, solution: ReadSolution, reading: Reading) -> Estimate:
        handling = self._handling(solution, reading)
        cost = handling.cost()
        if conventions.ROUNDED_INPUTS in reading:
            doubt = input_margin(self._flows) * handling.distances[handling.flows > 0].sum()
            cost = cost.plus(Estimate.around(0, doubt))
        if conventions.ROUNDED_STEPS in reading and handling.metric == "euclidean":
            cost = cost.plus(Estimate.around(0, conventions.STEP_MARGIN * handling.flows.sum()))
        return cost

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        assert solution is not None
        solution = self.reread(solution, reading)
        found = self._rounded.estimates(self.problem, solution.record, solution.rounding)
        return found | {self.COST: self._handling_cost(solution, reading)}

    def misprints(self, solution: ReadSolution, audit: Audit) -> Iterator[Misprint]:
        if audit.breaches:  # if any digit of a feasible layout might be wrong, any cost might fit
            suspects = frozenset.intersection(*(breach.culprits for breach in audit.breaches))
            yield from coordinates.misprints(solution, suspects)

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        assert solution is not None
        handling = self._handling(solution, OURS)
        pairs = pair_table(list(handling.names), handling.flows, handling.distances)
        title = f"Flow times {handling.metric} distance, pair by pair"
        result = f"The sum is {with_digits(pairs['cost'].sum(), 8)}."
        return [self._points(handling), Working(title, pairs, result)]

    def _points(self, handling: Handling) -> Working:
        centres = pd.DataFrame(handling.starts, columns=["x", "y"])
        centres.insert(0, "name", handling.names)
        return Working("The centres, between which distances are measured", centres)

    def search(self, quantity: str, options: Mapping[str, Any]) -> SearchResult:
        record = self._solved(self._problem_to_minimise(quantity), options)
        table = self.case.kind.package.to_tables(record)["layout"]
        return SearchResult(
            as_given({"layout": record["layout"]}), {"layout": table}, record.get("bound")
        )

    def _problem_to_minimise(self, quantity: str) -> Any:
        """It has our default rules too. They only make our layout harder to find."""
        return self.case.problem


def _under(handling: Handling, reading: Reading) -> Handling:
    metric = conventions.detail_on("metric", reading) or handling.metric
    return handling._replace(flows=flows_under(handling.flows, reading), metric=metric)


def _least_cost(flows: np.ndarray, least_sides: np.ndarray) -> tuple[float, str]:
    """The bound for rectangles that cannot overlap."""
    least_distances = (least_sides[:, None] + least_sides) / 2
    np.fill_diagonal(least_distances, 0)
    reason = "that is the cost if every two departments touch with their shortest allowed sides"
    return float((flows * least_distances).sum()), reason


class BlocksAppraiser(FloorAppraiser):
    """Departments of given areas."""

    MODEL_ERROR = 0.0025  # many models hold each area only approximately
    QUANTITIES: ClassVar = {
        "cost": Quantity("cost", "min", counts_flows=True),
        "adjacency": Quantity("adjacency score", doubt=OUR_DEFINITION),
        "shape": Quantity("mean aspect ratio", doubt=OUR_DEFINITION),
    }

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        if "max_aspect" in case.assumed and case.read_again:
            length, width = case.problem.floor
            self.problem = case.read_again(max_aspect=HUGE, floor_length=length, floor_width=width)
            self.remarks.append("Our default limit on shapes binds only our own search.")
        if set(FLOOR_SETTINGS) & case.assumed:
            self.remarks.append("Our default floor binds only our own search.")

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        found = super().conventions(solution)
        if solution and not any(department.fixed for department in self.problem.departments):
            found = [coordinates.TURNED, *found, coordinates.OTHER_ORIGIN]
        return [*found, ROUGH_AREAS]

    def problem_for(self, solution: ReadSolution, reading: Reading = OURS) -> Any:
        problem = self._on_own_floor(solution)
        if ROUGH_AREAS not in reading:
            return problem
        printed = {box["name"]: box for box in solution.record["layout"]}
        departments = []
        for department in problem.departments:
            box = printed.get(department.name, {})
            area = box.get("length", 0) * box.get("width", 0)
            is_near = abs(area / department.area - 1) <= AREA_ERROR and not department.fixed
            departments.append(replace(department, area=area) if is_near else department)
        return replace(problem, departments=tuple(departments))

    def stricter(self, found: ReadSolution, printed: ReadSolution | None) -> Appraiser | None:
        """Whatever the paper's floor and limit on shapes are, its own layout keeps them."""
        if printed is None or not {"max_aspect", *FLOOR_SETTINGS} & self.case.assumed:
            return None
        priced = self.assess(printed)
        if priced.audit.breaches:
            return None
        places = {box["name"]: Rectangle.of(box) for box in priced.record["layout"]}
        is_open = [key in self.case.assumed for key in FLOOR_SETTINGS]
        floor = np.where(is_open, around(places.values()).far_corner, self.problem.floor)
        # The nearest feasible layout may fall short of its areas by the checker's tolerance.
        floor = np.where(is_open, floor * (1 + SLACK), floor)
        free = [one for one in self.problem.departments if one.max_aspect == HUGE]
        aspect = max(
            (max(places[one.name].size) / min(places[one.name].size) for one in free), default=1
        )
        departments = tuple(
            replace(one, max_aspect=aspect) if one in free else one
            for one in self.problem.departments
        )
        problem = replace(self.problem, floor=tuple(floor.tolist()), departments=departments)
        stricter = BlocksAppraiser(replace(self.case, problem=problem, assumed=frozenset()))
        stricter.further_rule = "within the outline and the shapes of the printed layout"
        return stricter

    def doubt_about_ours(self) -> str:
        if set(FLOOR_SETTINGS) & self.case.assumed:
            return "The workbook gives no floor, so our layout may not fit the paper's."
        return ""

    def _on_own_floor(self, solution: ReadSolution) -> Any:
        """A side of the floor that the workbook does not give is as long as the layout needs."""
        is_open = [key in self.case.assumed for key in FLOOR_SETTINGS]
        if not any(is_open):
            return self.problem
        pieces = self._rounded.pieces_of(self.problem, solution.record, solution.rounding)
        if not pieces:
            return self.problem
        outline = around(piece.printed.grown(2 * max(piece.margins)) for piece in pieces)
        floor = np.where(is_open, outline.far_corner, self.problem.floor)
        if floor.min() <= 0:
            return self.problem
        return replace(self.problem, floor=tuple(floor.tolist()))

    def simple_bound(self, quantity: str) -> tuple[float, str] | None:
        sides = [
            min(Rectangle(*department.fixed).size) if department.fixed else department.least_side
            for department in self.problem.departments
        ]
        return _least_cost(self.problem.flows, np.array(sides))

    def _problem_to_minimise(self, quantity: str) -> Any:
        return replace(self.case.problem, closeness_weight=0)


class WorkshopAppraiser(FloorAppraiser):
    """Rectangles of given sizes on a walled floor."""

    QUANTITIES: ClassVar = {"cost": Quantity("cost", "min", counts_flows=True)}

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        if case.instance and case.instance.own_settings:
            self.waived = ("walls",)
            self.remarks.append("The floor is our own, so it binds only our own search.")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(item.name for item in self.problem.items)

    @property
    def _flows(self) -> np.ndarray:
        return np.triu(self.problem.weight_matrix)

    def doubt(self, solution: ReadSolution | None, quantity: str = "") -> str:
        if self.case.instance and self.case.instance.own_settings:
            return (
                "The floor and the rules of this instance are our own, and may not be the paper's."
            )
        return super().doubt(solution, quantity)

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        found = super().conventions(solution)
        if solution and not any(item.corner for item in self.problem.items):
            found.append(coordinates.OTHER_ORIGIN)
        return found

    def can_prove(self, quantity: str) -> bool:
        return True


class FuzzyAppraiser(FloorAppraiser):
    """Machines with pickup and dropoff points on an open floor."""

    COST = "flow_cost"
    QUANTITIES: ClassVar = {
        "flow_cost": Quantity("flow cost", "min", counts_flows=True),
        "dead_space": Quantity("dead space", "min"),
        "total": Quantity("total cost", "min"),
        "chart_cost": Quantity("chart cost", doubt=OUR_DEFINITION),
        "chart_fit": Quantity("fit to the closeness chart", doubt=OUR_DEFINITION),
    }

    @property
    def _flows(self) -> np.ndarray:
        return self.problem.flow

    def doubt(self, solution: ReadSolution | None, quantity: str = "") -> str:
        if quantity == "total" and {"flow_weight", "space_weight"} & self.case.assumed:
            return "The workbook does not give the prices of flow and of dead space, so we took 1."
        if quantity == "total" and self.problem.closeness_weight:
            return OUR_DEFINITION
        return super().doubt(solution, quantity)

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        # With two points on each machine, half of a symmetric chart is not half of its cost.
        halves = [conventions.ABOVE_DIAGONAL, conventions.BELOW_DIAGONAL]
        found = [*super().conventions(solution), *halves, BETWEEN_CENTRES, POINTS_EXCHANGED]
        return list(dict.fromkeys(found))

    def _handling(self, solution: ReadSolution, reading: Reading) -> Handling:
        handling = super()._handling(solution, reading)
        if POINTS_EXCHANGED in reading:
            return handling._replace(starts=handling.ends, ends=handling.starts)
        if BETWEEN_CENTRES in reading:
            pieces = self._rounded.pieces_of(self.problem, solution.record, solution.rounding)
            return Handling.between_centres(pieces, handling.flows, handling.metric)
        return handling

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        found = super().estimates(solution, reading)
        if "total" in found:
            for_flow = found["flow_cost"].times(self.problem.flow_weight)
            found["total"] = for_flow.plus(found["dead_space"].times(self.problem.space_weight))
        if solution and reading == OURS:
            return self.exact_values(self.assess(solution).record) | found
        return found

    def _points(self, handling: Handling) -> Working:
        columns = ["pickup x", "pickup y", "dropoff x", "dropoff y"]
        points = pd.DataFrame(np.hstack([handling.starts, handling.ends]), columns=columns)
        points.insert(0, "name", handling.names)
        return Working("The points: loads go from a pickup to a dropoff", points)

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        assert solution is not None
        pieces = self._rounded.pieces_of(self.problem, solution.record, solution.rounding)
        outline = around(piece.printed for piece in pieces)
        covered = sum(piece.printed.area for piece in pieces)
        sizes = {"length": outline.length, "width": outline.width, "area of the machines": covered}
        result = (
            f"Length times width, less the machines, is {with_digits(outline.area - covered, 8)}."
        )
        title = "The dead space in the smallest rectangle around the machines"
        return [*super().workings(solution), Working(title, pd.DataFrame([sizes]), result)]

    def _problem_to_minimise(self, quantity: str) -> Any:
        if quantity == "flow_cost":
            return replace(self.problem, flow_weight=1, space_weight=0, closeness_weight=0)
        if quantity == "dead_space":
            return replace(self.problem, flow_weight=0, space_weight=1, closeness_weight=0)
        return self.problem


class PlantAppraiser(FloorAppraiser):
    """Machines in a building, where loads go around whatever is in their way."""

    COST = "handling_cost"
    QUANTITIES: ClassVar = {
        "handling_cost": Quantity("handling cost", "min", counts_flows=True, doubt=OUR_ROUTES),
        "move_cost": Quantity("cost of the moves"),
    }

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        if "clearance" in case.assumed:
            self.problem = replace(case.problem, clearance=0)
            self.waived = ("reach",)
            self.remarks.append("Our default clearance binds only our own search.")
        self._routed: dict[int, tuple[ReadSolution, Any]] = {}

    @property
    def _flows(self) -> np.ndarray:
        return self.problem.flows.sum(axis=0)

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        straight = [conventions.ONCE, conventions.TWICE, BETWEEN_CENTRES, conventions.EUCLIDEAN]
        return straight + coordinates.conventions_for(solution) if solution else []

    def is_complete(self, priced: PricedSolution) -> bool:
        """A layout in which some load finds no way has no cost, but may be reread."""
        return "routes" in priced.record

    def _routes(self, solution: ReadSolution) -> list[Any]:
        """The routes of a layout, which are found only once. The layout is kept with its id."""
        if id(solution) not in self._routed:
            self._routed[id(solution)] = (solution, self.assess(solution).record["routes"] or [])
        return self._routed[id(solution)][1]

    def _handling(self, solution: ReadSolution, reading: Reading) -> Handling:
        """The loads of our routes, if they went straight from centre to centre."""
        stops = self.problem.stops
        flows = np.zeros((len(stops), len(stops)))
        for route in self._routes(solution):
            flows[stops.index(route["from"]), stops.index(route["to"])] += route["loads"]
        pieces = self._rounded.stops_of(self.problem, solution.record, solution.rounding)
        handling = Handling.between_centres(pieces, flows * self.problem.cost_per_metre)
        return _under(handling, reading)

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        assert solution is not None
        solution = self.reread(solution, reading)
        if BETWEEN_CENTRES in reading or conventions.detail_on("metric", reading):
            return {self.COST: self._handling_cost(solution, reading)}
        found = self._rounded.estimates(self.problem, solution.record, solution.rounding)
        for convention, factor in ((conventions.ONCE, 0.5), (conventions.TWICE, 2)):
            if found and convention in reading:
                found[self.COST] = found[self.COST].times(factor)
        return found

    def misprints(self, solution: ReadSolution, audit: Audit) -> Iterator[Misprint]:
        """Each takes a search for routes, so only those that stand clear of everything come up."""
        for misprint in super().misprints(solution, audit):
            meant = misprint.meant
            if self._rounded.rules_of(self.problem, meant.record, meant.rounding).seems_possible:
                yield misprint

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        assert solution is not None
        rows = []
        for route in self._routes(solution):
            metres = np.abs(np.diff(route["path"], axis=0)).sum()
            cost = route["loads"] * metres * self.problem.cost_per_metre
            rows.append([route["from"], route["to"], route["loads"], metres, cost])
        routes = pd.DataFrame(rows, columns=["from", "to", "loads", "metres", "cost"])
        price = with_digits(self.problem.cost_per_metre, 6)
        title = f"Loads times the metres of our route, at {price} for each metre"
        moves = pd.DataFrame(self.assess(solution).record["moves"], columns=["name", "cost"])
        return [
            Working(title, routes, f"The sum is {with_digits(routes['cost'].sum(), 8)}."),
            Working("The moves", moves, f"The sum is {with_digits(moves['cost'].sum(), 8)}."),
        ]

    def search(self, quantity: str, options: Mapping[str, Any]) -> SearchResult:
        record = self._solved(self.case.problem, options)
        layout = min(record["candidates"], key=lambda plan: plan["handling_cost"])["layout"]
        return SearchResult(as_given({"layout": layout}), {"layout": pd.DataFrame(layout)})
