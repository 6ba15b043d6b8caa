"""The search for rectangles, with several time limits."""

import numpy as np
import pandas as pd

import layoutlab
from layoutlab import fuzzy, workshop

from .harness import best_known, in_own_process, signed, study, timed

# What a rival reaches in a minute: plain sequence-pair annealing, and then one linear programme.
ANNEALED_COSTS = {"D10": 18406.5, "WG12": 5077, "P62": 3599933}


def published_plant(name: str) -> workshop.Problem:
    return layoutlab.read("workshop", name)


def _cost(problem: object, seconds: float | None, seed: int = 0) -> tuple[float, float]:
    """The checked cost, and the seconds taken."""
    kind = "fuzzy" if isinstance(problem, fuzzy.Problem) else "workshop"
    options = {"time_limit": seconds, "seed": seed, "progress": False}
    answer, spent = timed(layoutlab.solve, kind, problem, **options)
    return answer.json["total" if kind == "fuzzy" else "cost"], spent


def _warm_up() -> None:
    _cost(workshop.stand_in(6, 0, 0), None)
    _cost(fuzzy.stand_in(3, 0), None)


def _runs(problem: object, seconds: float) -> list[tuple[float, float]]:
    _warm_up()
    return [_cost(problem, seconds, seed) for seed in range(5)]


@study
def floors_limits() -> pd.DataFrame:
    plants = {name: (published_plant(name), cost) for name, cost in ANNEALED_COSTS.items()}
    for count, cost in {12: 32310, 30: 275178, 100: 6571299}.items():
        plants[f"fuzzy stand-in, {count}"] = (fuzzy.stand_in(count, 0), cost)
    plants["stand-in, 30 in 5 departments"] = (workshop.stand_in(30, 5, 0), 1246)

    rows = []
    for name, (problem, reference) in plants.items():
        row = {"plant": name, "reference": f"{reference:.10g}"}
        for seconds in (0.1, 1, 10):
            runs, peak = in_own_process(_runs, problem, seconds)
            excess = 100 * (np.array(runs)[:, 0] / reference - 1)
            row[f"{seconds} s, median %"] = signed(np.median(excess))
        rows.append(row | {f"{seconds} s, worst %": signed(excess.max()), "memory, MB": peak})
    return pd.DataFrame(rows)


@study
def floors_unhurried() -> pd.DataFrame:
    _warm_up()
    plants = {name: published_plant(name) for name in best_known("workshop") if name != "P62"}
    plants["30 in 5 departments"], rows = workshop.stand_in(30, 5, 0), []
    for name, problem in plants.items():
        answer, spent = timed(layoutlab.solve, "workshop", problem, progress=False)
        rows.append((name, *(f"{answer.json[key]:g}" for key in ("cost", "bound")), spent))
    return pd.DataFrame(rows, columns=["plant", "cost", "bound", "s"])


@study(page="instances.md")
def floors_proof() -> pd.DataFrame:
    _warm_up()
    options = {"time_limit": 3600, "progress": False}
    answer, spent = timed(layoutlab.solve, "workshop", published_plant("D10"), **options)
    row = "D10", answer.json["status"], *(f"{answer.json[k]:g}" for k in ("cost", "bound")), spent
    return pd.DataFrame([row], columns=["plant", "status", "cost", "bound", "s"])
