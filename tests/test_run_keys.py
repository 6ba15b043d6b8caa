"""A run's key follows its data and its options, and nothing else."""

import copy
import dataclasses
import pickle
from dataclasses import field, fields, make_dataclass, replace

import numpy as np
import pytest

import layoutlab
from conftest import ROOT
from layoutlab import fuzzy, rank, workshop
from layoutlab.compat.sweep_keys import ReleasedRuns
from layoutlab.planner.api import sweeps
from layoutlab.planner.api.kinds import KINDS
from layoutlab.planner.api.run_keys import problem_hash, run_key

RELEASED_STORE = ROOT / "tests" / "released" / "53d002b" / "sweep"


def example(kind):
    return layoutlab.read(kind, layoutlab.example(kind))


def unchecked(problem, **changes):
    """An edited copy that need not be valid."""
    edited = copy.copy(problem)
    vars(edited).update(changes)
    return edited


def arrays_of(problem):
    values = {entry.name: getattr(problem, entry.name) for entry in fields(problem)}
    return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}


# Users' stores hold these. If one changes, raise KEY_VERSION and teach compat the old form.
STORED_KEYS = {
    "fuzzy": "v2-50c181099e6c5324049047af010bb0ae",
    "cells": "v2-50f9da90e0be4c9005056ee9ccb3f1f6",
    "dynamic": "v2-7fbc2223d26d064a8296c3fecc70e279",
    "rank": "v2-19c638db7f078500c228c3242beeecdd",
    "workshop": "v2-907c8f3d380abbee1162f64a28f7581f",
    "blocks": "v2-684f84e139b2ed56a9977570d8df4623",
    "plant": "v2-81a3930c4c56e4a4e7f44e88d5d01800",
}


@pytest.mark.parametrize("kind", STORED_KEYS)
def test_the_key_of_each_example_stays(kind):
    assert run_key(kind, problem_hash(kind, example(kind)), {"seed": 0}) == STORED_KEYS[kind]


@pytest.mark.parametrize("kind", KINDS)
def test_copies_and_other_layouts_in_memory_have_the_same_key(kind):
    problem = example(kind)
    reordered = {name: np.asfortranarray(array) for name, array in arrays_of(problem).items()}
    same = [copy.deepcopy(problem), pickle.loads(pickle.dumps(problem))]
    same.append(replace(problem, **reordered))
    assert {problem_hash(kind, other) for other in same} == {problem_hash(kind, problem)}


def test_whole_numbers_have_the_key_of_the_same_floats():
    problem = rank.example()
    whole = replace(problem, values=problem.values.astype(int))
    whole = whole.with_criterion("handling_cost", p=50)
    assert problem_hash("rank", whole) == problem_hash("rank", problem)
    assert run_key("rank", "", {"effort": 2}) == run_key("rank", "", {"effort": 2.0})


@pytest.mark.parametrize("towards", [0, np.inf])
@pytest.mark.parametrize("kind", KINDS)
def test_the_last_bit_of_every_number_leaves_the_key(kind, towards):
    problem = example(kind)
    for name, array in arrays_of(problem).items():
        if array.dtype == float:
            nudged = unchecked(problem, **{name: np.nextafter(array, towards)})
            assert problem_hash(kind, nudged) == problem_hash(kind, problem), name


@pytest.mark.parametrize("seed", range(10))
def test_the_last_bits_of_thousands_of_roots_leave_the_key(seed):
    problem = fuzzy.stand_in(30, seed)
    steps = np.random.default_rng(seed).integers(-2, 3, problem.weights.shape)
    nudged = unchecked(problem, weights=problem.weights + steps * np.spacing(problem.weights))
    assert problem_hash("fuzzy", nudged) == problem_hash("fuzzy", problem)


def test_a_store_from_another_machine_is_not_run_again(tmp_path, monkeypatch):
    def sweep():
        instances = {"example": layoutlab.example("fuzzy")}
        return layoutlab.sweep("fuzzy", instances, [0], {"method": "paper"}, store=tmp_path)

    here = sweep()
    true_priorities = fuzzy.priorities
    monkeypatch.setattr(
        "layoutlab.papers.fuzzy.problem.priorities",
        lambda ratios: np.nextafter(true_priorities(ratios), 1),
    )
    monkeypatch.setattr(sweeps, "on_this_machine", lambda *_: pytest.fail("solved again"))
    assert sweep().equals(here)


def variations(value):
    """Other values, each of which differs in one number or name."""
    if isinstance(value, np.ndarray):
        for position in (0, -1):
            changed = value.astype(float)
            changed.flat[position] += 1e-8 * (abs(changed.flat[position]) or 1)
            yield changed
    elif dataclasses.is_dataclass(value):
        for entry in fields(value):
            for other in variations(getattr(value, entry.name)):
                yield unchecked(value, **{entry.name: other})
    elif hasattr(value, "_fields"):
        for name, entry in value._asdict().items():
            yield from (value._replace(**{name: other}) for other in variations(entry))
    elif isinstance(value, tuple) and value:
        yield from ((*value[:-1], other) for other in variations(value[-1]))
    elif isinstance(value, dict) and value:
        key = next(iter(value))
        yield from (value | {key: other} for other in variations(value[key]))
    elif isinstance(value, str):
        yield f"{value}x"
    elif isinstance(value, int | float) and np.isfinite(value):
        yield value + 1
    else:
        yield 1


@pytest.mark.parametrize("kind", KINDS)
def test_a_change_to_any_field_gives_another_key(kind):
    problem = example(kind)
    if kind == "fuzzy":  # the table of a factor that is not used changes no answer
        problem = replace(problem, rules={name: problem.rules[name] for name in problem.factors})
    problems = [problem, *variations(problem)]
    assert len(problems) > len(fields(problem))
    assert len({problem_hash(kind, one) for one in problems}) == len(problems)


def test_large_whole_numbers_that_differ_by_one_have_other_keys():
    problem = rank.example()
    keys = set()
    for largest in (2**39, 2**39 + 1, 10**15, 10**15 + 1):
        values = problem.values.copy()
        values[0, 0] = largest
        keys.add(problem_hash("rank", replace(problem, values=values)))
    assert len(keys) == 4


def test_a_class_can_move_and_get_a_field_without_losing_its_runs():
    problem = workshop.stand_in(4, 2, seed=1)
    height = ("height", float, field(default=0))
    tall_item = make_dataclass("Item", [height], bases=(workshop.Item,), frozen=True)
    items = tuple(tall_item(**vars(item)) for item in problem.items)
    extended = replace(problem, items=items)
    taller = replace(problem, items=(replace(items[0], height=3), *items[1:]))

    def keys(one):
        released = ReleasedRuns("workshop", one).key_in(RELEASED_STORE, {"seed": 0})
        return problem_hash("workshop", one), released

    assert keys(extended) == keys(problem)
    assert keys(problem)[1] is not None
    assert keys(taller)[0] != keys(problem)[0]
    assert keys(taller)[1] is None
