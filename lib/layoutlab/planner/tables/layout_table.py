"""Reads a user's own layout of rectangles, for `layoutlab check`."""

import re
from collections.abc import Mapping
from typing import cast

from layoutlab.floor.rectangle import GivenBox
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.words import bare

_CENTRE = "(centre|center|centroid|c)"
CENTRE_HEADERS = {axis: rf"{_CENTRE}[ _-]?{axis}|{axis}[ _-]?{_CENTRE}" for axis in "xy"}


def open_layout(book: Book, name: str, optional: list[str]) -> Table:
    """The table of a layout. It may give centres, and may call its sides width and height."""
    headed: dict[str, str] = {}
    if not book.has_columns(name, "x", "y"):
        headed |= CENTRE_HEADERS
    if book.has_columns(name, "width", "height") and not book.has_columns(name, "length"):
        headed |= {"length": "width", "width": "height"}
    return book.table(name, ["name", "x", "y"], optional, headed)


def gives_centres(table: Table) -> bool:
    return bool(re.fullmatch(CENTRE_HEADERS["x"], bare(table.header("x")), re.IGNORECASE))


def read_layout(book: Book, name: str, sizes: Mapping[str, tuple[float, float]]) -> list[GivenBox]:
    """A box for each row of the table `name`. `sizes` has each known item's length and width.

    The optional column `turned` swaps an item's sides, unless the row gives other sides than the
    problem does.
    """
    table = open_layout(book, name, ["length", "width", "turned"])
    layout = cast(list[GivenBox], table.records(list(sizes), ["x", "y"], ["length", "width"]))
    if "turned" not in table and any(_may_be_turned(box, sizes) for box in layout):
        book.notes.assumed.add("rotation")
    for box, turned in zip(layout, table.keywords("turned", ("yes", "no"), "no")):
        if turned == "yes" and box["name"] in sizes:
            length, width = sizes[box["name"]]
            if (box.get("length", length), box.get("width", width)) == (length, width):
                box["length"] = width
                box["width"] = length
    if gives_centres(table):
        for box in layout:
            length, width = sizes.get(box["name"], (0, 0))
            move_to_corner(box, box.get("length", length), box.get("width", width))
    return layout


def move_to_corner(box: GivenBox, length: float, width: float) -> None:
    """Turn a box's centre into its lower-left corner."""
    box["x"] -= length / 2
    box["y"] -= width / 2


def _may_be_turned(box: GivenBox, sizes: Mapping[str, tuple[float, float]]) -> bool:
    length, width = sizes.get(box["name"], (0, 0))
    return length != width and not has_both_sides(box)


def has_both_sides(box: GivenBox) -> bool:
    return "length" in box and "width" in box
