"""The rules between the pieces of a rounded layout, and the nearest layout that keeps them all.

Two rectangles are apart if one is left of, right of, below or above the other. Within narrow
spans, most pairs have only one of those ways left, so the mixed-integer model is small.
"""

import math
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import numpy as np

from layoutlab.core.audit import Breach
from layoutlab.core.budget import Budget
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.rounding.pieces import Piece

GAP_RULES = ("overlap", "clearance", "apart")
PIECE_RULES = ("size", "shape", "area", "max_aspect", "min_side", "fixed place")
X, Y, LENGTH, WIDTH = range(4)
TIME_LIMIT = 30  # seconds; a layout of 62 departments takes well under one
# Tangents this far apart, as a share of a side, miss an area by less than the checker allows.
TANGENT_STEP = 0.0025
AREA_SLACK = 4e-6  # relative


class _Term(NamedTuple):
    """A factor times one of the four values of a piece."""

    factor: float
    piece: Piece
    position: int


class _Limit(NamedTuple):
    """A sum of terms that must be at least `least`."""

    terms: list[_Term]
    least: float

    @property
    def worst_shortfall(self) -> float:
        lowest = sum(min(t.factor * end for end in t.piece.spans[t.position]) for t in self.terms)
        return self.least - lowest

    @property
    def least_shortfall(self) -> float:
        highest = sum(max(t.factor * end for end in t.piece.spans[t.position]) for t in self.terms)
        return self.least - highest


class RoundedLayout:
    """Pieces, and the rules between them.

    Attributes:
        pieces: The pieces by name. Their spans must be final before a rule is added.
        slack: Lengths that differ by less than this are equal.
        further_keys: What a piece's entry in a layout has besides its place, by the piece's name.
    """

    def __init__(self, pieces: Iterable[Piece], slack: float) -> None:
        self.pieces = {piece.name: piece for piece in pieces}
        self.slack = slack
        self.further_keys: dict[str, dict[str, float]] = {}
        self._choices: list[list[_Limit]] = []  # of each list, one limit must hold
        self._wishes: list[_Limit] = []
        self._rules = {*PIECE_RULES, *GAP_RULES}
        self._broken = {
            (rule, frozenset([piece.name]))
            for piece in self.pieces.values()
            for rule in piece.broken
        }

    def keep_inside(self, rule: str, inner: Piece, outer: Piece) -> None:
        for limit in _margins_within(inner, outer, 0):
            self._require([limit], [rule], [inner.name])

    def keep_apart(self, one: Piece, other: Piece, gap: float) -> None:
        rules = GAP_RULES if gap else ["overlap"]
        ways = _ways_apart(one, other, gap)
        self._require(ways, rules, [one.name, other.name])

    def keep_off(self, rule: str, piece: Piece, zone: Piece) -> None:
        """A piece does not cover a part of the building."""
        self._require(_ways_apart(piece, zone, 0), [rule], [piece.name])

    def wish_for_passage(self, width: float, floor: Piece, others: list[Piece]) -> None:
        """If possible, each gap that is printed as about this wide becomes wide enough."""
        pieces = list(self.pieces.values())
        for index, piece in enumerate(pieces):
            limits = _margins_within(piece, floor, width)
            for other in pieces[:index] + others:
                ways = _ways_apart(piece, other, width)
                limits.append(min(ways, key=lambda way: way.worst_shortfall))
            for limit in limits:
                if limit.least_shortfall <= 0 < limit.worst_shortfall:
                    self._wishes.append(limit)

    def _require(self, ways: list[_Limit], rules: Collection[str], names: list[str]) -> None:
        self._rules.update(rules)
        if any(way.worst_shortfall <= 0 for way in ways):
            return
        possible = [way for way in ways if way.least_shortfall <= self.slack]
        if possible:
            self._choices.append(possible)
        else:
            self._broken.update((rule, frozenset(names)) for rule in rules)

    def may_be_rounding(self, breach: Breach) -> bool:
        """Whether rounding could explain this breach, if it were the only one."""
        return breach.rule in self._rules and (breach.rule, breach.culprits) not in self._broken

    @property
    def seems_possible(self) -> bool:
        """Whether each rule could be kept, if it were the only one."""
        return not self._broken

    def nearest(self) -> Any:
        """The solution that keeps every rule and is nearest to the printed one, or None."""
        if not self.seems_possible:
            return None
        attempts = [(self._choices, 0.0), (self._choices, self.slack / 2)]
        if self._wishes:
            attempts.insert(0, (self._choices + [[wish] for wish in self._wishes], 0.0))
        for choices, slack in attempts:
            places = _Model(list(self.pieces.values()), slack).solve(choices)
            if places:
                boxes = [place.named(name) for name, place in places.items()]
                return {"layout": [box | self.further_keys.get(box["name"], {}) for box in boxes]}
        return None


