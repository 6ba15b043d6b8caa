"""Finds the source that a report shows: the code behind each claim, and the code that it calls."""

import ast
import inspect
from collections.abc import Iterable, Iterator
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from layoutlab.review.papers import REPLICATIONS

# These read files and keep the books. They compute none of a paper's numbers.
_PLUMBING = (
    "layoutlab.core",
    "layoutlab.planner.api",
    "layoutlab.planner.tables",
    "layoutlab.review",
)


class SourcePiece(NamedTuple):
    """One function or class of a module, or the lines between two of them.

    Attributes:
        name: The name that it defines, or "" for lines in between.
        source: Its text.
        calls: The places of our functions and classes that it uses. See `places`.
    """

    name: str
    source: str
    calls: list[str]


def sources_behind(places: Iterable[str]) -> dict[str, list[SourcePiece]]:
    """The pieces of each module that holds one of these places, or that a replication calls."""
    pieces_by_module: dict[str, list[SourcePiece]] = {}
    waiting = [_module_of(place) for place in places if place]
    while waiting:
        module = waiting.pop()
        if module in pieces_by_module:
            continue
        pieces_by_module[module] = list(_pieces_of(import_module(module)))
        if module.startswith(REPLICATIONS):
            for piece in pieces_by_module[module]:
                waiting += map(_module_of, piece.calls)

    return {
        module: [_with_calls_into(pieces_by_module, piece) for piece in pieces]
        for module, pieces in pieces_by_module.items()
    }


def _module_of(place: str) -> str:
    return place.partition(":")[0]


def _with_calls_into(modules: Iterable[str], piece: SourcePiece) -> SourcePiece:
    return piece._replace(calls=[call for call in piece.calls if _module_of(call) in modules])


def _pieces_of(module: ModuleType) -> Iterator[SourcePiece]:
    source = inspect.getsource(module)
    lines = source.splitlines()
    shown = 0  # lines
    for node in ast.parse(source).body:
        if not isinstance(node, ast.FunctionDef | ast.ClassDef):
            continue
        start = min(part.lineno for part in [node, *node.decorator_list]) - 1
        yield from _lines_between(lines[shown:start])
        shown = node.end_lineno or len(lines)
        yield SourcePiece(node.name, "\n".join(lines[start:shown]), _calls_in(node, module))
    yield from _lines_between(lines[shown:])


def _lines_between(lines: list[str]) -> Iterator[SourcePiece]:
    text = "\n".join(lines).strip()
    if text:
        yield SourcePiece("", text, [])


def _calls_in(definition: ast.FunctionDef | ast.ClassDef, module: ModuleType) -> list[str]:
    """The places that a function calls, or hands on to be called, each once."""
    names = dict(vars(module))
    is_a_replication = module.__name__.startswith(REPLICATIONS)
    for node in ast.walk(definition):
        # Slow imports stand inside functions. Only a replication's lead to further pages.
        if is_a_replication and isinstance(node, ast.ImportFrom) and node.module:
            imported = vars(import_module(node.module))
            names |= {alias.name: imported.get(alias.name) for alias in node.names}

    places = []
    for node in ast.walk(definition):
        if isinstance(node, ast.Call):
            places += [_place_of(_named_by(part, names)) for part in (node.func, *node.args)]
    return [place for place in dict.fromkeys(places) if place]


def _named_by(node: ast.expr, names: dict[str, Any]) -> Any:
    """What an expression such as `rank.psi` stands for, or None if only a run could tell."""
    if isinstance(node, ast.Name):
        return names.get(node.id)
    if isinstance(node, ast.Attribute):
        owner = _named_by(node.value, names)
        if inspect.ismodule(owner) and owner.__name__.startswith("layoutlab"):
            return getattr(owner, node.attr, None)
    return None


def _place_of(thing: Any) -> str:
    """The place of one of our functions or classes that computes something, or else ""."""
    name = getattr(thing, "__qualname__", "")
    module = getattr(thing, "__module__", None) or ""
    is_ours = module.startswith("layoutlab.") and not module.startswith(_PLUMBING)
    if name.isidentifier() and (is_ours or module.startswith(REPLICATIONS)):
        return f"{module}:{name}"
    return ""
