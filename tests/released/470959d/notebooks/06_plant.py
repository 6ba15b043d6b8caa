# %% parameters
own_file = ""
effort = 4
seed = 0

# %%
from collections import Counter
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import layoutlab
from layoutlab import cells, fuzzy, notebook, rank, workshop

notebook.setup()
machines, routings, demand, apart, settings, notes = notebook.read_plant(own_file)
names, label = list(machines.index), "Your plant" if own_file else "An invented plant"
print(notes)
machines.T.astype(object).fillna("")

# %%
routes = routings.groupby("part")["machine"].agg(list)[routings["part"].unique()]
demand.assign(routing=routes.map(" → ".join)).rename_axis(columns=None)

# %%
def solve(kind, tables, **options):
    return layoutlab.solve(kind, tables, seed=seed, progress=False, **options)


def as_table(**values):
    return pd.DataFrame(values.items(), columns=["key", "value"])


visits = pd.crosstab(routings["machine"], routings["part"]).reindex(names, fill_value=0) > 0
limits = as_table(cells=settings["cells"], min_machines=2)
grouped = solve("cells", {"operations": visits, "settings": limits})
cell = pd.Series(grouped.json["machine_cell"]).map("cell {}".format)
title = f"{label}: grouping efficacy {grouped.json['efficacy']:.2f}"
cells.plot_matrix(grouped.problem, grouped.json, title)
notebook.show("plant-cells")

# %%
legs = [(part, a, b) for part, r in routes.items() for a, b in zip(["door", *r], [*r, "door"])]
legs = pd.DataFrame([leg for leg in legs if leg[1] != leg[2]], columns=["part", "from", "to"])
flows = legs.join(demand, "part").groupby(["from", "to"])[list(demand)].sum()
yearly = flows.sum(axis=1)
yearly.unstack().reindex(index=["door", *names], columns=[*names, "door"]).fillna(0).astype(int)

# %%
pairs = pd.MultiIndex.from_tuples([(a, b) for a in names for b in names if a != b])
between, hazards = (
    yearly.reindex(pairs, fill_value=0),
    set(map(frozenset, apart[["a", "b"]].values)),
)
links = pd.DataFrame(list(pairs), columns=["from", "to"]).assign(
    material_flow=(10 * between / between.max()).to_numpy(),
    supervision=[8 * (cell[a] == cell[b]) for a, b in pairs],
    environment=[10 * ({a, b} in hazards) for a, b in pairs],
)
judged = [("material_flow", "supervision", 2), ("environment", "material_flow", 1.5)]
judged += [("environment", "supervision", 3)]
sizes = machines[["length", "width"]].reset_index()
points = dict.fromkeys(["pickup_x", "pickup_y", "dropoff_x", "dropoff_y"], 0)  # no part of a chart
judgements = pd.DataFrame(judged, columns=["factor", "over", "ratio"]).assign(a="", b="")
rating = {"machines": sizes.assign(**points), "links": links, "judgements": judgements}
rated = solve("fuzzy", rating, method="paper", clearance=settings["clearance"] or 1)
chart = rated.tables["closeness"].pivot(index="from", columns="to", values="value")
closeness = pd.Series(
    {(a, b): (chart.at[a, b] + chart.at[b, a]) / 2 for a, b in combinations(names, 2)}
)
fuzzy.plot_chart(rated.problem, rated.json, plt.subplots(figsize=(7.5, 6))[1])
notebook.show("plant-chart")

# %%
def both_ways(flow):
    totals = Counter()
    for pair, loads in flow.items():
        totals[min(pair), max(pair)] += loads
    return totals


def shop(weights, members=names, departments=None):
    """The tables of a workshop with these machines and the door."""
    door = {
        "name": "door",
        "length": 0,
        "width": 0,
        "x": settings["door_x"],
        "y": settings["door_y"],
    }
    facilities = pd.concat([sizes[sizes["name"].isin(members)], pd.DataFrame([door])])
    rows = [(*pair, w) for pair, w in weights.items() if set(pair) <= set(facilities["name"])]
    tables = {
        "facilities": facilities,
        "weights": pd.DataFrame(rows, columns=["a", "b", "weight"]),
        "settings": as_table(
            **{k: settings[k] for k in ("floor_length", "floor_width", "clearance")}
        ),
    }
    kept_apart = apart[apart["a"].isin(members) & apart["b"].isin(members)]
    doorway = pd.DataFrame({"a": "door", "b": members, "distance": 2 * settings["clearance"]})
    tables["apart"] = pd.concat([kept_apart, doorway]) if len(kept_apart) else doorway
    if departments is not None:
        facilities["department"], tables["departments"] = facilities["name"].map(cell), departments
    return tables


traffic, today = both_ways(yearly), machines[["x", "y"]].reset_index()
checked = layoutlab.check("workshop", shop(traffic), today)
print(*checked.summary.split("\nRead:")[:1])

# %%
def span(layout):
    """The length and width of the rectangle around some boxes."""
    far = layout[["x", "y"]] + layout[["length", "width"]].to_numpy()
    return (far.max() - layout[["x", "y"]].min()).to_numpy()


