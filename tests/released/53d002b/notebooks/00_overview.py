# %%
from IPython.display import Markdown
from ipywidgets import Dropdown

from layoutlab import notebook

notebook.setup()
claims = notebook.load_claims()
findings = notebook.findings(claims)
item = "### {subject}\n\n{sentence}\n\n![The paper's example](../figures/{figure}.svg)"
Markdown("\n\n".join(item.format(**finding) for finding in findings.to_dict("records")))
# %%
one_claim = claims[claims["claim"] == "table6/A2/handling_cost"]
one_claim[["where", "quantity", "printed", "computed", "tolerance", "verdict", "repairs"]].T
# %%
notebook.scoreboard(claims)
# %%
menu = Dropdown(options=list(claims["paper"].unique()), value="cells")
notebook.explorer(lambda paper: notebook.plot_verdicts(claims, paper), paper=menu)
# %%
discrepancies = ...
# %%
notebook.check_answer("overview 1", discrepancies)
# %%
repair = ...
# %%
notebook.check_answer("overview 2", repair)
# %%
evidence = ...
# %%
notebook.check_answer("overview 3", evidence)
