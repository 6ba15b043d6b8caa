"""Homework on grouping machines."""

from collections.abc import Callable
from itertools import combinations
from random import Random

import networkx as nx
import pandas as pd

from layoutlab.review.verdict_tables import markdown_table
from layoutlab.teaching.exercises.checks import Number, Order, SameMembers
from layoutlab.teaching.homework.tasks import (
    Homework,
    HomeworkTask,
    as_python,
    exactly,
    paragraphs,
    plain,
    question,
)

MACHINES = ["M1", "M2", "M3", "M4", "M5"]
PARTS = ["P1", "P2", "P3", "P4", "P5", "P6", "P7"]
THRESHOLD = 0.35  # no similarity of seven parts equals it


def _random_matrix(rng: Random) -> pd.DataFrame:
    """Two hidden cells with a few flaws. No two rows are alike, and no two columns."""
    while True:
        machine_cells = rng.sample([0, 0, 1, 1, 1], len(MACHINES))
        part_cells = rng.sample([0, 0, 0, 1, 1, 1, 1], len(PARTS))
        rows = []
        for machine_cell in machine_cells:
            chances = [0.75 if cell == machine_cell else 0.15 for cell in part_cells]
            rows.append(tuple(int(rng.random() < chance) for chance in chances))
        columns = list(zip(*rows))
        lines = [*rows, *columns]
        if len(set(lines)) == len(lines) and all(map(any, lines)):
            return pd.DataFrame(rows, MACHINES, PARTS)


def _as_table(matrix: pd.DataFrame) -> str:
    rows = [[f"**{machine}**", *row] for machine, row in matrix.iterrows()]
    return markdown_table(["", *matrix.columns], rows)


def _needs(matrix: pd.DataFrame) -> dict[str, str]:
    """The matrix in the form that the lesson's `machine_part_matrix` takes."""
    return {part: " ".join(matrix.index[matrix[part] == 1]) for part in matrix.columns}


def _sorted_rows(matrix: pd.DataFrame, key: Callable[[list[int]], float]) -> pd.DataFrame:
    """Rows with equal keys keep their order."""
    return matrix.loc[sorted(matrix.index, key=lambda name: key(list(matrix.loc[name])))]


def _binary_value(entries: list[int]) -> int:
    return int("".join(map(str, entries)), base=2)


def _rounds(
    matrix: pd.DataFrame, one_round: Callable[[pd.DataFrame], pd.DataFrame]
) -> list[pd.DataFrame]:
    """The matrix after each round that changes it."""
    rounds = []
    while not (after := one_round(matrix)).equals(matrix):
        rounds.append(after)
        matrix = after
    return rounds


def _rounds_in_words(rounds: list[pd.DataFrame]) -> str:
    return " ".join(
        f"After round {number}: {' '.join(matrix.index)} and {' '.join(matrix.columns)}."
        for number, matrix in enumerate(rounds, start=1)
    )


def efficacy(rng: Random) -> HomeworkTask | None:
    """The flaws and the efficacy of a given grouping."""
    matrix = _random_matrix(rng)
    machines = sorted(rng.sample(MACHINES, 2))
    other_machines = [machine for machine in MACHINES if machine not in machines]
    visits = matrix.loc[machines].sum()
    other_visits = matrix.loc[other_machines].sum()
    parts = [part for part in PARTS if visits[part] >= other_visits[part]]
    cells = [(machines, parts), (other_machines, [part for part in PARTS if part not in parts])]

    blocks = [matrix.loc[its_machines, its_parts].to_numpy() for its_machines, its_parts in cells]
    operations = int(matrix.to_numpy().sum())
    inside = int(sum(block.sum() for block in blocks))
    exceptional = operations - inside
    voids = sum(block.size for block in blocks) - inside
    if len(parts) not in (3, 4) or min(exceptional, voids) < 2 or exceptional == voids:
        return None

    exceptional_count = question(
        "How many exceptional elements does this grouping have?",
        points=1,
        check=exactly(
            exceptional,
            "Count the ones whose machine and part are in different cells.",
            {voids: "That is the number of voids, which are the zeros inside the cells."},
        ),
        working=f"Of the {operations} operations, {inside} lie inside the cells.",
    )
    score = question(
        "What is its grouping efficacy? Give a number between 0 and 1, with three decimals.",
        points=2,
        check=Number(
            inside / (operations + voids),
            "It is (operations − exceptional elements) ÷ (operations + voids).",
            {inside / operations: "Add the voids to the number below the line."},
            is_share=True,
        ),
        working=f"({operations} − {exceptional}) ÷ ({operations} + {voids})",
    )
    rows = [[number, *map(", ".join, cell)] for number, cell in enumerate(cells, start=1)]
    text = paragraphs(
        "This is the machine–part matrix of a shop. A one means that the part needs the machine:",
        _as_table(matrix),
        "A planner proposes two cells:",
        markdown_table(["cell", "machines", "parts"], rows),
    )
    data = as_python(machines=MACHINES, needs=_needs(matrix), proposal=cells)
    return HomeworkTask("Scoring a grouping", text, data, [exceptional_count, score])


