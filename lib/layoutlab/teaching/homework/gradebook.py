"""The gradebook as a CSV file, and what the teacher has typed into it.

Each row ends with a record of its marks as we wrote them. A mark that differs from that record was
typed by hand. So the file alone shows the teacher's changes, even if it is an older one that has
been saved over ours.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from layoutlab.core.errors import InputError, warn
from layoutlab.core.files import atomically, read_json, write_json
from layoutlab.planner.tables.grids import from_csv
from layoutlab.planner.tables.text import ascii_digits, clean, name_key
from layoutlab.planner.tables.writing import FORMULA_STARTS, write_csv
from layoutlab.teaching.homework.folder import Copy, HomeworkFolder
from layoutlab.teaching.homework.nbgrader_course import EarnedMark
from layoutlab.teaching.homework.tasks import plain

TOTAL = "total"
BY_HAND = "by hand"
COMMENT = "comment"
FEEDBACK = "feedback"
RECORD = "as written (do not edit)"  # such as "2+0+3=5"
OUR_TEXTS = ("name", "status", "notes")
WRITTEN_ANEW = ("id", *OUR_TEXTS, TOTAL, "out of", BY_HAND, FEEDBACK, RECORD)
OWN_NOTES = "your notes"  # where a text goes that the teacher has typed over one of ours
NEGATIVE_NUMBER = re.compile(r"-\d+([.,]\d+)?")

Cells = dict[str, str]  # one row of the file, by header


@dataclass(frozen=True)
class Entries:
    """What the teacher has typed into one student's row.

    Attributes:
        marks: The marks that were changed, by label. None stands for one that was deleted.
        total: A total that replaces the sum of the marks.
        comment: A comment for the student.
        own_columns: The cells in columns that the teacher has added.
    """

    marks: Mapping[str, float | None] = field(default_factory=dict)
    total: float | None = None
    comment: str = ""
    own_columns: Cells = field(default_factory=dict)


class Typed(NamedTuple):
    """The entries by each copy's stem, and the rows that the teacher has added."""

    entries: dict[str, Entries]
    own_rows: list[Cells]


class StudentMarks(NamedTuple):
    """One student's line in the gradebook."""

    copy: Copy
    status: str
    notes: list[str]
    marks: dict[str, EarnedMark]
    entries: Entries

    @property
    def total(self) -> float:
        """The sum of the marks, unless the teacher has typed another total."""
        if self.entries.total is not None:
            return self.entries.total
        return sum(mark.value for mark in self.marks.values())

    @property
    def by_hand(self) -> list[str]:
        """The labels of the marks that the teacher has given, and "total" if that is one."""
        labels = [label for label, mark in self.marks.items() if mark.by_hand is not None]
        return labels if self.entries.total is None else [*labels, TOTAL]


def read_typed(folder: HomeworkFolder, copies: Sequence[Copy], encoding: str | None) -> Typed:
    """What the teacher has typed. Raises an InputError if any of it could be lost or misread."""
    path = folder.gradebook
    typed = Typed({}, [])
    grid_rows = from_csv(path, encoding).rows if path.exists() else []
    if not grid_rows:
        return typed
    header, *rows = grid_rows
    width = max(len(row.cells) for row in grid_rows)
    missing_headers = [""] * (width - len(header.cells))
    headers = _distinct_headers([*map(str, header.cells), *missing_headers])
    for needed in (TOTAL, BY_HAND, RECORD, *_question_headers(copies[0]).values()):
        if needed not in headers:
            raise InputError(
                f"{path}: the first row lacks the header {needed!r}, so we cannot tell which marks "
                "you have typed; put the column back, or move the file away to get a new one"
            )

    by_feedback = {f"{copy.stem}.html": copy for copy in copies}
    by_id = {name_key(copy.student.id): copy for copy in copies}
    written_texts = _written_texts(folder)
    for row in rows:
        cells = dict.fromkeys(headers, "") | dict(zip(headers, map(str, row.cells)))
        # The file's name goes first, because a spreadsheet drops the zeros at the start of an ID.
        copy = by_feedback.get(cells.get(FEEDBACK, "")) or by_id.get(name_key(cells.get("id", "")))
        place = f"{path}, row {row.number}"
        if copy is None:
            typed.own_rows.append(cells)
        elif copy.stem in typed.entries:
            raise InputError(f"{place}: a second row for {copy.student.described}; keep only one")
        else:
            _rescue_typed_texts(cells, written_texts.get(copy.stem, []), place)
            typed.entries[copy.stem] = _entries_in(cells, copy, place)
    return typed


def _written_texts(folder: HomeworkFolder) -> dict[str, list[str]]:
    """Every name, status and note that we have ever written for each copy."""
    return read_json(folder.written_texts) if folder.written_texts.exists() else {}


