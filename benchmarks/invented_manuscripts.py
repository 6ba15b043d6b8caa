"""Invents manuscripts with rounded numbers, each either right or with one planted slip.

Every value is computed here from the definitions, with none of layoutlab's code.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise, permutations, product

import numpy as np
import pandas as pd

DIGIT_SLIPS = ("wrong digit", "swapped digits")
# What the note on a claim must say, for the slip to count as named.
NAMED_BY = {
    "counted once": "counted once",
    "counted twice": "both directions",
    "Euclidean": "are Euclidean",
    "rectilinear": "are rectilinear",
    "inverse": "inverse",
    "no rearrangement": "rearrangement",
    "sums": "sums over",
    "reversed": "criterion C2 is reversed",
    "efficiency": "grouping efficiency",
    "wrong digit": "one digit is wrong",
    "swapped digits": "digits are swapped",
}


@dataclass
class Draft:
    """A problem, a solution, and its values: the right ones under "", and those under each slip."""

    kind: str
    tables: dict[str, pd.DataFrame]
    values: dict[str, dict[str, float]]
    decimals: int
    solution: str = "shown"


@dataclass
class Invented:
    """A manuscript's tables, its slip or "", and the claims that the slip has changed."""

    kind: str
    tables: dict[str, pd.DataFrame]
    slip: str = ""
    changed: list[str] = field(default_factory=list)


def table(rows, *columns):
    return pd.DataFrame(list(rows), columns=list(columns))


def printed(rows, decimals, *columns):
    """A table whose numbers are text with so many decimals."""
    texts = [[name, *(f"{number:.{decimals}f}" for number in numbers)] for name, *numbers in rows]
    return table(texts, "name", *columns)


def random_flows(rng, names, is_symmetric):
    """A symmetric chart, or its upper half. A chain through all departments keeps it connected."""
    size = len(names)
    flows = np.triu(rng.integers(1, 60, (size, size)) * (rng.random((size, size)) < 0.5), 1)
    flows += np.eye(size, k=1, dtype=int)
    return flows + flows.T if is_symmetric else flows


def flow_list(names, flows):
    rows = ((names[a], names[b], flows[a, b]) for a, b in np.argwhere(flows))
    return table(rows, "from", "to", "flow")


def rectilinear(one, other):
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def handling(flows, starts, ends, distance):
    return sum(flows[a, b] * distance(starts[a], ends[b]) for a, b in np.argwhere(flows))


def floor_costs(flows, starts, ends, metric="rectilinear"):
    """The right cost, and the cost under each convention that applies."""
    distances = {"rectilinear": rectilinear, "Euclidean": math.dist}
    (other,) = set(distances) - {metric}
    costs = {
        "": handling(flows, starts, ends, distances[metric]),
        other: handling(flows, starts, ends, distances[other]),
    }
    if np.tril(flows).any():
        costs["counted once"] = costs[""] / 2
    else:
        costs["counted twice"] = handling(flows + flows.T, starts, ends, distances[metric])
    return costs


