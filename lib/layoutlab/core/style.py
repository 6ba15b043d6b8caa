"""One look for every figure: the Okabe–Ito colours, and names drawn as they were typed."""

import logging
import textwrap
from collections.abc import Sequence
from functools import cache, lru_cache, wraps
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import font_manager, pyplot
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from layoutlab.core.bidi import isolated
from layoutlab.core.files import atomically

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#F0E442")
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW = COLOURS
GREY = "#8C8C8C"
INK = "#222222"
MARKERS = "os^Dv<>"
# DejaVu Sans ships with matplotlib and covers Latin, Greek, Cyrillic, Hebrew, Arabic and Persian.
FALLBACK_FONTS = (
    "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Noto Sans Devanagari", "Noto Sans Thai",
    "Nirmala UI", "Arial Unicode MS", "WenQuanYi Zen Hei", "Droid Sans Fallback",
)  # fmt: skip

# The label in a rectangle. Sizes are in points.
LARGEST_LABEL = 10
SMALLEST_LABEL = 2
LONGEST_LABEL = 40  # in letters
LABEL_FILL = 0.85  # the share of the rectangle's sides that it may take
LINE_HEIGHT = 1.2  # as a multiple of the font size
TURNED_WORTH = 0.8  # a turned label is harder to read, and counts as this share of its size

# The most rows or columns with which a heatmap still shows its names, and its numbers.
MOST_NAMED = 40
MOST_NUMBERED = 12

Drawing = TypeVar("Drawing")


@cache
def settings() -> dict[Any, Any]:
    """Our style, as matplotlib's rcParams."""
    installed = set(font_manager.get_font_names())
    fallback_fonts = [font for font in FALLBACK_FONTS if font in installed]
    # A fallback font may come in one weight only, and matplotlib would say so under each figure.
    logging.getLogger(font_manager.__name__).addFilter(
        lambda record: "Failed to find font weight" not in record.getMessage()
    )
    return {
        "axes.axisbelow": True,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": 11,
        "figure.constrained_layout.use": True,
        "figure.dpi": 90,
        "figure.figsize": (7, 4),
        "font.family": ["DejaVu Sans", *fallback_fonts],
        "font.size": 10,
        "image.interpolation": "none",  # resampling could put a pixel in either of two cells
        "legend.fontsize": 9,
        "legend.frameon": False,
        "svg.hashsalt": "layoutlab",  # else every run writes other ids
        "text.parse_math": False,  # a $ in a name is a $
    }


def styled(draw: Drawing) -> Drawing:
    """A decorator that runs a plotting function in our style, without changing the caller's."""

    @wraps(cast(Any, draw))
    def in_style(*args: Any, **options: Any) -> Any:
        with mpl.rc_context(settings()):
            return cast(Any, draw)(*args, **options)

    return cast(Drawing, in_style)


def axes(ax: Axes | None, size: tuple[float, float] = (7, 4)) -> Axes:
    """The given axes, or else those of a new figure of this size in inches."""
    if ax is None:
        _, ax = pyplot.subplots(figsize=size)
    return ax


@styled
def save(figure: Figure, path: Path) -> None:
    """Write a figure atomically. An SVG gets no date, so that each run writes the same bytes."""
    options: dict[str, Any] = {"dpi": 150}
    if path.suffix == ".svg":
        options = {"metadata": {"Date": None, "Creator": None}}
    with atomically(path) as draft:
        figure.savefig(draft, **options)
        drawn = figure.get_tightbbox()
        sheet = figure.bbox_inches.padded(0.01)
        # The layout engine can leave a title outside when the axes are to scale.
        if not (sheet.contains(*drawn.min) and sheet.contains(*drawn.max)):
            figure.savefig(draft, bbox_inches="tight", **options)


def tint(colour: str, strength: float = 0.3) -> str:
    """A colour mixed with white. A strength of 0 gives white, and 1 gives the colour itself."""
    darkness = 1 - np.array(to_rgb(colour))
    return to_hex(tuple(1 - strength * darkness))


def short(name: str, most: int = 24) -> str:
    """A name on one line, cut to at most so many characters."""
    name = " ".join(name.split())
    return name if len(name) <= most else name[: most - 1] + "…"


def legend_below(ax: Axes, handles: Sequence[Any] | None = None, columns: int = 3) -> None:
    """A legend under the axis label, a fixed distance down however flat the axes are."""
    figure = ax.get_figure(root=True)
    lowered = mpl.transforms.offset_copy(ax.transAxes, figure, y=-34, units="points")
    place: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "bbox_transform": lowered,
    }
    handles = handles or ax.get_legend_handles_labels()[0]
    # Explicit labels, since matplotlib would hide a name that starts with an underscore.
    labels = [f" {handle.get_label()}" for handle in handles]
    ax.legend(handles, labels, ncols=columns, **place)


