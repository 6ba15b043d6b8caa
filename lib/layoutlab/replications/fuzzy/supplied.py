"""The four test plants of Tables 7 to 10, which the paper does not print and a user may supply."""

from functools import partial
from itertools import combinations, permutations
from pathlib import Path

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.planner import fuzzy as planner
from layoutlab.planner.tables import Book
from layoutlab.review.supplied import LABEL, Numbers, Supplement, close

SIZES = 6, 8, 10, 12
METHODS = "Karray", "Dweiri–Meier", "proposed"  # as the claims' ids have them
CONCLUSIONS = "merit", "conclusion/dead-space", "conclusion/flow-cost"
FACTORS = "material_flow", "information", "supervision", "environment"  # of section 7
REPAIRS = (
    *("memberships", "point-rows"),
    *("rule-rows", "rule-material", "rule-environment", "rule-supervision"),
)


def name_of(size: int) -> str:
    """The name of the supplement that is the test plant with so many machines."""
    return f"fuzzy/{size}"


def row_of(size: int, method: str) -> str:
    """The start of the ids of one row's claims in Tables 7 to 10."""
    return f"results/{size} machines, {method}"


def _read(size: int, path: Path) -> Problem:
    book = Book(path)
    plant = planner.from_book(book)
    if len(plant.names) != size:
        raise InputError(f"{path}: has {len(plant.names)} machines, and this test plant has {size}")
    if set(plant.factors) != set(FACTORS):
        book.notes.warn(f"{path}: the paper's test plants have the factors {', '.join(FACTORS)}")
    close(book)
    return plant


def _invented(plant: Problem) -> Numbers:
    return {
        "machines": [plant.sizes, plant.pickups, plant.dropoffs],
        "links": plant.links,
        "judgements": plant.weights,
    }


SUPPLEMENTS = tuple(
    Supplement(
        name=name_of(size),
        path=name_of(size),
        what=f"the test plant with {size} machines",
        claims=(*(row_of(size, method) for method in METHODS), *CONCLUSIONS),
        read=partial(_read, size),
        invented=_invented,
        needs=REPAIRS,
    )
    for size in SIZES
)


def stand_ins() -> dict[str, pd.DataFrame]:
    """An invented plant of each size, as input tables."""
    files = {}
    for size in SIZES:
        for name, table in tables_of(fuzzy.stand_in(size, seed=0)).items():
            files[f"{name_of(size)}/{name}.csv"] = table.assign(remarks=LABEL)
    return files


def tables_of(plant: Problem) -> dict[str, pd.DataFrame]:
    """The input tables of a plant from `fuzzy.stand_in`, whose numbers are whole."""
    machines = pd.DataFrame({"name": plant.names})
    machines[["length", "width"]] = plant.sizes.astype(int)
    machines[["pickup_x", "pickup_y"]] = plant.pickups.astype(int)
    machines[["dropoff_x", "dropoff_y"]] = plant.dropoffs.astype(int)

    names = plant.names
    links = []
    for source, target in permutations(range(len(names)), 2):
        links.append([names[source], names[target], *plant.links[source, target].astype(int)])

    judgements = []
    for first, second in combinations(range(len(names)), 2):
        weights = dict(zip(plant.factors, plant.weights[first, second]))
        for factor, over in combinations(plant.factors, 2):
            ratio = round(weights[factor] / weights[over], 4)
            judgements.append([names[first], names[second], factor, over, ratio])
    return {
        "machines": machines,
        "links": pd.DataFrame(links, columns=["from", "to", *plant.factors]),
        "judgements": pd.DataFrame(judgements, columns=["a", "b", "factor", "over", "ratio"]),
    }
