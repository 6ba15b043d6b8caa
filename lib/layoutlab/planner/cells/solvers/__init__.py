"""Our own methods for the paper's problem. None of them is from the paper.

Start with solve.py, which chooses between two routes. A small plant is solved by enumeration:

    enumeration.py          branch and bound over all groupings, with no MILP solver
    machine_tables.py       what each machine type adds to the objectives, tabulated for it

A larger plant goes to the MILP solver HiGHS:

    milp_search.py          the series of solves for the payoff table and the compromise
    annealing.py            simulated annealing, which gives HiGHS good starts
    tight_model.py          a smaller formulation with the same optima as the paper's
    relaxed_model.py        a relaxation that bounds the cost from below
    share_model.py          what those two models have in common

Both routes use:

    remedies.py             the cheapest remedies for given cells
    tie_breaks.py           the choice among designs that the paper's method rates alike
    scaling.py              the change to units that suit a solver, and back

A plant with a huge value, such as a prohibitive price, also needs:

    huge_values.py          how such values are found, and capped for a solver
    exact_remedies.py       the cheapest remedies for given cells, in exact fractions
    precision.py            how much of the result is then proven
"""
