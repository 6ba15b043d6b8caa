"""Finds each student's notebook among the returned files.

A file belongs to the student whose copy's code it holds, whatever its name is. Only a file
without a code goes by its path, in which a learning platform puts the student's name or ID.
"""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from layoutlab.core.phrases import listed
from layoutlab.planner.tables.text import name_key
from layoutlab.teaching.homework.folder import Copy

MOST_BYTES = 50 * 1024**2  # of one file
SHORTEST_ID = 4  # a shorter ID would too often be some other number in a file's name
ARCHIVES = (".zip", ".rar", ".7z", ".tar", ".gz")
BLANK_ANSWER = re.compile(r"answer_\w+ = \.\.\.")
ANY_ANSWER = re.compile(r"answer_\d")
NO_ANSWERS = "has no answers"


@dataclass(frozen=True)
class ReturnedFile:
    """One file in the folder of returned work.

    Attributes:
        name: Its path within that folder. If there are several folders, the folder's name leads.
        saved: When it was last changed, in seconds.
        code_cells: The code of a notebook, or None if there is nothing to mark.
        fault: Why there is nothing to mark, or "".
        owner: The copy whose code it holds, if there is one.
        named: The copies whose students its path names.
    """

    name: str
    saved: float
    code_cells: list[str] | None
    fault: str
    owner: Copy | None
    named: list[Copy]

    @property
    def belongs_to(self) -> Copy | None:
        """The copy that it is marked as."""
        if self.owner is None and len(self.named) == 1:
            return self.named[0]
        return self.owner

    @property
    def is_named_after_another(self) -> bool:
        """Whether its path names only students other than its owner."""
        return bool(self.owner and self.named and self.owner not in self.named)


class Submission(NamedTuple):
    """The file that counts for a student, if any, and what the teacher should know of the files."""

    file: ReturnedFile | None
    remarks: list[str]


class Returns(NamedTuple):
    """Each copy's submission by its stem, and the names of the files that belong to nobody."""

    submissions: dict[str, Submission]
    strays: list[str]


def find_returns(folders: Sequence[Path], copies: Sequence[Copy]) -> Returns:
    """Look at every file in some folders and their subfolders, except hidden ones."""
    files_by_stem = defaultdict(list)
    misnamed = []
    strays = []
    for path, name in _visible_files(folders).items():
        file = _examine(path, name, copies)
        if file.belongs_to is None:
            strays.append(file.name)
        else:
            files_by_stem[file.belongs_to.stem].append(file)
        if file.is_named_after_another:
            misnamed.append(file)

    submissions = {}
    for copy in copies:
        submission = _choose(copy, files_by_stem[copy.stem])
        for file in misnamed:
            if copy in file.named and file.owner:
                owner = file.owner.student.described
                submission.remarks.append(f"{file.name} names this student, but is {owner}'s copy.")
        if submission.file is None and strays:
            submission.remarks.append(f"Check the files without an owner: {listed(strays, 3)}.")
        submissions[copy.stem] = submission
    return Returns(submissions, strays)


def _visible_files(folders: Sequence[Path]) -> dict[Path, str]:
    """Each file once, with its name for the gradebook. The first folder is the usual one."""
    names: dict[Path, str] = {}
    for folder in folders:
        prefix = "" if folder == folders[0] else f"{folder.name}/"
        for path in sorted(folder.rglob("*")):
            relative = path.relative_to(folder)
            is_hidden = any(part.startswith((".", "__MACOSX")) for part in relative.parts)
            if path.is_file() and not is_hidden:
                names.setdefault(path.resolve(), prefix + relative.as_posix())
    return names


def _examine(path: Path, name: str, copies: Sequence[Copy]) -> ReturnedFile:
    content = b""
    code_cells = None
    saved = 0.0
    fault = ""
    try:
        saved = path.stat().st_mtime
        if path.stat().st_size > MOST_BYTES:
            fault = f"is larger than {MOST_BYTES // 1024**2} MB"
        elif path.suffix.lower() in ARCHIVES:  # it may hold the codes of many students
            fault = "is an archive, which must be unpacked"
        else:
            content = path.read_bytes()
            code_cells = _code_cells_in(content)
    except OSError as error:
        fault = f"cannot be opened ({error.strerror})"
    except (ValueError, TypeError, LookupError, RecursionError):
        fault = "is damaged" if path.suffix == ".ipynb" else "is not a Jupyter notebook"
    if code_cells is not None and not _has_an_answer(code_cells):
        code_cells = None
        fault = NO_ANSWERS

    # If a cell of another student's copy was pasted in, the first code is still the owner's.
    coded = [copy for copy in copies if copy.code.encode() in content]
    owner = min(coded, key=lambda copy: content.index(copy.code.encode()), default=None)
    name = _printable(name)
    return ReturnedFile(name, saved, code_cells, fault, owner, _named_in(name, owner, copies))


def _code_cells_in(content: bytes) -> list[str]:
    """This asks for less than nbformat does, which refuses what some editors save."""
    cells = json.loads(content)["cells"]
    return [_printable("".join(cell["source"])) for cell in cells if cell["cell_type"] == "code"]


def _has_an_answer(code_cells: list[str]) -> bool:
    return any(ANY_ANSWER.search(BLANK_ANSWER.sub("", cell)) for cell in code_cells)


def _printable(text: str) -> str:
    """A file's name or its JSON may hold half of a character, which could not be written."""
    return text.encode(errors="replace").decode()


def _words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", name_key(text))


def _named_in(path: str, owner: Copy | None, copies: Sequence[Copy]) -> list[Copy]:
    """The students whose ID or whole name is in a path, apart from the name that we gave it."""
    if owner:
        path = path.replace(owner.stem, " ")
    words = _words_of(path)
    spaced = f" {' '.join(words)} "

    def has(phrase: str) -> bool:
        return f" {' '.join(_words_of(phrase))} " in spaced

    named = []
    for copy in copies:
        student = copy.student
        has_id = has(copy.stem) or (len(student.id) >= SHORTEST_ID and has(student.id))
        names = _words_of(student.name)
        # Some platforms write a name as one word, with the last name at either end.
        joined = {"".join(names), "".join(names[-1:] + names[:-1])}
        has_name = len(names) > 1 and (set(names) <= set(words) or bool(joined & set(words)))
        if has_id or has_name:
            named.append(copy)
    return named


def _choose(copy: Copy, files: list[ReturnedFile]) -> Submission:
    if not files:
        return Submission(None, [])

    def preference(file: ReturnedFile) -> tuple[bool, bool, bool, float]:
        """So neither a classmate's upload nor the blank copy pushes a student's work aside."""
        return (
            file.code_cells is not None,
            file.owner is not None,
            not file.is_named_after_another,
            file.saved,
        )

    chosen = max(files, key=preference)
    remarks = []
    if chosen.name != f"{copy.stem}.ipynb":
        remarks.append(f"Returned as {chosen.name}.")
    if chosen.is_named_after_another:
        remarks.append(f"That name suggests {chosen.named[0].student.described}.")
    if chosen.owner is None and chosen.code_cells is not None:
        remarks.append("The file lacks the code of this student's copy, so it may be other work.")
    if others := [file.name for file in files if file is not chosen]:
        remarks.append(f"Also returned, and not marked: {listed(others, 3)}.")
    return Submission(chosen, remarks)
