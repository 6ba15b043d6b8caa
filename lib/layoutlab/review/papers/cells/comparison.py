"""The paper's Table 7, which compares its cells with those of Arikan and Gungor, the rival.

It uses two scores. The grouping efficacy τ counts operations outside the cells. The modified
grouping efficiency (MGE) weighs operations by their time, and also penalises voids: the machine
and part pairs inside a cell that have no operation.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab import cells
from layoutlab.cells.problem import Design, Problem, outside
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet, remembered

# Upper times for the two operations that our copy lost. They were recalled from Shafer's data
# rather than fitted, and we have found no source for them.
RECALLED_TIMES = 2.70, 4.04
SHUFFLES = 100


class Cells(NamedTuple):
    """The cell of each machine, and of each part."""

    machine_cell: np.ndarray
    part_cell: np.ndarray


class Terms(NamedTuple):
    """MGE = inside / (total + Σ void_penalty). The arrays have an entry for each cell."""

    total: float
    inside: np.ndarray
    void_penalty: np.ndarray  # the time inside the cell × its share of voids

    def efficiency(self, penalised: Collection[int] | None = None) -> float:
        """In per cent. The paper's formula penalises the voids of every cell."""
        penalties = self.void_penalty if penalised is None else self.void_penalty[list(penalised)]
        return float(100 * self.inside.sum() / (self.total + penalties.sum()))


def terms(p: Problem, grouping: Cells) -> Terms:
    counts = cells.grouping(p, *grouping)
    is_inside = ~outside(p, *grouping)
    cell = grouping.machine_cell[p.machine]
    inside = np.bincount(cell[is_inside], p.time[is_inside], p.cells)
    void_share = np.array(counts.voids) / np.maximum(counts.sizes, 1)
    return Terms(float(p.time.sum()), inside, inside * void_share)


def by_workload(p: Problem) -> Problem:
    """With each operation's time multiplied by its demand."""
    return replace(p, time=p.time * p.units)


def at_upper_times() -> Problem:
    return cells.with_lost_times(cells.example(mu=1), *RECALLED_TIMES)


def _blocks(
    needs: np.ndarray, machines: list[int], parts: list[int], shape: tuple[int, int], voids: int
) -> Iterator[tuple[list[int], list[int]]]:
    """Every choice of machines and parts that makes a cell of this shape with so many voids."""
    part_choices = np.array(list(combinations(parts, shape[1])))
    for chosen in combinations(machines, shape[0]):
        operations = needs[list(chosen)].sum(axis=0)[part_choices].sum(axis=1)
        for matching in part_choices[operations == shape[0] * shape[1] - voids]:
            yield list(chosen), matching.tolist()


@remembered
def _groupings_with(needs: np.ndarray, voids: tuple[int, int, int]) -> list[Cells]:
    """Every grouping whose cells of 4, 20 and 9 places have these numbers of voids.

    Nine machines and ten parts make such cells only as 2 × 2, 4 × 5 and 3 × 3.
    """
    all_machines, all_parts = (list(range(count)) for count in needs.shape)
    found = []
    for small in _blocks(needs, all_machines, all_parts, (2, 2), voids[0]):
        machines = [i for i in all_machines if i not in small[0]]
        parts = [j for j in all_parts if j not in small[1]]
        for medium in _blocks(needs, machines, parts, (3, 3), voids[2]):
            grouping = Cells(np.ones(len(all_machines), int), np.ones(len(all_parts), int))
            for cell, (its_machines, its_parts) in {0: small, 2: medium}.items():
                grouping.machine_cell[its_machines] = cell
                grouping.part_cell[its_parts] = cell
            large = needs[np.ix_(grouping.machine_cell == 1, grouping.part_cell == 1)]
            if large.size - large.sum() == voids[1]:
                found.append(grouping)
    return found


def _rivals_voids(sheet: Worksheet) -> tuple[int, ...]:
    shares = sheet.paper.claims.loc[sheet.paper.under("rival/W1", "rival/W2", "rival/W3")]
    return tuple(int(share.split("/")[0]) for share in shares["printed"])


