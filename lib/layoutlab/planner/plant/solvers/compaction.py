"""Removes the overlaps that annealing has left, and closes needless gaps.

Annealing has settled which item lies on which side of which. Given that, the best positions solve
one linear programme for each axis. Machines that are at home stay there.
"""

from itertools import combinations

import highspy
import numpy as np

from layoutlab.core.milp import add_rows, new_model
from layoutlab.planner.plant.solvers.annealing import FREE, Hall, HallState

STAY = 1e-4  # a slight pull to where it stood gives a place to a machine that nothing else pulls
STEP = 0.1  # that place is rounded to this many metres


def compact(hall: Hall, state: HallState) -> np.ndarray | None:
    """The boxes of all items without any gap too small, or None if these sides allow none."""
    boxes = state.boxes.copy()
    count = len(hall.gaps)
    is_held = state.at_home
    both_held = np.outer(is_held[:count], is_held)
    gaps = np.where(both_held, hall.home_gaps, hall.gaps)
    offsets = boxes[None, :, :2] - boxes[:count, None, :2]  # [machine, item, axis]
    distances = boxes[:count, None, 2:] + boxes[None, :, 2:] + gaps[..., None]
    rooms = np.abs(offsets) - distances
    if (rooms.max(axis=2)[both_held] < -1e-7).any():
        return None

    separating_axis = rooms.argmax(axis=2)
    is_before = offsets >= 0
    _separate_cells(hall, state, separating_axis, is_before)
    is_pair = np.triu(gaps > FREE, 1)
    pulls = _pulls_with_nearest_doors(hall, boxes)
    for axis in range(2):
        machines, items = np.nonzero(is_pair & (separating_axis == axis))
        is_first = is_before[machines, items, axis]
        befores = np.where(is_first, machines, items)
        afters = np.where(is_first, items, machines)
        # Two items at home need only keep their order, which matters if they are in two cells.
        least = np.where(both_held[machines, items], 0, distances[machines, items, axis])
        centres = _best_centres(hall, state, axis, pulls, befores, afters, least)
        if centres is None:
            return None
        boxes[:, axis] = centres
    return boxes


def _separate_cells(
    hall: Hall, state: HallState, separating_axis: np.ndarray, is_before: np.ndarray
) -> None:
    """Put all machines of one cell on the same side of all machines of another."""
    for one, other in combinations(range(len(state.outlines)), 2):
        one_first = state.outlines[other, :2] - state.outlines[one, 2:]
        other_first = state.outlines[one, :2] - state.outlines[other, 2:]
        axis = np.maximum(one_first, other_first).argmax()
        members = np.flatnonzero(hall.cell_of == one)
        other_members = np.flatnonzero(hall.cell_of == other)
        comes_first = one_first[axis] >= other_first[axis]
        for pairs, is_first in (
            (np.ix_(members, other_members), comes_first),
            (np.ix_(other_members, members), not comes_first),
        ):
            separating_axis[pairs] = axis
            is_before[(*pairs, axis)] = is_first


def _pulls_with_nearest_doors(hall: Hall, boxes: np.ndarray) -> np.ndarray:
    """[machine, item]: each pair's pull once, with each machine tied to its nearest doors."""
    pulls = np.triu(hall.pulls, 1)
    for machine, group in np.argwhere(hall.door_pulls > 0):
        doors = hall.door_groups[group][hall.door_groups[group] >= 0]
        nearest = doors[np.abs(boxes[doors, :2] - boxes[machine, :2]).sum(axis=1).argmin()]
        pulls[machine, nearest] += hall.door_pulls[machine, group]
    return pulls


def _best_centres(
    hall: Hall,
    state: HallState,
    axis: int,
    pulls: np.ndarray,
    befores: np.ndarray,
    afters: np.ndarray,
    least: np.ndarray,
) -> np.ndarray | None:
    """The centres along one axis. Each of the `afters` lies at least `least` past its `before`.

    The variables are the items' centres, an anchor for each loose machine, and a distance for each
    pull.
    """
    centres = state.boxes[:, axis]
    halves = state.boxes[:, axis + 2]
    loose = np.flatnonzero(~state.at_home)
    anchors = np.round((centres - halves)[loose] / STEP) * STEP + halves[loose]
    ones, others = np.nonzero(pulls)
    prices = np.append(pulls[ones, others], np.full(len(loose), STAY))
    ones = np.append(ones, loose)
    others = np.append(others, len(centres) + np.arange(len(loose)))
    distances = len(centres) + len(loose) + np.arange(len(prices))

    lowest = np.where(state.at_home, centres, halves)
    highest = np.where(state.at_home, centres, hall.floor[axis] - halves)
    model = new_model()
    model.addVars(len(centres), lowest, highest)
    model.addVars(len(loose), anchors, anchors)
    model.addVars(len(prices), np.zeros(len(prices)), np.full(len(prices), np.inf))
    model.changeColsCost(len(prices), distances, prices)
    add_rows(model, [(1, afters), (-1, befores)], least)
    for sign in (1, -1):
        add_rows(model, [(1, distances), (sign, ones), (-sign, others)], 0)
    model.run()
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return np.array(model.getSolution().col_value[: len(centres)])
