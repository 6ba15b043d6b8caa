"""The review of Pooya, Alavi Tabari and Sibevei, who choose one of eight candidate layouts.

The paper weighs five criteria by the preference selection index (PSI), and then ranks the layouts
by PROMETHEE.

- `claims.py` recomputes the printed weights, flows and ranking. Start here.
- `supplied.py` reads the traffic and the eight floor plans, if a user has them, and prices a plan.
- `published_tables.py` is the recorded study "tables": the method on data from two other papers.
- `evidence.py` tests the conclusions against controls, and gathers the numbers for the report.
- `figures.py` draws the report's pictures.
"""
