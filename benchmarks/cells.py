"""The tight model against the paper's, and a plant past the reach of proof."""

import pandas as pd

from layoutlab import cells
from layoutlab.budget import Budget

from .harness import in_own_process, study, timed


def _run(size: tuple[int, ...], method: str, seconds: float) -> tuple:
    problem = cells.stand_in(*size) if size else cells.example()
    result, spent = timed(cells.solve, problem, Budget(seconds), method=method)
    record = cells.to_record(problem, result)
    cells.check(problem, record)
    gaps = (
        100 * abs(value - record["ideal_bound"][name]) / value
        for name, value in record["ideal"].items()
    )
    satisfaction = f"{record['satisfaction']:.3f} ≤ {record['satisfaction_bound']:.3f}"
    return spent, record["status"], ", ".join(f"{gap:.0f}" for gap in gaps), satisfaction


@study
def cells_models() -> pd.DataFrame:
    runs = {
        "the example, paper's model": ((), "paper", 300),
        "the example, tight model": ((), "tight", 300),
        "the example, enumeration": ((), "auto", 300),
        "20 × 40 in 4 cells, seed 0": ((20, 40, 4, 0), "auto", 58),
        "20 × 40 in 5 cells, seed 1": ((20, 40, 5, 1), "auto", 58),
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
