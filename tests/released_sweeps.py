"""The sweeps that 470959d stored under tests/released/470959d. Each is one run."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from layoutlab import workshop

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


# The store `sweep`. By name: the kind, what makes the instance, and the settings.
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
