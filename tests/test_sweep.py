import threading
import time

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster

import layoutlab
from layoutlab import InputError, cells, dynamic, rank
from layoutlab.planner.api import sweeps


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "settings", "measure", "expected"),
    [
        ("rank", {}, "winner", ["A1"]),
        ("fuzzy", {"method": ["paper", "auto"]}, "total", [5943, 2307]),
        ("dynamic", {"method": "exact"}, "points", [22]),
        ("workshop", {"floor_length": [24, 30]}, "cost", [183.5, 183.5]),
    ],
)
def test_one_row_a_run(kind, settings, measure, expected):
    table = layoutlab.sweep(kind, {"example": layoutlab.example(kind)}, settings=settings)
    assert table[measure].tolist() == expected
    assert list(table.columns[: 2 + len(settings)]) == ["instance", "seed", *settings]


def test_it_resumes_and_notices_changed_data(tmp_path, monkeypatch):
    instances, calls, run = (
        {seed: cells.stand_in(4, 4, 2, seed) for seed in range(4)},
        [],
        sweeps._run,
    )

    def interrupted_once(job):
        calls.append(job[0])
        if len(calls) == 3:
            raise KeyboardInterrupt
        return run(job)

    monkeypatch.setattr(sweeps, "_run", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        layoutlab.sweep("cells", instances, store=tmp_path, workers=1)
    table = layoutlab.sweep("cells", instances, store=tmp_path, workers=1)
    assert calls == table["run"][[0, 1, 2, 2, 3]].tolist()
    layoutlab.sweep("cells", instances | {0: cells.stand_in(4, 4, 2, 9)}, store=tmp_path, workers=1)
    assert len(calls) == 6


def test_one_failure_does_not_end_a_sweep(monkeypatch):
    def solve(problem, budget, seed):
        if seed == 1:
            raise RuntimeError("a fault of ours")
        return real(problem, budget, seed)

    real, tables = rank.solve, layoutlab.example("rank")
    monkeypatch.setattr("layoutlab.planner.rank.solve", solve)
    with pytest.warns(layoutlab.InputWarning, match="left out of the sweep"):
        runs = layoutlab.sweep("rank", {"whole": tables, "torn": {}}, [0, 1, 2], workers=1)
    assert runs["winner"].fillna("").tolist() == ["A1", "", "A1", "", "", ""]
    assert runs["error"][1] == "RuntimeError: a fault of ours"


def test_an_impossible_run_is_a_row_and_a_bad_setting_an_error():
    instances = {"example": layoutlab.example("workshop")}
    table = layoutlab.sweep(
        "workshop", instances, settings={"floor_length": [18, 24], "floor_width": 13}, workers=1
    )
    assert "do not fit" in table["error"][0]
    assert table["status"][1] == "optimal"
    with pytest.raises(InputError, match="did you mean 'floor_length'"):
        layoutlab.sweep("workshop", instances, settings={"floor_lenght": [20]})


@pytest.mark.slow
def test_a_cluster_survives_losing_a_worker(tmp_path):
    study = "dynamic", {"stand-in": dynamic.stand_in(3, 4, 3, seed=0)}, range(16), {"iterations": 4}
    expected = layoutlab.sweep(*study)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        done_at_loss = []

        def lose_a_worker():
            deadline = time.monotonic() + 120
            while not list(tmp_path.glob("[!.]*.json")) and time.monotonic() < deadline:
                time.sleep(0.01)
            psutil.Process(cluster.workers[0].pid).kill()
            done_at_loss.append(len(list(tmp_path.glob("[!.]*.json"))))

        before = set(client.nthreads())
        (thread := threading.Thread(target=lose_a_worker)).start()
        table = layoutlab.sweep(*study, store=tmp_path, address=cluster.scheduler_address)
        thread.join()
        assert 0 < done_at_loss[0] < 16
        assert before - set(client.nthreads())
    pd.testing.assert_frame_equal(table.drop(columns="seconds"), expected.drop(columns="seconds"))
