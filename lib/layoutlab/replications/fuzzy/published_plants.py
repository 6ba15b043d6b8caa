"""The recorded study "plants": the paper's comparison of methods, on six published plants.

Only the machines' sizes and the flows are published. We invent the rest several times over, and
call each such invention a draw.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, TypedDict

import numpy as np

from layoutlab.core.progress import steps
from layoutlab.core.units import tidy
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.checker import turned_box
from layoutlab.papers.fuzzy.problem import SCALE, Problem
from layoutlab.papers.fuzzy.solution import Solution
from layoutlab.planner.workshop.io.benchmark_files import read_flows, read_sizes
from layoutlab.review.studies import third_party
from layoutlab.review.worksheet import Worksheet

if TYPE_CHECKING:
    from layoutlab.papers.fuzzy.placement import Layout

NAMES = "P6", "WG6", "D6", "D8", "D10", "WG12"
FILES = tuple(f"floors/{part}/{name}.prn" for name in NAMES for part in ("areas", "flows"))
DRAWS = 30
# Above the diagonal, these two files seem to hold distances on a grid and not flows.
FLOWS_BELOW_THE_DIAGONAL = "WG6", "WG12"


# For each method: the flow cost, the dead space, and each machine's x, y and quarter turns.
LayoutsByMethod = dict[str, tuple[float, float, list[list[float]]]]
PublishedStudy = TypedDict(
    "PublishedStudy",
    {"columns": list[str], "runs": list[list], "the example in WG6": dict[str, object]},
)


class Published(NamedTuple):
    """What the files say about one plant."""

    sizes: np.ndarray  # [machine, (longer side, shorter side)]
    flows: np.ndarray  # [from, to]


def published(name: str) -> Published:
    """Read one of the plants in `NAMES` from its two third-party files."""
    sizes = read_sizes(third_party(f"floors/areas/{name}.prn"))
    flows = read_flows(third_party(f"floors/flows/{name}.prn"))
    return Published(sizes, flows)


def plant(name: str, draw: int) -> Problem:
    """A published plant, with invented judgements, ratings, and pickup and dropoff points."""
    sizes, flows = published(name)
    if name in FLOWS_BELOW_THE_DIAGONAL:
        flows = np.tril(flows)
    # The rules rate flows from 0 to 10, so larger flows are scaled down, and their price up.
    flow_unit = max(1, flows.max() / SCALE)

    invented = fuzzy.stand_in(len(sizes), draw)
    other_ratings = invented.links[..., 1:]  # the material flow is the first factor
    return replace(
        invented,
        sizes=sizes,
        pickups=invented.pickups / invented.sizes * sizes,
        dropoffs=invented.dropoffs / invented.sizes * sizes,
        links=np.dstack([flows / flow_unit, other_ratings]),
        flow_weight=flow_unit,
    )


def compare_methods(sheet: Worksheet) -> PublishedStudy:
    """Run the study. The result has a row for each plant, draw and method.

    The sheet keeps one record for each plant and draw. For each method, that record has the flow
    cost, the dead space and the machines' places. It has no sizes, which are not ours to ship.
    """
    from layoutlab.replications.fuzzy.comparison import best_layouts

    runs = []
    for name in steps(NAMES, len(NAMES), "plants"):
        for draw in range(DRAWS):
            problem = plant(name, draw)
            record: LayoutsByMethod = {}
            for method, (layout, orders) in best_layouts(problem, draw).items():
                flow_cost = tidy(layout.flow_cost * problem.flow_weight)
                dead_space = tidy(layout.dead_space)
                record[method] = (flow_cost, dead_space, _places(layout))
                runs.append([name, draw, method, flow_cost, dead_space, orders])
            sheet.keep(f"{name} {draw}", record, plant=name, draw=draw)
    return {
        "columns": ["plant", "instance", "method", "flow_cost", "dead_space", "orders"],
        "runs": runs,
        "the example in WG6": _match_with_the_example(published("WG6")),
    }


def _places(layout: "Layout") -> list[list[float]]:
    """The x and y of each machine's lower-left corner, and its number of quarter turns."""
    in_order_of_placement = np.column_stack([layout.corners, layout.turns])
    by_machine = in_order_of_placement[np.argsort(layout.order)]
    return [[tidy(x), tidy(y), tidy(turns)] for x, y, turns in by_machine]


def _match_with_the_example(source: Published) -> dict[str, object]:
    """How closely the paper's worked example copies the first machines of a published plant."""
    example = fuzzy.example()
    machines = len(example.names)
    is_the_same = example.flow == source.flows[:machines, :machines]
    size_ratios = example.sizes / source.sizes[:machines]
    return {
        "flows that match": int(is_the_same.sum() - machines),  # not counting the diagonal
        "ratios of the sizes": np.unique(size_ratios).tolist(),
    }


def check(record: LayoutsByMethod, name: str, draw: int) -> dict[str, float]:
    """Check each layout in a record that `compare_methods` kept. Returns each method's total."""
    problem = plant(name, draw)
    totals = {}
    for method, (flow_cost, dead_space, places) in record.items():
        boxes = []
        for machine, (x, y, turns) in enumerate(places):
            boxes.append(turned_box(problem, machine, (x, y), int(turns)))
        full_record: Solution = {
            "flow_cost": flow_cost / problem.flow_weight,
            "dead_space": dead_space,
            "total": flow_cost + dead_space,
            "layout": boxes,
        }
        totals[method] = fuzzy.check(problem, full_record)["total"]
    return totals
