"""A checked solution, and the ways to look at it and keep it."""

import base64
import html
import io
import os
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from layoutlab.api.kinds import KINDS
from layoutlab.core.files import Record, write_json
from layoutlab.tables.notes import in_words
from layoutlab.tables.writing import write_csv, write_workbook

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN_ROWS = 30
MAX_WORKBOOK_CELLS = 500_000  # a larger result is written as CSV only


@dataclass(frozen=True, repr=False)
class Answer:
    kind: str
    problem: Any
    json: Record

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return KINDS[self.kind].solver_for(self.problem).to_tables(self.json)

    @property
    def summary(self) -> str:
        result = KINDS[self.kind].solver_for(self.problem).summarise(self.json)
        stopped = "Interrupted. " * self.json.get("interrupted", False)
        return "\n".join([stopped + result, *in_words(self.json.get("input", {}))])

    def figure(self) -> "Figure":
        """A new figure, which pyplot does not hold on to."""
        from matplotlib import pyplot

        figure = KINDS[self.kind].solver_for(self.problem).draw(self.problem, self.json)
        pyplot.close(figure)
        return figure

    def save(self, folder: str | os.PathLike) -> None:
        """Write tables, JSON and picture. Nothing is replaced until all of them are made."""
        save_all(self, folder, "result")

    def _shown(self) -> dict[str, pd.DataFrame]:
        """The main table, and the others while they are short."""
        tables = enumerate(self.tables.items())
        return {
            name: frame
            for k, (name, frame) in tables
            if len(frame) and (k == 0 or len(frame) <= SHOWN_ROWS)
        }

    def __repr__(self) -> str:
        look: dict[str, Any] = {"index": False, "max_rows": SHOWN_ROWS, "float_format": _number}
        return "\n\n".join(
            [
                self.summary,
                *(
                    f"{name}\n{frame.fillna('').to_string(**look)}"
                    for name, frame in self._shown().items()
                ),
            ]
        )

    def _repr_html_(self) -> str:
        return as_html(self)


def save_all(shown: Any, folder: str | os.PathLike, stem: str) -> None:
    """Write the `json`, `tables` and `figure()` of an answer or a check."""
    from layoutlab.core import style

    folder, prefix = Path(folder), f"{stem}-" * (stem != "result")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as name:
        drafts, figure, tables = Path(name), shown.figure(), shown.tables
        write_json(drafts / f"{stem}.json", shown.json)
        for table, frame in tables.items():
            write_csv(frame, drafts / f"{prefix}{table}.csv")
        if small := {k: frame for k, frame in tables.items() if frame.size <= MAX_WORKBOOK_CELLS}:
            write_workbook(small, drafts / f"{stem}.xlsx")
        for suffix in ("png", "svg"):
            style.save(figure, drafts / f"{stem}.{suffix}")
        for draft in drafts.iterdir():
            if (folder / draft.name).is_dir():
                raise IsADirectoryError(21, "is a folder", str(folder / draft.name))
        for draft in list(drafts.iterdir()):
            draft.replace(folder / draft.name)


def as_html(shown: Any) -> str:
    picture = io.BytesIO()
    shown.figure().savefig(picture, format="png")
    table = next(iter(shown.tables.values())).to_html(
        index=False, max_rows=SHOWN_ROWS, float_format=_number, border=0
    )
    encoded = base64.b64encode(picture.getvalue()).decode()
    image = f'<img alt="The {shown.kind} solution" src="data:image/png;base64,{encoded}">'
    words = "<br>".join(map(html.escape, shown.summary.splitlines()))
    # The two classes keep MathJax from typesetting a name with $ in it.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{words}</p>{table}{image}</div>'


def _number(value: float) -> str:
    return (
        f"{value:.4f}".rstrip("0").rstrip(".")
        if abs(value) >= 1e-3
        else f"{round(value, 12) + 0:.3g}"
    )
