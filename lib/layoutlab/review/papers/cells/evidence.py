"""The numbers that the cells report quotes besides its claims, and the tests on other plants."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np

from layoutlab import cells
from layoutlab.cells.problem import Design, Problem, outside
from layoutlab.core.files import Record
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.cells import claims, invented_plants
from layoutlab.review.papers.cells.comparison import (
    RECALLED_TIMES,
    Cells,
    at_upper_times,
    by_workload,
    rival_candidates,
    terms,
)
from layoutlab.review.trials import PassMark

LOST_TIME_RANGE = 0.5, 5.5  # about that of the times in Table 1


def examine(ledger: Ledger) -> Record:
    for trial in invented_plants.trials(ledger.study("compromises")):
        ledger.add_trial(trial)
    (problem,) = claims.plants_at(ledger.paper, ledger.parameters["mu"])
    displayed = cells.printed_design(problem)
    readings = claims.model_readings(ledger.paper)
    cheapest, _, _, optimum = claims.optima(problem, readings, claims.printed_bounds(ledger)).plans
    _test_satisfaction(ledger, optimum, cheapest)
    its_cells = Cells(optimum.machine_cell, optimum.part_cell)
    return {
        "satisfaction by equation 8": ledger.readings.values.at["u-v=printed", "lambda/optimum"],
        "optimum": {
            "exceptional": int(outside(problem, *its_cells).sum()),
            "efficiency": terms(problem, its_cells).efficiency(),
            "efficiency at upper times": terms(at_upper_times(), its_cells).efficiency(),
        },
        "displayed": _displayed_design(ledger, problem, displayed),
        "efficiency": _efficiency(ledger),
    }


def _test_satisfaction(ledger: Ledger, optimum: Design, cheapest: Design) -> None:
    printed = ledger.printed("lambda/optimum").item()
    reaches_the_print = PassMark(
        f"a satisfaction of at least the printed {printed}",
        is_reached_by=lambda level: round(level, 4) >= printed,
        describe="{:.4f}".format,
    )

    def satisfaction(design: Design) -> float:
        return cells.memberships(design.objectives, claims.printed_bounds(ledger)).min()

    ledger.add_trial(
        reaches_the_print.trial(
            "lambda/optimum",
            "the paper's example",
            method=("the compromise", satisfaction(optimum)),
            control=("minimising cost alone", satisfaction(cheapest)),
            on_papers_data=True,
        )
    )


def _displayed_design(ledger: Ledger, p: Problem, displayed: Design) -> Record:
    """Table 6 with Table 5's plan, under the assumptions that are kindest to the paper."""
    cheap = cells.example(mu=0)  # every price at the low end of its range
    bought = displayed.bought.sum(axis=1)
    purchases = [
        {"machine": name, "count": int(count), "price": float(price)}
        for name, count, price in zip(p.machines, bought, cheap.price)
        if count
    ]
    largest = displayed.transferred.argmax()
    longest = max(LOST_TIME_RANGE)
    with_longest_times = cells.with_lost_times(p, longest, longest)
    away = outside(p, displayed.machine_cell, displayed.part_cell)
    rest = displayed.transferred @ cheap.transfer[p.part]
    rest += displayed.subcontracted @ cheap.subcontract[p.part]
    reported = ledger.printed("objectives/Z3").item()
    at_most_as_many = cells.Enumeration(p).within({2: reported})
    return {
        "purchases": purchases,
        "transfer": {
            "part": p.parts[p.part[largest]],
            "units": float(displayed.transferred[largest]),
            "price": float(cheap.transfer[p.part[largest]]),
        },
        "cost at the lowest prices": float(bought @ cheap.price + rest),
        "outside": [
            {"machine": p.machines[i], "part": p.parts[j], "units": float(p.demand[j])}
            for i, j in zip(p.machine[away], p.part[away])
        ],
        "longest lost time": longest,
        "most work inside": cells.printed_design(with_longest_times).objectives.utilisation,
        "groupings with the reported count": sum(
            one.objectives.outside_operations == reported for one in at_most_as_many
        ),
    }


