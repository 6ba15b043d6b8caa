"""The strong formulation and the default solver, against the paper's model."""

import pandas as pd
from scipy.stats import gmean

from layoutlab import workshop
from layoutlab.core.budget import Budget

from .harness import study, timed

CAP = 30  # seconds; a run cut off here counts as this long
METHODS = {"paper": "paper's model, s", "strong": "strong model, s", "auto": "default solver, s"}


def _side_by_side(problem: workshop.Problem) -> tuple[float, list[float], list[str]]:
    runs = [timed(workshop.solve, problem, Budget(CAP), method=method) for method in METHODS]
    shown = [
        f"{s:.3g}" if r.optimal else f"cut off, gap {1 - r.bound / r.cost:.0%}" for r, s in runs
    ]
    return min(result.cost for result, _ in runs), [seconds for _, seconds in runs], shown


@study
def workshop_models() -> pd.DataFrame:
    workshop.solve(workshop.stand_in(5, 0, seed=0))  # loads the compiled code
    sizes = [(count, seed) for count in (6, 7, 8) for seed in range(2)]
    runs = {
        f"{n} facilities, seed {s}": _side_by_side(workshop.stand_in(n, 0, s)) for n, s in sizes
    }
    means = gmean([seconds for _, seconds, _ in runs.values()])
    runs["the example (not in the mean)"] = _side_by_side(workshop.example())
    rows = [(name, f"{cost:g}", *shown) for name, (cost, _, shown) in runs.items()]
    rows.append(("speed-up, geometric mean", "", *(f"{means[0] / mean:.1f}×" for mean in means)))
    return pd.DataFrame(rows, columns=["instance", "best cost", *METHODS.values()])