def _rescue_typed_texts(cells: Cells, written: list[str], place: str) -> None:
    """Move what the teacher has typed into a column that we write anew into one that we keep."""
    for header in OUR_TEXTS:
        text = _without_apostrophe(cells.get(header, ""))
        if not text or text in written:
            continue
        if header == "notes":  # the teacher may have added to ours
            for ours in sorted(written, key=len, reverse=True):
                text = text.removeprefix(ours).strip()
        cells[OWN_NOTES] = f"{cells.get(OWN_NOTES, '')} ({header}: {text})".strip()
        warn(f"{place}: we write {header!r} anew, so your text has moved to {OWN_NOTES!r}")


def _distinct_headers(headers: list[str]) -> list[str]:
    """A column that the teacher has added may have no header, or the header of another."""
    distinct: list[str] = []
    for number, header in enumerate(headers, start=1):
        if not header or header in distinct:
            header = f"{header} column {number}".strip()
        distinct.append(header)
    return distinct


def _question_headers(copy: Copy) -> dict[str, str]:
    """The header of each question, such as "2a (of 3)". Alone, "2a" could be read as 2 a.m."""
    return {label: f"{label} (of {one.points})" for label, one in copy.questions.items()}


def _entries_in(cells: Cells, copy: Copy, place: str) -> Entries:
    headers = _question_headers(copy)
    record = re.split("[+=]", _without_apostrophe(cells[RECORD]))
    if not cells[RECORD]:  # the teacher has added this row, so all that it holds is typed
        record = [""] * (len(headers) + 1)
    if len(record) != len(headers) + 1:
        raise InputError(f"{place}, column {RECORD!r}: it has been changed; undo that")
    *written_marks, written_total = (_number(text, place, RECORD) for text in record)

    marks = {label: _number(cells[header], place, header) for label, header in headers.items()}
    changed = {}
    for (label, mark), written in zip(marks.items(), written_marks):
        if mark != written:
            changed[label] = mark
            _warn_if_out_of_range(mark, copy.questions[label].points, place, headers[label])

    total = _number(cells[TOTAL], place, TOTAL)
    if total == written_total:
        is_typed = TOTAL in cells[BY_HAND]
        if is_typed and changed:
            warn(f"{place}: the total stays as you once typed it; delete it to get the new sum")
    else:  # a teacher who changes a mark may correct the sum too, and that is no total by hand
        new_sum = sum(mark or 0 for mark in marks.values())
        is_typed = total is not None and not math.isclose(total, new_sum)

    ours = (*WRITTEN_ANEW, COMMENT, *headers.values())
    own_columns = {header: text for header, text in cells.items() if header not in ours}
    comment = _without_apostrophe(cells.get(COMMENT, ""))
    return Entries(changed, total if is_typed else None, comment, own_columns)


def _number(text: str, place: str, header: str) -> float | None:
    """A mark, with a decimal point or a decimal comma. An empty cell gives None."""
    digits = ascii_digits(text).replace(",", ".").replace("٫", ".")
    if not digits:
        return None
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", digits):
        raise InputError(
            f"{place}, column {header!r}: {text!r} is not a number; words go into {COMMENT!r}"
        )
    return float(digits)


def _warn_if_out_of_range(mark: float | None, points: int, place: str, header: str) -> None:
    if mark is not None and not 0 <= mark <= points:
        warn(f"{place}, column {header!r}: {plain(mark)} is not from 0 to {points}, but counts")


def _without_apostrophe(text: str) -> str:
    """The text without the apostrophe that kept a spreadsheet from taking it for a formula."""
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def write_gradebook(
    folder: HomeworkFolder, results: Sequence[StudentMarks], own_rows: Sequence[Cells]
) -> None:
    """Write a row for each student, and then the rows that the teacher has added."""
    rows = [*map(_cells_of, results), *own_rows]
    written_texts = _written_texts(folder)
    for result, row in zip(results, rows):
        texts = written_texts.setdefault(result.copy.stem, [])
        texts += sorted({clean(row[header]) for header in OUR_TEXTS} - set(texts))
    write_json(folder.written_texts, written_texts)

    table = pd.DataFrame(rows).fillna("").map(as_number_if_negative)
    with atomically(folder.gradebook) as draft:
        write_csv(table, draft)


def _cells_of(result: StudentMarks) -> Cells:
    copy = result.copy
    headers = _question_headers(copy)
    marks = {header: plain(result.marks[label].value) for label, header in headers.items()}
    return {
        "id": copy.student.id,
        "name": copy.student.name,
        TOTAL: plain(result.total),
        "out of": str(copy.points),
        "status": result.status,
        **marks,
        BY_HAND: ", ".join(result.by_hand),
        COMMENT: result.entries.comment,
        "notes": " ".join(result.notes),
        FEEDBACK: f"{copy.stem}.html",
        RECORD: f"{'+'.join(marks.values())}={plain(result.total)}",
        **result.entries.own_columns,
    }


def as_number_if_negative(text: str) -> str | float:
    """As text, -2 would get an apostrophe in a CSV file, and a spreadsheet's sums would miss it."""
    if NEGATIVE_NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    return text
