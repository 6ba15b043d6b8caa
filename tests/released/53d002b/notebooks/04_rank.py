# %% parameters
# For part 3:
threshold = 50  # the lead in handling cost that counts as a full win
round_weights = True  # round the weights to two decimals, as the paper does
own_file = ""  # a spreadsheet with your own layouts

# For part 2, which also uses the settings above:
reading = ""  # another way to read the paper, such as "threshold=500"
as_printed = False  # True keeps the misprints that we correct
# %%
from dataclasses import dataclass
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import FloatSlider

import layoutlab
from layoutlab import blocks, notebook, rank

notebook.setup()
# %%
areas = {"store": 124, "casting": 210, "grinding": 60, "machining": 142, "assembly": 264}  # m²
FLOOR_LENGTH = 32  # metres. The areas add up to 800 m², so the floor is 25 m wide.

trips = {  # from, to: the trips in one work shift
    ("store", "casting"): 50,
    ("casting", "store"): 10,
    ("casting", "grinding"): 40,  # this one and the next three are assumed
    ("grinding", "machining"): 40,
    ("machining", "assembly"): 40,
    ("assembly", "store"): 40,
}
# %%
def in_bays(order):
    """Each department's rectangle: the x and y of its lower-left corner, its length and width."""
    rectangles = {}
    y = 0
    for bay in [order[:2], order[2:]]:
        width = sum(areas[name] for name in bay) / FLOOR_LENGTH
        x = 0
        for name in bay:
            length = areas[name] / width
            rectangles[name] = (x, y, length, width)
            x += length
        y += width
    return rectangles


first_order = ["store", "casting", "grinding", "machining", "assembly"]
pd.DataFrame(in_bays(first_order), index=["x", "y", "length", "width"]).T.round(1)
# %%
def handling_cost(order):
    """The metres that material travels in a shift, if the departments are in this order."""
    centres = {}
    for name, (x, y, length, width) in in_bays(order).items():
        centres[name] = np.array([x + length / 2, y + width / 2])
    metres = 0
    for (source, target), count in trips.items():
        distance = abs(centres[source] - centres[target]).sum()
        metres += count * distance
    return round(metres)


handling_cost(first_order)
# %%
def all_swaps(order):
    """Every order that differs from this one by a swap of two departments."""
    swapped_orders = []
    for one, other in combinations(range(len(order)), 2):
        swapped = list(order)
        swapped[one], swapped[other] = order[other], order[one]
        swapped_orders.append(swapped)
    return swapped_orders


def pairwise_exchange(order):
    """The orders that the method passes through, from the given one to its last."""
    steps = [order]
    while True:
        best = min(all_swaps(steps[-1]), key=handling_cost)
        if handling_cost(best) >= handling_cost(steps[-1]):
            return steps
        steps.append(best)


exchange_steps = pairwise_exchange(first_order)
[handling_cost(order) for order in exchange_steps]
# %%
_, panels = plt.subplots(1, len(exchange_steps), figsize=(2.7 * len(exchange_steps), 2.5))
for step, (ax, order) in enumerate(zip(panels, exchange_steps)):
    for name, (x, y, length, width) in in_bays(order).items():
        colour = f"C{list(areas).index(name)}"
        ax.add_patch(plt.Rectangle((x, y), length, width, fc=(colour, 0.35), ec="black"))
        angle = 90 if length < 9 else 0
        ax.text(x + length / 2, y + width / 2, name, ha="center", va="center", rotation=angle)
    stage = f"after swap {step}" if step else "start"
    ax.set(title=f"{stage}: {handling_cost(order):,} m", aspect="equal")
    ax.autoscale_view()
    ax.set_axis_off()
notebook.show("rank-exchange")
# %%
other_order = ["casting", "assembly", "machining", "store", "grinding"]
[handling_cost(order) for order in pairwise_exchange(other_order)]
# %%
proposals = layoutlab.solve("blocks", layoutlab.example("blocks"), candidates=8, progress=False)
blocks.draw(proposals.problem, proposals.json)
plt.suptitle("Eight candidate layouts, from mostly assumed trips")
notebook.show("rank-candidates")
# %%
proposals.tables["candidates"].round(2)
# %%
sketches = {
    "line": [(0.8, 3), (3.2, 3), (5.6, 3), (8, 3)],
    "U-shape": [(3.3, 3.7), (5.5, 3.7), (5.5, 2.3), (3.3, 2.3)],
    "islands": [(1.2, 5), (7.7, 4.6), (2, 1.2), (7.5, 1)],
}
_, panels = plt.subplots(1, 3, figsize=(10, 2.6))
for ax, (title, places) in zip(panels, sketches.items()):
    ax.plot(*zip(*places), color="grey")
    for station, place in zip(["mix", "shape", "bake", "pack"], places):
        ax.text(*place, station, ha="center", va="center", bbox={"fc": "lightblue", "pad": 6})
    ax.set(title=title, xlim=(-0.3, 9.2), ylim=(0, 6), xticks=[], yticks=[])
    ax.spines[:].set_visible(True)
