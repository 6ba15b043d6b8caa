"""`layoutlab.compare`: a user's function beside our methods, on equal terms."""

import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from numba import njit

import layoutlab
from conftest import python, shares_solves
from layoutlab import InputError, blocks, cells, dynamic, fuzzy, workshop

pytestmark = [pytest.mark.slow, shares_solves]

FLOWS = np.random.default_rng(0).integers(0, 20, (1, 6, 6)) * (1 - np.eye(6))
SMALL = dynamic.on_grid(2, 3, FLOWS, np.zeros(6))
LAYOUTS = sorted(
    permutations(range(6)), key=lambda at: (FLOWS[0] * SMALL.distance[np.ix_(at, at)]).sum()
)
COSTS = [(FLOWS[0] * SMALL.distance[np.ix_(at, at)]).sum() for at in LAYOUTS]
BEST, POOR = LAYOUTS[0], LAYOUTS[500]
LIMIT = 0.3


def improves(problem, seed, budget):
    layout = list(POOR)
    yield layout
    layout[:] = BEST  # what was yielded before must not change with it
    yield layout
    yield LAYOUTS[600]


def ignores_its_budget(problem, seed, budget):
    yield POOR
    while True:
        pass


def floods(problem, seed, budget):
    while True:
        yield from LAYOUTS[::-1]


def hangs_for_good(problem, seed, budget):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    yield POOR
    time.sleep(60)


def starts_early_and_ends_late(problem, seed, budget):
    yield POOR
    time.sleep(budget.left + 0.1)
    yield BEST


def searches_on_after_the_end(problem, seed, budget):
    time.sleep(budget.left + 0.02)
    yield POOR
    time.sleep(0.3)
    yield BEST


def too_late(problem, seed, budget):
    time.sleep(60)
    return BEST


def cheats(problem, seed, budget):
    problem.flows[:] = 0
    plan = [[problem.names[department] for department in np.argsort(POOR)]]
    return {"front": [{"cost": 1, "plan": plan}]}


def compiles(problem, seed, budget):
    njit(lambda values: np.linalg.norm(np.sort(values), 1))(np.ones(3))
    return POOR if budget.spent else BEST


def talks(problem, seed, budget):
    print("x" * 100)
    os.write(1, b"y")
    return dynamic.solve(problem, budget, seed)


def counts_its_cores(problem, seed, budget):
    count = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    return BEST if (count, os.environ["OMP_NUM_THREADS"]) == (1, "1") else POOR


# Each function, with the cost that it earns or the words of its error.
FUNCTIONS = {
    "improves": (improves, COSTS[0]),
    "ignores its budget": (ignores_its_budget, COSTS[500]),
    "ends late": (starts_early_and_ends_late, COSTS[0]),
    "searches on": (searches_on_after_the_end, COSTS[500]),
    "floods": (floods, COSTS[0]),
    "hangs for good": (hangs_for_good, COSTS[500]),
    "cheats": (cheats, COSTS[500]),
    "compiles": (compiles, COSTS[0]),
    "talks": (talks, COSTS[0]),
    "counts its cores": (counts_its_cores, COSTS[0]),
    "too late": (too_late, "no answer within the time limit"),
    "raises": (lambda problem, seed, budget: 1 / 0, "ZeroDivisionError"),
    "exits": (lambda problem, seed, budget: sys.exit(4), "SystemExit: 4"),
    "dies": (lambda problem, seed, budget: os._exit(7), "exit code 7"),
    "reads": (lambda problem, seed, budget: input(), "EOFError"),
    "returns nothing": (lambda problem, seed, budget: None, "returned nothing"),
    "returns a number": (lambda problem, seed, budget: 578.0, "not readable"),
    "infeasible": (lambda problem, seed, budget: [0, 0, 1, 2, 3, 4], "not feasible: D1 is missing"),
    "counts from 1": (lambda problem, seed, budget: [1, 2, 3, 4, 5, 6], "counted from 0 to 5"),
    "ours": ("auto", COSTS[0]),
    "faq": ("faq", COSTS[0]),
    "2opt": ("2opt", COSTS[0]),
    "nsga2": ("nsga2", COSTS[0]),
}


@pytest.fixture(scope="module")
def mixed():
    methods = {name: method for name, (method, _) in FUNCTIONS.items()}
    options = {"best_known": {"small": COSTS[0]}, "progress": False}
    return layoutlab.compare("dynamic", {"small": SMALL}, methods, [0], LIMIT, **options)


