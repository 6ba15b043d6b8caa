"""Turns Markdown into HTML that opens from disk, with no script and no network."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import PurePosixPath
from typing import Any

from latex2mathml.converter import convert as to_mathml
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from layoutlab.review.report_links import OWN_TARGETS


class _OfflineRenderer(IPythonRenderer):
    """nbconvert's Markdown, without MathJax, and with links that stay inside the report."""

    pages: Sequence[str] = ()  # the report's pages, each by its file's name without the ending

    def inline_math(self, body: str) -> str:
        """A formula within a line, as MathML."""
        return to_mathml(body)

    def block_math(self, body: str) -> str:
        """A formula on a line of its own, as MathML."""
        formula = to_mathml(body, display="block")
        return f'<span class="formula">{formula}</span>'

    def heading(self, text: str, level: int, **_: Any) -> str:
        """A heading with the id that Jupyter gives it, so that a notebook's links to it work."""
        words = Markup(text).striptags()
        anchor = escape(words.replace(" ", "-"))
        return f'<h{level} id="{anchor}">{text}</h{level}>\n'

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """A link if its target is in the report. Any other target is only named."""
        if url.startswith(OWN_TARGETS):
            return f'<a href="{escape(url)}">{text}</a>'
        page = PurePosixPath(url).stem  # the report has no subfolder for the classical lessons
        if page in self.pages:
            return f'<a href="{page}.html">{text}</a>'
        path = url.removeprefix("../")
        return f"{text} (<code>{escape(path)}</code>)"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        """An image from the report's own copy of the folder `figures`."""
        path = url.removeprefix("../")
        return f'<img src="{escape(path)}" alt="{escape(text)}">'


def markdown_filter(pages: Sequence[str]) -> Callable[[str], Markup]:
    """A Jinja filter from Markdown to HTML. `pages` names the pages that it may link to."""
    renderer = _OfflineRenderer(escape=False, exclude_anchor_links=True)
    renderer.pages = pages
    markdown = MarkdownWithMath(renderer=renderer)
    return lambda text: Markup(markdown.render(text))
