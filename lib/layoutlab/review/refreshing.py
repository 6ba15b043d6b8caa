"""A finished run becomes the stored figures, notebooks, results and README scoreboard."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

import nbformat

from ..dynamic.examples import external_files
from ..files import home, recorded, write_text
from ..kinds import KINDS, PLANT_NOTEBOOK
from .conclusions import findings
from .likeness import same_data, same_drawing
from .reproducing import OVERVIEW, execute, kernel_environment
from .verdicts import load_claims, scoreboard


def _same_json(one: str, other: str) -> bool:
    return same_data(json.loads(one), json.loads(other))


def _keep(text: str, stored: Path) -> None:
    """Write a file of the repository, unless it differs by no more than machines do."""
    tests: dict[str, Callable] = {".svg": same_drawing, ".json": _same_json, ".ipynb": _same_json}
    same = tests.get(stored.suffix, str.__eq__)
    if not (stored.exists() and same(text, stored.read_text(encoding="utf-8"))):
        write_text(stored, text)
        print(f"Updated {stored.relative_to(home()).as_posix()}")


def _keep_all(source: Path, stored: Path) -> None:
    for file in sorted(source.iterdir()):
        _keep(file.read_text(encoding="utf-8"), stored / file.name)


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


def _store(executed: Path) -> None:
    _keep(nbformat.writes(as_stored(executed)) + "\n", home() / "notebooks" / executed.name)


def store_figures(run: Path) -> None:
    _keep_all(run / "figures", home() / "figures")


def _link(kind: str) -> str:
    return f"[{KINDS[kind].title}](notebooks/{KINDS[kind].notebook}.ipynb)"


def bottom_lines_markdown() -> str:
    lines = findings(load_claims(results=recorded()))[["paper", "sentence"]].to_numpy()
    items = (f"- **{_link(kind)}** ({KINDS[kind].authors}). {text}" for kind, text in lines)
    return "".join(f"{item}\n" for item in items)


def scoreboard_markdown() -> str:
    board = scoreboard(load_claims(results=recorded())).reset_index()
    rows = [board.columns, ["---", *["--:"] * (board.shape[1] - 1)], *board.to_numpy()]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def refresh(run: Path) -> None:
    for name, kind in KINDS.items():
        if name == "dynamic" and "P17" not in external_files():
            print("dynamic is left as it was: its stored results need P17 (run `make data`)")
            continue
        _keep_all(run / "results" / name, recorded() / name)
        for stored in (recorded() / name).iterdir():
            if not (run / "results" / name / stored.name).exists():
                stored.unlink()
        _store(run / "notebooks" / f"{kind.notebook}.ipynb")
    _store(run / "notebooks" / f"{PLANT_NOTEBOOK}.ipynb")
    with kernel_environment(None):  # so that it reads what was just recorded
        execute(OVERVIEW, run)
    _store(run / "notebooks" / f"{OVERVIEW}.ipynb")
    readme = home() / "README.md"
    text = readme.read_text(encoding="utf-8")
    for name, new in {
        "bottom lines": bottom_lines_markdown(),
        "scoreboard": scoreboard_markdown(),
    }.items():
        before, start, rest = text.partition(f"<!-- {name} -->\n")
        text = before + start + new + rest[rest.index("<!-- end -->") :]
    _keep(text, readme)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path)
    parser.add_argument("--figures", action="store_true", help="store the figures alone")
    given = parser.parse_args()
    (store_figures if given.figures else refresh)(given.run)
