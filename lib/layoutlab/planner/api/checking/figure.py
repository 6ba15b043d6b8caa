"""Draws the verdict on a user's solution. Only `Checked.figure` loads this, and with it pyplot."""

import textwrap
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import pyplot, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.core.audit import Violation
from layoutlab.floor.drawing import Layer
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.api.kinds import KINDS

if TYPE_CHECKING:
    from layoutlab.planner.api.checking.checked import Checked

CULPRIT: dict = {"fill": False, "edgecolor": style.RED, "linewidth": 2.5, "zorder": Layer.GAP}
MAX_VIOLATIONS_SHOWN = 4
MAX_VIOLATION_LENGTH = 90  # characters


def draw_verdict(checked: "Checked") -> Figure:
    """A panel for the user's solution, one for ours if there is one, and the violations below."""
    user_solutions = KINDS[checked.kind].user_solutions(checked.problem)
    with rc_context(style.settings()):
        figure, panels = _create_panels(checked)
        given_panel = panels[0]
        if checked.objectives:
            user_solutions.plot(checked.problem, checked.json["solution"], "Given", given_panel)
        else:
            given_panel.text(0.5, 0.5, "Given: too incomplete to draw", ha="center")
            given_panel.set_axis_off()
        if checked.best:
            user_solutions.plot(checked.problem, checked.json["rival"], "Best found", panels[1])
        if checked.objectives:
            outline_culprits(checked.json["solution"], checked.culprits, given_panel)
        if checked.violations:
            caption = _list_violations(checked.violations)
            figure.supxlabel(caption, color=style.RED, size=10, x=0.02, ha="left")
    pyplot.close(figure)
    return figure


def _create_panels(checked: "Checked") -> tuple[Figure, np.ndarray]:
    """A figure with one panel, or two after a comparison."""
    solution = checked.json["solution"]
    count = 2 if checked.best else 1
    if "front" in solution:  # a plan's periods run from left to right, so plans are stacked
        rows = count
        columns = 1
        inches = (9.0, 3.6 * count)
    else:
        rows = 1
        columns = count
        inches = (7.0 * count, 5.6)
    same_scale = "layout" in solution and bool(checked.objectives)
    figure, panels = pyplot.subplots(
        rows, columns, figsize=inches, squeeze=False, sharex=same_scale, sharey=same_scale
    )
    return figure, panels.ravel()


def outline_culprits(solution: Mapping[str, Any], culprits: Collection[str], ax: Axes) -> None:
    """Outline in red the items of a layout that break a rule."""
    for item in solution.get("layout", ()):
        if item["name"] in culprits:
            style.box(ax, *Rectangle.of(item), **CULPRIT)


def _list_violations(violations: list[Violation]) -> str:
    lines = ["Not feasible"]
    for rule, detail in violations[:MAX_VIOLATIONS_SHOWN]:
        lines.append(textwrap.shorten(f"{rule}: {detail}", MAX_VIOLATION_LENGTH))
    not_shown = len(violations) - MAX_VIOLATIONS_SHOWN
    if not_shown > 0:
        lines.append(f"and {not_shown} more")
    return "\n".join(lines)
