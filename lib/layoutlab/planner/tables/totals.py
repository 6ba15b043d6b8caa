"""The one test for rows and columns of totals, which serves every table."""

import re

from layoutlab.planner.tables.words import bare, means


def is_total(label: str) -> bool:
    """Whether a label says "total" and names nothing, as "TOTAL:" and "Sum (3 machines)" do."""
    return means(bare(label.rstrip(":.= ")), "total")


def may_be_total(label: str) -> bool:
    """Whether a label has a word for a total, as both "Total area" and "Total Quality" have."""
    return is_total(label) or any(means(word, "total") for word in re.findall(r"\w+", label))
