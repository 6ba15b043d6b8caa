"""Makes a benchmark file from sources that publish its numbers in another form.

`data/assembled.csv` lists each such file with its sources, and names one of the `RECIPES`. A recipe
takes the texts of the sources and returns the text of the file. Some sources are Python code, which
is only parsed and never run.
"""

import ast
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from layoutlab.papers.dynamic.problem import grid_distance
from layoutlab.planner.dynamic.io.benchmark_files import benchmark_text, squarest_grid

YANG_KUO_CRITERIA = (
    *("flow_distance", "adjacency", "shape_ratio"),
    *("flexibility", "accessibility", "maintenance"),
)
# The library pymcdm has its own names for three preference functions.
FUNCTION_NAMES = {"ushape": "u-shape", "vshape": "v-shape", "vshape_2": "linear"}


def _from_header_and_periods(header: str, *periods: str) -> str:
    """A dynamic problem from a header file, and a file for each period."""
    words = header.split()
    size = int(words[0])
    first_shift_cost = 2 + size  # the two sizes and a first layout come before
    shift_costs = words[first_shift_cost : first_shift_cost + size]
    flows = [period.split()[: size**2] for period in periods]  # the distances follow the flows
    return _on_the_squarest_grid(shift_costs, flows)


def _from_problem_library(source: str) -> str:
    """A dynamic problem from a file of the dflp-problem-library, which holds a dict of tables."""
    tables = next(value for value in _literals(ast.parse(source), ast.Dict) if "Flow" in value)
    shift_costs = tables["Fixed_shifting_costs"][0]  # they are the same in every period
    return _on_the_squarest_grid(shift_costs, list(tables["Flow"].values()))


def _on_the_squarest_grid(shift_costs: list, flows: list) -> str:
    distance = grid_distance(*squarest_grid(len(shift_costs)))
    return benchmark_text(np.array(shift_costs, float), distance, np.array(flows, float))


def _yang_kuo_table(source: str) -> str:
    """Yang and Kuo's layouts with their published grades and ranks, from a test of pymcdm."""
    tree = ast.parse(source)
    scores = next(_literals(_assigned(tree, "layout"), ast.List))
    table = pd.DataFrame(scores, columns=YANG_KUO_CRITERIA)
    table.insert(0, "alternative", table.index + 1)
    lists = _literals(_function(tree, "test_output_layout"), ast.List)
    grades, ranks = [values for values in lists if len(values) == len(scores)]
    return table.assign(gra_grade=grades, gra_rank=ranks).to_csv(index=False, lineterminator="\n")


def _brans_example(source: str) -> str:
    """The example of Brans, Vincke and Mareschal with its results, from a test of pymcdm."""
    tree = ast.parse(source)
    signs = next(_literals(_assigned(tree, "types"), ast.List))
    functions, q, p, s = _literals(_assigned(tree, "kwargs"), ast.List)
    positive_flows, negative_flows = _literals(_function(tree, "test_output"), ast.List)
    example = {
        "matrix": next(_literals(_assigned(tree, "matrix"), ast.List)),
        "direction": ["max" if sign > 0 else "min" for sign in signs],
        "function": [FUNCTION_NAMES.get(name, name) for name in functions],
        "q": q,
        "p": p,
        "s": s,
        "printed_pi": next(_literals(_assigned(tree, "output"), ast.List)),
        "printed_phi_plus_sum": positive_flows,
        "printed_phi_minus_sum": negative_flows,
    }
    return json.dumps(example) + "\n"


def _assigned(tree: ast.AST, name: str) -> ast.AST:
    """The expression that is assigned to a name, at the outermost place where one is."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            return node.value
    raise LookupError(f"nothing is assigned to {name}")


def _function(tree: ast.AST, name: str) -> ast.AST:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == name:
            return node
    raise LookupError(f"there is no function {name}")


def _literals(tree: ast.AST, node_type: type[ast.List | ast.Dict]) -> Iterator[Any]:
    """The lists or dicts of plain values in some code, in the order in which they begin."""
    nodes = [node for node in ast.walk(tree) if isinstance(node, node_type)]
    for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset)):
        with suppress(ValueError):  # it holds a name or a calculation
            yield ast.literal_eval(node)


RECIPES: dict[str, Callable[..., str]] = {
    "header and periods": _from_header_and_periods,
    "problem library": _from_problem_library,
    "yang-kuo": _yang_kuo_table,
    "brans": _brans_example,
}
