"""`review_paper`, which leads from a reviewer's tables to a ledger and a report."""

import os
import warnings
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from layoutlab.core.errors import InputError, InputWarning, suggest
from layoutlab.core.files import write_text
from layoutlab.core.parameters import read_all
from layoutlab.core.phrases import counted
from layoutlab.core.validation import flag
from layoutlab.planner.tables import Source
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.writing import kept_as_text, write_csv
from layoutlab.review.manuscript.answers import answers
from layoutlab.review.manuscript.judging import Judge
from layoutlab.review.manuscript.manuscript_ledger import ManuscriptLedger, better_name
from layoutlab.review.manuscript.workbook import read_manuscript
from layoutlab.review.verdict_tables import VerdictTable
from layoutlab.review.verdicts import VERDICTS, read_claims

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LEDGER = "claims.csv"
REPORT = "report.html"


class Review:
    """What `review_paper` returns. Jupyter displays it as a summary and a table of verdicts.

    Args:
        ledger: The judged manuscript.
        search: A sentence on how better solutions were sought.
    """

    def __init__(self, ledger: ManuscriptLedger, search: str) -> None:
        self._ledger = ledger
        self._judge = ledger.judge
        self._search = search

    @property
    def claims(self) -> pd.DataFrame:
        """The ledger: a row for each claim, with the columns of `Ledger.rows`, all as text."""
        return self._ledger.rows.copy()

    @property
    def summary(self) -> str:
        """The count of each verdict, and the answers to the review's questions."""
        counts = self._ledger.rows["verdict"].value_counts()
        tally = ", ".join(
            f"{counts[verdict]} {verdict}" for verdict in VERDICTS if verdict in counts
        )
        lines = [f"{self._judge.manuscript.title}", f"{counted(counts.sum(), 'claim')}: {tally}."]
        return "\n".join(lines + [" ".join(answered) for answered in answers(self._judge)])

    @property
    def questions(self) -> list[str]:
        """The questions for the authors, one for each discrepancy, with the gravest first."""
        return [discrepancy.question for discrepancy in self._ledger.discrepancies]

    @property
    def better(self) -> dict[str, dict[str, pd.DataFrame]]:
        """Our solutions that beat a printed value, by their names in the column `evidence`.

        Each is a dict of tables, which `check` takes.
        """
        numbered = enumerate(self._ledger.better, start=1)
        return {better_name(number): dict(ours.found.tables) for number, (ours, _) in numbered}

    @cached_property
    def html(self) -> str:
        """The report, as one web page that needs no other file."""
        from layoutlab.review.manuscript.report import report_page  # matplotlib is slow to import

        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return report_page(self._ledger, self._search)

    def figure(self, solution: str) -> "Figure":
        """Draw a solution, with what breaks a rule outlined in red.

        Args:
            solution: The name of a printed solution, or a key of `better`.

        Returns:
            A new matplotlib figure.
        """
        from layoutlab.review.manuscript.report import draw

        known = {}
        for printed, feasibility in self._judge.feasibilities.items():
            if feasibility.priced.objectives:
                known[printed.name] = (printed.case, printed.given, feasibility.priced)
        for name, (ours, judged) in zip(self.better, self._ledger.better):
            known[name] = (judged.claim.case, ours.found.solution, ours.priced)
        if solution not in known:
            raise InputError(
                f"no complete solution is named {solution!r}; {suggest(solution, known)}"
            )
        case, given, priced = known[solution]
        return draw(self._judge.appraisers[case], given, priced, solution)

    def save(self, folder: str | os.PathLike) -> None:
        """Write report.html and claims.csv, and the tables of each better solution.

        Args:
            folder: Where to write. It is made if need be. An earlier review there is replaced.

        Raises:
            InputError: The folder has a claims.csv that is no ledger, such as the reviewer's own.
        """
        folder = Path(folder)
        _refuse_to_overwrite(folder)
        page = self.html  # it comes first, so that a failure leaves an earlier review whole
        earlier = read_claims(folder / LEDGER)["evidence"] if (folder / LEDGER).exists() else []
        for number in range(1, len(earlier) + 1):
            if better_name(number) in set(earlier):
                _remove_solution(folder / better_name(number))

        for name, tables in self.better.items():
            (folder / name).mkdir(parents=True, exist_ok=True)
            for table_name, table in tables.items():
                write_csv(table, folder / name / f"{table_name}.csv")
        safe = self._ledger.rows.map(
            lambda cell: cell if looks_numeric(cell) else kept_as_text(cell)
        )
        write_text(folder / LEDGER, safe.to_csv(index=False, lineterminator="\n"))
        write_text(folder / REPORT, page)

    @property
    def _verdicts(self) -> VerdictTable:
        rows: list[Any] = self._ledger.rows.to_dict("records")
        for row in rows:
            row["quantity"] = f"{row['claim']}: {row['quantity']}"
        return VerdictTable("", rows, causes={})

    def __repr__(self) -> str:
        return f"{self.summary}\n\n{self._verdicts!r}"

    def _repr_html_(self) -> str:
        summary = "<br>".join(map(escape, self.summary.splitlines()))
        table, _ = self._verdicts._repr_html_()
        # The two classes keep MathJax from typesetting a title with $ in it.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{summary}</p>{table}</div>'


