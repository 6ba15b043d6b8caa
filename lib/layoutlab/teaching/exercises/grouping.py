"""The exercises of the lesson on grouping machines."""

import numpy as np
import pandas as pd

from layoutlab.teaching.exercises.checks import Function, Number, Order


def moved_efficacy() -> Number:
    """What is the tiny shop's efficacy, with the collar in the cell of the saw and the drill?"""
    operations = 10
    exceptional = 2  # the collar's visits to the lathe and the grinder
    voids = 2  # the collar at the saw, and the eyelet at the grinder
    inside = operations - exceptional
    return Number(
        inside / (operations + voids),
        hint="Draw the two blocks. Count the ones outside them, and the zeros inside them.",
        mistakes={
            inside / (operations + 1): "You have missed a void. Look into both blocks.",
            inside / operations: "Add the voids to the number below the line.",
        },
        is_share=True,
    )


def collar_value() -> Number:
    """What is the binary value of the collar's column, after the rows are sorted?"""
    return Number(
        0b1110,  # lathe, grinder, drill, saw
        hint="Put the rows in their new order. From the top, they are worth 8, 4, 2 and 1.",
        mistakes={0b0111: "Sort the rows first, and let the top row be worth the most."},
    )


def columns_after_step_2() -> Order:
    """In which order are the tiny shop's parts after step 2 of the direct clustering algorithm?"""
    return Order(
        ["eyelet", "axle", "collar", "bracket", "door"],
        hint="Take the parts with a one in the top row first, and keep their order.",
        mistakes=[
            (
                ["collar", "axle", "eyelet", "bracket", "door"],
                "That is how ROC would sort. Here the lathe's three parts keep their order.",
            ),
            (
                ["axle", "collar", "eyelet", "bracket", "door"],
                "Start from the matrix after step 1, in which the eyelet comes first.",
            ),
        ],
    )


def similarity_by_hand() -> Number:
    """What is the similarity of the machines M3 and M7 in the larger shop?"""
    parts_of_m3 = {"P3", "P7", "P9", "P11"}
    parts_of_m7 = {"P2", "P7", "P11"}
    both = len(parts_of_m3 & parts_of_m7)
    return Number(
        both / len(parts_of_m3 | parts_of_m7),
        hint="Count the columns with a square in both rows, and those with one in either row.",
        mistakes={
            both / (len(parts_of_m3) + len(parts_of_m7)): (
                "Below the line, count a part that needs both machines only once."
            ),
            both / 12: "Leave out the parts that need neither machine.",
        },
        is_share=True,
    )


def average_link() -> Function:
    """Write the similarity of two groups under average linkage."""

    def right(table: pd.DataFrame, group: list[str], other_group: list[str]) -> float:
        return float(table.loc[group, other_group].to_numpy().mean())

    def over_the_machines(table: pd.DataFrame, group: list[str], other_group: list[str]) -> float:
        total = table.loc[group, other_group].to_numpy().sum()
        return float(total / (len(group) + len(other_group)))

    names = ["a", "b", "c", "d"]
    values = np.array([[10, 8, 1, 0], [8, 10, 5, 2], [1, 5, 10, 6], [0, 2, 6, 10]]) / 10
    table = pd.DataFrame(values, names, names)
    return Function(
        right,
        cases=[
            (table, ["a"], ["b"]),
            (table, ["a", "b"], ["c"]),
            (table, ["b"], ["a", "c", "d"]),
            (table**2, ["a", "b"], ["c", "d"]),
        ],
        hint="Add up the entries for all pairs, and divide by the number of pairs.",
        mistakes=[(over_the_machines, "Divide by the number of pairs, and not of machines.")],
    )


EXERCISES = [moved_efficacy, collar_value, columns_after_step_2, similarity_by_hand, average_link]
REMARKS = {1: "That is below 0.818, so the collar was in the better family before."}
