"""The fuzzy paper's comparison on published plants: published sizes and flows, invented ratings."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from layoutlab import fuzzy
from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.fuzzy.problem import SCALE, Problem
from layoutlab.review.studies import third_party
from layoutlab.review.worksheet import Worksheet

NAMES = "P6", "WG6", "D6", "D8", "D10", "WG12"
FILES = tuple(f"floors/{part}/{name}.prn" for name in NAMES for part in ("areas", "flows"))
DRAWS = 30
# Above the diagonal, these two files seem to hold distances on a grid and not flows.
FLOWS_BELOW_THE_DIAGONAL = "WG6", "WG12"


@cache
def _numbers(path: Path, columns: int | None) -> np.ndarray:
    """The rows after the count and any header, as many as the count says."""
    (count,), *rows = (
        line.split() for line in path.read_text("utf-8").splitlines() if line.strip()
    )
    return np.array([row[:columns] for row in rows if row[0][0].isdigit()][: int(count)], float)


def published(name: str) -> tuple[np.ndarray, np.ndarray]:
    sizes = _numbers(third_party(f"floors/areas/{name}.prn"), 2)
    return -np.sort(-sizes), _numbers(third_party(f"floors/flows/{name}.prn"), None)


def plant(name: str, draw: int) -> Problem:
    """The three ratings, the judgements and the two points of each machine are invented.

    The rules rate flows from 0 to 10, so larger ones are scaled down, and their price up.
    """
    sizes, flows = published(name)
    if name in FLOWS_BELOW_THE_DIAGONAL:
        flows = np.tril(flows)
    invented, unit = fuzzy.stand_in(len(sizes), draw), max(1, flows.max() / SCALE)
    return replace(
        invented,
        sizes=sizes,
        pickups=invented.pickups / invented.sizes * sizes,
        dropoffs=invented.dropoffs / invented.sizes * sizes,
        links=np.dstack([flows / unit, invented.links[..., 1:]]),
        flow_weight=unit,
    )


def check(record: Record, **example: Any) -> dict[str, float]:
    """A layout is kept as corners and turns alone, since the sizes are not ours to ship."""
    problem, totals = plant(example["plant"], example["draw"]), {}
    for method, (flow_cost, dead_space, places) in record.items():
        boxes = []
        for i, (x, y, turns) in enumerate(places):
            size, turn = complex(*problem.sizes[i]), 1j**turns
            length, width = abs((size * turn).real), abs((size * turn).imag)
            box = {"name": problem.names[i], "x": x, "y": y, "length": length, "width": width}
            for key, points in (("pickup", problem.pickups), ("dropoff", problem.dropoffs)):
                offset = (complex(*points[i]) - size / 2) * turn
                box[key] = [x + length / 2 + offset.real, y + width / 2 + offset.imag]
            boxes.append(box)
        stated = {"flow_cost": flow_cost / problem.flow_weight, "dead_space": dead_space}
        whole = stated | {"total": flow_cost + dead_space, "layout": boxes}
        totals[method] = fuzzy.check(problem, whole)["total"]
    return totals


def compare_methods(sheet: Worksheet) -> Record:
    from layoutlab.fuzzy.solvers.comparison import best_layouts

    runs = []
    for name in NAMES:
        for draw in range(DRAWS):
            problem, record = plant(name, draw), {}
            for method, (layout, orders) in best_layouts(problem, draw).items():
                rows = np.c_[layout.corners, layout.turns][np.argsort(layout.order)]
                costs = tidy(layout.flow_cost * problem.flow_weight), tidy(layout.dead_space)
                record[method] = [*costs, [[*map(tidy, row)] for row in rows]]
                runs.append([name, draw, method, *costs, orders])
            sheet.keep(f"{name} {draw}", record, plant=name, draw=draw)
    sizes, flows = published("WG6")
    example = fuzzy.example()
    return {
        "columns": ["plant", "instance", "method", "flow_cost", "dead_space", "orders"],
        "runs": runs,
        "the example in WG6": {
            "flows that match": int((example.flow == flows[:5, :5]).sum() - 5),
            "ratios of the sizes": np.unique(example.sizes / sizes[:5]).tolist(),
        },
    }