def _ways_apart(one: Piece, other: Piece, gap: float) -> list[_Limit]:
    ways = []
    for start, side in ((X, LENGTH), (Y, WIDTH)):
        for first, second in ((one, other), (other, one)):
            terms = [_Term(1, second, start), _Term(-1, first, start), _Term(-1, first, side)]
            ways.append(_Limit(terms, gap))
    return ways


def _margins_within(inner: Piece, outer: Piece, least: float) -> list[_Limit]:
    """The inner piece keeps this far from each of the four sides of the outer one."""
    limits = []
    for start, side in ((X, LENGTH), (Y, WIDTH)):
        before = [_Term(1, inner, start), _Term(-1, outer, start)]
        outer_end = [_Term(1, outer, start), _Term(1, outer, side)]
        behind = [*outer_end, _Term(-1, inner, start), _Term(-1, inner, side)]
        limits += [_Limit(before, least), _Limit(behind, least)]
    return limits


class _Model:
    """The mixed-integer model. Its variables are changes to the printed values.

    They are measured in the largest margin, so that the user's unit of length does not matter.
    """

    def __init__(self, pieces: list[Piece], slack: float) -> None:
        from layoutlab.core import milp  # so that a check without rounding loads no solver

        self._milp = milp
        self._highs = milp.new_model()
        self._pieces = pieces
        self._slack = slack
        self._unit = max(max(piece.margins) for piece in pieces) or 1
        self._changes: dict[tuple[int, int], Any] = {}  # by the piece's id and the value's index
        for piece in pieces:
            for index in (X, Y, LENGTH, WIDTH):
                self._add_change(piece, index)
            self._require_area(piece)
            self._choose_way_round(piece)

    def _add_change(self, piece: Piece, index: int) -> None:
        """A change is a rise less a fall, and both count as cost."""
        low, high = (np.array(piece.spans[index]) - piece.printed[index]) / self._unit
        rise = self._highs.addVariable(max(low, 0), max(high, 0), obj=1)
        fall = self._highs.addVariable(max(-high, 0), max(-low, 0), obj=1)
        self._changes[id(piece), index] = rise - fall

    def _choose_way_round(self, piece: Piece) -> None:
        if piece.either_way is None:
            return
        first, second = piece.either_way
        turn = self._highs.addBinary() * ((second - first) / self._unit)
        self._highs.addConstr(self._surplus(_Limit([_Term(1, piece, LENGTH)], first)) == turn)
        self._highs.addConstr(self._surplus(_Limit([_Term(1, piece, WIDTH)], second)) == -turn)

    def _require_area(self, piece: Piece) -> None:
        """The width is at least area / length. That curve is convex, so its tangents will do."""
        if piece.area is None:
            return
        area = piece.area * (1 - AREA_SLACK) if self._slack else piece.area
        shortest, longest = piece.spans[LENGTH]
        count = 2 + math.ceil(math.log(longest / shortest) / TANGENT_STEP)
        for length in np.geomspace(shortest, longest, count):
            terms = [_Term(1, piece, WIDTH), _Term(area / length**2, piece, LENGTH)]
            self._highs.addConstr(self._surplus(_Limit(terms, 2 * area / length)) >= 0)

    def _surplus(self, limit: _Limit) -> Any:
        """By how much a limit is exceeded, in the model's unit."""
        as_printed = sum(factor * piece.printed[index] for factor, piece, index in limit.terms)
        changes = [
            factor * self._changes[id(piece), index]
            for factor, piece, index in limit.terms
            if (id(piece), index) in self._changes
        ]
        return self._milp.total(changes) + (as_printed - limit.least) / self._unit

    def solve(self, choices: list[list[_Limit]]) -> dict[str, Rectangle] | None:
        allowed = self._slack / self._unit
        for ways in choices:
            if len(ways) == 1:
                self._highs.addConstr(self._surplus(ways[0]) >= -allowed)
                continue
            is_taken = [self._highs.addBinary() for _ in ways]
            self._highs.addConstr(self._milp.total(is_taken) >= 1)
            for way, taken in zip(ways, is_taken):
                excused = (1 - taken) * (way.worst_shortfall / self._unit)
                self._highs.addConstr(self._surplus(way) + excused >= -allowed)

        self._highs.setOptionValue("mip_rel_gap", 0.1)  # any layout will do, if it is near
        outcome = self._milp.highs(self._highs, Budget(TIME_LIMIT))
        if outcome.values is None:
            return None
        return {piece.name: self._place_of(piece, outcome) for piece in self._pieces}

    def _place_of(self, piece: Piece, outcome: Any) -> Rectangle:
        changes = outcome[[self._changes[id(piece), index] for index in (X, Y, LENGTH, WIDTH)]]
        place = Rectangle(*(piece.printed + changes * self._unit).tolist())
        if piece.area is None:
            return place
        return place._replace(width=min(place.width, piece.area / place.length))
