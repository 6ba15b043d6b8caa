import os
import threading
import time
from contextlib import contextmanager
from functools import cache, partial

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster

import layoutlab
from layoutlab import InputError, cells, dynamic, rank
from layoutlab.planner.api import dispatch, sweeps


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


def test_a_function_is_pointed_to_compare():
    with pytest.raises(InputError, match="use `compare`"):
        layoutlab.sweep("rank", {"example": layoutlab.example("rank")}, settings={"method": [min]})


def test_a_damaged_run_is_made_again(tmp_path):
    study = partial(layoutlab.sweep, "rank", {"one": rank.stand_in(3, 2, 0)}, store=tmp_path)
    (run,) = study(workers=1)["run"]
    (tmp_path / f"{run}.json").write_text("{")
    with pytest.warns(layoutlab.InputWarning, match="made again"):
        assert study(workers=1)["winner"].notna().all()


STUDY = "dynamic", {"stand-in": dynamic.stand_in(3, 4, 3, seed=0)}, range(16), {"iterations": 4}
CLUSTER = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}


@cache
def undisturbed():
    return layoutlab.sweep(*STUDY, workers=1).drop(columns="seconds")


@contextmanager
def killing_a_worker(store, find_worker):
    """Kills a process once the first run is stored, and asserts that others were still to come."""
    stored_by_then = []

    def kill():
        deadline = time.monotonic() + 120
        while not list(store.glob("[!.]*.json")) and time.monotonic() < deadline:
            time.sleep(0.01)
        find_worker().kill()
        stored_by_then.append(len(list(store.glob("[!.]*.json"))))

    (thread := threading.Thread(target=kill)).start()
    yield
    thread.join()
    assert 0 < stored_by_then[0] < len(list(store.glob("[!.]*.json")))


def our_workers(parent):
    return [one for one in parent.children(recursive=True) if "import serve" in str(one.cmdline())]


@pytest.mark.long
def test_a_sweep_survives_losing_a_local_worker(tmp_path):
    with killing_a_worker(tmp_path, lambda: our_workers(psutil.Process())[0]):
        table = layoutlab.sweep(*STUDY, store=tmp_path, workers=2)
    pd.testing.assert_frame_equal(table.drop(columns="seconds"), undisturbed())


@pytest.mark.long
def test_a_cluster_survives_losing_a_worker(tmp_path):
    def waits(problem, seed, budget):
        time.sleep(0.2)
        return list(problem.names) if seed else os._exit(3)

    with LocalCluster(n_workers=2, **CLUSTER) as cluster, Client(cluster) as client:
        options = {"address": cluster.scheduler_address, "progress": False}
        before = set(client.nthreads())
        with killing_a_worker(tmp_path, lambda: psutil.Process(cluster.workers[0].pid)):
            table = layoutlab.sweep(*STUDY, store=tmp_path, **options)
        assert before - set(client.nthreads())
        pd.testing.assert_frame_equal(table.drop(columns="seconds"), undisturbed())

        store = tmp_path / "comparison"
        with killing_a_worker(store, lambda: psutil.Process(cluster.workers[1].pid)):
            runs = layoutlab.compare(*STUDY[:2], {"mine": waits}, range(8), store=store, **options)
        assert list(runs.table["feasible"]) == [False] + [True] * 7
        assert "exit code 3" in runs.table["error"][0]
        assert our_workers(psutil.Process()) == []


@pytest.mark.slow
def test_a_cluster_without_workers_says_so_and_waits(monkeypatch):
    monkeypatch.setattr(dispatch, "QUIET_SECONDS", 0.1)
    study = partial(layoutlab.sweep, "rank", {"example": layoutlab.example("rank")})
    with LocalCluster(n_workers=0, processes=False, protocol="tcp", **CLUSTER) as cluster:
        address = cluster.scheduler_address
        threading.Timer(1, cluster.scale, [1]).start()
        with pytest.warns(layoutlab.InputWarning, match="has no workers"):
            assert study(address=address)["winner"][0] == "A1"
    monkeypatch.setattr(dispatch, "CONNECT_SECONDS", 0.3)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        study(address=address)
