"""Stores a finished run: its figures, notebooks, results and reports, and the manual's tables."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

import nbformat

from layoutlab.api.kinds import KINDS, PLANT_NOTEBOOK
from layoutlab.core.files import home, recorded, write_text
from layoutlab.dynamic.examples import external_files
from layoutlab.review.conclusions import findings
from layoutlab.review.grades import GRADES
from layoutlab.review.ledger import prose_of, restore
from layoutlab.review.notebook_runs import OVERVIEW, as_stored, execute, kernel_environment
from layoutlab.review.report_text import markdown_table
from layoutlab.review.same_output import same_data, same_drawing
from layoutlab.review.verdicts import VERDICTS, load_claims, scoreboard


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


def _store(executed: Path) -> None:
    _keep(nbformat.writes(as_stored(executed)) + "\n", home() / "notebooks" / executed.name)


def store_figures(run: Path) -> None:
    _keep_all(run / "figures", home() / "figures")


def outcomes_markdown() -> str:
    """The README's table, with a row for each paper."""
    rows = []
    for finding in findings(load_claims(results=recorded())).to_dict("records"):
        kind = KINDS[finding["paper"]]
        links = f"[Report](docs/reports/{kind.name}.md), [lesson](notebooks/{kind.notebook}.ipynb)"
        rows.append((f"{finding['subject']} ({kind.authors})", finding["outcome"], links))
    return markdown_table(["The paper", "What we found", "Read"], rows) + "\n"


def scoreboard_markdown() -> str:
    board = scoreboard(load_claims(results=recorded())).reset_index()
    return markdown_table(list(board.columns), board.to_numpy()) + "\n"


def verdicts_markdown() -> str:
    rows = [(f"`{name}`", f"{text[0].upper()}{text[1:]}.") for name, text in VERDICTS.items()]
    return markdown_table(["Verdict", "Meaning"], rows) + "\n"


def grades_markdown() -> str:
    rows = [(grade.title, f"`{key}`", grade.meaning) for key, grade in GRADES.items()]
    return markdown_table(["Grade", "In `findings`", "Meaning"], rows) + "\n"


# By page: the name in each <!-- name --> marker, and what stands between it and <!-- end -->.
GENERATED: dict[str, dict[str, Callable[[], str]]] = {
    "README.md": {"outcomes": outcomes_markdown},
    "docs/verdicts.md": {
        "verdicts": verdicts_markdown,
        "scoreboard": scoreboard_markdown,
        "grades": grades_markdown,
    },
}


def with_current_tables(page: str) -> str:
    text = (home() / page).read_text(encoding="utf-8")
    for name, table in GENERATED[page].items():
        before, start, rest = text.partition(f"<!-- {name} -->\n")
        text = before + start + table() + rest[rest.index("<!-- end -->") :]
    return text


def report_markdown(kind: str) -> str:
    """The recorded run's report on one paper, for those who read the repository without a run."""
    prose = prose_of(restore(recorded() / kind))
    review = prose.paper.review
    about_our_copy = Path(__file__).with_name("templates") / "about_our_copy.txt"
    return "\n\n".join(
        [
            f"<!-- `make refresh` writes this page from data/{kind}/report.md. -->",
            f"# Replication report: {review['title']}",
            review["citation"],
            about_our_copy.read_text(encoding="utf-8").strip(),
            prose.whole().replace("](figures/", "](../../figures/").strip(),
            "## Appendix: printed results that we do not get",
            "*Contradicted* means that we get another value in every plausible reading of the "
            "paper. *Unresolved* means that our reading, our copy or our test may be why. "
            "*Improved* means that we have a better solution.",
            prose.section("discrepancies"),
            f"The rest of the appendix is in part 2 of [the notebook](../../notebooks/"
            f"{KINDS[kind].notebook}.ipynb). It has every test, our repairs, other readings of the "
            "paper, and a verdict on every printed result. After `make`, the page "
            f"`build/report/{kind}.html` has the report and the whole appendix together.\n",
        ]
    )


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
    for page in GENERATED:
        _keep(with_current_tables(page), home() / page)
    for name in KINDS:
        _keep(report_markdown(name), home() / "docs" / "reports" / f"{name}.md")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path)
    parser.add_argument("--figures", action="store_true", help="store the figures alone")
    given = parser.parse_args()
    (store_figures if given.figures else refresh)(given.run)
