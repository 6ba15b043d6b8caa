# %% parameters
# For part 3, which explains them:
operator = "minmax"  # how "and" and "or" are computed; also "werners" or "yager"
r = 1  # tunes "werners" (0 to 1) and "yager" (1 to 100); "minmax" has nothing to tune
defuzzifier = "coa"  # how a fuzzy rating becomes a number; also "fom", "lom" or "centroid"
flow_weight = 1  # the price of moving one load by one metre
space_weight = 1  # the price of one square metre of empty floor
own_file = ""  # a spreadsheet with your own machines

# For part 2, which also uses the settings above:
seed = 0  # which plants its experiment invents
replicates = 30  # how many plants of each size
reading = ""  # another way to read the paper, such as "point-rows=printed"
as_printed = False  # True keeps the misprints that we correct
# %%
import math
from dataclasses import dataclass, replace
from itertools import permutations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import Dropdown, FloatSlider

from layoutlab import fuzzy, notebook

notebook.setup()
# %%
shop_links = {
    ("saw", "welder"): {"material_flow": 3, "supervision": 8, "environment": 2},
    ("welder", "saw"): {"material_flow": 0, "supervision": 8, "environment": 2},
    ("welder", "paint"): {"material_flow": 5, "supervision": 2, "environment": 9},
    ("paint", "welder"): {"material_flow": 0, "supervision": 2, "environment": 9},
    ("saw", "paint"): {"material_flow": 2, "supervision": 4, "environment": 4},
    ("paint", "saw"): {"material_flow": 0, "supervision": 4, "environment": 4},
}
# %%
def draw_words(ax, words, top, marks, label):
    """Draw the five membership functions up to `top`, and mark some numbers."""
    numbers = np.linspace(0, top, 401)
    for word in words(0):
        ax.plot(numbers, [words(number)[word] for number in numbers], label=word)
    ax.vlines(marks, 0, 1, color="black", ls=":")
    ax.set(xlabel=label, ylabel="membership")
    ax.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))


def draw_heights(heights, mark):
    """Draw each rating as a triangle that is cut off at its height."""
    ax = plt.subplots(figsize=(7, 2.8))[1]
    axis = np.linspace(0, 7, 701)
    for rating, height in heights.items():
        triangle = np.maximum(0, 1 - abs(axis - rating))
        ax.plot(axis, triangle, color="lightgrey", lw=1)
        ax.fill_between(axis, np.minimum(triangle, height), color="#56B4E9")
    ax.axvline(mark, color="#D55E00", label=f"one number: {mark:.2f}")
    ax.set(xlabel="closeness rating", ylabel="height", xticks=range(1, 7))
    ax.legend(loc="upper left")


def draw_layout(ax, layout, title):
    """Draw placed machines. The last one is orange, and dead space is grey."""
    left, bottom = min(m.x for m in layout), min(m.y for m in layout)
    right, top = max(m.x + m.length for m in layout), max(m.y + m.width for m in layout)
    ax.add_patch(plt.Rectangle((left, bottom), right - left, top - bottom, fc="#DDDDDD"))
    for m in layout:
        colour = "#F5D899" if m is layout[-1] else "#BBE1F6"
        ax.add_patch(plt.Rectangle((m.x, m.y), m.length, m.width, fc=colour, ec="black"))
        ax.text(m.x + m.length / 2, m.y + m.width / 2, m.name, ha="center", va="center", size=9)
        ax.plot(m.x + m.dropoff[0], m.y + m.dropoff[1], "s", color="#0072B2", mfc="white", ms=8)
        ax.plot(m.x + m.pickup[0], m.y + m.pickup[1], "o", color="#D55E00", ms=4)
    ax.set(title=title, aspect="equal")
    ax.margins(0.08)


ax = plt.subplots(figsize=(6, 2.8))[1]
spots = {"saw": (0, 0), "welder": (2, 1.5), "paint": (4, 0)}
for name, spot in spots.items():
    ax.text(*spot, name, ha="center", va="center", bbox={"fc": "#BBE1F6", "pad": 8})
for (source, target), factors in shop_links.items():
    if factors["material_flow"]:
        look = {"width": factors["material_flow"], "shrink": 0.2, "color": "grey"}
        ax.annotate("", spots[target], spots[source], arrowprops=look)
ax.text(0.75, 0.85, "3 loads,\none supervisor", ha="right")
ax.text(3.25, 0.85, "5 loads,\nbut a fire risk", color="#D55E00")
ax.text(2, 0.12, "2 loads", ha="center")
ax.set(xlim=(-1, 5), ylim=(-0.4, 1.9))
ax.set_axis_off()
notebook.show()
# %%
def ahp_weights(ratios):
    """The weight of each factor, from a table that compares every factor with every other."""
    means = [math.prod(row) ** (1 / len(row)) for row in ratios]
    return [mean / sum(means) for mean in means]


