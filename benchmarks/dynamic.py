"""The exact method and the search, against references and peers."""

import numpy as np
import pandas as pd

import layoutlab
from layoutlab import dynamic
from layoutlab.core import style
from layoutlab.core.budget import Budget
from layoutlab.planner.api.catalogue import instance_named
from layoutlab.planner.api.downloads import listed_files, local_copies
from layoutlab.planner.dynamic.solvers.exact import exact_front
from layoutlab.planner.dynamic.solvers.search import search_front

from .harness import ROOT, best_known, in_own_process, means_of, signed, study, timed

# Both ends, and the points that weighted-sum annealing is known to reach.
P17_POINTS = [
    (480453, 170), (480497, 183), (481674, 225), (484696, 271), (491239, 313), (496405, 330),
    (513961, 364), (529404, 373), (np.inf, 380),
]  # fmt: skip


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


@study
def dynamic_qaplib() -> pd.DataFrame:
    references = best_known("dynamic", "qaplib/")
    methods = {"ours": {"whole_time": True}, "scipy faq": "faq", "scipy 2opt": "2opt"}
    runs = layoutlab.compare("dynamic", list(references), methods, seeds=range(3), time_limit=5)
    table = means_of(runs, "gap").map(signed).add_suffix(", %")
    table.insert(0, "best known", pd.Series(references))
    return table.reset_index()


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


@study
def dynamic_hypervolume() -> pd.DataFrame:
    methods = {
        "our search": {"method": "search", "whole_time": True},
        "the paper's algorithm": {"method": "paper", "whole_time": True},
        "NSGA-II": "nsga2",
    }
    instances = {"P1": dynamic.example(), "P17": "P17"}
    runs = layoutlab.compare("dynamic", instances, methods, seeds=range(5), time_limit=15)
    style.save(runs.figure(), ROOT / "figures" / "bench-hypervolume.svg")
    return means_of(runs, "hypervolume").map("{:.1f}".format).add_suffix(", %").reset_index()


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
