import copy
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymcdm.methods import PROMETHEE_II

import layoutlab
from layoutlab import CheckError, InputError, InputWarning, rank

PEER_NAMES = {
    "usual": "usual",
    "u-shape": "ushape",
    "v-shape": "vshape",
    "level": "level",
    "linear": "vshape_2",
}
seeds = st.integers(0, 10_000)


def table(values, *criteria, weights=None):
    values = np.array(values, dtype=float).reshape(len(values), -1)
    names = tuple(f"A{i}" for i in range(len(values)))
    return rank.Problem(
        names, criteria, values, np.ones(len(criteria)) if weights is None else weights
    )


@given(seeds, st.sampled_from(list(PEER_NAMES)), st.booleans())
def test_flows_agree_with_pymcdm(seed, function, ties):
    rng = np.random.default_rng(seed)
    values = rng.integers(-9, 9, (12, 4)) if ties else rng.uniform(-9, 9, (12, 4))
    types, weights = np.array([1, -1, 1, -1]), rng.dirichlet(np.ones(4))
    criteria = (rank.Criterion(f"C{j}", types[j] > 0, function, q=2, p=5) for j in range(4))
    peer = PROMETHEE_II(PEER_NAMES[function], p=np.full(4, 5.0), q=np.full(4, 2.0))
    expected = peer(values * 1.0, weights, types, validation=False)
    assert rank.solve(table(values, *criteria, weights=weights)).net == pytest.approx(
        expected, abs=1e-9
    )


def test_gaussian_matches_its_formula():
    values = np.random.default_rng(0).normal(size=100).round(1)
    expected = (1 - np.exp(-(np.subtract.outer(values, values).clip(0) ** 2) / 8)).sum(axis=1) / 99
    assert rank.solve(
        table(values, rank.Criterion("C", True, "gaussian", s=2))
    ).plus == pytest.approx(expected)


def test_a_lead_equal_to_the_threshold_is_not_past_it():
    assert 0.4 - 0.1 > 0.3
    assert rank.solve(table([0.4, 0.1], rank.Criterion("C", True, "u-shape", q=0.3))).plus[0] == 0


def test_a_far_outlier_costs_no_precision():
    problem = table([-1e14, 1.001, 1.0015, 1.002], rank.Criterion("C", True, "v-shape", p=0.002))
    assert rank.solve(problem).plus == pytest.approx(np.array([0, 1, 1.25, 1.75]) / 3, abs=1e-9)


@given(seeds)
def test_reordering_changes_no_flow(seed):
    problem, order = rank.stand_in(15, 6, seed), np.random.default_rng(seed).permutation(15)
    shuffled = rank.Problem(
        problem.names, problem.criteria[::-1], problem.values[order, ::-1], problem.weights[::-1]
    )
    assert rank.solve(shuffled).net == pytest.approx(rank.solve(problem).net[order])
    rank.check(shuffled, rank.to_record(shuffled, rank.solve(shuffled)))


def test_ties_share_a_rank():
    assert rank.solve(table([1, 3, 3, 0], rank.Criterion("C"))).ranks.tolist() == [3, 1, 1, 4]


@pytest.mark.parametrize(("column", "value"), [("handling_cost", 0), ("flexibility", -1)])
def test_psi_names_the_column_that_it_cannot_use(column, value):
    tables = layoutlab.example("rank")
    tables["criteria"]["weight"], tables["alternatives"].loc[2, column] = None, value
    with pytest.raises(InputError, match=f"row 4, column '{column}'"):
        layoutlab.solve("rank", tables)


def test_psi_warns_of_constant_columns_and_of_folding_back():
    values = np.c_[np.ones(40), np.tile([1, 9], 20)]
    with pytest.warns(InputWarning) as doubts:
        rank.psi(table(values, rank.Criterion("flat"), rank.Criterion("wild")))
    assert ["'wild'" in str(doubts[0].message), "'flat'" in str(doubts[1].message)] == [True, True]


@pytest.mark.slow
@given(seeds, st.sampled_from([1, 6]))
def test_stability_intervals_match_a_scan(seed, top):
    problem = rank.stand_in(6, 3, seed)
    result = rank.solve(problem)
    low, high = rank.stability_intervals(problem, result, top).iloc[0][["from", "to"]]
    for weight in np.linspace(0.013, 0.987, 20):
        weights = np.r_[weight, result.weights[1:] / result.weights[1:].sum() * (1 - weight)]
        same = (rank.solve(problem.with_weights(weights)).order[:top] == result.order[:top]).all()
        assert same == (low <= weight <= high)


def test_acceptability_of_two_opposed_layouts_is_even():
    problem = table([[1, 0], [0, 1]], rank.Criterion("a"), rank.Criterion("b"))
    assert rank.acceptability(problem, rank.solve(problem)).to_numpy() == pytest.approx(
        0.5, abs=0.02
    )


def test_gaia_keeps_all_of_two_criteria():
    result = rank.solve(rank.stand_in(7, 2, seed=1))
    plane = rank.gaia(result)
    assert plane.quality == pytest.approx(1)
    assert plane.alternatives @ plane.decision_axis == pytest.approx(result.net)


def test_outranking_leaves_conflicting_flows_incomparable():
    graph = rank.outranking(rank.solve(rank.example()))
    assert set(graph.edges) == {(0, 4), (4, 6), (6, 1), (6, 5), (5, 2), (1, 3), (2, 3), (3, 7)}


def test_leave_one_out_finds_a_reversal():
    problem = replace(rank.example(), weights=None)
    after = rank.solve(problem.without(0)).net
    assert after[0] > after[4]
    assert rank.leave_one_out(problem).at["A1", "reversals"] == "A2 over A6"


def test_the_checker_rejects_wrong_flows_and_order():
    answer = layoutlab.solve("rank", layoutlab.example("rank"))
    wrong = copy.deepcopy(answer.json)
    wrong["flows"]["A3"]["plus"] += 0.001
    for record in (wrong, answer.json | {"ranking": answer.json["ranking"][::-1]}):
        with pytest.raises(CheckError):
            rank.check(answer.problem, record)
