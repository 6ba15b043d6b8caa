"""The report on a manuscript: one web page that needs no other file.

It has the frame, the styles and the parts of our own papers' reports. All of the manuscript's text
is escaped, and none of it is read as Markdown.
"""

import base64
import math
import tempfile
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup
from matplotlib import pyplot, rc_context

from layoutlab import __version__
from layoutlab.core import style
from layoutlab.core.bidi import as_html_text, has_right_to_left
from layoutlab.core.phrases import with_digits
from layoutlab.planner.api.checking.assessment import PricedSolution
from layoutlab.planner.api.checking.figure import outline_culprits
from layoutlab.planner.api.checking.reader import ReadSolution
from layoutlab.planner.tables.notes import in_words
from layoutlab.review.manuscript.answers import answers
from layoutlab.review.manuscript.appraisers.base import Appraiser, Working
from layoutlab.review.manuscript.conventions import Reading
from layoutlab.review.manuscript.feasibility import Feasibility
from layoutlab.review.manuscript.judging import Judge
from layoutlab.review.manuscript.manuscript_ledger import ManuscriptLedger, better_name
from layoutlab.review.manuscript.slips import SLIPS
from layoutlab.review.page_templates import page_templates
from layoutlab.review.verdicts import VERDICTS

MOST_PICTURES = 20  # of printed solutions; each takes a few tenths of a second
MOST_OPEN_ROWS = 200  # a solution's longer tables start folded, and then are not printed
MOST_ROWS = 3000  # of one table
ROWS_IN_A_COLUMN = 45  # so many fit on a printed page
FEWEST_ROWS_TO_CUT = 12
LETTERS_ACROSS = 120  # of a printed page
LETTERS_BETWEEN = 2  # two columns
DIGITS = 8
# Our own papers' reports speak of our copy, and of readings that we chose for each paper.
MEANINGS = {
    "improved": "the value is called the best, and we have a better solution, whose value we show",
    "contradicted": "the value or its solution fails, under every convention that we tried",
    "unresolved": "we do not get the value, but a convention, a slip or our assumptions may be why",
}


class ShownTable(NamedTuple):
    """A table as text, cut into parts that stand side by side."""

    title: str
    header: list[str]
    is_number: list[bool]
    parts: list[list[list[str]]]
    rows: int
    is_open: bool
    result: str


class ShownSolution(NamedTuple):
    """A printed solution, or one of ours, as the page shows it."""

    anchor: str
    title: str
    text: str
    breaches: list[str]
    picture: str
    tables: list[ShownTable]


def report_page(ledger: ManuscriptLedger, search: str) -> str:
    """The whole page. `search` is a sentence on how we looked for better solutions."""
    judge = ledger.judge
    manuscript = judge.manuscript
    anchor_of = {one: f"solution-{number}" for number, one in enumerate(judge.feasibilities, 1)}
    rows: list[dict[str, Any]] = ledger.rows.to_dict("records")
    for row, solution in zip(rows, ledger.solutions):
        row["links"] = [(f"solution {solution.name}", anchor_of[solution])] if solution else []
        if row["evidence"]:
            row["links"].append(("our solution", row["evidence"]))

    # A reviewer's ids may be in any script, so the anchors are numbered.
    anchors = {row["claim"]: f"claim-{number}" for number, row in enumerate(rows, start=1)}
    templates = page_templates()
    templates.filters["anchor"] = lambda name: anchors.get(name) or name.replace(" ", "-")
    templates.filters["isolated"] = partial(_isolated, names=_right_to_left_names(ledger))
    templates.globals["stands_alone"] = True
    templates.globals["verdicts"] = VERDICTS | MEANINGS
    return templates.get_template("manuscript.html").render(
        title=f"Review of the numbers in: {manuscript.title}",
        manuscript=manuscript,
        answers=answers(judge),
        assessment=ledger.assessment,
        discrepancies=ledger.discrepancies,
        solutions=_printed_solutions(judge, list(anchor_of.values())),
        rankings=_rankings(judge),
        better=_better_solutions(ledger),
        claims=rows,
        used_verdicts=set(ledger.rows["verdict"]),
        conventions=_conventions_tried(judge),
        slips=[slip.words for slip in SLIPS],
        readings=_how_it_was_read(judge),
        search=search,
        unused=_unused(judge),
        version=__version__,
    )


def _isolated(text: str, names: set[str]) -> Markup:
    return Markup(as_html_text(str(text), names))


def _right_to_left_names(ledger: ManuscriptLedger) -> set[str]:
    manuscript = ledger.judge.manuscript
    names = {manuscript.title, manuscript.authors, *ledger.rows["claim"], *ledger.rows["where"]}
    names.update(solution.name for solution in manuscript.solutions)
    for appraiser in ledger.judge.appraisers.values():
        names.update(appraiser.names)
    return set(filter(has_right_to_left, names))


def _printed_solutions(judge: Judge, anchors: list[str]) -> list[ShownSolution]:
    shown = []
    for index, (anchor, feasibility) in enumerate(zip(anchors, judge.feasibilities.values())):
        solution = feasibility.solution
        appraiser = judge.appraisers[solution.case]
        picture = ""
        if index < MOST_PICTURES:
            picture = _picture(appraiser, solution.given, feasibility.priced, solution.name)
        title = f"The {appraiser.NOUN} {solution.label}"
        tables = _shown_tables(workings_of(feasibility))
        text = feasibility.text
        if feasibility.remedy:
            text += " The calculation below reads it in that way."
        shown.append(ShownSolution(anchor, title, text, feasibility.breaches, picture, tables))
    return shown


