"""The parts of `compare` that need no worker: solutions, evaluators, hashes and statistics."""

import json
import pickle
import re
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from numba import njit

import layoutlab
from conftest import ROOT, read
from layoutlab import Budget, InputError, blocks, cells, dynamic, fuzzy, rank, workshop
from layoutlab.planner.api.comparison import statistics
from layoutlab.planner.api.comparison.fingerprint import Fingerprint
from layoutlab.planner.api.comparison.indicators import FrontScale, InstanceFacts
from layoutlab.planner.api.comparison.scoring import score
from layoutlab.planner.api.comparison.timing import HandedIn
from layoutlab.planner.api.goals import Goals
from layoutlab.planner.dynamic.rivals.nsga2 import nsga2
from layoutlab.planner.dynamic.rivals.restarts import faq, two_opt

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
RELEASE = ROOT / "tests" / "released" / "53d002b"

# What `check` takes from a program


def test_a_result_and_its_plans_in_every_form():
    problem = dynamic.stand_in(2, 3, 2, seed=1)
    result = dynamic.solve(problem)
    front = dynamic.to_record(problem, result)["front"]
    expected = {"cost": result.costs[0], "closeness": result.closeness[-1], "points": len(front)}
    names = [point["plan"] for point in front]
    for solution in (result, result.plans, list(result.plans), front, names, np.array(names)):
        assert layoutlab.check("dynamic", problem, solution).objectives == expected
    assert layoutlab.check("dynamic", problem, names[0]).objectives["cost"] == result.costs[0]
    with pytest.raises(InputError, match="another problem"):
        layoutlab.check("blocks", blocks.example(), result)


@pytest.mark.parametrize(
    ("kind", "problem", "options"),
    [
        (fuzzy, fuzzy.stand_in(3, seed=0), {"method": "paper"}),
        (workshop, workshop.stand_in(3, 0, seed=0), {"method": "strong"}),
        (blocks, blocks.stand_in(4, seed=0), {"effort": 0.01}),
        (cells, cells.stand_in(4, 4, 2, seed=0), {}),
        (rank, rank.stand_in(4, 3, seed=0), {}),
    ],
)
def test_the_result_of_each_solver(kind, problem, options):
    result = kind.solve(problem, **options)
    checked = layoutlab.check(kind.__name__.rpartition(".")[2], problem, result)
    assert (checked.feasible, checked.json["misstated"]) == (True, [])


@pytest.mark.parametrize(
    "solution", [[], [[0, 1], [2]], [[[[0]]]], [0.5, 1, 2, 3], [[0, 1, 2, 3], 4], 7, [{"plan": 1}]]
)
@pytest.mark.parametrize("kind", ["dynamic", "blocks", "cells"])
def test_a_solution_in_no_known_shape_is_refused(kind, solution):
    problem = {
        "dynamic": dynamic.stand_in(2, 2, 2, seed=0),
        "blocks": blocks.stand_in(4, seed=0),
        "cells": cells.stand_in(4, 4, 2, seed=0),
    }[kind]
    with pytest.raises(InputError, match="the solution"):
        layoutlab.check(kind, problem, solution)


# The evaluator, against the checker


def random_cases(rng):
    spare = dynamic.on_grid(2, 3, rng.random((3, 4, 4)), rng.random(4), rng.random((4, 4)))
    yield "dynamic", spare, np.array([rng.permutation(6) for _ in range(3)])
    yield "dynamic", spare, rng.permutation(6)[:4]
    yield "dynamic", replace(spare, chart=None), rng.permutation(6)[:4]
    rooms = blocks.stand_in(5, seed=1)
    for changes in ({}, {"metric": "euclidean"}, {"closeness_weight": 2}):
        yield "blocks", replace(rooms, **changes), rng.uniform(1, 9, (5, 4))
    shop = workshop.stand_in(5, 2, seed=1)
    yield "workshop", shop, rng.uniform(1, 9, (len(shop.items), 4))
    machines = replace(fuzzy.stand_in(5, seed=1), flow_weight=3, space_weight=0.5)
    places = np.column_stack([rng.uniform(0, 300, (5, 2)), rng.integers(4, size=5)])
    yield "fuzzy", machines, places
    yield "fuzzy", replace(machines, closeness_weight=2), places
    matrix = layoutlab.read("cells", pd.DataFrame(np.eye(4, 5, dtype=int) | np.eye(4, 5, 1, int)))
    yield "cells", matrix, (rng.integers(3, size=4), rng.integers(3, size=5))
    yield "cells", cells.stand_in(4, 4, 2, seed=0), ([0, 1, 1, 0], [1, 0, 1, 0])


