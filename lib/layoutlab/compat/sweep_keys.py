"""Finds a run that cfaaca5, 470959d or 53d002b stored, under a hash of the pickled problem.

A pickle names each class with its module and its fields, and tells how each array lies in memory.
So this module puts a problem back into the form that it had in those releases.

470959d also made **shared keys**. A fuzzy problem with `clearance=2` had the same key as its
**twin**, which has `closeness_weight=2` instead. A run under such a key is used only if its result
proves which of the two was solved.
"""

import os
import pickle
from collections import namedtuple
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass, make_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import joblib
import numpy as np
from joblib.hashing import NumpyHasher

from layoutlab.core.errors import CheckError
from layoutlab.core.files import read_json
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.rules import Rules
from layoutlab.planner.api.run_keys import given_fields

STORE_VERSION = "0.1.0"

# The fields of each problem, in their order.
FIELDS = {
    "fuzzy": "names sizes pickups dropoffs factors links weights rules flow_weight space_weight",
    "cells": "machines parts price capacity budget subcontract transfer demand machine part time "
    "cells min_machines max_machines min_parts",
    "bare cells": "machines parts machine part cells min_machines max_machines min_parts",
    "dynamic": "names flows shift_costs distance chart adjacency",
    "rank": "names criteria values weights",
    "workshop": "floor items weights",
    "blocks": "floor departments flows metric closeness closeness_weight",
    "plant": "floor machines doors flows arrivals departures visits obstacles aisles apart "
    "clearance aisle_width cost_per_metre payback_years max_moves cells weights",
}
# The fields that 470959d added. They follow the others, and are left out while they are empty.
ADDED_FIELDS = {
    "fuzzy": "closeness_weight clearance apart",
    "dynamic": "fixed places",
    "workshop": "clearance apart",
}
TWIN_FIELDS = {"closeness_weight", "clearance"}

# The classes within a problem: the module and the fields that each had.
PARTS = {
    "Criterion": ("layoutlab.rank.problem", "name maximise function q p s"),
    "Item": ("layoutlab.workshop.problem", "name length width parent corner is_department"),
    "Department": ("layoutlab.blocks.problem", "name area max_aspect min_side fixed"),
    "Machine": ("layoutlab.plant.problem", "name length width corner shift_cost is_fixed"),
    "Zone": ("layoutlab.plant.problem", "name x y length width"),
    "Door": ("layoutlab.plant.problem", "name x y use"),
}


class _NotReleased(Exception):
    """The problem fills a field that no release had, so none can have stored it."""


class ReleasedRuns:
    """The runs of one problem that earlier releases may have left in a store."""

    def __init__(self, kind: str, problem: Any) -> None:
        self._kind = kind
        self._problem = problem
        self._own_hashes: list[str] = []
        self._shared_hashes: list[str] = []
        try:
            for form in _released_forms(kind, problem):
                self._add_hashes_of(form)
        except _NotReleased:
            pass

    def _add_hashes_of(self, problem: Any) -> None:
        is_bare = self._kind == "cells" and not hasattr(problem, "price")
        names = FIELDS["bare cells" if is_bare else self._kind].split()
        added = ADDED_FIELDS.get(self._kind, "").split()
        filled = [name for name in added if getattr(problem, name)]
        values = _values_of(problem, names + filled)
        if self._kind == "fuzzy" and len(TWIN_FIELDS.intersection(filled)) == 1:
            self._own_hashes.append(_pickle_hash({"values": values, "added": filled}))
            self._shared_hashes.append(_pickle_hash(values))
        else:
            self._own_hashes.append(_pickle_hash(values))

    def key_in(self, store: str | os.PathLike, options: Mapping[str, Any]) -> str | None:
        """The key under which the store holds the run with these options, if it does."""
        option_text = repr(sorted(options.items()))
        for data_hash in self._own_hashes + self._shared_hashes:
            key = joblib.hash([STORE_VERSION, self._kind, data_hash, option_text], "sha1")
            file = Path(store, f"{key}.json")
            if not file.exists():
                continue
            is_own = data_hash in self._own_hashes
            if is_own or _is_proven_for(self._problem, read_json(file)["result"]):
                return key
        return None


