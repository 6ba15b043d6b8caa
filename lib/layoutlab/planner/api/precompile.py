"""`layoutlab compile`: a tiny solve through each kernel, so that numba's cache holds them all."""

from dataclasses import replace

import joblib
import numpy as np
import pandas as pd

from layoutlab.papers.cells import stand_in as cells_stand_in
from layoutlab.papers.dynamic import stand_in as dynamic_stand_in
from layoutlab.papers.fuzzy import stand_in as fuzzy_stand_in
from layoutlab.papers.workshop import stand_in as workshop_stand_in
from layoutlab.planner import blocks, cells, dynamic, fuzzy, plant, workshop
from layoutlab.planner.api.evaluation import evaluator
from layoutlab.planner.api.evaluation_kernels import seed_numba
from layoutlab.planner.api.solve import solve


def _compile_floor_solvers() -> None:
    workshop.solve(workshop_stand_in(5, 0, seed=0))
    fuzzy.solve(fuzzy_stand_in(3, seed=0), effort=0.01)


def _compile_other_solvers() -> None:
    for method in ("exact", "search", "paper"):
        dynamic.solve(dynamic_stand_in(2, 2, 2, seed=0), method=method, iterations=1)
    cells.solve(cells_stand_in(4, 4, 2, seed=0), method="tight")
    matrix = solve("cells", pd.DataFrame([[1, 0], [0, 1]]), progress=False).problem
    evaluator(matrix)(([0, 1], [0, 1]))
    evaluator(dynamic_stand_in(1, 2, 1, seed=0))([0, 1])
    evaluator(workshop_stand_in(5, 0, seed=0))(np.zeros((5, 4)))
    evaluator(fuzzy_stand_in(3, seed=0))(np.zeros((3, 3)))
    seed_numba(0)


def _compile_blocks_and_plant() -> None:
    blocks.solve(blocks.example(), effort=0.001)
    # Without prices, the plant tests no seasons, and leaves the dynamic solver to another process.
    example = plant.example()
    unpriced = tuple(machine._replace(shift_cost=0) for machine in example.machines)
    plant.solve(replace(example, machines=unpriced, visits={}), effort=0.01)


def compile_solvers() -> None:
    """Compile every kernel now, in three processes."""
    jobs = [_compile_floor_solvers, _compile_other_solvers, _compile_blocks_and_plant]
    joblib.Parallel(len(jobs))(joblib.delayed(job)() for job in jobs)
