# %% parameters
mu = 0.5
as_printed = False
own_file = ""

# %%
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import SelectionSlider

from layoutlab import cells, notebook

notebook.setup()
ledger = notebook.Ledger("cells", mu=mu, as_printed=as_printed)

# %%
small = cells.stand_in(machines=4, parts=5, cells=2, seed=2)
sorted_small = cells.design_record(small, cells.optimum(cells.PublishedModel(small), 2))
_, (left, right) = plt.subplots(1, 2, figsize=(9, 3.3))
cells.plot_matrix(small, None, "An invented plant", left)
cells.plot_matrix(small, sorted_small, "The same plant, sorted into two cells", right)
notebook.show("cells-small")

# %%
cheapest = cells.cheapest_remedies(small, cells.optimum(cells.PublishedModel(small), 2))
pd.DataFrame(cells.design_record(small, cheapest)["remedies"]).round()

# %%
ledger.repairs(
    "operations", "time-m4-p8", "time-m9-p7", "demand-rows", "linear-capacity", "budget-per-type"
)

# %%
problem = cells.example(mu)
reading = "default" if ledger.paper.applies("budget-per-type") else "one budget"


def model():
    return cells.PublishedModel(problem, reading)


def checked(name, design):
    """Recompute a design's objectives with a checker that shares no code with the model."""
    values = ledger.checked(name, cells.design_record(problem, design), mu=mu)
    return dict(zip(("Z1", "Z2", "Z3"), values.values()))

# %%
result = cells.solve(problem)
plain = [cells.optimum(model(), k) for k in range(3)]
rows = result.payoff
if reading != "default":  # as printed, only the paper's own equations apply
    rows = [cells.cheapest_remedies(problem, design, model()) for design in plain]
assert all(np.isclose(plain[k].objectives[k], rows[k].objectives[k]) for k in range(3))

# %%
payoff = {f"best Z{k}": checked(f"best-z{k}", design) for k, design in enumerate(rows, start=1)}
pd.DataFrame(payoff).round().astype(int)

# %%
table4 = {z: {column: payoff[column][z] for column in payoff} for z in ("Z1", "Z2", "Z3")}
del table4["Z2"]["best Z1"], table4["Z3"]["best Z1"]  # these two follow below
table4["Z2"]["best Z3"] = cells.optimum(
    cells.TightModel(problem), 1, {2: table4["Z3"]["best Z3"]}
).objectives[1]
ledger.judge("table4", table4)

# %%
def spread(k):
    ends = (
        cells.optimum(cells.TightModel(problem), k, {0: result.bounds[0][0]}, w)
        for w in (False, True)
    )
    return "{:.0f} to {:.0f}".format(*sorted(end.objectives[k] for end in ends))


ties = {"Z2": {"best Z1": spread(1)}, "Z3": {"best Z1": spread(2)}}
ledger.judge("table4", ties, lacking="the solver's choice among equally cheap designs")

# %%
ledger.judge("least-cost", payoff["best Z1"]["Z1"])

# %%
least = {
    name: cells.optimum(cells.PublishedModel(problem, name), 0).objectives.cost
    for name in cells.READINGS
}
pd.DataFrame({"reading": cells.READINGS, "least cost": pd.Series(least).round().astype(int)})

# %%
times = (0.5, 3, 5.5)
variants = {pair: cells.with_lost_times(problem, *pair) for pair in product(times, times)}
costs = pd.Series(
    {pair: cells.optimum(cells.TightModel(v), 0).objectives.cost for pair, v in variants.items()}
)
costs.rename_axis(["M4 on P8", "M9 on P7"]).unstack().round().astype(int)

# %%
printed = ledger.printed("table4")
if ledger.paper.applies("best-cost"):
    printed["Z1/best Z1"] = float(ledger.paper.repairs.at["best-cost", "used"])
best = printed[["Z1/best Z1", "Z2/best Z2", "Z3/best Z3"]].to_numpy()
worst = printed[["Z1/best Z2", "Z2/best Z3", "Z3/best Z1"]].to_numpy()
ledger.judge(
    "memberships",
    pd.DataFrame({"best": best, "worst": worst, "range": abs(best - worst)}, list(table4)),
)

# %%
bounds = best, worst
compromise = cells.max_min(model(), bounds)
stated = cells.memberships(ledger.printed("objectives"), bounds).min()
reached = cells.memberships(list(checked("max-min", compromise).values()), bounds).min()
ledger.judge("lambda", {"arithmetic": stated, "percent": 100 * stated, "optimum": reached})

# %%
theirs = cells.printed_design(problem)
same_z3 = cells.TightModel(problem)
same_z3.add(same_z3.objectives[2] == ledger.printed("objectives")["Z3"])
lowest, _ = same_z3.minimise(same_z3.objectives[1])
z2 = lowest.objectives.utilisation if lowest else "there is no such design"
ledger.judge(
    "objectives",
    {"Z1": theirs.objectives.cost, "Z2": z2, "Z3": theirs.objectives.outside_operations},
)

