# %%
from IPython.display import Markdown
from ipywidgets import Dropdown

from layoutlab import notebook

notebook.setup()
claims = notebook.load_claims()
findings = notebook.findings(claims)
item = "**{paper}.** {sentence}\n\n![{figure}](../figures/{figure}.svg)"
Markdown("\n\n".join(item.format(**finding) for finding in findings.to_dict("records")))
# %%
columns = ["where", "quantity", "printed", "computed", "tolerance", "verdict", "repairs", "role"]
claims[claims["claim"] == "table6/A2/handling_cost"][columns].T
# %%
notebook.scoreboard(claims)
# %%
menu = Dropdown(options=list(claims["paper"].unique()), value="cells")
notebook.explorer(lambda paper: notebook.plot_verdicts(claims, paper), paper=menu)
# %%
discrepancies = ...
# %%
notebook.check(lambda: discrepancies == notebook.scoreboard(claims).at["cells", "contradicted"])
# %%
repair = ...
# %%
notebook.check(lambda: repair == claims["repairs"].str.get_dummies(" ").sum().idxmax())
# %%
evidence = ...
# %%
notebook.check(lambda: evidence == set(claims.groupby("verdict")["evidence"].unique()["improved"]))
