"""Whether a printed solution is feasible. If it is not, we try in earnest to read it so."""

from collections.abc import Sequence
from typing import NamedTuple

from layoutlab.core.phrases import counted
from layoutlab.planner.api.checking.assessment import NOT_ALL_AT_ONCE, PricedSolution
from layoutlab.planner.api.checking.checked import with_amount
from layoutlab.review.manuscript.appraisers.base import Appraiser
from layoutlab.review.manuscript.contents import Claim, PrintedSolution
from layoutlab.review.manuscript.conventions import Reading, in_words, is_harmless, readings_from
from layoutlab.review.manuscript.explanations import Subject
from layoutlab.review.manuscript.slips import chance_in_words, chance_of_a_match

MOST_BREACHES_QUOTED = 3
INCOMPLETE = "We cannot compute its values, so its table may have been copied wrongly."


class Feasibility(NamedTuple):
    """The answer for one printed solution.

    Attributes:
        solution: The printed solution.
        verdict: "reproduced" if it is feasible, "unresolved" if it may be, and else "contradicted".
        text: The answer in sentences.
        priced: What the checker makes of it, as printed or under a harmless convention.
        subject: The solution on which its claims are judged. It is None if it cannot be priced.
        remedy: What would make it feasible, so that it can follow "if". It is "" if nothing does.
    """

    solution: PrintedSolution
    verdict: str
    text: str
    priced: PricedSolution
    subject: Subject | None
    remedy: str = ""

    @property
    def breaches(self) -> list[str]:
        return _breaches(self.priced)


def judge_feasibility(
    appraiser: Appraiser, solution: PrintedSolution, claims: Sequence[Claim]
) -> Feasibility:
    given = solution.given
    priced = appraiser.assess(given)
    name = f"The {appraiser.NOUN} {solution.label}"
    as_printed = Subject(appraiser, given, claims) if appraiser.is_complete(priced) else None
    if not priced.audit.breaches:
        return Feasibility(solution, "reproduced", _feasible(name, priced), priced, as_printed)

    faults = f"{name} is not feasible as printed: {_quoted(priced)}."
    if NOT_ALL_AT_ONCE in given.notes.warnings:
        faults += f" {NOT_ALL_AT_ONCE.capitalize()}."
    reread = _reread(appraiser, solution, claims) if as_printed else None
    if reread and is_harmless(reread.base):
        turned = appraiser.assess(given, reread.base)
        text = f"{_feasible(name, turned)} Here {in_words(reread.base)}, which changes nothing."
        return Feasibility(solution, "reproduced", text, turned, reread)

    # A remedy that also gives the printed values is the likeliest, so a misprint may come first.
    mended = None if reread and reread.all_fit else _mended(appraiser, solution, claims, priced)
    if mended:
        remedy, subject, chance = mended
        text = f"{faults} It is feasible, and has the printed values, if {remedy}. {chance}"
        return Feasibility(solution, "unresolved", text, priced, subject, remedy)
    if reread:
        remedy = in_words(reread.base)
        text = f"{faults} It is feasible if {remedy}."
        return Feasibility(solution, "unresolved", text, priced, reread, remedy)

    doubt = appraiser.doubt(given)
    if not as_printed and not priced.audit.repeated:
        doubt = INCOMPLETE
    verdict = "unresolved" if doubt else "contradicted"
    return Feasibility(solution, verdict, f"{faults} {doubt}".strip(), priced, as_printed)


def _feasible(name: str, priced: PricedSolution) -> str:
    if priced.ranges is None:
        return f"{name} is feasible."
    return f"{name} is feasible within the rounding of its printed digits."


def _breaches(priced: PricedSolution) -> list[str]:
    return [with_amount(breach.detail, breach.amount) for breach in priced.audit.breaches]


def _quoted(priced: PricedSolution) -> str:
    breaches = _breaches(priced)
    text = "; ".join(breaches[:MOST_BREACHES_QUOTED])
    more = len(breaches) - MOST_BREACHES_QUOTED
    return f"{text}; and {counted(more, 'more violation')}" if more > 0 else text


def _reread(
    appraiser: Appraiser, solution: PrintedSolution, claims: Sequence[Claim]
) -> Subject | None:
    """The solution under a reading that makes it feasible, and if possible gives its values."""
    given = solution.given
    conventions = [one for one in appraiser.conventions(given) if one.rereads]
    first = None
    for reading in readings_from(conventions):
        if first and len(reading) > len(first.base):
            break
        if _is_feasible(appraiser, solution, reading):
            subject = Subject(appraiser, given, claims, reading)
            if subject.all_fit or is_harmless(reading):
                return subject
            first = first or subject
    return first


def _is_feasible(appraiser: Appraiser, solution: PrintedSolution, reading: Reading) -> bool:
    return not appraiser.assess(solution.given, reading).audit.breaches


def _mended(
    appraiser: Appraiser, solution: PrintedSolution, claims: Sequence[Claim], priced: PricedSolution
) -> tuple[str, Subject, str] | None:
    """A slip whose correction makes the solution feasible and gives its printed values.

    Without a printed value there is no evidence, as some slip can mend nearly any loose layout.
    Returns the slip in words, the corrected solution, and a sentence on the chance of that.
    """
    if not claims:
        return None
    misprints = appraiser.misprints(solution.given, priced.audit)
    subjects = [(words, Subject(appraiser, meant, claims)) for words, meant in misprints]
    for words, subject in subjects:
        assert subject.solution is not None
        if subject.all_fit and not appraiser.assess(subject.solution).audit.breaches:
            tried = [one for _, other in subjects if (one := other.estimate(claims[0]))]
            return words, subject, chance_in_words(chance_of_a_match(claims[0], None, tried))
    return None
