"""The keys of the files that a run stores. Its tables have only text, and need no types."""

from typing import Any, NotRequired, TypedDict

Row = dict[str, str]  # of a table of claims, repairs or findings, by the names of its columns
Value = float | str  # what we compute for a claim: a number, or words
Facts = dict[str, object]  # the further numbers of a report, which only its template reads

# The study of readings, by reading and by claim. A value from stand-in data is wrapped as
# {"illustration": value}, and None says that a reading gives no value.
ReadingValues = dict[str, Value | dict[str, Value] | None]


class StoredValue(TypedDict):
    """A `Computed`, in `worksheet.json`. `source` names the solution and measure behind it."""

    value: Value | None
    slack: float
    lacking: str | None
    source: str


class StoredSolution(TypedDict):
    """A checked solution, in `results/<kind>/<name>.json` or in a study."""

    format: NotRequired[int]
    reading: NotRequired[str]  # without it, the problem is that of the package's `example`
    example: dict[str, Any]  # which of the paper's problems it solves
    solution: Any  # the kind's `Solution`
    gives: NotRequired[dict[str, tuple[str, str]]]  # by claim, its reading and its measure


class StoredStudy(TypedDict):
    """A file in `data/recorded/studies`. It is stale if an input or a setting has changed."""

    format: int
    claims: list[str]  # those whose printed values count as inputs
    inputs: dict[str, str]  # a hash of each input file
    settings: NotRequired[dict[str, object]]  # the numbers that steer it, such as its iterations
    result: Any  # each study has its own type
    solutions: dict[str, StoredSolution]  # those behind the result, for `layoutlab verify`


class Provenance(TypedDict):
    """What a run was made from, in `provenance.json`."""

    commit: str
    versions: dict[str, str]
    parameters: dict[str, dict[str, Any]]  # by paper
    checksums: dict[str, str]  # by input file
