"""The decision table, and how tables become one."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..tables import Book, Table, fold

MAX_ALTERNATIVES, MAX_CRITERIA = 100_000, 100
MAX_GAUSSIAN_PAIRS = 5e9  # the one preference function that has to visit every pair
THRESHOLDS = {
    "usual": "",
    "u-shape": "q",
    "v-shape": "p",
    "level": "qp",
    "linear": "qp",
    "gaussian": "s",
}
DIRECTIONS = {
    "max": True,
    "maximise": True,
    "maximize": True,
    "min": False,
    "minimise": False,
    "minimize": False,
}


@dataclass(frozen=True)
class Criterion:
    """Differences up to q are ignored and those past p are decisive; s is the Gaussian's width."""

    name: str
    maximise: bool = True
    function: str = "usual"
    q: float = 0
    p: float = 0
    s: float = 0


@dataclass(frozen=True, eq=False)
class Problem:
    names: tuple[str, ...]
    criteria: tuple[Criterion, ...]
    values: np.ndarray  # [alternative, criterion]
    weights: np.ndarray | None = None  # None: PSI gives them

    @property
    def labels(self) -> list[str]:
        return [criterion.name for criterion in self.criteria]

    @property
    def merits(self) -> np.ndarray:
        """The values, signed so that more is always better."""
        return self.values * [1 if criterion.maximise else -1 for criterion in self.criteria]

    def without(self, alternative: int) -> "Problem":
        names = self.names[:alternative] + self.names[alternative + 1 :]
        return replace(self, names=names, values=np.delete(self.values, alternative, axis=0))

    def with_weights(self, weights: object) -> "Problem":
        return replace(self, weights=None if weights is None else np.asarray(weights, dtype=float))

    def with_criterion(self, name: str, **changes: Any) -> "Problem":
        criteria = list(self.criteria)
        index = self.labels.index(name)
        criteria[index] = replace(criteria[index], **changes)
        return replace(self, criteria=tuple(criteria))


def stand_in(alternatives: int, criteria: int, seed: int) -> Problem:
    """Invented data, with the five piecewise-linear preference functions in turn."""
    rng, functions = np.random.default_rng(seed), list(THRESHOLDS)[:5]
    columns = []
    for j in range(criteria):
        given = dict(zip("qp", sorted(rng.uniform(1, 40, 2))))
        thresholds = {key: given[key] for key in THRESHOLDS[functions[j % 5]]}
        columns.append(
            Criterion(f"C{j + 1}", bool(rng.integers(2)), functions[j % 5], **thresholds)
        )
    names = tuple(f"A{i + 1}" for i in range(alternatives))
    return Problem(
        names,
        tuple(columns),
        rng.uniform(1, 100, (alternatives, criteria)),
        rng.uniform(0.1, 1, criteria),
    )


def from_book(book: Book) -> Problem:
    table = book.table(
        "criteria", ["criterion", "direction"], ["function", "q", "p", "s", "weight"]
    )
    table.limit(MAX_CRITERIA, "criteria")
    criteria = _criteria(table)
    alternatives = book.table("alternatives", ["name", *(criterion.name for criterion in criteria)])
    alternatives.limit(MAX_ALTERNATIVES, "alternatives", least=2)
    names = alternatives.names("name")
    values = np.column_stack([alternatives.numbers(criterion.name) for criterion in criteria])
    gaussian = [
        column for column, criterion in zip(values.T, criteria) if criterion.function == "gaussian"
    ]
    if sum(len(np.unique(column)) ** 2 for column in gaussian) > MAX_GAUSSIAN_PAIRS:
        raise InputError(
            f"{alternatives.origin}: past the limit of {MAX_GAUSSIAN_PAIRS:.0e} gaussian pairs"
        )

    weights = table.numbers("weight", low=0, default=np.nan)
    if np.isnan(weights).all():
        for column, criterion in zip(values.T, criteria):
            unfit = (column < 0) | (column == 0) & (not criterion.maximise or not column.any())
            alternatives.refuse(
                unfit,
                criterion.name,
                "PSI divides by these values and needs them positive; give weights instead",
            )
        return Problem(names, criteria, values)
    table.refuse(np.isnan(weights), "weight", "give every weight, or none to have PSI find them")
    table.refuse([not weights.any()], "weight", "every weight is 0")
    return Problem(names, criteria, values, weights)


def _criteria(table: Table) -> tuple[Criterion, ...]:
    names = table.names("criterion")
    table.distinct(map(fold, names), "criterion", "criterion")
    table.refuse(
        (fold(name) == "name" for name in names),
        "criterion",
        "'name' is taken by the alternatives' names",
    )
    directions = table.keywords("direction", DIRECTIONS)
    functions = table.keywords("function", THRESHOLDS, "usual")
    given = {key: table.numbers(key, low=0, default=np.nan) for key in "qps"}
    criteria = []
    for row, (name, direction, function) in enumerate(zip(names, directions, functions)):
        thresholds = {key: float(given[key][row]) for key in THRESHOLDS[function]}
        for key, value in thresholds.items():
            if np.isnan(value) or (key == "s" and value == 0):
                table.fail(
                    row, key, f"the {function} function needs {key}" + " above 0" * (key == "s")
                )
        if thresholds.get("q", 0) > thresholds.get("p", np.inf):
            table.fail(row, "q", f"q = {thresholds['q']:g} is above p = {thresholds['p']:g}")
        criteria.append(Criterion(name, DIRECTIONS[direction], function, **thresholds))
    return tuple(criteria)
