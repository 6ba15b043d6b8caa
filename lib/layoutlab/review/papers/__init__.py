"""One package for each paper. Only these packages see the results that a paper prints.

`claims.py` recomputes every printed result under one reading of the paper. It offers `replicate`,
`check` for a stored solution, and `STUDIES`. `evidence.py` offers `examine`, which gathers what the
report needs besides: tests on other data, and the numbers that its findings quote.
`figures.py` draws the report's own pictures.

Solvers are imported only where they are used, so that `layoutlab verify` needs none.
"""
