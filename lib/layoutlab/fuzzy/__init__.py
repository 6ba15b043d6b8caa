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

Around it:
    operators.py      The names of the fuzzy operators and defuzzifiers.
    scaling.py        A problem in units that come from its own data.
    examples.py       The paper's five machines.
    checker.py        An independent check of a layout. chart_checker.py checks its chart.
    solvers/          `solve`, with our better search, and a rerun of the paper's comparison.
    io/               Tables in, and records, tables and summaries out.
    plots/            The pictures.
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