def outline(members):
    compact = max(traffic.values()) / 10  # a little weight on every pair
    weights = {pair: traffic[pair] + compact for pair in combinations(sorted(members), 2)}
    layout = solve("workshop", shop(weights, members), effort=effort / 4).tables["layout"]
    return span(layout[layout["name"] != "door"]) + settings["clearance"]


rooms = [(name, *outline(list(members.index))) for name, members in cell.groupby(cell)]
departments = pd.DataFrame(rooms, columns=["name", "length", "width"])
departments.set_index("name").T

# %%
liking = (closeness - closeness.median()).clip(0).round(2)
briefs = {
    "cells, by flow": shop(traffic, departments=departments),
    "cells, by chart": shop(liking, departments=departments),
    "open floor": shop(traffic),
}
layouts = {"today": pd.DataFrame(checked.json["solution"]["layout"])}
for name, tables in briefs.items():
    layouts[name] = solve("workshop", tables, effort=effort).tables["layout"]


def draw(name, ax=None):
    """Every candidate is priced on the year's flows, in load-metres."""
    tables = shop(traffic, departments=departments if name.startswith("cells") else None)
    priced = layoutlab.check("workshop", tables, layouts[name])
    return workshop.plot_layout(priced.problem, priced.json["solution"], name, ax)


figure, panels = plt.subplots(2, 2, figsize=(12, 9.5), sharex=True, sharey=True)
for name, ax in zip(layouts, panels.flat):
    draw(name, ax).get_legend().remove()
figure.suptitle(f"{label}: today's floor and three candidates")
notebook.show("plant-candidates")

# %%
def centres(layout):
    boxes = layout.set_index("name").loc[[*names, "door"]]
    return boxes[["x", "y"]] + boxes[["length", "width"]].to_numpy() / 2


def cheapest_year(price):
    places = centres(layouts["cells, by flow"])
    shifts = machines["shift_cost"].reindex(places.index)
    stays = shifts.isna() | places.index.isin(apart[["a", "b"]].stack())
    units = {
        "shift_cost": price * shifts.fillna(0),
        "fixed_location": places.index.where(stays, ""),
    }
    by_season = flows.set_axis(range(1, flows.shape[1] + 1), axis=1).rename_axis(columns="period")
    tables = {
        "departments": pd.DataFrame(units).reset_index(),
        "locations": places.reset_index(),
        "flows": (by_season.stack() * settings["cost_per_metre"]).rename("flow").reset_index(),
    }
    best = solve("dynamic", tables, iterations=4).json["front"][0]
    plan = np.array(best["plan"])
    return {"cost": round(best["cost"]), "moves": int((plan[1:] != plan[:-1]).sum())}


prices = {"never move": 1e6, "at the real price": 1, "for free": 0}
seasons = pd.DataFrame({name: cheapest_year(price) for name, price in prices.items()})
saving = 1 - seasons.loc["cost"] / seasons.at["cost", "never move"]
print(f"At the real price, moving saves {saving['at the real price']:.1%} a year.")
seasons

# %%
def measures(layout):
    at, boxes = centres(layout), layout.set_index("name")

    def way(pair):
        return (at.loc[pair[0]] - at.loc[pair[1]]).abs()

    def gap(pair):
        return max(way(pair) - boxes.loc[list(pair), ["length", "width"]].mean().to_numpy())

    walks = pd.Series([way(pair).sum() for pair in closeness.index], closeness.index)
    return {
        "handling": settings["cost_per_metre"] * sum(w * way(p).sum() for p, w in traffic.items()),
        "area": span(boxes.loc[names]).prod(),
        "cell spread": walks[[cell[a] == cell[b] for a, b in walks.index]].mean(),
        "fit": (1 - closeness.corr(walks)) / 2,
        "hazard gap": min(map(gap, apart[["a", "b"]].to_numpy()), default=np.nan),
    }


table = pd.DataFrame({name: measures(layout) for name, layout in layouts.items()}).T.dropna(axis=1)
table = table.round(3).rename_axis("name")
table

# %%
directions = ["max" if name in ("fit", "hazard gap") else "min" for name in table]
criteria = pd.DataFrame(
    {"criterion": table.columns, "direction": directions, "function": "v-shape"}
)
criteria["p"] = table.mean().to_numpy() / 10
ranked = solve("rank", {"alternatives": table.reset_index(), "criteria": criteria})
winner, result = ranked.json["ranking"][0], rank.solve(ranked.problem)
rank.draw(ranked.problem, ranked.json)
notebook.show("plant-ranking")

# %%
share = rank.acceptability(ranked.problem, result).at[winner, 1]
holds = (rank.leave_one_out(ranked.problem).drop(winner)["winner"] == winner).sum()
print(f"'{winner}' wins under {share:.0%} of all weightings.")
print(f"It stays first without {holds} of its {len(table) - 1} rivals.")
rank.stability_intervals(ranked.problem, result).round(2)

# %%
change = table.at[winner, "handling"] / table.at["today", "handling"] - 1
ax = draw(winner, plt.subplots(figsize=(9, 7.4))[1])
ax.set(
    title=f"{label}: {winner}, with {abs(change):.0%} {'less' if change < 0 else 'more'} handling"
)
ax.set(xlabel="x (m)", ylabel="y (m)")
notebook.show("plant-floor")
