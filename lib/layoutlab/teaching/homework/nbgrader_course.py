"""Every call of nbgrader's converters and of its database.

nbgrader has one set of tests for an assignment, and our students all have other numbers. So each
copy is an assignment of its own, with one student. Both have the copy's `stem` as their name.
"""

import io
import logging
import os
import sysconfig
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.converters import Autograde, GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import Execute
from traitlets.config import Config

from layoutlab.core.files import write_text
from layoutlab.review.notebook_runs import notebook_text
from layoutlab.teaching.homework.execution import PersistentExecute
from layoutlab.teaching.homework.notebooks import TEST_PREFIX

NOTEBOOK = "homework"  # the name of each assignment's one notebook
SECONDS_TO_WAIT_FOR_DATABASE = 60  # several processes write to it


class NbgraderFailure(RuntimeError):
    """nbgrader could not convert a notebook."""


class EarnedMark(NamedTuple):
    """What a question has earned in the tests, and what the teacher has given instead, if any."""

    automatic: float
    by_hand: float | None

    @property
    def value(self) -> float:
        """The mark that counts."""
        return self.automatic if self.by_hand is None else self.by_hand


class _OneNotebook:
    """A converter's search for notebooks fails in a folder whose name has a bracket."""

    def init_notebooks(self: Any) -> None:
        folder = self._format_source(self.coursedir.assignment_id, self.coursedir.student_id)
        self.assignments = {folder: [f"{folder}{os.sep}{NOTEBOOK}.ipynb"]}


class _Generator(_OneNotebook, GenerateAssignment):
    pass


class _Autograder(_OneNotebook, Autograde):
    pass


class NbgraderCourse:
    """A course directory of nbgrader, with its usual folders and its `gradebook.db`."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        database = self.root / "gradebook.db"
        self.address = f"sqlite:///{database}?timeout={SECONDS_TO_WAIT_FOR_DATABASE}"

    def release(self, stem: str, source: NotebookNode) -> NotebookNode:
        """Store a source's tests, and return the notebook without them and its solutions."""
        self._write(source, "source", stem)
        self._create_database()
        config = Config({"ClearSolutions": {"code_stub": {"python": ""}}})
        self._convert(_Generator, stem, config)
        return self.released(stem)

    def released(self, stem: str) -> NotebookNode:
        """The notebook that `release` returned."""
        return nbformat.read(self._path("release", stem), as_version=4)

    def autograde(
        self, stem: str, submitted: NotebookNode, seconds_for_a_cell: int
    ) -> NotebookNode:
        """Run a notebook with its hidden tests, and store the marks. Marks by hand stay."""
        self._write(submitted, "submitted", stem, stem)
        usual_steps = Autograde.autograde_preprocessors.default()
        steps = [PersistentExecute if step is Execute else step for step in usual_steps]
        config = Config(
            {
                "Execute": {"timeout": seconds_for_a_cell},
                "Autograde": {"autograde_preprocessors": steps, "permissions": 644},
            }
        )
        self._convert(_Autograder, stem, config)
        return nbformat.read(self._path("autograded", stem, stem), as_version=4)

    def autograded(self, stem: str) -> NotebookNode | None:
        """The notebook as it was last run, if it has been."""
        path = self._path("autograded", stem, stem)
        return nbformat.read(path, as_version=4) if path.exists() else None

    def marks(self, stems: list[str]) -> dict[str, dict[str, EarnedMark]]:
        """Each copy's marks by their labels. A copy that was never marked has none."""
        marks: dict[str, dict[str, EarnedMark]] = {stem: {} for stem in stems}
        with _quietly(), Gradebook(self.address) as gradebook:
            for stem in stems:
                try:
                    grades = gradebook.find_submission_notebook(NOTEBOOK, stem, stem).grades
                except MissingEntry:
                    continue
                for grade in grades:
                    label = grade.name.removeprefix(TEST_PREFIX)
                    marks[stem][label] = EarnedMark(grade.auto_score or 0, grade.manual_score)
        return marks

    def set_by_hand(self, stem: str, marks: Mapping[str, float | None]) -> None:
        """Give marks by hand, by their labels. None goes back to the automatic mark."""
        with _quietly(), Gradebook(self.address) as gradebook:
            gradebook.update_or_create_student(stem)
            gradebook.update_or_create_submission(stem, stem)  # it may have come on paper
            for label, mark in marks.items():
                grade = gradebook.find_grade(TEST_PREFIX + label, NOTEBOOK, stem, stem)
                grade.manual_score = mark
                grade.needs_manual_grade = False
            gradebook.db.commit()

    def _path(self, *folders: str) -> Path:
        return self.root.joinpath(*folders, f"{NOTEBOOK}.ipynb")

    def _write(self, notebook: NotebookNode, *folders: str) -> None:
        write_text(self._path(*folders), notebook_text(notebook))

    def _create_database(self) -> None:
        """For a new database, nbgrader calls the program `alembic`, which lies beside Python."""
        if (self.root / "gradebook.db").exists():
            return
        earlier = os.environ.get("PATH", "")
        os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), earlier])
        try:
            Gradebook(self.address).close()
        finally:
            os.environ["PATH"] = earlier

    def _convert(self, converter_type: type, stem: str, config: Config) -> None:
        course = CourseDirectory(
            root=str(self.root), db_url=self.address, assignment_id=stem, student_id=stem
        )
        with _quietly() as log:
            try:
                converter_type(coursedir=course, config=config, force=True).start()
            except NbGraderException:
                raise NbgraderFailure(_last_error_in(log.getvalue())) from None


@contextmanager
def _quietly() -> Iterator[io.StringIO]:
    """Keep nbgrader's log and warnings from the screen, and yield the log.

    It logs every test that it puts back, and SQLAlchemy warns of how it adds a submission.
    """
    text = io.StringIO()
    logger = logging.getLogger("traitlets")
    handler = logging.StreamHandler(text)
    logger.addHandler(handler)
    logger.propagate = False
    try:
        with warnings.catch_warnings(action="ignore"):
            yield text
    finally:
        logger.propagate = True
        logger.removeHandler(handler)


def _last_error_in(log: str) -> str:
    """The last line of the log's traceback, which names the error."""
    traceback, _, _ = log.rpartition("Traceback")[2].partition("\n\n")
    return traceback.strip().rpartition("\n")[2]
