"""A hash of what a user's function does: its code, and all that the code refers to.

It follows helpers, classes and data, as far as they are the user's own. An installed package counts
by its name and version. Comments, line numbers and the number of a notebook's cell do not count.
"""

import hashlib
import inspect
import json
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

# Python and its libraries keep these in a class for their own ends.
_BOOKKEEPING = ("__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl")
PICKLE_PROTOCOL = 4


@cache
def _installed_folders() -> list[Path]:
    names = ("stdlib", "platstdlib", "purelib", "platlib")
    return [Path(sysconfig.get_path(name)).resolve() for name in names]


def is_users_own(module_name: str | None) -> bool:
    """Whether a module is a script, a notebook or a file of the user's, and no installed one."""
    module = sys.modules.get(module_name or "")
    if module is None or module_name == "__main__":
        return True
    file = getattr(module, "__file__", None)
    if file is None or module.__name__.partition(".")[0] == "layoutlab":
        return False
    path = Path(file).resolve()
    is_installed = any(path.is_relative_to(folder) for folder in _installed_folders())
    return not is_installed and not {"site-packages", "dist-packages"} & set(path.parts)


class Fingerprint:
    """The hash of a function.

    Attributes:
        digest: The hash.
        modules: The user's own modules that the function needs.
    """

    def __init__(self, function: Any) -> None:
        self.modules: set[ModuleType] = set()
        self._entered: list[int] = []  # the ids on the way to the present object, to spot a circle
        self._described: dict[int, tuple[Any, str]] = {}  # it keeps each object, and so its id
        self.digest = self._describe(function)

    def _describe(self, thing: Any) -> str:
        if thing is None or isinstance(thing, bool | int | float | complex | str | bytes):
            return repr(thing)
        if id(thing) in self._entered:
            return f"circle {self._entered[::-1].index(id(thing))}"
        if id(thing) not in self._described:
            self._entered.append(id(thing))
            parts = [self._describe(part) for part in self._parts_of(thing)]
            self._entered.pop()
            if isinstance(thing, set | frozenset):  # its order differs from process to process
                parts.sort()
            text = json.dumps([type(thing).__name__, parts])
            self._described[id(thing)] = (thing, hashlib.sha256(text.encode()).hexdigest())
        return self._described[id(thing)][1]

    def _parts_of(self, thing: Any) -> list[Any]:
        if isinstance(thing, list | tuple | set | frozenset):
            return list(thing)
        if isinstance(thing, Mapping):
            return list(thing.items())
        if isinstance(thing, np.ndarray) and thing.dtype != object:
            return [thing.dtype.str, thing.shape, hashlib.sha256(thing.tobytes()).hexdigest()]
        if isinstance(thing, pd.DataFrame | pd.Series):
            return [thing.to_csv()]
        if isinstance(thing, CodeType):
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
        if isinstance(thing, ModuleType):
            return self._parts_of_module(thing)
        if isinstance(thing, partial):
            return [thing.func, thing.args, thing.keywords]
        if isinstance(thing, MethodType):
            return [thing.__func__, thing.__self__]
        if isinstance(thing, FunctionType | type):
            return self._parts_of_definition(thing)
        if isinstance(thing, property):
            return [thing.fget]
        for attribute in ("py_func", "__wrapped__", "func"):  # numba's, a cache's, a property's
            if inspect.isfunction(inner := inspect.getattr_static(thing, attribute, None)):
                return [inner]
        if isinstance(thing, staticmethod | classmethod):
            return [thing.__func__]
        return self._parts_of_object(thing)

    def _parts_of_module(self, module: ModuleType) -> list[Any]:
        if module.__name__ == "__main__" or not is_users_own(module.__name__):
            package = sys.modules.get(module.__name__.partition(".")[0])
            return [module.__name__, str(getattr(package, "__version__", ""))]
        self.modules.add(module)
        return [(name, value) for name, value in vars(module).items() if not name.startswith("__")]

    def _parts_of_definition(self, thing: Any) -> list[Any]:
        module = sys.modules.get(thing.__module__)
        if not is_users_own(thing.__module__):
            return [module, thing.__qualname__]
        if module is not None and module.__name__ != "__main__":
            self.modules.add(module)
        if isinstance(thing, type):
            members = [item for item in vars(thing).items() if item[0] not in _BOOKKEEPING]
            return [thing.__bases__, members]
        names = list(_names_in(thing.__code__))
        used = {name: thing.__globals__[name] for name in names if name in thing.__globals__}
        # A module that the function imports for itself is neither a global nor loaded yet.
        imported = [_source_of(name) for name in names if name not in used]
        enclosed = [_content_of(cell) for cell in thing.__closure__ or ()]
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, used, imported, enclosed]

    def _parts_of_object(self, thing: Any) -> list[Any]:
        """What pickle would store of it."""
        try:
            reduced = thing.__reduce_ex__(PICKLE_PROTOCOL)
        except Exception:  # such as an open file, whose state we cannot know
            return [type(thing)]
        if isinstance(reduced, str):
            return [reduced]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]


def _names_in(code: CodeType) -> Iterator[str]:
    """The global names and the attributes that some code and its inner functions use."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _source_of(name: str) -> bytes:
    """The user's own Python file with this name, if there is one on the path."""
    for folder in sys.path:
        path = Path(folder, f"{name}.py")
        is_installed = any(
            Path(folder).resolve().is_relative_to(one) for one in _installed_folders()
        )
        if not is_installed and path.is_file():
            return path.read_bytes()
    return b""


def _content_of(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # the variable has no value yet
        return None
