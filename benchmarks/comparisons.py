"""What `compare` adds to a run, and how quick `evaluator` is."""

import tempfile
import timeit
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import layoutlab

from .harness import study, timed

FEW_RUNS = 5
MANY_RUNS = 105


def _cases() -> list[tuple[str, str, Any, Any]]:
    """The kind, the instance's name, its problem and a feasible solution as an array."""
    plans = layoutlab.read("dynamic", "P17")
    areas = layoutlab.read("blocks", "SC30")
    layout = layoutlab.solve("blocks", areas, effort=0.01, progress=False).tables["layout"]
    matrix = layoutlab.read("cells", "Boe-20x35")
    return [
        ("dynamic", "P17", plans, np.tile(np.arange(15), (5, 1))),
        ("blocks", "SC30", areas, layout[["x", "y", "length", "width"]].to_numpy()),
        ("cells", "Boe-20x35", matrix, (np.arange(20) % 4, np.arange(35) % 4)),
    ]


def _hands_in(solution: Any, *_: object) -> Any:
    return solution


def _seconds_for(kind: str, problem: Any, solution: Any, runs: int) -> float:
    with tempfile.TemporaryDirectory() as store:
        methods = {"instant": partial(_hands_in, solution)}
        options = {"store": store, "workers": 1, "progress": False}
        result, seconds = timed(
            layoutlab.compare, kind, {"one": problem}, methods, range(runs), **options
        )
    if not result.table["feasible"].all():
        raise RuntimeError(result.summary)
    return seconds


@study(page="comparing.md")
def compare_overhead() -> pd.DataFrame:
    rows = []
    for kind, name, problem, solution in _cases():
        _seconds_for(kind, problem, solution, 1)  # the first call compiles
        few, many = (_seconds_for(kind, problem, solution, n) for n in (FEW_RUNS, MANY_RUNS))
        each = (many - few) / (MANY_RUNS - FEW_RUNS)
        evaluate = partial(layoutlab.evaluator(problem), solution)
        evaluate()
        check = partial(layoutlab.check, kind, problem, solution)
        rows.append(
            {
                "instance": name,
                "start of a comparison, s": few - FEW_RUNS * each,
                "each run, s": each,
                "evaluator, µs": 1e6 * min(timeit.repeat(evaluate, number=10_000)) / 10_000,
                "check, µs": 1e6 * min(timeit.repeat(check, number=10)) / 10,
            }
        )
    return pd.DataFrame(rows)
