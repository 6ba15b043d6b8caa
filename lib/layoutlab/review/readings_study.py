"""The study that every paper has: all of its claims, recomputed under each of its readings.

Most readings change few values. So the result holds every value under our reading, and for each
other reading only the values that differ from ours.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import joblib

from layoutlab.core.files import to_json
from layoutlab.core.progress import steps
from layoutlab.review.readings import OUR_READING
from layoutlab.review.stored import ReadingValues, StoredSolution
from layoutlab.review.verdicts import source_of
from layoutlab.review.worksheet import Computed, Worksheet

MANY_READINGS = 100  # fewer are done before other processes have started
ALL_CORES = -1  # as joblib writes it
READINGS_PER_BATCH = 20
STORED_DIGITS = 12  # significant digits; the rest is floating-point noise


class _Run(NamedTuple):
    """The outcome of recomputing a paper under one reading."""

    values: ReadingValues  # by claim
    solutions: dict[str, StoredSolution]  # by name
    quoted: set[str]  # the claims whose printed values were inputs


def every_reading(sheet: Worksheet) -> dict[str, ReadingValues]:
    """Recompute a paper under each reading, and return the values by reading and by claim.

    Each distinct solution is kept on the sheet, under the first reading that finds it.
    """
    readings = sheet.paper.all_readings()
    workers = ALL_CORES if len(readings) > MANY_READINGS else 1
    jobs = [joblib.delayed(_run_under)(sheet.paper.kind, reading) for reading in readings]
    finished = joblib.Parallel(workers, batch_size=READINGS_PER_BATCH, return_as="generator")(jobs)
    runs = dict(zip(readings, steps(finished, len(readings), "readings"), strict=True))
    for run in runs.values():
        sheet.quoted |= run.quoted
    _keep_distinct_solutions(sheet, runs)

    our_values = runs[OUR_READING].values
    result = {}
    for reading, run in runs.items():
        if reading == OUR_READING:
            result[reading] = our_values
        else:
            result[reading] = _differences(run.values, our_values)
    return result


def values_under(reading: str, result: Mapping[str, ReadingValues]) -> ReadingValues:
    """The value of each claim under one reading, from the result of `every_reading`."""
    return result[OUR_READING] | result[reading]


def _run_under(kind: str, reading: str) -> _Run:
    sheet = Worksheet(kind, reading=reading)
    sheet.replicate()
    values = {}
    for claim, computed in sheet.values.items():
        source = source_of(computed.value)
        if source and not computed.lacking:
            # The solution notes which claims take their values from it, for `layoutlab verify`.
            solution_name, measure = source.split(":")
            gives = sheet.solutions[solution_name].setdefault("gives", {})
            gives[claim] = (reading, measure)
        if computed.value is not None:
            values[claim] = _stored_value(computed)
    return _Run(values, sheet.solutions, sheet.quoted)


def _stored_value(computed: Computed) -> Any:
    """A value without floating-point noise. One from stand-in data is marked as an illustration."""
    value = computed.value
    if not isinstance(value, str):
        value = float(f"{value:.{STORED_DIGITS}g}")
    if computed.lacking:
        return {"illustration": value}
    return value


def _differences(values: ReadingValues, our_values: ReadingValues) -> ReadingValues:
    """The values that differ from ours. A claim that has a value only under ours gets None."""
    differences = {}
    for claim in our_values | values:
        if values.get(claim) != our_values.get(claim):
            differences[claim] = values.get(claim)
    return differences


def _keep_distinct_solutions(sheet: Worksheet, runs: dict[str, _Run]) -> None:
    seen = set()
    for reading, run in runs.items():
        for name, stored in run.solutions.items():
            as_text = to_json(stored["solution"])
            if as_text not in seen:
                seen.add(as_text)
                sheet.solutions[f"{name} under {reading or 'our reading'}"] = stored
