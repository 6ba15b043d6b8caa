"""How a picture tells the machines apart: by name or by number, and by the colour of their cell."""

import textwrap
from collections.abc import Sequence

from layoutlab.core import style
from layoutlab.core.bidi import isolated
from layoutlab.planner.plant.problem import Problem
from layoutlab.planner.plant.solution import MachineCell

SMALLEST_TEXT = 6  # in points. A machine whose name would be smaller shows its number.
KEY_LETTERS_PER_INCH = 14

# The aisles are yellow, and a machine in no cell is grey. More colours could not be told apart.
CELL_COLOURS = (
    *(colour for colour in style.COLOURS if colour != style.YELLOW),
    *("#5500FF", "#55FF00", "#FF0022", "#4D3300", "#00FFEE", "#FF00EE"),
)


def cell_colours(cells: Sequence[MachineCell]) -> dict[str, str]:
    """The colour of each cell, by its name. If the colours are too few, no cell has one."""
    if len(cells) > len(CELL_COLOURS):
        return {}
    return {cell["name"]: colour for cell, colour in zip(cells, CELL_COLOURS)}


def is_legible(name: str, size: tuple[float, float], inches_per_metre: float) -> bool:
    """Whether a whole name can be read in a rectangle of so many metres, even if that is turned."""
    if len(name) > style.LONGEST_LABEL:
        return False
    length, width = (72 * inches_per_metre * side for side in size)
    smaller = min(style.label_size(name, length, width), style.label_size(name, width, length))
    return smaller >= SMALLEST_TEXT


def numbered_machines(problem: Problem, inches_per_metre: float) -> dict[str, int]:
    """The machines that are too small on paper for their names, with their numbers in the table."""
    numbers = {}
    for index, (machine, matters) in enumerate(zip(problem.machines, problem.needs_access)):
        size = (machine.length, machine.width)
        if matters and not is_legible(machine.name, size, inches_per_metre):
            numbers[machine.name] = index + 1
    return numbers


def key_lines(numbered: dict[str, int], inches: float) -> list[str]:
    """The numbers with their whole names. A name is broken only if it is longer than a line."""
    letters = int(KEY_LETTERS_PER_INCH * inches)
    lines: list[str] = []
    for name, number in numbered.items():
        pieces = textwrap.wrap(name, letters - 4) or [name]
        first, *rest = map(isolated, pieces)
        entry = f"{number}: {first}"
        if lines and len(lines[-1]) + len(entry) + 3 <= letters:
            lines[-1] += f";  {entry}"
        else:
            lines.append(entry)
        lines += rest
    return lines
