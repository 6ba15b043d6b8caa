"""`make refresh`: a finished run becomes the stored notebooks, results and README scoreboard."""

import re
import shutil
import sys
from pathlib import Path

import nbformat

from ..dynamic.examples import external_files
from ..files import home, recorded, write_text
from ..kinds import KINDS
from .reproducing import OVERVIEW, execute, kernel_environment
from .verdicts import load_claims, scoreboard


def _store(executed: Path) -> None:
    """Without papermill's timings and paths, which would change on every run."""
    notebook = nbformat.read(executed, as_version=4)
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
    write_text(home() / "notebooks" / executed.name, nbformat.writes(notebook) + "\n")


def scoreboard_markdown() -> str:
    board = scoreboard(load_claims(results=recorded())).reset_index()
    board["paper"] = [
        f"[{KINDS[k].title}](notebooks/{KINDS[k].notebook}.ipynb)" if k in KINDS else k
        for k in board["paper"]
    ]
    rows = [board.columns, ["---", *["--:"] * (board.shape[1] - 1)], *board.to_numpy()]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def refresh(run: Path) -> None:
    for name, kind in KINDS.items():
        if name == "dynamic" and "P17" not in external_files():
            print("dynamic is left as it was: its stored results need P17 (run `make data`)")
            continue
        shutil.rmtree(recorded() / name, ignore_errors=True)
        shutil.copytree(run / "results" / name, recorded() / name)
        _store(run / "notebooks" / f"{kind.notebook}.ipynb")
    with kernel_environment(None):  # so that it reads what was just recorded
        execute(OVERVIEW, run)
    _store(run / "notebooks" / f"{OVERVIEW}.ipynb")
    readme = home() / "README.md"
    marked = r"(?s)(?<=<!-- scoreboard -->\n).*?(?=<!-- end -->)"
    write_text(readme, re.sub(marked, scoreboard_markdown(), readme.read_text(encoding="utf-8")))


if __name__ == "__main__":
    refresh(Path(sys.argv[1]))
