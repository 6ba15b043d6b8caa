"""The exercises of the lesson on PSI and PROMETHEE."""

from dataclasses import replace

import numpy as np

from layoutlab import rank
from layoutlab.teaching.exercises.checks import Function, Name, Number


def _bakery(threshold: float) -> rank.Problem:
    """The lesson's small case: the layouts line, U-shape and islands."""
    criteria = (
        rank.Criterion("cost", False, "v-shape", p=threshold),
        rank.Criterion("safety", True, "usual"),
        rank.Criterion("flexibility", True, "usual"),
    )
    scores = np.array([[50, 4, 2], [40, 3, 4], [80, 5, 5]], float)
    return rank.Problem(("line", "U-shape", "islands"), criteria, scores)


def normalised_cost() -> Number:
    bakery = _bakery(threshold=20)
    scores = np.vstack([bakery.values, [64, 3, 3]])
    with_a_fourth = replace(bakery, names=(*bakery.names, "new"), values=scores)
    return Number(
        rank.psi(with_a_fourth).normalised[-1, 0],
        hint="For a cost, divide the best value in the column by this layout's value.",
        mistakes={
            64 / 80: "That is the rule if more is better. For a cost, less is better.",
            64 / 40: "The fraction is upside down. A normalised score is never above 1.",
        },
        is_share=True,
    )


def overall_preference() -> Number:
    bakery = _bakery(threshold=40)
    weights = rank.psi(bakery).weights
    preferences = rank.preference_matrix(bakery, weights)
    return Number(
        preferences[0, 2],
        hint="The line leads the islands on one criterion only. How large is that lead?",
        mistakes={
            0.75: "That is the preference on cost alone. Multiply it by the weight of the cost.",
            weights[0]: "With a threshold of 40, a lead of 30 no longer counts in full.",
            preferences[2, 0]: "That is the preference for the islands over the line.",
        },
        is_share=True,
    )


def linear_preference() -> Function:
    def linear(lead: float, q: float, p: float) -> float:
        criterion = rank.Criterion("any", True, "linear", q=q, p=p)
        return float(rank.preference(criterion, np.array(lead), np.array(0)))

    return Function(
        linear,
        cases=[(lead, q, p) for q, p in [(1, 5), (2, 10)] for lead in (3, 4, -2, 0, 1, 2, 5, 12)],
        hint="Draw it first: flat at 0, a straight rise from q to p, and flat at 1.",
        mistakes=[
            (lambda lead, q, p: (lead - q) / (p - q), "Keep the result between 0 and 1."),
            (
                lambda lead, q, p: np.clip((lead - q) / p, 0, 1),
                "Your line does not reach 1 at p. It has only p − q in which to rise.",
            ),
            (
                lambda lead, q, p: np.clip(lead / p, 0, 1) * (lead > q),
                "Your function jumps at q. It should start from 0 there.",
            ),
        ],
    )


def _winner(problem: rank.Problem) -> str:
    return problem.names[rank.solve(problem).order[0]]


def winner_on_two_criteria() -> Name:
    example = rank.example()
    return Name(
        _winner(example.with_weights([0, 0, 0, 1, 3])),
        choices=example.names,
        hint="Give `flows` the weights 0.75 and 0.25, and 0 for the other three criteria.",
        mistakes={
            _winner(
                example
            ): "That layout wins with PSI's weights. Does the cost have 0.75 in yours?"
        },
    )


def heaviest_criterion() -> Name:
    example = rank.example()
    variation = rank.psi(example).variation
    before = example.labels[abs(1 - variation).argmax()]
    return Name(
        example.labels[abs(1 - 3 * variation).argmax()],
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
