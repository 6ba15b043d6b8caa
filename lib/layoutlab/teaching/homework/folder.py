"""What lies where in a homework's folder, and the record of what each student was set.

Marking reads the tasks from that record, and never draws them again. So a later release marks
the very tasks that were handed out.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from layoutlab.core.errors import InputError
from layoutlab.core.files import FORMAT, read_json, write_json
from layoutlab.teaching.homework.class_list import Student
from layoutlab.teaching.homework.tasks import HomeworkQuestion, HomeworkTask, all_questions


@dataclass(frozen=True)
class Copy:
    """One student's copy of a homework.

    Attributes:
        student: Whose it is.
        stem: The name of its files, without the ending. It is also its name in nbgrader.
        code: A code in the notebook, by which a renamed file is recognised.
        tasks: The tasks, with this student's numbers and answers.
    """

    student: Student
    stem: str
    code: str
    tasks: Sequence[HomeworkTask]

    @property
    def questions(self) -> dict[str, HomeworkQuestion]:
        """The questions by their labels, such as "2a"."""
        return all_questions(self.tasks)

    @property
    def points(self) -> int:
        """The most that the copy can earn."""
        return sum(question.points for question in self.questions.values())


@dataclass(frozen=True)
class SetHomework:
    """A homework that has been set, with every student's copy."""

    name: str
    title: str
    copies: Sequence[Copy]


class HomeworkFolder:
    """The paths in the folder of one homework. Only `students` and `feedback` are for students."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.students = path / "students"
        self.mailing_list = path / "students.csv"
        self.sheets = path / "sheets.html"
        self.key_page = path / "key.html"
        self.key_table = path / "key.csv"
        self.secret = path / "secret.txt"
        self.returned = path / "returned"
        self.gradebook = path / "gradebook.csv"
        self.feedback = path / "feedback"
        self.course = path / "nbgrader"
        self.record = self.course / "homework.json"
        self.outcomes = self.course / "outcomes"
        self.marked_folders = self.course / "marked_folders.json"
        self.written_texts = self.course / "written_texts.json"

    def store(self, homework: SetHomework) -> None:
        """Record what was set."""
        write_json(self.record, {"format": FORMAT, **asdict(homework)})

    def load(self) -> SetHomework:
        """What was set. Raises an InputError if this is no homework's folder."""
        if not self.record.is_file():
            raise InputError(
                f"{self.path}: holds no homework; expected a folder that `layoutlab homework` wrote"
            )
        stored = read_json(self.record)
        if stored["format"] != FORMAT:
            raise InputError(f"{self.record}: a later release of layoutlab wrote it")
        copies = [_restored_copy(copy) for copy in stored["copies"]]
        return SetHomework(stored["name"], stored["title"], copies)


def _restored_copy(stored: dict[str, Any]) -> Copy:
    tasks = []
    for task in stored["tasks"]:
        questions = [HomeworkQuestion(**question) for question in task["questions"]]
        tasks.append(HomeworkTask(**task | {"questions": questions}))
    return Copy(Student(*stored["student"]), stored["stem"], stored["code"], tasks)
