"""A whole plant, which the plant notebook takes through all five methods.

reader.py    The input tables and their columns, and how they become a `Plant`.
examples.py  The tables of our invented plant.
"""
