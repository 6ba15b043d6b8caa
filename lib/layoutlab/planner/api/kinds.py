"""The register of kinds. A **kind** is a problem that we solve, and the name of its package.

This module imports nothing heavy, so that the command line starts at once.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, cast

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.parameters import HUGE, TINY, Parameter, choice, number
from layoutlab.papers.fuzzy.operators import DEFUZZIFIERS, OPERATORS, check_r
from layoutlab.planner.api.protocols import Package, RoundedSolutions, Solver, UserSolutions

SEED = number(0, low=0, high=2**31 - 1, whole=True)

PLANT = "plant"
REVIEW = "review"  # it has an example and a template too, but is no kind of problem


def _any_values_go_together(values: Mapping[str, Any]) -> None:
    """The check of a kind whose options do not depend on each other."""


@dataclass(frozen=True, kw_only=True)
class Kind:
    """What the command line and the sweeps need to know of a kind.

    Attributes:
        name: The name of the package.
        methods: The values of the option `method`, with the default first.
        solver_options: The options of `solve` that go to the solver.
        settings: The options of `solve` that override the table `settings`.
        time_limit: The default limit in seconds, for a solver that may not stop by itself.
        check: Raises InputError for values that are each allowed, but do not go together.
        variants: Subpackages that solve another problem under the same name.
        reads_text_files: Whether the package has `read_file`, for benchmark text files.
        reads_qaplib_solutions: Whether `check` takes a .sln file.
        has_rounded_solutions: Whether the package has `io/rounded_solution.py`.
        reports_doubts: Whether the package has `doubts`, for warnings about a solution.
        exports_models: Whether the package has `export`, for LP and MPS files.
        hands_over: Whether the package has `hand_over`, for more files beside a saved answer.
    """

    name: str
    methods: tuple[str, ...] = ("auto", "paper")
    solver_options: Mapping[str, Parameter] = field(default_factory=dict)
    settings: Mapping[str, Parameter] = field(default_factory=dict)
    time_limit: float | None = None
    check: Callable[[Mapping[str, Any]], None] = _any_values_go_together
    variants: tuple[str, ...] = ()
    reads_text_files: bool = False
    reads_qaplib_solutions: bool = False
    has_rounded_solutions: bool = True
    reports_doubts: bool = False
    exports_models: bool = False
    hands_over: bool = False

    @property
    def options(self) -> dict[str, Parameter]:
        """All options of `solve`, except those that say how to read a file."""
        return {
            "method": choice(*self.methods),
            "seed": SEED,
            "time_limit": number(None, low=0.001, high=1e7),
            **self.solver_options,
            **self.settings,
        }

    def some_options(self, *names: str) -> dict[str, Parameter]:
        """Those options that a paper's notebook also has as parameters."""
        return {name: self.options[name] for name in names}

    @property
    def package(self) -> Package:
        """The kind's package, which is imported only now."""
        return cast(Package, import_module(f"layoutlab.planner.{self.name}"))

    @property
    def solvers(self) -> list[Solver]:
        """The package, and then its variants."""
        variants = [
            import_module(f"layoutlab.planner.{self.name}.{name}") for name in self.variants
        ]
        return [self.package, *cast(list[Solver], variants)]

    def is_problem(self, thing: object) -> bool:
        """Whether something is a problem of this kind, as opposed to a path or tables."""
        return any(isinstance(thing, solver.Problem) for solver in self.solvers)

    def solver_for(self, problem: object) -> Solver:
        """The package or variant that solves this problem."""
        return next(solver for solver in self.solvers if isinstance(problem, solver.Problem))

    def user_solutions(self, problem: object) -> UserSolutions:
        """The module that reads, prices and draws a user's solution to this problem."""
        package_name = self.solver_for(problem).__name__
        return cast(UserSolutions, import_module(f"{package_name}.io.user_solution"))

    def rounded_solutions(self, problem: object) -> RoundedSolutions | None:
        """The module for rounded solutions to this problem, or None if they hold no measures."""
        if not self.has_rounded_solutions or self.solver_for(problem) is not self.package:
            return None
        return cast(RoundedSolutions, import_module(f"{self.package.__name__}.io.rounded_solution"))


