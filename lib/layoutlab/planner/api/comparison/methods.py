"""What may be a method of a comparison: a user's function, a method of `solve`, or a rival.

Each becomes a pickled function, which a worker calls as `function(problem, seed, budget)`.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from layoutlab import __version__
from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError, suggest
from layoutlab.core.parameters import read_all
from layoutlab.planner.api.comparison.fingerprint import Fingerprint
from layoutlab.planner.api.kinds import KINDS, Kind

# By kind and by name: the module and the function of a rival.
RIVALS = {
    "dynamic": {
        "nsga2": ("layoutlab.planner.dynamic.rivals.nsga2", "nsga2"),
        "faq": ("layoutlab.planner.dynamic.rivals.restarts", "faq"),
        "2opt": ("layoutlab.planner.dynamic.rivals.restarts", "two_opt"),
    }
}
ENDLESS = 1e6  # an effort or a number of iterations that outlasts any usual time limit
REPORT_PROGRESS = ("dynamic", "blocks", "cells")  # their solvers call `Budget.found`


class Method(NamedTuple):
    """A method, ready to be sent to a worker.

    Attributes:
        identity: Plain values that change whenever the method does. They are part of a run's key.
        pickled: The function.
        is_ours: Whether it is a method of `solve`.
    """

    identity: list[Any]
    pickled: bytes
    is_ours: bool = False


def method_from(kind: Kind, name: str, given: Any, cores: int) -> Method:
    """One entry of the argument `methods`. An InputError about it has its name."""
    try:
        if callable(given):
            return _from_function(given)
        if isinstance(given, str):
            given = {"method": given}
        if not isinstance(given, Mapping):
            raise InputError("expected a function, the name of a method, or a dict of options")
        return _from_options(kind, dict(given), cores)
    except InputError as error:
        raise InputError(f"methods[{name!r}]: {error}") from None


def _from_function(function: Callable[..., Any]) -> Method:
    if not _takes_our_arguments(function):
        raise InputError(
            "the function must take three arguments, in the order problem, seed, budget"
        )
    fingerprint = Fingerprint(function)
    return Method(["function", fingerprint.digest], _pickled(function, fingerprint))


def _takes_our_arguments(function: Callable[..., Any]) -> bool:
    """They may have other names, but not each other's."""
    ours = ("problem", "seed", "budget")
    try:
        bound = inspect.signature(function).bind(*ours).arguments
    except TypeError:
        return False
    except ValueError:  # some compiled functions have no signature
        return True
    return all(bound.get(name, name) == name for name in ours)


def _pickled(function: Callable[..., Any], fingerprint: Fingerprint) -> bytes:
    """The user's own modules go along, as a cluster lacks them. If they cannot, they are named."""
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in fingerprint.modules if module.__name__ not in already]
    for going_along in (modules, []):
        for module in going_along:
            cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.dumps(function)
        except Exception as error:  # pickle passes on whatever an object raises
            failure = error
        finally:
            for module in going_along:
                cloudpickle.unregister_pickle_by_value(module)
    raise InputError(
        f"the function cannot be sent to another process ({failure}); let it open or make such an "
        "object by itself"
    )


def _from_options(kind: Kind, options: dict[str, Any], cores: int) -> Method:
    rivals = RIVALS.get(kind.name, {})
    name = options.pop("method", "auto")
    if name not in (*kind.methods, *rivals):
        raise InputError(f"unknown method {name!r}; {suggest(str(name), [*kind.methods, *rivals])}")
    for setting in kind.settings:
        if setting in options:
            raise InputError(
                f"{setting} is a part of the problem; give it to `read`, and pass that problem as "
                "an instance"
            )
    for shared in ("seed", "time_limit", "workers"):
        if shared in options:
            raise InputError(f"{shared} is the same for all methods, so give it to `compare`")
    whole_time = bool(validation.flag("whole_time", options.pop("whole_time", False)))
    options = read_all(kind.solver_options, options)
    if whole_time and {"iterations", "effort"} & set(options):
        raise InputError("whole_time does not go with a number of iterations or an effort")
    identity = [name, options, whole_time, __version__]

    if name in rivals:
        module, function = rivals[name]
        rival = partial(getattr(import_module(module), function), **options)
        return Method(identity, cloudpickle.dumps(rival))
    if "workers" in kind.solver_options:
        options = options | {"workers": cores}
    return Method(
        identity, cloudpickle.dumps(OurSolver(kind.name, name, options, whole_time)), True
    )


@dataclass(frozen=True)
class OurSolver:
    """A method of `solve`, as a function of the problem, the seed and the budget."""

    kind: str
    method: str
    options: Mapping[str, Any]
    whole_time: bool

    def load(self, problem: Any) -> None:
        """Import the solver, before the clock starts."""
        _ = KINDS[self.kind].solver_for(problem).solve

    def __call__(self, problem: Any, seed: int, budget: Budget) -> Any:
        """Returns the solver's `Result`. Earlier solutions go to `budget.found`."""
        kind = KINDS[self.kind]
        solver = kind.solver_for(problem)
        options = {**self.options, "method": self.method}
        if self.kind not in REPORT_PROGRESS:  # they may hand the budget to another kind's solver
            budget.listener = None
        if self.whole_time and "effort" in kind.solver_options:
            options["effort"] = ENDLESS
        if self.whole_time and self.kind == "dynamic" and self.method == "paper":
            options["iterations"] = int(ENDLESS)

        result = solver.solve(problem, budget, seed=seed, **options)
        # These two end by themselves whatever their options, so they start again.
        can_restart = solver is not kind.package or (self.kind, self.method) == ("dynamic", "paper")
        for later_seed in _seeds_after(seed):
            if not (self.whole_time and can_restart) or budget.spent:
                break
            budget.found(result)
            result = solver.solve(problem, budget, seed=later_seed, **options)
        return result


def _seeds_after(seed: int) -> Iterator[int]:
    """Seeds for restarts, which the other runs of the comparison do not have."""
    rng = np.random.default_rng(seed)
    while True:
        yield int(rng.integers(2**31))
