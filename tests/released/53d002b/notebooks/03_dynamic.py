# %% parameters
# For part 3:
instances = "P1,P9,P17,P28"  # test problems; part 3 draws P9 and P28 if they are here
iterations = 1000  # the number of rounds in the search of part 1
seed = 0  # the start of its random numbers
own_file = ""  # a spreadsheet with your own factory

# For part 2, which also uses the settings above:
reading = ""  # another way to read the paper, such as "tabu=10"
as_printed = False  # True keeps the misprints that we correct
# %%
import math
import random
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import matplotlib.pyplot as plt
import pandas as pd
from ipywidgets import IntSlider

from layoutlab import dynamic, notebook

notebook.setup()
# %%
@dataclass(eq=False)  # eq=False lets `@cache`, further down, remember a factory
class Factory:
    """Departments on a grid of locations, with flows that change from period to period."""

    departments: tuple
    columns: int  # the number of locations in one row of the grid
    flows: list  # for each period, a dict from (source, target) to loads
    shifting_costs: dict  # the cost of moving each department
    ratings: dict  # how much each pair of departments should be neighbours


joinery = Factory(
    departments=("store", "saw", "paint"),
    columns=3,
    flows=[
        {("store", "saw"): 10, ("saw", "paint"): 8},
        {("store", "paint"): 10, ("paint", "saw"): 8},
    ],
    shifting_costs={"store": 3, "saw": 3, "paint": 3},
    ratings={("store", "saw"): 2, ("store", "paint"): 3, ("saw", "paint"): -1},
)
# %%
def draw_plan(factory, plan):
    """Draw each period's layout. A department that has just moved is orange."""
    rows = len(factory.departments) // factory.columns
    _, panels = plt.subplots(1, len(plan), figsize=(9, 1.5 + 0.3 * rows))
    for period, (ax, layout) in enumerate(zip(panels, plan)):
        for location, name in enumerate(layout):
            x, y = location % factory.columns, -(location // factory.columns)
            has_moved = period > 0 and plan[period - 1][location] != name
            colour = "#F5D899" if has_moved else "#BBE1F6"
            ax.add_patch(plt.Rectangle((x - 0.5, y - 0.5), 1, 1, fc=colour, ec="black"))
            ax.text(x, y, name, ha="center", va="center")
        ax.autoscale_view()
        ax.set(title=f"period {period + 1}", aspect="equal")
        ax.set_axis_off()


def draw_points(ax, front, others, title):
    """Draw the points of a front in blue, and other points in grey."""
    if others:
        ax.plot(*zip(*others), "o", color="lightgrey")
    ax.plot(*zip(*sorted(front)), "o-", color="#0072B2", drawstyle="steps-post", lw=0.7, ms=5)
    ax.set(title=title, xlabel="cost (less is better)", ylabel="closeness (more is better)")
    ax.locator_params("x", nbins=4)
# %%
summer = ("store", "saw", "paint")
winter = ("store", "paint", "saw")
moving_plan = (summer, winter)
draw_plan(joinery, moving_plan)
notebook.show()
# %%
def distance(factory, layout, a, b):
    """The number of steps along the grid between departments a and b."""
    row_a, column_a = divmod(layout.index(a), factory.columns)  # quotient and remainder
    row_b, column_b = divmod(layout.index(b), factory.columns)
    return abs(row_a - row_b) + abs(column_a - column_b)


distance(joinery, summer, "store", "paint")
# %%
@cache
def handling_cost(factory, period, layout):
    """Loads times distance in one period. The periods are numbered from 0."""
    total = 0
    for (source, target), loads in factory.flows[period].items():
        total += loads * distance(factory, layout, source, target)
    return total


print("The summer layout in winter:", handling_cost(joinery, 1, summer))
print("The winter layout in winter:", handling_cost(joinery, 1, winter))
# %%
@cache
def shifting_cost(factory, before, after):
    """The cost of changing from one layout to another."""
    total = 0
    for old, new in zip(before, after):  # location by location
        if old != new:
            total += factory.shifting_costs[new]
    return total


def plan_cost(factory, plan):
    """The handling cost of all periods, plus the shifting costs between them."""
    total = 0
    for period, layout in enumerate(plan):
        total += handling_cost(factory, period, layout)
    for before, after in pairwise(plan):  # each layout with the next one
        total += shifting_cost(factory, before, after)
    return total


print("Never moving:", plan_cost(joinery, (summer, summer)))
print("Moving for the winter:", plan_cost(joinery, moving_plan))
# %%
@cache
def layout_closeness(factory, layout):
    """The sum of the ratings of all pairs of neighbours in one layout."""
    total = 0
    for (a, b), rating in factory.ratings.items():
        if distance(factory, layout, a, b) == 1:
            total += rating
    return total


def goals(factory, plan):
    """A plan's point: the pair (cost, closeness)."""
    closeness = sum(layout_closeness(factory, layout) for layout in plan)
    return plan_cost(factory, plan), closeness


store_in_the_middle = ("saw", "store", "paint")
print("The moving plan:", goals(joinery, moving_plan))
print("The store always in the middle:", goals(joinery, (store_in_the_middle, store_in_the_middle)))
# %%
def dominates(point, other):
    """Whether one (cost, closeness) is at least as good as another on both, and not the same."""
    cost, closeness = point
    other_cost, other_closeness = other
    return cost <= other_cost and closeness >= other_closeness and point != other


print(dominates((42, 3), (46, 2)))
print(dominates((42, 3), (52, 10)), dominates((52, 10), (42, 3)))
# %%
joinery_layouts = list(permutations(joinery.departments))  # every order of the three
joinery_plans = product(joinery_layouts, repeat=2)  # every pair of layouts
joinery_points = {goals(joinery, plan) for plan in joinery_plans}

joinery_front = []
for point in sorted(joinery_points):
    if not any(dominates(other, point) for other in joinery_points):
        joinery_front.append(point)

print("The Pareto front:", joinery_front)
draw_points(plt.subplots(figsize=(6, 3.6))[1], joinery_front, joinery_points, "All plans")
notebook.show()
# %%
library_p1 = dynamic.example("P1")
names = library_p1.names

six = Factory(names, columns=3, flows=[], shifting_costs={}, ratings={})
for table in library_p1.flows:
    loads = {}
    for i, j in permutations(range(6), 2):  # every ordered pair of two departments
        loads[names[i], names[j]] = int(table[i, j])
    six.flows.append(loads)
for i in range(6):
    six.shifting_costs[names[i]] = int(library_p1.shift_costs[i])
for i, j in combinations(range(6), 2):
    six.ratings[names[i], names[j]] = int(library_p1.chart[i, j])

alphabetical_plan = (names,) * 5  # the same layout five times
print("The alphabetical plan:", goals(six, alphabetical_plan))
print(f"Possible plans: {math.factorial(6) ** 5:,}")
# %%
def offer(archive, factory, plan):
    """Add a plan to the archive, unless the archive already has one that is as good."""
    new = goals(factory, plan)
    if new in archive or any(dominates(old, new) for old in archive):
        return
    for old in list(archive):  # a copy, because we delete from the archive on the way
        if dominates(new, old):
            del archive[old]
    archive[new] = plan


small_archive = {}
for plan in [(summer, summer), (store_in_the_middle,) * 2, moving_plan, (winter, winter)]:
    offer(small_archive, joinery, plan)
    print("Offered", goals(joinery, plan), "and the archive holds", sorted(small_archive))
# %%
def swaps(plan):
    """All plans that differ from this one by one swap in one period."""
    changed_plans = []
    for period, layout in enumerate(plan):
        for a, b in combinations(range(len(layout)), 2):  # each pair of locations once
            swapped = list(layout)
            swapped[a], swapped[b] = layout[b], layout[a]
            changed = list(plan)
            changed[period] = tuple(swapped)
            changed_plans.append(tuple(changed))
    return changed_plans


print(len(swaps(alphabetical_plan)), "swaps. This is one of them:")
draw_plan(six, swaps(alphabetical_plan)[20])
notebook.show()
# %%
def tabu_walk(plan, badness, steps=60):
    """The plans that we visit by always taking the best swap that is not tabu."""
    visited = [plan]
    for _ in range(steps):
        allowed = [changed for changed in swaps(plan) if changed not in visited]
        plan = min(allowed, key=badness)  # the allowed plan with the least badness
        visited.append(plan)
    return visited


cost_walk = tabu_walk(alphabetical_plan, badness=lambda plan: plan_cost(six, plan))

ax = plt.subplots(figsize=(7, 3))[1]
ax.plot([plan_cost(six, plan) for plan in cost_walk], ".-")
ax.set(title="A tabu search for a low cost", xlabel="step", ylabel="cost of the current plan")
notebook.show()
# %%
cheap_plan = min(cost_walk, key=lambda plan: plan_cost(six, plan))

closeness_walk = tabu_walk(alphabetical_plan, badness=lambda plan: -goals(six, plan)[1])
close_plan = max(closeness_walk, key=lambda plan: goals(six, plan)[1])

print("A cheap plan:", goals(six, cheap_plan))
print("A plan with high closeness:", goals(six, close_plan))
# %%
def remoteness(point, points):
    """How far one of these points is from their ideal point, from 0 to 1."""
    costs = [cost for cost, _ in points]
    scores = [closeness for _, closeness in points]
    cost_share = (point[0] - min(costs)) / (max(costs) - min(costs))
    closeness_share = (max(scores) - point[1]) / (max(scores) - min(scores))
    return (cost_share + closeness_share) / 2


[round(remoteness(point, joinery_front), 2) for point in joinery_front]
# %%
def acceptance_chance(its_remoteness):
    """The chance of accepting a plan with this remoteness."""
    return min(1, math.log(3.4365 * its_remoteness + 1))


def pick_plan(archive, rng):
    """Draw plans from the archive until one is accepted. `rng` gives the random numbers."""
    points = list(archive)
    while True:
        point = rng.choice(points)
        if len(points) == 1 or rng.random() < acceptance_chance(remoteness(point, points)):
            return archive[point]


{value: round(acceptance_chance(value), 2) for value in [0, 0.1, 0.25, 0.5, 0.61]}
# %%
def search(factory, starting_plans, rounds, rng):
    """The archive at the start, and after each round of the search."""
    layouts = list(permutations(factory.departments))
    current = tuple(rng.choice(layouts) for _ in factory.flows)
    archive = {}
    for plan in [current, *starting_plans]:  # the * puts each starting plan into this list
        offer(archive, factory, plan)
    history = [dict(archive)]
    for _ in range(rounds):
        for changed in swaps(current):
            offer(archive, factory, changed)
        history.append(dict(archive))
        current = pick_plan(archive, rng)
    return history


history = search(six, [cheap_plan, close_plan], rounds=500, rng=random.Random(0))

_, panels = plt.subplots(2, 2, figsize=(9, 6), sharex=True, sharey=True)
for ax, round_number in zip(panels.flat, [0, 5, 30, 500]):
    title = f"After {round_number} rounds: {len(history[round_number])} plans"
    draw_points(ax, history[round_number], history[-1], title)
notebook.show("dynamic-search")
# %%
final_archive = history[-1]
for point, plan in final_archive.items():
    assert dynamic.objectives(library_p1, plan) == point

exact_points = {tuple(point) for point in dynamic.solve(library_p1, method="exact").points}
found_exactly = exact_points & set(final_archive)  # the points that are in both sets
print(f"We found {len(found_exactly)} of the {len(exact_points)} points of the exact front.")
# %%
cost_by_hand = ...
# %%
notebook.check_answer("dynamic 1", cost_by_hand)
# %%
front_of_seven = ...
# %%
notebook.check_answer("dynamic 2", front_of_seven)
# %%
def mirrored(layout, columns):
    """The layout with each row of `columns` locations reversed."""
    raise NotImplementedError  # replace this line with your code
# %%
notebook.check_answer("dynamic 3", mirrored)
# %%
cheapest_without_moves = ...
# %%
notebook.check_answer("dynamic 4", cheapest_without_moves)
# %%
never_the_best = ...
# %%
notebook.check_answer("dynamic 5", never_the_best)
# %%
# Run your experiment here.
# %%
ledger = notebook.Ledger(
    "dynamic",
    instances=instances,
    iterations=iterations,
    seed=seed,
    reading=reading,
    as_printed=as_printed,
)
problem = ledger.replicate()
ledger.section("problem")
# %%
ledger.plot("summary")
notebook.show("dynamic-summary")
# %%
ledger.section("summary")
# %%
ledger.section("small_problem")
# %%
p1 = dynamic.example()
one_run = dynamic.solve(p1, method="paper", iterations=iterations, seed=seed)
fronts = {
    "the true front": dynamic.to_record(p1, dynamic.solve(p1, method="exact")),
    "the paper's algorithm": dynamic.to_record(p1, one_run),
}
dynamic.plot_fronts(fronts, "Test problem P1: six departments, five periods")
notebook.show("dynamic-exact")
# %%
true_points = {tuple(point) for point in dynamic.points_of(fronts["the true front"])}
exact_hits = []
for run in range(30):
    result = dynamic.solve(p1, method="paper", iterations=iterations, seed=seed + run)
    exact_hits.append(len(true_points & {tuple(point) for point in result.points}))
print(f"A run has {min(exact_hits)} to {max(exact_hits)} of the {len(true_points)} true points.")
# %%
ledger.section("acceptance")
# %%
ledger.section("closeness")
# %%
ratings_only = dynamic.example("P17", flows=False)
closest_plan = ledger.solutions["closest-P17"]["solution"]["front"][0]["plan"]
dynamic.plot_neighbours(ratings_only, closest_plan[0])
notebook.show("dynamic-closeness")
print("No layout scores more than", dynamic.best_closeness(ratings_only))
# %%
ledger.section("count")
# %%
one_period = replace(p1, flows=p1.flows[:1])
layout_scores = [dynamic.objectives(one_period, [order])[1] for order in permutations(p1.names)]
pd.Series(layout_scores, name="closeness").value_counts().sort_index().to_frame("layouts").T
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
notebook.show("dynamic-readings")
# %%
ledger.section("verdicts")
# %%
ledger.show("size", "plans")
# %%
ledger.show("acceptance")
# %%
ledger.show("cost/P1", "points/P1")
# %%
ledger.show("closeness")
# %%
ledger.show("cost/P9", "points/P9", "cost/P17", "points/P17", "cost/P28", "points/P28")
# %%
p17_fronts = {
    "our search": ledger.recorded("P17"),
    "the paper's algorithm, rebuilt": ledger.recorded("P17-paper"),
}
dynamic.plot_fronts(p17_fronts, "Test problem P17: fifteen departments, five periods")
notebook.show("dynamic-P17")
# %%
ledger.show("figure", "seconds")
# %%
ledger.show("conclusion")
# %%
ledger.close()
# %%
test_problem = dynamic.example("P1")
exact_front = dynamic.to_record(test_problem, dynamic.solve(test_problem, method="exact"))
searched = dynamic.solve(test_problem, method="paper", iterations=iterations, seed=seed)
searched_front = dynamic.to_record(test_problem, searched)

both_fronts = {"the exact front": exact_front, "the search": searched_front}
dynamic.plot_fronts(both_fronts, "Six departments, five periods")
notebook.show()
# %%
def draw_point(point):
    """The exact front, and the plan of one of its points. The cheapest is point 1."""
    return dynamic.draw(test_problem, exact_front, point - 1)


notebook.explorer(draw_point, point=IntSlider(1, min=1, max=len(exact_front["front"])))
# %%
for instance in ["P9", "P28"]:
    if instance in instances:
        larger, is_invented = dynamic.example_or_stand_in(instance)
        simple = dynamic.solve(larger, method="paper", iterations=iterations, seed=seed)
        improved = dynamic.solve(larger, seed=seed, iterations=6 if is_invented else 24)
        larger_fronts = {
            "the library's own method": dynamic.to_record(larger, improved),
            "the search of part 1": dynamic.to_record(larger, simple),
        }
        heading = f"Stand-in for {instance}, with invented flows" if is_invented else instance
        dynamic.plot_fronts(larger_fronts, heading)
        notebook.show(f"dynamic-{instance}")
# %%
notebook.solve_own("dynamic", own_file)
