"""The pictures of the fuzzy problem.

chart.py        The rules that fire, and the closeness chart.
layout.py       Floor plans, and `draw`, which shows a whole solution.
"""
