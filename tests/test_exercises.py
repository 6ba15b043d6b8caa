"""Each check tells a blank from a wrong answer, hints, and accepts a right answer in any form."""

from functools import cache
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from layoutlab import InputError, notebook
from layoutlab.teaching.exercises import LESSONS, check_named
from layoutlab.teaching.exercises.checks import (
    RIGHT,
    UNATTEMPTED,
    Function,
    Name,
    Number,
    Order,
    SameMembers,
    feedback,
)

EXERCISES = [
    f"{lesson} {number}"
    for lesson in LESSONS
    for number, _ in enumerate(import_module(LESSONS[lesson]).EXERCISES, start=1)
]
each_exercise = pytest.mark.parametrize("name", EXERCISES)
pytestmark = pytest.mark.xdist_group("exercises")
check_of = cache(check_named)


def unfinished(*arguments):
    raise NotImplementedError


def right_forms(check):
    right = check.right
    if isinstance(check, Number):
        forms = [right, np.float64(right), f"{right:.6g}", [right], float(f"{right:.3g}")]
        return forms + ([round(100 * right, 1), f"{100 * right:.1f} %"] if check.is_share else [])
    if isinstance(check, Name):
        return [right, right.upper(), f" {right.lower()} ", right.replace("_", " "), [right]]
    if isinstance(check, Order):
        return [right, tuple(right), np.array(right), ", ".join(right).upper(), pd.Index(right)]
    if isinstance(check, SameMembers):
        members = sorted(right)
        as_lists = [one if isinstance(one, str) else list(one) for one in members]
        return [set(members), members[::-1], as_lists, np.array(members), pd.Series(members)]

    def rounded(*arguments):
        result = right(*arguments)
        return round(result, 3) if isinstance(result, float) else np.array(result)

    return [right, rounded]


def likely_mistakes(check):
    return check.mistakes.items() if isinstance(check, Number | Name) else check.mistakes


@each_exercise
def test_a_blank_is_not_called_wrong(name):
    check = check_of(name)
    blanks = [..., None] + ([unfinished, lambda *_: ...] if isinstance(check, Function) else [])
    assert [feedback(check, blank) for blank in blanks] == [UNATTEMPTED] * len(blanks)


@each_exercise
def test_a_right_answer_counts_in_any_form(name):
    check = check_of(name)
    for form in right_forms(check):
        assert feedback(check, form) == RIGHT, form


@each_exercise
def test_each_likely_mistake_gets_its_own_hint(name):
    check = check_of(name)
    for wrong, hint in likely_mistakes(check):
        assert feedback(check, wrong) == f"Not yet. {hint}", wrong


@each_exercise
def test_a_near_miss_and_nonsense_are_wrong_and_get_different_replies(name):
    check = check_of(name)
    if isinstance(check, Number):
        near, words = check.right * 1.031, "You are close"
    elif isinstance(check, Name):
        near = next(c for c in check.choices if c not in (check.right, *check.mistakes))
        words = check.hint
    elif isinstance(check, Order):
        *start, last_but_one, last = check.right
        near, words = [*start, last, last_but_one], f"in place {len(start) + 1}"
    elif isinstance(check, SameMembers):
        near, words = sorted(check.right)[1:], "0 wrong and 1 missing"
    else:
        first, odd = check.cases[0], check.right(*check.cases[1])
        near, words = (
            lambda *case: odd if repr(case) == repr(first) else check.right(*case),
            "It should give",
        )
    assert feedback(check, near).startswith("Not yet.")
    assert words in feedback(check, near)
    assert feedback(check, "no idea").startswith("Not yet.")
    assert words not in feedback(check, "no idea")


@each_exercise
def test_a_function_must_use_every_argument(name):
    check = check_of(name)
    if not isinstance(check, Function):
        assert feedback(check, lambda: check.right).startswith("Not yet.")
        return
    first = check.cases[0]
    assert "must use its arguments" in feedback(check, lambda *_: check.right(*first))
    assert "returns nothing" in feedback(check, lambda *_: None)
    for position, fixed in enumerate(first):

        def ignoring_one(*case, position=position, fixed=fixed):
            return check.right(*case[:position], fixed, *case[position + 1 :])

        assert feedback(check, ignoring_one) != RIGHT, position


@pytest.mark.parametrize(
    ("right", "answer", "is_right"),
    [
        (0.1675, 0.168, True),
        (0.625, 0.63, True),
        (0.625, 0.6, False),  # too coarse to show that the student has it
        (0.625, "0,625", True),
        (106419, "106,419", True),
        (106419, 106400, True),
        (106419, 106420 + 1, False),
        (85, 86, False),
        (1, True, False),
        (5, float("nan"), False),
    ],
)
def test_how_far_a_number_may_be_rounded(right, answer, is_right):
    assert (feedback(Number(right, "A hint."), answer) == RIGHT) == is_right


def test_an_error_in_a_students_function_is_named_and_stops_nothing(capsys):
    notebook.check_answer("rank 3", lambda lead, q, p: lead / 0)
    assert capsys.readouterr().out.startswith("Your code stopped with ZeroDivisionError")


def test_only_a_right_answer_earns_the_explanation(capsys):
    for answer in ("shared labour", "flexibility"):
        notebook.check_answer("rank 5", answer)
    right, wrong = capsys.readouterr().out.splitlines()
    assert right.startswith("Right. Every variation triples.")
    assert "triples" not in wrong


def test_a_copy_from_an_earlier_release_finds_its_checks_by_number():
    assert check_named("rank 1") == check_named("rank normalised_cost")


@pytest.mark.parametrize("name", ["rnak 1", "rank 6", "rank", "rank normalized"])
def test_an_unknown_exercise_is_an_error(name):
    with pytest.raises(InputError):
        notebook.check_answer(name, 1)
