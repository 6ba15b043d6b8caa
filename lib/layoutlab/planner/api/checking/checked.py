"""The verdict on a user's solution, with its summary and tables."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import pandas as pd

from layoutlab.core.audit import Violation
from layoutlab.core.phrases import counted, with_digits
from layoutlab.core.problems import InputNotes
from layoutlab.planner.api.answer import Answer, as_html, save_all
from layoutlab.planner.tables.notes import in_words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_MISSTATED_SHOWN = 8
FRONT_LABELS = {"cost": "least cost", "closeness": "highest closeness", "points": "plans"}
WITHOUT_PERCENTAGE = ("points", "chart_fit", "net")  # a change in per cent would mean nothing


class Verdict(TypedDict):
    """What `layoutlab check --json` prints. docs/checking.md explains the keys."""

    format: int
    kind: str
    feasible: bool
    objectives: dict[str, float]
    violations: list[dict[str, str]]
    amounts: list[float | None]
    misstated: list[str]
    solution: Any  # in the type of its kind
    input: InputNotes
    solution_input: InputNotes
    ranges: NotRequired[dict[str, list[float]]]  # only if it is feasible thanks to rounding
    best: NotRequired[dict[str, Any]]  # this and the next two come from a comparison
    rival: NotRequired[Any]
    rival_objectives: NotRequired[dict[str, float]]


@dataclass(frozen=True, repr=False)
class Checked:
    """The verdict that `check` returns. It displays itself in Jupyter.

    Attributes:
        kind: The kind of problem, such as "workshop".
        problem: The problem, as `read` returns it.
        json: The whole verdict as a dict of plain values. docs/checking.md lists its keys.
        best: Our own answer if the check was made with `compare=True`, and otherwise None.
        culprits: The names of the items that break a rule, which the figure outlines in red.
    """

    kind: str
    problem: Any
    json: Verdict
    best: Answer | None = None
    culprits: frozenset[str] = frozenset()

    @property
    def feasible(self) -> bool:
        """Whether the solution breaks no rule. A misstated value does not make it infeasible."""
        return self.json["feasible"]

    @property
    def objectives(self) -> dict[str, float]:
        """The recomputed objectives by name. Empty if the solution is too incomplete for that."""
        return self.json["objectives"]

    @property
    def violations(self) -> list[Violation]:
        """Every breach of a rule, each with the name of the `rule` and a `detail`."""
        return [Violation(**violation) for violation in self.json["violations"]]

    @property
    def ranges(self) -> dict[str, list[float]]:
        """The least and the most that each objective can be, given the rounding of the table.

        It is empty unless the solution is feasible only within that rounding.
        """
        return self.json.get("ranges", {})

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables `objectives` and `violations`. After a comparison, ours are in the first."""
        if self.best:
            values = pd.DataFrame({"given": self.objectives, "best": self.json["rival_objectives"]})
            values["change"] = values["best"] - values["given"]
        else:
            values = pd.DataFrame({"given": self.objectives}, dtype=float)
        if self.ranges:
            values = values.join(pd.DataFrame(self.ranges, index=["least", "most"]).T)
        return {
            "objectives": values.rename_axis("objective").reset_index(),
            "violations": pd.DataFrame(self.json["violations"], columns=Violation._fields),
        }

    @property
    def summary(self) -> str:
        """The verdict in a few lines, followed by the notes on how the input was read."""
        lines = self._lines_on_feasibility()
        misstated = self.json["misstated"]
        lines += [f"Misstated: {remark}." for remark in misstated[:MAX_MISSTATED_SHOWN]]
        not_shown = len(misstated) - MAX_MISSTATED_SHOWN
        if not_shown > 0:
            lines.append(f"The JSON lists {not_shown} more misstated values.")
        if self.best:
            rival = _describe_objectives(self.json["rival_objectives"], baseline=self.objectives)
            lines.append(f"Best found: {rival}.")
            lines.append(f"Solver: {self.best.summary.splitlines()[0]}")
        lines += in_words(self.json["input"])
        lines += in_words(self.json["solution_input"], " (solution)")
        return "\n".join(lines)

    def _lines_on_feasibility(self) -> list[str]:
        objectives = _describe_objectives(self.objectives, baseline={})
        if "ranges" in self.json:
            return self._lines_on_rounding()
        if self.feasible:
            return [f"It keeps every rule: {objectives}."]
        lines = [f"Not feasible: {counted(len(self.violations), 'violation')}."]
        amounts = self.json.get("amounts") or [None] * len(self.violations)  # a release has none
        for (rule, detail), amount in zip(self.violations, amounts):
            lines.append(f"  {rule}: {with_amount(detail, amount)}")
        if objectives:
            lines.append(f"As it stands: {objectives}.")
        return lines

    def _lines_on_rounding(self) -> list[str]:
        lines = ["It is feasible within the rounding of its printed digits."]
        for name, value in self.objectives.items():
            low, high = self.ranges.get(name, (value, value))
            line = f"  {name.replace('_', ' ')}: {with_digits(value, 6)}"
            if low < high:
                span = f"between {with_digits(low, 6)} and {with_digits(high, 6)}"
                line += f" for the nearest feasible solution; the rounding allows any value {span}"
            lines.append(line)
        return lines

    def figure(self) -> "Figure":
        """Draw the solution and the rules that it breaks, beside ours after a comparison.

        Returns:
            A new Matplotlib figure.
        """
        from layoutlab.planner.api.checking.figure import draw_verdict

        return draw_verdict(self)

    def save(self, folder: str | os.PathLike) -> None:
        """Write check.json, check.xlsx, check.png, check.svg and a CSV file for each table.

        Args:
            folder: Where to write. It is created if need be. A result that `solve` saved in the
                same folder stays as it is.
        """
        save_all(self, folder, "check")

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return as_html(self)


def with_amount(detail: str, amount: float | None) -> str:
    """A violation's detail, and by how much its rule is broken."""
    if amount is None:
        return detail
    return f"{detail} (off by {with_digits(amount, 4)})"


def _describe_objectives(objectives: dict[str, float], baseline: dict[str, float]) -> str:
    """A text such as "cost 4 (-50.0%)", with the change from each value that `baseline` has."""
    is_front = "points" in objectives
    phrases = []
    for name, value in objectives.items():
        if is_front and name in FRONT_LABELS:
            label = FRONT_LABELS[name]
        else:
            label = name.replace("_", " ")
        number = f"{value:,.10g}" if abs(value) >= 1000 else f"{value:.6g}"
        phrase = f"{label} {number}"
        before = baseline.get(name)
        if before and name not in WITHOUT_PERCENTAGE:
            change = (value - before) / abs(before)
            phrase += f" ({change:+.1%})"
        phrases.append(phrase)
    return ", ".join(phrases)
