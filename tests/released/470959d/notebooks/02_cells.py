# %% parameters
mu = 0.5
reading = ""
as_printed = False
own_file = ""
# %%
from dataclasses import replace
from types import SimpleNamespace

import highspy
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import SelectionSlider

import layoutlab
from layoutlab import cells, notebook

notebook.setup()
Z = {"cost": "Z1", "utilisation": "Z2", "outside_operations": "Z3"}
# %%
small = cells.stand_in(machines=4, parts=5, cells=2, seed=2)
sorted_small = cells.design_record(small, cells.solve(small).payoff[2])
_, (left, right) = plt.subplots(1, 2, figsize=(9, 3.3))
cells.plot_matrix(small, None, "An invented plant", left)
cells.plot_matrix(small, sorted_small, "The same plant, sorted into two cells", right)
notebook.show("cells-small")
# %%
def crisp(table, keys, mu=0.5):
    """One column for each pair of columns that end in _low and _high."""
    table = table.set_index(keys)
    low, high = (table.filter(like=end) for end in ("_low", "_high"))
    values = low + mu * (high.to_numpy() - low)
    return values.rename(columns=lambda name: name.removesuffix("_low"))


tables = layoutlab.example("cells")
machines, parts = crisp(tables["machines"], "name"), crisp(tables["parts"], "name")
machines.T
# %%
parts.T.round(3)
# %%
time = crisp(tables["operations"], ["machine", "part"])["time"]
time.unstack()[parts.index].round(3).astype(object).fillna("")
# %%
def form_cells(count):
    m = SimpleNamespace(highs=highspy.Highs(), cells=range(count))
    m.highs.silent()
    m.add = m.highs.addConstr
    m.X = m.highs.addBinaries(list(machines.index), m.cells)
    m.Y = m.highs.addBinaries(list(parts.index), m.cells)
    for names, chosen in ((machines.index, m.X), (parts.index, m.Y)):
        for name in names:
            m.add(sum(chosen[name, k] for k in m.cells) == 1)
    for k in m.cells:
        m.add(2 <= sum(m.X[i, k] for i in machines.index) <= 6)
        m.add(sum(m.Y[j, k] for j in parts.index) >= 2)
    m.add(m.X["M1", 0] == 1)  # cells are alike, so we may say which is the first
    return m
# %%
def mark_exceptions(m):
    m.triples = [(i, j, k) for i, j in time.index for k in m.cells]
    m.U = {triple: m.highs.addBinary() for triple in m.triples}
    for (i, j, k), U in m.U.items():
        V = m.highs.addBinary()
        m.add(m.X[i, k] - m.Y[j, k] + U - V == 0)
        m.add(U + V <= 1)
    m.E = {(i, j): sum(m.U[i, j, k] for k in m.cells) for i, j in time.index}
# %%
def add_remedies(m):
    m.T, m.O, M = ({triple: m.highs.addVariable() for triple in m.triples} for _ in range(3))
    m.R = m.highs.addIntegrals(list(machines.index), m.cells)
    for (i, j, k), U in m.U.items():
        made = machines.capacity[i] / time[i, j] * M[i, j, k]
        m.add(m.T[i, j, k] + m.O[i, j, k] + made == parts.demand[j] * U)
    for i in machines.index:
        for k in m.cells:
            m.add(sum(M[i, j, k] for j in time[i].index) <= m.R[i, k])
        m.add(machines.price[i] * sum(m.R[i, k] for k in m.cells) <= machines.budget[i])
# %%
def limit_transfers(m):
    for i in machines.index:
        share, Q = time[i] / machines.capacity[i], m.highs.addIntegral()
        load = sum(share[j] * parts.demand[j] * (1 - m.E[i, j]) for j in share.index)
        m.add(load + 1 >= Q)
        m.add(sum(share[j] * m.T[i, j, k] for j in share.index for k in m.cells) <= Q - load)
