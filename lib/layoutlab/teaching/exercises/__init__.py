"""The answers to the lessons' exercises, with hints for the likely mistakes.

`checks.py` has a kind of check for each form of answer. Each notebook has a module of answers:
`overview.py`, `plant.py`, or a paper's `replications/<kind>/exercises.py`. It defines two things:

- `EXERCISES` holds a function for each exercise, in the notebook's order. The function computes the
  right answer and returns the check.
- `REMARKS` says, by the exercise's number, what a student should learn from a right answer.
"""

from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from layoutlab.core.errors import InputError, suggest
from layoutlab.review.papers import PAPERS, REPLICATIONS, has_module
from layoutlab.teaching.exercises.checks import RIGHT, Check, feedback

# The module with each lesson's answers.
LESSONS = {
    "overview": f"{__name__}.overview",
    **{
        kind: f"{REPLICATIONS}.{kind}.exercises" for kind in PAPERS if has_module(kind, "exercises")
    },
    "plant": f"{__name__}.plant",
}


class _Exercise(NamedTuple):
    """Where an exercise is found."""

    lesson: ModuleType
    number: int  # from 1


def check_named(name: str) -> Check:
    """The check of an exercise such as "rank 3"."""
    exercise = _find(name)
    make_check = exercise.lesson.EXERCISES[exercise.number - 1]
    return make_check()


def feedback_on(name: str, answer: Any) -> str:
    """What a student reads about an answer to an exercise such as "rank 3"."""
    reply = feedback(check_named(name), answer)
    exercise = _find(name)
    remark = exercise.lesson.REMARKS.get(exercise.number)
    if reply == RIGHT and remark:
        return f"{reply} {remark}"
    return reply


def _find(name: str) -> _Exercise:
    lesson, _, number = name.partition(" ")
    if lesson not in LESSONS:
        raise InputError(f"unknown lesson {lesson!r}; {suggest(lesson, LESSONS)}")
    module = import_module(LESSONS[lesson])
    count = len(module.EXERCISES)
    known_numbers = [str(known) for known in range(1, count + 1)]
    if number not in known_numbers:
        raise InputError(f"the {lesson} lesson has checks for exercises 1 to {count}")
    return _Exercise(module, int(number))
