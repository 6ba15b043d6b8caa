"""What students are likely to get wrong is rejected, with a hint that fits the mistake.

These answers are worked out here as a student would, and use none of the checks' own mistakes.
"""

import math

import pytest

from layoutlab.teaching.exercises.checks import RIGHT, feedback
from test_exercises import EXERCISES, check_of

pytestmark = pytest.mark.xdist_group("exercises")


def near(a, b, axis, size=None, share=0.5, touching=False):
    size = 2 + axis if size is None else size
    distance, limit = abs(a[axis] - b[axis]), share * (a[size] + b[size])
    return distance <= limit if touching else distance < limit


def from_corners(a, b):
    return all(a[k] < b[k] + b[k + 2] and b[k] < a[k] + a[k + 2] for k in (0, 1))


def without_abs(a, b):
    return all(a[k] - b[k] < (a[k + 2] + b[k + 2]) / 2 for k in (0, 1))


def highest(heights):
    return max(heights, key=heights.get)


def mean_z(ratios):
    means = [math.prod(row) ** (1 / 3) for row in ratios]
    return sum(sum(map(math.prod, zip(row, means))) / own for row, own in zip(ratios, means)) / 3


def clip(value):
    return min(1, max(0, value))


FRONT = [(100, 5), (105, 7), (120, 9), (140, 12)]
# A reply that shows a failing input is true of any wrong function.
AN_INPUT = "It should give"