def workings_of(feasibility: Feasibility) -> list[Working]:
    """The calculation for a printed solution, as it was judged."""
    subject = feasibility.subject
    if subject is None or subject.solution is None:
        return []
    return subject.appraiser.workings(subject.appraiser.reread(subject.solution, subject.base))


def _rankings(judge: Judge) -> list[ShownSolution]:
    shown = []
    for number, (case, appraiser) in enumerate(judge.appraisers.items(), start=1):
        if not appraiser.NEEDS_SOLUTION:
            title = f"Our calculation for {case.name}" if case.name else "Our calculation"
            tables = _shown_tables(appraiser.workings(None))
            shown.append(ShownSolution(f"ranking-{number}", title, "", [], "", tables))
    return shown


def _better_solutions(ledger: ManuscriptLedger) -> list[ShownSolution]:
    shown = []
    for number, (ours, judged) in enumerate(ledger.better, start=1):
        claim = judged.claim
        appraiser = ledger.judge.appraisers[claim.case]
        about = f" for {claim.case.name}" if claim.case.name else ""
        words = appraiser.quantities[claim.quantity].words
        text = (
            f"Its {words} is {with_digits(ours.value, DIGITS)}, in our own terms. It has passed "
            "the same check as the printed solutions, with no allowance for rounding."
        )
        solution = ours.found.solution
        tables = [
            Working(f"The table '{name}'", table) for name, table in ours.found.tables.items()
        ]
        shown.append(
            ShownSolution(
                anchor=better_name(number),
                title=f"Our {appraiser.NOUN}{about}",
                text=text,
                breaches=[],
                picture=_picture(appraiser, solution, ours.priced, f"Our {appraiser.NOUN}"),
                tables=_shown_tables(tables) + _shown_tables(appraiser.workings(solution)),
            )
        )
    return shown


def draw(appraiser: Appraiser, given: ReadSolution, priced: PricedSolution, title: str) -> Any:
    """A new figure of a complete solution, in which what breaks a rule is outlined in red."""
    kind = appraiser.case.kind
    is_plan = "front" in priced.record  # its periods stand side by side
    with rc_context(style.settings()):
        figure, ax = pyplot.subplots(figsize=(9, 3.4) if is_plan else (7.5, 4.8))
        problem = appraiser.problem_for(given)
        kind.user_solutions(problem).plot(problem, priced.record, style.short(title, 40), ax)
        outline_culprits(priced.record, priced.audit.culprits, ax)
    pyplot.close(figure)
    return figure


def _picture(appraiser: Appraiser, given: ReadSolution, priced: PricedSolution, title: str) -> str:
    """The address of an image that holds the image itself. It is "" for an incomplete solution."""
    if not priced.objectives:
        return ""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture.svg")
        style.save(draw(appraiser, given, priced, title), path)
        return f"data:image/svg+xml;base64,{base64.b64encode(path.read_bytes()).decode()}"


def _shown_tables(workings: list[Working]) -> list[ShownTable]:
    is_short = sum(len(working.table) for working in workings) <= MOST_OPEN_ROWS
    shown = []
    for title, table, result in workings:
        rows = [list(map(_as_text, row)) for row in table.head(MOST_ROWS).to_numpy(object)]
        header = [str(column).replace("_", " ") for column in table]
        height = _rows_in_a_part([header, *rows])
        shown.append(
            ShownTable(
                title=title,
                header=header,
                is_number=[pd.api.types.is_numeric_dtype(table[column]) for column in table],
                parts=[rows[start : start + height] for start in range(0, len(rows), height)],
                rows=len(table),
                is_open=is_short or len(table) <= ROWS_IN_A_COLUMN,
                result=result,
            )
        )
    return shown


def _rows_in_a_part(rows: list[list[str]]) -> int:
    """A long, narrow table is cut into as many parts as fit beside each other on a printed page."""
    letters = sum(max(map(len, column)) + LETTERS_BETWEEN for column in zip(*rows))
    across = max(LETTERS_ACROSS // (letters + LETTERS_BETWEEN), 1)
    even_height = math.ceil((len(rows) - 1) / across)
    return min(max(even_height, FEWEST_ROWS_TO_CUT), ROWS_IN_A_COLUMN)


def _as_text(cell: object) -> str:
    if isinstance(cell, float | int):
        return "" if math.isnan(cell) else with_digits(round(cell, 4) or round(cell, 10), DIGITS)
    return "" if cell is None else str(cell)


def _conventions_tried(judge: Judge) -> list[str]:
    """The conventions of every solution for which some value needed an explanation."""
    readings: list[Reading] = []
    for subject in judge.subjects:
        if not subject.all_fit:
            readings += [reading for reading in subject.readings if len(reading) == 1]
    return list(dict.fromkeys(convention.words for (convention,) in readings))


def _unused(judge: Judge) -> list[str]:
    """What the reviewer entered and we did not read, which a reader of the summary must know."""
    manuscript = judge.manuscript
    unused = list(manuscript.unused)
    for case in manuscript.cases:
        unused += case.problem.input_notes()["unused"]
    return [
        manuscript.without_folder(text) for text in unused if text.startswith(("column", "table"))
    ]


def _how_it_was_read(judge: Judge) -> list[tuple[str, list[str]]]:
    """For each case and each solution, what we assumed, left out or doubted."""
    manuscript = judge.manuscript
    notes = []
    for case in manuscript.cases:
        sentences = in_words(case.problem.input_notes())
        sentences += judge.appraisers[case].remarks
        notes.append((f"The problem {case.name}".strip(), sentences))
    for solution in manuscript.solutions:
        notes.append((f"The solution {solution.label}", in_words(solution.given.notes.record())))
    notes.append(("The claims", manuscript.notes))
    return [(name, [manuscript.without_folder(text) for text in texts]) for name, texts in notes]
