"""Ranking alternatives, such as candidate layouts, by several criteria at once.

The input is a decision table with a score for each alternative on each criterion. The preference
selection index (PSI) computes the criteria's weights from that table, unless you give your own.
PROMETHEE then compares the alternatives in pairs. An alternative's positive flow measures its wins,
and its negative flow its losses. Their difference, the net flow, gives the ranking. These flows
have nothing to do with the flow of material.

The paper is by Pooya, Alavi Tabari and Sibevei. To try it: `solve_published(example())`.

    problem.py      the decision table and its criteria
    psi_weights.py  the paper's first step: weights by PSI
    promethee.py    the paper's second step: flows and the ranking
    ranks.py        from flows to ranks, with ties
    solution.py     the keys of a solution in JSON
    records.py      from a result to such a solution
    checker.py      an independent check of a result
    examples.py     the paper's eight layouts
    plots.py        pictures of the table and of the ranking
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.rank.checker import check
    from layoutlab.papers.rank.examples import example, example_tables
    from layoutlab.papers.rank.plots import draw, plot_profiles
    from layoutlab.papers.rank.problem import Criterion, Problem, stand_in
    from layoutlab.papers.rank.promethee import preference, preference_matrix, solve_published
    from layoutlab.papers.rank.psi_weights import psi
    from layoutlab.papers.rank.records import to_record
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
