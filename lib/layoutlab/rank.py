"""Rank alternatives, such as candidate layouts, by several criteria at once.

To try it: `solve(example())`. This module only lists the public names.
papers/rank has the problem and the paper's method, and planner/rank what we add.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.compat.rank_candidates import candidate_layouts, plot_candidates
    from layoutlab.compat.rank_plots import plot_preference_functions
    from layoutlab.papers.rank.examples import example, example_tables
    from layoutlab.papers.rank.plots import draw, plot_profiles
    from layoutlab.papers.rank.problem import Criterion, Problem, stand_in
    from layoutlab.papers.rank.promethee import preference, preference_matrix
    from layoutlab.papers.rank.psi_weights import psi
    from layoutlab.planner.rank.checker import check
    from layoutlab.planner.rank.io.reader import from_book
    from layoutlab.planner.rank.io.records import summarise, to_measures, to_record, to_tables
    from layoutlab.planner.rank.plots import (
        plot_acceptability,
        plot_gaia,
        plot_outranking,
        plot_stability,
    )
    from layoutlab.planner.rank.solvers.sensitivity import (
        acceptability,
        gaia,
        leave_one_out,
        outranking,
        stability_intervals,
    )
    from layoutlab.planner.rank.solvers.solve import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
