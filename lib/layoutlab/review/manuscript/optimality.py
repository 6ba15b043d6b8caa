"""Whether any solution can have a printed value, and whether a better one exists.

Only two things count against a manuscript here: a solution of ours that the checker accepts, and a
proven bound. That our search finds nothing as good proves nothing.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from layoutlab.core.errors import CheckError, InputError
from layoutlab.planner.api.checking.assessment import PricedSolution
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript.appraisers.base import Appraiser, SearchResult
from layoutlab.review.manuscript.contents import NOISE, Claim

BY_OUR_SOLVER = "our exact solver proves that"


class Bound(NamedTuple):
    """A value that no solution can beat, and the reason, which can follow a colon."""

    value: float
    reason: str


class OurBest(NamedTuple):
    """Our solver's solution, after the checker has accepted it."""

    value: float
    found: SearchResult
    priced: PricedSolution


class Standard:
    """What is known about the best value of one quantity in one case.

    Attributes:
        appraiser: That of the case.
        quantity: The quantity, which has a sense.
        ours: Our own best solution, once `search` has found one.
        has_searched: Whether our solver has run.
        why_none: A sentence on why we have no solution of our own.
    """

    def __init__(
        self, appraiser: Appraiser, quantity: str, options: Mapping[str, Any] | None
    ) -> None:
        """`options` are those of `solve`. With None, there is no search."""
        self.appraiser = appraiser
        self.quantity = quantity
        self.ours: OurBest | None = None
        self.why_none = "We did not search for a better solution."
        self._options = options
        self._stricter: dict[int, Standard] = {}  # by the id of a printed solution
        self.has_searched = False

    @property
    def sense(self) -> str:
        return self.appraiser.quantities[self.quantity].sense

    @property
    def sign(self) -> int:
        """A value times this is better if it is smaller."""
        return 1 if self.sense == "min" else -1

    def search(self) -> None:
        if self._options is None or self.has_searched:
            return
        self.has_searched = True
        try:
            found = self.appraiser.search(self.quantity, self._options)
        except (InputError, CheckError) as error:
            self.why_none = f"Our solver gave no solution ({error})."
            return
        priced = self.appraiser.assess(found.solution)
        if priced.audit.breaches:
            self.why_none = "Our solver gave no feasible solution."
        else:
            self.ours = OurBest(priced.objectives[self.quantity], found, priced)

    def under_usual_rules(self, printed: ReadSolution | None) -> "Standard":
        """This standard, or a stricter one if our solution breaks a rule that papers often have."""
        if id(printed) not in self._stricter:
            appraiser = self.ours and self.appraiser.stricter(self.ours.found.solution, printed)
            standard = Standard(appraiser, self.quantity, self._options) if appraiser else self
            standard.search()
            self._stricter[id(printed)] = standard
        return self._stricter[id(printed)]

    @property
    def best_value(self) -> float | None:
        """The better of our own value and the published one. Ours wins if they are as good."""
        published = self.published
        if self.ours is None:
            return published
        if published is None or self.sign * (self.ours.value - published) <= self.margin(published):
            return self.ours.value
        return published

    @property
    def published(self) -> float | None:
        """The best value in the catalogue, if it is proven or others have reached it."""
        instance = self.appraiser.case.instance
        if instance is None or instance.own_settings or instance.objective != self.quantity:
            return None
        return instance.best_known if instance.standing else None

    @cached_property
    def _bounds_without_search(self) -> list[Bound]:
        bounds = []
        instance = self.appraiser.case.instance
        if instance and self.published is not None and instance.bound is not None:
            bounds.append(Bound(instance.bound, f"that is proven ({instance.credit})"))
        if simple := self.appraiser.simple_bound(self.quantity):
            bounds.append(Bound(*simple))
        return bounds

    @property
    def bound(self) -> Bound | None:
        """The tightest bound that we know."""
        bounds = list(self._bounds_without_search)
        if self.ours and self.ours.found.bound is not None:
            bounds.append(Bound(self.ours.found.bound, BY_OUR_SOLVER))
        return max(bounds, key=lambda bound: self.sign * bound.value, default=None)

    def margin(self, value: float) -> float:
        """Values that differ by less than this are equally good."""
        return abs(value) * (self.appraiser.LEAST_GAIN + NOISE)

    def beats(self, value: float, claim: Claim) -> bool:
        """Whether a value is better than the printed one, however that was rounded."""
        return self.sign * (claim.value - value) > claim.half_digit + self.margin(value)

    def equals(self, value: float, claim: Claim) -> bool:
        return claim.fits(Estimate.around(value, self.margin(value)))

    def is_impossible(self, claim: Claim) -> bool:
        """Whether the printed value lies beyond the bound, however it was rounded."""
        bound = self.bound
        if bound is None:
            return False
        shortfall = self.sign * (bound.value - claim.value)
        return shortfall > claim.half_digit + self.margin(bound.value)

    def is_proven_optimal(self, claim: Claim) -> bool:
        """Whether no solution is better than the printed value, which some solution has."""
        bound = self.bound
        return bound is not None and not self.beats(bound.value, claim)
