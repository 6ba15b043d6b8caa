"""Stores a finished run: its figures, notebooks, results and reports, and the manual's tables.

`make refresh` runs this module, and the run then becomes the **recorded run** that comes with
layoutlab. A stored file is rewritten only if it differs by more than two machines do, so that the
history of the repository shows real changes only.
"""

import argparse
import json
from pathlib import Path

import nbformat

from layoutlab.core.files import home, recorded, write_text
from layoutlab.review.manual_pages import GENERATED, report_markdown, with_current_tables
from layoutlab.review.notebook_runs import (
    OVERVIEW,
    TIMED,
    as_stored,
    execute,
    kernel_environment,
    notebook_text,
)
from layoutlab.review.papers import PAPERS, WITHOUT_A_PAPER
from layoutlab.review.same_output import same_data, same_drawing
from layoutlab.review.supplied import stored_with


def store_figures(run: Path) -> None:
    """Copy a run's figures into the repository."""
    _update_folder(home() / "figures", run / "figures")


def refresh(run: Path) -> None:
    """Store a run's results and notebooks, and then the pages that are generated from them."""
    for name, kind in PAPERS.items():
        if stored_with(run / "results" / name):
            print(f"{name} is left as it was: the recorded run may not rest on supplied data")
            continue
        _store_results(run, name)
        _store_notebook(run, kind.notebook)
    for notebook in WITHOUT_A_PAPER:
        _store_notebook(run, notebook)

    # Without an output folder, the overview reads the results that were just recorded.
    with kernel_environment(None):
        execute(OVERVIEW, run)
    _store_notebook(run, OVERVIEW)

    for page in GENERATED:
        _update_file(home() / page, with_current_tables(page))
    for name in PAPERS:
        _update_file(home() / "docs" / "reports" / f"{name}.md", report_markdown(name))


def _store_results(run: Path, kind: str) -> None:
    """Record one paper's results, and delete the recorded files that the run does not have."""
    results = run / "results" / kind
    _update_folder(recorded() / kind, results)
    for stored in (recorded() / kind).iterdir():
        if not (results / stored.name).exists():
            stored.unlink()


def _store_notebook(run: Path, name: str) -> None:
    notebook = as_stored(run / "notebooks" / f"{name}.ipynb")
    path = home() / "notebooks" / f"{name}.ipynb"
    stored = {cell.id: cell for cell in nbformat.read(path, as_version=4).cells}
    for cell in notebook.cells:
        # Such an output differs in every run. To renew it, clear it in the stored notebook.
        if TIMED in cell.metadata.get("tags", ()) and stored[cell.id].outputs:
            cell.outputs = stored[cell.id].outputs
    _update_file(path, notebook_text(notebook))


def _update_folder(stored: Path, source: Path) -> None:
    for file in sorted(source.iterdir()):
        if file.is_file() and not file.stem.endswith("-supplied"):  # that is the user's own
            _update_file(stored / file.name, file.read_text(encoding="utf-8"))


def _update_file(stored: Path, text: str) -> None:
    if not _is_up_to_date(stored, text):
        write_text(stored, text)
        print(f"Updated {stored.relative_to(home()).as_posix()}")


def _is_up_to_date(stored: Path, text: str) -> bool:
    """Whether a stored file differs from a new text by no more than two machines do."""
    if not stored.exists():
        return False
    stored_text = stored.read_text(encoding="utf-8")
    if stored.suffix == ".svg":
        return same_drawing(text, stored_text)
    if stored.suffix in (".json", ".ipynb"):
        return same_data(json.loads(text), json.loads(stored_text))
    return text == stored_text


def _main() -> None:
    summary = str(__doc__).splitlines()[0]
    parser = argparse.ArgumentParser(description=summary)
    parser.add_argument("run", type=Path)
    parser.add_argument("--figures", action="store_true", help="store the figures alone")
    arguments = parser.parse_args()
    if arguments.figures:
        store_figures(arguments.run)
    else:
        refresh(arguments.run)


if __name__ == "__main__":
    _main()
