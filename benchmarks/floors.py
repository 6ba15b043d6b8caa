"""The search for rectangles: over ten seeds, and beside general solvers."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib import pyplot

import layoutlab
from layoutlab import fuzzy, workshop
from layoutlab.core import style

from . import rivals
from .harness import ROOT, best_known, in_own_process, study, timed

SEEDS = range(10)
RIVAL_SECONDS = 60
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
    return [_cost(problem, seconds, seed) for seed in SEEDS]


def _over_seeds(cases: dict[str, tuple[object, float, float]]) -> pd.DataFrame:
    rows = []
    for name, (problem, seconds, reference) in cases.items():
        runs, peak = in_own_process(_runs, problem, seconds)
        costs, spent = np.array(runs).T
        figures = (f"{c:.10g}" for c in (reference, costs.min(), np.median(costs), costs.max()))
        meeting = int((costs <= reference).sum())
        change = f"{100 * (np.median(costs) / reference - 1):+.2f}"
        rows.append((name, seconds, *figures, change, meeting, spent.max(), peak))
    columns = ["plant", "limit, s", "reference", "best", "median", "worst", "median, %"]
    columns += ["seeds that meet it", "longest, s", "memory, MB"]
    return pd.DataFrame(rows, columns=columns)


@study
def floors_published() -> pd.DataFrame:
    limits = {"D10": 5, "WG12": 5, "P62": 60}
    return _over_seeds({n: (published_plant(n), s, ANNEALED_COSTS[n]) for n, s in limits.items()})


@study
def floors_stand_ins() -> pd.DataFrame:
    references = {12: 32310, 30: 275178, 100: 6571299}
    cases = {f"fuzzy, {n}": (fuzzy.stand_in(n, 0), 10, cost) for n, cost in references.items()}
    return _over_seeds(cases | {"workshop, 30 in 5": (workshop.stand_in(30, 5, 0), 10, 1246)})


@study
def floors_unhurried() -> pd.DataFrame:
    _warm_up()
    plants = {name: published_plant(name) for name in best_known("workshop") if name != "P62"}
    plants["30 in 5 departments"], rows = workshop.stand_in(30, 5, 0), []
    for name, problem in plants.items():
        answer, spent = timed(layoutlab.solve, "workshop", problem, progress=False)
        rows.append((name, *(f"{answer.json[key]:g}" for key in ("cost", "bound")), spent))
    return pd.DataFrame(rows, columns=["plant", "cost", "bound", "s"])


@study
def floors_proof() -> pd.DataFrame:
    _warm_up()
    options = {"time_limit": 3600, "progress": False}
    answer, spent = timed(layoutlab.solve, "workshop", published_plant("D10"), **options)
    row = "D10", answer.json["status"], *(f"{answer.json[k]:g}" for k in ("cost", "bound")), spent
    return pd.DataFrame([row], columns=["plant", "status", "cost", "bound", "s"])


@study
def floors_first() -> pd.DataFrame:
    _warm_up()
    plain = [workshop.stand_in(100, 0, seed) for seed in SEEDS]
    families = {
        "no departments": plain,
        "20 departments": [workshop.stand_in(100, 20, seed) for seed in SEEDS],
        "clearance 0.5, two kept 20 apart": [
            replace(p, clearance=0.5, apart={(0, 1): 20}) for p in plain
        ],
    }
    rows = [(name, max(_cost(p, 0.001)[1] for p in plants)) for name, plants in families.items()]
    return pd.DataFrame(rows, columns=["100 facilities", "longest of ten plants, s"])


@style.styled
def plot_curves(curves: dict[str, dict[str, np.ndarray]]) -> None:
    """By plant and solver: rows of seconds, and per cent above our best."""
    figure, panels = pyplot.subplots(1, len(curves), figsize=(12, 3.6), sharex=True, sharey=True)
    for ax, (name, solvers) in zip(panels, curves.items()):
        for label, points in solvers.items():
            look = {"marker": "o"} if label == "ours" else {"drawstyle": "steps-post"}
            ax.plot(*np.reshape(points, (-1, 2)).T, label=label, **look)
        ax.set(title=name, xscale="log", xlabel="seconds", xlim=(0.04, 70))
        ax.set_xticks([0.1, 1, 10, 60], ["0.1", "1", "10", "60"])
        ax.set_yscale("symlog", linthresh=1)
        ax.set_yticks([0, 1, 10, 100], ["0", "1", "10", "100"])
        ax.set_ylim(-0.3, 300)
        ax.minorticks_off()
    panels[0].set_ylabel("cost above ours at 6 s (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    style.save(figure, ROOT / "figures" / "bench-floors.svg")


@study
def floors_rivals() -> pd.DataFrame:
    _warm_up()
    plants = {"WG12": published_plant("WG12"), "fuzzy stand-in, 12": fuzzy.stand_in(12, 0)}
    plants |= {"stand-in, 30 in 5": workshop.stand_in(30, 5, 0), "P62": published_plant("P62")}
    rows, curves, limits = [], {}, [0.06, 0.2, 0.6, 2, 6]
    for name, p in plants.items():
        if isinstance(p, fuzzy.Problem):  # its area is a product, which HiGHS does not take
            traces = {"CP-SAT": rivals.fuzzy_on_cp_sat(p, RIVAL_SECONDS)[0], "HiGHS": []}
        else:
            traces = {"CP-SAT": rivals.workshop_on_cp_sat(p, RIVAL_SECONDS)}
            traces["HiGHS"] = rivals.workshop_on_highs(p, RIVAL_SECONDS)
        ends = [trace[-1][1] if trace else np.nan for trace in traces.values()]
        quick = np.array([_cost(p, RIVAL_SECONDS / 100, seed)[0] for seed in SEEDS])
        matched = int((quick <= np.fmin.reduce([*ends, np.inf]) + 1e-6).sum())
        shown = (f"{cost:.9g}".replace("nan", "none") for cost in (*ends, np.median(quick)))
        rows.append((name, *shown, matched))
        ours = [np.median([_cost(p, limit, seed) for seed in range(3)], axis=0) for limit in limits]
        least = min(cost for cost, _ in ours)
        lines = {"ours": [(seconds, cost) for cost, seconds in ours]}
        lines |= {
            k: [*trace, (RIVAL_SECONDS, end)] for (k, trace), end in zip(traces.items(), ends)
        }
        curves[name] = {
            k: np.array(line) * [1, 100 / least] - [0, 100] for k, line in lines.items()
        }
    plot_curves(curves)
    columns = ["plant", "CP-SAT at 60 s", "HiGHS at 60 s", "ours at 0.6 s, median"]
    return pd.DataFrame(rows, columns=[*columns, "seeds at least as good as both"])
