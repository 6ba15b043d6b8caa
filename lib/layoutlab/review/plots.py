"""The picture of a paper's results against its readings."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.review.readings import Readings
from layoutlab.review.verdict_tables import MARKS

AGREES, IN_PART, DIFFERS = (
    style.tint(c, 0.4) for c in (style.GREEN, style.COLOURS[-1], style.ORANGE)
)
NO_EVIDENCE = "#EEEEEE"
KEY = (
    "✓ We get the printed value. “3 of 4” counts the values that we get. – We cannot compute it.\n"
    "† We consider this reading implausible, given other places in the paper."
)


def _column(readings: Readings, claims: list[str], rows: list[str]) -> list[tuple[str, str]]:
    """The text and colour of a group of claims under each of some readings."""
    agreeing = np.sum([readings.agrees(c).reindex(rows, fill_value=False) for c in claims], axis=0)
    if len(claims) > 1:
        colours = {0: DIFFERS, len(claims): AGREES}
        return [(f"{n} of {len(claims)}", colours.get(n, IN_PART)) for n in agreeing]
    printed, evidence, cells = readings.printed(claims[0]), readings.evidence(claims[0]), []
    for value, row, agrees in zip(readings.values.loc[rows, claims[0]], rows, agreeing):
        if row not in evidence:
            cells.append(
                (
                    f"{value['illustration']}\n(assumed)" if isinstance(value, dict) else "–",
                    NO_EVIDENCE,
                )
            )
        else:
            text = (
                printed.like(value) if len(printed.like(value)) < 12 else "differs" * (not agrees)
            )
            cells.append((f"{text} ✓".strip(), AGREES) if agrees else (text, DIFFERS))
    return cells


@style.styled
def plot_readings(readings: Readings) -> Figure:
    """The main results under our reading, and under each reading that differs in one answer."""
    paper, heads = readings.paper, []
    columns = {label: paper.under(*groups) for label, groups in paper.review["picture"].items()}
    rows = {"": "our reading"} | paper.variations["meaning"].to_dict()
    figure, ax = pyplot.subplots(figsize=(4.6 + 0.92 * len(columns), 1.7 + 0.3 * len(rows)))
    for x, (label, claims) in enumerate(columns.items()):
        for y, (text, colour) in enumerate(_column(readings, claims, list(rows))):
            style.box(ax, x, y, 1, 1, facecolor=colour, edgecolor="white", linewidth=1.5)
            ax.text(x + 0.5, y + 0.5, text, ha="center", va="center", size=8.5, in_layout=False)
        printed = readings.printed(claims[0])
        is_number = len(claims) == 1 and printed.last_digit is not None
        heads.append(textwrap.fill(label, 12) + f"\nprinted:\n{printed.text}" * is_number)
    ax.set_xticks([x + 0.5 for x in range(len(columns))], heads, size=9)
    labels = [text + " †" * (name not in readings.open) for name, text in rows.items()]
    ax.set_yticks([y + 0.5 for y in range(len(rows))], labels, size=9)
    ax.get_yticklabels()[0].set_fontweight("bold")
    ax.set(xlim=(0, len(columns)), ylim=(len(rows), 0), frame_on=False)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    figure.suptitle("The main results under each reading", size=11)
    figure.supxlabel(KEY, size=9)
    return figure


@style.styled
def plot_verdicts(claims: pd.DataFrame, paper: str) -> Figure:
    """A paper's verdicts by the place in it where the claims are printed."""
    own = claims[claims["paper"] == paper]
    counts = pd.crosstab(own["where"], own["verdict"]).loc[own["where"].unique()]
    figure, ax = pyplot.subplots(figsize=(8, 1.8 + 0.3 * len(counts)))
    left = 0 * counts.sum(axis=1)
    for verdict in filter(counts.__contains__, MARKS):
        sign, colour = MARKS[verdict]
        bars = ax.barh(
            counts.index,
            counts[verdict],
            left=left,
            color=style.tint(colour[:7], 0.7),
            label=f"{sign} {verdict}",
        )
        ax.bar_label(bars, [sign * (n > 0) for n in counts[verdict]], label_type="center")
        left = left + counts[verdict]
    ax.invert_yaxis()
    ax.locator_params("x", integer=True)
    ax.set(title=f"Verdicts on the {paper} paper", xlabel="claims")
    style.legend_below(ax)
    return figure
