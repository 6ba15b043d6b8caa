"""The review of an invented paper. `claims.py` recomputes its printed results."""

from layoutlab.review.paper_kind import PaperKind

PAPER = PaperKind(name="line", notebook="07_line", authors="An invented paper, with no authors")
