"""Two pictures of a paper's claims: under each reading, and by the place where they are printed."""

import textwrap
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.review.readings import OUR_READING, Readings
from layoutlab.review.verdict_tables import MARKS

# The colours of the cells in the picture of readings.
AGREES = style.tint(style.GREEN, 0.4)
AGREES_IN_PART = style.tint(style.COLOURS[-1], 0.4)
DIFFERS = style.tint(style.ORANGE, 0.4)
NO_EVIDENCE = "#EEEEEE"

COLUMN_CHARACTERS = 12
COLUMN_INCHES = 0.92
ROW_INCHES = 0.3
KEY = (
    "✓ We get the printed value. “3 of 4” counts the values that we get. – We cannot compute it.\n"
    "† We consider this reading implausible, given other places in the paper."
)


class _Cell(NamedTuple):
    """One box in the picture of readings."""

    text: str
    colour: str


@style.styled
def plot_readings(readings: Readings) -> Figure:
    """The main results under our reading, and under each reading that differs in one answer.

    Each row is a reading. Each column is a claim or a group of claims, as `review.toml` lists them
    under "picture".
    """
    paper = readings.paper
    columns = {label: paper.under(*groups) for label, groups in paper.review["picture"].items()}
    rows = {OUR_READING: "our reading"} | paper.variations["meaning"].to_dict()

    # The fixed inches are for the labels, the title and the key.
    width = 4.6 + COLUMN_INCHES * len(columns)
    height = 1.7 + ROW_INCHES * len(rows)
    figure, ax = pyplot.subplots(figsize=(width, height))
    for x, claims in enumerate(columns.values()):
        for y, cell in enumerate(_column_cells(readings, claims, list(rows))):
            _draw_cell(ax, x, y, cell)

    headings = [_column_heading(readings, label, claims) for label, claims in columns.items()]
    labels = [_row_label(readings, reading, meaning) for reading, meaning in rows.items()]
    ax.set_xticks([x + 0.5 for x in range(len(columns))], headings, size=9)
    ax.set_yticks([y + 0.5 for y in range(len(rows))], labels, size=9)
    ax.get_yticklabels()[0].set_fontweight("bold")  # our reading
    ax.set(xlim=(0, len(columns)), ylim=(len(rows), 0), frame_on=False)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    figure.suptitle("The main results under each reading", size=11)
    figure.supxlabel(KEY, size=9)
    return figure


def _draw_cell(ax: Axes, x: int, y: int, cell: _Cell) -> None:
    style.box(ax, x, y, 1, 1, facecolor=cell.colour, edgecolor="white", linewidth=1.5)
    ax.text(x + 0.5, y + 0.5, cell.text, ha="center", va="center", size=8.5, in_layout=False)


def _column_heading(readings: Readings, label: str, claims: list[str]) -> str:
    """A column's label, with the printed value if the column is about a single number."""
    heading = textwrap.fill(label, COLUMN_CHARACTERS)
    printed = readings.printed(claims[0])
    if len(claims) == 1 and printed.last_digit is not None:
        heading += f"\nprinted:\n{printed.text}"
    return heading


def _row_label(readings: Readings, reading: str, meaning: str) -> str:
    """What a reading means, with a dagger if it is implausible."""
    if reading in readings.open:
        return meaning
    return f"{meaning} †"


def _column_cells(readings: Readings, claims: list[str], rows: list[str]) -> list[_Cell]:
    """The cells of a claim, or of a group of claims, under each reading in `rows`."""
    if len(claims) == 1:
        return _value_cells(readings, claims[0], rows)
    agrees = [readings.agrees(claim).reindex(rows, fill_value=False) for claim in claims]
    agreeing_by_reading = np.sum(agrees, axis=0)
    return [_count_cell(agreeing, len(claims)) for agreeing in agreeing_by_reading]


def _count_cell(agreeing: int, total: int) -> _Cell:
    """A cell that says how many claims of a group agree."""
    text = f"{agreeing} of {total}"
    if agreeing == total:
        return _Cell(text, AGREES)
    if agreeing == 0:
        return _Cell(text, DIFFERS)
    return _Cell(text, AGREES_IN_PART)


def _value_cells(readings: Readings, claim: str, rows: list[str]) -> list[_Cell]:
    """Cells that show the value of one claim under each reading in `rows`."""
    printed = readings.printed(claim)
    agrees = readings.agrees(claim)
    cells = []
    for reading, value in readings.values.loc[rows, claim].items():
        if reading in agrees.index:
            cells.append(_value_cell(printed.format_computed(value), agrees[reading]))
        elif isinstance(value, dict):  # it comes from stand-in data
            cells.append(_Cell(f"{value['illustration']}\n(assumed)", NO_EVIDENCE))
        else:
            cells.append(_Cell("–", NO_EVIDENCE))
    return cells


def _value_cell(text: str, agrees: bool) -> _Cell:
    """A cell that shows a value, or only whether it agrees if the value does not fit."""
    if len(text) >= COLUMN_CHARACTERS:
        text = "" if agrees else "differs"
    if agrees:
        return _Cell(f"{text} ✓".strip(), AGREES)
    return _Cell(text, DIFFERS)


@style.styled
def plot_verdicts(claims: pd.DataFrame, paper: str) -> Figure:
    """Draw a paper's verdicts, with a stacked bar for each place where it prints results.

    Args:
        claims: A row for each claim, from `load_claims`.
        paper: The paper to draw, such as "rank".

    Returns:
        The matplotlib figure. The length of a bar is its number of claims.
    """
    own_claims = claims[claims["paper"] == paper]
    places = own_claims["where"].unique()
    counts = pd.crosstab(own_claims["where"], own_claims["verdict"]).loc[places]

    figure, ax = pyplot.subplots(figsize=(8, 1.8 + ROW_INCHES * len(counts)))
    bar_ends = pd.Series(0, index=counts.index)
    for verdict, mark in MARKS.items():
        if verdict not in counts.columns:
            continue
        bars = ax.barh(
            counts.index,
            counts[verdict],
            left=bar_ends,
            color=style.tint(mark.colour, 0.7),
            label=f"{mark.sign} {verdict}",
        )
        signs = [mark.sign if count > 0 else "" for count in counts[verdict]]
        ax.bar_label(bars, signs, label_type="center")
        bar_ends = bar_ends + counts[verdict]
    ax.invert_yaxis()
    ax.locator_params("x", integer=True)
    ax.set(title=f"Verdicts on the {paper} paper", xlabel="claims")
    style.legend_below(ax)
    return figure
