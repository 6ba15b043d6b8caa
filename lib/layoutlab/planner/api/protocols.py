"""What a kind's package must offer. mypy holds each package to it, in the lists at the end.

A **record** is a solution as a dict of plain values, ready to be written as JSON. Each kind gives
its keys and their types as `Solution`, in its solution.py.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from layoutlab.core.audit import Audit, Breach
    from layoutlab.planner.rounding.handling import Estimate
    from layoutlab.planner.tables import Book
    from layoutlab.planner.tables.digits import Rounding
    from layoutlab.planner.tables.notes import Notes


Measures = Mapping[str, object]  # the few values that stand for a solution in a row of a sweep


class Solver(Protocol):
    """From a problem to a checked record, and on to words, tables and a picture.

    The problem and the result are of the package's own types.
    """

    __name__: str

    @property
    def Problem(self) -> type:
        """The class of the problems that this package solves."""

    @property
    def solve(self) -> Callable[..., object]:
        """Takes a problem, a budget, a seed, a method and the kind's own options."""

    def to_record(self, problem: Any, result: Any, /) -> Mapping[str, Any]:
        """What `solve` returned, as a record."""

    def check(self, problem: Any, record: Any, /) -> dict[str, float]:
        """The record's objectives, recomputed. Raises CheckError if the record is wrong."""

    def summarise(self, record: Any, /) -> str:
        """The result in a few sentences."""

    def to_tables(self, record: Any, /) -> "dict[str, pd.DataFrame]":
        """The result as tables by name, with the main one first."""

    def to_measures(self, record: Any, /) -> Measures:
        """The few values that stand for the result in a row of a sweep."""

    def draw(self, problem: Any, record: Any, /) -> "Figure":
        """The result as a new figure."""


class Package(Solver, Protocol):
    """A kind's package: a solver that also reads its problems, and has an example."""

    @property
    def example(self) -> Callable[..., object]:
        """Returns the example as a problem."""

    def example_tables(self) -> "dict[str, pd.DataFrame]":
        """The example as input tables, with every cell as text."""

    def from_book(self, book: "Book", /) -> object:
        """The problem that a user's tables describe."""


class ReadsTextFiles(Protocol):
    """The package of a kind with `reads_text_files`."""

    def read_file(
        self, path: Path, encoding: str | None, notes: "Notes", settings: Mapping[str, Any], /
    ) -> object:
        """The problem in a benchmark text file, or None if the file is an ordinary table."""


class ReadsVariants(Protocol):
    """The package of a kind with `variants`."""

    def read_tables(self, book: "Book", /) -> object:
        """The problem of the package or of one of its variants, whichever the tables describe."""


class ReportsDoubts(Protocol):
    """The package of a kind with `reports_doubts`."""

    def doubts(self, record: Any, /) -> list[str]:
        """Warnings about a solution that is feasible, but may not be what the user wants."""


class ExportsModels(Protocol):
    """The package of a kind with `exports_models`."""

    def export(self, problem: Any, path: Path, method: str, /) -> None:
        """Write the problem's mixed-integer model as LP or MPS."""


class HandsOver(Protocol):
    """The package of a kind with `hands_over`."""

    def hand_over(self, problem: Any, record: Any, folder: Path, /) -> None:
        """Write the files that go beside the usual ones of a saved answer."""


class UserSolutions(Protocol):
    """A package's `io/user_solution.py`, which serves `layoutlab check`."""

    @property
    def TABLE(self) -> str:
        """The name of the table that holds a solution."""

    @property
    def GivenSolution(self) -> type:
        """The keys and types of a solution in JSON, as `checking/json_shape.py` takes them."""

    def from_book(self, problem: Any, book: "Book", /) -> Any:
        """The solution in a user's tables."""

    def assess(
        self, problem: Any, record: Any, audit: "Audit", notes: "Notes", /
    ) -> tuple[Any, dict[str, float]]:
        """The completed solution and its objectives. Broken constraints go into the audit."""

    def rival(self, given: Any, best: Any, /) -> tuple[Any, dict[str, float]]:
        """The solution in our result to compare with the user's, and its objectives."""

    def plot(self, problem: Any, record: Any, title: str, ax: "Axes", /) -> None:
        """Draw a completed solution."""


class RoundedRules(Protocol):
    """A problem's rules, as they apply to one solution whose numbers are rounded."""

    def may_be_rounding(self, breach: "Breach", /) -> bool:
        """Whether rounding could explain this breach, if it were the only one."""

    def nearest(self) -> Any:
        """A solution within the rounding that keeps these rules, or None if there is none."""


class RoundedSolutions(Protocol):
    """A package's `io/rounded_solution.py`. A record is as `UserSolutions.from_book` gives it."""

    def rounding_in(self, book: "Book", record: Any, /) -> "Rounding":
        """How exact the numbers are in the tables from which a solution was read."""

    def rules_of(self, problem: Any, record: Any, rounding: "Rounding", /) -> RoundedRules:
        """The rules for this solution."""

    def estimates(
        self, problem: Any, record: Any, rounding: "Rounding", /
    ) -> "dict[str, Estimate]":
        """The range of each objective that the rounding affects. The solution must be complete."""


class ReadsQaplibSolutions(Protocol):
    """The `io/user_solution.py` of a kind with `reads_qaplib_solutions`."""

    def from_sln(self, problem: Any, path: Path, notes: "Notes", /) -> Any:
        """The solution in a QAPLIB .sln file."""


if TYPE_CHECKING:
    from layoutlab.planner import blocks, cells, dynamic, fuzzy, plant, rank, workshop
    from layoutlab.planner.blocks.io import rounded_solution as rounded_blocks
    from layoutlab.planner.blocks.io import user_solution as blocks_solutions
    from layoutlab.planner.cells.bare.io import user_solution as bare_solutions
    from layoutlab.planner.cells.io import rounded_solution as rounded_cells
    from layoutlab.planner.cells.io import user_solution as cells_solutions
    from layoutlab.planner.dynamic.io import user_solution as dynamic_solutions
    from layoutlab.planner.fuzzy.io import rounded_solution as rounded_fuzzy
    from layoutlab.planner.fuzzy.io import user_solution as fuzzy_solutions
    from layoutlab.planner.plant.io import rounded_solution as rounded_plant
    from layoutlab.planner.plant.io import user_solution as plant_solutions
    from layoutlab.planner.rank.io import user_solution as rank_solutions
    from layoutlab.planner.workshop.io import rounded_solution as rounded_workshop
    from layoutlab.planner.workshop.io import user_solution as workshop_solutions

    _packages: list[Package] = [blocks, cells, dynamic, fuzzy, plant, rank, workshop]
    _variants: list[Solver] = [cells.bare]
    _read_text_files: list[ReadsTextFiles] = [blocks, cells, dynamic]
    _read_variants: list[ReadsVariants] = [cells]
    _report_doubts: list[ReportsDoubts] = [blocks, fuzzy]
    _export_models: list[ExportsModels] = [cells, workshop]
    _hand_over: list[HandsOver] = [plant]
    _read_qaplib_solutions: list[ReadsQaplibSolutions] = [dynamic_solutions]
    _rounded_solutions: list[RoundedSolutions] = [
        rounded_blocks,
        rounded_cells,
        rounded_fuzzy,
        rounded_plant,
        rounded_workshop,
    ]
    _user_solutions: list[UserSolutions] = [
        bare_solutions,
        blocks_solutions,
        cells_solutions,
        dynamic_solutions,
        fuzzy_solutions,
        plant_solutions,
        rank_solutions,
        workshop_solutions,
    ]
