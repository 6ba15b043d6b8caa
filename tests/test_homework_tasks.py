"""The answers of each homework, worked out again from what a student's copy holds.

The classical tasks are solved with the lessons' own functions, and the others with the library.
"""

import math
from fractions import Fraction
from itertools import combinations, permutations
from random import Random
from types import SimpleNamespace

import moocore
import numpy as np
import pandas as pd
import pytest

import layoutlab
from layoutlab.teaching.exercises import checks
from layoutlab.teaching.homework import HOMEWORK_NAMES
from layoutlab.teaching.homework.tasks import all_questions, homework_named
from test_classics import Names

pytestmark = pytest.mark.xdist_group("classics")
each_homework = pytest.mark.parametrize("name", HOMEWORK_NAMES)


def planning_answers(given):
    lesson = Names("planning")
    loads = {part: -(-given.demand[part] // given.units_per_load[part]) for part in given.demand}
    chart = lesson.from_to_chart(given.departments, given.routings, loads)
    limits = {"A": 120, "E": 80, "I": 40, "O": 1}
    letters = {pair: lesson.letter_for(flow, limits) for pair, flow in given.flows.items()}
    with_reasons = {pair: (letter, "") for pair, letter in given.interviews.items()}
    rel_chart = lesson.combined(letters, with_reasons)
    scrap_rates = [Fraction(rate, 100) for rate in given.scrap_per_cent]
    work = np.dot(given.drilled_units, given.drilling_minutes)
    stations = next(n for n in range(99) if n * 2400 * given.available_per_cent >= 100 * work)
    blocks = lesson.block_layout(given.upper_bay + given.lower_bay, 3, given.areas, 24)
    return {
        "1a": lesson.pq_analysis(given.sales)["running share, %"].iloc[1] / 100,
        "2a": loads["gate"],
        "2b": chart.loc["cutting", "welding"],
        "2c": np.tril(chart).sum(),
        "3a": [pair for pair, letter in rel_chart.items() if letter in "AE"],
        "4a": math.ceil(lesson.units_to_start(given.good_lids, scrap_rates)),
        "4b": stations,
        "4c": stations * given.station_area * 5 / 4,
        "5a": blocks.loc["mills", "length"],
        "5b": lesson.handling_cost(blocks, given.hall_flows),
    }


def layouts_answers(given):
    lesson = Names("layouts")
    swept = lesson.filled(given.sweep_order, given.sizes, lesson.sweep(4, 6, width=2))
    row = given.row_plan
    pairs = lesson.exchangeable_pairs(row)
    return {
        "1a": lesson.assignment_cost(given.order, 3, given.flows),
        "1b": min(lesson.assignment_cost(one, 3, given.flows) for one in permutations(given.order)),
        "2a": lesson.total_closeness(given.rooms, given.hotel_chart)["lounge"],
        "2b": lesson.corelap_order(dict.fromkeys(given.rooms, 1), given.hotel_chart),
        "3a": lesson.neighbours(swept, "T"),
        "3b": lesson.adjacency_score(swept, given.rel_chart),
        "4a": lesson.handling_cost(row, given.row_flows),
        "4b": min(lesson.estimated_cost(row, pair, given.row_flows) for pair in pairs),
        "4c": lesson.handling_cost(lesson.craft_step(row, given.row_flows), given.row_flows),
    }


def grouping_answers(given):
    lesson = Names("grouping")
    first, second, third, fourth = (
        lesson.machine_part_matrix(given.machines, needs)
        for needs in (given.needs, given.second_needs, given.third_needs, given.fourth_needs)
    )
    scores = lesson.checked_by_library(first, given.proposal).objectives
    after_roc = lesson.rank_order_clustering(second)[-1]
    joins = lesson.joining_steps(fourth, lesson.single_link)
    at_threshold = [groups for similarity, groups in joins if similarity >= 0.35][-1]
    return {
        "1a": scores["exceptional"],
        "1b": scores["efficacy"],
        "2a": lesson.binary_value(second.loc["M3"]),
        "2b": after_roc.index,
        "2c": after_roc.columns,
        "3a": lesson.sorted_by_counts(third).columns,
        "3b": lesson.direct_clustering(third)[-1].columns,
        "4a": lesson.similarities(fourth).loc["M2", "M4"],
        "4b": next(group for group in at_threshold if "M1" in group),
        "4c": joins[-1][0],
    }


def decisions_answers(given):
    rooms = [room for room, count in enumerate(given.machine_counts) for _ in range(count)]
    in_one_room = [one == other for one, other in combinations([*rooms, *["hall"] * 4], 2)]

    scores = {"cost": given.cost, "safety": given.safety, "flexibility": given.flexibility}
    alternatives = pd.DataFrame(scores).rename_axis("name").reset_index()
    criteria = pd.DataFrame(
        {
            "name": list(scores),
            "direction": ["min", "max", "max"],
            "weight": given.weights,
            "function": ["v-shape", "usual", "usual"],
            "p": [given.threshold, None, None],
        }
    )

    def flows_among(table):
        return layoutlab.solve("rank", {"alternatives": table, "criteria": criteria}).json["flows"]

    seasons = enumerate([given.summer_flows, given.winter_flows], start=1)
    flows = [(period, *pair, flow) for period, one in seasons for pair, flow in one.items()]
    periods = {
        "departments": pd.DataFrame(given.move_prices.items(), columns=["name", "shift_cost"]),
        "flows": pd.DataFrame(flows, columns=["period", "from", "to", "flow"]),
        "settings": pd.DataFrame({"key": ["rows", "columns"], "value": [1, 3]}),
    }
    plan = layoutlab.check("dynamic", periods, given.managers_plan, compare=True, progress=False)

    points = given.cost_and_closeness
    is_on_front = moocore.is_nondominated(list(points.values()), maximise=[False, True])
    before, after = given.loads * given.euros_a_metre * np.array(given.metres)
    return {
        "1a": sum(in_one_room),
        "2a": flows_among(alternatives[:2])["line"]["plus"],  # with one rival, that is the same
        "2b": flows_among(alternatives)["loop"]["net"],
        "3a": plan.objectives["cost"],
        "3b": plan.best.json["front"][0]["cost"],
        "4a": np.array(list(points))[is_on_front],
        "5a": given.cost_of_moves / (before - after),
        "5b": after + given.cost_of_moves / given.years,
    }


def check_of(question):
    return eval(question.check, vars(checks))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
@each_homework
def test_the_key_agrees_with_an_independent_calculation(name):
    for seed in range(12):
        tasks = homework_named(name).draw(Random(seed))
        given = {}
        exec("\n".join(task.data for task in tasks), given)
        answers = globals()[f"{name}_answers"](SimpleNamespace(**given))
        questions = all_questions(tasks)
        assert list(answers) == list(questions)
        for label, question in questions.items():
            check = check_of(question)
            assert check.fault(answers[label]) is None, (seed, label)
            if isinstance(check, checks.Number):
                assert check.right == pytest.approx(answers[label], abs=1e-9)


@each_homework
def test_all_get_the_same_questions_and_a_classmates_answers_earn_little(name):
    copies = [all_questions(homework_named(name).draw(Random(seed))) for seed in range(10)]
    asked = {tuple((one.text, one.points) for one in copy.values()) for copy in copies}
    assert len(asked) == 1
    assert sum(one.points for one in copies[0].values()) == 20

    def earned(own, copied):
        faults = {label: check_of(own[label]).fault(eval(copied[label].answer)) for label in own}
        return sum(own[label].points for label in own if faults[label] is None)

    assert [earned(copy, copy) for copy in copies] == [20] * len(copies)
    assert np.mean([earned(own, other) for own, other in permutations(copies, 2)]) < 2.5


@each_homework
def test_the_text_shows_every_number_that_the_data_cell_has(name):
    """A problem sheet has only the text."""
    for task in homework_named(name).draw(Random(0)):
        constants = compile(task.data, "data", "exec").co_consts
        flat = pd.core.common.flatten(constants)
        numbers = [one for one in flat if isinstance(one, int | float)]
        assert [one for one in numbers if str(one) not in task.text] == [], task.title


def test_a_number_that_must_not_be_rounded_is_not_taken_rounded():
    exact, rounded = (checks.Number(1235, "A hint.", is_exact=flag) for flag in (True, False))
    assert rounded.fault(1240) is None
    assert exact.fault(1240) == "You are close. A hint."
    assert exact.fault("1,235") is None
