"""The keys of a solution in JSON."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from layoutlab.core.problems import InputNotes

Layout = list[str | None]  # the name of the department at each location, or None if it is empty
Plan = list[Layout]  # a layout for each period


class FrontPoint(TypedDict):
    """A plan with its two objectives, which a user's own plan need not state."""

    cost: NotRequired[float]  # of handling and shifting, in money
    closeness: NotRequired[float]  # in points
    plan: Plan


class Solution(TypedDict):
    """A front of plans. A user's own needs only `front`."""

    exact: NotRequired[bool]  # whether this is proven to be the true front
    method: NotRequired[str]  # the one that found it, such as "search"
    grid: NotRequired[Sequence[int] | None]  # rows and columns, if the locations form a grid
    locations: NotRequired[list[str]]  # their names, if they have any
    front: list[FrontPoint]  # from the cheapest plan to the one with the highest closeness
    why_unproven: NotRequired[str]  # only if a huge input value has prevented a proof
    # Only while a user's tables are checked: a complaint for each location that is taken twice.
    crowded: NotRequired[list[str]]
    input: NotRequired[InputNotes]
