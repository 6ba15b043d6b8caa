"""The decision table: alternatives, criteria, and a value for each pair of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.errors import InputError, suggest
from layoutlab.core.problems import ProblemBase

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
        of_this = f"of {self.name!r}"
        if self.maximise not in (0, 1):
            raise InputError(f"maximise {of_this}: must be True or False, not {self.maximise!r}")
        function = validation.word(f"function {of_this}", self.function, THRESHOLDS)
        if function != self.function:
            validation.store(self, "function", function)

        for key in THRESHOLDS[function]:
            validation.number(f"{key} {of_this}", getattr(self, key), positive=key == "s")
        if THRESHOLDS[function] == "qp":
            validation.that(self.q <= self.p, f"q {of_this}", f"{self.q:g} is above p = {self.p:g}")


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
        validation.names("names", self.names, least=2)
        if isinstance(self.names, pd.Series):  # its own index need not count from 0
            validation.store(self, "names", tuple(self.names))
        is_list = isinstance(self.criteria, Sequence)
        are_criteria = is_list and all(isinstance(one, Criterion) for one in self.criteria)
        validation.that(are_criteria, "criteria", "must be a tuple of Criterion")
        validation.names("criteria", self.labels)

        values = by_labels("values", self.values, self.names, self.labels)
        shape = (len(self.names), len(self.criteria))
        validation.store(self, "values", validation.array("values", values, shape, low=-np.inf))
        if self.weights is not None:
            weights = by_labels("weights", self.weights, self.labels)
            weights = validation.array("weights", weights, (len(self.criteria),))
            validation.that(weights.any(), "weights", "must be 0 or more, and not all 0")
            validation.store(self, "weights", weights)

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
        in_order = by_labels("weights", weights, self.labels)
        try:
            numbers = np.asarray(in_order, dtype=float)
        except (TypeError, ValueError):
            raise InputError("weights: must hold only numbers") from None
        return replace(self, weights=numbers)

    def with_criterion(self, name: str, **changes: Any) -> "Problem":
        """Change one criterion.

        Args:
            name: The criterion's name.
            **changes: New values for fields of `Criterion`, such as `function="v-shape", p=50`.

        Returns:
            A new problem. This one does not change.
        """
        _require_known("criterion", [name], self.labels)
        _require_known("changes", changes, [field.name for field in fields(Criterion)])
        criteria = list(self.criteria)
        index = self.labels.index(name)
        criteria[index] = replace(criteria[index], **changes)
        return replace(self, criteria=tuple(criteria))


def by_labels(field: str, values: Any, *names_by_axis: Sequence[str]) -> Any:
    """A dict, Series or DataFrame in the order of the names. Anything else stays as it is."""
    if isinstance(values, Mapping):
        values = pd.Series(values)
    if not isinstance(values, pd.Series | pd.DataFrame):
        return values
    for axis, (labels, names) in enumerate(zip(values.axes, names_by_axis)):
        counts_rows = labels.dtype.kind == "i" and labels.is_monotonic_increasing
        if counts_rows and set(labels) != set(names):
            continue
        validation.names(field, labels)
        _require_known(field, labels, names)
        for name in names:
            validation.that(name in labels, field, f"has nothing for {name!r}")
        values = values.reindex(list(names), axis=axis)
    return values


def _require_known(field: str, names: Iterable[str], known: Sequence[str]) -> None:
    known_names = set(known)
    for name in names:
        if name not in known_names:
            hint = suggest(str(name), map(str, known))
            raise InputError(f"{field}: unknown name {name!r}; {hint}")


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