shop_ratios = [[1, 2, 2], [1 / 2, 1, 1], [1 / 2, 1, 1]]
shop_factors = ["material_flow", "supervision", "environment"]
shop_weights = dict(zip(shop_factors, ahp_weights(shop_ratios)))
pd.Series(shop_weights).round(3)
# %%
WORDS = ["very low", "low", "medium", "high", "very high"]


def triangle_words(number, spacing):
    """How well each word fits a number. The words' peaks are `spacing` apart, starting at 0."""
    number = min(number, 4 * spacing)  # beyond the last peak, "very high" fits fully
    memberships = {}
    for position, word in enumerate(WORDS):
        peak = position * spacing
        memberships[word] = max(0, 1 - abs(number - peak) / spacing)
    return memberships


def flow_words(flow):
    """How well each word fits a flow from 0 to 10."""
    return triangle_words(flow, spacing=2)


flow_words(3)
# %%
def weight_words(weight):
    """How well each word fits a weight from 0 to 1."""
    return triangle_words(weight, spacing=0.15)


pd.Series(weight_words(0.5)).round(3)
# %%
def judgement_words(judgement):
    """How well each word fits a judgement from 0 to 10. Each word has a flat top of width 1."""
    judgement = min(judgement, 9)  # from 8 on, "very high" fits fully
    memberships = {}
    for position, word in enumerate(WORDS):
        middle = 2 * position + 0.5
        distance_from_top = max(0, abs(judgement - middle) - 0.5)
        memberships[word] = max(0, 1 - distance_from_top)
    return memberships


_, (left, middle, right) = plt.subplots(1, 3, figsize=(11, 3))
draw_words(left, flow_words, top=10, marks=[3], label="flow")
draw_words(middle, weight_words, top=1, marks=[0.5], label="weight")
draw_words(right, judgement_words, top=10, marks=[8, 2], label="supervision or environment")
notebook.show("fuzzy-memberships")
# %%
RULES = {}
for factor, table in fuzzy.paper_rules().items():
    RULES[factor] = pd.DataFrame(table + 1, index=WORDS, columns=WORDS)  # the library counts from 0

RULES["material_flow"]
# %%
RULES["environment"]
# %%
RULES["supervision"]
# %%
def rating_heights(factor, value, weight):
    """How strongly the rules support each rating from 1 to 6, for one factor of one link."""
    value_words = flow_words if factor == "material_flow" else judgement_words
    heights = dict.fromkeys(range(1, 7), 0)  # every height starts at 0
    for value_word, value_fit in value_words(value).items():
        for weight_word, weight_fit in weight_words(weight).items():
            strength = min(value_fit, weight_fit)  # "and"
            rating = RULES[factor].loc[value_word, weight_word]
            heights[rating] = max(heights[rating], strength)  # "or"
    return heights


flow_heights = rating_heights("material_flow", value=3, weight=0.5)
pd.Series(flow_heights).round(3)
# %%
def centre_of_area(heights):
    """The mean of the ratings, weighted by their heights."""
    weighted_sum = sum(rating * height for rating, height in heights.items())
    return weighted_sum / sum(heights.values())


draw_heights(flow_heights, mark=centre_of_area(flow_heights))
notebook.show("fuzzy-inference")
# %%
for factor, value in shop_links["saw", "welder"].items():
    factor_heights = rating_heights(factor, value, shop_weights[factor])
    print(f"{factor} = {value} gives the rating {centre_of_area(factor_heights):.2f}")
# %%
def closeness(values, weights):
    """The closeness of one link, from 1 to 6. Both arguments have an entry for each factor."""
    ratings = []
    for factor, value in values.items():
        heights = rating_heights(factor, value, weights[factor])
        ratings.append(centre_of_area(heights))
    return sum(ratings) / len(ratings)


shop_chart = {link: closeness(values, shop_weights) for link, values in shop_links.items()}
pd.Series(shop_chart).unstack().round(2)  # unstack turns the pairs into rows and columns
# %%
def selection_order(names, chart):
    """The order in which to place the machines. `chart` has a number for each link."""
    order = []
    waiting = list(names)
    while waiting:
        partners = order if order else names  # at the start, all machines count
        ties = {}
        for name in waiting:
            ties[name] = sum(chart[name, p] + chart[p, name] for p in partners if p != name)
        strongest = max(ties, key=ties.get)  # the name with the largest value
        order.append(strongest)
        waiting.remove(strongest)
    return order


