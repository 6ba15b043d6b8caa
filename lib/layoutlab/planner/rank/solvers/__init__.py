"""Our additions to the paper's ranking, which is in papers/rank.

`solve.py` gives the paper's flows without forming all pairs, so it can rank a long table.
`partial_order.py` says for each pair of alternatives whether the two flows agree (PROMETHEE I).
`sensitivity.py` asks how far a ranking depends on the weights and on the other alternatives.
"""
