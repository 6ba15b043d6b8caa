"""What we add to the paper's method: a better search, and a third cost.

solve.py        `solve`: the paper's method, followed by simulated annealing from its layout.
chart_cost.py   That cost, which makes a layout follow the closeness chart.
"""
