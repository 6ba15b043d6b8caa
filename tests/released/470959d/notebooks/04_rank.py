# %% parameters
threshold = 50
round_weights = True
reading = ""
as_printed = False
own_file = ""
# %%
import numpy as np
import pandas as pd
from ipywidgets import FloatSlider

import layoutlab
from layoutlab import notebook, rank

notebook.setup()
# %%
table = layoutlab.example("rank")["alternatives"].set_index("name")
costs = {"handling_cost"}
table
# %%
def normalised(column):
    return column.min() / column if column.name in costs else column / column.max()


table.apply(normalised).round(3)
# %%
def psi_weights(table):
    scaled = table.apply(normalised)
    variation = ((scaled - scaled.mean()) ** 2).sum()
    return abs(1 - variation) / abs(1 - variation).sum()


psi_weights(table).round(3).to_frame("weight").T
# %%
rank.plot_preference_functions()
notebook.show("rank-functions")
# %%
def usual(lead):
    return 1.0 * (lead > 0)


def v_shape(lead, p=50):
    return min(1, max(0, lead / p))
# %%
def preference(a, b, weights):
    """For row a of the table over row b. On a cost, the lower one leads."""
    parts = (v_shape(b[j] - a[j]) if j in costs else usual(a[j] - b[j]) for j in weights.index)
    return weights @ list(parts) / weights.sum()


def preferences(table, weights):
    rows = [row for _, row in table.iterrows()]
    matrix = [[preference(a, b, weights) for b in rows] for a in rows]
    return pd.DataFrame(matrix, table.index, table.index)


weights = psi_weights(table).round(2)
preferences(table, weights).round(2)
# %%
def flows(table, weights):
    matrix, others = preferences(table, weights), len(table) - 1
    plus, minus = matrix.sum(axis=1) / others, matrix.sum(axis=0) / others
    return pd.DataFrame({"plus": plus, "minus": minus, "net": plus - minus})


flows(table, weights).sort_values("net", ascending=False).round(4)
# %%
problem = rank.example()
result = rank.solve(problem)
assert np.allclose(psi_weights(table), rank.psi(problem).weights)
assert np.allclose(flows(table, weights).T, [result.plus, result.minus, result.net])
rank.draw(problem, rank.to_record(problem, result))
notebook.show("rank-flows")
# %%
def linear(lead, q, p):
    raise NotImplementedError
# %%
leads, criterion = np.arange(-2.0, 9), rank.Criterion("any", True, "linear", q=1, p=5)
notebook.check(
    lambda: np.allclose([linear(d, 1, 5) for d in leads], rank.preference(criterion, leads, 0))
)
# %%
winner = ...
# %%
skewed = problem.with_weights([0, 0, 0, 1, 3])
notebook.check(lambda: winner == problem.names[rank.solve(skewed).order[0]])
# %%
heaviest = ...
# %%
variation = 3 * rank.psi(problem).variation
notebook.check(lambda: heaviest == table.columns[abs(1 - variation).argmax()])
# %%
ledger = notebook.Ledger(
    "rank", threshold=threshold, round_weights=round_weights, reading=reading, as_printed=as_printed
)
problem = ledger.replicate()
ledger.conclusions().drop(columns="other data")
# %%
ledger.repairs("a5-cost", "rounded-weights", "threshold")
# %%
rank.plot_profiles(problem)
notebook.show("rank-table")
# %%
ledger.show("costs")
# %%
ledger.show("table6")
# %%
ledger.show("psi")
# %%
ledger.show("pair", "conclusion/weights")
# %%
ledger.show("flows")
# %%
ledger.show("ranking")
# %%
study = ledger.study("tables")
print("Grey relational analysis puts first:", study["grey first three"])
rankings = pd.DataFrame(study["rankings"])
rankings
# %%
steps = pd.DataFrame(study["psi"]).T
steps
# %%
by_psi, data = rankings[rankings["weights"] == "PSI"], "Yang and Kuo's 18 layouts"
agreeing, close = by_psi["same winner"].sum(), by_psi["rank correlation"].min()
winners = (
    f"with {agreeing} of 2 preference functions it picks the same winner as the grey analysis."
)
ledger.trial("ranking/winner", data, agreeing == 2, winners)
usable = f"PSI's weights give rankings that correlate at {close:.2f} or more with the grey one."
ledger.trial("conclusion/weights", data, close > 0.8, usable)
# %%
study["brans"]
# %%
ledger.plot_readings()
notebook.show("rank-readings")
# %%
ledger.causes()
# %%
ledger.conclusions()[["statement", "other data"]]
# %%
ledger.close()
# %%
result = rank.solve(problem)
ranking = rank.to_record(problem, result)["ranking"]
# %%
rank.plot_outranking(problem, result)
notebook.show("rank-outranking")
# %%
rank.plot_gaia(problem, result)
notebook.show("rank-gaia")
# %%
winner = rank.stability_intervals(problem, result)
rank.plot_stability(winner, rank.stability_intervals(problem, result, top=len(ranking)))
notebook.show("rank-stability")
winner.round(3)
# %%
shares = rank.acceptability(problem, result)
rank.plot_acceptability(shares)
notebook.show("rank-acceptability")
print(f"{ranking[0]} wins under {shares.at[ranking[0], 1]:.1%} of the weightings.")
undominated = (problem.merits > problem.merits[0]).any(axis=1)
print("Better than A1 on some criterion:", *np.array(problem.names)[undominated])
# %%
rank.leave_one_out(problem.with_weights(None))
# %%
def ranked(**weights):
    chosen = problem.with_weights(list(weights.values()) if any(weights.values()) else None)
    return rank.draw(chosen, rank.to_record(chosen, rank.solve(chosen)))


sliders = {
    name: FloatSlider(w, max=1, step=0.01) for name, w in zip(problem.labels, problem.weights)
}
notebook.explorer(ranked, **sliders)
# %%
notebook.solve_own("rank", own_file)
