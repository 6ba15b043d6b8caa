"""Writes the report as static web pages that open from disk.

The folder `report` of a run gets these pages, each from a file in `templates`:

    index.html        where each reader starts, and the outcome and two answers for each paper
    <kind>.html       the report on one paper, with its appendix (from paper.html)
    <notebook>.html   an executed notebook (from notebook.html)
    syllabus.html     the lessons as a course, if the run has them all (from text.html)
    claims.html       every claim with its verdict, and what the run was made from
    legend.html       what the reports' words mean
    code/             the source of the functions that compute the claims (from code.html)
    results/          a copy of the stored solutions, so that the folder stands alone
"""

import shutil
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import pandas as pd
from jinja2 import Environment
from markupsafe import Markup
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from layoutlab.core.files import recorded, write_text
from layoutlab.core.paper import Paper
from layoutlab.review.code_pages import sources_behind
from layoutlab.review.conclusions import causes
from layoutlab.review.grades import AGREEMENT, COVERAGE
from layoutlab.review.html_markdown import markdown_filter
from layoutlab.review.ledger import Ledger, default_run, is_altered, prose_of, restore
from layoutlab.review.notebook_runs import OVERVIEW, as_stored
from layoutlab.review.outcomes import outcomes
from layoutlab.review.page_templates import page_templates
from layoutlab.review.papers import PAPERS, SYLLABUS, syllabus_text
from layoutlab.review.report_links import claim_link
from layoutlab.review.report_text import Prose
from layoutlab.review.stored import (
    Provenance,
    Row,
)
from layoutlab.review.verdicts import (
    FAILING,
    ROLES,
    Printed,
    load_claims,
    rounded,
    scoreboard,
)

MOST_DECIMALS = 4  # with which a report prints a number
_CODE_FORMAT = HtmlFormatter(cssclass=" highlight hl-python")  # the classes that Jupyter gives


def write_report(
    out: Path, claims: pd.DataFrame, provenance: Provenance, executed: Sequence[str]
) -> None:
    """Write the index, a page for each paper and notebook, and the list of all claims.

    Args:
        out: The folder of a finished run. The pages go into its subfolder `report`.
        claims: The run's verdicts.
        provenance: What the run was made from.
        executed: The notebooks that were run, such as "04_rank" or "classics/1_planning".
    """
    folder = out / "report"
    notebooks = {
        Path(name).name: as_stored(out / "notebooks" / f"{name}.ipynb") for name in executed
    }
    has_every_lesson = OVERVIEW in notebooks
    pages = [*notebooks, SYLLABUS] if has_every_lesson else list(notebooks)
    templates = _templates(claims, provenance, pages)
    shutil.copytree(out / "figures", folder / "figures", dirs_exist_ok=True)

    for page, notebook in notebooks.items():
        write_text(folder / f"{page}.html", _notebook_page(templates, notebook))
    if has_every_lesson:
        write_text(folder / f"{SYLLABUS}.html", _syllabus_page(templates))

    rows = _rows_with_links(claims, notebooks)
    ledgers = {kind: restore(out / "results" / kind) for kind in claims["paper"].unique()}
    places = list(claims["code"])
    for kind, ledger in ledgers.items():
        prose = prose_of(ledger)
        own_rows = [row for row in rows if row["paper"] == kind]
        page_text = _paper_page(templates, ledger, prose, own_rows)
        write_text(folder / f"{kind}.html", page_text)
        _copy_results(out / "results" / kind, folder / "results" / kind)
        places += [prose.place_of_the_facts, *(trial.code for trial in prose.trials)]

    write_text(folder / "index.html", _index_page(templates, outcomes(ledgers, out / "results")))
    write_text(folder / "claims.html", _claims_page(templates, claims, rows))
    legend = templates.get_template("legend.html").render(title="layoutlab: the legend")
    write_text(folder / "legend.html", legend)
    for module, pieces in sources_behind(places).items():
        source_page = templates.get_template("code.html").render(title=module, pieces=pieces)
        write_text(folder / "code" / f"{module}.html", source_page)


def _copy_results(results: Path, copy: Path) -> None:
    """Copy a paper's solutions and unrounded values, but none of the files that a user supplied."""
    for earlier_copy in copy.glob("*.json"):
        earlier_copy.unlink()
    for file in results.glob("*.json"):
        write_text(copy / file.name, file.read_text(encoding="utf-8"))


