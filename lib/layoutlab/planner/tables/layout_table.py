"""Reads a user's own layout of rectangles whose sizes are given, for `layoutlab check`."""

from collections.abc import Mapping
from typing import cast

from layoutlab.floor.rectangle import GivenBox
from layoutlab.planner.tables import Book


def read_layout(book: Book, name: str, sizes: Mapping[str, tuple[float, float]]) -> list[GivenBox]:
    """A box for each row of the table `name`. `sizes` has each known item's length and width.

    The optional column `turned` swaps an item's sides, unless the row gives other sides than the
    problem does.
    """
    table = book.table(name, ["name", "x", "y"], ["length", "width", "turned"])
    layout = cast(list[GivenBox], table.records(list(sizes), ["x", "y"], ["length", "width"]))
    if "turned" not in table and any(_may_be_turned(box, sizes) for box in layout):
        book.notes.assumed.add("rotation")
    for box, turned in zip(layout, table.keywords("turned", ("yes", "no"), "no")):
        if turned == "yes" and box["name"] in sizes:
            length, width = sizes[box["name"]]
            if (box.get("length", length), box.get("width", width)) == (length, width):
                box["length"] = width
                box["width"] = length
    return layout


def _may_be_turned(box: GivenBox, sizes: Mapping[str, tuple[float, float]]) -> bool:
    length, width = sizes.get(box["name"], (0, 0))
    return length != width and not has_both_sides(box)


def has_both_sides(box: GivenBox) -> bool:
    return "length" in box and "width" in box
