"""How verdicts appear in a notebook: in the shape of the paper's table, where there is one."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from html import escape
from itertools import count

import pandas as pd

from layoutlab.core.files import Record

# A sign and a see-through tint for each verdict, so that they read on light and dark themes.
MARKS = {
    "reproduced": ("✓", "#009E7333"),
    "repaired": ("✎", "#56B4E955"),
    "calibrated": ("≈", "#F0E44277"),
    "improved": ("↑", "#CC79A755"),
    "contradicted": ("✗", "#D55E0066"),
    "unresolved": ("~", "#E69F0055"),
    "unverifiable": ("?", "#8C8C8C33"),
    "not judged": ("–", "#00000000"),
}
RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _tinted(text: str, verdict: str) -> str:
    look = f"background:{MARKS[verdict][1]};padding:1px 4px;white-space:nowrap"
    return f'<span style="{look}">{escape(text)}</span>'


@dataclass(frozen=True, repr=False)
class Judged:
    group: str
    rows: list[Record]
    causes: Mapping[str, Record]

    @property
    def _is_grid(self) -> bool:
        return len(self.rows) > 10 and all(
            row["claim"].count("/") == self.group.count("/") + 2 for row in self.rows
        )

    def _remarks(self, row: Record) -> list[str]:
        cause = self.causes.get(row["cause"])
        counted = f"Counted under the cause: {cause['title']}." if cause else ""
        return [remark for remark in (counted, row["note"]) if remark]

    @cached_property
    def _footnotes(self) -> dict[str, str]:
        """Each remark with its number, or with none if it is about every row."""
        counts = Counter(remark for row in self.rows for remark in self._remarks(row))
        numbers = (str(k).translate(RAISED) for k in count(1))
        return {text: next(numbers) if n < len(self.rows) else "" for text, n in counts.items()}

    def _with_footnotes(self, text: str, row: Record) -> str:
        return " ".join(filter(None, [text, *map(self._footnotes.get, self._remarks(row))]))

    def _table(self, text: Callable[[str], str], marked: Callable[[str, str], str]) -> pd.DataFrame:
        if not self._is_grid:
            columns = ["quantity", "printed", "computed", "verdict", "role"]
            table = pd.DataFrame(self.rows)[columns].map(text)
            table["verdict"] = [
                marked(self._with_footnotes(f"{MARKS[v][0]} {v}", row), v)
                for v, row in zip(table["verdict"], self.rows)
            ]
            return table.loc[:, (table != "").any()]
        grid: dict[str, dict[str, str]] = {}
        for row in self.rows:
            *_, down, across = map(text, row["claim"].split("/"))
            cell = f"{row['computed']} ({row['printed']}) {MARKS[row['verdict']][0]}".strip()
            grid.setdefault(down, {})[across] = marked(
                self._with_footnotes(cell, row), row["verdict"]
            )
        table = pd.DataFrame(list(grid.values()), index=list(grid)).fillna("")
        return table[list(table.index)] if set(table.index) == set(table.columns) else table

    def _captions(self) -> list[str]:
        counts = Counter(row["verdict"] for row in self.rows)
        tally = ", ".join(f"{MARKS[verdict][0]} {n} {verdict}" for verdict, n in counts.items())
        heading = "; ".join(dict.fromkeys(row["where"] for row in self.rows))
        shown = "computed (printed)" if any(row["computed"] for row in self.rows) else "(printed)"
        heading += f": {shown}. {tally}." if self._is_grid else ""
        repairs = dict.fromkeys(name for row in self.rows for name in row["repairs"].split())
        notes = (f"{number} {text}".strip() for text, number in self._footnotes.items())
        return [heading, *notes, *[f"Repairs used: {', '.join(repairs)}."] * bool(repairs)]

    def __repr__(self) -> str:
        heading, *notes = self._captions()
        return "\n".join(
            [heading, self._table(str, lambda text, _: text).to_string(index=self._is_grid), *notes]
        )

    def _repr_html_(self) -> tuple[str, Record]:
        heading, *notes = map(escape, self._captions())
        table = self._table(escape, _tinted).to_html(escape=False, index=self._is_grid, border=0)
        footer = f"<p><small>{'<br>'.join(notes)}</small></p>" * bool(notes)
        page = f"<div><p><b>{heading}</b></p>{table}{footer}</div>"
        return page, {"claims": [row["claim"] for row in self.rows]}  # the report links to these