def _templates(claims: pd.DataFrame, provenance: Provenance, pages: Sequence[str]) -> Environment:
    """The templates, with the filters and values that every page can use."""
    templates = page_templates()
    templates.filters["markdown"] = markdown_filter(pages)
    templates.filters["python"] = _highlighted
    templates.globals.update(
        pages=pages,
        papers=list(claims["paper"].unique()),
        kinds=PAPERS,
        failing=FAILING,
        coverage=COVERAGE,
        agreement=AGREEMENT,
        roles=ROLES,
        provenance=provenance,
        code_css=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )
    return templates


@cache
def _highlighted(code: str) -> Markup:
    return Markup(highlight(code or " ", PythonLexer(), _CODE_FORMAT))


def _rows_with_links(claims: pd.DataFrame, notebooks: Mapping[str, NotebookNode]) -> list[Row]:
    """Each claim as a dict, with the "text" to search, and a "link" to its notebook cell."""
    cells = {page: _cell_by_claim(notebook) for page, notebook in notebooks.items()}
    rows = claims.to_dict("records")
    for row in rows:
        page = PAPERS[row["paper"]].notebook
        cell = cells[page].get(row["claim"])
        row["text"] = _searchable_text(row)
        row["link"] = f"{page}.html#{cell}" if cell else f"{page}.html"
    return rows


def _searchable_text(row: Row) -> str:
    """All of a claim's row, and our value in each rounding that a report may print."""
    words = list(row.values())
    if Printed(row["computed"]).last_digit is not None:
        for decimals in range(MOST_DECIMALS + 1):
            words.append(rounded(float(row["computed"]), decimals))
    return " ".join(words)


def _cell_by_claim(notebook: NotebookNode) -> dict[str, str]:
    """The id of the last cell that shows each claim, from the metadata of its `VerdictTable`."""
    cells = {}
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            html_metadata = output.get("metadata", {}).get("text/html", {})
            for claim in html_metadata.get("claims", ()):
                cells[claim] = cell.id
    return cells


def _notebook_page(templates: Environment, notebook: NotebookNode) -> str:
    title = _title_of(notebook.cells[0].source)
    return templates.get_template("notebook.html").render(notebook=notebook, title=title)


def _syllabus_page(templates: Environment) -> str:
    text = syllabus_text()
    return templates.get_template("text.html").render(text=text, title=_title_of(text))


def _title_of(markdown: str) -> str:
    first_line = markdown.splitlines()[0]
    return first_line.removeprefix("# ")


def _paper_page(templates: Environment, ledger: Ledger, prose: Prose, rows: list[Row]) -> str:
    paper = prose.paper
    altered = is_altered(ledger)
    if altered:  # the report's words are written for the default run
        unexpected = []
        described = default_run(paper.kind).rows
        text = prose.about_supplied.section() + prose.conclusions_table(with_comments=False)
    else:
        described = prose.claims
        unexpected = _claims_with_unexpected_verdicts(prose)
        text = prose.whole()
    return templates.get_template("paper.html").render(
        title=f"Replication report: {paper.review['title']}",
        kind=paper.kind,
        review=paper.review,
        altered=altered,
        unexpected=unexpected,
        preface=prose.preface,
        text=text,
        block=prose.block,
        conclusions=prose.conclusions.to_dict("records"),
        causes=causes(prose.claims, described, claim_link).to_dict("records"),
        readings=ledger.readings,
        reading_count=len(paper.all_readings()),
        repairs=prose.repairs,
        supplied=bool(prose.supplied),
        claims=rows,
    )


def _claims_with_unexpected_verdicts(prose: Prose) -> list[str]:
    """The claims whose verdict differs from the recorded one, which the text was written for.

    The text allows for any verdict on supplied data.
    """
    if not (recorded() / prose.paper.kind).is_dir():  # a new paper
        return []
    recorded_claims = load_claims([prose.paper.kind], recorded())
    expected = dict(zip(recorded_claims["claim"], recorded_claims["verdict"]))
    unexpected = []
    for claim, verdict in zip(prose.claims["claim"], prose.claims["verdict"]):
        if not prose.supplied.behind(claim) and verdict != expected.get(claim):
            unexpected.append(claim)
    return unexpected


def _index_page(templates: Environment, findings: pd.DataFrame) -> str:
    return templates.get_template("index.html").render(
        title="layoutlab: reports and lessons on factory layout",
        are_persian_extracts=all(
            Paper(kind).review["is_persian_extract"] for kind in findings["paper"]
        ),
        findings=findings.set_index("paper").to_dict("index"),
    )


def _claims_page(templates: Environment, claims: pd.DataFrame, rows: list[Row]) -> str:
    return templates.get_template("claims.html").render(
        title="layoutlab: every claim",
        board=scoreboard(claims),
        claims=rows,
    )
