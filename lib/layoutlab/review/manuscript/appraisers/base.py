"""An **appraiser** computes the values of one case's solutions, under any reading."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.audit import Audit
from layoutlab.core.errors import suggest
from layoutlab.planner.api.checking.assessment import PricedSolution, assess
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.api.solve import solve
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.planner.tables.digits import Rounding, digits_of
from layoutlab.planner.tables.notes import Notes
from layoutlab.review.manuscript import conventions
from layoutlab.review.manuscript.contents import Case
from layoutlab.review.manuscript.conventions import OURS, Convention, Reading

OUR_DEFINITION = "The manuscript may define this measure in another way than we do."
FEWEST_ROUNDED_DECIMALS = 2  # an input such as 0.5 is far more often exact than rounded


class Quantity(NamedTuple):
    """Something that a manuscript may print.

    Attributes:
        words: What a sentence calls it.
        sense: "min" or "max" if our solver looks for its best value, and else "".
        is_share: Whether it lies from 0 to 1, and so may be printed in per cent.
        counts_flows: Whether it is mainly a sum of flow times distance.
        may_be_a_ratio: Whether papers also use its name for a share, where ours is a sum.
        doubt: Why a miss may be no fault of the manuscript's, if there is such a reason.
    """

    words: str
    sense: str = ""
    is_share: bool = False
    counts_flows: bool = False
    may_be_a_ratio: bool = False
    doubt: str = ""


class Misprint(NamedTuple):
    """A solution that differs from the printed one by one slip. `words` can follow "if"."""

    words: str
    meant: ReadSolution


class Working(NamedTuple):
    """A part of a calculation, laid out so that it can be checked by hand."""

    title: str
    table: pd.DataFrame
    result: str = ""


class SearchResult(NamedTuple):
    """Our solver's best solution for one quantity.

    Attributes:
        solution: The solution, as if a user had given it.
        tables: The same as tables that `check` reads.
        bound: A value that no solution can beat, if the solver has proved one.
    """

    solution: ReadSolution
    tables: Mapping[str, pd.DataFrame]
    bound: float | None = None


class Appraiser:
    """The methods for one case. A kind overrides those in which it differs.

    Attributes:
        case: The case.
        problem: Its problem, without the rules that are only our defaults.
        waived: Further rules that are only our defaults.
        further_rule: For an appraiser from `stricter`, its rule in words.
        remarks: Sentences for the report on what was not tested for that reason.
    """

    NOUN: ClassVar[str] = "solution"
    QUANTITIES: ClassVar[dict[str, Quantity]] = {}
    NEEDS_SOLUTION: ClassVar[bool] = True  # whether the values belong to a printed solution
    LEAST_GAIN: ClassVar[float] = 0  # the share by which ours must be better, to count as better
    MODEL_ERROR: ClassVar[float] = 0  # the share by which a paper's model may beat a true bound

    def __init__(self, case: Case) -> None:
        self.case = case
        self.problem = case.problem
        self.waived: tuple[str, ...] = ()
        self.further_rule = ""
        self.remarks: list[str] = []

    @property
    def names(self) -> tuple[str, ...]:
        """The names of all things in the problem."""
        return tuple(self.problem.names)

    @property
    def quantities(self) -> dict[str, Quantity]:
        return self.QUANTITIES

    def doubt(self, solution: ReadSolution | None, quantity: str = "") -> str:
        """Why a miss may come from what the workbook leaves out. With no quantity, a violation."""
        return self.quantities[quantity].doubt if quantity else ""

    def doubt_about_ours(self) -> str:
        """Why a solution of ours may not be feasible for the paper."""
        return ""

    def doubt_about_many(self) -> str:
        """Why most values of a table may differ at once."""
        return ""

    def conventions(self, solution: ReadSolution | None) -> list[Convention]:
        """The conventions that are worth trying on this solution."""
        return []

    def reread(self, solution: ReadSolution, reading: Reading) -> ReadSolution:
        """The solution that the printed one stands for under a reading."""
        return solution

    def problem_for(self, solution: ReadSolution, reading: Reading = OURS) -> Any:
        """The problem whose rules this solution must keep under a reading."""
        return self.problem

    def assess(self, solution: ReadSolution, reading: Reading = OURS) -> PricedSolution:
        """What `check` makes of the solution under a reading."""
        if reading:  # the notes are about the solution as it is printed
            solution = self.reread(solution, reading)._replace(notes=Notes())
        problem = self.problem_for(solution, reading)
        return assess(self.case.kind, problem, solution, self.waived)

    def is_complete(self, priced: PricedSolution) -> bool:
        """Whether a solution has all that its values need."""
        return bool(priced.objectives)

    def unknown_names(self, solution: ReadSolution) -> dict[str, str]:
        """Each name in a solution that the problem lacks, with a suggestion."""
        unknown = self.assess(solution._replace(rounding=Rounding())).audit.unknown
        return {name: suggest(name, self.names) for name in unknown}

    def estimates(self, solution: ReadSolution | None, reading: Reading) -> dict[str, Estimate]:
        """The values of a complete solution under a reading. One that it cannot affect may lack."""
        raise NotImplementedError

    def exact_values(self, record: Any) -> dict[str, Estimate]:
        """The checker's values for a record, taken exactly as it is."""
        objectives = assess(self.case.kind, self.problem, as_given(record)).objectives
        return {name: Estimate.around(value) for name, value in objectives.items()}

    def terms_behind(self, quantity: str, reading: Reading) -> int:
        """How many printed, and so rounded, numbers the authors may have added to get a value."""
        return 1

    def misprints(self, solution: ReadSolution, audit: Audit) -> Iterator[Misprint]:
        """The solutions that the authors may have meant. `audit` has this one's faults."""
        return iter(())

    def workings(self, solution: ReadSolution | None) -> list[Working]:
        """How the values come about."""
        raise NotImplementedError

    def simple_bound(self, quantity: str) -> tuple[float, str] | None:
        """A value that no solution can beat and that needs no search, and the reason for it."""
        return None

    def can_prove(self, quantity: str) -> bool:
        """Whether our solver may prove a bound."""
        return False

    def search(self, quantity: str, options: Mapping[str, Any]) -> SearchResult:
        """Our solver's best solution for a quantity that has a `sense`."""
        raise NotImplementedError

    def stricter(self, found: ReadSolution, printed: ReadSolution | None) -> "Appraiser | None":
        """An appraiser with a further rule that the paper may have, if ours may break it."""
        return None

    def optimum_under(self, reading: Reading, quantity: str) -> float | None:
        """The best value under a reading, if it can be proved in a moment."""
        return None

    def _solved(self, problem: Any, options: Mapping[str, Any]) -> dict[str, Any]:
        return solve(self.case.kind.name, problem, **options).json


