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

from ..files import Record, write_text
from ..kinds import KINDS
from ..paper import Paper
from .conclusions import causes, findings, questions
from .refreshing import as_stored
from .showing import MARKS
from .verdicts import ROLES, VERDICTS, read_claims, scoreboard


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


def write_report(out: Path, claims: pd.DataFrame, provenance: Record, pages: Sequence[str]) -> None:
    folder, renderer = out / "report", _Offline(escape=False, exclude_anchor_links=True)
    renderer.pages = pages
    templates = Environment(
        loader=PackageLoader("layoutlab.review"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    prose, highlight = MarkdownWithMath(renderer=renderer), Highlight2HTML(pygments_lexer="python")
    templates.filters["markdown"] = lambda text: Markup(prose.render(text))
    templates.filters["python"] = lambda code: Markup(highlight(code))
    templates.filters["anchor"] = lambda text: re.sub(r"[^\w/.-]+", "-", text, flags=re.ASCII)
    templates.filters["lower_first"] = lambda text: text[0].lower() + text[1:]
    templates.globals.update(
        pages=pages,
        papers=list(claims["paper"].unique()),
        kinds=KINDS,
        verdicts=VERDICTS,
        roles=ROLES,
        provenance=provenance,
        marks=MARKS,
        code_css=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )
    shutil.copytree(out / "figures", folder / "figures", dirs_exist_ok=True)

    anchors = {}
    for page in pages:
        notebook = as_stored(out / "notebooks" / f"{page}.ipynb")
        anchors[page] = _anchors(notebook)
        title = re.sub(r"^# ", "", notebook.cells[0].source.splitlines()[0])
        write_text(
            folder / f"{page}.html",
            templates.get_template("notebook.html").render(notebook=notebook, title=title),
        )

    rows = claims.to_dict("records")
    for row in rows:
        page = KINDS[row["paper"]].notebook
        cell = anchors[page].get(row["claim"])
        row["link"] = f"{page}.html#{cell}" if cell else f"{page}.html"
    altered = {
        kind
        for kind, values in provenance["parameters"].items()
        for name, own in KINDS[kind].parameters.items()
        if values[name] != own.default and name != "own_file"
    }
    stated = findings(claims[~claims["paper"].isin(altered)]).set_index("paper")
    index = templates.get_template("index.html").render(
        title="layoutlab: a verdict for every printed result",
        board=scoreboard(claims),
        bottom_lines=stated.to_dict("index"),
        altered=sorted(altered),
        claims=rows,
    )
    write_text(folder / "index.html", index)
    for kind, own in claims.groupby("paper", sort=False):
        paper = Paper(str(kind))
        page = templates.get_template("paper.html").render(
            title=f"Replication report: {KINDS[paper.kind].title}",
            kind=kind,
            review=paper.review,
            bottom_line=stated["sentence"].get(kind),
            conclusions=read_claims(out / "results" / paper.kind / "conclusions.csv").to_dict(
                "records"
            ),
            causes=causes(own).to_dict("records"),
            reading_count=len(paper.all_readings()),
            questions=questions(own),
            repairs=paper.repairs.to_dict("index"),
            claims=[row for row in rows if row["paper"] == kind],
        )
        write_text(folder / f"{kind}.html", page)
