"""Our own methods for the dynamic layout problem. None of them is from the paper.

Start with `solve.py`, which chooses between the exact method and the search.

The exact method, for up to nine locations:
    exact.py              the whole Pareto front, from all possible layouts
    dynamic_programme.py  the best ways to pick one layout for each period

The search, for larger problems:
    search.py             the main loop
    search_jobs.py        what one thread does: a tabu search, or a local search
    tabu.py               the compiled tabu search, for one weighted sum of the two objectives
    tabu_input.py         a problem in the integers that the tabu search takes
    pace.py               how long the tabu searches and their rounds are
    population.py         good and different plans, from which the tabu searches start
    local_search.py       the compiled Pareto local search
    archive.py            the best plans so far, between one batch of jobs and the next
    recombination.py      new plans from the layouts of old ones, by dynamic_programme.py

For both, `precision.py` notices if a huge input value has let rounding hide some plans.

Apart from both, `closeness_limit.py` proves the highest closeness that a layout can have.
"""
