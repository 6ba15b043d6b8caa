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

from .harness import ROOT, best_known, means_of, signed, study, timed

SEEDS = range(10)
STORED = ROOT / "benchmarks" / "block_layouts"
BEST_KNOWN = best_known("blocks")
ROUNDING = 3e-6  # the best known costs have about six significant digits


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
        if len(problem.departments) > 20:
            continue
        seconds = 10 if len(problem.departments) < 20 else 60
        goal = reference * (1 + ROUNDING)
        costs, spent = np.array(_runs(problem, goal, seconds)).T
        rows.append(
            {
                "instance": name,
                "best known": f"{reference:.10g}",
                "limit, s": seconds,
                "seeds that reach it": int((costs <= goal).sum()),
                "median, s": np.median(spent),
                "longest, s": spent.max(),
            }
        )
        print(rows[-1], flush=True)
    return pd.DataFrame(rows)


def _is_slicing(boxes: np.ndarray) -> bool:
    """Whether straight cuts can part all rectangles, which are rows of x, y, length and width."""
    for axis in range(2):
        in_order = boxes[boxes[:, axis].argsort()]
        reached = np.maximum.accumulate(in_order[:, axis] + in_order[:, axis + 2])
        cuts = 1 + np.flatnonzero(reached[:-1] <= in_order[1:, axis] + 1e-6)
        if len(cuts) > 0:
            cut = cuts[0]
            return _is_slicing(in_order[:cut]) and _is_slicing(in_order[cut:])
    return len(boxes) == 1


def _stored_lead(name: str, answer: layoutlab.Answer) -> str:
    """Store a layout that beats all known ones, and describe the stored one if there is any."""
    stored = STORED / f"{name}.csv"
    to_beat = BEST_KNOWN[name] * (1 - ROUNDING)
    if stored.exists():
        to_beat = layoutlab.check("blocks", name, stored).objectives["cost"]
    if answer.json["cost"] < to_beat * (1 - 1e-9):
        write_csv(answer.tables["layout"], stored)
        to_beat = answer.json["cost"]
    if not stored.exists():
        return ""
    boxes = pd.read_csv(stored)[["x", "y", "length", "width"]].to_numpy()
    kind = "slicing" if _is_slicing(boxes) else "not slicing"
    return f"{signed(100 * (to_beat / BEST_KNOWN[name] - 1))}, {kind}"


@study
def blocks_gaps() -> pd.DataFrame:
    """The instances that are not solved at once: beside a rival, and with the default limit."""
    names = [name for name in BEST_KNOWN if len(layoutlab.read("blocks", name).departments) > 12]
    methods = {
        "pairwise exchange": {"method": "exchange", "whole_time": True},
        "ours": {"whole_time": True},
    }
    runs = layoutlab.compare("blocks", names, methods, [0], time_limit=10, cores=2)
    table = means_of(runs, "gap").map(signed).add_suffix(" in 10 s, %")
    table.insert(0, "best known", [f"{BEST_KNOWN[name]:.10g}" for name in table.index])
    for name in names:
        answer = layoutlab.solve("blocks", name, time_limit=60, progress=False)
        excess = 100 * (answer.json["cost"] / BEST_KNOWN[name] - 1)
        table.loc[name, "ours in 60 s, %"] = signed(excess)
        table.loc[name, "our stored layout, %"] = _stored_lead(name, answer)
    return table.reset_index()
