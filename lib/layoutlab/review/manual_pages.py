"""The parts of the README and of the manual that are generated from the recorded run."""

from collections.abc import Callable
from pathlib import Path

from layoutlab.api.kinds import KINDS
from layoutlab.core.files import home, recorded
from layoutlab.review.conclusions import findings
from layoutlab.review.grades import GRADES
from layoutlab.review.ledger import prose_of, restore
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.review.verdicts import VERDICTS, load_claims, scoreboard

ABOUT_OUR_COPY = Path(__file__).with_name("templates") / "about_our_copy.txt"


def _outcomes_table() -> str:
    """What we found, with a row for each paper."""
    claims = load_claims(results=recorded())
    rows = []
    for finding in findings(claims).to_dict("records"):
        kind = KINDS[finding["paper"]]
        paper = f"{finding['subject']} ({kind.authors})"
        links = f"[Report](docs/reports/{kind.name}.md), [lesson](notebooks/{kind.notebook}.ipynb)"
        rows.append([paper, finding["outcome"], links])
    return markdown_table(["The paper", "What we found", "Read"], rows)


def _scoreboard_table() -> str:
    claims = load_claims(results=recorded())
    board = scoreboard(claims).reset_index()
    return markdown_table(list(board.columns), board.to_numpy())


def _verdicts_table() -> str:
    rows = []
    for name, meaning in VERDICTS.items():
        sentence = meaning[0].upper() + meaning[1:] + "."
        rows.append([f"`{name}`", sentence])
    return markdown_table(["Verdict", "Meaning"], rows)


def _grades_table() -> str:
    rows = [[grade.title, f"`{key}`", grade.meaning] for key, grade in GRADES.items()]
    return markdown_table(["Grade", "In `findings`", "Meaning"], rows)


# The generated tables of each page. A table stands between <!-- its name --> and <!-- end -->.
GENERATED: dict[str, dict[str, Callable[[], str]]] = {
    "README.md": {"outcomes": _outcomes_table},
    "docs/verdicts.md": {
        "verdicts": _verdicts_table,
        "scoreboard": _scoreboard_table,
        "grades": _grades_table,
    },
}


def with_current_tables(page: str) -> str:
    """The text of one of the pages in `GENERATED`, with its tables generated afresh."""
    text = (home() / page).read_text(encoding="utf-8")
    for name, make_table in GENERATED[page].items():
        before, start_marker, rest = text.partition(f"<!-- {name} -->\n")
        end_of_table = rest.index("<!-- end -->")
        text = before + start_marker + make_table() + "\n" + rest[end_of_table:]
    return text


def report_markdown(kind: str) -> str:
    """The page `docs/reports/<kind>.md`, for those who read the repository without running it."""
    prose = prose_of(restore(recorded() / kind))
    review = prose.paper.review
    report = prose.whole().replace("](figures/", "](../../figures/")
    meaning_of_verdicts = (
        "*Contradicted* means that we get another value in every plausible reading of the "
        "paper. *Unresolved* means that our reading, our copy or our test may be why. "
        "*Improved* means that we have a better solution."
    )
    where_the_rest_is = (
        f"The rest of the appendix is in part 2 of [the notebook](../../notebooks/"
        f"{KINDS[kind].notebook}.ipynb). It has every test, our repairs, other readings of the "
        "paper, and a verdict on every printed result. After `make`, the page "
        f"`build/report/{kind}.html` has the report and the whole appendix together."
    )
    paragraphs = [
        f"<!-- `make refresh` writes this page from data/{kind}/report.md. -->",
        f"# Replication report: {review['title']}",
        review["citation"],
        ABOUT_OUR_COPY.read_text(encoding="utf-8").strip(),
        report.strip(),
        "## Appendix: printed results that we do not get",
        meaning_of_verdicts,
        prose.section("discrepancies"),
        where_the_rest_is,
    ]
    return "\n\n".join(paragraphs) + "\n"
