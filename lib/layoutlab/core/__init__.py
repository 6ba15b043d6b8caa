"""What every package may use.

errors.py       The errors and the warning that a user can meet.
validation.py   How a problem checks its own fields. problems.py has its base class.
parameters.py   The options of solves and the parameters of notebooks.
audit.py        How a checker collects a solution's faults.
units.py        Each problem's own scale, and the one rule for tolerances.
budget.py       Time limits and Ctrl-C. progress.py reports on other long work.
milp.py         Mixed-integer models on HiGHS.
jit.py          Compiling with numba.
paper.py        A paper's printed tables, with their repairs.
files.py        Where the files are, and how to write one safely.
style.py        One look for every figure.
bidi.py         Names that run from right to left.
phrases.py      Counts and lists in words.
exports.py      Names that are imported on first use.
"""