_INFERENCE = {
    "operator": choice(*OPERATORS),
    "r": number(1, low=0, high=100),
    "defuzzifier": choice(*DEFUZZIFIERS),
}
_COST_WEIGHTS = {
    "flow_weight": number(1, low=0, high=HUGE),
    "space_weight": number(1, low=0, high=HUGE),
}
_FLOOR = {
    "floor_length": number(24, low=TINY, high=HUGE),
    "floor_width": number(16, low=TINY, high=HUGE),
}
_CLEARANCE = number(0, low=0, high=HUGE)
_EFFORT = number(None, low=0.001, high=1e6)
_WORKERS = number(None, low=1, high=256, whole=True)
_MU = number(0.5, low=0, high=1)
_ITERATIONS = number(1000, low=1, high=1_000_000, whole=True)
_GRID_SIDE = number(None, low=1, high=150, whole=True)

_FUZZY = Kind(
    name="fuzzy",
    solver_options={**_INFERENCE, "effort": _EFFORT},
    settings={
        **_COST_WEIGHTS,
        "closeness_weight": number(0, low=0, high=HUGE),
        "clearance": _CLEARANCE,
    },
    time_limit=60,
    check=check_r,
    reports_doubts=True,
)
_CELLS = Kind(
    name="cells",
    methods=("auto", "tight", "paper"),
    settings={"mu": _MU, "cells": number(None, low=1, high=300, whole=True)},
    time_limit=60,
    variants=("bare",),
    reads_text_files=True,
    exports_models=True,
)
_DYNAMIC = Kind(
    name="dynamic",
    methods=("auto", "exact", "search", "paper"),
    solver_options={
        "iterations": _ITERATIONS,
        "workers": _WORKERS,
    },
    settings={"rows": _GRID_SIDE, "columns": _GRID_SIDE},
    reads_text_files=True,
    reads_qaplib_solutions=True,
    has_rounded_solutions=False,
)
_RANK = Kind(
    name="rank",
    methods=("auto",),
    has_rounded_solutions=False,
)
_WORKSHOP = Kind(
    name="workshop",
    methods=("auto", "strong", "paper"),
    solver_options={"effort": _EFFORT},
    settings={**_FLOOR, "clearance": _CLEARANCE},
    time_limit=60,
    exports_models=True,
)
_BLOCKS = Kind(
    name="blocks",
    methods=("auto", "exchange"),
    solver_options={
        "candidates": number(1, low=1, high=24, whole=True),
        "effort": _EFFORT,
        "workers": _WORKERS,
    },
    settings={
        **dict.fromkeys(_FLOOR, number(None, low=TINY, high=HUGE)),
        "metric": choice("rectilinear", "euclidean"),
        "max_aspect": number(4, low=1, high=HUGE),
        "closeness_weight": number(0, low=0, high=HUGE),
    },
    time_limit=60,
    reads_text_files=True,
    reports_doubts=True,
)
_PLANT = Kind(
    name=PLANT,
    methods=("auto",),
    solver_options={"effort": _EFFORT},
    settings={
        **dict.fromkeys(_FLOOR, number(None, low=TINY, high=HUGE)),
        "cost_per_metre": number(1, low=TINY, high=HUGE),
        "clearance": number(1, low=0, high=HUGE),
        "aisle_width": number(2.5, low=0, high=HUGE),
        "payback_years": number(3, low=0.01, high=1000),
        "max_moves": number(None, low=1, high=1000, whole=True),
        "cells": number(None, low=1, high=300, whole=True),
    },
    time_limit=110,
    hands_over=True,
)

_ALL = (_FUZZY, _CELLS, _DYNAMIC, _RANK, _WORKSHOP, _BLOCKS, _PLANT)
KINDS = {kind.name: kind for kind in _ALL}


def kind_named(name: str) -> Kind:
    """The kind of this name. For an unknown name, an InputError that suggests a known one."""
    if name not in KINDS:
        raise InputError(f"unknown kind {name!r}; {suggest(str(name), KINDS)}")
    return KINDS[name]
