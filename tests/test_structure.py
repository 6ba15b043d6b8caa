"""Rules for lib that neither ruff nor import-linter can state."""

import ast
import dataclasses
import inspect
import pkgutil
import re
import sys
from collections import defaultdict
from importlib import import_module

import pytest
from numba.core.dispatcher import Dispatcher

import layoutlab
from conftest import ROOT, read
from interface import MODULES
from layoutlab.core import vectors

LIB = ROOT / "lib" / "layoutlab"


def public_functions():
    """Each function, class and method that a user can reach, by its full name."""
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            if not callable(thing) or not thing.__module__.startswith("layoutlab"):
                continue
            found[f"{module.__name__}.{name}"] = thing
            if inspect.isclass(thing):
                for method_name, method in inspect.getmembers(thing, inspect.isfunction):
                    if not method_name.startswith("_"):
                        found[f"{module.__name__}.{name}.{method_name}"] = method
    return found


def gaps_in_docstring(thing):
    """What someone who presses Shift-Tab would not be told."""
    text = inspect.getdoc(thing) or ""
    is_generated = dataclasses.is_dataclass(thing) and text.startswith(f"{thing.__name__}(")
    if not text or is_generated:
        return ["a docstring"]
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return []
    if inspect.isclass(thing):
        text += inspect.getdoc(thing.__init__) or ""
    parameters = [name for name in inspect.signature(thing).parameters if name != "self"]
    # A parameter is described on a line such as "    seed: ..." or "    x, y: ...".
    described = " ".join(re.findall(r"^ +([\w*, ]+):", text, re.MULTILINE))
    return [name for name in parameters if not re.search(rf"\b{name}\b", described)]


def test_every_public_docstring_describes_every_parameter():
    def described(seed, effort):
        """Solve with some effort.

        Args:
            seed: The seed.
        """

    assert gaps_in_docstring(described) == ["effort"]
    gaps = {name: gaps_in_docstring(thing) for name, thing in public_functions().items()}
    assert len(gaps) > 100
    assert {name: missing for name, missing in gaps.items() if missing} == {}


def names_used(code):
    """The global names that a function reads, its inner functions included."""
    names = set(code.co_names)
    for constant in code.co_consts:
        if inspect.iscode(constant):
            names |= names_used(constant)
    return names


def is_from_vectors(module, name):
    """Kernels may use that one file, whose functions never change what they compute."""
    return name in vars(vectors) and vars(vectors)[name] is vars(module).get(name)


def foreign_names_in_kernels(module):
    """What a module's compiled functions take from our other files."""
    imported = set()
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("layoutlab")):
            imported |= {alias.asname or alias.name for alias in node.names}
    imported = {name for name in imported if not is_from_vectors(module, name)}
    kernels = [
        kernel.py_func
        for kernel in vars(module).values()
        if isinstance(kernel, Dispatcher) and kernel.py_func.__module__ == module.__name__
    ]
    return {name for kernel in kernels for name in names_used(kernel.__code__) & imported}


def test_no_kernel_reads_a_constant_or_calls_a_function_of_another_file(tmp_path, monkeypatch):
    """numba's cache would keep the old value after an edit to the other file."""
    (tmp_path / "stale_kernel.py").write_text(
        "from numba import njit\n"
        "from layoutlab.planner.tables.numerals import LARGEST\n"
        "@njit\n"
        "def capped(x):\n"
        "    return min(x, LARGEST)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert foreign_names_in_kernels(import_module("stale_kernel")) == {"LARGEST"}

    names = [found.name for found in pkgutil.walk_packages(layoutlab.__path__, "layoutlab.")]
    modules = [import_module(name) for name in names if name != "layoutlab.__main__"]
    foreign = {module.__name__: foreign_names_in_kernels(module) for module in modules}
    assert {name: taken for name, taken in foreign.items() if taken} == {}


def test_classes_share_a_name_only_if_they_have_the_same_role_in_each_kind():
    files_by_name = defaultdict(list)
    for file in LIB.rglob("*.py"):
        for node in ast.parse(read(file)).body:
            if isinstance(node, ast.ClassDef):
                files_by_name[node.name].append(file)
    shared = {name for name, files in files_by_name.items() if len(files) > 1}
    assert shared == {"Problem", "Result", "Solution", "GivenSolution", "PublishedModel", "Misfit"}


UNIX_ONLY = {"curses", "fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog"}
UNIX_ONLY |= {"termios", "tty"}


def unix_imports(source):
    """The Unix-only modules that some code imports without first asking `sys.platform`."""
    tree = ast.parse(source)
    guarded = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and "sys.platform" in ast.unparse(node):
            guarded |= set(ast.walk(node))
    imported = set()
    for node in set(ast.walk(tree)) - guarded:
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported.add(node.module.partition(".")[0])
    return imported & UNIX_ONLY


@pytest.mark.parametrize(
    "line", ["import fcntl", "from fcntl import flock", "def lock():\n    import os, fcntl"]
)
def test_an_import_that_windows_lacks_is_noticed(line):
    assert unix_imports(f"{read(LIB / 'cli.py')}\n{line}\n") == {"fcntl"}


@pytest.mark.slow
def test_nothing_imports_a_module_that_windows_lacks():
    assert sys.stdlib_module_names >= UNIX_ONLY
    files = [*LIB.rglob("*.py"), *ROOT.glob("benchmarks/*.py"), *ROOT.glob("tests/*.py")]
    found = {file.name: unix_imports(read(file)) for file in files if unix_imports(read(file))}
    assert found == {}
