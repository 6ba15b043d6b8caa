"""How much cheaper one method's layouts are than another's, over many plants.

We average the ratios of two methods' costs on a log scale, so that half the cost on one plant and
double on another cancel out. The confidence interval is Student's t interval for that mean.
"""

from typing import NamedTuple, TypedDict

import numpy as np
import pandas as pd
from scipy import stats

from layoutlab.replications.fuzzy.comparison import EQUAL_TRIES, ONE_RANDOM, ONE_RUN, PROPOSED

# A run is one method on one instance of a plant. "orders" counts the different orders tried.
COLUMNS = ["plant", "instance", "method", "flow_cost", "dead_space", "orders"]
RIVALS = "Karray", "Dweiri–Meier"
MEASURES = "total", "dead_space", "flow_cost"
CONTROLS = {ONE_RUN: ONE_RANDOM, PROPOSED: EQUAL_TRIES}  # each with as many tries as its method
UPPER_QUANTILE = 0.975  # of a two-sided 95 % interval


class Saving(NamedTuple):
    """A mean saving and its 95 % interval, in per cent of the other method's cost."""

    mean: float
    low: float
    high: float


# Each `Saving` as a list, by the method that saves and then by the one that it is compared with.
SavingsByMethod = dict[str, dict[str, list[float]]]
SavingsSummary = TypedDict(
    "SavingsSummary",
    {
        "plants": int,
        "different orders": float,  # how many the 30 settings give, on average
        "savings": dict[str, SavingsByMethod],  # by measure
    },
)


def savings(runs: list[list]) -> SavingsSummary:
    """Summarise runs, which are rows of `COLUMNS`."""
    table = pd.DataFrame(runs, columns=COLUMNS)
    table["total"] = table["flow_cost"] + table["dead_space"]
    by_measure = {measure: _savings_in(table, measure) for measure in MEASURES}
    different_orders = table.loc[table["method"] == PROPOSED, "orders"].mean()
    return {
        "plants": table["plant"].nunique(),
        "different orders": round(float(different_orders), 2),
        "savings": by_measure,
    }


def _savings_in(table: pd.DataFrame, measure: str) -> SavingsByMethod:
    """The savings of each control against the rivals, and of each method against all three."""
    costs = table.pivot(index=["plant", "instance"], columns="method", values=measure)
    # A ratio needs two costs above zero, so we leave out the rare instance with no dead space.
    costs = costs[(costs > 0).all(axis=1)]
    # The instances of one plant share its sizes and flows, so together they count only once.
    log_costs = np.log(costs).groupby("plant").mean()

    def savings_of(method: str, others: tuple[str, ...]) -> dict[str, list[float]]:
        return {other: list(_saving(log_costs[method], log_costs[other])) for other in others}

    by_method = {}
    for method, control in CONTROLS.items():
        by_method[control] = savings_of(control, RIVALS)
        by_method[method] = savings_of(method, (*RIVALS, control))
    return by_method


def _saving(log_costs: pd.Series, other_log_costs: pd.Series) -> Saving:
    """One method's saving against another, from the logarithms of their costs on each plant."""
    log_ratios = log_costs - other_log_costs
    mean = log_ratios.mean()
    degrees_of_freedom = len(log_ratios) - 1
    margin = stats.t.ppf(UPPER_QUANTILE, degrees_of_freedom) * log_ratios.sem()
    # A higher ratio of costs is a lower saving.
    return Saving(
        mean=_per_cent_saved(mean),
        low=_per_cent_saved(mean + margin),
        high=_per_cent_saved(mean - margin),
    )


def _per_cent_saved(log_ratio: float) -> float:
    return float(np.round(-100 * np.expm1(log_ratio), 3))
