"""Rectangles on a floor, for every kind of problem that has one.

rectangle.py     `Rectangle`, and `Box`, which is a named rectangle in JSON.
gaps.py          The gap between two rectangles, for checkers and pictures.
solver_gaps.py   The same gap for many at once, for solvers. A checker shares no code with them.
drawing.py       `FloorDrawing`, with which every floor is drawn. gap_marks.py marks the least gaps.
"""
