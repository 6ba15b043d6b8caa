"""The decision table: alternatives, criteria, and a value for each pair of them."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np

from layoutlab.core import validation
from layoutlab.core.errors import InputError
from layoutlab.core.problems import ProblemBase
from layoutlab.core.validation import ANY_SIGN, Fields

# For each preference function, the fields of `Criterion` that it uses, one letter for each.
THRESHOLDS = {
    "usual": "",
    "u-shape": "q",
    "v-shape": "p",
    "level": "qp",
    "linear": "qp",
    "gaussian": "s",
}


@dataclass(frozen=True)
class Criterion:
    """One column of the decision table, and how a lead on it becomes a preference from 0 to 1.

    The thresholds `q`, `p` and `s` are in the criterion's own unit.

    Attributes:
        name: The criterion's name.
        maximise: True if more is better, and False if less is better, as for a cost.
        function: The preference function. Each gives 0 where there is no lead.
            "usual" gives 1 for any lead.
            "u-shape" gives 1 for a lead above `q`.
            "v-shape" rises in a straight line, and reaches 1 at a lead of `p`.
            "level" gives 0.5 for a lead above `q`, and 1 for a lead above `p`.
            "linear" rises in a straight line from 0 at a lead of `q` to 1 at a lead of `p`.
            "gaussian" gives 1 − exp(−lead² / 2s²).
        q: The indifference threshold. A lead up to this is ignored.
        p: The preference threshold. A lead above this counts as a full win.
        s: The width of the Gaussian function.
    """

    name: str
    maximise: bool = True
    function: str = "usual"
    q: float = 0
    p: float = 0
    s: float = 0

    def __post_init__(self) -> None:
        fields = Fields(self, self.name)
        fields.check(validation.flag, "maximise")
        function = fields.check(validation.word, "function", THRESHOLDS)
        for key in THRESHOLDS[function]:
            fields.check(validation.number, key, positive=key == "s")
        if THRESHOLDS[function] == "qp" and self.q > self.p:
            raise InputError(f"q of {self.name!r}: {self.q:g} is above p = {self.p:g}")


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """Alternatives to rank, with their values on several criteria.

    A DataFrame of values, and a Series or dict of weights, are matched by their labels.

    Attributes:
        names: The name of each alternative. There are at least two.
        criteria: The criteria.
        values: [alternative, criterion], each column in its own unit.
        weights: [criterion], or None to let PSI compute them. They need not add up to 1.
    """

    names: tuple[str, ...]
    criteria: tuple[Criterion, ...]
    values: np.ndarray
    weights: np.ndarray | None = None

    def __post_init__(self) -> None:
        fields = Fields(self)
        names = fields.check(validation.names, "names", least=2)
        fields.check(validation.parts, "criteria", Criterion)
        labels = validation.names("criteria", self.labels)
        fields.check(validation.array, "values", (names, labels), ANY_SIGN)
        if self.weights is not None:
            weights = fields.check(validation.array, "weights", (labels,))
            validation.that(weights.any(), "weights", "must be 0 or more, and not all 0")

    @property
    def labels(self) -> list[str]:
        """The names of the criteria."""
        return [criterion.name for criterion in self.criteria]

    @property
    def merits(self) -> np.ndarray:
        """The values, negated in the columns where less is better, so that more is always good."""
        signs = [1 if criterion.maximise else -1 for criterion in self.criteria]
        return self.values * signs

    def without(self, alternative: int) -> "Problem":
        """Leave out one alternative.

        Args:
            alternative: Its row in the table, counted from 0. As in a list, -1 is the last.

        Returns:
            A new problem. This one does not change.
        """
        names = list(self.names)
        is_row = isinstance(alternative, Integral) and -len(names) <= alternative < len(names)
        complaint = f"must be a row from 0 to {len(names) - 1}, not {alternative!r}"
        validation.that(is_row, "alternative", complaint)
        del names[alternative]
        return replace(self, names=tuple(names), values=np.delete(self.values, alternative, axis=0))

    def with_weights(self, weights: object) -> "Problem":
        """Use other weights.

        Args:
            weights: A number for each criterion, in their order, or None to let PSI compute them.
                A dict or a pandas Series gives them by name, unless its labels count the rows.

        Returns:
            A new problem. This one does not change.
        """
        if weights is None:
            return replace(self, weights=None)
        numbers = validation.array("weights", weights, (self.labels,))
        return replace(self, weights=numbers.astype(float))

    def with_criterion(self, name: str, **changes: Any) -> "Problem":
        """Change one criterion.

        Args:
            name: The criterion's name.
            **changes: New values for fields of `Criterion`, such as `function="v-shape", p=50`.

        Returns:
            A new problem. This one does not change.
        """
        for key in changes:
            validation.position("changes", key, list(vars(self.criteria[0])))
        criteria = list(self.criteria)
        index = validation.position("criterion", name, self.labels)
        criteria[index] = replace(criteria[index], **changes)
        return replace(self, criteria=tuple(criteria))


def stand_in(alternatives: int, criteria: int, seed: int) -> Problem:
    """Invent a decision table, with random values from 1 to 100 and random weights.

    The criteria take the preference functions in turn, except the Gaussian.

    Args:
        alternatives: The number of alternatives, which are named A1, A2 and so on.
        criteria: The number of criteria, which are named C1, C2 and so on.
        seed: The seed of the random numbers.

    Returns:
        The problem, which is the same for the same arguments.
    """
    validation.count("alternatives", alternatives, low=2)
    validation.count("criteria", criteria, low=1)
    rng = np.random.default_rng(seed)
    functions = [function for function in THRESHOLDS if function != "gaussian"]
    columns = []
    for index in range(criteria):
        function = functions[index % len(functions)]
        lower, upper = sorted(rng.uniform(1, 40, 2))
        drawn = {"q": lower, "p": upper}
        thresholds = {key: drawn[key] for key in THRESHOLDS[function]}
        maximise = bool(rng.integers(2))
        columns.append(Criterion(f"C{index + 1}", maximise, function, **thresholds))

    names = tuple(f"A{number}" for number in range(1, alternatives + 1))
    values = rng.uniform(1, 100, (alternatives, criteria))
    weights = rng.uniform(0.1, 1, criteria)
    return Problem(names, tuple(columns), values, weights)
