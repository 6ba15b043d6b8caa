"""A Pareto front of plans as tables, as a row of a sweep and in words."""

import pandas as pd

from layoutlab.papers.dynamic.solution import Solution


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Lay a result out as tables.

    Args:
        record: A result, from `to_record`.

    Returns:
        The tables by name. `front` has the cost and closeness of each point. `plans` has a row
        for each point and period, and a column for each location. If the locations have names,
        `locations` gives the name of each such column.
    """
    front = pd.DataFrame(record["front"])[["cost", "closeness"]]
    front.insert(0, "point", front.index + 1)

    first_layout = record["front"][0]["plan"][0]
    location_columns = [f"location_{index + 1}" for index in range(len(first_layout))]
    rows = []
    for number, point in enumerate(record["front"], start=1):
        for period, layout in enumerate(point["plan"], start=1):
            rows.append((number, period, *layout))
    plans = pd.DataFrame(rows, columns=["point", "period", *location_columns])

    tables = {"front": front, "plans": plans}
    if "locations" in record:
        tables["locations"] = pd.DataFrame(
            {"location": location_columns, "name": record["locations"]}
        )
    return tables


def to_measures(record: Solution) -> dict[str, float]:
    """Pick the few values that stand for a result in a row of a sweep.

    Args:
        record: A result, from `to_record`.

    Returns:
        The least `cost` and the highest `closeness` on the front, which are as a rule those of
        two different plans; the number of `points`; and whether the front is `exact`.
    """
    front = record["front"]
    return {
        "cost": front[0]["cost"],
        "closeness": front[-1]["closeness"],
        "points": len(front),
        "exact": record["exact"],
    }


def summarise(record: Solution) -> str:
    """Describe a result in one sentence.

    Args:
        record: A result, from `to_record`.

    Returns:
        The two ends of the front, or its only plan, and whether the result is proven.
    """
    if record["exact"]:
        how = f"exact, by {record['method']}"
    else:
        how = f"found by {record['method']}, not proven optimal"
    front = record["front"]
    cheapest = front[0]
    closest = front[-1]
    if len(front) == 1:
        objectives = f"cost {cheapest['cost']:,}"
        if cheapest["closeness"]:
            objectives += f" and closeness {cheapest['closeness']:,}"
        return f"One best plan, with {objectives} ({how})."
    return (
        f"A front of {len(front)} plans ({how}), "
        f"from cost {cheapest['cost']:,} with closeness {cheapest['closeness']:,} "
        f"to cost {closest['cost']:,} with closeness {closest['closeness']:,}."
    )
