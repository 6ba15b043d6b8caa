"""The keys of a solution in JSON. At run time it is a plain dict."""

from typing import NotRequired, TypedDict

from layoutlab.core.problems import InputNotes
from layoutlab.floor.rectangle import Box


class Solution(TypedDict):
    """A layout with its cost, in the problem's units. A user's own needs only the layout.

    Attributes:
        status: "optimal" if the bound proves that no layout is better, and otherwise "feasible".
        cost: The sum of the weighted distances.
        bound: No layout costs less.
        layout: Where each facility and each department stands.
        why_unproven: It is there only if a huge weight has prevented a proof.
        input: How the problem was read.
    """

    status: NotRequired[str]
    cost: NotRequired[float]
    bound: NotRequired[float]
    layout: list[Box]
    why_unproven: NotRequired[str]
    input: NotRequired[InputNotes]
