"""The review of Yavari, Arkat and Emamian, who sort machines and parts into cells.

A grouping says which cell each machine and each part is in. A design adds a plan of remedies for
the operations that fall outside their part's cell: transfer, subcontract, or buy a machine.
The grouping that the paper displays in its Table 6 is not the optimum of its model. The code calls
the one `displayed`, and the other `compromise`.

- `claims.py` recomputes the printed results, with the help of the next six files. Start here.
- `groupings.py` has the type `CellAssignment`, and looks up the members of a cell.
- `optima.py` builds the example under a reading, and solves it for each goal and for a compromise.
- `machine_time.py` counts machines, and checks that the printed plan has the machine time it needs.
- `comparison.py` recomputes Table 7, which compares the paper's grouping with a rival one.
- `efficiency.py` computes that table's main score, the modified grouping efficiency.
- `rival.py` finds every grouping that could be the rival's, which the paper does not print.
- `supplied.py` reads the whole table of operation times, if a user has it.
- `invented_plants.py` is the recorded study "compromises": the method on invented plants.
- `evidence.py` adds the tests of the compromise, and gathers the numbers for the report.
- `efficiency_evidence.py` gathers those on why the printed efficiency does not follow.
- `figures.py` draws the report's pictures.
- `exercises.py` has the answers to the lesson's exercises.
"""

from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.paper_kind import PaperKind

PAPER = PaperKind(
    name="cells",
    notebook="02_cells",
    authors="Yavari, Arkat and Emamian",
    own_parameters=KINDS["cells"].some_options("mu"),
)
