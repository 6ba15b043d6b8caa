"""The reviewer's report: static pages that open from disk, with formulas as MathML."""

import re
import shutil
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader
from latex2mathml.converter import convert
from markupsafe import Markup
from nbconvert.filters import Highlight2HTML
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments.formatters import HtmlFormatter

from layoutlab.api.kinds import KINDS
from layoutlab.core.files import Record, recorded, write_text
from layoutlab.review.conclusions import causes, findings
from layoutlab.review.grades import GRADES
from layoutlab.review.ledger import Ledger, is_altered, prose_of, restore
from layoutlab.review.notebook_runs import as_stored
from layoutlab.review.report_text import trials_table
from layoutlab.review.verdict_tables import MARKS
from layoutlab.review.verdicts import ROLES, VERDICTS, load_claims, scoreboard


class _Offline(IPythonRenderer):
    """nbconvert's Markdown, without MathJax, and with links that stay inside the report."""

    pages: Sequence[str] = ()

    def inline_math(self, body: str) -> str:
        return convert(body)

    def block_math(self, body: str) -> str:
        return f'<span class="formula">{convert(body, display="block")}</span>'

    def heading(self, text: str, level: int, **_: Any) -> str:
        anchor = escape(Markup(text).striptags().replace(" ", "-"))  # as Jupyter has it
        return f'<h{level} id="{anchor}">{text}</h{level}>\n'

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if url.startswith("#"):
            return f'<a href="{escape(url)}">{text}</a>'
        page = url.removesuffix(".ipynb")
        if page in self.pages:
            return f'<a href="{page}.html">{text}</a>'
        return f"{text} (<code>{escape(url.removeprefix('../'))}</code>)"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f'<img src="{escape(url.removeprefix("../"))}" alt="{escape(text)}">'


def _anchors(notebook: Any) -> dict[str, str]:
    """The id of the cell that judged each claim, from the ledger's mark on its output."""
    return {
        claim: cell.id
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        for claim in output.get("metadata", {}).get("text/html", {}).get("claims", ())
    }


def _templates(claims: pd.DataFrame, provenance: Record, pages: Sequence[str]) -> Environment:
    renderer = _Offline(escape=False, exclude_anchor_links=True)
    renderer.pages = pages
    markdown = MarkdownWithMath(renderer=renderer)
    highlight = Highlight2HTML(pygments_lexer="python")
    templates = Environment(
        loader=PackageLoader("layoutlab.review"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["markdown"] = lambda text: Markup(markdown.render(text))
    templates.filters["python"] = lambda code: Markup(highlight(code))
    templates.filters["anchor"] = lambda text: re.sub(r"[^\w/.-]+", "-", text, flags=re.ASCII)
    templates.globals.update(
        pages=pages,
        papers=list(claims["paper"].unique()),
        kinds=KINDS,
        verdicts=VERDICTS,
        grades=GRADES,
        roles=ROLES,
        provenance=provenance,
        marks=MARKS,
        code_css=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )
    return templates


def _surprises(claims: pd.DataFrame) -> list[str]:
    """The claims of one paper whose verdict is not the one that the report's text was written for.

    A claim that this run could not check is no surprise: the text allows for a missing file.
    """
    kind = claims["paper"].iloc[0]
    expected = load_claims([kind], recorded()).set_index("claim")["verdict"]
    checked = claims[claims["verdict"] != "unverifiable"]
    return list(checked["claim"][checked["verdict"] != checked["claim"].map(expected)])


def _paper_page(templates: Environment, ledger: Ledger, rows: list[Record]) -> str:
    paper, prose = ledger.paper, prose_of(ledger)
    altered = is_altered(ledger)
    tests = {}
    for name, conclusion in paper.review["conclusions"].items():
        if own := [trial for trial in prose.trials if trial.conclusion == name]:
            tests[conclusion["statement"]] = trials_table(own)
    return templates.get_template("paper.html").render(
        title=f"Replication report: {paper.review['title']}",
        kind=paper.kind,
        review=paper.review,
        altered=altered,
        surprises=[] if altered else _surprises(prose.claims),
        text=prose.conclusions_table(with_comments=False) if altered else prose.whole(),
        tests=tests,
        conclusions=prose.conclusions.to_dict("records"),
        causes=causes(prose.claims).to_dict("records"),
        reading_count=len(paper.all_readings()),
        repairs=paper.repairs.to_dict("index"),
        claims=rows,
    )


def write_report(out: Path, claims: pd.DataFrame, provenance: Record, pages: Sequence[str]) -> None:
    """Write the index, a page for each paper and notebook, and the list of all claims."""
    folder = out / "report"
    templates = _templates(claims, provenance, pages)
    shutil.copytree(out / "figures", folder / "figures", dirs_exist_ok=True)

    anchors = {}
    for page in pages:
        notebook = as_stored(out / "notebooks" / f"{page}.ipynb")
        anchors[page] = _anchors(notebook)
        title = notebook.cells[0].source.splitlines()[0].removeprefix("# ")
        html = templates.get_template("notebook.html").render(notebook=notebook, title=title)
        write_text(folder / f"{page}.html", html)

    rows = claims.to_dict("records")
    for row in rows:
        page = KINDS[row["paper"]].notebook
        cell = anchors[page].get(row["claim"])
        row["link"] = f"{page}.html#{cell}" if cell else f"{page}.html"

    ledgers = {kind: restore(out / "results" / kind) for kind in claims["paper"].unique()}
    for kind, ledger in ledgers.items():
        own = [row for row in rows if row["paper"] == kind]
        write_text(folder / f"{kind}.html", _paper_page(templates, ledger, own))

    index = templates.get_template("index.html").render(
        title="layoutlab: replication reports",
        findings=findings(claims).set_index("paper").to_dict("index"),
        altered=[kind for kind, ledger in ledgers.items() if is_altered(ledger)],
    )
    write_text(folder / "index.html", index)
    every_claim = templates.get_template("claims.html").render(
        title="layoutlab: every claim", board=scoreboard(claims), claims=rows
    )
    write_text(folder / "claims.html", every_claim)
