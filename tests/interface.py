"""What programs can rely on: public names with their arguments, parameters and flags."""

import argparse
import dataclasses
import inspect
import re
from importlib import import_module

from layoutlab.cli import _parser
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.papers import PAPERS

MODULES = ["layoutlab", *(f"layoutlab.{name}" for name in ("notebook", "cells.bare", *KINDS))]


def arguments(function):
    """As written in a signature, less the annotations."""
    parameters = inspect.signature(inspect.unwrap(function)).parameters.values()
    stars = {inspect.Parameter.KEYWORD_ONLY: "*, "}
    written = (stars.get(p.kind, "") + str(p.replace(annotation=p.empty)) for p in parameters)
    return [re.sub(r"=\{.+", "={…}", text) for text in written]  # a registry may grow


def _described(name, thing):
    if not inspect.isclass(thing):
        return {name: arguments(thing) if callable(thing) else None}
    if issubclass(thing, BaseException):
        return {name: None}
    fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
    members = {
        f"{name}.{key}": arguments(value) if inspect.isfunction(value) else None
        for key, value in inspect.getmembers(thing)
        if not key.startswith("_")
    }
    return {name: arguments(thing)} | {f"{name}.{f.name}": None for f in fields} | members


def interface():
    """Each name with the list of its arguments, or None if it takes none."""
    found = {}
    for module_name in MODULES:
        module = import_module(module_name)
        for name in module.__all__:
            found |= _described(f"{module_name}.{name}", getattr(module, name))
    for name, paper in PAPERS.items():
        found |= {f"{name} parameters {n}={p.default!r}": None for n, p in paper.parameters.items()}
    for kind in KINDS.values():
        found |= {f"{kind.name} options {n}={p.default!r}": None for n, p in kind.options.items()}
        found |= {f"{kind.name} method {name}": None for name in kind.methods}
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        found[f"layoutlab {command}"] = [a.dest for a in parser._actions if not a.option_strings]
        found |= {f"layoutlab {command} {flag}": None for flag in parser._option_string_actions}
    return found
