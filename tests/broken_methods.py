"""Ways to break each paper's method on purpose, and a short way to rerun each test on it.

`CASES` has an entry for each table [tests.NAME] of a paper's review.toml. The words for a breakage
are the ones that the report prints.
"""

from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import NamedTuple
from unittest import mock

import numpy as np

from layoutlab import cells, dynamic, fuzzy, rank
from layoutlab.papers import cells as cells_paper
from layoutlab.papers import fuzzy as fuzzy_paper
from layoutlab.papers import rank as rank_paper
from layoutlab.papers import workshop as workshop_paper
from layoutlab.papers.dynamic import algorithm
from layoutlab.papers.fuzzy import chart, inference, placement
from layoutlab.papers.workshop import model
from layoutlab.papers.workshop.problem import FLOOR
from layoutlab.planner import cells as cells_planner
from layoutlab.planner import rank as rank_planner
from layoutlab.replications.cells import claims as cells_claims
from layoutlab.replications.cells import evidence as cells_evidence
from layoutlab.replications.cells import invented_plants as cells_plants
from layoutlab.replications.cells import optima
from layoutlab.replications.dynamic import experiment, instances
from layoutlab.replications.fuzzy import comparison, supplied_plants
from layoutlab.replications.fuzzy import evidence as fuzzy_evidence
from layoutlab.replications.fuzzy import invented_plants as fuzzy_plants
from layoutlab.replications.fuzzy.savings import savings
from layoutlab.replications.rank import evidence as rank_evidence
from layoutlab.replications.rank import published_tables
from layoutlab.replications.workshop import invented_plants as workshop_plants
from layoutlab.replications.workshop import model_correctness, model_size
from layoutlab.review import studies
from layoutlab.review.supplied import Supplied, supplements
from layoutlab.review.worksheet import Worksheet


class Case(NamedTuple):
    """`run` returns trials. Each breakage is a function that returns a context manager."""

    run: Callable
    breakages: dict[str, Callable]
    files: tuple[str, ...] = ()


def setting(owner, name, value):
    return lambda: mock.patch.object(owner, name, value)


def wrapping(owner, name, wrapper):
    """A breakage in which `wrapper` gets the true function, and then that function's arguments."""

    def patch():
        true = getattr(owner, name)
        return mock.patch.object(owner, name, lambda *args, **kw: wrapper(true, *args, **kw))

    return patch


def together(*breakages):
    @contextmanager
    def patch():
        with ExitStack() as stack:
            for breakage in breakages:
                stack.enter_context(breakage())
            yield

    return patch


def trials_after(kind, compute=Worksheet.replicate):
    def run():
        sheet = Worksheet(kind)
        compute(sheet)
        return sheet._trials

    return run


# fuzzy


def simulated_comparison():
    study = savings(fuzzy_plants.runs_on("related factors", plants=8))
    trials = []
    for conclusion in fuzzy_evidence.MEASURE_BY_CONCLUSION:
        trials += fuzzy_evidence._trials_of(conclusion, {"related factors": study})
    return [trial for trial in trials if trial.method.name == "best of 30 settings"]


def comparison_on_four_plants(sheet):
    """These plants were picked because the true method wins on them, and random ratings do too."""
    seeds = {6: 15, 8: 4, 10: 3, 12: 19}
    plants = {f"fuzzy/{size}": fuzzy_plants.related_factors(size, seeds[size]) for size in seeds}
    sheet._take(Supplied(given=list(supplements("fuzzy")), data=plants))
    supplied_plants.put_comparison(sheet, fuzzy.Shapes())


def charts_changed(change):
    return wrapping(comparison, "closeness_charts", lambda true, *args: change(true(*args)))


def without_a_factor(true, *args):
    ratings = true(*args)
    ratings[..., -1] = 0
    return ratings


def ignoring_r(operator):
    def fixed(true, first, *rest):
        return true(first, *rest[:-1], 1)

    return together(*(wrapping(inference, f"_{operator}_{word}", fixed) for word in ("and", "or")))


