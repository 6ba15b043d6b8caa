"""What we add to the paper's method: a better search, and a fair rerun of its comparison.

solve.py        `solve`: the paper's method, followed by simulated annealing from its layout.
chart_cost.py   A third cost, which makes a layout follow the closeness chart.
comparison.py   The paper's comparison of methods, on invented problems and with controls.
baselines.py    The charts of the two earlier methods in that comparison.
"""