notebook.show()
# %%
bakery = pd.DataFrame(
    {"cost": [50, 40, 80], "safety": [4, 3, 5], "flexibility": [2, 4, 5]},
    index=["line", "U-shape", "islands"],
)
bakery
# %%
@dataclass
class Criterion:
    """One way to judge the alternatives."""

    more_is_better: bool
    threshold: float = 0  # the lead that counts as a full win


bakery_criteria = {
    "cost": Criterion(more_is_better=False, threshold=20),
    "safety": Criterion(more_is_better=True),
    "flexibility": Criterion(more_is_better=True),
}
bakery_criteria["cost"]
# %%
def normalise(table, criteria):
    """The table with each column rescaled, so that its best score is 1."""
    normalised = pd.DataFrame(index=table.index)
    for name, criterion in criteria.items():
        column = table[name]
        if criterion.more_is_better:
            normalised[name] = column / column.max()
        else:
            normalised[name] = column.min() / column
    return normalised


normalise(bakery, bakery_criteria)
# %%
def variations(table, criteria):
    """For each criterion, how far its normalised scores spread around their mean."""
    normalised = normalise(table, criteria)
    distances = normalised - normalised.mean()
    return (distances**2).sum()


variations(bakery, bakery_criteria).round(3)
# %%
def psi_weights(table, criteria):
    """The weight of each criterion by the preference selection index. They add up to 1."""
    steadiness = abs(1 - variations(table, criteria))
    return steadiness / steadiness.sum()


bakery_weights = psi_weights(bakery, bakery_criteria)
bakery_weights.round(3)
# %%
def preference(lead, threshold):
    """How much a lead counts, from 0 (not at all) to 1 (a full win)."""
    if lead <= 0:
        return 0
    if lead >= threshold:
        return 1
    return lead / threshold


preference(lead=10, threshold=20)
# %%
_, panels = plt.subplots(1, 2, figsize=(9, 2.8), sharey=True)
for ax, title, limit, reach, marked in [
    (panels[0], "usual", 0, 3, {"safety": -1, "flexibility": 2}),
    (panels[1], "V-shape, with a threshold of 20", 20, 30, {"cost": 10}),
]:
    leads = np.linspace(-reach, reach, 601)
    ax.plot(leads, [preference(one, limit) for one in leads])
    for label, one in marked.items():
        ax.plot(one, preference(one, limit), "o", color="black")
        ax.annotate(label, (one, preference(one, limit)), (-30, 7), textcoords="offset points")
    ax.set(title=title, xlabel="lead", ylim=(-0.1, 1.2))
panels[0].set_ylabel("preference")
notebook.show()
# %%
def overall_preference(a, b, table, criteria, weights):
    """How much we prefer alternative a to alternative b, from 0 to 1."""
    total = 0
    for name, criterion in criteria.items():
        lead = table.loc[a, name] - table.loc[b, name]
        if not criterion.more_is_better:
            lead = -lead
        total += weights[name] * preference(lead, criterion.threshold)
    return total


for first, second in [("U-shape", "line"), ("line", "U-shape")]:
    value = overall_preference(first, second, bakery, bakery_criteria, bakery_weights)
    print(f"{first} over {second}: {value:.3f}")
# %%
def preference_table(table, criteria, weights):
    """The overall preference for each row's alternative over each column's."""
    preferences = pd.DataFrame(0.0, index=table.index, columns=table.index)
    for a in table.index:
        for b in table.index:
            preferences.loc[a, b] = overall_preference(a, b, table, criteria, weights)
    return preferences


preference_table(bakery, bakery_criteria, bakery_weights).round(3)
# %%
def flows(table, criteria, weights):
    """The positive, negative and net flow of each alternative, with the best alternative first."""
    preferences = preference_table(table, criteria, weights)
    rivals = len(table) - 1
    positive = preferences.sum(axis="columns") / rivals  # across the columns: a sum for each row
    negative = preferences.sum(axis="index") / rivals  # down the rows: a sum for each column
    result = pd.DataFrame({"positive": positive, "negative": negative, "net": positive - negative})
    return result.sort_values("net", ascending=False)


