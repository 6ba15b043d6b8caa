"""Reads the students from a class list, as a registrar or a learning platform exports it.

Only the ID, the name and the e-mail address are read. The list may have a title above its header,
totals below it, any other columns, and a sheet for each section.
"""

import re
from pathlib import Path
from typing import NamedTuple

from layoutlab.core.errors import InputError, warn
from layoutlab.core.phrases import listed
from layoutlab.planner.tables.grids import TITLE_ROWS, Grid, Row, Unusable
from layoutlab.planner.tables.sources import contents_of
from layoutlab.planner.tables.text import ascii_digits, fold, name_key

# The headers of each column. If a list has several of them, the one listed first is taken.
HEADERS = {
    "id": "student id | student number | student no | student id number | student code "
    "| matriculation number | matric no | registration number | reg no | roll number | roll no "
    "| enrolment number | enrollment number | matrikelnummer | شماره دانشجویی | کد دانشجویی "
    "| sis user id | org defined id | id number | id no | id | user id | netid | username | login",
    "name": "student name | full name | name | student | name and surname | نام و نام خانوادگی",
    "first name": "first name | first names | given name | given names | forename | first "
    "| vorname | نام",
    "last name": "last name | family name | surname | last | nachname | نام خانوادگی",
    "email": "email | email address | student email | mail | ایمیل",
}
# What a spreadsheet makes of a long ID that it takes for a number, such as 4.01234E+11.
SHORTENED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
LABEL = re.compile(r".*:.*|total\b.*", re.IGNORECASE)  # such as "Instructor:" or "Total 40"
WITH_NEEDLESS_DECIMAL = re.compile(r"\d+\.0")


class Student(NamedTuple):
    """One student. The name and the address may be empty."""

    id: str
    name: str
    email: str

    @property
    def described(self) -> str:
        """The name with the ID, or whichever of the two there is."""
        if self.name in ("", self.id):
            return self.id
        return f"{self.name} ({self.id})"


class ClassList(NamedTuple):
    """The students in their order, and the header of the column that tells them apart."""

    students: list[Student]
    id_header: str


class _Header(NamedTuple):
    row: Row
    columns: dict[str, int]  # the position of each column of HEADERS that the list has

    @property
    def id_column(self) -> int | None:
        """Without a column of IDs, the address serves as one. Without that too, there is none."""
        return self.columns.get("id", self.columns.get("email"))


def read_class_list(
    path: Path, id_column: str | None = None, encoding: str | None = None
) -> ClassList:
    """Read a CSV file or a workbook. A sheet or a row that is left out gets an `InputWarning`.

    Args:
        path: The file.
        id_column: The header of the students' IDs, if it is not one that we know.
        encoding: That of a CSV file without a byte-order mark.

    Raises:
        InputError: No header or no student was found, or two students have one ID.
    """
    if path.is_dir():
        raise InputError(f"{path}: is a folder; expected a class list as a CSV or .xlsx file")
    grids = [page.load() for page in contents_of(path, encoding).pages if not page.is_hidden]
    students: dict[str, Student] = {}
    id_header = "the names"
    for grid in grids:
        header = _find_header(grid, id_column)
        if header is None:
            if grid.rows:
                warn(f"{grid.origin} is left out, as it has no header that we know")
            continue
        if header.id_column is not None:
            id_header = f"the column {str(header.row.cells[header.id_column])!r}"
        for place, student in _students_in(grid, header).items():
            _add(students, student, place, has_id=header.id_column is not None)

    if not students:
        wanted = repr(id_column) if id_column else "such as 'Student ID', 'Name' or 'Email'"
        found = listed(grid.found for grid in grids)
        raise InputError(
            f"{path}: found {found}; expected a header {wanted}, with a student in each row "
            "below it. --id-column names any other header of the IDs"
        )
    return ClassList(list(students.values()), id_header)


