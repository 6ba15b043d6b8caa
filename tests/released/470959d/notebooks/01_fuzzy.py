# %% parameters
operator = "minmax"
r = 1
defuzzifier = "coa"
flow_weight = 1
space_weight = 1
seed = 0
replicates = 30
reading = ""
as_printed = False
own_file = ""
# %%
from dataclasses import replace
from itertools import permutations, product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import skfuzzy
from ipywidgets import Dropdown, FloatSlider

import layoutlab
from layoutlab import fuzzy, notebook

notebook.setup()
inference = {"operator": operator, "r": r, "defuzzifier": defuzzifier}
prices = {"flow_weight": flow_weight, "space_weight": space_weight}
# %%
tables, example = layoutlab.example("fuzzy"), fuzzy.example()
machines = tables["machines"].set_index("name")
names, factors = list(machines.index), list(example.factors)
machines
# %%
links = tables["links"].set_index(["from", "to"]).loc[list(permutations(names, 2)), factors]
links.T
# %%
judgements = fuzzy.example_judgements(example.factors)
pd.DataFrame(judgements[0, 1], factors, factors).round(2)
# %%
def ahp(ratios):
    means = ratios.prod(axis=1) ** (1 / len(ratios))
    return means / means.sum()


assert all(np.allclose(ahp(ratios), fuzzy.priorities(ratios)) for ratios in judgements.values())
pd.DataFrame([ahp(judgements[0, 1])], ["weight"], factors).round(3)
# %%
def triangles(x, spacing):
    x = np.array([min(x, 4 * spacing)], float)  # the last word holds from its peak on
    return [skfuzzy.trimf(x, spacing * np.array([k - 1, k, k + 1]))[0] for k in range(5)]


def plateaus(x):
    x = np.array([min(x, 9)], float)
    return [skfuzzy.trapmf(x, 2 * k + np.array([-1, 0, 1, 2]))[0] for k in range(5)]


fuzzy.plot_memberships()
notebook.show("fuzzy-memberships")
# %%
letters = np.array(list(fuzzy.RATINGS))
pd.DataFrame({f: map("".join, letters[example.rules[f]]) for f in factors}, fuzzy.TERMS)
# %%
def heights(factor, value, weight):
    by_value = triangles(value, 2) if factor == "material_flow" else plateaus(value)
    strengths = np.minimum.outer(by_value, triangles(weight, 0.15))
    return np.array([strengths[example.rules[factor] == k].max(initial=0) for k in range(6)])
# %%
def coa(heights):
    return np.average(range(1, 7), weights=heights)


worked, axis = heights("material_flow", 1, 0.053), np.linspace(0, 7, 701)
clipped = [np.fmin(h, skfuzzy.trimf(axis, [k, k + 1, k + 2])) for k, h in enumerate(worked)]
centroid = skfuzzy.defuzz(axis, np.max(clipped, axis=0), "centroid")
print(f"COA {coa(worked):.3f}, true centroid {centroid:.3f}")
fuzzy.plot_inference(example, fuzzy.Setting(), (0, 1), "material_flow")
notebook.show("fuzzy-inference")
# %%
def closeness(a, b):
    weights = example.weights[names.index(a), names.index(b)]
    return np.mean([coa(heights(f, links.at[(a, b), f], w)) for f, w in zip(factors, weights)])


chart = pd.DataFrame(
    [[closeness(a, b) if a != b else 0 for b in names] for a in names], names, names
)
assert np.allclose(chart, fuzzy.closeness_chart(example))
chart.round(2)
# %%
def selection_order(chart):
    mutual, order = chart + chart.T, []
    while len(order) < len(chart):
        order.append(mutual[order or names].drop(index=order).sum(axis=1).idxmax())
    return order


order = selection_order(chart)
order
# %%
def placed(name, centre, turn):
    m = machines.loc[name]
    size = complex(m.length, m.width)
    points = complex(m.pickup_x, m.pickup_y), complex(m.dropoff_x, m.dropoff_y)
    turned = complex(abs((size * turn).real), abs((size * turn).imag))
    return np.array([centre, turned, *(centre + (point - size / 2) * turn for point in points)])
# %%
flow = links["material_flow"].to_dict()


def total(layout):
    ways = {(a, b): layout[a][2] - layout[b][3] for a, b in permutations(layout, 2)}
    cost = sum(flow[link] * (abs(way.real) + abs(way.imag)) for link, way in ways.items())
    centres, sizes = np.array(list(layout.values())).T[:2]
    corners = np.r_[centres - sizes / 2, centres + sizes / 2]
    return cost + np.ptp(corners.real) * np.ptp(corners.imag) - sizes.real @ sizes.imag
# %%
RIM = [(-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)]


def rim(size):
    return [complex(a * size.real, b * size.imag) / 2 for a, b in RIM]


def overlap(one, other):
    way, needed = one[0] - other[0], (one[1] + other[1]) / 2
    return abs(way.real) < needed.real and abs(way.imag) < needed.imag


