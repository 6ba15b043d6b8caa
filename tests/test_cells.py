import copy
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.linear_solver.python import model_builder

import layoutlab
from layoutlab import Budget, CheckError, cells
from layoutlab.planner.cells.solvers.annealing import anneal
from layoutlab.planner.cells.solvers.relaxed_model import RelaxedModel

seeds = st.integers(0, 10_000)


@pytest.fixture(scope="module")
def answer():
    return layoutlab.solve("cells", layoutlab.example("cells"))


def scip_optimum(path):
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(str(path))
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    return solver.objective_value


def cheapest_by_hand(p, machine_cell, part_cell):
    """For each machine type, every set of purchases, then the dearest work into the free time."""
    from scipy.optimize import linprog

    total = 0
    for i in range(len(p.machines)):
        own = np.flatnonzero(p.machine == i)
        away = own[part_cell[p.part[own]] != machine_cell[i]]
        spare = 1 - (p.load[own].sum() - p.load[away].sum()) % 1
        options = [0.0] if not len(away) else []
        for bought in product(range(3), repeat=p.cells) if len(away) else ():
            if p.price[i] * sum(bought) <= p.budget[i]:
                given_out, zeros = p.units[away] * p.subcontract[p.part[away]], np.zeros(len(away))
                costs = np.r_[p.units[away] * p.transfer[p.part[away]] - given_out, -given_out]
                rows = [
                    np.r_[zeros, p.load[away] * (part_cell[p.part[away]] == k)]
                    for k in range(p.cells)
                ]
                rows += [np.r_[p.load[away], zeros], *np.tile(np.eye(len(away)), 2)]
                saved = linprog(costs, rows, [*bought, spare, *(zeros + 1)]).fun
                options.append(p.price[i] * sum(bought) + given_out.sum() + saved)
        total += min(options)
    return total


@pytest.mark.parametrize("method", ["auto", pytest.param("tight", marks=pytest.mark.slow)])
@pytest.mark.parametrize("seed", [0, 3, 5])
def test_payoff_and_compromise_match_brute_force(seed, method):
    p = cells.stand_in(4, 4, 2, seed)
    splits = [np.array(split) for split in product((0, 1), repeat=4) if sum(split) == 2]
    every = np.array(
        [
            (cheapest_by_hand(p, m, j), *cells.design(p, m, j).objectives[1:])
            for m, j in product(splits[:3], splits)
        ]
    )
    result, signed = cells.solve(p, method=method), every * [1, -1, 1]
    for row, order in zip(result.payoff, [(0, 1, 2), (1, 0, 2), (2, 0, 1)]):
        assert row.objectives == pytest.approx(
            every[np.lexsort(signed.round(3).T[list(order[::-1])])[0]]
        )
    assert result.satisfaction == pytest.approx(
        max(cells.memberships(z, result.bounds).min() for z in every), abs=1e-6
    )
    lead = signed - np.multiply(result.compromise.objectives, [1, -1, 1])
    assert not ((lead <= 1e-3).all(axis=1) & (lead < -1e-3).any(axis=1)).any()


@pytest.mark.slow
@settings(max_examples=8)
@given(seeds, st.integers(0, 2), st.integers(0, 2))
def test_both_models_have_the_same_optima_and_pass_the_checker(seed, objective, fewest):
    problem = replace(cells.stand_in(6, 6, 3, seed), min_machines=fewest)
    designs = [
        cells.optimum(model(problem), objective)
        for model in (cells.PublishedModel, cells.TightModel)
    ]
    assert designs[0].objectives[objective] == pytest.approx(designs[1].objectives[objective])
    for design in designs:
        cells.check(problem, cells.design_record(problem, design))


