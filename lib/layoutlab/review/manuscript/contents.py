"""What a manuscript holds, once it has been read.

A **case** is one problem that the manuscript solves. A table of results has several. A **printed
solution** is one layout, plan, grouping or ranking that the manuscript shows.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from layoutlab.planner.api.catalogue import Instance
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.api.kinds import Kind
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.verdicts import Printed

NOISE = 1e-9  # relative; the authors' arithmetic may differ from ours by this much


@dataclass(frozen=True, eq=False)
class Case:
    """One problem of the manuscript.

    Attributes:
        name: The name of its instance, or "" for the workbook's own tables.
        kind: Its kind.
        problem: The problem, as `layoutlab.read` gives it.
        assumed: The settings for which our defaults stand in. They are not the paper's.
        read_again: Reads the problem with other settings, which are its keyword arguments. It is
            None if the problem does not come from tables.
        instance: Its entry in the catalogue, if it has one.
    """

    name: str
    kind: Kind
    problem: Any
    assumed: frozenset[str] = frozenset()
    read_again: Callable[..., Any] | None = None
    instance: Instance | None = None


@dataclass(frozen=True, eq=False)
class PrintedSolution:
    """A solution that the manuscript shows, under the name of its table."""

    name: str
    case: Case
    given: ReadSolution

    @property
    def label(self) -> str:
        """Its name, and that of its instance."""
        quoted = f"'{self.name}'"
        return f"{quoted} for {self.case.name}" if self.case.name else quoted


@dataclass(frozen=True, eq=False)
class Claim:
    """One printed value.

    Attributes:
        id: What the reviewer calls it.
        where: Its place in the manuscript.
        quantity: Our name for what it measures, such as "cost" or "net/A1".
        as_typed: The value as the reviewer has typed it.
        printed: Its digits.
        case: The problem that it is about.
        solution: The solution that it is said to belong to, if the manuscript shows one.
        is_called_best: Whether the manuscript calls it optimal or the best known.
        scale: 100 if it is printed in per cent, and else 1.
    """

    id: str
    where: str
    quantity: str
    as_typed: str
    printed: Printed
    case: Case
    solution: PrintedSolution | None = None
    is_called_best: bool = False
    scale: float = 1

    @property
    def value(self) -> float:
        """The printed value, in our own unit."""
        return float(self.printed.text) / self.scale

    @property
    def half_digit(self) -> float:
        return self.printed.tolerance() / self.scale

    def slack(self, estimate: Estimate) -> float:
        """How far the true value may lie from ours on the printed one's side, as it is printed."""
        room = estimate.high - estimate.value
        if self.value < estimate.value:
            room = estimate.value - estimate.low
        return self.scale * (room + NOISE * abs(estimate.value))

    def fits(self, estimate: Estimate | None) -> bool:
        """Whether some value within the estimate would be printed like this one."""
        if estimate is None:
            return False
        return self.printed.agrees(self.scale * estimate.value, self.slack(estimate))

    def shown(self, value: float) -> str:
        """One of our values, in the printed one's unit and with one more digit."""
        text = self.printed.format_computed(self.scale * value)
        if text == "-0":
            text = "0"
        return f"{text} %" if self.scale != 1 else text


@dataclass(frozen=True)
class Manuscript:
    """All that a reviewer has entered.

    Attributes:
        notes: Sentences on how the tables other than those of the cases and solutions were read.
        unused: The tables, and the columns of rankings, that were not read.
        folder: Where the reviewer keeps the files, with a separator at its end.
    """

    kind: Kind
    title: str
    authors: str
    cases: list[Case]
    solutions: list[PrintedSolution]
    claims: list[Claim]
    notes: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    folder: str = ""

    def without_folder(self, text: str) -> str:
        """A report goes to the authors, and the reviewer's folders may tell who wrote it."""
        return text.replace(self.folder, "") if self.folder else text
