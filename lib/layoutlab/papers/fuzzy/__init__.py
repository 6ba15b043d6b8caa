"""Rate how close machines should be with fuzzy rules, and place them on an open floor.

A planner rates each link (an ordered pair of machines) on factors such as material flow,
supervision and danger. Fuzzy rules merge those ratings into one closeness number for each link.
That chart decides the order in which the machines are placed. A layout costs its material flow
times distance, plus its dead space: the empty floor in the smallest rectangle around all machines.

The method is from Khazaki, Shahandeh and Hejazi, "Applying fuzzy decision making to facility layout
planning". They call the program that makes the chart FDARC, and the one that places FLAYOUT.

The paper's method, in the order of its steps:
    problem.py        The machines, the links and the prices.
    ahp.py            Weights for the factors, from comparisons of two factors at a time.
    memberships.py    From a number to words such as "low" and "medium".
    rules.py          The tables of if-then rules.
    inference.py      From those words, through the rules, back to one number.
    chart.py          The closeness of every link, and the order of placement.
    placement.py      The greedy placement.
    method.py         `solve_published`, which takes all these steps.

Around it:
    operators.py      The names of the fuzzy operators and defuzzifiers.
    scaling.py        A problem in units that come from its own data.
    examples.py       The paper's five machines.
    solution.py       The keys of a solution in JSON.
    records.py        From a result to such a solution.
    checker.py        An independent check of a layout. chart_checker.py checks its chart.
    plots/            The pictures.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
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
    from layoutlab.papers.fuzzy.method import solve_published
    from layoutlab.papers.fuzzy.placement import place, tie_outcomes
    from layoutlab.papers.fuzzy.plots.chart import plot_chart, plot_inference
    from layoutlab.papers.fuzzy.plots.layout import draw, plot_layout
    from layoutlab.papers.fuzzy.problem import Problem, stand_in
    from layoutlab.papers.fuzzy.records import to_record
    from layoutlab.papers.fuzzy.rules import RATINGS, TERMS, paper_rules
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
