"""The exercises of the lesson on a whole plant."""

import networkx as nx

from layoutlab.teaching.exercises.checks import Number

# The lesson's tiny hall, in squares of one metre. A square is a row and a column.
ROWS = 5
COLUMNS = 9
OFFICE = [(row, column) for row in range(1, ROWS) for column in (3, 4)]
SAW = (2, 1)
LOADS = 1000  # a year
COST_PER_METRE = 0.5


def _handling(metres: float) -> float:
    return LOADS * metres * COST_PER_METRE


def metres_to_corner() -> Number:
    """How far does a load travel from the saw to the lower-right corner?"""
    floor = nx.grid_2d_graph(ROWS, COLUMNS)
    corner = (ROWS - 1, COLUMNS - 1)
    through_office = nx.shortest_path_length(floor, SAW, corner)
    floor.remove_nodes_from(OFFICE)
    return Number(
        nx.shortest_path_length(floor, SAW, corner),
        hint="Count the steps up to the top row, across, and down again.",
        mistakes={through_office: "That way leads through the office."},
    )


def cheap_payback() -> Number:
    """What is the payback time of a move for 1,500 that shortens the route from 10 m to 8 m?"""
    saving = _handling(10) - _handling(8)
    return Number(
        1500 / saving,
        hint="Divide the cost of the move by what it saves in a year.",
        mistakes={
            saving / 1500: "The fraction is upside down.",
            1500 / _handling(8): "Divide by the saving, and not by the new handling cost.",
        },
    )


def lower_yearly_cost() -> Number:
    """Which of the two moves has the lower yearly cost over three years?"""
    cheap_move = _handling(8) + 1500 / 3
    dear_move = _handling(2) + 6000 / 3
    return Number(
        min(cheap_move, dear_move),
        hint="For each move, add a third of its cost to the handling cost after the move.",
        mistakes={
            max(cheap_move, dear_move): "That is one of the two. The other is lower.",
            3 * min(cheap_move, dear_move): "That is for all three years. We ask for one year.",
        },
    )


EXERCISES = [metres_to_corner, cheap_payback, lower_yearly_cost]
REMARKS = {3: "Two plans with the same payback time can differ a lot in what they save."}
