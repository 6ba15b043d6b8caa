"""The six rule bases of the paper's Figure 6."""

from collections.abc import Collection, Mapping

import numpy as np

from ..paper import Paper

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


def as_first_released(rules: Rules, used: Collection[str]) -> Rules:
    """Release 0.1.0 left two flow tables as printed. Where they go unused, sweep keys still do."""
    printed = paper_rules(fitted=False)
    unused = {"personnel_flow", "equipment_flow"} - set(used)
    return {factor: printed[factor] if factor in unused else base for factor, base in rules.items()}
