"""The register of kinds. A **kind** is a problem that we solve, and the name of its package.

Five kinds are the papers' problems, and have a notebook and a ledger. `blocks` and `plant` have no
paper.

This module imports nothing heavy, so that the command line starts at once.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, cast

from layoutlab.api.parameters import Parameter, choice, flag, number, path, subset
from layoutlab.api.protocols import Package, Solver, UserSolutions
from layoutlab.core.errors import InputError, suggest
from layoutlab.fuzzy.operators import DEFUZZIFIERS, OPERATORS, check_r

SEED = number(0, low=0, high=2**31 - 1, whole=True)
HUGE = 1e30  # the limit of a length or a price

PLANT = "plant"
PLANT_NOTEBOOK = "06_plant"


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

    @property
    def package(self) -> Package:
        """The kind's package, which is imported only now."""
        return cast(Package, import_module(f"layoutlab.{self.name}"))

    @property
    def solvers(self) -> list[Solver]:
        """The package, and then its variants."""
        variants = [import_module(f"layoutlab.{self.name}.{name}") for name in self.variants]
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


@dataclass(frozen=True, kw_only=True)
class PaperKind(Kind):
    """A kind that is a paper's problem. Its name is also that of its folder in `data`.

    Attributes:
        notebook: The notebook's file name, without its suffix.
        title: The paper's subject.
        authors: The paper's authors.
        own_parameters: The notebook's parameters. Their defaults are the paper's values.
    """

    notebook: str
    title: str
    authors: str
    own_parameters: Mapping[str, Parameter]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """All parameters of the notebook: its own, and those that every paper's notebook has."""
        return {
            **self.own_parameters,
            "reading": Parameter("", self._checked_reading),
            "as_printed": flag(False),
            "own_file": path(),
            "supplied": path(must_be_folder=True),
        }

    def _checked_reading(self, given: Any) -> str:
        """A reading such as "u-v=printed", if the paper has these questions and answers."""
        from layoutlab.core.paper import Paper

        if not given:
            return ""
        Paper(self.name, reading=str(given)).answers  # noqa: B018  (it raises on a wrong reading)
        return str(given)

    def changed(self, values: Mapping[str, Any]) -> set[str]:
        """The names of the notebook's own parameters whose values differ from the paper's."""
        return {
            name
            for name, parameter in self.own_parameters.items()
            if name in values and values[name] != parameter.default
        }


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
    "floor_length": number(24, low=1e-30, high=HUGE),
    "floor_width": number(16, low=1e-30, high=HUGE),
}
_CLEARANCE = number(0, low=0, high=HUGE)
_EFFORT = number(None, low=0.001, high=1e6)
_WORKERS = number(None, low=1, high=256, whole=True)
_MU = number(0.5, low=0, high=1)
_ITERATIONS = number(1000, low=1, high=1_000_000, whole=True)
_GRID_SIDE = number(None, low=1, high=150, whole=True)

_FUZZY = PaperKind(
    name="fuzzy",
    notebook="01_fuzzy",
    title="Fuzzy closeness charts and machine placement",
    authors="Khazaki, Shahandeh and Hejazi",
    own_parameters={
        **_INFERENCE,
        **_COST_WEIGHTS,
        "seed": SEED,
        "replicates": number(30, low=2, high=1000, whole=True),
    },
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
_CELLS = PaperKind(
    name="cells",
    notebook="02_cells",
    title="Fuzzy multi-objective cell formation",
    authors="Yavari, Arkat and Emamian",
    own_parameters={"mu": _MU},
    methods=("auto", "tight", "paper"),
    settings={"mu": _MU, "cells": number(None, low=1, high=300, whole=True)},
    time_limit=60,
    variants=("bare",),
    reads_text_files=True,
    exports_models=True,
)
_DYNAMIC = PaperKind(
    name="dynamic",
    notebook="03_dynamic",
    title="Bi-objective dynamic layout",
    authors="Nahavandi, Maddahi and Masehian",
    own_parameters={
        "instances": subset("P1", "P9", "P17", "P28"),
        "iterations": _ITERATIONS,
        "seed": SEED,
    },
    methods=("auto", "exact", "search", "paper"),
    solver_options={
        "iterations": _ITERATIONS,
        "workers": _WORKERS,
    },
    settings={"rows": _GRID_SIDE, "columns": _GRID_SIDE},
    reads_text_files=True,
    reads_qaplib_solutions=True,
)
_RANK = PaperKind(
    name="rank",
    notebook="04_rank",
    title="Choosing a layout with PSI and PROMETHEE",
    authors="Pooya, Alavi Tabari and Sibevei",
    own_parameters={"threshold": number(50, low=0, high=1e6), "round_weights": flag(True)},
    methods=("auto",),
)
_WORKSHOP = PaperKind(
    name="workshop",
    notebook="05_workshop",
    title="A workshop MILP with departments",
    authors="Abbasi, Mehregan and Jafarnejad",
    own_parameters={**_FLOOR, "departments": flag(True)},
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
        **dict.fromkeys(_FLOOR, number(None, low=1e-30, high=HUGE)),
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
        **dict.fromkeys(_FLOOR, number(None, low=1e-30, high=HUGE)),
        "cost_per_metre": number(1, low=1e-30, high=HUGE),
        "clearance": number(1, low=0, high=HUGE),
        "aisle_width": number(2.5, low=0, high=HUGE),
        "payback_years": number(3, low=0.01, high=1000),
        "max_moves": number(None, low=1, high=1000, whole=True),
        "cells": number(None, low=1, high=300, whole=True),
    },
    time_limit=110,
    hands_over=True,
)

KINDS = {kind.name: kind for kind in (_FUZZY, _CELLS, _DYNAMIC, _RANK, _WORKSHOP)}  # the papers'
ALL_KINDS: dict[str, Kind] = {**KINDS, _BLOCKS.name: _BLOCKS, PLANT: _PLANT}


def kind_named(name: str) -> Kind:
    """The kind of this name. For an unknown name, an InputError that suggests a known one."""
    if name not in ALL_KINDS:
        raise InputError(f"unknown kind {name!r}; {suggest(str(name), ALL_KINDS)}")
    return ALL_KINDS[name]


def paper_named(name: str) -> PaperKind:
    """Like `kind_named`, for work that needs a paper."""
    if kind_named(name).name not in KINDS:
        raise InputError(f"{name} has no paper of its own, so there is none to reproduce")
    return KINDS[name]