def sliced(rng, areas, x, y, length, width):
    """Rectangles with these areas that fill a rectangle, by cutting across its longer side."""
    if len(areas) == 1:
        return [(x, y, length, width)]
    count = rng.integers(max(len(areas) // 3, 1), max(2 * len(areas) // 3, 1) + 1)
    first, second = areas[:count], areas[count:]
    share = sum(first) / sum(areas)
    if length >= width:
        cut = length * share
        return sliced(rng, first, x, y, cut, width) + sliced(
            rng, second, x + cut, y, length - cut, width
        )
    cut = width * share
    return sliced(rng, first, x, y, length, cut) + sliced(
        rng, second, x, y + cut, length, width - cut
    )


def blocks(rng, size=None):
    names = [f"D{number + 1}" for number in range(size or rng.integers(5, 21))]
    areas = rng.integers(10, 100, len(names)).tolist()
    width = round(math.sqrt(sum(areas) / 1.5))
    areas[-1] += -sum(areas) % width  # so that they fill a floor with whole sides
    length = sum(areas) // width
    places = sliced(rng, areas, 0, 0, length, width)
    max_aspect = math.ceil(max(max(a / b, b / a) for _, _, a, b in places))
    metric = rng.choice(["rectilinear", "Euclidean"])
    flows = random_flows(rng, names, rng.random() < 0.5)
    centres = [(x + a / 2, y + b / 2) for x, y, a, b in places]
    settings = {"floor_length": length, "floor_width": width, "max_aspect": max_aspect}
    rows = [(name, *place) for name, place in zip(names, places)]
    tables = {
        "departments": table(zip(names, areas), "name", "area"),
        "flows": flow_list(names, flows),
        "settings": table([*settings.items(), ("metric", metric)], "key", "value"),
        "shown": printed(rows, rng.integers(1, 4), "x", "y", "length", "width"),
    }
    costs = floor_costs(flows, centres, centres, metric)
    values = {slip: {"cost": cost} for slip, cost in costs.items()}
    return Draft("blocks", tables, values, rng.integers(0, 3))


def shelves(rng, sizes, clearance):
    """Corners for rectangles that stand in rows, each exactly the clearance from the last."""
    corners = []
    x = y = top = 0
    row_length = math.sqrt(sum(a * b for a, b in sizes)) * rng.uniform(1, 1.6)
    for length, width in sizes:
        if x > row_length:
            x, y = 0, top + clearance
        corners.append((x, y))
        x += length + clearance
        top = max(top, y + width)
    return corners


def workshop(rng):
    names = [f"M{number + 1}" for number in range(rng.integers(4, 16))]
    sizes = rng.uniform(2, 12, (len(names), 2)).round(3)
    placed = [size[::-1] if rng.random() < 0.5 else size for size in sizes]
    clearance = rng.choice([0, 0.5, 1.25])
    corners = shelves(rng, placed, clearance)
    length, width = np.max(np.add(corners, placed), axis=0).round(3)
    flows = random_flows(rng, names, rng.random() < 0.5)
    centres = np.add(corners, np.divide(placed, 2))
    settings = {"floor_length": length, "floor_width": width, "clearance": clearance}
    rows = [(name, *corner, *size) for name, corner, size in zip(names, corners, placed)]
    tables = {
        "facilities": table(zip(names, *sizes.T), "name", "length", "width"),
        "flows": flow_list(names, flows),
        "settings": table(settings.items(), "key", "value"),
        "shown": printed(rows, rng.integers(1, 3), "x", "y", "length", "width"),
    }
    values = {slip: {"cost": cost} for slip, cost in floor_costs(flows, centres, centres).items()}
    return Draft("workshop", tables, values, rng.integers(0, 3))


def fuzzy(rng):
    """Each machine has its pickup in the middle of one end, and its dropoff at the other."""
    names = [f"M{number + 1}" for number in range(rng.integers(4, 10))]
    sizes = rng.uniform(4, 20, (len(names), 2)).round(3)
    turns = rng.integers(0, 4, len(names))
    placed = [size[::-1] if turn % 2 else size for size, turn in zip(sizes, turns)]
    corners = shelves(rng, placed, 0)
    centres = np.add(corners, np.divide(placed, 2))
    directions = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])[turns]
    pickups = centres + directions * sizes[:, :1] / 2
    dropoffs = centres - directions * sizes[:, :1] / 2
    flows = np.ceil(random_flows(rng, names, rng.random() < 0.5) / 6)
    machines = table(zip(names, *sizes.T), "name", "length", "width")
    machines = machines.assign(pickup_x=sizes[:, 0], pickup_y=sizes[:, 1] / 2)
    shown = printed(zip(names, *np.transpose(corners)), rng.integers(1, 3), "x", "y")
    tables = {
        "machines": machines.assign(dropoff_x=0, dropoff_y=sizes[:, 1] / 2),
        "links": flow_list(names, flows).rename(columns={"flow": "material_flow"}),
        "shown": shown.assign(rotation=90 * turns),
    }
    dead_space = np.max(np.add(corners, placed), axis=0).prod() - sizes.prod(axis=1).sum()
    values = {
        slip: {"flow_cost": cost, "dead_space": dead_space}
        for slip, cost in floor_costs(flows, pickups, dropoffs).items()
    }
    return Draft("fuzzy", tables, values, rng.integers(0, 3))


