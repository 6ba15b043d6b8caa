"""Recomputes a design's feasibility and objectives, with none of the solvers' code.

The checker reads records, in which machines and parts have names and cells have any labels.
Loads are measured in machines: a load of 0.5 takes half of one machine's capacity.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.units import SLACK, TIE, as_written, tolerance, typical
from layoutlab.papers.cells.problem import Problem
from layoutlab.papers.cells.solution import (
    SENSE,
    CellLabel,
    DesignRecord,
    ObjectiveName,
    Remedy,
    Solution,
    cell_labels,
    is_whole_result,
    with_objectives,
)

UNITS_NOISE = 1e-13  # of a demand: what a record loses when it rounds the units of a remedy


@rejects_missing_keys()
def check(problem: Problem, record: Solution | DesignRecord) -> dict[str, float]:
    """Check a solution with code that the solvers do not share.

    Args:
        problem: The plant.
        record: One design, from `design_record`. Or a whole result, from `to_record`: then its
            payoff table, bounds and satisfaction are checked too.

    Returns:
        The recomputed "cost", "utilisation" and "outside_operations". For a whole result, also the
        "satisfaction" and the ideal of each objective, such as "ideal_cost".

    Raises:
        CheckError: A design is infeasible, or a stated value is wrong.
    """
    if not is_whole_result(record):
        return check_design(problem, record)
    reached = check_design(problem, with_objectives(record, record["compromise"]))
    payoff = [check_design(problem, design) for design in record["payoff"]]

    audit = Audit()
    audit.claim(len(payoff) == len(SENSE), "the payoff table needs a row for each objective")
    audit.claim(record["status"] in ("optimal", "feasible"), "the status is unknown")
    magnitudes = _magnitudes(problem)
    memberships = []
    for name, own_row in zip(SENSE, payoff):
        span = _span_in_payoff(payoff, name, magnitudes[name])
        audit.value(f"the ideal {name}", record["ideal"][name], span.best, span.best_slack)
        audit.value(f"the {name} of its own payoff row", own_row[name], span.best, span.best_slack)
        _check_ideal_bound(record, name, span, problem.units @ problem.time, audit)
        memberships.append(_membership(reached[name], SENSE[name], span))
    _check_satisfaction(record, memberships, audit)
    audit.close()

    ideal = {f"ideal_{name}": value for name, value in record["ideal"].items()}
    return reached | ideal | {"satisfaction": record["satisfaction"]}


def check_design(
    problem: Problem, design: DesignRecord, readings: Collection[str] = ()
) -> dict[str, float]:
    """The objectives of one design. Raises CheckError if it is infeasible, wrong or incomplete."""
    audit = Audit()
    values = price(problem, design, audit, readings)
    audit.claim(set(SENSE) <= set(design), "an objective is not stated")
    exceptional = 0
    for machine, part in zip(problem.machine, problem.part):
        machine_cell = design["machine_cell"].get(problem.machines[machine])
        part_cell = design["part_cell"].get(problem.parts[part])
        if machine_cell != part_cell:
            exceptional += 1
    audit.claim(len(design["remedies"]) == exceptional, "not every exceptional element is listed")
    audit.close()
    return values


def price(
    problem: Problem, design: DesignRecord, audit: Audit, readings: Collection[str] = ()
) -> dict[str, float]:
    """Recompute a design's objectives, and note each of its faults in the audit.

    `readings` are keys of `READINGS`, for the review of the paper. The result is empty if some
    machine or part has no cell, or if there are too many cells.
    """
    if not _check_cells(problem, design, audit):
        return {}
    tally = _Tally(problem, design, audit, readings)
    tally.add_operations()
    tally.add_purchases()
    for machine in range(len(problem.machines)):
        tally.check_capacity(machine)
        tally.pay_for_machines(machine)
    for name, magnitude in _magnitudes(problem).items():
        audit.value(name, design.get(name), tally.objectives[name], tolerance(magnitude))
    return tally.objectives


def spare_capacities(problem: Problem, design: DesignRecord) -> dict[str, float]:
    """The load that each machine type can take on from other cells, by its name."""
    tally = _Tally(problem, {"purchases": [], **design}, Audit(), readings=())
    tally.add_operations()
    return {name: tally.spare_time(name) for name in problem.machines}


def _cells_of(problem: Problem, design: DesignRecord) -> list[CellLabel]:
    """The labels of the design's cells, with those of its empty cells as far as they are known."""
    labels = cell_labels(design)
    for purchase in design["purchases"]:
        if purchase["cell"] not in labels and len(labels) < problem.cells:
            labels.append(purchase["cell"])
    our_numbers = range(1, problem.cells + 1)
    if all(label in our_numbers for label in labels):
        return list(our_numbers)
    return labels


