"""Lets a module offer names that are imported only when they are first used.

So `layoutlab --help` waits for no pandas, and a checker runs without a solver installed.
"""

import ast
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple


class Exports(NamedTuple):
    """The values for a module's `__getattr__`, `__dir__` and `__all__`."""

    get: Callable[[str], Any]
    listing: Callable[[], list[str]]
    names: list[str]


def on_first_use(module: str, file: str) -> Exports:
    """Offer the names that a module imports under `if TYPE_CHECKING`, where mypy sees them too."""
    source_of: dict[str, str] = {}
    for node in ast.parse(Path(file).read_bytes()).body:
        if isinstance(node, ast.If):
            for line in node.body:
                if isinstance(line, ast.ImportFrom):
                    source_of |= {alias.name: str(line.module) for alias in line.names}

    def get(name: str) -> Any:
        if name not in source_of:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(source_of[name]), name)

    return Exports(get, lambda: sorted(source_of), sorted(source_of))