def _names(p: Problem, grouping: Cells) -> list[str]:
    names = np.array([*p.machines, *p.parts])
    cell_of = np.concatenate(grouping)
    return sorted(" ".join(names[cell_of == cell]) for cell in range(p.cells))


def _efficiency(ledger: Ledger) -> Record:
    """Why the printed MGE does not follow, and what would explain it."""
    p, upper = cells.example(), at_upper_times()
    displayed = cells.printed_design(p)
    table6 = Cells(displayed.machine_cell, displayed.part_cell)
    in_printed_order = [table6.machine_cell[p.machines.index(m)] for m in ("M3", "M1", "M6")]
    by_hand = terms(upper, table6)
    counts = cells.grouping(p, *table6)

    # The best case: each time inside a cell at the top of its range, and each other at the bottom.
    shortest, longest = LOST_TIME_RANGE
    low = cells.with_lost_times(cells.example(mu=0), shortest, shortest).time
    high = cells.with_lost_times(cells.example(mu=1), longest, longest).time
    kindest = replace(p, time=np.where(outside(p, *table6), low, high))

    candidates = rival_candidates(ledger, p)
    rival_printed = ledger.printed("rival/MGE").item()
    scores = [terms(upper, candidate).efficiency() for candidate in candidates]
    # Which candidate is the rival's is an inference. No claim is judged by it.
    misses = np.abs(np.array(scores) - rival_printed)
    probable = candidates[misses.argmin()]
    return {
        "total time": by_hand.total,
        "cells": [
            {
                "inside": float(by_hand.inside[cell]),
                "voids": f"{counts.voids[cell]}/{counts.sizes[cell]}",
                "penalty": float(by_hand.void_penalty[cell]),
            }
            for cell in in_printed_order
        ],
        "at upper times": by_hand.efficiency(),
        "with the third penalty only": by_hand.efficiency(in_printed_order[2:]),
        "at most": terms(kindest, table6).efficiency(),
        "rival": {
            "candidates": len(candidates),
            "matching": int((misses <= 0.005).sum()),
            "lowest": min(scores),
            "highest": max(scores),
            "cells": _names(p, probable),
            "at upper times": terms(upper, probable).efficiency(),
            "at middle times": terms(p, probable).efficiency(),
        },
        "chance": chance_of_a_match(table6, candidates),
    }


def chance_of_a_match(table6: Cells, candidates: list[Cells]) -> Record:
    """How often our search for an explanation would succeed on two numbers drawn at random.

    We tried three points of the time ranges, two pairs of lost times, and times with and without
    demand. For the paper's cells we also tried every subset of the three void penalties. A decoy
    for the paper's score is drawn from 55 to 70 %, and one for the rival's from 52 to 58 %.
    """
    own_decoys = np.arange(5500, 7000)  # in hundredths of a per cent
    rival_decoys = np.arange(5200, 5800)
    subsets = [subset for size in range(4) for subset in combinations(range(3), size)]
    explains_own = np.zeros(len(own_decoys), bool)
    explains_both = np.zeros((len(own_decoys), len(rival_decoys)), bool)
    variants = 0
    for mu, recalled, weighed in product((0, 0.5, 1), (False, True), (False, True)):
        p = cells.example(mu)
        if recalled:
            p = cells.with_lost_times(p, *RECALLED_TIMES)
        if weighed:
            p = by_workload(p)
        own = [round(100 * terms(p, table6).efficiency(subset)) for subset in subsets]
        rival = [round(100 * terms(p, candidate).efficiency()) for candidate in candidates]
        explains_own |= np.isin(own_decoys, own)
        explains_both |= np.outer(np.isin(own_decoys, own), np.isin(rival_decoys, rival))
        variants += len(subsets)
    return {
        "variants": variants,
        "one number": float(explains_own.mean()),
        "both numbers": float(explains_both.mean()),
    }
