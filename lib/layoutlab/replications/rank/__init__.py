"""The review of Pooya, Alavi Tabari and Sibevei, who choose one of eight candidate layouts.

The paper weighs five criteria by the preference selection index (PSI), and then ranks the layouts
by PROMETHEE.

- `claims.py` recomputes the printed weights, flows and ranking. Start here.
- `supplied.py` reads the traffic and the eight floor plans, if a user has them, and prices a plan.
- `published_tables.py` is the recorded study "tables": the method on data from two other papers.
- `evidence.py` tests the conclusions against controls, and gathers the numbers for the report.
- `figures.py` draws the report's pictures.
- `exercises.py` has the answers to the lesson's exercises.
"""

from layoutlab.core.parameters import flag, number
from layoutlab.review.paper_kind import PaperKind

PAPER = PaperKind(
    name="rank",
    notebook="04_rank",
    authors="Pooya, Alavi Tabari and Sibevei",
    own_parameters={"threshold": number(50, low=0, high=1e6), "round_weights": flag(True)},
)
