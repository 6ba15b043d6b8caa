# %% parameters
instances = "P1,P9,P17,P28"
iterations = 1000
seed = 0
as_printed = False
own_file = ""

# %%
from dataclasses import replace
from itertools import permutations, product
from math import factorial

import numpy as np
import pandas as pd
from IPython.display import display
from ipywidgets import IntSlider

from layoutlab import dynamic, notebook

notebook.setup()
ledger = notebook.Ledger(
    "dynamic", instances=instances, iterations=iterations, seed=seed, as_printed=as_printed
)
chosen = ledger.parameters["instances"].split(",")

# %%
small = dynamic.stand_in(rows=1, columns=4, periods=2, seed=10)
plans = list(product(permutations(small.names), repeat=2))
every = np.array([dynamic.objectives(small, plan) for plan in plans])

# %%
small_front = dynamic.to_record(small, dynamic.solve(small))
ax = dynamic.plot_fronts({"Pareto front": small_front}, "All 576 plans of an invented plant")
ax.plot(*every.T, ".", color="lightgrey", zorder=0, label="dominated plans")
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
notebook.show("dynamic-small")

# %%
charts = {name: dynamic.example(name, flows=False) for name in ("P1", "P9", "P17", "P28")}
ledger.judge(
    "size", {name: float(factorial(p.locations) ** p.periods) for name, p in charts.items()}
)

# %%
ledger.judge("plans", float(factorial(15) ** 5))

# %%
ledger.judge("acceptance", {cr: dynamic.acceptance(float(cr)) for cr in (0, 0.5)})

# %%
ledger.repairs("grid", "neighbours", "tabu")

# %%
p1 = dynamic.example("P1")
published = dynamic.to_record(
    p1, dynamic.solve(p1, method="paper", iterations=iterations, seed=seed)
)
print(dynamic.summarise(published))

# %%
exact = dynamic.to_record(p1, dynamic.solve(p1, method="exact"))
proof = ledger.checked("P1", exact, instance="P1")
dynamic.plot_fronts(
    {"exact front": exact, "the paper's algorithm": published}, "P1: six departments, five periods"
)
notebook.show("dynamic-exact")

# %%
ledger.judge("cost/P1", proof["cost"])

# %%
ledger.judge("points/P1", proof["points"])

# %%
true = {(point["cost"], point["closeness"]) for point in exact["front"]}
runs = [dynamic.solve(p1, method="paper", iterations=iterations, seed=seed + k) for k in range(30)]
found = pd.Series(
    [len(true & set(map(tuple, run.points))) for run in runs], name="true points found"
)
print(f"{(found == len(true)).sum()} of 30 runs find the whole front.")
found.value_counts().sort_index().to_frame("runs").T

# %%
ceiling = {name: dynamic.best_closeness(charts[name]) for name in ("P1", "P17")}
ceiling

# %%
def closest_plan(chart):
    one_period = replace(chart, flows=chart.flows[:1])
    record = dynamic.to_record(one_period, dynamic.solve(one_period, iterations=8))
    (point,) = record["front"]
    kept = {"closeness": point["closeness"] * chart.periods, "plan": point["plan"] * chart.periods}
    return record | {"front": [point | kept]}

# %%
closest = {name: closest_plan(chart) for name, chart in charts.items()}
ideal = {
    n: ledger.checked(f"closest-{n}", closest[n], instance=n, flows=False)["closeness"]
    for n in charts
}
assert ideal["P17"] == 5 * ceiling["P17"] and ideal["P1"] == 5 * ceiling["P1"]
ledger.judge("closeness", ideal)

# %%
dynamic.plot_neighbours(charts["P17"], closest["P17"]["front"][0]["plan"][0])
notebook.show("dynamic-closeness")

# %%
one_period = replace(p1, flows=p1.flows[:1])
scores = pd.Series(
    [dynamic.objectives(one_period, [layout])[1] for layout in permutations(p1.names)]
)
scores.agg(["min", "mean", "max"]).round(1).to_dict()

# %%
rng = np.random.default_rng(seed)
shuffled = [
    [flow[np.ix_(p := rng.permutation(6), p)] for flow in [*p1.flows] * 2] for _ in range(100)
]
sizes = pd.Series([len(dynamic.solve(replace(p1, flows=np.array(flows)))) for flows in shuffled])
sizes.agg(["min", "median", "max"]).to_dict()

# %%
larger = {name: dynamic.example_or_stand_in(name) for name in chosen if name != "P1"}
fronts = {}
for name, (problem, lacking) in larger.items():
    theirs = dynamic.solve(problem, method="paper", iterations=iterations, seed=seed)
    ours = dynamic.solve(problem, seed=seed, iterations=6 if lacking else 24)
    fronts[name] = [dynamic.to_record(problem, result) for result in (ours, theirs)]
    print(f"{name}: stand-in, for want of {lacking}" if lacking else f"{name}: real data")

# %%
for name, (problem, lacking) in larger.items():
    ours, theirs = (
        dynamic.check(problem, record)
        if lacking
        else ledger.checked(name + suffix, record, instance=name)
        for record, suffix in zip(fronts[name], ("", "-paper"))
    )
    is_exact = fronts[name][0]["exact"]
    short = not is_exact and ours["cost"] > ledger.printed(f"cost/{name}").item()
    display(
        ledger.judge(
            f"cost/{name}", ours["cost"], lacking=lacking or ("a plan as cheap" if short else None)
        )
    )
    unknown = lacking or (None if is_exact else "the authors' tabu search and random numbers")
    display(
        ledger.judge(f"points/{name}", (ours if is_exact else theirs)["points"], lacking=unknown)
    )

# %%
for name, (_, lacking) in larger.items():
    if lacking or name != "P17":  # the real P17 follows below
        title = f"Stand-in for {name}, with invented flows" if lacking else name
        dynamic.plot_fronts({record["method"]: record for record in fronts[name]}, title)
        notebook.show(None if name == "P17" else f"dynamic-{name}")

# %%
is_real = "P17" in larger and not larger["P17"][1]
p17 = fronts["P17"] if is_real else [ledger.recorded("P17"), ledger.recorded("P17-paper")]
p17 = dict(zip(("our search", "the paper's algorithm"), p17))
dynamic.plot_fronts(p17, "P17: fifteen departments, five periods")
notebook.show("dynamic-P17")

# %%
table = pd.DataFrame(map(dynamic.to_measures, p17.values()), list(p17)).drop(columns="exact")
table.assign(
    hypervolume=[
        round(dynamic.hypervolume(dynamic.points_of(r), (600_000, 100))) for r in p17.values()
    ]
)

# %%
ledger.judge("figure", lacking="Figures 4 to 7, which our copy lost")

# %%
ledger.judge("seconds", lacking="the authors' MATLAB code and computer")

# %%
slider = IntSlider(11, min=1, max=len(exact["front"]))
notebook.explorer(lambda point: dynamic.draw(p1, exact, point - 1), point=slider)

# %%
ledger.close()

# %%
notebook.solve_own("dynamic", own_file)
