"""`compare`: a user's own algorithm beside ours, the paper's and standard rivals.

docs/comparing.md is its manual. A comparison is a sweep whose jobs each name a method.

Running:
    compare.py      `compare`, which turns its arguments into the jobs of a sweep
    methods.py      What may be a method: a function, a method of `solve`, or a rival
    fingerprint.py  A hash of a function, so that a stored run is made again when that changes
    runs.py         One run, seen from outside: it is timed in a worker, and then scored
    timing.py       One run, seen from inside its worker: the clock and the time limit
    isolation.py    Holds a run to its cores, and cleans up after it
    scoring.py      The checker's verdict on all that a run has handed in

Showing:
    results.py      `Comparison`, with its tables
    indicators.py   Gaps, hypervolume and IGD
    statistics.py   The tests of Wilcoxon and of Friedman
    latex.py        The table for a paper
    figure.py       Progress over time
"""
