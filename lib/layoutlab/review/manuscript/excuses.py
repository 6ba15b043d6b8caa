"""Why a value without a printed solution may be right, although it seems impossible or beaten.

With no solution to recompute, we try the conventions on the best solution that we know.
"""

from layoutlab.planner.rounding.handling import Estimate
from layoutlab.review.manuscript import conventions
from layoutlab.review.manuscript.contents import Claim
from layoutlab.review.manuscript.conventions import Reading, in_words, is_loose
from layoutlab.review.manuscript.explanations import Subject
from layoutlab.review.manuscript.optimality import Standard
from layoutlab.review.manuscript.slips import (
    OF_ROUNDING,
    chance_in_words,
    chance_of_a_match,
    slips_behind,
)

NEAR = 0.1  # a published heuristic seldom ends further than this share from the best value
FACTORS = {
    conventions.ONCE.words: 1 / 2,
    conventions.TWICE.words: 2,
    "it is given in thousands": 1 / 1000,
}


def excuse_without_solution(claim: Claim, standard: Standard, in_use: Reading) -> str:
    """Sentences on why the printed value may be in other terms than ours, or "" if none fits."""
    doubt = standard.appraiser.doubt(None, claim.quantity)
    if doubt:
        return doubt
    bound = standard.bound
    if bound and standard.is_impossible(claim):
        error = standard.appraiser.MODEL_ERROR * abs(bound.value)
        if claim.fits(Estimate.around(bound.value, error)):
            return "A model that holds the areas only approximately can give a value this low."
    if in_use:
        return f"Another value of the manuscript fits only if {in_words(in_use)}. So may this one."
    best = standard.best_value
    if best is None:
        return _without_a_best_value(claim, standard)
    return (
        _by_rounding(claim, best)
        or _by_convention(claim, standard, best)
        or _by_factor(claim, standard, best)
    )


def _counts_flows(claim: Claim, standard: Standard) -> bool:
    return standard.appraiser.quantities[claim.quantity].counts_flows


def _without_a_best_value(claim: Claim, standard: Standard) -> str:
    """A weak bound alone cannot rule out the commonest convention."""
    bound = standard.bound
    if _counts_flows(claim, standard) and bound and 2 * claim.value >= bound.value:
        return f"The value is possible if {conventions.ONCE.words}."
    return ""


def _by_rounding(claim: Claim, best: float) -> str:
    for slip in slips_behind(claim, Estimate.around(best)):
        if slip in OF_ROUNDING:
            return f"The printed value stands for {claim.shown(best)}, if {slip.words}."
    return ""


def _by_convention(claim: Claim, standard: Standard, best: float) -> str:
    """The value is exactly the best one under another convention."""
    tried: dict[str, list[Estimate]] = {}
    if _counts_flows(claim, standard):
        tried = {words: [Estimate.around(best * factor)] for words, factor in FACTORS.items()}
    if standard.ours:
        ours = Subject(standard.appraiser, standard.ours.found.solution, [claim])
        for reading in ours.readings:
            if len(reading) == 1 and not reading[0].rereads and not is_loose(reading):
                optimum = standard.appraiser.optimum_under(reading, claim.quantity)
                values = [ours.estimate(claim, reading), optimum and Estimate.around(optimum)]
                tried[in_words(reading)] = [value for value in values if value]
    everything = [estimate for estimates in tried.values() for estimate in estimates]
    for words, estimates in tried.items():
        if any(map(claim.fits, estimates)):
            chance = chance_of_a_match(claim, Estimate.around(best), everything)
            return f"The printed value is the best one if {words}. {chance_in_words(chance)}"
    return ""


def _by_factor(claim: Claim, standard: Standard, best: float) -> str:
    """The value is near the best one, once a usual factor is taken out."""
    if not _counts_flows(claim, standard):
        return ""
    lowest = max(standard.bound.value if standard.bound else 0, best * (1 - NEAR))
    for words, factor in FACTORS.items():
        near = Estimate(best, lowest, best * (1 + NEAR)).times(factor)
        if claim.fits(near):
            return f"The printed value is within {NEAR:.0%} of the best one if {words}."
    return ""
