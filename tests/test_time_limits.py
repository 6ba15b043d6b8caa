"""A run keeps its time limit, and says so if the limit has changed its answer."""

import time
import warnings
from itertools import count

import numpy as np
import pandas as pd
import pytest

import layoutlab
from layoutlab import Budget, InputWarning, workshop
from layoutlab.core import budget
from layoutlab.planner.api.kinds import KINDS
from layoutlab.planner.plant.solvers import routes

WITH_EFFORT = [name for name, kind in KINDS.items() if "effort" in kind.options]


@pytest.fixture
def slow_down(monkeypatch):
    """Makes each look at a budget's clock take 100 seconds, as on a very slow machine."""
    return lambda: monkeypatch.setattr(budget.CLOCK, "now", count(step=100).__next__)


def source_of(kind):
    if kind == "workshop":  # too large for a proof
        return workshop.stand_in(22, 0, 0)
    return layoutlab.example(kind)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:these touch")
@pytest.mark.parametrize("kind", WITH_EFFORT)
def test_an_effort_that_the_default_limit_cuts_short_is_not_passed_over(kind, slow_down):
    finished = layoutlab.solve(kind, source_of(kind), effort=0.02, progress=False)
    assert "cut_short" not in finished.json and "time limit" not in finished.summary
    slow_down()
    with pytest.warns(InputWarning, match="default time limit .* before the effort was spent"):
        cut = layoutlab.solve(kind, source_of(kind), effort=0.02, progress=False)
    assert cut.json["cut_short"]
    assert cut.summary.startswith("Cut short by the time limit.")


def test_a_sweep_marks_the_runs_that_were_cut_short():
    instances = {"example": layoutlab.example("blocks")}
    settings = {"effort": 1e6, "time_limit": 0.01}
    assert layoutlab.sweep("blocks", instances, settings=settings, workers=1)["cut_short"].all()


def test_a_phase_that_runs_out_counts_although_the_whole_has_time_left():
    whole = Budget(1000)
    assert not whole.part(0.5).spent and not whole.ran_out
    assert whole.part(0.5).part(0).spent
    assert whole.ran_out and not whole.spent


def hall_with_columns(machine_count, column_count, door_count, seed=0):
    """No two edges are in line, so the lanes have very many crossings."""
    rng = np.random.default_rng(seed)

    def scattered(count, first, pitch):
        rows, columns = np.divmod(np.arange(count), 10)
        places = np.column_stack([columns, rows]) * pitch + first + rng.random((count, 2))
        return pd.DataFrame(places.round(2), columns=["x", "y"])

    names = [f"m{number}" for number in range(machine_count)]
    machines = scattered(machine_count, (8, 8), (14, 14)).assign(name=names, shift_cost=100)
    machines[["length", "width"]] = (2 + rng.random((machine_count, 2))).round(2)
    columns = scattered(column_count, (15, 1), (14, 9.5))
    ways = ["-".join(rng.choice(names, 5, replace=False)) for _ in range(2 * machine_count)]
    doors = pd.DataFrame({"x": 0, "y": 5 + 7 * np.arange(door_count)})
    settings = {"floor_length": 160, "floor_width": 160, "cost_per_metre": 0.1}
    return {
        "machines": machines,
        "routings": pd.DataFrame({"route": ways, "demand": 50}).reset_index(names="part"),
        "doors": doors.assign(name=[f"door {number}" for number in doors.index]),
        "obstacles": columns.assign(name="column", length=0.4, width=0.4),
        "settings": pd.DataFrame(settings.items(), columns=["key", "value"]),
    }


@pytest.mark.slow
def test_the_largest_plant_keeps_a_short_limit():
    """It counts the processor's time, which a busy machine does not lengthen."""
    layoutlab.solve("plant", hall_with_columns(5, 1, 1), effort=0.01, progress=False)  # compiles
    problem = layoutlab.read("plant", hall_with_columns(80, 150, 20))
    started = time.process_time()
    answer = layoutlab.solve("plant", problem, time_limit=1, progress=False)
    assert time.process_time() - started < 10  # a search of every crossing would take far longer
    assert answer.json["cut_short"]


@pytest.mark.parametrize("seed", range(15))
def test_leaps_give_the_distances_of_a_search_of_every_crossing(seed, monkeypatch):
    """Walls and machines overlap, touch and leave gaps that are exactly as wide as a load."""
    rng = np.random.default_rng(seed)
    tables = hall_with_columns(6, 14, 2)
    tables["machines"][["x", "y"]] = rng.integers(0, 34, (6, 2)) / 2
    tables["machines"][["length", "width"]] = rng.integers(1, 4, (6, 2))
    tables["obstacles"][["x", "y"]] = rng.integers(2, 15, (14, 2))
    tables["obstacles"][["length", "width"]] = rng.choice([0.5, 1, 1, 6], (14, 2))
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        problem = layoutlab.read("plant", tables, floor_length=20, floor_width=20)
    right = routes.RouteNetwork(problem, problem.today, 1).distances
    monkeypatch.setattr(routes, "MOST_STEPS", 0)
    assert routes.RouteNetwork(problem, problem.today, 1).distances == pytest.approx(right)

    with_paths = routes.RouteNetwork(problem, problem.today, 1, aisles=())
    for one, other in np.argwhere(np.isfinite(right) & (right > 0)):
        steps = np.abs(np.diff(with_paths.path(one, other), axis=0))
        assert steps.min(axis=1).max() < 1e-6
        assert steps.sum() == pytest.approx(right[one, other])
