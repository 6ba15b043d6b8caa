"""The search for block layouts.

solve.py       `solve`, which calls the rest. Start here.
search.py      Decides which runs to make, spreads them over the cores, and keeps the results.
runs.py        The kinds of run. Each gives one layout.
slicing.py     Kernel: simulated annealing and pairwise exchange on slicing trees.
hopping.py     Kernel: basin hopping, in which positions and shapes are free.
finishing.py   A linear programme that removes the last overlaps and makes the areas exact.
candidates.py  Picks layouts that really differ.
rows.py        A plain packing in rows, which ignores the flows.
misfits.py     Quick proofs that the departments cannot fit.
scaling.py     The problem as the kernels take it, and the objective.
"""
