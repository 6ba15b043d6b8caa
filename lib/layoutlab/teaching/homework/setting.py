"""`layoutlab homework`: writes a copy for each student, the key and the problem sheets."""

import hmac
import re
import secrets
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.files import atomically, write_text
from layoutlab.core.progress import announced, steps
from layoutlab.planner.tables.text import name_key, read_text
from layoutlab.planner.tables.writing import write_csv
from layoutlab.review.notebook_runs import notebook_text
from layoutlab.teaching.homework.class_list import Student
from layoutlab.teaching.homework.folder import Copy, HomeworkFolder, SetHomework
from layoutlab.teaching.homework.gradebook import as_number_if_negative
from layoutlab.teaching.homework.nbgrader_course import NbgraderCourse
from layoutlab.teaching.homework.notebooks import for_the_student, source_notebook
from layoutlab.teaching.homework.pages import key_page, sheets_page
from layoutlab.teaching.homework.tasks import homework_named

SHORTEST_SECRET = 12  # in characters
CODE_LENGTH = 12  # of a copy's code, in hexadecimal digits
LONGEST_ID_IN_A_FILE_NAME = 40


class Handout(NamedTuple):
    """What `set_homework` has done."""

    homework: SetHomework
    new_copies: list[Copy]


def set_homework(name: str, students: Sequence[Student], path: Path) -> Handout:
    """Give each student a copy. If the folder has this homework already, add only new students.

    Args:
        name: The homework, such as "planning".
        students: The class.
        path: The homework's folder. If it holds a `secret.txt`, the numbers come from that.

    Raises:
        InputError: The folder holds something else. Then nothing is written.
    """
    homework = homework_named(name)
    folder = HomeworkFolder(path)
    copies = _earlier_copies(name, folder)
    secret = _secret_of(folder)

    known = {_id_key(copy.student) for copy in copies}
    new_students = [student for student in students if _id_key(student) not in known]
    new_copies: list[Copy] = []
    for student in new_students:
        tasks = homework.draw(Random(_digest(secret, "numbers", name, student)))
        code = _digest(secret, "code", name, student)[:CODE_LENGTH]
        stem = _free_stem(name, student, code, [*copies, *new_copies])
        new_copies.append(Copy(student, stem, code, tasks))

    # With this record, a run that is interrupted below can simply be started again.
    folder.store(SetHomework(name, homework.title, copies))
    course = NbgraderCourse(folder.course)
    with announced("Writing a notebook for each student."):
        for copy in steps(new_copies, len(new_copies), "notebooks"):
            released = course.release(copy.stem, source_notebook(homework.title, copy))
            text = notebook_text(for_the_student(released))
            write_text(folder.students / f"{copy.stem}.ipynb", text)

    whole = SetHomework(name, homework.title, [*copies, *new_copies])
    folder.store(whole)
    _write_for_the_teacher(whole, folder)
    return Handout(whole, new_copies)


def _id_key(student: Student) -> str:
    """A list that was saved again by a spreadsheet has lost the zeros at the start of its IDs."""
    return name_key(student.id).lstrip("0")


def _earlier_copies(name: str, folder: HomeworkFolder) -> Sequence[Copy]:
    if folder.record.exists():
        earlier = folder.load()
        if earlier.name != name:
            raise InputError(
                f"{folder.path}: holds the homework {earlier.name!r}; choose another folder"
            )
        return earlier.copies
    ours = [folder.students, folder.mailing_list, folder.sheets, folder.key_page, folder.key_table]
    for path in [*ours, folder.gradebook, folder.feedback, folder.course]:
        if path.exists():
            raise InputError(f"{path}: already exists, and a homework never overwrites")
    return []


def _secret_of(folder: HomeworkFolder) -> str:
    """The teacher's secret. A new one is drawn if the folder has none."""
    if not folder.secret.exists():
        write_text(folder.secret, secrets.token_hex(16) + "\n")
    secret = read_text(folder.secret).strip()
    if len(secret) < SHORTEST_SECRET:
        raise InputError(
            f"{folder.secret}: a secret needs at least {SHORTEST_SECRET} characters, or a student "
            "could guess it; delete the file to get a random one"
        )
    return secret


def _digest(secret: str, purpose: str, homework: str, student: Student) -> str:
    """A long number that tells nothing of the secret, or of the digest for any other purpose."""
    message = f"{purpose}/{homework}/{name_key(student.id)}"
    return hmac.new(secret.encode(), message.encode(), "sha256").hexdigest()


def _free_stem(homework: str, student: Student, code: str, others: Sequence[Copy]) -> str:
    """A file name such as "planning-40123". Some file systems ignore the letter case."""
    safe_id = re.sub(r"\W+", "-", student.id)[:LONGEST_ID_IN_A_FILE_NAME].strip("-")
    stem = f"{homework}-{safe_id}"
    if not safe_id or stem.casefold() in {other.stem.casefold() for other in others}:
        return f"{stem}-{code}"
    return stem


def _write_for_the_teacher(homework: SetHomework, folder: HomeworkFolder) -> None:
    write_text(folder.sheets, sheets_page(homework))
    write_text(folder.key_page, key_page(homework))
    addresses = []
    answers = []
    for copy in homework.copies:
        student = copy.student
        who = {"id": student.id, "name": student.name}
        addresses.append(who | {"email": student.email, "notebook": f"{copy.stem}.ipynb"})
        key = {label: as_number_if_negative(one.answer) for label, one in copy.questions.items()}
        answers.append(who | key)
    for path, rows in {folder.mailing_list: addresses, folder.key_table: answers}.items():
        with atomically(path) as draft:
            write_csv(pd.DataFrame(rows, dtype=object), draft)
    folder.returned.mkdir(exist_ok=True)
