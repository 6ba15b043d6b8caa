# %% parameters
operator = "minmax"
r = 1
defuzzifier = "coa"
flow_weight = 1
space_weight = 1
seed = 0
replicates = 30
as_printed = False
own_file = ""

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import skfuzzy
from ipywidgets import Dropdown, FloatSlider

from layoutlab import fuzzy, notebook

notebook.setup()
inference = {"operator": operator, "r": r, "defuzzifier": defuzzifier}
prices = {"flow_weight": flow_weight, "space_weight": space_weight}
ledger = notebook.Ledger(
    "fuzzy", **inference, **prices, seed=seed, replicates=replicates, as_printed=as_printed
)

# %%
problem, setting = fuzzy.example(as_printed, **prices), fuzzy.Setting(**inference)
names, links = problem.names, ledger.paper.table("links")
links.head(1)

# %%
factors = ("material_flow", "supervision", "environment", "information")
judgements = fuzzy.example_judgements(factors)
ratios = fuzzy.on_saaty_scale(judgements[0, 1])  # the printed 0.17 stands for 1/6
X, P = ratios.prod(axis=1), fuzzy.priorities(ratios)
table4 = pd.DataFrame(ratios, factors, factors).assign(
    X=X, Y=X**0.25, P=P, F=ratios @ P, Z=ratios @ P / P
)
ledger.judge("table4", table4.to_dict("index") | {"sum": table4.sum()})

# %%
fuzzy.plot_memberships()
notebook.show("fuzzy-memberships")

# %%
value = fuzzy.value_terms("material_flow", problem.links[0, 1, 0])
weight = fuzzy.weight_terms(problem.weights[0, 1, 0])
fit = {
    "flow very low": value[0],
    "flow low": value[1],
    "weight very low": weight[0],
    "weight low": weight[1],
}
ledger.judge("terms", fit)

# %%
fuzzy.plot_inference(problem, setting, (0, 1), "material_flow")
notebook.show("fuzzy-inference")

# %%
strengths, rules = fuzzy.firing(value, weight, setting), problem.rules["material_flow"]
heights = fuzzy.aggregate(strengths, rules, setting)
worked = {f"rule {k}": strength for k, strength in enumerate(strengths[:2, :2].flat, 1)}
worked |= {f"rating {k}": fuzzy.RATINGS[rating] for k, rating in enumerate(rules[:2, :2].flat, 1)}
ledger.judge("worked", worked | dict(zip(fuzzy.RATINGS, heights)))

# %%
ledger.judge(
    "crisp", {method: fuzzy.defuzzify(heights, method) for method in ("coa", "fom", "lom")}
)

# %%
axis = np.linspace(0, 7, 7001)
print(f"true centroid: {skfuzzy.defuzz(axis, fuzzy.output_curve(heights, axis), 'centroid'):.3f}")

# %%
ratings = fuzzy.factor_ratings(problem, setting)
nudged = [replace(problem, weights=problem.weights + nudge) for nudge in (-0.0005, 0.0005)]
wobble = np.max([abs(fuzzy.factor_ratings(one, setting) - ratings) for one in nudged], axis=0)


def of_link(values, i, j):
    return dict(zip(problem.factors, values[i, j])) | {"mean": values[i, j].mean()}


ledger.judge("link", of_link(ratings, 0, 1), slack=of_link(wobble, 0, 1))

# %%
ledger.judge("links", len(links))

# %%
pairs = {f"{names[i]}–{names[j]}": matrix for (i, j), matrix in judgements.items()}
weights = pd.DataFrame(map(fuzzy.priorities, pairs.values()), list(pairs), factors)
slack = pd.DataFrame(map(fuzzy.rounding_slack, pairs.values()), list(pairs), factors)
ledger.judge("table5", weights, slack=slack)

# %%
ledger.judge("weights", weights.loc["M1–M2"], slack=slack.loc["M1–M2"])

# %%
pd.DataFrame(
    {pair: fuzzy.consistency_ratio(matrix) for pair, matrix in pairs.items()}, ["CR"]
).round(3)

# %%
words = {
    f: ["".join(fuzzy.RATINGS[k] for k in row) for row in base] for f, base in problem.rules.items()
}
pd.DataFrame(words, fuzzy.TERMS)

# %%
ledger.repairs("memberships", "rule-rows", "rule-material", "rule-environment", "rule-supervision")