@pytest.mark.long
@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_run_gets_what_it_has_earned(mixed, name):
    _, expected = FUNCTIONS[name]
    row = mixed.table.set_index("method").loc[name]
    if isinstance(expected, str):
        assert (row["feasible"], np.isnan(row["cost"])) == (False, True)
        assert expected in row["error"]
    else:
        assert (row["feasible"], row["cost"], pd.isna(row["error"])) == (True, expected, True)
        assert row["gap"] == pytest.approx(100 * (expected / COSTS[0] - 1))
        answer = mixed.solution("small", name)
        assert layoutlab.check("dynamic", SMALL, answer).objectives["cost"] == expected


def test_the_table_says_how_each_run_ended(mixed):
    rows = mixed.table.set_index("method")
    assert list(rows.loc[["improves", "floods"], "stopping"]) == ["own rule", "time limit"]
    assert "stated as 1 but recomputes" in rows.at["cheats", "remark"]
    assert "(in <lambda>, line" in rows.at["raises", "error"]
    assert rows.at["compiles", "paused"] > rows.at["compiles", "seconds"]
    assert mixed.progress.query("method == 'improves'")["value"].iloc[-1] == COSTS[0]
    assert "dies failed in 1 of 1 runs" in mixed.summary
    assert "too few runs" in mixed.summary
    assert all(
        "import serve" not in " ".join(child.cmdline()) for child in psutil.Process().children()
    )


@pytest.mark.long
def test_a_run_leaves_nothing_to_the_next_and_can_be_repeated():
    def changes_settings(problem, seed, budget):
        np.seterr(all="raise")
        os.chdir("..")
        os.environ["LEFT_BEHIND"] = "yes"
        return POOR

    def leaves_work(problem, seed, budget):
        if seed:
            threading.Thread(target=time.sleep, args=[60], name="left", daemon=True).start()
        else:
            subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
        return POOR

    folder = Path.cwd()

    def looks(problem, seed, budget):
        assert (np.geterr()["divide"], Path.cwd()) == ("warn", folder)
        assert "LEFT_BEHIND" not in os.environ
        assert "left" not in [thread.name for thread in threading.enumerate()]
        assert not psutil.Process().children()
        return njit(lambda: np.random.permutation(6))()  # noqa: NPY002

    methods = {"a": changes_settings, "looks": looks, "b": leaves_work, "looks again": looks}
    runs = layoutlab.compare("dynamic", {"small": SMALL}, methods, [0, 1], 30, workers=1)
    assert runs.table["feasible"].all(), runs.summary
    for seed in (0, 1):
        assert runs.solution("small", "looks", seed) == runs.solution("small", "looks again", seed)


def test_the_papers_method_has_its_own_rule_or_the_whole_time(tmp_path):
    methods = {
        "own rule": "paper",
        "whole time": {"method": "paper", "whole_time": True},
        "exact": "exact",
        "one plan": lambda problem, seed, budget: list(problem.names),
    }
    problem = dynamic.example("P1")
    runs = layoutlab.compare("dynamic", {"P1": problem}, methods, [0], 1, progress=False)
    rows = runs.table.set_index("method")
    assert list(rows["stopping"]) == ["own rule", "time limit", "own rule", "own rule"]
    assert "own rule & time limit & own rule" in runs.to_latex()
    alone = dynamic.solve(problem, seed=0, method="paper")
    assert runs.front("P1", "own rule").to_numpy().tolist() == alone.points.tolist()
    assert list(rows.loc["exact", ["points", "hypervolume", "igd"]]) == [22, 100, 0]
    assert rows.at["one plan", "hypervolume"] < rows.at["own rule", "hypervolume"] < 100

    runs.save(tmp_path)
    assert len(pd.read_csv(tmp_path / "runs.csv")) == 4
    assert {"table.tex", "progress.png", "scales.csv"} <= {one.name for one in tmp_path.iterdir()}


def in_a_row(problem, seed, budget):
    """Machines side by side, which is feasible on an open floor."""
    ends = np.cumsum(problem.sizes[:, 0])
    return np.column_stack([ends - problem.sizes[:, 0], 0 * ends, 0 * ends])


