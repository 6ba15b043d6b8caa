"""One claim with its verdict, as judging.py and best_claims.py fill it in."""

from dataclasses import dataclass, field

from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript.contents import Claim
from layoutlab.review.manuscript.explanations import Explanation
from layoutlab.review.manuscript.findings import FindingText
from layoutlab.review.manuscript.optimality import OurBest

# The answers to "Does the printed value belong to its solution?".
BELONGS = "belongs"
EXPLAINED = "explained"
UNEXPLAINED = "unexplained"
# The answers to "Is it the best?".
PROVEN = "proven"
NOT_BEATEN = "not beaten"
BEATEN = "beaten"
PERHAPS_BEATEN = "perhaps beaten"
BEATEN_ELSEWHERE = "beaten elsewhere"
IMPOSSIBLE = "impossible"
UNTESTED = "untested"


@dataclass
class Judged:
    """One claim with its verdict.

    Attributes:
        claim: The claim.
        verdict: One of `verdicts.VERDICTS`.
        estimate: Our value, if we have one to compare it with.
        sentences: The reasons.
        finding: The discrepancy that it belongs to, if it fails.
        belonging: `BELONGS`, `EXPLAINED` or `UNEXPLAINED`. It is "" if nothing was recomputed.
        explanation: What would give the printed value.
        optimality: `PROVEN` or one of the answers after it. It is "" if the question did not arise.
        better: Our solution, if it is better than the printed value.
    """

    claim: Claim
    verdict: str = "unverifiable"
    estimate: Estimate | None = None
    sentences: list[str] = field(default_factory=list)
    finding: FindingText | None = None
    belonging: str = ""
    explanation: Explanation | None = None
    optimality: str = ""
    better: OurBest | None = None

    def fail(self, verdict: str, finding: FindingText) -> None:
        self.verdict = verdict
        self.finding = finding