def dynamic(rng, shape=None):
    rows, columns = shape or (rng.integers(2, 4), rng.integers(3, 6))
    size = rows * columns
    names = [str(number + 1) for number in range(size)]
    points = list(product(range(rows), range(columns)))
    is_symmetric = rng.random() < 0.5
    flows = [random_flows(rng, names, is_symmetric) for _ in range(rng.integers(1, 6))]
    shift_costs = rng.integers(50, 400, size)
    plan = [rng.permutation(size) for _ in flows]  # the department at each location

    def costs(plan):
        locations = [np.argsort(layout) for layout in plan]
        places = [[points[location] for location in period] for period in locations]
        by_period = [floor_costs(flow, at, at) for flow, at in zip(flows, places)]
        shifting = sum(shift_costs[old != new].sum() for old, new in pairwise(locations))
        totals = {slip: sum(one[slip] for one in by_period) + shifting for slip in by_period[0]}
        return totals | ({"no rearrangement": totals[""] - shifting} if shifting else {})

    totals = costs(plan) | {"inverse": costs([np.argsort(layout) for layout in plan])[""]}
    by_period = [flow_list(names, flow).assign(period=at + 1) for at, flow in enumerate(flows)]
    location_columns = [f"location_{name}" for name in names]
    tables = {
        "departments": table(zip(names, shift_costs), "name", "shift_cost"),
        "flows": pd.concat(by_period, ignore_index=True),
        "settings": table([("rows", rows), ("columns", columns)], "key", "value"),
        "shown": table([layout + 1 for layout in plan], *location_columns),
    }
    values = {slip: {"cost": cost} for slip, cost in totals.items()}
    return Draft("dynamic", tables, values, rng.integers(0, 2))


def rank(rng):
    """The authors compute with exact weights, and print them rounded."""
    names = [f"A{number + 1}" for number in range(rng.integers(4, 10))]
    labels = [f"C{number + 1}" for number in range(rng.integers(3, 7))]
    scores = rng.integers(10, 100, (len(names), len(labels)))
    weights = rng.dirichlet(np.full(len(labels), 5))
    signs = rng.choice([-1, 1], len(labels))
    thresholds = rng.choice([0, 20, 40], len(labels))

    def flows(signs, divisor):
        found = dict.fromkeys((f"{flow}/{name}" for flow in ("plus", "minus") for name in names), 0)
        for (a, first), (b, second) in permutations(enumerate(names), 2):
            for lead, weight, p in zip((scores[a] - scores[b]) * signs, weights, thresholds):
                preference = min(max(lead, 0) / p, 1) if p else float(lead > 0)
                found[f"plus/{first}"] += weight * preference / divisor
                found[f"minus/{second}"] += weight * preference / divisor
        nets = {f"net/{name}": found[f"plus/{name}"] - found[f"minus/{name}"] for name in names}
        return found | nets

    criteria = pd.DataFrame({"name": labels, "direction": np.where(signs > 0, "max", "min")})
    criteria["weight"] = [f"{weight:.4f}" for weight in weights]
    criteria["function"] = np.where(thresholds, "v-shape", "usual")
    criteria["p"] = [threshold or "" for threshold in thresholds]
    tables = {"alternatives": table(zip(names, *scores.T), "name", *labels), "criteria": criteria}
    rivals = len(names) - 1
    values = {
        "": flows(signs, rivals),
        "sums": flows(signs, 1),
        "reversed": flows(signs * np.where(np.array(labels) == "C2", -1, 1), rivals),
    }
    return Draft("rank", tables, values, rng.integers(2, 5), solution="")


