"""Gives each claim of a manuscript one verdict, by the rule of `review/verdicts.py`.

A **finding** is one discrepancy. It is the `cause` of the ledger: several claims can fail for it,
and it leads to one question for the authors. findings.py has the words of each.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript import findings
from layoutlab.review.manuscript.appraisers import appraiser_for
from layoutlab.review.manuscript.appraisers.base import OUR_DEFINITION, Appraiser
from layoutlab.review.manuscript.best_claims import judge_optimality
from layoutlab.review.manuscript.contents import Claim, Manuscript
from layoutlab.review.manuscript.conventions import OURS, Convention, Reading, in_words, is_harmless
from layoutlab.review.manuscript.explanations import (
    Subject,
    explain,
    support_for_readings,
)
from layoutlab.review.manuscript.feasibility import Feasibility, judge_feasibility
from layoutlab.review.manuscript.judged import BELONGS, EXPLAINED, UNEXPLAINED, UNTESTED, Judged
from layoutlab.review.manuscript.optimality import Standard
from layoutlab.review.manuscript.slips import chance_in_words
from layoutlab.review.verdicts import verdict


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
        self._note_disagreements()
        in_use = self._conventions_in_use
        for judged in self.judged:
            if standard := self._standard(judged.claim):
                subject = self._subject_of.get(judged.claim)
                judge_optimality(judged, standard, subject, in_use)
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
        if subject.is_mostly_unexplained:
            judged.sentences.append("None of the conventions that we tried gives the table.")
            doubt = subject.appraiser.doubt_about_many()
        else:
            judged.sentences.append("None of the conventions and slips that we tried gives it.")
            doubt = subject.appraiser.doubt(subject.solution, claim.quantity)
        is_ratio = subject.appraiser.quantities[claim.quantity].may_be_a_ratio
        if is_ratio and claim.value <= 100 < estimate.value:
            doubt = OUR_DEFINITION
        if doubt:
            judged.sentences.append(doubt)
        finding = findings.unexplained(claim, estimate, subject.appraiser)
        judged.fail("unresolved" if doubt else "contradicted", finding)

    def _weigh_feasibility(self, judged: Judged, feasibility: Feasibility) -> None:
        """A value of an infeasible solution fails with it, however well it was computed."""
        if feasibility.verdict == "reproduced":
            if feasibility.subject and feasibility.subject.base:
                judged.sentences.append(f"We take it that {in_words(feasibility.subject.base)}.")
            return
        if judged.belonging == BELONGS and not feasibility.remedy:
            judged.sentences.insert(0, "The printed value does belong to it.")
        judged.sentences.insert(0, feasibility.text)
        noun = self.appraisers[judged.claim.case].NOUN
        judged.fail(feasibility.verdict, findings.infeasible(feasibility, noun))

    def _note_disagreements(self) -> None:
        """Two values may each lie within a solution's rounding, and yet differ from each other."""
        alike: dict[tuple[object, str], list[Judged]] = {}
        for judged in self.judged:
            if judged.claim.solution and judged.verdict == "reproduced":
                alike.setdefault((judged.claim.solution, judged.claim.quantity), []).append(judged)
        for group in alike.values():
            ours = group[0].estimate.value if group[0].estimate else 0
            claims = [one.claim for one in group]
            nearest = min(claims, key=lambda claim: (claim.half_digit, abs(claim.value - ours)))
            for judged in group:
                if not judged.claim.fits(Estimate.around(nearest.value, 2 * nearest.half_digit)):
                    judged.sentences.append(
                        f"But {nearest.where} prints {nearest.as_typed} for it."
                    )
                    appraiser = self.appraisers[nearest.case]
                    judged.fail("unresolved", findings.two_values(nearest, appraiser))

    @property
    def _conventions_in_use(self) -> Reading:
        """A reading that explains some printed value, so that others may follow it too."""
        for judged in self.judged:
            if judged.belonging == EXPLAINED and judged.explanation:
                reading = tuple(one for one in judged.explanation.reading if _may_be_general(one))
                if not is_harmless(reading):
                    return reading
        return OURS


def _may_be_general(convention: Convention) -> bool:
    """Whether a convention is about how costs are computed, and not about one printed item."""
    is_a_part = convention.topic == "shifting" and convention.detail
    return not convention.rereads and not is_a_part
