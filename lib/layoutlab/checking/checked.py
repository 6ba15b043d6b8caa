"""The verdict on someone's solution, in words, tables and a picture."""

import os
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from layoutlab.api.answer import Answer, as_html, save_all
from layoutlab.api.kinds import KINDS
from layoutlab.core.audit import Violation
from layoutlab.core.files import Record
from layoutlab.tables.notes import counted, in_words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_REMARKS = 8
FRONT_LABELS = {"cost": "least cost", "closeness": "highest closeness", "points": "plans"}


@dataclass(frozen=True, repr=False)
class Checked:
    kind: str
    problem: Any
    json: Record
    best: Answer | None = None  # what `compare` found
    culprits: frozenset[str] = frozenset()  # the items that break a rule

    @property
    def feasible(self) -> bool:
        return self.json["feasible"]

    @property
    def objectives(self) -> dict[str, float]:
        """Recomputed from the solution, and empty if it is too incomplete to price."""
        return self.json["objectives"]

    @property
    def violations(self) -> list[Violation]:
        return [Violation(**violation) for violation in self.json["violations"]]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        values = pd.DataFrame({"given": self.objectives}, dtype=float)
        if self.best:
            values = pd.DataFrame({"given": self.objectives, "best": self.json["rival_objectives"]})
            values["change"] = values["best"] - values["given"]
        return {
            "objectives": values.rename_axis("objective").reset_index(),
            "violations": pd.DataFrame(self.json["violations"], columns=Violation._fields),
        }

    @property
    def summary(self) -> str:
        values, misstated = _in_words(self.objectives), self.json["misstated"]
        lines = [f"It keeps every rule: {values}."]
        if not self.feasible:
            lines = [f"Not feasible: {counted(len(self.violations), 'violation')}."]
            lines += [f"  {rule}: {detail}" for rule, detail in self.violations]
            lines += [f"As it stands: {values}."] * bool(values)
        lines += [f"Misstated: {remark}." for remark in misstated[:MOST_REMARKS]]
        if len(misstated) > MOST_REMARKS:
            lines.append(f"The JSON lists {len(misstated) - MOST_REMARKS} more misstated values.")
        if self.best:
            rival = _in_words(self.json["rival_objectives"], self.objectives)
            lines += [f"Best found: {rival}.", f"Solver: {self.best.summary.splitlines()[0]}"]
        lines += in_words(self.json["input"])
        return "\n".join(lines + in_words(self.json["solution_input"], " (solution)"))

    def figure(self) -> "Figure":
        """The solution with what it breaks, beside the best found if there is one."""
        from matplotlib import pyplot, rc_context

        from layoutlab.core import style

        given, shown = KINDS[self.kind].user_solutions(self.problem), {"Given": "solution"}
        shown |= {"Best found": "rival"} if self.best else {}
        with rc_context(style.settings()):
            count, alike = len(shown), "layout" in self.json["solution"] and bool(self.objectives)
            stacked = "front" in self.json["solution"]  # its periods run from left to right
            shape, size = (
                ((count, 1), (9, 3.6 * count)) if stacked else ((1, count), (7 * count, 5.6))
            )
            figure, grid = pyplot.subplots(
                *shape, figsize=size, squeeze=False, sharex=alike, sharey=alike
            )
            panels = grid.ravel()
            for ax, (title, key) in zip(panels, shown.items()):
                if key == "rival" or self.objectives:
                    given.plot(self.problem, self.json[key], title, ax)
                else:
                    ax.text(0.5, 0.5, "Given: too incomplete to draw", ha="center")
                    ax.set_axis_off()
            for box in self.json["solution"].get("layout", ()) if self.objectives else ():
                if box["name"] in self.culprits:
                    x, y, length, width = (box[key] for key in ("x", "y", "length", "width"))
                    look: dict = {"edgecolor": style.RED, "linewidth": 2.5, "zorder": 5}
                    style.box(panels[0], x, y, length, width, fill=False, **look)
            faults = [textwrap.shorten(": ".join(fault), 90) for fault in self.violations[:4]]
            if faults:
                more = [f"and {len(self.violations) - 4} more"] * (len(self.violations) > 4)
                text = "\n".join(["Not feasible", *faults, *more])
                figure.supxlabel(text, color=style.RED, size=10, x=0.02, ha="left")
        pyplot.close(figure)
        return figure

    def save(self, folder: str | os.PathLike) -> None:
        """Write check.json, check.png and so on. A result in the same folder stays as it is."""
        save_all(self, folder, "check")

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return as_html(self)


def _in_words(values: dict[str, float], before: dict[str, float] | None = None) -> str:
    labels, words = FRONT_LABELS if "points" in values else {}, []
    for name, value in values.items():
        old = (before or {}).get(name)
        is_amount = name not in ("points", "chart_fit", "net")
        change = f" ({(value - old) / abs(old):+.1%})" if old and is_amount else ""
        number = f"{value:,.10g}" if abs(value) >= 1000 else f"{value:.6g}"
        words.append(f"{labels.get(name, name.replace('_', ' '))} {number}{change}")
    return ", ".join(words)
