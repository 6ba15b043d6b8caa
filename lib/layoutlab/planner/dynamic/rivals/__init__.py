"""Standard algorithms from other libraries, to compare a new one with.

Each is a function as `layoutlab.compare` takes it, and yields plans as it finds them.

nsga2.py       pymoo's genetic algorithm for several goals
restarts.py    scipy's two heuristics for the quadratic assignment problem
"""
