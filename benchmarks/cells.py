"""The tight model against the paper's, plants past the reach of proof, and published matrices."""

from dataclasses import replace

import numpy as np
import pandas as pd

import layoutlab
from layoutlab import cells
from layoutlab.core.budget import Budget

from .harness import best_known, in_own_process, study, timed

NOISE = 1e-9  # a gap in per cent that is only the rounding of a fraction


def _with_invented_costs(name: str, count: int) -> cells.Problem:
    bare = layoutlab.read("cells", name)
    p = cells.stand_in(len(bare.machines), len(bare.parts), count, seed=0)
    return replace(p, machine=bare.machine, part=bare.part, time=np.resize(p.time, len(bare.part)))


def _run(problem: cells.Problem, method: str, seconds: float) -> tuple:
    result, spent = timed(cells.solve, problem, Budget(seconds), method=method)
    record = cells.to_record(problem, result)
    cells.check(problem, record)
    gaps = (
        100 * abs(value - record["ideal_bound"][name]) / value
        for name, value in record["ideal"].items()
    )
    satisfaction = f"{record['satisfaction']:.3f} ≤ {record['satisfaction_bound']:.3f}"
    return spent, record["status"], ", ".join(f"{gap:.1f}" for gap in gaps), satisfaction


@study
def cells_models() -> pd.DataFrame:
    tangled = _with_invented_costs("Boe-20x35", 4)
    runs = {
        "the example, paper's model": (cells.example(), "paper", 300),
        "the example, tight model": (cells.example(), "tight", 300),
        "the example, enumeration": (cells.example(), "auto", 300),
        "20 × 40 in 4 cells, seed 0": (cells.stand_in(20, 40, 4, 0), "auto", 58),
        "20 × 40 in 5 cells, seed 1": (cells.stand_in(20, 40, 5, 1), "auto", 58),
        "Boe and Cheng's 20 × 35 in 4 cells, invented costs": (tangled, "auto", 58),
    }
    rows = [
        (name, *row, peak)
        for name, run in runs.items()
        for row, peak in [in_own_process(_run, *run)]
    ]
    return pd.DataFrame(
        rows,
        columns=["run", "s", "status", "gaps of Z1, Z2, Z3, %", "λ and its bound", "memory, MB"],
    )


@study
def cells_matrices() -> pd.DataFrame:
    names = list(best_known("cells"))
    runs = layoutlab.compare("cells", names, {"ours": "auto"}, range(3), time_limit=10).table
    rows = []
    for name, own in runs.groupby("instance", sort=False):
        problem = layoutlab.read("cells", name)
        size = len(problem.machines) * len(problem.parts)
        group = "under 500" if size < 500 else "500 to 1,000" if size <= 1000 else "over 1,000"
        worst_gap = own["gap"].max(skipna=False)
        rows.append((group, 1, worst_gap <= NOISE, worst_gap < -NOISE, own["seconds"].max()))
    columns = ["machines × parts", "matrices", "best known met", "beaten", "longest, s"]
    how = dict.fromkeys(columns[1:-1], "sum") | {columns[-1]: "max"}
    return (
        pd.DataFrame(rows, columns=columns).groupby(columns[0], sort=False).agg(how).reset_index()
    )
