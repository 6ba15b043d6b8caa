"""`layoutlab mark`: marks the returned notebooks, and writes the gradebook and the feedback."""

import hashlib
import multiprocessing
import os
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

import joblib

from layoutlab.core.errors import InputError, warn
from layoutlab.core.files import read_json, to_json, write_json, write_text
from layoutlab.core.phrases import counted, listed
from layoutlab.core.progress import say
from layoutlab.review.notebook_runs import kernel_environment
from layoutlab.teaching.homework import DEFAULT_SECONDS_FOR_A_CELL
from layoutlab.teaching.homework.folder import Copy, HomeworkFolder, SetHomework
from layoutlab.teaching.homework.gradebook import (
    Entries,
    StudentMarks,
    Typed,
    read_typed,
    write_gradebook,
)
from layoutlab.teaching.homework.nbgrader_course import EarnedMark, NbgraderCourse, NbgraderFailure
from layoutlab.teaching.homework.notebooks import for_marking
from layoutlab.teaching.homework.pages import feedback_page
from layoutlab.teaching.homework.returned import NO_ANSWERS, Submission, find_returns
from layoutlab.teaching.homework.run_notes import troubles

MOST_AT_A_TIME = 4  # notebooks

MARKED = "marked"
WITH_ERRORS = "marked, with errors"
BLANK = "blank"
MISSING = "missing"
UNREADABLE = "unreadable"
FAILED = "could not be run"


class RunOutcome(NamedTuple):
    """How the marking of one notebook went.

    Attributes:
        status: One of the six above.
        notes: What went wrong. The student sees them too.
        checksum: Of the code that was run, or "" if none was.
    """

    status: str
    notes: list[str]
    checksum: str = ""


def mark(
    path: Path,
    returned: Path | None = None,
    seconds_for_a_cell: int = DEFAULT_SECONDS_FOR_A_CELL,
    encoding: str | None = None,
) -> list[StudentMarks]:
    """Run the students' notebooks with the hidden tests. What the teacher has typed is kept.

    Args:
        path: The homework's folder.
        returned: A further folder with students' files, besides the subfolder `returned` and
            those of earlier runs.
        seconds_for_a_cell: After this time, a cell is stopped.
        encoding: That of the gradebook, if a spreadsheet has saved it in another one.

    Returns:
        The lines of the gradebook.
    """
    folder = HomeworkFolder(path)
    homework = folder.load()
    if not homework.copies:
        raise InputError(f"{path}: was not finished; run `layoutlab homework` for it again")
    with warnings.catch_warnings(action="ignore"):
        read_typed(folder, homework.copies, encoding)  # a fault should show before the long run
    if folder.gradebook.with_suffix(".xlsx").exists():
        warn(f"{folder.gradebook.with_suffix('.xlsx')} is not read; save your changes as CSV")

    submissions, strays = find_returns(_folders_to_mark(folder, returned), homework.copies)
    if strays:
        warn(f"these files belong to no student that we know: {listed(strays)}")
    _run_all(folder, homework.copies, submissions, seconds_for_a_cell)

    typed = read_typed(folder, homework.copies, encoding)  # the teacher may have typed meanwhile
    results = _write_feedback(folder, homework, submissions, typed)
    write_gradebook(folder, results, typed.own_rows)
    return results


def _folders_to_mark(folder: HomeworkFolder, further: Path | None) -> list[Path]:
    """A folder stays on the list, or the next run would fall back to a student's older notebook."""
    root = folder.path.resolve()
    names = [folder.returned.name]
    if folder.marked_folders.exists():
        names = read_json(folder.marked_folders)
    if further:
        _expect_returned_work(further, folder)
        further = further.resolve()
        if further.is_relative_to(root):  # so it is still found if the homework is moved
            further = further.relative_to(root)
        names = list(dict.fromkeys([*names, further.as_posix()]))
        write_json(folder.marked_folders, names)
    return [root / name for name in names]


