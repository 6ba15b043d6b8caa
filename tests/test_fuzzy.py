import copy
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
import skfuzzy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot

import layoutlab
from benchmarks.fuzzy import control_system, peer_ratings
from layoutlab import Budget, CheckError, InputError, fuzzy
from layoutlab.replications.fuzzy.comparison import SETTINGS

seeds = st.integers(0, 10_000)


@pytest.mark.filterwarnings("ignore::DeprecationWarning:skfuzzy")
def test_inference_agrees_with_scikit_fuzzys_control_system():
    problem = fuzzy.stand_in(5, seed=1)
    problem = replace(problem, links=problem.links * 0.93)
    systems = {
        factor: control_system(factor, problem.rules[factor], 701) for factor in problem.factors
    }
    ours = fuzzy.factor_ratings(problem, fuzzy.Setting(defuzzifier="centroid"))
    links = ~np.eye(5, dtype=bool)
    # The peer samples its output every 0.01, which leaves a small error where clipped shapes cross.
    assert ours[links] == pytest.approx(peer_ratings(problem, systems)[links], abs=1e-4)


@given(st.lists(st.integers(0, 20), min_size=6, max_size=6).filter(any))
def test_defuzzifiers_agree_with_scikit_fuzzy(twentieths):
    heights, axis = np.array(twentieths) / 20, np.linspace(0, 7, 141)
    curve = fuzzy.output_curve(heights, axis).round(12)
    for ours, theirs in {"centroid": "centroid", "fom": "som", "lom": "lom"}.items():
        assert fuzzy.defuzzify(heights, ours) == pytest.approx(skfuzzy.defuzz(axis, curve, theirs))


def test_operators_by_hand():
    a, b = np.array([0.6, 0.4, 0, 0, 0]), np.array([0.8, 0.2, 0, 0, 0])
    werners, yager = fuzzy.Setting("werners", 0.5), fuzzy.Setting("yager", 2)
    assert fuzzy.firing(a, b, werners)[0].tolist() == pytest.approx([0.65, 0.3, 0, 0, 0])
    assert fuzzy.firing(a, b, yager)[0, 0] == pytest.approx(1 - 0.2**0.5)
    strengths, rules = np.pad([[0.3, 0.4]], ((0, 4), (0, 3))), np.zeros((5, 5), int)
    assert fuzzy.aggregate(strengths, rules, werners)[0] == pytest.approx(0.375)
    assert fuzzy.aggregate(strengths, rules, yager)[0] == pytest.approx(0.5)


def test_every_setting_rates_every_link():
    problem = fuzzy.stand_in(6, seed=0)
    problem = replace(problem, weights=np.full(problem.weights.shape, 0.075))  # halves everywhere
    for setting in SETTINGS:
        ratings = fuzzy.factor_ratings(problem, setting)
        assert ((ratings >= 0) & (ratings <= 7)).all()


@given(st.lists(st.integers(1, 9), min_size=3, max_size=6))
def test_consistent_judgements_give_back_their_weights(sizes):
    ratios = np.divide.outer(sizes, sizes)
    assert fuzzy.priorities(ratios) == pytest.approx(np.divide(sizes, sum(sizes)))
    assert fuzzy.consistency_ratio(ratios) == pytest.approx(0)


def test_consistency_ratio_matches_the_eigenvalue():
    ratios = np.array([[1, 3, 1 / 2], [1 / 3, 1, 4], [2, 1 / 4, 1]])
    assert fuzzy.consistency_ratio(ratios) == pytest.approx(
        (max(np.linalg.eigvals(ratios).real) - 3) / 2 / 0.58
    )


def test_rounding_slack_matches_the_worst_corner():
    def weights(below):
        ratios = np.ones((3, 3))
        ratios[np.triu_indices(3, 1)] = below
        return ratios / ratios.T

    printed = np.array([0.17, 0.14, 0.33])
    corners = [
        fuzzy.priorities(weights(printed + nudge)) for nudge in product((-0.005, 0.005), repeat=3)
    ]
    worst = np.abs(corners - fuzzy.priorities(weights(printed))).max(axis=0)
    assert fuzzy.rounding_slack(weights(printed)) == pytest.approx(worst, rel=0.05)


