"""The words of each finding, with its question for the authors, and the sentences of the notes."""

from typing import NamedTuple

from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript.appraisers.base import Appraiser
from layoutlab.review.manuscript.contents import Claim
from layoutlab.review.manuscript.explanations import Explanation
from layoutlab.review.manuscript.feasibility import Feasibility
from layoutlab.review.manuscript.optimality import Standard
from layoutlab.review.verdicts import with_commas


class FindingText(NamedTuple):
    """One discrepancy. Claims with equal findings are reported together.

    Attributes:
        title: What it is, in one line.
        question: What we ask the authors.
    """

    title: str
    question: str


def _number(claim: Claim, value: float) -> str:
    return with_commas(claim.shown(value))


def _words(claim: Claim, appraiser: Appraiser) -> str:
    """Such as "cost of the layout proposed", or "cost for nug12"."""
    words = appraiser.quantities[claim.quantity].words
    if claim.solution:
        return f"{words} of the {appraiser.NOUN} {claim.solution.label}"
    return f"{words} for {claim.case.name}" if claim.case.name else words


def is_a_range(claim: Claim, estimate: Estimate) -> bool:
    return estimate.high - estimate.low > 2 * claim.half_digit * (1 + 1e-6)


def our_value(claim: Claim, estimate: Estimate) -> str:
    sentence = f"We get {_number(claim, estimate.value)}"
    if claim.solution and is_a_range(claim, estimate):
        span = f"{_number(claim, estimate.low)} to {_number(claim, estimate.high)}"
        sentence += f", and the rounding of the solution's numbers allows {span}"
    return f"{sentence}."


def explained(claim: Claim, explanation: Explanation, appraiser: Appraiser) -> FindingText:
    if not explanation.has_slip:
        return FindingText(
            f"A convention may differ from ours: {explanation.gist}",
            f"We get the printed values only if {explanation.gist}. Is that how they were "
            "computed? If so, could the manuscript say so?",
        )
    what = _words(claim, appraiser)
    return FindingText(
        f"The {what} may be misprinted",
        f"The {what} is printed as {claim.as_typed}. That would agree with our calculation if "
        f"{explanation.words}. Could you check it?",
    )


def unexplained(claim: Claim, estimate: Estimate, appraiser: Appraiser) -> FindingText:
    what = _words(claim, appraiser)
    if not appraiser.NEEDS_SOLUTION:  # one cause, such as a wrong input, changes a whole table
        about = f" for {claim.case.name}" if claim.case.name else ""
        return FindingText(
            f"We do not get some of the printed values{about}",
            "We could not reproduce some of these values from the printed inputs. Could you check "
            "the inputs, and tell us of any step that differs from the usual method?",
        )
    return FindingText(
        f"We do not get the {what}",
        f"The {what} is printed as {claim.as_typed}, and we get {_number(claim, estimate.value)}. "
        "Could you tell us how it was computed, or whether it belongs to another solution?",
    )


def two_values(claim: Claim, appraiser: Appraiser) -> FindingText:
    what = _words(claim, appraiser)
    return FindingText(
        f"The {what} is printed with different values",
        f"The {what} is {claim.as_typed} in {claim.where}, and differs here. Which one is meant?",
    )


def infeasible(feasibility: Feasibility, noun: str) -> FindingText:
    name = f"{noun} {feasibility.solution.label}"
    if feasibility.remedy:
        return FindingText(
            f"The {name} is feasible only if it is read in another way",
            f"We find the {name} feasible only if {feasibility.remedy}. Is that what is meant?",
        )
    return FindingText(
        f"The {name} is not feasible as printed",
        f"As we read the {name}, it breaks a rule of the problem: {feasibility.breaches[0]}. Could "
        "you check the printed numbers, and the rules that the solution has to keep?",
    )


def _better(standard: Standard) -> str:
    return "lower" if standard.sense == "min" else "higher"