class _Lettering(NamedTuple):
    """One way to write a label."""

    text: str
    size: float  # in points
    angle: int  # in degrees

    def legibility(self) -> float:
        """The size, with a discount for a turned label."""
        return self.size * TURNED_WORTH if self.angle else self.size


def _best_lettering(name: str, length: float, height: float, font: FontProperties) -> _Lettering:
    """The most legible way to write a name in a rectangle whose sides are in points."""
    wrapped = textwrap.fill(name, len(name) // 2 + 2, break_long_words=False)
    letterings = [
        _Lettering(name, _size_to_fit(name, length, height, font), angle=0),
        _Lettering(wrapped, _size_to_fit(wrapped, length, height, font), angle=0),
        _Lettering(name, _size_to_fit(name, height, length, font), angle=90),
        _Lettering(wrapped, _size_to_fit(wrapped, height, length, font), angle=90),
    ]
    return max(letterings, key=_Lettering.legibility)


def _size_to_fit(text: str, along: float, across: float, font: FontProperties) -> float:
    """The largest font size at which a text fits, given the sides along and across its lines."""
    font = font.copy()
    font.set_size(1)
    lines = text.splitlines()
    widths = [_width_of(line, font) for line in lines]
    size_by_width = LABEL_FILL * along / max(*widths, 0.1)
    size_by_height = LABEL_FILL * across / (LINE_HEIGHT * len(lines))
    return round(min(LARGEST_LABEL, size_by_width, size_by_height), 1)


@lru_cache(maxsize=4096)
def _width_of(line: str, font: FontProperties) -> float:
    """Measuring is slow, and each name is measured whenever its figure is laid out or drawn."""
    width, _, _ = text_to_path.get_text_width_height_descent(line, font, ismath=False)
    return width


def label_size(name: str, length: float, height: float) -> float:
    """The font size that `box` gives a name in a rectangle whose sides are in points."""
    return _best_lettering(short(name, LONGEST_LABEL), length, height, FontProperties()).size


class _FittedLabel(Text):
    """A label that wraps, turns and shrinks to stay inside its rectangle."""

    def __init__(self, name: str, patch: Rectangle) -> None:
        x, y = patch.get_center()
        # It hides the flow lines that pass, with a margin in proportion to the letters.
        backing = {"facecolor": patch.get_facecolor(), "linewidth": 0, "boxstyle": "round,pad=0.12"}
        super().__init__(
            x, y, name, color=INK, ha="center", va="center", zorder=5, bbox=backing, in_layout=False
        )
        self._name = short(name, LONGEST_LABEL)
        self._patch = patch

    def draw(self, renderer: Any) -> None:
        """Choose the most legible lettering. The rectangle's size on paper is not known earlier."""
        pixels = np.array(self._patch.get_window_extent().size)
        length, height = pixels / renderer.points_to_pixels(1)
        best = _best_lettering(self._name, length, height, self.get_fontproperties())
        size = max(best.size, SMALLEST_LABEL)
        self.set(text=isolated(best.text), fontsize=size, rotation=best.angle)
        super().draw(renderer)


def box(
    ax: Axes, x: float, y: float, length: float, width: float, name: str = "", **look: Any
) -> Rectangle:
    """Draw a rectangle from its lower left corner, with its name fitted inside."""
    look = {"edgecolor": INK, "linewidth": 0.8, **look}
    patch = Rectangle((x, y), length, width, **look)
    ax.add_patch(patch)
    if name:
        ax.add_artist(_FittedLabel(name, patch))
    return patch


def heatmap(
    ax: Axes,
    values: np.ndarray,
    rows: Sequence[str],
    columns: Sequence[str],
    spec: str,
    written: np.ndarray | None = None,
    **scale: Any,
) -> Any:
    """Draw a matrix in shades of blue, with its names and numbers if there is room for them.

    Args:
        ax: Where to draw.
        values: The matrix that sets the shades. A NaN leaves its cell empty.
        rows: The names of the rows.
        columns: The names of the columns.
        spec: The format of the numbers, such as ".1f".
        written: The numbers to write, if they are not the `values`.
        **scale: Options of `imshow`, such as `vmin` and `vmax`.

    Returns:
        The image, from which a colour bar can be made.
    """
    image: Any = ax.imshow(values, cmap="Blues", aspect="auto", **scale)
    if max(values.shape) <= MOST_NAMED:
        is_crowded = max(map(len, columns)) > 3 or len(columns) > 9
        slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if is_crowded else {}
        ax.set_xticks(range(len(columns)), [short(name) for name in columns], **slant)
        ax.set_yticks(range(len(rows)), [short(name) for name in rows])
    if max(values.shape) <= MOST_NUMBERED:
        numbers = values if written is None else written
        for (row, column), value in np.ndenumerate(values):
            if np.isnan(value):
                continue
            is_dark = image.norm(value) > 0.6
            colour = "white" if is_dark else INK
            text = format(numbers[row, column], spec)
            ax.text(column, row, text, ha="center", va="center", color=colour, size=9)
    return image