@given(seeds)
def test_the_second_machine_goes_where_brute_force_puts_it(seed):
    problem, totals = fuzzy.stand_in(2, seed), []
    shares = [complex(x, y) for x, y in product((-0.5, 0, 0.5), repeat=2) if x or y]
    sizes = [complex(*size) for size in problem.sizes]
    pick, drop = (
        [complex(*p) - s / 2 for p, s in zip(points, sizes)]
        for points in (problem.pickups, problem.dropoffs)
    )
    for turn, theirs, own in product((1, 1j, -1, -1j), shares, shares):
        length, width = abs((sizes[1] * turn).real), abs((sizes[1] * turn).imag)
        x, y = (
            theirs.real * sizes[0].real - own.real * length,
            theirs.imag * sizes[0].imag - own.imag * width,
        )
        if abs(x) >= (length + sizes[0].real) / 2 or abs(y) >= (width + sizes[0].imag) / 2:
            trips = (
                pick[0] - complex(x, y) - drop[1] * turn,
                complex(x, y) + pick[1] * turn - drop[0],
            )
            cost = sum(
                f * (abs(d.real) + abs(d.imag)) for f, d in zip(problem.flow[[0, 1], [1, 0]], trips)
            )
            spans = [
                max(a, b, abs(c) + (a + b) / 2)
                for a, b, c in zip(problem.sizes[0], (length, width), (x, y))
            ]
            totals.append(cost + np.prod(spans) - problem.sizes.prod(axis=1).sum())
    assert fuzzy.place(problem, (0, 1)).total == pytest.approx(min(totals))


@settings(max_examples=4)
@given(seeds)
def test_the_search_is_checked_and_beats_every_greedy_order(seed):
    problem = fuzzy.stand_in(4, seed)
    problem = replace(
        problem, sizes=problem.sizes / 7, pickups=problem.pickups / 7, dropoffs=problem.dropoffs / 7
    )
    total = fuzzy.check(problem, fuzzy.to_record(problem, fuzzy.solve(problem)))["total"]
    assert (
        total <= min(fuzzy.place(problem, order).total for order in permutations(range(4))) + 1e-5
    )


def test_renaming_and_reordering_keep_chart_and_cost():
    tables = layoutlab.example("fuzzy")
    renamed = {
        name: table.replace({"M1": "اره", "M4": "=4"})[::-1] for name, table in tables.items()
    }
    first, second = (layoutlab.solve("fuzzy", source).json for source in (tables, renamed))
    assert first["total"] == second["total"] == 2307
    assert second["order"] == ["=4", "اره", "M2", "M5", "M3"]


def test_one_factor_needs_no_judgements():
    tables = layoutlab.example("fuzzy")
    only = {"machines": tables["machines"], "links": tables["links"][["from", "to", "supervision"]]}
    assert layoutlab.solve("fuzzy", only, method="paper").json["flow_cost"] == 0


def test_a_spent_budget_still_gives_the_heuristics_layout():
    assert fuzzy.solve(fuzzy.example(), Budget(0)).layout.total == 5943


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda r: r.update(flow_cost=1), "flow_cost"),
        (lambda r: r["layout"][4].update(pickup=r["layout"][4]["dropoff"]), "mirrored"),
        (lambda r: r["layout"].pop(), "placed once"),
        (
            lambda r: r["layout"][1].update(
                x=130, y=0, length=30, pickup=[130, 15], dropoff=[160, 15]
            ),
            "overlaps",
        ),
    ],
)
def test_the_checker_rejects(change, complaint):
    problem = fuzzy.example()
    record = copy.deepcopy(fuzzy.to_record(problem, fuzzy.solve(problem, method="paper")))
    change(record)
    with pytest.raises(CheckError, match=complaint):
        fuzzy.check(problem, record)


def test_an_unknown_defuzzifier_is_refused():
    with pytest.raises(InputError, match="did you mean 'centroid'"):
        fuzzy.defuzzify(np.ones(6), "centriod")


def test_the_inference_is_drawn_on_an_array_of_axes():
    figure, panels = pyplot.subplots(1, 2)
    fuzzy.plot_inference(fuzzy.example(), fuzzy.Setting(), (0, 1), "material_flow", panels=panels)
    assert all(ax.has_data() for ax in panels)
    pyplot.close(figure)
