"""The recommended plan as a DXF drawing, for a CAD program. One unit is one metre."""

import re
from itertools import pairwise
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import colors, units
from ezdxf.enums import TextEntityAlignment

from layoutlab.floor.rectangle import Box, Point, Rectangle
from layoutlab.planner.plant.problem import Door, Problem
from layoutlab.planner.plant.solution import PlantPlan, Solution, Trip, relocations

ORANGE = 30  # a colour's number in a drawing. White shows as black on paper.

# Each layer's colour. The last two hold what is not built, and are drawn dashed.
LAYERS = {
    "WALLS": colors.WHITE,
    "DOORS": colors.RED,
    "OBSTACLES": colors.GRAY,
    "AISLES": ORANGE,
    "MACHINES": colors.BLUE,
    "FIXED": colors.MAGENTA,
    "NEW": colors.CYAN,
    "NAMES": colors.WHITE,
    "ROUTES": colors.LIGHT_GRAY,
    "DIMENSIONS": colors.WHITE,
    "CELLS": colors.GREEN,
    "OLD_PLACES": colors.GRAY,
}
DASHED = ("CELLS", "OLD_PLACES")
TEXT_SHARE = 1 / 90  # the height of a text, as a share of the floor's longer side
LETTER_WIDTH = 0.9  # as a share of the height
NEW_INSET = 0.08  # of a new machine's second outline, as a share of its shorter side
# The default font, txt, has only Latin letters. This one has Arabic, Persian and Hebrew ones too.
FONT = "arial.ttf"


def write_dxf(problem: Problem, record: Solution, path: Path) -> None:
    """Write the recommended plan, with a layer for each sort of thing and the main dimensions."""
    plan = record["candidates"][0]
    drawing = _CadDrawing(text_height=TEXT_SHARE * max(problem.floor))
    for obstacle in problem.obstacles:
        drawing.rectangle("OBSTACLES", obstacle.place, obstacle.name)
    for aisle in plan["aisles"]:
        drawing.rectangle("AISLES", Rectangle.of(aisle))
    for outline in plan["outlines"]:
        drawing.rectangle("CELLS", Rectangle.of(outline))

    moved = {move["name"] for move in relocations(plan)}
    for machine, box, today in zip(problem.machines, plan["layout"], problem.today):
        layer = "FIXED" if machine.is_fixed else "MACHINES"
        place = Rectangle.of(box)
        drawing.rectangle(layer, place, machine.name)
        if machine.corner is None:
            drawing.rectangle("NEW", place.grown(-NEW_INSET * min(place.size)))
        if machine.name in moved:
            drawing.rectangle("OLD_PLACES", Rectangle(*today))
    for route in plan["routes"] or []:
        path_outside = _outside_machines(route, plan["layout"])
        drawing.space.add_lwpolyline(path_outside, dxfattribs={"layer": "ROUTES"})

    drawing.rectangle("WALLS", Rectangle(0, 0, *problem.floor))
    for door in problem.doors:
        drawing.door(door, problem.floor)
    _add_dimensions(drawing, problem, plan)
    drawing.document.set_modelspace_vport(1.4 * max(problem.floor), np.divide(problem.floor, 2))
    drawing.document.saveas(path)


def _outside_machines(route: Trip, layout: list[Box]) -> list[list[float]]:
    """A route's path, cut off at the sides of its two machines so that it crosses no name."""
    path = np.array(route["path"], float)
    for box in layout:
        place = Rectangle.of(box)
        if box["name"] == route["from"]:
            path[0] = path[1].clip(place.corner, place.far_corner)
        if box["name"] == route["to"]:
            path[-1] = path[-2].clip(place.corner, place.far_corner)
    return path.tolist()


