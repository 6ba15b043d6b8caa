"""The numbers that the fuzzy report quotes besides its claims, and the tests on other plants."""

from dataclasses import replace

import pandas as pd

from layoutlab import fuzzy
from layoutlab.core.files import Record
from layoutlab.fuzzy.solvers.comparison import ONE_RUN, PROPOSED
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.fuzzy.invented_plants import likeness
from layoutlab.review.papers.fuzzy.savings import CONTROLS, RIVALS, savings
from layoutlab.review.trials import PassMark, Trial

MEASURE_OF = {
    "merit": ("total", "total cost"),
    "conclusion/dead-space": ("dead_space", "dead space"),
    "conclusion/flow-cost": ("flow_cost", "flow cost"),
}
NAMES = {
    ONE_RUN: ("one fuzzy attempt", "one random order"),
    PROPOSED: ("best of 30 settings", "random orders, as many attempts"),
}


def studies_of(ledger: Ledger) -> Record:
    """The four kinds of invented plant and the published plants, each with its savings."""
    published = savings(ledger.study("plants")["runs"])
    return ledger.study("invented") | {"published flows": published}


def _least_certain(by_rival: Record) -> list[float]:
    """The saving against the rival whose interval reaches lowest: mean, low end, high end."""
    return min((by_rival[rival] for rival in RIVALS), key=lambda saving: saving[1])


def _beats_both_rivals(words: str) -> PassMark:
    return PassMark(
        f"a saving in {words} against both earlier methods, with the whole 95 % confidence "
        "interval above zero. We show the weaker of the two savings, with its interval",
        is_reached_by=lambda saving: saving[1] > 0,
        describe=lambda saving: "{:.1f} % ({:.1f} to {:.1f})".format(*saving).replace("-", "−"),
    )


def trials(studies: Record) -> list[Trial]:
    found = []
    for conclusion, (measure, words) in MEASURE_OF.items():
        for method, control in CONTROLS.items():
            method_name, control_name = NAMES[method]
            for name, study in studies.items():
                by_method = study["savings"][measure]
                trial = _beats_both_rivals(words).trial(
                    conclusion,
                    f"{study['plants']} plants with {name}",
                    method=(method_name, _least_certain(by_method[method])),
                    control=(control_name, _least_certain(by_method[control])),
                )
                found.append(trial)
    return found


def examine(ledger: Ledger) -> Record:
    studies = studies_of(ledger)
    for trial in trials(studies):
        ledger.add_trial(trial)
    return {
        "studies": studies,
        "example": likeness(fuzzy.example()) | _layout_of_the_example(),
        "comparison": ledger.paper.table("comparison").to_dict("records"),
    }


def _layout_of_the_example() -> Record:
    example = fuzzy.example()
    order = fuzzy.selection_order(fuzzy.closeness_chart(example))
    record = fuzzy.to_record(example, fuzzy.solve(example, method="paper"))
    boxes = pd.DataFrame(record["layout"])
    exit_to_entry = replace(example, pickups=example.dropoffs, dropoffs=example.pickups)
    outcomes = fuzzy.tie_outcomes(exit_to_entry, order)
    return {
        "floor": {
            "length": float((boxes["x"] + boxes["length"]).max() - boxes["x"].min()),
            "width": float((boxes["y"] + boxes["width"]).max() - boxes["y"].min()),
            "machines": float(boxes["length"] @ boxes["width"]),
        },
        "least flow cost from exit to entry": float(min(one.flow_cost for one in outcomes)),
    }
