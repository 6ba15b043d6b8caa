"""The line as a floor plan."""

from matplotlib.axes import Axes

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers.line.checker import Solution


@style.styled
def plot_line(record: Solution, ax: Axes | None = None) -> Axes:
    drawing = FloorDrawing(style.axes(ax, (6, 2)), unit="m")
    for place, name in enumerate(record["order"]):
        drawing.item(Rectangle(place, 0, 0.8, 0.8), name, style.SKY)
    return drawing.finish("The machines along the line")
