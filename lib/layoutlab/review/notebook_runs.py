"""Runs one notebook with papermill, and strips the executed copy for storing."""

import io
import logging
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Any

import nbformat

from layoutlab.core.errors import InputError
from layoutlab.core.files import home, write_json

OVERVIEW = "00_overview"
TIMED = "nbval-ignore-output"  # the tag of a cell whose output depends on the machine's speed
STORED_CELL_METADATA = ("jupyter", "tags")  # "jupyter" says whether a cell's code is hidden


class NotebookError(RuntimeError):
    """A notebook stopped with an error."""


class _Relay(io.StringIO):
    """Passes a notebook's standard error on to ours, so that the user sees its progress."""

    def __init__(self, notebook: str) -> None:
        super().__init__()
        self._notebook = notebook

    def write(self, text: str) -> int:
        """Write each line of the text, under the notebook's name."""
        for line in text.splitlines():
            sys.stderr.write(f"{self._notebook}: {line}\n")
        return len(text)


@contextmanager
def kernel_environment(out: Path | None) -> Iterator[None]:
    """Set the environment variables for running notebooks, and restore them afterwards.

    Within it, the kernel `python3` is this very interpreter, whatever kernels and profiles the
    user has. The notebooks write their figures and results into `out`, or nowhere if it is None.
    """
    # This builds the font cache. Otherwise a kernel would, and would say so in a cell's output.
    import matplotlib.font_manager  # noqa: F401

    earlier = dict(os.environ)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        _write_kernel_spec(Path(folder))
        os.environ.pop("MPLBACKEND", None)  # so that figures appear in the notebook
        os.environ["JUPYTER_PATH"] = folder
        os.environ["IPYTHONDIR"] = folder
        os.environ["LAYOUTLAB_OUT"] = str(out.resolve()) if out else ""
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(earlier)


def _write_kernel_spec(jupyter_folder: Path) -> None:
    """Tell Jupyter how to start this interpreter as the kernel `python3`."""
    command = [
        sys.executable,
        "-m",
        "ipykernel_launcher",
        "-f",
        "{connection_file}",
        "--log-level=CRITICAL",
        "--HistoryManager.enabled=False",  # two kernels would fight over its database
    ]
    spec = {"argv": command, "display_name": "Python 3", "language": "python"}
    write_json(jupyter_folder / "kernels" / "python3" / "kernel.json", spec)


def execute(notebook: str, out: Path, parameters: Mapping[str, Any] | None = None) -> None:
    """Run a notebook, such as "04_rank", and write the executed copy into `out/notebooks`.

    Raises:
        InputError: The notebook rejected a parameter or a user's file.
        NotebookError: The notebook stopped with any other error.
    """
    import papermill  # slow to import

    logging.getLogger("papermill").setLevel(logging.ERROR)
    source = home() / "notebooks" / f"{notebook}.ipynb"
    target = out / "notebooks" / f"{notebook}.ipynb"
    target.parent.mkdir(parents=True, exist_ok=True)

    started = monotonic()
    sys.stderr.write(f"{notebook}: running\n")
    try:
        papermill.execute_notebook(
            source,
            target,
            dict(parameters or {}),
            kernel_name="python3",
            progress_bar=False,
            stderr_file=_Relay(notebook),
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as error:
        # The kernel sends only text. Every kind of InputError has this one line as its traceback.
        if error.traceback == InputError(error.evalue)._render_traceback_():
            raise InputError(f"{notebook}: {error.evalue}") from None
        message = f"{notebook} failed with {error.ename}: {error.evalue} (see {target})"
        raise NotebookError(message) from None
    sys.stderr.write(f"{notebook}: done in {monotonic() - started:.0f} s\n")


def as_stored(executed: Path) -> nbformat.NotebookNode:
    """An executed notebook without what differs from run to run, such as timings and paths."""
    notebook = nbformat.read(executed, as_version=4)
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        metadata = cell.metadata
        cell.metadata = {key: metadata[key] for key in STORED_CELL_METADATA if metadata.get(key)}
        if "outputs" in cell:
            cell.outputs = _with_streams_joined(cell.outputs)
    return notebook


def notebook_text(notebook: nbformat.NotebookNode) -> str:
    """What a notebook's file holds."""
    return nbformat.writes(notebook) + "\n"


def _with_streams_joined(outputs: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    """Join neighbouring pieces of printed text, which a kernel splits at arbitrary moments."""
    joined: list[nbformat.NotebookNode] = []
    for output in outputs:
        stream = output.get("name")  # "stdout" or "stderr", or None for another kind of output
        if stream and joined and joined[-1].get("name") == stream:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined
