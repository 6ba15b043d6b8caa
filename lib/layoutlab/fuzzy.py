"""Rate how close machines should be with fuzzy rules, and place them on an open floor.

To try it: `solve(example())`. This module only lists the public names.
papers/fuzzy has the problem and the paper's method, and planner/fuzzy what we add.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.compat.fuzzy_advantage import advantage
    from layoutlab.compat.fuzzy_plots import (
        plot_advantage,
        plot_memberships,
        plot_steps,
        plot_totals,
    )
    from layoutlab.papers.fuzzy.ahp import (
        consistency_ratio,
        on_saaty_scale,
        priorities,
        rounding_slack,
    )
    from layoutlab.papers.fuzzy.chart import closeness_chart, factor_ratings, selection_order
    from layoutlab.papers.fuzzy.checker import check
    from layoutlab.papers.fuzzy.examples import example, example_judgements, example_tables
    from layoutlab.papers.fuzzy.inference import Setting, aggregate, defuzzify, firing, output_curve
    from layoutlab.papers.fuzzy.memberships import Shapes, value_terms, weight_terms
    from layoutlab.papers.fuzzy.placement import place, tie_outcomes
    from layoutlab.papers.fuzzy.plots.chart import plot_chart, plot_inference
    from layoutlab.papers.fuzzy.plots.layout import draw, plot_layout
    from layoutlab.papers.fuzzy.problem import Problem, stand_in
    from layoutlab.papers.fuzzy.rules import RATINGS, TERMS, paper_rules
    from layoutlab.planner.fuzzy.io.reader import from_book
    from layoutlab.planner.fuzzy.io.records import (
        doubts,
        summarise,
        to_measures,
        to_record,
        to_tables,
    )
    from layoutlab.planner.fuzzy.solvers.solve import solve
    from layoutlab.replications.fuzzy.comparison import experiment
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
