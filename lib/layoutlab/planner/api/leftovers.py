"""The files of an earlier result that a new result in the same folder does not replace.

They would pass for a part of the new result. But users edit such files, and keep their own beside
them. So a file is removed only if it still has the very bytes that we wrote.
"""

import tempfile
import warnings
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from layoutlab.core.errors import InputWarning
from layoutlab.core.files import read_json
from layoutlab.core.phrases import listed
from layoutlab.planner.api.kinds import KINDS
from layoutlab.planner.tables.writing import write_csv

# These cannot be made again from result.json alone, so we cannot tell whether they were edited.
OTHER_FILES = ("plan.html", "plan.dxf", "result.xlsx")


class Leftovers(NamedTuple):
    """The files that are as we wrote them, and those that may hold a user's work."""

    untouched: list[Path]
    doubtful: list[Path]

    def clear(self) -> None:
        """Remove the untouched files, and name the others in a warning."""
        for path in self.untouched:
            path.unlink(missing_ok=True)
        if self.doubtful:
            names = listed(path.name for path in self.doubtful)
            warnings.warn(
                f"{self.doubtful[0].parent} still holds {names} from an earlier result; "
                "we delete nothing that you may have edited",
                InputWarning,
                stacklevel=4,
            )


def find_leftovers(folder: Path, new_names: Collection[str]) -> Leftovers:
    """What would be left of the folder's present result, after files of these names are written."""
    staying = {path.name for path in folder.iterdir() if path.is_file()} - set(new_names)
    found = Leftovers(untouched=[], doubtful=[])
    if any(name.endswith(".csv") for name in staying):
        for name, table in _earlier_tables(folder).items():
            path = folder / f"{name}.csv"
            if path.name not in staying:
                continue
            if _holds_exactly(path, table):
                found.untouched.append(path)
            else:
                found.doubtful.append(path)
    if (folder / "result.json").is_file():
        found.doubtful.extend(folder / name for name in OTHER_FILES if name in staying)
    return found


def _earlier_tables(folder: Path) -> dict[str, pd.DataFrame]:
    """The tables of the folder's result.json. There are none unless it is a result of ours."""
    not_ours = (OSError, ValueError, LookupError, TypeError, AttributeError)
    with suppress(*not_ours):
        record = read_json(folder / "result.json")
        for solver in KINDS[record["kind"]].solvers:
            with suppress(*not_ours):  # it may be that of another variant of the kind
                return solver.to_tables(record)
    return {}


def _holds_exactly(path: Path, table: pd.DataFrame) -> bool:
    with tempfile.TemporaryDirectory() as drafts:
        draft = Path(drafts, path.name)
        write_csv(table, draft)
        return draft.read_bytes() == path.read_bytes()
