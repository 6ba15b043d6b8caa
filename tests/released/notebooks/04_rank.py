# %% parameters
threshold = 50
round_weights = True
as_printed = False
own_file = ""

# %%
import numpy as np
import pandas as pd
from ipywidgets import FloatSlider

from layoutlab import notebook, rank

notebook.setup()
ledger = notebook.Ledger(
    "rank", threshold=threshold, round_weights=round_weights, as_printed=as_printed
)

# %%
rank.plot_preference_functions()
notebook.show("rank-functions")

# %%
criteria = rank.Criterion("flexibility"), rank.Criterion("cost", False, "v-shape", p=100)
small = rank.Problem(("X", "Y", "Z"), criteria, np.array([[4, 500], [3, 450], [2, 600]]))
pd.DataFrame(small.values, small.names, small.labels)

# %%
preferences = pd.DataFrame(
    rank.preference_matrix(small, np.array([0.5, 0.5])), small.names, small.names
)
preferences

# %%
plus, minus = preferences.sum(axis=1) / 2, preferences.sum(axis=0) / 2
pd.DataFrame({"plus": plus, "minus": minus, "net": plus - minus})

# %%
ledger.repairs("a5-cost", "rounded-weights", "threshold")

# %%
problem = rank.example(as_printed).with_criterion("handling_cost", p=threshold)
rank.plot_profiles(problem)
notebook.show("rank-table")

# %%
ledger.judge("costs", lacking="the eight floor plans (Figure 3) and the from–to table (Table 4)")

# %%
psi = rank.psi(problem)
ledger.judge("table6", pd.DataFrame(psi.normalised, problem.names, problem.labels))

# %%
steps = {step: getattr(psi, step) for step in ("mean", "variation", "deviation", "weights")}
ledger.judge("psi", pd.DataFrame(steps, problem.labels).T)

# %%
problem = problem.with_weights(psi.weights.round(2) if round_weights else psi.weights)
result = rank.solve(problem)
a1, a2 = problem.values[:2, 0]
pair = {"d": a1 - a2, "P": float(rank.preference(problem.criteria[0], a1, a2))}
ledger.judge("pair", pair | {"pi": rank.preference_matrix(problem, result.weights)[0, 1]})

# %%
flows = pd.DataFrame({"plus": result.plus, "minus": result.minus, "net": result.net}, problem.names)
ledger.judge("flows", flows)

# %%
record = rank.to_record(problem, result)
rank.check(problem, record)
rank.draw(problem, record)
notebook.show("rank-flows")

# %%
cheapest = [problem.names[i] for i in problem.values[:, -1].argsort()[:2]]
ranking = record["ranking"]
ledger.judge(
    "ranking", {"order": ", ".join(ranking), "winner": ranking[0], "cheapest": ", ".join(cheapest)}
)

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
ledger.close()

# %%
notebook.solve_own("rank", own_file)
