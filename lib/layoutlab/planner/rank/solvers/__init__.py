"""Our additions to the paper's ranking: what comes before it, and what comes after.

`candidates.py` proposes layouts to rank. It stands in for the program that the paper used.
`partial_order.py` says for each pair of alternatives whether the two flows agree (PROMETHEE I).
`sensitivity.py` asks how far a ranking depends on the weights and on the other alternatives.

The ranking itself is in `psi_weights.py` and `promethee.py`, one folder up.
"""
