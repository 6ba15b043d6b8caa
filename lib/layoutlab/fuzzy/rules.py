"""The six rule bases of the paper's Figure 6."""

from collections.abc import Mapping

import numpy as np

from layoutlab.core.paper import Paper

TERMS = ("very low", "low", "medium", "high", "very high")
RATINGS = "XUOIEA"

Rules = Mapping[str, np.ndarray]  # by factor: [value term, weight term] -> index into RATINGS


def paper_rules(as_printed: bool = False, fitted: bool = True) -> Rules:
    """With `fitted` off, the cells that were fitted to Figure 7 stay as printed."""
    return rules_of(Paper("fuzzy", as_printed), fitted)


def rules_of(paper: Paper, fitted: bool = True) -> Rules:
    table = paper.table("rules") if fitted else paper.printed("rules")
    rows = TERMS[::-1] if paper.applies("rule-rows") else TERMS
    ratings = table[list(TERMS)].to_numpy()
    grid = dict(zip(zip(table["factor"], table["value"]), np.vectorize(RATINGS.index)(ratings)))
    factors = dict.fromkeys(table["factor"])
    # By columns, as release 0.1.0 had them: the keys of stored sweeps hash their memory.
    return {factor: np.asfortranarray([grid[factor, row] for row in rows]) for factor in factors}