def cells(rng):
    count = rng.integers(2, 5)
    machine_cell = np.arange(rng.integers(8, 20)) % count
    part_cell = np.arange(rng.integers(10, 30)) % count
    is_inside = machine_cell[:, None] == part_cell
    matrix = rng.random(is_inside.shape) < np.where(is_inside, 0.75, 0.08)
    matrix[np.arange(len(machine_cell)), machine_cell] = True  # no row or column is empty
    matrix[part_cell, np.arange(len(part_cell))] = True
    members = [(cell, f"M{index + 1}") for index, cell in enumerate(machine_cell)]
    members += [(cell, f"P{index + 1}") for index, cell in enumerate(part_cell)]
    operations = ((f"M{machine + 1}", f"P{part + 1}") for machine, part in np.argwhere(matrix))
    tables = {
        "operations": table(operations, "machine", "part"),
        "shown": table(members, "cell", "name"),
    }
    efficacy = (matrix & is_inside).sum() / (matrix | is_inside).sum()
    efficiency = (matrix[is_inside].mean() + 1 - matrix[~is_inside].mean()) / 2
    values = {"": {"efficacy": efficacy}, "efficiency": {"efficacy": efficiency}}
    return Draft("cells", tables, values, rng.integers(3, 5))


DRAFTS: list[Callable[..., Draft]] = [blocks, workshop, fuzzy, dynamic, rank, cells]


def with_digit_slip(rng, text, slip):
    """The number with a slip in any of its digits, the last one included."""
    places = [place for place, sign in enumerate(text) if sign.isdigit()]
    if text.lstrip("-").startswith("0."):
        places = places[1:]
    signs = list(text)
    unequal = [(a, b) for a, b in pairwise(places) if text[a] != text[b]]
    if slip == "swapped digits" and unequal:
        a, b = unequal[rng.integers(len(unequal))]
        signs[a], signs[b] = signs[b], signs[a]
    if slip == "wrong digit":
        place = rng.choice(places)
        signs[place] = str((int(text[place]) + rng.integers(1, 10)) % 10)
    has_leading_zero = signs[0] == "0" and text[0] != "0"
    return text if has_leading_zero else "".join(signs)


def manuscript_of(rng, draft, slip=""):
    def texts_under(convention):
        values = draft.values[convention]
        return {quantity: f"{value:.{draft.decimals}f}" for quantity, value in values.items()}

    right = texts_under("")
    texts = texts_under(slip if slip in draft.values else "")
    if slip in DIGIT_SLIPS:
        quantity = rng.choice(list(texts))
        texts[quantity] = with_digit_slip(rng, texts[quantity], slip)
    rows = [(name, "Table 1", name, text, draft.solution) for name, text in texts.items()]
    tables = draft.tables | {
        "paper": table([("kind", draft.kind), ("title", "An invented manuscript")], "key", "value"),
        "claims": table(rows, "claim", "where", "quantity", "printed", "solution"),
    }
    changed = [name for name in texts if float(texts[name]) != float(right[name])]
    return Invented(draft.kind, tables, slip, changed)


def invent(seed):
    """The manuscript with this number. The kinds take turns, and every second round has slips."""
    rng = np.random.default_rng(seed)
    round_number, kind_number = divmod(seed, len(DRAFTS))
    while True:
        draft = DRAFTS[kind_number](rng)
        if round_number % 2 == 0:
            return manuscript_of(rng, draft)
        slip = rng.choice([*filter(None, draft.values), *DIGIT_SLIPS])
        invented = manuscript_of(rng, draft, slip)
        if invented.changed:
            return invented
