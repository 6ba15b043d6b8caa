"""One package for each paper. Only these packages see the results that a paper prints.

A claim is one printed result, such as a table cell. A reading is one way to take the parts of a
paper that are ambiguous or lost. `review/papers.py` finds each package, and its files by name:

- `__init__.py` has `PAPER`, which names the notebook and its parameters.
- `claims.py` recomputes every claim under one reading. Its `replicate` puts the values on a
  worksheet, and its `check` checks a stored solution again.

The others are optional:

- `evidence.py` has `examine`, which adds the tests on other data, and returns the further numbers
  that the report's text quotes.
- `figures.py` has a function for each of the report's own pictures.
- `supplied.py` reads data that our copy lacks. `review/supplied.py` describes it.
- `exercises.py` has the answers to the lesson's exercises. `teaching/exercises` describes it.

`claims.py` and the files that it uses load a solver only when they call it, so that
`layoutlab verify` needs none.
"""