def _check_cells(problem: Problem, design: DesignRecord, audit: Audit) -> bool:
    """Check the cells and their sizes. Returns whether the design can be priced."""
    machine_cell = design["machine_cell"]
    part_cell = design["part_cell"]
    complete = audit.each_once("every machine has one cell", list(machine_cell), problem.machines)
    complete &= audit.each_once("every part has one cell", list(part_cell), problem.parts)

    cells = _cells_of(problem, design)
    labels = ", ".join(str(cell) for cell in cells)
    wrong_count = f"there are {len(cells)} cells ({labels}), not {problem.cells}"
    complete &= audit.require("cells", len(cells) <= problem.cells, wrong_count)
    if len(cells) < problem.cells:  # the others are empty, and have no label
        audit.require("cell size", problem.min_machines == 0, "an unused cell has 0 machines")
        audit.require("family size", problem.min_parts == 0, "an unused cell has too few parts")

    machines_in = Counter(machine_cell.values())
    parts_in = Counter(part_cell.values())
    for cell in cells:
        fits = problem.min_machines <= machines_in[cell] <= problem.max_machines
        audit.require("cell size", fits, f"cell {cell} has {machines_in[cell]} machines")
        enough_parts = parts_in[cell] >= problem.min_parts
        audit.require("family size", enough_parts, f"cell {cell} has too few parts")
    return complete


class _Tally:
    """Adds up the objectives and the machine loads of one design, and audits them on the way."""

    def __init__(
        self, problem: Problem, design: DesignRecord, audit: Audit, readings: Collection[str]
    ) -> None:
        self.problem = problem
        self.design = design
        self.audit = audit
        self.readings = readings
        self.cells = _cells_of(problem, design)
        self.objectives: dict[str, float] = dict.fromkeys(SENSE, 0.0)
        self.spent_on_machines = 0.0
        # By machine name:
        self.own_load: dict[str, Fraction] = defaultdict(Fraction)  # exact, as it may be huge
        self.transferred_load: dict[str, float] = defaultdict(float)
        # By machine name and cell:
        self.load_on_bought: dict[tuple[str, CellLabel], float] = defaultdict(float)
        self.bought: dict[tuple[str, CellLabel], float] = defaultdict(float)

    def add_operations(self) -> None:
        """Count each operation, either inside its cell or with its remedy."""
        problem = self.problem
        listed = self.design["remedies"]
        remedies = {(entry["machine"], entry["part"]): entry for entry in listed}
        self.audit.require("remedies", len(remedies) == len(listed), "an operation is listed twice")

        for machine, part, time in zip(problem.machine, problem.part, problem.time):
            machine_name = problem.machines[machine]
            part_name = problem.parts[part]
            work = time * problem.demand[part]
            is_inside = (
                self.design["machine_cell"][machine_name] == self.design["part_cell"][part_name]
            )
            if is_inside or "all work" in self.readings:
                exact_work = as_written(time) * as_written(problem.demand[part])
                self.own_load[machine_name] += exact_work / as_written(problem.capacity[machine])
            if is_inside:
                self.objectives["utilisation"] += work
            else:
                self.objectives["outside_operations"] += problem.demand[part]
                no_remedy = Remedy(
                    machine=machine_name, part=part_name, transferred=0, subcontracted=0
                )
                remedy = remedies.pop((machine_name, part_name), no_remedy)
                self._add_remedy(machine, part, time, remedy)

        for machine_name, part_name in remedies:
            complaint = f"{part_name} on {machine_name} needs no remedy, but has one"
            self.audit.require("remedies", False, complaint)

    def _add_remedy(self, machine: int, part: int, time: float, remedy: Remedy) -> None:
        """Count the cost and the loads of one operation outside the cells."""
        problem = self.problem
        machine_name = problem.machines[machine]
        part_name = problem.parts[part]
        demand = problem.demand[part]
        transferred = remedy["transferred"]
        subcontracted = remedy["subcontracted"]
        on_bought = demand - transferred - subcontracted

        slack = tolerance(demand, demand)
        none_negative = min(transferred, subcontracted) >= -tolerance(demand)
        none_negative &= on_bought >= -slack  # it is a difference, so it collects the rounding
        complaint = f"{part_name} on {machine_name}: negative units"
        lacking = -min(transferred, subcontracted, on_bought)
        self.audit.require("demand", none_negative, complaint, by=lacking)
        stated = remedy.get("on_bought_machines")
        self.audit.value(f"{part_name} on bought {machine_name}", stated, on_bought, slack)

        # Slightly negative units pass, but times a huge price or time they would be a real gain.
        transferred = max(transferred, 0)
        subcontracted = max(subcontracted, 0)
        on_bought = max(on_bought - UNITS_NOISE * demand, 0)

        self.objectives["cost"] += (
            transferred * problem.transfer[part] + subcontracted * problem.subcontract[part]
        )
        self.transferred_load[machine_name] += time * transferred / problem.capacity[machine]

        load = time * on_bought / problem.capacity[machine]
        if "whole machines" in self.readings:
            load = math.ceil(load - SLACK)
        if "words" in self.readings:
            buying_cell = self.design["machine_cell"][machine_name]
        else:
            buying_cell = self.design["part_cell"][part_name]
        key = (machine_name, buying_cell)
        self.load_on_bought[key] += load
        if on_bought > slack:  # however little work it is, it takes a machine
            self.load_on_bought[key] = max(self.load_on_bought[key], 2 * SLACK)

    def add_purchases(self) -> None:
        for entry in self.design["purchases"]:
            machine_name = entry["machine"]
            cell = entry["cell"]
            count = entry["count"]
            is_known = machine_name in self.problem.machines and cell in self.cells
            is_possible = is_known and count >= 0 and count % 1 == 0
            complaint = f"{count} of {machine_name} for cell {cell} cannot be bought"
            self.audit.require("purchases", is_possible, complaint)
            self.bought[machine_name, cell] += count

    def spare_time(self, name: str) -> float:
        """What the owned machines of one type have left for transfers."""
        owned = math.floor(self.own_load[name] + 1 + Fraction(SLACK))
        if "a machine more" in self.readings:
            owned += 1
        return float(owned - self.own_load[name])

    def check_capacity(self, machine: int) -> None:
        """The owned machines must have time for the transfers, and the bought ones for the rest."""
        name = self.problem.machines[machine]
        if "free transfers" not in self.readings:
            overload = self.transferred_load[name] - self.spare_time(name)
            self.audit.limit("spare time", overload, SLACK, f"{name} has no room for its transfers")
        for cell in self.cells:
            overload = self.load_on_bought[name, cell] - self.bought[name, cell]
            complaint = f"cell {cell} has too few copies of {name}"
            self.audit.limit("bought machines", overload, SLACK, complaint)

    def pay_for_machines(self, machine: int) -> None:
        """Add the purchases of one machine type to the cost, and compare them with its budget."""
        name = self.problem.machines[machine]
        unit_price = self.problem.price[machine]
        spent = unit_price * sum(self.bought[name, cell] for cell in self.cells)
        self.objectives["cost"] += spent
        self.spent_on_machines += spent
        if "no budget" not in self.readings:
            charged = self.spent_on_machines if "one budget" in self.readings else spent
            excess = charged - self.problem.budget[machine]
            slack = tolerance(charged, unit_price)
            self.audit.limit("budget", excess, slack, f"{name} is over its budget")


