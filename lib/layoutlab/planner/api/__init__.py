"""What serves every kind of problem. The package `layoutlab` exports the public names.

kinds.py        The register of kinds: their options, notebooks and abilities.
protocols.py    The functions that a kind's package must have.
problems.py     `read`: from a user's tables to a validated problem.
solve.py        `solve` and `export`: from a problem to a checked answer, or to a model file.
checking/       `check`: from a problem and a user's solution to a verdict.
answer.py       `Answer`, and how it is displayed and saved.
leftovers.py    What becomes of an earlier result's files in the same folder.
sweeps.py       `sweep`: many solves as one table. run_keys.py names the stored runs.
comparison/     `compare`: a sweep over methods, of which some are the user's own.
dispatch.py     Spreads runs over cores or a cluster. workers.py has the processes that do them.
evaluation.py   `evaluator`: compiled objectives for a user's algorithm. goals.py names those.
templates.py    `example` and `template`: input tables to edit.
catalogue.py    `instances`: the benchmark instances. named_sources.py lets a name stand for a path.
downloads.py    `layoutlab data`, and downloads on first use. transfers.py talks to the server.
assembly.py     Builds the benchmark files that are published in another form.
precompile.py   `layoutlab compile`.
"""
