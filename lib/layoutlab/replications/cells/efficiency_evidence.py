"""Why the printed modified grouping efficiency (MGE) does not follow, and what would explain it.

These numbers go into the report's text. No claim is judged by them.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from layoutlab.core.paper import Paper
from layoutlab.papers import cells
from layoutlab.papers.cells.problem import Problem, outside
from layoutlab.replications.cells import rival
from layoutlab.replications.cells.efficiency import (
    LONGEST_LOST_TIME,
    RECALLED_TIMES,
    SHORTEST_LOST_TIME,
    at_upper_times,
    by_workload,
    terms,
)
from layoutlab.replications.cells.groupings import (
    MACHINE_IN_CELL,
    CellAssignment,
    cell_of_machine,
    grouping_of,
    members,
)
from layoutlab.replications.cells.optima import plants_at
from layoutlab.replications.cells.supplied import OPERATIONS
from layoutlab.review.ledger import Ledger

SCORE_ROUNDING = 0.005  # the scores are printed to two decimals

# Scores that the paper might as well have printed, in hundredths of a per cent.
OWN_DECOYS = np.arange(5500, 7000)
RIVAL_DECOYS = np.arange(5200, 5800)


def gather(ledger: Ledger) -> dict[str, object]:
    """The displayed grouping's MGE term by term, the rival's MGE, and the odds of a lucky match.

    The last two are about our search for an explanation, so they never use supplied times.
    """
    example = cells.example()
    displayed = grouping_of(cells.printed_design(example))
    upper = at_upper_times(ledger.paper)
    upper_terms = terms(upper, displayed)
    counts = cells.grouping(upper, *displayed)

    rows = []
    for machine in MACHINE_IN_CELL.values():
        cell = cell_of_machine(example, displayed, machine)
        rows.append(
            {
                "inside": float(upper_terms.inside[cell]),
                "voids": f"{counts.voids[cell]}/{counts.sizes[cell]}",
                "penalty": float(upper_terms.void_penalty[cell]),
            }
        )
    third_cell = cell_of_machine(example, displayed, MACHINE_IN_CELL[3])

    candidates = rival.candidates(ledger, example)
    return {
        "total time": upper_terms.total,
        "cells": rows,
        "at upper times": upper_terms.efficiency(),
        "with the third penalty only": upper_terms.efficiency(penalised=[third_cell]),
        "at most": _highest_efficiency(ledger.paper, displayed),
        "rival": _facts_about_the_rival(example, candidates, ledger.printed("rival/MGE").item()),
        "chance": _chance_of_a_match(displayed, candidates),
    }


def _highest_efficiency(paper: Paper, grouping: CellAssignment) -> float:
    """The MGE if the times inside cells are as long as can be, and the others as short."""
    if OPERATIONS in paper.supplied:
        shortest, longest = plants_at(paper, 0, 1)
    else:
        shortest = cells.with_lost_times(cells.example(0), SHORTEST_LOST_TIME, SHORTEST_LOST_TIME)
        longest = cells.with_lost_times(cells.example(1), LONGEST_LOST_TIME, LONGEST_LOST_TIME)
    is_outside = outside(longest, *grouping)
    kindest = replace(longest, time=np.where(is_outside, shortest.time, longest.time))
    return terms(kindest, grouping).efficiency()


def _facts_about_the_rival(
    example: Problem, candidates: list[CellAssignment], printed_score: float
) -> dict[str, object]:
    """The candidates' scores. We infer that the one nearest to the printed score is the rival's."""
    upper = at_upper_times()
    scores = [terms(upper, candidate).efficiency() for candidate in candidates]
    differences = np.abs(np.array(scores) - printed_score)
    likeliest = candidates[differences.argmin()]
    return {
        "candidates": len(candidates),
        "matching": int((differences <= SCORE_ROUNDING).sum()),
        "lowest": min(scores),
        "highest": max(scores),
        "cells": sorted(members(example, likeliest, cell) for cell in range(example.cells)),
        "at upper times": terms(upper, likeliest).efficiency(),
        "at middle times": terms(example, likeliest).efficiency(),
    }


def _chance_of_a_match(
    displayed: CellAssignment, candidates: list[CellAssignment]
) -> dict[str, object]:
    """How often our search for an explanation would succeed on two numbers drawn at random.

    We tried several versions of the times. For the paper's cells we also tried every subset of the
    three void penalties. A decoy for the paper's score is drawn from 55 to 70 %, and one for the
    rival's from 52 to 58 %. Both decoys are explained only if one version of the times gives both.
    """
    all_cells = range(len(MACHINE_IN_CELL))
    subsets: list[tuple[int, ...]] = []
    for size in range(len(all_cells) + 1):
        subsets += combinations(all_cells, size)

    explains_own = np.zeros(len(OWN_DECOYS), bool)
    explains_both = np.zeros((len(OWN_DECOYS), len(RIVAL_DECOYS)), bool)
    variants = 0
    for problem in _versions_of_the_times():
        own_scores = [terms(problem, displayed).efficiency(subset) for subset in subsets]
        rival_scores = [terms(problem, candidate).efficiency() for candidate in candidates]
        matches_own = _is_among(OWN_DECOYS, own_scores)
        matches_rival = _is_among(RIVAL_DECOYS, rival_scores)
        explains_own |= matches_own
        explains_both |= np.outer(matches_own, matches_rival)
        variants += len(subsets)
    return {
        "variants": variants,
        "one number": float(explains_own.mean()),
        "both numbers": float(explains_both.mean()),
    }


def _versions_of_the_times() -> Iterator[Problem]:
    """Three points of the ranges, two pairs of lost times, and times with and without demand."""
    for mu, uses_recalled_times, uses_demand in product((0, 0.5, 1), (False, True), (False, True)):
        problem = cells.example(mu)
        if uses_recalled_times:
            problem = cells.with_lost_times(problem, *RECALLED_TIMES)
        if uses_demand:
            problem = by_workload(problem)
        yield problem


def _is_among(decoys: np.ndarray, scores: list[float]) -> np.ndarray:
    """For each decoy, whether one of the scores rounds to it."""
    in_hundredths = [round(100 * score) for score in scores]
    return np.isin(decoys, in_hundredths)
