"""Reads from a marked notebook what went wrong, and what each test said."""

import re
from typing import NamedTuple

from nbformat import NotebookNode

from layoutlab.core.phrases import counted, listed
from layoutlab.teaching.homework.execution import NOT_RUN, STOPPED
from layoutlab.teaching.homework.notebooks import is_a_test, label_of
from layoutlab.teaching.homework.student_kernel import WrongAnswer

LONGEST_MESSAGE = 120  # of an error, in characters
MOST_TROUBLES_NAMED = 4
ANSWER_IS_SET = re.compile(r"^answer_(\d+[a-z])\s*=", re.MULTILINE)
FILE_OF_A_CELL = re.compile(r"\d+\.py, ")  # a syntax error names it, and it means nothing
COLOURS_AND_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f]")


class CellRun(NamedTuple):
    """A student's code cell, with its number from 1 and what stopped it, if anything did."""

    number: int
    source: str
    trouble: str


class MarkedAnswer(NamedTuple):
    """A student's answer as the test saw it, and the hint if it was wrong."""

    answer: str
    hint: str


def cell_runs(autograded: NotebookNode) -> list[CellRun]:
    """The student's own cells."""
    cells = [cell for cell in autograded.cells if not is_a_test(cell)]
    return [CellRun(number, cell.source, _trouble_in(cell)) for number, cell in enumerate(cells, 1)]


def replies(autograded: NotebookNode) -> dict[str, MarkedAnswer]:
    """What each test said, by its question's label."""
    found = {}
    for test in filter(is_a_test, autograded.cells):
        printed = "".join(output.get("text", "") for output in test.outputs)
        hints = [one.evalue for one in test.outputs if one.get("ename") == WrongAnswer.__name__]
        if not hints and (trouble := _trouble_in(test)):
            hints = [f"The test of this answer {trouble}."]
        found[label_of(test)] = MarkedAnswer(printed, "".join(hints))
    return found


def troubles(autograded: NotebookNode) -> list[str]:
    """A sentence for each of the first few cells that did not run to their end."""
    runs = [run for run in cell_runs(autograded) if run.trouble]
    left_out = [run for run in runs if run.trouble == NOT_RUN]
    sentences = [_described(run) for run in runs if run not in left_out]
    for test in filter(is_a_test, autograded.cells):
        errors = {output.get("ename") for output in test.outputs} - {None, WrongAnswer.__name__}
        if errors:
            sentences.append(f"The test of {label_of(test)} {_trouble_in(test)}.")

    unnamed = len(sentences) - MOST_TROUBLES_NAMED
    if unnamed > 0:
        sentences[MOST_TROUBLES_NAMED:] = [f"The feedback shows {counted(unnamed, 'more error')}."]
    if left_out:
        sentences.append(f"From code cell {left_out[0].number} on, the rest {NOT_RUN}.")
    return sentences


def _described(run: CellRun) -> str:
    labels = dict.fromkeys(ANSWER_IS_SET.findall(run.source))
    answers = f" (answer {listed(labels)})" if labels else ""
    return f"Code cell {run.number}{answers} {run.trouble}."


def _trouble_in(cell: NotebookNode) -> str:
    """Such as "stopped with KeyError: 'saw'", or "" for a cell that ran to its end."""
    for output in cell.outputs:
        if output.output_type == "error":
            if output.ename == STOPPED:
                return output.evalue
            if output.ename == "StdinNotImplementedError":
                return "asked for input, which nobody can give during the marking"
            message = COLOURS_AND_CONTROLS.sub(" ", f"{output.ename}: {output.evalue}")
            message = FILE_OF_A_CELL.sub("", message)
            return f"stopped with {message[:LONGEST_MESSAGE].rstrip(':. ')}"
    return ""
