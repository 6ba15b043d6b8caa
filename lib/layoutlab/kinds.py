"""The five papers. This module imports nothing heavy, so that the command line starts at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, cast

from .errors import InputError, suggest
from .parameters import Parameter, choice, flag, number, path, subset
from .protocols import Given, Package, Solver

R_RANGES = {"minmax": (0, 100), "werners": (0, 1), "yager": (1, 100)}  # minmax has no use for r
OPERATORS = tuple(R_RANGES)
DEFUZZIFIERS = ("coa", "fom", "lom", "centroid")
SEED = number(0, 0, 2**31 - 1, whole=True)


@dataclass(frozen=True)
class Kind:
    name: str
    notebook: str
    title: str
    authors: str
    own_parameters: Mapping[str, Parameter]  # of the notebook; the defaults are the paper's
    methods: tuple[str, ...] = ("auto", "paper")
    solver_options: Mapping[str, Parameter] = field(default_factory=dict)
    settings: Mapping[str, Parameter] = field(default_factory=dict)  # override the settings table
    time_limit: float | None = None  # for solvers that need not stop by themselves
    check: Callable[[Mapping[str, Any]], None] = lambda _: None  # of values that go together
    variants: tuple[str, ...] = ()  # subpackages that serve another problem under the same name

    @property
    def parameters(self) -> dict[str, Parameter]:
        common = {"reading": Parameter("", self._reading), "as_printed": flag(False)}
        return {**self.own_parameters, **common, "own_file": path()}

    def _reading(self, given: Any) -> str:
        from .paper import Paper

        if given:
            Paper(self.name, reading=str(given)).answers  # noqa: B018  (it raises on a wrong one)
        return str(given or "")

    def changed(self, values: Mapping[str, Any]) -> set[str]:
        """The notebook's own parameters that differ from the paper's."""
        own = self.own_parameters
        return {name for name in own if values.get(name, own[name].default) != own[name].default}

    @property
    def options(self) -> dict[str, Parameter]:
        """What `solve` takes."""
        common = {
            "method": choice(*self.methods),
            "seed": SEED,
            "time_limit": number(None, 0.001, 1e7),
        }
        return {**common, **self.solver_options, **self.settings}

    @property
    def package(self) -> Package:
        return cast(Package, import_module(f"layoutlab.{self.name}"))

    @property
    def solvers(self) -> list[Solver]:
        return [self.package, *(getattr(self.package, name) for name in self.variants)]

    def serving(self, problem: object) -> Solver:
        return next(one for one in self.solvers if isinstance(problem, one.Problem))

    def given(self, problem: object) -> Given:
        return cast(Given, import_module(f"{self.serving(problem).__name__}.given"))


def check_r(values: Mapping[str, Any]) -> None:
    operator, r = values.get("operator", "minmax"), values.get("r", 1)
    low, high = R_RANGES[operator]
    if not low <= r <= high:
        raise InputError(f"parameter 'r': must be from {low} to {high} for {operator}, not {r:g}")


_INFERENCE = {
    "operator": choice(*OPERATORS),
    "r": number(1, 0, 100),
    "defuzzifier": choice(*DEFUZZIFIERS),
}
_COST_WEIGHTS = {"flow_weight": number(1, 0, 1e30), "space_weight": number(1, 0, 1e30)}
_CLEARANCE = {"clearance": number(0, 0, 1e30)}
_EFFORT = {"effort": number(None, 0.001, 1e6)}
_MU = {"mu": number(0.5, 0, 1)}
_ITERATIONS = {"iterations": number(1000, 1, 1_000_000, whole=True)}
_FLOOR = {"floor_length": number(24, 1e-30, 1e30), "floor_width": number(16, 1e-30, 1e30)}

PLANT = "plant"  # no paper's: one plant through all five methods, in this notebook
PLANT_NOTEBOOK = "06_plant"

KINDS = {
    kind.name: kind
    for kind in (
        Kind(
            "fuzzy",
            "01_fuzzy",
            "Fuzzy closeness charts and machine placement",
            "Khazaki, Shahandeh and Hejazi",
            _INFERENCE
            | _COST_WEIGHTS
            | {"seed": SEED, "replicates": number(30, 2, 1000, whole=True)},
            solver_options=_INFERENCE | _EFFORT,
            settings=_COST_WEIGHTS | {"closeness_weight": number(0, 0, 1e30)} | _CLEARANCE,
            time_limit=60,
            check=check_r,
        ),
        Kind(
            "cells",
            "02_cells",
            "Fuzzy multi-objective cell formation",
            "Yavari, Arkat and Emamian",
            _MU,
            methods=("auto", "tight", "paper"),
            settings=_MU | {"cells": number(None, 1, 300, whole=True)},
            time_limit=60,
            variants=("bare",),
        ),
        Kind(
            "dynamic",
            "03_dynamic",
            "Bi-objective dynamic layout",
            "Nahavandi, Maddahi and Masehian",
            {"instances": subset("P1", "P9", "P17", "P28"), **_ITERATIONS, "seed": SEED},
            methods=("auto", "exact", "search", "paper"),
            solver_options=_ITERATIONS | {"workers": number(None, 1, 256, whole=True)},
            settings={side: number(None, 1, 150, whole=True) for side in ("rows", "columns")},
        ),
        Kind(
            "rank",
            "04_rank",
            "Choosing a layout with PSI and PROMETHEE",
            "Pooya, Alavi Tabari and Sibevei",
            {"threshold": number(50, 0, 1e6), "round_weights": flag(True)},
            methods=("auto",),
        ),
        Kind(
            "workshop",
            "05_workshop",
            "A workshop MILP with departments",
            "Abbasi, Mehregan and Jafarnejad",
            _FLOOR | {"departments": flag(True)},
            methods=("auto", "strong", "paper"),
            solver_options=_EFFORT,
            settings=_FLOOR | _CLEARANCE,
            time_limit=60,
        ),
    )
}


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise InputError(f"unknown kind {name!r}; {suggest(str(name), KINDS)}")
    return KINDS[name]