def rank_order_clustering(rng: Random) -> HomeworkTask | None:
    """ROC to its end, which takes two rounds."""

    def by_value(matrix: pd.DataFrame) -> pd.DataFrame:
        return _sorted_rows(matrix, lambda entries: -_binary_value(entries))

    matrix = _random_matrix(rng)
    rounds = _rounds(matrix, lambda before: by_value(by_value(before).T).T)
    if len(rounds) != 2:
        return None
    first, last = rounds

    row = list(matrix.loc["M3"])
    worths = [str(2**power) for power, entry in zip(range(6, -1, -1), row) if entry]
    value = question(
        "What is the binary value of the row of M3, before any sorting?",
        points=1,
        check=exactly(
            _binary_value(row),
            "From the left, the columns are worth 64, 32, 16, 8, 4, 2 and 1.",
            {_binary_value(row[::-1]): "The column on the left is worth the most."},
        ),
        working=" + ".join(worths),
    )
    hint = "Sort the rows and then the columns, and compute the values anew after each sort."
    stopped_early = "That is the order after one round. Go on until nothing moves."
    machine_order = question(
        "In which order are the machines at the end, from the top? "
        "Give a list of the five names, in quotes.",
        points=3,
        check=Order(list(last.index), hint, [(list(first.index), stopped_early)]),
        working=_rounds_in_words(rounds),
    )
    part_order = question(
        "In which order are the parts at the end, from the left? Give a list of names, in quotes.",
        points=2,
        check=Order(list(last.columns), hint, [(list(first.columns), stopped_early)]),
        working="It comes from the same rounds.",
    )
    text = paragraphs(
        "This is the machine–part matrix of a second shop:",
        _as_table(matrix),
        "Apply rank order clustering. Sort the rows by their binary values, with the largest at "
        "the top. Then sort the columns, with the largest on the left. The first entry of a row "
        "or a column is worth the most. Repeat both sorts until nothing moves.",
    )
    data = as_python(second_needs=_needs(matrix))
    return HomeworkTask("Rank order clustering", text, data, [value, machine_order, part_order])


