"""Pictures of cells: the sorted machine–part matrix, the sweep over μ, and the trade-off."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from layoutlab.core import style
from layoutlab.papers.cells.problem import (
    COST,
    OUTSIDE_OPERATIONS,
    UTILISATION,
    Objectives,
    Problem,
)
from layoutlab.papers.cells.solution import Membership, Solution, cell_arrays

LABELS = (
    "cost (thousands)",
    "utilisation (thousand minutes)",
    "outside operations (thousands)",
)
MAX_TICKS = 60  # with more names than this on an axis, some are left out
MAX_NAME_LENGTH = 16


class Matrix(Protocol):
    """Which machines each part visits. A `Problem` says so, and so does a bare matrix."""

    @property
    def machines(self) -> tuple[str, ...]: ...
    @property
    def parts(self) -> tuple[str, ...]: ...
    @property
    def machine(self) -> np.ndarray: ...
    @property
    def part(self) -> np.ndarray: ...


@style.styled
def plot_matrix(
    problem: Matrix, design: Membership | None, title: str, ax: Axes | None = None
) -> Axes:
    """Draw the machine–part matrix, with a mark for each operation and a box for each cell.

    Args:
        problem: The plant, or a bare matrix.
        design: A record with "machine_cell" and "part_cell", such as an answer's `json` or the
            result of `design_record`. With None, the matrix is drawn unsorted and without cells.
        title: The title of the picture.
        ax: The axes to draw on. By default, a new figure is made.

    Returns:
        The axes.
    """
    ax = style.axes(ax, (6, 5))
    if design:
        machine_cell, part_cell = cell_arrays(design, problem.machines, problem.parts)
    else:
        machine_cell = np.zeros(len(problem.machines), int)
        part_cell = np.zeros(len(problem.parts), int)

    machine_in_row = machine_cell.argsort(stable=True)
    part_in_column = part_cell.argsort(stable=True)
    row_of_machine = machine_in_row.argsort()
    column_of_part = part_in_column.argsort()
    x, y = column_of_part[problem.part], row_of_machine[problem.machine]
    inside = machine_cell[problem.machine] == part_cell[problem.part]

    longer_side = max(len(problem.machines), len(problem.parts))
    marker_size = float(np.clip(130 / longer_side**0.95, 1, 11))
    legend_keys: list = ax.plot(
        x[inside], y[inside], "s", ms=marker_size, color=style.BLUE, label="operation"
    )
    if design:
        label = "operation outside a cell"
        legend_keys += ax.plot(
            x[~inside], y[~inside], "X", ms=marker_size, color=style.RED, label=label
        )
        legend_keys.append(_draw_cells(ax, machine_cell, part_cell))

    _set_names(ax.xaxis, [problem.parts[part] for part in part_in_column])
    _set_names(ax.yaxis, [problem.machines[machine] for machine in machine_in_row])
    _place_part_names(ax, problem.parts)
    ax.set(
        xlim=(-0.6, len(problem.parts) - 0.4),
        ylim=(len(problem.machines) - 0.4, -0.6),
        title=title,
        xlabel="part",
        ylabel="machine",
    )
    style.legend_below(ax, legend_keys)
    return ax


def _draw_cells(ax: Axes, machine_cell: np.ndarray, part_cell: np.ndarray) -> Patch:
    """Draw a box for each cell of the sorted matrix. Returns their key for the legend."""
    colour = style.tint(style.SKY)
    for cell in np.unique(machine_cell):
        first_column = (part_cell < cell).sum()
        first_row = (machine_cell < cell).sum()
        columns = (part_cell == cell).sum()
        rows = (machine_cell == cell).sum()
        style.box(ax, first_column - 0.5, first_row - 0.5, columns, rows, facecolor=colour)
    return Patch(facecolor=colour, edgecolor=style.INK, label="cell")


def _set_names(axis: Axis, names: Sequence[str]) -> None:
    """Label the rows or the columns, with fewer and smaller labels if there are many."""
    step = 1 + len(names) // (MAX_TICKS + 1)
    positions = range(0, len(names), step)
    labels = [style.short(names[position], MAX_NAME_LENGTH) for position in positions]
    axis.set_ticks(positions, labels, size=9 if len(names) < 25 else 7)


def _place_part_names(ax: Axes, names: Sequence[str]) -> None:
    """A few short names fit below the matrix. Otherwise they stand upright above it."""
    upright = len(names) > 14 or max(len(name) for name in names) > 3
    ax.tick_params(
        "x",
        rotation=90 if upright else 0,
        top=upright,
        labeltop=upright,
        bottom=not upright,
        labelbottom=not upright,
    )


@style.styled
def plot_sweep(records: Mapping[float, Solution]) -> Figure:
    """Show how the compromise and the cells change with the degree of precision μ.

    Args:
        records: For each value of μ, the result as a record from `to_record`.

    Returns:
        A figure with one panel for each objective of the compromise. A fourth panel shows which
        designs have the same cells.
    """
    figure, panels = pyplot.subplot_mosaic("abc;ddd", figsize=(10, 5.6), height_ratios=[1.2, 1])
    for panel, name, label in zip("abc", Objectives._fields, LABELS):
        thousands = [record["compromise"][name] / 1000 for record in records.values()]
        panels[panel].plot(list(records), thousands, "o-")
        panels[panel].set(title=label, xlabel="μ")
    _plot_groupings(panels["d"], records)
    figure.suptitle("The compromise for each value of μ")
    return figure


def _plot_groupings(ax: Axes, records: Mapping[float, Solution]) -> None:
    """A grid with a box for each μ and design. Designs with the same cells share a letter."""
    numbers: dict[tuple, int] = {}
    for column, record in enumerate(records.values()):
        for row, design in enumerate([record, *record["payoff"]]):
            grouping = (*design["machine_cell"].values(), *design["part_cell"].values())
            number = numbers.setdefault(grouping, len(numbers))
            letter = chr(ord("A") + number)
            colour = style.tint(style.COLOURS[number % len(style.COLOURS)], 0.5)
            x, y = column - 0.5, row - 0.5
            style.box(ax, x, y, 1, 1, letter, facecolor=colour, edgecolor="white")

    row_names = ["compromise", "least cost", "most utilisation", "fewest outside"]
    ax.set_xticks(range(len(records)), [f"{mu:g}" for mu in records])
    ax.set_yticks(range(len(row_names)), row_names)
    ax.set(
        xlim=(-0.5, len(records) - 0.5),
        ylim=(len(row_names) - 0.5, -0.5),
        xlabel="μ",
        title="Where the cells change: each letter is one way to form them",
    )


@style.styled
def plot_trade_off(groups: Mapping[str, Sequence[Sequence[float]]]) -> Figure:
    """Plot designs by their objectives, with one panel for each pair of objectives.

    Args:
        groups: For each label in the legend, a list of points (cost, utilisation, outside
            operations). The first group gets small marks, and the others large hollow ones.

    Returns:
        The figure.
    """
    pairs = [(COST, UTILISATION), (COST, OUTSIDE_OPERATIONS), (OUTSIDE_OPERATIONS, UTILISATION)]
    small = {"markersize": 5}
    large_and_hollow = {"markersize": 10, "markerfacecolor": "none", "markeredgewidth": 1.8}
    figure, panels = pyplot.subplots(1, len(pairs), figsize=(11, 4))
    for ax, (across, up) in zip(panels, pairs):
        for number, (label, points) in enumerate(groups.items()):
            thousands = np.array(points) / 1000
            x, y = thousands[:, across], thousands[:, up]
            look = small if number == 0 else large_and_hollow
            ax.plot(x, y, style.MARKERS[number], color=style.COLOURS[number], label=label, **look)
        ax.set(xlabel=LABELS[across], ylabel=LABELS[up])
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(groups))
    figure.suptitle("The trade-off: low cost, high utilisation and few outside operations conflict")
    return figure


@style.styled
def draw_matrix(problem: Matrix, record: Membership, title: str) -> Figure:
    """The sorted matrix in a figure of its own, whose size in inches grows with the matrix."""
    width = np.clip(0.25 * len(problem.parts) + 2, 6.5, 14)
    height = np.clip(0.22 * len(problem.machines) + 2, 5, 11)
    figure, ax = pyplot.subplots(figsize=(width, height))
    plot_matrix(problem, record, title, ax)
    return figure


def draw(problem: Problem, record: Solution) -> Figure:
    """Draw the cells of a compromise, with its satisfaction in the title.

    Args:
        problem: The plant.
        record: The result, as a record from `to_record`.

    Returns:
        A figure of the machine–part matrix, sorted into the cells.
    """
    title = f"Cells with satisfaction {record['satisfaction']:.4f} ({record['status']})"
    return draw_matrix(problem, record, title)
