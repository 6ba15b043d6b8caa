"""Sentences and numbers as plan.html shows them."""

import re
from collections.abc import Iterable

import pandas as pd

from layoutlab.core.bidi import as_html_text


def as_prose(sentence: str, names: Iterable[str]) -> str:
    """A sentence as HTML, in which each name reads rightly and no length parts from its unit."""
    text = as_html_text(sentence, names)
    return re.sub(r"\d[\d.,]* m\b", r'<span class="length">\g<0></span>', text)


def as_cell(value: object) -> str:
    """A table's cell as the page shows it."""
    if isinstance(value, str):
        return value
    if not isinstance(value, int | float) or pd.isna(value):
        return "–"
    return f"{value:,.3f}".rstrip("0").rstrip(".")
