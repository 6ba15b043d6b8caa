"""Runs one notebook with papermill, and strips the executed copy for storing."""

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


class NotebookError(RuntimeError):
    """A notebook stopped with an error."""


@contextmanager
def kernel_environment(out: Path | None) -> Iterator[None]:
    """Make `python3` mean this very interpreter, whatever kernels and profiles the user has."""
    import matplotlib.font_manager  # noqa: F401  (else a kernel would print that it builds the cache)

    earlier = dict(os.environ)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        command = [
            sys.executable,
            "-m",
            "ipykernel_launcher",
            "-f",
            "{connection_file}",
            "--log-level=CRITICAL",
            "--HistoryManager.enabled=False",  # two kernels would fight over its database
        ]
        write_json(
            Path(folder, "kernels/python3/kernel.json"),
            {"argv": command, "display_name": "Python 3", "language": "python"},
        )
        os.environ.pop("MPLBACKEND", None)
        os.environ.update(JUPYTER_PATH=folder, IPYTHONDIR=folder)
        os.environ["LAYOUTLAB_OUT"] = str(out.resolve()) if out else ""
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(earlier)


def execute(notebook: str, out: Path, parameters: Mapping[str, Any] | None = None) -> None:
    import papermill

    logging.getLogger("papermill").setLevel(logging.ERROR)
    target, started = out / "notebooks" / f"{notebook}.ipynb", monotonic()
    target.parent.mkdir(parents=True, exist_ok=True)
    sys.stderr.write(f"{notebook}: running\n")
    try:
        source = home() / "notebooks" / target.name
        papermill.execute_notebook(
            source,
            target,
            dict(parameters or {}),
            kernel_name="python3",
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == InputError.__name__:
            raise InputError(f"{notebook}: {error.evalue}") from None
        raise NotebookError(
            f"{notebook} failed with {error.ename}: {error.evalue} (see {target})"
        ) from None
    sys.stderr.write(f"{notebook}: done in {monotonic() - started:.0f} s\n")


def as_stored(executed: Path) -> nbformat.NotebookNode:
    """Without papermill's timings and paths, and with output joined however it arrived."""
    notebook = nbformat.read(executed, as_version=4)
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        cell.metadata = {k: cell.metadata[k] for k in ("jupyter", "tags") if cell.metadata.get(k)}
        outputs = cell.get("outputs", [])
        for k in range(len(outputs) - 1, 0, -1):
            if "name" in outputs[k] and outputs[k].name == outputs[k - 1].get("name"):
                outputs[k - 1].text += outputs.pop(k).text
    return notebook