@pytest.mark.parametrize("seed", range(3))
def test_the_evaluator_agrees_with_the_checker(seed):
    for kind, problem, solution in random_cases(np.random.default_rng(seed)):
        evaluate = layoutlab.evaluator(problem)
        objectives = layoutlab.check(kind, problem, solution).objectives
        if kind == "blocks":
            objectives["total"] = objectives["cost"] - 2 * objectives["adjacency"]
        expected = [objectives[goal] for goal in evaluate.goals]
        assert np.ravel(evaluate(solution)) == pytest.approx(expected), kind


def test_a_plants_total_is_what_our_solver_minimises():
    problem = layoutlab.read("plant", RELEASE / "templates" / "plant.xlsx")
    plan = json.loads(read(RELEASE / "results" / "plant.json"))["candidates"][0]
    rows = pd.DataFrame(plan["layout"])[["x", "y", "length", "width"]].to_numpy()
    assert layoutlab.evaluator(problem)(rows) == pytest.approx(plan["scores"]["cost"])


def test_the_kernel_serves_compiled_code_and_bad_input_crashes_nothing():
    evaluate = layoutlab.evaluator(dynamic.stand_in(2, 2, 2, seed=0))
    plan = np.array([[0, 1, 2, 3], [1, 0, 2, 3]])
    assert njit(lambda kernel, data: kernel(plan, *data))(evaluate.kernel, evaluate.data) == (
        evaluate(plan)
    )
    for bad in ([0, 1, 2, 9], [0, 1, -1, 2], [0, 1, 2], np.zeros((3, 4))):
        with pytest.raises(InputError):
            evaluate(bad)
    with pytest.raises(InputError, match="but rank"):
        layoutlab.evaluator(rank.stand_in(3, 2, seed=0))


@pytest.mark.parametrize("rival", [nsga2, faq, two_opt])
@pytest.mark.parametrize("periods", [1, 3])
def test_a_rival_keeps_fixed_departments_and_spare_locations(rival, periods):
    flows = np.random.default_rng(0).integers(0, 9, (periods, 4, 4))
    problem = replace(dynamic.on_grid(2, 3, flows, np.ones(4)), fixed=((2, 5),))
    for plans in rival(problem, 0, Budget(), iterations=3):
        assert layoutlab.check("dynamic", problem, plans).feasible


# Fingerprints

SOURCE = """
import numpy as np
from functools import cache
from numba import njit
STEPS = 5
TABLE = np.arange(4)
RNG = np.random.default_rng(1)
class Move:
    size = 2
    def apply(self, x): return x + self.size + 1
    @staticmethod
    def undo(x): return x - 3
@njit
def kernel(x): return x * 7
@cache
def remembered(x): return remembered(x - 1) if x else 11
def make(factor):
    def mine(problem, seed, budget, tries=13):
        return [Move().apply(STEPS) * factor, TABLE, RNG, kernel, remembered, lambda: 17, np.sin]
    return mine
mine = make(19)
"""


def digest_of(source, file="cell 1"):
    namespace = {"__name__": "__main__"}
    exec(compile(source, file, "exec"), namespace)
    return Fingerprint(namespace["mine"]).digest