def _add_dimensions(drawing: "_CadDrawing", problem: Problem, plan: PlantPlan) -> None:
    """The floor's sides, each door's place along its wall, and the width of each aisle."""
    length, width = problem.floor
    step = 3 * drawing.text_height
    drawing.dimension((0, 0), (length, 0), -3 * step)
    drawing.dimension((0, 0), (0, width), 3 * step)

    # Along each wall, a chain runs from the corner from door to door. A wall is given by the
    # axis that it runs along, its place on the other axis, and the sign of an offset to outside.
    walls = [(0, 0, -1), (0, width, 1), (1, 0, 1), (1, length, -1)]
    for axis, across, outwards in walls:
        places = [(door.x, door.y) for door in problem.doors]
        stops = sorted({0, *(place[axis] for place in places if place[1 - axis] == across)})
        points = [(stop, across) if axis == 0 else (across, stop) for stop in stops]
        for start, end in pairwise(points):
            drawing.dimension(start, end, 2 * step * outwards)

    for aisle in plan["aisles"]:
        x, y, along_x, along_y = Rectangle.of(aisle)
        if along_x >= along_y:
            drawing.dimension((x + along_x / 3, y), (x + along_x / 3, y + along_y), 0)
        else:
            drawing.dimension((x, y + along_y / 3), (x + along_x, y + along_y / 3), 0)


def as_dxf_text(name: str) -> str:
    """A name on one line, with the signs escaped that a CAD program would take for commands."""
    text = re.sub(r"[\s\x00-\x1f]+", " ", name).replace("^", "^ ")
    if "%%" in text or "%<" in text:
        text = text.replace("%", "%%%")
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text)


class _CadDrawing:
    """A DXF document with our layers."""

    def __init__(self, text_height: float) -> None:
        self.text_height = text_height
        self.document = ezdxf.new("R2010", units=units.M)
        self.space = self.document.modelspace()
        self.document.styles.get("Standard").dxf.font = FONT
        dash = 2 * text_height
        self.document.linetypes.add("DASHED", [1.5 * dash, dash, -dash / 2])
        for name, colour in LAYERS.items():
            linetype = "DASHED" if name in DASHED else "Continuous"
            self.document.layers.add(name, color=colour, linetype=linetype)
        self.document.layers.get("OLD_PLACES").off()  # they lie across the new places

        look: Any = self.document.dimstyles.new("METRES").dxf
        look.dimtxt = text_height
        look.dimtsz = look.dimexe = look.dimexo = look.dimgap = text_height / 3
        look.dimdec = 2
        look.dimdsep = ord(".")
        look.dimlfac = 1
        look.dimtad = 1  # the number stands above its line
        look.dimtih = look.dimtoh = 0  # and runs along it

    def rectangle(self, layer: str, place: Rectangle, name: str = "") -> None:
        """A closed outline, with its name along its longer side."""
        left, bottom = place.corner
        right, top = place.far_corner
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        self.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
        if name:
            fitting = 0.9 * max(place.size) / (LETTER_WIDTH * len(name))
            height = min(self.text_height, fitting, 0.6 * min(place.size))
            self._text(name, place.centre, height, 90 if place.width > place.length else 0)

    def door(self, door: Door, floor: tuple[float, float]) -> None:
        """A small circle, with its name outside the nearest wall."""
        name = door.name
        x, y = door.x, door.y
        self.space.add_circle((x, y), self.text_height / 2, dxfattribs={"layer": "DOORS"})
        (out_x, out_y), _ = door.nearest_wall(floor)
        outwards = 2 * self.text_height
        along = (1 + LETTER_WIDTH * len(name) / 2) * self.text_height  # past the dimension's line
        middle = (x + outwards * out_x, y + along) if out_x else (x + along, y + outwards * out_y)
        self._text(name, middle, self.text_height, 90 if out_x else 0)

    def _text(self, name: str, middle: Point, height: float, angle: float) -> None:
        look = {"layer": "NAMES"}
        text = self.space.add_text(
            as_dxf_text(name), height=height, rotation=angle, dxfattribs=look
        )
        text.set_placement(middle, align=TextEntityAlignment.MIDDLE_CENTER)

    def dimension(self, start: Point, end: Point, offset: float) -> None:
        """The distance between two points, written so far to the left of the line between them."""
        look = {"layer": "DIMENSIONS"}
        self.space.add_aligned_dim(start, end, offset, dimstyle="METRES", dxfattribs=look).render()