def rule_tables(sizes):
    return setting(
        fuzzy_paper, "paper_rules", lambda: {size: np.zeros((5, size)) for size in sizes}
    )


BROKEN_CHARTS = {
    "random ratings": charts_changed(
        lambda charts: np.random.default_rng(0).random(np.shape(charts))
    ),
    "no search over the settings": charts_changed(lambda charts: [charts[-1]] * len(charts)),
}
UPSIDE_DOWN = wrapping(
    chart, "aggregate", lambda true, fired, rules, how: true(fired, rules[::-1], how)
)

FUZZY = {
    "simulation": Case(simulated_comparison, BROKEN_CHARTS),
    "supplied": Case(trials_after("fuzzy", comparison_on_four_plants), BROKEN_CHARTS),
    "chart": Case(
        trials_after("fuzzy"),
        {
            "the weights ignored": wrapping(
                chart, "weight_terms", lambda true, weights, shapes: true(0 * weights, shapes)
            ),
            "one factor left out": wrapping(chart, "_ratings_by_setting", without_a_factor),
            "the rule tables upside down": UPSIDE_DOWN,
        },
    ),
    "layout": Case(
        trials_after("fuzzy"),
        {
            "no check for overlap": setting(placement, "OVERLAP_TOLERANCE", 1e6),
            "a wrong sign in the cost": wrapping(
                placement.Placer, "_total", lambda true, *args: -true(*args)
            ),
        },
    ),
    "rules": Case(
        trials_after("fuzzy"),
        {
            "rules that multiply with each factor": rule_tables([5**n for n in range(1, 7)]),
            "rules for every pair of factors": rule_tables([5 * n for n in range(1, 7)]),
        },
    ),
    "operators": Case(
        trials_after("fuzzy"),
        {
            "the parameter of Werners's operator ignored": ignoring_r("werners"),
            "the parameter of Yager's operator ignored": ignoring_r("yager"),
            "the rule tables upside down": UPSIDE_DOWN,
        },
    ),
}


# cells


def choosing(score):
    """The compromise is the design whose three ratings give the highest score."""

    def fairest(designs, bounds):
        return max(designs, key=lambda design: score(cells.memberships(design.objectives, bounds)))

    solver = import_module("layoutlab.planner.cells.solvers.solve")
    return together(setting(cells_planner, "fairest", fairest), setting(solver, "fairest", fairest))


def model_read_as(reading):
    """The solver takes this reading of the model, and the checker does not."""

    def with_it(true, *args):
        return true(*args, reading)

    return together(
        wrapping(cells_planner, "Enumeration", with_it),
        wrapping(cells_paper, "PublishedModel", with_it),
    )


def subcontracting_everything(problem, readings, groupings):
    return [cells.design(problem, *grouping) for grouping in groupings]


def satisfaction_on_the_example(sheet):
    found = optima.find_optima(cells.example(), ["words"], optima.printed_bounds(sheet))
    cells_evidence._test_satisfaction(sheet, found)


def compromises_on_three_plants():
    first_way = dict([next(iter(cells_plants.WAYS.items()))])
    with mock.patch.multiple(cells_plants, PLANTS=3, WAYS=first_way):
        return cells_plants.trials(cells_plants.compromises(Worksheet("cells")))


def precision(sheet):
    shown = cells.printed_design(cells.example())
    cells_claims._test_precision(sheet, ["words"], optima.grouping_of(shown))


def feasibility(sheet):
    cells_claims._test_feasibility(sheet, cells.example(), optima.printed_bounds(sheet))


BROKEN_RATINGS = {
    "a wrong sign in the ratings": choosing(lambda ratings: -ratings.min()),
    "only the cost rated": choosing(lambda ratings: ratings[0]),
}
BROKEN_COMPROMISES = BROKEN_RATINGS | {"the ratings added up": choosing(sum)}

