"""The review of Khazaki, Shahandeh and Hejazi: a fuzzy closeness chart, and greedy placement.

The paper works through one example of five machines. It then compares its method with two earlier
ones on four test plants, which it does not print. So we repeat that comparison on other plants.

- `claims.py` recomputes the printed results, with the help of the next two files. Start here.
- `worked_example.py` follows the example step by step: weights, ratings, chart and layout.
- `example_trials.py` tests the conclusions that the example can settle.
- `supplied.py` reads the four test plants, if a user has them. `supplied_plants.py` then runs the
  paper's own comparison.
- `published_plants.py` is the recorded study "plants": the comparison on published flows.
- `invented_plants.py` is the recorded study "invented": the comparison on invented plants.
- `comparison.py` runs all methods on one plant. `baselines.py` has the two earlier methods.
- `savings.py` turns the costs from either study into mean savings, with confidence intervals.
- `evidence.py` tests the paper's comparison on those savings, and gathers the report's numbers.
- `figures.py` draws the report's pictures.
- `exercises.py` has the answers to the lesson's exercises.
"""

from layoutlab.core.parameters import number
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.paper_kind import PaperKind

PAPER = PaperKind(
    name="fuzzy",
    notebook="01_fuzzy",
    authors="Khazaki, Shahandeh and Hejazi",
    own_parameters={
        **KINDS["fuzzy"].some_options(
            "operator", "r", "defuzzifier", "flow_weight", "space_weight", "seed"
        ),
        "replicates": number(30, low=2, high=1000, whole=True),
    },
)
