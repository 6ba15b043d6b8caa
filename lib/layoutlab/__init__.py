"""Facility-layout papers, replicated, and their methods for your own plant.

Start with `example` to see the input tables of a kind of problem, and pass them to `solve`.
`check` prices a solution of your own, and `sweep` solves many problems at once. `review_paper`
judges the numbers of anyone's paper. `compare` runs your own algorithm beside others, on the
benchmark problems that `instances` lists. The modules
`fuzzy`, `cells`, `dynamic`, `rank` and `workshop` have the single steps of each paper's method.
`blocks` makes block layouts from the departments' areas, and `plant` plans a whole factory.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.core.budget import Budget
    from layoutlab.core.errors import CheckError, InputError, InputWarning
    from layoutlab.planner.api.answer import Answer
    from layoutlab.planner.api.catalogue import instances
    from layoutlab.planner.api.checking import Checked, check
    from layoutlab.planner.api.comparison.compare import compare
    from layoutlab.planner.api.comparison.results import Comparison
    from layoutlab.planner.api.evaluation import Evaluator, evaluator
    from layoutlab.planner.api.problems import read
    from layoutlab.planner.api.solve import export, solve
    from layoutlab.planner.api.sweeps import sweep
    from layoutlab.planner.api.templates import example, template
    from layoutlab.review.manuscript.review import Review, review_paper
else:
    _public_name, __dir__, __all__ = on_first_use(__name__, __file__)

    def __getattr__(name: str) -> object:
        if name == "review":  # this package can be called, like the command of that name
            return import_module("layoutlab.review")
        return _public_name(name)


__version__ = "0.2.0"
