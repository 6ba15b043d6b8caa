"""The numbers that the workshop report quotes besides its claims, and its tests on other plants."""

from statistics import median

from layoutlab.core.files import Record
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.workshop import invented_plants


def examine(ledger: Ledger) -> Record:
    ledger.add_trial(invented_plants.trial_on_the_workshop(ledger.study("example")))
    study = ledger.study("effort")
    for trial in invented_plants.trials(study):
        ledger.add_trial(trial)
    effort = [
        {
            "traffic": invented_plants.TRAFFIC[traffic],
            "plants": len(plants),
            "seconds without": median(solves["without"]["seconds"] for solves in plants),
            "seconds with": median(solves["with"]["seconds"] for solves in plants),
            "quicker": sum(
                ratio < 1 for ratio in invented_plants.ratios(plants, "with", "seconds")
            ),
            "extra cost": median(invented_plants.ratios(plants, "with", "cost")) - 1,
        }
        for traffic, plants in study["by traffic"].items()
    ]
    return {"effort": effort}
