"""The keys of a solution in JSON. At run time each of these types is a plain dict."""

from typing import Literal, NotRequired, TypedDict

from layoutlab.core.problems import InputNotes
from layoutlab.floor.rectangle import Box

Objective = Literal["flow_cost", "dead_space", "total", "chart_cost", "chart_fit"]

# One entry of the closeness chart, by the machines' names. "from" cannot be a name in a class.
ClosenessLink = TypedDict("ClosenessLink", {"from": str, "to": str, "value": float})


class MachineBox(Box):
    """A placed machine, with the x and y of its two points on the floor."""

    pickup: list[float]
    dropoff: list[float]
    rotation: NotRequired[float]  # degrees anticlockwise; only a user's own layout has it


class StatedSetting(TypedDict):
    """The fields of the `Setting` with which the chart was made."""

    operator: str
    r: float
    defuzzifier: str


class ChartPart(TypedDict):
    """The keys with which a solution begins. A user's own solution may lack them all.

    Attributes:
        method: What made the layout.
        setting: How the chart was made.
        closeness: The chart, with an entry for each ordered pair of machines.
        order: The machines' names, in the order of placement that the chart gives.
    """

    method: NotRequired[str]
    setting: NotRequired[StatedSetting]
    closeness: NotRequired[list[ClosenessLink]]
    order: NotRequired[list[str]]


class Solution(ChartPart):
    """A layout with its costs, after the chart behind it.

    A user's own solution needs only the layout. The keys `chart_cost`, `chart_fit` and `hazards`
    are not the paper's, and planner/fuzzy adds them.

    Attributes:
        flow_cost: The sum of each flow times the distance from its pickup to its dropoff.
        dead_space: The empty area in the smallest rectangle around the machines.
        chart_cost: How far the layout goes against the chart.
        chart_fit: The correlation of closeness with nearness, or None if one does not vary.
        hazards: The names of each two machines that touch, although they are rated hazardous.
        total: The sum of the costs, each times its price.
        layout: The machines, in the problem's order.
        input: How the problem was read.
    """

    flow_cost: NotRequired[float]
    dead_space: NotRequired[float]
    chart_cost: NotRequired[float]
    chart_fit: NotRequired[float | None]
    hazards: NotRequired[list[list[str]]]
    total: NotRequired[float]
    layout: list[MachineBox]
    input: NotRequired[InputNotes]
