"""The numbers that the workshop report quotes besides its claims, and its tests on other plants."""

from statistics import median

from layoutlab.replications.workshop import invented_plants
from layoutlab.review.ledger import Ledger


def examine(ledger: Ledger) -> dict[str, object]:
    """Add the tests of the solver's effort to the ledger, and return the numbers for the report."""
    ledger.add_trial(invented_plants.trial_on_the_workshop(ledger.study("example")))
    study: invented_plants.EffortStudy = ledger.study("effort")
    for trial in invented_plants.trials(study):
        ledger.add_trial(trial)
    rows = [_effort_row(traffic, plants) for traffic, plants in study["by traffic"].items()]
    return {"effort": rows}


def _effort_row(traffic: str, plants: list[invented_plants.ProofsByVariant]) -> dict[str, object]:
    """What departments do to the solve time and to the cost, under one pattern of traffic."""
    time_ratios = invented_plants.ratios(plants, "with", "seconds")
    cost_ratios = invented_plants.ratios(plants, "with", "cost")
    return {
        "traffic": invented_plants.TRAFFIC[traffic],
        "plants": len(plants),
        "seconds without": median(solves["without"]["seconds"] for solves in plants),
        "seconds with": median(solves["with"]["seconds"] for solves in plants),
        "quicker": sum(ratio < 1 for ratio in time_ratios),
        "extra cost": median(cost_ratios) - 1,
    }
