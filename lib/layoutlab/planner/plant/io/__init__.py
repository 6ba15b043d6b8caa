"""Plants in, and their plans out.

reader.py         A plant from a user's tables.
records.py        A result as JSON and as tables.
sentences.py      A result in words. Every sentence is computed from the record.
handover.py       Writes plan.html, from the template of the same name, and plan.dxf.
drawing.py        The contents of plan.dxf.
user_solution.py  A user's own layout, for `layoutlab check`.
"""
