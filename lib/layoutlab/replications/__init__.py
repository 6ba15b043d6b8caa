"""One package for each paper. Only these packages see the results that a paper prints.

A claim is one printed result, such as a table cell. A reading is one way to take the parts of a
paper that are ambiguous or lost. The ledger finds three files in each package by their names:

- `claims.py` recomputes every claim under one reading. Its `replicate` puts the values on a
  worksheet, its `check` checks a stored solution again, and its `STUDIES` names the recorded
  studies. Those are too slow for every run, or need files that we may not ship.
- `evidence.py` gathers what the report needs besides. Its `examine` adds the tests on other data,
  and returns the numbers that the report's text quotes.
- `figures.py` has a function for each of the report's own pictures.

A paper for which we lack data also has `supplied.py`, which `review/supplied.py` describes.

`claims.py` and the files that it uses import a solver only inside the function that needs one, so
that `layoutlab verify` loads none.
"""
