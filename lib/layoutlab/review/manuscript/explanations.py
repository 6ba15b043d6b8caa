"""Why a printed value may differ from ours: a convention, a slip, or a misprinted solution."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from layoutlab.core.audit import Audit
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript.appraisers.base import Appraiser
from layoutlab.review.manuscript.contents import Claim
from layoutlab.review.manuscript.conventions import (
    OURS,
    Reading,
    in_words,
    is_harmless,
    is_loose,
    readings_from,
)
from layoutlab.review.manuscript.slips import chance_of_a_match, slips_behind

LIKELY = 0.2  # a match that is this likely by chance does not outweigh evidence against it
MANY = 6  # values of one table
FEWEST_WITNESSES = 3  # exact matches that show the inputs to be exact
SHARPER = 4  # a match is such a witness if rounded inputs would allow this many times its range


class Explanation(NamedTuple):
    """What would give a printed value.

    Attributes:
        words: What it says, so that it can follow "if".
        estimate: Our value under it.
        chance: How often a wrong value would match something that we tried.
        reading: The conventions that it needs.
        has_slip: Whether it needs a slip of the pen.
        also: The words of other slips that would explain the value too.
        is_refuted: Whether it would spoil more of the other printed values than it explains.
    """

    words: str
    estimate: Estimate
    chance: float
    reading: Reading = OURS
    has_slip: bool = False
    also: str = ""
    is_refuted: bool = False

    @property
    def gist(self) -> str:
        """The words without the harmless conventions, which only some of a table's values need."""
        return self.words if self.has_slip else in_words(self.reading)

    @property
    def is_harmless(self) -> bool:
        return not self.has_slip and is_harmless(self.reading)


class Subject:
    """One solution with the claims about it. For a ranking, it is the problem with all claims.

    Attributes:
        appraiser: That of its case.
        solution: The solution, which must be complete.
        claims: The claims.
        base: The conventions that the solution needs, in order to be feasible.
    """

    def __init__(
        self,
        appraiser: Appraiser,
        solution: ReadSolution | None,
        claims: Sequence[Claim],
        base: Reading = OURS,
    ) -> None:
        self.appraiser = appraiser
        self.solution = solution
        self.claims = claims
        self.base = base
        self._estimates: dict[Reading, dict[str, Estimate]] = {}
        self._given_by: dict[Reading, set[Claim]] = {}

    def estimate(self, claim: Claim, reading: Reading = OURS) -> Estimate | None:
        """Our value for a claim. It is None if the reading does not concern that value."""
        estimate = self._under(reading).get(claim.quantity)
        if estimate is None:
            return None
        terms = self.appraiser.terms_behind(claim.quantity, reading)
        return estimate.plus(Estimate.around(0, (terms - 1) * claim.half_digit))

    def _under(self, reading: Reading) -> dict[str, Estimate]:
        if reading not in self._estimates:
            self._estimates[reading] = self.appraiser.estimates(self.solution, self.base + reading)
        return self._estimates[reading]

    def limit(self, quantity: str, bound: float, sense: str) -> None:
        """Leave out of our range for a feasible solution what lies beyond a proven bound."""
        value, low, high = self._under(OURS)[quantity]
        if sense == "min" and low < bound <= high:
            self._under(OURS)[quantity] = Estimate(max(value, bound), bound, high)
        if sense == "max" and low <= bound < high:
            self._under(OURS)[quantity] = Estimate(min(value, bound), low, bound)

    def given_by(self, reading: Reading) -> set[Claim]:
        """The claims whose printed values we get under a reading."""
        if reading not in self._given_by:
            self._given_by[reading] = {
                claim
                for claim in self.claims
                if claim.fits(self.estimate(claim, reading) or self.estimate(claim))
            }
        return self._given_by[reading]

    @property
    def all_fit(self) -> bool:
        return len(self.given_by(OURS)) == len(self.claims)

    @cached_property
    def is_mostly_unexplained(self) -> bool:
        """Whether many values of a ranking differ, and no one reading gives most of those."""
        failing = len(self.claims) - len(self.given_by(OURS))
        if self.solution is not None or failing < max(MANY, len(self.claims) / 2):
            return False
        plain = [one for one in self.readings if not is_loose(_without_harmless(one))]
        return max(map(self.gains, plain), default=0) <= failing / 2

    def gains(self, reading: Reading) -> int:
        """How many printed values we get under a reading, but not under ours."""
        return len(self.given_by(reading) - self.given_by(OURS))

    def losses(self, reading: Reading) -> int:
        return len(self.given_by(OURS) - self.given_by(reading))

    @cached_property
    def readings(self) -> list[Reading]:
        """The readings to try, with the single conventions first."""
        settled = {convention.topic for convention in self.base}
        conventions = [
            convention
            for convention in self.appraiser.conventions(self.solution)
            if not convention.is_last_resort and convention.topic not in settled
        ]
        return readings_from([one for one in conventions if not self._rules_out((one,))])

    def _rules_out(self, reading: Reading) -> bool:
        """Whether the other printed values agree with ours too well for rounding to be at work."""
        if not is_loose(reading):
            return False
        witnesses = 0
        for claim in self.given_by(OURS):
            ours = self.estimate(claim)
            loose = self.estimate(claim, reading)
            if ours and loose:
                width = ours.high - ours.low + 2 * claim.half_digit
                witnesses += loose.high - loose.low > SHARPER * width
        return witnesses >= FEWEST_WITNESSES and witnesses > self.gains(reading)

    @cached_property
    def neighbours(self) -> list[tuple[str, "Subject"]]:
        """The same claims about each solution that is one slip away from a feasible one."""
        if self.solution is None or self.base:
            return []
        misprints = self.appraiser.misprints(self.solution, Audit())
        return [(words, Subject(self.appraiser, meant, self.claims)) for words, meant in misprints]


