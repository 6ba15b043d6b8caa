"""What every package may use: errors, units, time limits, HiGHS, numba, files and plot style."""
