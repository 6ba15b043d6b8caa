"""The thin lib: each paper's problem, method, example, checker and plots, to read beside it.

A paper's package imports only `core` and `floor`, so it runs without any solver or reader of ours.
Each of the five offers these names, and has a guide to its files in its `__init__.py`:

    problem = example()
    result = solve_published(problem)
    record = to_record(problem, result)   # plain values
    check(problem, record)                # the objectives, recomputed
    draw(problem, record)
"""
