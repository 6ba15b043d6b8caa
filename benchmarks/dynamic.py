"""The exact method and the search, against references and peers."""

import time

import numpy as np
import pandas as pd
from matplotlib import pyplot
from scipy.optimize import quadratic_assignment

import layoutlab
from layoutlab import dynamic
from layoutlab.core import style
from layoutlab.core.budget import Budget
from layoutlab.planner.api.catalogue import instance_named
from layoutlab.planner.api.downloads import listed_files, local_copies
from layoutlab.planner.dynamic.solvers.exact import exact_front
from layoutlab.planner.dynamic.solvers.search import search_front

from .harness import ROOT, best_known, in_own_process, study, timed
from .nsga2 import nsga2_fronts

# Both ends, and the points that weighted-sum annealing is known to reach.
P17_POINTS = [
    (480453, 170), (480497, 183), (481674, 225), (484696, 271), (491239, 313), (496405, 330),
    (513961, 364), (529404, 373), (np.inf, 380),
]  # fmt: skip
CORNERS = {"P1": (130_000, 0), "P17": (600_000, 100)}


def warm_up() -> None:
    toy = dynamic.stand_in(2, 2, 2, seed=0)
    for method in ("exact", "search", "paper"):
        dynamic.solve(toy, method=method, iterations=1)


def _exact(shape: tuple[int, ...]) -> tuple[int, float]:
    warm_up()
    result, seconds = timed(
        exact_front, dynamic.stand_in(*shape, seed=1) if shape else dynamic.example()
    )
    return len(result), seconds


@study
def dynamic_exact() -> pd.DataFrame:
    shapes = {"P1": ()} | {
        f"{r * c} locations, {t} periods": (r, c, t)
        for r, c, t in [(2, 3, 10), (1, 7, 10), (2, 4, 5), (2, 4, 10)]
    }
    rows = [
        (name, *row, peak)
        for name, shape in shapes.items()
        for row, peak in [in_own_process(_exact, shape)]
    ]
    return pd.DataFrame(rows, columns=["instance", "points", "s", "memory, MB"])


@study
def dynamic_p17() -> pd.DataFrame:
    warm_up()
    rows = []
    for seed in range(10):
        front, seconds = timed(
            dynamic.solve, layoutlab.read("dynamic", "P17"), Budget(30), seed, iterations=30
        )
        met = sum(
            ((front.costs <= cost) & (front.closeness >= score)).any() for cost, score in P17_POINTS
        )
        rows.append(
            (
                seed,
                seconds,
                len(front),
                front.costs[0],
                front.closeness[-1],
                f"{met} of {len(P17_POINTS)}",
            )
        )
    return pd.DataFrame(
        rows, columns=["seed", "s", "points", "least cost", "most closeness", "references met"]
    )


@study
def dynamic_costs() -> pd.DataFrame:
    warm_up()
    rows = []
    for name, reference in best_known("dynamic", "dynamic/").items():
        (path,) = local_copies(instance_named(name).files)
        problem = dynamic.read_file(path)  # by its name, P17 would have a second objective
        limit = 120 if name.startswith("N30") else 10
        result, seconds = timed(dynamic.solve, problem, Budget(limit))
        rows.append((name, reference, result.costs[0], result.method, seconds))
    return pd.DataFrame(rows, columns=["instance", "best known", "ours", "method", "s"])


def _restarted(problem: dynamic.Problem, method: str, seconds: float) -> float:
    rng, best, deadline = np.random.default_rng(0), np.inf, time.perf_counter() + seconds
    options = {"rng": rng} | ({"P0": "randomized"} if method == "faq" else {})
    while time.perf_counter() < deadline:
        best = min(
            best, quadratic_assignment(problem.flows[0], problem.distance, method, options).fun
        )
    return float(best)


@study
def dynamic_qaplib() -> pd.DataFrame:
    warm_up()
    rows = []
    for name, best in best_known("dynamic", "qaplib/").items():
        problem = layoutlab.read("dynamic", name)
        ours, seconds = timed(dynamic.solve, problem, Budget(10), iterations=20)
        rows.append(
            (
                name,
                best,
                ours.costs[0],
                seconds,
                *(_restarted(problem, method, seconds) for method in ("faq", "2opt")),
            )
        )
    return pd.DataFrame(
        rows, columns=["instance", "best known", "ours", "s", "scipy faq", "scipy 2opt"]
    )