shop_order = selection_order(["saw", "welder", "paint"], shop_chart)
shop_order
# %%
@dataclass
class Machine:
    """A machine and its place. All values are in metres."""

    name: str
    length: float  # along x
    width: float  # along y
    pickup: tuple
    dropoff: tuple
    x: float = 0
    y: float = 0


saw = Machine("saw", length=4, width=2, pickup=(4, 1), dropoff=(0, 1))
welder = Machine("welder", length=3, width=3, pickup=(3, 1.5), dropoff=(0, 1.5))
paint = Machine("paint", length=5, width=2, pickup=(5, 1), dropoff=(2.5, 0))

side_by_side = [saw, replace(welder, x=4, y=0)]
draw_layout(plt.subplots(figsize=(5, 2.6))[1], side_by_side, "The welder beside the saw")
notebook.show()
# %%
def flow_cost_of(layout, flows):
    """Loads times metres, summed over all links between the machines of a layout."""
    cost = 0
    for source, target in permutations(layout, 2):  # every ordered pair
        along = (source.x + source.pickup[0]) - (target.x + target.dropoff[0])
        across = (source.y + source.pickup[1]) - (target.y + target.dropoff[1])
        cost += flows[source.name, target.name] * (abs(along) + abs(across))
    return cost


shop_flows = {link: values["material_flow"] for link, values in shop_links.items()}
flow_cost_of(side_by_side, shop_flows)
# %%
def dead_space_of(layout):
    """The empty area inside the smallest rectangle around all machines."""
    length = max(m.x + m.length for m in layout) - min(m.x for m in layout)
    width = max(m.y + m.width for m in layout) - min(m.y for m in layout)
    return length * width - sum(m.length * m.width for m in layout)


def total_cost(layout, flows):
    """Flow cost plus dead space."""
    return flow_cost_of(layout, flows) + dead_space_of(layout)


print("Dead space:", dead_space_of(side_by_side))
print("Total cost:", total_cost(side_by_side, shop_flows))
# %%
def four_turns(machine):
    """The machine as it is, and after one, two and three quarter turns."""
    turns = [machine]
    for _ in range(3):
        last = turns[-1]
        pickup = (last.width - last.pickup[1], last.pickup[0])
        dropoff = (last.width - last.dropoff[1], last.dropoff[0])
        turns.append(Machine(last.name, last.width, last.length, pickup, dropoff))
    return turns


_, panels = plt.subplots(1, 4, figsize=(9, 2.4), sharex=True, sharey=True)
for count, turned in enumerate(four_turns(paint)):
    draw_layout(panels[count], [turned], f"{90 * count} degrees")
notebook.show()
# %%
def contact_points(machine):
    """The corners and the middles of the sides, measured from the machine's own corner."""
    shares = [(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)]
    return [(along * machine.length, across * machine.width) for along, across in shares]


contact_points(saw)
# %%
def overlap(a, b):
    """Whether two placed machines share any floor. Touching is allowed."""
    overlap_along = a.x < b.x + b.length and b.x < a.x + a.length
    overlap_across = a.y < b.y + b.width and b.y < a.y + a.width
    return overlap_along and overlap_across


print("Welder at x = 4:", overlap(saw, replace(welder, x=4, y=-0.5)))
print("Welder at x = 3:", overlap(saw, replace(welder, x=3, y=-0.5)))
# %%
def possible_places(machine, layout):
    """Every way to set a machine against those of a layout, without overlap."""
    places = []
    for turned in four_turns(machine):
        for host in layout:
            for host_x, host_y in contact_points(host):
                for own_x, own_y in contact_points(turned):
                    place = replace(turned, x=host.x + host_x - own_x, y=host.y + host_y - own_y)
                    if not any(overlap(place, other) for other in layout):
                        places.append(place)
    return places


