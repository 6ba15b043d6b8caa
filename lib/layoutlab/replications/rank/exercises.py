"""The exercises of the lesson on PSI and PROMETHEE."""

from dataclasses import replace

import numpy as np

from layoutlab.papers import rank
from layoutlab.planner import rank as planner
from layoutlab.teaching.exercises.checks import Function, Name, Number

# Indices into the bakery's layouts, and into its criteria.
LINE = 0
ISLANDS = 2
COST = 0


def _bakery(threshold: float) -> rank.Problem:
    """The lesson's small case: the layouts line, U-shape and islands."""
    criteria = (
        rank.Criterion("cost", maximise=False, function="v-shape", p=threshold),
        rank.Criterion("safety", maximise=True, function="usual"),
        rank.Criterion("flexibility", maximise=True, function="usual"),
    )
    scores = np.array([[50, 4, 2], [40, 3, 4], [80, 5, 5]], float)  # [layout, criterion]
    return rank.Problem(("line", "U-shape", "islands"), criteria, scores)


def normalised_cost() -> Number:
    """What is the normalised cost of a fourth layout for the bakery, which costs 64?"""
    bakery = _bakery(threshold=20)
    new_cost = 64
    scores = np.vstack([bakery.values, [new_cost, 3, 3]])
    with_a_fourth = replace(bakery, names=(*bakery.names, "new"), values=scores)
    costs = scores[:, COST]
    over_highest = new_cost / costs.max()
    over_lowest = new_cost / costs.min()
    return Number(
        rank.psi(with_a_fourth).normalised[-1, COST],
        hint="For a cost, divide the best value in the column by this layout's value.",
        mistakes={
            over_highest: "That is the rule if more is better. For a cost, less is better.",
            over_lowest: "The fraction is upside down. A normalised score is never above 1.",
        },
        is_share=True,
    )


def overall_preference() -> Number:
    """What is the preference for the line over the islands, if the cost's threshold is 40?"""
    bakery = _bakery(threshold=40)
    weights = rank.psi(bakery).weights
    preferences = rank.preference_matrix(bakery, weights)
    islands_over_line = preferences[ISLANDS, LINE]
    on_cost_alone = 30 / 40  # the line's lead, over the threshold
    return Number(
        preferences[LINE, ISLANDS],
        hint="The line leads the islands on one criterion only. How large is that lead?",
        mistakes={
            on_cost_alone: (
                "That is the preference on cost alone. Multiply it by the weight of the cost."
            ),
            weights[COST]: "With a threshold of 40, a lead of 30 no longer counts in full.",
            islands_over_line: "That is the preference for the islands over the line.",
        },
        is_share=True,
    )


def linear_preference() -> Function:
    """Write the linear preference function, which rises from 0 at a lead of q to 1 at p."""

    def linear(lead: float, q: float, p: float) -> float:
        criterion = rank.Criterion("any", maximise=True, function="linear", q=q, p=p)
        return float(rank.preference(criterion, np.array(lead), np.array(0)))

    def unclipped(lead: float, q: float, p: float) -> float:
        return (lead - q) / (p - q)

    def too_flat(lead: float, q: float, p: float) -> float:
        return np.clip((lead - q) / p, 0, 1)

    def with_a_jump(lead: float, q: float, p: float) -> float:
        if lead <= q:
            return 0
        return np.clip(lead / p, 0, 1)

    cases = []
    for q, p in [(1, 5), (2, 10)]:
        for lead in (3, 4, -2, 0, 1, 2, 5, 12):
            cases.append((lead, q, p))
    return Function(
        linear,
        cases=cases,
        hint="Draw it first: flat at 0, a straight rise from q to p, and flat at 1.",
        mistakes=[
            (unclipped, "Keep the result between 0 and 1."),
            (too_flat, "Your line does not reach 1 at p. It has only p − q in which to rise."),
            (with_a_jump, "Your function jumps at q. It should start from 0 there."),
        ],
    )


def _winner(problem: rank.Problem) -> str:
    best_first = planner.solve(problem).order
    return problem.names[best_first[0]]


def winner_on_two_criteria() -> Name:
    """Which layout wins if only the handling cost and the material flow count?"""
    example = rank.example()
    reweighted = example.with_weights([0, 0, 0, 1, 3])  # the last two are flow and handling cost
    psi_winner = _winner(example)
    return Name(
        _winner(reweighted),
        choices=example.names,
        hint="Give `flows` the weights 0.75 and 0.25, and 0 for the other three criteria.",
        mistakes={
            psi_winner: "That layout wins with PSI's weights. Does the cost have 0.75 in yours?"
        },
    )


def heaviest_criterion() -> Name:
    """Which criterion gets the largest PSI weight if every layout is listed three times?"""
    example = rank.example()
    variation = rank.psi(example).variation

    def heaviest(variations: np.ndarray) -> str:
        weights = abs(1 - variations)  # PSI then only scales these to a sum of 1
        return example.labels[weights.argmax()]

    before = heaviest(variation)
    return Name(
        heaviest(3 * variation),  # a variation is a sum over the rows
        choices=example.labels,
        hint="Make the longer table with `pd.concat`, and give it to `psi_weights`.",
        mistakes={
            before: "That criterion weighs most in the original table. Is yours 24 rows long?"
        },
    )


EXERCISES = [
    normalised_cost,
    overall_preference,
    linear_preference,
    winner_on_two_criteria,
    heaviest_criterion,
]
REMARKS = {
    5: (
        "Every variation triples. That of shared labour goes from 0.64 to 1.92, so |1 − v| grows "
        "again. PSI is safe only while every variation stays below 1."
    ),
}