CELLS = {
    "satisfaction": Case(trials_after("cells", satisfaction_on_the_example), BROKEN_COMPROMISES),
    "compromise": Case(compromises_on_three_plants, BROKEN_COMPROMISES),
    "feasible": Case(
        trials_after("cells", feasibility),
        {
            "no limit on a machine's spare time": model_read_as("free transfers"),
            "one machine used in several cells": model_read_as("words"),
        },
    ),
    "efficacy": Case(trials_after("cells"), BROKEN_RATINGS),
    "precision": Case(
        trials_after("cells", precision),
        {
            "the uncertain ranges ignored": wrapping(
                optima, "problem_from", lambda true, tables, mu, bend: true(tables, 0.5, bend)
            ),
            "no search for cheap remedies": setting(
                optima, "_with_cheapest_remedies", subcontracting_everything
            ),
        },
    ),
}


# dynamic


def five_runs_on_p1():
    sheet, p1 = Worksheet("dynamic"), dynamic.example()
    with mock.patch.object(experiment, "RUNS", 5):
        measures = experiment.measure(sheet.paper, p1, instances.best_front(p1), 1000, seed=0)
    return experiment.trials("P1", measures)


def searching_on(**changes):
    """The search sees other data than those that its plans are judged on."""

    def changed(true, problem):
        data = true(problem)
        return data._replace(**{name: by * getattr(data, name) for name, by in changes.items()})

    return wrapping(algorithm, "_kernel_data", changed)


def local_search_with(iterations=None, **choices):
    def changed(true, data, starts, costs, closeness, own_iterations, own_choices, *rest):
        length = own_iterations if iterations is None else iterations
        return true(data, starts, costs, closeness, length, own_choices._replace(**choices), *rest)

    return wrapping(algorithm, "_local_search", changed)


BROKEN_SEARCHES = {
    "no local search": local_search_with(iterations=0),
    "a wrong sign in the closeness": searching_on(chart=-1),
    "the cost of moving ignored": searching_on(shift_costs=0),
}

DYNAMIC = {
    "near": Case(five_runs_on_p1, BROKEN_SEARCHES),
    "spread": Case(five_runs_on_p1, BROKEN_SEARCHES),
    "acceptance": Case(
        five_runs_on_p1,
        {
            "no local search": BROKEN_SEARCHES["no local search"],
            "no acceptance rule": local_search_with(accept_any=True),
        },
    ),
}


# rank


def with_cost_maximised(problem):
    return replace(problem, criteria=tuple(replace(one, maximise=True) for one in problem.criteria))


def exchanging_wins_and_losses(true, problem):
    result = true(problem)
    return type(result)(result.weights, result.minus_by_criterion, result.plus_by_criterion)


def weighting_by_variation(true, problem):
    steps = true(problem)
    return replace(steps, weights=steps.variation / steps.variation.sum())


def on_yang_and_kuo():
    with mock.patch.object(Worksheet, "keep"):  # the checker would stop a broken ranking
        study = published_tables.published_tables(Worksheet("rank"))
    return rank_evidence.trials_on_yang_and_kuo(study)


def on_the_eight_layouts():
    return rank_evidence.trials_on_the_example(rank.example(), "A1")


BROKEN_PSI = {
    "a wrong sign in PSI's variation": together(
        wrapping(rank_paper, "psi", weighting_by_variation),
        wrapping(import_module("layoutlab.papers.rank.promethee"), "psi", weighting_by_variation),
    ),
    "costs counted as gains": together(
        wrapping(rank_paper, "psi", lambda true, problem: true(with_cost_maximised(problem))),
        wrapping(rank_planner, "solve", lambda true, problem: true(with_cost_maximised(problem))),
    ),
}
BROKEN_RANKINGS = BROKEN_PSI | {
    "wins and losses exchanged": wrapping(rank_planner, "solve", exchanging_wins_and_losses)
}
TABLES = published_tables.YANG_KUO, published_tables.BRANS