@pytest.mark.parametrize(
    "old",
    ["= 5", "(4)", "rng(1)", "= 2", "size + 1", "- 3", "* 7", "else 11", "=13", ": 17", "(19)"],
)
def test_any_change_that_a_function_can_see_changes_its_fingerprint(old):
    assert SOURCE.count(old) == 1
    assert digest_of(SOURCE.replace(old, re.sub(r"\d+", "8", old))) != digest_of(SOURCE)


def test_comments_other_cells_and_unused_code_do_not():
    assert digest_of(f"# a remark\n\nUNUSED = 1\n{SOURCE}", "cell 9") == digest_of(SOURCE)
    assert Fingerprint(partial(max, 1)).digest != Fingerprint(partial(min, 1)).digest


# Indicators and tests


def test_hypervolume_and_igd_by_hand():
    """Scaled, the fronts are (0, 1), (1, 0) and the lone point (0.5, 0.5)."""
    ends = np.array([[100.0, 10], [300, 50]])
    middle = np.array([[200.0, 30]])
    scale = FrontScale(Goals(("cost", "closeness"), (1, -1)), [ends, middle])
    joint = 0.5 * 0.1 + 0.5 * 0.6 + 0.1 * 1.1
    assert scale.hypervolume(middle) == pytest.approx(100 * 0.6**2 / joint)
    assert scale.hypervolume(ends) == pytest.approx(100 * 0.21 / joint)
    assert scale.igd(ends) == pytest.approx(0.5**0.5 / 3)


def test_a_gap_is_positive_where_a_value_is_worse():
    assert InstanceFacts(Goals(("efficacy",), (-1,)), 0.8).gap(0.6) == pytest.approx(25)
    assert InstanceFacts(Goals(("cost",)), 200).gap(190) == pytest.approx(-5)


def losses_of(**by_method):
    """Each method has a list of runs for each instance."""
    rows = [
        (instance, method, loss)
        for method, instances in by_method.items()
        for instance, runs in enumerate(instances)
        for loss in runs
    ]
    return pd.DataFrame(rows, columns=["instance", "method", "loss"])


@pytest.mark.parametrize("seed", range(5))
def test_the_rank_sum_test_against_all_splits(seed):
    values = np.random.default_rng(seed).integers(0, 6, 10) + np.repeat([0.0, 2], 5)
    ranks = pd.Series(values).rank().to_numpy()
    sums = np.array([ranks[list(split)].sum() for split in combinations(range(10), 5)])
    exact = np.mean(abs(sums - 27.5) >= abs(ranks[:5].sum() - 27.5))
    tests = statistics.wilcoxon(losses_of(a=[values[:5]], b=[values[5:]]), None, 0.05)
    assert tests["p"].item() == pytest.approx(exact)


def test_the_signed_rank_test_against_all_signs():
    others = np.array([103, 98, 109, 112, 105, 99.5, 120])
    ranks = np.array([3, 2, 5, 6, 4, 1, 7])
    sums = np.array([np.dot(signs, ranks) for signs in product([0, 1], repeat=7)])
    losses = losses_of(a=[[100]] * 7, b=others[:, None])
    over_all = statistics.wilcoxon(losses, "a", 0.1).iloc[-1]
    assert over_all["p"] == pytest.approx(2 * np.mean(sums <= 3))
    assert (over_all["instance"], over_all["outcome"]) == ("all", "better")


def test_holms_correction_and_too_few_runs():
    assert statistics.holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    for count, others, outcome in [
        (3, 1, "too few runs to tell"),
        (4, 1, "better"),
        (4, 2, "too few runs to tell"),
        (5, 2, "better"),
    ]:
        failed = {f"b{number}": [[np.inf] * count] for number in range(others)}
        tests = statistics.wilcoxon(losses_of(a=[range(count)], **failed), "a", 0.05)
        assert set(tests["outcome"]) == {outcome}
    alike = losses_of(a=[[7] * 9] * 6, b=[[7] * 9] * 6, c=[[7] * 9] * 6)
    assert set(statistics.wilcoxon(alike, None, 0.2)["outcome"]) == {"no clear difference"}
    assert statistics.friedman(alike, 0.05).p == 1


