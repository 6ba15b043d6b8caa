"""The sweeps that 470959d and 53d002b stored under tests/released. Each is one run."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import layoutlab
from layoutlab import blocks, cells, dynamic, fuzzy, rank, workshop

TEMPLATES = Path(__file__).parent / "released" / "470959d" / "templates"


def template(kind):
    return lambda: TEMPLATES / f"{kind}.xlsx"


def tables_of(kind):
    return pd.read_excel(TEMPLATES / f"{kind}.xlsx", sheet_name=None)


def fuzzy_with_one_factor():
    """With several factors, the last bit of a weight would enter the key. Machines differ in it."""
    tables = tables_of("fuzzy")
    return {
        "machines": tables["machines"],
        "links": tables["links"][["from", "to", "material_flow"]],
    }


def workshop_with_a_pair_kept_apart():
    apart = pd.DataFrame({"a": ["cnc_1"], "b": ["cnc_2"], "distance": [1]})
    return tables_of("workshop") | {"apart": apart}


def bare_matrix():
    return pd.DataFrame([[1, 1, 0], [1, 0, 0], [0, 0, 1]], ["M1", "M2", "M3"], ["P1", "P2", "P3"])


def workshop_with_a_clearance():
    return replace(workshop.stand_in(4, 0, seed=0), clearance=0.5)


def two_machines():
    """A single pair has no chart cost, so `closeness_weight` leaves no trace in the total."""
    tables = fuzzy_with_one_factor()
    links = tables["links"]
    is_kept = links["from"].isin(["M1", "M2"]) & links["to"].isin(["M1", "M2"])
    return {"machines": tables["machines"].head(2), "links": links[is_kept]}


# The store `sweep` of 470959d. By name: the kind, what makes the instance, and the settings.
CASES = {
    "rank": ("rank", template("rank"), {}),
    "cells": ("cells", template("cells"), {}),
    "bare cells": ("cells", bare_matrix, {}),
    "dynamic": ("dynamic", template("dynamic"), {}),
    "fuzzy": ("fuzzy", fuzzy_with_one_factor, {"method": "paper"}),
    "workshop": ("workshop", template("workshop"), {}),
    "workshop, apart": ("workshop", workshop_with_a_pair_kept_apart, {}),
    "workshop, clearance": ("workshop", workshop_with_a_clearance, {}),
}


def two_machines_kept_apart():
    """The gap is so wide that the layout is feasible with a small `clearance` too."""
    return two_machines() | {"apart": pd.DataFrame({"a": ["M1"], "b": ["M2"], "distance": [12]})}


# The store `sweep_shared_keys`, of fuzzy runs with method="paper". Each has the key that it would
# also have with `clearance` and `closeness_weight` exchanged. By name: what makes the instance, the
# settings, and whether the stored result proves which of the two problems was solved.
SHARED_KEY_CASES = {
    "clearance, by the total": (
        fuzzy_with_one_factor,
        {"clearance": 2, "closeness_weight": 0},
        True,
    ),
    "weight, by the total": (fuzzy_with_one_factor, {"clearance": 0, "closeness_weight": 3}, True),
    "weight, by the gaps": (two_machines, {"clearance": 0, "closeness_weight": 2}, True),
    "clearance, by the notes": (two_machines_kept_apart, {"clearance": 2}, True),
    "weight, by the notes": (two_machines_kept_apart, {"closeness_weight": 3}, True),
    "no proof": (two_machines_kept_apart, {"clearance": 4, "closeness_weight": 0}, False),
}


def workbook_of_53d002b(kind):
    return lambda: TEMPLATES.parents[1] / "53d002b" / "templates" / f"{kind}.xlsx"


def rank_with_a_threshold():
    return rank.example().with_criterion("handling_cost", function="linear", q=5, p=80)


def rank_from_whole_numbers():
    criteria = (rank.Criterion("output"), rank.Criterion("rent", maximise=False))
    return rank.Problem(("Elm", "Oak"), criteria, np.array([[9, 4], [5, 3]]), np.array([2, 1]))


def fuzzy_example_with_one_factor():
    return layoutlab.read("fuzzy", fuzzy_with_one_factor(), space_weight=2.5)


def blocks_with_a_fixed_department():
    tables = layoutlab.example("blocks")
    problem = layoutlab.read("blocks", tables)
    dock = blocks.Department("dock", 4.0, fixed=(0.0, 0.0, 2.0, 2.0))
    length, width = problem.floor
    departments = (*problem.departments, dock)
    flows = np.pad(problem.flows, (0, 1))
    return blocks.Problem((length + 4, width + 4), departments, flows, "euclidean")


BRIEF = {"effort": 0.01}
BY_THE_PAPER = {"method": "paper"}

# The store `sweep` of 53d002b, in the form of CASES. Each kind comes from a workbook, from its
# package's `example` and from Python, because the release hashed how arrays lay in memory. The
# fuzzy example has printed weights, so no machine's last bit enters its key.
CASES_OF_53D002B = {
    "rank": ("rank", workbook_of_53d002b("rank"), {}),
    "rank, example": ("rank", rank.example, {}),
    "rank, as printed": ("rank", partial(rank.example, as_printed=True), {}),
    "rank, edited": ("rank", rank_with_a_threshold, {}),
    "rank, whole numbers": ("rank", rank_from_whole_numbers, {}),
    "rank, stand-in": ("rank", partial(rank.stand_in, 4, 3, seed=1), {}),
    "cells": ("cells", workbook_of_53d002b("cells"), {"mu": 0.25}),
    "cells, example": ("cells", partial(cells.example, mu=0.75), {}),
    "cells, stand-in": ("cells", partial(cells.stand_in, 4, 4, 2, seed=1), {}),
    "bare cells": ("cells", bare_matrix, {"cells": 2}),
    "dynamic": ("dynamic", workbook_of_53d002b("dynamic"), {"method": "search", "iterations": 1}),
    "dynamic, example": ("dynamic", dynamic.example, {"method": "paper", "iterations": 2}),
    "dynamic, P9": ("dynamic", partial(dynamic.example_stand_in, "P9"), {"iterations": 1}),
    "dynamic, chart": ("dynamic", partial(dynamic.example, "P9", flows=False), {}),
    "dynamic, stand-in": ("dynamic", partial(dynamic.stand_in, 2, 2, 2, seed=1), {}),
    "fuzzy": ("fuzzy", fuzzy_with_one_factor, BRIEF),
    "fuzzy, read": ("fuzzy", fuzzy_example_with_one_factor, BY_THE_PAPER),
    "fuzzy, clearance": ("fuzzy", fuzzy_with_one_factor, BY_THE_PAPER | {"clearance": 2}),
    "fuzzy, example": ("fuzzy", fuzzy.example, BY_THE_PAPER),
    "fuzzy, priced": ("fuzzy", partial(fuzzy.example, flow_weight=2.5), BY_THE_PAPER),
    "workshop": ("workshop", workbook_of_53d002b("workshop"), {"floor_length": 25}),
    "workshop, example": ("workshop", workshop.example, {}),
    "workshop, free": ("workshop", partial(workshop.example, False, clearance=0.5), BRIEF),
    "workshop, stand-in": ("workshop", partial(workshop.stand_in, 4, 2, seed=1), {}),
    "blocks": ("blocks", workbook_of_53d002b("blocks"), BRIEF),
    "blocks, example": ("blocks", blocks.example, BRIEF | {"candidates": 2}),
    "blocks, fixed": ("blocks", blocks_with_a_fixed_department, BRIEF),
    "blocks, stand-in": ("blocks", partial(blocks.stand_in, 4, seed=1), BRIEF),
    "plant": ("plant", workbook_of_53d002b("plant"), BRIEF),
}