WRONG = {
    "overview 1": [(6, "counts rows"), (1, "column `cause`")],
    "overview 2": [("operations", "Split them")],
    "overview 3": [(["closeness/P17", "closeness/P28"], "Those are the claims")],
    "planning 1": [(2, "total has grown"), (4, "Sort again first"), (6, "until you reach 80")],
    "planning 2": [
        (85, "more than once"),
        (250, "not units"),
        (30, "beds alone"),
        (125, "one dir"),
    ],
    "planning 3": [("I", "today's letter"), ("A", "Only the tables"), ("O", "Add up the loads")],
    "planning 4": [
        (lambda units, rates: units / (1 - sum(rates)), "Do not add the rates"),
        (lambda units, rates: units / (1 - rates[0]), AN_INPUT),
        (lambda units, rates: units * math.prod(1 - rate for rate in rates), AN_INPUT),
    ],
    "planning 5": [(199, "hooks go back"), (264, "left walls"), (30, "three centres")],
    "layouts 1": [(23, "A diagonal is 2 steps"), (60, "each pair once"), (14, "five flows")],
    "layouts 2": [("lab desk xray ward", "order of the TCRs"), ("desk lab xray ward", "place 1")],
    "layouts 3": [(82, "each pair once"), (105, "list the pairs")],
    "layouts 4": [(28.5, "real cost"), (12, "estimated saving"), (24, "drill's centroid")],
    "layouts 5": [(lambda squares: len(squares) / 4, AN_INPUT)],
    "grouping 1": [(8 / 11, "missed a void"), (0.8, "Add the voids"), (9 / 11, "two blocks")],
    "grouping 2": [(7, "Sort the rows first"), (3, "worth 8, 4, 2 and 1")],
    "grouping 3": [
        ("collar axle eyelet bracket door", "how ROC would sort"),
        ("eyelet axle bracket door collar", "place 3"),
    ],
    "grouping 4": [(2 / 7, "only once"), (1 / 6, "neither machine"), (2 / 3, "both rows")],
    "grouping 5": [(lambda table, one, other: table.loc[one, other].max().max(), AN_INPUT)],
    "fuzzy 1": [(0.25, '"high" fits'), (0.5, "falls to 0 at a flow of 6"), (1, "falls to 0")],
    "fuzzy 2": [
        (12 ** (1 / 3), "Now divide"),
        (12 / (12 + 1.5 + 1 / 18), "cube root"),
        (1 / 9, "transposed"),
        (0.3, "geometric mean of each row"),
    ],
    "fuzzy 3": [
        (highest, "triangle's peak"),
        (lambda h: highest(h) + 1 - h[highest(h)], "flat top ends"),
        (lambda h: highest(h) - h[highest(h)], AN_INPUT),  # right for the lesson's picture
        (lambda h: max(h, key=lambda k: (h[k], k)) - 1 + max(h.values()), "take the smaller"),
    ],
    "fuzzy 4": [
        (lambda ratios: (mean_z(ratios) - 3) / 2, "divide by 0.58"),
        (lambda ratios: (mean_z(ratios) - 3) / 0.58, "divide by 2"),
        (lambda ratios: (mean_z(ratios) - 3) / 3 / 0.58, AN_INPUT),
    ],
    "fuzzy 5": [(5943, "from the fuzzy chart"), (3819, "Give `five_flows`")],
    "cells 1": [(4, "exceptional elements"), (180, "each of its operations"), (380, "List the")],
    "cells 2": [
        (lambda value, best, worst: (value - worst) / (best - worst), "between 0 and 1"),
        (lambda value, best, worst: clip((value - best) / (worst - best)), "upside down"),
        (lambda value, best, worst: clip((value - worst) / abs(best - worst)), "lower end or"),
        (lambda value, best, worst: clip(abs((value - worst) / (best - worst))), AN_INPUT),
    ],
    "cells 3": [(21 / 29, "voids belong"), (21 / 35, "the crosses too"), (8 / 29, "Count the")],
    "cells 4": [([("M1", "P1")], "compare time × demand"), ([], "0 right, 0 wrong")],
    "cells 5": [(229_750, "three cells"), (0, "cell_count=2")],
    "dynamic 1": [(36, "handling cost alone"), (39, "every department"), (42, "Count the moves")],
    "dynamic 2": [
        ([point[::-1] for point in FRONT], "wrong order"),
        ([*FRONT[:3], (12, 140)], "3 right, 1 wrong and 1 missing"),
        ([*FRONT, (130, 9)], "ties on one goal"),
        ([(110, 5), (125, 8), (130, 9)], "dominated points"),
        ([(100, 5)], "1 right, 0 wrong and 3 missing"),
    ],
    "dynamic 3": [
        (lambda layout, columns: tuple(reversed(layout)), "also swaps the rows"),
        (lambda layout, columns: layout[columns:] + layout[:columns], AN_INPUT),
        (lambda layout, columns: layout[2::-1] + layout[:2:-1], AN_INPUT),  # always 3 columns
    ],
    "dynamic 4": [(106_419, "below 60"), (108_501, "moves departments"), (109_227, "exactly 60")],
    "dynamic 5": [
        ([(4, 46), (7, 50)], "wrong order"),
        ([(42, 3), (52, 10)], "We ask for the others"),
        ([(46, 4), (50, 7), (52, 10)], "Subtract"),
    ],
    "rank 1": [(64 / 80, "less is better"), (64 / 40, "upside down"), (16 / 40, "divide the best")],
    "rank 2": [(0.75, "cost alone"), (0.335, "no longer counts"), (0.665, "islands over the line")],
    "rank 3": [
        (lambda lead, q, p: (lead - q) / (p - q), "between 0 and 1"),
        (lambda lead, q, p: clip((lead - q) / p), "does not reach 1"),
        (lambda lead, q, p: clip(lead / p) if lead > q else 0, "jumps at q"),
        (lambda lead, q, p: clip((abs(lead) - q) / (p - q)), AN_INPUT),
    ],
    "rank 4": [("A1", "PSI's weights"), ("A8", "weights 0.75 and 0.25")],
    "rank 5": [("handling_cost", "original table"), ("flexibility", "pd.concat")],
    "workshop 1": [(13, "by its trips"), (25.2, "straight lines"), (19.5, "four routes")],
    "workshop 2": [
        (lambda a, b: near(a, b, 0) and near(a, b, 1, size=2), "lengths on both axes"),
        (lambda a, b: near(a, b, 0, size=3) and near(a, b, 1), AN_INPUT),
        (lambda a, b: near(a, b, 0, size=3) and near(a, b, 1, size=2), "exchanged"),
        (lambda a, b: near(a, b, 0) and near(a, b, 1, touching=True), "test along y"),
        (lambda a, b: near(a, b, 0, touching=True) and near(a, b, 1), "test along x"),
        (lambda a, b: near(a, b, 0, share=1) and near(a, b, 1, share=1), "Halve"),
        (lambda a, b: near(a, b, 0) or near(a, b, 1), "one axis is not enough"),
        (lambda a, b: near(a, b, 0), AN_INPUT),
        (from_corners, "for a corner"),
        (without_abs, AN_INPUT),
    ],
    "workshop 3": [(75, "from each other"), (435, "without departments"), (170, "twice")],
    "workshop 4": [(16, "not for left and right"), (30, "a smaller M"), (40, "a smaller M")],
    "workshop 5": [(95.5, "without aisles"), (131.5, "1 m more"), (120, "Allow turning")],
    "plant 1": [(9, "through the office"), (10, "Count the steps")],
    "plant 2": [(1000 / 1500, "upside down"), (1500 / 4000, "by the saving"), (0.75, "saves")],
    "plant 3": [(4500, "other is lower"), (9000, "three years"), (5500, "a third of its cost")],
}


def test_every_exercise_has_wrong_answers_here():
    assert set(WRONG) == set(EXERCISES)


@pytest.mark.parametrize("name", WRONG)
def test_a_likely_wrong_answer_is_rejected_with_a_hint_that_fits(name):
    for number, (answer, words) in enumerate(WRONG[name]):
        reply = feedback(check_of(name), answer)
        assert reply.startswith("Not yet.") and words in reply, (number, reply)


def test_no_hint_contradicts_its_exercise():
    """Workshop 5 prescribes a big M, so no hint may ask for another."""
    check = check_of("workshop 5")
    assert not [hint for hint in (check.hint, *check.mistakes.values()) if "M " in hint]


def test_pairs_of_names_may_come_in_either_order_and_pairs_of_numbers_as_text():
    operations = check_of("cells 4")
    assert feedback(operations, [pair[::-1] for pair in operations.right]) == RIGHT
    assert feedback(check_of("dynamic 2"), [str(point) for point in FRONT]) == RIGHT
