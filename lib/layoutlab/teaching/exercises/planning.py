"""The exercises of the lesson on systematic layout planning."""

import math

import numpy as np

from layoutlab.teaching.exercises.checks import Function, Name, Number

LETTERS = ("A", "E", "I", "O", "U", "X")


def products_for_80() -> Number:
    """How many products make up 80 % of the units, once 600 lockers are sold?"""
    in_the_old_order = [1200, 800, 300, 600, 60, 40]

    def count_to_80(quantities: list[int]) -> int:
        shares = np.cumsum(quantities) / sum(quantities)
        return int(np.searchsorted(shares, 0.8)) + 1

    right = count_to_80(sorted(in_the_old_order, reverse=True))
    return Number(
        right,
        hint="Sort the products again, and add up their units until you reach 80 % of the total.",
        mistakes={
            count_to_80(in_the_old_order): "Sort again first: lockers now outsell tables.",
            right - 1: "The total has grown too, so chairs and shelves no longer make 80 %.",
        },
    )


def bending_to_welding() -> Number:
    """How many loads go from bending to welding, once 90 beds are made?"""
    before = 60 + 10  # chairs and trolleys
    beds = 90 // 6
    way_back = 10 + beds
    return Number(
        before + 2 * beds,
        hint="Turn the beds into loads, and add them at every arrow from bending to welding.",
        mistakes={
            before + beds: "A bed goes from bending to welding more than once.",
            before + 2 * 90: "The chart counts loads, and not units.",
            2 * beds: "That is for the beds alone. Add the entry that the chart already has.",
            before + 2 * beds + way_back: "Count one direction only: from bending to welding.",
        },
    )


def new_letter() -> Name:
    """Which letter does cutting with welding get, if three times as many tables are made?"""
    flow = 3 * 30 + 5 + 10  # tables, stools and trolleys
    limits = {"A": 110, "E": 80, "I": 40}
    return Name(
        next(letter for letter, limit in limits.items() if flow >= limit),
        choices=LETTERS,
        hint="Add up the loads of all products that go from cutting straight to welding.",
        mistakes={
            "I": "That is today's letter. The tables make 90 loads now.",
            "A": "Only the tables triple. The stools and the trolleys stay as they are.",
        },
    )


def with_scrap() -> Function:
    """Write the function that gives the units to start, when each step spoils some."""

    def right(good_units: float, scrap_rates: list[float]) -> float:
        return good_units / math.prod(1 - rate for rate in scrap_rates)

    def with_a_surcharge(good_units: float, scrap_rates: list[float]) -> float:
        return good_units * math.prod(1 + rate for rate in scrap_rates)

    def with_added_rates(good_units: float, scrap_rates: list[float]) -> float:
        return good_units / (1 - sum(scrap_rates))

    return Function(
        right,
        cases=[(90, [0.1]), (500, [0.2, 0.25]), (1200, [0.05, 0.3, 0.1])],
        hint="Go through the steps, and divide by the share that each one keeps.",
        mistakes=[
            (with_a_surcharge, "The rate is a share of what enters, so divide by 1 − rate."),
            (with_added_rates, "Do not add the rates. A later step sees fewer units."),
        ],
    )


def tiny_cost() -> Number:
    """What is the handling cost of the tiny shop, in the order saw, paint shop, drill?"""

    def cost(saw: float, paint: float, drill: float, way_back: int = 3) -> float:
        return 10 * (drill - saw) + 4 * (paint - saw) + (13 + way_back) * (drill - paint)

    return Number(
        cost(saw=2, paint=8, drill=13),
        hint="Divide each area by 5 m to get its length. Then find the three centres.",
        mistakes={
            cost(2, 8, 13, way_back=0): "The hooks go back to the drill, and that way counts too.",
            cost(0, 4, 12): "Measure between the centres, and not between the left walls.",
        },
    )


EXERCISES = [products_for_80, bending_to_welding, new_letter, with_scrap, tiny_cost]
REMARKS = {4: "With scrap, the early departments need more stations than the demand suggests."}