@pytest.mark.slow
@pytest.mark.parametrize("words", [(), ("words",)])
@pytest.mark.parametrize("reading", list(cells.READINGS)[:-1])
@settings(max_examples=3)
@given(seeds, st.integers(0, 1))
def test_enumeration_and_highs_agree_under_every_reading(reading, words, seed, fewest):
    problem = cells.stand_in(5, 5, 3, seed)
    problem = replace(
        problem, min_machines=fewest, demand=problem.demand * 2, price=problem.price / 2,
        budget=problem.budget / 3, max_machines=2,
    )  # fmt: skip
    front = cells.Enumeration(problem, reading, *words).front()
    for one in front[:: 1 + len(front) // 3]:
        held = {k: one.objectives[k] for k in (1, 2)}
        cheapest = cells.optimum(cells.PublishedModel(problem, reading, *words), 0, held)
        assert cheapest.objectives.cost == pytest.approx(one.objectives.cost)
    assert front[0].objectives.cost == pytest.approx(
        cells.optimum(cells.PublishedModel(problem, reading, *words), 0).objectives.cost
    )


def test_the_front_is_what_remains_of_all_designs():
    designs = cells.Enumeration(replace(cells.stand_in(5, 6, 2, seed=1), max_machines=5))
    every = np.array([one.objectives for one in designs.within({})]) * [1, -1, 1]
    assert len(every) == (2**5 - 2 * 6) * (2**6 - 2 * 7) / 2  # two or more of each in both cells
    efficient = {(*z,) for z in every if not ((every <= z).all(1) & (every < z).any(1)).any()}
    assert {(*np.multiply(one.objectives, [1, -1, 1]),) for one in designs.front()} == efficient
    assert designs.front(Budget(0)) is None


@pytest.mark.long
def test_highs_confirms_the_examples_enumeration(answer):
    by_milp = cells.solve(answer.problem, method="tight")
    assert cells.to_measures(cells.to_record(answer.problem, by_milp)) == pytest.approx(
        cells.to_measures(answer.json)
    )
    front = np.array([one.objectives for one in cells.Enumeration(answer.problem).front()])
    for design in (*by_milp.payoff, *cells.trade_off(answer.problem, by_milp.bounds, steps=3)):
        assert np.isclose(front, design.objectives).all(axis=1).any()


@pytest.mark.long
def test_scip_confirms_the_examples_optima(answer, tmp_path):
    ideal, rows = (
        answer.json["ideal"],
        np.array([[row[k] for k in answer.json["ideal"]] for row in answer.json["payoff"]]),
    )
    layoutlab.export("cells", answer.problem, tmp_path / "cost.mps", method="paper")
    assert scip_optimum(tmp_path / "cost.mps") == pytest.approx(ideal["cost"])
    bounds = list(ideal.values()), [rows[:, 0].max(), rows[:, 1].min(), rows[:, 2].max()]
    goals = {
        -ideal["utilisation"]: lambda model: -1 * model.objectives[1],
        ideal["outside_operations"]: lambda model: model.objectives[2],
        -answer.json["satisfaction"]: lambda model: -1 * model.satisfaction(bounds),
    }
    for expected, objective in goals.items():
        model = cells.TightModel(answer.problem)
        model.highs.setObjective(objective(model))
        model.highs.writeModel(str(tmp_path / "goal.mps"))
        assert scip_optimum(tmp_path / "goal.mps") == pytest.approx(expected, rel=1e-4)


def test_renaming_and_reordering_change_no_optimum(answer):
    tables = {
        name: table.replace({"M1": "فرز", "P2": "001"})[::-1]
        for name, table in layoutlab.example("cells").items()
    }
    other = layoutlab.solve("cells", tables).json
    for key in ("ideal", "compromise", "satisfaction"):
        assert other[key] == pytest.approx(answer.json[key])


def test_mu_and_curvature_read_the_ranges():
    low, high = cells.example(0), cells.example(1)
    assert (low.price[0], high.price[0], low.demand[0], high.demand[0]) == (
        45000,
        50784,
        40000,
        35000,
    )
    tables = layoutlab.example("cells")
    tables["settings"].loc[tables["settings"]["key"] == "capacity_curvature", "value"] = 2
    share = (layoutlab.read("cells", tables).capacity[0] - 140_000) / 20_000
    assert (1 - np.exp(-2 * share)) / (1 - np.exp(-2)) == pytest.approx(0.5)


@pytest.mark.slow
@pytest.mark.parametrize("seconds", [0, 2])
def test_a_short_budget_gives_a_checked_design_and_an_open_gap(seconds):
    problem = cells.stand_in(20, 40, 4, seed=0)
    record = cells.to_record(problem, cells.solve(problem, Budget(seconds)))
    cells.check(problem, record)
    assert record["status"] == "feasible"
    assert record["ideal_bound"]["cost"] < record["ideal"]["cost"]
    assert "Time ran out" in cells.summarise(record)


@pytest.mark.slow
@settings(max_examples=6)
@given(seeds)
def test_annealing_finds_the_optima_and_the_relaxed_model_bounds_the_cost(seed):
    problem, rng = cells.stand_in(7, 9, 3, seed), np.random.default_rng(seed)
    front = np.array([one.objectives for one in cells.Enumeration(problem).front()])
    utmost = np.array([0, problem.time @ problem.units, 0])
    for k, best in enumerate([front[:, 0].min(), front[:, 1].max(), front[:, 2].min()]):
        runs = (anneal(problem, np.eye(3)[k], utmost, rng, Budget()) for _ in range(8))
        found = cells.cheapest_remedies(problem, min(runs, key=lambda run: run[0])[1])
        assert found.objectives[k] == pytest.approx(best)
    models = [RelaxedModel(problem, loosely) for loosely in (True, False)]
    loose, close = (model.minimise(model.objectives[0])[1].bound for model in models)
    assert 0.5 * front[0, 0] < loose <= close + 1e-3 <= front[0, 0] + 2e-3


def test_a_satisfaction_of_0_or_1_is_explained():
    answers = (layoutlab.solve("cells", cells.stand_in(5, 6, 2, seed)) for seed in range(12))
    said = {answer.json["satisfaction"]: answer.summary for answer in answers}
    assert "do not conflict" in said[1]
    assert "no design lies between" in said[0]


def test_one_cell_has_nothing_to_trade():
    record = layoutlab.solve("cells", replace(cells.example(), cells=1, max_machines=9)).json
    assert (record["satisfaction"], record["compromise"]["cost"]) == (1, 0)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda r: r["compromise"].update(cost=1), "cost"),
        (lambda r: r["purchases"].pop(), "too few copies"),
        (lambda r: r["machine_cell"].update(M9=1), "machines"),
        (lambda r: r.update(satisfaction=0.9), "satisfaction"),
        (lambda r: r["purchases"][0].update(count=9), "budget"),
    ],
)
def test_the_checker_rejects(answer, change, complaint):
    change(record := copy.deepcopy(answer.json))
    with pytest.raises(CheckError, match=complaint):
        cells.check(answer.problem, record)