RANK = {
    "winner": Case(on_the_eight_layouts, BROKEN_RANKINGS),
    "weights": Case(trials_after("rank"), BROKEN_PSI),
    "published-winner": Case(on_yang_and_kuo, BROKEN_RANKINGS, TABLES),
    "published-ranking": Case(on_yang_and_kuo, BROKEN_RANKINGS, TABLES),
}


# workshop


def in_departments(problem, one, other):
    return problem.items[one].parent != FLOOR


def of_departments(count):
    return lambda problem, *pair: sum(problem.items[k].is_department for k in pair) == count


def wrong_sign(is_affected):
    def add(true, built, problem, one, other, misprints):
        true(built, problem, one, other, ["separation"] if is_affected(problem, one, other) else [])

    return wrapping(model, "_add_separation", add)


def dropped(is_affected):
    def add(true, built, problem, one, other, misprints):
        if not is_affected(problem, one, other):
            true(built, problem, one, other, misprints)

    return wrapping(model, "_add_separation", add)


def branches(has_departments):
    plant = workshop_plants.plant(0, has_departments, "mostly inside")
    return {"nodes": workshop_plants._solve_to_a_proof(plant, 0).nodes}


# The first call is with the true model, and every breakage is measured against that.
branches_without_departments = cache(lambda: branches(False))


def branches_on_one_plant():
    without = branches_without_departments()
    solves = {"with": branches(True), "without": without, "control": without}
    return workshop_plants.trials({"by traffic": {"mostly inside": [solves]}})


def the_workshop_in_time():
    """The true model takes most of a minute, so its result is the recorded one."""
    study = studies.load("workshop", "example")["result"]
    is_broken = model._add_separation.__module__ == __name__  # a breakage of this file replaced it
    if is_broken:
        study["with"] = workshop_plants.solve_the_workshop(has_departments=True)
    return [workshop_plants.trial_on_the_workshop(study)]


AGAINST_THE_CHECKER = trials_after(
    "workshop", lambda sheet: model_correctness.compare_with_the_checker(sheet, [])
)
NO_DEPARTMENTS = wrapping(
    workshop_paper,
    "published_model",
    lambda true, plant, *rest: true(plant.without_departments(), *rest),
)
OVERLAP_INSIDE = {"overlap allowed inside a department": dropped(in_departments)}

WORKSHOP = {
    "departments": Case(
        AGAINST_THE_CHECKER,
        {
            "a wrong sign between two departments": wrong_sign(of_departments(2)),
            "a wrong sign between a department and a facility": wrong_sign(of_departments(1)),
            "a wrong sign inside a department": wrong_sign(in_departments),
        },
    ),
    "linear": Case(
        AGAINST_THE_CHECKER,
        {
            "a wrong sign against overlap": wrong_sign(of_departments(0)),
            "a wrong sign in the distance": wrapping(
                model, "_add_distance", lambda true, *args: true(*args[:-1], ["distance"])
            ),
            "no walls": setting(model, "_add_containment", lambda *_: None),
        },
    ),
    "fewer": Case(
        trials_after("workshop", lambda sheet: model_size.put_counts(sheet, [])),
        {"the departments ignored": NO_DEPARTMENTS, **OVERLAP_INSIDE},
    ),
    "branches": Case(
        branches_on_one_plant, {"the departments ignored": NO_DEPARTMENTS, **OVERLAP_INSIDE}
    ),
    "seconds": Case(
        the_workshop_in_time,
        {**OVERLAP_INSIDE, "overlap allowed everywhere": dropped(lambda *_: True)},
    ),
}

CASES = {"fuzzy": FUZZY, "cells": CELLS, "dynamic": DYNAMIC, "rank": RANK, "workshop": WORKSHOP}


@contextmanager
def broken(breakage):
    """Slow steps are remembered by their arguments, so a broken method must get other keys."""
    salt = repr(breakage)
    salted = wrapping(import_module("joblib"), "hash", lambda true, value: true((salt, value)))
    with salted(), breakage():
        yield
