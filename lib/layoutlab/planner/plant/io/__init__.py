"""Plants in, and their plans out.

reader.py         A plant from a user's tables.
records.py        A result as JSON. moves.py puts its moves in order.
result_tables.py  A result as tables.
sentences.py      A result in words. Every sentence is computed from the record.
assumptions.py    What its numbers rest on, in words.
amounts.py        Money and times, as a reader sees them.
handover.py       Writes plan.html, from the template of the same name, and plan.dxf.
markup.py         Sentences and numbers as that page shows them.
drawing.py        The contents of plan.dxf.
user_solution.py  A user's own layout, for `layoutlab check`.
"""
