"""Support for teaching with the notebooks.

course.py    Copies of the notebooks for a class: one set for students, one for the instructor.
grids.py     Scores of a layout on a grid, which exercises and homework share.
homework/    Homework for marks, with other numbers for each student. It needs nbgrader.
exercises/   The answers to the exercises, and the hints that a student gets for a wrong one.
"""
