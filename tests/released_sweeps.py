"""The sweeps that 470959d stored in tests/released/470959d/sweep. Each is one run."""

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


# By name: the kind, what makes the instance, and the settings.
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
