"""The paper's comparison with two earlier methods (Tables 7 to 11), on supplied test plants.

Each method makes a closeness chart, the chart gives an order, and the same greedy placement makes
the layout. The paper tries 30 settings of its own method and prints one result. We take the best.
"""

from dataclasses import replace
from time import perf_counter
from typing import TYPE_CHECKING

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.core.phrases import listed
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.rules import rules_of
from layoutlab.papers.fuzzy.solution import Objective, Solution
from layoutlab.planner import fuzzy as planner
from layoutlab.replications.fuzzy.supplied import CONCLUSIONS, METHODS, SIZES, name_of, row_of
from layoutlab.review.trials import PassMark
from layoutlab.review.verdicts import Printed
from layoutlab.review.worksheet import Worksheet

if TYPE_CHECKING:
    from layoutlab.replications.fuzzy.comparison import Order

RIVALS = ["Karray", "Dweiri–Meier"]
MEASURES: tuple[Objective, ...] = "flow_cost", "dead_space", "total"
CONTROL = "random orders"
TIMED_RUNS = 5


def plant_as_read(paper: Paper, size: int) -> Problem:
    """A supplied test plant, with this reading's rules and direction of flow."""
    plant = replace(paper.supplied[name_of(size)], rules=rules_of(paper))
    return plant if paper.applies("point-rows") else with_points_exchanged(plant)


def with_points_exchanged(plant: Problem) -> Problem:
    return replace(plant, pickups=plant.dropoffs, dropoffs=plant.pickups)


def put_comparison(sheet: Worksheet, shapes: "fuzzy.Shapes") -> None:
    """Put the results and the times for each plant, and the conclusions if all plants are here."""
    sheet.put("seconds/FDARC/step", lacking="the authors' program and computer")
    costs = {}
    for size in SIZES:
        if name_of(size) in sheet.supplied:
            costs[size] = _put_results(sheet, size, shapes)
            _put_times(sheet, size)

    absent = [size for size in SIZES if size not in costs]
    if not absent:
        _put_conclusions(sheet, pd.concat(costs))
        sheet.put("conclusion/time", lacking="the authors' programs and computer")
        return

    if costs:
        lacking = f"every test plant, and this run lacks those of size {listed(absent)}"
    else:
        lacking = "the four test plants"
    for conclusion in CONCLUSIONS:
        sheet.put(conclusion, lacking=lacking)
    sheet.put("conclusion/time", lacking="the test plants and the authors' computer")
    for size in absent:
        plant = f"the test plant with {size} machines"
        for method in METHODS:
            sheet.put(row_of(size, method), lacking=plant)
        for program in ("FDARC", "FLAYOUT"):
            claim = f"seconds/{program}/{size} machines"
            sheet.put(claim, lacking=f"{plant} and the authors' computer")


def _put_results(sheet: Worksheet, size: int, shapes: "fuzzy.Shapes") -> pd.DataFrame:
    """Put one table of the paper. Returns the costs of each method and of the control."""
    from layoutlab.replications.fuzzy.comparison import EQUAL_TRIES, PROPOSED, orders_by_method

    plant = plant_as_read(sheet.paper, size)
    orders = orders_by_method(plant, seed=0, shapes=shapes)
    orders["proposed"] = orders[PROPOSED]
    orders[CONTROL] = orders[EQUAL_TRIES]

    costs = {}
    for method in (*METHODS, CONTROL):
        cheapest = min(_layouts(plant, orders[method]), key=lambda layout: layout["total"])
        name = f"plant-{size}-{method}".replace("–", "-").replace(" ", "-").lower()
        checked = sheet.keep(name, cheapest, machines=size)
        costs[method] = {measure: checked[measure] for measure in MEASURES}
        if method != CONTROL:
            sheet.put(row_of(size, method), costs[method])
            _explain_a_miss(sheet, row_of(size, method), plant, orders[method], cheapest)
    return pd.DataFrame(costs).T


