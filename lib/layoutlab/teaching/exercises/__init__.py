"""The answers to the lessons' exercises, with hints for the likely mistakes.

`checks.py` has a kind of check for each form of answer. Each other module lists one notebook's
exercises in `EXERCISES`. Its `REMARKS` say what a student should learn from a right answer.
"""

from importlib import import_module
from typing import Any

from layoutlab.core.errors import InputError, suggest
from layoutlab.teaching.exercises.checks import RIGHT, Check, feedback

LESSONS = "overview", "fuzzy", "cells", "dynamic", "rank", "workshop"


def check_named(name: str) -> Check:
    """The check of an exercise such as "rank 3"."""
    lesson, _, number = name.partition(" ")
    if lesson not in LESSONS:
        raise InputError(f"unknown lesson {lesson!r}; {suggest(lesson, LESSONS)}")
    exercises = import_module(f"{__name__}.{lesson}").EXERCISES
    if number not in map(str, range(1, len(exercises) + 1)):
        raise InputError(f"the {lesson} lesson has checks for exercises 1 to {len(exercises)}")
    return exercises[int(number) - 1]()


def feedback_on(name: str, answer: Any) -> str:
    reply = feedback(check_named(name), answer)
    lesson, _, number = name.partition(" ")
    remarks = import_module(f"{__name__}.{lesson}").REMARKS
    if reply == RIGHT and int(number) in remarks:
        return f"{reply} {remarks[int(number)]}"
    return reply
