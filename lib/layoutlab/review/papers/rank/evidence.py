"""The numbers that the rank report quotes besides its claims, and its tests against controls."""

import numpy as np

from layoutlab import rank
from layoutlab.core.files import Record
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.rank import claims
from layoutlab.review.trials import PassMark, Trial

CORRELATES = PassMark(
    "a rank correlation of at least 0.8 with the published ranking, where 1 is the same order",
    is_reached_by=lambda correlation: correlation >= 0.8,
    describe="{:.2f}".format,
)
COMPARED_BY = {
    "usual": "any lead counts in full",
    "v-shape": "a lead counts in proportion to its size",
}


def _picks(winner: str, whose: str) -> PassMark:
    return PassMark(
        f"the same first choice as {whose}, which is layout {winner}",
        is_reached_by=lambda chosen: chosen == winner,
        describe="picks {}".format,
    )


def _ranking(problem: rank.Problem, weights: np.ndarray | list | None) -> list[str]:
    return [problem.names[i] for i in rank.solve(problem.with_weights(weights)).order]


def trials_on_the_example(problem: rank.Problem, printed_winner: str) -> list[Trial]:
    picks_the_winner = _picks(printed_winner, "the paper")
    count = len(problem.criteria)
    by_psi = _ranking(problem, None)[0]
    by_cost = _ranking(problem, np.eye(count)[-1])[0]
    by_equal_weights = _ranking(problem, np.ones(count))[0]
    controls = {
        "ranking/winner": ("handling cost alone", by_cost),
        "conclusion/weights": ("equal weights", by_equal_weights),
    }
    return [
        picks_the_winner.trial(
            conclusion,
            "the paper's eight layouts",
            method=("PSI weights", by_psi),
            control=control,
            on_papers_data=True,
        )
        for conclusion, control in controls.items()
    ]


def trials_on_yang_and_kuo(study: Record) -> list[Trial]:
    """The yardstick is the ranking that Kuo, Yang and Huang published for those 18 layouts."""
    picks_the_winner = _picks(study["grey first three"].split(", ")[0], "the published ranking")
    runs = {(run["function"], run["weights"]): run for run in study["rankings"]}
    trials = []
    for function, words in COMPARED_BY.items():
        data = f"Yang and Kuo's 18 layouts; {words}"
        psi, equal = runs[function, "PSI"], runs[function, "equal"]
        trials += [
            picks_the_winner.trial(
                "ranking/winner",
                data,
                method=("PSI weights", psi["first three"].split(", ")[0]),
                control=("equal weights", equal["first three"].split(", ")[0]),
            ),
            CORRELATES.trial(
                "conclusion/weights",
                data,
                method=("PSI weights", psi["rank correlation"]),
                control=("equal weights", equal["rank correlation"]),
            ),
        ]
    return trials


def examine(ledger: Ledger) -> Record:
    problem = rank.example()
    result = rank.solve(problem)
    printed_winner = ledger.paper.claims.at["ranking/winner", "printed"]
    for trial in trials_on_the_example(problem, printed_winner):
        ledger.add_trial(trial)
    study = ledger.study("tables")
    for trial in trials_on_yang_and_kuo(study):
        ledger.add_trial(trial)

    winner = result.order[0]
    is_never_better = (problem.merits <= problem.merits[winner]).all(axis=1)
    literal = claims.with_table2_taken_literally(problem, result)
    shares = rank.acceptability(problem, result)
    return {
        "published ranks from equal weights": study["grey ranks that equal weights give"],
        "net scores": dict(zip(problem.names, result.net.tolist())),
        "rivals that it dominates": int(is_never_better.sum()) - 1,
        "better somewhere": np.array(problem.names)[~is_never_better].tolist(),
        "share of random weights": float(shares.at[problem.names[winner], 1]),
        "order with equal weights": _ranking(problem, np.ones(len(problem.criteria))),
        "order with Table 2 taken literally": [problem.names[i] for i in literal.order],
        "wins": np.rint(result.plus_by_criterion[winner] * (len(problem.names) - 1)).tolist(),
        "losses": np.rint(result.minus_by_criterion[winner] * (len(problem.names) - 1)).tolist(),
    }