# %%
listed, allowed = (
    {f"{names[i]} to {names[j]}": of_link(values, i, j) for i, j in np.ndindex(5, 5)}
    for values in (ratings, wobble)
)
ledger.judge("ratings", listed, slack=allowed)

# %%
chart = fuzzy.closeness_chart(problem, setting)
ledger.judge(
    "chart",
    pd.DataFrame(chart, names, names),
    slack=pd.DataFrame(wobble.mean(axis=2), names, names),
)

# %%
order = fuzzy.selection_order(chart)
ledger.judge("order", ", ".join(names[k] for k in order))

# %%
ledger.repairs("exit-points", "point-rows", "tie-rule")

# %%
published = fuzzy.to_record(problem, fuzzy.solve(problem, method="paper", **inference))
ledger.judge("layout", ledger.checked("published", published, as_printed=as_printed, **prices))

# %%
sorted(
    {(round(one.flow_cost), round(one.dead_space)) for one in fuzzy.tie_outcomes(problem, order)}
)

# %%
ledger.judge("results", lacking="the four test plants")

# %%
ledger.judge("seconds", lacking="the test plants and the authors' Pentium III")

# %%
printed = ledger.paper.table("comparison").set_index(["machines", "method"]).astype(int)
printed = printed.rename("{} machines".format, level=0)
ledger.judge("sums", (printed["flow_cost"] + printed["dead_space"]).unstack())

# %%
ledger.judge("least", printed.groupby("machines").agg(lambda column: column.idxmin()[1]))

# %%
runs = fuzzy.experiment(replicates, seed=seed)
means = runs.pivot_table("total", "machines", "method", sort=False)
means.round().astype(int)

# %%
_, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8))
totals = printed["total"].unstack(sort=False).set_axis(means.index)
fuzzy.plot_totals(totals, "Figure 11, redrawn from the printed tables", left)
fuzzy.plot_totals(means.iloc[:, :3], f"Stand-in plants: means of {replicates} a size", right)
notebook.show("fuzzy-comparison")

# %%
advantage = fuzzy.advantage(runs)
fuzzy.plot_advantage(advantage)
notebook.show("fuzzy-control")
advantage.round(1)

# %%
runs.groupby("method", sort=False)[["orders"]].mean().round(1)

# %%
share = 100 + advantage.loc["best of 30 random orders", "percent"]
found = (
    f"the best of 30 random orders costs only {share.min():.0f} % to {share.max():.0f} % as much"
)
ledger.judge("merit", found, lacking="the four test plants")

# %%
best = fuzzy.to_record(problem, fuzzy.solve(problem, seed=seed, **inference))
ledger.judge("best", ledger.checked("best", best, as_printed=as_printed, **prices)["total"])

# %%
heights = [max(box["y"] + box["width"] for box in one["layout"]) for one in (published, best)]
_, panels = plt.subplots(2, figsize=(9, 6), sharex=True, height_ratios=heights)
fuzzy.plot_layout(
    problem, published, f"The paper's heuristic: total {published['total']:,}", panels[0]
)
fuzzy.plot_layout(problem, best, f"Our search: total {best['total']:,}", panels[1])
notebook.show("fuzzy-layouts")

# %%
def explored(operator, r, defuzzifier):
    r = min(r, 1) if operator == "werners" else max(r, 1)
    chosen = fuzzy.Setting(operator, r, defuzzifier)
    record = fuzzy.to_record(problem, fuzzy.solve(problem, method="paper", **vars(chosen)))
    figure, at = plt.subplot_mosaic("abc;ddd", figsize=(12.5, 6.5), width_ratios=[1, 1.25, 0.9])
    fuzzy.plot_inference(problem, chosen, (0, 1), "material_flow", [at["a"], at["b"]])
    fuzzy.plot_chart(problem, record, at["c"])
    fuzzy.plot_layout(problem, record, f"Order {', '.join(record['order'])}", at["d"])
    return figure

# %%
notebook.explorer(
    explored,
    operator=Dropdown(options=["werners", "yager", "minmax"]),
    r=FloatSlider(0.6, max=7, step=0.2),
    defuzzifier=Dropdown(options=["coa", "fom", "lom", "centroid"]),
)

# %%
ledger.close()

# %%
notebook.solve_own("fuzzy", own_file)
