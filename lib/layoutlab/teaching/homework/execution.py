"""Runs a student's notebook for nbgrader, and goes on after a cell that hangs or ends the kernel.

nbgrader's own runner interrupts a slow cell. It gives up on the whole notebook if the cell does
not react, or if the kernel dies. We start a new kernel instead, and run the notebook without that
cell. So the student keeps the marks for the other answers.
"""

import subprocess
import tempfile
from time import monotonic
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute

from layoutlab.teaching.homework import student_kernel
from layoutlab.teaching.homework.notebooks import is_a_test

STOPPED = "Stopped"  # the name of the error in a cell that we have stopped or left out
NOT_RUN = "was not run, as the notebook had used up its time"
TIME_LIMITS_FOR_A_NOTEBOOK = 3  # a whole notebook may take so many times a cell's limit
MOST_OUTPUTS = 20  # that are kept of one cell, besides an error
MOST_CHARACTERS = 2000  # that are kept of one printed text


class PersistentExecute(Execute):
    """nbgrader's `Execute`, with a new kernel after each cell that hangs or ends the kernel."""

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        """Run all cells. One that could not finish gets an error, so it earns no marks."""
        self.interrupt_on_timeout = False
        self.shutdown_kernel = "immediate"
        self.store_widget_state = False
        self.extra_arguments = [f"--ext={student_kernel.__name__}"]
        self._stopped: set[int] = set()
        self._furthest = 0  # the last cell that any kernel has reached
        self._seconds_left = TIME_LIMITS_FOR_A_NOTEBOOK * self.timeout
        while True:
            self._current: int | None = None
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as self._scratch:
                try:
                    return super().preprocess(nb, resources)
                except CellTimeoutError:
                    self._stop_current(f"ran for more than {self.timeout} seconds, and was stopped")
                except DeadKernelError:
                    self._stop_current("crashed Python")

    def start_new_kernel(self, **options: Any) -> None:
        """Start it in an empty folder, so that a file that a student writes harms nobody."""
        silent = dict.fromkeys(["stdout", "stderr"], subprocess.DEVNULL)
        super().start_new_kernel(**options, **silent, cwd=self._scratch)

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        """Run one cell, unless an earlier kernel could not finish it."""
        self._current = index
        is_new = index > self._furthest
        self._furthest = max(self._furthest, index)
        if is_new and self._seconds_left <= 0 and not is_a_test(cell):
            self._stop_current(NOT_RUN)
        if index in self._stopped:
            return cell, resources

        started = monotonic()
        try:
            return super().preprocess_cell(cell, resources, index)
        finally:
            self._seconds_left -= monotonic() - started

    def output(self, outs: list, msg: dict, display_id: str | None, cell_index: int) -> Any:
        """Keep only the start of what a cell prints, since a loop may print without end."""
        content = msg["content"]
        if msg["msg_type"] == "stream":
            content["text"] = content["text"][:MOST_CHARACTERS]
        if len(outs) >= MOST_OUTPUTS and msg["msg_type"] != "error":
            return None
        return super().output(outs, msg, display_id, cell_index)

    def _stop_current(self, reason: str) -> None:
        if self._current is None or self._current in self._stopped:
            raise RuntimeError("Python did not start")
        self._stopped.add(self._current)
        error = new_output("error", ename=STOPPED, evalue=reason, traceback=[reason])
        self.nb.cells[self._current].outputs = [error]
