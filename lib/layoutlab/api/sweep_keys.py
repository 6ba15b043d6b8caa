"""The key under which a sweep stores a run: a hash of the problem's data and of the options.

Users keep their stores from one release to the next, so a run's key must not change. That is why
the hashed form of a problem is the one that the first release had.
"""

from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from typing import Any

import joblib

from layoutlab.core.problems import ADDED
from layoutlab.fuzzy.rules import Rules, paper_rules

STORE_VERSION = "0.1.0"  # part of every key, so it stays when the package's version moves


def problem_hash(kind: str, problem: Any) -> str:
    """A hash of the problem's data. It does not depend on the file that the data came from."""
    if kind == "fuzzy":
        problem = replace(problem, rules=_rules_as_first_released(problem.rules, problem.factors))
    values = []
    for field in fields(problem):
        value = getattr(problem, field.name)
        if field.metadata == ADDED and not value:
            continue
        values.append(value)
    return joblib.hash(values, "sha1")


def run_key(kind: str, data_hash: str, options: Mapping[str, Any]) -> str:
    """The key of one run, from `problem_hash` and the solver's options, the seed among them."""
    option_text = repr(sorted(options.items()))
    return joblib.hash([STORE_VERSION, kind, data_hash, option_text], "sha1")


def _rules_as_first_released(rules: Rules, used_factors: Collection[str]) -> Rules:
    """The fuzzy rules as the first release hashed them.

    We have corrected the rule tables of two factors since then. A problem that does not use such a
    factor has the same answer as before. So it is hashed with the old table, and keeps its key.
    """
    printed = paper_rules(fitted=False)
    hashed = dict(rules)
    for factor in ("personnel_flow", "equipment_flow"):
        if factor in rules and factor not in used_factors:
            hashed[factor] = printed[factor]
    return hashed
