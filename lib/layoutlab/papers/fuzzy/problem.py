"""The problem: machines, the links between them, and the prices of a layout's costs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from layoutlab.core import validation
from layoutlab.core.problems import ProblemBase
from layoutlab.core.validation import ANY_SIGN, Fields
from layoutlab.papers.fuzzy.ahp import priorities
from layoutlab.papers.fuzzy.rules import RATINGS, TERMS, Rules, paper_rules

FLOWS = ("material_flow", "personnel_flow", "equipment_flow")  # the factors that are measured
FACTORS = (*FLOWS, "information", "supervision", "environment")  # the last three are judged
SCALE = 10  # every factor is rated from 0 to this
HAZARDOUS = 6  # the `environment` rating from which the term "high" holds in full

# For each pair of machines (lower index first), a matrix that says how many times more the row's
# factor matters than the column's.
Judgements = dict[tuple[int, int], np.ndarray]


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """Rectangular machines to place on a floor without walls, and the links between them.

    A link is an ordered pair of machines. Material goes from the pickup point of its first machine
    to the dropoff point of its second. Any unit of length will do, but the plots say metres.

    Attributes:
        names: The machines' names.
        sizes: Each machine's length (along x) and width (along y), with shape (machines, 2).
        pickups: Where material leaves each machine, with shape (machines, 2). The x and y are
            measured from the machine's lower-left corner, before any turn.
        dropoffs: Where material arrives at each machine, in the same form.
        factors: The names of the factors on which the links are rated, such as "material_flow".
        links: The ratings from 0 to 10, indexed [from, to, factor]. A flow may be larger.
        weights: How much each factor matters for each link, indexed [from, to, factor]. A link's
            weights add up to 1, and are the same in both directions.
        rules: The table of rules for each factor, as from `paper_rules`.
        flow_weight: The price of moving one unit of material by one unit of length.
        space_weight: The price of one unit of area of dead space.
        closeness_weight: The price of the chart cost, which measures how far a layout goes against
            the closeness chart. The paper has no such cost.
        clearance: The least gap between any two machines.
        apart: The least gap for particular pairs of machine indices, with the lower index first.
            A pair that is given the other way round is turned.

    Raises:
        InputError: A field cannot be used. The message names it, and the cause.
    """

    names: tuple[str, ...]
    sizes: np.ndarray
    pickups: np.ndarray
    dropoffs: np.ndarray
    factors: tuple[str, ...]
    links: np.ndarray
    weights: np.ndarray
    rules: Rules
    flow_weight: float = 1
    space_weight: float = 1
    closeness_weight: float = 0
    clearance: float = 0
    apart: dict[tuple[int, int], float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        fields = Fields(self)
        names = fields.check(validation.names, "names", least=2)
        factors = fields.check(validation.names, "factors")
        fields.check(validation.array, "sizes", (names, ("length", "width")))
        for points in ("pickups", "dropoffs"):  # a point may lie beside its machine
            fields.check(validation.array, points, (names, ("x", "y")), ANY_SIGN)
        for ratings in ("links", "weights"):
            fields.check(validation.array, ratings, (names, names, factors))
        validation.that(self.weights.max() <= 1, "weights", "must be shares, from 0 to 1")
        fields.check(_checked_rules, "rules", factors)
        for setting in ("flow_weight", "space_weight", "closeness_weight", "clearance"):
            fields.check(validation.number, setting)
        fields.check(validation.pairs, "apart", below=len(names))

    @property
    def gaps(self) -> np.ndarray:
        """The least gap between each two machines, from both `clearance` and `apart`.

        Returns:
            A symmetric matrix with shape (machines, machines).
        """
        gaps = self.clearance * (1 - np.eye(len(self.names)))
        for (first, second), gap in self.apart.items():
            gaps[first, second] = gaps[second, first] = max(gap, self.clearance)
        return gaps

    @property
    def flow(self) -> np.ndarray:
        """The material flow of each link.

        Returns:
            A matrix indexed [from, to]. It is all 0 if "material_flow" is not a factor.
        """
        return self._ratings("material_flow")

    @property
    def hazard(self) -> np.ndarray:
        """How dangerous it is to have each link's machines close together, from 0 to 10.

        Returns:
            A matrix indexed [from, to]. It is all 0 if "environment" is not a factor.
        """
        return self._ratings("environment")

    def _ratings(self, factor: str) -> np.ndarray:
        if factor not in self.factors:
            return np.zeros(self.links.shape[:2])
        return self.links[:, :, self.factors.index(factor)]


def _checked_rules(field: str, rules: Rules, factors: tuple[str, ...]) -> Rules:
    """Only the tables of the problem's own factors are used, so only they are checked."""
    validation.that(isinstance(rules, Mapping), field, "must be a dict of tables")
    tables = dict(rules)
    for factor in factors:
        validation.position("factors", factor, list(rules))
        name = f"{field}[{factor!r}]"
        tables[factor] = validation.indices(name, rules[factor], (TERMS, TERMS), len(RATINGS))
    return rules if all(tables[factor] is rules[factor] for factor in factors) else tables


def pair_weights(judgements: Judgements, machine_count: int, factor_count: int) -> np.ndarray:
    """The factors' weights, indexed [from, to, factor]. They are equal where nothing is judged."""
    weights = np.full((machine_count, machine_count, factor_count), 1 / factor_count)
    for (first, second), ratios in judgements.items():
        weights[first, second] = weights[second, first] = priorities(ratios)
    return weights


def stand_in(machines: int, seed: int) -> Problem:
    """Invent a problem on the scales of the paper's example, with the same four factors.

    The paper does not print its test problems, so problems like this one stand in for them.

    Args:
        machines: The number of machines, at least 2.
        seed: The seed of the random numbers.

    Returns:
        A problem with machines named M1, M2 and so on. Its factors are unrelated to each other,
        and its judgements are perfectly consistent.
    """
    validation.count("machines", machines, low=2)
    rng = np.random.default_rng([machines, seed])

    size_step = 6.0  # every side in the paper's example is a multiple of this
    lengths = size_step * rng.integers(5, 21, machines)
    widths = size_step * rng.integers(4, 7, machines)
    sizes = np.column_stack([lengths, widths])

    side_middles = np.array([(0, 0.5), (1, 0.5), (0.5, 0), (0.5, 1)])  # as shares of the size
    pickup_sides, dropoff_sides = rng.integers(len(side_middles), size=(2, machines))

    highest = {"material_flow": 5, "information": SCALE, "supervision": SCALE, "environment": SCALE}
    factors = tuple(highest)
    limits = [highest[factor] + 1 for factor in factors]
    links = rng.integers(0, limits, (machines, machines, len(factors))).astype(float)
    for machine in range(machines):
        links[machine, machine] = 0

    judgements: Judgements = {}
    for first, second in combinations(range(machines), 2):
        importance = rng.integers(1, 10, len(factors))
        judgements[first, second] = importance[:, None] / importance

    return Problem(
        names=tuple(f"M{number}" for number in range(1, machines + 1)),
        sizes=sizes,
        pickups=sizes * side_middles[pickup_sides],
        dropoffs=sizes * side_middles[dropoff_sides],
        factors=factors,
        links=links,
        weights=pair_weights(judgements, machines, len(factors)),
        rules=paper_rules(),
    )
