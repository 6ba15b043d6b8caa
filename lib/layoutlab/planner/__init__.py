"""Everything of our own: better solvers, two more kinds of problem, and people's spreadsheets.

api/           `solve`, `check` and `sweep`, for every kind of problem.
plant/         Plans a whole factory, with the other kinds as its stages.
blocks/        Block layouts from the departments' areas.
<kind>/        For each paper's problem: our solver, its sheet reader, and its tables of results.
rectangles/    The floor search, which `fuzzy` and `workshop` share.
tables/        Reads and writes every spreadsheet.
"""