def _expect_returned_work(returned: Path, folder: HomeworkFolder) -> None:
    if not returned.is_dir():
        advice = "unpack it first" if returned.is_file() else "there is none of this name"
        raise InputError(f"{returned}: expected a folder of returned notebooks; {advice}")
    given = returned.resolve()
    for ours in (folder.course.resolve(), folder.students.resolve(), folder.feedback.resolve()):
        if ours.is_relative_to(given) or given.is_relative_to(ours):
            raise InputError(
                f"{returned}: holds the homework's own files; put the returned notebooks into "
                f"{folder.returned}"
            )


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
        if _stored_outcome(folder, copy) != RunOutcome(MARKED, [], _checksum(file.code_cells)):
            waiting[copy.stem] = file.code_cells
    if not waiting:
        return

    say(f"Running {counted(len(waiting), 'notebook')}. The students' code runs with your rights.")
    students = {copy.stem: copy.student for copy in copies}
    course = NbgraderCourse(folder.course)
    marked_before = [stem for stem in waiting if course.autograded(stem)]
    before = course.marks(marked_before)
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
                say(f"{count} of {len(waiting)}: {students[stem].described}: {outcome.status}")
        finally:
            pool.shutdown(cancel_futures=True)

    for stem, marks in course.marks(marked_before).items():
        old = sum(mark.automatic for mark in before[stem].values())
        new = sum(mark.automatic for mark in marks.values())
        if new != old:
            say(f"{students[stem].described}: the automatic marks went from {old:g} to {new:g}.")


def _run_one(root: Path, stem: str, code_cells: list[str], seconds_for_a_cell: int) -> RunOutcome:
    course = NbgraderCourse(root)
    submitted = for_marking(code_cells, course.released(stem))
    try:
        try:
            autograded = course.autograde(stem, submitted, seconds_for_a_cell)
        except NbgraderFailure:  # two kernels that start together may choose the same port
            autograded = course.autograde(stem, submitted, seconds_for_a_cell)
    except NbgraderFailure as failure:
        return RunOutcome(FAILED, [f"The marking stopped with {failure}."])
    notes = troubles(autograded)
    return RunOutcome(WITH_ERRORS if notes else MARKED, notes, _checksum(code_cells))


def _checksum(code_cells: list[str]) -> str:
    return hashlib.sha256(to_json(code_cells).encode()).hexdigest()


def _stored_outcome(folder: HomeworkFolder, copy: Copy) -> RunOutcome | None:
    path = folder.outcomes / f"{copy.stem}.json"
    return RunOutcome(**read_json(path)) if path.exists() else None


def _outcome_of(folder: HomeworkFolder, copy: Copy, submission: Submission) -> RunOutcome:
    """Earlier marks stand if there is no notebook now, as when its folder has been deleted."""
    stored = _stored_outcome(folder, copy)
    file = submission.file
    if file is None:
        return stored or RunOutcome(MISSING, ["No notebook was found."])
    if file.code_cells is not None and stored:
        return stored
    fault = f"The file {file.fault}."
    if stored:
        return stored._replace(notes=[f"{fault} The marks are for an earlier one.", *stored.notes])
    return RunOutcome(BLANK if file.fault == NO_ANSWERS else UNREADABLE, [fault])


def _write_feedback(
    folder: HomeworkFolder,
    homework: SetHomework,
    submissions: Mapping[str, Submission],
    typed: Typed,
) -> list[StudentMarks]:
    """Store the typed marks, write each student's page, and return the gradebook's lines."""
    course = NbgraderCourse(folder.course)
    for stem, entries in typed.entries.items():
        if entries.marks:
            course.set_by_hand(stem, entries.marks)
    stored_marks = course.marks([copy.stem for copy in homework.copies])

    results = []
    for copy in homework.copies:
        submission = submissions[copy.stem]
        outcome = _outcome_of(folder, copy, submission)
        marks = dict.fromkeys(copy.questions, EarnedMark(0, None)) | stored_marks[copy.stem]
        entries = typed.entries.get(copy.stem, Entries())
        result = StudentMarks(copy, outcome.status, outcome.notes, marks, entries)
        page = feedback_page(homework.title, result, course.autograded(copy.stem))
        write_text(folder.feedback / f"{copy.stem}.html", page)
        # The remarks on the files may name other students, so only the gradebook has them.
        results.append(result._replace(notes=[*outcome.notes, *submission.remarks]))
    return results
