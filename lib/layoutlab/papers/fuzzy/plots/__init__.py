"""The pictures of the fuzzy problem.

chart.py        The membership functions, the rules that fire, and the closeness chart.
layout.py       Floor plans, and `draw`, which shows a whole solution.
comparison.py   The costs of the methods in the comparison.
"""
