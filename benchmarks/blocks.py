"""Block layouts: against the best known costs, and beside plain pairwise exchange."""

import numpy as np
import pandas as pd

import layoutlab
from layoutlab import blocks
from layoutlab.planner.blocks.problem import Result
from layoutlab.planner.blocks.solvers.runs import compile_kernels
from layoutlab.planner.blocks.solvers.scaling import in_original_units, on_own_scale
from layoutlab.planner.blocks.solvers.search import BlockSearch
from layoutlab.planner.tables.writing import write_csv

from .harness import ROOT, best_known, in_own_process, means_of, signed, study, timed

SEEDS = range(10)
STORED = ROOT / "benchmarks" / "block_layouts"
BEST_KNOWN = best_known("blocks")
ROUNDING = 3e-6  # the best known costs have about six significant digits


def _limit_and_margin(problem: blocks.Problem) -> tuple[int, float]:
    """The seconds that a run has, and how far above the best known cost it may end."""
    count = len(problem.departments)
    if count <= 12:
        return 10, 0
    return (60, 0) if count <= 20 else (300, 0.02)


def _cost_on_reaching(problem: blocks.Problem, goal: float, seconds: float, seed: int) -> float:
    """Run the search of `solve`, but stop at the goal. Returns the checked cost."""
    scaled = on_own_scale(problem)
    search = BlockSearch(scaled, seed)
    search.improve(layoutlab.Budget(seconds), "auto", goal=goal / scaled.cost_unit)
    best = min(search.feasible, key=lambda found: found.value)
    result = Result((in_original_units(problem, scaled, best.boxes),))
    return blocks.check(problem, blocks.to_record(problem, result))["cost"]


def _runs(problem: blocks.Problem, goal: float, seconds: float) -> list[tuple[float, float]]:
    compile_kernels(on_own_scale(problem))
    return [timed(_cost_on_reaching, problem, goal, seconds, seed) for seed in SEEDS]


@study
def blocks_best_known() -> pd.DataFrame:
    rows = []
    for name, reference in BEST_KNOWN.items():
        problem = layoutlab.read("blocks", name)
        seconds, margin = _limit_and_margin(problem)
        goal = reference * (1 + margin + ROUNDING)
        runs, peak = in_own_process(_runs, problem, goal, seconds)
        costs, spent = np.array(runs).T
        rows.append(
            {
                "instance": name,
                "departments": len(problem.departments),
                "stops at": f"{reference:.10g}" + (f" + {100 * margin:g} %" if margin else ""),
                "limit, s": seconds,
                "seeds that reach it": int((costs <= goal).sum()),
                "median, s": np.median(spent),
                "longest, s": spent.max(),
                "memory, MB": peak,
            }
        )
        print(rows[-1], flush=True)
    return pd.DataFrame(rows)


@study
def blocks_exchange() -> pd.DataFrame:
    methods = {
        "pairwise exchange": {"method": "exchange", "whole_time": True},
        "ours": {"whole_time": True},
    }
    tables = []
    for name in BEST_KNOWN:
        seconds = 3 if len(layoutlab.read("blocks", name).departments) <= 12 else 15
        runs = layoutlab.compare("blocks", [name], methods, [0], seconds, cores=2, progress=False)
        tables.append(means_of(runs, "gap").map(signed).add_suffix(", %"))
        tables[-1].insert(0, "s", seconds)
    return pd.concat(tables).reset_index()


@study
def blocks_records() -> pd.DataFrame:
    """Run each large instance to its limit, and store a layout that beats all known ones."""
    rows = []
    for name, reference in BEST_KNOWN.items():
        problem = layoutlab.read("blocks", name)
        if len(problem.departments) <= 12:
            continue
        seconds, _ = _limit_and_margin(problem)
        answer = layoutlab.solve("blocks", problem, time_limit=seconds, effort=1e6, progress=False)
        cost = answer.json["cost"]
        stored = STORED / f"{name}.csv"
        to_beat = reference * (1 - ROUNDING)
        if stored.exists():
            to_beat = layoutlab.check("blocks", problem, stored).objectives["cost"]
        if cost < to_beat:
            write_csv(answer.tables["layout"], stored)
        rows.append(
            {
                "instance": name,
                "best known": f"{reference:.10g}",
                "s": seconds,
                "ours": f"{cost:.2f}",
                "difference, %": signed(100 * (cost / reference - 1)),
            }
        )
        print(rows[-1], flush=True)
    return pd.DataFrame(rows)