def _find_header(grid: Grid, id_column: str | None) -> _Header | None:
    """The row with the most headers that we know. A title may have one of their words too."""
    candidates = []
    for row in grid.rows[:TITLE_ROWS]:
        keys = [_header_key(cell) for cell in row.cells]
        columns = {}
        for column, spellings in HEADERS.items():
            if column == "id" and id_column:
                spellings = id_column
            matches = [key for key in map(_header_key, spellings.split("|")) if key in keys]
            if matches:
                columns[column] = keys.index(matches[0])
        if "id" in columns or (columns and not id_column):
            candidates.append(_Header(row, columns))
    return max(candidates, key=lambda header: len(header.columns), default=None)


def _header_key(cell: object) -> str:
    """With this key, "Student #" and "student no." are the same header."""
    return fold(re.sub(r"[.:*']", "", str(cell).replace("#", "no")))


def _students_in(grid: Grid, header: _Header) -> dict[str, Student]:
    """The students below a header, each by the place of its row."""
    found = {}
    for row in grid.rows:
        is_a_repeated_header = row.cells == header.row.cells  # as at the top of a printed page
        if row.number > header.row.number and not is_a_repeated_header:
            place = f"{grid.origin}, row {row.number}"
            found[place] = _student_in(row, header, place)

    usual_id_lengths = {len(student.id) for student in found.values() if _has_a_name(student)}
    students = {}
    for place, student in found.items():
        if reason := _reason_to_leave_out(student, usual_id_lengths):
            warn(f"{place} is left out, as {reason}")
        else:
            students[place] = student
    return students


def _student_in(row: Row, header: _Header, place: str) -> Student:
    texts = dict.fromkeys(HEADERS, "")
    for column, position in header.columns.items():
        cell = row.cells[position] if position < len(row.cells) else ""
        if isinstance(cell, Unusable):
            raise InputError(f"{place}, column {header.row.cells[position]!r}: {cell.reason}")
        texts[column] = " ".join(str(cell).split())

    # Beside a column of last names, a column "Name" holds the first names.
    first_name = texts["first name"] or texts["name"]
    name = f"{first_name} {texts['last name']}".strip()
    if texts["name"] and (not texts["last name"] or texts["last name"] in texts["name"]):
        name = texts["name"]

    if header.id_column is None:
        return Student(name, name, "")
    student_id = ascii_digits(texts["id" if "id" in header.columns else "email"])
    if SHORTENED_NUMBER.fullmatch(student_id):
        raise InputError(
            f"{place}: a spreadsheet has shortened the ID to {student_id}; "
            "export the list again, with its IDs as text"
        )
    if WITH_NEEDLESS_DECIMAL.fullmatch(student_id):
        student_id = student_id.removesuffix(".0")
    return Student(student_id, name, texts["email"])


def _reason_to_leave_out(student: Student, usual_id_lengths: set[int]) -> str:
    """Why a row is no student, such as a total or a footer. It is "" for a student."""
    if not student.id:
        return f"{student.name!r} has no ID" if student.name else "it has no ID"
    is_a_label = LABEL.fullmatch(student.id)
    if _has_a_name(student):
        is_odd = False
    elif usual_id_lengths:
        is_odd = len(student.id) not in usual_id_lengths
    else:  # a list of IDs alone, or of names alone
        is_odd = " " in student.id and student.id != student.name
    return f"{student.id!r} does not look like a student" if is_a_label or is_odd else ""


def _has_a_name(student: Student) -> bool:
    """A footer in merged cells has the same text in the columns of the ID and of the name."""
    has_letters = any(letter.isalpha() for letter in student.name)
    return has_letters and not student.name.startswith(student.id)


def _add(students: dict[str, Student], student: Student, place: str, has_id: bool) -> None:
    earlier = students.setdefault(name_key(student.id), student)
    if earlier is student:
        return
    if not has_id:
        raise InputError(
            f"{place}: the name {student.name!r} appears twice, and we found no column of IDs; "
            "name it with --id-column"
        )
    if name_key(earlier.name) != name_key(student.name):
        raise InputError(f"{place}: {student.described} has the ID of {earlier.name}")
    warn(f"{place}: {student.described} is listed twice, and gets one copy")
