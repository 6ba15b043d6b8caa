"""Judges whether a printed value is the best, and whether any solution can have it at all."""

from dataclasses import replace

from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript import conventions, findings
from layoutlab.review.manuscript import judged as answers
from layoutlab.review.manuscript.contents import Claim
from layoutlab.review.manuscript.conventions import OURS, Reading, in_words
from layoutlab.review.manuscript.excuses import excuse_without_solution
from layoutlab.review.manuscript.explanations import Subject
from layoutlab.review.manuscript.judged import Judged
from layoutlab.review.manuscript.optimality import Standard
from layoutlab.review.manuscript.slips import slips_behind
from layoutlab.review.verdicts import CheckedValue, verdict

ONLY_RESCALE = {conventions.ONCE, conventions.TWICE}


def judge_optimality(
    judged: Judged, standard: Standard, subject: Subject | None, in_use: Reading
) -> None:
    """Add to the verdict on a claim's value.

    Args:
        judged: The claim, as judged by its own solution.
        standard: What is known about the best value.
        subject: Its solution, if that can be priced.
        in_use: The conventions that other values of the manuscript follow.
    """
    claim = judged.claim
    free = standard.ours
    if claim.is_called_best and free and standard.beats(free.value, claim):
        standard = _under_usual_rules(claim, standard)
    if claim.solution is None:
        _judge_without_solution(judged, standard, in_use)
    elif claim.is_called_best and judged.verdict == "reproduced":
        _compare_with_the_best(judged, standard)
    elif claim.is_called_best:
        judged.optimality = answers.UNTESTED
        if subject:
            _compare_the_solutions(judged, standard, subject)
    rule = standard.appraiser.further_rule
    if rule and free:
        judged.sentences.append(f"We searched only {rule}, as the paper may have such a rule.")
        judged.sentences.append(f"Without that rule, we find {claim.shown(free.value)}.")


def _under_usual_rules(claim: Claim, standard: Standard) -> Standard:
    """The stricter standard, unless the printed value shows that the paper has no such rule."""
    stricter = standard.under_usual_rules(claim.solution.given if claim.solution else None)
    ours = stricter.ours
    if ours is None:
        return standard
    is_reached = stricter.beats(ours.value, claim) or stricter.equals(ours.value, claim)
    return stricter if is_reached or claim.solution else standard


def _compare_with_the_best(judged: Judged, standard: Standard) -> None:
    """The value is called the best, and is in our own terms."""
    claim = judged.claim
    ours = standard.ours
    published = standard.published
    if ours and standard.beats(ours.value, claim):
        appraiser = standard.appraiser
        doubt = appraiser.doubt(None, claim.quantity) or appraiser.doubt_about_ours()
        checked = CheckedValue.of(claim.scale * ours.value, claim.quantity)
        outcome = verdict(replace(claim.printed, sense=standard.sense), checked, 0, False, False)
        judged.optimality = answers.PERHAPS_BEATEN if doubt else answers.BEATEN
        judged.better = ours
        if judged.belonging == answers.BELONGS:
            judged.sentences = ["The printed value belongs to its solution."]
        judged.estimate = Estimate.around(ours.value)
        judged.sentences += filter(None, [findings.our_better(claim, standard), doubt])
        judged.fail("unresolved" if doubt else outcome, findings.beaten(claim, standard, doubt))
    elif published is not None and standard.beats(published, claim):
        judged.optimality = answers.BEATEN_ELSEWHERE
        judged.sentences.append(findings.published_better(claim, standard))
        judged.fail("unresolved", findings.beaten_elsewhere(claim, standard))
    elif standard.is_proven_optimal(claim) and judged.verdict == "reproduced":
        judged.optimality = answers.PROVEN
        judged.sentences.append(f"It is optimal. {findings.bound_of(claim, standard)}")
    else:
        judged.optimality = answers.NOT_BEATEN if ours else answers.UNTESTED
        judged.sentences.append(findings.not_beaten(claim, standard))


def _compare_the_solutions(judged: Judged, standard: Standard, subject: Subject) -> None:
    """The value is called the best, but fails already. So only the solutions are compared."""
    claim = judged.claim
    # The manuscript may minimise another cost, such as one with Euclidean distances.
    reading = judged.explanation.reading if judged.explanation else OURS
    in_their_terms = tuple(convention for convention in reading if not convention.rereads)
    in_our_terms = subject.estimate(claim, tuple(one for one in reading if one.rereads))
    bound = standard.bound
    if judged.explanation and bound and in_our_terms and set(in_their_terms) <= ONLY_RESCALE:
        is_one_period = getattr(standard.appraiser.problem, "periods", 1) == 1
        is_optimal = abs(in_our_terms.value - bound.value) <= standard.margin(bound.value)
        if is_optimal and (is_one_period or not in_their_terms):
            judged.optimality = answers.PROVEN
            judged.sentences.append(f"The {standard.appraiser.NOUN} itself is optimal.")
            return

    ours = standard.ours
    theirs = subject.estimate(claim, reading)
    if ours is None or theirs is None:
        return
    our_value = Subject(standard.appraiser, ours.found.solution, []).estimate(claim, in_their_terms)
    if our_value is None:
        return
    their_best = theirs.low if standard.sense == "min" else theirs.high
    if standard.sign * (their_best - our_value.value) <= standard.margin(their_best):
        judged.optimality = answers.NOT_BEATEN
        return
    doubt = standard.appraiser.doubt(None, claim.quantity) or standard.appraiser.doubt_about_ours()
    judged.optimality = answers.PERHAPS_BEATEN if doubt else answers.BEATEN
    judged.better = ours
    terms = f"If {in_words(in_their_terms)}, our" if in_their_terms else "Our"
    value = claim.shown(our_value.value)
    noun = standard.appraiser.NOUN
    judged.sentences.append(f"{terms} own {noun} is better than the printed one, with {value}.")


def _judge_without_solution(judged: Judged, standard: Standard, in_use: Reading) -> None:
    claim = judged.claim
    best = standard.best_value
    is_impossible = standard.is_impossible(claim)
    is_beaten = claim.is_called_best and best is not None and standard.beats(best, claim)
    if is_impossible or is_beaten:
        excuse = excuse_without_solution(claim, standard, in_use)
        if excuse:
            judged.optimality = answers.UNTESTED if claim.is_called_best else ""
            judged.estimate = None if best is None else Estimate.around(best)
            judged.sentences += [findings.known_values(claim, standard), excuse]
            judged.fail("unresolved", findings.in_other_terms(claim, standard))
            return

    if is_impossible:
        assert standard.bound is not None
        judged.optimality = answers.IMPOSSIBLE
        judged.estimate = Estimate.around(standard.bound.value)
        judged.sentences += filter(None, [findings.bound_of(claim, standard), findings.note(claim)])
        judged.fail("contradicted", findings.impossible(claim, standard))
    elif claim.is_called_best:
        is_reached = standard.ours and standard.ours.value == best
        is_certain = is_reached or standard.is_proven_optimal(claim)
        if best is not None and is_certain and standard.equals(best, claim):
            judged.verdict = "reproduced"
            judged.estimate = Estimate.around(best, standard.margin(best))
        _compare_with_the_best(judged, standard)
    else:
        judged.sentences += filter(None, [findings.known_values(claim, standard)])

    if judged.finding and best is not None:
        for slip in slips_behind(claim, Estimate.around(best))[:1]:
            judged.sentences.append(
                f"It may be a misprint of {claim.shown(best)}, if {slip.words}."
            )
