"""The key under which a sweep stores a run: a hash of the problem's data and of the options.

Users keep their stores from one release to the next, so a run's key must not change. That is why
the hashed form of a problem is the one that the first release had: a list of the values of
its fields. A field that was added later is marked `ADDED`, and is left out while it is empty.

Values alone do not say which added fields were left out. So the names of the others are hashed
too, except where release 470959d stored runs under a key that is unambiguous without them.

That release also made **shared keys**. A fuzzy problem with `clearance=2` had the same key as its
**twin**, which has `closeness_weight=2` instead. Each of the two has a key of its own here. A run
under their shared key is used only if its result proves which of them was solved.
"""

from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from typing import Any

import joblib

from layoutlab import fuzzy
from layoutlab.core.errors import CheckError
from layoutlab.core.files import Record
from layoutlab.core.problems import ADDED
from layoutlab.fuzzy.rules import Rules, paper_rules

STORE_VERSION = "0.1.0"  # part of every key, so it stays when the package's version moves

# The added fields that release 470959d hashed without their names. Never add to these.
UNNAMED_FIELDS = {
    "fuzzy": {"closeness_weight", "clearance", "apart"},
    "dynamic": {"fixed", "places"},
    "workshop": {"clearance", "apart"},
}
# Only these two could be confused. The types of the others' values tell them apart.
TWIN_FIELDS = ("closeness_weight", "clearance")


def problem_hash(kind: str, problem: Any) -> str:
    """A hash of the problem's data. It does not depend on the file that the data came from."""
    values = _field_values(kind, problem)
    if _has_later_fields(kind, problem) or _has_twin(kind, problem):
        return joblib.hash({"values": values, "added": _filled_added_fields(problem)}, "sha1")
    return joblib.hash(values, "sha1")


def shared_hash(kind: str, problem: Any) -> str | None:
    """The hash that release 470959d gave to both the problem and its twin, if it has a twin."""
    if _has_later_fields(kind, problem) or not _has_twin(kind, problem):
        return None
    return joblib.hash(_field_values(kind, problem), "sha1")


def run_key(kind: str, data_hash: str, options: Mapping[str, Any]) -> str:
    """The key of one run, from the problem's hash and the solver's options, the seed among them."""
    option_text = repr(sorted(options.items()))
    return joblib.hash([STORE_VERSION, kind, data_hash, option_text], "sha1")


def is_proven_for(problem: "fuzzy.Problem", result: Record) -> bool:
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


def _passes_check(problem: "fuzzy.Problem", result: Record) -> bool:
    try:
        fuzzy.check(problem, result)
    except CheckError:
        return False
    return True


def _filled_added_fields(problem: Any) -> list[str]:
    """The names of the added fields that are not empty."""
    added = [field.name for field in fields(problem) if field.metadata == ADDED]
    return [name for name in added if getattr(problem, name)]


def _has_later_fields(kind: str, problem: Any) -> bool:
    """Whether the problem fills a field that release 470959d did not have."""
    unnamed = UNNAMED_FIELDS.get(kind, set())
    return not unnamed.issuperset(_filled_added_fields(problem))


def _has_twin(kind: str, problem: Any) -> bool:
    filled = [name for name in _filled_added_fields(problem) if name in TWIN_FIELDS]
    return kind == "fuzzy" and len(filled) == 1


def _field_values(kind: str, problem: Any) -> list[Any]:
    """The values of the problem's fields, without the added fields that are empty."""
    if kind == "fuzzy":
        problem = replace(problem, rules=_rules_as_first_released(problem.rules, problem.factors))
    values = []
    for field in fields(problem):
        value = getattr(problem, field.name)
        if field.metadata == ADDED and not value:
            continue
        values.append(value)
    return values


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
