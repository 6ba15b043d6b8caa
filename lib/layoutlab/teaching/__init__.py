"""Support for teaching with the notebooks.

course.py    Copies of the notebooks for a class: one set for students, one for the instructor.
exercises/   The answers to the exercises, and the hints that a student gets for a wrong one.
"""