def _values_of(thing: Any, names: list[str]) -> list[Any]:
    """The values of some fields, in which each class is the one that the releases had."""
    if not set(given_fields(thing)) <= set(names):
        raise _NotReleased
    values = []
    for name in names:
        value = getattr(thing, name)
        if isinstance(value, tuple | list) and value and type(value[0]).__name__ in PARTS:
            copies: dict[int, Any] = {}  # a pickle notices that two entries are one object
            for part in value:
                copies.setdefault(id(part), _released_part(part))
            value = type(value)(copies[id(part)] for part in value)
        values.append(value)
    return values


def _released_part(part: Any) -> Any:
    name = type(part).__name__
    _, field_names = PARTS[name]
    return _released_class(name, is_dataclass(part))(*_values_of(part, field_names.split()))


@cache
def _released_class(name: str, as_dataclass: bool) -> type:
    _, field_names = PARTS[name]
    if as_dataclass:
        return make_dataclass(name, field_names.split())
    return namedtuple(name, field_names)


class _ReleasedHasher(NumpyHasher):
    """Pickles the classes of `PARTS` under modules that no longer exist."""

    def save(self, thing: Any) -> None:
        """Write one object, as `pickle` would have in the releases."""
        is_part_class = isinstance(thing, type) and thing.__name__ in PARTS
        if not is_part_class or id(thing) in self.memo:
            super().save(thing)
            return
        module, _ = PARTS[thing.__name__]
        self.write(pickle.GLOBAL + f"{module}\n{thing.__name__}\n".encode())
        self.memoize(thing)


def _pickle_hash(value: Any) -> str:
    return _ReleasedHasher("sha1").hash(value)


def _released_forms(kind: str, problem: Any) -> Iterator[Any]:
    """The problem with its arrays laid out in each way that a release may have laid them out."""
    if kind != "fuzzy":
        yield problem
        return
    points = np.hstack([problem.pickups, problem.dropoffs])  # the reader kept them in one array
    as_read = replace(problem, pickups=points[:, :2], dropoffs=points[:, 2:])
    for rules in _released_rules(problem):
        yield replace(problem, rules=rules)
        yield replace(as_read, rules=rules)


def _released_rules(problem: fuzzy.Problem) -> Iterator[Rules]:
    """`paper_rules` gave its tables in Fortran order. A user may have edited or replaced some."""
    ours = fuzzy.paper_rules()
    given = problem.rules
    in_fortran_order = {factor: np.asfortranarray(table) for factor, table in given.items()}
    replaced = {
        factor: table
        for factor, table in given.items()
        if factor not in ours or not np.array_equal(table, ours[factor])
    }

    # Two tables were corrected after the first release. A problem that does not use them was
    # still hashed with the printed ones.
    printed = fuzzy.paper_rules(fitted=False)
    unused = {"personnel_flow", "equipment_flow"}.intersection(given).difference(problem.factors)
    as_printed = {factor: np.asfortranarray(printed[factor]) for factor in unused}
    for rules in (in_fortran_order, in_fortran_order | replaced, given):
        yield {**rules, **as_printed}


def _is_proven_for(problem: fuzzy.Problem, result: Any) -> bool:
    """Whether a result under a shared key is certainly for this problem, and not for its twin.

    The checker usually tells, from the total or the gaps. If the result is right for both problems,
    its notes on the input may still say which of the two settings was left at 0.
    """
    if not _passes_check(problem, result):
        return False
    twin = replace(problem, closeness_weight=problem.clearance, clearance=problem.closeness_weight)
    if not _passes_check(twin, result):
        return True
    empty_field = "closeness_weight" if problem.clearance else "clearance"
    return f"{empty_field} = 0" in result["input"]["defaults"]


def _passes_check(problem: fuzzy.Problem, result: Any) -> bool:
    try:
        fuzzy.check(problem, result)
    except CheckError:
        return False
    return True
