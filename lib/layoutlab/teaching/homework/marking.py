"""`layoutlab mark`: marks the returned notebooks, and writes the gradebook and the feedback."""

import hashlib
import multiprocessing
import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

import joblib

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.core.files import read_json, to_json, write_json, write_text
from layoutlab.core.phrases import counted, listed
from layoutlab.review.notebook_runs import kernel_environment
from layoutlab.teaching.homework import DEFAULT_SECONDS_FOR_A_CELL
from layoutlab.teaching.homework.folder import Copy, HomeworkFolder, SetHomework
from layoutlab.teaching.homework.gradebook import (
    Entries,
    Standing,
    Typed,
    read_typed,
    write_gradebook,
)
from layoutlab.teaching.homework.nbgrader_course import Mark, NbgraderCourse, NbgraderFailure
from layoutlab.teaching.homework.notebooks import for_marking
from layoutlab.teaching.homework.pages import feedback_page
from layoutlab.teaching.homework.returned import Submission, find_returns
from layoutlab.teaching.homework.run_notes import troubles

MOST_AT_A_TIME = 4  # notebooks

MARKED = "marked"
WITH_ERRORS = "marked, with errors"
MISSING = "missing"
UNREADABLE = "unreadable"
FAILED = "could not be run"


class Outcome(NamedTuple):
    """How the marking of one notebook went.

    Attributes:
        status: One of the five above.
        notes: What went wrong. The student sees them too.
        checksum: Of the code that was run, or "" if none was.
    """

    status: str
    notes: list[str]
    checksum: str = ""


def mark(
    path: Path, returned: Path | None = None, seconds_for_a_cell: int = DEFAULT_SECONDS_FOR_A_CELL
) -> list[Standing]:
    """Run the students' notebooks with the hidden tests. What the teacher has typed is kept.

    Args:
        path: The homework's folder.
        returned: The folder with the students' files. Default: its subfolder `returned`.
        seconds_for_a_cell: After this time, a cell is stopped.

    Returns:
        The lines of the gradebook.
    """
    folder = HomeworkFolder(path)
    homework = folder.load()
    if not homework.copies:
        raise InputError(f"{path}: was not finished; run `layoutlab homework` for it again")
    returned = _checked_folder(returned or folder.returned, folder)
    read_typed(folder.gradebook, homework.copies)  # a fault in it should show before the long run
    if folder.gradebook.with_suffix(".xlsx").exists():
        _warn(f"{folder.gradebook.with_suffix('.xlsx')} is not read; save your changes as CSV")

    submissions, strays = find_returns(returned, homework.copies)
    if strays:
        _warn(f"{returned}: we could not tell whose these are: {listed(strays)}")
    _run_all(folder, homework.copies, submissions, seconds_for_a_cell)

    typed = read_typed(folder.gradebook, homework.copies)  # the teacher may have typed meanwhile
    standings = _write_feedback(folder, homework, submissions, typed)
    write_gradebook(folder.gradebook, standings, typed.own_rows)
    return standings