# %%
def build(count=3):
    m = form_cells(count)
    for step in (mark_exceptions, add_remedies, limit_transfers):
        step(m)
    cost = sum(machines.price[i] * R for (i, _), R in m.R.items())
    cost += sum(parts.transfer[j] * T for (_, j, _), T in m.T.items())
    cost += sum(parts.subcontract[j] * units for (_, j, _), units in m.O.items())
    used = sum(time[i, j] * parts.demand[j] * (1 - E) for (i, j), E in m.E.items())
    m.Z = cost, used, sum(parts.demand[j] * E for (_, j), E in m.E.items())
    return m


def best_value(m, objective):
    (m.highs.maximize if objective == 1 else m.highs.minimize)(m.Z[objective])
    return m.highs.getObjectiveValue()


model = build()
ideal = [best_value(model, objective) for objective in range(3)]
# %%
shafer = cells.example()
solved = cells.solve(shafer)
table = pd.DataFrame([row.objectives for row in solved.payoff], [f"best {z}" for z in Z.values()])
assert np.allclose(np.diag(table), ideal, rtol=1e-4)
table.round()
# %%
def satisfaction(m, best, worst):
    level = m.highs.addVariable()
    for objective, good, bad in zip(m.Z, best, worst):
        m.add(level <= (objective - bad) / (good - bad))
    m.highs.maximize(level)
    return m.highs.val(level)


level = satisfaction(model, *solved.bounds)
assert np.isclose(level, solved.satisfaction, rtol=1e-4)
design = cells.design_record(shafer, solved.compromise)
cells.plot_matrix(shafer, design, f"The compromise, with λ = {level:.3f}")
notebook.show()
# %%
efficacy = ...
# %%
counts = cells.grouping(shafer, solved.compromise.machine_cell, solved.compromise.part_cell)
notebook.check(lambda: abs(efficacy - (29 - counts.exceptional) / (29 + sum(counts.voids))) < 0.005)
# %%
fewest = ...
# %%
two = cells.solve(replace(shafer, cells=2)).payoff[2]
notebook.check(lambda: abs(fewest - two.objectives.outside_operations) < 1)
# %%
too_large = ...
# %%
heavy = zip(shafer.machine[shafer.load > 1], shafer.part[shafer.load > 1])
expected = {(shafer.machines[i], shafer.parts[j]) for i, j in heavy}
notebook.check(lambda: too_large == expected)
# %%
ledger = notebook.Ledger("cells", mu=mu, reading=reading, as_printed=as_printed)
problem = ledger.replicate()
ledger.conclusions().drop(columns="other data")
# %%
ledger.repairs(
    "u-v",
    "operations",
    "time-m4-p8",
    "time-m9-p7",
    "demand-rows",
    "linear-capacity",
    "budget-per-type",
)
# %%
kept = {name: stored["solution"] for name, stored in ledger.solutions.items()}
payoff = pd.DataFrame({f"best Z{k}": kept[f"best-z{k}"] for k in (1, 2, 3)})
payoff.loc[list(Z)].rename(Z).astype(float).round(2)
# %%
ledger.show("table4", "least-cost")
# %%
values = ledger.readings.values
sides = {"as defined": "", "as in (8)": "u-v=printed"}
times = {0.5: "time-m4-p8=0.5", 1.93: "", 2.885: "time-m4-p8=2.885", 5.5: "time-m4-p8=5.5"}
least = {
    side: {time: values.at[f"{one},{two}".strip(","), "least-cost"] for time, two in times.items()}
    for side, one in sides.items()
}
pd.DataFrame(least).rename_axis(index="M4 on P8", columns="U and V").round(2)
# %%
ledger.show("memberships")
# %%
ledger.show("conclusion/together", "lambda", "objectives", "owned")
# %%
ends = ledger.printed("memberships")
bounds = [[ends[f"{z}/{end}"] for z in Z.values()] for end in ("best", "worst")]
for side, name in {"as defined": "words", "as in (8)": "default"}.items():
    optimum = cells.max_min(cells.PublishedModel(problem, name), bounds)
    print(f"U and V {side}: λ = {cells.memberships(optimum.objectives, bounds).min():.6f}")