def test_friedmans_test_by_its_formula():
    """With the same order on N instances, the statistic is 2N, and p is exp(−N)."""

    def same_order(count):
        return losses_of(a=[[1]] * count, b=[[2]] * count, c=[[3]] * count)

    ranks, p, outcome = statistics.friedman(same_order(6), 0.05)
    assert (list(ranks), p, outcome) == ([1, 2, 3], pytest.approx(np.exp(-6)), "the methods differ")
    assert "too few instances" in statistics.friedman(same_order(4), 0.05).outcome


@cache
def invented_comparison():
    """Method "a_1" is better than "<b>&" in every run, and "c" fails once."""
    rows = []
    records = {}
    for (method, base), seed in product({"a_1": 100, "<b>&": 110, "c": 99}.items(), range(6)):
        key = f"{method}{seed}"
        rows.append({"instance": "50% [x]", "method": method, "seed": seed, "run": key})
        measures = {"feasible": True, "cost": base + seed, "seconds": 1, "stopping": "own rule"}
        records[key] = {"measures": measures, "progress": [[0.5, base + seed]]}
    records["c5"] = {"measures": {"feasible": False, "error": "=oops"}}
    facts = {"50% [x]": InstanceFacts(Goals(("cost",)), 100)}
    return layoutlab.Comparison("dynamic", rows, records, facts, time_limit=2, cores=1)


def test_the_table_for_a_paper(tmp_path):
    runs = invented_comparison()
    latex = runs.to_latex()
    assert r"instance & best known & a\_1 & \textless{}b\textgreater{}\& & c \\" in latex
    row = r"50\% {[}x] & 100 & $\mathbf{2.50} \pm 1.87$ & $12.50 \pm 1.87$$^-$"
    row += r" & $1.00 \pm 1.58$ (5/6)"
    assert row in latex
    assert "<b>" not in runs._repr_html_()
    assert "a_1 against <b>&: better on 50% [x]." in runs.summary
    runs.save(tmp_path)
    assert "'=oops" in read(tmp_path / "runs.csv")


def test_a_method_without_a_line_is_named_in_the_picture():
    rows = [{"instance": "one", "method": name, "seed": 0, "run": name} for name in ("a", "b")]
    measures = {"feasible": True, "cost": 5, "seconds": 3, "stopping": "time limit"}
    records = {
        "a": {"measures": measures, "progress": [[3, 5]]},
        "b": {"measures": {"feasible": False, "error": "oops"}},
    }
    facts = {"one": InstanceFacts(Goals(("cost",)), None)}
    runs = layoutlab.Comparison("dynamic", rows, records, facts, time_limit=2, cores=1)
    assert runs.figure().axes[0].get_title().endswith("too many runs failed: b")
    assert "a went over the time limit in 1 run, up to 3.00 s." in runs.to_latex()
    assert "standard deviation" not in runs.to_latex()
    assert "at least 4 seeds" in runs.summary


def test_unchecked_solutions_are_mentioned_unless_the_others_improve_steadily():
    problem = fuzzy.stand_in(2, seed=0)

    def remark_on(distances):
        layouts = [[[0, 0, 0], [distance, 0, 0]] for distance in distances]
        handed_in = [HandedIn(0, pickle.dumps(layout)) for layout in layouts]
        return score("fuzzy", problem, handed_in)["measures"].get("remark", "")

    assert "only 200 of 300 solutions were checked" in remark_on(range(1000, 1300))
    assert remark_on(range(1300, 1000, -1)) == ""


def test_degrees_do_not_pass_for_quarter_turns():
    with pytest.raises(InputError, match="0, 1, 2 or 3"):
        layoutlab.check("fuzzy", fuzzy.stand_in(2, seed=0), [[0, 0, 0], [1000, 0, 90]])
