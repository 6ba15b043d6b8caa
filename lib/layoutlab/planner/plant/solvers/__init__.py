"""The stages of planning a plant.

solve.py       `solve`, which calls the stages in order. Start here.
misfits.py     Quick proofs that the building or the machines are impossible.
barriers.py    The wall that keeps loads from where they must go, if there is one.
faults.py      What is wrong with the machines' places today.
grouping.py    The cells and the closeness chart, from the packages `cells` and `fuzzy`.
aisle.py       Reserves a main aisle, if the user has drawn none.
goals.py       What each candidate floor aims at.
searches.py    Runs the search for each candidate, and says why if it finds no floor.
search.py      Finds the floor for one goal, with the next three files.
annealing.py   Kernel: arranges machines that may overlap at a penalty.
compaction.py  A linear programme that removes the overlaps.
routes.py      The shortest ways around machines and obstacles, on the graph of lanes.py.
advice.py      What to tell a user whose plant has no candidate.
measures.py    The moves, money and other criteria of a floor.
seasons.py     Whether it would pay to move machines between seasons, from `dynamic`.
decision.py    Ranks the candidates, with the package `rank`.
geometry.py    Gaps and outlines of rectangles, for all of these.
"""
