"""A rectangle whose corner and sides are known only to lie within spans."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from layoutlab.floor.rectangle import Box, GivenBox, Point, Rectangle
from layoutlab.planner.tables import Table
from layoutlab.planner.tables.digits import Rounding
from layoutlab.planner.tables.layout_table import gives_centres

COLUMN_GROUPS = (("x", "y"), ("length", "width"))  # of a layout's table, as `Rounding.of` takes it


def rounding_of_layout(table: Table, boxes: list[GivenBox]) -> Rounding:
    """The rounding of the table from which these boxes were read."""
    rounding = Rounding.of(table, [box["name"] for box in boxes], COLUMN_GROUPS)
    return rounding.of_corners((0.5, 0.5)) if gives_centres(table) else rounding


class Span(NamedTuple):
    """All numbers from `low` to `high`."""

    low: float
    high: float

    @classmethod
    def around(cls, value: float, margin: float = 0) -> "Span":
        return cls(value - margin, value + margin)

    def within(self, other: "Span", slack: float) -> "Span | None":
        """The part that lies in the other span. None if the two are more than `slack` apart."""
        low = max(self.low, other.low)
        high = min(self.high, other.high)
        if low <= high:
            return Span(low, high)
        if low - high > slack:
            return None
        return Span.around(other.low if self.high < other.low else other.high)


@dataclass
class Piece:
    """One printed rectangle. Each method narrows its spans by one rule, if that can be kept.

    Attributes:
        name: Its name.
        printed: Where it stands by the printed numbers.
        spans: Where it may truly stand: the spans of x, y, length and width.
        slack: Lengths that differ by less than this are equal.
        area: The area that it must have, if its sides are free.
        either_way: Its two sides, if they are so alike that the printed ones fit both ways round.
        broken: The rules that it breaks, however its numbers were rounded.
    """

    name: str
    printed: Rectangle
    spans: list[Span]
    slack: float = 0
    area: float | None = None
    either_way: tuple[float, float] | None = None
    broken: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, box: Box, rounding: Rounding, slack: float) -> "Piece":
        """The piece for an entry of a layout."""
        printed = Rectangle.of(box)
        margins = [rounding.margin(box["name"], column) for column in Rectangle._fields]
        return cls(box["name"], printed, list(map(Span.around, printed, margins)), slack)

    @classmethod
    def exact(cls, name: str, place: Rectangle) -> "Piece":
        """A part of the building, such as the floor or an obstacle."""
        return cls(name, place, list(map(Span.around, place)))

    @property
    def margins(self) -> Rectangle:
        """How far each true value may lie from the printed one."""
        pairs = zip(self.printed, self.spans)
        return Rectangle(*(max(value - low, high - value) for value, (low, high) in pairs))

    @property
    def centre_margins(self) -> Point:
        """How far the true centre may lie from the printed one, along x and along y."""
        return self.margins.centre

    def narrow(self, **wanted: Span) -> bool:
        """Narrow the spans with these names, such as `x`, if all can be. Returns whether so."""
        narrowed = []
        for key, span in zip(Rectangle._fields, self.spans):
            part = span.within(wanted.get(key, span), self.slack)
            if part is None:
                return False
            narrowed.append(part)
        self.spans = narrowed
        return True

    def give_size(self, size: tuple[float, float]) -> None:
        """It has these sides, either way round."""
        fitting = []
        for length, width in dict.fromkeys([size, size[::-1]]):
            turned = replace(self)
            if turned.narrow(length=Span.around(length), width=Span.around(width)):
                fitting.append(turned.spans)
        if not fitting:
            self.broken.add("size")
        elif len(fitting) == 1:
            self.spans = fitting[0]
        else:
            self.either_way = size
            self.spans = [*self.spans[:2], Span(*sorted(size)), Span(*sorted(size))]

    def fix_at(self, place: Rectangle) -> None:
        if not self.narrow(**dict(zip(Rectangle._fields, map(Span.around, place)))):
            self.broken.add("fixed place")

    def give_area(self, area: float, given: GivenBox) -> None:
        """It has this area. A side that the user has not `given` follows from the other."""
        for index, side in enumerate(("length", "width"), start=2):
            if side not in given:
                self.spans[index] = Span(0, math.inf)
        _, _, lengths, widths = self.spans
        fits = self.narrow(length=_other_side(area, widths), width=_other_side(area, lengths))
        if fits and min(self.printed.size) > 0:
            self.area = area
        else:
            self.spans[2:] = map(Span.around, self.printed.size)
            self.broken.add("area")

    def limit_shape(self, rule: str, least_side: float, area: float) -> None:
        """With this area, neither side is shorter than `least_side`."""
        if least_side > 0:
            sides = Span(least_side, area / least_side)
            if not self.narrow(length=sides, width=sides):
                self.broken.add(rule)


def _other_side(area: float, sides: Span) -> Span:
    longest = area / sides.low if sides.low > 0 else math.inf
    shortest = area / sides.high if sides.high > 0 else math.inf
    return Span(shortest, longest)