# %%
table4 = ledger.paper.under("table4/Z2", "table4/Z3", "least-cost")
targets = [*table4, *ledger.paper.under("lambda/optimum", "objectives", "owned")]
agree = pd.DataFrame({claim: ledger.readings.agrees(claim) for claim in targets})
miss = values[table4].astype(float) / ledger.paper.claims.loc[table4, "printed"].astype(float) - 1
accounts = pd.DataFrame(
    {
        f"exact, of {len(targets)}": agree.sum(axis=1),
        "of the 9 Q": agree.filter(like="owned").sum(axis=1),
        "largest miss in Table 4, %": (100 * miss.abs().max(axis=1)).round(2),
    }
).rename({"": "our reading"})
ranked = accounts.sort_values(list(accounts)[::2], ascending=[False, True], kind="stable")
print(f"{len(accounts)} readings. Never exact: {', '.join(agree.columns[~agree.any()])}.")
print(f"The most Q that any gives: {accounts['of the 9 Q'].max()}.")
closest = ranked.sort_values(ranked.columns[-1], kind="stable")
pd.concat([closest.head(1), ranked.head(2), accounts.loc[["our reading", "u-v=printed"]]])
# %%
same_z3 = [
    one for one in cells.Enumeration(problem).within({2: 246500}) if one.objectives[2] == 246500
]
print("Designs with Z3 = 246500:", len(same_z3))
ledger.show("table6", "design")
# %%
theirs = cells.design_record(problem, cells.printed_design(problem))
_, panels = plt.subplots(1, 2, figsize=(10, 4.6))
cells.plot_matrix(problem, theirs, "The cells of Table 6", panels[0])
cells.plot_matrix(
    problem, kept["max-min"], "The optimum of equation 17, with Table 5's λ", panels[1]
)
notebook.show("cells-matrices")
# %%
ledger.show("plan")
# %%
ledger.show("effort")
# %%
ledger.show("table7")
# %%
ledger.show("rival", "rival-sums", "ahead", "conclusion/efficacy", "conclusion/efficiency")
# %%
ledger.show("conclusion/precision", "conclusion/practice")
# %%
rng, problem = np.random.default_rng(0), cells.example(mu)
invented = [
    replace(problem, demand=rng.permutation(problem.demand), time=rng.permutation(problem.time))
    for _ in range(10)
]
levels = np.array([cells.solve(plant).satisfaction for plant in invented])
found = f"{(levels > 0).sum()} have such a compromise; the median λ is {np.median(levels):.2f}."
ledger.trial("lambda/optimum", "10 invented plants", (levels > 0).mean() > 0.5, found)
# %%
ledger.plot_readings()
notebook.show("cells-readings")
# %%
ledger.causes()
# %%
ledger.conclusions()[["statement", "other data"]]
# %%
ledger.checked("compromise", cells.to_record(problem, cells.solve(problem)), mu=mu)
ledger.close()
# %%
problem = cells.example(mu)
designs, result = cells.Enumeration(problem), cells.solve(problem)
printed = notebook.load_claims(["cells"]).set_index("claim")["printed"]
bounds = [[float(printed[f"memberships/{z}/{e}"]) for z in Z.values()] for e in ("best", "worst")]
compromise = cells.fairest(designs.front(), bounds)
reached = cells.memberships(compromise.objectives, bounds).min()
both = {"printed bounds": compromise.objectives, "lexicographic": result.compromise.objectives}
pd.DataFrame(both, list(Z.values())).T.round(2).assign(
    λ=np.round([reached, result.satisfaction], 4)
)
# %%
points = {"efficient designs": [one.objectives for one in designs.front()]}
points |= {f"compromise, {name}": [objectives] for name, objectives in both.items()}
table5 = printed[printed.index.str.startswith("objectives/")].astype(float)
cells.plot_trade_off(points | {"Table 5, as printed": [table5]})
notebook.show("cells-trade-off")
# %%
plants = {step / 10: cells.example(step / 10) for step in range(11)}
sweep = {level: cells.to_record(plant, cells.solve(plant)) for level, plant in plants.items()}
checked = {level: cells.check(plants[level], solution) for level, solution in sweep.items()}
cells.plot_sweep(sweep)
notebook.show("cells-sweep")
pd.DataFrame(checked).loc[["satisfaction"]].round(3)
# %%
bare = layoutlab.solve("cells", time.unstack()[parts.index].notna(), progress=False)
print(bare.summary.splitlines()[0])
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
notebook.solve_own("cells", own_file)