def support_for_readings(subjects: Sequence[Subject]) -> Counter[Reading]:
    """For each reading, how many more of the manuscript's values it gives than it takes away."""
    support: Counter[Reading] = Counter()
    for subject in subjects:
        if not subject.all_fit:
            for reading in subject.readings:
                support[reading] += subject.gains(reading) - subject.losses(reading)
    return support


def explain(subject: Subject, claim: Claim, support: Counter[Reading]) -> Explanation | None:
    """The likeliest explanation of a printed value that we do not get, or None if nothing fits."""
    if subject.is_mostly_unexplained:  # then a few values will match something by chance
        return None
    by_reading = _by_reading(subject, claim, support)
    by_slip = _by_slip(subject, claim, OURS)
    for reading in filter(is_harmless, subject.readings):
        by_slip = by_slip or _by_slip(subject, claim, reading)
    if by_reading and by_reading.is_harmless:
        return by_reading
    if by_reading and _is_convincing(by_reading.reading, subject, support):
        return by_reading._replace(also=by_slip.words if by_slip else "")
    established = [one for one in subject.readings if support[one] > 1 and not is_loose(one)]
    established.sort(key=lambda reading: -support[reading])
    for reading in established:
        if explanation := _by_slip(subject, claim, reading):
            return explanation
    return by_slip or by_reading or _by_misprint(subject, claim)


def _is_convincing(reading: Reading, subject: Subject, support: Counter[Reading]) -> bool:
    """Whether a reading is a better explanation than a slip would be."""
    if support[reading] > 1:
        return True
    is_plain = len(_without_harmless(reading)) == 1 and not is_loose(reading)
    return is_plain and subject.losses(reading) <= subject.gains(reading)


def _without_harmless(reading: Reading) -> Reading:
    return tuple(convention for convention in reading if not convention.is_harmless)


def _by_reading(subject: Subject, claim: Claim, support: Counter[Reading]) -> Explanation | None:
    estimates = {reading: subject.estimate(claim, reading) for reading in subject.readings}
    tried = {reading: estimate for reading, estimate in estimates.items() if estimate}
    fitting = [reading for reading in tried if claim.fits(tried[reading])]
    if not fitting:
        return None

    def doubts(reading: Reading) -> tuple[bool, bool, int, int]:
        grave = _without_harmless(reading)
        return bool(grave), is_loose(grave), -support[reading], len(reading)

    best = min(fitting, key=doubts)
    as_simple = [
        estimate
        for reading, estimate in tried.items()
        if len(reading) <= len(best) and (is_loose(best) or not is_loose(reading))
    ]
    chance = chance_of_a_match(claim, subject.estimate(claim), as_simple)
    is_refuted = subject.losses(best) > subject.gains(best)
    if is_refuted and chance >= LIKELY:
        return None
    reading = _without_harmless(best) or best
    return Explanation(in_words(best), tried[best], chance, reading, is_refuted=is_refuted)


def _by_slip(subject: Subject, claim: Claim, reading: Reading) -> Explanation | None:
    estimate = subject.estimate(claim, reading)
    if estimate is None:
        return None
    slips = slips_behind(claim, estimate)
    if not slips:
        return None
    words = slips[0].words
    if not is_harmless(reading):
        words = f"{in_words(reading)}, and {words}"
    elif reading:
        words = f"{words}, given that {in_words(reading)}"
    chance = chance_of_a_match(
        claim, estimate, _under_single_conventions(subject, claim), [estimate]
    )
    also = ", or if ".join(slip.words for slip in slips[1:])
    return Explanation(words, estimate, chance, reading, has_slip=True, also=also)


def _under_single_conventions(subject: Subject, claim: Claim) -> list[Estimate]:
    plain = [reading for reading in subject.readings if len(reading) == 1 and not is_loose(reading)]
    return [estimate for reading in plain if (estimate := subject.estimate(claim, reading))]


def _by_misprint(subject: Subject, claim: Claim) -> Explanation | None:
    for words, neighbour in subject.neighbours:
        estimate = neighbour.estimate(claim)
        is_no_worse = subject.given_by(OURS) <= neighbour.given_by(OURS)
        if estimate and claim.fits(estimate) and is_no_worse:
            tried = [one for _, other in subject.neighbours if (one := other.estimate(claim))]
            tried += _under_single_conventions(subject, claim)
            chance = chance_of_a_match(claim, subject.estimate(claim), tried)
            return Explanation(words, estimate, chance, has_slip=True)
    return None
