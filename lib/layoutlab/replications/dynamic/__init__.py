"""The review of Nahavandi, Maddahi and Masehian, whose layouts change from period to period.

A plan has a layout for each period. The paper seeks the Pareto front of plans for two goals: a low
cost and a high closeness score. Its test instances are called P1, P9, P17 and P28.

- `claims.py` recomputes the printed results. Start here.
- `instances.py` builds each instance under a reading, and finds the best plans that we can.
- `experiment.py` runs the paper's algorithm and two controls many times, and measures their fronts.
- `supplied.py` reads the flows of P9, P17 and P28, if a user has them.
- `other_instances.py` is the recorded study "instances": that experiment on four more instances.
- `evidence.py` adds the tests from that study, and gathers the numbers for the report.
- `figures.py` draws the report's pictures.
- `exercises.py` has the answers to the lesson's exercises.
"""

from layoutlab.core.parameters import subset
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.paper_kind import PaperKind

PAPER = PaperKind(
    name="dynamic",
    notebook="03_dynamic",
    authors="Nahavandi, Maddahi and Masehian",
    own_parameters={
        "instances": subset("P1", "P9", "P17", "P28"),
        **KINDS["dynamic"].some_options("iterations", "seed"),
    },
    is_slow=True,
)
