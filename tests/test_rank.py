import copy
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymcdm.methods import PROMETHEE_II

import layoutlab
from layoutlab import CheckError, InputError, InputWarning, rank
from layoutlab.papers.rank import solve_published
from layoutlab.papers.rank.problem import THRESHOLDS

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


def answer_for(problem):
    return layoutlab.solve("rank", problem, progress=False)


def relations_by_double_loop(values, weights):
    """PROMETHEE I for the usual function, in whole numbers, so that ties are exact."""
    count = len(values)
    plus = [0] * count
    minus = [0] * count
    for row, rival in permutations(range(count), 2):
        preference = weights @ (values[row] > values[rival])
        plus[row] += preference
        minus[rival] += preference

    relations = {}
    for row, rival in permutations(range(count), 2):
        if plus[row] == plus[rival] and minus[row] == minus[rival]:
            relations[f"A{row}", f"A{rival}"] = "indifferent"
        elif plus[row] >= plus[rival] and minus[row] <= minus[rival]:
            relations[f"A{row}", f"A{rival}"] = "preferred"
        elif (plus[row] - plus[rival]) * (minus[row] - minus[rival]) > 0:
            relations[f"A{row}", f"A{rival}"] = "incomparable"
    return relations


@given(seeds)
def test_the_partial_order_agrees_with_a_double_loop(seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(0, 3, (9, 4))
    weights = rng.integers(1, 4, 4)
    criteria = [rank.Criterion(f"C{index}") for index in range(4)]
    answer = answer_for(table(values, *criteria, weights=weights))
    expected = relations_by_double_loop(values, weights)

    pairs = answer.tables["partial_order"]
    assert len(pairs) == 36
    for pair in pairs.itertuples():
        assert pair.relation == expected[pair.first, pair.second]
    winner, *rivals = answer.json["ranking"]
    incomparable = [name for name in rivals if expected.get((winner, name)) == "incomparable"]
    assert answer.json["partial_order"]["incomparable_with_winner"] == incomparable
    assert (f"{winner} is incomparable with" in answer.summary) == bool(incomparable)


def test_rounding_noise_does_not_break_indifference():
    criteria = [rank.Criterion(name) for name in "abc"]
    problem = table([[1, 1, 0], [0, 0, 1]], *criteria, weights=np.array([0.1, 0.2, 0.3]))
    assert np.ptp(rank.solve(problem).plus) > 0
    assert answer_for(problem).tables["partial_order"]["relation"].tolist() == ["indifferent"]


def test_a_long_table_lists_no_pairs_and_says_so():
    longest = answer_for(rank.stand_in(100, 3, seed=0))
    assert len(longest.tables["partial_order"]) == 4950
    assert "not listed" not in longest.summary

    # A0 has the most wins, but it also loses to every rival on the second criterion.
    values = [[2, 0], [1, 2], *[[1, 1]] * 99]
    criteria = [rank.Criterion(name) for name in "ab"]
    too_long = answer_for(table(values, *criteria, weights=np.array([0.7, 0.3])))
    assert too_long.json["partial_order"]["pairs"] is None
    assert too_long.tables["partial_order"].empty
    assert "not listed, because there are more than 100 alternatives" in too_long.summary
    assert "A0 is incomparable with A1, A2, A3, A4, A5 and 95 more:" in too_long.summary


def test_the_checker_rejects_a_wrong_partial_order():
    answer = answer_for(rank.example())
    right = answer.json["partial_order"]
    pair, *others = right["pairs"]
    for change in (
        {"pairs": [pair | {"relation": "incomparable"}, *others]},
        {"pairs": [pair | {"first": pair["second"], "second": pair["first"]}, *others]},
        {"pairs": others},
        {"pairs": [pair, pair, *others]},
        {"pairs": None},
        {"incomparable_with_winner": ["A5"]},
    ):
        with pytest.raises(CheckError):
            rank.check(answer.problem, answer.json | {"partial_order": right | change})


@pytest.mark.parametrize("function", THRESHOLDS)
@pytest.mark.parametrize("decimals", [0, 1, 9])  # few decimals give ties, and leads of just q or p
@pytest.mark.parametrize("seed", range(5))
def test_the_fast_flows_are_those_of_the_definitions(function, decimals, seed):
    rng = np.random.default_rng(seed)
    values = rng.uniform(-10, 10, (70, 4)).round(decimals)
    criteria = [
        rank.Criterion(f"C{index}", index % 2 == 0, function, q=q, p=p, s=1.5)
        for index, (q, p) in enumerate([(0, 0), (0.3, 2), (1, 1), (2, 5)])
    ]
    problem = table(values, *criteria, weights=rng.uniform(0.1, 1, 4))
    fast = rank.solve(problem)
    defined = solve_published(problem)
    np.testing.assert_allclose(fast.plus_by_criterion, defined.plus_by_criterion, atol=1e-12)
    np.testing.assert_allclose(fast.minus_by_criterion, defined.minus_by_criterion, atol=1e-12)
    assert fast.ranks.tolist() == defined.ranks.tolist()
