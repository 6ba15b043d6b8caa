"""Every test of a conclusion has a control, and every such test can fail."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from layoutlab import dynamic, fuzzy, rank
from layoutlab.core.files import recorded
from layoutlab.core.paper import Paper
from layoutlab.papers.dynamic.algorithm import Choices, published_plans
from layoutlab.replications.cells import invented_plants as cells_plants
from layoutlab.replications.dynamic import experiment
from layoutlab.replications.fuzzy import invented_plants as fuzzy_plants
from layoutlab.replications.fuzzy.savings import savings
from layoutlab.replications.rank import evidence as rank_evidence
from layoutlab.replications.workshop import invented_plants as workshop_plants
from layoutlab.review import studies
from layoutlab.review.ledger import Ledger, prose_of, restore
from layoutlab.review.papers import PAPERS
from layoutlab.review.trial_tables import is_described_by
from layoutlab.review.trials import FAILS, NO_BETTER, NO_CONTROL, PASSES, PassMark, overall_answer

ABOVE_FIVE = PassMark("above five", is_reached_by=lambda n: n > 5, describe=str)


def trial(method, control, conclusion="conclusion/weights"):
    return ABOVE_FIVE.trial(conclusion, "some data", ("method", method), ("control", control))


@cache
def recorded_run(kind):
    return prose_of(restore(recorded() / kind))


@pytest.mark.parametrize(
    ("method", "control", "answer", "verdict"),
    [
        (9, 1, PASSES, "repaired"),
        (9, 7, NO_BETTER, "unresolved"),
        (1, 9, FAILS, "unresolved"),  # our usual reading excuses it
        (1, 1, FAILS, "unresolved"),
    ],
)
def test_only_a_pass_that_the_control_misses_confirms(method, control, answer, verdict):
    ledger = Ledger("rank")
    ledger.decide(trial(method, control))
    assert trial(method, control).answer == answer
    assert ledger.show("conclusion/weights").rows[0]["verdict"] == verdict


@pytest.mark.parametrize(
    ("results", "answer"),
    [
        ([], "not tested"),
        ([(9, 1), (9, 2)], "yes"),
        ([(9, 1), (9, 9)], "partly"),
        ([(9, 1), (1, 1)], "partly"),
        ([(9, 9), (1, 1)], NO_BETTER),
        ([(1, 1)], "no"),
    ],
)
def test_a_conclusion_holds_only_as_far_as_all_its_tests_pass(results, answer):
    assert overall_answer([trial(*one) for one in results]) == answer


def test_a_users_trial_without_a_control_confirms_nothing():
    ledger = Ledger("rank")
    ledger.trial("ranking/winner", "my table", True, "the same winner")
    assert ledger.conclusions().at["ranking/winner", "other data"] == NO_CONTROL


@pytest.mark.parametrize("kind", PAPERS)
def test_every_judged_conclusion_has_a_test_with_a_control(kind):
    run = recorded_run(kind)
    judged = run.claims.query("role == 'conclusion' and verdict != 'unverifiable'")["claim"]
    assert set(judged) == {one.conclusion for one in run.trials if one.on_papers_data}
    assert all(one.control and one.control.name != one.method.name for one in run.trials)


def rank_trials_that_must_fail():
    """Scores that no longer favour A1, and a published ranking that ours runs against."""
    example = rank.example()
    reversed_rows = replace(example, values=example.values[::-1])
    study = studies.load("rank", "tables")["result"]
    for run in study["rankings"]:
        run |= {"first three": "2, 3, 4", "rank correlation": -run["rank correlation"]}
    return [
        *rank_evidence.trials_on_the_example(reversed_rows, "A1"),
        *rank_evidence.trials_on_yang_and_kuo(study),
    ]


@pytest.mark.parametrize("kind", PAPERS)
def test_every_pass_mark_is_missed_by_a_control_or_by_a_broken_method(kind):
    trials = list(recorded_run(kind).trials)
    used = {(one.conclusion, one.pass_mark) for one in trials}
    if kind == "rank":
        trials += rank_trials_that_must_fail()
    missed = [one for one in trials if not (one.method.passes and one.control.passes)]
    if kind == "cells":  # the control reaches this one mark, so a broken method must miss it
        entry = Paper(kind).review["tests"]["satisfaction"]
        assert entry["fails_with"]  # test_broken_methods.py runs these
        missed += [one for one in trials if is_described_by(entry, one)]
    assert used - {(one.conclusion, one.pass_mark) for one in missed} == set()


def test_the_papers_method_can_fail_the_tests_on_invented_plants():
    """The recorded controls miss these marks. Here the method gets the control's results."""
    compromises = studies.load("cells", "compromises")["result"]
    for levels in compromises.values():
        levels["compromise"] = levels["one goal"]
    effort = studies.load("workshop", "effort")["result"]
    for plants in effort["by traffic"].values():
        for solves in plants:
            solves["with"] = solves["control"]
    trials = [*cells_plants.trials(compromises), *workshop_plants.trials(effort)]
    assert [one.answer for one in trials] == [FAILS] * 6


