"""Gives each claim of a manuscript one verdict, by the rule of `review/verdicts.py`.

A **finding** is one discrepancy. It is the `cause` of the ledger: several claims can fail for it,
and it leads to one question for the authors. findings.py has the words of each.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript import findings
from layoutlab.review.manuscript.appraisers import appraiser_for
from layoutlab.review.manuscript.appraisers.base import Appraiser
from layoutlab.review.manuscript.contents import Claim, Manuscript
from layoutlab.review.manuscript.conventions import OURS, Reading, in_words, is_harmless
from layoutlab.review.manuscript.excuses import excuse_without_solution
from layoutlab.review.manuscript.explanations import (
    Explanation,
    Subject,
    explain,
    support_for_readings,
)
from layoutlab.review.manuscript.feasibility import Feasibility, judge_feasibility
from layoutlab.review.manuscript.findings import FindingText
from layoutlab.review.manuscript.optimality import OurBest, Standard
from layoutlab.review.manuscript.slips import chance_in_words, slips_behind
from layoutlab.review.verdicts import CheckedValue, verdict

# The answers to "Does the printed value belong to its solution?".
BELONGS = "belongs"
EXPLAINED = "explained"
UNEXPLAINED = "unexplained"
# The answers to "Is it the best?".
PROVEN = "proven"
NOT_BEATEN = "not beaten"
BEATEN = "beaten"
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


class Judge:
    """Judges a whole manuscript, since its values bear on each other's explanations.

    Attributes:
        manuscript: The manuscript.
        appraisers: The appraiser of each case.
        feasibilities: The answer for each printed solution.
        subjects: Each solution that can be priced, with its claims.
        judged: Each claim with its verdict, in the manuscript's order.
    """

    def __init__(self, manuscript: Manuscript, options: Mapping[str, Any] | None) -> None:
        """`options` are those of `solve`. With None, there is no search for better solutions."""
        self.manuscript = manuscript
        self.appraisers = {case: appraiser_for(case) for case in manuscript.cases}
        self._options = options
        self._standards: dict[tuple[Appraiser, str], Standard] = {}
        self.feasibilities = {}
        for solution in manuscript.solutions:
            claims = [claim for claim in manuscript.claims if claim.solution is solution]
            appraiser = self.appraisers[solution.case]
            self.feasibilities[solution] = judge_feasibility(appraiser, solution, claims)

        subjects = [one.subject for one in self.feasibilities.values() if one.subject]
        for case, appraiser in self.appraisers.items():
            if not appraiser.NEEDS_SOLUTION:
                claims = [claim for claim in manuscript.claims if claim.case is case]
                subjects.append(Subject(appraiser, None, claims))
        self.subjects = subjects
        self._subject_of = {claim: subject for subject in subjects for claim in subject.claims}
        for claim in manuscript.claims:
            self._prepare_standard(claim)
        self._support: Counter[Reading] = support_for_readings(subjects)

        self.judged = [self._judge_value(claim) for claim in manuscript.claims]
        for judged in self.judged:
            if self._standard(judged.claim):
                self._judge_optimality(judged)
            elif judged.claim.is_called_best:
                judged.optimality = UNTESTED
                judged.sentences.append("We have no search for the best value of this quantity.")

    @property
    def has_searched(self) -> bool:
        return any(standard.has_searched for standard in self._standards.values())

    def _standard(self, claim: Claim) -> Standard | None:
        appraiser = self.appraisers[claim.case]
        if not appraiser.quantities[claim.quantity].sense:
            return None
        key = (appraiser, claim.quantity)
        if key not in self._standards:
            self._standards[key] = Standard(appraiser, claim.quantity, self._options)
        return self._standards[key]

    def _prepare_standard(self, claim: Claim) -> None:
        """Search if that can settle something. Then narrow our range by the bound."""
        standard = self._standard(claim)
        if standard is None:
            return
        published = standard.published
        is_settled = published is not None and standard.is_proven_optimal(claim)
        if claim.is_called_best and not is_settled:
            standard.search()
        if claim.solution is None and published is None:
            may_be_impossible = standard.appraiser.can_prove(claim.quantity)
            if may_be_impossible or standard.is_impossible(claim):
                standard.search()

        bound = standard.bound
        is_feasible = claim.solution and self.feasibilities[claim.solution].verdict == "reproduced"
        if bound and is_feasible and not standard.appraiser.waived:
            safe_bound = bound.value - standard.sign * standard.margin(bound.value)
            self._subject_of[claim].limit(claim.quantity, safe_bound, standard.sense)

    # Does the value belong to its solution?

    def _judge_value(self, claim: Claim) -> Judged:
        judged = Judged(claim)
        subject = self._subject_of.get(claim)
        judged.estimate = subject.estimate(claim) if subject else None
        if subject and judged.estimate:
            self._compare(judged, subject, judged.estimate)
        elif subject:
            judged.sentences.append("We cannot compute this quantity for this solution.")
        elif claim.solution is None:
            noun = self.appraisers[claim.case].NOUN
            judged.sentences.append(f"The workbook has no {noun} for this value.")
        if claim.solution:
            self._weigh_feasibility(judged, self.feasibilities[claim.solution])
        return judged

    def _compare(self, judged: Judged, subject: Subject, estimate: Estimate) -> None:
        claim = judged.claim
        computed = claim.scale * estimate.value
        judged.verdict = verdict(claim.printed, computed, claim.slack(estimate), False, False)
        if judged.verdict == "reproduced":
            judged.belonging = BELONGS
            if findings.is_a_range(claim, estimate) and claim.solution:
                judged.sentences.append(findings.our_value(claim, estimate))
            return

        explanation = explain(subject, claim, self._support)
        if explanation and explanation.is_harmless:
            judged.verdict = "reproduced"
            judged.belonging = BELONGS
            judged.estimate = explanation.estimate
            judged.sentences.append(f"The tolerance allows that {explanation.words}.")
            return
        judged.sentences.append(findings.our_value(claim, estimate))
        if explanation:
            judged.belonging = EXPLAINED
            judged.explanation = explanation
            judged.sentences.append(f"The printed value fits if {explanation.words}.")
            judged.sentences.append(chance_in_words(explanation.chance))
            if explanation.is_refuted:
                judged.sentences.append("But other printed values would then no longer fit.")
            if explanation.also:
                judged.sentences.append(f"It would also fit if {explanation.also}.")
            judged.fail("unresolved", findings.explained(claim, explanation, subject.appraiser))
            return

        judged.belonging = UNEXPLAINED
        judged.sentences.append("None of the conventions and slips that we tried gives the value.")
        doubt = subject.appraiser.doubt(subject.solution, claim.quantity)
        judged.sentences += filter(None, [doubt])
        finding = findings.unexplained(claim, estimate, subject.appraiser)
        judged.fail("unresolved" if doubt else "contradicted", finding)

    def _weigh_feasibility(self, judged: Judged, feasibility: Feasibility) -> None:
        """A value of an infeasible solution fails with it, however well it was computed."""
        if feasibility.verdict == "reproduced":
            return
        if judged.belonging == BELONGS and not feasibility.remedy:
            judged.sentences.insert(0, "The printed value does belong to it.")
        judged.sentences.insert(0, feasibility.text)
        noun = self.appraisers[judged.claim.case].NOUN
        judged.fail(feasibility.verdict, findings.infeasible(feasibility, noun))

    # Is it the best, and is it possible at all?

    @property
    def _conventions_in_use(self) -> Reading:
        """A reading that explains some printed value, so that others may follow it too."""
        for judged in self.judged:
            if judged.belonging == EXPLAINED and judged.explanation:
                reading = tuple(one for one in judged.explanation.reading if not one.rereads)
                if not is_harmless(reading):
                    return reading
        return OURS

    def _judge_optimality(self, judged: Judged) -> None:
        claim = judged.claim
        standard = self._standard(claim)
        assert standard is not None
        if claim.is_called_best and standard.ours and standard.beats(standard.ours.value, claim):
            printed = claim.solution.given if claim.solution else None
            standard = standard.under_usual_rules(printed)
        if claim.solution is None:
            self._judge_without_solution(judged, standard)
        elif claim.is_called_best and judged.verdict == "reproduced":
            self._compare_with_the_best(judged, standard)
        elif claim.is_called_best:
            self._compare_the_solutions(judged, standard)

    def _compare_with_the_best(self, judged: Judged, standard: Standard) -> None:
        """The value is called the best, and is in our own terms."""
        claim = judged.claim
        ours = standard.ours
        published = standard.published
        if ours and standard.beats(ours.value, claim):
            checked = CheckedValue.of(claim.scale * ours.value, claim.quantity)
            outcome = verdict(
                replace(claim.printed, sense=standard.sense), checked, 0, False, False
            )
            doubt = standard.appraiser.doubt(None, claim.quantity)
            judged.optimality = BEATEN
            judged.better = ours
            if judged.belonging == BELONGS:
                judged.sentences = ["The printed value belongs to its solution."]
            judged.estimate = Estimate.around(ours.value)
            judged.sentences += filter(None, [findings.our_better(claim, standard), doubt])
            judged.fail("unresolved" if doubt else outcome, findings.beaten(claim, standard))
        elif published is not None and standard.beats(published, claim):
            judged.optimality = BEATEN_ELSEWHERE
            judged.sentences.append(findings.published_better(claim, standard))
            judged.fail("unresolved", findings.beaten_elsewhere(claim, standard))
        elif standard.is_proven_optimal(claim) and judged.verdict == "reproduced":
            judged.optimality = PROVEN
            judged.sentences.append(f"It is optimal. {findings.bound_of(claim, standard)}")
        else:
            judged.optimality = NOT_BEATEN if ours else UNTESTED
            judged.sentences.append(findings.not_beaten(claim, standard))

    def _compare_the_solutions(self, judged: Judged, standard: Standard) -> None:
        """The value is called the best, but fails already. So only the solutions are compared."""
        claim = judged.claim
        subject = self._subject_of.get(claim)
        ours = standard.ours
        judged.optimality = UNTESTED
        if ours is None or subject is None:
            return
        # The manuscript may minimise another cost, such as one with Euclidean distances.
        reading = judged.explanation.reading if judged.explanation else OURS
        theirs = subject.estimate(claim, reading)
        in_their_terms = tuple(convention for convention in reading if not convention.rereads)
        own = Subject(standard.appraiser, ours.found.solution, [claim])
        our_value = own.estimate(claim, in_their_terms)
        if theirs is None or our_value is None:
            return
        their_best = theirs.low if standard.sense == "min" else theirs.high
        if standard.sign * (their_best - our_value.value) <= standard.margin(their_best):
            judged.optimality = NOT_BEATEN
            return
        judged.optimality = BEATEN
        judged.better = ours
        terms = f"If {in_words(in_their_terms)}, our" if in_their_terms else "Our"
        noun = standard.appraiser.NOUN
        value = claim.shown(our_value.value)
        judged.sentences.append(f"{terms} own {noun} is better than the printed one, with {value}.")

    def _judge_without_solution(self, judged: Judged, standard: Standard) -> None:
        claim = judged.claim
        reference = standard.ours.value if standard.ours else standard.published
        known = [one for one in (reference, standard.published) if one is not None]
        is_impossible = standard.is_impossible(claim)
        is_beaten = claim.is_called_best and any(standard.beats(one, claim) for one in known)
        if is_impossible or is_beaten:
            excuse = excuse_without_solution(claim, standard, self._conventions_in_use)
            if excuse:
                judged.optimality = UNTESTED if claim.is_called_best else ""
                judged.estimate = None if reference is None else Estimate.around(reference)
                judged.sentences += [findings.known_values(claim, standard), excuse]
                judged.fail("unresolved", findings.in_other_terms(claim, standard))
                return

        if is_impossible:
            assert standard.bound is not None
            judged.optimality = IMPOSSIBLE
            judged.estimate = Estimate.around(standard.bound.value)
            judged.sentences.append(findings.bound_of(claim, standard))
            if claim.case.instance and claim.case.instance.note:
                judged.sentences.append(claim.case.instance.note)
            judged.fail("contradicted", findings.impossible(claim, standard))
        elif claim.is_called_best:
            for value in known:
                is_ours = standard.ours and value == standard.ours.value
                if standard.equals(value, claim) and (is_ours or standard.is_proven_optimal(claim)):
                    judged.verdict = "reproduced"
                    judged.estimate = Estimate.around(value, standard.margin(value))
            self._compare_with_the_best(judged, standard)
        else:
            judged.sentences += filter(None, [findings.known_values(claim, standard)])

        if judged.finding and reference is not None:
            for slip in slips_behind(claim, Estimate.around(reference))[:1]:
                best = claim.shown(reference)
                judged.sentences.append(f"It may be a misprint of {best}, if {slip.words}.")
