"""The review of Abbasi, Mehregan and Jafarnejad, who add departments to a linear layout model.

- `claims.py` recomputes the printed results, with the help of the next three files. Start here.
- `model_correctness.py` tests that the model allows the right layouts, and prices them correctly.
- `model_size.py` counts the model's variables and constraints, for Table 2.
- `case_study.py` solves the paper's workshop. `supplied.py` reads its sizes, if a user has them.
- `invented_plants.py` has the recorded studies "effort" and "example", which ask whether
  departments make the model quicker to solve.
- `evidence.py` adds the tests from those studies, and gathers the numbers for the report.
- `figures.py` draws the report's pictures.
- `exercises.py` has the answers to the lesson's exercises.
"""

from layoutlab.core.parameters import flag
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.paper_kind import PaperKind

PAPER = PaperKind(
    name="workshop",
    notebook="05_workshop",
    authors="Abbasi, Mehregan and Jafarnejad",
    own_parameters={
        **KINDS["workshop"].some_options("floor_length", "floor_width"),
        "departments": flag(True),
    },
)
