"""What the five packages have in common. mypy holds each of them to it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .audit import Audit
    from .files import Record
    from .tables import Book
    from .tables.notes import Notes


class Solver(Protocol):
    """From a problem to a checked record, and on to words, tables and a picture.

    A problem and a result are of the package's own types.
    """

    __name__: str

    @property
    def Problem(self) -> type: ...
    @property
    def solve(self) -> Callable[..., object]:
        """Takes a problem, a budget, a seed, a method, and the kind's own options."""

    def to_record(self, problem: Any, result: Any, /) -> "Record": ...
    def check(self, problem: Any, record: "Record", /) -> dict[str, float]: ...
    def summarise(self, record: "Record", /) -> str: ...
    def to_tables(self, record: "Record", /) -> "dict[str, pd.DataFrame]": ...
    def to_measures(self, record: "Record", /) -> "Record": ...
    def draw(self, problem: Any, record: "Record", /) -> "Figure": ...


class Package(Solver, Protocol):
    """A paper's package. It may also have `read_file`, `read_tables`, `doubts` and `export`."""

    @property
    def example(self) -> Callable[..., object]: ...
    def example_tables(self) -> "dict[str, pd.DataFrame]": ...
    def from_book(self, book: "Book", /) -> object: ...


class Given(Protocol):
    """A package's `given.py`, for solutions that someone hands in. It may have `from_sln`."""

    @property
    def TABLE(self) -> str: ...
    @property
    def SHAPE(self) -> object: ...
    def from_book(self, problem: Any, book: "Book", /) -> "Record": ...
    def assess(
        self, problem: Any, record: "Record", audit: "Audit", notes: "Notes", /
    ) -> "tuple[Record, Record]": ...
    def rival(self, given: "Record", best: "Record", /) -> "tuple[Record, Record]": ...
    def plot(self, problem: Any, record: "Record", title: str, ax: "Axes", /) -> None: ...


if TYPE_CHECKING:
    from . import cells, dynamic, fuzzy, rank, workshop
    from .cells import given as cells_given
    from .cells.bare import given as bare_given
    from .dynamic import given as dynamic_given
    from .fuzzy import given as fuzzy_given
    from .rank import given as rank_given
    from .workshop import given as workshop_given

    _packages: list[Package] = [cells, dynamic, fuzzy, rank, workshop]
    _variants: list[Solver] = [cells.bare]
    _givens: list[Given] = [
        bare_given, cells_given, dynamic_given, fuzzy_given, rank_given, workshop_given
    ]  # fmt: skip