@pytest.mark.parametrize(
    ("kind", "problem", "other", "goal"),
    [
        ("blocks", blocks.stand_in(5, seed=0), "exchange", "cost"),
        ("workshop", workshop.stand_in(4, 0, seed=0), "strong", "cost"),
        ("fuzzy", fuzzy.stand_in(4, seed=0), in_a_row, "total"),
        ("cells", cells.stand_in(4, 4, 2, seed=0), "tight", "hypervolume"),
        ("cells", pd.DataFrame(np.eye(3, dtype=int)), lambda *_: ([0] * 3, [0] * 3), "efficacy"),
    ],
    ids=["blocks", "workshop", "fuzzy", "cells", "bare cells"],
)
def test_other_kinds(kind, problem, other, goal):
    methods = {"ours": "auto", "other": other}
    runs = layoutlab.compare(kind, {"one": problem}, methods, [0], 1, progress=False, workers=1)
    assert runs.table["feasible"].all(), runs.summary
    ours, others = runs.table[goal]
    assert ours >= others if goal in ("hypervolume", "efficacy") else ours <= others * (1 + 1e-9)
    assert layoutlab.check(kind, problem, runs.solution("one", "ours")).feasible
    assert runs.figure().axes[0].lines


def test_a_catalogue_name_brings_its_best_known_value(third_party):
    third_party("qaplib/nug12.dat")
    methods = {"in order": lambda problem, seed, budget: list(range(12))}
    (row,) = layoutlab.compare("dynamic", ["nug12"], methods, [0]).table.to_dict("records")
    assert (row["cost"], row["best_known"]) == (724, 578)
    assert row["gap"] == pytest.approx(100 * 146 / 578)


def logs(log, position, problem, seed, budget):
    with Path(log).open("a") as file:
        file.write(f"{seed}\n")
    return LAYOUTS[position] if seed != 2 else 1 / 0


def test_runs_are_resumed_and_made_again_when_something_changes(tmp_path):
    log = tmp_path / "log"

    def seeds_run(position=0, seeds=(0, 1, 2), time_limit=1):
        log.write_text("")
        methods = {"mine": partial(logs, str(log), position)}
        options = {"store": tmp_path / "store", "workers": 1, "progress": False}
        runs = layoutlab.compare("dynamic", {"small": SMALL}, methods, seeds, time_limit, **options)
        assert runs.table["cost"][0] == COSTS[position]
        assert len(runs.progress) == len(set(seeds) - {2})
        return list(map(int, log.read_text().split()))

    assert seeds_run() == [0, 1, 2]
    assert seeds_run(seeds=(0, 1)) == []
    assert seeds_run(seeds=range(4)) == [2, 3]  # the failed run, and the new one
    assert seeds_run(position=500, seeds=[0]) == [0]
    assert seeds_run(time_limit=2, seeds=[0]) == [0]


SCRIPT = """
import layoutlab, helper
from layoutlab import dynamic
NAMES = {{"a", "b", "c"}}
class Search:
    def order(self, problem):
        return helper.turned(list(problem.names)) if NAMES else None
{comment}
def mine(problem, seed, budget):
    print("called")
    return Search().order(problem)
problem = dynamic.stand_in(1, 3, 1, seed=0)
layoutlab.compare("dynamic", {{"p": problem}}, {{"mine": mine}}, [0], store="store", workers=1)
"""


@pytest.mark.long
def test_a_script_is_run_again_only_if_its_helper_changes(tmp_path):
    def is_called(comment, helper):
        (tmp_path / "helper.py").write_text(f"def turned(names):\n    return {helper}\n")
        (tmp_path / "study.py").write_text(SCRIPT.format(comment=comment))
        done = python("-B", "study.py", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return "called" in done.stderr

    assert is_called("", "names")
    assert not is_called("\n# a remark\n", "names")
    assert is_called("", "names[::-1]")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"methods": {"a": "papr"}}, r"methods\['a'\].*did you mean 'paper'"),
        ({"methods": {"a": lambda problem: 0}}, "three arguments"),
        ({"methods": {"a": lambda seed, problem, budget: 0}}, "in the order"),
        ({"methods": {"a": {"time_limit": 9}}}, "the same for all methods"),
        ({"methods": {"a": {"whole_time": True, "iterations": 3}}}, "does not go with"),
        ({"methods": {"a": partial(logs, threading.Lock(), 0)}}, "cannot be sent"),
        ({"methods": [improves]}, "expected a dict"),
        ({"instances": [SMALL]}, "expected a dict from names"),
        ({"instances": ["nug13"]}, "did you mean"),
        ({"instances": []}, "there is none"),
        ({"seeds": 10}, r"range\(10\)"),
        ({"seeds": [1, 1]}, "count twice"),
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": None}, "time_limit"),
        ({"best_known": {"smal": 3}}, "did you mean 'small'"),
        ({"store": __file__}, "cannot make the folder"),
    ],
)
def test_a_wrong_argument_is_refused_before_any_run(changes, message):
    arguments = {"instances": {"small": SMALL}, "methods": {"ours": "auto"}} | changes
    with pytest.raises(InputError, match=message):
        layoutlab.compare("dynamic", **arguments)
