"""A checked solution, and the ways to look at it and keep it."""

import base64
import errno
import io
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from layoutlab.core.bidi import as_html_text, has_right_to_left
from layoutlab.core.files import write_json
from layoutlab.planner.api.kinds import KINDS
from layoutlab.planner.api.leftovers import find_leftovers
from layoutlab.planner.api.protocols import HandsOver, Solver
from layoutlab.planner.tables.notes import in_words
from layoutlab.planner.tables.writing import write_csv, write_workbook

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN_ROWS = 30
MAX_WORKBOOK_CELLS = 500_000  # a larger table is written as CSV only


@dataclass(frozen=True, repr=False)
class Answer:
    """What `solve` returns: a solution that an independent checker has accepted.

    Jupyter displays it as a summary, its main table and a picture.

    Attributes:
        kind: The kind of problem, such as "cells".
        problem: The validated problem that was solved.
        json: The solution as plain dicts and lists, as `layoutlab solve --json` prints it.
    """

    kind: str
    problem: Any
    json: dict[str, Any]

    @property
    def _solver(self) -> Solver:
        return KINDS[self.kind].solver_for(self.problem)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The solution as DataFrames by name, with the main table first."""
        return self._solver.to_tables(self.json)

    @property
    def summary(self) -> str:
        """The result in a sentence or two, and then how the input was read."""
        result = self._solver.summarise(self.json)
        if self.json.get("interrupted"):
            result = f"Interrupted. {result}"
        elif self.json.get("cut_short"):
            result = f"Cut short by the time limit. {result}"
        notes = in_words(self.json.get("input", {}))
        return "\n".join([result, *notes])

    def figure(self) -> "Figure":
        """Draw the solution.

        Returns:
            A new matplotlib figure. Pyplot does not hold on to it, so it needs no closing.
        """
        from matplotlib import pyplot

        figure = self._solver.draw(self.problem, self.json)
        pyplot.close(figure)
        return figure

    def save(self, folder: str | os.PathLike) -> None:
        """Write the tables, the JSON and the picture. No file is replaced until all are made.

        The other tables of an earlier result in the folder are removed, if nobody has edited them.
        A warning names whatever else is left of that result.

        Args:
            folder: Where result.json, result.xlsx, result.png, result.svg and a CSV file for each
                table go. It is made if it does not exist. A plant also gets plan.html and plan.dxf.
        """
        save_all(self, folder, "result", self._hand_over)

    def _hand_over(self, folder: Path) -> None:
        kind = KINDS[self.kind]
        if kind.hands_over:
            cast(HandsOver, kind.package).hand_over(self.problem, self.json, folder)

    def __repr__(self) -> str:
        """The summary, the main table, and the other tables if they are short."""
        parts = [self.summary]
        for position, (name, table) in enumerate(self.tables.items()):
            is_main = position == 0
            if len(table) == 0 or (len(table) > SHOWN_ROWS and not is_main):
                continue
            text = table.fillna("").to_string(
                index=False, max_rows=SHOWN_ROWS, float_format=_format_number
            )
            parts.append(f"{name}\n{text}")
        return "\n\n".join(parts)

    def _repr_html_(self) -> str:
        return as_html(self)


def save_all(
    shown: Any,
    folder: str | os.PathLike,
    stem: str,
    write_more: Callable[[Path], None] | None = None,
) -> None:
    """Write the `json`, `tables` and `figure()` of an answer or a check, as files named `stem`.

    `write_more` may add files to the folder that it is given.
    The files are drafted first, so that a failure leaves the earlier results as they were.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as draft_folder:
        _write_files(shown, Path(draft_folder), stem)
        if write_more:
            write_more(Path(draft_folder))
        drafts = list(Path(draft_folder).iterdir())
        for draft in drafts:
            target = folder / draft.name
            if target.is_dir():
                raise IsADirectoryError(errno.EISDIR, "is a folder", str(target))
        leftovers = None
        if stem == "result":  # every check has the same files
            leftovers = find_leftovers(folder, [draft.name for draft in drafts])
        for draft in drafts:
            draft.replace(folder / draft.name)
    if leftovers:
        leftovers.clear()


def _write_files(shown: Any, folder: Path, stem: str) -> None:
    from layoutlab.core import style

    write_json(folder / f"{stem}.json", shown.json)

    # A check's tables get a prefix, so that they can share a folder with a result's.
    prefix = "" if stem == "result" else f"{stem}-"
    small_tables = {}
    for name, table in shown.tables.items():
        write_csv(table, folder / f"{prefix}{name}.csv")
        if table.size <= MAX_WORKBOOK_CELLS:
            small_tables[name] = table
    if small_tables:
        write_workbook(small_tables, folder / f"{stem}.xlsx")

    figure = shown.figure()
    style.save(figure, folder / f"{stem}.png")
    style.save(figure, folder / f"{stem}.svg")


def as_html(shown: Any) -> str:
    """The summary, main table and picture of an answer or a check, for Jupyter to display."""
    names = _texts_in(shown.tables) if has_right_to_left(shown.summary) else set()
    summary = "<br>".join(as_html_text(line, names) for line in shown.summary.splitlines())

    main_table = next(iter(shown.tables.values()))
    table = main_table.to_html(
        index=False, max_rows=SHOWN_ROWS, float_format=_format_number, border=0
    )
    if has_right_to_left(table):
        table = table.replace("<td>", '<td dir="auto">')

    png = io.BytesIO()
    shown.figure().savefig(png, format="png")
    encoded = base64.b64encode(png.getvalue()).decode()
    image = f'<img alt="The {shown.kind} solution" src="data:image/png;base64,{encoded}">'

    # The two classes keep MathJax from typesetting a name with $ in it.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{summary}</p>{table}{image}</div>'


def _texts_in(tables: dict[str, pd.DataFrame]) -> set[str]:
    cells = (cell for table in tables.values() for cell in table.to_numpy().flat)
    return {cell for cell in cells if isinstance(cell, str)}


def _format_number(value: float) -> str:
    """At most four decimals, or three significant digits for a very small number."""
    if abs(value) >= 1e-3:
        return f"{value:.4f}".rstrip("0").rstrip(".")
    without_noise = round(value, 12) + 0  # adding 0 turns -0.0 into 0.0
    return f"{without_noise:.3g}"