def direct_clustering(rng: Random) -> HomeworkTask | None:
    """The direct clustering algorithm, after its first step and at its end."""

    def by_first_one(matrix: pd.DataFrame) -> pd.DataFrame:
        return _sorted_rows(matrix, lambda entries: entries.index(1))

    matrix = _random_matrix(rng)
    fullest_rows_first = _sorted_rows(matrix, lambda entries: -sum(entries))
    start = _sorted_rows(fullest_rows_first.T, sum).T
    rounds = _rounds(start, lambda before: by_first_one(by_first_one(before.T).T))
    if len(rounds) != 2 or list(start.columns) == PARTS:
        return None
    first, last = rounds

    counts = ", ".join(f"{part} {count}" for part, count in start.sum().items())
    by_counts = question(
        "In which order are the parts after step 1, from the left? "
        "Give a list of the seven names, in quotes.",
        points=1,
        check=Order(
            list(start.columns),
            "The column with the fewest ones goes to the left. In a tie, the old order stays.",
        ),
        working=f"The numbers of ones are: {counts}.",
    )
    at_the_end = question(
        "In which order are the parts at the end, from the left? Give a list of names, in quotes.",
        points=4,
        check=Order(
            list(last.columns),
            "Steps 2 and 3 sort by the position of the first one. In a tie, the order stays.",
            [(list(first.columns), "That is the order after one round. Go on until none moves.")],
        ),
        working=f"After step 1, the rows are {' '.join(start.index)}. {_rounds_in_words(rounds)}",
    )
    text = paragraphs(
        "This is the machine–part matrix of a third shop:",
        _as_table(matrix),
        "Apply this version of the direct clustering algorithm. In every step, rows or columns "
        "that tie keep their order.",
        "1. Put the rows with the most ones at the top, and the columns with the fewest on the "
        "left.\n"
        "2. Go through the rows from the top. Move the columns that have a one in the first row "
        "to the left, then the other columns that have a one in the second row, and so on.\n"
        "3. Go through the columns from the left, and move the rows to the top in the same way.\n"
        "4. Go back to step 2, until nothing moves.",
    )
    data = as_python(third_needs=_needs(matrix))
    return HomeworkTask("The direct clustering algorithm", text, data, [by_counts, at_the_end])


def similarity_coefficients(rng: Random) -> HomeworkTask | None:
    """Jaccard's coefficient, and single linkage."""
    matrix = _random_matrix(rng)
    parts_of = {machine: set(matrix.columns[row == 1]) for machine, row in matrix.iterrows()}
    graph = nx.Graph()
    for one, other in combinations(MACHINES, 2):
        both = len(parts_of[one] & parts_of[other])
        either = len(parts_of[one] | parts_of[other])
        graph.add_edge(one, other, weight=both / either, fraction=f"{both} ÷ {either}")

    # Single linkage makes its joins along the edges of a maximum spanning tree.
    tree = nx.maximum_spanning_tree(graph)
    joins = sorted(tree.edges(data="weight"), key=lambda edge: edge[2], reverse=True)
    tree.remove_edges_from([edge[:2] for edge in joins if edge[2] < THRESHOLD])
    group = sorted(nx.node_connected_component(tree, "M1"))
    last_join = joins[-1][2]
    asked = graph["M2"]["M4"]
    if len(group) not in (2, 3, 4) or last_join == 0 or asked["weight"] in (0, last_join):
        return None

    coefficient = question(
        "What is the similarity of M2 and M4? Give a number between 0 and 1, with three decimals.",
        points=2,
        check=Number(
            asked["weight"],
            "Count the parts that need both machines, and those that need at least one.",
            is_share=True,
        ),
        working=asked["fraction"],
    )
    all_joins = ", ".join(f"{one}–{other} at {plain(value)}" for one, other, value in joins)
    group_of_one = question(
        f"With a threshold of {THRESHOLD}, which machines are in the group of M1? "
        "Give a list of names in quotes, with M1 itself.",
        points=2,
        check=SameMembers(group, "One link at or above the threshold is enough to join a group."),
        working=f"The links that make the joins are {all_joins}.",
    )
    last_similarity = question(
        "Without a threshold, the joins go on until one group is left. At which similarity is the "
        "last join made? Give three decimals.",
        points=2,
        check=Number(
            last_join,
            "Find the last two groups, and take the highest similarity between them.",
            is_share=True,
        ),
        working="It is the last of those links.",
    )
    text = paragraphs(
        "This is the machine–part matrix of a fourth shop:",
        _as_table(matrix),
        "The similarity of two machines is Jaccard's coefficient: the parts that need both, "
        "divided by the parts that need at least one of them. Join the machines by single linkage.",
    )
    data = as_python(fourth_needs=_needs(matrix))
    return HomeworkTask(
        "Similarity coefficients", text, data, [coefficient, group_of_one, last_similarity]
    )


HOMEWORK = Homework(
    "Grouping machines",
    [efficacy, rank_order_clustering, direct_clustering, similarity_coefficients],
)
