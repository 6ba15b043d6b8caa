"""A plant's record as tables."""

from decimal import Decimal

import pandas as pd

from layoutlab.planner.plant.io.amounts import (
    cost_of_installing,
    cost_of_moving,
    rounded,
    saving_of,
)
from layoutlab.planner.plant.io.sentences import few_moves_plan, names_listed
from layoutlab.planner.plant.solution import PricedLayout, Solution, relocations

CRITERION_NAMES = {
    "cost": "yearly cost",
    "area": "area, m²",
    "cell_spread": "cell spread, m",
    "chart_fit": "chart fit",
    "hazard_gap": "hazard gap, m",
}
MOVE_COLUMNS = [
    *("step", "name", "from x", "from y", "to x", "to y"),
    *("turned", "cost", "set aside first", "action", "no."),
]


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Show the plans as tables.

    Args:
        record: The result, as `to_record` gives it.

    Returns:
        `candidates`, with the money and the scores of each; `moves`, the recommended plan's steps
        in order; `layout`, its coordinates; and `candidate_layouts`, those of all candidates. If
        "few moves" is a candidate but not the recommended one, `few_moves` has its steps.
    """
    all_boxes = []
    for plan in record["candidates"]:
        all_boxes += [{"candidate": plan["name"], **box} for box in plan["layout"]]
    tables = {
        "candidates": _candidate_table(record),
        "moves": _move_table(record),
        "layout": _layout_table(record),
        "candidate_layouts": pd.DataFrame(all_boxes),
    }
    if few_moves := few_moves_plan(record):
        tables["few_moves"] = _move_table(few_moves)
    return tables


def _candidate_table(record: Solution) -> pd.DataFrame:
    rows = []
    for plan in record["candidates"]:
        row: dict[str, float | str | None] = {
            "candidate": plan["name"],
            "handling a year": _as_number(rounded(plan["handling_cost"])),
        }
        if record["today"]:
            row["saving a year"] = _as_number(saving_of(plan, record["today"]))
        if len(record["fixed"]) + len(record["new"]) < len(plan["layout"]):
            row["moves"] = len(relocations(plan))
            row["cost of moves"] = _as_number(cost_of_moving(plan))
        if cost_of_installing(plan):
            row["cost of installing"] = _as_number(cost_of_installing(plan))
        if any(rival["payback_years"] is not None for rival in record["candidates"]):
            row["payback, years"] = plan["payback_years"] and round(plan["payback_years"], 2)
        for name, score in plan["scores"].items():
            shown = _as_number(rounded(score)) if name == "cost" else round(score, 2)
            row[CRITERION_NAMES[name]] = shown
        rows.append(row)
    return pd.DataFrame(rows)


def _as_number(money: Decimal) -> float:
    return int(money) if money == round(money) else float(money)


def _move_table(plan: PricedLayout) -> pd.DataFrame:
    numbers = {box["name"]: number for number, box in enumerate(plan["layout"], start=1)}
    rows = []
    for step, move in enumerate(plan["moves"], start=1):
        start = move["from"] or [float("nan"), float("nan")]
        turned = "yes" if move["turned"] else "no"
        set_aside = names_listed(move["set_aside"], most=len(numbers))
        action = "install" if move.get("new") else "move"
        details = [turned, move["cost"], set_aside, action, numbers[move["name"]]]
        rows.append([step, move["name"], *start, *move["to"], *details])
    return pd.DataFrame(rows, columns=MOVE_COLUMNS)


def _layout_table(record: Solution) -> pd.DataFrame:
    statuses = dict.fromkeys([move["name"] for move in record["moves"]], "moves")
    statuses |= dict.fromkeys(record["fixed"], "fixed") | dict.fromkeys(record["new"], "new")
    cell_of = {name: cell["name"] for cell in record["cells"] for name in cell["machines"]}
    table = pd.DataFrame(record["layout"])
    table.insert(0, "no.", range(1, len(table) + 1))
    table["status"] = [statuses.get(name, "stays") for name in table["name"]]
    if cell_of:
        table["cell"] = [cell_of.get(name, "") for name in table["name"]]
    return table
