"""The exercises of the lesson on forming cells."""

from dataclasses import replace

import numpy as np

from layoutlab.papers import cells
from layoutlab.papers.cells.problem import Design
from layoutlab.planner import cells as planner
from layoutlab.teaching.exercises.checks import Function, Number, SameMembers


def outside_units() -> Number:
    """How many outside units does a given grouping of the small shop have?"""
    # The hinge is in the cell of the saw and the drill, and the bracket is in the other cell.
    # Each of the two parts then has two operations outside its cell.
    bracket_demand = 100
    hinge_demand = 80
    each_part_once = bracket_demand + hinge_demand
    return Number(
        2 * bracket_demand + 2 * hinge_demand,
        hint="List the operations whose machine is in the other cell, and add their demands.",
        mistakes={
            4: "That is the number of exceptional elements. Count each once for every unit made.",
            each_part_once: "A part counts once for each of its operations that is outside.",
        },
    )


def rating() -> Function:
    """Write the function that rates a goal's value from 0 (worst) to 1 (best)."""

    def unclipped(value: float, best: float, worst: float) -> float:
        return (value - worst) / (best - worst)

    def membership(value: float, best: float, worst: float) -> float:
        return float(np.clip(unclipped(value, best, worst), 0, 1))

    def upside_down(value: float, best: float, worst: float) -> float:
        return 1 - membership(value, best, worst)

    cases = []
    for best, worst in [(100, 300), (500, 100)]:
        for value in (150, 300, 100, 50, 600):
            cases.append((value, best, worst))
    return Function(
        membership,
        cases=cases,
        hint="It must work whether the best value is the lower end or the higher one.",
        mistakes=[
            (unclipped, "Keep the result between 0 and 1."),
            (upside_down, "Your scale is upside down. The best value should get 1."),
        ],
    )


def grouping_efficacy() -> Number:
    """What is the grouping efficacy of the compromise for nine machines?"""
    plant = cells.example()
    design = planner.solve(plant).compromise
    counts = cells.grouping(plant, design.machine_cell, design.part_cell)
    operations = len(plant.time)
    voids = sum(counts.voids)
    inside = operations - counts.exceptional
    return Number(
        inside / (operations + voids),
        hint="Count the squares, the crosses, and the empty places inside the boxes.",
        mistakes={
            inside / operations: "The voids belong in the denominator too.",
            inside / (inside + voids): "The denominator has all operations, the crosses too.",
            (inside - counts.exceptional) / (inside + voids): "The crosses are operations too.",
        },
        is_share=True,
    )


def too_large_to_transfer() -> SameMembers:
    """Which operations need more time than one machine has?"""
    plant = cells.example()
    pairs = set()
    for operation in np.flatnonzero(plant.load > 1):  # a load is a share of one machine's time
        machine = plant.machines[plant.machine[operation]]
        part = plant.parts[plant.part[operation]]
        pairs.add((machine, part))
    return SameMembers(
        pairs,
        hint="For each of the 29 operations, compare time × demand with the capacity.",
    )


def fewest_outside_units() -> Number:
    """What is the least number of outside units with two cells?"""
    plant = cells.example()

    def best_design(cell_count: int) -> Design:
        # The payoff table has the best design for each goal: cost, utilisation and outside units.
        _, _, with_fewest_outside = planner.solve(replace(plant, cells=cell_count)).payoff
        return with_fewest_outside

    with_two = best_design(2)
    with_three = best_design(3)
    crosses = cells.grouping(plant, with_two.machine_cell, with_two.part_cell).exceptional
    return Number(
        with_two.objectives.outside_operations,
        hint='Use `replace(nine_machines, cell_count=2)`, and optimise the goal "outside units".',
        mistakes={
            with_three.objectives.outside_operations: "That is the value for three cells.",
            crosses: "That is the number of crosses. Count each once for every unit of demand.",
        },
    )


EXERCISES = [outside_units, rating, grouping_efficacy, too_large_to_transfer, fewest_outside_units]
REMARKS = {
    5: (
        "Larger cells hold more operations. That is why the number of cells must be given: one "
        "big cell would always win."
    ),
}
