"""Whole plants, all invented: the time to a plan, and how much the plan depends on the seed."""

import numpy as np
import pandas as pd

import layoutlab

from .harness import in_own_process, study, timed

Tables = dict[str, pd.DataFrame]
ZONE_COLUMNS = ["name", "x", "y", "length", "width"]
TRADES = (
    "Saw",
    "Lathe",
    "Mill",
    "Drill",
    "Grinder",
    "Press",
    "Welder",
    "Washer",
    "Tester",
    "Packer",
)


def _settings(**values: float) -> pd.DataFrame:
    return pd.DataFrame(values.items(), columns=["key", "value"])


def job_shop(rows: int, columns: int) -> Tables:
    """A shop that has grown by trade, with like machines side by side in a hall with columns."""
    rng = np.random.default_rng(0)
    count = rows * columns
    machines = []
    for index in range(count):
        trade = index * len(TRADES) // count
        number = sum(TRADES[trade] in row[0] for row in machines) + 1
        length, width = rng.integers([16, 12], [48, 32]) / 10
        place = (3 + 6.5 * (index % columns), 3.5 + 5.5 * (index // columns))
        shift_cost = np.nan if index % 11 == 5 else 100 * round(5 * length * width)
        machines.append((f"{TRADES[trade]} {number}", length, width, *place, shift_cost))

    # Each family of parts uses one machine of every trade, and now and then another's.
    families = count // len(TRADES)
    steps = []
    demand = []
    for part in range(2 * count):
        trades = np.sort(rng.choice(len(TRADES), rng.integers(3, 7), replace=False))
        for step, trade in enumerate(trades, start=1):
            family = part % families if rng.random() < 0.88 else rng.integers(families)
            steps.append((f"P{part + 1}", step, machines[trade * families + family][0]))
        demand += [(f"P{part + 1}", f"Q{q}", rng.integers(20, 250)) for q in range(1, 5)]

    length = 6.5 * columns + 4
    width = 5.5 * rows + 4
    pillars = [
        ("column", 8.4 + 13 * across, 7.6 + 11 * up, 0.5, 0.5)
        for across in range(columns // 2)
        for up in range(rows // 2)
    ]
    doors = [("goods in", 0, width / 2, "receiving"), ("dispatch", length, width / 4, "shipping")]
    return {
        "machines": pd.DataFrame(
            machines, columns=["name", "length", "width", "x", "y", "shift_cost"]
        ),
        "routings": pd.DataFrame(steps, columns=["part", "step", "machine"]),
        "demand": pd.DataFrame(demand, columns=["part", "season", "loads"]),
        "doors": pd.DataFrame(doors, columns=["name", "x", "y", "use"]),
        "obstacles": pd.DataFrame(pillars, columns=ZONE_COLUMNS),
        "settings": _settings(
            floor_length=length,
            floor_width=width,
            clearance=1.2,
            cost_per_metre=0.04,
            cells=families,
        ),
    }


def new_bakery() -> Tables:
    """A new plant with one season, in an L-shaped hall that a fire wall divides."""
    machines = [
        ("flour silo", 3, 3), ("mixer", 2.5, 2), ("divider", 2, 1.5), ("sheeter", 4, 1.2),
        ("moulder", 3, 1.2), ("prover", 5, 3), ("tunnel oven", 12, 2.5), ("rack oven", 2.5, 2.5),
        ("fryer", 3, 1.5), ("cooler", 4.5, 4.5), ("glazer", 2.5, 1.2), ("slicer", 2, 1.5),
        ("wrapper", 3.5, 1.5), ("tray washer", 3, 1.5),
    ]  # fmt: skip
    routings = [
        ("loaf", "flour silo>mixer>divider>moulder>prover>tunnel oven>cooler>slicer>wrapper", 9000),
        ("roll", "flour silo>mixer>divider>prover>rack oven>cooler>wrapper", 4000),
        ("croissant", "flour silo>mixer>sheeter>prover>rack oven>glazer>wrapper", 2500),
        ("doughnut", "flour silo>mixer>sheeter>fryer>glazer>wrapper", 1500),
        ("trays", "vans>tray washer>wrapper>vans", 3000),
    ]
    obstacles = [("yard", 24, 12, 16, 10), ("fire wall", 14, 0, 0.3, 14), ("staff", 0, 18, 6, 4)]
    doors = [("flour", 0, 5, "receiving"), ("vans", 40, 6, "shipping")]
    apart = [("flour silo", oven, 8) for oven in ("tunnel oven", "rack oven", "fryer")]
    return {
        "machines": pd.DataFrame(machines, columns=["name", "length", "width"]),
        "routings": pd.DataFrame(routings, columns=["part", "route", "demand"]),
        "doors": pd.DataFrame(doors, columns=["name", "x", "y", "use"]),
        "obstacles": pd.DataFrame(obstacles, columns=ZONE_COLUMNS),
        "apart": pd.DataFrame(apart, columns=["a", "b", "distance"]),
        "settings": _settings(floor_length=40, floor_width=22, aisle_width=2, cost_per_metre=0.02),
    }


def _runs(tables: Tables, seed_count: int) -> list[tuple[str, float, float]]:
    layoutlab.solve("plant", layoutlab.example("plant"), effort=0.1, progress=False)  # compiles
    runs = []
    for seed in range(seed_count):
        answer, seconds = timed(layoutlab.solve, "plant", tables, seed=seed, progress=False)
        runs.append((answer.json["recommended"], answer.json["handling_cost"], seconds))
    return runs


@study
def plant_seeds() -> pd.DataFrame:
    plants = {
        "our example": (layoutlab.example("plant"), 10),
        "new bakery": (new_bakery(), 10),
        "job shop": (job_shop(4, 5), 10),
        "large job shop": (job_shop(6, 10), 3),
    }
    rows = []
    for name, (tables, seed_count) in plants.items():
        runs, peak = in_own_process(_runs, tables, seed_count)
        choices, costs, seconds = zip(*runs)
        rows.append(
            {
                "plant": name,
                "machines": len(tables["machines"]),
                "seeds": seed_count,
                "recommended": ", ".join(dict.fromkeys(choices)),
                "least handling": min(costs),
                "most, % above it": 100 * (max(costs) / min(costs) - 1),
                "longest, s": max(seconds),
                "memory, MB": peak,
            }
        )
        print(rows[-1], flush=True)
    return pd.DataFrame(rows)