# %%
records = [cells.design_record(problem, design) for design in (theirs, compromise)]
_, panels = plt.subplots(1, 2, figsize=(10, 4.6))
cells.plot_matrix(problem, records[0], "The cells of Table 6", panels[0])
cells.plot_matrix(
    problem, records[1], "The optimum of equation 17, with the printed bounds", panels[1]
)
notebook.show("cells-matrices")

# %%
members = pd.Series(records[1]["machine_cell"] | records[1]["part_cell"])
ours = [list(group.index) for _, group in members.groupby(members)]
table6 = ledger.paper.table("table6").groupby("cell")["name"].agg(set)
ledger.judge(
    "table6", table6.map(lambda cell: " ".join(max(ours, key=lambda our: len(cell & set(our)))))
)

# %%
try:
    cells.check(problem, records[0])
except AssertionError as complaint:
    print("Rejected:", complaint)

# %%
repaired = cells.cheapest_remedies(problem, theirs, model())
print(f"The cheapest plan for Table 6's cells costs {checked('table6', repaired)['Z1']:.0f}.")
plan = {
    f"{r['machine']} {r['part']}": r for r in cells.design_record(problem, repaired)["remedies"]
}

# %%
our_number = {number: records[0]["machine_cell"][min(cell)] - 1 for number, cell in table6.items()}
for machine, counts in zip(problem.machines, repaired.bought):
    plan[machine] = {f"cell {number}": counts[k] for number, k in our_number.items()}
ledger.judge("plan", plan)

# %%
inside = theirs.machine_cell[problem.machine] == theirs.part_cell[problem.part]
owned = pd.Series(np.bincount(problem.machine, problem.load * inside) // 1 + 1, problem.machines)
print("From the whole load instead:", np.bincount(problem.machine, problem.load).astype(int) + 1)
ledger.judge("owned", owned.drop("M9"))

# %%
ledger.judge("owned/M9", owned["M9"], lacking="the lost time of M9 on P7")

# %%
ledger.judge("effort", lacking="LINGO 8 on the authors' Pentium 4")

# %%
blocks = theirs.machine_cell, theirs.part_cell
measures = cells.grouping(problem, *blocks)
table7 = {"e": measures.exceptional, "v": sum(measures.voids), "tau": 100 * measures.efficacy}
table7 |= {f"W{n}": f"{measures.voids[k]}/{measures.sizes[k]}" for n, k in our_number.items()}
table7["parts"] = " ".join(problem.parts[j] for j in np.unique(problem.part[~inside]))
table7["MGE"] = 100 * max(cells.grouping(v, *blocks).efficiency for v in variants.values())
ledger.judge("table7", table7)

# %%
ledger.judge("rival", lacking="the design of Arikan and Gungor")

# %%
voids = sum(int(ledger.paper.claims.at[f"rival/W{k}", "printed"].split("/")[0]) for k in "123")
o, e = len(problem.time), ledger.printed("rival/e").item()
ledger.judge("rival-sums", {"v": voids, "tau": 100 * (o - e) / (o + e)})

# %%
record = cells.to_record(problem, result)
ledger.checked("compromise", record, mu=mu)
both = {"printed bounds": compromise.objectives, "lexicographic": result.compromise.objectives}
pd.DataFrame(both, list(table4)).T.round().astype(int).assign(
    λ=np.round([reached, result.satisfaction], 4)
)

# %%
points = {
    "efficient designs": [
        d.objectives for d in [*cells.trade_off(problem, result.bounds), *result.payoff]
    ]
}
points |= {f"compromise, {name}": [objectives] for name, objectives in both.items()}
cells.plot_trade_off(points | {"Table 5, as printed": [ledger.printed("objectives")]})
notebook.show("cells-trade-off")

# %%
plants = {step / 10: cells.example(step / 10) for step in range(11)}
sweep = {level: cells.to_record(plant, cells.solve(plant)) for level, plant in plants.items()}
values = {level: cells.check(plants[level], solution) for level, solution in sweep.items()}
cells.plot_sweep(sweep)
notebook.show("cells-sweep")
pd.DataFrame(values).loc[["satisfaction"]].round(3)

# %%
def explored(μ):
    figure, ax = plt.subplots(figsize=(7, 5))
    costs = "cost {cost:,.0f}, utilisation {utilisation:,.0f}, outside {outside_operations:,.0f}"
    cells.plot_matrix(
        plants[μ], sweep[μ], f"μ = {μ}\n" + costs.format(**sweep[μ]["compromise"]), ax
    )
    return figure


notebook.explorer(explored, μ=SelectionSlider(options=list(sweep), value=0.5))

# %%
ledger.close()

# %%
notebook.solve_own("cells", own_file)
