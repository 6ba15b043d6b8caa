"""The block-diagonal matrix, the μ sweep and the trade-off."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from layoutlab.cells.bare.problem import Problem as Bare
from layoutlab.cells.problem import Objectives, Problem
from layoutlab.core import style
from layoutlab.core.files import Record

LABELS = (
    "cost (thousands)",
    "utilisation (thousand minutes)",
    "outside operations (thousands)",
)


@style.styled
def plot_matrix(
    problem: Problem | Bare, design: Record | None, title: str, ax: Axes | None = None
) -> Axes:
    """Operations by machine and part, sorted into the design's cells if there is one."""
    ax = style.axes(ax, (6, 5))
    machine_cell = np.array(
        [design["machine_cell"][name] if design else 0 for name in problem.machines]
    )
    part_cell = np.array([design["part_cell"][name] if design else 0 for name in problem.parts])
    rows, columns = machine_cell.argsort(stable=True), part_cell.argsort(stable=True)
    y, x = rows.argsort()[problem.machine], columns.argsort()[problem.part]
    away = machine_cell[problem.machine] != part_cell[problem.part]
    size = float(np.clip(130 / max(len(rows), len(columns)) ** 0.95, 1, 11))
    keys: list = ax.plot(x[~away], y[~away], "s", ms=size, color=style.BLUE, label="operation")
    if design:
        keys += ax.plot(
            x[away], y[away], "X", ms=size, color=style.RED, label="operation outside a cell"
        )
        keys.append(Patch(facecolor=style.tint(style.SKY), edgecolor=style.INK, label="cell"))
        for cell in np.unique(machine_cell):
            corner = (part_cell < cell).sum() - 0.5, (machine_cell < cell).sum() - 0.5
            style.box(
                ax,
                *corner,
                (part_cell == cell).sum(),
                (machine_cell == cell).sum(),
                facecolor=style.tint(style.SKY),
            )
    for axis, names, order in (
        (ax.xaxis, problem.parts, columns),
        (ax.yaxis, problem.machines, rows),
    ):
        shown = range(0, len(order), 1 + len(order) // 61)
        axis.set_ticks(
            shown,
            [style.short(names[order[k]], 16) for k in shown],
            size=9 if len(order) < 25 else 7,
        )
    upright = len(columns) > 14 or max(map(len, problem.parts)) > 3
    ax.tick_params(
        "x",
        rotation=90 * upright,
        top=upright,
        labeltop=upright,
        bottom=not upright,
        labelbottom=not upright,
    )
    ax.set(
        xlim=(-0.6, len(columns) - 0.4),
        ylim=(len(rows) - 0.4, -0.6),
        title=title,
        xlabel="part",
        ylabel="machine",
    )
    style.legend_below(ax, keys)
    return ax


@style.styled
def plot_sweep(records: Mapping[float, Record]) -> Figure:
    """Against μ: the compromise's objectives, and which cells each design uses."""
    figure, panels = pyplot.subplot_mosaic("abc;ddd", figsize=(10, 5.6), height_ratios=[1.2, 1])
    mus, ax = list(records), panels["d"]
    for key, name, label in zip("abc", Objectives._fields, LABELS):
        panels[key].plot(
            mus, [record["compromise"][name] / 1000 for record in records.values()], "o-"
        )
        panels[key].set(title=label, xlabel="μ")
    seen: dict[tuple, int] = {}
    for column, record in enumerate(records.values()):
        for row, design in enumerate([record, *record["payoff"]]):
            number = seen.setdefault(
                (*design["machine_cell"].values(), *design["part_cell"].values()), len(seen)
            )
            colour = style.tint(style.COLOURS[number % len(style.COLOURS)], 0.5)
            style.box(
                ax,
                column - 0.5,
                row - 0.5,
                1,
                1,
                chr(ord("A") + number),
                facecolor=colour,
                edgecolor="white",
            )
    ax.set_xticks(range(len(mus)), [f"{mu:g}" for mu in mus])
    ax.set_yticks(range(4), ["compromise", "least cost", "most utilisation", "fewest outside"])
    ax.set(
        xlim=(-0.5, len(mus) - 0.5),
        ylim=(3.5, -0.5),
        xlabel="μ",
        title="Where the cells change: each letter is one way to form them",
    )
    figure.suptitle("The compromise for each value of μ")
    return figure


@style.styled
def plot_trade_off(groups: Mapping[str, Sequence[Sequence[float]]]) -> Figure:
    """Groups of (Z1, Z2, Z3) points, seen along each of the three axes."""
    figure, panels = pyplot.subplots(1, 3, figsize=(11, 4))
    for ax, (x, y) in zip(panels, [(0, 1), (0, 2), (2, 1)]):
        for k, (label, points) in enumerate(groups.items()):
            values = np.array(points) / 1000
            look = {"ms": 10, "mfc": "none", "mew": 1.8} if k else {"ms": 5}
            ax.plot(
                values[:, x],
                values[:, y],
                style.MARKERS[k],
                color=style.COLOURS[k],
                label=label,
                **look,
            )
        ax.set(xlabel=LABELS[x], ylabel=LABELS[y])
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(groups)
    )
    figure.suptitle("The trade-off: low cost, high utilisation and few outside operations conflict")
    return figure


@style.styled
def draw_matrix(problem: Problem | Bare, record: Record, title: str) -> Figure:
    size = np.clip(
        [0.25 * len(problem.parts) + 2, 0.22 * len(problem.machines) + 2], (6.5, 5), (14, 11)
    )
    figure, ax = pyplot.subplots(figsize=size)
    plot_matrix(problem, record, title, ax)
    return figure


def draw(problem: Problem, record: Record) -> Figure:
    title = f"Cells with satisfaction {record['satisfaction']:.4f} ({record['status']})"
    return draw_matrix(problem, record, title)