def _magnitudes(problem: Problem) -> dict[ObjectiveName, float]:
    """How large each objective is if all operations are typical, which sets its tolerance."""
    count = len(problem.time)
    subcontract_cost = typical(problem.units * problem.subcontract[problem.part])
    # If all subcontracting is prohibitive, the price of a machine is the better guide.
    remedy_cost = min(subcontract_cost, typical(problem.price) or subcontract_cost)
    return {
        "cost": count * remedy_cost,
        "utilisation": count * typical(problem.units * problem.time),
        "outside_operations": count * typical(problem.units),
    }


class _PayoffRange(NamedTuple):
    """The values that one objective takes in the payoff table."""

    best: float
    worst: float
    slack: float  # values that are closer than this count as equal
    best_slack: float  # the same near the best value, which a huge worst value must not blur


def _span_in_payoff(
    payoff: list[dict[str, float]], name: ObjectiveName, magnitude: float
) -> _PayoffRange:
    values = [row[name] for row in payoff]
    best, *_, worst = sorted(values, key=lambda value: SENSE[name] * value)
    slack = tolerance(magnitude) + TIE * max(abs(best), abs(worst))
    best_slack = tolerance(magnitude) + TIE * abs(best)
    return _PayoffRange(best, worst, slack, best_slack)


def _check_ideal_bound(
    record: Solution, name: ObjectiveName, span: _PayoffRange, total_work: float, audit: Audit
) -> None:
    """The proven bound must lie between the best value found and the best that is conceivable."""
    if record["status"] == "optimal":
        conceivable = span.best
    elif SENSE[name] < 0:
        conceivable = total_work  # all the work is inside the cells
    else:
        conceivable = 0
    low = min(span.best, conceivable) - span.best_slack
    high = max(span.best, conceivable) + span.best_slack
    fits = low <= record["ideal_bound"][name] <= high
    audit.claim(fits, f"the bound on {name} does not fit the ideal and the status")


def _membership(value: float, sense: int, span: _PayoffRange) -> float:
    """The rating of a value: 0 at the worst in the payoff table, and 1 at the best."""
    if abs(span.best - span.worst) > span.slack:
        return (value - span.worst) / (span.best - span.worst)
    is_worse = sense * (value - span.worst) > span.slack
    return 0 if is_worse else 1.0


def _check_satisfaction(record: Solution, memberships: list[float], audit: Audit) -> None:
    """The satisfaction must be the lowest membership, and its bound must fit the status."""
    stated = record["satisfaction"]
    bound = record["satisfaction_bound"]
    lowest = min([1.0, *memberships])
    audit.value("the satisfaction", stated, max(0, lowest), SLACK)
    highest_bound = stated if record["status"] == "optimal" else 1
    fits = stated <= bound <= highest_bound
    audit.claim(fits, "the bound on the satisfaction does not fit it and the status")
