"""The numbers that the rank report quotes besides its claims, and its tests against controls."""

import numpy as np

from layoutlab.papers import rank
from layoutlab.planner import rank as planner
from layoutlab.replications.rank import claims
from layoutlab.replications.rank.published_tables import TablesStudy
from layoutlab.review.ledger import Ledger
from layoutlab.review.trials import PassMark, Trial

CORRELATES = PassMark(
    "a rank correlation of at least 0.8 with the published ranking, where 1 is the same order",
    is_reached_by=lambda correlation: correlation >= 0.8,
    describe="{:.2f}".format,
)
PREFERENCE_FUNCTIONS = {
    "usual": "any lead counts in full",
    "v-shape": "a lead counts in proportion to its size",
}


def examine(ledger: Ledger) -> dict[str, object]:
    """Add the tests against controls to the ledger, and return the numbers for the report."""
    problem = rank.example()
    printed_winner = ledger.paper.claims.at["ranking/winner", "printed"]
    for trial in trials_on_the_example(problem, printed_winner):
        ledger.add_trial(trial)

    study: TablesStudy = ledger.study("tables")
    for trial in trials_on_yang_and_kuo(study):
        ledger.add_trial(trial)

    facts = {"published ranks from equal weights": study["grey ranks that equal weights give"]}
    return facts | _facts_about_the_example(problem)


def trials_on_the_example(problem: rank.Problem, printed_winner: str) -> list[Trial]:
    """Test whether PSI's weights pick the paper's winner, and whether simpler weights do too."""
    picks_the_winner = _picks(printed_winner, "the paper")
    equal_weights = np.ones(len(problem.criteria))
    cost_alone = np.zeros(len(problem.criteria))
    cost_alone[claims.HANDLING_COST] = 1

    winner_by_psi = _ranking(problem, weights=None)[0]
    winner_by_cost = _ranking(problem, cost_alone)[0]
    winner_by_equal_weights = _ranking(problem, equal_weights)[0]
    controls = {
        "ranking/winner": ("handling cost alone", winner_by_cost),
        "conclusion/weights": ("equal weights", winner_by_equal_weights),
    }
    return [
        picks_the_winner.trial(
            conclusion,
            "the paper's eight layouts",
            method=("PSI weights", winner_by_psi),
            control=control,
            on_papers_data=True,
        )
        for conclusion, control in controls.items()
    ]


def trials_on_yang_and_kuo(study: TablesStudy) -> list[Trial]:
    """Test PSI's weights, and equal weights, on the 18 layouts of the study "tables".

    The yardstick is the ranking that Kuo, Yang and Huang published for those layouts.
    """
    published_winner = _first_of(study["grey first three"])
    picks_the_winner = _picks(published_winner, "the published ranking")
    runs = {(run["function"], run["weights"]): run for run in study["rankings"]}
    trials = []
    for function, meaning in PREFERENCE_FUNCTIONS.items():
        data = f"Yang and Kuo's 18 layouts; {meaning}"
        psi_run = runs[function, "PSI"]
        equal_run = runs[function, "equal"]
        trials += [
            picks_the_winner.trial(
                "ranking/winner",
                data,
                method=("PSI weights", _first_of(psi_run["first three"])),
                control=("equal weights", _first_of(equal_run["first three"])),
            ),
            CORRELATES.trial(
                "conclusion/weights",
                data,
                method=("PSI weights", psi_run["rank correlation"]),
                control=("equal weights", equal_run["rank correlation"]),
            ),
        ]
    return trials


def _picks(winner: str, source: str) -> PassMark:
    """The pass mark of choosing the same layout as `source` does."""
    return PassMark(
        f"the same first choice as {source}, which is layout {winner}",
        is_reached_by=lambda chosen: chosen == winner,
        describe="picks {}".format,
    )


def _first_of(names: str) -> str:
    """The first name of a list such as "15, 17, 11"."""
    return names.split(", ")[0]


def _ranking(problem: rank.Problem, weights: np.ndarray | None) -> list[str]:
    """The names of the layouts, best first. With no weights given, PSI derives them."""
    result = planner.solve(problem.with_weights(weights))
    return [problem.names[layout] for layout in result.order]


def _facts_about_the_example(problem: rank.Problem) -> dict[str, object]:
    """How clear the winner's lead is, and what other assumptions do to the order."""
    result = planner.solve(problem)
    winner = result.order[0]
    rivals = len(problem.names) - 1
    # This is true of the winner too.
    is_never_better = (problem.merits <= problem.merits[winner]).all(axis=1)
    literal_result = claims.with_table2_taken_literally(problem, result)
    share_by_place = planner.acceptability(problem, result)
    share_in_first_place = share_by_place.at[problem.names[winner], 1]
    equal_weights = np.ones(len(problem.criteria))
    return {
        "net scores": dict(zip(problem.names, result.net.tolist())),
        "rivals that it dominates": int(is_never_better.sum()) - 1,
        "better somewhere": np.array(problem.names)[~is_never_better].tolist(),
        "share of random weights": float(share_in_first_place),
        "order with equal weights": _ranking(problem, equal_weights),
        "order with Table 2 taken literally": [
            problem.names[layout] for layout in literal_result.order
        ],
        # A flow is a mean over the rivals, so these count the rivals on each criterion.
        "wins": np.rint(result.plus_by_criterion[winner] * rivals).tolist(),
        "losses": np.rint(result.minus_by_criterion[winner] * rivals).tolist(),
    }
