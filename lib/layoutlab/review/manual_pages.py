"""The parts of the README and of the manual that are generated."""

import re
from collections.abc import Callable
from functools import partial

from layoutlab.core.files import home, recorded
from layoutlab.planner.api.kinds import KINDS, PLANT
from layoutlab.review.conclusions import findings
from layoutlab.review.grades import AGREEMENT, COVERAGE, Reply
from layoutlab.review.input_tables import shared_tables, tables_of_kind
from layoutlab.review.ledger import prose_of, restore
from layoutlab.review.papers import PAPERS
from layoutlab.review.report_links import (
    anchor_of,
    anchor_tag,
    code_link,
    with_links_into_the_repository,
)
from layoutlab.review.report_text import Prose
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.review.verdicts import VERDICTS, load_claims, scoreboard


def _outcomes_table() -> str:
    """What we found, with a row for each paper."""
    claims = load_claims(results=recorded())
    rows = []
    for finding in findings(claims).to_dict("records"):
        kind = PAPERS[finding["paper"]]
        paper = f"{finding['subject']} ({kind.authors})"
        links = f"[Report](docs/reports/{kind.name}.md), [lesson](notebooks/{kind.notebook}.ipynb)"
        answers = [_with_bold_title(finding[column]) for column in ("tested", "held")]
        rows.append([paper, f"{finding['outcome']} {links}", *answers])
    header = ["The paper", "What we found", "How much could we test?", "How much of that held?"]
    return markdown_table(header, rows)


def _with_bold_title(answer: str) -> str:
    title, _, text = answer.partition(". ")
    return f"**{title}.** {text}"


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


def _answers_table(question: str, answers: dict[str, Reply]) -> str:
    rows = [[answer.title, f"`{key}`", answer.text] for key, answer in answers.items()]
    return markdown_table([question, "In `findings`", "Meaning"], rows)


# The generated tables of each page. A table stands between <!-- its name --> and <!-- end -->.
GENERATED: dict[str, dict[str, Callable[[], str]]] = {
    "README.md": {"outcomes": _outcomes_table},
    "docs/input.md": {
        **{name: partial(shared_tables, name) for name in ("flows", "closeness", "gaps")},
        **{name: partial(tables_of_kind, name) for name in KINDS if name != PLANT},
    },
    "docs/plant.md": {PLANT: partial(tables_of_kind, PLANT, "input.md")},
    "docs/verdicts.md": {
        "verdicts": _verdicts_table,
        "scoreboard": _scoreboard_table,
        "coverage": partial(_answers_table, "How much could we test?", COVERAGE),
        "agreement": partial(_answers_table, "How much of that held?", AGREEMENT),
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
    where_the_rest_is = (
        f"Part 2 of [the notebook](../../notebooks/{PAPERS[kind].notebook}.ipynb) also has our "
        "repairs, other readings of the paper, and a verdict on every printed result. After "
        f"`make`, the page `build/report/{kind}.html` has the report and the whole appendix."
    )
    paragraphs = [
        f"<!-- `make refresh` writes this page from data/{kind}/report.md. -->",
        f"# Replication report: {review['title']}",
        review["citation"],
        prose.preface,
        prose.whole(),
        "## Appendix",
        where_the_rest_is,
        prose.block("details"),
        "### Printed results that we do not get",
        prose.block("discrepancies"),
        "### Every test",
        prose.block("tests"),
        prose.block("further_numbers"),
    ]
    text = "\n\n".join(paragraph.strip() for paragraph in paragraphs)
    text += f"\n\n### The claims that this page quotes\n\n{_quoted_claims(prose, text)}\n"
    return with_links_into_the_repository(text)


def _quoted_claims(prose: Prose, text: str) -> str:
    """A row for each claim that a text links to, with links to its code and its solution."""
    anchors = set(re.findall(r"\]\(#([^)]+)\)", text))
    rows = []
    for row in prose.claims.to_dict("records"):
        anchor = anchor_of(row["claim"])
        if anchor not in anchors:
            continue
        links = [code_link(row["code"])]
        if row["solution"]:
            links.append(f"[solution](results/{row['paper']}/{row['solution']}.json)")
        claim = f"{anchor_tag(anchor)}{row['where']}: {row['quantity']}"
        rows.append([claim, row["printed"], row["computed"], row["verdict"], ", ".join(links)])
    table = markdown_table(["Claim", "Printed", "Computed", "Verdict", "Check it"], rows)
    return f"[The legend](legend.html) explains the verdicts.\n\n{table}"