@pytest.mark.parametrize(
    ("kind", "conclusions"),
    [
        ("fuzzy", {"merit", "conclusion/dead-space", "conclusion/flow-cost"}),
        ("cells", {"lambda/optimum"}),
        ("dynamic", set()),
        ("rank", set()),
        ("workshop", {"faster"}),
    ],
)
def test_plants_are_invented_in_several_ways(kind, conclusions):
    ways = defaultdict(set)
    for one in recorded_run(kind).trials:
        if "plants" in one.data and "published" not in one.data:
            ways[one.conclusion].add(one.data)
    assert set(ways) == conclusions
    assert all(len(data) >= 3 for data in ways.values())


def test_two_far_ends_are_not_a_diverse_front():
    best = np.array([(100 + k, 50 + k) for k in range(11)], float)
    assert experiment.diversity(best, best) == 1
    assert experiment.diversity(best[[0, -1]], best) == 0.2
    assert experiment.diversity(best[:5], best) == 0.5
    assert experiment.convergence(best[[0, -1]], best) == 0
    # The box under the steps has 0 + 1 + … + 9 squares. Without the point (105, 55), one is lost.
    assert experiment.convergence(np.delete(best, 5, axis=0), best) == pytest.approx(44 / 45)


@pytest.mark.parametrize("choice", Choices._fields)
def test_each_choice_changes_the_search_and_keeps_a_true_front(choice):
    p1, changed = dynamic.example(), Choices(**{choice: True})
    runs = [
        (published_plans(p1, seed=seed), published_plans(p1, seed=seed, choices=changed))
        for seed in range(8)
    ]
    other = next(other for ours, other in runs if not np.array_equal(ours, other))
    assert len(np.unique(other, axis=0)) == len(other)
    named = [[[p1.names[k] for k in where.argsort()] for where in plan] for plan in other]
    points = sorted({dynamic.objectives(p1, plan) for plan in named})
    assert all(cheaper[1] < dearer[1] for cheaper, dearer in pairwise(points))
    assert len(points) == len(other) or choice == "keep_ties"


def test_a_saving_is_the_geometric_mean_with_a_t_interval():
    runs = fuzzy_plants.runs_on("related factors", plants=1)
    for row in runs:
        is_small = row[0].startswith(("6", "8"))
        cost = {True: 50, False: 200}[is_small] if row[2] == "one min/max COA run" else 200
        row[3:5] = cost, cost
    saving = savings(runs)["savings"]["total"]["one min/max COA run"]["Karray"]
    margin = 3.182446 * np.log(2) / 3**0.5  # t with 3 degrees of freedom, and logs of ± ln 2
    expected = [50, 100 - 50 * np.exp(margin), 100 - 50 * np.exp(-margin)]
    assert saving == pytest.approx(expected, abs=1e-3)


def test_the_related_factors_are_the_most_like_the_papers_example():
    example = fuzzy_plants.likeness(fuzzy.example())
    study = studies.load("fuzzy", "invented")["result"]

    def distance(way):
        return sum(abs(study[way]["likeness"][trait] - example[trait]) for trait in example)

    assert min(study, key=distance) == "related factors"