@study
def dynamic_mqap() -> pd.DataFrame:
    warm_up()
    rows = []
    files = [name for name in listed_files() if name.startswith("mqap/") and name.endswith(".dat")]
    for file in files:
        path, front_file = local_copies([file, file.replace(".dat", ".PO")])
        exact = set(map(tuple, np.loadtxt(front_file, ndmin=2)[:, -2:] * [1, -1]))
        front, seconds = timed(dynamic.solve, dynamic.read_file(path))
        rows.append((path.stem, len(exact), len(exact & set(map(tuple, front.points))), seconds))
    return pd.DataFrame(rows, columns=["instance", "exact points", "found", "s"])


def _curves(name: str, seed: int) -> dict[str, np.ndarray]:
    """For each method, rows of (seconds, hypervolume)."""
    problem = dynamic.example(name)

    def curve(method: str, budgets: list[int]) -> list:
        runs = (
            timed(dynamic.solve, problem, seed=seed, method=method, iterations=n) for n in budgets
        )
        return [(seconds, front.points) for front, seconds in runs]

    fronts = {
        "our search": curve("search", [1, 2, 3, 4, 5, 6, 8, 12]),
        "the paper's algorithm": curve("paper", [1, 10, 100, 1000, 10_000]),
        "NSGA-II": nsga2_fronts(problem, seed, 60),
    }
    return {
        method: np.array([(t, dynamic.hypervolume(p, CORNERS[name])) for t, p in runs])
        for method, runs in fronts.items()
    }


@study
@style.styled
def dynamic_hypervolume() -> pd.DataFrame:
    warm_up()
    layoutlab.read("dynamic", "P17")  # it fetches the file that `dynamic.example` needs
    rows, (figure, panels) = [], pyplot.subplots(1, 2, figsize=(10, 4), sharey=True)
    for ax, name in zip(panels, CORNERS):
        runs = [_curves(name, seed) for seed in range(2)]
        best = max(curve[:, 1].max() for run in runs for curve in run.values())
        for seed, run in enumerate(runs):
            goal, ours = run["NSGA-II"][-1, 1], run["our search"]
            caught_up = ours[ours[:, 1] >= goal, 0].min(initial=np.inf)
            shares = (f"{100 * run[method][-1, 1] / best:.2f}" for method in run)
            rows.append((name, seed, *shares, caught_up, 60 / caught_up))
            for k, (method, curve) in enumerate(run.items()):
                look = {
                    "color": style.COLOURS[k],
                    "marker": style.MARKERS[k] if len(curve) < 20 else "",
                }
                ax.plot(
                    curve[:, 0],
                    100 * curve[:, 1] / best,
                    label=None if seed else method,
                    ms=4,
                    **look,
                )
        ax.set(xscale="log", ylim=(85, 100.5), xlabel="time (s)", title=f"{name}, two seeds")
        ax.xaxis.set_major_formatter("{x:g}")
    panels[0].set_ylabel("hypervolume (% of the best seen)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.suptitle("Quality of the front against time")
    style.save(figure, ROOT / "figures" / "bench-hypervolume.svg")
    columns = [
        "instance",
        "seed",
        "ours, %",
        "paper's, %",
        "NSGA-II at 60 s, %",
        "our s to match it",
        "ratio",
    ]
    return pd.DataFrame(rows, columns=columns)


def _scale(shape: tuple[int, int, int]) -> tuple:
    warm_up()
    problem = dynamic.stand_in(*shape, seed=0)
    front, seconds = timed(search_front, problem, iterations=4)
    return seconds, len(front)


@study
def dynamic_scaling() -> pd.DataFrame:
    shapes = [
        (3, 5, 5),
        (5, 6, 5),
        (6, 10, 5),
        (10, 10, 5),
        (3, 5, 20),
        (3, 5, 50),
        (5, 6, 50),
        (10, 10, 50),
    ]
    rows = [
        (r * c, t, *row, peak)
        for r, c, t in shapes
        for row, peak in [in_own_process(_scale, (r, c, t))]
    ]
    return pd.DataFrame(
        rows, columns=["departments", "periods", "s for 4 iterations", "points", "memory, MB"]
    )
