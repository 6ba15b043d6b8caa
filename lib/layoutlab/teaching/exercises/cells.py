"""The exercises of the lesson on forming cells."""

from dataclasses import replace

import numpy as np

from layoutlab import cells
from layoutlab.cells.problem import Design
from layoutlab.teaching.exercises.checks import Function, Members, Number


def outside_units() -> Number:
    # With the hinge in the cell of the saw and the drill, and the bracket in the other cell.
    bracket, hinge = 100, 80
    return Number(
        2 * bracket + 2 * hinge,
        hint="List the operations whose machine is in the other cell, and add their demands.",
        mistakes={
            4: "That is the number of exceptional elements. Count each once for every unit made.",
            bracket + hinge: "A part counts once for each of its operations that is outside.",
        },
    )


def rating() -> Function:
    def membership(value: float, best: float, worst: float) -> float:
        return float(np.clip((value - worst) / (best - worst), 0, 1))

    ends = [(100, 300), (500, 100)]
    return Function(
        membership,
        cases=[(value, best, worst) for best, worst in ends for value in (150, 300, 100, 50, 600)],
        hint="It must work whether the best value is the lower end or the higher one.",
        mistakes=[
            (
                lambda value, best, worst: (value - worst) / (best - worst),
                "Keep the result between 0 and 1.",
            ),
            (
                lambda value, best, worst: 1 - membership(value, best, worst),
                "Your scale is upside down. The best value should get 1.",
            ),
        ],
    )


def grouping_efficacy() -> Number:
    plant = cells.example()
    design = cells.solve(plant).compromise
    counts = cells.grouping(plant, design.machine_cell, design.part_cell)
    operations, voids = len(plant.time), sum(counts.voids)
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


def too_large_to_transfer() -> Members:
    plant = cells.example()
    heavy = np.flatnonzero(plant.load > 1)
    return Members(
        {(plant.machines[plant.machine[k]], plant.parts[plant.part[k]]) for k in heavy},
        hint="For each of the 29 operations, compare time × demand with the capacity.",
    )


def fewest_outside_units() -> Number:
    def fewest(count: int) -> Design:
        return cells.solve(replace(cells.example(), cells=count)).payoff[2]

    with_two = fewest(2)
    crosses = cells.grouping(cells.example(), with_two.machine_cell, with_two.part_cell).exceptional
    return Number(
        with_two.objectives.outside_operations,
        hint='Use `replace(nine_machines, cell_count=2)`, and optimise the goal "outside units".',
        mistakes={
            fewest(3).objectives.outside_operations: "That is the value for three cells.",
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