def _refuse_to_overwrite(folder: Path) -> None:
    """The reviewer's own table of claims has the same name as the ledger."""
    path = folder / LEDGER
    if not path.exists():
        return
    with path.open("rb") as file:
        is_ledger = file.readline().startswith(b"paper,claim,where,quantity,printed,computed,")
    is_reproduction = (folder / "provenance.json").exists()
    if not is_ledger or is_reproduction:
        raise InputError(f"{path}: is no earlier review, and would be lost; choose another folder")


def _remove_solution(folder: Path) -> None:
    """Remove the tables of an earlier review's solution, which the new report does not explain."""
    for name in ("layout", "plans", "cells", "remedies", "purchases"):
        (folder / f"{name}.csv").unlink(missing_ok=True)
    if folder.is_dir() and not any(folder.iterdir()):
        folder.rmdir()


def review_paper(
    source: Source,
    out: str | os.PathLike | None = None,
    *,
    search: bool = True,
    time_limit: float | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: bool = True,
) -> Review:
    """Judge the numbers of any paper on facility layout. `layoutlab.review(...)` does the same.

    It tests whether each printed solution is feasible and has its printed values, names the
    convention or the slip that would explain a difference, and tests each value that is called the
    best. docs/reviewing.md explains the tables and the verdicts.

    Args:
        source: A workbook, a folder of CSV files or a dict of DataFrames. It has the tables `paper`
            and `claims`, a table for each printed solution, and the problem's own tables.
            `example("review")` shows them.
        out: A folder for the report and the ledger. By default nothing is written.
        search: Whether our solver looks for better solutions and for bounds.
        time_limit: The most seconds for each such search. By default it is that of `solve`.
        seed: The seed of those searches. Default 0.
        encoding: The encoding of CSV files that have no byte-order mark, such as "cp1250".
        decimal: "point" or "comma". It settles what a number such as 1,234 means.
        progress: Whether a search that lasts over two seconds shows a progress line.

    Returns:
        A `Review`, with `summary`, `claims`, `questions`, `better`, `html`, `figure(solution)` and
        `save(folder)`. It displays itself in Jupyter.

    Raises:
        InputError: A table cannot be used. The message names the cell. No verdict is an error.

    Example:
        >>> review = layoutlab.review_paper(layoutlab.example("review"), search=False)
        >>> review.claims.at[0, "verdict"]
        'reproduced'
    """
    flag("search", search)
    if out is not None:
        _refuse_to_overwrite(Path(out))  # now, and not after a long search
    manuscript = read_manuscript(source, encoding, decimal)
    given = {"time_limit": time_limit, "seed": seed}
    options = read_all(
        manuscript.kind.options, {name: value for name, value in given.items() if value is not None}
    )

    # Reading gave the warnings that concern the reviewer. Judging reads each solution many times.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        judge = Judge(manuscript, options | {"progress": progress} if search else None)
    review = Review(ManuscriptLedger(judge), _search_in_words(judge, options))
    if out is not None:
        review.save(out)
    return review


def _search_in_words(judge: Judge, options: dict[str, Any]) -> str:
    if not judge.has_searched:
        return "We did not search for better solutions."
    sentence = f"Our solver searched for better solutions with the seed {options.get('seed', 0)}"
    limit = options.get("time_limit", judge.manuscript.kind.time_limit)
    return f"{sentence}, for at most {limit:g} seconds each time." if limit else f"{sentence}."
