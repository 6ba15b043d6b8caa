"""The paper's Table 7, which compares its cells with those of Arikan and Gungor, the rival.

The table has two scores. The grouping efficacy τ counts the exceptional elements, which are the
operations outside the cells. The modified grouping efficiency (MGE) is in `efficiency.py`.
"""

from collections.abc import Callable

import numpy as np

from layoutlab.core.paper import Paper
from layoutlab.papers import cells
from layoutlab.papers.cells.problem import Problem, outside
from layoutlab.replications.cells import rival
from layoutlab.replications.cells.efficiency import at_upper_times, by_workload, terms
from layoutlab.replications.cells.groupings import CellAssignment, cell_of_machine
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet

Score = Callable[[CellAssignment], float]  # in per cent

SHUFFLES = 100
TIE = 1e-9  # a lead this small is only rounding


def put_table7(
    sheet: Worksheet, problem: Problem, displayed: CellAssignment, compromise: CellAssignment
) -> None:
    """Put both columns of Table 7, and test that the paper's grouping leads on each score."""
    paper = sheet.paper
    cell_index = _cell_indices(paper, problem, displayed)
    efficiency_of = _efficiency_as_read(paper, problem, third_cell=cell_index["3"])
    _put_own_column(sheet, problem, displayed, cell_index, efficiency_of(displayed))
    _put_rivals_column(sheet, problem)

    def efficacy_of(grouping: CellAssignment) -> float:
        counts = cells.grouping(problem, *grouping)
        return _efficacy_as_read(paper, problem, counts.exceptional, sum(counts.voids))

    rival_exceptional = sheet.printed("rival/e").item()
    rival_voids = sheet.printed("rival-sums/v").item()
    rival_efficacy = _efficacy_as_read(paper, problem, rival_exceptional, rival_voids)

    rival_efficiency = sheet.printed("rival/MGE").item()
    if paper.answers["rival"] == "weakest":
        scores = [efficiency_of(candidate) for candidate in rival.candidates(sheet, problem)]
        rival_efficiency = min(scores, default=rival_efficiency)

    compared = displayed if paper.applies("compared") else compromise
    _test_lead(sheet, "conclusion/efficacy", efficacy_of, compared, rival_efficacy)
    _test_lead(sheet, "conclusion/efficiency", efficiency_of, compared, rival_efficiency)


def _cell_indices(paper: Paper, problem: Problem, displayed: CellAssignment) -> dict[str, int]:
    """For each cell number that Table 6 prints, the index that the grouping gives that cell."""
    first_machines = paper.table("table6").groupby("cell")["name"].min()  # "M" sorts before "P"
    return {
        number: cell_of_machine(problem, displayed, machine)
        for number, machine in first_machines.items()
    }


def _put_own_column(
    sheet: Worksheet,
    problem: Problem,
    displayed: CellAssignment,
    cell_index: dict[str, int],
    efficiency: float,
) -> None:
    """Put the counts and the scores of the displayed grouping."""
    counts = cells.grouping(problem, *displayed)
    sheet.put("table7", {"e": counts.exceptional, "v": sum(counts.voids)})
    sheet.put("table7", {"tau": 100 * counts.efficacy, "MGE": efficiency})
    for number, cell in cell_index.items():
        sheet.put(f"table7/W{number}", f"{counts.voids[cell]}/{counts.sizes[cell]}")
    is_outside = outside(problem, *displayed)
    parts_that_leave = np.unique(problem.part[is_outside])
    sheet.put("table7/parts", " ".join(problem.parts[part] for part in parts_that_leave))


def _put_rivals_column(sheet: Worksheet, problem: Problem) -> None:
    """The rival's grouping is not printed, so we can only check the arithmetic on its numbers."""
    sheet.put("rival", lacking="the grouping of Arikan and Gungor")
    sheet.put("conclusion/both-methods", lacking="the results of the second solution method")

    exceptional = sheet.printed("rival/e").item()
    efficacy = _efficacy(problem, exceptional, penalty=exceptional)
    sheet.put("rival-sums", {"v": sum(rival.printed_voids(sheet)), "tau": efficacy})
    sheet.put("ahead", sheet.printed("table7/MGE").item() > sheet.printed("rival/MGE").item())


def _efficacy(problem: Problem, exceptional: float, penalty: float) -> float:
    """The grouping efficacy τ, in per cent."""
    operations = len(problem.time)
    return 100 * (operations - exceptional) / (operations + penalty)


def _efficacy_as_read(paper: Paper, problem: Problem, exceptional: float, voids: float) -> float:
    """The paper's formula penalises exceptional elements again, where the usual one has voids."""
    penalty = exceptional if paper.applies("efficacy") else voids
    return _efficacy(problem, exceptional, penalty)


def _efficiency_as_read(paper: Paper, problem: Problem, third_cell: int) -> Score:
    """The function that gives a grouping's MGE, as this run reads the paper's formula."""
    answer = paper.answers["mge"]
    if answer in ("upper-times", "third-void-term"):
        problem = at_upper_times(paper)
    elif answer in ("workloads", "no-voids"):
        problem = by_workload(problem)

    penalised_cells = list(range(problem.cells))
    if answer == "no-voids":
        penalised_cells = []
    elif answer == "third-void-term":
        penalised_cells = [third_cell]
    return lambda grouping: terms(problem, grouping).efficiency(penalised_cells)


def _test_lead(
    sheet: Worksheet, conclusion: str, score: Score, grouping: CellAssignment, rival_score: float
) -> None:
    """Decide whether a grouping scores above the rival. The control is a random grouping."""
    beats_the_rival = PassMark(
        f"a score above the {rival_score:.2f} % of Arikan and Gungor",
        is_reached_by=lambda percent: percent > rival_score + TIE,
        describe="{:.2f} %".format,
    )
    random_score = np.median([score(shuffled) for shuffled in _shuffles_of(grouping)])
    name = "the displayed grouping" if sheet.paper.applies("compared") else "the model's optimum"
    sheet.decide(
        beats_the_rival.trial(
            conclusion,
            "the paper's example",
            method=(name, score(grouping)),
            control=(f"the median of {SHUFFLES} random groupings", random_score),
        )
    )


def _shuffles_of(grouping: CellAssignment) -> list[CellAssignment]:
    """Groupings whose cells have the same sizes, but are filled at random."""
    rng = np.random.default_rng(0)
    shuffles = []
    for _ in range(SHUFFLES):
        machine_cell = rng.permutation(grouping.machine_cell)
        part_cell = rng.permutation(grouping.part_cell)
        shuffles.append(CellAssignment(machine_cell, part_cell))
    return shuffles
