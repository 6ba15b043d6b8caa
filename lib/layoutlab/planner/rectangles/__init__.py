"""The floor search, which places the rectangles of the kinds `workshop` and `fuzzy`.

It looks for the cheapest plan in which no two rectangles overlap. Feasible plans are hard to move
between, so the search works in two steps. First, simulated annealing arranges rectangles that may
overlap at a penalty. That settles which rectangle lies on which side of which. Then sliding solves
a linear programme for each axis, which removes the overlaps and gives the best positions for that
arrangement. The search repeats the two steps, from scratch and from the best plans so far.

The files, in the order in which to read them:

    problem.py          What goes in (`FloorProblem`) and what comes out (`Plan`).
    search.py           The way in (`Search`). It decides which runs to make, and when to stop.
    runs.py             One run: anneal and then slide, from scratch or again and again from a plan.
    schedules.py        The temperatures, penalties and odds of moves that a run cools with.
    annealing_input.py  Rescales the problem for annealing, and sets the penalties for overlap.
    annealing.py        The first step, compiled: the moves and their energy.
    sliding.py          The second step, compiled: exact positions from a minimum-cost flow.

An *item* is any rectangle: a machine, a department that holds other items (its *members*), or the
floor. An item's *parent* is the department or floor that it lies within, and *siblings* share a
parent. A *plant* is the whole problem.
"""
