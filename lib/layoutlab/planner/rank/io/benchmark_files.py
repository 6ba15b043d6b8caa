"""Turns the two published decision tables of the catalogue into input tables."""

from pathlib import Path

import pandas as pd

from layoutlab.core.files import read_json

# Yang and Kuo's shape ratio is best at 1. No layout's ratio is below 1, so lower is better.
MINIMISED_CRITERIA = "flow_distance", "shape_ratio"


def brans_tables(path: Path) -> dict[str, pd.DataFrame]:
    """The six sites of Brans, Vincke and Mareschal, with their functions and equal weights."""
    example = read_json(path)
    names = [f"f{column + 1}" for column in range(len(example["direction"]))]
    # A function may be spelt out, as in "linear with indifference".
    functions = [words.lower().split()[0] for words in example["function"]]
    criteria = {
        "criterion": names,
        "direction": example["direction"],
        "function": functions,
        "q": example["q"],
        "p": example["p"],
        "s": example["s"],
        "weight": 1,
    }
    alternatives = pd.DataFrame(example["matrix"], columns=names)
    alternatives.insert(0, "name", [f"x{site + 1}" for site in range(len(alternatives))])
    return {"alternatives": alternatives, "criteria": pd.DataFrame(criteria)}


def yang_kuo_tables(path: Path) -> dict[str, pd.DataFrame]:
    """Yang and Kuo's 18 layouts. The equal weights and the usual function are our choice."""
    published = pd.read_csv(path, dtype={"alternative": str})
    alternatives = published.drop(columns=["gra_grade", "gra_rank"])
    alternatives = alternatives.rename(columns={"alternative": "name"})
    names = list(alternatives.columns.drop("name"))
    directions = ["min" if name in MINIMISED_CRITERIA else "max" for name in names]
    criteria = {"criterion": names, "direction": directions, "function": "usual", "weight": 1}
    return {"alternatives": alternatives, "criteria": pd.DataFrame(criteria)}