welder_options = [[saw, place] for place in possible_places(welder, [saw])]
# Sort with the cheapest first. `lambda` makes a small function without a name.
welder_options.sort(key=lambda option: total_cost(option, shop_flows))
_, panels = plt.subplots(1, 3, figsize=(10, 3))
for ax, position in zip(panels, [0, len(welder_options) // 2, -1]):
    option = welder_options[position]
    draw_layout(ax, option, f"total cost {total_cost(option, shop_flows):g}")
plt.suptitle(f"The best, the middle and the worst of {len(welder_options)} places for the welder")
notebook.show()
# %%
def greedy_layouts(order, machines, flows):
    """Place the named machines one by one. Returns the layout after each step."""
    layouts = [[machines[order[0]]]]
    for name in order[1:]:
        so_far = layouts[-1]
        # [*so_far, place] is the layout so far, with one more machine at its end.
        options = [[*so_far, place] for place in possible_places(machines[name], so_far)]
        cheapest = min(options, key=lambda option: total_cost(option, flows))
        layouts.append(cheapest)
    return layouts


shop_machines = {"saw": saw, "welder": welder, "paint": paint}
shop_steps = greedy_layouts(shop_order, shop_machines, shop_flows)
_, panels = plt.subplots(1, 3, figsize=(10, 2.8), sharex=True, sharey=True)
for ax, step in zip(panels, shop_steps):
    draw_layout(ax, step, f"Add {step[-1].name}: total {total_cost(step, shop_flows):g}")
notebook.show()
# %%
five = fuzzy.example()
five_machines, five_links, five_weights = {}, {}, {}
for i, name in enumerate(five.names):
    length, width = five.sizes[i]
    five_machines[name] = Machine(name, length, width, five.pickups[i], five.dropoffs[i])
    for j, other in enumerate(five.names):
        if other != name:
            five_links[name, other] = dict(zip(five.factors, five.links[i, j]))
            five_weights[name, other] = dict(zip(five.factors, five.weights[i, j]))

pd.DataFrame(five_links).T.astype(int).head(4)
# %%
pd.DataFrame(five_weights).T.round(2).head(4)
# %%
five_chart = {link: closeness(five_links[link], five_weights[link]) for link in five_links}
five_order = selection_order(five.names, five_chart)
print("Order of placement:", five_order)

chart_table = pd.Series(five_chart).unstack()
assert np.allclose(chart_table.fillna(0), fuzzy.closeness_chart(five))
chart_table.round(2)
# %%
five_flows = {link: values["material_flow"] for link, values in five_links.items()}
five_steps = greedy_layouts(five_order, five_machines, five_flows)
assert total_cost(five_steps[-1], five_flows) == fuzzy.solve(five, method="paper").layout.total

_, panels = plt.subplots(4, figsize=(9, 6), sharex=True)
for ax, step in zip(panels, five_steps[1:]):
    draw_layout(ax, step, f"Add {step[-1].name}: total cost {total_cost(step, five_flows):,.0f}")
notebook.show("fuzzy-steps")
# %%
medium_membership = ...
# %%
notebook.check_answer("fuzzy 1", medium_membership)
# %%
weight_of_flow = ...
# %%
notebook.check_answer("fuzzy 2", weight_of_flow)
# %%
def first_of_maxima(heights):
    """The leftmost point at which the cut-off triangles are highest."""
    raise NotImplementedError  # replace this line with your code
# %%
notebook.check_answer("fuzzy 3", first_of_maxima)
# %%
def consistency_ratio(ratios):
    """0 for comparisons of three factors that agree perfectly, and more if they do not."""
    raise NotImplementedError  # replace this line with your code
# %%
notebook.check_answer("fuzzy 4", consistency_ratio)
# %%
total_by_flow = ...
# %%
notebook.check_answer("fuzzy 5", total_by_flow)
# %%
# Try other orders here.
# %%
ledger = notebook.Ledger(
    "fuzzy",
    operator=operator,
    r=r,
    defuzzifier=defuzzifier,
    flow_weight=flow_weight,
    space_weight=space_weight,
    seed=seed,
    replicates=replicates,
    reading=reading,
    as_printed=as_printed,
)
problem = ledger.replicate()
ledger.section("problem")
# %%
ledger.plot("summary")
notebook.show("fuzzy-summary")
# %%
ledger.section("summary")
# %%
ledger.section("attempts")
# %%
ledger.plot("savings")
notebook.show("fuzzy-control")
# %%
runs = fuzzy.experiment(replicates, seed=seed)
mean_costs = runs.pivot_table("total", index="method", columns="machines", sort=False)
mean_costs.round().astype(int)
# %%
ledger.section("tables")
# %%
ledger.section("example")
# %%
chosen_setting = fuzzy.Setting(operator, r, defuzzifier)
placement_order = fuzzy.selection_order(fuzzy.closeness_chart(problem, chosen_setting))
outcomes = fuzzy.tie_outcomes(problem, placement_order)
for flow_cost, dead_space in sorted({(one.flow_cost, one.dead_space) for one in outcomes}):
    print(f"Flow cost {flow_cost:,.0f}, dead space {dead_space:,.0f}")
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
notebook.show("fuzzy-readings")
# %%
ledger.section("verdicts")
# %%
ledger.show("table4")
# %%
ledger.show("table5")
# %%
ledger.show("weights", "links")
# %%
ledger.show("terms")
# %%
ledger.show("example-rules", "worked")
# %%
ledger.show("crisp")
# %%
ledger.show("link")
# %%
ledger.show("ratings")
# %%
ledger.show("chart")
# %%
ledger.show("order", "placements")
# %%
ledger.show("layout", "best")
# %%
print(ledger.study("plants")["the example in WG6"])
dead_spaces = ledger.paper.table("comparison")["dead_space"].astype(int)
print(f"Multiples of 9: {(dead_spaces % 9 == 0).sum()} of {len(dead_spaces)} printed dead spaces.")
# %%
ledger.show("results")
# %%
ledger.show("seconds")
# %%
ledger.show("sums")
# %%
ledger.show("least")
# %%
ledger.show("merit", "equation8", "conclusion")
# %%
prices = {"flow_weight": flow_weight, "space_weight": space_weight}
inference = {"operator": operator, "r": r, "defuzzifier": defuzzifier}
priced = fuzzy.example(**prices)  # the ** passes a dict as named arguments


def library_layout(plant, method="auto"):
    """A layout and its costs, as a dict. "paper" is the greedy method, and "auto" the search."""
    return fuzzy.to_record(plant, fuzzy.solve(plant, method=method, **inference))


greedy_answer = library_layout(priced, method="paper")
chart_of_settings = fuzzy.closeness_chart(priced, fuzzy.Setting(**inference))
print("Order of placement:", greedy_answer["order"])
print("Total cost of the greedy layout:", greedy_answer["total"])
pd.DataFrame(chart_of_settings, priced.names, priced.names).round(2)
# %%
best = library_layout(priced)

_, panels = plt.subplots(2, figsize=(9, 6.5), sharex=True, height_ratios=[1, 3])
fuzzy.plot_layout(priced, greedy_answer, f"Greedy: total {greedy_answer['total']:,}", panels[0])
fuzzy.plot_layout(priced, best, f"Annealing: total {best['total']:,}", panels[1])
panels[0].get_legend().remove()  # one legend is enough
notebook.show("fuzzy-layouts")
# %%
following = {}
comparison = []
for price in [0, 10, 20, 100]:
    with_chart_cost = replace(priced, closeness_weight=price)
    found = library_layout(with_chart_cost)
    following[price] = found
    comparison.append(
        {
            "closeness_weight": price,
            "flow and space": flow_weight * found["flow_cost"] + space_weight * found["dead_space"],
            "fit": round(found["chart_fit"], 2),
            "dangerous pairs that touch": len(found["hazards"]),
        }
    )
pd.DataFrame(comparison)
# %%
safety_gaps = {}
for i in range(5):
    for j in range(i + 1, 5):
        if max(priced.hazard[i, j], priced.hazard[j, i]) >= 9:
            safety_gaps[i, j] = 12
            print("Keep apart:", priced.names[i], "and", priced.names[j])

with_safety = replace(priced, apart=safety_gaps)
safe_answer = library_layout(with_safety)
_, panels = plt.subplots(1, 2, figsize=(12, 5))
fuzzy.plot_layout(priced, following[100], "With the chart as a cost", panels[0])
fuzzy.plot_layout(with_safety, safe_answer, "With the worst dangers kept apart", panels[1])
notebook.show("fuzzy-honouring")
# %%
def draw_setting(operator, softness, defuzzifier):
    """The rules, the chart and the greedy layout for one setting."""
    r = 1 - softness  # Werners' operators are softest at r = 0
    if operator == "yager":
        r = 1 / max(softness, 0.01)  # Yager's are softest at r = 1; avoid dividing by 0
    setting = fuzzy.Setting(operator, r, defuzzifier)
    result = fuzzy.solve(priced, method="paper", operator=operator, r=r, defuzzifier=defuzzifier)
    record = fuzzy.to_record(priced, result)
    figure, at = plt.subplot_mosaic("abc;ddd", figsize=(12.5, 6.5), width_ratios=[1, 1.25, 0.9])
    fuzzy.plot_inference(priced, setting, (0, 1), "material_flow", [at["a"], at["b"]])
    fuzzy.plot_chart(priced, record, at["c"])
    fuzzy.plot_layout(priced, record, f"Order {', '.join(record['order'])}", at["d"])
    return figure


notebook.explorer(
    draw_setting,
    operator=Dropdown(options=["werners", "yager"]),
    softness=FloatSlider(0.4, max=1, step=0.1),
    defuzzifier=Dropdown(options=["coa", "fom", "lom", "centroid"]),
)
# %%
notebook.solve_own("fuzzy", own_file)
# %%
ledger.checked("best", best, **prices)
ledger.close()