def options(layout, name):
    for turn, host in product((1, 1j, -1, -1j), layout.values()):
        shape = placed(name, 0, turn)
        for theirs, own in product(rim(host[1]), rim(shape[1])):
            new = shape + (host[0] + theirs - own) * np.array([1, 0, 1, 1])
            if not any(overlap(new, other) for other in layout.values()):
                yield layout | {name: new}


def greedy(order):
    layouts = [{order[0]: placed(order[0], 0, 1)}]
    for name in order[1:]:
        layouts.append(min(options(layouts[-1], name), key=total))
    return layouts
# %%
numbers = fuzzy.selection_order(fuzzy.closeness_chart(example))
steps = [fuzzy.place(example, numbers[:count]) for count in range(2, 6)]
assert order == [names[k] for k in numbers]
assert [total(layout) for layout in greedy(order)[1:]] == [step.total for step in steps]
fuzzy.plot_steps(example, steps)
notebook.show("fuzzy-steps")
# %%
def consistency(ratios):
    raise NotImplementedError
# %%
notebook.check(
    lambda: all(np.isclose(consistency(a), fuzzy.consistency_ratio(a)) for a in judgements.values())
)
# %%
def fom(heights):
    raise NotImplementedError
# %%
trials = worked, np.array([0, 0.2, 0.7, 0.7, 0, 0]), np.eye(6)[5]
notebook.check(lambda: all(np.isclose(fom(h), fuzzy.defuzzify(h, "fom")) for h in trials))
# %%
by_flow = ...
# %%
notebook.check(lambda: by_flow == fuzzy.place(example, fuzzy.selection_order(example.flow)).total)
# %%
ledger = notebook.Ledger(
    "fuzzy",
    **inference,
    **prices,
    seed=seed,
    replicates=replicates,
    reading=reading,
    as_printed=as_printed,
)
problem = ledger.replicate()
ledger.conclusions().drop(columns="other data")
# %%
ledger.show("table4")
# %%
ledger.show("terms")
# %%
ledger.show("example-rules", "worked")
# %%
ledger.show("crisp")
# %%
ledger.show("link")
# %%
ledger.show("links")
# %%
ledger.show("table5")
# %%
ledger.show("weights")
# %%
ledger.repairs("memberships", "rule-rows", "rule-material", "rule-environment", "rule-supervision")
# %%
ledger.show("equation8", "conclusion/rules", "conclusion/memberships")
# %%
ledger.show("ratings")
# %%
ledger.show("chart")
# %%
ledger.show("conclusion/chart", "conclusion/operators")
# %%
ledger.show("order")
# %%
ledger.repairs("exit-points", "point-rows", "tie-rule")
# %%
ledger.show("layout", "best", "conclusion/layout")
# %%
chosen = fuzzy.selection_order(fuzzy.closeness_chart(problem, fuzzy.Setting(**inference)))
ends = fuzzy.tie_outcomes(problem, chosen)
sorted({(round(one.flow_cost), round(one.dead_space)) for one in ends})
# %%
ledger.show("results")
# %%
ledger.show("seconds", "conclusion/time")
# %%
ledger.show("sums")
# %%
ledger.show("least")
# %%
ledger.show("merit", "conclusion/dead-space", "conclusion/flow-cost")
# %%
runs = fuzzy.experiment(replicates, seed=seed)
means = runs.pivot_table("total", "machines", "method", sort=False)
means.T.round().astype(int)
# %%
_, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8))
printed = ledger.paper.table("comparison").set_index(["machines", "method"]).astype(int)
totals = printed["total"].unstack(sort=False).set_axis(means.index)
fuzzy.plot_totals(totals, "Figure 11, redrawn from the printed tables", left)
fuzzy.plot_totals(means.iloc[:, :3], f"Stand-in plants: means of {replicates} a size", right)
notebook.show("fuzzy-comparison")
# %%
study = ledger.study("plants")
real = pd.DataFrame(study["runs"], columns=study["columns"]).rename(columns={"plant": "machines"})
real["total"] = real["flow_cost"] + real["dead_space"]
plants = {"stand-in plants": runs, "published plants with invented ratings": real}
BEST, ONE, RANDOM = "best of 30 fuzzy settings", "one min/max COA run", "as many random orders"
RIVALS = ["Karray", "Dweiri–Meier"]
pd.DataFrame(
    {name: one.groupby("method", sort=False)["orders"].mean() for name, one in plants.items()}
).round(2).add_prefix("different orders, ")
# %%
figure, panels = plt.subplots(2, 2, figsize=(11.5, 8.6), sharey=True)
for (name, one), (left, right) in zip(plants.items(), panels):
    direct, control = (
        fuzzy.advantage(one, ONE).loc[RIVALS],
        fuzzy.advantage(one).loc[[*RIVALS, RANDOM]],
    )
    fuzzy.plot_advantage(direct, left, f"One try each, on {name}", "one fuzzy run")
    fuzzy.plot_advantage(control, right, "Against the best of 30 settings, on the same", "the best")
