"""The review of an invented paper. `claims.py` recomputes its printed results."""

from layoutlab.core.parameters import number
from layoutlab.review.paper_kind import PaperKind

PAPER = PaperKind(
    name="line",
    notebook="07_line",
    authors="An invented paper, with no authors",
    own_parameters={"start": number(0, low=0, high=3, whole=True)},
)
