"""A value that a user's own JSON states is compared with the recomputed one, in every kind."""

import json

import pytest

import layoutlab
from conftest import ROOT, read

RELEASE = ROOT / "tests" / "released" / "53d002b"

# The kind, and the path to a number in its result.
STATED = [
    *(("fuzzy", [key]) for key in ("flow_cost", "dead_space", "total")),
    *(("cells", ["compromise", key]) for key in ("cost", "utilisation", "outside_operations")),
    *(("dynamic", ["front", 0, key]) for key in ("cost", "closeness")),
    *(("rank", ["flows", "A2", key]) for key in ("plus", "minus", "net")),
    ("rank", ["weights", "flexibility"]),
    ("workshop", ["cost"]),
    *(("blocks", [key]) for key in ("cost", "adjacency", "shape")),
    *(("plant", [key]) for key in ("handling_cost", "move_cost")),
]


@pytest.mark.parametrize(("kind", "path"), STATED, ids=str)
def test_a_wrong_value_is_noticed(kind, path):
    problem = layoutlab.read(kind, RELEASE / "templates" / f"{kind}.xlsx")
    solution = json.loads(read(RELEASE / "results" / f"{kind}.json"))
    del solution["kind"]  # a result of `solve` would also go through the solver's own check
    assert layoutlab.check(kind, problem, solution).json["misstated"] == []

    holder = solution
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] += 7
    assert len(layoutlab.check(kind, problem, solution).json["misstated"]) == 1
