"""The if-then rules of the paper's Figure 6.

A rule reads "if the flow is low and its weight is high, then the closeness rating is I". Each of
the six factors has a table with one rule for every pair of terms. That makes 6 × 5 × 5 rules, as
the paper's equation 8 counts them.
"""

from collections.abc import Mapping

import numpy as np

from layoutlab.core import validation
from layoutlab.core.paper import Paper

TERMS = ("very low", "low", "medium", "high", "very high")
# Being close is: undesirable (X), unimportant (U), ordinary (O), important (I), especially
# important (E) or absolutely necessary (A). The letters stand for the numbers 1 to 6.
RATINGS = "XUOIEA"

# For each factor, a table of indices into RATINGS. It is indexed [value's term, weight's term].
Rules = Mapping[str, np.ndarray]


def paper_rules(as_printed: bool = False, fitted: bool = True) -> Rules:
    """Read the paper's six tables of rules.

    Args:
        as_printed: Whether to leave out all our repairs. As printed, the rows are labelled in
            reverse, and a few rules do not give the results in the paper's Figure 7.
        fitted: Whether to use the rules that we changed to fit Figure 7. If False, those rules
            stay as printed, and only the row labels are repaired.

    Returns:
        A 5 × 5 table for each factor's name. The row is the term for the factor's value, and the
        column is the term for its weight, both in the order of `TERMS`. An entry is an index into
        `RATINGS`.
    """
    validation.flag("fitted", fitted)
    return rules_of(Paper("fuzzy", as_printed), fitted)


def rules_of(paper: Paper, fitted: bool = True) -> Rules:
    """The rules under one reading of the paper, which decides the repairs that apply."""
    table = paper.table("rules") if fitted else paper.printed("rules")
    row_labels = TERMS[::-1] if paper.applies("rule-rows") else TERMS

    letter_rows = table[list(TERMS)].to_numpy()
    rows_by_factor: dict[str, dict[str, list[int]]] = {}
    for factor, label, letters in zip(table["factor"], table["value"], letter_rows):
        rows = rows_by_factor.setdefault(factor, {})
        rows[label] = [RATINGS.index(letter) for letter in letters]

    return {
        factor: np.array([rows[label] for label in row_labels])
        for factor, rows in rows_by_factor.items()
    }
