"""A plant's plans as plain values, which is what JSON holds and what the checker takes.

Lengths are in metres. A point is a list of its x and y.
"""

from typing import NotRequired, TypedDict

from layoutlab.core.problems import InputNotes
from layoutlab.floor.rectangle import Box

# These two have a key that is a keyword of Python, so they cannot be written as classes.
Trip = TypedDict(
    "Trip",
    {
        "from": str,  # a machine or a door
        "to": str,
        "loads": float,  # in a year
        "path": list[list[float]],  # its corners, from centre to centre
    },
)
MachineMove = TypedDict(
    "MachineMove",
    {
        "name": str,
        "cost": float,  # of moving it, or of installing it
        "new": NotRequired[bool],  # whether the step installs a new machine
        "from": list[float],  # the lower-left corner; empty for a new machine
        "to": list[float],
        "turned": bool,
        "set_aside": list[str],  # the machines that must make room before their own moves
    },
)


class PricedLayout(TypedDict):
    """Where the machines stand, and what that costs."""

    layout: list[Box]
    handling_cost: float  # in a year
    moves: list[MachineMove]  # in the order in which to make them, with the new machines last
    move_cost: float  # of all those steps, paid once
    # The part of that for the new machines. A floor without this key has no steps for them.
    installation_cost: NotRequired[float]
    yearly_saving: NotRequired[float | None]  # None without a floor to compare with
    payback_years: NotRequired[float | None]  # None too without a saving, or if moves have no price


def relocations(plan: PricedLayout) -> list[MachineMove]:
    """The steps of those machines that have a place today."""
    return [move for move in plan["moves"] if not move.get("new")]


class PlantPlan(PricedLayout):
    """One floor with its routes: a candidate, today's floor, or a user's own layout.

    Only a candidate has a saving, a payback time, `outlines` and `scores`.
    """

    name: str
    description: str
    travel: float  # the metres of all loads in a year
    aisles: list[Box]
    route_width: float  # below the plant's passage if the loads have to squeeze
    routes: list[Trip] | None  # one for each flow, or None if some flow has no way
    access: list[Trip]  # from a door to each machine that can be reached
    outlines: NotRequired[list[Box]]  # of the cells, if the plan keeps them apart
    scores: NotRequired[dict[str, float]]  # on each criterion that applies
    violations: NotRequired[list[str]]  # the rules that today's floor breaks


class Decision(TypedDict):
    """The choice among the candidates."""

    weighting: str  # "given" if the weights are the user's, and "money" if cost alone decides
    weights: dict[str, float]  # of the criteria; they add up to 1
    ranking: list[str]  # the candidates' names, with the recommended one first
    too_close: list[str]  # the rivals that are too close to the recommended one to call
    psi_weights: dict[str, float] | None  # those of the preference selection index, if it has any
    psi_choice: str | None  # the candidate that wins with those


class MachineCell(TypedDict):
    """A group of machines that makes one family of parts."""

    name: str
    machines: list[str]


class LeftOut(TypedDict):
    """A candidate that could not be made, or that added nothing."""

    name: str
    reason: str


class Solution(PricedLayout):
    """The recommended plan's layout and money, and all that the choice rests on."""

    recommended: str
    candidates: list[PlantPlan]  # the best first
    left_out: list[LeftOut]
    # What savings are measured against: no machine has moved, and any new ones have been added.
    today: PlantPlan | None  # None for a new plant, or if it could not be measured
    why_no_today: NotRequired[str | None]  # why it could not be measured
    decision: Decision
    cells: list[MachineCell]
    chart: list[list[float]]  # the fuzzy closeness of each pair of machines
    seasonal_saving: float | None  # a year, by moves between the seasons; None if not tested
    spread_over_years: float  # the plant's `payback_years`
    fixed: list[str]  # the machines that may not move
    new: list[str]  # the machines that have no place today
    assumptions: list[str]
    input: NotRequired[InputNotes]
    interrupted: NotRequired[bool]  # by Ctrl-C
    cut_short: NotRequired[bool]  # by the time limit