def _layouts(plant: Problem, orders: list["Order"]) -> list[Solution]:
    """The greedy layout for each different order, with its costs and without a chart."""
    from layoutlab.papers.fuzzy.method import Result

    chart = fuzzy.closeness_chart(plant)  # `to_record` needs one, but no cost here depends on it
    records: list[Solution] = []
    for order in dict.fromkeys(orders):
        result = Result(chart, order, fuzzy.place(plant, order), "the paper's heuristic")
        record = planner.to_record(plant, result)
        records.append(
            {
                "order": record["order"],
                "flow_cost": record["flow_cost"],
                "dead_space": record["dead_space"],
                "total": record["total"],
                "layout": record["layout"],
            }
        )
    return records


def _explain_a_miss(
    sheet: Worksheet, row: str, plant: Problem, orders: list["Order"], ours: Solution
) -> None:
    """If we miss a row, try the two things that the paper leaves open, and say if one gives it."""

    def gives_the_row(layout: Solution) -> bool:
        return all(
            Printed.of(sheet.paper.claims.loc[f"{row}/{measure}"]).agrees(layout[measure])
            for measure in ("flow_cost", "dead_space")
        )

    if gives_the_row(ours):
        return
    if any(map(gives_the_row, _layouts(plant, orders))):
        remark = "One of the 30 settings gives both printed costs, though not the best setting."
    elif any(map(gives_the_row, _layouts(with_points_exchanged(plant), orders))):
        remark = "We get both printed costs if every machine's pickup and dropoff are exchanged."
    else:
        return
    for measure in MEASURES:
        sheet.remark(f"{row}/{measure}", remark)


def _put_times(sheet: Worksheet, size: int) -> None:
    """Put Table 11 for one plant. Times from another computer illustrate, and judge nothing."""
    plant = plant_as_read(sheet.paper, size)
    chart_seconds = []
    layout_seconds = []
    for _ in range(TIMED_RUNS):
        started = perf_counter()
        chart = fuzzy.closeness_chart(plant)
        chart_done = perf_counter()
        fuzzy.place(plant, fuzzy.selection_order(chart))
        chart_seconds.append(chart_done - started)
        layout_seconds.append(perf_counter() - chart_done)

    for program, seconds in {"FDARC": chart_seconds, "FLAYOUT": layout_seconds}.items():
        claim = f"seconds/{program}/{size} machines"
        mean = sum(seconds) / TIMED_RUNS
        sheet.put(claim, f"{mean:.4f}", lacking="the authors' program and computer")
        sheet.remark(claim, f"Our time is this computer's, on the supplied {name_of(size)}.")


def _put_conclusions(sheet: Worksheet, costs: pd.DataFrame) -> None:
    """Decide the three conclusions, from a row of costs for each plant and method."""
    for conclusion, measure in {"merit": "total", "conclusion/flow-cost": "flow_cost"}.items():
        by_method = costs[measure].unstack()
        wins = by_method.lt(by_method[RIVALS].min(axis=1), axis=0).sum()
        wins_everywhere = PassMark(
            f"a lower {measure.replace('total', 'total cost').replace('_', ' ')} than both "
            "earlier methods, on each of the four plants",
            is_reached_by=lambda count: count == len(SIZES),
            describe="lower on {} of 4".format,
        )
        _put_conclusion(sheet, conclusion, wins_everywhere, wins)

    # The printed tables support this conclusion only for the plants together, so we ask no more.
    dead_space = costs["dead_space"].unstack().sum()
    rivals_least = dead_space[RIVALS].min()
    leaves_less = PassMark(
        f"less dead space on the four plants together than the {rivals_least:,.0f} of the better "
        "earlier method",
        is_reached_by=lambda area: area < rivals_least,
        describe="{:,.0f}".format,
    )
    _put_conclusion(sheet, "conclusion/dead-space", leaves_less, dead_space)


def _put_conclusion(sheet: Worksheet, conclusion: str, mark: PassMark, results: pd.Series) -> None:
    """The paper claims a win over the earlier methods alone, so the control decides no verdict."""
    trial = mark.trial(
        conclusion,
        "the four supplied test plants",
        method=("best of 30 settings", results["proposed"]),
        control=("random orders, as many attempts", results[CONTROL]),
        on_papers_data=True,
    )
    sheet.add_trial(trial)
    sheet.put(conclusion, trial.method.passes)
