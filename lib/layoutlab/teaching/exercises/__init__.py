"""The answers to the lessons' exercises, with hints for the likely mistakes.

`checks.py` has a kind of check for each form of answer. Each notebook has a module of answers:
one in this package, or a paper's `replications/<kind>/exercises.py`. It defines two things:

- `EXERCISES` holds a function for each exercise. The function computes the right answer and returns
  the check. A notebook asks for it by name. Copies from an earlier release ask by its number in
  this list, so a new exercise goes at the end.
- `REMARKS` says, by that number, what a student should learn from a right answer.
"""

from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from layoutlab.core.errors import InputError, suggest
from layoutlab.review.papers import CLASSICS, PAPERS, REPLICATIONS, has_module
from layoutlab.teaching.exercises.checks import RIGHT, Check, feedback

# The module with each lesson's answers.
LESSONS = {
    "overview": f"{__name__}.overview",
    **{lesson: f"{__name__}.{lesson}" for lesson in CLASSICS},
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
    """The check of an exercise such as "rank linear_preference"."""
    exercise = _find(name)
    make_check = exercise.lesson.EXERCISES[exercise.number - 1]
    return make_check()


def feedback_on(name: str, answer: Any) -> str:
    """What a student reads about an answer to an exercise such as "rank linear_preference"."""
    reply = feedback(check_named(name), answer)
    exercise = _find(name)
    remark = exercise.lesson.REMARKS.get(exercise.number)
    if reply == RIGHT and remark:
        return f"{reply} {remark}"
    return reply


def _find(name: str) -> _Exercise:
    """An exercise by its lesson, and by the name or the number of its function."""
    lesson, _, label = name.partition(" ")
    if lesson not in LESSONS:
        raise InputError(f"unknown lesson {lesson!r}; {suggest(lesson, LESSONS)}")
    module = import_module(LESSONS[lesson])
    for number, make_check in enumerate(module.EXERCISES, start=1):
        if label in (make_check.__name__, str(number)):
            return _Exercise(module, number)
    known = [make_check.__name__ for make_check in module.EXERCISES]
    raise InputError(f"the {lesson} lesson has no check {label!r}; {suggest(label, known)}")