def rival_candidates(sheet: Worksheet, p: Problem) -> list[Cells]:
    """The rival's cells are not printed. These are all that have its printed shares of voids."""
    needs = np.zeros((len(p.machines), len(p.parts)), int)
    needs[p.machine, p.part] = 1
    return _groupings_with(needs, _rivals_voids(sheet))  # type: ignore[arg-type]


def _efficiency_as_read(sheet: Worksheet, p: Problem, third_cell: int) -> Callable[[Cells], float]:
    """The MGE of a grouping, as this run reads the paper's formula."""
    how = sheet.paper.answers["mge"]
    if how in ("upper-times", "third-void-term"):
        p = at_upper_times()
    if how in ("workloads", "no-voids"):
        p = by_workload(p)
    penalised = {"no-voids": [], "third-void-term": [third_cell]}.get(how)
    return lambda grouping: terms(p, grouping).efficiency(penalised)


def _shuffled(grouping: Cells) -> list[Cells]:
    """Cells of the same sizes, filled at random."""
    rng = np.random.default_rng(0)
    return [Cells(*map(rng.permutation, grouping)) for _ in range(SHUFFLES)]


def _test_lead(
    sheet: Worksheet, conclusion: str, score: Callable[[Cells], float], ours: Cells, rival: float
) -> None:
    beats_the_rival = PassMark(
        f"a score above the {rival:.2f} % of Arikan and Gungor",
        is_reached_by=lambda percent: percent > rival + 1e-9,
        describe="{:.2f} %".format,
    )
    at_random = np.median([score(grouping) for grouping in _shuffled(ours)])
    name = "the displayed grouping" if sheet.paper.applies("compared") else "the model's optimum"
    sheet.decide(
        beats_the_rival.trial(
            conclusion,
            "the paper's example",
            method=(name, score(ours)),
            control=(f"the median of {SHUFFLES} random groupings", at_random),
        )
    )


def table7(
    sheet: Worksheet, p: Problem, displayed: Design, optimum: Design, cell_index: dict[str, int]
) -> None:
    """`displayed` is Table 6, and `cell_index` gives its index for each printed cell number."""
    table6 = Cells(displayed.machine_cell, displayed.part_cell)
    efficiency = _efficiency_as_read(sheet, p, cell_index["3"])
    counts = cells.grouping(p, *table6)
    sheet.put("table7", {"e": counts.exceptional, "v": sum(counts.voids)})
    sheet.put("table7", {"tau": 100 * counts.efficacy, "MGE": efficiency(table6)})
    for number, cell in cell_index.items():
        sheet.put(f"table7/W{number}", f"{counts.voids[cell]}/{counts.sizes[cell]}")
    straying_parts = np.unique(p.part[outside(p, *table6)])
    sheet.put("table7/parts", " ".join(p.parts[j] for j in straying_parts))

    sheet.put("rival", lacking="the grouping of Arikan and Gungor")
    sheet.put("conclusion/both-methods", lacking="the results of the second solution method")
    operations = len(p.time)

    def efficacy(exceptional: float, voids: float) -> float:
        penalty = exceptional if sheet.paper.applies("efficacy") else voids
        return 100 * (operations - exceptional) / (operations + penalty)

    def efficacy_of(grouping: Cells) -> float:
        found = cells.grouping(p, *grouping)
        return efficacy(found.exceptional, sum(found.voids))

    rival_exceptional = sheet.printed("rival/e").item()
    rival_tau = 100 * (operations - rival_exceptional) / (operations + rival_exceptional)
    sheet.put("rival-sums", {"v": sum(_rivals_voids(sheet)), "tau": rival_tau})
    rival_efficiency = sheet.printed("rival/MGE").item()
    sheet.put("ahead", sheet.printed("table7/MGE").item() > rival_efficiency)
    if sheet.paper.answers["rival"] == "weakest":
        rival_efficiency = min(
            map(efficiency, rival_candidates(sheet, p)), default=rival_efficiency
        )

    compared = table6
    if not sheet.paper.applies("compared"):
        compared = Cells(optimum.machine_cell, optimum.part_cell)
    rival_efficacy = efficacy(rival_exceptional, sheet.printed("rival-sums/v").item())
    _test_lead(sheet, "conclusion/efficacy", efficacy_of, compared, rival_efficacy)
    _test_lead(sheet, "conclusion/efficiency", efficiency, compared, rival_efficiency)
