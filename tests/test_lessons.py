"""What a student relies on: the lessons' form, their names, and settings that have an effect."""

import ast
import io
import re
import symtable
from contextlib import redirect_stdout
from importlib import import_module
from unittest import mock

import pytest
from matplotlib import pyplot, rc_context
from matplotlib.text import Text

import layoutlab.notebook as helpers
from conftest import FIVE_PAPERS
from layoutlab.review.papers import CLASSICS, PAPERS
from layoutlab.teaching.course import for_students, for_the_instructor
from layoutlab.teaching.exercises import LESSONS
from lesson_runs import NOTEBOOKS
from notebook_tools import code_of, opened, part_of, tagged

WITH_EXERCISES = CLASSICS | {kind: NOTEBOOKS[kind] for kind in (*FIVE_PAPERS, "plant")}
each_lesson = pytest.mark.parametrize("kind", FIVE_PAPERS)


def source_of(cells):
    return "\n".join(cell.source for cell in code_of(cells))


def bound_by(cells):
    """The global names that these cells assign or define."""
    table = symtable.symtable(source_of(cells), "lesson", "exec")
    return {symbol.get_name() for symbol in table.get_symbols() if symbol.is_assigned()}


def globals_read_in_functions(source):
    def below(table):
        for child in table.get_children():
            yield from (s.get_name() for s in child.get_symbols() if s.is_global())
            yield from below(child)

    return set(below(symtable.symtable(source, "lesson", "exec")))


def names_in(source):
    return {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}


@each_lesson
def test_no_later_cell_overwrites_what_an_exercise_needs(kind):
    lesson = opened(PAPERS[kind].notebook)
    method = part_of(lesson, 1)
    taught = [cell for cell in method if cell not in tagged(lesson, "work")]
    answers = bound_by(tagged(lesson, "work"))
    solutions = tagged(for_the_instructor(lesson), "work")
    given = bound_by(taught)
    needed = (names_in(source_of(solutions)) - bound_by(solutions)) & given
    needed |= globals_read_in_functions(source_of(method)) & given
    later = bound_by([*part_of(lesson, 2), *part_of(lesson, 3)])
    assert later & (answers | needed) == set()
    assert answers & given == set()


@pytest.mark.parametrize("name", [*FIVE_PAPERS, *CLASSICS])
def test_every_function_and_class_has_a_docstring(name):
    lesson = for_the_instructor(opened(WITH_EXERCISES[name]))
    nodes = ast.walk(ast.parse(source_of(lesson.cells)))
    defined = [node for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    assert len(defined) > 5
    assert [node.name for node in defined if not ast.get_docstring(node)] == []


@each_lesson
def test_part_1_stands_without_the_paper_and_has_six_exercises(kind):
    lesson = opened(PAPERS[kind].notebook)
    text = "\n".join(cell.source for cell in part_of(lesson, 1))
    assert re.findall(r"(?i)our copy|\b(?:table|equation|figure) \d|ledger|part 2", text) == []
    assert re.findall(r"\*\*Exercise (\d)", text) == list("123456")
    assert text.index("### Summary") < text.index("### Further reading")


@pytest.mark.parametrize("lesson", WITH_EXERCISES)
def test_a_lesson_uses_each_of_its_checks_once_and_by_name(lesson):
    text = source_of(opened(WITH_EXERCISES[lesson]).cells)
    checks = re.findall(r'check_answer\("(.*?)"', text)
    known = import_module(LESSONS[lesson]).EXERCISES
    assert sorted(checks) == sorted(f"{lesson} {check.__name__}" for check in known)


@pytest.mark.parametrize("lesson", WITH_EXERCISES)
def test_exercises_are_numbered_in_order_and_spread_over_the_lesson(lesson):
    notebook = for_students(opened(WITH_EXERCISES[lesson]))
    text = "\n".join(cell.source for cell in notebook.cells)
    numbers = re.findall(r"\*\*Exercise (\d)", text)
    assert numbers == list("123456"[: len(numbers)])

    answers = tagged(notebook, "work") + tagged(notebook, "check")
    taught = 0  # the cells of code that have been shown since the last exercise
    gaps = []
    for cell in code_of(notebook.cells):
        if cell in tagged(notebook, "work"):
            gaps.append(taught)
            taught = 0
        elif cell not in answers:
            taught += 1
    assert gaps[0] <= 15
    assert gaps.count(0) <= len(gaps) / 3, "exercises are bunched together"


def shown_by(cell, scope):
    """Run a cell, and return what it prints, its last value, and the text in its pictures."""
    tree, printed, texts = ast.parse(cell.source), io.StringIO(), []
    last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None

    def note_picture(name=None):
        texts.extend(text.get_text() for text in pyplot.gcf().findobj(Text))
        pyplot.close("all")

    with (
        rc_context(),
        redirect_stdout(printed),
        mock.patch.multiple(helpers, show=note_picture, setup=mock.Mock(), explorer=mock.Mock()),
    ):
        exec(compile(tree, "cell", "exec"), scope)
        value = eval(compile(ast.Expression(last.value), "cell", "eval"), scope) if last else None
    return printed.getvalue(), None if isinstance(value, mock.Mock) else str(value), texts


# For each setting of a student's copy: two runs that differ in that setting alone.
CHANGES = {
    "rank": {"threshold": [50, 500], "round_weights": [True, False]},
    "workshop": {"floor_length": [24, 26], "floor_width": [16, 18], "departments": [True, False]},
    "fuzzy": {
        "operator": ["minmax", "yager"],
        "r": [2, 5],
        "defuzzifier": ["coa", "fom"],
        "flow_weight": [1, 2],
        "space_weight": [1, 2],
    },
    "cells": {"mu": [0.5, 0.2]},
    "dynamic": {"instances": ["P9", "P1"], "iterations": [20, 5], "seed": [0, 1]},
}
# `r` tunes only the other operators, as its comment says. A short search shows its seed.
ALONG_WITH = {"r": {"operator": "yager"}, "seed": {"iterations": 10}}


@pytest.mark.slow
@each_lesson
def test_every_setting_in_a_students_copy_changes_what_it_shows(kind):
    copy = for_students(opened(PAPERS[kind].notebook))
    assert bound_by(tagged(copy, "parameters")) == {*CHANGES[kind], "own_file"}
    *beyond, own = code_of(part_of(copy, 3))
    assert own.source == f'notebook.solve_own("{kind}", own_file)'
    for name, values in CHANGES[kind].items():
        scopes = [{}, {}]
        for scope, value in zip(scopes, values):
            for cell in code_of(part_of(copy, 0)):
                shown_by(cell, scope)
            scope |= ALONG_WITH.get(name, {}) | {name: value}
        differs = (shown_by(cell, scopes[0]) != shown_by(cell, scopes[1]) for cell in beyond)
        assert any(differs), name
