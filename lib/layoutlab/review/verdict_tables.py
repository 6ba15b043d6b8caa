"""How verdicts appear in a notebook: in the shape of the paper's table, where there is one."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any, NamedTuple

import pandas as pd

from layoutlab.review.stored import (
    Row,
)


class Mark(NamedTuple):
    """How a verdict is marked.

    Attributes:
        sign: One character.
        tint: A background as #RRGGBBAA. It is see-through, to suit both light and dark themes.
    """

    sign: str
    tint: str

    @property
    def colour(self) -> str:
        """The tint without its transparency."""
        return self.tint[: len("#RRGGBB")]


MARKS = {
    "reproduced": Mark("✓", "#009E7333"),
    "repaired": Mark("✎", "#56B4E955"),
    "calibrated": Mark("≈", "#F0E44277"),
    "improved": Mark("↑", "#CC79A755"),
    "contradicted": Mark("✗", "#D55E0066"),
    "unresolved": Mark("~", "#E69F0055"),
    "unverifiable": Mark("?", "#8C8C8C33"),
    "not judged": Mark("–", "#00000000"),
}
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
SHORT_LIST = 10  # so few claims are always shown as a list, and never as a grid


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table in Markdown, without a newline at its end."""
    rule = ["---"] * len(header)
    lines = []
    for row in [header, rule, *rows]:
        cells = " | ".join(str(cell) for cell in row)
        lines.append(f"| {cells} |")
    return "\n".join(lines)


class _Format(NamedTuple):
    """How the cells of a table are written, as plain text or as HTML."""

    plain: Callable[[str], str]  # takes a text
    marked: Callable[[str, str], str]  # takes a text and the verdict that it shows


def _untinted(text: str, verdict: str) -> str:
    return text


def _tinted(text: str, verdict: str) -> str:
    look = f"background:{MARKS[verdict].tint};padding:1px 4px;white-space:nowrap"
    return f'<span style="{look}">{escape(text)}</span>'


_TEXT = _Format(plain=str, marked=_untinted)
_HTML = _Format(plain=escape, marked=_tinted)


@dataclass(frozen=True, repr=False)
class VerdictTable:
    """The verdicts on some claims. It displays itself, as HTML in Jupyter and elsewhere as text.

    Claims with ids of the form "<group>/<row>/<column>" are shown as a grid, like the paper's own
    table. Any others are shown as a list, with a line for each claim.

    Attributes:
        group: The start of the claims' ids.
        rows: A dict for each claim, whose keys are the columns of `Ledger.rows`.
        causes: The paper's discrepancies by name, from its `review.toml`.
    """

    group: str
    rows: list[Row]
    causes: Mapping[str, Mapping[str, Any]]

    def __repr__(self) -> str:
        table = self._table(_TEXT).to_string(index=self._is_grid)
        return "\n".join([self._heading(), table, *self._notes()])

    def _repr_html_(self) -> tuple[str, dict[str, list[str]]]:
        """The HTML, and metadata by which the report links each claim to its notebook cell."""
        heading = escape(self._heading())
        table = self._table(_HTML).to_html(escape=False, index=self._is_grid, border=0)
        notes = [escape(note) for note in self._notes()]
        footer = ""
        if notes:
            footer = f"<p><small>{'<br>'.join(notes)}</small></p>"
        html = f"<div><p><b>{heading}</b></p>{table}{footer}</div>"
        return html, {"claims": [row["claim"] for row in self.rows]}

    @property
    def _is_grid(self) -> bool:
        """Whether there are many claims, and each id adds a row and a column to the group."""
        if len(self.rows) <= SHORT_LIST:
            return False
        slashes_in_grid_id = self.group.count("/") + 2
        return all(row["claim"].count("/") == slashes_in_grid_id for row in self.rows)

    def _table(self, cell_format: _Format) -> pd.DataFrame:
        if self._is_grid:
            return self._as_grid(cell_format)
        return self._as_list(cell_format)

    def _as_list(self, cell_format: _Format) -> pd.DataFrame:
        """A line for each claim. Columns that would be empty are left out."""
        columns = ["quantity", "printed", "computed", "verdict", "role"]
        table = pd.DataFrame(self.rows)[columns].map(cell_format.plain)
        verdict_cells = []
        for row in self.rows:
            verdict = row["verdict"]
            text = self._with_footnotes(f"{MARKS[verdict].sign} {verdict}", row)
            verdict_cells.append(cell_format.marked(text, verdict))
        table["verdict"] = verdict_cells
        is_used = (table != "").any()
        return table.loc[:, is_used]

    def _as_grid(self, cell_format: _Format) -> pd.DataFrame:
        """A cell for each claim, in the row and column where the paper prints it."""
        grid: dict[str, dict[str, str]] = {}
        for row in self.rows:
            *_, row_label, column_label = row["claim"].split("/")
            sign = MARKS[row["verdict"]].sign
            text = f"{row['computed']} ({row['printed']}) {sign}".strip()
            cell = cell_format.marked(self._with_footnotes(text, row), row["verdict"])
            grid_row = grid.setdefault(cell_format.plain(row_label), {})
            grid_row[cell_format.plain(column_label)] = cell
        table = pd.DataFrame(list(grid.values()), index=list(grid)).fillna("")
        if set(table.index) == set(table.columns):  # a square chart has one order on both sides
            return table[list(table.index)]
        return table

    def _heading(self) -> str:
        """Where the claims are printed. For a grid, also how to read it and a count by verdict."""
        places = dict.fromkeys(row["where"] for row in self.rows)
        heading = "; ".join(places)
        if not self._is_grid:
            return heading
        has_values = any(row["computed"] for row in self.rows)
        legend = "computed (printed)" if has_values else "(printed)"
        counts = Counter(row["verdict"] for row in self.rows)
        tally = [f"{MARKS[verdict].sign} {count} {verdict}" for verdict, count in counts.items()]
        return f"{heading}: {legend}. {', '.join(tally)}."

    def _notes(self) -> list[str]:
        """The lines below the table: the footnotes, and then the repairs that were used."""
        notes = [f"{number} {remark}".strip() for remark, number in self._footnote_numbers.items()]
        repairs = []
        for row in self.rows:
            repairs += row["repairs"].split()
        if repairs:
            notes.append(f"Repairs used: {', '.join(dict.fromkeys(repairs))}.")
        return notes

    def _remarks(self, row: Row) -> list[str]:
        """What the footnotes say about one claim."""
        remarks = []
        cause = self.causes.get(row["cause"])
        if cause:
            remarks.append(f"Counted under the cause: {cause['title']}.")
        if row["note"]:
            remarks.append(row["note"])
        return remarks

    @cached_property
    def _footnote_numbers(self) -> dict[str, str]:
        """Each remark with its superscript number, or with "" if it is about every claim."""
        claims_with_remark: Counter[str] = Counter()
        for row in self.rows:
            claims_with_remark.update(self._remarks(row))
        numbers = {}
        next_number = 1
        for remark, count in claims_with_remark.items():
            if count < len(self.rows):
                numbers[remark] = str(next_number).translate(SUPERSCRIPTS)
                next_number += 1
            else:
                numbers[remark] = ""
        return numbers

    def _with_footnotes(self, text: str, row: Row) -> str:
        """A cell's text, followed by the numbers of the footnotes about its claim."""
        for remark in self._remarks(row):
            number = self._footnote_numbers[remark]
            if number:
                text += f" {number}"
        return text