def _checked_folder(returned: Path, folder: HomeworkFolder) -> Path:
    if not returned.is_dir():
        advice = "unpack it first" if returned.is_file() else "there is none of this name"
        raise InputError(f"{returned}: expected a folder of returned notebooks; {advice}")
    course = folder.course.resolve()
    if course.is_relative_to(returned.resolve()) or returned.resolve().is_relative_to(course):
        raise InputError(
            f"{returned}: holds the solved notebooks too; put the returned ones into "
            f"{folder.returned}"
        )
    return returned


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def _run_all(
    folder: HomeworkFolder,
    copies: Sequence[Copy],
    submissions: Mapping[str, Submission],
    seconds_for_a_cell: int,
) -> None:
    """Run each notebook that is new or changed, or that had an error. Store each outcome."""
    waiting = {}
    for copy in copies:
        file = submissions[copy.stem].file
        if file is None or file.code_cells is None:
            continue
        if _stored_outcome(folder, copy) != Outcome(MARKED, [], _checksum(file.code_cells)):
            waiting[copy.stem] = file.code_cells
    if not waiting:
        return

    _say(f"Running {counted(len(waiting), 'notebook')}. The students' code runs with your rights.")
    students = {copy.stem: copy.student for copy in copies}
    workers = min(MOST_AT_A_TIME, joblib.cpu_count(), len(waiting))
    with kernel_environment(None):
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread would count against the memory limit
        # Threads would not do, because nbgrader changes the working directory.
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
        try:
            stems = {
                pool.submit(_run_one, folder.course, stem, code_cells, seconds_for_a_cell): stem
                for stem, code_cells in waiting.items()
            }
            for count, finished in enumerate(as_completed(stems), start=1):
                stem = stems[finished]
                outcome = finished.result()
                write_json(folder.outcomes / f"{stem}.json", outcome._asdict())
                _say(f"{count} of {len(waiting)}: {students[stem].described}: {outcome.status}")
        finally:
            pool.shutdown(cancel_futures=True)


def _run_one(root: Path, stem: str, code_cells: list[str], seconds_for_a_cell: int) -> Outcome:
    course = NbgraderCourse(root)
    submitted = for_marking(code_cells, course.released(stem))
    try:
        try:
            autograded = course.autograde(stem, submitted, seconds_for_a_cell)
        except NbgraderFailure:  # now and then, two kernels that start together take one port
            autograded = course.autograde(stem, submitted, seconds_for_a_cell)
    except NbgraderFailure as failure:
        return Outcome(FAILED, [f"The marking stopped with {failure}."])
    notes = troubles(autograded)
    return Outcome(WITH_ERRORS if notes else MARKED, notes, _checksum(code_cells))


def _checksum(code_cells: list[str]) -> str:
    return hashlib.sha256(to_json(code_cells).encode()).hexdigest()


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _stored_outcome(folder: HomeworkFolder, copy: Copy) -> Outcome | None:
    path = folder.outcomes / f"{copy.stem}.json"
    return Outcome(**read_json(path)) if path.exists() else None


def _outcome_of(folder: HomeworkFolder, copy: Copy, submission: Submission) -> Outcome:
    """Earlier marks stand if there is no notebook now, as with a folder of only the late work."""
    stored = _stored_outcome(folder, copy)
    file = submission.file
    if file is None:
        return stored or Outcome(MISSING, ["No notebook was found."])
    if file.code_cells is not None and stored:
        return stored
    fault = f"The file {file.fault}."
    if stored:
        return stored._replace(notes=[f"{fault} The marks are for an earlier one.", *stored.notes])
    return Outcome(UNREADABLE, [fault])


def _write_feedback(
    folder: HomeworkFolder,
    homework: SetHomework,
    submissions: Mapping[str, Submission],
    typed: Typed,
) -> list[Standing]:
    """Store the marks that the teacher has typed, write each page, and return all standings."""
    course = NbgraderCourse(folder.course)
    for stem, entries in typed.entries.items():
        if entries.marks:
            course.set_by_hand(stem, entries.marks)
    stored_marks = course.marks([copy.stem for copy in homework.copies])

    standings = []
    for copy in homework.copies:
        submission = submissions[copy.stem]
        outcome = _outcome_of(folder, copy, submission)
        marks = dict.fromkeys(copy.questions, Mark(0, None)) | stored_marks[copy.stem]
        entries = typed.entries.get(copy.stem, Entries())
        standing = Standing(copy, outcome.status, outcome.notes, marks, entries)
        page = feedback_page(homework.title, standing, course.autograded(copy.stem))
        write_text(folder.feedback / f"{copy.stem}.html", page)
        # The remarks on the files may name other students, so only the gradebook has them.
        standings.append(standing._replace(notes=[*outcome.notes, *submission.remarks]))
    return standings
