"""Reads the published plants with machines of fixed sizes, such as D6 and WG12.

A plant has two text files, one with the machines' sides and one with the matrix of flows. Each file
starts with its number of rows. A header may come before those rows, and other lines after them.
"""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd


def read_sizes(path: Path) -> np.ndarray:
    """The machines' sizes, as [machine, (longer side, shorter side)]."""
    sides = np.array([row[:2] for row in _rows(path)], float)
    return -np.sort(-sides, axis=1)


def read_flows(path: Path) -> np.ndarray:
    """The flows, as [from, to]."""
    return np.array(_rows(path), float)


def plant_tables(sizes_file: Path, flows_file: Path, floor_side: float) -> dict[str, pd.DataFrame]:
    """A plant as the input tables of a workshop on a square floor.

    The machines are named M1, M2 and so on. One that has no size is left out, with its flows.
    """
    sizes = read_sizes(sizes_file)
    flows = read_flows(flows_file)
    names = {index: f"M{index + 1}" for index, size in enumerate(sizes) if size.all()}
    facilities = [(name, *sizes[index]) for index, name in names.items()]
    weights = []
    for one, other in combinations(names, 2):
        weight = flows[one, other] + flows[other, one]
        if weight:
            weights.append((names[one], names[other], weight))
    settings = [("floor_length", floor_side), ("floor_width", floor_side)]
    return {
        "facilities": pd.DataFrame(facilities, columns=["name", "length", "width"]),
        "weights": pd.DataFrame(weights, columns=["a", "b", "weight"]),
        "settings": pd.DataFrame(settings, columns=["key", "value"]),
    }


def _rows(path: Path) -> list[list[str]]:
    """The words in each row of numbers."""
    lines = [line.split() for line in path.read_text("utf-8").splitlines() if line.strip()]
    (count,) = lines[0]
    rows = []
    for words in lines[1:]:
        first_word = words[0]
        if first_word[0].isdigit():
            rows.append(words)
    return rows[: int(count)]