figure.suptitle("Above 0, the proposed method is cheaper. Means with 95 % intervals.")
notebook.show("fuzzy-control")
# %%
def pooled(one, against, measure="total"):
    """By method: per cent dearer than `against`, with the ends of the 95 % interval."""
    unit = one["machines"].astype(str) + ("" if one is real else " " + one["instance"].astype(str))
    kept = one[measure].groupby([one["machines"], one["instance"]]).transform("min") > 0
    logs = (
        np.log(one[measure][kept])
        .groupby([unit.rename("instance"), one["method"]], sort=False)
        .mean()
    )
    table = np.exp(logs).reset_index().assign(machines="all")
    return fuzzy.advantage(table, against, measure).droplevel("machines")[
        ["percent", "low", "high"]
    ]


def in_words(table):
    return ", ".join(
        f"{method} {percent:+.1f} % ({low:+.1f} to {high:+.1f})"
        for method, percent, low, high in table.itertuples()
    )
# %%
measures = {
    "merit": "total",
    "conclusion/dead-space": "dead_space",
    "conclusion/flow-cost": "flow_cost",
}
for conclusion, measure in measures.items():
    print(measure.replace("_", " ").upper())
    for (name, one), against in product(plants.items(), (BEST, ONE)):
        table = pooled(one, against, measure)
        shown = table.loc[RIVALS + [RANDOM] * (against == BEST)]
        holds = table.loc[RIVALS, "low"].min() > 0
        ledger.trial(conclusion, f"{name}, against {against}", holds, in_words(shown) + ".")
# %%
study["the example in WG6"]
# %%
printed["dead_space"][printed["dead_space"] % 9 == 0].tolist()
# %%
ledger.plot_readings()
notebook.show("fuzzy-readings")
# %%
ledger.causes()
# %%
ledger.conclusions()[["statement", "other data"]]
# %%
exchanged = fuzzy.example(**prices)
directions = {
    "M5's points exchanged": exchanged,
    "M5's points as in our copy": replace(
        exchanged, pickups=exchanged.dropoffs, dropoffs=exchanged.pickups
    ),
}
setting, found = fuzzy.Setting(**inference), {}
chosen = fuzzy.selection_order(fuzzy.closeness_chart(exchanged, setting))
for name, plant in directions.items():
    record = fuzzy.to_record(plant, fuzzy.solve(plant, seed=seed, **inference))
    heuristic = min(layout.total for layout in fuzzy.tie_outcomes(plant, chosen))
    found[name] = record, heuristic, fuzzy.check(plant, record)["total"]
best = found["M5's points exchanged"][0]
pd.DataFrame([row[1:] for row in found.values()], list(found), ["heuristic", "our search"])
# %%
published = fuzzy.to_record(exchanged, fuzzy.solve(exchanged, method="paper", **inference))
tall = [max(box["y"] + box["width"] for box in one["layout"]) for one in (published, best)]
_, panels = plt.subplots(2, figsize=(9, 6), sharex=True, height_ratios=tall)
fuzzy.plot_layout(
    exchanged, published, f"The paper's heuristic: total {published['total']:,}", panels[0]
)
fuzzy.plot_layout(exchanged, best, f"Our search: total {best['total']:,}", panels[1])
plt.suptitle("With M5's entry and exit points exchanged")
notebook.show("fuzzy-layouts")
# %%
heeding = {}
for weight in (0, 10, 20, 100):
    plant = replace(exchanged, closeness_weight=weight)
    heeding[weight] = fuzzy.to_record(plant, fuzzy.solve(plant, seed=seed, **inference))
    fuzzy.check(plant, heeding[weight])
table = pd.DataFrame(heeding.values(), pd.Index(heeding, name="closeness_weight"))
table["flow and space"] = flow_weight * table["flow_cost"] + space_weight * table["dead_space"]
table["hazardous pairs that touch"] = table["hazards"].map(len)
table[["flow and space", "chart_cost", "chart_fit", "hazardous pairs that touch"]].round(2)
# %%
worst = map(tuple, np.argwhere(np.triu(np.maximum(exchanged.hazard, exchanged.hazard.T) >= 9)))
safe = replace(exchanged, apart=dict.fromkeys(worst, 12))
spaced = fuzzy.to_record(safe, fuzzy.solve(safe, seed=seed, **inference))
fuzzy.check(safe, spaced)
_, panels = plt.subplots(1, 2, figsize=(12, 5))
fuzzy.plot_layout(exchanged, heeding[100], "With the chart in the total", panels[0])
fuzzy.plot_layout(safe, spaced, "With the worst hazards kept apart", panels[1])
notebook.show("fuzzy-honouring")
# %%
def explored(operator, r, defuzzifier):
    r = min(r, 1) if operator == "werners" else max(r, 1)
    problem, chosen = exchanged, fuzzy.Setting(operator, r, defuzzifier)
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
notebook.solve_own("fuzzy", own_file)
# %%
ledger.checked("best", best, **prices)
ledger.close()
