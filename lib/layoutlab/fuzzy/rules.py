"""The six rule bases of the paper's Figure 6."""

from collections.abc import Mapping

import numpy as np

from ..paper import Paper

TERMS = ("very low", "low", "medium", "high", "very high")
RATINGS = "XUOIEA"

Rules = Mapping[str, np.ndarray]  # by factor: [value term, weight term] -> index into RATINGS


def paper_rules(as_printed: bool = False, fitted: bool = True) -> Rules:
    """With `fitted` off, the three cells that were fitted to Figure 7 stay as printed."""
    paper = Paper("fuzzy", as_printed)
    table = paper.table("rules") if fitted else paper.printed("rules")
    rows = TERMS[::-1] if paper.applies("rule-rows") else TERMS
    return {
        factor: np.vectorize(RATINGS.index)(grid.set_index("value").loc[list(rows), list(TERMS)])
        for factor, grid in table.groupby("factor", sort=False)
    }
