"""One look for every figure: the Okabe–Ito colours, and names drawn as they were typed."""

import logging
import textwrap
from collections.abc import Sequence
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import font_manager, pyplot
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from layoutlab.core.files import atomically

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#F0E442")
BLUE, ORANGE, GREEN, RED, _, SKY, _ = COLOURS
GREY, INK = "#8C8C8C", "#222222"
MARKERS = "os^Dv<>"
# DejaVu Sans ships with matplotlib and covers Latin, Greek, Cyrillic, Hebrew, Arabic and Persian.
FALLBACK_FONTS = (
    "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Noto Sans Devanagari", "Noto Sans Thai",
    "Nirmala UI", "Arial Unicode MS", "WenQuanYi Zen Hei", "Droid Sans Fallback",
)  # fmt: skip

Drawing = TypeVar("Drawing")


@cache
def settings() -> dict[Any, Any]:
    installed = set(font_manager.get_font_names())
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
        "font.family": ["DejaVu Sans", *(font for font in FALLBACK_FONTS if font in installed)],
        "font.size": 10,
        "image.interpolation": "none",  # resampling could put a pixel in either of two cells
        "legend.fontsize": 9,
        "legend.frameon": False,
        "svg.hashsalt": "layoutlab",  # else every run writes other ids
        "text.parse_math": False,  # a $ in a name is a $
    }


def styled(draw: Drawing) -> Drawing:
    """Run a plotting function in our style without changing the caller's."""

    @wraps(cast(Any, draw))
    def in_style(*args: Any, **options: Any) -> Any:
        with mpl.rc_context(settings()):
            return cast(Any, draw)(*args, **options)

    return cast(Drawing, in_style)


def axes(ax: Axes | None, size: tuple[float, float] = (7, 4)) -> Axes:
    return ax or pyplot.subplots(figsize=size)[1]


@styled
def save(figure: Figure, path: Path) -> None:
    options: dict[str, Any] = {"dpi": 150}
    if path.suffix == ".svg":
        options = {"metadata": {"Date": None, "Creator": None}}
    with atomically(path) as draft:
        figure.savefig(draft, **options)
        drawn, sheet = figure.get_tightbbox(), figure.bbox_inches.padded(0.01)
        # The layout engine can leave a title outside when the axes are to scale.
        if not (sheet.contains(*drawn.min) and sheet.contains(*drawn.max)):
            figure.savefig(draft, bbox_inches="tight", **options)


def tint(colour: str, strength: float = 0.3) -> str:
    return to_hex(tuple(1 - strength * (1 - np.array(to_rgb(colour)))))


def short(name: str, most: int = 24) -> str:
    name = " ".join(name.split())
    return name if len(name) <= most else name[: most - 1] + "…"


def legend_below(ax: Axes, handles: Sequence[Any] | None = None, columns: int = 3) -> None:
    """A legend under the axis label, a fixed distance down however flat the axes are."""
    drop = mpl.transforms.offset_copy(ax.transAxes, ax.get_figure(root=True), y=-34, units="points")
    place: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "bbox_transform": drop,
    }
    handles = handles or ax.get_legend_handles_labels()[0]
    # Explicit labels, since matplotlib would hide a name that starts with an underscore.
    labels = [f" {handle.get_label()}" for handle in handles]
    ax.legend(handles, labels, ncols=columns, **place)


class _FittedLabel(Text):
    """A label that wraps, turns and shrinks to stay inside its rectangle."""

    def __init__(self, name: str, patch: Rectangle) -> None:
        x, y = patch.get_center()
        # It hides the flow lines that pass, with a margin in proportion to the letters.
        backing = {"facecolor": patch.get_facecolor(), "linewidth": 0, "boxstyle": "round,pad=0.12"}
        super().__init__(
            x, y, name, color=INK, ha="center", va="center", zorder=5, bbox=backing, in_layout=False
        )
        self._name, self._patch = short(name, 40), patch

    def draw(self, renderer: Any) -> None:
        room = 0.85 * np.array(self._patch.get_window_extent().size) / renderer.points_to_pixels(1)
        font = self.get_fontproperties().copy()
        font.set_size(1)
        wrapped = textwrap.fill(self._name, len(self._name) // 2 + 2, break_long_words=False)
        options = []
        for angle, (along, across) in ((0, room), (90, room[::-1])):
            for text in (self._name, wrapped):
                lines = text.splitlines()
                width = max(
                    text_to_path.get_text_width_height_descent(line, font, False)[0]
                    for line in lines
                )
                size = round(min(10, along / max(width, 0.1), across / (1.2 * len(lines))), 1)
                options.append((size * (0.8 if angle else 1), size, angle, text))
        _, size, angle, text = max(options, key=lambda option: option[0])
        self.set(text=text, fontsize=max(size, 2), rotation=angle)
        super().draw(renderer)


def box(
    ax: Axes, x: float, y: float, length: float, width: float, name: str = "", **look: Any
) -> Rectangle:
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
    """A matrix in shades of blue, with its numbers written in while they fit."""
    image: Any = ax.imshow(values, cmap="Blues", aspect="auto", **scale)
    if max(values.shape) <= 40:
        slanted = max(map(len, columns)) > 3 or len(columns) > 9
        slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if slanted else {}
        ax.set_xticks(range(len(columns)), [short(name) for name in columns], **slant)
        ax.set_yticks(range(len(rows)), [short(name) for name in rows])
    if max(values.shape) <= 12:
        for (row, column), value in np.ndenumerate(values):
            if not np.isnan(value):
                colour = "white" if image.norm(value) > 0.6 else INK
                ax.text(
                    column,
                    row,
                    format(value if written is None else written[row, column], spec),
                    ha="center",
                    va="center",
                    color=colour,
                    size=9,
                )
    return image
