"""Our own methods for the workshop problem. None of them is from the paper.

The problem is to place rectangles on a floor without overlap, so that their weighted distances
add up to as little as possible. The default method finds a good layout by the search in
`layoutlab.planner.rectangles`, and then tries to prove that no layout is better.

    solve.py              The entry point, which runs the other files in turn. Start here.
    misfits.py            Quick tests that show that no layout exists.
    huge_weights.py       Splits a problem in two if some weights dwarf the others.
    packing.py            Any feasible layout for a crowded floor, or a proof that there is none.
    part_bounds.py        A lower bound from solving groups of linked facilities alone.
    branch_and_bound.py   The proof of optimality, in passes under a rising cost limit.
    branch_steps.py       The order in which that proof takes the items, and its arrays.
    branch_kernels.py     The compiled depth-first search of one pass.
    strong_model.py       The method "strong": a tighter mixed-integer model than the paper's.
    symmetry.py           Rules that leave out mirror images and swaps of identical facilities.
"""
