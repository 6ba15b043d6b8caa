"""Input and output for the workshop problem, which places rectangles on a walled floor.

A problem comes in as tables of facilities, departments, weights and settings. A layout goes out
as a `Solution`: a dict of plain values that can be saved as JSON.

    reader.py           Turns a user's tables into a validated `Problem`.
    benchmark_files.py  The published plants of the catalogue, as input tables.
    weights.py          The weight of each pair, from `weights` or from flows.
    summary.py          Shows a solution as a table and in words.
    user_solution.py    Reads, prices and draws a user's own layout, for `layoutlab check`.
"""
