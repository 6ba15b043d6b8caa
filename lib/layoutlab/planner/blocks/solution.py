"""A block layout as plain values, which is what JSON holds and what the checker takes."""

from typing import NotRequired, TypedDict

from layoutlab.core.problems import InputNotes
from layoutlab.floor.rectangle import Box


class BlockLayout(TypedDict):
    """One layout with its scores. A user's own layout may lack the scores."""

    cost: NotRequired[float]  # the sum of each flow times the distance between the two centres
    adjacency: NotRequired[float]  # the sum of the scores of the pairs that share a wall
    shape: NotRequired[float]  # the mean ratio of long side to short side
    layout: list[Box]


class BlockCandidate(BlockLayout):
    """One of several layouts that really differ."""

    name: str  # "L1" for the cheapest


class FloorSize(TypedDict):
    """The floor's sides, along x and along y."""

    length: float
    width: float


class Solution(BlockLayout):
    """The best layout that a search found."""

    unwanted_neighbours: list[list[str]]  # the pairs that share a wall despite a negative rating
    floor: FloorSize
    metric: str
    method: str
    candidates: NotRequired[list[BlockCandidate]]  # cheapest first, if several were asked for
    candidates_wanted: NotRequired[int]
    input: NotRequired[InputNotes]
