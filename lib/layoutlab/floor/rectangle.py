"""The one rectangle. Its length runs along x and its width along y, from its lower-left corner."""

from collections.abc import Iterable
from typing import NamedTuple, NotRequired, TypedDict

Point = tuple[float, float]


class Box(TypedDict):
    """A placed item, as the `layout` of a solution in JSON lists it."""

    name: str
    x: float
    y: float
    length: float
    width: float


class GivenBox(TypedDict):
    """A `Box` as a user gives it, which may leave its sides to the problem."""

    name: str
    x: float
    y: float
    length: NotRequired[float]
    width: NotRequired[float]


class Rectangle(NamedTuple):
    """A rectangle whose sides are parallel to the axes."""

    x: float
    y: float
    length: float
    width: float

    @classmethod
    def of(cls, box: Box) -> "Rectangle":
        """Where an entry of a layout stands."""
        return cls(box["x"], box["y"], box["length"], box["width"])

    def named(self, name: str) -> Box:
        """The rectangle as an entry of a layout."""
        return {"name": name, "x": self.x, "y": self.y, "length": self.length, "width": self.width}

    @property
    def corner(self) -> Point:
        """The lower-left corner."""
        return self.x, self.y

    @property
    def far_corner(self) -> Point:
        """The upper-right corner."""
        return self.x + self.length, self.y + self.width

    @property
    def centre(self) -> Point:
        """The middle, between which and another's most distances are measured."""
        return self.x + self.length / 2, self.y + self.width / 2

    @property
    def size(self) -> tuple[float, float]:
        return self.length, self.width

    @property
    def area(self) -> float:
        """It is 0 for a point such as a door, and for a line."""
        return self.length * self.width

    def grown(self, margin: float) -> "Rectangle":
        return Rectangle(
            self.x - margin, self.y - margin, self.length + 2 * margin, self.width + 2 * margin
        )

    def distance_to(self, other: "Rectangle") -> float:
        """From centre to centre, along x plus along y."""
        return sum(abs(own - others) for own, others in zip(self.centre, other.centre))

    def overhangs(self, outer: "Rectangle") -> tuple[float, float]:
        """How far it sticks out of another along x and along y. Inside, neither is above 0."""
        along_x = max(outer.x - self.x, self.x + self.length - (outer.x + outer.length))
        along_y = max(outer.y - self.y, self.y + self.width - (outer.y + outer.width))
        return along_x, along_y


def largest_difference(values: Iterable[float], others: Iterable[float]) -> float:
    """The most by which two corners, two sizes or two rectangles differ in any one number."""
    return max(abs(value - other) for value, other in zip(values, others))


def around(rectangles: Iterable[Rectangle]) -> Rectangle:
    """The smallest rectangle that holds all of these."""
    corners = [corner for one in rectangles for corner in (one.corner, one.far_corner)]
    x_values, y_values = zip(*corners)
    left = min(x_values)
    bottom = min(y_values)
    return Rectangle(left, bottom, max(x_values) - left, max(y_values) - bottom)