def our_better(claim: Claim, standard: Standard) -> str:
    assert standard.ours is not None
    value = standard.ours.value
    words = standard.appraiser.quantities[claim.quantity].words
    sentence = f"It is called the best, but our solver finds a feasible {standard.appraiser.NOUN}"
    sentence += f" whose {words} is {_number(claim, value)}"
    if claim.value:
        sentence += f", which is {abs(value / claim.value - 1) * 100:.2g} % {_better(standard)}"
    return f"{sentence}."


def beaten(claim: Claim, standard: Standard, doubt: str) -> FindingText:
    assert standard.ours is not None
    noun = standard.appraiser.NOUN
    words = standard.appraiser.quantities[claim.quantity].words
    about = f" for {claim.case.name}" if claim.case.name else ""
    return FindingText(
        f"We find a better {noun}{about} than the one that is called the best",
        f"The {words} of {claim.as_typed}{about} is called optimal or the best known. This report "
        f"shows a {noun} with {_number(claim, standard.ours.value)}. Does it break a constraint "
        "that we have missed? If not, would you consider rewording the claim?"
        + (f" {doubt}" if doubt else ""),
    )


def _published(claim: Claim, standard: Standard) -> str:
    instance = claim.case.instance
    assert instance is not None and standard.published is not None
    return f"{_number(claim, standard.published)} ({instance.standing}: {instance.credit})"


def published_better(claim: Claim, standard: Standard) -> str:
    return (
        f"It is called the best, but the best known value is {_published(claim, standard)}. "
        f"We hold no such solution ourselves. {note(claim)}"
    ).strip()


def note(claim: Claim) -> str:
    """What the catalogue says that one should know of the claim's instance."""
    instance = claim.case.instance
    return f"Our catalogue of instances adds: {instance.note}" if instance and instance.note else ""


def beaten_elsewhere(claim: Claim, standard: Standard) -> FindingText:
    return FindingText(
        f"A better value for {claim.case.name} is known than the one that is called the best",
        f"For {claim.case.name}, the value {claim.as_typed} is called optimal or the best known. "
        f"We know of {_published(claim, standard)}. Do the two belong to the same problem?",
    )


def not_beaten(claim: Claim, standard: Standard) -> str:
    if standard.ours is None:
        return known_values(claim, standard) or standard.why_none
    ours = f"Our solver finds nothing better (its best is {_number(claim, standard.ours.value)})"
    return f"{ours}. That is no proof that the value is optimal, and no evidence against it."


def bound_of(claim: Claim, standard: Standard) -> str:
    assert standard.bound is not None
    words = standard.appraiser.quantities[claim.quantity].words
    beyond = "below" if standard.sense == "min" else "above"
    value, reason = standard.bound
    noun = standard.appraiser.NOUN
    return f"The {words} of a feasible {noun} cannot be {beyond} {_number(claim, value)}: {reason}."


def known_values(claim: Claim, standard: Standard) -> str:
    """What a value without a solution can be compared with."""
    if standard.published is not None:
        return f"The best known value is {_published(claim, standard)}."
    if standard.ours:
        return f"The best value that we find is {_number(claim, standard.ours.value)}."
    return bound_of(claim, standard) if standard.is_impossible(claim) else ""


def impossible(claim: Claim, standard: Standard) -> FindingText:
    what = _words(claim, standard.appraiser)
    return FindingText(
        f"A printed {what} lies beyond a proven bound",
        f"A {what} is printed as {claim.as_typed}. {bound_of(claim, standard)} Could you show the "
        "solution, or tell us how your problem differs from the one in this report?",
    )


def in_other_terms(claim: Claim, standard: Standard) -> FindingText:
    words = standard.appraiser.quantities[claim.quantity].words
    return FindingText(
        f"A {words} without a printed solution may be in other terms than ours",
        f"We could not compare these values with the best that we know. Could you state exactly "
        f"how the {words} is defined, or show one of the solutions?",
    )