flows(bakery, bakery_criteria, bakery_weights).round(3)
# %%
factory = layoutlab.example("rank")["alternatives"].set_index("name")
factory_criteria = {
    "flexibility": Criterion(more_is_better=True),
    "environment": Criterion(more_is_better=True),
    "shared_labour": Criterion(more_is_better=True),
    "material_flow": Criterion(more_is_better=True),
    "handling_cost": Criterion(more_is_better=False, threshold=50),
}
factory
# %%
rounded_weights = psi_weights(factory, factory_criteria).round(2)
factory_weights = rounded_weights / rounded_weights.sum()
factory_weights.round(3)
# %%
factory_flows = flows(factory, factory_criteria, factory_weights)
factory_flows.round(4)
# %%
library_problem = rank.example()
library_result = rank.solve(library_problem)
assert np.allclose(factory_flows.loc[factory.index, "net"], library_result.net)

rank.draw(library_problem, rank.to_record(library_problem, library_result))
notebook.show("rank-flows")
# %%
our_ranking = layoutlab.solve("rank", proposals.tables["candidates"])
our_ranking.json["ranking"]
# %%
normalised_cost = ...
# %%
notebook.check_answer("rank 1", normalised_cost)
# %%
line_over_islands = ...
# %%
notebook.check_answer("rank 2", line_over_islands)
# %%
def linear_preference(lead, q, p):
    """0 up to a lead of q, 1 from a lead of p, and a straight line in between."""
    raise NotImplementedError  # replace this line with your code
# %%
notebook.check_answer("rank 3", linear_preference)
# %%
directors_choice = ...
# %%
notebook.check_answer("rank 4", directors_choice)
# %%
heaviest_criterion = ...
# %%
notebook.check_answer("rank 5", heaviest_criterion)
# %%
# Try your changes here.
# %%
ledger = notebook.Ledger(
    "rank", threshold=threshold, round_weights=round_weights, reading=reading, as_printed=as_printed
)
problem = ledger.replicate()
ledger.section("problem")
# %%
ledger.plot("summary")
notebook.show("rank-summary")
# %%
ledger.section("summary")
# %%
ledger.section("calculation")
# %%
ledger.section("winner")
# %%
merits = pd.DataFrame(problem.merits, problem.names, problem.labels)  # more is better throughout
is_better = merits > merits.loc["A1"]
for rival in merits.index.drop("A1"):
    print(
        f"{rival} is better than A1 on:",
        ", ".join(merits.columns[is_better.loc[rival]]) or "nothing",
    )
# %%
ledger.section("other_data")
# %%
published_tables = ledger.study("tables")
pd.DataFrame(published_tables["psi"]).T
# %%
published_tables["brans"]
# %%
ledger.section("conclusions")
# %%
ledger.section("grade")
# %%
ledger.section("questions")
# %%
ledger.section("discrepancies")
# %%
ledger.tests()
# %%
ledger.section("repairs")
# %%
ledger.plot_readings()
notebook.show("rank-readings")
# %%
ledger.section("verdicts")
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
ledger.close()
# %%
switches = rank.example().with_criterion("handling_cost", p=threshold)
if not round_weights:
    switches = switches.with_weights(rank.psi(switches).weights)
switches_result = rank.solve(switches)
pd.Series(switches_result.net, index=switches.names, name="net flow").round(4).to_frame().T
# %%
rank.plot_outranking(switches, switches_result)
notebook.show("rank-outranking")
# %%
rank.plot_gaia(switches, switches_result)
notebook.show("rank-gaia")
# %%
keeps_the_winner = rank.stability_intervals(switches, switches_result)
keeps_the_ranking = rank.stability_intervals(switches, switches_result, top=len(switches.names))
rank.plot_stability(keeps_the_winner, keeps_the_ranking)
notebook.show("rank-stability")
keeps_the_winner.round(3)
# %%
place_shares = rank.acceptability(switches, switches_result)
rank.plot_acceptability(place_shares)
notebook.show("rank-acceptability")
print(f"A1 comes first under {place_shares.at['A1', 1]:.1%} of the random weights.")
# %%
rank.leave_one_out(switches.with_weights(None))  # without given weights, the library uses PSI
# %%
def draw_ranking(**weights):
    """The flows of the eight layouts under these weights."""
    chosen = list(weights.values())
    if not any(chosen):
        chosen = [1] * len(chosen)  # all sliders at 0 means that no criterion counts more
    weighted = switches.with_weights(chosen)
    return rank.draw(weighted, rank.to_record(weighted, rank.solve(weighted)))


sliders = {}
for label, start in zip(switches.labels, switches.weights):
    sliders[label] = FloatSlider(start, max=1, step=0.01)
notebook.explorer(draw_ranking, **sliders)
# %%
notebook.solve_own("rank", own_file)
