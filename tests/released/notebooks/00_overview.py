# %%
from IPython.display import Markdown
from ipywidgets import Dropdown

from layoutlab import notebook

notebook.setup()
claims = notebook.load_claims()

# %%
columns = ["where", "quantity", "printed", "computed", "tolerance", "verdict", "repairs"]
claims[claims["claim"] == "table6/A1/handling_cost"][columns].T

# %%
notebook.scoreboard(claims)

# %%
findings = notebook.findings(claims)
item = "**{paper}.** {sentence}\n\n![{figure}](../figures/{figure}.svg)"
Markdown("\n\n".join(item.format(**finding) for finding in findings.to_dict("records")))

# %%
menu = Dropdown(options=list(claims["paper"].unique()), value="cells")
notebook.explorer(lambda paper: notebook.plot_verdicts(claims, paper), paper=menu)
