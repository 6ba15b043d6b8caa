"""Does each slow solve once for each input, however many cells and tests of a process ask for it.

An input counts by its content, so a cell that has changed one gets another answer. A test that
patches a method, or that compares two solves of one input, must not use this.
"""

import copy
import os
from contextlib import ExitStack, contextmanager
from functools import wraps
from pathlib import Path
from unittest import mock

import highspy
import joblib

import layoutlab
from layoutlab import Budget, cells, dynamic, fuzzy, workshop
from layoutlab.planner import dynamic as dynamic_planner
from layoutlab.planner.cells.solvers import enumeration
from layoutlab.replications.fuzzy import comparison

SLOW = [
    *((module, "solve") for module in (layoutlab, cells, dynamic, fuzzy, workshop)),
    (comparison, "experiment"),
    (dynamic, "best_closeness"),
    (dynamic_planner, "best_closeness"),
    (dynamic_planner, "solve"),
    (enumeration, "machine_table"),
    (enumeration.Enumeration, "front"),
    (workshop, "solve_published"),
]
_solved = {}


def _is_more_than_its_content(argument):
    """A budget has a clock, and a file can change under its name."""
    if isinstance(argument, str | os.PathLike):
        return Path(argument).is_absolute() or bool(Path(argument).suffix)
    return isinstance(argument, Budget)


def _once(owner, name):
    solve = getattr(owner, name)

    @wraps(solve)
    def remembering(*arguments, **options):
        # A module that is first imported during the patch would keep this function for good.
        is_patched = getattr(owner, name) is remembering
        if not is_patched or any(map(_is_more_than_its_content, [*arguments, *options.values()])):
            return solve(*arguments, **options)
        key = joblib.hash((solve.__module__, solve.__qualname__, arguments, options))
        if key not in _solved:
            _solved[key] = solve(*arguments, **options)
        return copy.deepcopy(_solved[key])

    return remembering


def _fields_of(thing):
    """All that one of HiGHS's own objects holds, in types that can be hashed."""
    if not type(thing).__module__.startswith("highspy"):
        return thing
    if hasattr(thing, "__members__"):
        return thing.name
    values = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    return {name: _fields_of(value) for name, value in values.items() if not callable(value)}


def _minimize_once(highs, objective):
    """The last solution is part of the input, as HiGHS starts from it."""
    highs.setObjective(objective, highspy.ObjSense.kMinimize)
    start = highs.getSolution().col_value
    key = joblib.hash((_fields_of(highs.getLp()), _fields_of(highs.getOptions()), start))
    if key in _solved:
        status, solution = _solved[key]
        highs.setSolution(solution)
        return status
    status = highs.solve()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        _solved[key] = status, highs.getSolution()
    return status


@contextmanager
def each_solve_once():
    with ExitStack() as patches:
        for owner, name in SLOW:
            patches.enter_context(mock.patch.object(owner, name, _once(owner, name)))
        yield


def each_model_once():
    """The same for a lesson's own HiGHS models. It suits one that reads no status, only values."""
    return mock.patch.object(highspy.Highs, "minimize", _minimize_once)
