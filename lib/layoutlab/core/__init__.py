"""For every package: errors, units, time limits, progress, HiGHS, numba, files and plot style."""