def as_given(record: Any) -> ReadSolution:
    """One of our own solutions, in the form of a user's."""
    return ReadSolution(record, {}, Notes())


def flow_conventions(flows: np.ndarray) -> list[Convention]:
    """The other ways to count a from-to chart. Its last two axes are from and to."""
    found = [conventions.ONCE, conventions.TWICE]
    is_symmetric = np.array_equal(flows, flows.swapaxes(-1, -2))
    if np.triu(flows).any() and np.tril(flows).any() and not is_symmetric:
        found += [conventions.ABOVE_DIAGONAL, conventions.BELOW_DIAGONAL]
    return found


def flows_under(flows: np.ndarray, reading: Reading) -> np.ndarray:
    if conventions.ONCE in reading:
        return flows / 2
    if conventions.TWICE in reading:
        return flows + flows.swapaxes(-1, -2)
    if conventions.ABOVE_DIAGONAL in reading:
        return np.triu(flows)
    if conventions.BELOW_DIAGONAL in reading:
        return np.tril(flows)
    return flows


def input_margin(values: np.ndarray) -> float:
    """Half of the last digit of some inputs if they look rounded, and else 0."""
    distinct = np.unique(values[values != 0]).tolist()
    last_digit = min((digits_of(value, value).last for value in distinct), default=1)
    if last_digit > 1.5 * 10.0**-FEWEST_ROUNDED_DECIMALS:
        return 0
    return last_digit / 2


def pair_table(
    names: tuple[str, ...] | list[str], flows: np.ndarray, distances: np.ndarray
) -> pd.DataFrame:
    """A row for each pair with traffic. Where both ways are equally long, they share a row."""
    if np.array_equal(distances, distances.T):
        flows = np.triu(flows) + np.triu(flows.T, 1)
        columns = ["between", "and"]
    else:
        columns = ["from", "to"]
    sources, targets = np.nonzero(flows)
    ends = np.array(names, object)
    table = pd.DataFrame({columns[0]: ends[sources], columns[1]: ends[targets]})
    table["flow"] = flows[sources, targets]
    table["distance"] = distances[sources, targets]
    table["cost"] = table["flow"] * table["distance"]
    return table
