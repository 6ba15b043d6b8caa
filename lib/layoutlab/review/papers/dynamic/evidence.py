"""The numbers that the dynamic report quotes besides its claims, and the tests on other data."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from layoutlab import dynamic
from layoutlab.core.files import Record
from layoutlab.dynamic.examples import SHAPES
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.dynamic import claims, experiment

INSTANCES = {
    "Rosenblatt": "Rosenblatt's problem, with 6 departments",
    "P5": "P5, with 6 departments",
    "P7": "P7, with 6 departments",
    "P17": "P17, with 15 departments",
}


def examine(ledger: Ledger) -> Record:
    study = ledger.study("instances")
    for name, data in INSTANCES.items():
        for trial in experiment.trials(f"{data} (stored run)", study[name]):
            ledger.add_trial(trial)
    p1 = dynamic.example()
    exact = claims.best_front(p1)
    given = ledger.parameters
    return {
        "P1": experiment.measure(ledger.paper, p1, exact, given["iterations"], given["seed"]),
        "P17": study["P17"],
        "P9": _what_the_count_implies(ledger, exact),
        "best closeness a period": dynamic.best_closeness(dynamic.example("P17", flows=False)),
    }


def _what_the_count_implies(ledger: Ledger, exact_p1: Record) -> Record:
    """How badly P9's cheapest plan must score, if its front has as many points as are printed.

    Closeness is a whole number, and no two points of a front share a value. The cheapest plan has
    the lowest. This needs P9's chart, which is P1's, and none of its flows.
    """
    p1 = dynamic.example()
    one_period = replace(p1, flows=p1.flows[:1])
    layouts: list[list] = [list(order) for order in permutations(p1.names)]
    scores = np.array([dynamic.objectives(one_period, [layout])[1] for layout in layouts])
    periods = SHAPES["P9"][2]
    worst, second_worst = np.unique(scores)[:2]
    highest = periods * scores.max()
    cheapest_at_most = highest - (ledger.printed("points/P9").item() - 1)
    # Each period that avoids the worst layouts adds at least this step to the lowest total.
    better_periods = (cheapest_at_most - periods * worst) // (second_worst - worst)
    return {
        "layouts": len(scores),
        "worst layouts": int((scores == worst).sum()),
        "worst": float(worst),
        "mean": float(scores.mean()),
        "best": float(scores.max()),
        "cheapest at most": float(cheapest_at_most),
        "periods at the worst": int(periods - better_periods),
        "P1's cheapest, a period": exact_p1["front"][0]["closeness"] / p1.periods,
    }
